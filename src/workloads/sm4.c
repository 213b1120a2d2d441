#include "workloads/workloads.h"

static smx_sm4_key key;
static smx_sm4_gcm_key gcm_key;
static smx_sm4_xts_key xts_key;
static const uint8_t *in, *iv;
static uint8_t *out;

static bool prepare(size_t len)
{
    (void)len;
    in = workload_input(0);
    out = workload_output(0);
    iv = workload_seed(1);
    smx_sm4_set_key(&key, workload_seed(0));
    smx_sm4_gcm_set_key(&gcm_key, workload_seed(0));
    return smx_sm4_xts_set_key(&xts_key, SMX_XTS_GB_T_17964, workload_seed(0)) == SMX_OK;
}

static bool ecb(size_t len)
{
    return smx_sm4_ecb_encrypt(&key, out, in, len) == SMX_OK;
}

static bool ctr(size_t len)
{
    smx_sm4_ctr(&key, out, iv, in, len);
    return true;
}

static bool cbc_encrypt(size_t len)
{
    return smx_sm4_cbc_encrypt(&key, out, iv, in, len) == SMX_OK;
}

static bool cbc_decrypt(size_t len)
{
    return smx_sm4_cbc_decrypt(&key, out, iv, in, len) == SMX_OK;
}

static bool xts(size_t len)
{
    return smx_sm4_xts_encrypt(&xts_key, out, iv, in, len) == SMX_OK;
}

static bool gcm(size_t len)
{
    return smx_sm4_gcm_seal(&gcm_key, out, out + len, 16, iv, 12, iv + 16, 8, in, len) == SMX_OK;
}

const workload sm4_workloads[] = {
    {"sm4-ecb-16k", "B", 16384, 1, prepare, ecb},
    {"sm4-ctr-16k", "B", 16384, 1, prepare, ctr},
    {"sm4-cbc-decrypt-16k", "B", 16384, 1, prepare, cbc_decrypt},
    {"sm4-xts-16k", "B", 16384, 1, prepare, xts},
    {"sm4-gcm-16k", "B", 16384, 1, prepare, gcm},
    {"sm4-gcm-1420", "B", 1420, 1, prepare, gcm},
    {"sm4-gcm-64", "B", 64, 1, prepare, gcm},
    {"sm4-cbc-encrypt-16k", "B", 16384, 1, prepare, cbc_encrypt},
    {0},
};
