/* Ciphers, MACs and digests, whose data may be of any length and so crosses in pieces. */
#include "token/java/bridge.h"
#include "token/skf/call.h"

enum {
    /* What a cipher can write beyond its input: a block that it held, and one of padding. */
    SLACK = 2 * SMX_SM4_BLOCK_LEN
};

typedef struct {
    jbyteArray array;
    jint at, left;
    java_bytes piece;
} stream;

static stream stream_of(java_call *call, jbyteArray data, jint offset, jint len)
{
    BYTE *buffer = smx_java_buffer(call, smx_min((size_t)len, PIECE_LEN) + SLACK).bytes;
    return (stream){data, offset, len, {buffer, 0}};
}

/* False after a failure. The piece is empty only if all the data is. */
static bool next_piece(const java_call *call, stream *in)
{
    if (call->result != SAR_OK)
        return false;
    jint len = in->left < PIECE_LEN ? in->left : PIECE_LEN;
    (*call->env)->GetByteArrayRegion(call->env, in->array, in->at, len, (jbyte *)in->piece.bytes);
    in->piece.len = (ULONG)len;
    in->at += len;
    in->left -= len;
    return true;
}

static BLOCKCIPHERPARAM param_of(java_call *call, jbyteArray iv)
{
    java_bytes bytes = smx_java_copy(call, iv);
    BLOCKCIPHERPARAM param = {.IVLen = bytes.len};
    smx_copy(param.IV, bytes.bytes, smx_min(bytes.len, sizeof param.IV));
    return param;
}

NATIVE(jlong, setKey, jlong container, jint algorithm, jbyteArray plain_key)
{
    ENTER;
    HANDLE key = NULL;
    java_bytes in = smx_java_copy(&call, plain_key);
    if (smx_java_require(&call, in.len == SMX_SM4_KEY_LEN, SAR_INDATALENERR, "a key has 16 bytes"))
        smx_java_skf(&call, SKFX_ImportSymmKey(handle_of(container), (ULONG)algorithm, in.bytes,
                                               in.len, &key));
    return smx_java_return_handle(&call, key);
}

NATIVE(void, cipherInit, jlong key, jboolean decrypts, jbyteArray iv, jint padding,
       jint feedback_bits)
{
    ENTER;
    BLOCKCIPHERPARAM param = param_of(&call, iv);
    param.PaddingType = (ULONG)padding;
    param.FeedBitLen = (ULONG)feedback_bits;
    smx_java_skf(&call, (decrypts ? SKF_DecryptInit : SKF_EncryptInit)(handle_of(key), param));
    smx_java_leave(&call);
}

/* By direction, and then by whether the data is the last. */
static ULONG (*const cipher_steps[2][2])(HANDLE, BYTE *, ULONG, BYTE *, ULONG *) = {
    {SKF_EncryptUpdate, SKF_Encrypt}, {SKF_DecryptUpdate, SKF_Decrypt}};

NATIVE(jint, cipherSize, jlong key, jboolean decrypts, jboolean is_last, jint len)
{
    ENTER;
    BYTE unread = 0;
    ULONG size = 0;
    if (smx_java_skf(&call, cipher_steps[decrypts != 0][is_last != 0](handle_of(key), &unread,
                                                                      (ULONG)len, NULL, &size)))
        smx_java_require(&call, size <= INT32_MAX, SAR_INDATALENERR, "no array is that long");
    smx_java_leave(&call);
    return (jint)size;
}

/* `out` has the size that cipherSize gave. Returns how much of it was written. */
NATIVE(jint, cipher, jlong key, jboolean decrypts, jboolean is_last, jbyteArray data, jint offset,
       jint len, jbyteArray out)
{
    ENTER;
    jint written = 0;
    for (stream in = stream_of(&call, data, offset, len); next_piece(&call, &in);) {
        BYTE *piece = in.piece.bytes;
        ULONG out_len = in.piece.len + SLACK;
        if (!smx_java_skf(&call, cipher_steps[decrypts != 0][is_last && in.left == 0](
                                     handle_of(key), piece, in.piece.len, piece, &out_len)))
            break;
        (*env)->SetByteArrayRegion(env, out, written, (jint)out_len, (const jbyte *)piece);
        written += (jint)out_len;
        if (in.left == 0)
            break;
    }
    smx_java_leave(&call);
    return written;
}

NATIVE(jlong, macInit, jlong key, jbyteArray iv)
{
    ENTER;
    HANDLE mac = NULL;
    BLOCKCIPHERPARAM param = param_of(&call, iv);
    if (call.result == SAR_OK)
        smx_java_skf(&call, SKF_MacInit(handle_of(key), &param, &mac));
    return smx_java_return_handle(&call, mac);
}

NATIVE(jlong, hmacInit, jlong key)
{
    ENTER;
    HANDLE mac = NULL;
    smx_java_skf(&call, SKFX_HMACInit(handle_of(key), SGD_SM3_HMAC, &mac));
    return smx_java_return_handle(&call, mac);
}

static bool is_hmac(jlong mac)
{
    return smx_skf_kind_of(handle_of(mac)) == SKF_HMAC;
}

NATIVE(void, macUpdate, jlong mac, jbyteArray data, jint offset, jint len)
{
    ENTER;
    stream in = stream_of(&call, data, offset, len);
    while (next_piece(&call, &in) &&
           smx_java_skf(&call, (is_hmac(mac) ? SKFX_HMACUpdate : SKF_MacUpdate)(
                                   handle_of(mac), in.piece.bytes, in.piece.len)) &&
           in.left != 0)
        continue;
    smx_java_leave(&call);
}

NATIVE(jbyteArray, macFinal, jlong mac)
{
    ENTER;
    java_bytes tag = smx_java_buffer(&call, SMX_SM3_DIGEST_LEN);
    smx_java_skf(
        &call, (is_hmac(mac) ? SKFX_HMACFinal : SKF_MacFinal)(handle_of(mac), tag.bytes, &tag.len));
    return smx_java_return(&call, tag.bytes, tag.len);
}

/* A digest runs on the host, as in SKF. It has no close method, so its state lives in an array of
 * Java's, where the collector finds it. */

NATIVE(jbyteArray, digestInit, jbyteArray public_key, jbyteArray signer_id)
{
    ENTER;
    smx_sm3_ctx hash = {0};
    smx_sm2_public_key key;
    uint8_t point[64];
    smx_sm3_init(&hash);
    if (public_key != NULL && smx_java_read_point(&call, point, public_key)) {
        java_bytes id = smx_java_copy(&call, signer_id);
        smx_status status = smx_sm2_public_key_from_bytes(&key, point, sizeof point);
        if (status == SMX_OK)
            status = smx_sm2_digest_init(&key, &hash, id.bytes, id.len);
        smx_java_require(&call, status == SMX_OK, smx_skf_result_of_status(status),
                         smx_status_string(status));
    }
    return smx_java_return(&call, &hash, sizeof hash);
}

NATIVE(void, digestUpdate, jbyteArray state, jbyteArray data, jint offset, jint len)
{
    ENTER;
    java_bytes hash = smx_java_copy(&call, state);
    stream in = stream_of(&call, data, offset, len);
    while (in.left != 0 && next_piece(&call, &in))
        smx_sm3_update((smx_sm3_ctx *)hash.bytes, in.piece.bytes, in.piece.len);
    if (call.result == SAR_OK)
        (*env)->SetByteArrayRegion(env, state, 0, (jsize)hash.len, (const jbyte *)hash.bytes);
    smx_java_leave(&call);
}

NATIVE(jbyteArray, digestFinal, jbyteArray state)
{
    ENTER;
    java_bytes hash = smx_java_copy(&call, state);
    java_bytes digest = smx_java_buffer(&call, SMX_SM3_DIGEST_LEN);
    if (call.result == SAR_OK)
        smx_sm3_final((smx_sm3_ctx *)hash.bytes, digest.bytes);
    return smx_java_return(&call, digest.bytes, digest.len);
}
