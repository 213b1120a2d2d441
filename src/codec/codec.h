/* What the smx command needs beyond the public formats, to pass files to a token and back. */
#ifndef SMX_CODEC_CODEC_H
#define SMX_CODEC_CODEC_H

#include <smx/sm2_formats.h>

/* An enveloped key, still sealed. Points are x || y. */
typedef struct {
    uint8_t c1[64], c3[32], c2[16]; /* the SM4 key */
    uint8_t encrypted_d[32], point[64];
} smx_sm2_envelope;

/* Takes what smx_sm2_private_key_unwrap does. */
smx_status smx_sm2_envelope_read(smx_sm2_envelope *result, const void *file, size_t len);

/* The DER of a file's first certificate, which takes at most `len` bytes. Only its outline is
 * checked. SMX_ERR_NOT_FOUND if the file holds something else. */
smx_status smx_certificate_read(uint8_t *out, size_t *written, const void *file, size_t len);

#define SMX_CERTIFICATE_PEM_LEN(der_len) ((der_len)*3 / 2 + 64)

smx_status smx_certificate_to_pem(uint8_t *out, size_t capacity, size_t *written, uint8_t *der,
                                  size_t len);

#endif
