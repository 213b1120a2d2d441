/* Keys and passphrases from an option, a file or a prompt, and other values given in hex. */
#ifndef SMX_CLI_SECRETS_H
#define SMX_CLI_SECRETS_H

#include "cli/command.h"
#include "cli/memory.h"

#define ANY_LENGTH SIZE_MAX

extern const option key_option, key_file_option;

/* The value of an option that was given, which must have from `min` to `max` bytes. */
bytes hex_option(const arguments *args, const option *which, size_t min, size_t max);

/* From --key, --key-file or a prompt. `len` may be ANY_LENGTH. A new key is asked for twice. */
bytes symmetric_key(const arguments *args, size_t len, bool is_new);

/* The first line of the file that `file_option` names, or else the answer to `question`. */
bytes passphrase(const arguments *args, const option *file_option, const char *question,
                 bool is_new);

#endif
