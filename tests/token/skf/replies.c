/* The bytes that go to a card, and what comes of replies that smx's own card never gives. */
#include "token/skf/call.h"
#include "token/skf/every_function.h"
#include "token/skf/expect.h"
#include "token/skf/mock_link.h"

#define DEVICE handles[SKF_DEVICE]
#define APPLICATION handles[SKF_APPLICATION]
#define CONTAINER handles[SKF_CONTAINER]

/* Pairs in hex: the start of a command, and its whole reply. */
static const char *const *script;

static smx_status follow_script(smx_apdu_reply *reply, const smx_apdu *command)
{
    uint8_t sent[512], bytes[512];
    EXPECT(script[0] != NULL);
    size_t len = from_hex(bytes, script[0]);
    EXPECT(smx_apdu_write(sent, sizeof sent, command) >= len);
    EXPECT_BYTES(sent, bytes, len);
    reply->len = from_hex(bytes, script[1]) - 2;
    reply->status_word = (uint16_t)(bytes[reply->len] << 8 | bytes[reply->len + 1]);
    memcpy(reply->data, bytes, smx_min(reply->len, reply->capacity));
    script += 2;
    return SMX_OK;
}

#define EXPECT_DIALOGUE(call, result, ...)                \
    do {                                                  \
        const char *const lines_[] = {__VA_ARGS__, NULL}; \
        script = lines_;                                  \
        mock_answer = follow_script;                      \
        EXPECT_SAR(call, result);                         \
        EXPECT(script[0] == NULL);                        \
        mock_answer = NULL;                               \
    } while (0)

#define CHALLENGE "80500000000008", "01020304050607089000"

TEST(secure_messaging_follows_annex_b)
{
    BYTE bytes[16];
    EXPECT(open_every_kind());
    EXPECT_DIALOGUE(SKF_VerifyPIN(APPLICATION, USER_TYPE, TEXT("userPin"), NULL), SAR_OK, CHALLENGE,
                    "8018000100001200013c437e43f0ecc7a7b76ba43f47e0c1cd", "9000");
    EXPECT_DIALOGUE(
        SKF_ChangePIN(APPLICATION, ADMIN_TYPE, TEXT("oldAdminPin"), TEXT("newAdminPin"), NULL),
        SAR_OK, CHALLENGE, "8416000000001600017d0584cfa67b22264c89c44a98038f0bcadee8db", "9000");
    EXPECT_DIALOGUE(SKF_UnblockPIN(APPLICATION, TEXT("adminPin"), TEXT("newUserPin"), NULL),
                    SAR_PIN_INVALID, CHALLENGE,
                    "841a00000000160001cd937645b2b4431e05e3d06e619f9d964f27df60", "6a80");
    EXPECT_DIALOGUE(SKF_GenRandom(DEVICE, bytes, 8), SAR_OK, CHALLENGE);
    EXPECT_SKF(SKF_DevAuth(DEVICE, bytes, from_hex(bytes, "5fa2df7aeaf68c7f0ddcec1871ca96b7")));
    EXPECT_DIALOGUE(
        SKF_ChangeDevAuthKey(DEVICE, bytes, from_hex(bytes, "00112233445566778899aabbccddeeff")),
        SAR_OK, CHALLENGE,
        "84120000000024c5a9a72415effd57db0127eb9cff8078731d530b9a4e053621601e6b212507e632962550",
        "9000");
}

TEST(lists_are_joined_and_checked)
{
    static const char *const empty[] = {"9000", "009000", "00009000"};
    static const char *const malformed[] = {"619000",         "61009000",   "00619000",
                                            "61000062009000", "0000009000", "6a9e"};
    CHAR list[16];
    ULONG size = sizeof list;
    EXPECT(open_every_kind());
    EXPECT_DIALOGUE(SKF_EnumApplication(DEVICE, list, &size), SAR_OK, "8022", "6100626a9e", "8022",
                    "63006a9e", "8022", "009000");
    EXPECT(size == 6 && memcmp(list, "a\0bc\0", 6) == 0);
    for (size_t i = 0; i < SMX_COUNT(empty); i++) {
        EXPECT_DIALOGUE(SKF_EnumFiles(APPLICATION, list, &size), SAR_OK, "80340001", empty[i]);
        EXPECT(size == 1 && list[0] == 0);
    }
    for (size_t i = 0; i < SMX_COUNT(malformed); i++)
        EXPECT_DIALOGUE(SKF_EnumContainer(APPLICATION, NULL, &size), SKF_BAD_REPLY, "8046",
                        malformed[i]);
}

static smx_status never_end(smx_apdu_reply *reply, const smx_apdu *command)
{
    (void)command;
    reply->len = reply->capacity;
    reply->status_word = SMX_SW_MORE_DATA;
    memset(reply->data, 'a', reply->len);
    return SMX_OK;
}

TEST(an_endless_list_is_cut_off)
{
    ULONG size;
    EXPECT(open_every_kind());
    mock_answer = never_end;
    EXPECT_SAR(SKF_EnumApplication(DEVICE, NULL, &size), SKF_BAD_REPLY);
}

static size_t miscounted;
static int miscount;

static smx_status miscount_reply(smx_apdu_reply *reply, const smx_apdu *command)
{
    if (command->le != 0 && command->le != SMX_APDU_MAX_LE) {
        reply->len += miscount;
        miscounted++;
    }
    return SMX_OK;
}

TEST(no_function_takes_a_reply_that_is_too_long_or_too_short)
{
    size_t checked = 0;
    for (size_t i = 0; i < 2 * function_count; i++) {
        const skf_function *function = &functions[i / 2];
        if (strcmp(function->name, "SKF_Transmit") == 0)
            continue;
        test_context("%s", function->name);
        mock_answer = NULL;
        EXPECT(open_every_kind());
        mock_answer = miscount_reply;
        miscount = i % 2 ? 1 : -1;
        miscounted = 0;
        ULONG result = call_without(function, handles[function->kind], SIZE_MAX).result;
        EXPECT(miscounted == 0 || result == SKF_BAD_REPLY);
        checked += miscounted;
        SKF_DisConnectDev(DEVICE);
    }
    EXPECT(checked > 100);
}

TEST(lengths_inside_a_reply_must_add_up)
{
    static const char *const replies[] = {"9000",
                                          "0000009000",
                                          "00000003aabb9000",
                                          "00000001aabb9000",
                                          "ffffffffaabb9000",
                                          "00000800aabb9000"};
    BYTE out[300];
    ULONG len = sizeof out;
    EXPECT(open_every_kind());
    for (size_t i = 0; i < SMX_COUNT(replies); i++) {
        EXPECT_DIALOGUE(SKF_ExportCertificate(CONTAINER, TRUE, out, &len), SKF_BAD_REPLY, "804e01",
                        replies[i]);
        EXPECT_DIALOGUE(SKF_ExportPublicKey(CONTAINER, TRUE, out, &len), SKF_BAD_REPLY, "808800",
                        replies[i]);
    }
    DEVHANDLE device;
    EXPECT_DIALOGUE(SKF_ConnectDev(TEXT("mock"), &device), SKF_BAD_REPLY, "8004", "01009000");
    EXPECT_DIALOGUE(SKF_ConnectDev(TEXT("mock"), &device), SAR_NOTSUPPORTYETERR, "8004", "6e00");
}

TEST(connecting_does_not_depend_on_the_lock)
{
    DEVHANDLE device;
    mock_lock_status = SMX_ERR_STORE_FULL;
    EXPECT(open_every_kind());
    mock_lock_status = SMX_ERR_TIMEOUT;
    EXPECT_DIALOGUE(SKF_ConnectDev(TEXT("mock"), &device), SAR_OK, NULL);
    EXPECT_DIALOGUE(SKF_SetLabel(device, TEXT("a")), SAR_NOTSUPPORTYETERR, "8004", "6d00");
}

TEST(the_last_reference_closes_on_the_card)
{
    DEVHANDLE device;
    HANDLE applications[2], container, key;
    EXPECT_SKF(SKF_ConnectDev(TEXT("mock"), &device));
    EXPECT_SKF(SKF_OpenApplication(device, TEXT("app"), &applications[0]));
    EXPECT_SKF(SKF_OpenApplication(device, TEXT("app"), &applications[1]));
    EXPECT_SKF(SKF_OpenContainer(applications[1], TEXT("box"), &container));
    EXPECT_SKF(SKFX_ImportSymmKey(container, SGD_SM3_HMAC, TEXT("k"), 1, &key));
    EXPECT_DIALOGUE(SKF_CloseApplication(applications[1]), SAR_OK, NULL);
    EXPECT_DIALOGUE(SKF_CloseContainer(container), SAR_OK, NULL);
    EXPECT_DIALOGUE(SKF_CloseHandle(key), SAR_OK, "80c40000000006000100010001", "6a8c",
                    "8044000000000400010001", "9000");
    EXPECT_DIALOGUE(SKF_CloseApplication(applications[0]), SAR_OK, "802800000000020001", "9000");
}

TEST(an_old_handle_does_not_reach_what_reuses_its_id)
{
    HCONTAINER successor;
    HAPPLICATION renewed;
    ULONG type;
    EXPECT(open_every_kind());
    EXPECT_SKF(SKF_OpenContainer(APPLICATION, TEXT("another"), &successor));
    EXPECT_DIALOGUE(SKF_GetContainerType(CONTAINER, &type), SAR_INVALIDCONTAINERERR, NULL);
    EXPECT_DIALOGUE(SKF_CloseHandle(handles[SKF_KEY]), SAR_OK, NULL);
    EXPECT_SKF(SKF_GetContainerType(successor, &type));
    EXPECT_SKF(SKF_CreateApplication(DEVICE, TEXT("name"), TEXT("123456"), 3, TEXT("123456"), 3, 0,
                                     &renewed));
    EXPECT_DIALOGUE(SKF_GetContainerType(successor, &type), SAR_APPLICATION_NOT_EXISTS, NULL);
    EXPECT_DIALOGUE(SKF_CloseContainer(successor), SAR_OK, NULL);
    EXPECT_SKF(SKF_ClearSecureState(renewed));
}

static uint8_t staged[1024];
static size_t staged_len;
static uint16_t verdict = SMX_SW_OK;

static smx_status stage_firmware(smx_apdu_reply *reply, const smx_apdu *command)
{
    if (command->ins != SMX_INS_UPDATE_FIRMWARE)
        return SMX_OK;
    if (command->p1 == SMX_FIRMWARE_BEGIN)
        staged_len = 0;
    EXPECT(command->bulk_len <= (staged_len == 0 ? SMX_FIRMWARE_HEADER_LEN : 256));
    smx_copy(staged + staged_len, command->bulk, command->bulk_len);
    staged_len += command->bulk_len;
    if (command->p1 == SMX_FIRMWARE_FINISH)
        reply->status_word = verdict;
    return SMX_OK;
}

TEST(firmware_goes_in_pieces_and_its_version_is_checked)
{
    BYTE image[1000], code[22];
    ULONG len = sizeof code;
    EXPECT(open_every_kind());
    EXPECT_DIALOGUE(SKFE_GetHwCode(DEVICE, code, &len), SAR_OK, "80060100",
                    "303132333435363738393031323334353637383930319000");
    EXPECT_BYTES(code, "0123456789012345678901", 22);

    random_fill(image, sizeof image);
    mock_answer = stage_firmware;
    EXPECT_SAR(SKFE_UpdateFirmware(TEXT("mock"), image, sizeof image), SAR_FAIL);
    image[6] = 0, image[7] = 1;
    EXPECT_SKF(SKFE_UpdateFirmware(TEXT("mock"), image, sizeof image));
    EXPECT(staged_len == sizeof image);
    EXPECT_BYTES(staged, image, sizeof image);
    verdict = SMX_SW_VERIFICATION_FAILED;
    EXPECT_SAR(SKFE_UpdateFirmware(TEXT("mock"), image, sizeof image), SAR_FW_SIGNATURE_INVALID);
}

static BYTE in[32], out[32];

static smx_status expect_callers_buffers(smx_apdu_reply *reply, const smx_apdu *command)
{
    EXPECT(command->ins == SMX_INS_ENCRYPT && command->bulk == in && reply->data == out);
    return SMX_OK;
}

TEST(bulk_data_goes_by_reference)
{
    ULONG len = sizeof out;
    EXPECT(open_every_kind());
    EXPECT_SKF(SKF_EncryptInit(handles[SKF_KEY], (BLOCKCIPHERPARAM){.IVLen = 16}));
    mock_answer = expect_callers_buffers;
    EXPECT_SKF(SKF_Encrypt(handles[SKF_KEY], in, sizeof in, out, &len));
}

TEST(no_command_or_reply_stays_in_memory)
{
    EXPECT(open_every_kind());
    smx_client *client = &smx_skf_find_object(DEVICE)->as.connection->client;
    memset(client->fields, 0, sizeof client->fields);
    memset(client->reply, 0, sizeof client->reply);
    for (const skf_function *function = functions; strstr(function->name, "Close") == NULL;
         function++) {
        test_context("%s", function->name);
        call_without(function, handles[function->kind], SIZE_MAX);
        EXPECT_FILLED(client->fields, 0, 2048);
        EXPECT_FILLED(client->reply, 0, 2048);
    }
}

TEST(every_status_word_has_a_result_and_every_result_a_phrase)
{
    for (smx_outcome outcome = 0x6000; outcome < 0x7000; outcome++) {
        for (skf_kind kind = SKF_DEVICE; kind <= SKF_KEY; kind++) {
            ULONG result = smx_skf_result_of(outcome, 0, kind);
            EXPECT(result != SAR_OK && smx_skf_result_string(result) != smx_skf_result_string(1));
        }
    }
    EXPECT(smx_skf_result_of(0x6C03, 0, SKF_DEVICE) == SAR_INDATALENERR);
    EXPECT(smx_skf_result_of(0x6F00, 0, SKF_DEVICE) == SAR_UNKNOWNERR);
    EXPECT(smx_skf_result_of(0x6A84, SMX_INS_CREATE_CONTAINER, SKF_APPLICATION) ==
           SAR_REACH_MAX_CONTAINER_COUNT);
}
