/* The secrets that the host itself handles: PINs, the device key, padding and private keys. */
#include "support/constant_time.h"

#include "sm2/sm2.h"
#include "sm4/sm4.h"
#include "token/skf/mock_link.h"

static void expect_result(ULONG actual, ULONG expected)
{
    expect_outcome(actual == expected ? SMX_OK : SMX_ERR_STATE, SMX_OK);
}

static DEVHANDLE connect_mock(smx_status (*answer)(smx_apdu_reply *, const smx_apdu *))
{
    DEVHANDLE device = NULL;
    mock_answer = NULL;
    expect_result(SKF_ConnectDev((LPSTR) "mock", &device), SAR_OK);
    mock_answer = answer;
    return device;
}

static smx_status expect_secret_data(smx_apdu_reply *reply, const smx_apdu *command)
{
    (void)reply;
    if (command->fields_len != 0)
        expect_secret(command->fields, command->fields_len);
    return SMX_OK;
}

/* Below SKF, which has to find the end of a PIN's text. */
static void pins(void)
{
    DEVHANDLE device = connect_mock(expect_secret_data);
    smx_client *client = &smx_skf_find_object(device)->as.connection->client;
    uint8_t bytes[24];
    make_secret(bytes, sizeof bytes);
    smx_pin pin = {bytes, 8}, new_pin = {bytes + 8, 16};
    expect_result(smx_client_verify_pin(client, 1, SMX_ROLE_USER, pin), SMX_SW_OK);
    expect_result(smx_client_change_pin(client, 1, SMX_ROLE_USER, pin, new_pin), SMX_SW_OK);
    SKF_DisConnectDev(device);
}

static void device_key(void)
{
    DEVHANDLE device = connect_mock(expect_secret_data);
    BYTE key[16], block[16];
    HANDLE handle;
    smx_sm4_key sm4;
    make_secret(key, sizeof key);
    smx_sm4_set_key(&sm4, key);
    expect_result(SKF_SetSymmKey(device, key, SGD_SM4_ECB, &handle), SAR_OK);
    expect_result(SKF_GenRandom(device, block, sizeof block), SAR_OK);
    smx_sm4_encrypt_block(&sm4, block, block);
    expect_result(SKF_DevAuth(device, block, sizeof block), SAR_OK);
    expect_result(SKF_ChangeDevAuthKey(device, key, sizeof key), SAR_OK);
    SKF_DisConnectDev(device);
}

static smx_status echo(smx_apdu_reply *reply, const smx_apdu *command)
{
    if (command->bulk_len != 0)
        memmove(reply->data, command->bulk, command->bulk_len);
    return SMX_OK;
}

/* The mock echoes, so this stands for the card's decryption. */
static void pass_through_a_secret_key(BYTE text[32])
{
    uint8_t bytes[SMX_SM4_KEY_LEN];
    smx_sm4_key key;
    make_secret(bytes, sizeof bytes);
    smx_sm4_set_key(&key, bytes);
    expect_outcome(smx_sm4_ecb_encrypt(&key, text, text, 32), SMX_OK);
    expect_outcome(smx_sm4_ecb_decrypt(&key, text, text, 32), SMX_OK);
}

static void padding(void)
{
    DEVHANDLE device = connect_mock(echo);
    for (size_t i = 0; i < 8; i++) {
        BYTE text[32], out[32];
        ULONG len = i % 2 ? 32 : 29;
        HANDLE key;
        bool is_right = i / 2 % 2;
        memset(text, 3, sizeof text);
        text[29] = is_right ? 3 : 4;
        pass_through_a_secret_key(text);
        expect_result(SKF_SetSymmKey(device, text, i / 4 ? SGD_DES_ECB : SGD_SM4_ECB, &key),
                      SAR_OK);
        expect_result(SKF_DecryptInit(key, (BLOCKCIPHERPARAM){.PaddingType = 1}), SAR_OK);
        expect_result(SKF_Decrypt(key, text, 32, out, &len), is_right ? SAR_OK : SAR_DECRYPTPADERR);
        if (is_right)
            expect_secret(out + 24, 5);
    }
    SKF_DisConnectDev(device);
}

static void private_keys(void)
{
    DEVHANDLE device = connect_mock(expect_secret_data);
    for (size_t offset = 0; offset <= 32; offset += 32) {
        ECCPRIVATEKEYBLOB key = {.BitLen = 256};
        ECCSIGNATUREBLOB signature;
        BYTE digest[32] = {0};
        make_secret(key.PrivateKey + offset, 32);
        expect_result(SKF_ExtECCSign(device, &key, digest, 11, &signature), SAR_OK);
        expect_result(SKF_ExtECCSignSuper(device, &key, digest, 32, &signature), SAR_OK);
    }
    SKF_DisConnectDev(device);
}

int main(void)
{
    static const secret_path paths[] = {
        {"PINs", &smx_sm4_family, pins},
        {"the device key", &smx_sm4_family, device_key},
        {"padding", &smx_sm4_family, padding},
        {"private keys in blobs", &smx_sm2_family, private_keys},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
