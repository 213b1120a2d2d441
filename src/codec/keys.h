/* What reading and writing the key files of every algorithm share. */
#ifndef SMX_CODEC_KEYS_H
#define SMX_CODEC_KEYS_H

#include <smx/key_file.h>
#include <smx/random.h>

#include "codec/pem.h"

enum {
    SMX_KIND_SM2 = 0x100, /* beside the values of smx_sm9_key_kind */

    /* Java drops leading zero bytes. Five of them come once in 2^40 keys. */
    SMX_MIN_BARE_NUMBER_LEN = 28,
    SMX_MAX_BARE_NUMBER_LEN = 33,

    /* An SM2 key with the curve spelt out, twice, takes under 600 bytes. */
    SMX_MAX_ENCRYPTED_KEY_LEN = 1024,
    SMX_MAX_WRITTEN_PKCS8_LEN = 240
};

/* An algorithm's reader starts with this. */
typedef struct smx_key_search smx_key_search;
struct smx_key_search {
    unsigned kinds; /* PEM blocks that can hold none of these are passed over */
    bool wants_private, has_decrypted;
    const smx_passphrase *passphrase;

    /* Copies the key out of a file or a PEM block, which is not empty. After
     * SMX_ERR_WRONG_KEY_TYPE it may be given another. */
    smx_status (*read)(smx_key_search *search, smx_der document, smx_encoding encoding);
};

smx_status smx_find_key(smx_key_search *search, const void *file, size_t len);

/* As smx_pem_open, but not for DER that only holds such text. */
bool smx_key_file_is_pem(smx_text *text, const void *file, size_t len);

/* Tells a container, even one cut short, from a bare number or point. The verdict is public. */
bool smx_starts_like_container(const uint8_t *bytes, size_t len);

/* Right-aligns a big-endian number that may be short, or have a zero byte in front. */
smx_status smx_align_private_number(uint8_t out[32], const uint8_t *number, size_t len);

/* The label under which `format` is PEM, or NULL. */
const char *smx_label_if_pem(smx_key_format format, const char *label);

/* One line. */
smx_status smx_hex_deliver(uint8_t *out, size_t capacity, size_t *written, const uint8_t *bytes,
                           size_t len);

typedef struct {
    smx_key_format format;
    const char *label;
    const smx_passphrase *passphrase;
    smx_prf prf;
    uint32_t rounds;
    const smx_rng *rng;
} smx_key_encryption;

smx_status smx_encrypted_deliver(uint8_t *out, size_t capacity, size_t *written,
                                 const uint8_t *pkcs8, size_t len, const smx_key_encryption *how);

#endif
