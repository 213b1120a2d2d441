#include "selftest/selftest.h"

#include <smx/kernels.h>

static const smx_known_answers *const algorithms[] = {
    &smx_sm3_known_answers,
    &smx_sm4_known_answers,
    &smx_sm2_known_answers,
    &smx_sm9_known_answers,
};

smx_status smx_self_test(void)
{
    for (size_t i = 0; i < SMX_COUNT(algorithms); i++)
        if (!algorithms[i]->passes())
            return SMX_ERR_SELF_TEST;
    return SMX_OK;
}

smx_kernel_family *smx_kernel_family_at(size_t index)
{
    for (size_t i = 0; i < SMX_COUNT(algorithms); i++)
        for (smx_kernel_family *const *family = algorithms[i]->families; *family != NULL; family++)
            if (index-- == 0)
                return *family;
    return NULL;
}

const char *smx_kernel_job(size_t index)
{
    const smx_kernel_family *family = smx_kernel_family_at(index);
    return family != NULL ? family->job : NULL;
}

const char *smx_kernel_name(const char *job)
{
    smx_kernel_family *family;
    for (size_t i = 0; job != NULL && (family = smx_kernel_family_at(i)) != NULL; i++)
        if (strcmp(family->job, job) == 0)
            return smx_kernel_active(family)->name;
    return NULL;
}
