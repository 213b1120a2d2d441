/* What the statistical test of constant time measures. */
#ifndef SMX_BENCH_TIMING_H
#define SMX_BENCH_TIMING_H

#include "bench.h"

enum {
    TIMED_SECRET_LEN = 128
};

/* `run` should take as long on one fixed secret as on random ones. */
typedef struct {
    const char *name;
    void (*run)(const uint8_t secret[TIMED_SECRET_LEN]);
    /* Sets up, and may turn the random bytes that become the fixed secret into a special case. */
    void (*prepare)(uint8_t fixed[TIMED_SECRET_LEN]);
    void (*after_each)(void); /* not timed */
} timed_subject;

/* Each ends with a NULL name. */
extern const timed_subject engine_subjects[], skf_subjects[];

#endif
