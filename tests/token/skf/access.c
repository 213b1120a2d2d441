/* The device key, applications and PINs. */
#include "token/skf/fixture.h"

#define WRONG_PIN TEXT("wrong-pin")
#define NEW_KEY TEXT("a new device key")

static smx_client_exchange *real_exchange;
static uint8_t last_class;

static smx_status note_class(void *state, smx_apdu_reply *reply, const smx_apdu *command)
{
    last_class = command->cla;
    return real_exchange(state, reply, command);
}

static DEVHANDLE reconnect_and_watch(DEVHANDLE device)
{
    EXPECT_SKF(SKF_DisConnectDev(device));
    device = connect_device();
    real_exchange = client_of(device)->exchange;
    client_of(device)->exchange = note_class;
    return device;
}

TEST(the_device_key_goes_in_clear_only_when_the_old_one_is_unknown)
{
    DEVHANDLE device = reconnect_and_watch(connect_device());
    HANDLE key;
    EXPECT_SAR(SKF_ChangeDevAuthKey(device, NEW_KEY, 16), SAR_DEVNOAUTH);
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SAR(SKF_ChangeDevAuthKey(device, NEW_KEY, 15), SAR_INDATALENERR);
    EXPECT_SKF(SKF_ChangeDevAuthKey(device, TEXT("an interim key.."), 16));
    EXPECT(last_class == SMX_CLA_MAC);
    EXPECT_SKF(SKF_ChangeDevAuthKey(device, NEW_KEY, 16));
    EXPECT(last_class == SMX_CLA_MAC);

    device = reconnect_and_watch(device);
    EXPECT_SAR(authenticate(device, FACTORY_KEY), SAR_FAIL);
    EXPECT_SKF(authenticate(device, NEW_KEY));
    EXPECT_SKF(SKF_ChangeDevAuthKey(device, TEXT("the third key..."), 16));
    EXPECT(last_class == SMX_CLA_PLAIN);

    device = reconnect_and_watch(device);
    EXPECT_SKF(SKF_SetSymmKey(device, TEXT("the third key..."), SGD_SM4_ECB, &key));
    EXPECT_SKF(SKF_CloseHandle(key));
    EXPECT_SKF(authenticate(device, TEXT("the third key...")));
    EXPECT_SKF(SKF_ChangeDevAuthKey(device, FACTORY_KEY, 16));
    EXPECT(last_class == SMX_CLA_MAC);
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
}

TEST(the_device_key_locks_after_fifteen_tries)
{
    BYTE answer[16] = {0};
    make_soft_token("guessed", 0);
    DEVHANDLE device = connect_to("guessed");
    EXPECT_SAR(SKF_DevAuth(device, answer, 16), SAR_FAIL); /* no challenge, and no try */
    EXPECT_SAR(SKF_DevAuth(device, answer, 8), SAR_INDATALENERR);
    for (int i = 1; i <= 15; i++)
        EXPECT_SAR(authenticate(device, NEW_KEY), i < 15 ? SAR_FAIL : SAR_AUTH_BLOCKED);
    EXPECT_SAR(authenticate(device, FACTORY_KEY), SAR_AUTH_BLOCKED);
}

static ULONG try_creating(DEVHANDLE device, const char *name, const char *pin, DWORD tries)
{
    HAPPLICATION application;
    return SKF_CreateApplication(device, TEXT(name), ADMIN_PIN, tries, TEXT(pin), tries,
                                 SECURE_USER_ACCOUNT, &application);
}

TEST(applications_are_made_listed_and_deleted)
{
    DEVHANDLE device = connect_device();
    HAPPLICATION application;
    CHAR empty[2] = {1, 1};
    ULONG size = 2;
    EXPECT_SKF(SKF_EnumApplication(device, empty, &size));
    EXPECT(size == 1 && empty[0] == 0 && empty[1] == 0);
    EXPECT_SAR(try_creating(device, "one", "123456", 1), SAR_DEVNOAUTH);
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SKF(try_creating(device, "one", "123456", 1));
    EXPECT_SKF(try_creating(device, "12345678901234567890123456789012", "1234567890123456", 255));
    EXPECT_SAR(try_creating(device, "one", "123456", 1), SAR_APPLICATION_EXISTS);
    EXPECT_SAR(try_creating(device, "", "123456", 1), SAR_NAMELENERR);
    EXPECT_SAR(try_creating(device, "123456789012345678901234567890123", "123456", 1),
               SAR_NAMELENERR);
    EXPECT_SAR(try_creating(device, "two", "12345", 1), SAR_PIN_LEN_RANGE);
    EXPECT_SAR(try_creating(device, "two", "12345678901234567", 1), SAR_PIN_LEN_RANGE);
    EXPECT_SAR(try_creating(device, "two", "123456", 0), SAR_INDATAERR);
    EXPECT_LIST(SKF_EnumApplication, device, "one\00012345678901234567890123456789012\0");

    EXPECT_SKF(SKF_DeleteApplication(device, TEXT("one")));
    EXPECT_SAR(SKF_DeleteApplication(device, TEXT("one")), SAR_APPLICATION_NOT_EXISTS);
    EXPECT_SAR(SKF_OpenApplication(device, TEXT("one"), &application), SAR_APPLICATION_NOT_EXISTS);
    EXPECT_SKF(SKF_OpenApplication(device, TEXT("12345678901234567890123456789012"), &application));
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, TEXT("1234567890123456"), NULL));

    /* A status word counts no further than 15. */
    ULONG left;
    EXPECT_SAR(SKF_VerifyPIN(application, USER_TYPE, WRONG_PIN, &left), SAR_PIN_INCORRECT);
    EXPECT(left == 254);
    EXPECT_SAR(SKF_UnblockPIN(application, WRONG_PIN, USER_PIN, &left), SAR_PIN_INCORRECT);
    EXPECT(left == 254);
}

static void expect_pin_info(HAPPLICATION application, ULONG type, ULONG left, BOOL is_default)
{
    ULONG actual_max, actual_left;
    BOOL actual_default;
    EXPECT_SKF(SKF_GetPINInfo(application, type, &actual_max, &actual_left, &actual_default));
    EXPECT(actual_max == TRIES && actual_left == left && actual_default == is_default);
}

static bool is_logged_in(HAPPLICATION application)
{
    ULONG result = SKF_DeleteContainer(application, TEXT("absent"));
    EXPECT(result == SAR_CONTAINER_NOT_EXISTS || result == SAR_USER_NOT_LOGGED_IN);
    return result == SAR_CONTAINER_NOT_EXISTS;
}

TEST(a_pin_counts_down_locks_and_is_unblocked)
{
    HAPPLICATION application = start_session().application;
    ULONG left;
    expect_pin_info(application, USER_TYPE, TRIES, TRUE);
    EXPECT_SAR(SKF_VerifyPIN(application, 2, USER_PIN, &left), SAR_USER_TYPE_INVALID);
    EXPECT_SAR(SKF_VerifyPIN(application, USER_TYPE, TEXT("short"), &left), SAR_PIN_LEN_RANGE);
    EXPECT(is_logged_in(application));
    for (ULONG expected = TRIES; expected-- > 0;) {
        EXPECT_SAR(SKF_VerifyPIN(application, USER_TYPE, WRONG_PIN, &left),
                   expected != 0 ? SAR_PIN_INCORRECT : SAR_PIN_LOCKED);
        EXPECT(left == expected && !is_logged_in(application));
    }
    left = 9;
    EXPECT_SAR(SKF_VerifyPIN(application, USER_TYPE, USER_PIN, &left), SAR_PIN_LOCKED);
    EXPECT(left == 0);
    EXPECT_SAR(SKF_UnblockPIN(application, WRONG_PIN, USER_PIN, &left), SAR_PIN_INCORRECT);
    EXPECT(left == TRIES - 1);
    expect_pin_info(application, ADMIN_TYPE, TRIES - 1, TRUE);
    EXPECT_SKF(SKF_UnblockPIN(application, ADMIN_PIN, TEXT("0123456789ABCDEF"), NULL));
    expect_pin_info(application, USER_TYPE, TRIES, FALSE);
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, TEXT("0123456789ABCDEF"), NULL));
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, TEXT("0123456789ABCDEF"), NULL));
}

TEST(a_pin_changes_to_any_length)
{
    HAPPLICATION application = start_session().application;
    CHAR old_pin[17] = "admin-pin", new_pin[17];
    ULONG left;
    EXPECT_SAR(SKF_ChangePIN(application, ADMIN_TYPE, WRONG_PIN, USER_PIN, &left),
               SAR_PIN_INCORRECT);
    EXPECT(left == TRIES - 1);
    for (size_t len = 6; len <= 16; len++) {
        memset(new_pin, (int)(0xE0 + len), len);
        new_pin[len] = 0;
        EXPECT_SKF(SKF_ChangePIN(application, ADMIN_TYPE, old_pin, new_pin, &left));
        memcpy(old_pin, new_pin, len + 1);
    }
    EXPECT_SKF(SKF_VerifyPIN(application, ADMIN_TYPE, new_pin, &left));
    expect_pin_info(application, ADMIN_TYPE, TRIES, FALSE);
}

TEST(a_login_outlives_its_handle_but_not_its_connection)
{
    session s = start_session();
    EXPECT(!is_logged_in(create_application(s.device, "other")));
    EXPECT_SKF(SKF_CloseContainer(s.container));
    EXPECT_SKF(SKF_CloseApplication(s.application));
    EXPECT_SKF(SKF_OpenApplication(s.device, TEXT("app"), &s.application));
    EXPECT(is_logged_in(s.application));
    for (int spelling = 0; spelling < 2; spelling++) {
        EXPECT_SKF(spelling ? SKF_ClearSecueState(s.application)
                            : SKF_ClearSecureState(s.application));
        EXPECT(!is_logged_in(s.application));
        EXPECT_SKF(SKF_VerifyPIN(s.application, USER_TYPE, USER_PIN, NULL));
    }
    EXPECT_SKF(SKF_DisConnectDev(s.device));
    EXPECT_SKF(SKF_OpenApplication(connect_device(), TEXT("app"), &s.application));
    EXPECT(!is_logged_in(s.application));
}
