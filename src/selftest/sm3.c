#include "sm3/sm3.h"
#include "selftest/selftest.h"

static const struct {
    const char *message;
    size_t len;
    uint8_t digest[32];
} examples[] = {
    /* GB/T 32905 A.1 and A.2 */
    {"abc", 3, {0x66, 0xc7, 0xf0, 0xf4, 0x62, 0xee, 0xed, 0xd9, 0xd1, 0xf2, 0xd4,
                0x6b, 0xdc, 0x10, 0xe4, 0xe2, 0x41, 0x67, 0xc4, 0x87, 0x5c, 0xf2,
                0xf7, 0xa2, 0x29, 0x7d, 0xa0, 0x2b, 0x8f, 0x4b, 0xa8, 0xe0}},
    {"abcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcdabcd",
     64,
     {0xde, 0xbe, 0x9f, 0xf9, 0x22, 0x75, 0xb8, 0xa1, 0x38, 0x60, 0x48,
      0x89, 0xc1, 0x8e, 0x5a, 0x4d, 0x6f, 0xdb, 0x70, 0xe5, 0x38, 0x7e,
      0x57, 0x65, 0x29, 0x3d, 0xcb, 0xa3, 0x9c, 0x0c, 0x57, 0x32}},
};

/* Hashes `count` messages at once, the two examples in turn. */
static bool hashes_pass(size_t count)
{
    const uint8_t *ins[SMX_SM3_MAX_LANES + 1];
    size_t lens[SMX_COUNT(ins)];
    uint8_t digests[SMX_COUNT(ins)][32];
    for (size_t i = 0; i < SMX_COUNT(ins); i++) {
        ins[i] = (const uint8_t *)examples[i % 2].message;
        lens[i] = examples[i % 2].len;
    }
    smx_sm3_many(digests, ins, lens, count);
    for (size_t i = 0; i < count; i++)
        if (memcmp(digests[i], examples[i % 2].digest, 32) != 0)
            return false;
    return true;
}

static bool hmac_passes(void)
{
    /* GM/T 0042 D.3 */
    static const char message[] = "what do ya want for nothing?";
    static const uint8_t tag[32] = {0x2e, 0x87, 0xf1, 0xd1, 0x68, 0x62, 0xe6, 0xd9,
                                    0x64, 0xb5, 0x0a, 0x52, 0x00, 0xbf, 0x2b, 0x10,
                                    0xb7, 0x64, 0xfa, 0xa9, 0x68, 0x0a, 0x29, 0x6a,
                                    0x24, 0x05, 0xf2, 0x4b, 0xec, 0x39, 0xf8, 0x82};
    smx_hmac_sm3_key key;
    smx_hmac_sm3_set_key(&key, (const uint8_t *)"Jefe", 4);
    return smx_hmac_sm3_verify(&key, tag, sizeof tag, message, sizeof message - 1) == SMX_OK;
}

static bool passes(void)
{
    /* Two messages go one at a time. Each doubling fills one group of some kernel, or two. */
    for (size_t count = 2; count <= SMX_SM3_MAX_LANES + 1; count *= 2)
        if (!hashes_pass(count))
            return false;
    return hmac_passes();
}

static smx_kernel_family *const families[] = {&smx_sm3_family, &smx_sm3_lanes_family, NULL};

const smx_known_answers smx_sm3_known_answers = {families, passes};
