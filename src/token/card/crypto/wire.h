/* The structures that SM2's and SM9's commands share. Taking one checks its layout alone. */
#ifndef SMX_TOKEN_CARD_CRYPTO_WIRE_H
#define SMX_TOKEN_CARD_CRYPTO_WIRE_H

#include "token/card/crypto/state.h"

enum {
    SMX_ECC_BITS = 256,
    SMX_POINT_LEN = 64, /* x || y, on SM2's curve or in SM9's G1 */
    SMX_G2_POINT_LEN = 128,
    SMX_PUB_LEN = 4 + SMX_POINT_LEN, /* the bits, then the point */
    SMX_BLOB_HEADER_LEN = 8          /* before an SM9 point: its form, then the bits */
};

/* A heading of 4 bytes, C1, C3, and C2 behind its length. */
enum {
    SMX_C1_AT = 4,
    SMX_C3_AT = SMX_C1_AT + SMX_POINT_LEN,
    SMX_C2_LEN_AT = SMX_C3_AT + SMX_SM3_DIGEST_LEN,
    SMX_C2_AT = SMX_C2_LEN_AT + 4
};

typedef struct {
    uint32_t heading; /* SM2's bits, or SM9's algorithm id */
    const uint8_t *c1, *c3;
    smx_span c2;
} smx_ciphertext;

smx_ciphertext smx_take_ciphertext(smx_card_call *call);

/* False unless the bytes are exactly one ciphertext. */
bool smx_ciphertext_of(smx_ciphertext *ciphertext, smx_span bytes);

/* Appends a ciphertext whose three parts the caller fills, or returns NULL. */
uint8_t *smx_reserve_ciphertext(smx_card_call *call, uint32_t heading, size_t c2_len);

/* False for other bits than 256, or a point off the curve. */
bool smx_read_pub(smx_sm2_public_key *key, const uint8_t pub[SMX_PUB_LEN]);
void smx_write_pub(uint8_t pub[SMX_PUB_LEN], const smx_sm2_public_key *key);

/* On the wire, an empty SM2 ID stands for the default one. */
smx_span smx_take_sm2_id(smx_card_call *call);

/* The point of an SM9 blob, or an empty span, which is no point, if its header is wrong. */
smx_span smx_take_sm9_blob(smx_card_call *call, size_t point_len);

/* The same for a field that holds a blob or a bare point. */
smx_span smx_sm9_point_of(smx_span field, size_t point_len);

/* Appends the blob of a point of G1, which is given with its 04. */
void smx_put_sm9_blob(smx_card_call *call, const uint8_t point[SMX_SM9_G1_LEN]);

SMX_INLINE bool smx_is_sm9_id(smx_span id)
{
    return id.len != 0 && id.len <= SMX_MAX_SM9_ID_LEN;
}

#endif
