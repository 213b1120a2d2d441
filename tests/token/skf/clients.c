/* What existing clients do: GmSSL's loader and tool, the Rust binding skf-rs, and key issuers. */
#include "token/skf/fixture.h"

TEST(gmssl_answers_the_challenge_on_the_card)
{
    DEVHANDLE device = connect_device();
    DEVINFO info;
    BYTE challenge[16], answer[16];
    ULONG len = sizeof answer;
    HANDLE key;
    EXPECT_SKF(SKF_GetDevInfo(device, &info));
    EXPECT(info.DevAuthAlgId == SGD_SM4_ECB);
    EXPECT_SKF(SKF_LockDev(device, 0));
    EXPECT_SKF(SKF_GenRandom(device, challenge, 16));
    EXPECT_SKF(SKF_SetSymmKey(device, FACTORY_KEY, info.DevAuthAlgId, &key));
    EXPECT_SKF(SKF_EncryptInit(key, (BLOCKCIPHERPARAM){0}));
    EXPECT_SKF(SKF_Encrypt(key, challenge, 16, answer, &len));
    EXPECT_SKF(SKF_DevAuth(device, answer, len));
    EXPECT_SKF(SKF_CloseHandle(key));
    create_application(device, "app");
}

TEST(gmssl_locks_twice_and_unlocks_once)
{
    DEVHANDLE device = connect_device();
    EXPECT_SKF(SKF_LockDev(device, 0));
    EXPECT_SKF(SKF_LockDev(device, 0));
    EXPECT_SKF(SKF_UnlockDev(device));
    EXPECT_SKF(SKF_DisConnectDev(device));
    EXPECT_SKF(SKF_LockDev(connect_device(), 0));

    make_soft_token("shared", 0);
    device = connect_to("shared");
    EXPECT_SKF(SKF_LockDev(device, 0));
    EXPECT_SKF(SKF_LockDev(device, 0));
    EXPECT_SKF(SKF_UnlockDev(device));
    EXPECT_SKF(SKF_LockDev(connect_to("shared"), 0));
}

TEST(gmssl_closes_the_application_before_its_container)
{
    session s = start_session();
    ECCPUBLICKEYBLOB key;
    EXPECT_SKF(SKF_CloseApplication(s.application));
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &key));
    EXPECT_SKF(SKF_CloseContainer(s.container));
}

TEST(gmssl_has_a_long_for_bool)
{
    BOOL halves[2] = {-1, -1};
    ULONG max, left;
    EXPECT_SKF(SKF_GetPINInfo(start_session().application, USER_TYPE, &max, &left, halves));
    EXPECT(halves[0] == TRUE && halves[1] == -1);
}

TEST(gmssl_wants_blobs_filled_with_zeros)
{
    session s = start_session();
    ECCPUBLICKEYBLOB generated, exported[2];
    ECCSIGNATUREBLOB signature;
    BYTE digest[32];
    ULONG len = sizeof exported;
    memset(&generated, 0xAA, sizeof generated);
    memset(exported, 0xAA, sizeof exported);
    memset(&signature, 0xAA, sizeof signature);
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &generated));
    EXPECT_SKF(SKF_ExportPublicKey(s.container, TRUE, (BYTE *)exported, &len));
    EXPECT(len == 132);
    digest_for(digest, &generated, "abc", 3);
    EXPECT_SKF(SKF_ECCSignData(s.container, digest, 32, &signature));
    expect_signature(&signature, exported, "abc", 3); /* which checks the left halves */
}

TEST(gmssl_changes_pins_without_logging_in)
{
    DEVHANDLE device = connect_device();
    HCONTAINER container;
    ULONG left;
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    HAPPLICATION application = create_application(device, "app");
    EXPECT_SKF(SKF_UnblockPIN(application, ADMIN_PIN, TEXT("second"), &left));
    EXPECT_SKF(SKF_ChangePIN(application, USER_TYPE, TEXT("second"), TEXT("third!"), &left));
    EXPECT_SAR(SKF_CreateContainer(application, TEXT("box"), &container), SAR_USER_NOT_LOGGED_IN);
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, TEXT("third!"), &left));
}

TEST(gmssl_passes_no_container_for_certificates)
{
    BYTE certificate[16] = {0};
    ULONG len = sizeof certificate;
    EXPECT_SAR(SKF_ImportCertificate(NULL, TRUE, certificate, len), SAR_INVALIDHANDLEERR);
    EXPECT_SAR(SKF_ExportCertificate(NULL, TRUE, certificate, &len), SAR_INVALIDHANDLEERR);
}

TEST(gmssl_asks_for_large_files_and_unknown_devices)
{
    HAPPLICATION application = start_session().application;
    ULONG state;
    EXPECT_SAR(SKF_CreateFile(application, TEXT("f"), 65536, 0xFF, 0xFF), SAR_NO_ROOM);
    EXPECT_SAR(SKF_CreateFile(application, TEXT("f"), 256 * 1024, 0xFF, 0xFF), SAR_NO_ROOM);
    EXPECT_SKF(SKF_GetDevState(TEXT("../no such/device"), &state));
    EXPECT(state == DEV_ABSENT_STATE);
}

TEST(clients_number_sm2_signing_in_two_ways)
{
    HCONTAINER container = start_session().container;
    ECCPUBLICKEYBLOB key;
    EXPECT_SKF(SKF_GenECCKeyPair(container, 0x00020100, &key));
    EXPECT_SKF(SKF_GenECCKeyPair(container, 0x00020200, &key));
    EXPECT_SAR(SKF_GenECCKeyPair(container, 0x00020400, &key), SAR_NOTSUPPORTYETERR);
}

TEST(clients_ask_for_the_size_of_a_list_first)
{
    session s = start_session();
    ULONG(*const lists[])
    (HANDLE, LPSTR, ULONG *) = {SKF_EnumApplication, SKF_EnumContainer, SKF_EnumFiles};
    static const char expected[][5] = {"app", "box", ""};
    guarded area = guarded_new(16);
    for (size_t i = 0; i < SMX_COUNT(lists); i++) {
        HANDLE handle = i == 0 ? s.device : s.application;
        ULONG size = 99;
        EXPECT_SKF(lists[i](handle, NULL, &size));
        EXPECT(size == (i < 2 ? 5 : 1));
        CHAR *list = guarded_place(area, AT_END, size);
        EXPECT_SKF(lists[i](handle, list, &size));
        EXPECT_BYTES(list, expected[i], size);
    }
    guarded_free(area);
}

TEST(skf_rs_pads_its_answer_to_two_blocks)
{
    DEVHANDLE device = connect_device();
    BYTE challenge[16] = {0}, answer[32];
    ULONG len = sizeof answer;
    HANDLE key;
    EXPECT_SKF(SKF_GenRandom(device, challenge, 8));
    EXPECT_SKF(SKF_SetSymmKey(device, FACTORY_KEY, SGD_SM4_ECB, &key));
    EXPECT_SKF(SKF_EncryptInit(key, (BLOCKCIPHERPARAM){.PaddingType = 1}));
    EXPECT_SKF(SKF_Encrypt(key, challenge, 16, answer, &len));
    EXPECT_SKF(SKF_CloseHandle(key));
    EXPECT(len == 32);
    EXPECT_SKF(SKF_DevAuth(device, answer, len));
}

TEST(skf_rs_lists_reopens_and_deletes_an_open_application)
{
    DEVHANDLE device = connect_device();
    HAPPLICATION again;
    ULONG size;
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SKF(SKF_EnumDev(TRUE, NULL, &size));
    EXPECT_LIST(SKF_EnumApplication, device, "");
    HAPPLICATION application = create_application(device, "app");
    EXPECT_SKF(SKF_OpenApplication(device, TEXT("app"), &again));
    EXPECT_SKF(SKF_DeleteApplication(device, TEXT("app")));
    EXPECT_SKF(SKF_CloseApplication(application));
    EXPECT_SKF(SKF_CloseApplication(again));
}

TEST(skf_rs_sets_a_full_label_without_authenticating)
{
    DEVHANDLE device = connect_device();
    DEVINFO info;
    EXPECT_SKF(SKF_SetLabel(device, TEXT("12345678901234567890123456789012")));
    EXPECT_SKF(SKF_GetDevInfo(device, &info));
    EXPECT_BYTES(info.Label, "1234567890123456789012345678901", 32);
}

TEST(skf_rs_decrypts_with_a_capacity_of_zero)
{
    DEVHANDLE device = connect_device();
    sm2_pair pair = new_sm2_pair();
    ciphertext sealed;
    BYTE back[5];
    ULONG len = 0;
    encrypt_to(&sealed, &pair.public_blob, "hello", 5);
    EXPECT_SKF(SKF_ExtECCDecrypt(device, &pair.private_blob, &sealed.blob, back, &len));
    EXPECT(len == 5 && memcmp(back, "hello", 5) == 0);
    len = 0;
    EXPECT_SAR(SKF_ExtECCDecryptSuper(device, &pair.private_blob, &sealed.blob, back, &len),
               SAR_BUFFER_TOO_SMALL);
}

TEST(skf_rs_agrees_on_a_key_with_signing_pairs_alone)
{
    session s = start_session();
    HCONTAINER responder = create_container(s.application, "responder");
    ECCPUBLICKEYBLOB keys[2], ephemeral[2];
    HANDLE agreement, shared[2];
    BYTE blocks[2][16] = {0};
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &keys[0]));
    EXPECT_SKF(SKF_GenECCKeyPair(responder, SGD_SM2_1, &keys[1]));
    EXPECT_SKF(SKF_GenerateAgreementDataWithECC(s.container, SGD_SM4_ECB, &ephemeral[0], TEXT("A"),
                                                1, &agreement));
    EXPECT_SKF(SKF_GenerateAgreementDataAndKeyWithECC(responder, SGD_SM4_ECB, &keys[0],
                                                      &ephemeral[0], &ephemeral[1], TEXT("BB"), 2,
                                                      TEXT("A"), 1, &shared[1]));
    EXPECT_SKF(
        SKF_GenerateKeyWithECC(agreement, &keys[1], &ephemeral[1], TEXT("BB"), 2, &shared[0]));
    for (size_t i = 0; i < 2; i++) {
        ULONG len = 16;
        EXPECT_SKF(SKF_EncryptInit(shared[i], (BLOCKCIPHERPARAM){0}));
        EXPECT_SKF(SKF_Encrypt(shared[i], FACTORY_KEY, 16, blocks[i], &len));
    }
    EXPECT_BYTES(blocks[0], blocks[1], 16);
}

TEST(skf_rs_is_refused_sm1)
{
    session s = start_session();
    ECCPUBLICKEYBLOB key;
    HANDLE handle;
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &key));
    EXPECT_SAR(SKF_SetSymmKey(s.device, FACTORY_KEY, SGD_SM1_ECB, &handle), SAR_NOTSUPPORTYETERR);
    EXPECT_SAR(
        SKF_GenerateAgreementDataWithECC(s.container, SGD_SM1_ECB, &key, TEXT("A"), 1, &handle),
        SAR_NOTSUPPORTYETERR);
}

TEST(skf_rs_is_refused_a_container_as_admin_and_a_command_of_zeros)
{
    session s = start_session();
    BYTE zeros[16] = {0}, reply[16];
    ULONG len = sizeof reply;
    EXPECT_SKF(SKF_ClearSecureState(s.application));
    EXPECT_SKF(SKF_VerifyPIN(s.application, ADMIN_TYPE, ADMIN_PIN, NULL));
    EXPECT_SAR(SKF_CreateContainer(s.application, TEXT("new"), &s.container),
               SAR_USER_NOT_LOGGED_IN);
    EXPECT_SAR(SKF_Transmit(s.device, zeros, sizeof zeros, reply, &len), SAR_INVALIDPARAMERR);
}

TEST(issuers_encrypt_the_private_key_or_its_whole_field)
{
    session s = start_session();
    ECCPUBLICKEYBLOB signing_key, exported;
    EXPECT_SKF(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &signing_key));
    for (size_t start = 0; start <= 32; start += 32) {
        sm2_pair issued = new_sm2_pair();
        BYTE bytes[388] = {0}, value[16], back[5];
        ENVELOPEDKEYBLOB *envelope = (ENVELOPEDKEYBLOB *)bytes;
        ULONG len = sizeof exported;
        ciphertext sealed;
        smx_sm4_key sm4;
        *envelope = (ENVELOPEDKEYBLOB){1, SGD_SM4_ECB, 256, .PubKey = issued.public_blob};
        random_fill(value, sizeof value);
        smx_sm4_set_key(&sm4, value);
        EXPECT_OK(smx_sm4_ecb_encrypt(&sm4, envelope->cbEncryptedPriKey + start,
                                      issued.private_blob.PrivateKey + start, 64 - start));
        encrypt_to(&sealed, &signing_key, value, sizeof value);
        memcpy(bytes + offsetof(ENVELOPEDKEYBLOB, ECCCipherBlob), &sealed, 180);
        EXPECT_SKF(SKF_ImportECCKeyPair(s.container, envelope));

        EXPECT_SKF(SKF_ExportPublicKey(s.container, FALSE, (BYTE *)&exported, &len));
        EXPECT_BYTES(&exported, &issued.public_blob, len);
        encrypt_to(&sealed, &exported, "hello", 5);
        EXPECT_SKF(SKF_ECCDecrypt(s.container, &sealed.blob, back, &len));
        EXPECT_BYTES(back, "hello", 5);
        envelope->PubKey = signing_key;
        EXPECT_SAR(SKF_ImportECCKeyPair(s.container, envelope), SAR_INDATAERR);
    }
}
