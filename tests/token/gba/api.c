/* GBAUCipher and GBAUSignature, from inside an applet. */
#include <openssl/hmac.h>
#include <openssl/provider.h>
#include <smx/libcrypto.h>

#include "token/cardapi/expect.h"
#include "token/gba/rig.h"

#define DEFAULT SMX_GBA_DEFAULT_KEY_LENGTH
#define ABC (const uint8_t *)"abc", 3

/* A test whose body is one command of FRIEND, which has the key of NAF. */
#define APPLET_TEST(name)                           \
    static void name##_body(smx_applet_call *call); \
    TEST(name)                                      \
    {                                               \
        rig_new(smx_card_libcrypto());              \
        rig_prepare();                              \
        from_hex(ks_int_naf, KS_INT_NAF);           \
        EXPECT_9000(rig_run(FRIEND, name##_body));  \
    }                                               \
    static void name##_body(smx_applet_call *call)

#define KS_INT_NAF "086FF35DAE4E2C0BBC2CA1C6DD86191FBB82EEC7C60DFC64FF0C129F0D0D75E3"

static smx_gba_cipher cipher;
static smx_gba_signature mac;
static uint8_t ks_int_naf[32], out[160];
static size_t written;
static int is_valid;

static smx_gm_result init_cipher(smx_applet_call *call, uint8_t mode, const uint8_t *iv,
                                 int32_t bits)
{
    return smx_gba_cipher_init(&cipher, call, mode, rig_name(USIM, NAF), iv, iv != NULL ? 16 : 0,
                               bits);
}

static smx_gm_result init_mac(smx_applet_call *call, uint8_t mode, const uint8_t *iv, int32_t bits)
{
    return smx_gba_signature_init(&mac, call, mode, rig_name(USIM, NAF), iv, iv != NULL ? 16 : 0,
                                  bits);
}

static smx_applet_call *running;

static void check_answers(const vector_record *record)
{
    static const struct {
        const char *name;
        uint8_t algorithm;
        int32_t bits;
    } rows[] = {{"sm4_cbc_pkcs5", 0x8C, DEFAULT}, {"aes128_ecb", 14, DEFAULT},
                {"aes256_ecb", 14, 256},          {"seed_ecb", 16, DEFAULT},
                {"hmac_sm3", 0xC0, DEFAULT},      {"hmac_sha256", 25, DEFAULT}};
    uint8_t block[16];
    count_from_zero(ALL(block));
    for (size_t i = 0; i < SMX_COUNT(rows); i++) {
        if (rows[i].name[0] == 'h') {
            EXPECT_RUNS(smx_gba_signature_new(&mac, running, NULL, rows[i].algorithm, 0));
            EXPECT_RUNS(init_mac(running, 1, NULL, rows[i].bits));
            EXPECT_RUNS(smx_gba_signature_sign(&mac, running, ALL(out), &written, ABC));
        } else {
            EXPECT_RUNS(smx_gba_cipher_new(&cipher, running, NULL, rows[i].algorithm, 0));
            EXPECT_RUNS(init_cipher(running, 2, NULL, rows[i].bits));
            EXPECT_RUNS(
                i == 0 ? smx_gba_cipher_do_final(&cipher, running, ALL(out), &written, ABC)
                       : smx_gba_cipher_do_final(&cipher, running, ALL(out), &written, ALL(block)));
        }
        EXPECT(written == vector_bytes(record, rows[i].name).len);
        EXPECT_BYTES(out, vector_bytes(record, rows[i].name).bytes, written);
    }
}

APPLET_TEST(the_api_has_its_known_answers)
{
    running = call;
    for_each_vector("gba", check_answers);
}

/* Table 6 of T/TAF 333, by padding. */
static const struct {
    uint8_t component, algorithms[4];
    const char *name;
} ciphers[] = {
    {12, {0x89, 0x8A, 0x8B, 0x8C}, "SM4-CBC"},
    {1, {13, 22, 23, 24}, "AES-%d-CBC"},
    {5, {17}, "SEED-CBC"},
    {11, {0}, "SM4-ECB"},
    {2, {14, 25, 26, 27}, "AES-%d-ECB"},
    {6, {16}, "SEED-ECB"},
};

static const struct {
    uint8_t algorithm, digest, cipher, padding, len;
    const char *name;
} macs[] = {{0xC0, 12, 7, 0, 32, "SM3"},     {25, 4, 7, 0, 32, "SHA256"},
            {26, 5, 7, 0, 48, "SHA384"},     {27, 6, 7, 0, 64, "SHA512"},
            {18, 0, 6, 1, 16, "AES-%d-CBC"}, {32, 0, 8, 1, 16, "SEED-CBC"}};

/* NULL if the cipher has no such key. */
static const EVP_CIPHER *reference_cipher(const char *pattern, int bits)
{
    static OSSL_PROVIDER *legacy;
    char name[16];
    if (legacy == NULL)
        EXPECT((legacy = OSSL_PROVIDER_try_load(NULL, "legacy", 1)) != NULL); /* for SEED */
    (void)snprintf(ALL(name), pattern, bits);
    return bits == 128 || strchr(pattern, '%') ? EVP_get_cipherbyname(name) : NULL;
}

static void expect_transform(smx_applet_call *call, const uint8_t *in, size_t len,
                             const uint8_t *expected, size_t expected_len)
{
    size_t split = random_below(len + 1), first;
    memcpy(out, in, len);
    EXPECT_RUNS(smx_gba_cipher_update(&cipher, call, ALL(out), &first, out, split));
    EXPECT_RUNS(smx_gba_cipher_do_final(&cipher, call, out + first, expected_len - first, &written,
                                        out + split, len - split));
    EXPECT(first + written == expected_len);
    EXPECT_BYTES(out, expected, expected_len);
}

APPLET_TEST(all_24_ciphers_match_libcrypto_with_each_length_of_key)
{
    for (size_t round = 0; round < 24 * 3 * 12; round++) {
        size_t row = round % 6, column = round / 6 % 4,
               len = column == 0  ? 16 + 16 * random_below(4)
                     : round < 72 ? 0
                                  : random_below(70);
        int bits = 128 + 64 * (int)(round / 24 % 3);
        const EVP_CIPHER *type = reference_cipher(ciphers[row].name, bits);
        const uint8_t *iv = row < 3 ? SOME_BYTES : NULL;
        uint8_t plain[96] = {0}, sealed[96];
        test_context("%s, padding %zu, %d bits, %zu bytes", ciphers[row].name, column, bits, len);
        EXPECT_RUNS(smx_gba_cipher_new_from_components(&cipher, call, NULL, ciphers[row].component,
                                                       paddings[column], 0));
        EXPECT_THROWS(init_cipher(call, 2, iv, bits),
                      type != NULL ? SMX_GM_OK : SMX_GM_ILLEGAL_USE);
        if (type == NULL)
            continue;
        random_fill(plain, len);
        size_t sealed_len =
            reference_encrypt(type, sealed, paddings[column], ks_int_naf, iv, plain, len);
        expect_transform(call, plain, len, sealed, sealed_len);
        EXPECT_RUNS(init_cipher(call, 1, iv, bits));
        expect_transform(call, sealed, sealed_len, plain, column >= 2 ? len : sealed_len);
        reference_encrypt(type, sealed, paddings[column], ks_int_naf, (uint8_t[16]){0}, plain, len);
        expect_transform(call, sealed, sealed_len, plain, column >= 2 ? len : sealed_len);
        EXPECT(memmem(&cipher, sizeof cipher, ks_int_naf, 8) == NULL);
    }
}

APPLET_TEST(a_message_may_be_longer_than_the_platform_takes_at_once)
{
    static uint8_t text[140000], expected[sizeof text];
    random_fill(ALL(text));
    reference_encrypt(EVP_aes_128_cbc(), expected, SMX_GM_PAD_NOPAD, ks_int_naf, SOME_BYTES,
                      ALL(text));
    EXPECT_RUNS(smx_gba_cipher_new(&cipher, call, NULL, 13, 0));
    EXPECT_RUNS(init_cipher(call, 2, SOME_BYTES, DEFAULT));
    EXPECT_RUNS(smx_gba_cipher_do_final(&cipher, call, ALL(text), &written, ALL(text)));
    EXPECT_BYTES(text, expected, sizeof text);
}

APPLET_TEST(all_six_macs_match_libcrypto_with_each_length_of_key)
{
    for (size_t round = 0; round < 6 * 3 * 12; round++) {
        size_t row = round % 6, len = row >= 4     ? 16 + 16 * random_below(20)
                                      : round < 18 ? 0
                                                   : random_below(320);
        size_t split = random_below(len + 1), mac_len = macs[row].len;
        int bits = 128 + 64 * (int)(round / 6 % 3);
        const uint8_t *iv = row >= 4 ? SOME_BYTES : NULL;
        uint8_t message[320], chain[320], *expected = chain;
        test_context("%s, %d bits, %zu bytes", macs[row].name, bits, len);
        random_fill(ALL(message));
        EXPECT_RUNS(smx_gba_signature_new(&mac, call, NULL, macs[row].algorithm, 0));
        if (row >= 4 && reference_cipher(macs[row].name, bits) == NULL) {
            EXPECT_THROWS(init_mac(call, 1, iv, bits), SMX_GM_ILLEGAL_USE);
            continue;
        }
        if (row >= 4)
            expected += reference_encrypt(reference_cipher(macs[row].name, bits), chain,
                                          SMX_GM_PAD_NOPAD, ks_int_naf, iv, message, len) -
                        16;
        else
            EXPECT(HMAC(EVP_get_digestbyname(macs[row].name), ks_int_naf, bits / 8, message, len,
                        expected, NULL));

        EXPECT_RUNS(init_mac(call, 2, iv, bits));
        EXPECT_RUNS(smx_gba_signature_get_length(&mac, call, &written));
        EXPECT(written == mac_len);
        for (size_t turn = 0; turn < 3;
             turn++) { /* the second has a zero IV, the third a short MAC */
            EXPECT_RUNS(smx_gba_signature_verify(&mac, call, &is_valid, message, len, expected,
                                                 mac_len - turn / 2));
            EXPECT(is_valid == (turn == 0 || (turn == 1 && iv == NULL)));
        }
        EXPECT_RUNS(init_mac(call, 1, iv, bits));
        EXPECT_RUNS(smx_gba_signature_update(&mac, call, message, split));
        EXPECT(memmem(&mac, sizeof mac, ks_int_naf, 8) == NULL);
        EXPECT_RUNS(smx_gba_signature_sign(&mac, call, message, mac_len, &written, message + split,
                                           len - split));
        EXPECT(written == mac_len);
        EXPECT_BYTES(message, expected, mac_len);
    }
}

APPLET_TEST(the_factories_know_table_6_and_nothing_else)
{
    size_t named_ciphers = 0, named_macs = 0, composed_ciphers = 0, composed_macs = 0;
    for (unsigned i = 0; i < 65536; i++) {
        uint8_t low = (uint8_t)i, high = (uint8_t)(i >> 8);
        named_ciphers +=
            i < 256 && smx_gba_cipher_new(&cipher, call, NULL, low, 0) != SMX_GM_NO_SUCH_ALGORITHM;
        named_macs +=
            i < 256 && smx_gba_signature_new(&mac, call, NULL, low, 0) != SMX_GM_NO_SUCH_ALGORITHM;
        composed_ciphers += smx_gba_cipher_new_from_components(&cipher, call, NULL, high, low, 0) !=
                            SMX_GM_NO_SUCH_ALGORITHM;
        composed_macs +=
            smx_gba_signature_new_from_components(&mac, call, NULL, high >> 3, low, high & 7, 0) !=
            SMX_GM_NO_SUCH_ALGORITHM;
    }
    EXPECT(named_ciphers == 14 && named_macs == 6 && composed_ciphers == 6 * 5 &&
           composed_macs == 6 * 2);

    for (size_t i = 0; i < 6 * 4 * 2; i++) {
        uint8_t component = ciphers[i % 6].component, column = i / 6 % 4,
                algorithm = ciphers[i % 6].algorithms[column];
        EXPECT_RUNS(i < 24 && algorithm != 0 ? smx_gba_cipher_new(&cipher, call, NULL, algorithm, 0)
                                             : smx_gba_cipher_new_from_components(
                                                   &cipher, call, NULL, component,
                                                   column == 0 ? 0 : paddings[column], 0));
        EXPECT(smx_gba_cipher_get_algorithm(&cipher) == algorithm &&
               smx_gba_cipher_get_cipher_algorithm(&cipher) == component &&
               smx_gba_cipher_get_padding_algorithm(&cipher) == paddings[column]);
    }
    for (uint8_t i = 0; i < 6 * 2; i++) {
        EXPECT_RUNS(smx_gba_signature_new_from_components(&mac, call, NULL, macs[i % 6].digest,
                                                          macs[i % 6].cipher, i / 6, 0));
        EXPECT(smx_gba_signature_get_algorithm(&mac) == macs[i % 6].algorithm &&
               smx_gba_signature_get_message_digest_algorithm(&mac) == macs[i % 6].digest &&
               smx_gba_signature_get_cipher_algorithm(&mac) == macs[i % 6].cipher &&
               smx_gba_signature_get_padding_algorithm(&mac) == macs[i % 6].padding);
    }
    smx_gba_cipher_wipe(&cipher);
    smx_gba_signature_wipe(&mac);
    EXPECT_FILLED(&cipher, 0, sizeof cipher);
    EXPECT_FILLED(&mac, 0, sizeof mac);
}

APPLET_TEST(init_checks_arrays_then_values_then_access)
{
    const smx_gba_key_name unknown = {SOME_BYTES, 5, SOME_BYTES, 5},
                           no_aid = {NULL, 5, SOME_BYTES, 5}, no_naf = {SOME_BYTES, 5, NULL, 5};
    const struct {
        uint8_t algorithm, mode;
        const smx_gba_key_name *name;
        const uint8_t *iv;
        size_t iv_len;
        int32_t bits;
        smx_gm_result result;
    } rows[] = {
        {13, 0, NULL, NULL, 0, 1, SMX_GM_NULL_POINTER},
        {13, 0, &no_aid, NULL, 0, 1, SMX_GM_NULL_POINTER},
        {13, 0, &no_naf, NULL, 0, 1, SMX_GM_NULL_POINTER},
        {13, 0, &unknown, NULL, 16, 1, SMX_GM_NULL_POINTER},
        {13, 0, &unknown, SOME_BYTES, 15, 128, SMX_GM_ILLEGAL_USE},
        {13, 3, &unknown, NULL, 0, 128, SMX_GM_ILLEGAL_USE},
        {13, 2, &unknown, SOME_BYTES, 15, 64, SMX_GM_ILLEGAL_USE},
        {13, 2, &unknown, NULL, 0, 0, SMX_GM_ILLEGAL_USE},
        {13, 2, &unknown, NULL, 0, -1, SMX_GM_ILLEGAL_USE},
        {13, 2, &unknown, NULL, 0, 129, SMX_GM_ILLEGAL_USE},
        {13, 2, &unknown, SOME_BYTES, 15, 128, SMX_GM_ILLEGAL_VALUE},
        {14, 2, &unknown, SOME_BYTES, 16, 128, SMX_GM_ILLEGAL_VALUE},
        {13, 2, &unknown, SOME_BYTES, 16, 128, SMX_GBA_U_INCORRECT_ADF_AID},
    };
    for (size_t i = 0; i < SMX_COUNT(rows); i++) {
        test_context("row %zu", i);
        EXPECT_RUNS(smx_gba_cipher_new(&cipher, call, NULL, rows[i].algorithm, 0));
        EXPECT_THROWS(smx_gba_cipher_update(&cipher, call, ALL(out), &written, ABC),
                      SMX_GM_INVALID_INIT);
        EXPECT_RUNS(init_cipher(call, 2, NULL, DEFAULT));
        EXPECT_THROWS(smx_gba_cipher_init(&cipher, call, rows[i].mode, rows[i].name, rows[i].iv,
                                          rows[i].iv_len, rows[i].bits),
                      rows[i].result);
        EXPECT_THROWS(smx_gba_cipher_do_final(&cipher, call, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_INVALID_INIT);
    }
    EXPECT_RUNS(init_cipher(call, 2, NULL, DEFAULT));
    EXPECT_THROWS(smx_gba_cipher_do_final(&cipher, call, ALL(out), &written, NULL, 0),
                  SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(smx_gba_cipher_do_final(&cipher, call, ALL(out), &written, ABC),
                  SMX_GM_ILLEGAL_USE);
    EXPECT_THROWS(smx_gba_cipher_update(&cipher, call, ALL(out), &written, NULL, 1),
                  SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gba_cipher_update(&cipher, call, out, 15, &written, SOME_BYTES, 16),
                  SMX_GM_OUT_OF_BOUNDS);
    EXPECT_RUNS(smx_gba_cipher_new(&cipher, call, NULL, 24, 0));
    EXPECT_RUNS(init_cipher(call, 1, NULL, DEFAULT));
    EXPECT_THROWS(smx_gba_cipher_do_final(&cipher, call, ALL(out), &written, SOME_BYTES, 32),
                  SMX_GM_ILLEGAL_USE);
}

static void expect_hash_methods(smx_applet_call *call, smx_gm_result signing,
                                smx_gm_result verifying, smx_gm_result either)
{
    EXPECT_THROWS(
        smx_gba_signature_sign_precomputed_hash(&mac, call, ALL(out), &written, SOME_BYTES, 32),
        signing);
    EXPECT_THROWS(
        smx_gba_signature_verify_precomputed_hash(&mac, call, &is_valid, SOME_BYTES, 32, out, 32),
        verifying);
    EXPECT_THROWS(smx_gba_signature_set_initial_digest(&mac, call, SOME_BYTES, 32, SOME_BYTES, 8),
                  either);
}

APPLET_TEST(a_mac_serves_one_mode_and_signs_no_hash)
{
    for (size_t i = 0; i < SMX_COUNT(macs); i++) {
        EXPECT_RUNS(smx_gba_signature_new(&mac, call, NULL, macs[i].algorithm, 0));
        EXPECT_THROWS(init_mac(call, 3, NULL, DEFAULT), SMX_GM_ILLEGAL_USE);
        EXPECT_THROWS(init_mac(call, 1, NULL, 512), SMX_GM_ILLEGAL_USE);
        if (i < 4)
            EXPECT_THROWS(init_mac(call, 1, SOME_BYTES, DEFAULT), SMX_GM_ILLEGAL_VALUE);
        EXPECT_THROWS(smx_gba_signature_get_length(&mac, call, &written), SMX_GM_INVALID_INIT);
        EXPECT_THROWS(smx_gba_signature_update(&mac, call, ABC), SMX_GM_INVALID_INIT);
        expect_hash_methods(call, SMX_GM_INVALID_INIT, SMX_GM_INVALID_INIT, SMX_GM_INVALID_INIT);

        EXPECT_RUNS(init_mac(call, 2, NULL, DEFAULT));
        EXPECT_THROWS(smx_gba_signature_sign(&mac, call, ALL(out), &written, SOME_BYTES, 16),
                      SMX_GM_INVALID_INIT);
        expect_hash_methods(call, SMX_GM_INVALID_INIT, SMX_GM_ILLEGAL_USE, SMX_GM_ILLEGAL_USE);
        EXPECT_RUNS(init_mac(call, 1, NULL, DEFAULT));
        EXPECT_THROWS(smx_gba_signature_verify(&mac, call, &is_valid, SOME_BYTES, 16, out, 16),
                      SMX_GM_INVALID_INIT);
        expect_hash_methods(call, SMX_GM_ILLEGAL_USE, SMX_GM_INVALID_INIT, SMX_GM_ILLEGAL_USE);
        for (size_t len = 0; len <= 17; len += 17)
            EXPECT_THROWS(smx_gba_signature_sign(&mac, call, ALL(out), &written, SOME_BYTES, len),
                          i < 4 ? SMX_GM_OK : SMX_GM_ILLEGAL_USE);
    }
}

/* Access, over several commands */

static const smx_gba_key_name *wanted;
static smx_gm_result outcome;

static void try_init(smx_applet_call *call)
{
    running = call;
    EXPECT_RUNS(smx_gba_signature_new(&mac, call, NULL, 0xC0, 1));
    outcome = smx_gba_signature_init(&mac, call, 1, wanted, NULL, 0, DEFAULT);
}

static smx_gm_result init_as(const char *applet, const char *adf, const char *naf)
{
    wanted = rig_name(adf, naf);
    EXPECT_9000(rig_run(applet, try_init));
    return outcome;
}

static void try_use(smx_applet_call *call)
{
    outcome = smx_gba_signature_get_length(&mac, call, &written);
    EXPECT_THROWS(smx_gba_signature_sign(&mac, call, ALL(out), &written, ABC), outcome);
    if (outcome == SMX_GM_UNINITIALIZED_KEY)
        expect_hash_methods(call, outcome, SMX_GM_INVALID_INIT, outcome);
}

static smx_gm_result use_as(const char *applet)
{
    EXPECT_9000(rig_run(applet, try_use));
    return outcome;
}

static void update_record(const char *adf, const char *file, unsigned record, const char *content)
{
    rig_enter(adf, file);
    EXPECT_9000(card_say(card, UPDATE_RECORD(record), "%s", content));
}

static void derive(const char *naf)
{
    rig_enter(USIM, NULL);
    EXPECT_9000(rig_derive(naf));
}

TEST(init_gives_the_first_reason_that_stands_in_the_way)
{
    static const char *const not_adfs[] = {"", "A0000000871002", (USIM "00"), STRANGER, "'':17"};
    rig_new(smx_card_libcrypto());
    for (size_t i = 0; i < SMX_COUNT(not_adfs); i++)
        EXPECT_THROWS(init_as(FRIEND, not_adfs[i], NAF), 0x105);
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x103);
    update_record(USIM, "6F0A", 1, GRANT(FRIEND, OTHER_NAF));
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x104);
    update_record(USIM, "6F0A", 3, GRANT(FRIEND, NAF));
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x101);
    rig_enter(USIM, NULL);
    EXPECT_9000(rig_bootstrap(32));
    derive(OTHER_NAF);
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x102);
    derive(NAF);
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));

    EXPECT_THROWS(init_as(STRANGER, USIM, NAF), 0x103);
    EXPECT_THROWS(init_as(FRIEND, ISIM, NAF), 0x103);
    static const char *const near_misses[] = {"", "'naf.example'", (NAF "FF"),
                                              "'NAF.example' 0100000002", "'':272"};
    for (size_t i = 0; i < SMX_COUNT(near_misses); i++)
        EXPECT_THROWS(init_as(FRIEND, USIM, near_misses[i]), 0x104);

    rig_enter(USIM, NULL);
    EXPECT_9000(card_say(card, DEACTIVATE, "6F0A"));
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x103);
    rig_enter(USIM, "6F38");
    EXPECT_9000(card_say(card, UPDATE_BINARY + 8, "00"));
    EXPECT_THROWS(init_as(FRIEND, USIM, NAF), 0x105);
}

TEST(a_malformed_record_grants_nothing)
{
    static const char *const records[] = {
        "8118 06" FRIEND "10" NAF,         "8017 06" FRIEND "10" NAF, "8019 06" FRIEND "10" NAF,
        "8018 06" FRIEND "10" NAF "FF 00", "8008 06" FRIEND "00",     "8017 05 F000000001 10" NAF,
        "8019 07" FRIEND "00 10" NAF,      "801B 09" USIM "10" NAF,   "8081FF 06" FRIEND "10" NAF};
    rig_new(smx_card_libcrypto());
    rig_prepare();
    for (size_t i = 0; i < SMX_COUNT(records); i++) {
        test_context("%s", records[i]);
        update_record(USIM, "6F0A", 2, records[i]);
        EXPECT_THROWS(init_as(FRIEND, USIM, NAF), SMX_GBA_U_UNALLOWED_ACCESS);
    }
    update_record(USIM, "6F0A", 3, "80811A 8106" FRIEND "8110" NAF);
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
}

TEST(an_object_serves_no_applet_without_a_grant)
{
    rig_new(smx_card_libcrypto());
    rig_prepare();
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
    EXPECT_THROWS(use_as(STRANGER), SMX_GBA_U_UNALLOWED_ACCESS);
    try_use(running); /* between commands, when no applet runs */
    EXPECT_THROWS(outcome, SMX_GBA_U_UNALLOWED_ACCESS);
    update_record(USIM, "6F0A", 1, GRANT(STRANGER, NAF));
    EXPECT_RUNS(use_as(STRANGER));
    EXPECT_RUNS(use_as(FRIEND));
    update_record(USIM, "6F0A", 2, "FF");
    EXPECT_THROWS(use_as(FRIEND), SMX_GBA_U_UNALLOWED_ACCESS);
}

TEST(a_key_outlasts_bootstrapping_but_not_its_own_derivation_or_record)
{
    rig_new(smx_card_libcrypto());
    rig_prepare();
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
    rig_enter(USIM, NULL);
    EXPECT_9000(rig_bootstrap(0xFFFFFFFFFFFF));
    EXPECT_RUNS(use_as(FRIEND));
    derive(NAF);
    EXPECT_THROWS(use_as(FRIEND), SMX_GM_UNINITIALIZED_KEY);

    /* Renaming a record does not pass its key to another NAF. */
    update_record(USIM, "6F0A", 1, GRANT(FRIEND, OTHER_NAF));
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
    update_record(USIM, "6FDA", 1, "8010" OTHER_NAF "8100");
    EXPECT_THROWS(use_as(FRIEND), SMX_GM_UNINITIALIZED_KEY);
    EXPECT_THROWS(init_as(FRIEND, USIM, OTHER_NAF), SMX_GBA_U_NAF_DERIVATION_NOT_DONE);

    derive(NAF);
    EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
    smx_card_reset(card->card);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(card_say(card, 0x00E40400, USIM));
    EXPECT_THROWS(use_as(FRIEND), SMX_GM_UNINITIALIZED_KEY);
}

TEST(a_new_naf_replaces_the_one_least_recently_used_or_derived)
{
    for (int used = 0; used < 2; used++) {
        rig_new(smx_card_libcrypto());
        rig_prepare();
        update_record(USIM, "6F0A", 1, GRANT(FRIEND, OTHER_NAF));
        derive(OTHER_NAF);
        for (int turn = 0; turn < 2 * used; turn++) {
            size_t steps = card->flash->steps;
            EXPECT_RUNS(init_as(FRIEND, USIM, NAF));
            EXPECT((card->flash->steps == steps) == (turn == 1)); /* the second writes nothing */
        }
        derive(THIRD_NAF);
        EXPECT_THROWS(init_as(FRIEND, USIM, used ? OTHER_NAF : NAF),
                      SMX_GBA_U_NAF_DERIVATION_NOT_DONE);
        EXPECT_RUNS(init_as(FRIEND, USIM, used ? NAF : OTHER_NAF));
    }
}

static smx_status refuse(void *state, smx_card_cipher_ctx *ctx, uint8_t *to, const uint8_t *in,
                         size_t len)
{
    (void)state, (void)ctx, (void)in;
    memset(to, 0xEE, len);
    return SMX_ERR_STATE;
}

static void use_a_poor_platform(smx_applet_call *call)
{
    EXPECT_THROWS(smx_gba_cipher_new(&cipher, call, NULL, 17, 0), SMX_GM_NO_SUCH_ALGORITHM);
    EXPECT_THROWS(smx_gba_signature_new(&mac, call, NULL, 26, 0), SMX_GM_NO_SUCH_ALGORITHM);
    EXPECT_RUNS(smx_gba_cipher_new(&cipher, call, NULL, 24, 0));
    EXPECT_RUNS(init_cipher(call, 2, NULL, DEFAULT));
    memset(out, 0, sizeof out);
    EXPECT_THROWS(smx_gba_cipher_update(&cipher, call, ALL(out), &written, SOME_BYTES, 40),
                  SMX_GM_PLATFORM_FAILED);
    EXPECT_THROWS(smx_gba_cipher_do_final(&cipher, call, ALL(out), &written, ABC),
                  SMX_GM_INVALID_INIT);
    EXPECT_RUNS(smx_gba_signature_new(&mac, call, NULL, 18, 0));
    EXPECT_RUNS(init_mac(call, 2, NULL, DEFAULT));
    EXPECT_THROWS(smx_gba_signature_verify(&mac, call, &is_valid, SOME_BYTES, 16, out, 16),
                  SMX_GM_PLATFORM_FAILED);
    EXPECT(!is_valid);
    EXPECT_FILLED(out, 0, sizeof out);
}

TEST(what_the_platform_lacks_or_fails_at_gives_no_result)
{
    smx_card_algorithms table = *smx_card_libcrypto();
    rig_new(&table);
    rig_prepare();
    table.ciphers = SMX_CARD_AES;
    table.hashes = SMX_CARD_SHA256;
    table.cipher = refuse;
    EXPECT_9000(rig_run(FRIEND, use_a_poor_platform));
}
