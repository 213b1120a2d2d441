/* A context lists its objects, so that an event erases their secrets at once. */
#include "token/cardapi/object.h"

typedef struct {
    smx_gm_object *first;
    const smx_rng *rng;
} object_list;
SMX_ASSERT_FITS(object_list, smx_gm_context);

void smx_gm_context_init(smx_gm_context *context, const smx_rng *rng)
{
    *(object_list *)context = (object_list){.rng = rng};
}

static void end_lifetime(smx_gm_context *context, smx_gm_lifetime ended)
{
    for (smx_gm_object *each = ((object_list *)context)->first; each != NULL; each = each->next) {
        if (each->lifetime <= ended)
            each->forget(each);
    }
}

void smx_gm_context_deselect(smx_gm_context *context)
{
    end_lifetime(context, SMX_UNTIL_DESELECT);
}

void smx_gm_context_reset(smx_gm_context *context)
{
    end_lifetime(context, SMX_UNTIL_RESET);
}

void smx_gm_context_wipe(smx_gm_context *context)
{
    const object_list *list = (object_list *)context;
    while (list->first != NULL)
        smx_gm_object_wipe(list->first);
    SMX_WIPE(*context);
}

static bool delist(smx_gm_context *context, const void *object)
{
    if (context == NULL)
        return false;
    for (smx_gm_object **link = &((object_list *)context)->first; *link != NULL;
         link = &(*link)->next) {
        if (*link == object) {
            *link = (*link)->next;
            return true;
        }
    }
    return false;
}

void smx_gm_object_clear(void *memory, size_t size, smx_gm_context *context)
{
    if (delist(context, memory))
        smx_gm_object_wipe(memory);
    memset(memory, 0, size);
}

void smx_gm_object_enlist(smx_gm_object *object, size_t size, smx_gm_context *context,
                          smx_gm_lifetime lifetime, void (*forget)(smx_gm_object *))
{
    object_list *list = (object_list *)context;
    *object = (smx_gm_object){context, NULL, forget, (uint16_t)size, (uint8_t)lifetime};
    if (list != NULL) {
        object->next = list->first;
        list->first = object;
    }
}

void smx_gm_object_wipe(smx_gm_object *object)
{
    if (object->forget == NULL)
        return;
    object->forget(object);
    delist(object->context, object);
    smx_wipe(object, object->size);
}

const smx_rng *smx_gm_object_rng(const smx_gm_object *object)
{
    return object->context != NULL ? ((const object_list *)object->context)->rng : NULL;
}

smx_gm_result smx_gm_check_room(const uint8_t *out, size_t capacity, size_t *written, size_t len)
{
    SMX_GM_TRY(smx_gm_check_buffer(out, capacity));
    if (len <= capacity)
        return SMX_GM_OK;
    *written = len;
    return SMX_GM_OUT_OF_BOUNDS;
}

smx_gm_result smx_gm_give(uint8_t *out, size_t capacity, size_t *written, const uint8_t *value,
                          size_t len)
{
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, len));
    smx_copy(out, value, len);
    *written = len;
    return SMX_GM_OK;
}
