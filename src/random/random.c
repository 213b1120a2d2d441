#include <smx/random.h>

#include "random/system.h"

#ifdef SMX_HAS_SYSTEM_RANDOM
#include <unistd.h>
#ifdef __APPLE__
#include <sys/random.h>
#endif

/* Every request goes to the kernel's generator. One of our own, or a buffer, would be repeated by
 * fork and by a restored snapshot of the machine. */
static smx_status system_fill(uint8_t *out, size_t len)
{
#ifdef SMX_HAS_VDSO
    if (smx_vdso_random(out, len))
        return SMX_OK;
#endif
    const size_t most = 256; /* getentropy's limit */
    for (size_t done = 0; done < len; done += most)
        if (getentropy(out + done, smx_min(most, len - done)) != 0)
            return SMX_ERR_RANDOM;
    return SMX_OK;
}
#else
static smx_status system_fill(uint8_t *out, size_t len)
{
    (void)out, (void)len;
    return SMX_ERR_RANDOM;
}
#endif

smx_status smx_random(const smx_rng *rng, uint8_t *out, size_t len)
{
    /* Also before the call, so that a generator that writes too little exposes no old memory. */
    smx_wipe(out, len);
    if (rng != NULL && rng->fill == NULL)
        return SMX_ERR_ARGUMENT;
    smx_status status = rng != NULL ? rng->fill(rng->state, out, len) : system_fill(out, len);
    if (status != SMX_OK)
        smx_wipe(out, len);
    return status;
}
