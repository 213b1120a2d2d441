/* The unauthenticated modes against libgcrypt, and every kernel against the portable one. */
#include <xxhash.h>

#include "sm4/reference.h"
#include "sm4/sm4.h"

static const int gcrypt_modes[] = {
    [SMX_SM4_ECB] = GCRY_CIPHER_MODE_ECB, [SMX_SM4_CBC] = GCRY_CIPHER_MODE_CBC,
    [SMX_SM4_CFB] = GCRY_CIPHER_MODE_CFB, [SMX_SM4_CFB8] = GCRY_CIPHER_MODE_CFB8,
    [SMX_SM4_OFB] = GCRY_CIPHER_MODE_OFB, [SMX_SM4_CTR] = GCRY_CIPHER_MODE_CTR,
};

static uint8_t raw_key[16], iv[16], plain[LONGEST], cipher[LONGEST + 16];
static smx_sm4_key key;

static void new_case(smx_sm4_mode mode, size_t len)
{
    random_fill(raw_key, 16);
    random_fill(iv, 16);
    random_fill(plain, len);
    smx_sm4_set_key(&key, raw_key);
    reference_encrypt(gcrypt_modes[mode], raw_key, cipher, iv, plain, len);
}

static void run_mode(smx_sm4_mode mode, bool decrypt, uint8_t *out, const uint8_t *in, size_t len)
{
    if (mode == SMX_SM4_ECB)
        EXPECT_OK((decrypt ? smx_sm4_ecb_decrypt : smx_sm4_ecb_encrypt)(&key, out, in, len));
    else if (mode == SMX_SM4_CBC)
        EXPECT_OK((decrypt ? smx_sm4_cbc_decrypt : smx_sm4_cbc_encrypt)(&key, out, iv, in, len));
    else if (mode == SMX_SM4_CFB)
        (decrypt ? smx_sm4_cfb_decrypt : smx_sm4_cfb_encrypt)(&key, out, iv, in, len);
    else if (mode == SMX_SM4_CFB8)
        (decrypt ? smx_sm4_cfb8_decrypt : smx_sm4_cfb8_encrypt)(&key, out, iv, in, len);
    else
        (mode == SMX_SM4_OFB ? smx_sm4_ofb : smx_sm4_ctr)(&key, out, iv, in, len);
}

/* A prefix of the plaintext gives the same prefix of the ciphertext, so one answer serves all. */
static void check_every_length(smx_sm4_mode mode, size_t longest)
{
    guarded inputs = guarded_new(longest), outputs = guarded_new(longest);
    uint8_t iv_before[16];
    new_case(mode, longest);
    memcpy(iv_before, iv, 16);
    for (size_t len = 0; len <= longest; len = next_length(len, mode <= SMX_SM4_CBC ? 16 : 1)) {
        test_context("mode %d, %zu bytes", mode, len);
        for (int placement = 0; placement < PLACEMENTS; placement++) {
            uint8_t *in = guarded_place(inputs, placement, len),
                    *out = guarded_place(outputs, placement, len);
            memcpy(in, placement == AT_END ? plain : cipher, len);
            run_mode(mode, placement != AT_END, out, in, len);
            EXPECT_BYTES(out, placement == AT_END ? cipher : plain, len);
            run_mode(mode, placement == AT_END, out, out, len);
            EXPECT_BYTES(out, in, len);
        }
    }
    EXPECT_BYTES(iv, iv_before, 16);
    guarded_free(inputs);
    guarded_free(outputs);
}

TEST_EACH_KERNEL(every_length_matches_libgcrypt, smx_sm4_family)
{
    check_every_length(SMX_SM4_ECB, LONGEST);
    check_every_length(SMX_SM4_CBC, LONGEST);
    check_every_length(SMX_SM4_CTR, LONGEST);
    check_every_length(SMX_SM4_CFB, 2100);
    check_every_length(SMX_SM4_OFB, 200);
    check_every_length(SMX_SM4_CFB8, 140);
}

TEST_EACH_KERNEL(block_modes_take_any_alignment, smx_sm4_family)
{
    static uint8_t in[LONGEST], out[LONGEST];
    for (size_t offset = 1; offset < 64; offset += test_is_emulated() ? 31 : 1) {
        smx_sm4_mode mode = offset % 2 ? SMX_SM4_CBC : SMX_SM4_ECB;
        size_t len = 16 * (offset * 2 + 1);
        new_case(mode, len);
        memcpy(in + offset, plain, len);
        run_mode(mode, false, out + 64 - offset, in + offset, len);
        EXPECT_BYTES(out + 64 - offset, cipher, len);
        run_mode(mode, true, in + offset + 1, out + 64 - offset, len);
        EXPECT_BYTES(in + offset + 1, plain, len);
    }
}

TEST_EACH_KERNEL(counter_carries_in_every_lane, smx_sm4_family)
{
    enum {
        BLOCKS = 325
    };
    static uint8_t out[16 * BLOCKS];
    static const size_t carry_bytes[] = {2, 3, 4, 8, 12, 16};
    new_case(SMX_SM4_CTR, sizeof out);
    for (size_t i = 0; i < SMX_COUNT(carry_bytes); i++) {
        for (size_t lane = 0; lane < BLOCKS; lane = next_length(16 * lane, 16) / 16) {
            size_t len = 16 * smx_min(lane + 1 + random_below(70), BLOCKS);
            test_context("a carry out of %zu bytes after block %zu", carry_bytes[i], lane);
            random_fill(iv, 16);
            memset(iv + 16 - carry_bytes[i], 0xff, carry_bytes[i]);
            smx_store_be32(iv + 12, smx_load_be32(iv + 12) - (uint32_t)lane);
            reference_encrypt(GCRY_CIPHER_MODE_CTR, raw_key, cipher, iv, plain, len);
            smx_sm4_ctr(&key, out, iv, plain, len);
            EXPECT_BYTES(out, cipher, len);
        }
    }
}

/* Each result feeds the next call, under a fresh key, and the hash covers them all. */
static uint64_t long_run(size_t rounds)
{
    uint64_t folded = 0;
    random_seed(7);
    random_fill(plain, sizeof plain);
    for (size_t round = 0; round < rounds; round++) {
        static const smx_sm4_mode modes[] = {SMX_SM4_ECB, SMX_SM4_CBC, SMX_SM4_CFB, SMX_SM4_CTR};
        size_t len = 16 * random_below(LONGEST / 16);
        random_fill(iv, 16);
        smx_sm4_set_key(&key, plain);
        run_mode(modes[round % 4], true, plain, plain, len);
        run_mode(modes[round % 4], false, plain, plain, smx_min(len, 160));
        folded = XXH64(plain, len, folded);
    }
    return folded;
}

TEST_EACH_KERNEL(long_runs_match_the_portable_kernel, smx_sm4_family)
{
    size_t rounds = test_is_emulated() ? 12 : 2000;
    uint64_t folded = long_run(rounds);
    smx_sm4_family.active = &smx_sm4_portable.id;
    EXPECT(long_run(rounds) == folded);
}

TEST(unpadded_block_modes_refuse_partial_blocks)
{
    uint8_t out[32];
    memset(out, 0xaa, sizeof out);
    new_case(SMX_SM4_ECB, 32);
    EXPECT_STATUS(smx_sm4_ecb_encrypt(&key, out, plain, 17), SMX_ERR_PARTIAL_BLOCK);
    EXPECT_STATUS(smx_sm4_ecb_decrypt(&key, out, plain, 15), SMX_ERR_PARTIAL_BLOCK);
    EXPECT_STATUS(smx_sm4_cbc_encrypt(&key, out, iv, plain, 31), SMX_ERR_PARTIAL_BLOCK);
    EXPECT_STATUS(smx_sm4_cbc_decrypt(&key, out, iv, plain, 1), SMX_ERR_PARTIAL_BLOCK);
    EXPECT_FILLED(out, 0xaa, sizeof out);
}

TEST_EACH_LEVEL(empty_input_may_be_null)
{
    new_case(SMX_SM4_ECB, 0);
    for (smx_sm4_mode mode = SMX_SM4_ECB; mode <= SMX_SM4_CTR; mode++) {
        size_t written = 1;
        run_mode(mode, false, NULL, NULL, 0);
        run_mode(mode, true, NULL, NULL, 0);
        EXPECT_OK(smx_sm4_encrypt(&key, NULL, 0, &written, mode, SMX_PADDING_NONE, iv, NULL, 0));
        EXPECT(written == 0);
    }
}
