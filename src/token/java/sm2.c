/* SM2, between the encodings of GB/T 35276 and the blobs of SKF. */
#include "codec/codec.h"
#include "token/java/bridge.h"
#include "token/skf/blobs.h"

enum {
    POINT_LEN = 1 + SKF_PAIR_LEN,
    BEFORE_C2 = SKF_PAIR_LEN + SMX_SM3_DIGEST_LEN,
    DER_SEQUENCE = 0x30
};

static bool parsed(java_call *call, smx_status status)
{
    return smx_java_require(call, status == SMX_OK, SSF_PARSEERR, smx_status_string(status));
}

/* SKF right-aligns each of two numbers in a field of 64 bytes. */
static void join(uint8_t pair[SKF_PAIR_LEN], const BYTE *first, const BYTE *second)
{
    memcpy(pair, first + SKF_NUMBER_LEN, SKF_NUMBER_LEN);
    memcpy(pair + SKF_NUMBER_LEN, second + SKF_NUMBER_LEN, SKF_NUMBER_LEN);
}

bool smx_java_read_point(java_call *call, uint8_t point[64], jbyteArray key)
{
    static const uint8_t header[] = {0x03, 0x42, 0x00, 0x04};
    java_bytes in = smx_java_copy(call, key);
    size_t header_len = in.len == POINT_LEN ? 1 : sizeof header;
    bool is_key = in.len == header_len + SKF_PAIR_LEN &&
                  memcmp(in.bytes, header + sizeof header - header_len, header_len) == 0;
    if (is_key)
        memcpy(point, in.bytes + header_len, SKF_PAIR_LEN);
    return smx_java_require(call, is_key, SSF_PARSEERR, "a public key is 04, x and y in 65 bytes");
}

static bool read_key(java_call *call, ECCPUBLICKEYBLOB *blob, jbyteArray key)
{
    uint8_t point[SKF_PAIR_LEN];
    if (!smx_java_read_point(call, point, key))
        return false;
    smx_skf_write_point(blob, point);
    return true;
}

static jbyteArray return_key(java_call *call, const ECCPUBLICKEYBLOB *blob)
{
    uint8_t point[POINT_LEN] = {0x04};
    join(point + 1, blob->XCoordinate, blob->YCoordinate);
    return smx_java_return(call, point, sizeof point);
}

static ECCCIPHERBLOB *new_ciphertext(java_call *call, size_t c2_len)
{
    return (ECCCIPHERBLOB *)smx_java_buffer(call, sizeof(ECCCIPHERBLOB) + c2_len).bytes;
}

/* NULL after a failure. */
static ECCCIPHERBLOB *read_ciphertext(java_call *call, jbyteArray ciphertext)
{
    java_bytes der = smx_java_copy(call, ciphertext);
    java_bytes raw = smx_java_buffer(call, SMX_SM2_MAX_CIPHERTEXT_LEN((size_t)der.len));
    ECCCIPHERBLOB *blob = new_ciphertext(call, der.len);
    size_t len = 0;
    if (call->result != SAR_OK)
        return NULL;
    smx_status status = smx_sm2_ciphertext_convert(raw.bytes, raw.len, &len, SMX_SM2_C1C3C2_BARE,
                                                   SMX_SM2_DER, der.bytes, der.len);
    if (!smx_java_require(call, status != SMX_ERR_BAD_POINT, SSF_DECRYPTERR,
                          smx_status_string(status)) ||
        !parsed(call, status))
        return NULL;
    smx_skf_write_ciphertext(blob, raw.bytes, raw.bytes + SKF_PAIR_LEN, len - BEFORE_C2);
    memcpy(SKF_C2(blob), raw.bytes + BEFORE_C2, len - BEFORE_C2);
    return blob;
}

static jbyteArray return_ciphertext(java_call *call, ECCCIPHERBLOB *blob)
{
    size_t c2_len = call->result == SAR_OK ? blob->CipherLen : 0, len = 0;
    java_bytes raw = smx_java_buffer(call, BEFORE_C2 + c2_len);
    java_bytes der = smx_java_buffer(call, SMX_SM2_MAX_CIPHERTEXT_LEN(c2_len));
    if (call->result == SAR_OK) {
        join(raw.bytes, blob->XCoordinate, blob->YCoordinate);
        memcpy(raw.bytes + SKF_PAIR_LEN, blob->HASH, sizeof blob->HASH);
        memcpy(raw.bytes + BEFORE_C2, SKF_C2(blob), c2_len);
        parsed(call, smx_sm2_ciphertext_convert(der.bytes, der.len, &len, SMX_SM2_DER,
                                                SMX_SM2_C1C3C2_BARE, raw.bytes, raw.len));
    }
    return smx_java_return(call, der.bytes, len);
}

/* For a call that makes a handle besides its bytes. */
static void give_handle(const java_call *call, jlongArray out, HANDLE handle)
{
    (*call->env)->SetLongArrayRegion(call->env, out, 0, 1, &(jlong){(jlong)(uintptr_t)handle});
}

NATIVE(jbyteArray, generateKeyPair, jlong container)
{
    ENTER;
    ECCPUBLICKEYBLOB key = {0};
    smx_java_skf(&call, SKF_GenECCKeyPair(handle_of(container), SGD_SM2_1, &key));
    return return_key(&call, &key);
}

NATIVE(void, importKeyPair, jlong container, jbyteArray enveloped_key)
{
    ENTER;
    smx_sm2_envelope envelope;
    java_bytes der = smx_java_copy(&call, enveloped_key);
    ENVELOPEDKEYBLOB *blob = (void *)smx_java_buffer(&call, sizeof *blob + SMX_SM4_KEY_LEN).bytes;
    if (parsed(&call, der.len != 0 && der.bytes[0] == DER_SEQUENCE
                          ? smx_sm2_envelope_read(&envelope, der.bytes, der.len)
                          : SMX_ERR_NOT_AN_ENVELOPE)) {
        *blob =
            (ENVELOPEDKEYBLOB){.Version = 1, .ulSymmAlgID = SGD_SM4_ECB, .ulBits = SKF_ECC_BITS};
        memcpy(blob->cbEncryptedPriKey + SKF_NUMBER_LEN, envelope.encrypted_d, SKF_NUMBER_LEN);
        smx_skf_write_point(&blob->PubKey, envelope.point);
        smx_skf_write_ciphertext(&blob->ECCCipherBlob, envelope.c1, envelope.c3, SMX_SM4_KEY_LEN);
        memcpy(SKF_C2(&blob->ECCCipherBlob), envelope.c2, SMX_SM4_KEY_LEN);
        smx_java_skf(&call, SKF_ImportECCKeyPair(handle_of(container), blob));
    }
    smx_java_leave(&call);
}

NATIVE(jbyteArray, exportPublicKey, jlong container, jboolean is_signing)
{
    ENTER;
    ECCPUBLICKEYBLOB key = {0};
    ULONG len = sizeof key, type = 0;
    if (smx_java_skf(&call, SKF_GetContainerType(handle_of(container), &type)) &&
        smx_java_require(&call, type == SKFX_CONTAINER_SM2 || type == SKFX_CONTAINER_EMPTY,
                         SAR_KEYINFOTYPEERR, "the container's keys are not of SM2"))
        smx_java_skf(&call,
                     SKF_ExportPublicKey(handle_of(container), is_signing, (BYTE *)&key, &len));
    return return_key(&call, &key);
}

NATIVE(jbyteArray, sign, jlong container, jbyteArray digest)
{
    ENTER;
    ECCSIGNATUREBLOB blob;
    uint8_t signature[SKF_PAIR_LEN], der[SMX_SM2_MAX_DER_SIGNATURE_LEN];
    size_t len = 0;
    java_bytes e = smx_java_copy(&call, digest);
    if (smx_java_skf(&call, SKF_ECCSignData(handle_of(container), e.bytes, e.len, &blob))) {
        join(signature, blob.r, blob.s);
        parsed(&call, smx_sm2_signature_to_der(der, sizeof der, &len, signature));
    }
    return smx_java_return(&call, der, len);
}

NATIVE(jboolean, verify, jlong module, jbyteArray public_key, jbyteArray digest, jbyteArray encoded)
{
    ENTER;
    ECCPUBLICKEYBLOB key;
    ECCSIGNATUREBLOB blob;
    uint8_t signature[SKF_PAIR_LEN];
    java_bytes e = smx_java_copy(&call, digest), der = smx_java_copy(&call, encoded);
    bool is_valid = read_key(&call, &key, public_key) &&
                    parsed(&call, smx_sm2_signature_from_der(signature, der.bytes, der.len));
    if (is_valid) {
        smx_skf_write_signature(&blob, signature);
        is_valid =
            smx_java_skf(&call, SKF_ECCVerify(handle_of(module), &key, e.bytes, e.len, &blob));
    }
    if (call.refusal == SMX_SW_VERIFICATION_FAILED)
        call.result = SAR_OK;
    smx_java_leave(&call);
    return is_valid;
}

NATIVE(jbyteArray, encrypt, jlong module, jbyteArray public_key, jbyteArray plaintext)
{
    ENTER;
    ECCPUBLICKEYBLOB key;
    java_bytes in = smx_java_copy(&call, plaintext);
    ECCCIPHERBLOB *out = new_ciphertext(&call, in.len);
    if (read_key(&call, &key, public_key) &&
        smx_java_require(&call, in.len != 0, SAR_INDATALENERR, "the plaintext is empty"))
        smx_java_skf(&call, SKF_ExtECCEncrypt(handle_of(module), &key, in.bytes, in.len, out));
    return return_ciphertext(&call, out);
}

NATIVE(jbyteArray, decrypt, jlong container, jbyteArray ciphertext)
{
    ENTER;
    ECCCIPHERBLOB *in = read_ciphertext(&call, ciphertext);
    java_bytes out = smx_java_buffer(&call, in != NULL ? in->CipherLen : 0);
    if (in != NULL)
        smx_java_skf(&call, SKF_ECCDecrypt(handle_of(container), in, out.bytes, &out.len));
    return smx_java_return(&call, out.bytes, out.len);
}

NATIVE(jbyteArray, exportSessionKey, jlong container, jint algorithm, jbyteArray public_key,
       jlongArray made)
{
    ENTER;
    ECCPUBLICKEYBLOB key;
    HANDLE session_key = NULL;
    ECCCIPHERBLOB *out = new_ciphertext(&call, SKF_MAX_SESSION_KEY_LEN);
    if (read_key(&call, &key, public_key))
        smx_java_skf(&call, SKF_ECCExportSessionKey(handle_of(container), (ULONG)algorithm, &key,
                                                    out, &session_key));
    give_handle(&call, made, session_key);
    return return_ciphertext(&call, out);
}

NATIVE(jlong, importSessionKey, jlong container, jint algorithm, jbyteArray wrapped_key)
{
    ENTER;
    HANDLE key = NULL;
    ECCCIPHERBLOB *in = read_ciphertext(&call, wrapped_key);
    if (in != NULL)
        smx_java_skf(&call, SKF_ImportSessionKey(handle_of(container), (ULONG)algorithm, (BYTE *)in,
                                                 (ULONG)sizeof *in + in->CipherLen, &key));
    return smx_java_return_handle(&call, key);
}

NATIVE(jbyteArray, initiate, jlong container, jint algorithm, jbyteArray own_id, jlongArray made)
{
    ENTER;
    ECCPUBLICKEYBLOB ephemeral = {0};
    HANDLE agreement = NULL;
    java_bytes id = smx_java_copy(&call, own_id);
    smx_java_skf(&call, SKF_GenerateAgreementDataWithECC(handle_of(container), (ULONG)algorithm,
                                                         &ephemeral, id.bytes, id.len, &agreement));
    give_handle(&call, made, agreement);
    return return_key(&call, &ephemeral);
}

typedef struct {
    ECCPUBLICKEYBLOB key, ephemeral;
    java_bytes id;
} party;

static bool read_party(java_call *call, party *peer, jbyteArray key, jbyteArray ephemeral,
                       jbyteArray id)
{
    peer->id = smx_java_copy(call, id);
    return read_key(call, &peer->key, key) && read_key(call, &peer->ephemeral, ephemeral);
}

NATIVE(jbyteArray, respond, jlong container, jint algorithm, jbyteArray own_id, jbyteArray peer_key,
       jbyteArray peer_ephemeral, jbyteArray peer_id, jlongArray made)
{
    ENTER;
    party peer;
    ECCPUBLICKEYBLOB ephemeral = {0};
    HANDLE key = NULL;
    java_bytes id = smx_java_copy(&call, own_id);
    if (read_party(&call, &peer, peer_key, peer_ephemeral, peer_id))
        smx_java_skf(&call, SKF_GenerateAgreementDataAndKeyWithECC(
                                handle_of(container), (ULONG)algorithm, &peer.key, &peer.ephemeral,
                                &ephemeral, id.bytes, id.len, peer.id.bytes, peer.id.len, &key));
    give_handle(&call, made, key);
    return return_key(&call, &ephemeral);
}

NATIVE(jlong, conclude, jlong agreement, jbyteArray peer_key, jbyteArray peer_ephemeral,
       jbyteArray peer_id)
{
    ENTER;
    party peer;
    HANDLE key = NULL;
    if (read_party(&call, &peer, peer_key, peer_ephemeral, peer_id))
        smx_java_skf(&call, SKF_GenerateKeyWithECC(handle_of(agreement), &peer.key, &peer.ephemeral,
                                                   peer.id.bytes, peer.id.len, &key));
    return smx_java_return_handle(&call, key);
}
