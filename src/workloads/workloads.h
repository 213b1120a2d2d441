/* The work that `smx speed` and the benchmark both time. It calls the public API only. */
#ifndef SMX_WORKLOADS_WORKLOADS_H
#define SMX_WORKLOADS_WORKLOADS_H

#include <smx/smx.h>
#include <stdbool.h>

enum {
    WORKLOAD_MAX_LEN = 16384,
    WORKLOAD_BATCH = 64
};

typedef struct {
    const char *name;
    const char *unit;            /* "B" or "op" */
    size_t len;                  /* bytes in one message */
    size_t count;                /* messages or operations in one run */
    bool (*prepare)(size_t len); /* sets up keys; call it before timing a length or a kernel */
    bool (*run)(size_t len);     /* false if the library reported a failure */
} workload;

/* Each ends with a NULL name. */
extern const workload sm4_workloads[], sm3_workloads[], burst_workloads[], sm2_workloads[],
    sm9_workloads[];

/* Every workload, from index 0 until the result is NULL. */
const workload *workload_at(size_t index);

/* True if there are no patterns, or one is a part of `name` or a shell pattern for all of it. */
bool workload_name_matches(const char *name, char *const *patterns, size_t count);

/* How many of its units one run gets through. */
double workload_units(const workload *work, size_t len);

/* Message `index` of WORKLOAD_BATCH: aligned, with room for WORKLOAD_MAX_LEN bytes and a tag. */
uint8_t *workload_input(size_t index);
uint8_t *workload_output(size_t index);

/* 32 bytes that differ from index to index, for keys and IVs. */
const uint8_t *workload_seed(size_t index);

#endif
