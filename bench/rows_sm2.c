/* SM2 beside OpenSSL's assembly P-256, with its key and its contexts set up beforehand. */
#include <openssl/ec.h>
#include <openssl/evp.h>

#include "bench.h"

static EVP_PKEY_CTX *signer, *verifier, *deriver;
static EVP_MD *sha256;
static uint8_t signature[80];
static size_t signature_len;

static bool hash_message(uint8_t digest[32], size_t len)
{
    return EVP_Digest(workload_input(0), len, digest, NULL, sha256, NULL) == 1;
}

static bool sign(size_t len)
{
    uint8_t digest[32];
    signature_len = sizeof signature;
    return hash_message(digest, len) &&
           EVP_PKEY_sign(signer, signature, &signature_len, digest, sizeof digest) == 1;
}

static bool verify(size_t len)
{
    uint8_t digest[32];
    return hash_message(digest, len) &&
           EVP_PKEY_verify(verifier, signature, signature_len, digest, sizeof digest) == 1;
}

static bool ecdh(size_t len)
{
    return EVP_PKEY_derive(deriver, workload_output(0), &len) == 1;
}

static bool set_up(void)
{
    EVP_PKEY *key = EVP_EC_gen("P-256"), *peer = EVP_EC_gen("P-256");
    sha256 = EVP_MD_fetch(NULL, "SHA-256", NULL);
    signer = EVP_PKEY_CTX_new(key, NULL);
    verifier = EVP_PKEY_CTX_new(key, NULL);
    deriver = EVP_PKEY_CTX_new(key, NULL);
    bool ready = sha256 != NULL && EVP_PKEY_sign_init(signer) == 1 &&
                 EVP_PKEY_verify_init(verifier) == 1 && EVP_PKEY_derive_init(deriver) == 1 &&
                 EVP_PKEY_derive_set_peer(deriver, peer) == 1;
    EVP_PKEY_free(key);
    EVP_PKEY_free(peer);
    return ready;
}

static bool prepare(size_t len)
{
    return (signer != NULL || set_up()) && sign(len);
}

static const workload p256_sign = {"p256-sign", "op", 32, 1, prepare, sign};
static const workload p256_verify = {"p256-verify", "op", 32, 1, prepare, verify};
const workload p256_ecdh = {"p256-ecdh", "op", 32, 1, prepare, ecdh};

const bench_row sm2_rows[] = {
    {"sm2-sign", &p256_sign, 2.4, 2.4, NULL},
    {"sm2-verify", &p256_verify, 1.15, 1.15, NULL},
    {"sm2-verify-prepared", &p256_verify, 4, 4, NULL},
    {"sm2-encrypt", &p256_ecdh, 0.85, 0.85, NULL},
    {"sm2-decrypt", &p256_ecdh, 1.0, 1.0, NULL},
    {"sm2-sign-batch", &p256_sign, 6, 2.7, NULL},
    {"sm2-verify-batch", &p256_verify, 4.5, 1.15, NULL},
    {0},
};
