#include "sm4/padding.h"

void smx_pad_block(uint8_t block[16], smx_padding padding, size_t len)
{
    memset(block + len, padding == SMX_PADDING_PKCS7 ? (int)(16 - len) : 0, 16 - len);
    if (padding == SMX_PADDING_ISO7816)
        block[len] = 0x80;
}

/* Each of these returns a mask of whether the padding is right. */
static uint32_t unpad_pkcs7(uint32_t *len, const uint8_t block[16])
{
    uint32_t count = block[15], difference = 0;
    for (uint32_t i = 0; i < 16; i++)
        difference |= smx_mask_less(smx_barrier32(i), count) & (block[15 - i] ^ count);
    *len = 16 - count;
    return smx_mask_is_zero(difference) & smx_mask_less(0, count) & smx_mask_less(count, 17);
}

static uint32_t unpad_zeros(uint32_t *len, bool after_marker, const uint8_t block[16])
{
    uint32_t end = 0, last = 0;
    for (uint32_t i = 0; i < 16; i++) {
        uint32_t is_zero = smx_mask_is_zero(block[i]);
        end = (end & is_zero) | ((i + 1) & ~is_zero);
        last = (last & is_zero) | block[i];
    }
    *len = end - after_marker;
    return after_marker ? smx_mask_is_zero(last ^ 0x80) : UINT32_MAX;
}

smx_status smx_unpad_block(size_t *len, smx_padding padding, const uint8_t block[16])
{
    uint32_t data_len;
    uint32_t right = padding == SMX_PADDING_PKCS7
                         ? unpad_pkcs7(&data_len, block)
                         : unpad_zeros(&data_len, padding == SMX_PADDING_ISO7816, block);
    data_len &= right;
    smx_declassify(&data_len, sizeof data_len);
    *len = data_len;
    return smx_declassify_mask(right) ? SMX_OK : SMX_ERR_BAD_PADDING;
}
