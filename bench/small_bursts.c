/* Bursts of 1, 2 and 4 packets beside the single calls that they replace. */
#include <stdio.h>

#include "bench.h"
#include "workloads/burst.h"

static smx_cbc_hmac_job cbc[WORKLOAD_BATCH];
static smx_gcm_job gcm[WORKLOAD_BATCH];
static size_t packets;

static bool prepare(size_t len)
{
    burst_prepare_jobs(cbc, gcm, len);
    return true;
}

static bool cbc_in_a_burst(size_t len)
{
    (void)len;
    return smx_cbc_hmac_seal_burst(cbc, packets) == 0;
}

static bool cbc_one_by_one(size_t len)
{
    bool sealed = true;
    for (const smx_cbc_hmac_job *job = cbc; job < cbc + packets; job++) {
        smx_hmac_sm3_ctx mac;
        sealed &= smx_sm4_cbc_encrypt(job->cipher_key, job->out, job->iv, job->in, len) == SMX_OK;
        smx_hmac_sm3_init(&mac, job->mac_key);
        smx_hmac_sm3_update(&mac, job->header, job->header_len);
        smx_hmac_sm3_update(&mac, job->out, len);
        smx_hmac_sm3_final(&mac, job->tag);
    }
    return sealed;
}

static bool gcm_in_a_burst(size_t len)
{
    (void)len;
    return smx_gcm_seal_burst(gcm, packets) == 0;
}

static bool gcm_one_by_one(size_t len)
{
    bool sealed = true;
    for (const smx_gcm_job *job = gcm; job < gcm + packets; job++)
        sealed &= smx_sm4_gcm_seal(job->key, job->out, job->tag, job->tag_len, job->iv, job->iv_len,
                                   job->aad, job->aad_len, job->in, len) == SMX_OK;
    return sealed;
}

static void report_suite(const workload pair[2], size_t len)
{
    printf("%-10s %5zu bytes", pair[0].name, len);
    for (packets = 1; packets <= 16; packets *= 2) {
        contender sides[] = {{.work = &pair[0], .len = len}, {.work = &pair[1], .len = len}};
        measure(sides, SMX_COUNT(sides), 40);
        printf("%8.2f", sides[0].per_second / sides[1].per_second);
    }
    printf("\n");
}

size_t report_small_bursts(char *const *patterns, size_t count)
{
    static const workload suites[][2] = {
        {{"cbc-hmac", "op", 0, 1, prepare, cbc_in_a_burst},
         {"cbc-hmac", "op", 0, 1, prepare, cbc_one_by_one}},
        {{"gcm", "op", 0, 1, prepare, gcm_in_a_burst},
         {"gcm", "op", 0, 1, prepare, gcm_one_by_one}},
    };
    static const size_t lens[] = {64, 576, 1408};
    size_t picked = 0;
    printf("%-22s%8d%8d%8d%8d%8d\n", "speed-up in a burst of", 1, 2, 4, 8, 16);
    for (size_t i = 0; i < SMX_COUNT(suites); i++) {
        if (!workload_name_matches(suites[i][0].name, patterns, count))
            continue;
        for (size_t j = 0; j < SMX_COUNT(lens); j++)
            report_suite(suites[i], lens[j]);
        picked++;
    }
    return picked;
}
