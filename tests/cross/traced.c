/* traced with|without SEED: runs each job between two calls of trace_mark, with or without AES and
 * PMULL, on keys and data from the seed. scripts/aarch64_costs.py follows it. */
#include <smx/smx.h>
#include <stdio.h>
#include <stdlib.h>

#include "sm2/curve.h"
#include "sm3/sm3.h"
#include "sm4/sm4.h"
#include "sm9/groups.h"

enum {
    LEN = 4096,
    MESSAGES = 8,
    CHAINS = 64
};

static uint8_t data[LEN], iv[16];
static smx_sm4_schedule keys[CHAINS];
static smx_ghash_key hash_key;
static smx_u256 numbers[12];

static void ecb(void)
{
    smx_sm4_active()->ecb(keys, data, data, LEN / 16);
}

static void ctr(void)
{
    smx_sm4_active()->ctr(keys, data, NULL, iv, data, LEN);
}

static void xts(void)
{
    smx_sm4_active()->xts(keys, data, true, iv, data, LEN / 16);
}

static void cbc(void)
{
    smx_sm4_active()->chain(keys, data, SMX_CHAIN_CBC, iv, data, LEN / 16 / 16);
}

static void cbc_lanes(void)
{
    static smx_sm4_lane lanes[CHAINS];
    for (size_t i = 0, len = LEN / CHAINS; i < CHAINS; i++)
        lanes[i] = (smx_sm4_lane){&keys[i], data + len * i, data + len * i, len, {0}};
    smx_sm4_active()->lanes(lanes, CHAINS, SMX_LANES_CBC_ENCRYPT);
}

static const smx_ghash_kernel *ghash_kernel(void)
{
    return (const smx_ghash_kernel *)smx_kernel_active(&smx_ghash_family);
}

static void ghash(void)
{
    ghash_kernel()->update(&hash_key, iv, data, LEN);
}

static void sm3(void)
{
    smx_sm3_compress(keys->round, data, LEN / 64);
}

static void sm3_many(void)
{
    const uint8_t *ins[MESSAGES];
    size_t lens[MESSAGES];
    uint8_t digests[MESSAGES][32];
    for (size_t i = 0; i < MESSAGES; i++)
        ins[i] = data + LEN / MESSAGES * i, lens[i] = LEN / MESSAGES;
    smx_sm3_many(digests, ins, lens, MESSAGES);
}

static void sm2_point(void)
{
    const smx_sm2_kernel *kernel = (const smx_sm2_kernel *)smx_kernel_active(&smx_sm2_family);
    kernel->twice((smx_sm2_jacobian *)numbers, 1);
    kernel->add((smx_sm2_jacobian *)numbers, (smx_sm2_affine *)(numbers + 3));
}

static void sm9_square(void)
{
    ((const smx_sm9_field_kernel *)smx_kernel_active(&smx_sm9_field_family))
        ->cyclotomic_square(numbers);
}

static const struct {
    const char *name;
    smx_kernel_family *family;
    void (*run)(void);
    unsigned units;
} jobs[] = {
    {"SM4-ECB", &smx_sm4_family, ecb, LEN},
    {"SM4-CTR", &smx_sm4_family, ctr, LEN},
    {"SM4-XTS", &smx_sm4_family, xts, LEN},
    {"SM4-CBC encryption", &smx_sm4_family, cbc, LEN / 16},
    {"SM4-CBC encryption, 64 keys", &smx_sm4_family, cbc_lanes, LEN},
    {"GHASH", &smx_ghash_family, ghash, LEN},
    {"SM3", &smx_sm3_family, sm3, LEN},
    {"SM3, 8 messages", &smx_sm3_lanes_family, sm3_many, LEN},
    {"SM2 doubling and addition", &smx_sm2_family, sm2_point, 1},
    {"SM9 cyclotomic squaring", &smx_sm9_field_family, sm9_square, 1},
};

static SMX_NOINLINE void trace_mark(void)
{
    __asm__ volatile("nop" ::: "memory");
}

static void prepare(uint32_t seed)
{
    for (size_t i = 0; i < LEN; i += 4)
        smx_store_be32(data + i, seed = seed * 1664525 + 1013904223);
    memcpy(iv, data, sizeof iv);
    smx_sm4_active()->expand(keys, data + 16);
    for (size_t i = 1; i < CHAINS; i++)
        keys[i] = keys[0];
    ghash_kernel()->set_key(&hash_key, data + 32);
    memcpy(numbers, data, sizeof numbers);
    for (size_t i = 0; i < SMX_COUNT(numbers); i++)
        numbers[i].limb[SMX_LIMBS - 1] >>= 1;
}

int main(int argc, char **argv)
{
    if (argc != 3)
        return EXIT_FAILURE;
    uint32_t features = smx_cpu_usable();
    if (strcmp(argv[1], "without") == 0)
        features &= ~(uint32_t)(SMX_CPU_AES | SMX_CPU_PCLMUL);
    for (size_t i = 0; i < SMX_COUNT(jobs); i++)
        jobs[i].family->active = smx_kernel_best(jobs[i].family, features);
    prepare((uint32_t)strtoul(argv[2], NULL, 10));
    for (size_t i = 0; i < SMX_COUNT(jobs); i++) {
        printf("%s\t%s\t%u\n", jobs[i].name, smx_kernel_active(jobs[i].family)->name,
               jobs[i].units);
        trace_mark();
        jobs[i].run();
        trace_mark();
    }
    return EXIT_SUCCESS;
}
