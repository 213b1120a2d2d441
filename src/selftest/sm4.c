#include "sm4/sm4.h"
#include "selftest/selftest.h"

/* GB/T 32907 A.1: the key, which is also the plaintext, and then the ciphertext. */
static const uint8_t example[32] = {
    0x01, 0x23, 0x45, 0x67, 0x89, 0xab, 0xcd, 0xef, 0xfe, 0xdc, 0xba, 0x98, 0x76, 0x54, 0x32, 0x10,
    0x68, 0x1e, 0xdf, 0x34, 0xd2, 0x06, 0x96, 0x5e, 0x86, 0xb3, 0xe9, 0x4f, 0x53, 0x6e, 0x42, 0x46};
static const uint8_t *const ciphertext = example + 16;

static bool one_block_passes(const smx_sm4_key *key)
{
    uint8_t encrypted[16], decrypted[16];
    smx_sm4_encrypt_block(key, encrypted, example);
    smx_sm4_decrypt_block(key, decrypted, ciphertext);
    return memcmp(encrypted, ciphertext, 16) == 0 && memcmp(decrypted, example, 16) == 0;
}

static bool lanes_pass(const smx_sm4_key *key)
{
    smx_sm4_lane lanes[2] = {{smx_sm4_forward(key), example, NULL, 16, {0}},
                             {smx_sm4_backward(key), ciphertext, NULL, 16, {0}}};
    smx_sm4_active()->lanes(lanes, 2, SMX_LANES_MAC);
    return memcmp(lanes[0].block, ciphertext, 16) == 0 && memcmp(lanes[1].block, example, 16) == 0;
}

/* Each parallel mode in turn, over enough data for the widest pass. The tag covers them all, and
 * was computed with an independent implementation. */
static bool wide_passes_pass(const smx_sm4_key *key)
{
    static const uint8_t expected[16] = {0x43, 0xec, 0x59, 0x58, 0x99, 0xf3, 0x47, 0x9d,
                                         0x53, 0x04, 0x31, 0x9f, 0xce, 0xf3, 0x36, 0x81};
    uint8_t data[1024] = {0}, tag[16];
    union {
        smx_sm4_xts_key xts;
        smx_sm4_gcm_key gcm;
    } other;

    smx_sm4_ctr(key, data, ciphertext, data, sizeof data);
    if (smx_sm4_cbc_decrypt(key, data, ciphertext, data, sizeof data) != SMX_OK ||
        smx_sm4_xts_set_key(&other.xts, SMX_XTS_GB_T_17964, example) != SMX_OK ||
        smx_sm4_xts_encrypt(&other.xts, data, ciphertext, data, sizeof data) != SMX_OK ||
        smx_sm4_ecb_encrypt(key, data, data, 48) != SMX_OK)
        return false;
    smx_sm4_gcm_set_key(&other.gcm, example);
    return smx_sm4_gcm_seal(&other.gcm, data, tag, 16, ciphertext, 12, ciphertext, 16, data,
                            sizeof data - 3) == SMX_OK &&
           memcmp(tag, expected, 16) == 0;
}

static bool passes(void)
{
    smx_sm4_key key;
    smx_sm4_set_key(&key, example);
    return one_block_passes(&key) && lanes_pass(&key) && wide_passes_pass(&key);
}

static smx_kernel_family *const families[] = {&smx_sm4_family, &smx_ghash_family, NULL};

const smx_known_answers smx_sm4_known_answers = {families, passes};
