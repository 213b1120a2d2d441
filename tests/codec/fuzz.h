/* What the fuzz targets share. */
#ifndef SMX_TESTS_CODEC_FUZZ_H
#define SMX_TESTS_CODEC_FUZZ_H

#include <smx/sm2_formats.h>
#include <stdlib.h>

#include "base/base.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

/* The corpora are encrypted to d = 2. */
SMX_INLINE const smx_sm2_private_key *recipient(void)
{
    static smx_sm2_private_key key;
    static bool ready;
    if (!ready)
        REQUIRE(smx_sm2_private_key_from_bytes(&key, (const uint8_t[32]){[31] = 2}) == SMX_OK);
    ready = true;
    return &key;
}

SMX_INLINE bool same_key(const smx_sm2_public_key *a, const smx_sm2_public_key *b)
{
    uint8_t first[64], second[64];
    return smx_sm2_public_key_to_bytes(a, first, SMX_SM2_POINT_BARE) == SMX_OK &&
           smx_sm2_public_key_to_bytes(b, second, SMX_SM2_POINT_BARE) == SMX_OK &&
           memcmp(first, second, sizeof first) == 0;
}

/* Foreign algorithms that hide nothing, so that mutations reach the decrypted key. */
static inline smx_status no_pbkdf2(void *state, smx_prf prf, uint8_t *out, size_t out_len,
                                   const uint8_t *passphrase, size_t passphrase_len,
                                   const uint8_t *salt, size_t salt_len, uint32_t rounds)
{
    (void)state, (void)prf, (void)passphrase, (void)passphrase_len;
    REQUIRE(rounds >= 1 && rounds <= SMX_MAX_PBKDF2_ROUNDS);
    memset(out, salt_len != 0 ? salt[salt_len - 1] : 0, out_len);
    return SMX_OK;
}

static inline smx_status no_cipher(void *state, smx_cipher cipher, const uint8_t *key, uint8_t *out,
                                   const uint8_t *iv, const uint8_t *in, size_t len)
{
    (void)state, (void)key, (void)iv;
    REQUIRE(len % (cipher == SMX_CIPHER_DES_EDE3 ? 8 : 16) == 0);
    memcpy(out, in, len);
    return SMX_OK;
}

static const smx_foreign_algorithms clear_algorithms = {no_pbkdf2, no_cipher, NULL};
static const smx_passphrase clear_passphrase = {(const uint8_t *)"fuzz", 4, &clear_algorithms};

#endif
