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
#define SMX_LITTLE_ENDIAN 1
#endif

SMX_INLINE uint32_t smx_load_be32(const uint8_t *in)
{
#ifdef SMX_LITTLE_ENDIAN
    uint32_t word;
    memcpy(&word, in, sizeof word);
    return __builtin_bswap32(word);
#else
    return (uint32_t)in[0] << 24 | (uint32_t)in[1] << 16 | (uint32_t)in[2] << 8 | in[3];
#endif
}

SMX_INLINE void smx_store_be32(uint8_t *out, uint32_t word)
{
#ifdef SMX_LITTLE_ENDIAN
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
#ifdef SMX_LITTLE_ENDIAN
    word = __builtin_bswap64(word);
    memcpy(out, &word, sizeof word);
#else
    smx_store_be32(out, (uint32_t)(word >> 32));
    smx_store_be32(out + 4, (uint32_t)word);
#endif
}

SMX_INLINE uint64_t smx_load_le64(const uint8_t *in)
{
    uint64_t word = 0;
#ifdef SMX_LITTLE_ENDIAN
    memcpy(&word, in, sizeof word);
#else
    for (int i = 0; i < 8; i++)
        word |= (uint64_t)in[i] << 8 * i;
#endif
    return word;
}

SMX_INLINE void smx_store_le64(uint8_t *out, uint64_t word)
{
#ifdef SMX_LITTLE_ENDIAN
    memcpy(out, &word, sizeof word);
#else
    for (int i = 0; i < 8; i++)
        out[i] = (uint8_t)(word >> 8 * i);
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

/* memcpy with no call for the usual length. */
SMX_INLINE void smx_copy_tag(uint8_t *out, const uint8_t *tag, size_t len)
{
    if (len == 16)
        memcpy(out, tag, 16);
    else
        memcpy(out, tag, len);
}

/* `out` may equal either input. */
SMX_INLINE void smx_xor(uint8_t *out, const uint8_t *a, const uint8_t *b, size_t len)
{
    size_t i = 0;
#ifndef __OPTIMIZE_SIZE__ /* a block at a time becomes vector code */
    for (; len - i >= 16; i += 16) {
        uint8_t block[16];
        for (size_t j = 0; j < 16; j++)
            block[j] = a[i + j] ^ b[i + j];
        memcpy(out + i, block, 16);
    }
#endif
    for (; i < len; i++)
        out[i] = a[i] ^ b[i];
}

#endif
