#include "token/card/crypto/wire.h"

enum {
    UNCOMPRESSED = 4
};

static smx_ciphertext parts_of(const uint8_t *start, smx_span c2)
{
    return (smx_ciphertext){smx_load_be32(start), start + SMX_C1_AT, start + SMX_C3_AT, c2};
}

smx_ciphertext smx_take_ciphertext(smx_card_call *call)
{
    const uint8_t *start = smx_take(call, SMX_C2_LEN_AT);
    smx_span c2 = smx_take_lv32(call);
    return start != NULL ? parts_of(start, c2) : (smx_ciphertext){0};
}

bool smx_ciphertext_of(smx_ciphertext *ciphertext, smx_span bytes)
{
    if (bytes.len < SMX_C2_AT ||
        smx_load_be32(bytes.bytes + SMX_C2_LEN_AT) != bytes.len - SMX_C2_AT)
        return false;
    *ciphertext = parts_of(bytes.bytes, (smx_span){bytes.bytes + SMX_C2_AT, bytes.len - SMX_C2_AT});
    return true;
}

uint8_t *smx_reserve_ciphertext(smx_card_call *call, uint32_t heading, size_t c2_len)
{
    uint8_t *out = smx_reserve(call, SMX_C2_AT + c2_len);
    if (out != NULL) {
        smx_store_be32(out, heading);
        smx_store_be32(out + SMX_C2_LEN_AT, (uint32_t)c2_len);
    }
    return out;
}

bool smx_read_pub(smx_sm2_public_key *key, const uint8_t pub[SMX_PUB_LEN])
{
    return smx_load_be32(pub) == SMX_ECC_BITS &&
           smx_sm2_public_key_from_bytes(key, pub + 4, SMX_POINT_LEN) == SMX_OK;
}

void smx_write_pub(uint8_t pub[SMX_PUB_LEN], const smx_sm2_public_key *key)
{
    smx_store_be32(pub, SMX_ECC_BITS);
    if (smx_sm2_public_key_to_bytes(key, pub + 4, SMX_SM2_POINT_BARE) != SMX_OK)
        memset(pub, 0, SMX_PUB_LEN);
}

smx_span smx_take_sm2_id(smx_card_call *call)
{
    smx_span id = smx_take_lv32(call);
    return id.len != 0 ? id : (smx_span){SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN};
}

static smx_span point_in_blob(const uint8_t *blob, size_t point_len)
{
    uint32_t form = smx_load_be32(blob);
    bool known = (form == 0 || form == UNCOMPRESSED) && smx_load_be32(blob + 4) == SMX_ECC_BITS;
    return (smx_span){blob + SMX_BLOB_HEADER_LEN, known ? point_len : 0};
}

smx_span smx_take_sm9_blob(smx_card_call *call, size_t point_len)
{
    const uint8_t *blob = smx_take(call, SMX_BLOB_HEADER_LEN + point_len);
    return blob != NULL ? point_in_blob(blob, point_len) : (smx_span){NULL, 0};
}

smx_span smx_sm9_point_of(smx_span field, size_t point_len)
{
    if (field.len == SMX_BLOB_HEADER_LEN + point_len)
        return point_in_blob(field.bytes, point_len);
    return (smx_span){field.bytes, field.len == point_len ? point_len : 0};
}

void smx_put_sm9_blob(smx_card_call *call, const uint8_t point[SMX_SM9_G1_LEN])
{
    smx_put32(call, UNCOMPRESSED);
    smx_put32(call, SMX_ECC_BITS);
    smx_put(call, point + 1, SMX_POINT_LEN);
}
