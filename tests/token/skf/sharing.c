/* Handles whose object goes away, and processes that share a token. */
#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include "token/skf/fixture.h"

TEST(handles_of_what_was_deleted_can_only_be_closed)
{
    session s = start_session();
    ECCPUBLICKEYBLOB blob;
    HANDLE key;
    ULONG size;
    EXPECT_SKF(SKFX_ImportSymmKey(s.container, SGD_SM4_ECB, FACTORY_KEY, 16, &key));
    EXPECT_SKF(SKF_DeleteContainer(s.application, TEXT("box")));
    HCONTAINER successor = create_container(s.application, "box");
    EXPECT_SAR(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &blob), SAR_INVALIDCONTAINERERR);
    EXPECT_SAR(SKF_EncryptInit(key, (BLOCKCIPHERPARAM){0}), SAR_INVALIDCONTAINERERR);
    EXPECT_SKF(SKF_CloseContainer(s.container));
    EXPECT_SKF(SKF_CloseHandle(key));
    EXPECT_SAR(SKF_CloseHandle(key), SAR_INVALIDHANDLEERR);
    EXPECT_SKF(SKF_GenECCKeyPair(successor, SGD_SM2_1, &blob));

    EXPECT_SKF(SKF_DeleteApplication(s.device, TEXT("app")));
    HAPPLICATION renewed = create_application(s.device, "app");
    EXPECT_SAR(SKF_EnumContainer(s.application, NULL, &size), SAR_APPLICATION_NOT_EXISTS);
    EXPECT_SAR(SKF_GenECCKeyPair(successor, SGD_SM2_1, &blob), SAR_APPLICATION_NOT_EXISTS);
    EXPECT_SKF(SKF_CloseApplication(s.application));
    EXPECT_SKF(SKF_CloseContainer(successor));
    EXPECT_LIST(SKF_EnumContainer, renewed, "");
}

TEST(closing_gives_the_cards_room_back)
{
    session s = start_session();
    for (size_t i = 0; i < (getenv("SMX_TEST_DEVICE") != NULL ? 100 : 5000); i++) {
        HCONTAINER again;
        HANDLE key;
        EXPECT_SKF(SKF_OpenContainer(s.application, TEXT("box"), &again));
        EXPECT_SKF(SKFX_ImportSymmKey(again, SGD_SM4_ECB, FACTORY_KEY, 16, &key));
        EXPECT_SKF(SKF_CloseContainer(again));
        EXPECT_SKF(SKF_CloseHandle(key));
    }
    import_sm2_pair(s.container, KEY_TYPE_SIGVER);
}

static pid_t in_child(void (*body)(void))
{
    pid_t child = fork();
    EXPECT(child >= 0);
    if (child == 0) {
        body();
        _exit(0);
    }
    return child;
}

static void expect_success(pid_t child)
{
    int status;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static session parent;

static void replace_the_key(void)
{
    ECCPUBLICKEYBLOB key;
    EXPECT_SAR(SKF_GenECCKeyPair(parent.container, SGD_SM2_1, &key), SAR_INVALIDHANDLEERR);
    EXPECT_SAR(SKF_DisConnectDev(parent.device), SAR_INVALIDHANDLEERR);
    EXPECT_SKF(SKF_GenECCKeyPair(join_session("shared").container, SGD_SM2_1, &key));
}

TEST(a_forked_child_connects_for_itself_and_its_changes_show)
{
    parent = start_soft_session("shared", 0);
    ECCPUBLICKEYBLOB old_key = import_sm2_pair(parent.container, KEY_TYPE_SIGVER).public_blob, key;
    ECCSIGNATUREBLOB signature;
    BYTE digest[32] = {0};
    ULONG len = sizeof key;
    EXPECT_SKF(SKF_ECCSignData(parent.container, digest, 32, &signature));
    expect_success(in_child(replace_the_key));
    EXPECT_SKF(SKF_ExportPublicKey(parent.container, TRUE, (BYTE *)&key, &len));
    EXPECT(memcmp(&key, &old_key, len) != 0);
    digest_for(digest, &key, "abc", 3);
    EXPECT_SKF(SKF_ECCSignData(parent.container, digest, 32, &signature));
    expect_signature(&signature, &key, "abc", 3);
}

static void lock_and_stop(void)
{
    EXPECT_SKF(SKF_LockDev(connect_to("shared"), 0xFFFFFFFF));
    (void)raise(SIGSTOP);
}

TEST(the_lock_holds_across_processes_and_dies_with_its_holder)
{
    int status;
    make_soft_token("shared", 0);
    pid_t child = in_child(lock_and_stop);
    EXPECT(waitpid(child, &status, WUNTRACED) == child && WIFSTOPPED(status));
    DEVHANDLE device = connect_to("shared");
    ULONG while_held = SKF_LockDev(device, 10);
    EXPECT(kill(child, SIGKILL) == 0);
    EXPECT_SAR(while_held, SAR_TIMEOUTERR);
    EXPECT_SKF(SKF_LockDev(device, 0xFFFFFFFF));
    EXPECT(waitpid(child, &status, 0) == child);
}

static int reports[2];

static void guess_for_ever(void)
{
    HAPPLICATION application;
    EXPECT_SKF(SKF_OpenApplication(connect_to("shared"), TEXT("app"), &application));
    while (SKF_VerifyPIN(application, USER_TYPE, TEXT("a guess"), NULL) == SAR_PIN_INCORRECT)
        EXPECT(write(reports[1], "", 1) == 1);
}

TEST(killing_guessers_refunds_no_try)
{
    enum {
        LIMIT = 255,
        GUESSERS = 2
    };
    HAPPLICATION application;
    ULONG max, left, answered = 0;
    BOOL is_default;
    char byte;
    make_soft_token("shared", 0);
    DEVHANDLE device = connect_to("shared");
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SKF(
        SKF_CreateApplication(device, TEXT("app"), ADMIN_PIN, 3, USER_PIN, LIMIT, 0, &application));
    for (int round = 0; round < 8 && answered < LIMIT / 2; round++) {
        pid_t children[GUESSERS];
        EXPECT(pipe(reports) == 0);
        for (size_t i = 0; i < GUESSERS; i++)
            children[i] = in_child(guess_for_ever);
        close(reports[1]);
        EXPECT(read(reports[0], &byte, 1) == 1);
        usleep(random_below(500));
        for (size_t i = 0; i < GUESSERS; i++)
            EXPECT(kill(children[i], SIGKILL) == 0 && waitpid(children[i], NULL, 0) == children[i]);
        for (answered++; read(reports[0], &byte, 1) == 1;)
            answered++;
        close(reports[0]);
        EXPECT_SKF(SKF_GetPINInfo(application, USER_TYPE, &max, &left, &is_default));
        EXPECT(left + answered <= LIMIT);
    }
    EXPECT_SKF(SKF_UnblockPIN(application, ADMIN_PIN, USER_PIN, NULL));
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, USER_PIN, NULL));
}
