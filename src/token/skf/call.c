#include "token/skf/call.h"

#include <stdlib.h>

bool smx_skf_enter_quietly(skf_call *call, HANDLE handle, skf_kind kind)
{
    skf_object *object = smx_skf_kind_of(handle) == kind ? smx_skf_lock_object(handle) : NULL;
    if (object == NULL) {
        *call = (skf_call){.result = SAR_INVALIDHANDLEERR};
        return false;
    }
    skf_object *device = object->device;
    *call = (skf_call){.object = object,
                       .device = device,
                       .resource = object->resource,
                       .connection = device->as.connection,
                       .client = &device->as.connection->client};
    return true;
}

bool smx_skf_enter(skf_call *call, HANDLE handle, skf_kind kind)
{
    if (!smx_skf_enter_quietly(call, handle, kind))
        return false;
    for (const skf_resource *resource = call->resource; resource != NULL;
         resource = resource->parent) {
        ULONG gone = resource->kind == SKF_APPLICATION ? SAR_APPLICATION_NOT_EXISTS
                                                       : SAR_INVALIDCONTAINERERR;
        if (!skf_require(call, !resource->displaced, gone))
            return false;
    }
    return call->connection->is_described || smx_skf_describe(call);
}

static _Thread_local smx_outcome last_refusal;

smx_outcome smx_skf_take_refusal(void)
{
    smx_outcome outcome = last_refusal;
    last_refusal = 0;
    return outcome;
}

ULONG smx_skf_leave(skf_call *call)
{
    if (call->result != SAR_OK)
        last_refusal = call->outcome != SMX_SW_OK ? call->outcome : 0;
    if (call->client != NULL)
        smx_client_wipe(call->client);
    if (call->device != NULL)
        pthread_mutex_unlock(&call->device->connection_lock);
    return call->result;
}

bool smx_skf_measure_name(skf_call *call, size_t *len, const CHAR *name, size_t max_len)
{
    *len = name != NULL ? strnlen((const char *)name, max_len + 1) : 0;
    return skf_valid(call, name != NULL) &&
           skf_require(call, *len != 0 && *len <= max_len, SAR_NAMELENERR);
}

bool smx_skf_measure_pin(skf_call *call, smx_pin *pin, const CHAR *text)
{
    *pin = (smx_pin){text, text != NULL ? strnlen((const char *)text, SMX_MAX_PIN_LEN + 1) : 0};
    return skf_valid(call, text != NULL) &&
           skf_require(call, pin->len >= SMX_MIN_PIN_LEN && pin->len <= SMX_MAX_PIN_LEN,
                       SAR_PIN_LEN_RANGE);
}

void smx_skf_begin(skf_call *call, uint8_t ins, uint8_t p1, uint8_t p2)
{
    const skf_resource *resource = call->resource;
    smx_client_begin(call->client, ins, p1, p2);
    for (size_t i = 0; resource != NULL && i <= (size_t)(resource->kind - SKF_APPLICATION); i++)
        smx_client_put16(call->client, resource->ids[i]);
}

bool smx_skf_open_command(skf_call *call, HANDLE handle, skf_kind kind, uint8_t ins, uint8_t p1)
{
    if (!smx_skf_enter(call, handle, kind))
        return false;
    smx_skf_begin(call, ins, p1, 0);
    return true;
}

bool smx_skf_begin_named(skf_call *call, uint8_t ins, const CHAR *name, size_t max_len)
{
    size_t len;
    if (!smx_skf_measure_name(call, &len, name, max_len))
        return false;
    smx_skf_begin(call, ins, 0, 0);
    smx_client_put(call->client, name, len);
    return true;
}

bool smx_skf_check(skf_call *call, smx_outcome outcome)
{
    call->outcome = outcome;
    if (outcome == SMX_SW_OK)
        return true;
    call->result = smx_skf_result_of(outcome, call->client->command.ins,
                                     call->resource != NULL ? call->resource->kind : SKF_DEVICE);
    return false;
}

bool smx_skf_run(skf_call *call, size_t reply_len)
{
    return smx_skf_check(call, smx_client_run(call->client, reply_len));
}

bool smx_skf_run_and_copy(skf_call *call, void *out, size_t len)
{
    if (!smx_skf_run(call, len))
        return false;
    smx_copy(out, call->client->reply, len);
    return true;
}

bool smx_skf_run_list(skf_call *call, CHAR *out, ULONG *size)
{
    uint8_t *list;
    size_t len;
    bool delivered = smx_skf_check(call, smx_client_run_list(call->client, &list, &len)) &&
                     smx_skf_deliver_list(call, out, size, list, len);
    free(list);
    return delivered;
}

ULONG smx_skf_send_name(HANDLE handle, skf_kind kind, uint8_t ins, const CHAR *name, size_t max_len)
{
    skf_call call;
    if (smx_skf_enter(&call, handle, kind) && smx_skf_begin_named(&call, ins, name, max_len))
        smx_skf_run(&call, 0);
    return smx_skf_leave(&call);
}

ULONG smx_skf_list(HANDLE handle, skf_kind kind, uint8_t ins, CHAR *out, ULONG *size)
{
    skf_call call;
    if (smx_skf_open_command(&call, handle, kind, ins, 0))
        smx_skf_run_list(&call, out, size);
    return smx_skf_leave(&call);
}

bool smx_skf_expect32(skf_call *call, size_t value)
{
    return skf_require(
        call, smx_client_left(call->client) >= 4 && smx_client_take32(call->client) == value,
        SKF_BAD_REPLY);
}

bool smx_skf_deliver_lv(skf_call *call, BYTE *out, ULONG *out_len)
{
    size_t len = smx_client_left(call->client) - 4;
    return smx_skf_expect32(call, len) &&
           smx_skf_deliver(call, out, out_len, smx_client_take(call->client, len), len);
}

bool smx_skf_reserve(skf_call *call, const void *out, ULONG *out_len, size_t len)
{
    if (out_len == NULL) {
        call->result = SAR_INVALIDPARAMERR;
        return false;
    }
    if (!skf_require(call, len == (ULONG)len, SAR_INDATALENERR))
        return false;
    bool fits = out != NULL && skf_require(call, len <= *out_len, SAR_BUFFER_TOO_SMALL);
    *out_len = (ULONG)len;
    return fits;
}

bool smx_skf_deliver(skf_call *call, void *out, ULONG *out_len, const void *bytes, size_t len)
{
    if (!smx_skf_reserve(call, out, out_len, len))
        return false;
    smx_copy(out, bytes, len);
    return true;
}

bool smx_skf_deliver_list(skf_call *call, CHAR *out, ULONG *size, const void *list, size_t len)
{
    /* Some callers find the end of a list by its two NULs, whatever its size. */
    if (len == 1 && out != NULL && size != NULL && *size >= 2)
        out[1] = 0;
    return smx_skf_deliver(call, out, size, list, len);
}

void smx_skf_copy_text(CHAR *field, size_t size, const void *text, size_t max_len)
{
    size_t len = strnlen(text, smx_min(max_len, size - 1));
    memmove(field, text, len);
    memset(field + len, 0, size - len);
}
