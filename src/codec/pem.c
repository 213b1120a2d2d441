#include "codec/pem.h"

#include "codec/output.h"

#define DASHES "-----"
#define BEGIN DASHES "BEGIN"
#define END DASHES "END"

enum {
    BYTES_PER_LINE = 48,
    MAX_LABEL_LEN = 64
};

/* Splits off what comes before `literal`, or the whole text. */
static smx_text take_until(smx_text *text, const char *literal)
{
    smx_text before = *text;
    before.count = smx_text_find(text, literal);
    if (before.count != 0)
        smx_text_skip(text, before.count);
    return before;
}

bool smx_pem_open(smx_text *text, const void *file, size_t len)
{
    for (smx_units units = 0; units < SMX_UNITS_COUNT; units++) {
        *text = smx_text_view(file, len, units);
        take_until(text, BEGIN);
        if (text->count != 0)
            return true;
    }
    return false;
}

bool smx_pem_next(smx_text *text, smx_pem_block *block)
{
    take_until(text, BEGIN);
    if (!smx_text_take(text, BEGIN))
        return false;
    block->label = take_until(text, DASHES);
    block->rest = *text;
    smx_text_take(&block->rest, DASHES);
    return true;
}

/* White space does not count: web pages and mail change it. */
static bool same_label(smx_text a, smx_text b)
{
    for (uint32_t difference = 0;;) {
        uint32_t in_a = 0, in_b = 0;
        int32_t token = smx_text_next(&a, &in_a);
        if (token != smx_text_next(&b, &in_b))
            return false;
        if (token == SMX_TOKEN_END)
            return smx_declassify_mask(smx_mask_is_zero(difference));
        difference |= in_a ^ in_b;
    }
}

bool smx_pem_label_is(const smx_pem_block *block, const char *label)
{
    return block->label.count <= MAX_LABEL_LEN &&
           same_label(block->label, smx_text_view(label, strlen(label), SMX_UNITS_8BIT));
}

smx_status smx_pem_body(const smx_pem_block *block, smx_encoded *body)
{
    smx_text rest = block->rest, digits = take_until(&rest, DASHES);
    if (!smx_text_take(&rest, END))
        return SMX_ERR_BAD_PEM;
    smx_text label = take_until(&rest, DASHES);
    if (rest.count == 0 || !same_label(label, block->label))
        return SMX_ERR_BAD_PEM;
    if (smx_text_find(&digits, "DEK-Info:") != digits.count)
        return SMX_ERR_LEGACY_PEM;
    return smx_encoded_as_base64(body, digits);
}

/* With a NULL `out` these only count. */
static size_t put_string(uint8_t *out, size_t at, const char *string)
{
    for (; *string != '\0'; string++, at++)
        if (out != NULL)
            out[at] = (uint8_t)*string;
    return at;
}

static size_t put_boundary(uint8_t *out, size_t at, const char *opening, const char *label)
{
    at = put_string(out, at, opening);
    at = put_string(out, at, label);
    return put_string(out, at, DASHES "\n");
}

static size_t put_block(uint8_t *out, const char *label, const uint8_t *der, size_t len)
{
    size_t at = put_boundary(out, 0, BEGIN " ", label);
    for (size_t done = 0; done < len; done += BYTES_PER_LINE) {
        size_t line_len = smx_min(BYTES_PER_LINE, len - done);
        if (out != NULL)
            smx_base64_write(out + at, der + done, line_len);
        at = put_string(out, at + SMX_BASE64_LEN(line_len), "\n");
    }
    return put_boundary(out, at, END " ", label);
}

smx_status smx_der_deliver(const smx_der_writer *der, uint8_t *out, size_t capacity,
                           size_t *written, const char *label)
{
    *written = 0;
    if (der->status != SMX_OK)
        return der->status;
    size_t needed = label != NULL ? put_block(NULL, label, der->bytes, der->len) : der->len;
    smx_status status = smx_reserve(capacity, written, needed);
    if (status != SMX_OK)
        return status;
    if (label != NULL)
        put_block(out, label, der->bytes, der->len);
    else
        smx_copy(out, der->bytes, der->len);
    return SMX_OK;
}
