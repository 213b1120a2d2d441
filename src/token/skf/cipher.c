/* Encryption and decryption under a session key. The host holds partial blocks and does the
 * padding; whole blocks go to the card straight from the caller's buffer. */
#include "token/skf/operation.h"

static const skf_steps encryption = {SMX_INS_ENCRYPT_INIT, SMX_INS_ENCRYPT, SMX_INS_ENCRYPT_UPDATE,
                                     SMX_INS_ENCRYPT_FINAL};
static const skf_steps decryption = {SMX_INS_DECRYPT_INIT, SMX_INS_DECRYPT, SMX_INS_DECRYPT_UPDATE,
                                     SMX_INS_DECRYPT_FINAL};

typedef struct {
    const BYTE *bytes;
    size_t len;
} input;

static ULONG init(HANDLE key, const skf_steps *steps, const BLOCKCIPHERPARAM *param)
{
    skf_call call;
    skf_mode mode;
    if (!smx_skf_enter(&call, key, SKF_KEY) ||
        !smx_skf_read_mode(&call, &mode, call.resource->algorithm, param))
        return smx_skf_leave(&call);
    smx_skf_begin_operation(&call, steps, call.resource->algorithm);
    smx_client_put_lv16(call.client, mode.iv, mode.iv_len);
    smx_client_put32(call.client, mode.feedback_bits);
    if (smx_skf_start_operation(&call, steps, mode.cipher.block_len)) {
        skf_operation *operation = &call.resource->operation;
        operation->driver = key;
        operation->any_length = mode.any_length;
        operation->padded = mode.padded;
        memcpy(operation->previous, mode.iv, mode.iv_len);
    }
    return smx_skf_leave(&call);
}

/* `out` equals `in` or lies apart from it. */
static bool send_data(skf_call *call, bool is_last, BYTE *out, const BYTE *in, size_t len)
{
    size_t max_len = skf_max_piece_len(call->client), done = 0;
    do {
        size_t piece_len = smx_min(len - done, max_len);
        bool ends = is_last && done + piece_len == len;
        smx_skf_begin_step(call, ends, piece_len);
        smx_client_put_bulk(call->client, in + done, piece_len);
        if (!smx_skf_end_step(call, ends, smx_client_run_into(call->client, out + done, piece_len)))
            return false;
        done += piece_len;
    } while (done < len);
    return true;
}

static bool overlaps(const BYTE *a, const BYTE *b, size_t len)
{
    return (uintptr_t)a - (uintptr_t)b < len || (uintptr_t)b - (uintptr_t)a < len;
}

/* Sends the first `len` bytes of what is held followed by `in`, and holds the rest, which is at
 * most a block. `len` is 0 or covers what is held. */
static bool advance(skf_call *call, bool is_last, BYTE *out, size_t len, input in)
{
    skf_operation *operation = &call->resource->operation;
    size_t held_len = operation->held_len;
    if (len == 0 && !is_last) {
        memcpy(operation->held + held_len, in.bytes, in.len);
        operation->held_len += in.len;
        return true;
    }

    uint8_t first[SMX_SM4_BLOCK_LEN];
    size_t taken = len - held_len;
    memcpy(first, operation->held, sizeof first);
    operation->held_len = in.len - taken;
    memcpy(operation->held, in.bytes + taken, operation->held_len);
    bool is_gathered = held_len != 0 || (out != in.bytes && overlaps(out, in.bytes, len));
    if (is_gathered) {
        memmove(out + held_len, in.bytes, taken);
        memcpy(out, first, held_len);
        in.bytes = out;
    }
    SMX_WIPE(first);
    if (operation->padded && operation->unfinished == &decryption)
        memcpy(operation->previous, in.bytes + len - operation->block_len, operation->block_len);

    if (send_data(call, is_last, out, in.bytes, len))
        return true;
    if (is_gathered || out != in.bytes)
        smx_wipe(out, len);
    return false;
}

static bool resume(skf_call *call, HANDLE key, const skf_steps *steps, input *in)
{
    if (!smx_skf_resume(call, key, SKF_KEY, steps) || !skf_given(call, in->bytes, in->len))
        return false;
    if (in->bytes == NULL)
        in->bytes = (const BYTE *)"";
    return true;
}

/* One vendor's manual has the length of EncryptUpdate and EncryptFinal as an output only, so there
 * a capacity of 0 says nothing. */
static bool reserve(skf_call *call, BYTE *out, ULONG *out_len, size_t len, bool zero_is_unstated)
{
    if (zero_is_unstated && out != NULL && out_len != NULL && *out_len == 0)
        *out_len = (ULONG)len;
    return smx_skf_reserve(call, out, out_len, len);
}

static ULONG update(HANDLE key, const skf_steps *steps, input in, BYTE *out, ULONG *out_len)
{
    skf_call call;
    if (resume(&call, key, steps, &in)) {
        const skf_operation *operation = &call.resource->operation;
        size_t len = operation->held_len + in.len;
        if (steps == &decryption && operation->padded && len != 0)
            len--; /* the last block waits for Final, which removes its padding */
        len -= len % operation->block_len;
        if (reserve(&call, out, out_len, len, steps == &encryption))
            advance(&call, false, out, len, in);
    }
    return smx_skf_leave(&call);
}

/* Sends the block that is held as the end of the operation. */
static bool send_last_block(skf_call *call, uint8_t *out)
{
    skf_operation *operation = &call->resource->operation;
    return send_data(call, true, out, operation->held, operation->block_len);
}

static bool encrypt_padded(skf_call *call, BYTE *out, size_t len, input in)
{
    skf_operation *operation = &call->resource->operation;
    size_t body_len = len - operation->block_len;
    if (!advance(call, false, out, body_len, in))
        return false;
    smx_skf_pad(operation->held, operation->block_len, operation->held_len);
    return send_last_block(call, out + body_len);
}

/* Learns how much of the last block is data, and leaves the operation as it was. All the state of
 * ECB and CBC is the block before: so send the last block after its own predecessor, and then the
 * one that the card saw last. */
static bool peek_at_last_block(skf_call *call, size_t *len, input in)
{
    skf_operation *operation = &call->resource->operation;
    size_t block_len = operation->block_len, recent_len = smx_min(in.len, 2 * block_len);
    uint8_t blocks[5 * SMX_SM4_BLOCK_LEN], *end = blocks;
    end = mempcpy(end, operation->previous, block_len);
    end = mempcpy(end, operation->held, operation->held_len);
    end = mempcpy(end, in.bytes + in.len - recent_len, recent_len);
    memcpy(end, operation->previous, block_len);

    uint8_t *three = end - 2 * block_len;
    bool known = send_data(call, false, three, three, 3 * block_len) &&
                 smx_skf_unpad(call, len, three + block_len, block_len);
    SMX_WIPE(blocks);
    return known;
}

static bool decrypt_padded(skf_call *call, BYTE *out, ULONG *out_len, size_t len, input in)
{
    skf_operation *operation = &call->resource->operation;
    size_t block_len = operation->block_len, body_len = len - block_len, room = block_len - 1;
    if (out == NULL || out_len == NULL)
        return smx_skf_reserve(call, out, out_len, len);
    if (*out_len < body_len + room && !peek_at_last_block(call, &room, in)) {
        operation->driver = NULL;
        return false;
    }
    if (!smx_skf_reserve(call, out, out_len, body_len + room))
        return false;

    uint8_t last[SMX_SM4_BLOCK_LEN];
    size_t last_len;
    if (!advance(call, false, out, body_len, in))
        return false;
    bool done = send_last_block(call, last) && smx_skf_unpad(call, &last_len, last, block_len) &&
                skf_require(call, last_len <= room, SKF_BAD_REPLY);
    if (done)
        memcpy(out + body_len, last, last_len);
    else
        smx_wipe(out, body_len);
    *out_len = done ? (ULONG)(body_len + last_len) : 0;
    SMX_WIPE(last);
    return done;
}

static ULONG finish(HANDLE key, const skf_steps *steps, input in, BYTE *out, ULONG *out_len,
                    bool zero_is_unstated)
{
    skf_call call;
    if (!resume(&call, key, steps, &in))
        return smx_skf_leave(&call);
    const skf_operation *operation = &call.resource->operation;
    size_t len = operation->held_len + in.len, partial_len = len % operation->block_len;
    if (!operation->padded) {
        if (skf_require(&call, partial_len == 0 || operation->any_length, SAR_INDATALENERR) &&
            reserve(&call, out, out_len, len, zero_is_unstated))
            advance(&call, true, out, len, in);
    } else if (steps == &encryption) {
        len += operation->block_len - partial_len;
        if (reserve(&call, out, out_len, len, zero_is_unstated))
            encrypt_padded(&call, out, len, in);
    } else if (skf_require(&call, partial_len == 0 && len != 0, SAR_INDATALENERR)) {
        decrypt_padded(&call, out, out_len, len, in);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_EncryptInit(HANDLE hKey, BLOCKCIPHERPARAM EncryptParam)
{
    return init(hKey, &encryption, &EncryptParam);
}

ULONG DEVAPI SKF_Encrypt(HANDLE hKey, BYTE *pbData, ULONG ulDataLen, BYTE *pbEncryptedData,
                         ULONG *pulEncryptedLen)
{
    return finish(hKey, &encryption, (input){pbData, ulDataLen}, pbEncryptedData, pulEncryptedLen,
                  false);
}

ULONG DEVAPI SKF_EncryptUpdate(HANDLE hKey, BYTE *pbData, ULONG ulDataLen, BYTE *pbEncryptedData,
                               ULONG *pulEncryptedLen)
{
    return update(hKey, &encryption, (input){pbData, ulDataLen}, pbEncryptedData, pulEncryptedLen);
}

ULONG DEVAPI SKF_EncryptFinal(HANDLE hKey, BYTE *pbEncryptedData, ULONG *pulEncryptedDataLen)
{
    return finish(hKey, &encryption, (input){0}, pbEncryptedData, pulEncryptedDataLen, true);
}

ULONG DEVAPI SKF_DecryptInit(HANDLE hKey, BLOCKCIPHERPARAM DecryptParam)
{
    return init(hKey, &decryption, &DecryptParam);
}

ULONG DEVAPI SKF_Decrypt(HANDLE hKey, BYTE *pbEncryptedData, ULONG ulEncryptedLen, BYTE *pbData,
                         ULONG *pulDataLen)
{
    return finish(hKey, &decryption, (input){pbEncryptedData, ulEncryptedLen}, pbData, pulDataLen,
                  false);
}

ULONG DEVAPI SKF_DecryptUpdate(HANDLE hKey, BYTE *pbEncryptedData, ULONG ulEncryptedLen,
                               BYTE *pbData, ULONG *pulDataLen)
{
    return update(hKey, &decryption, (input){pbEncryptedData, ulEncryptedLen}, pbData, pulDataLen);
}

ULONG DEVAPI SKF_DecryptFinal(HANDLE hKey, BYTE *pbDecryptedData, ULONG *pulDecryptedDataLen)
{
    return finish(hKey, &decryption, (input){0}, pbDecryptedData, pulDecryptedDataLen, false);
}
