#include <smx/random.h>

#include "sm3/sm3.h"
#include "support/constant_time.h"

static void generator(void)
{
    uint8_t seed[64], out[40];
    smx_sm3_drbg drbg;
    make_secret(seed, sizeof seed);
    expect_outcome(smx_sm3_drbg_init(&drbg, seed, 32, seed + 32, 16, seed + 48, 16), SMX_OK);
    expect_outcome(smx_sm3_drbg_reseed(&drbg, seed, 32, seed + 32, 5), SMX_OK);
    expect_outcome(smx_sm3_drbg_generate(&drbg, out, sizeof out, seed, 7), SMX_OK);
    expect_secret(out, sizeof out);
}

int main(void)
{
    const secret_path path = {"sm3 drbg", &smx_sm3_family, generator};
    return check_secret_paths(&path, 1);
}
