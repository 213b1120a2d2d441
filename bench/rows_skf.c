/* SKF on software tokens, beside the engine that it wraps and beside itself. */
#include <err.h>
#include <ftw.h>
#include <limits.h>
#include <pthread.h>
#include <smx/skf.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "timing.h"
#include "token/host/host.h"

#define PIN ((LPSTR) "123456")
#define APPLICATION ((LPSTR) "bench")

enum {
    PIN_LEN = 6,
    STRIDE = 7919, /* a prime, so that lookups visit every container and in no helpful order */
    SIGNATURES_ON_A_THREAD = 500
};

typedef struct {
    const char *name;
    size_t containers, turn;
    DEVHANDLE device;
    HAPPLICATION application;
    HCONTAINER first;
    ECCPUBLICKEYBLOB first_key;
} connection;

static connection small = {.name = "small", .containers = 10};
static connection second = {.name = "small", .containers = 10};
static connection large = {.name = "large", .containers = 10000};
static HANDLE session_key;
static char folder[PATH_MAX];

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_folder(void)
{
    nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS);
}

/* In memory if possible: filling a token syncs twice for each container. No row writes. */
static void make_folder(void)
{
    const char *parent = getenv("TMPDIR");
    if (parent == NULL)
        parent = access("/dev/shm", W_OK) == 0 ? "/dev/shm" : "/tmp";
    (void)snprintf(folder, sizeof folder, "%s/smx-bench-XXXXXX", parent);
    if (mkdtemp(folder) == NULL || atexit(remove_folder) != 0 ||
        setenv("SMX_TOKEN_DIR", folder, 1) != 0)
        err(1, "%s", folder);
}

static LPSTR container_name(char name[32], size_t index)
{
    (void)snprintf(name, 32, "container %zu", index);
    return (LPSTR)name;
}

static bool create_application(connection *token)
{
    BYTE block[SMX_SM4_BLOCK_LEN];
    smx_sm4_key key;
    smx_sm4_set_key(&key, (const uint8_t *)"1234567812345678");
    if (SKF_GenRandom(token->device, block, sizeof block) != SAR_OK)
        return false;
    smx_sm4_encrypt_block(&key, block, block);
    return SKF_DevAuth(token->device, block, sizeof block) == SAR_OK &&
           SKF_CreateApplication(token->device, APPLICATION, PIN, 3, PIN, 3, 0,
                                 &token->application) == SAR_OK;
}

static bool fill(const connection *token)
{
    char name[32];
    HCONTAINER container;
    ECCPUBLICKEYBLOB key;
    for (size_t i = 0; i < token->containers; i++)
        if (SKF_CreateContainer(token->application, container_name(name, i), &container) !=
                SAR_OK ||
            SKF_GenECCKeyPair(container, SGD_SM2_1, &key) != SAR_OK ||
            SKF_CloseContainer(container) != SAR_OK)
            return false;
    return true;
}

static bool log_in(connection *token)
{
    if (token->first != NULL)
        return true;
    if (folder[0] == 0)
        make_folder();
    char name[32];
    ULONG len = sizeof token->first_key;
    smx_status created = smx_soft_token_create(token->name, &(smx_soft_token_settings){0});
    bool is_new = created == SMX_OK;
    return (is_new || created == SMX_ERR_TOKEN_EXISTS) &&
           SKF_ConnectDev((LPSTR)token->name, &token->device) == SAR_OK &&
           (!is_new || create_application(token)) &&
           SKF_OpenApplication(token->device, APPLICATION, &token->application) == SAR_OK &&
           SKF_VerifyPIN(token->application, USER_TYPE, PIN, NULL) == SAR_OK &&
           (!is_new || fill(token)) &&
           SKF_OpenContainer(token->application, container_name(name, 0), &token->first) ==
               SAR_OK &&
           SKF_ExportPublicKey(token->first, TRUE, (BYTE *)&token->first_key, &len) == SAR_OK;
}

static bool prepare_small(size_t len)
{
    (void)len;
    return log_in(&small) && log_in(&second) &&
           (session_key != NULL || SKF_SetSymmKey(small.device, (BYTE *)workload_seed(0),
                                                  SGD_SM4_ECB, &session_key) == SAR_OK);
}

static bool prepare_large(size_t len)
{
    (void)len;
    return log_in(&large);
}

static bool encrypt_ecb(size_t len)
{
    ULONG written = (ULONG)len;
    return SKF_EncryptInit(session_key, (BLOCKCIPHERPARAM){0}) == SAR_OK &&
           SKF_Encrypt(session_key, workload_input(0), (ULONG)len, workload_output(0), &written) ==
               SAR_OK;
}

static bool sign_message(connection *token, size_t len)
{
    BYTE digest[SMX_SM3_DIGEST_LEN];
    ULONG digest_len = sizeof digest;
    ECCSIGNATUREBLOB signature;
    HANDLE hash;
    return SKF_DigestInit(token->device, SGD_SM3, &token->first_key, (BYTE *)SMX_SM2_DEFAULT_ID,
                          SMX_SM2_DEFAULT_ID_LEN, &hash) == SAR_OK &&
           SKF_Digest(hash, workload_input(0), (ULONG)len, digest, &digest_len) == SAR_OK &&
           SKF_CloseHandle(hash) == SAR_OK &&
           SKF_ECCSignData(token->first, digest, digest_len, &signature) == SAR_OK;
}

static bool sign(size_t len)
{
    return sign_message(&small, len);
}

/* NULL on failure. */
static void *sign_many(void *token)
{
    for (size_t i = 0; i < SIGNATURES_ON_A_THREAD; i++)
        if (!sign_message(token, SMX_SM3_DIGEST_LEN))
            return NULL;
    return token;
}

static bool sign_on_two_connections(size_t len)
{
    pthread_t thread;
    void *other;
    (void)len;
    if (pthread_create(&thread, NULL, sign_many, &second) != 0)
        return false;
    void *own = sign_many(&small);
    return pthread_join(thread, &other) == 0 && own != NULL && other != NULL;
}

/* Opens a container by name, signs a digest with it, and closes it. */
static bool look_up(connection *token, size_t len)
{
    char name[32];
    HCONTAINER container;
    ECCSIGNATUREBLOB signature;
    token->turn = (token->turn + STRIDE) % token->containers;
    return SKF_OpenContainer(token->application, container_name(name, token->turn), &container) ==
               SAR_OK &&
           SKF_ECCSignData(container, workload_input(0), (ULONG)len, &signature) == SAR_OK &&
           SKF_CloseContainer(container) == SAR_OK;
}

static bool look_up_in_small(size_t len)
{
    return look_up(&small, len);
}

static bool look_up_in_large(size_t len)
{
    return look_up(&large, len);
}

static void nearly_the_pin(uint8_t *fixed)
{
    if (!log_in(&small))
        errx(1, "cannot log in to a token");
    memcpy(fixed, PIN, PIN_LEN);
    fixed[PIN_LEN - 1] ^= 1;
}

static void check_pin(const uint8_t *guess)
{
    CHAR pin[PIN_LEN + 1] = {0};
    for (size_t i = 0; i < PIN_LEN; i++)
        pin[i] = (CHAR)((guess[i] & 0x5f) | 0x20);
    SKF_VerifyPIN(small.application, USER_TYPE, pin, NULL);
}

static void restore_tries(void)
{
    if (SKF_VerifyPIN(small.application, USER_TYPE, PIN, NULL) != SAR_OK)
        errx(1, "the PIN was refused");
}

const timed_subject skf_subjects[] = {
    {"skf-pin", check_pin, nearly_the_pin, restore_tries},
    {0},
};

const workload skf_workloads[] = {
    {"skf-sm4-ecb-16k", "B", 16384, 1, prepare_small, encrypt_ecb},
    {"skf-sm2-sign", "op", 32, 1, prepare_small, sign},
    {"skf-sm2-sign-2-threads", "op", 32, 2 * SIGNATURES_ON_A_THREAD, prepare_small,
     sign_on_two_connections},
    {"skf-lookup-10", "op", 32, 1, prepare_small, look_up_in_small},
    {"skf-lookup-10000", "op", 32, 1, prepare_large, look_up_in_large},
    {0},
};

const bench_row skf_rows[] = {
    {"skf-sm4-ecb-16k", NULL, 0.85, 0.9, "sm4-ecb-16k"},
    {"skf-sm2-sign", NULL, 0.85, 0.85, "sm2-sign"},
    {"skf-sm2-sign-2-threads", NULL, 0, 0, "skf-sm2-sign"},
    {"skf-lookup-10", NULL, 0, 0, "skf-sm2-sign"},
    {"skf-lookup-10000", NULL, 0, 0, "skf-lookup-10"},
    {0},
};
