#include "token/skf/blobs.h"

enum {
    FIELD_LEN = 64,
    C3_LEN = 32
};

/* Takes the numbers from `count` adjacent fields. Which halves are empty tells nothing of a key. */
static bool read_numbers(uint8_t *out, const void *fields, size_t count)
{
    static const uint8_t zeros[SKF_NUMBER_LEN];
    const uint8_t *field = fields;
    uint32_t left_empty = UINT32_MAX, right_empty = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        left_empty &= smx_mask_equal(field + i * FIELD_LEN, zeros, sizeof zeros);
        right_empty &= smx_mask_equal(field + i * FIELD_LEN + sizeof zeros, zeros, sizeof zeros);
    }
    if (smx_declassify_mask(left_empty))
        field += SKF_NUMBER_LEN;
    else if (!smx_declassify_mask(right_empty))
        return false;
    for (size_t i = 0; i < count; i++)
        memcpy(out + i * SKF_NUMBER_LEN, field + i * FIELD_LEN, SKF_NUMBER_LEN);
    return true;
}

static void write_numbers(void *fields, const uint8_t *numbers, size_t count)
{
    uint8_t *field = fields;
    for (size_t i = 0; i < count; i++, field += FIELD_LEN) {
        memset(field, 0, FIELD_LEN - SKF_NUMBER_LEN);
        memcpy(field + FIELD_LEN - SKF_NUMBER_LEN, numbers + i * SKF_NUMBER_LEN, SKF_NUMBER_LEN);
    }
}

/* Both kinds of key blob are BitLen and then their fields. */
static bool read_key(skf_call *call, uint8_t *out, const void *blob, size_t count)
{
    ULONG bits;
    if (!skf_valid(call, blob != NULL))
        return false;
    memcpy(&bits, blob, sizeof bits);
    return skf_require(call, bits == SKF_ECC_BITS, SAR_MODULUSLENERR) &&
           skf_require(call, read_numbers(out, (const BYTE *)blob + sizeof bits, count),
                       SAR_INDATAERR);
}

bool smx_skf_read_point(skf_call *call, uint8_t point[64], const ECCPUBLICKEYBLOB *blob)
{
    return read_key(call, point, blob, 2);
}

bool smx_skf_read_private_key(skf_call *call, smx_sm2_private_key *key,
                              const ECCPRIVATEKEYBLOB *blob)
{
    uint8_t d[SKF_NUMBER_LEN];
    bool is_key =
        read_key(call, d, blob, 1) && skf_engine(call, smx_sm2_private_key_from_bytes(key, d));
    SMX_WIPE(d);
    return is_key;
}

bool smx_skf_read_signature(skf_call *call, uint8_t signature[64], const ECCSIGNATUREBLOB *blob)
{
    return skf_valid(call, blob != NULL) &&
           skf_require(call, read_numbers(signature, blob, 2), SAR_FAIL);
}

bool smx_skf_read_c1(skf_call *call, uint8_t c1[64], const ECCCIPHERBLOB *blob)
{
    return skf_valid(call, blob != NULL) &&
           skf_require(call, read_numbers(c1, blob, 2), SAR_INDATAERR);
}

bool smx_skf_read_public_key(skf_call *call, smx_sm2_public_key *key, const ECCPUBLICKEYBLOB *blob)
{
    uint8_t point[SKF_PAIR_LEN];
    return smx_skf_read_point(call, point, blob) &&
           skf_engine(call, smx_sm2_public_key_from_bytes(key, point, sizeof point));
}

void smx_skf_write_point(ECCPUBLICKEYBLOB *blob, const uint8_t point[64])
{
    blob->BitLen = SKF_ECC_BITS;
    write_numbers((BYTE *)blob + offsetof(ECCPUBLICKEYBLOB, XCoordinate), point, 2);
}

void smx_skf_write_private_key(ECCPRIVATEKEYBLOB *blob, const uint8_t d[32])
{
    blob->BitLen = SKF_ECC_BITS;
    write_numbers(blob->PrivateKey, d, 1);
}

void smx_skf_write_signature(ECCSIGNATUREBLOB *blob, const uint8_t signature[64])
{
    write_numbers(blob, signature, 2);
}

void smx_skf_write_ciphertext(ECCCIPHERBLOB *blob, const uint8_t c1[64], const uint8_t c3[32],
                              size_t len)
{
    write_numbers(blob, c1, 2);
    memcpy(blob->HASH, c3, C3_LEN);
    blob->CipherLen = (ULONG)len;
}

bool smx_skf_put_public_key(skf_call *call, const ECCPUBLICKEYBLOB *blob)
{
    uint8_t point[SKF_PAIR_LEN];
    if (!smx_skf_read_point(call, point, blob))
        return false;
    smx_client_put32(call->client, SKF_ECC_BITS);
    smx_client_put(call->client, point, sizeof point);
    return true;
}

bool smx_skf_put_private_number(skf_call *call, const ECCPRIVATEKEYBLOB *blob)
{
    uint8_t d[SKF_NUMBER_LEN];
    if (!read_key(call, d, blob, 1))
        return false;
    smx_client_put(call->client, d, sizeof d);
    SMX_WIPE(d);
    return true;
}

bool smx_skf_put_ciphertext_parts(skf_call *call, const ECCCIPHERBLOB *blob)
{
    uint8_t c1[SKF_PAIR_LEN];
    if (!smx_skf_read_c1(call, c1, blob))
        return false;
    smx_client_put(call->client, c1, sizeof c1);
    smx_client_put(call->client, blob->HASH, C3_LEN);
    smx_client_put_lv32(call->client, SKF_C2(blob), blob->CipherLen);
    return true;
}

bool smx_skf_put_ciphertext(skf_call *call, const ECCCIPHERBLOB *blob)
{
    smx_client_put32(call->client, SKF_ECC_BITS);
    return smx_skf_put_ciphertext_parts(call, blob);
}

bool smx_skf_take_public_key(skf_call *call, ECCPUBLICKEYBLOB *blob)
{
    if (!smx_skf_expect32(call, SKF_ECC_BITS))
        return false;
    smx_skf_write_point(blob, smx_client_take(call->client, SKF_PAIR_LEN));
    return true;
}

bool smx_skf_take_ciphertext(skf_call *call, ECCCIPHERBLOB *blob, size_t len)
{
    if (!smx_skf_expect32(call, SKF_ECC_BITS))
        return false;
    const uint8_t *c1 = smx_client_take(call->client, SKF_PAIR_LEN + C3_LEN);
    if (!smx_skf_expect32(call, len))
        return false;
    smx_skf_write_ciphertext(blob, c1, c1 + SKF_PAIR_LEN, len);
    smx_copy(SKF_C2(blob), smx_client_take(call->client, len), len);
    return true;
}
