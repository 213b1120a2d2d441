#include <gcrypt.h>

#include "bench.h"

static const uint8_t *input;
static uint8_t digest[32];
static gcry_md_hd_t mac;

static bool prepare_hash(size_t len)
{
    (void)len;
    input = workload_input(0);
    return true;
}

static bool hash(size_t len)
{
    gcry_md_hash_buffer(GCRY_MD_SM3, digest, input, len);
    return true;
}

static bool prepare_hmac(size_t len)
{
    return prepare_hash(len) &&
           (mac != NULL || gcry_md_open(&mac, GCRY_MD_SM3, GCRY_MD_FLAG_HMAC) == 0) &&
           gcry_md_setkey(mac, workload_seed(0), 32) == 0;
}

static bool hmac(size_t len)
{
    gcry_md_reset(mac);
    gcry_md_write(mac, input, len);
    return gcry_md_read(mac, GCRY_MD_SM3) != NULL;
}

static const workload hash_16k = {"gcrypt-sm3-16k", "B", 16384, 1, prepare_hash, hash};
static const workload hash_64 = {"gcrypt-sm3-64", "B", 64, 1, prepare_hash, hash};
static const workload hmac_1408 = {"gcrypt-hmac-sm3-1408", "B", 1408, 1, prepare_hmac, hmac};
static const workload hmac_64 = {"gcrypt-hmac-sm3-64", "B", 64, 1, prepare_hmac, hmac};

const bench_row sm3_rows[] = {
    {"sm3-16k", &hash_16k, 1.1, 1.1, NULL},
    {"sm3-64", &hash_64, 1.1, 1.1, NULL},
    {"sm3-many-16k", &hash_16k, 8, 2.8, NULL},
    {"sm3-kdf-16k", &hash_16k, 0, 0, NULL},
    {"hmac-sm3-1408", &hmac_1408, 0, 0, NULL},
    {"hmac-sm3-many-64", &hmac_64, 0, 0, NULL},
    {0},
};
