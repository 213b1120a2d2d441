#include <smx/key_file.h>

#include "codec/encoding.h"
#include "codec/output.h"

/* What one pass learns about a text. The masks and `recent` are secret. */
typedef struct {
    size_t digits, pads;
    bool colons, stray;
    uint32_t hex_mask, prefix_mask, pem_mask;
    uint64_t recent; /* the last eight digits, a byte each */
} survey;

static uint32_t mask_recent(const survey *seen, uint64_t digits)
{
    uint64_t difference = seen->recent ^ digits;
    return smx_mask_is_zero((uint32_t)(difference | difference >> 32));
}

static void note_digit(survey *seen, uint32_t digit)
{
    static const uint8_t pem_start[8] = {'-', '-', '-', 'B', 'E', 'G', 'I', 'N'};
    uint32_t allowed = smx_mask_is_zero(smx_hex_value(digit) & SMX_NOT_A_DIGIT);
    seen->recent = seen->recent << 8 | digit;
    if (++seen->digits == 2) {
        seen->prefix_mask = mask_recent(seen, '0' << 8 | 'x') | mask_recent(seen, '0' << 8 | 'X');
        allowed |= seen->prefix_mask;
    }
    seen->hex_mask &= allowed;
    /* A dash is a digit of the URL alphabet, so armour could pass for data. */
    seen->pem_mask |= mask_recent(seen, smx_load_be64(pem_start));
}

static survey take_survey(smx_text text)
{
    survey seen = {.hex_mask = UINT32_MAX};
    uint32_t digit = 0;
    for (int32_t token; !seen.stray && (token = smx_text_next(&text, &digit)) != SMX_TOKEN_END;) {
        if (token == SMX_TOKEN_DIGIT && seen.pads == 0) {
            note_digit(&seen, digit);
        } else if (token == '=') {
            seen.pads++;
        } else if (token == ':') {
            seen.colons = true;
        } else {
            seen.stray = true;
        }
    }
    return seen;
}

static uint32_t next_digit(smx_text *text)
{
    uint32_t digit = 0;
    while (smx_text_next(text, &digit) == ':')
        continue;
    return digit;
}

static bool fits_hex(smx_encoded *encoded, smx_text text, const survey *seen)
{
    if (seen->stray || seen->pads != 0 || !smx_declassify_mask(seen->hex_mask))
        return false;
    size_t digits = seen->digits;
    if (smx_declassify_mask(seen->prefix_mask)) {
        next_digit(&text);
        next_digit(&text);
        digits -= 2;
    }
    *encoded = (smx_encoded){SMX_ENCODING_HEX, text, digits - digits / 2, digits % 2 != 0};
    return true;
}

static bool fits_base64(smx_encoded *encoded, smx_text text, const survey *seen)
{
    size_t rest = seen->digits % 4, spare_bits = 6 * rest % 8;
    if (seen->stray || seen->colons || rest == 1 ||
        (seen->pads != 0 && seen->pads != (4 - rest) % 4))
        return false;
    /* Every encoder leaves the spare bits zero, so they say nothing of a secret. */
    uint32_t spare = smx_base64_value((uint8_t)seen->recent) & ((1U << spare_bits) - 1);
    if (smx_declassify_mask(spare | seen->pem_mask))
        return false;
    *encoded = (smx_encoded){SMX_ENCODING_BASE64, text, seen->digits / 4 * 3 + 6 * rest / 8, false};
    return true;
}

smx_status smx_encoded_as_base64(smx_encoded *encoded, smx_text text)
{
    survey seen = take_survey(text);
    return fits_base64(encoded, text, &seen) ? SMX_OK : SMX_ERR_BAD_BASE64;
}

smx_status smx_encoded_detect(smx_encoded *encoded, const void *file, size_t len, bool as_number)
{
    smx_text text;
    if (!smx_text_open(&text, file, len)) {
        text = smx_text_view(file, len, SMX_UNITS_8BIT);
        *encoded = (smx_encoded){SMX_ENCODING_BINARY, text, len, false};
        return SMX_OK;
    }
    survey seen = take_survey(text);
    if (fits_hex(encoded, text, &seen))
        return encoded->odd && !as_number ? SMX_ERR_ODD_HEX : SMX_OK;
    return fits_base64(encoded, text, &seen) ? SMX_OK : SMX_ERR_BAD_TEXT;
}

void smx_encoded_copy(const smx_encoded *encoded, uint8_t *out, size_t len)
{
    smx_text text = encoded->source;
    if (encoded->encoding == SMX_ENCODING_BINARY) {
        if (out != text.bytes)
            smx_copy(out, text.bytes, len);
        return;
    }
    bool hex = encoded->encoding == SMX_ENCODING_HEX;
    uint32_t bits = 0, bit_count = encoded->odd ? 4 : 0, digit_width = hex ? 4 : 6;
    for (size_t i = 0; i < len; i++) {
        for (; bit_count < 8; bit_count += digit_width) {
            uint32_t digit = next_digit(&text);
            bits = bits << digit_width | (hex ? smx_hex_value(digit) : smx_base64_value(digit));
        }
        bit_count -= 8;
        out[i] = (uint8_t)(bits >> bit_count);
    }
}

smx_der smx_encoded_open(const smx_encoded *encoded, smx_status *status, uint8_t *buffer,
                         size_t capacity)
{
    if (encoded->encoding == SMX_ENCODING_BINARY)
        return smx_der_open(status, encoded->source.bytes, encoded->len);
    smx_der der = smx_der_open(status, buffer, smx_min(encoded->len, capacity));
    smx_encoded_copy(encoded, buffer, der.len);
    der.absent = encoded->len - der.len;
    return der;
}

smx_der smx_signature_open(smx_status *status, uint8_t *buffer, size_t capacity, const void *file,
                           size_t len)
{
    smx_encoded encoded;
    *status = len > SMX_MAX_KEY_FILE_LEN ? SMX_ERR_TOO_LARGE
                                         : smx_encoded_detect(&encoded, file, len, false);
    if (*status == SMX_OK && encoded.len == 0)
        *status = SMX_ERR_EMPTY;
    if (*status != SMX_OK)
        return (smx_der){.status = status};
    return smx_encoded_open(&encoded, status, buffer, capacity);
}

static smx_status deliver(const smx_encoded *encoded, uint8_t *out, size_t capacity,
                          size_t *written)
{
    smx_status status = smx_reserve(capacity, written, encoded->len);
    if (status == SMX_OK)
        smx_encoded_copy(encoded, out, encoded->len);
    return status;
}

smx_status smx_hex_decode(uint8_t *out, size_t capacity, size_t *written, const void *text,
                          size_t len)
{
    smx_text view;
    smx_encoded encoded;
    *written = 0;
    if (!smx_text_open(&view, text, len))
        return SMX_ERR_BAD_HEX;
    survey seen = take_survey(view);
    if (!fits_hex(&encoded, view, &seen))
        return SMX_ERR_BAD_HEX;
    return encoded.odd ? SMX_ERR_ODD_HEX : deliver(&encoded, out, capacity, written);
}

smx_status smx_base64_decode(uint8_t *out, size_t capacity, size_t *written, const void *text,
                             size_t len)
{
    smx_text view;
    smx_encoded encoded;
    *written = 0;
    if (!smx_text_open(&view, text, len) || smx_encoded_as_base64(&encoded, view) != SMX_OK)
        return SMX_ERR_BAD_BASE64;
    return deliver(&encoded, out, capacity, written);
}

smx_status smx_decode_any(uint8_t *out, size_t capacity, size_t *written, const void *file,
                          size_t len)
{
    smx_encoded encoded;
    *written = 0;
    smx_status status = smx_encoded_detect(&encoded, file, len, false);
    return status != SMX_OK ? status : deliver(&encoded, out, capacity, written);
}
