/* What a GHASH kernel provides. The hash is 16 bytes in the standard's order, and every input is
 * padded with zeros to whole blocks. */
#ifndef SMX_ASM_GHASH_KERNEL_H
#define SMX_ASM_GHASH_KERNEL_H

#include "base/base.h"

enum {
    SMX_GHASH_POWERS = 32
};

/* H in whatever form the kernel's `set_key` chose. */
typedef union {
    uint8_t first_power[16];
    uint8_t powers[SMX_GHASH_POWERS + 3][16]; /* a wide load may run three blocks past the last */
} smx_ghash_key;

/* What is left of a message, and the lengths of the whole. Either part may be empty. */
typedef struct {
    const uint8_t *aad, *text;
    size_t aad_len, text_len;
    uint64_t whole_aad_len, whole_text_len;
} smx_ghash_ending;

typedef struct {
    smx_kernel id;
    void (*set_key)(smx_ghash_key *key, const uint8_t h[16]);
    void (*update)(const smx_ghash_key *key, uint8_t hash[16], const uint8_t *in, size_t len);

    /* As three updates would, the last with the lengths; a short message needs one reduction. */
    void (*finish)(const smx_ghash_key *key, uint8_t hash[16], const smx_ghash_ending *ending);
} smx_ghash_kernel;

extern const smx_ghash_kernel smx_ghash_portable, smx_ghash_pclmul, smx_ghash_avx2,
    smx_ghash_avx512;

/* H with its bytes reversed, times x: the form in which the kernels multiply by it. */
SMX_INLINE void smx_ghash_first_power(uint8_t power[16], const uint8_t h[16])
{
    uint64_t high = smx_load_be64(h), low = smx_load_be64(h + 8);
    uint64_t overflow = smx_mask_from_bit((uint32_t)(high >> 63));
    smx_store_le64(power, low << 1 | (overflow & 1));
    smx_store_le64(power + 8, (high << 1 | low >> 63) ^ (overflow & 0xc2) << 56);
}

#endif
