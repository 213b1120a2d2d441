/* What belongs to the package as a whole. */
#include "token/cardapi/object.h"

const uint8_t *smx_gm_capabilities(size_t *count)
{
    static const uint8_t identifiers[] = {0x18, 0x19, 0x1A, 0x20, 0x28, 0x30};
    *count = sizeof identifiers;
    return identifiers;
}

smx_gm_result smx_gm_check_array(const void *array, size_t array_len, int32_t offset, int32_t len)
{
    if (array == NULL)
        return SMX_GM_NULL_POINTER;
    return smx_gm_require(offset >= 0 && len >= 0 && (uint32_t)offset + (uint32_t)len <= array_len,
                          SMX_GM_OUT_OF_BOUNDS);
}

const char *smx_gm_result_string(smx_gm_result result)
{
    switch (result) {
    case SMX_GM_OK:
        return "success";
    case SMX_GM_ILLEGAL_VALUE:
        return "a key, a mode, an IV or a parameter does not suit the algorithm";
    case SMX_GM_UNINITIALIZED_KEY:
        return "the key is not set, or has changed since init";
    case SMX_GM_NO_SUCH_ALGORITHM:
        return "the algorithm or the key's size is not offered";
    case SMX_GM_INVALID_INIT:
        return "the object is not initialised for this use";
    case SMX_GM_ILLEGAL_USE:
        return "the algorithm cannot take this input or this call";
    case SMX_GBA_U_BOOTSTRAP_NOT_DONE:
        return "no bootstrapping has been run";
    case SMX_GBA_U_NAF_DERIVATION_NOT_DONE:
        return "no key has been derived for this NAF";
    case SMX_GBA_U_UNALLOWED_ACCESS:
        return "the applet may not use GBA_U";
    case SMX_GBA_U_INCORRECT_NAF_ID:
        return "the applet may not use this NAF's key";
    case SMX_GBA_U_INCORRECT_ADF_AID:
        return "no USIM or ISIM with this AID offers GBA";
    case SMX_GM_NULL_POINTER:
        return "an array or a key is NULL";
    case SMX_GM_OUT_OF_BOUNDS:
        return "an array is too short";
    case SMX_GM_NO_RESOURCE:
        return "the object's buffer is full";
    case SMX_GM_PLATFORM_FAILED:
        return "the generator, the store or the platform's algorithm failed";
    }
    return "unknown result";
}
