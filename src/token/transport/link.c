#include "token/transport/link.h"

#include <errno.h>

#include "base/compiler.h"

static const smx_link_kind *const kinds[] = {
    &smx_in_process_links,
    &smx_stream_links,
#ifdef SMX_HAVE_PCSC
    &smx_pcsc_links,
#endif
};

/* A folder of tokens that cannot be read must not hide the readers. */
smx_status smx_link_open(smx_link **link, const char *name, const smx_passphrase *passphrase)
{
    smx_status verdict = SMX_ERR_NO_DEVICE;
    int cause = 0;
    *link = NULL;
    for (size_t i = 0; i < SMX_COUNT(kinds); i++) {
        smx_status status = kinds[i]->open(link, name, passphrase);
        if (status == SMX_ERR_STORE_IO) {
            verdict = status;
            cause = errno;
        } else if (status != SMX_ERR_NO_DEVICE) {
            return status;
        }
    }
    errno = cause;
    return verdict;
}

void smx_link_close(smx_link *link)
{
    if (link != NULL)
        link->kind->close(link);
}

smx_status smx_link_exchange(smx_link *link, smx_apdu_reply *reply, const smx_apdu *command)
{
    return link->kind->exchange(link, reply, command);
}

size_t smx_link_max_data_len(const smx_link *link)
{
    return link->kind->max_data_len;
}

smx_status smx_link_lock(smx_link *link, uint32_t timeout_ms)
{
    return link->kind->lock != NULL ? link->kind->lock(link, timeout_ms) : SMX_OK;
}

void smx_link_unlock(smx_link *link)
{
    if (link->kind->unlock != NULL)
        link->kind->unlock(link);
}

typedef struct {
    smx_device_visitor *visit;
    void *state;
    bool has_found;
} visiting;

static bool note_found(void *state, const char *name, bool is_present, uint64_t stamp)
{
    visiting *visit = state;
    visit->has_found = true;
    return visit->visit(visit->state, name, is_present, stamp);
}

smx_status smx_devices_visit(smx_device_visitor *visit, void *state)
{
    visiting all = {visit, state, false};
    smx_status verdict = SMX_OK;
    int cause = errno;
    for (size_t i = 0; i < SMX_COUNT(kinds); i++) {
        smx_status status = kinds[i]->list(note_found, &all);
        if (status != SMX_OK) {
            verdict = status;
            cause = errno;
        }
    }
    errno = cause;
    return all.has_found && verdict != SMX_ERR_NO_MEMORY ? SMX_OK : verdict;
}

typedef struct {
    bool (*visit)(void *state, const char *name);
    void *state;
    bool present_only, wants_more;
} listing;

static bool list_device(void *state, const char *name, bool is_present, uint64_t stamp)
{
    listing *list = state;
    (void)stamp;
    if (list->wants_more && (is_present || !list->present_only))
        list->wants_more = list->visit(list->state, name);
    return list->wants_more;
}

smx_status smx_devices_list(bool present_only, bool (*visit)(void *state, const char *name),
                            void *state)
{
    return smx_devices_visit(list_device, &(listing){visit, state, present_only, true});
}
