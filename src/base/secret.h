/* Computing on secrets without branches, and wiping them afterwards. */
#ifndef SMX_BASE_SECRET_H
#define SMX_BASE_SECRET_H

#include <smx/base.h>

#include "base/bytes.h"

#if defined(SMX_CHECK_SECRETS) && defined(SMX_MEMORY_SANITIZER)
#include <sanitizer/msan_interface.h>
#elif defined(SMX_CHECK_SECRETS)
#include <valgrind/memcheck.h>
#endif

/* Says that a value computed from secrets is now public, so that code may branch on it. Only the
 * constant-time check listens; every use needs a reason why the value gives nothing away. */
SMX_INLINE void smx_declassify(const void *value, size_t len)
{
#if defined(SMX_CHECK_SECRETS) && defined(SMX_MEMORY_SANITIZER)
    __msan_unpoison(value, len);
#elif defined(SMX_CHECK_SECRETS)
    (void)VALGRIND_MAKE_MEM_DEFINED(value, len);
#else
    (void)value, (void)len;
#endif
}

SMX_INLINE bool smx_declassify_mask(uint32_t mask)
{
    smx_declassify(&mask, sizeof mask);
    return mask != 0;
}

/* Hides a value from the optimiser, which would otherwise turn masks back into branches. */
SMX_INLINE uint32_t smx_barrier32(uint32_t value)
{
#if defined(__GNUC__) && !defined(SMX_MEMORY_SANITIZER)
    __asm__("" : "+r"(value));
    return value;
#else
    volatile uint32_t hidden = value;
    return hidden;
#endif
}

/* A mask is all ones for true and zero for false. */
SMX_INLINE uint32_t smx_mask_from_bit(uint32_t bit)
{
    return smx_barrier32(0 - bit);
}

SMX_INLINE uint32_t smx_mask_is_zero(uint32_t value)
{
    return smx_mask_from_bit((~value & (value - 1)) >> 31);
}

/* For values under 2^31. */
SMX_INLINE uint32_t smx_mask_less(uint32_t a, uint32_t b)
{
    return smx_mask_from_bit((a - b) >> 31);
}

uint32_t smx_mask_equal(const void *a, const void *b, size_t len);

/* SMX_OK or SMX_ERR_BAD_TAG. The verdict becomes public; where the tags differ does not. */
SMX_INLINE smx_status smx_check_tag(const uint8_t *expected, const uint8_t *tag, size_t len)
{
    return smx_declassify_mask(smx_mask_equal(expected, tag, len)) ? SMX_OK : SMX_ERR_BAD_TAG;
}

/* smx_wipe for a local object on a hot path: a small constant size becomes a few stores. */
SMX_INLINE void smx_wipe_inline(void *secret, size_t len)
{
#ifdef __GNUC__
    if (len <= 64) {
        memset(secret, 0, len);
        __asm__ volatile("" : : "r"(secret) : "memory");
        return;
    }
#endif
    smx_wipe(secret, len);
}

#define SMX_WIPE(object) smx_wipe_inline(&(object), sizeof(object))

#endif
