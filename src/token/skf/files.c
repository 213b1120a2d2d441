#include "token/skf/call.h"

enum {
    FILE_INFO_LEN = 12,
    WRITE_FIELDS_LEN = 8 /* the application, the offset and two lengths */
};

typedef struct {
    const CHAR *name;
    size_t name_len;
    ULONG size, read_rights, write_rights;
} file_info;

static bool enter_file(skf_call *call, file_info *file, HAPPLICATION application, const CHAR *name)
{
    file->name = name;
    return smx_skf_enter(call, application, SKF_APPLICATION) &&
           smx_skf_measure_name(call, &file->name_len, name, SMX_FILE_NAME_LEN);
}

/* The commands on whole files carry the application's id in P1 and P2. */
static void begin(skf_call *call, uint8_t ins)
{
    uint16_t id = call->resource->ids[0];
    smx_client_begin(call->client, ins, (uint8_t)(id >> 8), (uint8_t)id);
}

static bool run_on_name(skf_call *call, uint8_t ins, const file_info *file, size_t reply_len)
{
    begin(call, ins);
    smx_client_put(call->client, file->name, file->name_len);
    return smx_skf_run(call, reply_len);
}

static bool look_up(skf_call *call, file_info *file)
{
    if (!run_on_name(call, SMX_INS_GET_FILE_INFO, file, FILE_INFO_LEN))
        return false;
    file->size = smx_client_take32(call->client);
    file->read_rights = smx_client_take32(call->client);
    file->write_rights = smx_client_take32(call->client);
    return skf_require(call, file->size <= SMX_MAX_FILE_LEN, SKF_BAD_REPLY);
}

ULONG DEVAPI SKF_CreateFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulFileSize,
                            ULONG ulReadRights, ULONG ulWriteRights)
{
    skf_call call;
    file_info file;
    if (enter_file(&call, &file, hApplication, szFileName)) {
        begin(&call, SMX_INS_CREATE_FILE);
        smx_client_put_filled(call.client, file.name, file.name_len, SMX_FILE_NAME_LEN);
        smx_client_put32(call.client, ulFileSize);
        smx_client_put32(call.client, ulReadRights);
        smx_client_put32(call.client, ulWriteRights);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_DeleteFile(HAPPLICATION hApplication, LPSTR szFileName)
{
    skf_call call;
    file_info file;
    if (enter_file(&call, &file, hApplication, szFileName))
        run_on_name(&call, SMX_INS_DELETE_FILE, &file, 0);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_EnumFiles(HAPPLICATION hApplication, LPSTR szFileList, ULONG *pulSize)
{
    skf_call call;
    if (smx_skf_enter(&call, hApplication, SKF_APPLICATION)) {
        begin(&call, SMX_INS_ENUM_FILES);
        smx_skf_run_list(&call, szFileList, pulSize);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_GetFileInfo(HAPPLICATION hApplication, LPSTR szFileName, FILEATTRIBUTE *pFileInfo)
{
    skf_call call;
    file_info file;
    if (enter_file(&call, &file, hApplication, szFileName) && skf_valid(&call, pFileInfo != NULL) &&
        look_up(&call, &file)) {
        smx_skf_copy_text(pFileInfo->FileName, sizeof pFileInfo->FileName, file.name,
                          file.name_len);
        pFileInfo->FileSize = file.size;
        pFileInfo->ReadRights = file.read_rights;
        pFileInfo->WriteRights = file.write_rights;
    }
    return smx_skf_leave(&call);
}

static bool read_range(skf_call *call, const file_info *file, BYTE *out, size_t offset, size_t len)
{
    for (size_t done = 0, piece_len; done < len; done += piece_len) {
        piece_len = smx_min(len - done, call->client->max_data_len);
        smx_skf_begin(call, SMX_INS_READ_FILE, 0, 0);
        smx_client_put16(call->client, (uint16_t)(offset + done));
        smx_client_put16(call->client, (uint16_t)piece_len);
        smx_client_put_lv16(call->client, file->name, file->name_len);
        if (!smx_skf_check(call, smx_client_run_into(call->client, out + done, piece_len)))
            return false;
    }
    return true;
}

ULONG DEVAPI SKF_ReadFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulOffset, ULONG ulSize,
                          BYTE *pbOutData, ULONG *pulOutLen)
{
    skf_call call;
    file_info file;
    if (enter_file(&call, &file, hApplication, szFileName) && look_up(&call, &file) &&
        skf_valid(&call, ulOffset <= file.size) &&
        smx_skf_reserve(&call, pbOutData, pulOutLen, smx_min(ulSize, file.size - ulOffset)))
        read_range(&call, &file, pbOutData, ulOffset, *pulOutLen);
    return smx_skf_leave(&call);
}

/* Even an empty write goes to the card, which checks the right. */
static bool write_range(skf_call *call, const file_info *file, size_t offset, const BYTE *in,
                        size_t len)
{
    size_t max_len = call->client->max_data_len - WRITE_FIELDS_LEN - file->name_len, done = 0;
    do {
        size_t piece_len = smx_min(len - done, max_len);
        smx_skf_begin(call, SMX_INS_WRITE_FILE, 0, 0);
        smx_client_put16(call->client, (uint16_t)(offset + done));
        smx_client_put_lv16(call->client, file->name, file->name_len);
        smx_client_put16(call->client, (uint16_t)piece_len);
        smx_client_put_bulk(call->client, in + done, piece_len);
        if (!smx_skf_run(call, 0))
            return false;
        done += piece_len;
    } while (done < len);
    return true;
}

/* The whole range is checked first, so that a write in several pieces does not stop half way. */
ULONG DEVAPI SKF_WriteFile(HAPPLICATION hApplication, LPSTR szFileName, ULONG ulOffset,
                           BYTE *pbData, ULONG ulSize)
{
    skf_call call;
    file_info file;
    if (enter_file(&call, &file, hApplication, szFileName) && skf_valid(&call, pbData != NULL) &&
        look_up(&call, &file) && skf_valid(&call, ulOffset <= file.size) &&
        skf_require(&call, ulSize <= file.size - ulOffset, SAR_INDATALENERR))
        write_range(&call, &file, ulOffset, pbData, ulSize);
    return smx_skf_leave(&call);
}
