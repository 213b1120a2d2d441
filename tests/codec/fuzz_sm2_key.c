#include "codec/fuzz.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    smx_sm2_private_key key;
    smx_sm2_public_key public_key, again;
    if (smx_sm2_private_key_read(&key, data, size, &clear_passphrase) == SMX_OK)
        public_key = *smx_sm2_public_key_of(&key);
    else if (smx_sm2_public_key_read(&public_key, data, size, &clear_passphrase) != SMX_OK)
        return 0;

    uint8_t file[SMX_SM2_MAX_WRITTEN_KEY_LEN];
    size_t len;
    REQUIRE(smx_sm2_public_key_write(&public_key, file, sizeof file, &len, SMX_KEY_PEM) == SMX_OK);
    REQUIRE(smx_sm2_public_key_read(&again, file, len, NULL) == SMX_OK);
    REQUIRE(same_key(&again, &public_key));
    return 0;
}
