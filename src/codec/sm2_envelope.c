/* A key pair under an SM4 key in ECB mode, and that key under the recipient's SM2 key. */
#include <smx/sm4.h>

#include "codec/codec.h"
#include "codec/output.h"
#include "codec/pem.h"
#include "codec/sm2_codec.h"

enum {
    MAX_WRAPPED_LEN = 244,
    MAX_ENVELOPE_LEN = 512,
    FIELD_LEN = 64 /* SKF has room for 512-bit numbers, and some CAs carry that over to DER */
};

/* ENVELOPEDKEYBLOB of GM/T 0016, which is packed. */
typedef struct {
    uint8_t version[4], algorithm[4], bits[4];
    uint8_t encrypted_d[FIELD_LEN];
    uint8_t point_bits[4], x[FIELD_LEN], y[FIELD_LEN];
    uint8_t c1_x[FIELD_LEN], c1_y[FIELD_LEN], c3[32], c2_len[4], c2[SMX_SM4_KEY_LEN];
} skf_blob;
_Static_assert(sizeof(skf_blob) == 388, "the layout of GM/T 0016");

enum {
    SKF_VERSION = 1,
    SKF_SM4_ECB = 0x401,
    SKF_MAX_SLACK = 4 /* what sizeof adds for the array of one that ends the C struct */
};

static const smx_oid sm4_oid = SMX_SM_OID(104), sm4_ecb_oid = SMX_SM_OID(104, 1);

typedef struct {
    smx_sm2_cipher wrapped_key;
    uint8_t encrypted_d[SMX_SM2_PRIVATE_KEY_LEN];
    smx_sm2_key_parts parts;
} envelope;

smx_status smx_sm2_private_key_wrap(const smx_sm2_public_key *recipient, uint8_t *out,
                                    size_t capacity, size_t *written,
                                    const smx_sm2_private_key *key, const smx_rng *rng)
{
    uint8_t buffer[MAX_WRAPPED_LEN], sm4_bytes[SMX_SM4_KEY_LEN];
    smx_der_writer writer = SMX_DER_WRITER(buffer);
    smx_sm2_key_parts parts;
    smx_sm4_key sm4;
    size_t wrapped_len;
    *written = 0;
    /* The length varies with C1, so ask for what any call could need. */
    if (capacity < MAX_WRAPPED_LEN)
        return smx_reserve(capacity, written, MAX_WRAPPED_LEN);

    smx_status status = smx_sm2_key_to_parts(key, &parts);
    if (status == SMX_OK)
        status = smx_random(rng, sm4_bytes, sizeof sm4_bytes);
    if (status != SMX_OK)
        goto done;
    smx_der_put_oid(&writer, &sm4_ecb_oid);
    smx_der_put_header(&writer, SMX_DER_NULL, 0);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    status = smx_sm2_encrypt(recipient, buffer + writer.len, sizeof buffer - writer.len,
                             &wrapped_len, SMX_SM2_DER, sm4_bytes, sizeof sm4_bytes, rng);
    if (status != SMX_OK)
        goto done;
    writer.len += wrapped_len;
    smx_sm4_set_key(&sm4, sm4_bytes);
    smx_sm4_encrypt_block(&sm4, parts.d, parts.d);
    smx_sm4_encrypt_block(&sm4, parts.d + SMX_SM4_BLOCK_LEN, parts.d + SMX_SM4_BLOCK_LEN);
    smx_der_put_bits(&writer, parts.point, sizeof parts.point);
    smx_der_put_bits(&writer, parts.d, sizeof parts.d);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);

    status = smx_der_deliver(&writer, out, capacity, written, NULL);
done:
    SMX_WIPE(parts);
    SMX_WIPE(sm4_bytes);
    smx_sm4_key_wipe(&sm4);
    return status;
}

/* Writers built on OpenSSL's ASN1_BIT_STRING drop trailing zero bits and bytes, so zeros fill the
 * rest of `out`. Returns the length that was written. */
static size_t get_trimmed_bits(smx_der *der, uint8_t *out, size_t capacity)
{
    smx_der bits = smx_der_get(der, SMX_DER_BIT_STRING);
    memset(out, 0, capacity);
    if (bits.len == 0 || bits.len - 1 > capacity || bits.bytes[0] > 7) {
        smx_der_fail(der, SMX_ERR_BAD_DER);
        return 0;
    }
    memcpy(out, bits.bytes + 1, bits.len - 1);
    return bits.len - 1;
}

/* GB/T 35276 section 7.4. */
static smx_status read_der(envelope *sealed, smx_der *document)
{
    smx_der fields = smx_der_get_last(document, SMX_DER_SEQUENCE);
    if (smx_der_peek(&fields) != SMX_DER_SEQUENCE)
        smx_der_fail(document, SMX_ERR_NOT_AN_ENVELOPE);
    smx_der algorithm = smx_der_get(&fields, SMX_DER_SEQUENCE);
    if (smx_der_peek(&algorithm) != SMX_DER_OID || smx_der_peek(&fields) != SMX_DER_SEQUENCE)
        smx_der_fail(document, SMX_ERR_NOT_AN_ENVELOPE);
    smx_der name = smx_der_get(&algorithm, SMX_DER_OID);
    if (!smx_der_is_oid(&name, &sm4_ecb_oid) && !smx_der_is_oid(&name, &sm4_oid))
        smx_der_fail(document, SMX_ERR_UNSUPPORTED_ALGORITHM);
    smx_der_skip_optional(&algorithm, SMX_DER_NULL);
    smx_der_end(&algorithm);
    smx_sm2_get_cipher(&fields, &sealed->wrapped_key);

    uint8_t point[SMX_SM2_POINT_UNCOMPRESSED], encrypted[FIELD_LEN];
    size_t point_len = get_trimmed_bits(&fields, point, sizeof point);
    size_t encrypted_len = get_trimmed_bits(&fields, encrypted, sizeof encrypted);
    size_t blocks = (encrypted_len + SMX_SM4_BLOCK_LEN - 1) / SMX_SM4_BLOCK_LEN;
    smx_der_end(&fields);
    if (blocks < 2)
        smx_der_fail(document, SMX_ERR_BAD_DER);
    if (*document->status != SMX_OK)
        return *document->status;
    /* Two blocks are d; a third is padding; of four, the first two are zeros. */
    memcpy(sealed->encrypted_d, encrypted + (blocks == 4 ? 32 : 0), 32);
    if (smx_sm2_set_point(&sealed->parts, point, sizeof point) == SMX_OK)
        return SMX_OK;
    return smx_sm2_set_point(&sealed->parts, point, point_len);
}

static bool is_zero(const uint8_t half[32])
{
    static const uint8_t zeros[32];
    return memcmp(half, zeros, sizeof zeros) == 0;
}

/* Integers are in the byte order of the host that made the blob, which its version shows. */
static uint32_t skf_integer(const skf_blob *blob, const uint8_t field[4])
{
    const uint8_t reversed[4] = {field[3], field[2], field[1], field[0]};
    return smx_load_be32(blob->version[0] == 0 ? field : reversed);
}

/* A number belongs in the right half of its field, but some tokens use the left. */
static const uint8_t *skf_half(const uint8_t field[FIELD_LEN])
{
    return is_zero(field + 32) ? field : field + 32;
}

static smx_status read_skf(envelope *sealed, const uint8_t *bytes, size_t len)
{
    const skf_blob *blob = (const skf_blob *)bytes;
    if (len < offsetof(skf_blob, encrypted_d) || skf_integer(blob, blob->version) != SKF_VERSION)
        return SMX_ERR_NOT_AN_ENVELOPE;
    if (skf_integer(blob, blob->algorithm) != SKF_SM4_ECB)
        return SMX_ERR_UNSUPPORTED_ALGORITHM;
    if (len < sizeof *blob)
        return SMX_ERR_TRUNCATED;
    if (skf_integer(blob, blob->bits) != 256 || skf_integer(blob, blob->point_bits) != 256)
        return SMX_ERR_WRONG_KEY_TYPE;
    if (len > sizeof *blob + SKF_MAX_SLACK)
        return SMX_ERR_TRAILING_DATA;

    smx_sm2_cipher *wrapped = &sealed->wrapped_key;
    *wrapped =
        (smx_sm2_cipher){.c3 = blob->c3, .c2 = blob->c2, .len = skf_integer(blob, blob->c2_len)};
    memcpy(wrapped->c1, skf_half(blob->c1_x), 32);
    memcpy(wrapped->c1 + 32, skf_half(blob->c1_y), 32);
    memcpy(sealed->encrypted_d, skf_half(blob->encrypted_d), 32);
    uint8_t point[SMX_SM2_POINT_BARE];
    memcpy(point, skf_half(blob->x), 32);
    memcpy(point + 32, skf_half(blob->y), 32);
    return smx_sm2_set_point(&sealed->parts, point, sizeof point);
}

static smx_status read_envelope(envelope *sealed, uint8_t buffer[MAX_ENVELOPE_LEN],
                                const void *file, size_t len)
{
    if (len > SMX_MAX_KEY_FILE_LEN)
        return SMX_ERR_TOO_LARGE;
    smx_encoded encoded;
    smx_text text;
    if (smx_pem_open(&text, file, len))
        return SMX_ERR_NOT_AN_ENVELOPE;
    smx_status status = smx_encoded_detect(&encoded, file, len, false);
    if (status != SMX_OK)
        return status;
    if (encoded.len == 0)
        return SMX_ERR_EMPTY;
    smx_der document = smx_encoded_open(&encoded, &status, buffer, MAX_ENVELOPE_LEN);
    return smx_der_peek(&document) == SMX_DER_SEQUENCE
               ? read_der(sealed, &document)
               : read_skf(sealed, document.bytes, document.len);
}

smx_status smx_sm2_envelope_read(smx_sm2_envelope *result, const void *file, size_t len)
{
    uint8_t buffer[MAX_ENVELOPE_LEN];
    envelope sealed = {0};
    const smx_sm2_cipher *wrapped = &sealed.wrapped_key;
    smx_status status = read_envelope(&sealed, buffer, file, len);
    if (status == SMX_OK && wrapped->len != sizeof result->c2)
        status = SMX_ERR_UNSUPPORTED_ALGORITHM;
    if (status == SMX_OK) {
        memcpy(result->c1, wrapped->c1, sizeof result->c1);
        memcpy(result->c3, wrapped->c3, sizeof result->c3);
        memcpy(result->c2, wrapped->c2, sizeof result->c2);
        memcpy(result->encrypted_d, sealed.encrypted_d, sizeof result->encrypted_d);
        memcpy(result->point, sealed.parts.point + 1, sizeof result->point);
    }
    SMX_WIPE(buffer); /* the file may have been a key in clear */
    return status;
}

static smx_status open_envelope(const smx_sm2_private_key *recipient, smx_sm2_key_parts *parts,
                                const smx_sm2_envelope *sealed)
{
    uint8_t sm4_bytes[SMX_SM4_KEY_LEN];
    smx_status status = smx_sm2_decrypt_parts(recipient, sm4_bytes, sealed->c1, sizeof sealed->c1,
                                              sealed->c3, sealed->c2, sizeof sealed->c2);
    if (status != SMX_OK)
        return status;
    smx_sm4_key sm4;
    smx_sm4_set_key(&sm4, sm4_bytes);
    status = smx_sm4_ecb_decrypt(&sm4, parts->d, sealed->encrypted_d, sizeof parts->d);
    parts->has_d = true;
    smx_sm4_key_wipe(&sm4);
    SMX_WIPE(sm4_bytes);
    return status != SMX_OK ? status
                            : smx_sm2_set_point(parts, sealed->point, sizeof sealed->point);
}

smx_status smx_sm2_private_key_unwrap(const smx_sm2_private_key *recipient,
                                      smx_sm2_private_key *key, const void *file, size_t len)
{
    if (key == recipient)
        return SMX_ERR_ARGUMENT;
    smx_sm2_envelope sealed;
    smx_sm2_key_parts parts = {0};
    smx_status status = smx_sm2_envelope_read(&sealed, file, len);
    if (status == SMX_OK)
        status = open_envelope(recipient, &parts, &sealed);
    /* ECB has no tag: only the public key shows that d came through. */
    if (status == SMX_OK)
        status = smx_sm2_key_from_parts(key, &parts);
    if (status != SMX_OK)
        smx_sm2_private_key_wipe(key);
    SMX_WIPE(parts);
    return status;
}
