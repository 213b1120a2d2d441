/* Backup and recovery on a connection of SKF, which has no such functions of its own. */
#include "token/apdu/backup_format.h"
#include "token/skf/call.h"

static bool needs_lock(const skf_call *call)
{
    return call->connection->link != NULL && !call->connection->has_lock;
}

static bool borrow_lock(skf_call *call)
{
    return !needs_lock(call) ||
           skf_engine(call, smx_link_lock(call->connection->link, SMX_LINK_FOR_EVER));
}

static void return_lock(const skf_call *call)
{
    if (needs_lock(call))
        smx_link_unlock(call->connection->link);
}

ULONG smx_skf_backup(HAPPLICATION application, smx_backup *backup)
{
    skf_call call;
    *backup = (smx_backup){0};
    if (smx_skf_enter(&call, application, SKF_APPLICATION) && borrow_lock(&call)) {
        smx_skf_check(&call, smx_client_backup(call.client, backup, call.resource->ids[0]));
        return_lock(&call);
    }
    return smx_skf_leave(&call);
}

ULONG smx_skf_offer_backup(DEVHANDLE device, size_t *whole_len, const BYTE *start, size_t len)
{
    skf_call call;
    if (smx_skf_enter(&call, device, SKF_DEVICE))
        smx_skf_check(&call, smx_client_offer_backup(call.client, whole_len, start, len));
    return smx_skf_leave(&call);
}

ULONG smx_skf_recover(DEVHANDLE device, char name[SMX_APPLICATION_NAME_LEN + 1], const BYTE *backup,
                      size_t len)
{
    skf_call call;
    if (smx_skf_enter(&call, device, SKF_DEVICE) && borrow_lock(&call)) {
        smx_skf_check(&call, smx_client_recover(call.client, name, backup, len));
        return_lock(&call);
    }
    return smx_skf_leave(&call);
}

ULONG smx_skf_set_backup_key(DEVHANDLE device, const BYTE key[32], bool may_replace)
{
    skf_call call;
    if (smx_skf_open_command(&call, device, SKF_DEVICE, SMX_INS_SET_BACKUP_KEY, may_replace)) {
        smx_client_put(call.client, key, SMX_BACKUP_KEY_LEN);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}
