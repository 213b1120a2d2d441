/* The applets that a platform registers, and their memory on a connection. */
#include "base/base.h"
#include "token/applets/runtime.h"

enum {
    MAX_MEMORY_SIZE = 1 << 20
};

SMX_ASSERT_FITS(smx_registry, smx_applet_registry);

smx_status smx_applet_aid_from_bytes(smx_aid *aid, const uint8_t *bytes, size_t len)
{
    *aid = (smx_aid){0};
    if (len < SMX_AID_MIN_LEN || len > SMX_AID_MAX_LEN)
        return len < SMX_AID_MIN_LEN ? SMX_ERR_INPUT_TOO_SHORT : SMX_ERR_INPUT_TOO_LONG;
    aid->len = (uint8_t)len;
    memcpy(aid->bytes, bytes, len);
    return SMX_OK;
}

int smx_applet_aid_equal(const smx_aid *a, const smx_aid *b)
{
    return a->len == b->len && memcmp(a->bytes, b->bytes, smx_min(a->len, SMX_AID_MAX_LEN)) == 0;
}

static const smx_applet *find(const smx_registry *registry, const smx_aid *module)
{
    for (size_t i = 0; i < registry->count; i++) {
        if (smx_applet_aid_equal(&registry->applets[i]->module, module))
            return registry->applets[i];
    }
    return NULL;
}

const smx_applet *smx_applet_of(const smx_applet_call *call, const smx_aid *module)
{
    return find(call->registry, module);
}

size_t smx_applet_card_size(const smx_applet_registry *registry)
{
    const smx_registry *known = (const smx_registry *)registry;
    return smx_aligned(sizeof(smx_card)) + sizeof(smx_applet_call) + known->session_size +
           SMX_CARD_APPLET_STATES * known->state_size;
}

static smx_status start(smx_card *card, size_t size)
{
    const smx_applet_registry *registry = card->records.platform.applets;
    if (size < smx_applet_card_size(registry))
        return SMX_ERR_BUFFER_TOO_SMALL;

    /* The buffers are left out: only what a command has used is ever read, or wiped. */
    smx_applet_call *call = memset(smx_call_of(card), 0, offsetof(smx_applet_call, data));
    call->card = card;
    call->registry = (const smx_registry *)registry;
    call->data.len = call->reply.len = 0;
    return SMX_OK;
}

static void reset(smx_card *card)
{
    smx_applet_call *call = smx_call_of(card);
    smx_deselect(call);
    for (size_t i = 0; i < SMX_CARD_APPLET_STATES; i++)
        smx_drop_state(call, &call->with_state[i]);
    smx_drop_reply(call);
}

static bool is_sound(const smx_applet *applet)
{
    for (size_t i = 0; i < SMX_COUNT(applet->reserved); i++) {
        if (applet->reserved[i] != NULL)
            return false;
    }
    return smx_aid_is_valid(&applet->module) &&
           (applet->load_file.len == 0 || smx_aid_is_valid(&applet->load_file)) &&
           (applet->flags & ~SMX_APPLET_DEVICE_MANAGED) == 0 && applet->process != NULL &&
           applet->session_size <= MAX_MEMORY_SIZE && applet->state_size <= MAX_MEMORY_SIZE;
}

smx_status smx_applet_registry_init(smx_applet_registry *registry, const smx_applet *const *applets,
                                    size_t count)
{
    static const smx_applet_hooks hooks = {start, smx_route, reset};
    smx_registry *known = memset(registry, 0, sizeof *registry);
    known->applets = applets;
    for (; known->count < count; known->count++) {
        const smx_applet *applet = applets[known->count];
        if (applet == NULL || !is_sound(applet) || find(known, &applet->module) != NULL)
            return SMX_ERR_ARGUMENT;
        if (applet->session_size > known->session_size)
            known->session_size = smx_aligned(applet->session_size);
        if (applet->state_size > known->state_size)
            known->state_size = smx_aligned(applet->state_size);
    }
    known->hooks = &hooks;
    return SMX_OK;
}

void smx_applet_registry_set_clock(smx_applet_registry *registry, uint32_t (*today)(void *state),
                                   void *state)
{
    smx_registry *known = (smx_registry *)registry;
    known->today = today;
    known->clock_state = state;
}
