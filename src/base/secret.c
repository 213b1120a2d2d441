#include "base/secret.h"

/* Out of line, since for a size that it knows GCC picks a slow `rep stos` over the C library. */
SMX_NOINLINE void smx_wipe(void *secret, size_t len)
{
#ifdef __GNUC__
    if (len != 0)
        memset(secret, 0, len);
    __asm__ volatile("" : : "r"(secret) : "memory");
#else
    for (volatile uint8_t *byte = secret; len != 0; len--)
        *byte++ = 0;
#endif
}

uint32_t smx_mask_equal(const void *a, const void *b, size_t len)
{
    const uint8_t *x = a, *y = b;
    uint32_t difference = 0;
    size_t i = 0;
    for (; len - i >= 4; i += 4)
        difference = smx_barrier32(difference | (smx_load_be32(x + i) ^ smx_load_be32(y + i)));
    for (; i < len; i++)
        difference = smx_barrier32(difference | (uint32_t)(x[i] ^ y[i]));
    return smx_mask_is_zero(difference);
}

int smx_equal(const void *a, const void *b, size_t len)
{
    return (int)(smx_mask_equal(a, b, len) & 1);
}
