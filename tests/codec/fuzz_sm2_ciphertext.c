#include "codec/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t capacity = SMX_SM2_MAX_CIPHERTEXT_LEN(size), len;
    uint8_t *der = malloc(capacity), *back = malloc(size + 1);
    for (unsigned layout = SMX_SM2_DER; layout <= SMX_SM2_C1C2C3_BARE; layout <<= 1) {
        if (smx_sm2_ciphertext_convert(der, capacity, &len, SMX_SM2_DER, layout, data, size) !=
            SMX_OK)
            continue;
        REQUIRE(smx_sm2_ciphertext_convert(back, size, &len, layout, SMX_SM2_DER, der, len) ==
                SMX_OK);
        REQUIRE(len == size && memcmp(back, data, size) == 0);
    }
    smx_status status = smx_sm2_decrypt(recipient(), back, size, &len, NULL,
                                        SMX_SM2_ANY_LAYOUT | SMX_SM2_ALLOW_TRAILING, data, size);
    REQUIRE(status == SMX_OK ? len != 0 && len < size : len == 0);
    free(back);
    free(der);
    return 0;
}
