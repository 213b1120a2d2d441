/* GM/T 0017 clause 9.3. The bulk-only wrappers and the standard SCSI commands are the USB stack's.
 */
#include "codec/output.h"
#include "token/framing/framing.h"

enum {
    BLOCK_LEN = 16,
    OPERATION = 0xfe,
    NAME_AT = 2
};

static const uint8_t name[] = {'G', 'M', 'C', 'A', 'P', 'I', 'D', 'F', 'S'};

static bool is_address(uint8_t address)
{
    return address == SMX_SCSI_TOKEN || address == SMX_SCSI_CARD_IN_READER;
}

void smx_scsi_write_command(uint8_t block[16], smx_scsi_command command)
{
    memset(block, 0, BLOCK_LEN);
    block[0] = OPERATION;
    block[1] = (uint8_t)command;
    memcpy(block + NAME_AT, name, sizeof name);
}

smx_scsi_command smx_scsi_read_command(const uint8_t *block, size_t len)
{
    if (len < NAME_AT + sizeof name || block[0] != OPERATION || block[1] > SMX_SCSI_FETCH ||
        memcmp(block + NAME_AT, name, sizeof name) != 0)
        return SMX_SCSI_OTHER;
    return (smx_scsi_command)block[1];
}

smx_status smx_scsi_write_data(uint8_t *out, size_t capacity, size_t *written, uint8_t address,
                               const uint8_t *in, size_t len)
{
    *written = 0;
    if (!is_address(address))
        return SMX_ERR_ARGUMENT;
    if (len > UINT16_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_status status = smx_reserve(capacity, written, SMX_FRAME_HEADER_LEN + len);
    if (status == SMX_OK) {
        smx_frame_write_header(out, address, len);
        smx_copy(out + SMX_FRAME_HEADER_LEN, in, len);
    }
    return status;
}

smx_status smx_scsi_read_data(uint8_t *address, const uint8_t **message, size_t *message_len,
                              const uint8_t *in, size_t len)
{
    if (len != 0 && !is_address(in[0]))
        return SMX_ERR_BAD_FRAME;
    if (len < SMX_FRAME_HEADER_LEN || len - SMX_FRAME_HEADER_LEN < smx_frame_stated_len(in))
        return SMX_ERR_TRUNCATED;
    *address = in[0];
    *message = in + SMX_FRAME_HEADER_LEN;
    *message_len = smx_frame_stated_len(in);
    return SMX_OK;
}
