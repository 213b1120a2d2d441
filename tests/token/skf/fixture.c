#include "token/skf/fixture.h"

#include <ftw.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "token/host/host.h"

static char root[PATH_MAX / 2];
static pid_t runner;

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *walk)
{
    (void)status, (void)type, (void)walk;
    return remove(path);
}

static void remove_root(void)
{
    if (getpid() == runner)
        nftw(root, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

__attribute__((constructor)) static void make_root(void)
{
    char socket[PATH_MAX];
    const char *parent = getenv("TMPDIR");
    (void)snprintf(root, sizeof root, "%s/smx-skf-XXXXXX", parent != NULL ? parent : "/tmp");
    runner = getpid();
    if (mkdtemp(root) == NULL || atexit(remove_root) != 0)
        abort();
    (void)snprintf(socket, sizeof socket, "%s/no-pcscd", root);
    if (getenv("SMX_TEST_DEVICE") == NULL)
        setenv("PCSCLITE_CSOCK_NAME", socket, 1);
    setenv("SMX_TOKEN_DIR", root, 1);
    unsetenv("SMX_TOKEN_PASSPHRASE_FILE");
}

const char *token_folder(void)
{
    static char folder[PATH_MAX];
    if (folder[0] == 0) {
        (void)snprintf(folder, sizeof folder, "%s/XXXXXX", root);
        EXPECT(mkdtemp(folder) != NULL && setenv("SMX_TOKEN_DIR", folder, 1) == 0);
    }
    return folder;
}

void make_soft_token(const char *name, uint32_t options)
{
    token_folder();
    EXPECT_OK(smx_soft_token_create(name, &(smx_soft_token_settings){.options = options}));
}

DEVHANDLE connect_to(const void *name)
{
    DEVHANDLE device;
    EXPECT_SKF(SKF_ConnectDev(TEXT(name), &device));
    return device;
}

/* A reader takes one connection at a time, so first end the test's own. */
static DEVHANDLE last_connection;

static void clear_named_device(void)
{
    CHAR names[1024];
    ULONG size = sizeof names;
    SKF_DisConnectDev(last_connection);
    DEVHANDLE device = connect_to(getenv("SMX_TEST_DEVICE"));
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    EXPECT_SKF(SKF_EnumApplication(device, names, &size));
    for (CHAR *name = names; *name != 0; name += strlen((char *)name) + 1)
        EXPECT_SKF(SKF_DeleteApplication(device, name));
    EXPECT_SKF(SKF_DisConnectDev(device));
}

LPSTR device_name(void)
{
    static const char *name;
    if (name != NULL)
        return TEXT(name);
    name = getenv("SMX_TEST_DEVICE");
    if (name == NULL) {
        name = "test";
        make_soft_token(name, 0);
    } else {
        clear_named_device(); /* of what a failed test left */
        EXPECT(atexit(clear_named_device) == 0);
    }
    return TEXT(name);
}

DEVHANDLE connect_device(void)
{
    last_connection = connect_to(device_name());
    return last_connection;
}

ULONG authenticate(DEVHANDLE device, const BYTE key[16])
{
    BYTE block[16] = {0};
    smx_sm4_key sm4;
    EXPECT_SKF(SKF_GenRandom(device, block, 8));
    smx_sm4_set_key(&sm4, key);
    smx_sm4_encrypt_block(&sm4, block, block);
    return SKF_DevAuth(device, block, sizeof block);
}

HAPPLICATION create_application(DEVHANDLE device, const void *name)
{
    HAPPLICATION application;
    EXPECT_SKF(SKF_CreateApplication(device, TEXT(name), ADMIN_PIN, TRIES, USER_PIN, TRIES,
                                     SECURE_ANYONE_ACCOUNT, &application));
    return application;
}

HCONTAINER create_container(HAPPLICATION application, const void *name)
{
    HCONTAINER container;
    EXPECT_SKF(SKF_CreateContainer(application, TEXT(name), &container));
    return container;
}

static session provision(DEVHANDLE device)
{
    EXPECT_SKF(authenticate(device, FACTORY_KEY));
    HAPPLICATION application = create_application(device, "app");
    EXPECT_SKF(SKF_VerifyPIN(application, USER_TYPE, USER_PIN, NULL));
    return (session){device, application, create_container(application, "box")};
}

session start_session(void)
{
    return provision(connect_device());
}

session start_soft_session(const char *name, uint32_t options)
{
    make_soft_token(name, options);
    return provision(connect_to(name));
}

session join_session(const void *name)
{
    session joined = {.device = connect_to(name)};
    EXPECT_SKF(SKF_OpenApplication(joined.device, TEXT("app"), &joined.application));
    EXPECT_SKF(SKF_VerifyPIN(joined.application, USER_TYPE, USER_PIN, NULL));
    EXPECT_SKF(SKF_OpenContainer(joined.application, TEXT("box"), &joined.container));
    return joined;
}

smx_client *client_of(DEVHANDLE device)
{
    return &smx_skf_find_object(device)->as.connection->client;
}

static smx_client_exchange *wide_exchange;
static size_t narrow_len;

static smx_status narrow_exchange(void *state, smx_apdu_reply *reply, const smx_apdu *command)
{
    EXPECT(command->fields_len + command->bulk_len <= narrow_len);
    return wide_exchange(state, reply, command);
}

void narrow(DEVHANDLE device, size_t max_data_len)
{
    smx_client *client = client_of(device);
    wide_exchange = client->exchange;
    client->exchange = narrow_exchange;
    client->max_data_len = narrow_len = max_data_len;
}

ECCPUBLICKEYBLOB blob_of_point(const uint8_t point[64])
{
    ECCPUBLICKEYBLOB blob = {.BitLen = 256};
    memcpy(blob.XCoordinate + 32, point, 32);
    memcpy(blob.YCoordinate + 32, point + 32, 32);
    return blob;
}

static void join_halves(uint8_t out[64], const BYTE first[64], const BYTE second[64])
{
    EXPECT_FILLED(first, 0, 32);
    EXPECT_FILLED(second, 0, 32);
    memcpy(out, first + 32, 32);
    memcpy(out + 32, second + 32, 32);
}

smx_sm2_public_key key_of_blob(const ECCPUBLICKEYBLOB *blob)
{
    uint8_t point[64];
    smx_sm2_public_key key;
    EXPECT(blob->BitLen == 256);
    join_halves(point, blob->XCoordinate, blob->YCoordinate);
    EXPECT_OK(smx_sm2_public_key_from_bytes(&key, point, sizeof point));
    return key;
}

sm2_pair new_sm2_pair(void)
{
    sm2_pair pair = {.private_blob.BitLen = 256};
    uint8_t point[64];
    random_fill(pair.private_blob.PrivateKey + 32, 32);
    EXPECT_OK(smx_sm2_private_key_from_bytes(&pair.key, pair.private_blob.PrivateKey + 32));
    EXPECT_OK(
        smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&pair.key), point, SMX_SM2_POINT_BARE));
    pair.public_blob = blob_of_point(point);
    return pair;
}

sm2_pair import_sm2_pair(HCONTAINER container, UINT use)
{
    sm2_pair pair = new_sm2_pair();
    EXPECT_SKF(SKF_ImportPlainECCKeyPair(container, &pair.private_blob, &pair.public_blob, use));
    return pair;
}

void encrypt_to(ciphertext *out, const ECCPUBLICKEYBLOB *key, const void *in, size_t len)
{
    smx_sm2_public_key recipient = key_of_blob(key);
    uint8_t c1[64];
    memset(out, 0, sizeof *out);
    EXPECT_OK(
        smx_sm2_encrypt_parts(&recipient, c1, out->blob.HASH, out->bytes + 164, in, len, NULL));
    memcpy(out->blob.XCoordinate + 32, c1, 32);
    memcpy(out->blob.YCoordinate + 32, c1 + 32, 32);
    out->blob.CipherLen = (ULONG)len;
}

void decrypt_with(const sm2_pair *pair, void *out, const ciphertext *in, size_t len)
{
    uint8_t c1[64];
    EXPECT(in->blob.CipherLen == len);
    join_halves(c1, in->blob.XCoordinate, in->blob.YCoordinate);
    EXPECT_OK(smx_sm2_decrypt_parts(&pair->key, out, c1, 64, in->blob.HASH, in->bytes + 164, len));
}

void digest_for(uint8_t digest[32], const ECCPUBLICKEYBLOB *key, const void *message, size_t len)
{
    smx_sm2_public_key signer = key_of_blob(key);
    smx_sm3_ctx hash;
    EXPECT_OK(smx_sm2_digest_init(&signer, &hash, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN));
    smx_sm3_update(&hash, message, len);
    smx_sm3_final(&hash, digest);
}

void expect_signature(const ECCSIGNATUREBLOB *signature, const ECCPUBLICKEYBLOB *key,
                      const void *message, size_t len)
{
    smx_sm2_public_key signer = key_of_blob(key);
    uint8_t raw[64];
    join_halves(raw, signature->r, signature->s);
    EXPECT_OK(
        smx_sm2_verify(&signer, raw, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN, message, len));
}

void expect_key(HANDLE key, const void *value, size_t len)
{
    BYTE tag[32], expected[32];
    ULONG tag_len = sizeof tag;
    HANDLE mac;
    smx_hmac_sm3_key reference;
    smx_hmac_sm3_set_key(&reference, value, len);
    smx_hmac_sm3(&reference, expected, "abc", 3);
    EXPECT_SKF(SKFX_HMACInit(key, SGD_SM3_HMAC, &mac));
    EXPECT_SKF(SKFX_HMAC(mac, TEXT("abc"), 3, tag, &tag_len));
    EXPECT_BYTES(tag, expected, sizeof tag);
    EXPECT_SKF(SKF_CloseHandle(mac));
}
