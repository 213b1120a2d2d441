/* Finding devices, what they say of themselves, and raw commands. */
#include <stdio.h>
#include <stdlib.h>

#include "token/host/host.h"
#include "token/skf/fixture.h"

static bool is_listed(BOOL present, const void *wanted)
{
    CHAR names[1024];
    ULONG size = 0;
    EXPECT_SKF(SKF_EnumDev(present, NULL, &size));
    EXPECT(size <= sizeof names);
    EXPECT_SKF(SKF_EnumDev(present, names, &size));
    for (char *name = (char *)names; *name != 0; name += strlen(name) + 1)
        if (strcmp(name, wanted) == 0)
            return true;
    return false;
}

TEST(a_device_is_listed_and_present)
{
    LPSTR name = device_name();
    ULONG state, size = 1;
    CHAR names[1];
    DEVHANDLE device;
    EXPECT(is_listed(TRUE, name) && is_listed(FALSE, name) && is_listed(-7, name));
    EXPECT(!is_listed(FALSE, "nothing"));
    EXPECT_SAR(SKF_EnumDev(TRUE, names, &size), SAR_BUFFER_TOO_SMALL);
    EXPECT(size >= strlen((char *)name) + 2);
    EXPECT_SAR(SKF_EnumDev(TRUE, names, NULL), SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKF_GetDevState(name, &state));
    EXPECT(state == DEV_PRESENT_STATE);
    EXPECT_SAR(SKF_ConnectDev(TEXT("nothing"), &device), SAR_DEVICE_REMOVED);
    EXPECT_SAR(SKF_ConnectDev(NULL, &device), SAR_INVALIDPARAMERR);
}

TEST(issuing_a_card_only_checks_that_it_answers)
{
    session first = start_soft_session("first", 0);
    EXPECT_SKF(SKFE_IssueCard());
    EXPECT_LIST(SKF_EnumApplication, first.device, "app\0");
}

TEST(a_passphrase_comes_from_the_environment)
{
    const smx_passphrase passphrase = {TEXT("open sesame"), 11, NULL};
    char path[4200];
    DEVHANDLE device;
    (void)snprintf(path, sizeof path, "%s/passphrase", token_folder());
    EXPECT_OK(smx_soft_token_create(
        "locked", &(smx_soft_token_settings){.passphrase = &passphrase, .rounds = 1000}));
    EXPECT_SAR(SKF_ConnectDev(TEXT("locked"), &device), SAR_DEVNOAUTH);
    EXPECT_SAR(SKFE_IssueCard(), SAR_FAIL);

    FILE *file = fopen(path, "w");
    EXPECT(file != NULL && fputs("open sesame\n", file) >= 0 && fclose(file) == 0);
    EXPECT(setenv("SMX_TOKEN_PASSPHRASE_FILE", path, 1) == 0);
    EXPECT_SKF(authenticate(connect_to("locked"), FACTORY_KEY));
}

TEST(an_open_card_can_be_connected_and_is_reset_afterwards)
{
    smx_soft_token *token;
    DEVHANDLE device;
    make_soft_token("open", 0);
    EXPECT_OK(smx_soft_token_open(&token, "open", NULL));
    EXPECT_OK(smx_skf_connect_card(&device, smx_soft_token_card(token)));
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    create_application(device, "app");
    EXPECT_SKF(SKF_DisConnectDev(device));
    EXPECT_OK(smx_skf_connect_card(&device, smx_soft_token_card(token)));
    EXPECT_SAR(SKF_DeleteApplication(device, TEXT("app")), SAR_DEVNOAUTH);
    EXPECT_SKF(SKF_DisconnectDev(device));
    smx_soft_token_close(token);
    EXPECT_STATUS(smx_skf_connect(&device, "absent", NULL), SMX_ERR_NO_DEVICE);
}

TEST(device_info_fits_the_shorter_layout_too)
{
    DEVHANDLE device = connect_device();
    DEVINFO info;
    memset(&info, 0xAA, sizeof info);
    EXPECT_SKF(SKF_SetLabel(device, TEXT("密码钥匙")));
    EXPECT_SKF(SKF_GetDevInfo(device, &info));
    EXPECT_FILLED(info.Reserved, 0, 56);
    EXPECT_FILLED(info.Reserved + 56, 0xAA, 8);
    EXPECT(info.Version.major == 1 && info.Version.minor == 0);
    EXPECT(strcmp((char *)info.Label, "密码钥匙") == 0 && info.SerialNumber[0] != 0);
    EXPECT((info.AlgSymCap & SGD_SM4_CTR) == SGD_SM4_CTR && (info.AlgSymCap & 0x300) == 0);
    EXPECT((info.AlgAsymCap & SGD_SM2_1) == SGD_SM2_1 && (info.AlgAsymCap & SGD_RSA) != 0);
    EXPECT((info.AlgHashCap & 7) == (SGD_SM3 | SGD_SHA256));
    EXPECT(info.FreeSpace != 0 && info.FreeSpace <= info.TotalSpace);
    EXPECT(info.MaxBufferSize % 16 == 0 && info.MaxBufferSize > info.MaxECCBufferSize);
    EXPECT_SAR(SKF_SetLabel(device, TEXT("")), SAR_NAMELENERR);
    EXPECT_SAR(SKF_SetLabel(device, TEXT("123456789012345678901234567890123")), SAR_NAMELENERR);
}

TEST(the_longest_sm2_plaintext_is_as_stated)
{
    session s = start_session();
    sm2_pair pair = import_sm2_pair(s.container, KEY_TYPE_ENCDEC);
    static BYTE plain[65536], first[164 + 65536], second[164 + 65536], back[65536];
    ULONG len = sizeof back;
    DEVINFO info;
    EXPECT_SKF(SKF_GetDevInfo(s.device, &info));
    random_fill(plain, sizeof plain);
    EXPECT_SKF(SKF_ExtECCEncrypt(s.device, &pair.public_blob, plain, info.MaxECCBufferSize,
                                 (PECCCIPHERBLOB)first));
    EXPECT_SKF(SKFE_ECCDigitalEnvelopTransform(s.device, s.container, (PECCCIPHERBLOB)first,
                                               &pair.public_blob, (PECCCIPHERBLOB)second));
    EXPECT_SKF(SKF_ECCDecrypt(s.container, (PECCCIPHERBLOB)second, back, &len));
    EXPECT(len == info.MaxECCBufferSize);
    EXPECT_BYTES(back, plain, len);
    EXPECT_SAR(
        SKF_ExtECCEncrypt(s.device, &pair.public_blob, plain, sizeof plain, (PECCCIPHERBLOB)first),
        SAR_INDATALENERR);
}

TEST(the_serial_number_can_be_overridden_and_restored)
{
    DEVHANDLE device = connect_device();
    DEVINFO before, after;
    EXPECT_SKF(SKF_GetDevInfo(device, &before));
    EXPECT_SAR(SKFE_SetSN(device, TEXT("SN-1"), 5), SAR_DEVNOAUTH);
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SAR(SKFE_SetSN(device, TEXT("12345678901234567890123456789012"), 33), SAR_INDATALENERR);
    EXPECT_SKF(SKFE_SetSN(device, TEXT("SN-1"), 5));
    EXPECT_SKF(SKF_GetDevInfo(device, &after));
    EXPECT(strcmp((char *)after.SerialNumber, "SN-1") == 0);
    EXPECT_SKF(SKFE_SetSN(device, TEXT(""), 1));
    EXPECT_SKF(SKF_GetDevInfo(device, &after));
    EXPECT_BYTES(after.SerialNumber, before.SerialNumber, sizeof after.SerialNumber);
}

TEST(a_software_token_has_a_product_but_no_firmware)
{
    DEVHANDLE device = connect_device();
    BYTE bytes[SMX_FIRMWARE_HEADER_LEN + 16] = {0};
    ULONG len = sizeof bytes, platform = 9;
    PRODUCTINFO product;
    EXPECT_SKF(SKFE_GetProductInfo(device, &product));
    EXPECT(strcmp((char *)product.SKFVer, SMX_VERSION) == 0 && product.COSVer[0] != 0);
    EXPECT_SKF(SKFE_GetPlatformType(device, &platform));
    EXPECT(platform == 0);
    EXPECT_SAR(SKFE_GetHwCode(device, bytes, &len), SAR_KEYNOTFOUNTERR);
    EXPECT_SAR(SKFE_GetFwPublicKey(device, bytes, &len), SAR_KEYNOTFOUNTERR);
    EXPECT_SKF(SKF_DisConnectDev(device));
    EXPECT_SAR(SKFE_UpdateFirmware(device_name(), bytes, sizeof bytes), SAR_NOTSUPPORTYETERR);
    EXPECT_SAR(SKFE_UpdateFirmware(device_name(), bytes, 10), SAR_FW_DATA_FORMAT_INVALID);
}

TEST(raw_commands_return_any_status_word)
{
    DEVHANDLE device = connect_device();
    BYTE command[64], reply[64], expected[32];
    ULONG len = sizeof reply;
    EXPECT_SKF(SKF_Transmit(device, command, from_hex(command, "80b40001"), reply, &len));
    EXPECT(len == 2 && reply[0] == 0x90 && reply[1] == 0);
    len = sizeof reply;
    EXPECT_SKF(
        SKF_Transmit(device, command, from_hex(command, "80b600000000036162630020"), reply, &len));
    smx_sm3(expected, "abc", 3);
    EXPECT(len == 34 && reply[32] == 0x90);
    EXPECT_BYTES(reply, expected, 32);
    EXPECT_SKF(SKF_Transmit(device, command, from_hex(command, "80ff0000"), reply, &len));
    EXPECT(len == 2 && reply[0] == 0x6D && reply[1] == 0);
    EXPECT_SAR(SKF_Transmit(device, command, from_hex(command, "80500000000008"), reply, &len),
               SAR_BUFFER_TOO_SMALL);
    EXPECT(len == 10);
    EXPECT_SAR(SKF_Transmit(device, command, 7, NULL, &len), SAR_INVALIDPARAMERR);
}

TEST(random_numbers_fill_any_length_and_start_with_the_challenge)
{
    static const BYTE zeros[16];
    static BYTE bytes[70016];
    DEVHANDLE device = connect_device();
    smx_sm4_key key;
    EXPECT_SKF(SKF_GenRandom(device, bytes, 0));
    EXPECT_SKF(SKF_GenRandom(device, bytes, 70000));
    for (size_t i = 0; i < 70000; i += 16)
        EXPECT(memcmp(bytes + i, zeros, 16) != 0);
    EXPECT_FILLED(bytes + 70000, 0, 16);
    smx_sm4_set_key(&key, FACTORY_KEY);
    smx_sm4_encrypt_block(&key, bytes, bytes);
    EXPECT_SKF(SKF_DevAuth(device, bytes, 16));
}

TEST(the_lock_keeps_out_other_connections_until_it_goes)
{
    DEVINFO info;
    make_soft_token("shared", 0);
    DEVHANDLE holder = connect_to("shared");
    EXPECT_SKF(SKF_UnlockDev(holder));
    EXPECT_SKF(SKF_LockDev(holder, 0xFFFFFFFF));
    DEVHANDLE other = connect_to("shared");
    EXPECT_SAR(SKF_LockDev(other, 0), SAR_TIMEOUTERR);
    EXPECT_SAR(SKF_LockDev(other, 20), SAR_TIMEOUTERR);
    EXPECT_SKF(SKF_GetDevInfo(holder, &info));
    EXPECT_SKF(SKF_DisConnectDev(holder));
    EXPECT_SKF(SKF_LockDev(other, 0));

    HANDLE digest; /* needs the description that connecting had to put off */
    EXPECT_SKF(SKF_DigestInit(other, SGD_SHA256, NULL, NULL, 0, &digest));
}
