/* The choice of kernel, and the keys and single blocks that go straight to it. */
#include "sm4/sm4.h"

#ifdef SMX_AARCH64
#include "asm/arm/kernels.h"
#endif

static const smx_kernel *const ciphers[] = {
#ifdef SMX_X86_64
    &smx_sm4_avx512.id,   &smx_sm4_gfni.id,     &smx_sm4_vaes.id,
    &smx_sm4_avx2.id,     &smx_sm4_aesni.id,
#endif
#ifdef SMX_AARCH64
    &smx_sm4_smce.id,     &smx_sm4_neon_aes.id, &smx_sm4_neon.id,
#endif
    &smx_sm4_portable.id,
};

static const smx_kernel *const hashes[] = {
#ifdef SMX_X86_64
    &smx_ghash_avx512.id,   &smx_ghash_avx2.id, &smx_ghash_pclmul.id,
#endif
#ifdef SMX_AARCH64
    &smx_ghash_pmull.id,
#endif
    &smx_ghash_portable.id,
};

smx_kernel_family smx_sm4_family = {.job = "sm4", .candidates = ciphers};
smx_kernel_family smx_ghash_family = {.job = "ghash", .candidates = hashes};

void smx_sm4_reverse(smx_sm4_schedule *keys)
{
    for (size_t i = 0; i < 16; i++) {
        uint32_t early = keys->round[i];
        keys->round[i] = keys->round[31 - i];
        keys->round[31 - i] = early;
    }
}

void smx_sm4_set_key(smx_sm4_key *key, const uint8_t bytes[16])
{
    smx_sm4_schedules *schedules = (smx_sm4_schedules *)key;
    smx_sm4_active()->expand(&schedules->forward, bytes);
    schedules->backward = schedules->forward;
    smx_sm4_reverse(&schedules->backward);
}

void smx_sm4_key_wipe(smx_sm4_key *key)
{
    SMX_WIPE(*key);
}

void smx_sm4_block(const smx_sm4_schedule *keys, uint8_t block[16])
{
    static const uint8_t zeros[16];
    smx_sm4_active()->chain(keys, NULL, SMX_CHAIN_MAC, block, zeros, 1);
}

void smx_sm4_encrypt_block(const smx_sm4_key *key, uint8_t out[16], const uint8_t in[16])
{
    memmove(out, in, 16);
    smx_sm4_block(smx_sm4_forward(key), out);
}

void smx_sm4_decrypt_block(const smx_sm4_key *key, uint8_t out[16], const uint8_t in[16])
{
    memmove(out, in, 16);
    smx_sm4_block(smx_sm4_backward(key), out);
}
