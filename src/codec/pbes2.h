/* EncryptedPrivateKeyInfo (RFC 5958) under PBES2 with PBKDF2 (RFC 8018, GM/T 0091), for a key of
 * any algorithm. */
#ifndef SMX_CODEC_PBES2_H
#define SMX_CODEC_PBES2_H

#include <smx/key_file.h>
#include <smx/random.h>

#include "codec/der.h"

/* `info` is inside the outer SEQUENCE. Returns a reader of the decrypted SEQUENCE's contents, which
 * lie in `buffer`: wipe it, after a failure too. A NULL `passphrase` is SMX_ERR_PASSPHRASE_NEEDED,
 * unless the file is one that no passphrase could open. */
smx_der smx_pbes2_decrypt(smx_der *info, uint8_t *buffer, size_t capacity,
                          const smx_passphrase *passphrase);

/* Appends the encryption of `plain` under SM4-CBC. */
smx_status smx_pbes2_encrypt(smx_der_writer *writer, const uint8_t *plain, size_t plain_len,
                             const smx_passphrase *passphrase, smx_prf prf, uint32_t rounds,
                             const smx_rng *rng);

#endif
