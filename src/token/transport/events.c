/* Devices that come and go, found by comparing what is present with what was last reported. One
 * loop then serves tokens and readers alike, and needs neither the folder nor pcscd to exist. */
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "token/transport/link.h"

enum {
    POLL_INTERVAL_MS = 100
};

typedef struct {
    smx_device_event event;
    uint64_t stamp;
} device;

typedef struct {
    device *devices;
    size_t count;
    bool is_incomplete;
} device_set;

static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t cancelled = PTHREAD_COND_INITIALIZER;
static device_set reported;
static bool has_looked;
static uint64_t cancellations;

static bool add(device_set *set, const device *added)
{
    device *grown = reallocarray(set->devices, set->count + 1, sizeof *grown);
    if (grown == NULL)
        return false;
    set->devices = grown;
    set->devices[set->count++] = *added;
    return true;
}

static bool note_device(void *state, const char *name, bool is_present, uint64_t stamp)
{
    device_set *set = state;
    device found = {.event.inserted = true, .stamp = stamp};
    memcpy(found.event.name, name, strnlen(name, SMX_DEVICE_MAX_NAME_LEN));
    set->is_incomplete |= is_present && !add(set, &found);
    return !set->is_incomplete;
}

/* The first device of `set` that `other` lacks. */
static device *first_missing(const device_set *set, const device_set *other)
{
    for (size_t i = 0; i < set->count; i++) {
        device *wanted = &set->devices[i];
        size_t at = 0;
        while (at < other->count &&
               (other->devices[at].stamp != wanted->stamp ||
                strcmp(other->devices[at].event.name, wanted->event.name) != 0))
            at++;
        if (at == other->count)
            return wanted;
    }
    return NULL;
}

/* Removals go first, so that a device that was swapped is reported in the right order. */
static smx_status report_change(smx_device_event *event, const device_set *present)
{
    device *changed = first_missing(&reported, present);
    if (changed != NULL) {
        *event = changed->event;
        event->inserted = false;
        *changed = reported.devices[--reported.count];
        return SMX_OK;
    }
    changed = first_missing(present, &reported);
    if (changed == NULL)
        return SMX_ERR_NOT_FOUND;
    *event = changed->event;
    return add(&reported, changed) ? SMX_OK : SMX_ERR_NO_MEMORY;
}

/* SMX_ERR_NOT_FOUND if nothing has changed. */
static smx_status look(smx_device_event *event)
{
    device_set present = {0};
    smx_status status = smx_devices_visit(note_device, &present);
    if (present.is_incomplete)
        status = SMX_ERR_NO_MEMORY;
    if (status == SMX_OK && !has_looked) {
        reported = present;
        has_looked = true;
        return SMX_ERR_NOT_FOUND;
    }
    if (status == SMX_OK)
        status = report_change(event, &present);
    free(present.devices);
    return status;
}

static void pause_unless_cancelled(void)
{
    const long second = 1000000000;
    struct timespec until;
    clock_gettime(CLOCK_MONOTONIC, &until);
    until.tv_nsec += POLL_INTERVAL_MS * (second / 1000);
    until.tv_sec += until.tv_nsec / second;
    until.tv_nsec %= second;
    pthread_cond_clockwait(&cancelled, &mutex, CLOCK_MONOTONIC, &until);
}

static void release_mutex(void *unused)
{
    (void)unused;
    pthread_mutex_unlock(&mutex);
}

static smx_status wait_for_change(smx_device_event *event)
{
    for (uint64_t before = cancellations; cancellations == before; pause_unless_cancelled()) {
        int cancel_state = 0;
        pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &cancel_state);
        smx_status status = look(event);
        pthread_setcancelstate(cancel_state, NULL);
        if (status != SMX_ERR_NOT_FOUND)
            return status;
    }
    return SMX_ERR_CANCELLED;
}

/* Some programs end their waiting thread with pthread_cancel. */
smx_status smx_devices_wait(smx_device_event *event)
{
    volatile smx_status status = SMX_OK;
    pthread_mutex_lock(&mutex);
    pthread_cleanup_push(release_mutex, NULL);
    status = wait_for_change(event);
    pthread_cleanup_pop(1);
    return status;
}

void smx_devices_cancel_wait(void)
{
    pthread_mutex_lock(&mutex);
    cancellations++;
    pthread_cond_broadcast(&cancelled);
    pthread_mutex_unlock(&mutex);
}

/* For a library that is unloaded. */
__attribute__((destructor)) static void forget_devices(void)
{
    if (pthread_mutex_trylock(&mutex) != 0)
        return;
    free(reported.devices);
    reported = (device_set){0};
    has_looked = false;
    pthread_mutex_unlock(&mutex);
}
