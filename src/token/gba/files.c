/* The ADF's files, and the commands of TS 102 221 that reach them. */
#include "token/gba/adf.h"

typedef enum {
    PIN,
    ADM
} access_rule;

typedef struct smx_adf_file {
    uint16_t ids[2]; /* in a USIM and in an ISIM, or 0 */
    uint16_t number;
    access_rule read, update;
} adf_file;

static const adf_file files[] = {
    {{0x6F38, 0x6F07}, SMX_ADF_SERVICES, PIN, ADM},
    {{0x6FD6, 0x6FD5}, SMX_ADF_GBABP, PIN, PIN},
    {{0, 0x6F02}, SMX_ADF_IMPI, PIN, ADM},
    {{0x6FDA, 0x6FD7}, SMX_ADF_NAF_NAMES, PIN, ADM},
    {{SMX_UICC_FID_AC_GBAUAPI, SMX_UICC_FID_AC_GBAUAPI}, SMX_ADF_GRANTS, ADM, ADM},
};

static bool has_records(const adf_file *file)
{
    return file->number >= SMX_ADF_GRANTS;
}

static uint8_t record_count(const smx_adf *adf, const adf_file *file)
{
    return file->number == SMX_ADF_GRANTS ? adf->head.grant_count : adf->head.naf_count;
}

static size_t size_of(const smx_adf *adf, const adf_file *file)
{
    if (file->number == SMX_ADF_SERVICES)
        return smx_adf_services_len(adf);
    return (size_t)SMX_USIM_RECORD_LEN * (has_records(file) ? record_count(adf, file) : 1);
}

static uint16_t id_of(const smx_adf *adf, const adf_file *file)
{
    return file->ids[adf->head.is_isim != 0];
}

static bool is_inactive(const smx_adf *adf, const adf_file *file)
{
    return file->number == SMX_ADF_GRANTS && adf->head.grants_inactive;
}

static const adf_file **current_file(const smx_adf *adf)
{
    return &((smx_adf_selection *)smx_applet_session(adf->call))->file;
}

/* Selection. The templates are those of TS 102 221 section 11.1.1.3, less the security attributes.
 */

#define REPLY(call, ...) \
    smx_applet_reply(call, (const uint8_t[]){__VA_ARGS__}, sizeof((const uint8_t[]){__VA_ARGS__}))

void smx_adf_describe(smx_applet_call *call)
{
    const smx_aid *aid = smx_applet_aid(call);
    REPLY(call, SMX_UICC_TAG_FCP, (uint8_t)(17 + aid->len));
    REPLY(call, 0x82, 2, 0x78, 0x21); /* a shareable DF */
    REPLY(call, SMX_UICC_TAG_AID, aid->len);
    smx_applet_reply(call, aid->bytes, aid->len);
    REPLY(call, 0x8A, 1, 0x05);                                     /* activated */
    REPLY(call, 0xC6, 6, 0x90, 1, 0x80, 0x83, 1, SMX_UICC_KEY_PIN); /* the PIN is enabled */
}

static void describe_file(const smx_adf *adf, const adf_file *file)
{
    smx_applet_call *call = adf->call;
    size_t id = id_of(adf, file), size = size_of(adf, file);
    if (has_records(file))
        REPLY(call, SMX_UICC_TAG_FCP, 20, 0x82, 5, 0x42, 0x21, 0, SMX_USIM_RECORD_LEN,
              record_count(adf, file));
    else
        REPLY(call, SMX_UICC_TAG_FCP, 17, 0x82, 2, 0x41, 0x21);
    REPLY(call, 0x83, 2, (uint8_t)(id >> 8), (uint8_t)id);
    REPLY(call, 0x8A, 1, is_inactive(adf, file) ? 0x04 : 0x05);
    REPLY(call, 0x80, 2, (uint8_t)(size >> 8), (uint8_t)size);
    REPLY(call, 0x88, 0); /* no short identifier */
}

static smx_sw select_by_id(const smx_adf *adf, const smx_applet_command *command)
{
    if (command->len != 2)
        return SMX_SW_WRONG_LENGTH;
    unsigned id = (unsigned)(command->data[0] << 8 | command->data[1]);
    if (id == SMX_UICC_FID_ADF) {
        *current_file(adf) = NULL;
        return SMX_SW_OK;
    }
    for (const adf_file *file = files; file < files + SMX_COUNT(files); file++) {
        if (id != 0 && id == id_of(adf, file) && size_of(adf, file) != 0) {
            *current_file(adf) = file;
            return SMX_SW_OK;
        }
    }
    return SMX_SW_NO_SUCH_FILE;
}

smx_sw smx_usim_select_file(smx_adf *adf, const smx_applet_command *command)
{
    bool describes = command->p2 == SMX_UICC_RETURN_FCP || command->p2 == 0;
    if (command->p1 != 0 || !(describes || command->p2 == SMX_UICC_RETURN_NOTHING))
        return SMX_SW_BAD_P1_P2;
    SMX_TRY(select_by_id(adf, command));
    const adf_file *file = *current_file(adf);
    if (describes && file == NULL)
        smx_adf_describe(adf->call);
    else if (describes)
        describe_file(adf, file);
    return file != NULL && is_inactive(adf, file) ? SMX_SW_SELECTED_INACTIVE : SMX_SW_OK;
}

/* Reading and updating */

static smx_sw require(const smx_adf *adf, access_rule rule)
{
    const smx_adf_rights *rights = smx_applet_state(adf->call);
    return (rule == PIN ? rights->has_pin : rights->has_adm) ? SMX_SW_OK : SMX_SW_RIGHT_MISSING;
}

/* Checks all that the four commands share, and gives the stored record that is meant. */
static smx_sw admit(const smx_adf *adf, unsigned *number, const smx_applet_command *command,
                    bool by_record, bool updates)
{
    const adf_file *file = *current_file(adf);
    /* No file has a short identifier, and there is no record pointer. */
    if (by_record ? command->p2 != SMX_UICC_ABSOLUTE_RECORD : command->p1 >= 0x80)
        return SMX_SW_BAD_P1_P2;
    if ((command->len != 0) != updates)
        return SMX_SW_WRONG_LENGTH;
    if (file == NULL)
        return SMX_SW_NO_CURRENT_FILE;
    if (has_records(file) != by_record)
        return SMX_SW_WRONG_STRUCTURE;
    SMX_TRY(require(adf, updates ? file->update : file->read));
    if (is_inactive(adf, file))
        return SMX_SW_FILE_INACTIVE;

    *number = file->number + (by_record ? command->p1 : 0U);
    if (by_record)
        return command->p1 != 0 && command->p1 <= record_count(adf, file) ? SMX_SW_OK
                                                                          : SMX_APPLET_NO_RECORD;
    return command->p1 == 0 && command->p2 < size_of(adf, file) ? SMX_SW_OK : SMX_SW_BAD_OFFSET;
}

static bool asks_for_all(const smx_applet_command *command)
{
    return command->le == 0 || command->le == SMX_APDU_MAX_SHORT_LE ||
           command->le == SMX_APDU_MAX_LE;
}

static smx_sw reply_from(const smx_adf *adf, unsigned number, size_t offset, size_t size,
                         const smx_applet_command *command)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    size_t left = size - offset, wanted = asks_for_all(command) ? left : command->le;
    SMX_TRY(smx_adf_read(adf, content, number));
    smx_applet_reply(adf->call, content + offset, smx_min(wanted, left));
    return wanted <= left ? SMX_SW_OK : SMX_SW_END_OF_FILE;
}

smx_sw smx_usim_read_binary(smx_adf *adf, const smx_applet_command *command)
{
    unsigned number;
    SMX_TRY(admit(adf, &number, command, false, false));
    return reply_from(adf, number, command->p2, size_of(adf, *current_file(adf)), command);
}

smx_sw smx_usim_update_binary(smx_adf *adf, const smx_applet_command *command)
{
    unsigned number;
    uint8_t content[SMX_USIM_RECORD_LEN];
    SMX_TRY(admit(adf, &number, command, false, true));
    if (command->len > size_of(adf, *current_file(adf)) - command->p2)
        return SMX_SW_WRONG_LENGTH;
    SMX_TRY(smx_adf_read(adf, content, number));
    memcpy(content + command->p2, command->data, command->len);
    return smx_adf_write(adf, number, content, sizeof content);
}

smx_sw smx_usim_read_record(smx_adf *adf, const smx_applet_command *command)
{
    unsigned number;
    SMX_TRY(admit(adf, &number, command, true, false));
    return reply_from(adf, number, 0, SMX_USIM_RECORD_LEN, command);
}

smx_sw smx_usim_update_record(smx_adf *adf, const smx_applet_command *command)
{
    unsigned number;
    SMX_TRY(admit(adf, &number, command, true, true));
    if (command->len > SMX_USIM_RECORD_LEN)
        return SMX_SW_WRONG_LENGTH;
    /* Or else a new name would lead to another NAF's key. */
    if ((*current_file(adf))->number == SMX_ADF_NAF_NAMES)
        SMX_TRY(smx_naf_key_drop(adf, command->p1));
    return smx_adf_write(adf, number, command->data, command->len);
}

/* DEACTIVATE FILE and ACTIVATE FILE, on the current file or on one that they select. */
smx_sw smx_usim_set_activation(smx_adf *adf, const smx_applet_command *command)
{
    if (command->p1 != 0 || command->p2 != 0)
        return SMX_SW_BAD_P1_P2;
    if (command->len != 0)
        SMX_TRY(select_by_id(adf, command));
    const adf_file *file = *current_file(adf);
    if (file == NULL)
        return SMX_SW_NO_CURRENT_FILE;
    SMX_TRY(require(adf, ADM));
    if (file->number != SMX_ADF_GRANTS)
        return SMX_SW_CONDITIONS_NOT_MET;
    adf->head.grants_inactive = command->ins == SMX_UICC_DEACTIVATE;
    return smx_adf_put_head(adf);
}
