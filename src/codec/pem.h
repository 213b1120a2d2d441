/* PEM (RFC 7468): read from among any other text, and written in the strict form. */
#ifndef SMX_CODEC_PEM_H
#define SMX_CODEC_PEM_H

#include "codec/encoding.h"

typedef struct {
    smx_text label;
    smx_text rest; /* from the end of the BEGIN line to the end of the file */
} smx_pem_block;

/* Finds the view of the file in which it has a BEGIN line, if there is one. */
bool smx_pem_open(smx_text *text, const void *file, size_t len);

/* Moves to the next block. Its body is not looked at, so damage to other blocks does no harm. */
bool smx_pem_next(smx_text *text, smx_pem_block *block);

bool smx_pem_label_is(const smx_pem_block *block, const char *label);

smx_status smx_pem_body(const smx_pem_block *block, smx_encoded *body);

/* Hands finished DER to the caller: as PEM under `label`, or as it is if that is NULL. */
smx_status smx_der_deliver(const smx_der_writer *der, uint8_t *out, size_t capacity,
                           size_t *written, const char *label);

#endif
