/* The MAC algorithms beyond the standard's examples. */
#include "sm4/reference.h"

static uint8_t raw_key[32], message[300];

static smx_status set_key(smx_sm4_mac_key *key, smx_mac_algorithm algorithm,
                          smx_mac_padding padding)
{
    bool two_keys = algorithm >= SMX_MAC_EMAC && algorithm <= SMX_MAC_MACDES;
    return smx_sm4_mac_set_key(key, algorithm, padding, raw_key, two_keys ? raw_key + 16 : NULL);
}

TEST_EACH_LEVEL(cmac_matches_libgcrypt)
{
    guarded area = guarded_new(sizeof message);
    gcry_check_version(NULL);
    for (size_t len = 0; len <= sizeof message; len = next_length(len, 1)) {
        uint8_t expected[16], tag[16], *in = guarded_place(area, AT_END, len);
        size_t tag_len = sizeof expected;
        smx_sm4_mac_key key;
        gcry_mac_hd_t mac;
        random_fill(raw_key, 16);
        random_fill(in, len);
        EXPECT(gcry_mac_open(&mac, GCRY_MAC_CMAC_SM4, 0, NULL) == 0);
        EXPECT(gcry_mac_setkey(mac, raw_key, 16) == 0 && gcry_mac_write(mac, in, len) == 0);
        EXPECT(gcry_mac_read(mac, expected, &tag_len) == 0);
        gcry_mac_close(mac);
        smx_sm4_cmac_set_key(&key, raw_key);
        EXPECT_OK(smx_sm4_mac(&key, tag, 16, in, len));
        EXPECT_BYTES(tag, expected, 16);
    }
}

TEST(each_padding_method_has_the_standard_bytes)
{
    random_fill(message, sizeof message);
    for (smx_mac_padding padding = 1; padding <= 3; padding++) {
        for (size_t len = 0; len <= 33; len++) {
            uint8_t padded[80] = {0}, chained[80], tag[16];
            const uint8_t zeros[16] = {0};
            size_t start = padding == 3 ? 16 : 0;
            size_t end = start + (padding == 2 || len == 0 ? len + 16 : len + 15) / 16 * 16;
            smx_sm4_mac_key key;
            if (padding == 3)
                smx_store_be64(padded + 8, 8 * len);
            memcpy(padded + start, message, len);
            padded[start + len] = padding == 2 ? 0x80 : 0;
            reference_encrypt(GCRY_CIPHER_MODE_CBC, raw_key, chained, zeros, padded, end);
            EXPECT_OK(set_key(&key, SMX_MAC_CBC, padding));
            EXPECT_OK(smx_sm4_mac(&key, tag, 16, message, len));
            EXPECT_BYTES(tag, chained + end - 16, 16);
        }
    }
}

/* The standard's example has a zero in the bit that goes round, so it cannot tell this apart. */
TEST(cbcr_rotates_rather_than_shifts)
{
    for (size_t attempt = 0; attempt < 32; attempt++) {
        uint8_t x[16] = {0}, rotated[16], expected[16], tag[16];
        smx_sm4_mac_key key;
        random_fill(raw_key, 16);
        reference_encrypt(GCRY_CIPHER_MODE_ECB, raw_key, x, NULL, x, 16);
        x[0] ^= 0x80;
        for (size_t i = 0; i < 16; i++)
            rotated[i] = (uint8_t)(x[i] << 1 | x[(i + 1) % 16] >> 7);
        reference_encrypt(GCRY_CIPHER_MODE_ECB, raw_key, expected, NULL, rotated, 16);
        EXPECT_OK(set_key(&key, SMX_MAC_CBCR, SMX_MAC_PADDING_IF_PARTIAL));
        EXPECT_OK(smx_sm4_mac(&key, tag, 16, NULL, 0));
        EXPECT_BYTES(tag, expected, 16);
    }
}

static void check_splits(const smx_sm4_mac_key *key, size_t len)
{
    uint8_t expected[8], tag[8];
    EXPECT_OK(smx_sm4_mac(key, expected, 8, message, len));
    for (size_t cut = 0; cut <= len; cut += test_is_emulated() ? 17 : 1) {
        smx_sm4_mac_ctx ctx, copy;
        smx_sm4_mac_init(&ctx, key, len);
        smx_sm4_mac_update(&ctx, message, cut);
        smx_sm4_mac_update(&ctx, NULL, 0);
        smx_sm4_mac_update(&ctx, message + cut, len - cut);
        copy = ctx;
        EXPECT_OK(smx_sm4_mac_final(&ctx, tag, 8));
        EXPECT_BYTES(tag, expected, 8);
        tag[cut % 8] ^= cut % 2;
        EXPECT_STATUS(smx_sm4_mac_verify_final(&copy, tag, 8), cut % 2 ? SMX_ERR_BAD_TAG : SMX_OK);
        EXPECT_STATUS(smx_sm4_mac_verify(key, tag, 8, message, len),
                      cut % 2 ? SMX_ERR_BAD_TAG : SMX_OK);
    }
}

TEST_EACH_LEVEL(every_split_equals_one_call)
{
    size_t valid_pairs = 0;
    random_fill(raw_key, sizeof raw_key);
    random_fill(message, sizeof message);
    for (smx_mac_algorithm algorithm = 0; algorithm <= 9; algorithm++) {
        for (smx_mac_padding padding = 0; padding <= 5; padding++) {
            smx_sm4_mac_key key;
            test_context("algorithm %d, padding %d", algorithm, padding);
            if (set_key(&key, algorithm, padding) == SMX_OK) {
                check_splits(&key, 48);
                check_splits(&key, 53);
                valid_pairs++;
            }
        }
    }
    EXPECT(valid_pairs == 5 * 3 + 3);
}

TEST(wrong_arguments_are_named)
{
    smx_sm4_mac_key key;
    smx_sm4_mac_ctx ctx;
    uint8_t tag[17];
    EXPECT_STATUS(smx_sm4_mac_set_key(&key, SMX_MAC_EMAC, 1, raw_key, NULL), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm4_mac_set_key(&key, SMX_MAC_CMAC, 4, raw_key, raw_key), SMX_ERR_ARGUMENT);
    EXPECT_OK(set_key(&key, SMX_MAC_MACDES, SMX_MAC_PADDING_ZERO));
    EXPECT_STATUS(smx_sm4_mac(&key, tag, 16, message, 16), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm4_mac(&key, tag, 17, message, 17), SMX_ERR_TAG_LENGTH);
    EXPECT_STATUS(smx_sm4_mac_verify(&key, tag, 3, message, 17), SMX_ERR_TAG_LENGTH);
    EXPECT_OK(set_key(&key, SMX_MAC_TRCBC, SMX_MAC_PADDING_IF_PARTIAL));
    EXPECT_STATUS(smx_sm4_mac(&key, tag, 9, message, 17), SMX_ERR_TAG_LENGTH);

    EXPECT_OK(set_key(&key, SMX_MAC_CBC, SMX_MAC_PADDING_LENGTH));
    smx_sm4_mac_init(&ctx, &key, 10);
    smx_sm4_mac_update(&ctx, message, 9);
    EXPECT_STATUS(smx_sm4_mac_final(&ctx, tag, 16), SMX_ERR_LENGTH_MISMATCH);
    EXPECT_STATUS(smx_sm4_mac_final(&ctx, tag, 16), SMX_ERR_STATE);
}
