/* What the subcommands of smx sm9 share. */
#ifndef SMX_CLI_COMMANDS_SM9_H
#define SMX_CLI_COMMANDS_SM9_H

#include <smx/sm9_formats.h>

#include "cli/key_files.h"
#include "cli/signatures.h"

#define SM9_SETUP_EXAMPLE(use) "smx sm9 setup --for " use " -o master.pem\n"
#define SM9_PUBKEY_EXAMPLE "smx sm9 pubkey --key master.pem -o public.pem\n"
#define SM9_EXTRACT_EXAMPLE "smx sm9 extract --key master.pem --id alice -o alice.pem\n"

enum {
    SM9_PUBLIC_KINDS = SMX_SM9_SIGN_PUBLIC | SMX_SM9_ENCRYPT_PUBLIC,
    SM9_MASTER_KINDS = SMX_SM9_SIGN_MASTER | SMX_SM9_ENCRYPT_MASTER,
    SM9_USER_KINDS = SMX_SM9_SIGN_USER | SMX_SM9_ENCRYPT_USER
};

extern const command sm9_setup_command, sm9_pubkey_command, sm9_extract_command;
extern const command sm9_convert_key_command, sm9_sign_command, sm9_verify_command;
extern const command sm9_encrypt_command, sm9_decrypt_command;

extern const option sm9_id_option, sm9_hid_option;
extern const option sm9_user_key_option, sm9_public_key_option, sm9_centre_option;

/* From --id or --id-hex. */
bytes sm9_identity(const arguments *args);

/* From --hid, or else the usual one for keys of this kind. */
uint8_t sm9_hid(const arguments *args, smx_sm9_key_kind kind);

/* A key of one of these kinds, with a passphrase if it needs one. */
smx_sm9_key *sm9_read_key(key_file *file, const arguments *args, unsigned kinds);
smx_sm9_key *sm9_load_key(const arguments *args, const option *which, unsigned kinds);

#endif
