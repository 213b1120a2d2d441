/* Strict DER (X.690), with tags of one byte.
 *
 * The readers of one document share a status, which keeps the first failure. From then on each read
 * yields nothing, so a parser follows its schema line by line and looks at the status once. Nothing
 * recurses: a reader goes only as deep as its caller does.
 *
 * Tags and lengths are public. Contents may be secret, unless a function says otherwise. */
#ifndef SMX_CODEC_DER_H
#define SMX_CODEC_DER_H

#include "base/base.h"

enum {
    SMX_DER_NOTHING = 0x00,
    SMX_DER_INTEGER = 0x02,
    SMX_DER_BIT_STRING = 0x03,
    SMX_DER_OCTET_STRING = 0x04,
    SMX_DER_NULL = 0x05,
    SMX_DER_OID = 0x06,
    SMX_DER_CONSTRUCTED = 0x20,
    SMX_DER_SEQUENCE = 0x30,
    SMX_DER_IMPLICIT = 0x80, /* these two, plus the number in brackets */
    SMX_DER_EXPLICIT = 0xa0,

    SMX_DER_MAX_HEADER_LEN = 2 + sizeof(size_t)
};

typedef struct {
    uint8_t len, bytes[11];
} smx_oid;

/* clang-format off */
#define SMX_OID(...) {sizeof((const uint8_t[]){__VA_ARGS__}), {__VA_ARGS__}}
/* clang-format on */

/* 1.2.156.10197.1, under which GM/T 0006 numbers the SM algorithms. */
#define SMX_SM_OID(...) SMX_OID(0x2a, 0x81, 0x1c, 0xcf, 0x55, 0x01, __VA_ARGS__)

/* A reader may hold only the start of a document, such as a certificate too long for the stack.
 * Reading into the rest is SMX_ERR_TOO_LARGE. */
typedef struct {
    const uint8_t *bytes;
    size_t len;
    size_t absent; /* bytes that follow those, but are not held */
    bool outermost;
    smx_status *status;
} smx_der;

smx_der smx_der_open(smx_status *status, const uint8_t *bytes, size_t len);
void smx_der_fail(const smx_der *der, smx_status cause);

/* The next tag, or SMX_DER_NOTHING. */
uint8_t smx_der_peek(const smx_der *der);

/* Takes the next element, which must have this tag, and returns a reader of its contents. */
smx_der smx_der_get(smx_der *der, uint8_t tag);

/* The same for an element after which nothing may follow. */
smx_der smx_der_get_last(smx_der *der, uint8_t tag);
void smx_der_end(const smx_der *der);
void smx_der_skip_optional(smx_der *der, uint8_t tag);

/* An INTEGER that is not negative, with leading zeros to fill `out`. */
void smx_der_get_unsigned(smx_der *der, uint8_t *out, size_t len);

/* A public one. Anything larger comes back as UINT32_MAX. */
uint32_t smx_der_get_count(smx_der *der);

/* The bytes of a BIT STRING that has no unused bits. */
smx_der smx_der_get_bits(smx_der *der, uint8_t tag);

/* The verdict becomes public. */
bool smx_der_equals(const smx_der *contents, const uint8_t *bytes, size_t len);
bool smx_der_is_oid(const smx_der *contents, const smx_oid *oid);

/* A writer that runs out of room stops, and says so in `status`. */
typedef struct {
    uint8_t *bytes;
    size_t capacity, len;
    smx_status status;
} smx_der_writer;

/* clang-format off */
#define SMX_DER_WRITER(array) {(array), sizeof(array), 0, SMX_OK}
/* clang-format on */

void smx_der_put_raw(smx_der_writer *writer, const uint8_t *bytes, size_t len);
void smx_der_put_header(smx_der_writer *writer, uint8_t tag, size_t len);
void smx_der_put(smx_der_writer *writer, uint8_t tag, const uint8_t *contents, size_t len);
void smx_der_put_oid(smx_der_writer *writer, const smx_oid *oid);
void smx_der_put_bits(smx_der_writer *writer, const uint8_t *bytes, size_t len);

/* DER drops leading zeros, so their number is public. */
void smx_der_put_unsigned(smx_der_writer *writer, const uint8_t *number, size_t len);
void smx_der_put_count(smx_der_writer *writer, uint32_t count);

/* Makes all that was written since `writer->len` was `start` the contents of one element. */
void smx_der_wrap(smx_der_writer *writer, uint8_t tag, size_t start);

#endif
