/* Two threads that share keys, against one. */
#include <pthread.h>
#include <stdio.h>

#include "bench.h"
#include "workloads/burst.h"

/* Each run lasts some milliseconds, so that starting a thread does not count. */
enum {
    LEN = 1408,
    BURSTS_IN_A_RUN = 400,
    PACKETS_IN_A_RUN = 1000
};

static smx_cbc_hmac_job jobs[2][WORKLOAD_BATCH];
static _Alignas(64) uint8_t second_outputs[WORKLOAD_BATCH][LEN + 64];

static bool prepare(size_t len)
{
    smx_gcm_job unused[WORKLOAD_BATCH];
    burst_prepare_jobs(jobs[0], unused, len);
    for (size_t i = 0; i < WORKLOAD_BATCH; i++) {
        jobs[1][i] = jobs[0][i];
        jobs[1][i].out = second_outputs[i];
        jobs[1][i].tag = second_outputs[i] + len;
    }
    return gcrypt_cbc_hmac_1408.prepare(len);
}

static bool smx_work(size_t thread)
{
    size_t failed = 0;
    for (size_t i = 0; i < BURSTS_IN_A_RUN; i++)
        failed += smx_cbc_hmac_seal_burst(jobs[thread], WORKLOAD_BATCH);
    return failed == 0;
}

static bool gcrypt_work(size_t thread)
{
    bool sealed = true;
    for (size_t i = 0; i < PACKETS_IN_A_RUN; i++)
        sealed &= gcrypt_seal_cbc_hmac(thread, LEN);
    return sealed;
}

static bool (*work)(size_t thread);

static void *second_thread(void *succeeded)
{
    *(bool *)succeeded = work(1);
    return NULL;
}

static bool on_one_thread(size_t len)
{
    (void)len;
    return work(0);
}

static bool on_two_threads(size_t len)
{
    pthread_t thread;
    bool second = false;
    if (pthread_create(&thread, NULL, second_thread, &second) != 0)
        return false;
    bool first = on_one_thread(len);
    return pthread_join(thread, NULL) == 0 && first && second;
}

static double scaling(bool (*chosen)(size_t thread))
{
    static const workload one = {"one thread", "op", LEN, 1, prepare, on_one_thread};
    static const workload two = {"two threads", "op", LEN, 2, prepare, on_two_threads};
    contender sides[] = {{.work = &two, .len = LEN}, {.work = &one, .len = LEN}};
    work = chosen;
    measure(sides, SMX_COUNT(sides), 30);
    return sides[0].per_second / sides[1].per_second;
}

size_t report_threads(char *const *patterns, size_t count)
{
    if (!workload_name_matches("burst-cbc-hmac-1408", patterns, count))
        return 0;
    printf("two threads over one (goal: 1.90, or the yardstick's)\n");
    printf("%-26s %5.2f\n", "burst-cbc-hmac-1408", scaling(smx_work));
    printf("%-26s %5.2f\n", gcrypt_cbc_hmac_1408.name, scaling(gcrypt_work));
    return 1;
}
