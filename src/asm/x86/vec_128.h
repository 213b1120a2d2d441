/* The operations of vec.h whose form depends on the width: 128 bits. */
typedef __m128i vec;
#define VEC_OP(name) _mm_##name
#define VEC_SI(name) _mm_##name##_si128

VEC_INLINE vec vec_splat_block(const void *block)
{
    return _mm_loadu_si128((const __m128i *)block);
}

/* Block i comes from rows[i] + offset. */
VEC_INLINE vec vec_gather_blocks(const uint8_t *const *rows, size_t offset)
{
    return vec_splat_block(rows[0] + offset);
}

VEC_INLINE void vec_scatter_blocks(uint8_t *const *rows, size_t offset, vec x)
{
    _mm_storeu_si128((__m128i *)(rows[0] + offset), x);
}

#define vec_load_partial block_load_partial
#define vec_shl_bytes _mm_slli_si128
#define vec_clmul _mm_clmulepi64_si128
#define vec_aes_last_round(x) _mm_aesenclast_si128(x, _mm_setzero_si128())
#define vec_aes_round(x) _mm_aesenc_si128(x, _mm_setzero_si128())

#define vec_widen(block) (block)
#define vec_first_block(x) (x)

VEC_INLINE vec vec_xor_blocks(vec x)
{
    return x;
}
