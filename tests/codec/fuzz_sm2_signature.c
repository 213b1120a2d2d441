#include "codec/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    uint8_t from_file[64], from_der[64], der[SMX_SM2_MAX_DER_SIGNATURE_LEN];
    size_t len;
    smx_status status = smx_sm2_signature_read(from_file, data, size);
    if (smx_sm2_signature_from_der(from_der, data, size) != SMX_OK)
        return 0;
    REQUIRE(status == SMX_OK && memcmp(from_file, from_der, 64) == 0);
    REQUIRE(smx_sm2_signature_to_der(der, sizeof der, &len, from_der) == SMX_OK);
    REQUIRE(len == size && memcmp(der, data, size) == 0);
    return 0;
}
