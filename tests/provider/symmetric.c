/* SM3, and SM4 in the modes that every OpenSSL 3 has. */
#include <openssl/prov_ssl.h>

#include "provider/sides.h"

enum {
    MOST = 1500
};

static const char *const plain_modes[] = {"SM4-ECB", "SM4-CBC", "SM4-CFB", "SM4-OFB", "SM4-CTR"};

static void digest_script(side which, const char *name)
{
    EVP_MD *md = EVP_MD_fetch(library_of(which), name, NULL);
    EVP_MD_CTX *ctx = EVP_MD_CTX_new();
    uint8_t data[MOST], digest[32];
    unsigned len;
    expect_provider(EVP_MD_get0_provider(md), which);
    NOTE(EVP_MD_get_size(md)), NOTE(EVP_MD_get_block_size(md));
    NOTE(EVP_MD_get_flags(md)), NOTE(EVP_MD_get_type(md));
    EXPECT(EVP_DigestInit_ex2(ctx, md, NULL));
    for (int calls = 0; calls < 40; calls++) {
        random_fill(data, sizeof data);
        EXPECT(EVP_DigestUpdate(ctx, data, (size_t)random_len(MOST)));
        if (one_in(4)) {
            EVP_MD_CTX *copy = EVP_MD_CTX_new();
            EXPECT(EVP_MD_CTX_copy_ex(copy, ctx) && EVP_DigestFinal_ex(ctx, digest, &len));
            NOTE_BYTES(digest, len);
            EVP_MD_CTX_free(ctx);
            ctx = copy;
        }
        if (one_in(10))
            EXPECT(EVP_DigestInit_ex2(ctx, NULL, NULL));
    }
    EVP_MD_CTX_free(ctx);
    EVP_MD_free(md);
}

TEST(sm3_follows_the_default_provider)
{
    compare_sides(digest_script, "SM3", 20);
    compare_sides(digest_script, "1.2.156.10197.1.401", 1);
}

static void note_state(EVP_CIPHER_CTX *ctx)
{
    uint8_t iv[16] = {0};
    NOTE(EVP_CIPHER_CTX_get_original_iv(ctx, iv, 16)), NOTE_BYTES(iv, 16);
    NOTE(EVP_CIPHER_CTX_get_updated_iv(ctx, iv, 16)), NOTE_BYTES(iv, 16);
    NOTE(EVP_CIPHER_CTX_get_num(ctx));
}

static void random_init(EVP_CIPHER_CTX *ctx, bool is_first)
{
    uint8_t key[16], iv[16];
    random_fill(key, 16), random_fill(iv, 16);
    if (one_in(3)) /* near a counter's carries */
        memset(iv + 4 * random_below(4), 0xff, 4), memset(iv + 8, 0xff, 7);
    bool has_key = is_first || one_in(2), has_iv = !one_in(3);
    /* The default provider cannot turn round in ECB or CBC without being given the key again. */
    int direction = has_key || EVP_CIPHER_CTX_get_block_size(ctx) == 1 ? one_in(2) : -1;
    EXPECT(
        EVP_CipherInit_ex2(ctx, NULL, has_key ? key : NULL, has_iv ? iv : NULL, direction, NULL));
}

/* The default provider works in place only while it holds nothing back, so it is never asked to. */
static void random_update(EVP_CIPHER_CTX *ctx, side which)
{
    uint8_t in[MOST + 16], apart[MOST + 16];
    uint8_t *out = one_in(2) && which == SMX ? in : apart;
    int len = random_len(MOST), written;
    random_fill(in, (size_t)len);
    if (one_in(8)) {
        len -= len % EVP_CIPHER_CTX_get_block_size(ctx);
        written = (int)NOTE(EVP_Cipher(ctx, out, in, (unsigned)len));
    } else {
        EXPECT(EVP_CipherUpdate(ctx, out, &written, in, len));
    }
    NOTE_BYTES(out, written);
}

static void random_final(EVP_CIPHER_CTX *ctx)
{
    uint8_t out[16];
    int written;
    if (NOTE(EVP_CipherFinal_ex(ctx, out, &written))) {
        NOTE_BYTES(out, written);
    } else {
        NOTE(ERR_get_error());
        ERR_clear_error();
        random_init(ctx, false);
    }
}

static void cipher_script(side which, const char *name)
{
    EVP_CIPHER_CTX *ctx = new_cipher(which, name, true);
    random_init(ctx, true);
    for (int calls = 0; calls < 60; calls++) {
        size_t choice = random_below(12);
        if (choice == 0)
            random_init(ctx, false);
        else if (choice == 1)
            EXPECT(EVP_CIPHER_CTX_set_padding(ctx, one_in(2)));
        else if (choice == 2)
            swap_for_copy(&ctx);
        else if (choice == 3)
            random_final(ctx);
        else
            random_update(ctx, which);
        note_state(ctx);
    }
    EVP_CIPHER_CTX_free(ctx);
}

TEST(plain_modes_follow_the_default_provider)
{
    for (size_t i = 0; i < SMX_COUNT(plain_modes); i++)
        compare_sides(cipher_script, plain_modes[i], 100);
}

static void description_script(side which, const char *name)
{
    EVP_CIPHER *cipher = fetch_cipher(which, name);
    NOTE(EVP_CIPHER_get_nid(cipher)), NOTE(EVP_CIPHER_get_flags(cipher));
    NOTE(EVP_CIPHER_get_key_length(cipher)), NOTE(EVP_CIPHER_get_iv_length(cipher));
    NOTE(EVP_CIPHER_get_block_size(cipher));
    EVP_CIPHER_free(cipher);
}

TEST(ciphers_have_openssls_names_and_sizes)
{
    static const char *const names[] = {"SM4",
                                        "sm4-ofb128",
                                        "SM4-CFB128",
                                        "1.2.156.10197.1.104.1",
                                        "1.2.156.10197.1.104.2",
                                        "1.2.156.10197.1.104.3",
                                        "1.2.156.10197.1.104.4",
                                        "1.2.156.10197.1.104.7"};
    static const int later_modes[] = {EVP_CIPH_GCM_MODE, EVP_CIPH_CCM_MODE, EVP_CIPH_XTS_MODE};
    for (size_t i = 0; i < SMX_COUNT(names); i++)
        compare_sides(description_script, names[i], 1);
    for (size_t i = 0; i < SMX_COUNT(later_modes); i++) {
        char oid[32];
        (void)snprintf(oid, sizeof oid, "1.2.156.10197.1.104.%zu", 8 + i);
        EVP_CIPHER *cipher = fetch_cipher(SMX, oid);
        EXPECT(EVP_CIPHER_get_mode(cipher) == later_modes[i]);
        EVP_CIPHER_free(cipher);
    }
}

static int run_whole(EVP_CIPHER_CTX *ctx, uint8_t *out, const uint8_t *in, int len)
{
    int body, tail;
    EXPECT(EVP_CipherUpdate(ctx, out, &body, in, len) &&
           EVP_CipherFinal_ex(ctx, out + body, &tail));
    return body + tail;
}

TEST(a_context_turns_round_without_its_key_and_removes_every_padding)
{
    uint8_t key[16] = {1}, iv[16] = {2}, text[40], data[64];
    random_fill(text, sizeof text);
    for (size_t i = 0; i < SMX_COUNT(plain_modes); i++) {
        EVP_CIPHER_CTX *ctx = new_cipher(SMX, plain_modes[i], true);
        for (int len = 0; len <= 40; len++) {
            EXPECT(EVP_EncryptInit_ex2(ctx, NULL, len == 0 ? key : NULL, iv, NULL));
            int sealed_len = run_whole(ctx, data, text, len);
            EXPECT(EVP_DecryptInit_ex2(ctx, NULL, NULL, iv, NULL));
            EXPECT(run_whole(ctx, data, data, sealed_len) == len);
            EXPECT_BYTES(data, text, (size_t)len);
        }
        EVP_CIPHER_CTX_free(ctx);
    }
}

TEST(a_stream_resumes_from_its_updated_iv_and_num)
{
    uint8_t key[16] = {1}, iv[16], text[60] = {0}, whole[60], rest[60];
    for (size_t i = 2; i < SMX_COUNT(plain_modes); i++) {
        for (int cut = 0; cut < 40; cut++) {
            EVP_CIPHER_CTX *first = new_cipher(SMX, plain_modes[i], true);
            EVP_CIPHER_CTX *second = new_cipher(SMX, plain_modes[i], true);
            memset(iv, 0xff, 16);
            EXPECT(EVP_EncryptInit_ex2(first, NULL, key, iv, NULL));
            run_whole(first, whole, text, 60);
            EXPECT(EVP_EncryptInit_ex2(first, NULL, key, iv, NULL));
            run_whole(first, rest, text, cut);
            EXPECT(EVP_CIPHER_CTX_get_updated_iv(first, iv, 16));
            EXPECT(EVP_EncryptInit_ex2(second, NULL, key, iv, NULL));
            EXPECT(EVP_CIPHER_CTX_set_num(second, EVP_CIPHER_CTX_get_num(first)));
            run_whole(second, rest + cut, text + cut, 60 - cut);
            EXPECT_BYTES(rest, whole, 60);
            EVP_CIPHER_CTX_free(first), EVP_CIPHER_CTX_free(second);
        }
    }
}

static int set_record_params(EVP_CIPHER_CTX *ctx, unsigned version, size_t mac_len)
{
    OSSL_PARAM params[] = {OSSL_PARAM_uint(OSSL_CIPHER_PARAM_TLS_VERSION, &version),
                           OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_TLS_MAC_SIZE, &mac_len),
                           OSSL_PARAM_END};
    return EVP_CIPHER_CTX_set_params(ctx, params);
}

static void record_script(side which, const char *name)
{
    static const unsigned versions[] = {TLS1_VERSION, TLS1_2_VERSION, DTLS1_2_VERSION};
    static const size_t mac_lens[] = {0, 20, 32, 64};
    unsigned version = versions[random_below(3)];
    size_t mac_len = mac_lens[random_below(4)];
    uint8_t key[16], record[MOST + 96], mac[64];
    const uint8_t *found;
    OSSL_PARAM ask[] = {OSSL_PARAM_octet_ptr(OSSL_CIPHER_PARAM_TLS_MAC, &found, 0), OSSL_PARAM_END};
    EVP_CIPHER_CTX *ends[2];
    random_fill(key, 16);
    for (int sends = 0; sends < 2; sends++) {
        ends[sends] = new_cipher(which, name, sends);
        EXPECT(EVP_CipherInit_ex2(ends[sends], NULL, key, key, sends, NULL));
        EXPECT(set_record_params(ends[sends], version, mac_len));
    }
    for (bool is_forged = false; !is_forged;) {
        int len = 16 + random_len(MOST) + (int)mac_len;
        random_fill(record, (size_t)len);
        memcpy(mac, record + len - mac_len, mac_len);
        EXPECT(EVP_CipherUpdate(ends[1], record, &len, record, len));
        NOTE_BYTES(record, len);
        is_forged = one_in(8);
        record[len - 1] ^= is_forged;
        if (NOTE(EVP_CipherUpdate(ends[0], record, &len, record, len)) && !is_forged)
            NOTE_BYTES(record + (version == TLS1_VERSION ? 0 : 16), len);
        if (mac_len != 0) {
            EXPECT(EVP_CIPHER_CTX_get_params(ends[0], ask));
            EXPECT((memcmp(found, mac, mac_len) != 0) == is_forged);
        }
    }
    EVP_CIPHER_CTX_free(ends[0]), EVP_CIPHER_CTX_free(ends[1]);
}

TEST(cbc_records_follow_the_default_provider)
{
    compare_sides(record_script, "SM4-CBC", 100);
}

TEST(misuse_of_a_plain_mode_is_named)
{
    uint8_t data[32] = {0};
    int len;
    EVP_CIPHER_CTX *cbc = new_cipher(SMX, "SM4-CBC", false),
                   *ctr = new_cipher(SMX, "SM4-CTR", true);
    EXPECT_REFUSED(EVP_CipherUpdate(cbc, data, &len, data, 16), PROV_R_NO_KEY_SET);
    EXPECT_REFUSED(EVP_CipherUpdate(ctr, data, &len, data, 16), PROV_R_NO_KEY_SET);
    EXPECT_REFUSED(EVP_CIPHER_CTX_set_num(ctr, 16), PROV_R_BAD_LENGTH);
    EXPECT_REFUSED(set_record_params(ctr, TLS1_2_VERSION, 0), PROV_R_NOT_SUPPORTED);
    EXPECT(EVP_CipherInit_ex2(cbc, NULL, data, data, -1, NULL));
    EXPECT_REFUSED(EVP_Cipher(cbc, data, data, 17), PROV_R_WRONG_FINAL_BLOCK_LENGTH);
    EXPECT_REFUSED(EVP_CipherUpdate(cbc, NULL, &len, data, 32), PROV_R_OUTPUT_BUFFER_TOO_SMALL);
    EXPECT_REFUSED(set_record_params(cbc, SSL3_VERSION, 0), PROV_R_NOT_SUPPORTED);
    EXPECT_REFUSED(set_record_params(cbc, TLS1_2_VERSION, 65), PROV_R_INVALID_DIGEST_SIZE);
    EXPECT(set_record_params(cbc, TLS1_2_VERSION, 16));
    EXPECT_REFUSED(EVP_CipherUpdate(cbc, data, &len, data, 32), PROV_R_INVALID_INPUT_LENGTH);
    EVP_CIPHER_CTX_free(cbc), EVP_CIPHER_CTX_free(ctr);
}

TEST(the_provider_describes_and_tests_itself)
{
    OSSL_PROVIDER *provider = OSSL_PROVIDER_load(library_of(SMX), "smx");
    const char *version = "";
    OSSL_PARAM ask[] = {OSSL_PARAM_utf8_ptr(OSSL_PROV_PARAM_VERSION, &version, 0), OSSL_PARAM_END};
    EXPECT(OSSL_PROVIDER_get_params(provider, ask) && strcmp(version, SMX_VERSION) == 0);
    EXPECT(OSSL_PROVIDER_self_test(provider));
}
