/* Modules, and the lists and handles of all that is in them. */
#include <stdlib.h>

#include "token/apdu/backup_format.h"
#include "token/java/bridge.h"
#include "token/skf/call.h"

static ULONG list_present(HANDLE none, LPSTR names, ULONG *size)
{
    (void)none;
    return SKF_EnumDev(TRUE, names, size);
}

static ULONG list_known(HANDLE none, LPSTR names, ULONG *size)
{
    (void)none;
    return SKF_EnumDev(FALSE, names, size);
}

/* In the order of Native's LIST_ constants. */
static ULONG (*const lists[])(HANDLE, LPSTR, ULONG *) = {
    list_present, list_known, SKF_EnumApplication, SKF_EnumContainer, SKF_EnumFiles};

NATIVE(jbyteArray, list, jint which, jlong owner)
{
    ENTER;
    java_bytes names = {NULL, 4096};
    ULONG result;
    do { /* another process may add a name between two calls */
        names = smx_java_buffer(&call, names.len);
        result = lists[which](handle_of(owner), names.bytes, &names.len);
    } while (result == SAR_BUFFER_TOO_SMALL);
    smx_java_skf(&call, result);
    return smx_java_return(&call, names.bytes, names.len);
}

NATIVE(jlong, connect, jbyteArray name)
{
    ENTER;
    DEVHANDLE module = NULL;
    const char *text = (const char *)text_of(&call, name);
    smx_status status = text != NULL ? smx_skf_connect(&module, text, NULL) : SMX_OK;
    ULONG result = smx_skf_result_of_status(status);
    smx_java_require(&call, status == SMX_OK,
                     result == SAR_DEVICE_REMOVED ? SSF_MODNOTEXIST : result,
                     smx_status_string(status));
    return smx_java_return_handle(&call, module);
}

/* Only a handle that is closed already can fail to close. */
NATIVE(void, close, jlong object)
{
    HANDLE handle = handle_of(object);
    skf_kind kind = smx_skf_kind_of(handle);
    (void)env, (void)class;
    (kind == SKF_DEVICE        ? SKF_DisConnectDev
     : kind == SKF_APPLICATION ? SKF_CloseApplication
     : kind == SKF_CONTAINER   ? SKF_CloseContainer
                               : SKF_CloseHandle)(handle);
}

NATIVE(void, lock, jlong module, jint timeout_ms)
{
    ENTER;
    smx_java_skf(&call, SKF_LockDev(handle_of(module), (ULONG)timeout_ms));
    smx_java_leave(&call);
}

NATIVE(void, unlock, jlong module)
{
    ENTER;
    smx_java_skf(&call, SKF_UnlockDev(handle_of(module)));
    smx_java_leave(&call);
}

NATIVE(void, setLabel, jlong module, jbyteArray label)
{
    ENTER;
    smx_java_skf(&call, SKF_SetLabel(handle_of(module), text_of(&call, label)));
    smx_java_leave(&call);
}

NATIVE(jbyteArray, describe, jlong module)
{
    ENTER;
    DEVINFO info = {0};
    smx_java_skf(&call, SKF_GetDevInfo(handle_of(module), &info));
    return smx_java_return(&call, &info, sizeof info);
}

NATIVE(jbyteArray, transmit, jlong module, jbyteArray command)
{
    ENTER;
    java_bytes in = smx_java_copy(&call, command);
    java_bytes out = smx_java_buffer(&call, SMX_APDU_MAX_LE + 2);
    smx_java_skf(&call, SKF_Transmit(handle_of(module), in.bytes, in.len, out.bytes, &out.len));
    return smx_java_return(&call, out.bytes, out.len);
}

NATIVE(jbyteArray, random, jlong module, jint len)
{
    ENTER;
    java_bytes out = smx_java_buffer(&call, (size_t)len);
    smx_java_skf(&call, SKF_GenRandom(handle_of(module), out.bytes, out.len));
    return smx_java_return(&call, out.bytes, out.len);
}

NATIVE(void, authenticate, jlong module, jbyteArray cryptogram)
{
    ENTER;
    java_bytes in = smx_java_copy(&call, cryptogram);
    smx_java_skf(&call, SKF_DevAuth(handle_of(module), in.bytes, in.len));
    smx_java_leave(&call);
}

NATIVE(void, changeModuleKey, jlong module, jbyteArray key_cipher, jbyteArray key_mac)
{
    ENTER;
    java_bytes sealed = smx_java_copy(&call, key_cipher), mac = smx_java_copy(&call, key_mac);
    smx_java_skf(&call, smx_skf_change_module_key(handle_of(module), sealed.bytes, sealed.len,
                                                  mac.bytes, mac.len));
    smx_java_leave(&call);
}

NATIVE(jbyteArray, backUp, jlong application)
{
    ENTER;
    smx_backup backup;
    smx_java_skf(&call, smx_skf_backup(handle_of(application), &backup));
    jbyteArray array = smx_java_return(&call, backup.bytes, backup.len);
    free(backup.bytes);
    return array;
}

static void judge_backup(java_call *call, ULONG result)
{
    if (call->result != SAR_OK || smx_java_skf(call, result) ||
        smx_backup_problem(call->refusal) == NULL)
        return;
    bool bad_tag = call->refusal == SMX_SW_BACKUP_ALTERED || call->refusal == SMX_SW_BACKUP_FOREIGN;
    call->result = bad_tag ? SSF_HASHNOTEQUALERR : SSF_PARSEERR;
    call->cause = smx_backup_problem(call->refusal);
}

NATIVE(jint, offerBackup, jlong module, jbyteArray header)
{
    ENTER;
    size_t len = 0;
    java_bytes in = smx_java_copy(&call, header);
    judge_backup(&call, smx_skf_offer_backup(handle_of(module), &len, in.bytes, in.len));
    smx_java_leave(&call);
    return (jint)len;
}

NATIVE(jbyteArray, recover, jlong module, jbyteArray backup)
{
    ENTER;
    char name[SMX_APPLICATION_NAME_LEN + 1] = "";
    java_bytes in = smx_java_copy(&call, backup);
    judge_backup(&call, smx_skf_recover(handle_of(module), name, in.bytes, in.len));
    return smx_java_return(&call, name, strlen(name));
}
