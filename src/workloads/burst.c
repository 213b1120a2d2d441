/* Bursts of ESP-like packets, each under its own keys. */
#include "workloads/burst.h"

enum {
    ESP_HEADER = 24,
    MIXED = 12 * WORKLOAD_BATCH
};

static struct {
    smx_sm4_key cipher;
    smx_hmac_sm3_key mac;
    smx_sm4_gcm_key gcm;
} keys[WORKLOAD_BATCH];

static smx_cbc_hmac_job cbc_jobs[MIXED];
static smx_gcm_job gcm_jobs[WORKLOAD_BATCH];

void burst_prepare_jobs(smx_cbc_hmac_job *cbc, smx_gcm_job *gcm, size_t len)
{
    for (size_t i = 0; i < WORKLOAD_BATCH; i++) {
        const uint8_t *seed = workload_seed(i);
        uint8_t *in = workload_input(i), *out = workload_output(i);
        smx_sm4_set_key(&keys[i].cipher, seed);
        smx_hmac_sm3_set_key(&keys[i].mac, seed, 32);
        smx_sm4_gcm_set_key(&keys[i].gcm, seed);
        cbc[i] = (smx_cbc_hmac_job){.cipher_key = &keys[i].cipher,
                                    .mac_key = &keys[i].mac,
                                    .iv = seed + 8,
                                    .header = seed,
                                    .header_len = ESP_HEADER,
                                    .in = in,
                                    .out = out,
                                    .len = len / 16 * 16,
                                    .tag = out + len,
                                    .tag_len = 16};
        gcm[i] = (smx_gcm_job){.key = &keys[i].gcm,
                               .iv = seed,
                               .iv_len = 12,
                               .aad = seed + 12,
                               .aad_len = 8,
                               .in = in,
                               .out = out,
                               .len = len,
                               .tag = out + len,
                               .tag_len = 16};
    }
}

static bool prepare_seal(size_t len)
{
    burst_prepare_jobs(cbc_jobs, gcm_jobs, len);
    return true;
}

static bool seal_cbc(size_t len)
{
    (void)len;
    return smx_cbc_hmac_seal_burst(cbc_jobs, WORKLOAD_BATCH) == 0;
}

static bool seal_gcm(size_t len)
{
    (void)len;
    return smx_gcm_seal_burst(gcm_jobs, WORKLOAD_BATCH) == 0;
}

/* Opening reads what sealing wrote, and writes the plaintext back where it came from. */
static bool prepare_open(bool (*seal)(size_t), size_t len)
{
    bool sealed = prepare_seal(len) && seal(len);
    for (size_t i = 0; i < WORKLOAD_BATCH; i++) {
        cbc_jobs[i].in = gcm_jobs[i].in = workload_output(i);
        cbc_jobs[i].out = gcm_jobs[i].out = workload_input(i);
    }
    return sealed;
}

static bool prepare_open_cbc(size_t len)
{
    return prepare_open(seal_cbc, len);
}

static bool prepare_open_gcm(size_t len)
{
    return prepare_open(seal_gcm, len);
}

static bool open_cbc(size_t len)
{
    (void)len;
    return smx_cbc_hmac_open_burst(cbc_jobs, WORKLOAD_BATCH) == 0;
}

static bool open_gcm(size_t len)
{
    (void)len;
    return smx_gcm_open_burst(gcm_jobs, WORKLOAD_BATCH) == 0;
}

/* Twelve bursts' worth: seven of 64 bytes, four of 576 and one of 1408. */
static bool prepare_sorted(size_t len)
{
    static const size_t lens[] = {64, 64, 64, 64, 64, 64, 64, 576, 576, 576, 576, 1408};
    prepare_seal(len);
    for (size_t burst = 0, offset = 0; burst < 12; offset += lens[burst++] + 64) {
        for (size_t i = 0; i < WORKLOAD_BATCH; i++) {
            smx_cbc_hmac_job *job = &cbc_jobs[burst * WORKLOAD_BATCH + i];
            *job = cbc_jobs[i];
            job->in = workload_input(i) + offset;
            job->out = workload_output(i) + offset;
            job->len = lens[burst];
            job->tag = job->out + job->len;
        }
    }
    return true;
}

static bool prepare_shuffled(size_t len)
{
    uint32_t random = 1;
    prepare_sorted(len);
    for (size_t i = MIXED - 1; i != 0; i--) {
        random = random * 1664525 + 1013904223;
        smx_cbc_hmac_job *other = &cbc_jobs[(random >> 8) % (i + 1)], job = *other;
        *other = cbc_jobs[i];
        cbc_jobs[i] = job;
    }
    return true;
}

static bool seal_all_at_once(size_t len)
{
    (void)len;
    return smx_cbc_hmac_seal_burst(cbc_jobs, MIXED) == 0;
}

static bool seal_in_twelve_bursts(size_t len)
{
    size_t failed = 0;
    (void)len;
    for (size_t first = 0; first < MIXED; first += WORKLOAD_BATCH)
        failed += smx_cbc_hmac_seal_burst(cbc_jobs + first, WORKLOAD_BATCH);
    return failed == 0;
}

/* A mixed row counts each set of twelve packets as one message. */
enum {
    TWELVE_PACKETS = 7 * 64 + 4 * 576 + 1408
};

const workload burst_workloads[] = {
    {"burst-cbc-hmac-1408", "B", 1408, WORKLOAD_BATCH, prepare_seal, seal_cbc},
    {"burst-cbc-hmac-open-1408", "B", 1408, WORKLOAD_BATCH, prepare_open_cbc, open_cbc},
    {"burst-gcm-1420", "B", 1420, WORKLOAD_BATCH, prepare_seal, seal_gcm},
    {"burst-gcm-open-1420", "B", 1420, WORKLOAD_BATCH, prepare_open_gcm, open_gcm},
    {"burst-gcm-64", "B", 64, WORKLOAD_BATCH, prepare_seal, seal_gcm},
    {"burst-gcm-open-64", "B", 64, WORKLOAD_BATCH, prepare_open_gcm, open_gcm},
    {"burst-mixed", "B", TWELVE_PACKETS, WORKLOAD_BATCH, prepare_shuffled, seal_all_at_once},
    {"burst-mixed-by-64", "B", TWELVE_PACKETS, WORKLOAD_BATCH, prepare_shuffled,
     seal_in_twelve_bursts},
    {"burst-mixed-sorted", "B", TWELVE_PACKETS, WORKLOAD_BATCH, prepare_sorted,
     seal_in_twelve_bursts},
    {0},
};
