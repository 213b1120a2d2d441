/* GlobalPlatform's fields: BER with tags of one or two bytes and lengths of up to three, which need
 * not be minimal, and bare values behind a length. As with smx_der, the readers of one message
 * share a flag, and yield nothing once it is set. All that they read is public. */
#ifndef SMX_TOKEN_GP_BER_H
#define SMX_TOKEN_GP_BER_H

#include <smx/applet.h>

#include "codec/der.h"
#include "token/card/call.h"

enum {
    SMX_BER_MAX_HEADER_LEN = 6
};

typedef struct {
    const uint8_t *bytes;
    size_t len;
    bool *failed;
} smx_ber;

smx_ber smx_ber_open(bool *failed, const uint8_t *bytes, size_t len);
void smx_ber_require(const smx_ber *ber, bool holds);

static inline bool smx_ber_more(const smx_ber *ber)
{
    return !*ber->failed && ber->len != 0;
}

/* Requires that nothing is left, and says whether all went well. */
bool smx_ber_end(const smx_ber *ber);

smx_ber smx_ber_take(smx_ber *ber, size_t len);

/* A big-endian number of up to 4 bytes. */
uint32_t smx_ber_number(smx_ber *ber, size_t len);

/* Takes these very bytes. */
void smx_ber_expect(smx_ber *ber, const uint8_t *bytes, size_t len);

/* A value behind one byte of length, and behind a length of BER. */
smx_ber smx_ber_lv(smx_ber *ber);
smx_ber smx_ber_value(smx_ber *ber);

/* The next tag, or 0. */
uint16_t smx_ber_peek(const smx_ber *ber);
smx_ber smx_ber_get(smx_ber *ber, uint16_t tag);

/* The whole of a value, which must have this length; or NULL. */
const uint8_t *smx_ber_exactly(smx_ber value, size_t len);
smx_aid smx_ber_aid(smx_ber value);

/* Writing goes through DER's writer. */
void smx_ber_put8(smx_der_writer *writer, unsigned byte);
void smx_ber_put_lv(smx_der_writer *writer, const uint8_t *value, size_t len);
void smx_ber_put_header(smx_der_writer *writer, uint16_t tag, size_t len);
void smx_ber_put(smx_der_writer *writer, uint16_t tag, const uint8_t *value, size_t len);

/* Makes all that was written the value of one element. */
void smx_ber_wrap(smx_der_writer *writer, uint16_t tag);

#endif
