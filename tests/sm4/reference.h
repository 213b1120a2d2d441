/* Independent answers for SM4: libgcrypt's, and for what it lacks, the standards' definitions
 * written out over its block cipher. */
#ifndef SMX_TESTS_SM4_REFERENCE_H
#define SMX_TESTS_SM4_REFERENCE_H

#include <gcrypt.h>

#include "support/test.h"

/* Past two of the widest passes, and the fifth slab that may join the second. */
enum {
    LONGEST = 16 * 64 * 9 + 48
};

/* Every length in steps of `unit`, but thinned out where a kernel is slow and its passes narrow. */
SMX_INLINE size_t next_length(size_t len, size_t unit)
{
    bool narrow = strcmp(smx_kernel_name("sm4"), "portable") == 0;
    if (test_is_emulated())
        return len + (len < 100 ? unit : 61 * 16 + unit);
    return len + (narrow && len > 600 ? 37 * 16 + unit : unit);
}

SMX_INLINE gcry_cipher_hd_t reference_open(int mode, const uint8_t *key)
{
    gcry_cipher_hd_t cipher;
    gcry_check_version(NULL);
    EXPECT(gcry_cipher_open(&cipher, GCRY_CIPHER_SM4, mode, 0) == 0);
    EXPECT(gcry_cipher_setkey(cipher, key, mode == GCRY_CIPHER_MODE_XTS ? 32 : 16) == 0);
    return cipher;
}

SMX_INLINE void reference_encrypt(int mode, const uint8_t *key, uint8_t *out, const uint8_t *iv,
                                  const uint8_t *in, size_t len)
{
    gcry_cipher_hd_t cipher = reference_open(mode, key);
    if (mode == GCRY_CIPHER_MODE_CTR)
        EXPECT(gcry_cipher_setctr(cipher, iv, 16) == 0);
    else if (mode != GCRY_CIPHER_MODE_ECB)
        EXPECT(gcry_cipher_setiv(cipher, iv, 16) == 0);
    EXPECT(gcry_cipher_encrypt(cipher, out, len, in, len) == 0);
    gcry_cipher_close(cipher);
}

typedef struct {
    uint8_t key[16], iv[64];
    const uint8_t *aad, *in;
    size_t iv_len, aad_len, len, tag_len;
} aead_case;

SMX_INLINE void reference_seal(int mode, uint8_t *out, uint8_t *tag, const aead_case *c)
{
    gcry_cipher_hd_t cipher = reference_open(mode, c->key);
    uint64_t lengths[] = {c->len, c->aad_len, c->tag_len};
    EXPECT(gcry_cipher_setiv(cipher, c->iv, c->iv_len) == 0);
    if (mode == GCRY_CIPHER_MODE_CCM)
        EXPECT(gcry_cipher_ctl(cipher, GCRYCTL_SET_CCM_LENGTHS, lengths, sizeof lengths) == 0);
    EXPECT(gcry_cipher_authenticate(cipher, c->aad, c->aad_len) == 0);
    EXPECT(gcry_cipher_encrypt(cipher, out, c->len, c->in, c->len) == 0);
    EXPECT(gcry_cipher_gettag(cipher, tag, c->tag_len) == 0);
    gcry_cipher_close(cipher);
}

#endif
