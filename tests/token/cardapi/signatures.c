/* GMSignature. */
#include "token/cardapi/expect.h"

static smx_gm_key key, public_key, private_key;
static smx_gm_signature signature;
static size_t written;
static int is_valid;

/* By length, 4, 8 or 16, and then by padding. */
static const uint8_t macs[3][4] = {
    {0x89, 0x8B, 0x8D, 0x8F}, {0x8A, 0x8C, 0x8E, 0x90}, {0xAA, 0xAB, 0xAC, 0xAD}};

static void start(uint8_t algorithm, const smx_gm_key *with, uint8_t mode, const uint8_t *iv)
{
    EXPECT_RUNS(smx_gm_signature_new(&signature, NULL, algorithm, 0));
    EXPECT_RUNS(smx_gm_signature_init(&signature, with, mode, iv, iv != NULL ? 16 : 0));
}

static void expect_components(uint8_t algorithm, uint8_t digest, uint8_t cipher, uint8_t padding)
{
    EXPECT_RUNS(smx_gm_signature_new(&signature, NULL, algorithm, 0));
    EXPECT(smx_gm_signature_get_algorithm(&signature) == algorithm);
    EXPECT(smx_gm_signature_get_message_digest_algorithm(&signature) == digest);
    EXPECT(smx_gm_signature_get_cipher_algorithm(&signature) == cipher);
    EXPECT(smx_gm_signature_get_padding_algorithm(&signature) == padding);
}

TEST(there_are_twelve_macs_and_two_signatures)
{
    for (int algorithm = 0; algorithm < 256; algorithm++) {
        bool exists =
            memchr(macs, algorithm, sizeof macs) || algorithm == 0xA1 || algorithm == 0xB0;
        EXPECT_THROWS(smx_gm_signature_new(&signature, NULL, (uint8_t)algorithm, 0),
                      exists ? SMX_GM_OK : SMX_GM_NO_SUCH_ALGORITHM);
    }
    for (size_t i = 0; i < 12; i++)
        expect_components(macs[i / 4][i % 4], 0, i / 4 == 2 ? 12 : 0, paddings[i % 4]);
    expect_components(0xA1, 12, 11, 0);
    expect_components(0xB0, 0, 11, 0);
}

static bool verifies(const uint8_t *in, size_t len, const uint8_t *claimed, size_t claimed_len)
{
    size_t split = random_below(len + 1);
    EXPECT_RUNS(smx_gm_signature_update(&signature, in, split));
    EXPECT_RUNS(smx_gm_signature_verify(&signature, &is_valid, in + split, len - split, claimed,
                                        claimed_len));
    return is_valid;
}

static void expect_macs(size_t padding, const uint8_t *iv, const uint8_t *in, size_t len,
                        const uint8_t mac[16])
{
    for (size_t i = 0; i < 3; i++) {
        size_t mac_len = (size_t)4 << i, split = random_below(len + 1);
        uint8_t out[17];
        start(macs[i][padding], &key, 1, iv);
        EXPECT_RUNS(smx_gm_signature_get_length(&signature, &written));
        EXPECT(written == mac_len);
        EXPECT_RUNS(smx_gm_signature_update(&signature, in, split));
        EXPECT_THROWS(
            smx_gm_signature_sign(&signature, out, mac_len - 1, &written, in + split, len - split),
            SMX_GM_OUT_OF_BOUNDS);
        EXPECT_RUNS(
            smx_gm_signature_sign(&signature, out, mac_len, &written, in + split, len - split));
        EXPECT(written == mac_len);
        EXPECT_BYTES(out, mac, mac_len);

        start(macs[i][padding], &key, 2, iv);
        EXPECT(verifies(in, len, out, mac_len));
        EXPECT(verifies(in, len, out, mac_len) == (iv == NULL)); /* the IV has gone back to zero */
        memcpy(out, mac, 16);
        EXPECT(!verifies(in, len, out, mac_len - 1) && !verifies(in, len, out, mac_len + 1) &&
               !verifies(in, len, NULL, 0));
        out[random_below(mac_len)] ^= 1;
        EXPECT(!verifies(in, len, out, mac_len));
    }
}

static void check_macs(const vector_record *record)
{
    static const char *const names[] = {"nopad", "m1", "m2", "pkcs5"};
    uint8_t message[32];
    size_t len = vector_number(record, "len");
    count_from_zero(ALL(message));
    make_sm4_key(&key, NULL, 0x86, vector_bytes(record, "key").bytes);
    for (size_t i = vector_optional(record, "nopad").len == 0; i < 4; i++)
        expect_macs(i, NULL, message, len, vector_bytes(record, names[i]).bytes);

    vector_field cmac = vector_optional(record, "cmac");
    smx_sm4_mac_key cmac_key;
    smx_sm4_cmac_set_key(&cmac_key, vector_bytes(record, "key").bytes);
    if (cmac.len != 0)
        EXPECT_OK(smx_sm4_mac_verify(&cmac_key, cmac.bytes, cmac.len, message, len));
}

TEST(macs_have_their_known_answers)
{
    for_each_vector("card_api_mac", check_macs);
}

TEST(macs_are_the_last_block_of_libcryptos_cbc)
{
    make_sm4_key(&key, NULL, 0x86, SOME_BYTES);
    for (size_t round = 0; round < 4 * 600; round++) {
        uint8_t message[640], chain[640], iv[16];
        size_t padding = round % 4, len = padding == 0 ? round / 64 * 16 + 16 : round / 4;
        test_context("padding %zu, %zu bytes", padding, len);
        random_fill(ALL(message));
        random_fill(ALL(iv));
        size_t end = reference_encrypt(EVP_sm4_cbc(), chain, paddings[padding], SOME_BYTES, iv,
                                       message, len);
        expect_macs(padding, iv, message, len, chain + end - 16);
    }
}

TEST(a_signature_object_serves_one_mode_and_needs_its_key)
{
    uint8_t out[64];
    make_sm4_key(&key, NULL, 0x86, SOME_BYTES);
    make_sm2_keys(&public_key, &private_key, NULL, SOME_BYTES);
    EXPECT_RUNS(smx_gm_signature_new(&signature, NULL, 0xA1, 0));
    EXPECT_THROWS(smx_gm_signature_init(&signature, &public_key, 1, NULL, 0), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_signature_init(&signature, &private_key, 2, NULL, 0),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_signature_init(&signature, &private_key, 1, SOME_BYTES, 16),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_signature_init(&signature, &private_key, 3, NULL, 0),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_signature_update(&signature, SOME_BYTES, 1), SMX_GM_INVALID_INIT);
    EXPECT_THROWS(smx_gm_signature_get_length(&signature, &written), SMX_GM_INVALID_INIT);
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, SOME_BYTES, 16),
                  SMX_GM_INVALID_INIT);

    start(0xAA, &key, 2, NULL);
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, SOME_BYTES, 16),
                  SMX_GM_INVALID_INIT);
    EXPECT_THROWS(smx_gm_signature_verify(&signature, &is_valid, SOME_BYTES, 17, out, 16),
                  SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(smx_gm_signature_verify(&signature, &is_valid, SOME_BYTES, 16, NULL, 16),
                  SMX_GM_NULL_POINTER);
    EXPECT_THROWS(
        smx_gm_signature_verify_precomputed_hash(&signature, &is_valid, SOME_BYTES, 32, out, 16),
        SMX_GM_ILLEGAL_USE);
    start(0xAA, &key, 1, NULL);
    is_valid = true;
    EXPECT_THROWS(smx_gm_signature_verify(&signature, &is_valid, SOME_BYTES, 16, out, 16),
                  SMX_GM_INVALID_INIT);
    EXPECT(!is_valid);
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, NULL, 0),
                  SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, SOME_BYTES, 15),
                  SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(
        smx_gm_signature_sign_precomputed_hash(&signature, ALL(out), &written, SOME_BYTES, 32),
        SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(smx_gm_signature_set_initial_digest(&signature, SOME_BYTES, 32, SOME_BYTES, 8),
                  SMX_GM_ILLEGAL_USE);

    smx_gm_key_clear(&key);
    EXPECT_THROWS(smx_gm_signature_update(&signature, SOME_BYTES, 1), SMX_GM_UNINITIALIZED_KEY);
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, SOME_BYTES, 16),
                  SMX_GM_UNINITIALIZED_KEY);
    EXPECT_THROWS(smx_gm_signature_init(&signature, &key, 1, NULL, 0), SMX_GM_UNINITIALIZED_KEY);
    smx_gm_signature_wipe(&signature);
    EXPECT_FILLED(&signature, 0, sizeof signature);
}

static void check_sm2(const vector_record *record)
{
    vector_field message = vector_bytes(record, "msg"), e = vector_bytes(record, "e");
    vector_field point = vector_bytes(record, "pub");
    uint8_t known[64], fresh[64], with_z[64];
    smx_sm2_public_key engine_key;
    memcpy(known, vector_bytes(record, "r").bytes, 32);
    memcpy(known + 32, vector_bytes(record, "s").bytes, 32);
    memcpy(with_z, vector_bytes(record, "z").bytes, 32);
    memcpy(with_z + 32, message.bytes, message.len);
    make_sm2_keys(&public_key, &private_key, NULL, vector_bytes(record, "d").bytes);
    EXPECT_OK(smx_sm2_public_key_from_bytes(&engine_key, point.bytes, point.len));

    for (int takes_e = 0; takes_e < 2; takes_e++) {
        vector_field in = takes_e ? e : (vector_field){with_z, 32 + message.len};
        start(takes_e ? 0xB0 : 0xA1, &public_key, 2, NULL);
        EXPECT(verifies(in.bytes, in.len, ALL(known)) && !verifies(in.bytes, in.len, known, 63));
        EXPECT(!verifies(SOME_BYTES, 32, ALL(known)) &&
               !verifies(in.bytes, in.len, SOME_BYTES, 64));
        EXPECT_RUNS(smx_gm_signature_update(&signature, SOME_BYTES, 3));
        EXPECT_RUNS(smx_gm_signature_verify_precomputed_hash(&signature, &is_valid, e.bytes, 32,
                                                             ALL(known)));
        EXPECT(is_valid && verifies(in.bytes, in.len, ALL(known)));

        start(takes_e ? 0xB0 : 0xA1, &private_key, 1, NULL);
        memcpy(fresh, in.bytes, in.len);
        EXPECT_RUNS(smx_gm_signature_update(&signature, fresh, 5));
        EXPECT_RUNS(smx_gm_signature_sign(&signature, ALL(fresh), &written, fresh + 5, in.len - 5));
        EXPECT(written == 64);
        EXPECT_OK(smx_sm2_verify_digest(&engine_key, fresh, e.bytes));
        memcpy(fresh, e.bytes, 32);
        EXPECT_THROWS(
            smx_gm_signature_sign_precomputed_hash(&signature, ALL(fresh), &written, fresh, 31),
            SMX_GM_ILLEGAL_USE);
        EXPECT_RUNS(
            smx_gm_signature_sign_precomputed_hash(&signature, ALL(fresh), &written, fresh, 32));
        EXPECT_OK(smx_sm2_verify_digest(&engine_key, fresh, e.bytes));
    }
    for (size_t len = 0; len <= 64; len++) {
        EXPECT_RUNS(smx_gm_signature_update(&signature, SOME_BYTES, len));
        EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(fresh), &written, SOME_BYTES, len),
                      len == 16 ? SMX_GM_OK : SMX_GM_ILLEGAL_USE);
    }
}

TEST(sm2_signs_z_and_the_message_or_exactly_e)
{
    for_each_vector("sm2_sign", check_sm2);
}
