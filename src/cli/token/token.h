/* What the subcommands of smx token share. As everywhere in the command, a failure exits. */
#ifndef SMX_CLI_TOKEN_TOKEN_H
#define SMX_CLI_TOKEN_TOKEN_H

#include <smx/sm2_formats.h>

#include "cli/key_files.h"
#include "cli/secrets.h"
#include "token/skf/skf.h"
#include "token/transport/transport.h"

#define TOKEN_INIT_EXAMPLE                                        \
    "echo 'user secret' > pin; echo 'admin secret' > admin-pin\n" \
    "smx token init work --app main --pin-file pin --admin-pin-file admin-pin\n"
#define TOKEN_KEYGEN_EXAMPLE \
    TOKEN_INIT_EXAMPLE "smx token keygen work --container build --pin-file pin -o public.pem\n"

#define TOKEN_IMPORT_EXAMPLE                                             \
    "smx sm2 keygen -o key.pem\n"                                        \
    "smx sm2 convert key -i key.pem --wrap-for public.pem -o envelope\n" \
    "smx token import work --container build --pin-file pin -i envelope\n"

extern const command token_init_command, token_list_command, token_info_command;
extern const command token_app_command, token_container_command, token_pin_command;
extern const command token_device_key_command, token_cert_command;
extern const command token_gp_command, token_usim_command;
extern const command token_keygen_command, token_import_command, token_pubkey_command;
extern const command token_sign_command, token_decrypt_command;
extern const command token_backup_command, token_restore_command, token_backup_key_command;
extern const command token_apdu_command, token_serve_command;

/* Reaching a token, an application and a container (session.c) */

extern const option token_passphrase_option, app_option, container_option, new_container_option;

#define TOKEN_OPTIONS &token_passphrase_option
#define APP_OPTIONS TOKEN_OPTIONS, &app_option

typedef struct {
    const arguments *args;
    const char *name;  /* of the token */
    const char *place; /* for messages: the token, and what is open in it */
    DEVHANDLE device;
    HAPPLICATION application;
    HCONTAINER container;
} session;

const char *token_name(const arguments *args);

/* NULL unless a software token has this name. */
const char *token_file(const char *name);

/* Exits unless `status`, from opening or making a token, is SMX_OK. */
void token_require(const char *name, smx_status status);

/* These ask for a passphrase if the token needs one, and disconnect when the process exits. */
smx_link *token_link(const arguments *args);
session session_connect(const arguments *args);

/* Exits unless `result` is SAR_OK. */
void session_require(const session *token, ULONG result);

void session_enter_application(session *token, LPSTR name);
void session_enter_container(session *token, LPSTR name);

/* Each opens the one that its option names, or else the only one. */
session session_open_application(const arguments *args);
void session_open_container(session *token);

/* Logs in, and opens --container, which it creates if need be. */
void session_make_container(session *token);

/* The value of a required option, of 1 to `max_len` bytes. */
LPSTR name_option(const arguments *args, const option *which, size_t max_len);

/* Names that each end with NUL, and then an empty one. */
LPSTR session_applications(const session *token);
LPSTR session_containers(const session *token);
LPSTR session_files(const session *token);
LPSTR next_name(LPSTR name);

/* A container's two key pairs (containers.c) */

typedef struct {
    BOOL is_signing;
    const char *name;
} key_pair;

extern const option pair_option;
extern const key_pair signing_pair, encryption_pair;

const key_pair *chosen_pair(const arguments *args, const option *which, const key_pair *otherwise);
ULONG container_type(const session *token);
bool container_has_key(const session *token, const key_pair *pair);
bool container_has_certificate(const session *token, const key_pair *pair);

/* Exits unless the pair is there, and is of SM2. */
smx_sm2_public_key container_public_key(const session *token, const key_pair *pair);

/* SKF has a field of 64 bytes for each number of 32. A pair is x || y or r || s. */
enum {
    NUMBER_LEN = 32,
    NUMBER_BITS = 256
};

#define NUMBER_IN(field) ((field) + NUMBER_LEN)

void join_pair(uint8_t pair[64], const BYTE first[64], const BYTE second[64]);
smx_sm2_public_key public_key_of_blob(const ECCPUBLICKEYBLOB *blob);
ECCPUBLICKEYBLOB blob_of_point(const uint8_t point[64]);

/* `blob` has room for `len` bytes of C2. */
void fill_ciphertext(ECCCIPHERBLOB *blob, const uint8_t c1[64], const uint8_t c3[32],
                     const uint8_t *c2, size_t len);

/* PINs (pins.c) and the device key (device_key.c) */

extern const secret_options user_pin, admin_pin, device_key;

/* Checked for its length, and asked for twice at a terminal. */
LPSTR new_pin(const arguments *args, const secret_options *which, const char *what);

void session_log_in(const session *token);

/* As the administrator if --admin was given. */
extern const option admin_option;
void session_log_in_as_chosen(const session *token);

/* What --device-key or its file gives, or else the answer at the terminal. */
const uint8_t *chosen_device_key(const arguments *args, const secret_options *which, bool is_new);

void session_authenticate(const session *token);

/* Answers a challenge, and leaves the card's verdict. */
ULONG prove_device_key(DEVHANDLE device, uint16_t *status_word, const uint8_t *key);

extern const uint8_t customary_device_key[];

/* Applications (applications.c) */

extern const option new_app_option, tries_option;

#define NEW_APP_OPTIONS \
    &new_app_option, SECRET_OPTIONS(user_pin), SECRET_OPTIONS(admin_pin), &tries_option

typedef struct {
    LPSTR name, user_pin, admin_pin;
    ULONG tries;
} application_plan;

application_plan chosen_application(const arguments *args);
ULONG create_application(DEVHANDLE device, const application_plan *plan);

#endif
