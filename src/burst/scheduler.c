#include "burst/scheduler.h"

/* Jobs are sorted this many at a time. Lengths past the last bucket are left to insertion. */
enum {
    WINDOW = 1024,
    BUCKETS = 128,
    TOO_FEW_FOR_BUCKETS = 16
};

typedef struct {
    const smx_burst_kind *kind;
    uint8_t *jobs;
    uint16_t order[WINDOW];
    size_t count;
} window;

static void *job_at(const window *jobs, size_t index)
{
    return jobs->jobs + index * jobs->kind->job_size;
}

static smx_status *status_at(const window *jobs, size_t index)
{
    return (smx_status *)((uint8_t *)job_at(jobs, index) + jobs->kind->status_offset);
}

static size_t blocks_at(const window *jobs, size_t index)
{
    size_t len = *(const size_t *)((const uint8_t *)job_at(jobs, index) + jobs->kind->len_offset);
    return len / 16 + (len % 16 != 0);
}

static size_t bucket_at(const window *jobs, size_t index)
{
    return BUCKETS - 1 - smx_min(blocks_at(jobs, index), BUCKETS - 1);
}

/* Lists the jobs that pass their check, and says whether they are in order already. */
static bool admit(window *jobs, size_t size)
{
    bool sorted = true;
    jobs->count = 0;
    for (size_t i = 0, before = SIZE_MAX; i < size; i++) {
        *status_at(jobs, i) = jobs->kind->check(job_at(jobs, i));
        if (*status_at(jobs, i) == SMX_OK) {
            jobs->order[jobs->count++] = (uint16_t)i;
            sorted &= blocks_at(jobs, i) <= before;
            before = blocks_at(jobs, i);
        }
    }
    return sorted;
}

static void sort_by_bucket(window *jobs, size_t size)
{
    uint16_t next[BUCKETS + 1] = {0};
    for (size_t i = 0; i < jobs->count; i++)
        next[bucket_at(jobs, jobs->order[i]) + 1]++;
    for (size_t bucket = 1; bucket < BUCKETS; bucket++)
        next[bucket] = (uint16_t)(next[bucket] + next[bucket - 1]);
    for (size_t i = 0; i < size; i++)
        if (*status_at(jobs, i) == SMX_OK)
            jobs->order[next[bucket_at(jobs, i)]++] = (uint16_t)i;
}

static void sort_by_insertion(window *jobs)
{
    for (size_t i = 1; i < jobs->count; i++) {
        uint16_t moving = jobs->order[i];
        size_t at = i, blocks = blocks_at(jobs, moving);
        for (; at != 0 && blocks_at(jobs, jobs->order[at - 1]) < blocks; at--)
            jobs->order[at] = jobs->order[at - 1];
        jobs->order[at] = moving;
    }
}

static size_t run_window(window *jobs, size_t size)
{
    if (!admit(jobs, size)) {
        if (jobs->count > TOO_FEW_FOR_BUCKETS)
            sort_by_bucket(jobs, size);
        sort_by_insertion(jobs);
    }
    size_t failed = size - jobs->count;
    for (size_t first = 0; first < jobs->count; first += SMX_BATCH) {
        void *batch[SMX_BATCH];
        size_t count = smx_min(jobs->count - first, SMX_BATCH);
        for (size_t i = 0; i < count; i++)
            batch[i] = job_at(jobs, jobs->order[first + i]);
        failed += jobs->kind->run(batch, count);
    }
    return failed;
}

size_t smx_burst_run(const smx_burst_kind *kind, void *jobs, size_t count)
{
    window current;
    size_t failed = 0;
    current.kind = kind;
    for (size_t first = 0; first < count; first += WINDOW) {
        current.jobs = (uint8_t *)jobs + first * kind->job_size;
        failed += run_window(&current, smx_min(count - first, WINDOW));
    }
    return failed;
}
