#include "workloads/workloads.h"

static smx_hmac_sm3_key keys[WORKLOAD_BATCH];
static const smx_hmac_sm3_key *key_of[WORKLOAD_BATCH];
static const uint8_t *ins[WORKLOAD_BATCH];
static size_t lens[WORKLOAD_BATCH];
static uint8_t digests[WORKLOAD_BATCH][32];

static bool prepare(size_t len)
{
    for (size_t i = 0; i < WORKLOAD_BATCH; i++) {
        smx_hmac_sm3_set_key(&keys[i], workload_seed(i), 32);
        key_of[i] = &keys[i];
        ins[i] = workload_input(i);
        lens[i] = len;
    }
    return true;
}

static bool hash(size_t len)
{
    smx_sm3(digests[0], ins[0], len);
    return true;
}

static bool hash_many(size_t len)
{
    (void)len;
    smx_sm3_many(digests, ins, lens, WORKLOAD_BATCH);
    return true;
}

static bool hmac(size_t len)
{
    smx_hmac_sm3(&keys[0], digests[0], ins[0], len);
    return true;
}

static bool hmac_many(size_t len)
{
    (void)len;
    smx_hmac_sm3_many(key_of, digests, ins, lens, WORKLOAD_BATCH);
    return true;
}

/* From a 64-byte secret, as in SM2 encryption. */
static bool derive(size_t len)
{
    return smx_sm3_kdf(workload_output(0), len, ins[0], 64) == SMX_OK;
}

const workload sm3_workloads[] = {
    {"sm3-16k", "B", 16384, 1, prepare, hash},
    {"sm3-64", "B", 64, 1, prepare, hash},
    {"sm3-many-16k", "B", 16384, WORKLOAD_BATCH, prepare, hash_many},
    {"sm3-kdf-16k", "B", 16384, 1, prepare, derive},
    {"hmac-sm3-1408", "B", 1408, 1, prepare, hmac},
    {"hmac-sm3-many-64", "B", 64, WORKLOAD_BATCH, prepare, hmac_many},
    {0},
};
