/* Every function, given a wrong handle or NULL. */
#include "token/skf/every_function.h"
#include "token/skf/expect.h"
#include "token/skf/mock_link.h"

static smx_status refuse_to_be_asked(smx_apdu_reply *reply, const smx_apdu *command)
{
    (void)reply, (void)command;
    test_fail(__FILE__, __LINE__, "a command reached the card");
}

static bool takes(const skf_function *function, skf_kind kind)
{
    return kind == function->kind ||
           (kind == SKF_DEVICE && strcmp(function->name, "SKFX_ImportSymmKey") == 0) ||
           (kind > SKF_KEY && strcmp(function->name, "SKF_CloseHandle") == 0);
}

static void expect_refused(const skf_function *function, HANDLE handle)
{
    EXPECT_SAR(call_without(function, handle, SIZE_MAX).result, SAR_INVALIDHANDLEERR);
}

TEST(every_function_refuses_null_stale_and_foreign_handles)
{
    HANDLE stale[SMX_COUNT(handles)];
    EXPECT(open_every_kind());
    memcpy(stale, handles, sizeof stale);
    EXPECT_SKF(SKF_DisConnectDev(handles[SKF_DEVICE]));
    EXPECT(open_every_kind()); /* in the places that the stale ones had */
    mock_answer = refuse_to_be_asked;
    for (const skf_function *function = functions; function < functions + function_count;
         function++) {
        test_context("%s", function->name);
        expect_refused(function, NULL);
        for (skf_kind kind = SKF_DEVICE; kind < SMX_COUNT(handles); kind++) {
            expect_refused(function, stale[kind]);
            expect_refused(function, (char *)stale + kind);
            if (takes(function, kind))
                continue;
            expect_refused(function, handles[kind]);
            expect_refused(function, (char *)handles[kind] - kind + function->kind);
        }
    }
}

static void start_operation_for(const skf_function *function)
{
    BLOCKCIPHERPARAM param = {.IVLen = 16};
    EXPECT_SKF((strstr(function->name, "Decrypt") != NULL ? SKF_DecryptInit : SKF_EncryptInit)(
        handles[SKF_KEY], param));
}

TEST(every_function_refuses_null_where_it_needs_a_pointer)
{
    for (const skf_function *function = functions; function < functions + function_count;
         function++) {
        size_t pointers = call_without(function, NULL, SIZE_MAX).pointers;
        for (size_t i = 0; i < pointers; i++) {
            test_context("%s, pointer %zu", function->name, i);
            EXPECT(open_every_kind());
            start_operation_for(function);
            call_report report = call_without(function, handles[function->kind], i);
            if (report.lacks_required)
                EXPECT_SAR(report.result, SAR_INVALIDPARAMERR);
            else
                EXPECT(report.result != SAR_INVALIDPARAMERR);
            EXPECT_SKF(SKF_DisConnectDev(handles[SKF_DEVICE]));
        }
    }
}

static size_t commands;

static smx_status be_gone(smx_apdu_reply *reply, const smx_apdu *command)
{
    (void)reply, (void)command;
    commands++;
    return SMX_ERR_NO_DEVICE;
}

TEST(every_command_reports_a_lost_card_and_every_handle_still_closes)
{
    for (const skf_function *function = functions; function < functions + function_count;
         function++) {
        test_context("%s", function->name);
        mock_answer = NULL;
        EXPECT(open_every_kind());
        start_operation_for(function);
        mock_answer = be_gone;
        commands = 0;
        ULONG result = call_without(function, handles[function->kind], SIZE_MAX).result;
        if (strstr(function->name, "Close") != NULL)
            EXPECT_SKF(result);
        else
            EXPECT((result == SAR_DEVICE_REMOVED) == (commands != 0));
        SKF_DisConnectDev(handles[SKF_DEVICE]);
    }
}

TEST(handles_run_out_cleanly)
{
    DEVHANDLE device, another;
    HANDLE digest, last = NULL;
    size_t count = 1;
    EXPECT_SKF(SKF_ConnectDev(TEXT("mock"), &device));
    for (; SKF_DigestInit(device, SGD_SM3, NULL, NULL, 0, &last) == SAR_OK; count++)
        ;
    EXPECT(count == SKF_MAX_HANDLES);
    EXPECT_SAR(SKF_OpenApplication(device, TEXT("app"), &digest), SAR_MEMORYERR);
    EXPECT_SAR(SKF_ConnectDev(TEXT("mock"), &another), SAR_MEMORYERR);
    EXPECT_SKF(SKF_CloseHandle(last));
    EXPECT_SKF(SKF_DigestInit(device, SGD_SM3, NULL, NULL, 0, &digest));
    EXPECT(digest != last);
    EXPECT_SKF(SKF_DisConnectDev(device));
}
