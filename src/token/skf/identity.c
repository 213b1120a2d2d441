/* What a device says about itself, and its firmware. */
#include "token/skf/blobs.h"

enum {
    HASHES_OFFSET = 208, /* in cosDEVINFO */
    /* Some vendors' headers lack the two sizes before Reserved, and so end sooner. */
    SHORTEST_DEVINFO = sizeof(DEVINFO) - 2 * sizeof(ULONG),
    MODULE_CODE_LEN = 22,
    FIRMWARE_VERSION_OFFSET = 6 /* in the image */
};

bool smx_skf_describe(skf_call *call)
{
    if (!smx_skf_check(call, smx_client_describe(call->client)))
        return false;
    call->connection->hashes = smx_load_be32(call->client->reply + HASHES_OFFSET);
    call->connection->is_described = true;
    return true;
}

static VERSION take_version(smx_client *client)
{
    BYTE major = smx_client_take8(client);
    return (VERSION){major, smx_client_take8(client)};
}

static void take_text(smx_client *client, CHAR *field, size_t size)
{
    smx_skf_copy_text(field, size, smx_client_take(client, size), size);
}

static void take_info(smx_client *client, DEVINFO *out)
{
    DEVINFO info = {.Version = {1, 0}};
    smx_client_take(client, 2 * sizeof(VERSION));
    take_text(client, info.Manufacturer, sizeof info.Manufacturer);
    take_text(client, info.Issuer, sizeof info.Issuer);
    take_text(client, info.Label, sizeof info.Label);
    take_text(client, info.SerialNumber, sizeof info.SerialNumber);
    info.HWVersion = take_version(client);
    info.FirmwareVersion = take_version(client);
    info.AlgSymCap = smx_client_take32(client);
    info.AlgAsymCap = smx_client_take32(client);
    info.AlgHashCap = smx_client_take32(client);
    info.DevAuthAlgId = smx_client_take32(client);
    info.TotalSpace = smx_client_take32(client);
    info.FreeSpace = smx_client_take32(client);
    /* Of the commands that carry a ciphertext, the one that re-encrypts it has most besides. */
    size_t beside_c2 = 4 + SKF_WIRE_CIPHERTEXT_LEN + SKF_WIRE_PUBLIC_KEY_LEN;
    info.MaxECCBufferSize =
        (ULONG)(client->max_data_len - smx_min(client->max_data_len, beside_c2));
    info.MaxBufferSize = (ULONG)skf_max_piece_len(client);
    memcpy(out, &info, SHORTEST_DEVINFO);
}

ULONG DEVAPI SKF_GetDevInfo(DEVHANDLE hDev, DEVINFO *pDevInfo)
{
    skf_call call;
    if (smx_skf_enter_quietly(&call, hDev, SKF_DEVICE) && skf_valid(&call, pDevInfo != NULL) &&
        smx_skf_describe(&call))
        take_info(call.client, pDevInfo);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_SetLabel(DEVHANDLE hDev, LPSTR szLabel)
{
    return smx_skf_send_name(hDev, SKF_DEVICE, SMX_INS_SET_LABEL, szLabel, SMX_LABEL_LEN);
}

ULONG DEVAPI SKFE_SetSN(DEVHANDLE hDev, CHAR *SN, UINT SNLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, SN != NULL) &&
        skf_require(&call, SNLen <= SMX_SERIAL_NUMBER_LEN, SAR_INDATALENERR)) {
        smx_skf_begin(&call, SMX_INS_SET_SERIAL_NUMBER, 0, 0);
        smx_client_put(call.client, SN, strnlen((const char *)SN, SNLen));
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

static bool ask_vendor_data(skf_call *call, DEVHANDLE device, uint8_t item, size_t len,
                            const void *output)
{
    if (!smx_skf_enter(call, device, SKF_DEVICE) || !skf_valid(call, output != NULL))
        return false;
    smx_skf_begin(call, SMX_INS_GET_VENDOR_DATA, item, 0);
    return smx_skf_run(call, len);
}

static ULONG get_vendor_bytes(DEVHANDLE device, uint8_t item, size_t len, BYTE *out, ULONG *out_len)
{
    skf_call call;
    if (ask_vendor_data(&call, device, item, len, out_len))
        smx_skf_deliver(&call, out, out_len, call.client->reply, len);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFE_GetHwCode(DEVHANDLE hDev, BYTE *pHwCode, ULONG *pulHwCodeLen)
{
    return get_vendor_bytes(hDev, SMX_VENDOR_MODULE_CODE, MODULE_CODE_LEN, pHwCode, pulHwCodeLen);
}

ULONG DEVAPI SKFE_GetFwPublicKey(DEVHANDLE hDev, BYTE *pPublicKey, ULONG *pulLen)
{
    return get_vendor_bytes(hDev, SMX_VENDOR_FIRMWARE_KEY, SKF_PAIR_LEN, pPublicKey, pulLen);
}

ULONG DEVAPI SKFE_GetProductInfo(DEVHANDLE hDev, PPRODUCTINFO pProductInfo)
{
    const size_t field_len = sizeof pProductInfo->SKFVer;
    skf_call call;
    if (ask_vendor_data(&call, hDev, SMX_VENDOR_PRODUCT_INFO, sizeof *pProductInfo, pProductInfo)) {
        for (size_t offset = 0; offset < sizeof *pProductInfo; offset += field_len)
            take_text(call.client, (CHAR *)pProductInfo + offset, field_len);
        smx_skf_copy_text(pProductInfo->SKFVer, field_len, SMX_VERSION, sizeof SMX_VERSION);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFE_GetPlatformType(DEVHANDLE hDev, ULONG *pulPlatformType)
{
    skf_call call;
    if (ask_vendor_data(&call, hDev, SMX_VENDOR_PLATFORM_TYPE, 4, pulPlatformType))
        *pulPlatformType = smx_client_take32(call.client);
    return smx_skf_leave(&call);
}

static bool send_firmware(skf_call *call, uint8_t step, const BYTE *bytes, size_t len)
{
    smx_skf_begin(call, SMX_INS_UPDATE_FIRMWARE, step, 0);
    smx_client_put_bulk(call->client, bytes, len);
    return smx_skf_run(call, step == SMX_FIRMWARE_FINISH ? sizeof(VERSION) : 0);
}

static bool stage_firmware(skf_call *call, const BYTE *image, size_t len)
{
    bool sent = send_firmware(call, SMX_FIRMWARE_BEGIN, image, SMX_FIRMWARE_HEADER_LEN);
    for (size_t done = SMX_FIRMWARE_HEADER_LEN, piece_len; sent && done < len; done += piece_len) {
        piece_len = smx_min(len - done, call->client->max_data_len);
        sent = send_firmware(call, SMX_FIRMWARE_PART, image + done, piece_len);
    }
    const BYTE *version = image + FIRMWARE_VERSION_OFFSET;
    return sent && send_firmware(call, SMX_FIRMWARE_FINISH, NULL, 0) &&
           skf_require(call, memcmp(call->client->reply, version, sizeof(VERSION)) == 0, SAR_FAIL);
}

ULONG DEVAPI SKFE_UpdateFirmware(LPSTR szDevPath, BYTE *FirmwareData, ULONG FirmwareSize)
{
    DEVHANDLE device;
    skf_call call;
    ULONG result = FirmwareData != NULL ? SKF_ConnectDev(szDevPath, &device) : SAR_INVALIDPARAMERR;
    if (result != SAR_OK)
        return result;
    if (smx_skf_enter(&call, device, SKF_DEVICE) &&
        skf_require(&call, FirmwareSize >= SMX_FIRMWARE_HEADER_LEN, SAR_FW_DATA_FORMAT_INVALID))
        stage_firmware(&call, FirmwareData, FirmwareSize);
    result = smx_skf_leave(&call);
    SKF_DisConnectDev(device);
    return result;
}
