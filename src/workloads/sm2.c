#include <smx/sm2.h>

#include "workloads/workloads.h"

#define DEFAULT_ID SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN

enum {
    MESSAGE_LEN = 32
};

/* Verification takes a time that depends on the signature, and a branch predictor learns one that
 * repeats. So the rows that check something go round WORKLOAD_BATCH different inputs. */
static struct {
    smx_sm2_private_key key;
    uint8_t signature[64];           /* by this key */
    uint8_t first_key_signature[64]; /* by the first key, as is the ciphertext */
    uint8_t c1[64], c3[32], c2[MESSAGE_LEN];
} cases[WORKLOAD_BATCH];

static smx_sm2_prepared_key prepared;
static smx_sm2_sign_job sign_jobs[WORKLOAD_BATCH];
static smx_sm2_verify_job verify_jobs[WORKLOAD_BATCH];

static size_t next_case(void)
{
    static size_t turn;
    return turn++ % WORKLOAD_BATCH;
}

static const smx_sm2_public_key *public_key(size_t index)
{
    return smx_sm2_public_key_of(&cases[index].key);
}

static bool prepare_case(size_t i)
{
    const uint8_t *message = workload_input(i);
    sign_jobs[i] = (smx_sm2_sign_job){
        &cases[i].key, workload_output(i), DEFAULT_ID, message, MESSAGE_LEN, NULL, SMX_OK};
    verify_jobs[i] = (smx_sm2_verify_job){
        public_key(i), cases[i].signature, DEFAULT_ID, message, MESSAGE_LEN, NULL, SMX_OK};
    return smx_sm2_private_key_from_bytes(&cases[i].key, workload_seed(i)) == SMX_OK &&
           smx_sm2_sign(&cases[i].key, cases[i].signature, DEFAULT_ID, message, MESSAGE_LEN,
                        NULL) == SMX_OK &&
           smx_sm2_sign(&cases[0].key, cases[i].first_key_signature, DEFAULT_ID, message,
                        MESSAGE_LEN, NULL) == SMX_OK &&
           smx_sm2_encrypt_parts(public_key(0), cases[i].c1, cases[i].c3, cases[i].c2, message,
                                 MESSAGE_LEN, NULL) == SMX_OK;
}

/* Once is enough: SM2's kernels all keep keys in the same form. */
static bool prepare(size_t len)
{
    static bool ready;
    for (size_t i = 0; !ready && i < WORKLOAD_BATCH; i++)
        if (!prepare_case(i))
            return false;
    ready = ready || smx_sm2_prepare(&prepared, public_key(0)) == SMX_OK;
    return ready && len == MESSAGE_LEN;
}

static bool keygen(size_t len)
{
    smx_sm2_private_key key;
    (void)len;
    return smx_sm2_private_key_generate(&key, NULL) == SMX_OK;
}

static bool sign(size_t len)
{
    return smx_sm2_sign(&cases[0].key, workload_output(0), DEFAULT_ID, workload_input(0), len,
                        NULL) == SMX_OK;
}

static bool verify(size_t len)
{
    size_t i = next_case();
    return smx_sm2_verify(public_key(i), cases[i].signature, DEFAULT_ID, workload_input(i), len) ==
           SMX_OK;
}

static bool verify_prepared(size_t len)
{
    size_t i = next_case();
    return smx_sm2_verify_prepared(&prepared, cases[i].first_key_signature, DEFAULT_ID,
                                   workload_input(i), len) == SMX_OK;
}

static bool encrypt_one(size_t len)
{
    uint8_t *out = workload_output(0);
    return smx_sm2_encrypt_parts(public_key(0), out, out + 64, out + 96, workload_input(0), len,
                                 NULL) == SMX_OK;
}

static bool decrypt_one(size_t len)
{
    size_t i = next_case();
    return smx_sm2_decrypt_parts(&cases[0].key, workload_output(0), cases[i].c1, sizeof cases[i].c1,
                                 cases[i].c3, cases[i].c2, len) == SMX_OK;
}

/* One side's work, with a ciphertext's C1 standing in for the peer's point. */
static bool exchange(size_t len)
{
    size_t i = next_case();
    smx_sm2_exchange side;
    uint8_t *point = workload_output(0), *confirmation = workload_output(1),
            *key = workload_output(2);
    return smx_sm2_exchange_start(&side, point, SMX_SM2_INITIATOR, &cases[0].key, DEFAULT_ID,
                                  NULL) == SMX_OK &&
           smx_sm2_exchange_derive(&side, key, len, confirmation, public_key(i), DEFAULT_ID,
                                   cases[i].c1, sizeof cases[i].c1) == SMX_OK;
}

static bool sign_batch(size_t len)
{
    (void)len;
    return smx_sm2_sign_batch(sign_jobs, WORKLOAD_BATCH, NULL) == 0;
}

static bool verify_batch(size_t len)
{
    (void)len;
    return smx_sm2_verify_batch(verify_jobs, WORKLOAD_BATCH) == 0;
}

const workload sm2_workloads[] = {
    {"sm2-keygen", "op", MESSAGE_LEN, 1, prepare, keygen},
    {"sm2-sign", "op", MESSAGE_LEN, 1, prepare, sign},
    {"sm2-verify", "op", MESSAGE_LEN, 1, prepare, verify},
    {"sm2-verify-prepared", "op", MESSAGE_LEN, 1, prepare, verify_prepared},
    {"sm2-encrypt", "op", MESSAGE_LEN, 1, prepare, encrypt_one},
    {"sm2-decrypt", "op", MESSAGE_LEN, 1, prepare, decrypt_one},
    {"sm2-exchange", "op", MESSAGE_LEN, 1, prepare, exchange},
    {"sm2-sign-batch", "op", MESSAGE_LEN, WORKLOAD_BATCH, prepare, sign_batch},
    {"sm2-verify-batch", "op", MESSAGE_LEN, WORKLOAD_BATCH, prepare, verify_batch},
    {0},
};
