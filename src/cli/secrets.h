/* Keys and passphrases from an option, a file or a prompt, and other values given in hex. */
#ifndef SMX_CLI_SECRETS_H
#define SMX_CLI_SECRETS_H

#include "cli/command.h"
#include "cli/memory.h"

#define ANY_LENGTH SIZE_MAX

/* A secret comes from one option, from a file that the other names, or else from a prompt. */
typedef struct {
    option value, file;
} secret_options;

#define SECRET_OPTIONS(secret) &(secret).value, &(secret).file

extern const secret_options symmetric_key;

bool secret_given(const arguments *args, const secret_options *which);

/* The value of an option that was given, which must have from `min` to `max` bytes. */
bytes hex_option(const arguments *args, const option *which, size_t min, size_t max);

/* `what` is a noun such as "key". A new secret is asked for twice. `len` may be ANY_LENGTH. */
bytes hex_secret(const arguments *args, const secret_options *which, const char *what, size_t len,
                 bool is_new);
bytes text_secret(const arguments *args, const secret_options *which, const char *what,
                  bool is_new);

/* From a prompt, whatever the options are. */
bytes asked_hex_secret(const arguments *args, const secret_options *which, const char *what,
                       size_t len, bool is_new);

/* The first line of the file that `file_option` names, or else the answer to `question`. */
bytes passphrase(const arguments *args, const option *file_option, const char *question,
                 bool is_new);

/* Every byte of a passphrase or a PIN counts, so what editors do to one can be pointed out but not
 * undone. The result is empty or starts with a semicolon. */
const char *advice_on_wrong_secret(const void *tried, size_t len);

#endif
