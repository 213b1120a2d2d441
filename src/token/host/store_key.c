#include "token/host/store_key.h"

#include <errno.h>
#include <fcntl.h>
#include <smx/smx.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/base.h"
#include "editor_text/editor_text.h"
#include "token/store/files.h"

enum {
    /* The rounds come first, and are 0 if there is no passphrase. */
    SALT_AT = 4,
    SALT_LEN = 16,
    NONCE_AT = SALT_AT + SALT_LEN,
    NONCE_LEN = 12,
    KEY_AT = NONCE_AT + NONCE_LEN,
    TAG_AT = KEY_AT + SMX_STORE_KEY_LEN,
    TAG_LEN = SMX_WRAPPED_KEY_LEN - TAG_AT,

    MAX_PASSPHRASE_FILE_LEN = 1 << 16
};

static smx_status derive(smx_sm4_gcm_key *wrapping_key, const uint8_t *wrapped,
                         const smx_passphrase *passphrase)
{
    uint8_t bytes[SMX_SM4_KEY_LEN] = {0};
    smx_status status =
        passphrase == NULL ? SMX_OK
                           : smx_pbkdf2_sm3(bytes, sizeof bytes, passphrase->bytes, passphrase->len,
                                            wrapped + SALT_AT, SALT_LEN, smx_load_be32(wrapped));
    smx_sm4_gcm_set_key(wrapping_key, bytes);
    SMX_WIPE(bytes);
    return status;
}

smx_status smx_store_key_wrap(uint8_t wrapped[SMX_WRAPPED_KEY_LEN],
                              const uint8_t key[SMX_STORE_KEY_LEN],
                              const smx_passphrase *passphrase, uint32_t rounds)
{
    if (passphrase != NULL && passphrase->len == 0)
        return SMX_ERR_PASSPHRASE_NEEDED;
    if (rounds > SMX_MAX_PBKDF2_ROUNDS)
        return SMX_ERR_PBKDF2_ROUNDS;
    if (rounds == 0)
        rounds = SMX_DEFAULT_PBKDF2_ROUNDS;
    smx_store_be32(wrapped, passphrase != NULL ? rounds : 0);

    smx_sm4_gcm_key wrapping_key;
    smx_status status = smx_random(NULL, wrapped + SALT_AT, SALT_LEN + NONCE_LEN);
    if (status == SMX_OK)
        status = derive(&wrapping_key, wrapped, passphrase);
    if (status == SMX_OK)
        status = smx_sm4_gcm_seal(&wrapping_key, wrapped + KEY_AT, wrapped + TAG_AT, TAG_LEN,
                                  wrapped + NONCE_AT, NONCE_LEN, wrapped, NONCE_AT, key,
                                  SMX_STORE_KEY_LEN);
    smx_sm4_gcm_key_wipe(&wrapping_key);
    return status;
}

static smx_status unwrap(uint8_t *key, const uint8_t *wrapped, const smx_passphrase *passphrase)
{
    smx_sm4_gcm_key wrapping_key;
    smx_status status = derive(&wrapping_key, wrapped, passphrase);
    if (status == SMX_OK)
        status =
            smx_sm4_gcm_open(&wrapping_key, key, wrapped + TAG_AT, TAG_LEN, wrapped + NONCE_AT,
                             NONCE_LEN, wrapped, NONCE_AT, wrapped + KEY_AT, SMX_STORE_KEY_LEN);
    smx_sm4_gcm_key_wipe(&wrapping_key);
    if (status != SMX_ERR_BAD_TAG)
        return status;
    return passphrase != NULL ? SMX_ERR_BAD_PASSPHRASE : SMX_ERR_STORE_DAMAGED;
}

typedef struct {
    uint8_t raw[MAX_PASSPHRASE_FILE_LEN + 1];
    char text[TEXT_DECODED_MAX(MAX_PASSPHRASE_FILE_LEN)];
} passphrase_file;

static bool read_passphrase(smx_passphrase *passphrase, passphrase_file *memory, const char *path)
{
    int file = open(path, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (file < 0)
        return false;
    size_t len = 0;
    ssize_t count = 0;
    do {
        count = read(file, memory->raw + len, sizeof memory->raw - len);
        len += count > 0 ? (size_t)count : 0;
    } while (count > 0 || (count < 0 && errno == EINTR));
    smx_close_keeping_errno(file);
    if (len > MAX_PASSPHRASE_FILE_LEN)
        errno = EFBIG;
    if (count < 0 || len > MAX_PASSPHRASE_FILE_LEN)
        return false;

    len = smx_editor_text_decode(&(smx_editor_text_decoder){0}, memory->text, memory->raw, len);
    passphrase->bytes = (const uint8_t *)memory->text;
    passphrase->len = smx_first_line_len(passphrase->bytes, len);
    return true;
}

static smx_status unwrap_by_file(uint8_t *key, const uint8_t *wrapped)
{
    const char *path = secure_getenv("SMX_TOKEN_PASSPHRASE_FILE");
    if (path == NULL || *path == '\0')
        return SMX_ERR_PASSPHRASE_NEEDED;
    passphrase_file *memory = malloc(sizeof *memory);
    if (memory == NULL)
        return SMX_ERR_NO_MEMORY;
    smx_passphrase passphrase = {0};
    smx_status status = read_passphrase(&passphrase, memory, path)
                            ? unwrap(key, wrapped, &passphrase)
                            : SMX_ERR_PASSPHRASE_FILE;
    smx_wipe(memory, sizeof *memory);
    free(memory);
    return status;
}

smx_status smx_store_key_unwrap(uint8_t key[SMX_STORE_KEY_LEN],
                                const uint8_t wrapped[SMX_WRAPPED_KEY_LEN],
                                const smx_passphrase *passphrase)
{
    uint32_t rounds = smx_load_be32(wrapped);
    if (rounds > SMX_MAX_PBKDF2_ROUNDS)
        return SMX_ERR_STORE_DAMAGED;
    if (rounds == 0)
        return unwrap(key, wrapped, NULL);
    return passphrase != NULL ? unwrap(key, wrapped, passphrase) : unwrap_by_file(key, wrapped);
}
