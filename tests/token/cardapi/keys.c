/* Keys, key pairs, GMCipherExtend, and the events of a context. Constants are given as numbers, so
 * that these tests hold the header to the standard. */
#include "token/cardapi/expect.h"

TEST(the_package_names_itself_and_checks_arrays_as_java_does)
{
    size_t count;
    EXPECT_BYTES(smx_gm_capabilities(&count), "\x18\x19\x1A\x20\x28\x30", 6);
    EXPECT(count == 6 && sizeof SMX_GM_PACKAGE_AID - 1 == SMX_GM_PACKAGE_AID_LEN);
    EXPECT(SMX_GM_ILLEGAL_VALUE == 1 && SMX_GM_UNINITIALIZED_KEY == 2 &&
           SMX_GM_NO_SUCH_ALGORITHM == 3 && SMX_GM_INVALID_INIT == 4 && SMX_GM_ILLEGAL_USE == 5);

    EXPECT_THROWS(smx_gm_check_array(NULL, 0, 0, 0), SMX_GM_NULL_POINTER);
    EXPECT_RUNS(smx_gm_check_array(SOME_BYTES, 8, 8, 0));
    EXPECT_RUNS(smx_gm_check_array(SOME_BYTES, 8, 3, 5));
    static const int32_t outside[][2] = {{-1, 1}, {1, -1}, {3, 6}, {9, 0}, {INT32_MAX, INT32_MAX}};
    for (size_t i = 0; i < SMX_COUNT(outside); i++)
        EXPECT_THROWS(smx_gm_check_array(SOME_BYTES, 8, outside[i][0], outside[i][1]),
                      SMX_GM_OUT_OF_BOUNDS);
}

TEST(the_builder_has_five_types_of_one_size_each)
{
    static const int sizes[] = {0, 64, 128, 256, 384, -128};
    for (int type = 0; type < 256; type++) {
        int right = type >= 0x84 && type <= 0x86 ? 128 : type == 0x8D || type == 0x8E ? 256 : -1;
        for (size_t i = 0; i < SMX_COUNT(sizes); i++) {
            smx_gm_key key;
            bool exists = sizes[i] == right;
            memset(&key, 0xA5, sizeof key);
            EXPECT_THROWS(smx_gm_key_build(&key, NULL, (uint8_t)type, sizes[i], type & 1),
                          exists ? SMX_GM_OK : SMX_GM_NO_SUCH_ALGORITHM);
            EXPECT(smx_gm_key_get_type(&key) == (exists ? type : 0));
            EXPECT(smx_gm_key_get_size(&key) == (exists ? right : 0));
            EXPECT(!smx_gm_key_is_initialized(&key));
            smx_gm_key_wipe(&key);
            EXPECT_FILLED(&key, 0, sizeof key);
        }
    }
}

typedef smx_gm_result getter(const smx_gm_key *, uint8_t *, size_t, size_t *);

static void expect_value(getter *get, const smx_gm_key *key, const uint8_t *value, size_t len)
{
    uint8_t out[64] = {0};
    size_t written;
    EXPECT_THROWS(get(key, NULL, len, &written), SMX_GM_NULL_POINTER);
    EXPECT_THROWS(get(key, out, len - 1, &written), SMX_GM_OUT_OF_BOUNDS);
    EXPECT(written == len);
    EXPECT_FILLED(out, 0, sizeof out);
    EXPECT_RUNS(get(key, out, len, &written));
    EXPECT(written == len);
    EXPECT_BYTES(out, value, len);
}

static void check_keys(const vector_record *record)
{
    const uint8_t *d = vector_bytes(record, "d").bytes, *w = vector_bytes(record, "pub").bytes + 1;
    uint8_t curve[128], out[64];
    size_t written;
    from_hex(curve, "FFFFFFFEFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFFF00000000FFFFFFFFFFFFFFFC"
                    "28E9FA9E9D9F5E344D5A9E4BCF6509A7F39789F515AB8F92DDBCBD414D940E93"
                    "32C4AE2C1F1981195F9904466A39C9948FE30BBFF2660BE1715A4589334C74C7"
                    "BC3736A2F4F6779C59BDCEE36B692153D0A9877CC62A474002DF32E52139F0A0");
    smx_gm_key keys[3];
    make_sm4_key(&keys[0], NULL, 0x86, d);
    make_sm2_keys(&keys[1], &keys[2], NULL, d);
    const struct {
        getter *get;
        const uint8_t *value;
        size_t len;
        unsigned owners;
    } getters[] = {{smx_gm_key_get_key, d, 16, 1},        {smx_gm_key_get_w, w, 64, 2},
                   {smx_gm_key_get_s, d, 32, 4},          {smx_gm_key_get_a, curve, 32, 6},
                   {smx_gm_key_get_b, curve + 32, 32, 6}, {smx_gm_key_get_g, curve + 64, 64, 6}};

    for (int cleared = 0; cleared < 2; cleared++) {
        for (size_t k = 0; k < 3; k++) {
            EXPECT(smx_gm_key_is_initialized(&keys[k]) == !cleared);
            for (size_t i = 0; i < SMX_COUNT(getters); i++) {
                bool has_method = getters[i].owners >> k & 1;
                if (has_method && !cleared)
                    expect_value(getters[i].get, &keys[k], getters[i].value, getters[i].len);
                else
                    EXPECT_THROWS(getters[i].get(&keys[k], ALL(out), &written),
                                  has_method ? SMX_GM_UNINITIALIZED_KEY : SMX_GM_ILLEGAL_VALUE);
            }
            smx_gm_key_clear(&keys[k]);
        }
    }
    EXPECT(memmem(ALL(keys), d, 16) == NULL);
}

TEST(keys_give_back_their_values_until_they_are_cleared)
{
    for_each_vector("sm2_sign", check_keys);
}

TEST(a_refused_value_leaves_the_old_one)
{
    uint8_t w[65], bad[64], n_less_one[32];
    size_t written;
    smx_gm_key public_key, private_key;
    make_sm2_keys(&public_key, &private_key, NULL, SOME_BYTES);
    from_hex(n_less_one, "FFFFFFFEFFFFFFFFFFFFFFFFFFFFFFFF7203DF6B21C6052B53BBF40939D54122");
    EXPECT_THROWS(smx_gm_key_set_s(&private_key, ALL(n_less_one)), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_s(&private_key, (uint8_t[32]){0}, 32), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_s(&private_key, SOME_BYTES, 31), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_s(&private_key, SOME_BYTES, 33), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_s(&private_key, NULL, 32), SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gm_key_set_s(&public_key, SOME_BYTES, 32), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_key(&private_key, SOME_BYTES), SMX_GM_ILLEGAL_VALUE);
    expect_value(smx_gm_key_get_s, &private_key, SOME_BYTES, 32);

    w[0] = 4;
    EXPECT_RUNS(smx_gm_generate_sm2_pubkey_bytes(w + 1, 64, &written, &private_key));
    memcpy(bad, w + 1, 64);
    bad[63] ^= 1;
    EXPECT_THROWS(smx_gm_key_set_w(&public_key, ALL(bad)), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_w(&public_key, ALL(w)), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_set_w(&private_key, w + 1, 64), SMX_GM_ILLEGAL_VALUE);
    expect_value(smx_gm_key_get_w, &public_key, w + 1, 64);

    smx_gm_key_clear(&public_key);
    EXPECT_RUNS(smx_gm_key_set_w(&public_key, w + 1, 64));
    expect_value(smx_gm_key_get_w, &public_key, w + 1, 64);
    n_less_one[31]--;
    EXPECT_RUNS(smx_gm_key_set_s(&private_key, ALL(n_less_one)));
}

TEST(a_key_pair_fills_the_two_keys_that_it_refers_to)
{
    smx_gm_context context;
    smx_gm_key public_key, private_key, secret;
    smx_gm_key_pair pair;
    uint8_t first[64], w[64];
    size_t written;
    smx_gm_context_init(&context, NULL);
    EXPECT_THROWS(smx_gm_key_pair_new(&pair, &context, &public_key, &private_key, 126, 256),
                  SMX_GM_NO_SUCH_ALGORITHM);
    EXPECT_THROWS(smx_gm_key_pair_new(&pair, &context, &public_key, &private_key, 127, 128),
                  SMX_GM_NO_SUCH_ALGORITHM);
    EXPECT_THROWS(smx_gm_key_pair_generate(&pair), SMX_GM_ILLEGAL_VALUE);
    EXPECT_RUNS(smx_gm_key_pair_new(&pair, &context, &public_key, &private_key, 127, 256));
    EXPECT(!smx_gm_key_is_initialized(&public_key) && !smx_gm_key_is_initialized(&private_key));

    make_sm4_key(&secret, &context, 0x86, SOME_BYTES);
    EXPECT_THROWS(smx_gm_key_pair_from_keys(&pair, &secret, &secret), SMX_GM_NO_SUCH_ALGORITHM);
    EXPECT_THROWS(smx_gm_key_pair_from_keys(&pair, &public_key, &secret), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_pair_from_keys(&pair, &private_key, &public_key),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_pair_from_keys(&pair, NULL, &private_key), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_key_pair_from_keys(&pair, &public_key, NULL), SMX_GM_ILLEGAL_VALUE);
    EXPECT_RUNS(smx_gm_key_pair_from_keys(&pair, &public_key, &private_key));
    EXPECT(smx_gm_key_pair_get_public(&pair) == &public_key &&
           smx_gm_key_pair_get_private(&pair) == &private_key);

    EXPECT_RUNS(smx_gm_key_pair_generate(&pair));
    EXPECT_RUNS(smx_gm_key_get_w(&public_key, ALL(first), &written));
    EXPECT_RUNS(smx_gm_key_pair_generate(&pair));
    EXPECT_RUNS(smx_gm_generate_sm2_pubkey_bytes(ALL(w), &written, &private_key));
    EXPECT(memcmp(first, w, 64) != 0);
    expect_value(smx_gm_key_get_w, &public_key, w, 64);
}

TEST(a_failed_generator_fails_what_needs_it)
{
    const smx_rng broken = {no_randomness, NULL};
    smx_gm_context context;
    smx_gm_key public_key, private_key;
    smx_gm_key_pair pair;
    smx_gm_cipher cipher;
    smx_gm_signature signature;
    uint8_t out[128] = {0};
    size_t written;
    smx_gm_context_init(&context, &broken);
    make_sm2_keys(&public_key, &private_key, &context, SOME_BYTES);
    EXPECT_RUNS(smx_gm_key_pair_from_keys(&pair, &public_key, &private_key));
    EXPECT_THROWS(smx_gm_key_pair_generate(&pair), SMX_GM_PLATFORM_FAILED);
    expect_value(smx_gm_key_get_s, &private_key, SOME_BYTES, 32);

    EXPECT_RUNS(smx_gm_cipher_new(&cipher, &context, 0xA1, 0, NULL, 0));
    EXPECT_RUNS(smx_gm_cipher_init(&cipher, &public_key, 2, NULL, 0));
    EXPECT_THROWS(smx_gm_cipher_do_final(&cipher, ALL(out), &written, SOME_BYTES, 32),
                  SMX_GM_PLATFORM_FAILED);
    EXPECT_RUNS(smx_gm_signature_new(&signature, &context, 0xA1, 0));
    EXPECT_RUNS(smx_gm_signature_init(&signature, &private_key, 1, NULL, 0));
    EXPECT_THROWS(smx_gm_signature_sign(&signature, ALL(out), &written, SOME_BYTES, 32),
                  SMX_GM_PLATFORM_FAILED);
    EXPECT_FILLED(out, 0, sizeof out);
}

static void check_z(const vector_record *record)
{
    static const uint8_t long_id[8192];
    vector_field id = vector_bytes(record, "uid");
    const uint8_t *w = vector_bytes(record, "pub").bytes + 1;
    uint8_t z[32], out[64];
    size_t written;
    smx_gm_key public_key, private_key;
    make_sm2_keys(&public_key, &private_key, NULL, vector_bytes(record, "d").bytes);
    EXPECT_RUNS(smx_gm_get_za(ALL(z), &written, id.bytes, id.len, w, 1));
    EXPECT_RUNS(smx_gm_get_za_of_key(ALL(out), &written, id.bytes, id.len, &public_key, 1));
    EXPECT(written == 32);
    EXPECT_BYTES(z, vector_bytes(record, "z").bytes, 32);
    EXPECT_BYTES(out, z, 32);

    EXPECT_RUNS(smx_gm_get_za(ALL(z), &written, long_id, 8191, w, 1));
    EXPECT_THROWS(smx_gm_get_za(ALL(z), &written, long_id, 8192, w, 1), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_get_za(ALL(z), &written, long_id, 0, w, 1), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_get_za(ALL(z), &written, id.bytes, id.len, w, 0), SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_get_za(ALL(z), &written, id.bytes, id.len, SOME_BYTES, 1),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_get_za(ALL(z), &written, id.bytes, id.len, NULL, 1), SMX_GM_NULL_POINTER);
    EXPECT_THROWS(smx_gm_get_za(z, 31, &written, id.bytes, id.len, w, 1), SMX_GM_OUT_OF_BOUNDS);

    EXPECT_THROWS(smx_gm_generate_sm2_pubkey(NULL, &private_key), SMX_GM_NULL_POINTER);
    smx_gm_key_clear(&public_key);
    smx_gm_key_clear(&private_key);
    EXPECT_THROWS(smx_gm_get_za_of_key(ALL(z), &written, id.bytes, id.len, &public_key, 1),
                  SMX_GM_ILLEGAL_VALUE);
    EXPECT_THROWS(smx_gm_generate_sm2_pubkey(&public_key, &private_key), SMX_GM_INVALID_INIT);
    EXPECT_THROWS(smx_gm_generate_sm2_pubkey_bytes(ALL(out), &written, &private_key),
                  SMX_GM_INVALID_INIT);
}

TEST(the_extension_calls_give_z_and_the_public_key)
{
    for_each_vector("sm2_sign", check_z);
}

TEST(transient_keys_go_with_their_event_and_leave_nothing)
{
    struct {
        smx_gm_context context;
        smx_gm_key keys[3];
        smx_gm_cipher ciphers[3];
    } applet;
    uint8_t out[16];
    size_t written;
    smx_gm_context_init(&applet.context, NULL);
    static const uint8_t types[] = {0x85, 0x84, 0x86};
    for (size_t i = 0; i < 6; i++) { /* twice, since a constructor may be given a live object */
        make_sm4_key(&applet.keys[i % 3], &applet.context, types[i % 3], SOME_BYTES + 16 * (i % 3));
        EXPECT_RUNS(smx_gm_cipher_new(&applet.ciphers[i % 3], &applet.context, 0x8D, 1, NULL, 0));
        EXPECT_RUNS(smx_gm_cipher_init(&applet.ciphers[i % 3], &applet.keys[i % 3], 2, NULL, 0));
    }
    for (size_t gone = 1; gone <= 2; gone++) {
        (gone == 1 ? smx_gm_context_deselect : smx_gm_context_reset)(&applet.context);
        for (size_t i = 0; i < 3; i++) {
            EXPECT(smx_gm_key_is_initialized(&applet.keys[i]) == (i >= gone));
            EXPECT((memmem(&applet, sizeof applet, SOME_BYTES + 16 * i, 16) != NULL) ==
                   (i >= gone));
            EXPECT_THROWS(
                smx_gm_cipher_do_final(&applet.ciphers[i], ALL(out), &written, SOME_BYTES, 16),
                i >= gone ? SMX_GM_OK : SMX_GM_UNINITIALIZED_KEY);
        }
    }
    smx_gm_key_wipe(&applet.keys[1]);
    smx_gm_context_wipe(&applet.context);
    EXPECT_FILLED(&applet, 0, sizeof applet);
}

TEST(each_result_has_words_of_its_own)
{
    const char *texts[16] = {smx_gm_result_string((smx_gm_result)0x7FF)};
    size_t count = 1;
    for (int result = 0; result <= SMX_GM_PLATFORM_FAILED; result++) {
        const char *text = smx_gm_result_string((smx_gm_result)result);
        if (strcmp(text, texts[0]) == 0)
            continue;
        for (size_t i = 0; i < count; i++)
            EXPECT(strcmp(text, texts[i]) != 0);
        EXPECT(count < SMX_COUNT(texts));
        texts[count++] = text;
    }
    EXPECT(count == SMX_COUNT(texts));
}
