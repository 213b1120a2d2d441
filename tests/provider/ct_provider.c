/* What the provider itself does with secrets. Its tables are called without EVP in between, which
 * MemorySanitizer cannot see into. */
#include <openssl/prov_ssl.h>

#include "provider/cipher.h"
#include "provider/sm2.h"
#include "sm2/sm2.h"
#include "support/constant_time.h"

/* No path raises an error, so none needs the core. */
static smx_provider provider;

static const OSSL_DISPATCH *find(const OSSL_DISPATCH *table, int id)
{
    while (table->function_id != id)
        table++;
    return table;
}

#define CALL(table, ID, name, ...) OSSL_FUNC_##name(find(table, OSSL_FUNC_##ID))(__VA_ARGS__)

static void expect_result(int result, int expected)
{
    expect_outcome(result == expected ? SMX_OK : SMX_ERR_STATE, SMX_OK);
}

static void *start(const OSSL_DISPATCH *mode, size_t key_len, size_t iv_len)
{
    uint8_t key[32];
    static const uint8_t iv[16];
    make_secret(key, key_len);
    void *ctx = CALL(mode, CIPHER_NEWCTX, cipher_newctx, &provider);
    expect_result(smx_cipher_encrypt_init(ctx, key, key_len, iv, iv_len, NULL), 1);
    return ctx;
}

static void turn_round(cipher_base *ctx)
{
    expect_result(smx_cipher_decrypt_init(ctx, NULL, 0, ctx->iv, ctx->iv_len, NULL), 1);
}

static size_t update(const OSSL_DISPATCH *mode, void *ctx, uint8_t *data, size_t len)
{
    expect_result(CALL(mode, CIPHER_UPDATE, cipher_update, ctx, data, &len, len + 16, data, len),
                  1);
    return len;
}

static size_t run(const OSSL_DISPATCH *mode, void *ctx, uint8_t *data, size_t len, int expected)
{
    size_t body = update(mode, ctx, data, len), tail;
    expect_result(CALL(mode, CIPHER_FINAL, cipher_final, ctx, data + body, &tail, 16), expected);
    return body + tail;
}

static void plain_modes(void)
{
    static const OSSL_DISPATCH *const modes[] = {smx_provider_cbc, smx_provider_cfb,
                                                 smx_provider_ctr, smx_provider_xts};
    for (size_t i = 0; i < SMX_COUNT(modes); i++) {
        uint8_t data[64];
        void *ctx = start(modes[i], modes[i] == smx_provider_xts ? 32 : 16, 16);
        make_secret(data, 37);
        size_t len = run(modes[i], ctx, data, 37, 1);
        turn_round(ctx);
        expect_result(run(modes[i], ctx, data, len, 1) == 37, 1);
        expect_secret(data, 37);
        smx_cipher_free(ctx);
    }
}

static void cbc_record(void)
{
    uint8_t record[400];
    unsigned version = TLS1_2_VERSION;
    size_t mac_len = 32;
    OSSL_PARAM params[] = {OSSL_PARAM_uint(OSSL_CIPHER_PARAM_TLS_VERSION, &version),
                           OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_TLS_MAC_SIZE, &mac_len),
                           OSSL_PARAM_END};
    void *ctx = start(smx_provider_cbc, 16, 16);
    expect_result(smx_cipher_set(ctx, params), 1);
    make_secret(record, 350);
    size_t len = update(smx_provider_cbc, ctx, record, 350);
    turn_round(ctx);
    len = update(smx_provider_cbc, ctx, record, len);
    expect_secret(&len, sizeof len);
    smx_cipher_free(ctx);
}

static void gcm_forgery(void)
{
    uint8_t data[64], tag[5];
    OSSL_PARAM params[] = {OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TAG, tag, sizeof tag),
                           OSSL_PARAM_END};
    void *ctx = start(smx_provider_gcm, 16, 12);
    make_secret(data, 37);
    make_secret(tag, sizeof tag);
    turn_round(ctx);
    expect_result(smx_cipher_set(ctx, params), 1);
    run(smx_provider_gcm, ctx, data, 37, 0);
    expect_secret(data, 37);
    smx_cipher_free(ctx);
}

static int receive_key(const OSSL_PARAM params[], void *key)
{
    expect_secret(OSSL_PARAM_locate_const(params, OSSL_PKEY_PARAM_PRIV_KEY)->data, 32);
    return smx_key_import(key, OSSL_KEYMGMT_SELECT_KEYPAIR, params);
}

static void private_key(void)
{
    uint8_t d[32];
    OSSL_PARAM params[] = {OSSL_PARAM_BN(OSSL_PKEY_PARAM_PRIV_KEY, d, sizeof d), OSSL_PARAM_END};
    void *key = smx_key_new(&provider), *copy = smx_key_new(&provider);
    make_secret(d, sizeof d);
    expect_result(smx_key_import(key, OSSL_KEYMGMT_SELECT_KEYPAIR, params), 1);
    expect_result(smx_key_export(key, OSSL_KEYMGMT_SELECT_KEYPAIR, receive_key, copy), 1);
    smx_key_free(key);
    smx_key_free(copy);
}

int main(void)
{
    static const secret_path paths[] = {
        {"the provider's plain modes", &smx_sm4_family, plain_modes},
        {"the provider's CBC records", &smx_sm4_family, cbc_record},
        {"the provider's GCM", &smx_ghash_family, gcm_forgery},
        {"the provider's private keys", &smx_sm2_family, private_key},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
