/* The device under test: a new software token, or the device in the factory phase that
 * SMX_TEST_DEVICE names, which each test leaves as it found it. */
#ifndef SMX_TESTS_TOKEN_SKF_FIXTURE_H
#define SMX_TESTS_TOKEN_SKF_FIXTURE_H

#include "token/skf/expect.h"

#define FACTORY_KEY TEXT("1234567812345678")
#define ADMIN_PIN TEXT("admin-pin")
#define USER_PIN TEXT("user-pin")
#define TRIES 3

/* Points SMX_TOKEN_DIR at an empty folder, once in each test, and returns that. */
const char *token_folder(void);

/* For what a reader cannot offer: options, a second connection, or coming and going. */
void make_soft_token(const char *name, uint32_t options);

LPSTR device_name(void);
DEVHANDLE connect_device(void);
DEVHANDLE connect_to(const void *name);
ULONG authenticate(DEVHANDLE device, const BYTE key[16]);

/* Creates an application, in which anyone may create files. */
HAPPLICATION create_application(DEVHANDLE device, const void *name);
HCONTAINER create_container(HAPPLICATION application, const void *name);

typedef struct {
    DEVHANDLE device;
    HAPPLICATION application; /* "app", with the user logged in */
    HCONTAINER container;     /* "box", which is empty */
} session;

session start_session(void);
session start_soft_session(const char *name, uint32_t options);
/* Another connection to what one of those made. */
session join_session(const void *name);

/* The connection's client, through which a test can watch or replace the card. */
smx_client *client_of(DEVHANDLE device);

/* From now on, acts as if the card took only this much in a command, and fails on more. */
void narrow(DEVHANDLE device, size_t max_data_len);

/* SM2 values in SKF's form, made without the library. */

typedef struct {
    smx_sm2_private_key key;
    ECCPRIVATEKEYBLOB private_blob;
    ECCPUBLICKEYBLOB public_blob;
} sm2_pair;

typedef union {
    ECCCIPHERBLOB blob;
    BYTE bytes[164 + 512];
} ciphertext;

sm2_pair new_sm2_pair(void);
sm2_pair import_sm2_pair(HCONTAINER container, UINT use);
ECCPUBLICKEYBLOB blob_of_point(const uint8_t point[64]);
smx_sm2_public_key key_of_blob(const ECCPUBLICKEYBLOB *blob);
void encrypt_to(ciphertext *out, const ECCPUBLICKEYBLOB *key, const void *in, size_t len);
void decrypt_with(const sm2_pair *pair, void *out, const ciphertext *in, size_t len);

/* Under the default ID. */
void digest_for(uint8_t digest[32], const ECCPUBLICKEYBLOB *key, const void *message, size_t len);
void expect_signature(const ECCSIGNATUREBLOB *signature, const ECCPUBLICKEYBLOB *key,
                      const void *message, size_t len);

/* Checks that a session key has this value, through its HMAC. */
void expect_key(HANDLE key, const void *value, size_t len);

#endif
