/* The functions that take no handle: which devices there are, and when that changes. */
#include <stdio.h>
#include <stdlib.h>

#include "token/skf/call.h"

static bool append_name(void *list, const char *name)
{
    return fwrite(name, strlen(name) + 1, 1, list) == 1;
}

ULONG DEVAPI SKF_EnumDev(BOOL bPresent, LPSTR szNameList, ULONG *pulSize)
{
    skf_call call = {0};
    char *names = NULL;
    size_t len = 0;
    FILE *list = open_memstream(&names, &len);
    if (list == NULL)
        return SAR_MEMORYERR;
    smx_status status = smx_devices_list(bPresent != FALSE, append_name, list);
    bool whole = append_name(list, "") && !ferror(list);
    if (skf_require(&call, fclose(list) == 0 && whole, SAR_MEMORYERR) && skf_engine(&call, status))
        smx_skf_deliver_list(&call, szNameList, pulSize, names, len);
    free(names);
    return call.result;
}

/* Clears `*wanted` on finding that name. */
static bool look_for(void *wanted, const char *name)
{
    const char **sought = wanted;
    if (strcmp(*sought, name) == 0)
        *sought = NULL;
    return *sought != NULL;
}

ULONG DEVAPI SKF_GetDevState(LPSTR szDevName, ULONG *pulDevState)
{
    skf_call call = {0};
    const char *sought = (const char *)szDevName;
    if (skf_valid(&call, szDevName != NULL && pulDevState != NULL) &&
        skf_engine(&call, smx_devices_list(true, look_for, &sought)))
        *pulDevState = sought == NULL ? DEV_PRESENT_STATE : DEV_ABSENT_STATE;
    return call.result;
}

static bool try_first(void *answered, const char *name)
{
    DEVHANDLE device;
    DEVINFO info;
    if (smx_skf_connect(&device, name, NULL) == SMX_OK) {
        *(bool *)answered = SKF_GetDevInfo(device, &info) == SAR_OK;
        SKF_DisConnectDev(device);
    }
    return false;
}

/* With no handle and no authentication, this must not erase anything. */
ULONG DEVAPI SKFE_IssueCard(void)
{
    bool answered = false;
    return smx_devices_list(true, try_first, &answered) == SMX_OK && answered ? SAR_OK : SAR_FAIL;
}

/* Events that a caller had no room for, oldest first. */
typedef struct held_event {
    smx_device_event event;
    STAILQ_ENTRY(held_event) later;
} held_event;

static STAILQ_HEAD(, held_event) held_events = STAILQ_HEAD_INITIALIZER(held_events);
static pthread_mutex_t held_events_lock = PTHREAD_MUTEX_INITIALIZER;

static held_event *take_held_event(void)
{
    pthread_mutex_lock(&held_events_lock);
    held_event *held = STAILQ_FIRST(&held_events);
    if (held != NULL)
        STAILQ_REMOVE_HEAD(&held_events, later);
    pthread_mutex_unlock(&held_events_lock);
    return held;
}

static void hold_event(held_event *held)
{
    pthread_mutex_lock(&held_events_lock);
    STAILQ_INSERT_HEAD(&held_events, held, later);
    pthread_mutex_unlock(&held_events_lock);
}

static held_event *next_event(skf_call *call)
{
    held_event *next = take_held_event();
    if (next != NULL)
        return next;
    next = malloc(sizeof *next);
    if (skf_require(call, next != NULL, SAR_MEMORYERR) &&
        skf_engine(call, smx_devices_wait(&next->event)))
        return next;
    free(next);
    return NULL;
}

ULONG DEVAPI SKF_WaitForDevEvent(LPSTR szDevName, ULONG *pulDevNameLen, ULONG *pulEvent)
{
    skf_call call = {0};
    held_event *next =
        skf_valid(&call, pulDevNameLen != NULL && pulEvent != NULL) ? next_event(&call) : NULL;
    if (next == NULL)
        return call.result;
    const smx_device_event *event = &next->event;
    *pulEvent = event->inserted ? SKFX_EVENT_INSERTED : SKFX_EVENT_REMOVED;
    if (smx_skf_deliver(&call, szDevName, pulDevNameLen, event->name, strlen(event->name) + 1))
        free(next);
    else
        hold_event(next);
    return call.result;
}

ULONG DEVAPI SKF_CancelWaitForDevEvent(void)
{
    smx_devices_cancel_wait();
    return SAR_OK;
}
