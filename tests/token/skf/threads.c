/* Threads that share a connection, have their own, or close what another is using. */
#include <sched.h>
#include <stdlib.h>
#include <unistd.h>

#include "token/skf/fixture.h"

enum {
    THREADS = 4,
    ROUNDS = 40
};

static session shared;
static ECCPUBLICKEYBLOB signer;

static void run_threads(void *(*body)(void *), void *argument, void (*meanwhile)(void))
{
    pthread_t threads[THREADS];
    for (size_t i = 0; i < THREADS; i++)
        EXPECT(pthread_create(&threads[i], NULL, body, argument) == 0);
    if (meanwhile != NULL)
        meanwhile();
    for (size_t i = 0; i < THREADS; i++)
        EXPECT(pthread_join(threads[i], NULL) == 0);
}

static void sign_and_encrypt(session s)
{
    BYTE message[48], digest[32], sealed[48], expected[48];
    ULONG len = sizeof digest;
    ECCSIGNATUREBLOB signature;
    HANDLE handle;
    smx_sm4_key key;
    EXPECT_SKF(SKF_GenRandom(s.device, message, sizeof message));
    EXPECT_SKF(SKF_DigestInit(s.device, SGD_SM3, &signer, TEXT("1234567812345678"), 16, &handle));
    EXPECT_SKF(SKF_Digest(handle, message, sizeof message, digest, &len));
    EXPECT_SKF(SKF_CloseHandle(handle));
    EXPECT_SKF(SKF_ECCSignData(s.container, digest, 32, &signature));
    expect_signature(&signature, &signer, message, sizeof message);

    len = sizeof sealed;
    smx_sm4_set_key(&key, digest);
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, expected, message, len));
    EXPECT_SKF(SKF_SetSymmKey(s.device, digest, SGD_SM4_ECB, &handle));
    EXPECT_SKF(SKF_EncryptInit(handle, (BLOCKCIPHERPARAM){0}));
    EXPECT_SKF(SKF_Encrypt(handle, message, len, sealed, &len));
    EXPECT_SKF(SKF_CloseHandle(handle));
    EXPECT_BYTES(sealed, expected, len);
}

/* Another thread's SKF_GenRandom must not come between a login's challenge and its answer. */
static void *work(void *own_connection)
{
    session s = own_connection != NULL ? join_session(own_connection) : shared;
    for (size_t round = 0; round < ROUNDS; round++) {
        if (round % 8 == 0)
            EXPECT_SKF(SKF_VerifyPIN(s.application, USER_TYPE, USER_PIN, NULL));
        sign_and_encrypt(s);
    }
    if (own_connection != NULL)
        EXPECT_SKF(SKF_DisConnectDev(s.device));
    return NULL;
}

static void start_shared_session(void)
{
    shared = start_soft_session("shared", 0);
    EXPECT_SKF(SKF_GenECCKeyPair(shared.container, SGD_SM2_1, &signer));
}

TEST(threads_share_a_connection)
{
    start_shared_session();
    run_threads(work, NULL, NULL);
}

TEST(threads_have_their_own_connections)
{
    start_shared_session();
    run_threads(work, "shared", NULL);
}

static _Atomic(HANDLE) device, container, key, digest;
static atomic_bool finished;
static atomic_size_t successes;

static void expect_done_or_closed(ULONG result)
{
    EXPECT(result == SAR_OK || result == SAR_INVALIDHANDLEERR);
    successes += result == SAR_OK;
}

static void *use_whatever_is_open(void *unused)
{
    BYTE bytes[256] = {0};
    while (!finished) {
        ULONG len = sizeof bytes;
        HANDLE made = NULL;
        expect_done_or_closed(SKF_DigestUpdate(digest, bytes, len));
        expect_done_or_closed(SKF_EncryptInit(key, (BLOCKCIPHERPARAM){0}));
        expect_done_or_closed(SKF_ExportPublicKey(container, TRUE, bytes, &len));
        expect_done_or_closed(SKF_DigestInit(device, SGD_SHA256, NULL, NULL, 0, &made));
        expect_done_or_closed(SKF_CloseHandle(atomic_exchange(&digest, made)));
        sched_yield();
    }
    return unused;
}

static void open_and_close(void)
{
    for (size_t round = 0; round < ROUNDS; round++) {
        HANDLE opened = connect_to("shared"), application;
        device = opened;
        EXPECT_SKF(SKF_OpenApplication(device, TEXT("app"), &application));
        EXPECT_SKF(SKF_OpenContainer(application, TEXT("box"), &opened));
        container = opened;
        EXPECT_SKF(SKFX_ImportSymmKey(container, SGD_SM4_ECB, FACTORY_KEY, 16, &opened));
        key = opened;
        for (size_t before = successes; successes < before + 20;)
            sched_yield();
        if (round % 2) {
            EXPECT_SKF(SKF_CloseContainer(container));
            EXPECT_SKF(SKF_CloseHandle(key));
        }
        EXPECT_SKF(SKF_DisConnectDev(device));
    }
    finished = true;
}

TEST(threads_survive_handles_that_close_under_them)
{
    start_shared_session();
    run_threads(use_whatever_is_open, NULL, open_and_close);
}

static void *wait_behind_the_lock(void *other)
{
    BYTE byte;
    EXPECT_SKF(SKF_GenRandom(other, &byte, 1));
    EXPECT(finished);
    return NULL;
}

static void work_and_unlock(void)
{
    usleep(20000);
    sign_and_encrypt(shared);
    finished = true;
    EXPECT_SKF(SKF_UnlockDev(shared.device));
}

TEST(threads_that_wait_in_a_command_hold_up_no_other_connection)
{
    start_shared_session();
    DEVHANDLE other = connect_to("shared");
    EXPECT_SKF(SKF_LockDev(shared.device, 0));
    run_threads(wait_behind_the_lock, other, work_and_unlock);
}

static atomic_size_t cancelled;

static void *wait_until_cancelled(void *unused)
{
    CHAR name[128];
    ULONG len = sizeof name, event;
    EXPECT_SAR(SKF_WaitForDevEvent(name, &len, &event), SAR_NOT_EVENTERR);
    cancelled++;
    return unused;
}

static void cancel_all(void)
{
    for (; cancelled < THREADS; usleep(1000))
        EXPECT_SKF(SKF_CancelWaitForDevEvent());
}

static void expect_event(ULONG expected)
{
    CHAR name[8];
    ULONG len = 0, event = 0;
    EXPECT_SKF(SKF_WaitForDevEvent(NULL, &len, &event));
    EXPECT(len-- == 8);
    EXPECT_SAR(SKF_WaitForDevEvent(name, &len, &event), SAR_BUFFER_TOO_SMALL);
    EXPECT_SKF(SKF_WaitForDevEvent(name, &len, &event));
    EXPECT(event == expected && strcmp((char *)name, "visitor") == 0);
}

TEST(threads_are_cancelled_and_no_event_is_lost)
{
    char away[4200];
    (void)snprintf(away, sizeof away, "%s-away", token_folder());
    run_threads(wait_until_cancelled, NULL, cancel_all);
    make_soft_token("visitor", 0);
    expect_event(SKFX_EVENT_INSERTED);
    EXPECT(rename(token_folder(), away) == 0);
    expect_event(SKFX_EVENT_REMOVED);
}
