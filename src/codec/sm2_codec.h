/* What the SM2 formats share. */
#ifndef SMX_CODEC_SM2_CODEC_H
#define SMX_CODEC_SM2_CODEC_H

#include <smx/sm2_formats.h>

#include "codec/der.h"

/* A ciphertext, whatever its layout. C3 and C2 point into the input. */
typedef struct {
    uint8_t c1[64];
    const uint8_t *c3, *c2;
    size_t len;
} smx_sm2_cipher;

/* Takes an SM2Cipher. C1 is not checked against the curve. */
void smx_sm2_get_cipher(smx_der *der, smx_sm2_cipher *cipher);

/* What a container holds. The point is on the curve; d is not yet checked. */
typedef struct {
    bool has_d, has_point, was_encrypted;
    uint8_t d[SMX_SM2_PRIVATE_KEY_LEN];
    uint8_t point[SMX_SM2_POINT_UNCOMPRESSED];
} smx_sm2_key_parts;

extern const smx_oid smx_ec_public_key_oid, smx_sm2_curve_oid;

/* Reads any container of a key, which it tells by its structure. */
void smx_sm2_get_key(smx_der *document, smx_sm2_key_parts *parts, const smx_passphrase *passphrase);

/* For a big-endian number that may be short, or have a zero byte in front. */
smx_status smx_sm2_set_d(smx_sm2_key_parts *parts, const uint8_t *number, size_t len);
smx_status smx_sm2_set_point(smx_sm2_key_parts *parts, const uint8_t *point, size_t len);

/* Checks d, and that the point belongs to it. */
smx_status smx_sm2_key_from_parts(smx_sm2_private_key *key, const smx_sm2_key_parts *parts);
smx_status smx_sm2_key_to_parts(const smx_sm2_private_key *key, smx_sm2_key_parts *parts);

#endif
