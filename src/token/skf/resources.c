/* What a connection has open on the card, counted so that handles can be closed in any order. */
#include <search.h>
#include <stdlib.h>

#include "token/skf/call.h"

static int compare_ids(const void *a, const void *b)
{
    const skf_resource *first = a, *second = b;
    return memcmp(first->ids, second->ids, sizeof first->ids);
}

static bool is_displaced(const skf_resource *resource)
{
    while (resource != NULL && !resource->displaced)
        resource = resource->parent;
    return resource != NULL;
}

/* The status is of no use: the resource may have been deleted, or the card taken away. */
static void close_on_card(const skf_call *call, skf_resource *resource)
{
    static const uint8_t instructions[] = {[SKF_APPLICATION] = SMX_INS_CLOSE_APPLICATION,
                                           [SKF_CONTAINER] = SMX_INS_CLOSE_CONTAINER,
                                           [SKF_KEY] = SMX_INS_DESTROY_SESSION_KEY};
    skf_call closing = {.resource = resource, .client = call->client};
    smx_skf_begin(&closing, instructions[resource->kind], 0, 0);
    (void)smx_client_run(call->client, 0);
}

static void release(skf_call *call, skf_resource *resource, bool tell_card)
{
    while (resource != NULL && --resource->references == 0) {
        skf_resource *parent = resource->parent;
        if (tell_card && !is_displaced(resource))
            close_on_card(call, resource);
        if (resource->kind != SKF_KEY && !resource->displaced)
            tdelete(resource, &call->connection->open_resources, compare_ids);
        smx_wipe(resource, sizeof *resource);
        free(resource);
        resource = parent;
    }
}

static skf_object *add_object(skf_call *call, skf_kind kind, skf_resource *resource, HANDLE *handle)
{
    skf_object *object = smx_skf_new_object(kind, call->device);
    if (resource != NULL)
        resource->references++;
    if (!skf_require(call, object != NULL, SAR_MEMORYERR)) {
        release(call, resource, true);
        return NULL;
    }
    object->resource = resource;
    *handle = smx_skf_handle_of(object);
    return object;
}

skf_object *smx_skf_add_object(skf_call *call, skf_kind kind, HANDLE *handle)
{
    return add_object(call, kind, call->resource, handle);
}

/* Describes the resource whose id comes next in the reply. */
static bool take_resource(skf_call *call, skf_resource *resource, skf_kind kind)
{
    *resource = (skf_resource){.kind = kind, .parent = call->resource};
    if (call->resource != NULL)
        memcpy(resource->ids, call->resource->ids, sizeof resource->ids);
    uint16_t id = smx_client_take16(call->client);
    resource->ids[kind - SKF_APPLICATION] = id;
    return skf_require(call, id != 0, SKF_BAD_REPLY);
}

static bool adopt(skf_call *call, skf_resource *described, HANDLE *handle)
{
    skf_resource *resource = malloc(sizeof *resource);
    if (resource != NULL)
        *resource = *described;
    if (resource == NULL ||
        (resource->kind != SKF_KEY &&
         tsearch(resource, &call->connection->open_resources, compare_ids) == NULL)) {
        free(resource);
        close_on_card(call, described);
        return skf_require(call, false, SAR_MEMORYERR);
    }
    if (resource->parent != NULL)
        resource->parent->references++;
    return add_object(call, resource->kind, resource, handle) != NULL;
}

bool smx_skf_adopt_named(skf_call *call, skf_kind kind, const CHAR *name, bool is_new,
                         HANDLE *handle)
{
    void **open_resources = &call->connection->open_resources;
    skf_resource described;
    if (!take_resource(call, &described, kind))
        return false;
    smx_skf_copy_text((CHAR *)described.name, sizeof described.name, name, SIZE_MAX);

    skf_resource **found = tfind(&described, open_resources, compare_ids);
    if (found != NULL) {
        skf_resource *open = *found;
        if (!is_new && open->parent == described.parent && strcmp(open->name, described.name) == 0)
            return add_object(call, kind, open, handle) != NULL;
        /* A card may reuse the id of what was deleted. Old handles must not reach its successor. */
        tdelete(open, open_resources, compare_ids);
        open->displaced = true;
    }
    return adopt(call, &described, handle);
}

bool smx_skf_adopt_key(skf_call *call, ULONG algorithm, HANDLE *handle)
{
    skf_resource described;
    if (!take_resource(call, &described, SKF_KEY))
        return false;
    described.algorithm = algorithm;
    described.operation = (skf_operation){0};
    return adopt(call, &described, handle);
}

bool smx_skf_adopt_agreement(skf_call *call, skf_kind kind, ULONG algorithm, HANDLE *handle)
{
    skf_object *object = smx_skf_add_object(call, kind, handle);
    if (object == NULL)
        return false;
    object->as.agreement.id = smx_client_take32(call->client);
    object->as.agreement.algorithm = algorithm;
    return true;
}

static void close_object(skf_call *call, skf_object *object, bool tell_card)
{
    skf_resource *resource = object->resource;
    smx_skf_free_object(object);
    release(call, resource, tell_card);
}

void smx_skf_close(skf_call *call, skf_object *object)
{
    close_object(call, object, true);
}

void smx_skf_drop_children(skf_call *call)
{
    while (!LIST_EMPTY(&call->connection->children))
        close_object(call, LIST_FIRST(&call->connection->children), false);
}

static ULONG close_handle(HANDLE handle, skf_kind kind)
{
    skf_call call;
    if (smx_skf_enter_quietly(&call, handle, kind))
        smx_skf_close(&call, call.object);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_CloseApplication(HAPPLICATION hApplication)
{
    return close_handle(hApplication, SKF_APPLICATION);
}

ULONG DEVAPI SKF_CloseContainer(HCONTAINER hContainer)
{
    return close_handle(hContainer, SKF_CONTAINER);
}

ULONG DEVAPI SKF_CloseHandle(HANDLE hHandle)
{
    skf_kind kind = smx_skf_kind_of(hHandle);
    return kind >= SKF_KEY ? close_handle(hHandle, kind) : SAR_INVALIDHANDLEERR;
}
