/* XTS against libgcrypt (IEEE 1619) and against the definition in GB/T 17964. */
#include <stdlib.h>

#include "sm4/reference.h"
#include "sm4/sm4.h"

static uint8_t raw_key[32], tweak[16], plain[LONGEST], expected[LONGEST];
static smx_sm4_xts_key key;

static void new_key(smx_xts_standard standard)
{
    random_fill(raw_key, 32);
    random_fill(tweak, 16);
    random_fill(plain, sizeof plain);
    EXPECT_OK(smx_sm4_xts_set_key(&key, standard, raw_key));
}

static void gb_reference(size_t len)
{
    static uint8_t tweaks[LONGEST + 16];
    size_t whole = len / 16 * 16, tail = len % 16;
    reference_encrypt(GCRY_CIPHER_MODE_ECB, raw_key + 16, tweaks, NULL, tweak, 16);
    for (size_t i = 16; i < whole + 16; i++)
        tweaks[i] = tweaks[i - 16] >> 1 ^
                    (i % 16 != 0 ? (tweaks[i - 17] & 1) << 7 : (tweaks[i - 1] & 1) * 0xe1);

    static uint8_t masked[LONGEST];
    smx_xor(masked, plain, tweaks, whole);
    reference_encrypt(GCRY_CIPHER_MODE_ECB, raw_key, expected, NULL, masked, whole);
    smx_xor(expected, expected, tweaks, whole);
    if (tail != 0) {
        uint8_t *last = expected + whole - 16;
        memcpy(expected + whole, last, tail);
        memcpy(last, plain + whole, tail);
        smx_xor(masked, last, tweaks + whole, 16);
        reference_encrypt(GCRY_CIPHER_MODE_ECB, raw_key, last, NULL, masked, 16);
        smx_xor(last, last, tweaks + whole, 16);
    }
}

static void reference(smx_xts_standard standard, size_t len)
{
    if (standard == SMX_XTS_GB_T_17964)
        gb_reference(len);
    else
        reference_encrypt(GCRY_CIPHER_MODE_XTS, raw_key, expected, tweak, plain, len);
}

TEST_EACH_KERNEL(every_block_count_and_tail_matches, smx_sm4_family)
{
    guarded inputs = guarded_new(LONGEST), outputs = guarded_new(LONGEST);
    for (smx_xts_standard standard = SMX_XTS_GB_T_17964; standard <= SMX_XTS_IEEE_1619;
         standard++) {
        new_key(standard);

        /* Only whole blocks reach the kernel, so past a point one tail for each count will do. */
        for (size_t len = 16; len <= LONGEST; len = next_length(len, len < 600 ? 1 : 7)) {
            test_context("standard %d, %zu bytes", standard, len);
            reference(standard, len);
            for (int placement = 0; placement < PLACEMENTS; placement++) {
                uint8_t *in = memcpy(guarded_place(inputs, placement, len), plain, len);
                uint8_t *out = guarded_place(outputs, placement, len);
                EXPECT_OK(smx_sm4_xts_encrypt(&key, out, tweak, in, len));
                EXPECT_BYTES(out, expected, len);
                EXPECT_OK(smx_sm4_xts_decrypt(&key, out, tweak, out, len));
                EXPECT_BYTES(out, plain, len);
            }
        }
    }
}

static void run_split(smx_sm4_xts_ctx *ctx, uint8_t *data, size_t len, size_t cut)
{
    size_t first, second, last;
    smx_sm4_xts_ctx moved;
    EXPECT_OK(smx_sm4_xts_update(ctx, data, cut + 15, &first, data, cut));
    moved = *ctx;
    smx_sm4_xts_ctx_wipe(ctx);
    EXPECT_OK(
        smx_sm4_xts_update(&moved, data + first, len - cut + 15, &second, data + cut, len - cut));
    EXPECT_STATUS(smx_sm4_xts_final(&moved, NULL, 0, &last), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_OK(smx_sm4_xts_final(&moved, data + first + second, last, &last));
    EXPECT(first + second + last == len);
}

TEST_EACH_LEVEL(every_split_equals_one_call)
{
    static const size_t lens[] = {16, 17, 31, 32, 47, 96, 1500};
    uint8_t data[1500];
    smx_sm4_xts_ctx ctx;
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        smx_xts_standard standard = i % 2 ? SMX_XTS_IEEE_1619 : SMX_XTS_GB_T_17964;
        new_key(standard);
        reference(standard, lens[i]);
        memcpy(data, plain, lens[i]);
        for (size_t cut = 0; cut <= lens[i]; cut += test_is_emulated() ? 1 + lens[i] / 3 : 1) {
            test_context("%zu bytes cut at %zu", lens[i], cut);
            smx_sm4_xts_encrypt_init(&ctx, &key, tweak);
            run_split(&ctx, data, lens[i], cut);
            EXPECT_BYTES(data, expected, lens[i]);
            smx_sm4_xts_decrypt_init(&ctx, &key, tweak);
            run_split(&ctx, data, lens[i], cut);
            EXPECT_BYTES(data, plain, lens[i]);
        }
    }
}

TEST(a_unit_has_1_to_2_to_the_20_blocks)
{
    uint8_t *data = calloc(1, SMX_SM4_XTS_MAX_LEN);
    smx_sm4_xts_ctx ctx;
    size_t written;
    EXPECT_STATUS(smx_sm4_xts_set_key(&key, 0, raw_key), SMX_ERR_ARGUMENT);
    new_key(SMX_XTS_IEEE_1619);
    EXPECT_STATUS(smx_sm4_xts_encrypt(&key, data, tweak, data, 15), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm4_xts_decrypt(&key, data, tweak, data, 0), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm4_xts_encrypt(&key, data, tweak, data, SMX_SM4_XTS_MAX_LEN + 1),
                  SMX_ERR_INPUT_TOO_LONG);
    EXPECT_OK(smx_sm4_xts_encrypt(&key, data, tweak, data, SMX_SM4_XTS_MAX_LEN));

    smx_sm4_xts_decrypt_init(&ctx, &key, tweak);
    EXPECT_OK(
        smx_sm4_xts_update(&ctx, data, SMX_SM4_XTS_MAX_LEN, &written, data, SMX_SM4_XTS_MAX_LEN));
    EXPECT_FILLED(data, 0, written);
    EXPECT_STATUS(smx_sm4_xts_update(&ctx, data, 16, &written, data, 1), SMX_ERR_INPUT_TOO_LONG);

    smx_sm4_xts_encrypt_init(&ctx, &key, tweak);
    EXPECT_OK(smx_sm4_xts_update(&ctx, data, 16, &written, data, 15));
    EXPECT_STATUS(smx_sm4_xts_final(&ctx, data, 31, &written), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm4_xts_update(&ctx, data, 16, &written, data, 1), SMX_ERR_STATE);
    free(data);
}
