#include "fixtures.h"

enum {
    LONGEST = 65536 + 33
};

static smx_sm2_private_key key;
static const smx_sm2_public_key *public_key;
static uint8_t point[65], message[LONGEST], out[LONGEST];
static mpz_t k;

typedef struct {
    uint8_t c1[64], c3[32], c2[LONGEST];
} ciphertext;

static ciphertext actual, expected;

static void set_up(void)
{
    public_key = seeded_key(&key);
    point_of(point, public_key);
    random_fill(message, sizeof message);
    mpz_init(k);
    pick_residue(k, order(), false);
}

/* Fills `expected`, for the random value k. */
static void reference_encrypt(size_t len)
{
    static uint8_t hashed[LONGEST + 64];
    uint8_t c1[65], shared[65];
    reference_mul(c1, k, NULL, NULL);
    memcpy(expected.c1, c1 + 1, 64);
    reference_mul(shared, NULL, k, point);
    EXPECT_OK(smx_sm3_kdf(expected.c2, len, shared + 1, 64));
    smx_xor(expected.c2, expected.c2, message, len);
    memcpy(hashed, shared + 1, 32);
    memcpy(hashed + 32, message, len);
    memcpy(hashed + 32 + len, shared + 33, 32);
    smx_sm3(expected.c3, hashed, len + 64);
}

static smx_status seal(const uint8_t *in, size_t len, const smx_rng *rng)
{
    return smx_sm2_encrypt_parts(public_key, actual.c1, actual.c3, actual.c2, in, len, rng);
}

static smx_status open_into(uint8_t *plaintext, const ciphertext *sealed, size_t len)
{
    return smx_sm2_decrypt_parts(&key, plaintext, sealed->c1, 64, sealed->c3, sealed->c2, len);
}

static void check_against_reference(size_t len)
{
    uint8_t random[32];
    number_to_bytes(random, k);
    reference_encrypt(len);
    EXPECT_OK(seal(message, len, SCRIPTED_RNG(random, 32)));
    EXPECT_BYTES(&actual, &expected, 96 + len);
    EXPECT_OK(open_into(out, &actual, len));
    EXPECT_BYTES(out, message, len);

    EXPECT_OK(open_into(actual.c2, &actual, len));
    EXPECT_BYTES(actual.c2, message, len);
    EXPECT_OK(seal(actual.c2, len, SCRIPTED_RNG(random, 32)));
    EXPECT_BYTES(&actual, &expected, 96 + len);
}

TEST_EACH_LEVEL(lengths_from_one_byte_to_past_64_kib)
{
    static const size_t lengths[] = {1, 31, 32, 33, 64, 65, 1000, 4096, LONGEST};
    set_up();
    for (size_t i = 0; i < SMX_COUNT(lengths) - test_is_emulated(); i++)
        check_against_reference(lengths[i]);
}

TEST(c1_and_the_shared_point_keep_their_leading_zeros)
{
    set_up();
    for (size_t i = 0; i < 4; i++) {
        find_zero_byte(k, 1, i < 2 ? NULL : point, i % 2 == 0 ? 1 : 33);
        check_against_reference(19);
    }
}

TEST(c1_may_be_compressed)
{
    uint8_t c1[33];
    set_up();
    EXPECT_OK(seal(message, 5, NULL));
    EXPECT_OK(smx_sm2_point_convert(c1, SMX_SM2_POINT_COMPRESSED, actual.c1, 64));
    EXPECT_OK(smx_sm2_decrypt_parts(&key, out, c1, 33, actual.c3, actual.c2, 5));
    EXPECT_BYTES(out, message, 5);
}

TEST(a_zero_mask_is_drawn_again_when_encrypting_and_refused_when_decrypting)
{
    uint8_t draws[2][32], shared[65] = {0}, mask = 1;
    set_up();
    for (mpz_set_ui(k, 0); mask != 0; mpz_add_ui(k, k, 1)) {
        reference_add(shared, shared, point);
        EXPECT_OK(smx_sm3_kdf(&mask, 1, shared + 1, 64));
    }
    number_to_bytes(draws[0], k);
    reference_encrypt(1);
    EXPECT(expected.c2[0] == message[0]);
    EXPECT_STATUS(open_into(out, &expected, 1), SMX_ERR_BAD_CIPHERTEXT);
    EXPECT(out[0] == 0);
    EXPECT_STATUS(seal(message, 1, STUCK_RNG(draws[0])), SMX_ERR_RANDOM);
    EXPECT_FILLED(&actual, 0, 97);

    check_against_reference(2); /* the mask's second byte is not 0 */
    mpz_add_ui(k, k, 1);
    number_to_bytes(draws[1], k);
    reference_encrypt(1);
    EXPECT_OK(seal(message, 1, SCRIPTED_RNG(draws[0], 64)));
    EXPECT_BYTES(&actual, &expected, 97);
}

TEST(an_altered_ciphertext_or_another_key_releases_nothing)
{
    enum {
        LEN = 40
    };
    set_up();
    EXPECT_OK(seal(message, LEN, NULL));
    for (uint8_t *byte = actual.c3; byte < actual.c3 + 32 + LEN; byte++) {
        *byte ^= 0x10;
        memset(out, 0xa5, LEN);
        EXPECT_STATUS(open_into(out, &actual, LEN), SMX_ERR_BAD_CIPHERTEXT);
        EXPECT_FILLED(out, 0, LEN);
        *byte ^= 0x10;
    }
    EXPECT_STATUS(open_into(out, &actual, LEN - 1), SMX_ERR_BAD_CIPHERTEXT);
    seeded_key(&key);
    EXPECT_STATUS(open_into(out, &actual, LEN), SMX_ERR_BAD_CIPHERTEXT);
}

TEST(bad_lengths_and_a_failing_generator_write_nothing)
{
    set_up();
    EXPECT_STATUS(seal(NULL, 0, NULL), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(open_into(NULL, &actual, 0), SMX_ERR_INPUT_TOO_SHORT);
#if SIZE_MAX > UINT32_MAX
    EXPECT_STATUS(seal(message, (size_t)32 * UINT32_MAX + 1, NULL), SMX_ERR_INPUT_TOO_LONG);
    EXPECT_STATUS(open_into(out, &actual, (size_t)32 * UINT32_MAX + 1), SMX_ERR_INPUT_TOO_LONG);
#endif
    EXPECT_STATUS(seal(message, 100, FAILING_RNG), SMX_ERR_RANDOM);
    EXPECT_FILLED(&actual, 0, sizeof actual);
}
