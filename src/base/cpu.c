#include "base/cpu.h"

#include <smx/kernels.h>
#include <stdbool.h>

#ifdef SMX_HAVE_SECURE_GETENV
#include <stdlib.h>
#include <string.h>
#endif
#ifdef SMX_X86_64
#include <cpuid.h>
#endif
#ifdef SMX_AARCH64
#include <sys/auxv.h>
#endif

const smx_level smx_levels[] = {
    {"portable", 0, 0},
    {"aesni", SMX_LEVEL_AESNI, 0},
    {"avx2", SMX_LEVEL_AVX2, SMX_CPU_ADX | SMX_CPU_WIDE},
    {"vaes", SMX_LEVEL_VAES, SMX_CPU_ADX | SMX_CPU_WIDE},
    {"gfni", SMX_LEVEL_GFNI, SMX_CPU_ADX | SMX_CPU_WIDE},
    {"avx512", SMX_LEVEL_AVX512, SMX_CPU_ADX | SMX_CPU_WIDE | SMX_CPU_IFMA},
    {"neon", SMX_CPU_NEON, SMX_CPU_AES | SMX_CPU_PCLMUL},
    {"smce", SMX_CPU_NEON | SMX_CPU_SMCE, SMX_CPU_AES | SMX_CPU_PCLMUL},
    {NULL, 0, 0},
};

static bool has_all(uint32_t bits, uint32_t wanted)
{
    return (bits & wanted) == wanted;
}

SMX_INLINE uint32_t feature_if(uint32_t feature, uint32_t bits, uint32_t wanted)
{
    return has_all(bits, wanted) ? feature : 0;
}

#ifdef SMX_X86_64
uint32_t smx_cpu_present(void)
{
    enum {
        OS_SAVES_YMM = 0x06,
        OS_SAVES_ZMM = 0xe6,
        ZEN_5_FAMILY = 0x1a
    };
    uint32_t eax = 0, ebx = 0, ecx = 0, edx = 0, saved = 0;

    __get_cpuid(0, &eax, &ebx, &ecx, &edx);
    bool is_amd = ebx == signature_AMD_ebx;
    __get_cpuid(1, &eax, &ebx, &ecx, &edx);
    uint32_t family = (eax >> 8 & 0xf) + (eax >> 20 & 0xff);
    uint32_t features = feature_if(SMX_CPU_SSSE3, ecx, bit_SSSE3) |
                        feature_if(SMX_CPU_AES, ecx, bit_AES) |
                        feature_if(SMX_CPU_PCLMUL, ecx, bit_PCLMUL) |
                        (is_amd && family >= ZEN_5_FAMILY ? SMX_CPU_WIDE : 0);
    if (has_all(ecx, bit_OSXSAVE | bit_AVX))
        __asm__("xgetbv" : "=a"(saved), "=d"(edx) : "c"(0));

    if (!__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        return features;
    features |=
        feature_if(SMX_CPU_BMI2, ebx, bit_BMI | bit_BMI2) | feature_if(SMX_CPU_ADX, ebx, bit_ADX);
    if (has_all(saved, OS_SAVES_YMM))
        features |= feature_if(SMX_CPU_AVX2, ebx, bit_AVX2) |
                    feature_if(SMX_CPU_VAES, ecx, bit_VAES) |
                    feature_if(SMX_CPU_VPCLMUL, ecx, bit_VPCLMULQDQ) |
                    feature_if(SMX_CPU_GFNI, ecx, bit_GFNI);
    if (has_all(saved, OS_SAVES_ZMM))
        features |= feature_if(SMX_CPU_AVX512, ebx, bit_AVX512F | bit_AVX512BW | bit_AVX512VL) |
                    feature_if(SMX_CPU_IFMA, ebx, bit_AVX512IFMA);
    return features;
}
#elif defined(SMX_AARCH64)
/* AES and PMULL take the bits of their x86 counterparts. */
uint32_t smx_cpu_present(void)
{
    uint32_t bits = (uint32_t)getauxval(AT_HWCAP);
    return feature_if(SMX_CPU_NEON, bits, HWCAP_ASIMD) | feature_if(SMX_CPU_AES, bits, HWCAP_AES) |
           feature_if(SMX_CPU_PCLMUL, bits, HWCAP_PMULL) |
           feature_if(SMX_CPU_SMCE, bits, HWCAP_SM3 | HWCAP_SM4);
}
#else
uint32_t smx_cpu_present(void)
{
    return 0;
}
#endif

/* The usable features share one word with these flags, so that one atomic store publishes all. */
enum {
    DECIDED = 1 << 30,
    CAP_UNKNOWN = 1 << 29,
    CAP_MISSING = 1 << 28,
    FEATURES = CAP_MISSING - 1
};

static uint32_t apply_cap(uint32_t present)
{
#ifdef SMX_HAVE_SECURE_GETENV
    const char *cap = secure_getenv("SMX_CPU");
    if (cap != NULL && *cap != '\0') {
        for (const smx_level *level = smx_levels; level->name != NULL; level++)
            if (strcmp(cap, level->name) == 0)
                return (present & (level->needs | level->extras)) |
                       (has_all(present, level->needs) ? 0 : CAP_MISSING);
        return present | CAP_UNKNOWN;
    }
#endif
    return present;
}

static uint32_t decision(void)
{
    static _Atomic uint32_t cached;
    uint32_t word = atomic_load_explicit(&cached, memory_order_relaxed);
    if (word == 0) {
        word = apply_cap(smx_cpu_present()) | DECIDED;
        atomic_store_explicit(&cached, word, memory_order_relaxed);
    }
    return word;
}

uint32_t smx_cpu_usable(void)
{
    return decision() & FEATURES;
}

smx_status smx_cpu_cap_status(void)
{
    if (decision() & CAP_UNKNOWN)
        return SMX_ERR_CPU_LEVEL_UNKNOWN;
    return decision() & CAP_MISSING ? SMX_ERR_CPU_LEVEL_MISSING : SMX_OK;
}

const char *smx_cpu_level(void)
{
    const char *name = NULL;
    for (const smx_level *level = smx_levels; level->name != NULL; level++)
        if (has_all(smx_cpu_usable(), level->needs))
            name = level->name;
    return name;
}

const smx_kernel *smx_kernel_best(const smx_kernel_family *family, uint32_t features)
{
    const smx_kernel *const *candidate = family->candidates;
    while (!has_all(features, (*candidate)->needs))
        candidate++;
    return *candidate;
}
