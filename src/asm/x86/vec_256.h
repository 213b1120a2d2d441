/* The operations of vec.h whose form depends on the width: 256 bits. */
typedef __m256i vec;
#define VEC_OP(name) _mm256_##name
#define VEC_SI(name) _mm256_##name##_si256

VEC_INLINE vec vec_splat_block(const void *block)
{
    return _mm256_broadcastsi128_si256(_mm_loadu_si128((const __m128i *)block));
}

/* Block i comes from rows[i] + offset. */
VEC_INLINE vec vec_gather_blocks(const uint8_t *const *rows, size_t offset)
{
    vec x = _mm256_castsi128_si256(_mm_loadu_si128((const __m128i *)(rows[0] + offset)));
    return _mm256_inserti128_si256(x, _mm_loadu_si128((const __m128i *)(rows[1] + offset)), 1);
}

VEC_INLINE void vec_scatter_blocks(uint8_t *const *rows, size_t offset, vec x)
{
    _mm_storeu_si128((__m128i *)(rows[0] + offset), _mm256_castsi256_si128(x));
    _mm_storeu_si128((__m128i *)(rows[1] + offset), _mm256_extracti128_si256(x, 1));
}
