/* What EVP and the provider add to the engine. `openssl speed` gives an average and `smx speed` a
 * best run, so here all take turns under one method. OPENSSL_MODULES names the module's folder. */
#include <openssl/err.h>
#include <openssl/evp.h>
#include <openssl/provider.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/base.h"
#include "workloads/workloads.h"

enum {
    ROUNDS = 300
};

static const double SHORT_RUN_SECONDS = 0.001;

typedef struct {
    uint8_t signature[72], sealed[160];
    size_t signature_len, sealed_len;
} outputs;

/* One provider's contexts. Like the engine's rows, those that check go round many inputs. */
typedef struct {
    const char *query;
    EVP_CIPHER_CTX *gcm; /* NULL if the provider lacks it */
    EVP_PKEY *key;
    EVP_PKEY_CTX *generates, *encrypts, *decrypts;
    EVP_MD_CTX *message;
    outputs cases[WORKLOAD_BATCH];
    size_t turn;
} side;

static void require(bool succeeded)
{
    if (!succeeded) {
        (void)fputs("A call failed.\n", stderr);
        ERR_print_errors_fp(stderr);
        exit(EXIT_FAILURE);
    }
}

static bool seal_with(side *self, const uint8_t *key, size_t len)
{
    uint8_t *out = workload_output(0);
    int written;
    return EVP_EncryptInit_ex2(self->gcm, NULL, key, workload_seed(1), NULL) &&
           EVP_EncryptUpdate(self->gcm, NULL, &written, workload_seed(2), 13) &&
           EVP_EncryptUpdate(self->gcm, out, &written, workload_input(0), (int)len) &&
           EVP_EncryptFinal_ex(self->gcm, out, &written) &&
           EVP_CIPHER_CTX_ctrl(self->gcm, EVP_CTRL_AEAD_GET_TAG, 16, out + len) > 0;
}

static bool seal(side *self, size_t len)
{
    return seal_with(self, NULL, len);
}

static bool set_key_and_seal(side *self, size_t len)
{
    return seal_with(self, workload_seed(0), len);
}

static bool generate(side *self, ossl_unused size_t len)
{
    EVP_PKEY *key = NULL;
    bool succeeded = EVP_PKEY_keygen(self->generates, &key) > 0;
    EVP_PKEY_free(key);
    return succeeded;
}

static outputs *next_case(side *self)
{
    return &self->cases[self->turn++ % WORKLOAD_BATCH];
}

static bool sign(side *self, size_t len)
{
    outputs *each = next_case(self);
    each->signature_len = sizeof each->signature;
    return EVP_DigestSignInit_ex(self->message, NULL, "SM3", NULL, self->query, self->key, NULL) &&
           EVP_DigestSign(self->message, each->signature, &each->signature_len, workload_input(0),
                          len) > 0;
}

static bool verify(side *self, size_t len)
{
    outputs *each = next_case(self);
    return EVP_DigestVerifyInit_ex(self->message, NULL, "SM3", NULL, self->query, self->key,
                                   NULL) &&
           EVP_DigestVerify(self->message, each->signature, each->signature_len, workload_input(0),
                            len) == 1;
}

static bool encrypt_one(side *self, size_t len)
{
    outputs *each = next_case(self);
    each->sealed_len = sizeof each->sealed;
    return EVP_PKEY_encrypt(self->encrypts, each->sealed, &each->sealed_len, workload_input(0),
                            len) > 0;
}

static bool decrypt_one(side *self, size_t len)
{
    outputs *each = next_case(self);
    return EVP_PKEY_decrypt(self->decrypts, workload_output(0), &len, each->sealed,
                            each->sealed_len) > 0;
}

static void prepare(side *self, const char *name, const char *query)
{
    require(OSSL_PROVIDER_load(NULL, name) != NULL);
    self->query = query;
    EVP_CIPHER *gcm = EVP_CIPHER_fetch(NULL, "SM4-GCM", query);
    if (gcm != NULL) {
        self->gcm = EVP_CIPHER_CTX_new();
        require(EVP_EncryptInit_ex2(self->gcm, gcm, workload_seed(0), NULL, NULL));
    }
    self->generates = EVP_PKEY_CTX_new_from_name(NULL, "SM2", query);
    require(EVP_PKEY_keygen_init(self->generates) > 0 &&
            EVP_PKEY_keygen(self->generates, &self->key) > 0);
    self->encrypts = EVP_PKEY_CTX_new_from_pkey(NULL, self->key, query);
    self->decrypts = EVP_PKEY_CTX_new_from_pkey(NULL, self->key, query);
    self->message = EVP_MD_CTX_new();
    require(EVP_PKEY_encrypt_init(self->encrypts) > 0 && EVP_PKEY_decrypt_init(self->decrypts) > 0);
    for (size_t i = 0; i < 2 * WORKLOAD_BATCH; i++)
        require(i < WORKLOAD_BATCH ? sign(self, 32) : encrypt_one(self, 32));
}

typedef struct {
    const char *name, *engine_row;
    bool (*run)(side *self, size_t len);
} row;

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Keeps the best rate. A NULL side is the engine. */
static void short_run(double *best, const row *which, const workload *work, side *self)
{
    double began = now(), seconds;
    unsigned runs = 0;
    do {
        for (int i = 0; i < 4; i++, runs++)
            require(self != NULL ? which->run(self, work->len) : work->run(work->len));
    } while ((seconds = now() - began) < SHORT_RUN_SECONDS);
    if (runs / seconds > *best)
        *best = runs / seconds;
}

static void report(const row *which, side *theirs, side *ours)
{
    const workload *work;
    for (size_t i = 0; strcmp((work = workload_at(i))->name, which->engine_row) != 0;)
        i++;
    require(work->prepare(work->len));
    bool is_offered = theirs->gcm != NULL || strcmp(work->unit, "op") == 0;
    double by_default = 0, by_smx = 0, by_engine = 0;
    for (int round = 0; round < ROUNDS; round++) {
        if (is_offered)
            short_run(&by_default, which, work, theirs);
        short_run(&by_smx, which, work, ours);
        short_run(&by_engine, which, work, NULL);
    }
    printf("| %s | %.0f | ", which->name, by_smx);
    if (is_offered)
        printf("%.1f ", by_smx / by_default);
    printf("| %.2f |\n", by_smx / by_engine);
}

int main(void)
{
    static const row rows[] = {
        {"SM4-GCM, 16 KiB", "sm4-gcm-16k", seal},
        {"SM4-GCM, 16 KiB, with its key each time", "sm4-gcm-16k", set_key_and_seal},
        {"SM4-GCM, 1420 bytes", "sm4-gcm-1420", seal},
        {"SM2 key generation", "sm2-keygen", generate},
        {"SM2 sign", "sm2-sign", sign},
        {"SM2 verify", "sm2-verify", verify},
        {"SM2 encrypt", "sm2-encrypt", encrypt_one},
        {"SM2 decrypt", "sm2-decrypt", decrypt_one},
    };
    static side theirs, ours;
    prepare(&theirs, "default", "provider=default");
    prepare(&ours, "smx", "provider=smx");
    puts("| Operation | smx, per second | smx / default | smx / engine |\n|---|--:|--:|--:|");
    for (size_t i = 0; i < SMX_COUNT(rows); i++)
        report(&rows[i], &theirs, &ours);
    return 0;
}
