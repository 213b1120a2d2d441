/* What the running applet may ask of the card, apart from its records. */
#include "base/secret.h"
#include "token/applets/runtime.h"

const smx_entry *smx_running_entry(const smx_applet_call *call)
{
    return call->running != NULL ? &call->running->entry : NULL;
}

const smx_aid *smx_applet_aid(const smx_applet_call *call)
{
    return call->running != NULL ? &call->running->entry.aid : NULL;
}

void *smx_applet_context(const smx_applet_call *call)
{
    return call->running != NULL ? call->running->applet->context : NULL;
}

void *smx_applet_session(smx_applet_call *call)
{
    return call->running != NULL ? call->running->session : NULL;
}

void *smx_applet_state(smx_applet_call *call)
{
    return call->running != NULL ? call->running->state : NULL;
}

const smx_rng *smx_applet_rng(const smx_applet_call *call)
{
    return call->card->records.platform.rng;
}

const smx_card_algorithms *smx_applet_algorithms(const smx_applet_call *call)
{
    return call->card->records.platform.algorithms;
}

bool smx_has_device_right(const smx_applet_call *call)
{
    return call->card->volatile_state.device_right;
}

uint32_t smx_call_today(const smx_applet_call *call)
{
    const smx_registry *registry = call->registry;
    return registry->today != NULL ? registry->today(registry->clock_state) : 0;
}

smx_applet_buffer *smx_call_data(smx_applet_call *call)
{
    return &call->data;
}

smx_applet_buffer *smx_call_reply(smx_applet_call *call)
{
    return &call->reply;
}

void smx_applet_reply(smx_applet_call *call, const void *bytes, size_t len)
{
    smx_applet_buffer *reply = &call->reply;
    if (call->running == NULL || call->installing || call->notifying)
        return;
    call->overflowed |= len > sizeof reply->bytes - reply->len;
    if (call->overflowed)
        return;
    smx_copy(reply->bytes + reply->len, bytes, len);
    reply->len += len;
}

smx_sw smx_call_fail(smx_applet_call *call, smx_status cause)
{
    smx_sw sw = smx_records_outcome(&call->card->records, cause);
    bool of_store = cause >= SMX_ERR_STORE_FULL && cause <= SMX_ERR_STORE_NEWER;
    return sw == SMX_SW_OK || of_store ? sw : SMX_SW_INTERNAL_ERROR;
}

smx_sw smx_call_random(smx_applet_call *call, uint8_t *out, size_t len)
{
    return smx_records_random(&call->card->records, out, len);
}

smx_sw smx_call_end_transaction(smx_applet_call *call, smx_sw sw)
{
    smx_records *records = &call->card->records;
    if (records->failure != SMX_OK)
        sw = smx_call_fail(call, records->failure);
    else if (call->overflowed && smx_sw_completes(sw))
        sw = SMX_SW_REPLY_TOO_LONG;
    call->overflowed = false;

    smx_sw committed = smx_sw_completes(sw) ? smx_records_commit(records) : SMX_SW_OK;
    smx_records_rollback(records);
    return committed == SMX_SW_OK ? sw : committed;
}

void smx_call_notify(smx_applet_call *call, const smx_instance *instance, smx_applet_event event)
{
    if (instance->applet == NULL || instance->applet->notify == NULL)
        return;
    call->running = instance;
    call->notifying = true;
    instance->applet->notify(call, event);
    call->notifying = false;
    call->running = NULL;
}
