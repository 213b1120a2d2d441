/* What the card and its hosts agree on: the shape of a command in ISO 7816-4. */
#ifndef SMX_TOKEN_APDU_APDU_H
#define SMX_TOKEN_APDU_APDU_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "token/apdu/constants.h"

enum {
    SMX_APDU_MAX_DATA_LEN = 65535,
    SMX_APDU_MAX_LE = 65536,
    SMX_APDU_MAX_LEN = 4 + 3 + SMX_APDU_MAX_DATA_LEN + 2,
    SMX_APDU_MAX_SHORT_DATA_LEN = 255,
    SMX_APDU_MAX_SHORT_LE = 256,
    SMX_CLA_INTERINDUSTRY = 0x00
};

/* GM/T 0017 has extended lengths alone, and a bare header counts as such. Applets take both. */
typedef enum {
    SMX_APDU_EXTENDED,
    SMX_APDU_SHORT,
    SMX_APDU_MALFORMED
} smx_apdu_form;

/* The data is `fields` and then `bulk`, which lets a host in the same process hand over a caller's
 * buffer without copying it. Where the split falls never changes what a command means. */
typedef struct {
    uint8_t cla, ins, p1, p2;
    const uint8_t *fields;
    size_t fields_len;
    const uint8_t *bulk;
    size_t bulk_len;
    size_t le; /* 0 if absent, and SMX_APDU_MAX_LE for "everything" (256 if short) */
    smx_apdu_form form;
} smx_apdu;

/* The data may be written over the command's `bulk`, if both start at the same address. */
typedef struct {
    uint8_t *data;
    size_t capacity;
    size_t len;
    uint16_t status_word;
} smx_apdu_reply;

/* False if the bytes fit no case, and `apdu` then says just that. It points into `bytes`. */
bool smx_apdu_parse(smx_apdu *apdu, const uint8_t *bytes, size_t len);

/* The length written, or 0 if the command fits neither `capacity` nor its form. */
size_t smx_apdu_write(uint8_t *out, size_t capacity, const smx_apdu *apdu);

#endif
