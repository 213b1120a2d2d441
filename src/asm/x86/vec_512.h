/* The operations of vec.h whose form depends on the width: 512 bits. */
typedef __m512i vec;
#define VEC_OP(name) _mm512_##name
#define VEC_SI(name) _mm512_##name##_si512

VEC_INLINE vec vec_splat_block(const void *block)
{
    return _mm512_broadcast_i32x4(_mm_loadu_si128((const __m128i *)block));
}

/* Block i comes from rows[i] + offset. */
VEC_INLINE vec vec_gather_blocks(const uint8_t *const *rows, size_t offset)
{
    vec x = _mm512_castsi128_si512(_mm_loadu_si128((const __m128i *)(rows[0] + offset)));
    x = _mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)(rows[1] + offset)), 1);
    x = _mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)(rows[2] + offset)), 2);
    return _mm512_inserti32x4(x, _mm_loadu_si128((const __m128i *)(rows[3] + offset)), 3);
}

VEC_INLINE void vec_scatter_blocks(uint8_t *const *rows, size_t offset, vec x)
{
    _mm_storeu_si128((__m128i *)(rows[0] + offset), _mm512_castsi512_si128(x));
    _mm_storeu_si128((__m128i *)(rows[1] + offset), _mm512_extracti32x4_epi32(x, 1));
    _mm_storeu_si128((__m128i *)(rows[2] + offset), _mm512_extracti32x4_epi32(x, 2));
    _mm_storeu_si128((__m128i *)(rows[3] + offset), _mm512_extracti32x4_epi32(x, 3));
}

VEC_INLINE vec vec_load_partial(const uint8_t *in, size_t len)
{
    return _mm512_maskz_loadu_epi8((UINT64_C(1) << len) - 1, in);
}

#define vec_shl_bytes _mm512_bslli_epi128
#define vec_clmul _mm512_clmulepi64_epi128

#define vec_widen(block) _mm512_zextsi128_si512(block)
#define vec_first_block(x) _mm512_castsi512_si128(x)

VEC_INLINE vec vec_xor_blocks(vec x)
{
    __m256i half = _mm256_xor_si256(_mm512_castsi512_si256(x), _mm512_extracti64x4_epi64(x, 1));
    return _mm512_zextsi128_si512(
        _mm_xor_si128(_mm256_castsi256_si128(half), _mm256_extracti128_si256(half, 1)));
}
