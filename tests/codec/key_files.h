/* Reading and writing key files, for the tests of plain and of encrypted ones. */
#ifndef SMX_TESTS_CODEC_KEY_FILES_H
#define SMX_TESTS_CODEC_KEY_FILES_H

#include <openssl/bio.h>

#include "codec/libcrypto.h"

/* d, or nothing after the expected failure. */
HELPER sample read_private(sample file, const smx_passphrase *passphrase, smx_status expected)
{
    smx_sm2_private_key key;
    memset(&key, 0xaa, sizeof key);
    EXPECT_STATUS(
        smx_sm2_private_key_read(&key, fenced(file.bytes, file.len), file.len, passphrase),
        expected);
    if (expected == SMX_OK)
        return d_of(&key);
    EXPECT_FILLED(&key, 0, sizeof key);
    return (sample){0};
}

HELPER sample read_public(sample file, const smx_passphrase *passphrase, smx_status expected)
{
    smx_sm2_public_key key;
    memset(&key, 0xaa, sizeof key);
    EXPECT_STATUS(smx_sm2_public_key_read(&key, fenced(file.bytes, file.len), file.len, passphrase),
                  expected);
    if (expected == SMX_OK)
        return point_of(&key);
    EXPECT_FILLED(&key, 0, sizeof key);
    return (sample){0};
}

/* Every start of `file` is refused, apart from what ends after `complete` bytes. */
HELPER void expect_truncations_refused(sample file, size_t complete,
                                       const smx_passphrase *passphrase)
{
    for (size_t len = 0; len < complete; len++) {
        test_context("%zu of %zu bytes", len, file.len);
        smx_sm2_private_key key;
        smx_sm2_public_key public_key;
        EXPECT(smx_sm2_private_key_read(&key, fenced(file.bytes, len), len, passphrase) != SMX_OK);
        EXPECT(smx_sm2_public_key_read(&public_key, fenced(file.bytes, len), len, passphrase) !=
               SMX_OK);
    }
}

/* Takes what was written to a memory BIO, and frees it. */
HELPER sample drained(BIO *bio)
{
    char *bytes;
    size_t len = (size_t)BIO_get_mem_data(bio, &bytes);
    EXPECT(len != 0);
    sample contents = bytes_of(bytes, len);
    BIO_free(bio);
    return contents;
}

#endif
