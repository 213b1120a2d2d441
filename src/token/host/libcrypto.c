/* A card's hashes and ciphers from libcrypto. Its error queue belongs to the application, so each
 * call leaves it as it was. */

/* Only the older hash functions keep their state in the caller's memory. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include "token/host/libcrypto.h"

#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/sha.h>

#include "base/base.h"
#include "token/host/host.h"

typedef struct {
    smx_card_hash hash;
    int ok;
    union {
        SHA_CTX sha1;
        SHA256_CTX sha256;
    };
} hash_stream;
SMX_ASSERT_FITS(hash_stream, smx_card_hash_ctx);

static void hash_init(void *state, smx_card_hash_ctx *ctx, smx_card_hash hash)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    stream->hash = hash;
    stream->ok = hash == SMX_CARD_SHA1 ? SHA1_Init(&stream->sha1) : SHA256_Init(&stream->sha256);
}

static void hash_update(void *state, smx_card_hash_ctx *ctx, const uint8_t *in, size_t len)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    stream->ok &= stream->hash == SMX_CARD_SHA1 ? SHA1_Update(&stream->sha1, in, len)
                                                : SHA256_Update(&stream->sha256, in, len);
}

static smx_status hash_final(void *state, smx_card_hash_ctx *ctx, uint8_t *digest)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    stream->ok &= stream->hash == SMX_CARD_SHA1 ? SHA1_Final(digest, &stream->sha1)
                                                : SHA256_Final(digest, &stream->sha256);
    return stream->ok ? SMX_OK : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

/* In the order of smx_card_mode. */
#define MODES(name, cfb)                                              \
    {                                                                 \
        name##_ecb, name##_cbc, name##_##cfb, name##_cfb8, name##_ofb \
    }

static const EVP_CIPHER *cipher_type(const smx_card_cipher_ctx *ctx)
{
    static const EVP_CIPHER *(*const types[][SMX_CARD_OFB])(void) = {
        MODES(EVP_des_ede3, cfb64), MODES(EVP_aes_128, cfb128), MODES(EVP_aes_192, cfb128),
        MODES(EVP_aes_256, cfb128)};
    return types[ctx->cipher == SMX_CARD_DES ? 0 : ctx->key_len / 8 - 1][ctx->mode - 1]();
}

static smx_status cipher(void *state, smx_card_cipher_ctx *ctx, uint8_t *out, const uint8_t *in,
                         size_t len)
{
    /* Single DES needs the legacy provider, but is also triple DES with its key repeated. */
    uint8_t key[sizeof ctx->key];
    for (size_t i = 0; i < sizeof key; i++)
        key[i] = ctx->key[i % ctx->key_len];

    (void)state;
    ERR_set_mark();
    EVP_CIPHER_CTX *stream = EVP_CIPHER_CTX_new();
    int written;
    bool done =
        stream != NULL &&
        EVP_CipherInit_ex(stream, cipher_type(ctx), NULL, key, ctx->iv, !ctx->decrypt) &&
        EVP_CIPHER_CTX_set_padding(stream, 0) &&
        EVP_CipherUpdate(stream, out, &written, in, (int)len) && (size_t)written == len &&
        (ctx->mode == SMX_CARD_ECB ||
         EVP_CIPHER_CTX_get_updated_iv(stream, ctx->iv, ctx->cipher == SMX_CARD_DES ? 8 : 16));
    EVP_CIPHER_CTX_free(stream);
    ERR_pop_to_mark();
    SMX_WIPE(key);
    return done ? SMX_OK : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

const smx_card_algorithms smx_libcrypto_algorithms = {
    .size = sizeof(smx_card_algorithms),
    .hashes = SMX_CARD_SHA1 | SMX_CARD_SHA256,
    .hash_init = hash_init,
    .hash_update = hash_update,
    .hash_final = hash_final,
    .ciphers = SMX_CARD_AES | SMX_CARD_DES,
    .cipher = cipher,
    .rsa_generate = smx_libcrypto_rsa_generate,
    .rsa_public = smx_libcrypto_rsa_public,
    .rsa_private = smx_libcrypto_rsa_private,
};
