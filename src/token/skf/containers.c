/* Containers and their certificates. */
#include "token/skf/call.h"

enum {
    CONTAINER_INFO_LEN = 11
};

static ULONG open_container(HAPPLICATION application, uint8_t ins, const CHAR *name,
                            HCONTAINER *handle)
{
    skf_call call;
    if (smx_skf_enter(&call, application, SKF_APPLICATION) && skf_valid(&call, handle != NULL) &&
        smx_skf_begin_named(&call, ins, name, SMX_CONTAINER_NAME_LEN) && smx_skf_run(&call, 2))
        smx_skf_adopt_named(&call, SKF_CONTAINER, name, ins == SMX_INS_CREATE_CONTAINER, handle);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_CreateContainer(HAPPLICATION hApplication, LPSTR szContainerName,
                                 HCONTAINER *phContainer)
{
    return open_container(hApplication, SMX_INS_CREATE_CONTAINER, szContainerName, phContainer);
}

ULONG DEVAPI SKF_OpenContainer(HAPPLICATION hApplication, LPSTR szContainerName,
                               HCONTAINER *phContainer)
{
    return open_container(hApplication, SMX_INS_OPEN_CONTAINER, szContainerName, phContainer);
}

ULONG DEVAPI SKF_DeleteContainer(HAPPLICATION hApplication, LPSTR szContainerName)
{
    return smx_skf_send_name(hApplication, SKF_APPLICATION, SMX_INS_DELETE_CONTAINER,
                             szContainerName, SMX_CONTAINER_NAME_LEN);
}

ULONG DEVAPI SKF_EnumContainer(HAPPLICATION hApplication, LPSTR szContainerName, ULONG *pulSize)
{
    return smx_skf_list(hApplication, SKF_APPLICATION, SMX_INS_ENUM_CONTAINER, szContainerName,
                        pulSize);
}

bool smx_skf_container_info(skf_call *call, skf_container_info *info)
{
    const skf_resource *container = call->resource;
    smx_client_begin(call->client, SMX_INS_GET_CONTAINER_INFO, 0, 0);
    smx_client_put16(call->client, container->ids[0]);
    smx_client_put(call->client, container->name, strlen(container->name));
    if (!smx_skf_run(call, CONTAINER_INFO_LEN))
        return false;
    info->type = smx_client_take8(call->client);
    info->signing_bits = smx_client_take32(call->client);
    return skf_require(call, info->type <= SMX_CONTAINER_SM9, SKF_BAD_REPLY);
}

ULONG DEVAPI SKF_GetContainerType(HCONTAINER hContainer, ULONG *pulContainerType)
{
    skf_call call;
    skf_container_info info;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) &&
        skf_valid(&call, pulContainerType != NULL) && smx_skf_container_info(&call, &info))
        *pulContainerType = info.type;
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ImportCertificate(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbCert,
                                   ULONG ulCertLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) && skf_valid(&call, pbCert != NULL)) {
        smx_skf_begin(&call, SMX_INS_IMPORT_CERTIFICATE, 0, 0);
        smx_client_put8(call.client, bSignFlag != FALSE);
        smx_client_put_lv32(call.client, pbCert, ulCertLen);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ExportCertificate(HCONTAINER hContainer, BOOL bSignFlag, BYTE *pbCert,
                                   ULONG *pulCertLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hContainer, SKF_CONTAINER) && skf_valid(&call, pulCertLen != NULL)) {
        smx_skf_begin(&call, SMX_INS_EXPORT_CERTIFICATE, bSignFlag != FALSE, 0);
        if (smx_skf_run(&call, SMX_ANY_LEN))
            smx_skf_deliver_lv(&call, pbCert, pulCertLen);
    }
    return smx_skf_leave(&call);
}
