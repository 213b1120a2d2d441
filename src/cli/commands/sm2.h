/* What the subcommands of smx sm2 share, with each other and with smx token. */
#ifndef SMX_CLI_COMMANDS_SM2_H
#define SMX_CLI_COMMANDS_SM2_H

#include <smx/sm2_formats.h>

#include "cli/key_files.h"
#include "cli/signatures.h"

#define SM2_KEYGEN_EXAMPLE "smx sm2 keygen -o key.pem\n"
#define SM2_KEY_PAIR_EXAMPLE SM2_KEYGEN_EXAMPLE "smx sm2 pubkey --key key.pem -o public.pem\n"

extern const command sm2_keygen_command, sm2_pubkey_command, sm2_convert_key_command;
extern const command sm2_sign_command, sm2_verify_command, sm2_convert_signature_command;
extern const command sm2_encrypt_command, sm2_decrypt_command, sm2_convert_ciphertext_command;

extern const option sm2_private_key_option, sm2_public_key_option;

/* From the file that `which` names, with a passphrase if it needs one. */
const smx_sm2_private_key *sm2_load_private_key(const arguments *args, const option *which);
const smx_sm2_public_key *sm2_load_public_key(const arguments *args, const option *which);
const smx_sm2_private_key *sm2_read_private_key(key_file *file, const arguments *args);

extern const option sm2_public_format_option;

smx_key_format sm2_chosen_public_format(const arguments *args);

/* Finishes the output. */
void sm2_write_public_key(output *out, const smx_sm2_public_key *key, smx_key_format format);

/* All of signing but the signature: the options, the input, its digest and the output. */

extern const option sm2_id_option, sm2_digest_option;

#define SM2_SIGNING_OPTIONS                                                       \
    &sm2_id_option, &id_hex_option, &sm2_digest_option, &signature_format_option, \
        &encoding_option, &input_option, &output_option, &force_option

typedef struct {
    signature_form form;
    bool input_is_digest;
    smx_sm3_ctx hash;
    input in;
    output out;
} sm2_signing;

void sm2_signing_open(sm2_signing *signing, const arguments *args, const smx_sm2_public_key *key);
void sm2_signing_hash(sm2_signing *signing, uint8_t digest[SMX_SM3_DIGEST_LEN]);
void sm2_signing_finish(sm2_signing *signing, uint8_t signature[SMX_SM2_SIGNATURE_LEN]);

extern const option sm2_only_layout_option, sm2_trailing_option;

unsigned sm2_accepted_layouts(const arguments *args, const option *which);

/* Exits unless the status is SMX_OK. */
void sm2_check_ciphertext(const input *in, smx_status status);

#endif
