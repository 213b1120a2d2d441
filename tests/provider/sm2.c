/* SM2's keys, signatures and encryption. What one side makes, the other must take. */
#include <openssl/encoder.h>
#include <openssl/param_build.h>

#include "provider/sides.h"

enum {
    MOST = 300
};

typedef struct {
    uint8_t d[32], point[65];
} key_pair;

/* Some have leading zeros. */
static key_pair random_pair(void)
{
    key_pair pair;
    smx_sm2_private_key key;
    random_fill(pair.d, 32);
    memset(pair.d, 0, random_below(3));
    EXPECT_OK(smx_sm2_private_key_from_bytes(&key, pair.d));
    EXPECT_OK(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&key), pair.point, 65));
    return pair;
}

/* NULL if it is refused. Either half may be left out. */
static EVP_PKEY *import(side which, const char *curve, const uint8_t *d, size_t d_len,
                        const uint8_t *point, size_t point_len)
{
    OSSL_PARAM_BLD *builder = OSSL_PARAM_BLD_new();
    BIGNUM *number = BN_bin2bn(d, (int)d_len, NULL);
    EXPECT(OSSL_PARAM_BLD_push_utf8_string(builder, OSSL_PKEY_PARAM_GROUP_NAME, curve, 0));
    EXPECT(d == NULL || OSSL_PARAM_BLD_push_BN(builder, OSSL_PKEY_PARAM_PRIV_KEY, number));
    EXPECT(point == NULL ||
           OSSL_PARAM_BLD_push_octet_string(builder, OSSL_PKEY_PARAM_PUB_KEY, point, point_len));
    OSSL_PARAM *params = OSSL_PARAM_BLD_to_param(builder);
    EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_name(library_of(which), "SM2", NULL);
    EVP_PKEY *key = NULL;
    EXPECT(EVP_PKEY_fromdata_init(ctx) > 0);
    if (EVP_PKEY_fromdata(ctx, &key, EVP_PKEY_KEYPAIR, params) > 0)
        expect_provider(EVP_PKEY_get0_provider(key), which);
    EVP_PKEY_CTX_free(ctx), OSSL_PARAM_free(params), OSSL_PARAM_BLD_free(builder), BN_free(number);
    return key;
}

static EVP_PKEY *import_pair(side which, const key_pair *pair, bool with_private)
{
    EVP_PKEY *key =
        import(which, "SM2", with_private ? pair->d : NULL, with_private ? 32 : 0, pair->point, 65);
    EXPECT(key != NULL);
    return key;
}

static void note_encoding(const EVP_PKEY *key, int selection, const char *type,
                          const char *structure)
{
    OSSL_ENCODER_CTX *ctx = OSSL_ENCODER_CTX_new_for_pkey(key, selection, type, structure, NULL);
    uint8_t *bytes = NULL;
    size_t len = 0;
    NOTE(OSSL_ENCODER_to_data(ctx, &bytes, &len)), NOTE_BYTES(bytes, len);
    OPENSSL_free(bytes), OSSL_ENCODER_CTX_free(ctx);
}

static void note_key_params(const EVP_PKEY *key)
{
    static const char *const numbers[] = {"priv", "qx", "qy", "p", "a", "b", "order", "cofactor"};
    static const char *const texts[] = {"group", "encoding", "point-format", "field-type",
                                        "default-digest"};
    static const char *const points[] = {"encoded-pub-key", "generator"};
    uint8_t bytes[80];
    size_t len;
    for (size_t i = 0; i < SMX_COUNT(numbers); i++) {
        BIGNUM *number = NULL;
        if (NOTE(EVP_PKEY_get_bn_param(key, numbers[i], &number)))
            NOTE_BYTES(bytes, BN_bn2bin(number, bytes));
        BN_free(number);
    }
    for (size_t i = 0; i < SMX_COUNT(texts); i++) {
        EXPECT(EVP_PKEY_get_utf8_string_param(key, texts[i], (char *)bytes, sizeof bytes, &len));
        NOTE_BYTES(bytes, len);
    }
    for (size_t i = 0; i < SMX_COUNT(points); i++) {
        EXPECT(EVP_PKEY_get_octet_string_param(key, points[i], NULL, 0, &len));
        EXPECT(EVP_PKEY_get_octet_string_param(key, points[i], bytes, len, &len));
        NOTE_BYTES(bytes, len);
    }
    NOTE(EVP_PKEY_get_bits(key)), NOTE(EVP_PKEY_get_security_bits(key));
    NOTE(EVP_PKEY_get_size(key)), NOTE(EVP_PKEY_get_id(key)), NOTE(EVP_PKEY_can_sign(key));
}

static void key_script(side which, ossl_unused const char *name)
{
    static const char *const formats[] = {"uncompressed", "compressed", "hybrid"};
    key_pair pair = random_pair(), other_pair = random_pair();
    bool has_private = !one_in(3);
    EVP_PKEY *original = import_pair(which, &pair, has_private);
    EXPECT(EVP_PKEY_set_utf8_string_param(original, "point-format", formats[random_below(3)]));
    EXPECT(!one_in(3) || EVP_PKEY_set_utf8_string_param(original, "encoding", "explicit"));
    EXPECT(!one_in(3) || EVP_PKEY_set_int_param(original, "include-public", 0));
    EVP_PKEY *key = EVP_PKEY_dup(original);
    EVP_PKEY_free(original);

    note_key_params(key);
    note_encoding(key, EVP_PKEY_PUBLIC_KEY, "DER", "SubjectPublicKeyInfo");
    note_encoding(key, EVP_PKEY_KEY_PARAMETERS, "PEM", "type-specific");
    if (has_private) {
        note_encoding(key, EVP_PKEY_KEYPAIR, "PEM", "PrivateKeyInfo");
        note_encoding(key, EVP_PKEY_KEYPAIR, "DER", "type-specific");
        note_encoding(key, EVP_PKEY_KEYPAIR, "TEXT", NULL);
    }

    EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_pkey(library_of(which), key, NULL);
    NOTE(EVP_PKEY_check(ctx)), NOTE(EVP_PKEY_public_check(ctx));
    NOTE(EVP_PKEY_private_check(ctx)), NOTE(EVP_PKEY_param_check(ctx));
    EVP_PKEY_CTX_free(ctx);

    for (side holder = SMX; holder <= DEFAULT; holder++) {
        EVP_PKEY *same = import_pair(holder, &pair, false);
        EVP_PKEY *other = import_pair(holder, &other_pair, false);
        EXPECT(EVP_PKEY_eq(key, same) == 1 && EVP_PKEY_eq(same, key) == 1);
        EXPECT(EVP_PKEY_eq(key, other) == 0 && EVP_PKEY_eq(other, key) == 0);
        EXPECT(EVP_PKEY_parameters_eq(key, other) == 1);
        EXPECT(EVP_PKEY_set1_encoded_public_key(other, pair.point, 65));
        EXPECT(EVP_PKEY_eq(key, other) == 1);
        EVP_PKEY_free(same), EVP_PKEY_free(other);
    }
    EVP_PKEY_free(key);
}

TEST(keys_follow_the_default_provider)
{
    compare_sides(key_script, "SM2", 16);
}

static EVP_MD_CTX *start_message(side which, EVP_PKEY *key, bool signing)
{
    EVP_MD_CTX *ctx = EVP_MD_CTX_new();
    EVP_PKEY_CTX *inner;
    EXPECT((signing ? EVP_DigestSignInit_ex : EVP_DigestVerifyInit_ex)(
        ctx, &inner, one_in(2) ? "SM3" : NULL, library_of(which), NULL, key, NULL));
    expect_provider(EVP_PKEY_CTX_get0_provider(inner), which);
    return ctx;
}

static int set_id(EVP_MD_CTX *ctx, const uint8_t *id, int len)
{
    OSSL_PARAM params[] = {OSSL_PARAM_octet_string("distid", (void *)id, (size_t)len),
                           OSSL_PARAM_END};
    return EVP_PKEY_CTX_set_params(EVP_MD_CTX_get_pkey_ctx(ctx), params);
}

typedef struct {
    uint8_t id[MOST], text[MOST], signature[72];
    int id_len; /* -1 leaves it unset */
    size_t len, signature_len;
} signed_message;

static int verdict(side which, EVP_PKEY *key, const signed_message *m)
{
    EVP_MD_CTX *ctx = start_message(which, key, false);
    EXPECT(m->id_len < 0 || set_id(ctx, m->id, m->id_len));
    int result = one_in(2) ? EVP_DigestVerify(ctx, m->signature, m->signature_len, m->text, m->len)
                           : EVP_DigestVerifyUpdate(ctx, m->text, m->len) &&
                                 EVP_DigestVerifyFinal(ctx, m->signature, m->signature_len) == 1;
    EVP_MD_CTX_free(ctx);
    return result;
}

static void sign_in_pieces(side which, EVP_PKEY *key, signed_message *m)
{
    EVP_MD_CTX *ctx = start_message(which, key, true);
    uint8_t algorithm[32];
    OSSL_PARAM ask[] = {OSSL_PARAM_octet_string("algorithm-id", algorithm, 32), OSSL_PARAM_END};
    EXPECT(EVP_PKEY_CTX_get_params(EVP_MD_CTX_get_pkey_ctx(ctx), ask));
    NOTE_BYTES(algorithm, ask[0].return_size);
    EXPECT(m->id_len < 0 || set_id(ctx, m->id, m->id_len));
    for (m->len = 0; !one_in(3);) {
        size_t part = (size_t)random_len(MOST - m->len);
        EVP_MD_CTX *copy = EVP_MD_CTX_new();
        EXPECT(EVP_MD_CTX_copy_ex(copy, ctx));
        EVP_MD_CTX_free(ctx);
        ctx = copy;
        EXPECT(EVP_DigestSignUpdate(ctx, m->text + m->len, part));
        m->len += part;
        NOTE(set_id(ctx, m->id, 3));
        m->signature_len = 71 + random_below(2);
        NOTE(EVP_DigestSignFinal(ctx, m->signature, &m->signature_len));
    }
    EXPECT(EVP_DigestSignFinal(ctx, NULL, &m->signature_len));
    NOTE(m->signature_len);
    EXPECT(EVP_DigestSignFinal(ctx, m->signature, &m->signature_len));
    EVP_MD_CTX_free(ctx);
}

static void signature_script(side which, ossl_unused const char *name)
{
    key_pair pair = random_pair();
    EVP_PKEY *key = import_pair(one_in(2), &pair, true);
    signed_message m;
    random_fill(m.id, MOST), random_fill(m.text, MOST);
    m.id_len = one_in(3) ? -1 : random_len(MOST);
    sign_in_pieces(which, key, &m);
    EXPECT(verdict(SMX, key, &m) == 1 && verdict(DEFAULT, key, &m) == 1);

    size_t forgery = random_below(3);
    if (forgery == 0)
        m.id_len = m.id_len == 1 ? 2 : 1;
    else if (forgery == 1)
        m.len = m.len == 1 ? 2 : 1;
    else
        m.signature_len--;
    ERR_clear_error();
    EXPECT(verdict(which, key, &m) != 1);
    NOTE(ERR_peek_error() != 0);
    EVP_PKEY_free(key);
}

TEST(signatures_follow_the_default_provider)
{
    compare_sides(signature_script, "SM2", 30);
}

static EVP_PKEY_CTX *start(side which, EVP_PKEY *key, int (*init)(EVP_PKEY_CTX *ctx))
{
    EVP_PKEY_CTX *first = EVP_PKEY_CTX_new_from_pkey(library_of(which), key, NULL);
    EXPECT(init(first) > 0);
    EVP_PKEY_CTX *copy = EVP_PKEY_CTX_dup(first);
    EVP_PKEY_CTX_free(first);
    expect_provider(EVP_PKEY_CTX_get0_provider(copy), which);
    return copy;
}

static void encryption_script(side which, ossl_unused const char *name)
{
    key_pair pair = random_pair();
    EVP_PKEY *key = import_pair(one_in(2), &pair, true);
    uint8_t text[MOST], sealed[MOST + 124], data[sizeof sealed];
    size_t len = 1 + (size_t)random_len(MOST - 1), sealed_len, data_len;
    random_fill(text, len);
    memcpy(sealed, text, len);
    bool in_place = one_in(2) && which == SMX; /* the default provider cannot */
    EVP_PKEY_CTX *ctx = start(which, key, EVP_PKEY_encrypt_init);
    EXPECT(EVP_PKEY_encrypt(ctx, NULL, &sealed_len, text, len) > 0);
    NOTE(sealed_len);
    EXPECT(EVP_PKEY_encrypt(ctx, sealed, &sealed_len, in_place ? sealed : text, len) > 0);
    EVP_PKEY_CTX_free(ctx);

    for (side reader = SMX; reader <= DEFAULT; reader++) {
        ctx = start(reader, key, EVP_PKEY_decrypt_init);
        memcpy(data, sealed, sealed_len);
        EXPECT(EVP_PKEY_decrypt(ctx, NULL, &data_len, data, sealed_len) > 0 && data_len == len);
        const uint8_t *in = reader == SMX ? data : sealed;
        EXPECT(EVP_PKEY_decrypt(ctx, data, &data_len, in, sealed_len) > 0 && data_len == len);
        EXPECT_BYTES(data, text, len);
        sealed[sealed_len - 1] ^= 1;
        EXPECT(EVP_PKEY_decrypt(ctx, data, &data_len, sealed, sealed_len) <= 0);
        EXPECT(reader == DEFAULT || take_reason() == PROV_R_BAD_DECRYPT);
        EXPECT_FILLED(data, 0, len);
        sealed[sealed_len - 1] ^= 1;
        EVP_PKEY_CTX_free(ctx);
    }
    EVP_PKEY_free(key);
}

TEST(encryption_follows_the_default_provider)
{
    compare_sides(encryption_script, "SM2", 16);
}

static EVP_PKEY *generate(EVP_PKEY *model)
{
    EVP_PKEY *key = NULL;
    EVP_PKEY_CTX *ctx = model != NULL ? EVP_PKEY_CTX_new_from_pkey(library_of(SMX), model, NULL)
                                      : EVP_PKEY_CTX_new_from_name(library_of(SMX), "SM2", NULL);
    EXPECT((model != NULL ? EVP_PKEY_keygen_init(ctx) : EVP_PKEY_paramgen_init(ctx)) > 0);
    EXPECT_REFUSED(EVP_PKEY_CTX_set_group_name(ctx, "P-256"), PROV_R_INVALID_CURVE);
    EXPECT(EVP_PKEY_CTX_set_group_name(ctx, "sm2") > 0 && EVP_PKEY_generate(ctx, &key) > 0);
    expect_provider(EVP_PKEY_get0_provider(key), SMX);
    EVP_PKEY_CTX_free(ctx);
    return key;
}

TEST(generated_keys_differ_and_sign_digests_both_ways)
{
    EVP_PKEY *curve = generate(NULL), *keys[] = {generate(curve), generate(curve)};
    EXPECT(EVP_PKEY_eq(keys[0], keys[1]) == 0);
    for (side signer = SMX; signer <= DEFAULT; signer++) {
        uint8_t digest[32] = {7}, signature[72];
        size_t len = sizeof signature;
        EVP_PKEY_CTX *signs = start(signer, keys[signer], EVP_PKEY_sign_init);
        EVP_PKEY_CTX *checks = start(!signer, keys[signer], EVP_PKEY_verify_init);
        EXPECT(EVP_PKEY_sign(signs, signature, &len, digest, 31) <= 0);
        EXPECT(EVP_PKEY_sign(signs, signature, &len, digest, 32) > 0);
        EXPECT(EVP_PKEY_verify(checks, signature, len, digest, 32) == 1);
        digest[31] ^= 1;
        EXPECT(EVP_PKEY_verify(checks, signature, len, digest, 32) == 0);
        EVP_PKEY_CTX_free(signs), EVP_PKEY_CTX_free(checks);
    }
    EVP_PKEY_free(curve), EVP_PKEY_free(keys[0]), EVP_PKEY_free(keys[1]);
}

#define EXPECT_NO_KEY(reason, ...) EXPECT(!import(SMX, __VA_ARGS__) && take_reason() == (reason))

TEST(bad_keys_are_refused_on_the_way_in)
{
    key_pair pair = random_pair(), other = random_pair();
    uint8_t zero[1] = {0}, long_d[33] = {1}, n_minus_1[32];
    from_hex(n_minus_1, "fffffffeffffffffffffffffffffffff7203df6b21c6052b53bbf40939d54122");
    long_d[32] = 1;
    EXPECT_NO_KEY(PROV_R_INVALID_CURVE, "prime256v1", pair.d, 32, NULL, 0);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", zero, 1, NULL, 0);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", n_minus_1, 32, NULL, 0);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", long_d, 33, NULL, 0);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", pair.d, 32, other.point, 65);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", NULL, 0, pair.point + 1, 64);
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", NULL, 0, zero, 1);
    other.point[64] ^= 2;
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", NULL, 0, other.point, 65);
    pair.point[0] = 7 - pair.point[64] % 2; /* a hybrid with the wrong parity */
    EXPECT_NO_KEY(PROV_R_INVALID_KEY, "SM2", NULL, 0, pair.point, 65);

    pair.point[0] ^= 1;
    EVP_PKEY *hybrid = import_pair(SMX, &pair, false),
             *alone = import(SMX, "SM2", pair.d, 32, NULL, 0);
    EXPECT(EVP_PKEY_eq(hybrid, alone) == 1);
    EXPECT_REFUSED(EVP_PKEY_set1_encoded_public_key(alone, random_pair().point, 65),
                   PROV_R_INVALID_KEY);
    EXPECT(EVP_PKEY_eq(hybrid, alone) == 1);
    EVP_PKEY_free(hybrid), EVP_PKEY_free(alone);
}

TEST(misuse_of_sm2_is_named)
{
    static const uint8_t id[SMX_SM2_MAX_ID_LEN + 1];
    key_pair pair = random_pair();
    EVP_PKEY *key = import_pair(SMX, &pair, true), *public_key = import_pair(SMX, &pair, false);
    uint8_t data[200] = {0};
    size_t len = sizeof data, short_len = 100;

    EVP_MD_CTX *message = start_message(SMX, public_key, true);
    EXPECT_REFUSED(set_id(message, id, sizeof id), PROV_R_BAD_LENGTH);
    EXPECT(set_id(message, id, SMX_SM2_MAX_ID_LEN));
    EXPECT_REFUSED(EVP_DigestSign(message, data, &len, id, 1), PROV_R_NOT_A_PRIVATE_KEY);
    EXPECT_REFUSED(EVP_DigestSignInit_ex(message, NULL, "SHA256", library_of(SMX), NULL, key, NULL),
                   PROV_R_INVALID_DIGEST);
    EVP_MD_CTX_free(message);

    EVP_PKEY_CTX *seals = start(SMX, key, EVP_PKEY_encrypt_init);
    EVP_PKEY_CTX *opens = start(SMX, key, EVP_PKEY_decrypt_init);
    len = sizeof data;
    EXPECT_REFUSED(EVP_PKEY_CTX_ctrl_str(seals, "digest", "SHA256"), PROV_R_INVALID_DIGEST);
    EXPECT_REFUSED(EVP_PKEY_encrypt(seals, data, &len, id, 0), PROV_R_INVALID_INPUT_LENGTH);
    EXPECT_REFUSED(EVP_PKEY_encrypt(seals, data, &short_len, id, 5),
                   PROV_R_OUTPUT_BUFFER_TOO_SMALL);
    EXPECT(EVP_PKEY_encrypt(seals, data, &len, id, 5) > 0);
    EXPECT_REFUSED(EVP_PKEY_decrypt(opens, data, &short_len, data, len + 1), PROV_R_INVALID_DATA);
    EVP_PKEY_CTX_free(seals), EVP_PKEY_CTX_free(opens);
    EVP_PKEY_free(key), EVP_PKEY_free(public_key);
}
