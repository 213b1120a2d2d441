/* The handlers of the cryptographic commands, which table.inc lists. */
#ifndef SMX_TOKEN_CARD_CRYPTO_COMMANDS_H
#define SMX_TOKEN_CARD_CRYPTO_COMMANDS_H

#include "token/card/call.h"

/* P1 of a command that signs or verifies: what its data is. */
enum {
    SMX_FORM_MESSAGE = 1,
    SMX_FORM_DIGEST = 2
};

/* P1 of a command that needs an SM9 master public key: where that is. */
enum {
    SMX_MASTER_STORED = 1,
    SMX_MASTER_GIVEN = 2
};

/* Of the envelopes that import SM2 and SM9 keys. */
enum {
    SMX_ENVELOPE_VERSION = 1
};

/* ciphers.c */
smx_card_handler smx_crypto_encrypt_init, smx_crypto_encrypt_update, smx_crypto_encrypt_final,
    smx_crypto_decrypt_init, smx_crypto_decrypt_update, smx_crypto_decrypt_final,
    smx_crypto_ext_cipher, smx_crypto_mac_init, smx_crypto_mac_update, smx_crypto_mac_final;

/* digests.c */
smx_card_handler smx_crypto_digest_init, smx_crypto_digest_update, smx_crypto_digest_final,
    smx_crypto_hmac_init, smx_crypto_hmac_update, smx_crypto_hmac_final, smx_crypto_ext_hmac;

/* key_transport.c */
smx_card_handler smx_crypto_import_symm_key, smx_crypto_import_session_key,
    smx_crypto_ecc_export_session_key, smx_crypto_rsa_export_session_key,
    smx_crypto_destroy_session_key;

/* rsa_keys.c */
smx_card_handler smx_crypto_gen_rsa_key_pair, smx_crypto_gen_ext_rsa_key,
    smx_crypto_import_rsa_key_pair;

/* rsa_operations.c */
smx_card_handler smx_crypto_rsa_sign_data, smx_crypto_rsa_verify, smx_crypto_ext_rsa_operation;

/* sm2_agreement.c */
smx_card_handler smx_crypto_ecc_initiate, smx_crypto_ecc_respond, smx_crypto_ecc_conclude;

/* sm2_encryption.c */
smx_card_handler smx_crypto_ext_ecc_encrypt, smx_crypto_ext_ecc_decrypt, smx_crypto_ecc_decrypt,
    smx_crypto_ecc_envelope_transform;

/* sm2_keys.c */
smx_card_handler smx_crypto_gen_ecc_key_pair, smx_crypto_gen_ext_ecc_key,
    smx_crypto_import_ecc_key_pair, smx_crypto_import_plain_ecc_key_pair;

/* sm2_signatures.c */
smx_card_handler smx_crypto_ecc_sign_data, smx_crypto_ecc_verify, smx_crypto_ext_ecc_sign;

/* sm9_agreement.c */
smx_card_handler smx_crypto_sm9_initiate, smx_crypto_sm9_respond, smx_crypto_sm9_conclude;

/* sm9_encryption.c */
smx_card_handler smx_crypto_sm9_key_encapsulate, smx_crypto_sm9_key_decapsulate,
    smx_crypto_sm9_encrypt, smx_crypto_sm9_decrypt, smx_crypto_ext_sm9_decrypt;

/* sm9_keys.c */
smx_card_handler smx_crypto_import_sm9_master_public_key, smx_crypto_export_sm9_master_public_key,
    smx_crypto_gen_sm9_enc_master_key_pair, smx_crypto_import_sm9_user_key;

/* sm9_signatures.c */
smx_card_handler smx_crypto_sm9_sign_data, smx_crypto_ext_sm9_sign, smx_crypto_sm9_verify;

/* stored_keys.c */
smx_card_handler smx_crypto_export_public_key;

/* vpn.c */
smx_card_handler smx_crypto_gen_key_with_ike, smx_crypto_gen_key_with_ipsec,
    smx_crypto_gen_key_with_ssl;

#endif
