/* GM/T 0017 clause 9.2, which is USB CCID 1.1 section 6. */
#include "codec/output.h"
#include "token/framing/framing.h"

enum {
    LENGTH_AT = 1,
    SLOT_AT = 5,
    SEQUENCE_AT = 6,
    STATUS_AT = 7,

    /* The bits of `chain`. */
    MORE_FOLLOWS = 1,
    CONTINUES = 2,

    OUTCOME_BITS = SMX_CCID_FAILED | SMX_CCID_MORE_TIME
};

/* wLevelParameter is little-endian, so its value comes a byte sooner than bChainParameter. */
static size_t chain_at(uint8_t type)
{
    return type == SMX_CCID_TRANSFER_BLOCK ? 8 : 9;
}

static size_t error_at(uint8_t type)
{
    return chain_at(type) ^ 1;
}

smx_status smx_ccid_read(smx_ccid_message *message, const uint8_t *in, size_t len)
{
    if (len < SMX_CCID_HEADER_LEN)
        return SMX_ERR_TRUNCATED;
    size_t stated = (uint32_t)smx_load_le64(in + LENGTH_AT), held = len - SMX_CCID_HEADER_LEN;
    if (stated > SMX_CCID_MAX_PAYLOAD_LEN)
        return SMX_ERR_BAD_FRAME;
    if (stated != held)
        return held < stated ? SMX_ERR_TRUNCATED : SMX_ERR_TRAILING_DATA;
    *message = (smx_ccid_message){.type = in[0],
                                  .slot = in[SLOT_AT],
                                  .sequence = in[SEQUENCE_AT],
                                  .status = in[STATUS_AT],
                                  .error = in[error_at(in[0])],
                                  .chain = in[chain_at(in[0])],
                                  .payload = in + SMX_CCID_HEADER_LEN,
                                  .len = stated};
    return SMX_OK;
}

smx_status smx_ccid_write(uint8_t *out, size_t capacity, size_t *written,
                          const smx_ccid_message *message)
{
    *written = 0;
    if (message->len > SMX_CCID_MAX_PAYLOAD_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_status status = smx_reserve(capacity, written, SMX_CCID_HEADER_LEN + message->len);
    if (status != SMX_OK)
        return status;
    out[0] = message->type;
    for (size_t i = 0; i < SLOT_AT - LENGTH_AT; i++)
        out[LENGTH_AT + i] = (uint8_t)(message->len >> 8 * i);
    out[SLOT_AT] = message->slot;
    out[SEQUENCE_AT] = message->sequence;
    out[STATUS_AT] = message->status;
    out[error_at(message->type)] = message->error;
    out[chain_at(message->type)] = message->chain;
    smx_copy(out + SMX_CCID_HEADER_LEN, message->payload, message->len);
    return SMX_OK;
}

smx_ccid_message smx_ccid_reply_to(const smx_ccid_message *command)
{
    smx_ccid_message reply = {
        .type = SMX_CCID_SLOT_STATUS, .slot = command->slot, .sequence = command->sequence};
    if (command->type == SMX_CCID_POWER_ON || command->type == SMX_CCID_TRANSFER_BLOCK)
        reply.type = SMX_CCID_DATA_BLOCK;
    else if (command->type != SMX_CCID_POWER_OFF && command->type != SMX_CCID_GET_SLOT_STATUS)
        reply.status = SMX_CCID_FAILED; /* with error 0, "command not supported" */
    return reply;
}

smx_status smx_ccid_split(smx_ccid_message *block, size_t *sent, size_t max_payload_len,
                          const uint8_t *in, size_t len)
{
    if (max_payload_len == 0 || !smx_frame_is_due(*sent, len))
        return SMX_ERR_ARGUMENT;
    block->len = smx_min(len - *sent, smx_min(max_payload_len, SMX_CCID_MAX_PAYLOAD_LEN));
    block->payload = *sent != 0 ? in + *sent : in;
    block->chain = *sent != 0 ? CONTINUES : 0;
    *sent += block->len;
    if (*sent < len)
        block->chain |= MORE_FOLLOWS;
    return SMX_OK;
}

smx_status smx_ccid_join(smx_assembly *message, const smx_ccid_message *block)
{
    bool is_reply = block->type == SMX_CCID_DATA_BLOCK;
    if (is_reply && (block->status & OUTCOME_BITS) == SMX_CCID_MORE_TIME)
        return smx_assembly_skip(message);
    if (is_reply && (block->status & OUTCOME_BITS) != 0)
        return smx_assembly_drop(message, SMX_ERR_LINK);
    if (!is_reply && (block->type != SMX_CCID_TRANSFER_BLOCK || block->error != 0))
        return smx_assembly_drop(message, SMX_ERR_BAD_FRAME);
    if (block->chain == SMX_CCID_SEND_NEXT && block->len == 0)
        return smx_assembly_skip(message);
    if (block->chain > (CONTINUES | MORE_FOLLOWS))
        return smx_assembly_drop(message, SMX_ERR_BAD_FRAME);
    if (((block->chain & CONTINUES) != 0) != (message->state == SMX_ASSEMBLY_PARTIAL))
        return smx_assembly_drop(message, SMX_ERR_FRAME_ORDER);
    return smx_assembly_add(message, block->payload, block->len, !(block->chain & MORE_FOLLOWS));
}
