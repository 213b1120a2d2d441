/* What the private key files of every algorithm share: passphrases, and care not to lose one. */
#ifndef SMX_CLI_KEY_FILES_H
#define SMX_CLI_KEY_FILES_H

#include <smx/key_file.h>

#include "cli/command.h"
#include "cli/output.h"

extern const option passphrase_file_option, new_passphrase_file_option;
extern const option encrypt_option, prf_option, rounds_option, force_option;

typedef struct {
    const char *name;
    bytes contents;
    const smx_passphrase *passphrase; /* NULL until key_file_retry has asked for it */
} key_file;

key_file key_file_load(const char *path);

/* Call it with the status of each attempt to read the key. It returns true once it has got a
 * passphrase that the file needs, false on success, and exits on any other failure. */
bool key_file_retry(key_file *file, const arguments *args, smx_status status);

typedef struct {
    bool is_wanted;
    smx_prf prf;
    uint32_t rounds;
    const option *file_option;
} key_encryption;

/* Reads the options, of which `file_option` names the new passphrase. */
key_encryption key_encryption_chosen(const arguments *args, const option *file_option);
const smx_passphrase *key_encryption_passphrase(const key_encryption *how, const arguments *args);

/* Opens -o for a private key: mode 0600, and over an existing file only with --force. */
void key_file_create(output *out, const arguments *args);

#endif
