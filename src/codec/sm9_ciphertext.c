#include <smx/sm9_formats.h>

#include "codec/der.h"
#include "codec/output.h"

enum {
    POINT_MARKER = 0x04,
    C1_LEN = 64,
    C3_LEN = SMX_SM3_DIGEST_LEN,
    BLOCK_LEN = 16,
    MAX_HEAD_LEN = SMX_SM9_MAX_CIPHERTEXT_LEN(0) - 2 * BLOCK_LEN
};

_Static_assert(MAX_HEAD_LEN >= 2 * SMX_DER_MAX_HEADER_LEN + 3 + 4 + C1_LEN + 2 + C3_LEN,
               "two long headers, the form, C1 and C3");

/* A ciphertext, whatever its layout. C1 is x || y. */
typedef struct {
    uint32_t form;
    const uint8_t *c1, *c3, *c2;
    size_t len;
} parts;

/* What a cipher and a layout come to. */
typedef struct {
    smx_sm9_cipher cipher;
    unsigned layouts;
    size_t iv_len; /* in C2 */
} recipe;

static bool is_padded(uint32_t form)
{
    return form == SMX_SM9_SM4_ECB || form == SMX_SM9_SM4_CBC;
}

static bool has_iv(uint32_t form)
{
    return form == SMX_SM9_SM4_CBC || form == SMX_SM9_SM4_OFB || form == SMX_SM9_SM4_CFB;
}

static bool is_form(uint32_t form)
{
    return form == SMX_SM9_STREAM || is_padded(form) || has_iv(form);
}

static bool make_recipe(recipe *how, const smx_sm9_cipher *cipher, unsigned layouts)
{
    *how = (recipe){.layouts = layouts & ~SMX_SM9_IV_IN_C2};
    if (cipher != NULL)
        how->cipher = *cipher;
    if (layouts & SMX_SM9_IV_IN_C2 && has_iv(how->cipher.form))
        how->iv_len = BLOCK_LEN;
    return how->layouts != 0 && how->layouts <= SMX_SM9_ANY_LAYOUT && is_form(how->cipher.form) &&
           (how->iv_len == 0 || how->cipher.iv == NULL);
}

/* Writes what comes before C2, and returns its length, which C1 and C3 do not affect. */
static size_t put_head(uint8_t out[MAX_HEAD_LEN], unsigned layout, const parts *of)
{
    uint8_t point[SMX_SM9_G1_LEN] = {POINT_MARKER}, buffer[MAX_HEAD_LEN];
    smx_der_writer head = {out, MAX_HEAD_LEN, 0, SMX_OK}, fields = SMX_DER_WRITER(buffer);
    memcpy(point + 1, of->c1, C1_LEN);
    if (layout == SMX_SM9_DER) {
        smx_der_put_count(&fields, of->form);
        smx_der_put_bits(&fields, point, sizeof point);
        smx_der_put(&fields, SMX_DER_OCTET_STRING, of->c3, C3_LEN);
        smx_der_put_header(&fields, SMX_DER_OCTET_STRING, of->len);
        smx_der_put_header(&head, SMX_DER_SEQUENCE, fields.len + of->len);
        smx_der_put_raw(&head, buffer, fields.len);
    } else {
        size_t skipped = layout == SMX_SM9_C1C3C2_BARE;
        smx_der_put_raw(&head, point + skipped, sizeof point - skipped);
        smx_der_put_raw(&head, of->c3, C3_LEN);
    }
    return head.len;
}

/* One of the two keys is NULL. */
static smx_status encrypt(const smx_sm9_encrypt_public_key *key,
                          const smx_sm9_prepared_encrypt_key *prepared, uint8_t *out,
                          size_t capacity, size_t *written, unsigned layout,
                          const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len,
                          uint8_t hid, const uint8_t *in, size_t len, const smx_rng *rng)
{
    recipe how;
    *written = 0;
    if (!make_recipe(&how, cipher, layout) || (how.layouts & (how.layouts - 1)) != 0 ||
        (out == in && len != 0))
        return SMX_ERR_ARGUMENT;
    if (len > SIZE_MAX - SMX_SM9_MAX_CIPHERTEXT_LEN(0))
        return SMX_ERR_INPUT_TOO_LONG;
    uint8_t head[MAX_HEAD_LEN], c1[C1_LEN] = {0}, c3[C3_LEN] = {0};
    size_t padding = is_padded(how.cipher.form) ? BLOCK_LEN - len % BLOCK_LEN : 0;
    parts result = {how.cipher.form, c1, c3, NULL, how.iv_len + len + padding};
    size_t head_len = put_head(head, how.layouts, &result);
    if (head_len + result.len > capacity)
        return smx_reserve(capacity, written, head_len + result.len);

    uint8_t *c2 = out + head_len;
    if (how.iv_len != 0) {
        /* In all three modes a first block of zeros becomes the IV of the rest, and K1 is new. */
        memset(c2, 0, how.iv_len);
        smx_copy(c2 + how.iv_len, in, len);
        in = c2;
        len += how.iv_len;
    }
    size_t c2_len;
    smx_status status =
        key != NULL ? smx_sm9_encrypt_parts(key, c1, c3, c2, result.len, &c2_len, cipher, id,
                                            id_len, hid, in, len, rng)
                    : smx_sm9_encrypt_prepared_parts(prepared, c1, c3, c2, result.len, &c2_len,
                                                     cipher, id, id_len, hid, in, len, rng);
    if (status != SMX_OK) {
        if (how.iv_len != 0)
            smx_wipe(c2, len);
        return status;
    }
    memcpy(out, head, put_head(head, how.layouts, &result));
    *written = head_len + c2_len;
    return SMX_OK;
}

smx_status smx_sm9_encrypt(const smx_sm9_encrypt_public_key *key, uint8_t *out, size_t capacity,
                           size_t *written, unsigned layout, const smx_sm9_cipher *cipher,
                           const uint8_t *id, size_t id_len, uint8_t hid, const uint8_t *in,
                           size_t len, const smx_rng *rng)
{
    return encrypt(key, NULL, out, capacity, written, layout, cipher, id, id_len, hid, in, len,
                   rng);
}

smx_status smx_sm9_encrypt_prepared(const smx_sm9_prepared_encrypt_key *key, uint8_t *out,
                                    size_t capacity, size_t *written, unsigned layout,
                                    const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len,
                                    uint8_t hid, const uint8_t *in, size_t len, const smx_rng *rng)
{
    return encrypt(NULL, key, out, capacity, written, layout, cipher, id, id_len, hid, in, len,
                   rng);
}

/* These give SMX_ERR_WRONG_LAYOUT if the input does not even start as the layout would. */
static smx_status split_der(parts *found, const uint8_t *in, size_t len)
{
    smx_status status;
    smx_der document = smx_der_open(&status, in, len);
    if (smx_der_peek(&document) != SMX_DER_SEQUENCE)
        return SMX_ERR_WRONG_LAYOUT;
    smx_der fields = smx_der_get_last(&document, SMX_DER_SEQUENCE);
    uint32_t form = smx_der_get_count(&fields);
    smx_der c1 = smx_der_get_bits(&fields, SMX_DER_BIT_STRING);
    smx_der c3 = smx_der_get(&fields, SMX_DER_OCTET_STRING);
    smx_der c2 = smx_der_get_last(&fields, SMX_DER_OCTET_STRING);
    if (status != SMX_OK)
        return status;
    if (!is_form(form) || c1.len != SMX_SM9_G1_LEN || c1.bytes[0] != POINT_MARKER ||
        c3.len != C3_LEN)
        return SMX_ERR_BAD_DER;
    *found = (parts){form, c1.bytes + 1, c3.bytes, c2.bytes, c2.len};
    return SMX_OK;
}

/* Only a point on the curve shows whether a first byte of 04 or 30 belongs to x. */
static smx_status split_raw(parts *found, bool marked, const uint8_t *in, size_t len)
{
    smx_sm9_encrypt_public_key point; /* any point of G1 makes one */
    size_t c1_end = marked + (size_t)C1_LEN;
    if (marked && in[0] != POINT_MARKER)
        return SMX_ERR_WRONG_LAYOUT;
    if (len < c1_end)
        return marked ? SMX_ERR_TRUNCATED : SMX_ERR_WRONG_LAYOUT;
    if (smx_sm9_encrypt_public_key_from_bytes(&point, in, c1_end) != SMX_OK)
        return marked ? SMX_ERR_BAD_POINT : SMX_ERR_WRONG_LAYOUT;
    if (len < c1_end + C3_LEN)
        return SMX_ERR_TRUNCATED;
    *found =
        (parts){found->form, in + marked, in + c1_end, in + c1_end + C3_LEN, len - c1_end - C3_LEN};
    return SMX_OK;
}

/* If no layout fits, the complaint is that of the first one that the input starts like. */
static smx_status split(parts *found, unsigned layouts, const uint8_t *in, size_t len)
{
    smx_status why_none = SMX_ERR_WRONG_LAYOUT;
    if (len == 0)
        return SMX_ERR_EMPTY;
    for (unsigned layout = SMX_SM9_DER; layout <= layouts; layout <<= 1) {
        if (!(layouts & layout))
            continue;
        smx_status status = layout == SMX_SM9_DER
                                ? split_der(found, in, len)
                                : split_raw(found, layout == SMX_SM9_C1C3C2, in, len);
        if (status == SMX_OK)
            return SMX_OK;
        if (why_none == SMX_ERR_WRONG_LAYOUT)
            why_none = status;
    }
    return why_none;
}

smx_status smx_sm9_ciphertext_form(smx_sm9_form *form, const uint8_t *der, size_t len)
{
    parts found = {0};
    smx_status status = split(&found, SMX_SM9_DER, der, len);
    if (status == SMX_OK)
        *form = (smx_sm9_form)found.form;
    return status;
}

/* `out` is the decryption of all of C2, with its first block as the IV. In CBC and CFB the message
 * follows one block of noise. In OFB the key stream is right, but came one block too early. */
static void drop_iv(uint8_t *out, size_t *written, const parts *from)
{
    size_t len = *written - BLOCK_LEN;
    if (from->form == SMX_SM9_SM4_OFB) {
        smx_xor(out, out, from->c2, len);
        smx_xor(out, out, from->c2 + BLOCK_LEN, len);
    } else {
        memmove(out, out + BLOCK_LEN, len);
    }
    smx_wipe(out + len, BLOCK_LEN);
    *written = len;
}

static smx_status decrypt(const smx_sm9_encrypt_user_key *key,
                          const smx_sm9_prepared_decrypt_key *prepared, uint8_t *out,
                          size_t capacity, size_t *written, unsigned accept,
                          const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len,
                          const uint8_t *in, size_t len)
{
    recipe how;
    *written = 0;
    if (!make_recipe(&how, cipher, accept) || (out == in && len != 0))
        return SMX_ERR_ARGUMENT;
    parts found = {.form = how.cipher.form};
    smx_status status = split(&found, how.layouts, in, len);
    if (status != SMX_OK)
        return status;
    if (found.form != how.cipher.form)
        return SMX_ERR_WRONG_FORM;
    if (found.len < how.iv_len + (is_padded(found.form) ? BLOCK_LEN : 0))
        return SMX_ERR_TRUNCATED;
    if (how.iv_len != 0)
        how.cipher.iv = found.c2;

    status = key != NULL
                 ? smx_sm9_decrypt_parts(key, out, capacity, written, &how.cipher, id, id_len,
                                         found.c1, C1_LEN, found.c3, found.c2, found.len)
                 : smx_sm9_decrypt_prepared_parts(prepared, out, capacity, written, &how.cipher, id,
                                                  id_len, found.c1, C1_LEN, found.c3, found.c2,
                                                  found.len);
    if (status == SMX_OK && how.iv_len != 0)
        drop_iv(out, written, &found);
    return status;
}

smx_status smx_sm9_decrypt(const smx_sm9_encrypt_user_key *key, uint8_t *out, size_t capacity,
                           size_t *written, unsigned accept, const smx_sm9_cipher *cipher,
                           const uint8_t *id, size_t id_len, const uint8_t *in, size_t len)
{
    return decrypt(key, NULL, out, capacity, written, accept, cipher, id, id_len, in, len);
}

smx_status smx_sm9_decrypt_prepared(const smx_sm9_prepared_decrypt_key *key, uint8_t *out,
                                    size_t capacity, size_t *written, unsigned accept,
                                    const smx_sm9_cipher *cipher, const uint8_t *id, size_t id_len,
                                    const uint8_t *in, size_t len)
{
    return decrypt(NULL, key, out, capacity, written, accept, cipher, id, id_len, in, len);
}
