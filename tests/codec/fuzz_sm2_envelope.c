#include "codec/fuzz.h"

/* The corpus wraps the recipient's own key, and no mutation can make it a different pair. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    smx_sm2_private_key key;
    bool opened = smx_sm2_private_key_unwrap(recipient(), &key, data, size) == SMX_OK;
    REQUIRE(same_key(smx_sm2_public_key_of(&key), smx_sm2_public_key_of(recipient())) == opened);
    return 0;
}
