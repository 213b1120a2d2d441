/* What the fuzz targets share. */
#ifndef SMX_TESTS_CODEC_FUZZ_H
#define SMX_TESTS_CODEC_FUZZ_H

#include <smx/sm2_formats.h>
#include <stdlib.h>

#include "base/base.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

/* The corpora are encrypted to d = 2. */
SMX_INLINE const smx_sm2_private_key *recipient(void)
{
    static smx_sm2_private_key key;
    static bool ready;
    if (!ready)
        REQUIRE(smx_sm2_private_key_from_bytes(&key, (const uint8_t[32]){[31] = 2}) == SMX_OK);
    ready = true;
    return &key;
}

SMX_INLINE bool same_key(const smx_sm2_public_key *a, const smx_sm2_public_key *b)
{
    uint8_t first[64], second[64];
    return smx_sm2_public_key_to_bytes(a, first, SMX_SM2_POINT_BARE) == SMX_OK &&
           smx_sm2_public_key_to_bytes(b, second, SMX_SM2_POINT_BARE) == SMX_OK &&
           memcmp(first, second, sizeof first) == 0;
}

#endif
