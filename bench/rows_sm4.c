#include <gcrypt.h>

#include "bench.h"

static gcry_cipher_hd_t cipher;
static const uint8_t *in, *iv;
static uint8_t *out;

static bool open_cipher(int mode)
{
    in = workload_input(0);
    out = workload_output(0);
    iv = workload_seed(1);
    gcry_cipher_close(cipher);
    return gcry_cipher_open(&cipher, GCRY_CIPHER_SM4, mode, 0) == 0 &&
           gcry_cipher_setkey(cipher, workload_seed(0), 16) == 0;
}

static bool prepare_ctr(size_t len)
{
    (void)len;
    return open_cipher(GCRY_CIPHER_MODE_CTR);
}

static bool prepare_cbc(size_t len)
{
    (void)len;
    return open_cipher(GCRY_CIPHER_MODE_CBC);
}

static bool prepare_gcm(size_t len)
{
    (void)len;
    return open_cipher(GCRY_CIPHER_MODE_GCM);
}

static bool ctr(size_t len)
{
    return gcry_cipher_setctr(cipher, iv, 16) == 0 &&
           gcry_cipher_encrypt(cipher, out, len, in, len) == 0;
}

static bool cbc_encrypt(size_t len)
{
    return gcry_cipher_setiv(cipher, iv, 16) == 0 &&
           gcry_cipher_encrypt(cipher, out, len, in, len) == 0;
}

static bool gcm(size_t len)
{
    return gcry_cipher_setiv(cipher, iv, 12) == 0 &&
           gcry_cipher_authenticate(cipher, iv + 16, 8) == 0 &&
           gcry_cipher_encrypt(cipher, out, len, in, len) == 0 &&
           gcry_cipher_gettag(cipher, out + len, 16) == 0;
}

static const workload gcrypt_ctr_16k = {"gcrypt-ctr-16k", "B", 16384, 1, prepare_ctr, ctr};
static const workload gcrypt_cbc_16k = {
    "gcrypt-cbc-encrypt-16k", "B", 16384, 1, prepare_cbc, cbc_encrypt};
static const workload gcrypt_gcm_16k = {"gcrypt-gcm-16k", "B", 16384, 1, prepare_gcm, gcm};
const workload gcrypt_gcm_1420 = {"gcrypt-gcm-1420", "B", 1420, 1, prepare_gcm, gcm};
const workload gcrypt_gcm_64 = {"gcrypt-gcm-64", "B", 64, 1, prepare_gcm, gcm};

const bench_row sm4_rows[] = {
    {"sm4-ecb-16k", &gcrypt_ctr_16k, 10.5, 3.0, NULL},
    {"sm4-ctr-16k", &gcrypt_ctr_16k, 10.5, 3.0, NULL},
    {"sm4-cbc-decrypt-16k", &gcrypt_ctr_16k, 10, 2.9, NULL},
    {"sm4-xts-16k", &gcrypt_ctr_16k, 9, 2.6, NULL},
    {"sm4-gcm-16k", &gcrypt_gcm_16k, 9, 2.7, NULL},
    {"sm4-gcm-1420", &gcrypt_gcm_1420, 7, 2.5, NULL},
    {"sm4-gcm-64", &gcrypt_gcm_64, 3, 1.9, NULL},
    {"sm4-cbc-encrypt-16k", &gcrypt_cbc_16k, 1.7, 0.95, NULL},
    {0},
};
