/* What the subcommands of smx sm2 share. */
#ifndef SMX_CLI_COMMANDS_SM2_H
#define SMX_CLI_COMMANDS_SM2_H

#include <smx/sm2_formats.h>

#include "cli/key_files.h"

#define SM2_KEYGEN_EXAMPLE "smx sm2 keygen -o key.pem\n"
#define SM2_KEY_PAIR_EXAMPLE SM2_KEYGEN_EXAMPLE "smx sm2 pubkey --key key.pem -o public.pem\n"

extern const command sm2_keygen_command, sm2_pubkey_command, sm2_convert_key_command;
extern const command sm2_sign_command, sm2_verify_command, sm2_convert_signature_command;
extern const command sm2_encrypt_command, sm2_decrypt_command, sm2_convert_ciphertext_command;

extern const option sm2_private_key_option, sm2_public_key_option;

/* From the file that `which` names, with a passphrase if it needs one. */
const smx_sm2_private_key *sm2_load_private_key(const arguments *args, const option *which);
const smx_sm2_public_key *sm2_load_public_key(const arguments *args, const option *which);

#endif
