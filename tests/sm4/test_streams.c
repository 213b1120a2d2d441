/* Padding, and streams split at every point. */
#include "sm4/reference.h"

enum {
    LEN = 83,
    ROOM = 2200
};

static uint8_t raw_key[16], iv[16], plain[ROOM];
static smx_sm4_key key;

static void new_key(void)
{
    random_fill(raw_key, 16);
    random_fill(iv, 16);
    random_fill(plain, sizeof plain);
    smx_sm4_set_key(&key, raw_key);
}

typedef enum {
    APART,
    SAME_POINTER,
    SAME_BUFFER,
    LAYOUTS
} layout;

/* Feeds in[0, cut), nothing, and then the rest, through a context that moves in between. */
static size_t run_split(smx_sm4_ctx *ctx, uint8_t *out, layout where, size_t cut, const uint8_t *in,
                        size_t len)
{
    const size_t cuts[] = {0, cut, cut, len};
    size_t total = 0, written;
    smx_sm4_ctx moved = *ctx;
    smx_sm4_ctx_wipe(ctx);
    if (where == SAME_BUFFER)
        in = memcpy(out, in, len);
    for (size_t i = 0; i < 3; i++) {
        const uint8_t *piece = in + cuts[i];
        size_t piece_len = cuts[i + 1] - cuts[i];
        if (where == SAME_POINTER)
            piece = memcpy(out + total, piece, piece_len);
        EXPECT_OK(smx_sm4_update(&moved, out + total, piece_len + 15, &written, piece, piece_len));
        total += written;
    }
    EXPECT_OK(smx_sm4_final(&moved, out + total, 16, &written));
    EXPECT_FILLED(&moved, 0, sizeof moved);
    return total + written;
}

static void check_splits(smx_sm4_mode mode, smx_padding padding, size_t len, size_t stride)
{
    uint8_t whole[ROOM], out[ROOM + 1];
    size_t whole_len;
    smx_sm4_ctx ctx;
    plain[len - 1] |= 1;
    EXPECT_OK(
        smx_sm4_encrypt(&key, whole, sizeof whole, &whole_len, mode, padding, iv, plain, len));
    for (size_t cut = 0; cut <= len; cut += stride) {
        for (layout where = APART; where < LAYOUTS; where++) {
            test_context("mode %d, padding %d, layout %d, cut at %zu", mode, padding, where, cut);
            EXPECT_OK(smx_sm4_encrypt_init(&ctx, &key, mode, padding, iv));
            EXPECT(run_split(&ctx, out + 1, where, cut, plain, len) == whole_len);
            EXPECT_BYTES(out + 1, whole, whole_len);
            EXPECT_OK(smx_sm4_decrypt_init(&ctx, &key, mode, padding, iv));
            EXPECT(run_split(&ctx, out + 1, where, cut, whole, whole_len) == len);
            EXPECT_BYTES(out + 1, plain, len);
        }
    }
}

TEST_EACH_LEVEL(every_split_equals_one_call)
{
    size_t stride = test_is_emulated() ? 29 : 1;
    new_key();
    for (smx_sm4_mode mode = SMX_SM4_ECB; mode <= SMX_SM4_CTR; mode++) {
        bool pads = mode <= SMX_SM4_CBC;
        check_splits(mode, SMX_PADDING_NONE, pads ? LEN / 16 * 16 : LEN, stride);
        for (smx_padding padding = SMX_PADDING_PKCS7; pads && padding <= SMX_PADDING_ZERO;
             padding++)
            check_splits(mode, padding, LEN, stride);
        if (mode != SMX_SM4_CFB8)
            check_splits(mode, SMX_PADDING_NONE, 2112, 101 * stride);
    }
}

TEST(padding_has_the_standard_bytes)
{
    new_key();
    for (size_t len = 0; len <= 33; len++) {
        for (smx_padding padding = SMX_PADDING_PKCS7; padding <= SMX_PADDING_ZERO; padding++) {
            uint8_t padded[48] = {0}, expected[48], out[48];
            size_t padded_len = (len + (padding == SMX_PADDING_ZERO ? 15 : 16)) / 16 * 16, written;
            test_context("padding %d, %zu bytes", padding, len);
            memset(padded, 0x80, len + (padding == SMX_PADDING_ISO7816));
            if (padding == SMX_PADDING_PKCS7)
                memset(padded + len, (int)(padded_len - len), padded_len - len);
            reference_encrypt(GCRY_CIPHER_MODE_CBC, raw_key, expected, iv, padded, padded_len);

            EXPECT_OK(smx_sm4_encrypt(&key, out, padded_len, &written, SMX_SM4_CBC, padding, iv,
                                      padded, len));
            EXPECT(written == padded_len);
            EXPECT_BYTES(out, expected, padded_len);
            EXPECT_OK(smx_sm4_decrypt(&key, out, padded_len, &written, SMX_SM4_CBC, padding, iv,
                                      out, padded_len));
            EXPECT(written == len);
            EXPECT_FILLED(out, 0x80, len);
        }
    }
}

static void expect_bad_padding(smx_padding padding, const uint8_t last[16])
{
    uint8_t data[32];
    size_t written;
    memcpy(data, plain, 16);
    memcpy(data + 16, last, 16);
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, data, data, 32));
    EXPECT_STATUS(smx_sm4_decrypt(&key, data, 32, &written, SMX_SM4_ECB, padding, NULL, data, 32),
                  SMX_ERR_BAD_PADDING);
    EXPECT(written == 0);
    EXPECT_FILLED(data, 0, 32);
}

TEST(every_padding_byte_is_checked)
{
    uint8_t block[16];
    new_key();
    for (int count = 0; count < 256; count++) {
        memset(block, count, 16);
        if (count == 0 || count > 16)
            expect_bad_padding(SMX_PADDING_PKCS7, block);
        if (count != 0x80)
            expect_bad_padding(SMX_PADDING_ISO7816, block);
        for (int wrong = 16 - count; count <= 16 && wrong < 15; wrong++) {
            memset(block, count, 16);
            block[wrong] ^= 0x40;
            expect_bad_padding(SMX_PADDING_PKCS7, block);
            memset(block, 0, 16);
            block[16 - count] = 0x80;
            block[wrong + 1] = 1;
            expect_bad_padding(SMX_PADDING_ISO7816, block);
        }
    }
}

TEST(wrong_arguments_are_named)
{
    smx_sm4_ctx ctx;
    uint8_t out[48];
    size_t written;
    new_key();
    EXPECT_STATUS(smx_sm4_encrypt_init(&ctx, &key, SMX_SM4_CBC, SMX_PADDING_NONE, NULL),
                  SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_encrypt_init(&ctx, &key, SMX_SM4_CTR, SMX_PADDING_PKCS7, iv),
                  SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_encrypt_init(&ctx, &key, SMX_SM4_CBC, 4, iv), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_encrypt_init(&ctx, &key, 0, SMX_PADDING_NONE, iv), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_decrypt_init(&ctx, &key, 7, SMX_PADDING_NONE, iv), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_update(&ctx, out, sizeof out, &written, plain, 16), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm4_final(&ctx, out, sizeof out, &written), SMX_ERR_STATE);

    EXPECT_STATUS(
        smx_sm4_encrypt(&key, out, 48, &written, SMX_SM4_ECB, SMX_PADDING_NONE, NULL, plain, 17),
        SMX_ERR_PARTIAL_BLOCK);
    EXPECT_STATUS(
        smx_sm4_decrypt(&key, out, 48, &written, SMX_SM4_ECB, SMX_PADDING_PKCS7, NULL, plain, 17),
        SMX_ERR_PARTIAL_BLOCK);
    EXPECT_STATUS(
        smx_sm4_decrypt(&key, out, 48, &written, SMX_SM4_ECB, SMX_PADDING_PKCS7, NULL, plain, 0),
        SMX_ERR_BAD_PADDING);
    EXPECT_OK(smx_sm4_encrypt_init(&ctx, &key, SMX_SM4_CBC, SMX_PADDING_NONE, iv));
    EXPECT_OK(smx_sm4_update(&ctx, out, sizeof out, &written, plain, 17));
    EXPECT_STATUS(smx_sm4_final(&ctx, out, sizeof out, &written), SMX_ERR_PARTIAL_BLOCK);
}

TEST(a_small_buffer_reports_the_size_and_loses_nothing)
{
    smx_sm4_ctx ctx;
    uint8_t expected[32], out[32];
    size_t written;
    new_key();
    EXPECT_STATUS(
        smx_sm4_encrypt(&key, NULL, 0, &written, SMX_SM4_CBC, SMX_PADDING_PKCS7, iv, plain, 20),
        SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 32);
    EXPECT_OK(smx_sm4_encrypt(&key, expected, 32, &written, SMX_SM4_CBC, SMX_PADDING_PKCS7, iv,
                              plain, 20));

    EXPECT_OK(smx_sm4_decrypt_init(&ctx, &key, SMX_SM4_CBC, SMX_PADDING_PKCS7, iv));
    EXPECT_STATUS(smx_sm4_update(&ctx, out, 15, &written, expected, 32), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 16);
    EXPECT_OK(smx_sm4_update(&ctx, out, 16, &written, expected, 32));
    EXPECT_STATUS(smx_sm4_final(&ctx, out + 16, 3, &written), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(written == 4);
    EXPECT_OK(smx_sm4_final(&ctx, out + 16, 4, &written));
    EXPECT_BYTES(out, plain, 20);
}
