/* Key encapsulation and encryption. */
#include <gcrypt.h>

#include "sm9/fixtures.h"

enum {
    MAX_LEN = 1100
};

static const smx_sm9_form forms[] = {SMX_SM9_STREAM, SMX_SM9_SM4_ECB, SMX_SM9_SM4_CBC,
                                     SMX_SM9_SM4_OFB, SMX_SM9_SM4_CFB};

typedef struct {
    uint8_t c1[64], c3[32], c2[MAX_LEN];
    size_t len;
} ciphertext;

static smx_status seal(const encrypt_keys *keys, bool prepared, ciphertext *c,
                       const smx_sm9_cipher *cipher, const uint8_t *in, size_t len,
                       const smx_rng *rng)
{
    return ENCRYPT(keys, prepared, c->c1, c->c3, c->c2, sizeof c->c2, &c->len, cipher, TO_BOB, in,
                   len, rng);
}

static bool is_padded(smx_sm9_form form)
{
    return form == SMX_SM9_SM4_ECB || form == SMX_SM9_SM4_CBC;
}

static void reference_sm4(uint8_t *text, size_t len, const smx_sm9_cipher *cipher,
                          const uint8_t key[16])
{
    static const int modes[] = {[SMX_SM9_SM4_ECB] = GCRY_CIPHER_MODE_ECB,
                                [SMX_SM9_SM4_CBC] = GCRY_CIPHER_MODE_CBC,
                                [SMX_SM9_SM4_OFB] = GCRY_CIPHER_MODE_OFB,
                                [SMX_SM9_SM4_CFB] = GCRY_CIPHER_MODE_CFB};
    gcry_cipher_hd_t handle;
    EXPECT(gcry_cipher_open(&handle, GCRY_CIPHER_SM4, modes[cipher->form], 0) == 0);
    EXPECT(gcry_cipher_setkey(handle, key, 16) == 0);
    EXPECT(cipher->iv == NULL || gcry_cipher_setiv(handle, cipher->iv, 16) == 0);
    EXPECT(gcry_cipher_encrypt(handle, text, len, NULL, 0) == 0);
    gcry_cipher_close(handle);
}

/* Completes a ciphertext with libgcrypt, from its C1 and the padded message in its C2. */
static void reference_seal(const encrypt_keys *keys, ciphertext *c, const smx_sm9_cipher *cipher)
{
    const size_t k1_len = cipher->form == SMX_SM9_STREAM ? c->len : 16;
    uint8_t key[MAX_LEN + 32];
    EXPECT_OK(DECAPSULATE(keys, true, key, k1_len + 32, BOB, c->c1, sizeof c->c1));
    if (cipher->form == SMX_SM9_STREAM)
        smx_xor(c->c2, c->c2, key, c->len);
    else
        reference_sm4(c->c2, c->len, cipher, key);

    const bool hmac = cipher->tag == SMX_SM9_TAG_GMSSL_HMAC;
    gcry_buffer_t parts[2];
    parts[hmac] = (gcry_buffer_t){.data = c->c2, .len = c->len};
    parts[!hmac] = (gcry_buffer_t){.data = key + k1_len, .len = 32};
    EXPECT(gcry_md_hash_buffers(GCRY_MD_SM3, hmac ? GCRY_MD_FLAG_HMAC : 0, c->c3, parts, 2) == 0);
}

static void check_cipher(const encrypt_keys *bob, const smx_sm9_cipher *cipher, size_t len)
{
    const size_t padding = is_padded(cipher->form) ? 16 - len % 16 : 0;
    uint8_t message[MAX_LEN];
    ciphertext c, expected = {.len = len + padding};
    random_fill(message, len);
    memcpy(c.c2, message, len);
    EXPECT_OK(seal(bob, true, &c, cipher, c.c2, len, SEEDED_RNG));

    memcpy(expected.c1, c.c1, sizeof c.c1);
    memcpy(expected.c2, message, len);
    memset(expected.c2 + len, (int)padding, padding);
    reference_seal(bob, &expected, cipher);
    EXPECT(c.len == expected.len);
    EXPECT_BYTES(c.c2, expected.c2, c.len);
    EXPECT_BYTES(c.c3, expected.c3, sizeof c.c3);

    EXPECT_OK(DECRYPT(bob, true, c.c2, c.len, &c.len, cipher, BOB, c.c1, 64, c.c3, c.c2, c.len));
    EXPECT(c.len == len);
    EXPECT_BYTES(c.c2, message, len);
}

TEST(every_form_and_tag_matches_libgcrypt_in_place)
{
    static const size_t lens[] = {0, 1, 16, 31, 32, 33, 1025};
    const encrypt_keys *bob = keys_of_bob();
    uint8_t iv[16];
    random_fill(iv, sizeof iv);
    EXPECT(gcry_check_version(NULL) != NULL);
    for (size_t i = 0; i < SMX_COUNT(forms); i++) {
        for (size_t j = forms[i] == SMX_SM9_STREAM; j < SMX_COUNT(lens); j++) {
            test_context("form %d, length %zu", forms[i], lens[j]);
            check_cipher(bob, &(smx_sm9_cipher){forms[i], j % 2, j % 3 != 0 ? iv : NULL}, lens[j]);
        }
    }
}

TEST_EACH_SM9_KERNEL(plain_and_prepared_ciphertexts_are_equal)
{
    const encrypt_keys *bob = keys_of_bob();
    for (uint64_t seed = 1; seed < (test_is_emulated() ? 2 : 5); seed++) {
        uint8_t message[50], out[50];
        ciphertext c[2] = {0};
        size_t len;
        random_fill(message, sizeof message);
        for (int prepared = 0; prepared < 2; prepared++) {
            random_seed(seed);
            EXPECT_OK(seal(bob, prepared, &c[prepared], NULL, message, sizeof message, SEEDED_RNG));
            EXPECT_OK(DECRYPT(bob, prepared, out, sizeof out, &len, NULL, BOB, c->c1, 64, c->c3,
                              c->c2, c->len));
            EXPECT_BYTES(out, message, sizeof message);
        }
        EXPECT_BYTES(&c[0], &c[1], sizeof c[0]);
    }
}

static void expect_nothing_released(const encrypt_keys *keys, const ciphertext *c,
                                    const smx_sm9_cipher *cipher, smx_status status)
{
    for (int prepared = 0; prepared < 2; prepared++) {
        uint8_t out[MAX_LEN];
        size_t written = 1;
        memset(out, UNTOUCHED, sizeof out);
        EXPECT_STATUS(DECRYPT(keys, prepared, out, sizeof out, &written, cipher, BOB, c->c1, 64,
                              c->c3, c->c2, c->len),
                      status);
        EXPECT(written == 0);
        if (status == SMX_ERR_BAD_PADDING)
            EXPECT_FILLED(out, 0, c->len);
        else
            EXPECT_FILLED(out, UNTOUCHED, sizeof out);
    }
}

TEST(failed_decryption_releases_nothing)
{
    static encrypt_keys other;
    static const uint8_t message[48];
    const encrypt_keys *bob = keys_of_bob();
    make_encrypt_keys(&other, SEEDED_RNG, TO_BOB);
    for (size_t i = 0; i < SMX_COUNT(forms); i++) {
        const smx_sm9_cipher cipher = {forms[i], i % 2, NULL};
        ciphertext c, changed[5];
        test_context("form %d", forms[i]);
        EXPECT_OK(seal(bob, true, &c, &cipher, message, sizeof message, SEEDED_RNG));
        for (size_t j = 0; j < SMX_COUNT(changed); j++)
            changed[j] = c;
        changed[0].c1[random_below(64)] ^= 1;
        smx_sm9_point_encode(G1, changed[1].c1, smx_sm9_p1);
        changed[2].c3[random_below(32)] ^= 0x80;
        changed[3].c2[c.len - 1] ^= 1;
        changed[4].len -= 16;
        for (size_t j = 0; j < SMX_COUNT(changed); j++)
            expect_nothing_released(bob, &changed[j], &cipher,
                                    j == 0 ? SMX_ERR_BAD_POINT : SMX_ERR_BAD_CIPHERTEXT);
        expect_nothing_released(&other, &c, &cipher, SMX_ERR_BAD_CIPHERTEXT);
        expect_nothing_released(bob, &c, &(smx_sm9_cipher){forms[i], !cipher.tag, NULL},
                                SMX_ERR_BAD_CIPHERTEXT);
        if (is_padded(forms[i])) {
            memset(c.c2, 17, c.len); /* a sender can put a good tag on bad padding */
            reference_seal(bob, &c, &cipher);
            expect_nothing_released(bob, &c, &cipher, SMX_ERR_BAD_PADDING);
            c.len--;
            expect_nothing_released(bob, &c, &cipher, SMX_ERR_PARTIAL_BLOCK);
        }
        c.len = 0;
        expect_nothing_released(bob, &c, &cipher,
                                forms[i] < SMX_SM9_SM4_OFB ? SMX_ERR_INPUT_TOO_SHORT
                                                           : SMX_ERR_BAD_CIPHERTEXT);
    }
}

/* GM/T 0044.4 steps A6 and B3. One r in 256 starts the key with a zero byte. */
TEST(a_key_of_zeros_is_neither_sent_nor_accepted)
{
    const encrypt_keys *bob = keys_of_bob();
    uint8_t draws[2][32] = {{0}, {1}}, key[32], expected[64];
    ciphertext c = {.len = 1};
    uint32_t r = 0;
    do {
        smx_store_be32(draws[0] + 28, ++r);
        EXPECT_OK(ENCAPSULATE(bob, true, key, sizeof key, c.c1, TO_BOB, STUCK_RNG(draws[0])));
    } while (key[0] != 0);
    EXPECT_STATUS(DECAPSULATE(bob, true, key, 1, BOB, c.c1, 64), SMX_ERR_BAD_CIPHERTEXT);
    reference_seal(bob, &c, &(smx_sm9_cipher){0});
    expect_nothing_released(bob, &c, NULL, SMX_ERR_BAD_CIPHERTEXT);

    EXPECT_OK(ENCAPSULATE(bob, true, key, 1, expected, TO_BOB, STUCK_RNG(draws[1])));
    EXPECT_OK(seal(bob, true, &c, NULL, key, 1, SCRIPTED_RNG(draws[0], sizeof draws)));
    EXPECT_BYTES(c.c1, expected, sizeof expected);
    EXPECT_STATUS(seal(bob, true, &c, NULL, key, 1, STUCK_RNG(draws[0])), SMX_ERR_RANDOM);
}

TEST(failed_encryption_writes_nothing)
{
    static const smx_sm9_cipher cbc = {.form = SMX_SM9_SM4_CBC}, no_form = {.form = 3},
                                no_tag = {.tag = 2};
    const encrypt_keys *bob = keys_of_bob();
    uint8_t in[MAX_LEN] = {0};
    ciphertext c;
    memset(&c, UNTOUCHED, sizeof c);
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_STATUS(seal(bob, prepared, &c, NULL, in, 1, FAILING_RNG), SMX_ERR_RANDOM);
        EXPECT_STATUS(seal(bob, prepared, &c, NULL, in, 1, STUCK_RNG(in)), SMX_ERR_RANDOM);
        EXPECT_STATUS(seal(bob, prepared, &c, NULL, in, 0, NULL), SMX_ERR_INPUT_TOO_SHORT);
        EXPECT_STATUS(seal(bob, prepared, &c, &cbc, in, SIZE_MAX, NULL), SMX_ERR_INPUT_TOO_LONG);
        EXPECT_STATUS(seal(bob, prepared, &c, &no_form, in, 1, NULL), SMX_ERR_ARGUMENT);
        EXPECT_STATUS(seal(bob, prepared, &c, &no_tag, in, 1, NULL), SMX_ERR_ARGUMENT);
        EXPECT(c.len == 0);
        EXPECT_STATUS(seal(bob, prepared, &c, &cbc, in, 1088, NULL), SMX_ERR_BUFFER_TOO_SMALL);
        EXPECT(c.len == 1104);

        EXPECT_STATUS(ENCAPSULATE(bob, prepared, c.c2, 16, c.c1, TO_BOB, FAILING_RNG),
                      SMX_ERR_RANDOM);
        EXPECT_STATUS(ENCAPSULATE(bob, prepared, c.c2, 0, c.c1, TO_BOB, NULL), SMX_ERR_ARGUMENT);
        if (SIZE_MAX > UINT32_MAX)
            EXPECT_STATUS(ENCAPSULATE(bob, prepared, c.c2, SIZE_MAX, c.c1, TO_BOB, NULL),
                          SMX_ERR_OUTPUT_TOO_LONG);
    }
    EXPECT_FILLED(&c, UNTOUCHED, offsetof(ciphertext, c2) + sizeof c.c2);
}
