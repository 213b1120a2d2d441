/* Waiting by polling, for locks that the system cannot wait for with a time limit. */
#ifndef SMX_TOKEN_STORE_PATIENCE_H
#define SMX_TOKEN_STORE_PATIENCE_H

#include <stdbool.h>
#include <stdint.h>
#include <time.h>

#define SMX_FOR_EVER UINT32_MAX

typedef struct {
    uint64_t start_us;
    uint32_t timeout_ms;
} smx_patience;

static inline uint64_t smx_clock_us(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (uint64_t)now.tv_sec * 1000000 + (uint64_t)now.tv_nsec / 1000;
}

static inline smx_patience smx_patience_of(uint32_t timeout_ms)
{
    return (smx_patience){smx_clock_us(CLOCK_MONOTONIC), timeout_ms};
}

/* Sleeps for a small part of the time already waited. False once the time is up. */
static inline bool smx_pause(const smx_patience *patience)
{
    const uint64_t shortest_us = 100, longest_us = 10000;
    uint64_t waited_us = smx_clock_us(CLOCK_MONOTONIC) - patience->start_us;
    if (patience->timeout_ms != SMX_FOR_EVER && waited_us / 1000 >= patience->timeout_ms)
        return false;
    uint64_t pause_us = shortest_us + (waited_us / 16 < longest_us ? waited_us / 16 : longest_us);
    nanosleep(&(struct timespec){.tv_nsec = (long)pause_us * 1000}, NULL);
    return true;
}

#endif
