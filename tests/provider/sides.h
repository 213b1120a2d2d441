/* Two library contexts: one that prefers smx, built in, and one with OpenSSL's own provider alone.
 * A script of random EVP calls runs on each from the same seed, and their notes must agree. */
#ifndef SMX_TESTS_PROVIDER_SIDES_H
#define SMX_TESTS_PROVIDER_SIDES_H

#include <openssl/core_names.h>
#include <openssl/err.h>
#include <openssl/proverr.h>

#include "provider/library.h"
#include "support/test.h"

typedef enum {
    SMX,
    DEFAULT
} side;

OSSL_LIB_CTX *library_of(side which);
void expect_provider(const OSSL_PROVIDER *provider, side which);

/* NULL if the default provider lacks it. */
EVP_CIPHER *fetch_cipher(side which, const char *name);

/* A context with no key yet. */
EVP_CIPHER_CTX *new_cipher(side which, const char *name, bool encrypting);

/* Replaces a context with its copy, and frees the original. */
void swap_for_copy(EVP_CIPHER_CTX **ctx);

void compare_sides(void (*script)(side which, const char *name), const char *name, unsigned seeds);

#define NOTE(value) note(__LINE__, (uint64_t)(value))
#define NOTE_BYTES(bytes, len) note_bytes(__LINE__, bytes, (size_t)(len))
uint64_t note(int line, uint64_t value);
void note_bytes(int line, const void *bytes, size_t len);

/* The reason of the error that smx raised first, or 0. Empties the queue. */
int take_reason(void);
#define EXPECT_REFUSED(call, reason) EXPECT((call) <= 0 && take_reason() == (reason))

SMX_INLINE bool one_in(size_t n)
{
    return random_below(n) == 0;
}

/* Mostly short, and often a whole number of blocks. */
int random_len(size_t most);

#endif
