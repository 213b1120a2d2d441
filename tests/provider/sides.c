#include "provider/sides.h"

#include <xxhash.h>

OSSL_LIB_CTX *library_of(side which)
{
    static OSSL_LIB_CTX *libraries[2];
    if (libraries[SMX] == NULL) {
        libraries[SMX] = library_with_smx();
        libraries[DEFAULT] = OSSL_LIB_CTX_new();
    }
    return libraries[which];
}

void expect_provider(const OSSL_PROVIDER *provider, side which)
{
    EXPECT(provider != NULL);
    EXPECT(strcmp(OSSL_PROVIDER_get0_name(provider), which == SMX ? "smx" : "default") == 0);
}

EVP_CIPHER *fetch_cipher(side which, const char *name)
{
    EVP_CIPHER *cipher = EVP_CIPHER_fetch(library_of(which), name, NULL);
    ERR_clear_error();
    if (which == SMX || cipher != NULL)
        expect_provider(cipher != NULL ? EVP_CIPHER_get0_provider(cipher) : NULL, which);
    return cipher;
}

EVP_CIPHER_CTX *new_cipher(side which, const char *name, bool encrypting)
{
    EVP_CIPHER *cipher = fetch_cipher(which, name);
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    EXPECT(EVP_CipherInit_ex2(ctx, cipher, NULL, NULL, encrypting, NULL));
    EVP_CIPHER_free(cipher);
    return ctx;
}

void swap_for_copy(EVP_CIPHER_CTX **ctx)
{
    EVP_CIPHER_CTX *copy = EVP_CIPHER_CTX_new();
    EXPECT(EVP_CIPHER_CTX_copy(copy, *ctx));
    EVP_CIPHER_CTX_free(*ctx);
    *ctx = copy;
}

static struct {
    uint64_t values[4096];
    size_t count, checked;
    bool is_checking;
} notes;

uint64_t note(int line, uint64_t value)
{
    if (!notes.is_checking) {
        EXPECT(notes.count < SMX_COUNT(notes.values));
        notes.values[notes.count++] = value;
    } else if (notes.checked == notes.count || notes.values[notes.checked++] != value) {
        test_fail("the script", line, "smx does as the default provider does");
    }
    return value;
}

void note_bytes(int line, const void *bytes, size_t len)
{
    note(line, XXH64(bytes, len, 0));
}

void compare_sides(void (*script)(side which, const char *name), const char *name, unsigned seeds)
{
    for (unsigned seed = 0; seed < seeds; seed++) {
        notes.count = notes.checked = 0;
        for (int turn = 0; turn < 2; turn++) {
            notes.is_checking = turn == 1;
            test_context("%s, seed %u, on %s", name, seed, turn == 1 ? "smx" : "default");
            random_seed(seed);
            ERR_clear_error();
            script(turn == 1 ? SMX : DEFAULT, name);
        }
        EXPECT(notes.checked == notes.count && notes.count != 0);
    }
}

int take_reason(void)
{
    const char *text;
    int reason = 0;
    for (unsigned long code; (code = ERR_get_error_all(NULL, NULL, NULL, &text, NULL)) != 0;)
        if (reason == 0 && ERR_GET_LIB(code) == ERR_LIB_PROV && strncmp(text, "smx: ", 5) == 0)
            reason = ERR_GET_REASON(code);
    return reason;
}

int random_len(size_t most)
{
    size_t len = random_below(1 + (one_in(4) ? most : smx_min(most, 50)));
    return (int)(one_in(3) ? len / 16 * 16 : len);
}
