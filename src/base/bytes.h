/* Words in byte strings, at any alignment and on either byte order. */
#ifndef SMX_BASE_BYTES_H
#define SMX_BASE_BYTES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include "base/compiler.h"

/* Compilers miss the byte-by-byte idiom once they vectorise around it, so spell out the swap. */
#if defined(__GNUC__) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define SMX_SWAP_TO_BIG_ENDIAN 1
#endif

SMX_INLINE uint32_t smx_load_be32(const uint8_t *in)
{
#ifdef SMX_SWAP_TO_BIG_ENDIAN
    uint32_t word;
    memcpy(&word, in, sizeof word);
    return __builtin_bswap32(word);
#else
    return (uint32_t)in[0] << 24 | (uint32_t)in[1] << 16 | (uint32_t)in[2] << 8 | in[3];
#endif
}

SMX_INLINE void smx_store_be32(uint8_t *out, uint32_t word)
{
#ifdef SMX_SWAP_TO_BIG_ENDIAN
    word = __builtin_bswap32(word);
    memcpy(out, &word, sizeof word);
#else
    for (int i = 0; i < 4; i++)
        out[i] = (uint8_t)(word >> (24 - 8 * i));
#endif
}

SMX_INLINE uint64_t smx_load_be64(const uint8_t *in)
{
    return (uint64_t)smx_load_be32(in) << 32 | smx_load_be32(in + 4);
}

SMX_INLINE void smx_store_be64(uint8_t *out, uint64_t word)
{
#ifdef SMX_SWAP_TO_BIG_ENDIAN
    word = __builtin_bswap64(word);
    memcpy(out, &word, sizeof word);
#else
    smx_store_be32(out, (uint32_t)(word >> 32));
    smx_store_be32(out + 4, (uint32_t)word);
#endif
}

SMX_INLINE uint32_t smx_rol32(uint32_t word, unsigned bits)
{
    return word << (bits & 31) | word >> (-bits & 31);
}

SMX_INLINE size_t smx_min(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* memcpy, except that NULL is allowed with length 0, as it is throughout the API. */
SMX_INLINE void smx_copy(void *out, const void *in, size_t len)
{
    if (len != 0)
        memcpy(out, in, len);
}

/* `out` may equal either input. */
SMX_INLINE void smx_xor(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t len)
{
    size_t i = 0;
    for (; len - i >= 16; i += 16) {
        uint64_t x[2], y[2];
        memcpy(x, a + i, 16);
        memcpy(y, b + i, 16);
        x[0] ^= y[0];
        x[1] ^= y[1];
        memcpy(out + i, x, 16);
    }
    for (; i < len; i++)
        out[i] = a[i] ^ b[i];
}

#endif
