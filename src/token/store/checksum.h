/* The check that both stores put on what they hold. It finds accidents, not forgeries. */
#ifndef SMX_TOKEN_STORE_CHECKSUM_H
#define SMX_TOKEN_STORE_CHECKSUM_H

#include <stddef.h>
#include <stdint.h>

/* XXH32. */
uint32_t smx_checksum(const uint8_t *in, size_t len, uint32_t seed);

#endif
