/* A card's hashes and ciphers from libcrypto. Its error queue belongs to the application, so each
 * call leaves it as it was. */

/* Only the older functions keep a hash's state in the caller's memory, and reach SEED without
 * loading the legacy provider into the application. */
#define OPENSSL_SUPPRESS_DEPRECATED

#include "token/host/libcrypto.h"

#include <openssl/crypto.h>
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/seed.h>
#include <openssl/sha.h>
#include <smx/libcrypto.h>

#include "base/base.h"
#include "token/host/host.h"

typedef struct {
    smx_card_hash hash;
    int ok;
    union {
        SHA_CTX sha1;
        SHA256_CTX sha256;
        SHA512_CTX sha512; /* SHA-384 too */
    };
} hash_stream;
SMX_ASSERT_FITS(hash_stream, smx_card_hash_ctx);

static void hash_init(void *state, smx_card_hash_ctx *ctx, smx_card_hash hash)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    stream->hash = hash;
    stream->ok = 0;
    switch (stream->hash) {
    case SMX_CARD_SHA1:
        stream->ok = SHA1_Init(&stream->sha1);
        break;
    case SMX_CARD_SHA256:
        stream->ok = SHA256_Init(&stream->sha256);
        break;
    case SMX_CARD_SHA384:
        stream->ok = SHA384_Init(&stream->sha512);
        break;
    case SMX_CARD_SHA512:
        stream->ok = SHA512_Init(&stream->sha512);
        break;
    }
}

static void hash_update(void *state, smx_card_hash_ctx *ctx, const uint8_t *in, size_t len)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    switch (stream->hash) {
    case SMX_CARD_SHA1:
        stream->ok &= SHA1_Update(&stream->sha1, in, len);
        break;
    case SMX_CARD_SHA256:
        stream->ok &= SHA256_Update(&stream->sha256, in, len);
        break;
    case SMX_CARD_SHA384:
        stream->ok &= SHA384_Update(&stream->sha512, in, len);
        break;
    case SMX_CARD_SHA512:
        stream->ok &= SHA512_Update(&stream->sha512, in, len);
        break;
    }
}

static smx_status hash_final(void *state, smx_card_hash_ctx *ctx, uint8_t *digest)
{
    hash_stream *stream = (hash_stream *)ctx;
    (void)state;
    switch (stream->hash) {
    case SMX_CARD_SHA1:
        stream->ok &= SHA1_Final(digest, &stream->sha1);
        break;
    case SMX_CARD_SHA256:
        stream->ok &= SHA256_Final(digest, &stream->sha256);
        break;
    case SMX_CARD_SHA384:
        stream->ok &= SHA384_Final(digest, &stream->sha512);
        break;
    case SMX_CARD_SHA512:
        stream->ok &= SHA512_Final(digest, &stream->sha512);
        break;
    }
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

#ifdef OPENSSL_NO_SEED
#define SEED_IF_BUILT 0
#else
#define SEED_IF_BUILT SMX_CARD_SEED

static smx_status seed(smx_card_cipher_ctx *ctx, uint8_t *out, const uint8_t *in, size_t len)
{
    if ((ctx->mode != SMX_CARD_ECB && ctx->mode != SMX_CARD_CBC) || len % SEED_BLOCK_SIZE != 0)
        return SMX_ERR_UNSUPPORTED_ALGORITHM;
    SEED_KEY_SCHEDULE keys;
    SEED_set_key(ctx->key, &keys);
    if (ctx->mode == SMX_CARD_CBC) {
        SEED_cbc_encrypt(in, out, len, &keys, ctx->iv, !ctx->decrypt);
    } else {
        for (size_t at = 0; at < len; at += SEED_BLOCK_SIZE)
            SEED_ecb_encrypt(in + at, out + at, &keys, !ctx->decrypt);
    }
    OPENSSL_cleanse(&keys, sizeof keys);
    return SMX_OK;
}
#endif

static smx_status cipher(void *state, smx_card_cipher_ctx *ctx, uint8_t *out, const uint8_t *in,
                         size_t len)
{
#ifndef OPENSSL_NO_SEED
    if (ctx->cipher == SMX_CARD_SEED)
        return seed(ctx, out, in, len);
#endif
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
    OPENSSL_cleanse(key, sizeof key);
    return done ? SMX_OK : SMX_ERR_UNSUPPORTED_ALGORITHM;
}

const smx_card_algorithms smx_libcrypto_algorithms = {
    .size = sizeof(smx_card_algorithms),
    .hashes = SMX_CARD_SHA1 | SMX_CARD_SHA256 | SMX_CARD_SHA384 | SMX_CARD_SHA512,
    .hash_init = hash_init,
    .hash_update = hash_update,
    .hash_final = hash_final,
    .ciphers = SMX_CARD_AES | SMX_CARD_DES | SEED_IF_BUILT,
    .cipher = cipher,
    .rsa_generate = smx_libcrypto_rsa_generate,
    .rsa_public = smx_libcrypto_rsa_public,
    .rsa_private = smx_libcrypto_rsa_private,
};

const smx_card_algorithms *smx_card_libcrypto(void)
{
    return &smx_libcrypto_algorithms;
}
