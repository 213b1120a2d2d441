#include "codec/fuzz.h"

/* Foreign algorithms that hide nothing, so that mutations reach the decrypted key. */
static smx_status no_pbkdf2(void *state, smx_prf prf, uint8_t *out, size_t out_len,
                            const uint8_t *passphrase, size_t passphrase_len, const uint8_t *salt,
                            size_t salt_len, uint32_t rounds)
{
    (void)state, (void)prf, (void)passphrase, (void)passphrase_len;
    REQUIRE(rounds >= 1 && rounds <= SMX_MAX_PBKDF2_ROUNDS);
    memset(out, salt_len != 0 ? salt[salt_len - 1] : 0, out_len);
    return SMX_OK;
}

static smx_status no_cipher(void *state, smx_cipher cipher, const uint8_t *key, uint8_t *out,
                            const uint8_t *iv, const uint8_t *in, size_t len)
{
    (void)state, (void)key, (void)iv;
    REQUIRE(len % (cipher == SMX_CIPHER_DES_EDE3 ? 8 : 16) == 0);
    memcpy(out, in, len);
    return SMX_OK;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const smx_foreign_algorithms foreign = {no_pbkdf2, no_cipher, NULL};
    static const smx_passphrase passphrase = {(const uint8_t *)"fuzz", 4, &foreign};
    smx_sm2_private_key key;
    smx_sm2_public_key public_key, again;
    if (smx_sm2_private_key_read(&key, data, size, &passphrase) == SMX_OK)
        public_key = *smx_sm2_public_key_of(&key);
    else if (smx_sm2_public_key_read(&public_key, data, size, &passphrase) != SMX_OK)
        return 0;

    uint8_t file[SMX_SM2_MAX_WRITTEN_KEY_LEN];
    size_t len;
    REQUIRE(smx_sm2_public_key_write(&public_key, file, sizeof file, &len, SMX_KEY_PEM) == SMX_OK);
    REQUIRE(smx_sm2_public_key_read(&again, file, len, NULL) == SMX_OK);
    REQUIRE(same_key(&again, &public_key));
    return 0;
}
