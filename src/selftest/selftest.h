/* The one place that knows every kernel family, and how to test each. */
#ifndef SMX_SELFTEST_SELFTEST_H
#define SMX_SELFTEST_SELFTEST_H

#include "base/base.h"

typedef struct {
    smx_kernel_family *const *families; /* ended by NULL */
    bool (*passes)(void);
} smx_known_answers;

extern const smx_known_answers smx_sm2_known_answers, smx_sm3_known_answers, smx_sm4_known_answers,
    smx_sm9_known_answers;

/* Every family, from index 0 until the result is NULL. */
smx_kernel_family *smx_kernel_family_at(size_t index);

#endif
