/* Bytes as a point, and as a digest and a signature under it. Every route must give one verdict. */
#include <stdlib.h>

#include "sm2/sm2.h"

static void require(bool condition)
{
    if (!condition)
        abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    enum {
        SIGNED_LEN = 96
    };
    size_t len = size > SIGNED_LEN ? SMX_SM2_POINT_COMPRESSED : size;
    uint8_t point[65], again[65];
    smx_sm2_public_key key;
    smx_status status = smx_sm2_public_key_from_bytes(&key, data, len);
    require(smx_sm2_point_convert(point, SMX_SM2_POINT_UNCOMPRESSED, data, len) == status);
    if (status != SMX_OK)
        return 0;
    require(smx_sm2_point_convert(again, (smx_sm2_point_form)len, point, sizeof point) == SMX_OK);
    require(memcmp(again, data, len) == 0);
    if (size < len + SIGNED_LEN)
        return 0;

    const uint8_t *signature = data + len, *digest = signature + 64;
    smx_sm2_verify_job job = {.key = &key, .signature = signature, .digest = digest};
    smx_sm2_verify_job jobs[] = {job, job};
    status = smx_sm2_verify_digest(&key, signature, digest);
    require(smx_sm2_verify_batch(jobs, 2) == (status == SMX_OK ? 0 : 2));
    return 0;
}
