/* Welch's t-test on the time that a call takes with a fixed secret and with random ones. */
#include "timing.h"

#include <err.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    BATCH = 256,
    MAX_SAMPLES = 4096 * BATCH
};

static const double SECONDS_EACH = 2, SUSPECT_T = 4.5;

typedef struct {
    double nanoseconds;
    bool fixed;
} sample;

static double now(void)
{
    static time_t epoch;
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    if (epoch == 0)
        epoch = time.tv_sec;
    return (double)(time.tv_sec - epoch) * 1e9 + (double)time.tv_nsec;
}

static void draw(void *out, size_t len)
{
    if (smx_random(NULL, out, len) != SMX_OK)
        errx(1, "no randomness");
}

/* Both kinds of secret are laid out beforehand, so that the cache cannot tell them apart. */
static void take_batch(sample samples[BATCH], const timed_subject *subject, const uint8_t *fixed)
{
    static _Alignas(64) uint8_t secrets[BATCH][TIMED_SECRET_LEN];
    uint8_t coins[BATCH];
    draw(secrets, sizeof secrets);
    draw(coins, sizeof coins);
    for (size_t i = 0; i < BATCH; i++) {
        samples[i].fixed = coins[i] & 1;
        uint8_t mask = (uint8_t)smx_mask_from_bit(coins[i] & 1U);
        for (size_t j = 0; j < TIMED_SECRET_LEN; j++)
            secrets[i][j] ^= (secrets[i][j] ^ fixed[j]) & mask;
    }
    for (size_t i = 0; i < BATCH; i++) {
        double start = now();
        subject->run(secrets[i]);
        samples[i].nanoseconds = now() - start;
        if (subject->after_each != NULL)
            subject->after_each();
    }
}

static int by_time(const void *a, const void *b)
{
    double x = ((const sample *)a)->nanoseconds, y = ((const sample *)b)->nanoseconds;
    return (x > y) - (x < y);
}

static double welch_t(const sample *samples, size_t count)
{
    double n[2] = {0}, mean[2] = {0}, squares[2] = {0};
    for (size_t i = 0; i < count; i++) {
        size_t kind = samples[i].fixed;
        double step = samples[i].nanoseconds - mean[kind];
        mean[kind] += step / ++n[kind];
        squares[kind] += step * (samples[i].nanoseconds - mean[kind]);
    }
    double variance = squares[0] / (n[0] - 1) / n[0] + squares[1] / (n[1] - 1) / n[1];
    return variance > 0 ? fabs(mean[0] - mean[1]) / sqrt(variance) : 0;
}

static void test(const timed_subject *subject)
{
    static sample samples[MAX_SAMPLES];
    static const double quickest_shares[] = {0.5, 0.9, 0.99};
    uint8_t fixed[TIMED_SECRET_LEN];
    draw(fixed, sizeof fixed);
    if (subject->prepare != NULL)
        subject->prepare(fixed);

    size_t count = 0;
    take_batch(samples, subject, fixed); /* warms up */
    for (double end = now() + SECONDS_EACH * 1e9; count < MAX_SAMPLES && now() < end;
         count += BATCH)
        take_batch(samples + count, subject, fixed);

    /* Interrupts add a long tail that would drown a small difference. */
    double t = 0;
    qsort(samples, count, sizeof *samples, by_time);
    for (size_t i = 0; i < SMX_COUNT(quickest_shares); i++)
        t = fmax(t, welch_t(samples, (size_t)(quickest_shares[i] * (double)count)));
    printf("%-22s %9zu %12.0f %8.1f%s\n", subject->name, count, samples[count / 2].nanoseconds, t,
           t > SUSPECT_T ? "  DIFFERS" : "");
}

static size_t test_each(const timed_subject *subject, char *const *patterns, size_t count)
{
    size_t picked = 0;
    for (; subject->name != NULL; subject++) {
        if (workload_name_matches(subject->name, patterns, count)) {
            test(subject);
            picked++;
        }
    }
    return picked;
}

size_t report_timing(char *const *patterns, size_t count)
{
    printf("%-22s %9s %12s %8s\n", "fixed against random", "samples", "median ns", "|t|");
    size_t picked = test_each(engine_subjects, patterns, count);
#ifdef SMX_HAVE_SKF
    picked += test_each(skf_subjects, patterns, count);
#endif
    return picked;
}
