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
    const option *passphrase_option;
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

/* Reads the options, of which `file_option` names the new passphrase, for a key in `format`. */
key_encryption key_encryption_chosen(const arguments *args, const option *file_option,
                                     const choice *format);
const smx_passphrase *new_passphrase(const arguments *args, const option *file_option);

/* Exits if --passphrase-file served no purpose: its user may believe that it encrypts the output,
 * as it does where a key is made. */
void key_encryption_check_intent(const key_encryption *how, const arguments *args,
                                 const key_file *source);

/* Opens -o for a private key: mode 0600, and over an existing file only with --force. */
void key_file_create(output *out, const arguments *args);

/* The same, and reads the key from -i, whose place the output may take. */
key_file key_file_to_rewrite(output *out, const arguments *args);

/* Opens -o for anything but a private key, which it replaces only with --force. */
void open_sparing_keys(output *out, const arguments *args);

/* Opens -i as well, for a result that may take the input's place. */
void open_filter_sparing_keys(input *in, output *out, const arguments *args);

#endif
