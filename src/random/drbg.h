/* The layout of smx_sm3_drbg. */
#ifndef SMX_RANDOM_DRBG_H
#define SMX_RANDOM_DRBG_H

#include <smx/random.h>

#include "base/base.h"

#define SMX_DRBG_SEED_LEN 55

typedef struct {
    uint8_t v[SMX_DRBG_SEED_LEN], c[SMX_DRBG_SEED_LEN];
    uint32_t next_request; /* 1 after seeding, and 0 once wiped */
} smx_drbg_state;
SMX_ASSERT_FITS(smx_drbg_state, smx_sm3_drbg);

#endif
