#include "cli/token/token.h"

#include "cli/commands.h"

const command token_command = {
    .name = "token",
    .summary = "Keep keys in a token, and sign and decrypt with them",
    .details = "NAME is a software token, which is a file in $SMX_TOKEN_DIR, or a PC/SC reader.\n"
               "A token holds applications, each with its PINs, and those hold containers of\n"
               "keys. A software token is neither tamper-resistant nor certified.",
    .examples =
        TOKEN_KEYGEN_EXAMPLE "smx token sign work --pin-file pin -i report.txt -o report.sig\n"
                             "smx sm2 verify --key public.pem --signature report.sig -i report.txt",
    .subcommands =
        (const command *const[]){
            &token_init_command,       &token_list_command,   &token_info_command,
            &token_app_command,        &token_pin_command,    &token_device_key_command,
            &token_container_command,  &token_keygen_command, &token_import_command,
            &token_pubkey_command,     &token_cert_command,   &token_sign_command,
            &token_decrypt_command,    &token_backup_command, &token_restore_command,
            &token_backup_key_command, &token_apdu_command,   &token_serve_command,
            &token_gp_command,         &token_usim_command,   NULL},
};
