/* The RSA commands, against libcrypto's own paddings. Most keys are short, to be quick to make. */
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/rsa.h>

#include "token/card/crypto/fixtures.h"

/* The last key asked for, ready for one kind of operation. */
static EVP_PKEY_CTX *libcrypto_key(const rsa_pair *pair, bool is_private,
                                   int (*init)(EVP_PKEY_CTX *))
{
    static EVP_PKEY_CTX *ctx;
    uint8_t der[1216];
    const uint8_t *at = der;
    long len = (long)rsa_der(der, pair, is_private);
    EVP_PKEY *key = (is_private ? d2i_PrivateKey : d2i_PublicKey)(EVP_PKEY_RSA, NULL, &at, len);
    EVP_PKEY_CTX_free(ctx);
    ctx = EVP_PKEY_CTX_new(key, NULL);
    EVP_PKEY_free(key);
    EXPECT(ctx != NULL && init(ctx) > 0);
    return ctx;
}

static const char *encrypted(const rsa_pair *to, const uint8_t *key, size_t key_len)
{
    uint8_t out[256];
    size_t len = sizeof out;
    EXPECT(EVP_PKEY_encrypt(libcrypto_key(to, false, EVP_PKEY_encrypt_init), out, &len, key,
                            key_len) > 0);
    return lv(out, len);
}

/* Gives the container both keys, and returns the one that decrypts. */
static rsa_pair enrol(test_card *card, size_t k)
{
    rsa_pair signer = card_generate_rsa(card, 1, k), pair = rsa_pair_new(LIBCRYPTO, k);
    EXPECT_9000(card_say(card, 0x80560000, CON "%s",
                         rsa_envelope(encrypted(&signer, BYTES(KEY_16)), &pair)));
    return pair;
}

TEST(keys_of_2048_bits_are_made_imported_and_used)
{
    test_card *card = plain_card();
    const rsa_pair pair = enrol(card, 256);
    EXPECT_9000(card_say(card, 0x804A0000, "0001 'con'"));
    EXPECT(reply_is(card, "01 00000800 00000800 00 00"));
    EXPECT_9000(card_say(card, 0x80880100, CON));
    EXPECT(reply_is(card, rsa_pub(&pair)));
    EXPECT_9000(card_say(card, 0x80A00000, CON SM4_ECB "%s", encrypted(&pair, BYTES(KEY_16))));
    EXPECT(key_is(card, CON, replied_id(card), BYTES(KEY_16)));

    uint8_t key[256];
    size_t len = sizeof key;
    EXPECT_9000(card_say(card, 0x805A0000, CON SM3_HMAC "%s", rsa_pub(&pair)));
    EXPECT(card->len == 258);
    EXPECT(EVP_PKEY_decrypt(libcrypto_key(&pair, true, EVP_PKEY_decrypt_init), key, &len,
                            card->reply + 2, 256) > 0);
    EXPECT(len == 32 && key_is(card, CON, card->reply[1], key, len));

    EXPECT_9000(card_say(card, 0x80580200, CON "'':245"));
    EXPECT_SW(card_say(card, 0x80580200, CON "'':246"), 0x6700);
    EXPECT_SW(card_say(card, 0x80580102, CON "'SHA-1 is legacy'"), 0x6A9D);
}

static void expect_signature(test_card *card, const rsa_pair *signer, uint32_t p1_p2,
                             const uint8_t *data, size_t len, const uint8_t *signed_bytes,
                             size_t signed_len, const EVP_MD *digest)
{
    EXPECT_9000(card_say(card, 0x80580000 | p1_p2, CON "%s", hex(data, len)));
    EVP_PKEY_CTX *ctx = libcrypto_key(signer, false, EVP_PKEY_verify_init);
    EXPECT(digest == NULL || EVP_PKEY_CTX_set_signature_md(ctx, digest) > 0);
    EXPECT(EVP_PKEY_verify(ctx, card->reply, card->len, signed_bytes, signed_len) == 1);

    const char *check = text_of("%s %s 0080 %s", rsa_pub(signer), lv(data, len), replied(card));
    EXPECT_9000(card_say(card, 0x805E0000 | p1_p2, "%s", check));
    static const ptrdiff_t places[] = {50, 135, 141, -1};
    for (size_t i = 0; i < SMX_COUNT(places); i++)
        EXPECT_SW(say_altered(card, 0x805E0000 | p1_p2, places[i], check), 0x6A98);
}

TEST(signatures_verify_in_libcrypto_in_each_form)
{
    test_card *card = legacy_card();
    EXPECT_SW(card_say(card, 0x80580103, CON "'message'"), 0x6A95);
    const rsa_pair signer = card_generate_rsa(card, 1, 128);
    const EVP_MD *const digests[] = {NULL, EVP_sm3(), EVP_sha1(), EVP_sha256()};
    uint8_t info[50], *digest = info + 18;
    from_hex(info, "3030300c06082a811ccf5501831105000420");
    for (uint32_t hash = 1; hash <= 3; hash++) {
        unsigned len;
        EXPECT(EVP_Digest("message", 7, digest, &len, digests[hash], NULL));
        /* libcrypto does not pair RSA with SM3, so it is given the whole DigestInfo. */
        const uint8_t *checked = hash == 1 ? info : digest;
        size_t checked_len = hash == 1 ? sizeof info : len;
        const EVP_MD *type = hash == 1 ? NULL : digests[hash];
        expect_signature(card, &signer, 0x100 | hash, BYTES("message"), checked, checked_len, type);
        expect_signature(card, &signer, 0x200 | hash, digest, len, checked, checked_len, type);
        EXPECT_SW(card_say(card, 0x80580200 | hash, CON "'':21"), 0x6700);
    }
    expect_signature(card, &signer, 0x200, info, sizeof info, info, sizeof info, NULL);
    EXPECT_SW(card_say(card, 0x80580100, CON "'message'"), 0x6A9D);
    EXPECT_SW(card_say(card, 0x80580204, CON "'':32"), 0x6A9D);
    EXPECT_SW(card_say(card, 0x805E0104, "%s 00000000 0080 '':128", rsa_pub(&signer)), 0x6A9D);
}

TEST(raw_operations_match_big_numbers_and_refuse_what_is_no_key)
{
    test_card *card = legacy_card();
    rsa_pair pair = {.k = 128};
    EXPECT_9000(card_say(card, 0x80F10000, "0400"));
    EXPECT(card->len == 580);
    memcpy(pair.numbers, card->reply, card->len);
    EXPECT(EVP_PKEY_check(libcrypto_key(&pair, true, EVP_PKEY_sign_init)) == 1);

    uint8_t number[128] = {0, 0, 7}, power[128];
    BN_CTX *scratch = BN_CTX_new();
    BN_CTX_start(scratch);
    BIGNUM *x = BN_bin2bn(number, 128, BN_CTX_get(scratch));
    BIGNUM *n = BN_bin2bn(pair.numbers, 128, BN_CTX_get(scratch));
    BIGNUM *e = BN_bin2bn(pair.numbers + 128, 4, BN_CTX_get(scratch));
    EXPECT(BN_is_word(e, 65537) && BN_mod_exp(x, x, e, n, scratch) && BN_bn2binpad(x, power, 128));
    BN_CTX_end(scratch);
    BN_CTX_free(scratch);
    EXPECT_9000(card_say(card, 0x808A0000, "%s %s", rsa_pub(&pair), lv(number, 128)));
    EXPECT_REPLY(card, power, 128);
    EXPECT_9000(
        card_say(card, 0x80F00000, "00000400 %s %s", hex(pair.numbers, 580), lv(power, 128)));
    EXPECT_REPLY(card, number, 128);

    const char *modulus = lv(pair.numbers, 128);
    EXPECT_SW(card_say(card, 0x808A0000, "%s %s", rsa_pub(&pair), modulus), 0x6A98);
    EXPECT_SW(card_say(card, 0x80F00000, "00000400 %s %s", hex(pair.numbers, 580), modulus),
              0x6A98);
    EXPECT_SW(card_say(card, 0x80F00000, "%s '':448 %s", rsa_pub(&pair), lv(power, 128)), 0x6A98);
    EXPECT_SW(card_say(card, 0x808A0000, "%s %s", rsa_pub(&pair), lv(number, 127)), 0x6700);
    static const char *const no_keys[] = {"ff '':126 01 00000001", "ff '':126 01 00010000",
                                          "ff '':126 02 00010001", "7f '':126 01 00010001"};
    for (size_t i = 0; i < SMX_COUNT(no_keys); i++)
        EXPECT_SW(card_say(card, 0x805A0000, CON SM4_ECB "00000400 %s", no_keys[i]), 0x6A9A);
    EXPECT_SW(card_say(card, 0x805A0000, CON "00000101 %s", rsa_pub(&pair)), 0x6A99);
    EXPECT(ERR_peek_error() == 0);
}

TEST(short_keys_need_the_legacy_option_and_all_keys_a_platform)
{
    static const struct {
        uint32_t header;
        smx_sw without_legacy;
        const char *data;
    } commands[] = {
        {0x80540000, 0x6A80, CON "0400"},
        {0x80F10000, 0x6A81, "0400"},
        {0x808A0000, 0x6A98, "00000400 ff '':126 01 00010001 00000080 '':128"},
        {0x80F00000, 0x6A98, "00000400 ff '':126 01 00010001 '':448 00000080 '':128"},
        {0x805E0101, 0x6A98, "00000400 ff '':126 01 00010001 00000000 0080 '':128"},
        {0x805A0000, 0x6A9A, CON SM4_ECB "00000400 ff '':126 01 00010001"},
        {0x805A0000, 0x6A9A, CON SM4_ECB "00001000 ff '':510 01 00010001"},
        {0x80580101, 0x6A95, CON "'message'"},
        {0x80560000, 0x6A95, CON SM4_ECB "00000000 00000400 00000000"},
    };
    test_card *card = plain_card(), *bare = card_with(NULL, SMX_CARD_LEGACY);
    for (size_t i = 0; i < SMX_COUNT(commands); i++) {
        const char *data = commands[i].data;
        EXPECT_SW(card_say(card, commands[i].header, "%s", data), commands[i].without_legacy);
        EXPECT_SW(card_say(bare, commands[i].header, "%s", data), 0x6A81);
    }
}

TEST(a_container_holds_one_type_of_key)
{
    test_card *card = legacy_card();
    const sm2_pair pair = sm2_pair_new();
    card_generate_rsa(card, 1, 128);
    EXPECT_SW(card_say(card, 0x80700000, CON "00000100"), 0x6985);
    EXPECT_SW(card_say(card, 0x80720000, CON "%s", sm2_envelope(pair.point, &pair, 32, 0)), 0x6985);
    EXPECT_SW(card_say(card, 0x80CC0100, CON "'':352"), 0x6985);
    EXPECT_SW(card_say(card, 0x80740200, CON "'':32"), 0x6A95);
    EXPECT_SW(card_say(card, 0x80CE0000, CON "'':32"), 0x6A95);
    card_create_container(card, 1, "sm2");
    EXPECT_9000(card_say(card, 0x80700000, "0001 0002 00000100"));
    EXPECT_SW(card_say(card, 0x80540000, "0001 0002 0400"), 0x6985);
    EXPECT_SW(card_say(card, 0x80580101, "0001 0002 'message'"), 0x6A95);
}

enum {
    PADDING_FAULTS = 6
};

static const char *badly_padded(const rsa_pair *to, size_t fault)
{
    static const size_t places[PADDING_FAULTS] = {0, 1, 111, 2, 9, 110};
    static const uint8_t values[PADDING_FAULTS] = {1, 1, 0x77, 0, 0, 0};
    uint8_t block[128];
    rsa_pad(block, sizeof block, BYTES(KEY_16));
    block[places[fault]] = values[fault];
    return rsa_raw(LIBCRYPTO, to, block);
}

TEST(every_fault_of_an_envelope_has_one_status_word)
{
    test_card *card = legacy_card();
    rsa_pair signer = card_generate_rsa(card, 1, 128), pair = rsa_pair_new(LIBCRYPTO, 128);
    for (size_t fault = 0; fault < PADDING_FAULTS; fault++)
        EXPECT_SW(
            card_say(card, 0x80560000, CON "%s", rsa_envelope(badly_padded(&signer, fault), &pair)),
            0x6A80);
    EXPECT_SW(card_say(card, 0x80560000, CON "%s",
                       rsa_envelope(encrypted(&signer, BYTES("some other key..")), &pair)),
              0x6A80);

    uint8_t data[MAX_TEXT_LEN], *blocks = data + 148;
    const char *envelope =
        text_of(CON "%s", rsa_envelope(encrypted(&signer, BYTES(KEY_16)), &pair));
    EXPECT_SW(say_altered(card, 0x80560000, 6, envelope), 0x6A99);
    EXPECT_SW(say_altered(card, 0x80560000, 142, envelope), 0x6A80);
    /* Moves part of d into the modulus, where ExportPublicKey would give it out. */
    size_t len = parse_data(data, envelope);
    memcpy(blocks + 32, blocks + 176, 16);
    EXPECT_SW(card_send(card, 0x80560000, data, len), 0x6A80);
    EXPECT_SW(card_say(card, 0x80880100, CON), 0x6A95);
    EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "%s", encrypted(&signer, BYTES(KEY_16))),
              0x6A95);
    EXPECT_9000(card_say(card, 0x80560000, "%s", envelope));
}

TEST(a_wrapped_key_may_have_any_length_that_suits_its_algorithm)
{
    test_card *card = legacy_card();
    const rsa_pair pair = enrol(card, 128);
    uint8_t key[65];
    random_fill(key, sizeof key);
    key[0] = key[5] = 0;
    for (size_t len = 0; len <= sizeof key; len++) {
        const char *wrapped = rsa_wrapped(LIBCRYPTO, &pair, key, len);
        bool fits = len >= 1 && len <= 64;
        EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "%s", wrapped),
                  len == 16 ? 0x9000 : 0x6A9B);
        EXPECT_SW(card_say(card, 0x80A00000, CON SM3_HMAC "%s", wrapped), fits ? 0x9000 : 0x6A9B);
        EXPECT(!fits || key_is(card, CON, replied_id(card), key, len));
    }
    EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "0000007f '':127"), 0x6A9B);
    EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "%s", lv(pair.numbers, 128)), 0x6A9B);
}

static const char *tag_under(test_card *card, const char *wrapped)
{
    EXPECT_9000(card_say(card, 0x80A00000, CON SM4_ECB "%s", wrapped));
    EXPECT(!key_is(card, CON, replied_id(card), BYTES(KEY_16)));
    return replied(card);
}

TEST(a_connection_that_probes_the_padding_stops_getting_verdicts)
{
    test_card *card = legacy_card();
    const rsa_pair pair = enrol(card, 128);
    const char *bad[PADDING_FAULTS];
    for (size_t fault = 0; fault < PADDING_FAULTS; fault++)
        bad[fault] = badly_padded(&pair, fault);
    for (size_t i = 0; i < 1000; i++)
        EXPECT_SW(card_say(card, 0x80A00000, CON SM4_ECB "%s", bad[i % PADDING_FAULTS]), 0x6A9B);

    /* As with a good block, the same one always gives the same key. */
    const char *first = tag_under(card, bad[0]);
    EXPECT(strcmp(first, tag_under(card, bad[0])) == 0);
    EXPECT(strcmp(first, tag_under(card, bad[1])) != 0);
    EXPECT_9000(card_say(card, 0x80A00000, CON SM4_ECB "%s", encrypted(&pair, BYTES(KEY_16))));
    EXPECT(key_is(card, CON, replied_id(card), BYTES(KEY_16)));
}
