/* GCM, CCM and XTS. OpenSSL 3.0 has them for AES alone, through the same code that later versions
 * use for SM4. So AES shows how each call must end, and libgcrypt what the bytes must be. */
#include "provider/sides.h"
#include "sm4/reference.h"

enum {
    MOST = 700
};

static EVP_CIPHER_CTX *new_twin(side which, const char *mode, bool encrypting)
{
    char name[16];
    (void)snprintf(name, sizeof name, "SM4-%s", mode);
    EVP_CIPHER *native = fetch_cipher(which, name);
    if (native == NULL)
        (void)snprintf(name, sizeof name, "AES-128-%s", mode);
    EVP_CIPHER_free(native);
    return new_cipher(which, name, encrypting);
}

static int control(EVP_CIPHER_CTX *ctx, int what, size_t len, void *data)
{
    return EVP_CIPHER_CTX_ctrl(ctx, what, (int)len, data);
}

/* In one call or two, in either order. */
static void give_key_and_iv(EVP_CIPHER_CTX *ctx, const uint8_t *key, const uint8_t *iv)
{
    size_t way = random_below(3);
    EXPECT(EVP_CipherInit_ex2(ctx, NULL, way != 1 ? key : NULL, way != 2 ? iv : NULL, -1, NULL));
    EXPECT(EVP_CipherInit_ex2(ctx, NULL, way == 1 ? key : NULL, way == 2 ? iv : NULL, -1, NULL));
}

static void feed_in_pieces(EVP_CIPHER_CTX **ctx, uint8_t *out, const uint8_t *in, size_t len)
{
    for (size_t at = 0; at < len;) {
        int part = one_in(4) ? (int)(len - at) : random_len(len - at), written;
        EXPECT(EVP_CipherUpdate(*ctx, out != NULL ? out + at : NULL, &written, in + at, part));
        at += NOTE(written);
        if (one_in(6))
            swap_for_copy(ctx);
    }
}

typedef struct {
    aead_case given;
    uint8_t aad[MOST], text[MOST], data[MOST], tag[16];
} message;

static void random_message(message *m, size_t iv_len, size_t tag_len)
{
    random_fill(m->given.iv, sizeof m->given.iv);
    random_fill(m->aad, MOST), random_fill(m->text, MOST);
    memcpy(m->data, m->text, MOST);
    m->given.aad = m->aad, m->given.in = m->text;
    m->given.iv_len = iv_len, m->given.tag_len = tag_len;
    m->given.aad_len = (size_t)random_len(MOST), m->given.len = (size_t)random_len(MOST);
}

static void expect_as_libgcrypt(int mode, const message *m)
{
    uint8_t data[MOST], tag[16];
    aead_case whole = m->given;
    if (mode == GCRY_CIPHER_MODE_GCM)
        whole.tag_len = 16;
    reference_seal(mode, data, tag, &whole);
    EXPECT_BYTES(m->data, data, whole.len);
    EXPECT_BYTES(m->tag, tag, m->given.tag_len);
}

/* A call that is out of turn, whose outcome both sides must share. */
#define SOMETIMES(call) (one_in(5) ? (NOTE((call) > 0), ERR_clear_error()) : (void)0)

static void gcm_pass(EVP_CIPHER_CTX **ctx, message *m, const uint8_t *key, bool encrypting)
{
    const aead_case *given = &m->given;
    uint8_t spare[64] = {0};
    int len;
    EXPECT(EVP_CipherInit_ex2(*ctx, NULL, NULL, NULL, encrypting, NULL));
    SOMETIMES(control(*ctx, EVP_CTRL_AEAD_SET_IVLEN, 0, NULL));
    EXPECT(control(*ctx, EVP_CTRL_AEAD_SET_IVLEN, given->iv_len, NULL) > 0);
    give_key_and_iv(*ctx, key, given->iv);
    NOTE(EVP_CIPHER_CTX_get_iv_length(*ctx)), NOTE(EVP_CIPHER_CTX_get_tag_length(*ctx));
    EXPECT(EVP_CIPHER_CTX_get_updated_iv(*ctx, spare, sizeof spare));
    NOTE_BYTES(spare, given->iv_len);
    SOMETIMES(control(*ctx, EVP_CTRL_AEAD_GET_TAG, random_below(18), spare));
    SOMETIMES(control(*ctx, EVP_CTRL_AEAD_SET_TAG, random_below(18), spare));

    feed_in_pieces(ctx, NULL, given->aad, given->aad_len);
    feed_in_pieces(ctx, m->data, encrypting && one_in(2) ? m->text : m->data, given->len);
    if (given->len != 0)
        SOMETIMES(EVP_CipherUpdate(*ctx, NULL, &len, spare, 1));
    bool is_forged = !encrypting && one_in(3);
    m->tag[given->tag_len - 1] ^= is_forged;
    if (!encrypting)
        EXPECT(control(*ctx, EVP_CTRL_AEAD_SET_TAG, given->tag_len, m->tag) > 0);
    EXPECT(EVP_CipherFinal_ex(*ctx, spare, &len) == !is_forged);
    if (is_forged)
        return;
    if (encrypting)
        EXPECT(control(*ctx, EVP_CTRL_AEAD_GET_TAG, given->tag_len, m->tag) > 0);
    SOMETIMES(EVP_CipherUpdate(*ctx, spare, &len, spare, 1));
    SOMETIMES(EVP_CipherFinal_ex(*ctx, spare, &len));
}

static void gcm_script(side which, const char *mode)
{
    EVP_CIPHER_CTX *ctx = new_twin(which, mode, true);
    message m = {0};
    NOTE(EVP_CIPHER_get_flags(EVP_CIPHER_CTX_get0_cipher(ctx)));
    for (int round = 0; round < 4; round++) {
        bool has_key = round == 0 || one_in(2);
        if (has_key)
            random_fill(m.given.key, 16);
        size_t iv_len = one_in(2) ? 12 : 1 + random_below(64);
        random_message(&m, iv_len, 1 + random_below(16));
        gcm_pass(&ctx, &m, has_key ? m.given.key : NULL, true);
        if (which == SMX)
            expect_as_libgcrypt(GCRY_CIPHER_MODE_GCM, &m);
        gcm_pass(&ctx, &m, NULL, false);
        EXPECT_BYTES(m.data, m.text, m.given.len);
        /* Python's cryptography, for one, reports a forgery only if the queue is empty. */
        EXPECT(which == DEFAULT || ERR_peek_error() == 0);
    }
    EVP_CIPHER_CTX_free(ctx);
}

TEST(gcm_follows_the_default_provider)
{
    compare_sides(gcm_script, "GCM", 100);
}

static void ccm_pass(side which, message *m, bool encrypting)
{
    const aead_case *given = &m->given;
    EVP_CIPHER_CTX *ctx = new_twin(which, "CCM", encrypting);
    uint8_t spare[18] = {0};
    int len;
    bool is_forged = !encrypting && one_in(3);
    m->tag[0] ^= is_forged;
    NOTE(EVP_CIPHER_get_flags(EVP_CIPHER_CTX_get0_cipher(ctx)));
    NOTE(EVP_CIPHER_CTX_get_iv_length(ctx)), NOTE(EVP_CIPHER_CTX_get_tag_length(ctx));
    SOMETIMES(control(ctx, EVP_CTRL_AEAD_SET_IVLEN, random_below(16), NULL));
    SOMETIMES(control(ctx, EVP_CTRL_AEAD_SET_TAG, random_below(18), spare));
    EXPECT(control(ctx, EVP_CTRL_AEAD_SET_IVLEN, given->iv_len, NULL) > 0);
    EXPECT(control(ctx, EVP_CTRL_AEAD_SET_TAG, given->tag_len, encrypting ? NULL : m->tag) > 0);
    give_key_and_iv(ctx, given->key, given->iv);
    SOMETIMES(control(ctx, EVP_CTRL_AEAD_GET_TAG, given->tag_len, spare));
    SOMETIMES(EVP_CipherUpdate(ctx, NULL, &len, spare, 1));
    if (given->aad_len != 0 || one_in(2)) {
        EXPECT(EVP_CipherUpdate(ctx, NULL, &len, NULL, (int)given->len));
        NOTE(len);
        EXPECT(EVP_CipherUpdate(ctx, NULL, &len, given->aad, (int)given->aad_len));
        NOTE(len);
    }
    if (one_in(2))
        swap_for_copy(&ctx);
    EXPECT(EVP_CipherUpdate(ctx, m->data, &len, m->data, (int)given->len) == !is_forged);
    if (is_forged) {
        NOTE(ERR_get_error());
        EXPECT_FILLED(m->data, 0, given->len);
    } else if (encrypting) {
        EXPECT(EVP_CipherFinal_ex(ctx, spare, &len) && len == 0);
        SOMETIMES(control(ctx, EVP_CTRL_AEAD_GET_TAG, given->tag_len - 1, spare));
        EXPECT(control(ctx, EVP_CTRL_AEAD_GET_TAG, given->tag_len, m->tag) > 0);
    } else {
        EXPECT_BYTES(m->data, m->text, given->len);
    }
    if (!is_forged)
        SOMETIMES(EVP_CipherUpdate(ctx, spare, &len, spare, 1));
    EVP_CIPHER_CTX_free(ctx);
}

static void ccm_script(side which, ossl_unused const char *mode)
{
    message m = {0};
    random_fill(m.given.key, 16);
    size_t iv_len = 7 + random_below(7);
    random_message(&m, iv_len, 4 + 2 * random_below(7));
    ccm_pass(which, &m, true);
    if (which == SMX)
        expect_as_libgcrypt(GCRY_CIPHER_MODE_CCM, &m);
    ccm_pass(which, &m, false);
}

TEST(ccm_follows_the_default_provider)
{
    compare_sides(ccm_script, "CCM", 200);
}

/* As libssl sends and receives a record of TLS 1.2. */
static int pass_record(EVP_CIPHER_CTX *ctx, uint8_t header[13], uint8_t *record, size_t len)
{
    header[11] = (uint8_t)(len >> 8), header[12] = (uint8_t)len;
    size_t tag_len = NOTE(control(ctx, EVP_CTRL_AEAD_TLS1_AAD, 13, header));
    int written, whole_len = (int)(EVP_CIPHER_CTX_is_encrypting(ctx) ? len + tag_len : len);
    return EVP_CipherUpdate(ctx, record, &written, record, whole_len) ? written : -1;
}

static void record_script(side which, const char *mode)
{
    bool is_gcm = strcmp(mode, "GCM") == 0;
    EVP_CIPHER_CTX *ends[2];
    uint8_t record[8 + MOST + 16], fixed[4], previous[8] = {0};
    size_t tag_len = is_gcm || one_in(2) ? 16 : 8;
    message m = {0};
    random_fill(m.given.key, 16), random_fill(fixed, 4);
    for (int sends = 0; sends < 2; sends++) {
        ends[sends] = new_twin(which, mode, sends);
        EXPECT(control(ends[sends], EVP_CTRL_AEAD_SET_IVLEN, 12, NULL) > 0);
        EXPECT(is_gcm || control(ends[sends], EVP_CTRL_AEAD_SET_TAG, tag_len, NULL) > 0);
        EXPECT(control(ends[sends], EVP_CTRL_AEAD_SET_IV_FIXED, 4, fixed) > 0);
        EXPECT(EVP_CipherInit_ex2(ends[sends], NULL, m.given.key, NULL, -1, NULL));
    }
    for (int records = 0; records < 6; records++) {
        random_message(&m, 12, tag_len);
        m.given.aad_len = 13;
        size_t len = m.given.len, whole_len = 8 + len + tag_len;
        memcpy(record + 8, m.text, len);
        EXPECT(pass_record(ends[1], m.aad, record, 8 + len) == (int)whole_len);
        if (!is_gcm)
            EXPECT_BYTES(record, m.aad, 8);
        else if (records != 0)
            EXPECT(smx_load_be64(record) == smx_load_be64(previous) + 1);
        memcpy(previous, record, 8);

        memcpy(m.given.iv, fixed, 4), memcpy(m.given.iv + 4, record, 8);
        memcpy(m.data, record + 8, len), memcpy(m.tag, record + 8 + len, tag_len);
        m.aad[11] = (uint8_t)(len >> 8), m.aad[12] = (uint8_t)len;
        if (which == SMX)
            expect_as_libgcrypt(is_gcm ? GCRY_CIPHER_MODE_GCM : GCRY_CIPHER_MODE_CCM, &m);

        bool is_forged = one_in(4);
        record[random_below(whole_len)] ^= is_forged;
        EXPECT(pass_record(ends[0], m.aad, record, whole_len) == (is_forged ? -1 : (int)len));
        NOTE_BYTES(record + 8, len);
    }
    EVP_CIPHER_CTX_free(ends[0]), EVP_CIPHER_CTX_free(ends[1]);
}

TEST(aead_records_follow_the_default_provider)
{
    compare_sides(record_script, "GCM", 20);
    compare_sides(record_script, "CCM", 20);
}

/* As OpenSSH counts its IVs. */
static void counted_iv_script(side which, const char *mode)
{
    uint8_t key[16] = {1}, iv[12], shown[12], data[16] = {0}, tag[16];
    EVP_CIPHER_CTX *sender = new_twin(which, mode, true), *receiver = new_twin(which, mode, false);
    int len;
    random_fill(iv, 12);
    NOTE(control(sender, EVP_CTRL_GCM_IV_GEN, 8, shown) > 0);
    EXPECT(EVP_CIPHER_CTX_ctrl(sender, EVP_CTRL_GCM_SET_IV_FIXED, -1, iv) > 0);
    EXPECT(control(receiver, EVP_CTRL_GCM_SET_IV_FIXED, 4, iv) > 0);
    EXPECT(EVP_CipherInit_ex2(sender, NULL, key, NULL, -1, NULL));
    EXPECT(EVP_CipherInit_ex2(receiver, NULL, key, NULL, -1, NULL));
    for (int packets = 0; packets < 3; packets++) {
        EXPECT(control(sender, EVP_CTRL_GCM_IV_GEN, 8, shown) > 0);
        NOTE_BYTES(shown, 8);
        NOTE(EVP_Cipher(sender, data, data, 16)), NOTE(EVP_Cipher(sender, NULL, NULL, 0));
        EXPECT(control(sender, EVP_CTRL_AEAD_GET_TAG, 16, tag) > 0);
        EXPECT(control(receiver, EVP_CTRL_GCM_SET_IV_INV, 8, shown) > 0);
        EXPECT(control(receiver, EVP_CTRL_AEAD_SET_TAG, 16, tag) > 0);
        EXPECT(EVP_CipherUpdate(receiver, data, &len, data, 16));
        EXPECT(EVP_CipherFinal_ex(receiver, data, &len));
    }
    EVP_CIPHER_CTX_free(sender), EVP_CIPHER_CTX_free(receiver);
}

TEST(gcm_counts_ivs_as_the_default_provider_does)
{
    compare_sides(counted_iv_script, "GCM", 3);
}

TEST(gcm_draws_a_missing_iv_and_never_uses_one_twice)
{
    uint8_t key[16] = {1}, ivs[2][12], data[16] = {0};
    int len;
    for (int i = 0; i < 2; i++) {
        EVP_CIPHER_CTX *ctx = new_cipher(SMX, "SM4-GCM", true);
        EXPECT(EVP_CipherInit_ex2(ctx, NULL, key, NULL, -1, NULL));
        EXPECT_REFUSED(EVP_CIPHER_CTX_get_original_iv(ctx, ivs[i], 12), PROV_R_INVALID_STATE);
        EXPECT(EVP_CipherUpdate(ctx, data, &len, data, 16));
        EXPECT(EVP_CIPHER_CTX_get_original_iv(ctx, ivs[i], 12));
        EXPECT(i == 0 || EVP_CipherFinal_ex(ctx, data, &len));
        EXPECT(EVP_CipherInit_ex2(ctx, NULL, key, NULL, -1, NULL));
        EXPECT_REFUSED(EVP_CipherUpdate(ctx, data, &len, data, 16), PROV_R_CIPHER_OPERATION_FAILED);
        EVP_CIPHER_CTX_free(ctx);
    }
    EXPECT(memcmp(ivs[0], ivs[1], 12) != 0);
}

TEST(misuse_of_an_aead_is_named)
{
    uint8_t data[32] = {0};
    int len;
    EVP_CIPHER_CTX *gcm = new_cipher(SMX, "SM4-GCM", false),
                   *ccm = new_cipher(SMX, "SM4-CCM", true);
    EXPECT(EVP_CipherInit_ex2(gcm, NULL, data, data, -1, NULL));
    EXPECT_REFUSED(EVP_CipherFinal_ex(gcm, data, &len), PROV_R_TAG_NOT_SET);
    EXPECT_REFUSED(control(gcm, EVP_CTRL_AEAD_SET_IVLEN, 129, NULL), PROV_R_INVALID_IV_LENGTH);
    EXPECT_REFUSED(control(gcm, EVP_CTRL_AEAD_TLS1_AAD, 13, data), PROV_R_INVALID_AAD);

    EXPECT(EVP_CipherInit_ex2(ccm, NULL, data, data, -1, NULL));
    EXPECT(EVP_CipherUpdate(ccm, NULL, &len, NULL, 16) &&
           EVP_CipherUpdate(ccm, NULL, &len, data, 5));
    EXPECT_REFUSED(EVP_CipherUpdate(ccm, NULL, &len, data, 5), PROV_R_CIPHER_OPERATION_FAILED);
    EXPECT_REFUSED(EVP_CipherUpdate(ccm, data, &len, data, 17), PROV_R_INVALID_INPUT_LENGTH);
    EXPECT(EVP_CipherUpdate(ccm, data, &len, data, 16));
    EXPECT_REFUSED(EVP_CipherUpdate(ccm, data, &len, data, 16), PROV_R_INVALID_STATE);
    EVP_CIPHER_CTX_free(gcm), EVP_CIPHER_CTX_free(ccm);
}

static int set_standard(EVP_CIPHER_CTX *ctx, char *name)
{
    OSSL_PARAM params[] = {OSSL_PARAM_utf8_string("xts_standard", name, strlen(name)),
                           OSSL_PARAM_END};
    return EVP_CIPHER_CTX_set_params(ctx, params);
}

static void xts_script(side which, const char *mode)
{
    EVP_CIPHER_CTX *ctx = new_twin(which, mode, true);
    uint8_t key[32], tweak[16], text[MOST], data[MOST], expected[MOST];
    NOTE(EVP_CIPHER_get_flags(EVP_CIPHER_CTX_get0_cipher(ctx)));
    NOTE(EVP_CIPHER_CTX_get_key_length(ctx)), NOTE(EVP_CIPHER_CTX_get_block_size(ctx));
    random_fill(key, 32), random_fill(tweak, 16), random_fill(text, MOST);
    give_key_and_iv(ctx, key, tweak);
    EXPECT(set_standard(ctx, "ieee"));
    for (int units = 0; units < 5; units++) {
        int len = 1 + random_len(MOST - 1), written;
        if (one_in(2))
            swap_for_copy(&ctx);
        if (!NOTE(EVP_CipherUpdate(ctx, data, &written, text, len)) || which == DEFAULT)
            continue;
        reference_encrypt(GCRY_CIPHER_MODE_XTS, key, expected, tweak, text, (size_t)len);
        EXPECT_BYTES(data, expected, (size_t)written);
    }
    EVP_CIPHER_CTX_free(ctx);
}

TEST(xts_follows_the_default_provider)
{
    compare_sides(xts_script, "XTS", 40);
}

static void check_xts_vector(const vector_record *record)
{
    vector_field text = vector_bytes(record, "pt");
    EVP_CIPHER_CTX *ctx = new_cipher(SMX, "SM4-XTS", true);
    uint8_t data[MOST];
    int len;
    EXPECT(EVP_EncryptInit_ex2(ctx, NULL, vector_bytes(record, "key").bytes,
                               vector_bytes(record, "tweak").bytes, NULL));
    EXPECT(EVP_CipherUpdate(ctx, data, &len, text.bytes, (int)text.len));
    EXPECT_BYTES(data, vector_bytes(record, "ct").bytes, text.len);
    EXPECT(set_standard(ctx, "IEEE") && set_standard(ctx, "GB"));
    EXPECT_REFUSED(set_standard(ctx, "ISO"), PROV_R_INVALID_MODE);
    EXPECT(EVP_DecryptInit_ex2(ctx, NULL, NULL, NULL, NULL));
    EXPECT(EVP_CipherUpdate(ctx, data, &len, data, len));
    EXPECT_BYTES(data, text.bytes, text.len);
    EVP_CIPHER_CTX_free(ctx);
}

TEST(xts_is_that_of_gb_t_17964_unless_told_otherwise)
{
    for_each_vector("sm4_xts_gb", check_xts_vector);
}
