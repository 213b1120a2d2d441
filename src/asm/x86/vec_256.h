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

VEC_INLINE vec vec_load_partial(const uint8_t *in, size_t len)
{
    if (len < 16)
        return _mm256_zextsi128_si256(block_load_partial(in, len));
    return _mm256_set_m128i(block_load_partial(in + 16, len - 16),
                            _mm_loadu_si128((const __m128i *)in));
}

#define vec_shl_bytes _mm256_slli_si256

#ifdef VEC_VAES
#define vec_clmul _mm256_clmulepi64_epi128
#define vec_aes_last_round(x) _mm256_aesenclast_epi128(x, _mm256_setzero_si256())
#else
#define VEC_BY_HALVES(operation, x, ...)                                     \
    _mm256_set_m128i(operation(_mm256_extracti128_si256(x, 1), __VA_ARGS__), \
                     operation(_mm256_castsi256_si128(x), __VA_ARGS__))
/* Here both blocks of `y` must be the same. */
#define vec_clmul(x, y, which) \
    VEC_BY_HALVES(_mm_clmulepi64_si128, x, _mm256_castsi256_si128(y), which)
#define vec_aes_last_round(x) VEC_BY_HALVES(_mm_aesenclast_si128, x, _mm_setzero_si128())
#endif

#define vec_widen(block) _mm256_zextsi128_si256(block)
#define vec_first_block(x) _mm256_castsi256_si128(x)

VEC_INLINE vec vec_xor_blocks(vec x)
{
    return _mm256_zextsi128_si256(
        _mm_xor_si128(_mm256_castsi256_si128(x), _mm256_extracti128_si256(x, 1)));
}
