#include "codec/output.h"
#include "codec/sm2_codec.h"

enum {
    POINT_MARKER = 0x04,
    C1_LEN = 64,
    C3_LEN = SMX_SM3_DIGEST_LEN,
    MAX_HEAD_LEN = SMX_SM2_MAX_CIPHERTEXT_LEN(0),

    MARKED_LAYOUTS = SMX_SM2_C1C3C2 | SMX_SM2_C1C2C3,
    C3_LAST_LAYOUTS = SMX_SM2_C1C2C3 | SMX_SM2_C1C2C3_BARE
};

_Static_assert(MAX_HEAD_LEN >= 2 * SMX_DER_MAX_HEADER_LEN + 2 * 35 + 2 + C3_LEN,
               "two long headers, two padded coordinates and C3");

/* In the order that decryption tries them. */
static const struct {
    smx_sm2_layout layout;
    const char *name;
} layouts[] = {
    {SMX_SM2_DER, "der"},
    {SMX_SM2_C1C3C2, "c1c3c2"},
    {SMX_SM2_C1C2C3, "c1c2c3"},
    {SMX_SM2_C1C3C2_BARE, "c1c3c2-bare"},
    {SMX_SM2_C1C2C3_BARE, "c1c2c3-bare"},
};

const char *smx_sm2_layout_name(smx_sm2_layout layout)
{
    for (size_t i = 0; i < SMX_COUNT(layouts); i++)
        if (layouts[i].layout == layout)
            return layouts[i].name;
    return NULL;
}

static bool same_name(const char *lower_case, const char *name)
{
    for (; *lower_case != '\0'; lower_case++, name++)
        if (*lower_case != (*name >= 'A' && *name <= 'Z' ? *name - 'A' + 'a' : *name))
            return false;
    return *name == '\0';
}

smx_status smx_sm2_layout_from_name(smx_sm2_layout *layout, const char *name)
{
    for (size_t i = 0; i < SMX_COUNT(layouts); i++) {
        if (same_name(layouts[i].name, name)) {
            *layout = layouts[i].layout;
            return SMX_OK;
        }
    }
    return SMX_ERR_ARGUMENT;
}

/* Writes what comes before C2. */
static void put_head(smx_der_writer *head, smx_sm2_layout layout, const smx_sm2_cipher *cipher)
{
    static const uint8_t marker = POINT_MARKER;
    if (layout == SMX_SM2_DER) {
        uint8_t buffer[MAX_HEAD_LEN];
        smx_der_writer fields = SMX_DER_WRITER(buffer);
        smx_der_put_unsigned(&fields, cipher->c1, 32);
        smx_der_put_unsigned(&fields, cipher->c1 + 32, 32);
        smx_der_put(&fields, SMX_DER_OCTET_STRING, cipher->c3, C3_LEN);
        smx_der_put_header(&fields, SMX_DER_OCTET_STRING, cipher->len);
        smx_der_put_header(head, SMX_DER_SEQUENCE, fields.len + cipher->len);
        smx_der_put_raw(head, buffer, fields.len);
        return;
    }
    if (layout & MARKED_LAYOUTS)
        smx_der_put_raw(head, &marker, 1);
    smx_der_put_raw(head, cipher->c1, C1_LEN);
    if (!(layout & C3_LAST_LAYOUTS))
        smx_der_put_raw(head, cipher->c3, C3_LEN);
}

static size_t tail_len(smx_sm2_layout layout)
{
    return layout & C3_LAST_LAYOUTS ? C3_LEN : 0;
}

/* C2 may already lie anywhere in `out`. */
static smx_status assemble(uint8_t *out, size_t capacity, size_t *written, smx_sm2_layout layout,
                           const smx_sm2_cipher *cipher)
{
    uint8_t buffer[MAX_HEAD_LEN];
    smx_der_writer head = SMX_DER_WRITER(buffer);
    put_head(&head, layout, cipher);
    smx_status status = smx_reserve(capacity, written, head.len + cipher->len + tail_len(layout));
    if (status != SMX_OK)
        return status;
    if (cipher->c2 != out + head.len)
        memmove(out + head.len, cipher->c2, cipher->len);
    memcpy(out, buffer, head.len);
    smx_copy(out + head.len + cipher->len, cipher->c3, tail_len(layout));
    return SMX_OK;
}

static size_t longest_head_len(smx_sm2_layout layout, size_t len)
{
    uint8_t buffer[MAX_HEAD_LEN];
    smx_der_writer head = SMX_DER_WRITER(buffer);
    smx_sm2_cipher widest = {.len = len};
    memset(widest.c1, 0xff, sizeof widest.c1);
    widest.c3 = widest.c1;
    put_head(&head, layout, &widest);
    return head.len;
}

smx_status smx_sm2_encrypt(const smx_sm2_public_key *key, uint8_t *out, size_t capacity,
                           size_t *written, smx_sm2_layout layout, const uint8_t *in, size_t len,
                           const smx_rng *rng)
{
    *written = 0;
    if (len == 0)
        return SMX_ERR_INPUT_TOO_SHORT;
    if (len > SIZE_MAX - MAX_HEAD_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    if (smx_sm2_layout_name(layout) == NULL || out == in)
        return SMX_ERR_ARGUMENT;
    size_t c2_offset = longest_head_len(layout, len);
    if (c2_offset + len + tail_len(layout) > capacity)
        return smx_reserve(capacity, written, c2_offset + len + tail_len(layout));

    uint8_t c3[C3_LEN];
    smx_sm2_cipher cipher = {.c3 = c3, .c2 = out + c2_offset, .len = len};
    smx_status status = smx_sm2_encrypt_parts(key, cipher.c1, c3, out + c2_offset, in, len, rng);
    return status != SMX_OK ? status : assemble(out, capacity, written, layout, &cipher);
}

void smx_sm2_get_cipher(smx_der *der, smx_sm2_cipher *cipher)
{
    smx_der fields = smx_der_get(der, SMX_DER_SEQUENCE);
    smx_der_get_unsigned(&fields, cipher->c1, 32);
    smx_der_get_unsigned(&fields, cipher->c1 + 32, 32);
    smx_der c3 = smx_der_get(&fields, SMX_DER_OCTET_STRING);
    smx_der c2 = smx_der_get_last(&fields, SMX_DER_OCTET_STRING);
    if (c3.len != C3_LEN || c2.len == 0)
        smx_der_fail(der, SMX_ERR_BAD_DER);
    cipher->c3 = c3.bytes;
    cipher->c2 = c2.bytes;
    cipher->len = c2.len;
}

/* These give SMX_ERR_WRONG_LAYOUT if the input does not even start as the layout would. */
static smx_status split_der(smx_sm2_cipher *cipher, unsigned accept, const uint8_t *in, size_t len)
{
    smx_status status;
    smx_der document = smx_der_open(&status, in, len);
    if (smx_der_peek(&document) != SMX_DER_SEQUENCE)
        return SMX_ERR_WRONG_LAYOUT;
    smx_sm2_get_cipher(&document, cipher);
    if (!(accept & SMX_SM2_ALLOW_TRAILING))
        smx_der_end(&document);
    return status != SMX_OK ? status : smx_sm2_point_check(cipher->c1, C1_LEN);
}

static smx_status split_raw(smx_sm2_cipher *cipher, smx_sm2_layout layout, const uint8_t *in,
                            size_t len)
{
    bool marked = (layout & MARKED_LAYOUTS) != 0;
    if (marked && in[0] != POINT_MARKER)
        return SMX_ERR_WRONG_LAYOUT;
    size_t c1_end = (marked ? 1 : 0) + C1_LEN;
    if (len < c1_end)
        return marked ? SMX_ERR_TRUNCATED : SMX_ERR_WRONG_LAYOUT;
    memcpy(cipher->c1, in + c1_end - C1_LEN, C1_LEN);
    /* Without a marker, only a point on the curve shows that this is the layout. */
    if (smx_sm2_point_check(cipher->c1, C1_LEN) != SMX_OK)
        return marked ? SMX_ERR_BAD_POINT : SMX_ERR_WRONG_LAYOUT;
    if (len <= c1_end + C3_LEN)
        return SMX_ERR_TRUNCATED;
    cipher->len = len - c1_end - C3_LEN;
    cipher->c2 = in + len - tail_len(layout) - cipher->len;
    cipher->c3 = layout & C3_LAST_LAYOUTS ? in + len - C3_LEN : in + c1_end;
    return SMX_OK;
}

/* Walks through the accepted layouts in which the input is well formed and C1 is on the curve. */
typedef struct {
    const uint8_t *in;
    size_t len;
    unsigned accept;
    size_t row;
    smx_status why_none; /* the complaint of the first layout that the input starts like */
    smx_sm2_layout layout;
    smx_sm2_cipher cipher;
} search;

static smx_status start_search(search *each, const uint8_t *out, unsigned accept, const uint8_t *in,
                               size_t len)
{
    *each = (search){.in = in, .len = len, .accept = accept, .why_none = SMX_ERR_WRONG_LAYOUT};
    if (!(accept & SMX_SM2_ANY_LAYOUT) || (accept & ~(SMX_SM2_ANY_LAYOUT | SMX_SM2_ALLOW_TRAILING)))
        return SMX_ERR_ARGUMENT;
    if (len == 0)
        return SMX_ERR_EMPTY;
    return out == in ? SMX_ERR_ARGUMENT : SMX_OK;
}

static bool next_fit(search *each)
{
    while (each->row < SMX_COUNT(layouts)) {
        smx_sm2_layout layout = layouts[each->row++].layout;
        if (!(each->accept & layout))
            continue;
        smx_sm2_cipher cipher;
        smx_status status = layout == SMX_SM2_DER
                                ? split_der(&cipher, each->accept, each->in, each->len)
                                : split_raw(&cipher, layout, each->in, each->len);
        if (status == SMX_OK) {
            each->layout = layout;
            each->cipher = cipher;
            return true;
        }
        if (each->why_none == SMX_ERR_WRONG_LAYOUT)
            each->why_none = status;
    }
    return false;
}

smx_status smx_sm2_decrypt(const smx_sm2_private_key *key, uint8_t *out, size_t capacity,
                           size_t *written, smx_sm2_layout *found, unsigned accept,
                           const uint8_t *in, size_t len)
{
    search each;
    *written = 0;
    smx_status status = start_search(&each, out, accept, in, len);
    if (status != SMX_OK)
        return status;
    while (next_fit(&each)) {
        const smx_sm2_cipher *cipher = &each.cipher;
        if (cipher->len > capacity)
            return smx_reserve(capacity, written, cipher->len);
        status = smx_sm2_decrypt_parts(key, out, cipher->c1, C1_LEN, cipher->c3, cipher->c2,
                                       cipher->len);
        if (status == SMX_OK) {
            *written = cipher->len;
            if (found != NULL)
                *found = each.layout;
        }
        if (status != SMX_ERR_BAD_CIPHERTEXT)
            return status;
        each.why_none = status;
    }
    return each.why_none;
}

smx_status smx_sm2_ciphertext_convert(uint8_t *out, size_t capacity, size_t *written,
                                      smx_sm2_layout layout, unsigned accept, const uint8_t *in,
                                      size_t len)
{
    search each;
    *written = 0;
    if (smx_sm2_layout_name(layout) == NULL)
        return SMX_ERR_ARGUMENT;
    smx_status status = start_search(&each, out, accept, in, len);
    if (status != SMX_OK)
        return status;
    if (!next_fit(&each))
        return each.why_none;
    if (next_fit(&each))
        return SMX_ERR_AMBIGUOUS_LAYOUT;
    return assemble(out, capacity, written, layout, &each.cipher);
}
