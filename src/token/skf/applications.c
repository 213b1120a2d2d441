#include "token/skf/call.h"

enum {
    LIMITS_LEN = 4 /* the most containers, certificates and files; zeros set no limit */
};

static bool open_application(skf_call *call, const CHAR *name, bool is_new, HAPPLICATION *handle)
{
    const size_t before_id = 4 + LIMITS_LEN;
    return smx_skf_begin_named(call, SMX_INS_OPEN_APPLICATION, name, SMX_APPLICATION_NAME_LEN) &&
           smx_skf_run(call, before_id + 2) && smx_client_take(call->client, before_id) != NULL &&
           smx_skf_adopt_named(call, SKF_APPLICATION, name, is_new, handle);
}

static void put_pin(smx_client *client, smx_pin pin, DWORD tries)
{
    smx_client_put_filled(client, pin.bytes, pin.len, SMX_MAX_PIN_LEN);
    smx_client_put32(client, tries);
}

ULONG DEVAPI SKF_CreateApplication(DEVHANDLE hDev, LPSTR szAppName, LPSTR szAdminPin,
                                   DWORD dwAdminPinRetryCount, LPSTR szUserPin,
                                   DWORD dwUserPinRetryCount, DWORD dwCreateFileRights,
                                   HAPPLICATION *phApplication)
{
    skf_call call;
    size_t name_len;
    smx_pin admin_pin, user_pin;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, phApplication != NULL) &&
        smx_skf_measure_name(&call, &name_len, szAppName, SMX_APPLICATION_NAME_LEN) &&
        smx_skf_measure_pin(&call, &admin_pin, szAdminPin) &&
        smx_skf_measure_pin(&call, &user_pin, szUserPin)) {
        smx_skf_begin(&call, SMX_INS_CREATE_APPLICATION, 0, 0);
        smx_client_put_filled(call.client, szAppName, name_len, SMX_APPLICATION_NAME_LEN);
        put_pin(call.client, admin_pin, dwAdminPinRetryCount);
        put_pin(call.client, user_pin, dwUserPinRetryCount);
        smx_client_put32(call.client, dwCreateFileRights);
        smx_client_put_filled(call.client, NULL, 0, LIMITS_LEN);
        if (smx_skf_run(&call, 0))
            open_application(&call, szAppName, true, phApplication);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_OpenApplication(DEVHANDLE hDev, LPSTR szAppName, HAPPLICATION *phApplication)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, phApplication != NULL))
        open_application(&call, szAppName, false, phApplication);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_EnumApplication(DEVHANDLE hDev, LPSTR szAppName, ULONG *pulSize)
{
    return smx_skf_list(hDev, SKF_DEVICE, SMX_INS_ENUM_APPLICATION, szAppName, pulSize);
}

ULONG DEVAPI SKF_DeleteApplication(DEVHANDLE hDev, LPSTR szAppName)
{
    return smx_skf_send_name(hDev, SKF_DEVICE, SMX_INS_DELETE_APPLICATION, szAppName,
                             SMX_APPLICATION_NAME_LEN);
}
