/* Files: a fixed size, and a right each to read and to write. */
#include "base/bytes.h"
#include "token/card/handlers.h"

static smx_chunked content_of(const smx_head *file)
{
    return (smx_chunked){file->object, SMX_PART_CONTENT, file->values[SMX_FILE_SIZE]};
}

smx_sw smx_card_create_file(smx_card_call *call)
{
    smx_head file = {0};
    const uint8_t *name = smx_take(call, SMX_FILE_NAME_LEN);
    for (size_t i = 0; i < SMX_FILE_VALUES; i++)
        file.values[i] = smx_take32(call);
    SMX_TRY(smx_card_admit(call));
    if (file.values[SMX_FILE_SIZE] > SMX_MAX_FILE_LEN)
        return SMX_SW_NO_SPACE;

    SMX_TRY(
        smx_directory_add(call, &file, SMX_KIND_FILE, smx_name_in_field(name, SMX_FILE_NAME_LEN)));
    /* Writing the zeros claims the file's space now. */
    smx_chunked content = content_of(&file);
    return smx_chunked_write(&call->card->records, &content, 0, NULL, content.size);
}

smx_sw smx_card_delete_file(smx_card_call *call)
{
    smx_head file;
    SMX_TRY(smx_directory_admit_named(call, &file, SMX_KIND_FILE));
    return smx_directory_remove(call, &file);
}

smx_sw smx_card_enum_files(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    return smx_directory_list(call, SMX_KIND_FILE);
}

smx_sw smx_card_get_file_info(smx_card_call *call)
{
    smx_head file;
    SMX_TRY(smx_directory_admit_named(call, &file, SMX_KIND_FILE));
    for (size_t i = 0; i < SMX_FILE_VALUES; i++)
        smx_put32(call, file.values[i]);
    return SMX_SW_OK;
}

/* `rights` is the value that the call must meet: SMX_FILE_READ_RIGHTS or SMX_FILE_WRITE_RIGHTS. */
static smx_sw admit_to_content(smx_card_call *call, smx_chunked *content, smx_span name,
                               size_t rights, size_t offset)
{
    smx_head file;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_directory_find(call, &file, SMX_KIND_FILE, name));
    if (!smx_card_rights_met(call, file.values[rights]))
        return SMX_SW_RIGHT_MISSING;
    *content = content_of(&file);
    return offset <= content->size ? SMX_SW_OK : SMX_SW_BAD_OFFSET;
}

smx_sw smx_card_read_file(smx_card_call *call)
{
    smx_chunked content;
    size_t offset = smx_take16(call);
    size_t len = smx_take16(call);
    smx_span name = smx_require_name(call, SMX_KIND_FILE, smx_take_lv16(call));
    SMX_TRY(admit_to_content(call, &content, name, SMX_FILE_READ_RIGHTS, offset));

    len = smx_min(len != 0 ? len : content.size, content.size - offset);
    uint8_t *out = smx_reserve(call, len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    return smx_chunked_read(&call->card->records, out, &content, offset, len);
}

smx_sw smx_card_write_file(smx_card_call *call)
{
    smx_chunked content;
    size_t offset = smx_take16(call);
    smx_span name = smx_require_name(call, SMX_KIND_FILE, smx_take_lv16(call));
    smx_span data = smx_take_lv16(call);
    SMX_TRY(admit_to_content(call, &content, name, SMX_FILE_WRITE_RIGHTS, offset));

    if (data.len > content.size - offset)
        return SMX_SW_WRONG_LENGTH;
    return smx_chunked_write(&call->card->records, &content, offset, data.bytes, data.len);
}
