/* What all objects of the card API share: their place in a context, and the checks of arrays. */
#ifndef SMX_TOKEN_CARDAPI_OBJECT_H
#define SMX_TOKEN_CARDAPI_OBJECT_H

#include <smx/gm.h>

#include "base/base.h"

/* Returns any exception to the caller. */
#define SMX_GM_TRY(step)                \
    do {                                \
        smx_gm_result thrown_ = (step); \
        if (thrown_ != SMX_GM_OK)       \
            return thrown_;             \
    } while (0)

/* How long an object's state lasts. An event ends its own lifetime and the shorter ones. */
typedef enum {
    SMX_UNTIL_DESELECT,
    SMX_UNTIL_RESET,
    SMX_UNTIL_WIPED
} smx_gm_lifetime;

SMX_INLINE smx_gm_lifetime smx_gm_lifetime_for(int external_access)
{
    return external_access ? SMX_UNTIL_RESET : SMX_UNTIL_DESELECT;
}

/* The first member of every object. All zeros is a wiped one. */
typedef struct smx_gm_object {
    smx_gm_context *context;
    struct smx_gm_object *next;
    void (*forget)(struct smx_gm_object *object); /* ends its state, also outside its own memory */
    uint16_t size;
    uint8_t lifetime;
} smx_gm_object;

/* A constructor's first step, which reads nothing of `memory` unless the context lists it. */
void smx_gm_object_clear(void *memory, size_t size, smx_gm_context *context);

/* Its last step. */
void smx_gm_object_enlist(smx_gm_object *object, size_t size, smx_gm_context *context,
                          smx_gm_lifetime lifetime, void (*forget)(smx_gm_object *));

void smx_gm_object_wipe(smx_gm_object *object);
const smx_rng *smx_gm_object_rng(const smx_gm_object *object);

SMX_INLINE smx_gm_result smx_gm_require(bool condition, smx_gm_result otherwise)
{
    return condition ? SMX_GM_OK : otherwise;
}

SMX_INLINE smx_gm_result smx_gm_check_buffer(const void *bytes, size_t len)
{
    return smx_gm_require(bytes != NULL || len == 0, SMX_GM_NULL_POINTER);
}

/* Sets `*written` to `len` only if that does not fit. */
smx_gm_result smx_gm_check_room(const uint8_t *out, size_t capacity, size_t *written, size_t len);

/* Hands `value` to the caller, if it fits. */
smx_gm_result smx_gm_give(uint8_t *out, size_t capacity, size_t *written, const uint8_t *value,
                          size_t len);

#endif
