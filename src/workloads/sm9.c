#include <smx/sm9.h>

#include "workloads/workloads.h"

#define IDENTITY (const uint8_t *)"alice@example.com", 17

/* The keys, and something that each operation accepts. */
static struct {
    smx_sm9_sign_master_key master;
    smx_sm9_sign_user_key user;
    smx_sm9_sign_public_key centre;
    smx_sm9_prepared_sign_key signer;
    smx_sm9_prepared_verify_key verifier;
    uint8_t centre_bytes[SMX_SM9_G2_LEN], signature[SMX_SM9_SIGNATURE_LEN];
} signing;

static struct {
    smx_sm9_encrypt_master_key master;
    smx_sm9_encrypt_user_key user;
    smx_sm9_encrypt_public_key centre;
    smx_sm9_prepared_encrypt_key sender;
    smx_sm9_prepared_decrypt_key recipient;
    uint8_t c1[64], c3[32], c2[32];
} sealing;

static size_t written;

static bool extract_sign(size_t len)
{
    (void)len;
    return smx_sm9_sign_extract(&signing.master, &signing.user, IDENTITY, SMX_SM9_HID_SIGN) ==
           SMX_OK;
}

static bool extract_encrypt(size_t len)
{
    (void)len;
    return smx_sm9_encrypt_extract(&sealing.master, &sealing.user, IDENTITY, SMX_SM9_HID_ENCRYPT) ==
           SMX_OK;
}

static bool read_g2(size_t len)
{
    (void)len;
    return smx_sm9_sign_public_key_from_bytes(&signing.centre, signing.centre_bytes,
                                              SMX_SM9_G2_LEN) == SMX_OK;
}

static bool prepare_sign(size_t len)
{
    (void)len;
    return smx_sm9_prepare_sign(&signing.signer, &signing.user) == SMX_OK;
}

static bool prepare_verify(size_t len)
{
    (void)len;
    return smx_sm9_prepare_verify(&signing.verifier, &signing.centre) == SMX_OK;
}

static bool prepare_encrypt(size_t len)
{
    (void)len;
    return smx_sm9_prepare_encrypt(&sealing.sender, &sealing.centre) == SMX_OK;
}

static bool prepare_decrypt(size_t len)
{
    (void)len;
    return smx_sm9_prepare_decrypt(&sealing.recipient, &sealing.user) == SMX_OK;
}

/* The public call that comes closest: one whole pairing with nothing cached, and a short KDF. */
static bool pairing(size_t len)
{
    return smx_sm9_decapsulate(&sealing.user, workload_output(0), len, IDENTITY, sealing.c1,
                               sizeof sealing.c1) == SMX_OK;
}

static bool sign_prepared(size_t len)
{
    return smx_sm9_sign_prepared(&signing.signer, signing.signature, workload_input(0), len,
                                 NULL) == SMX_OK;
}

static bool sign_plain(size_t len)
{
    return smx_sm9_sign(&signing.user, signing.signature, workload_input(0), len, NULL) == SMX_OK;
}

static bool verify_prepared(size_t len)
{
    return smx_sm9_verify_prepared(&signing.verifier, signing.signature, IDENTITY, SMX_SM9_HID_SIGN,
                                   workload_input(0), len) == SMX_OK;
}

static bool verify_plain(size_t len)
{
    return smx_sm9_verify(&signing.centre, signing.signature, IDENTITY, SMX_SM9_HID_SIGN,
                          workload_input(0), len) == SMX_OK;
}

static bool encrypt_prepared(size_t len)
{
    return smx_sm9_encrypt_prepared_parts(
               &sealing.sender, sealing.c1, sealing.c3, sealing.c2, sizeof sealing.c2, &written,
               NULL, IDENTITY, SMX_SM9_HID_ENCRYPT, workload_input(0), len, NULL) == SMX_OK;
}

static bool encrypt_plain(size_t len)
{
    return smx_sm9_encrypt_parts(&sealing.centre, sealing.c1, sealing.c3, sealing.c2,
                                 sizeof sealing.c2, &written, NULL, IDENTITY, SMX_SM9_HID_ENCRYPT,
                                 workload_input(0), len, NULL) == SMX_OK;
}

static bool decrypt_prepared(size_t len)
{
    return smx_sm9_decrypt_prepared_parts(&sealing.recipient, workload_output(0), len, &written,
                                          NULL, IDENTITY, sealing.c1, sizeof sealing.c1, sealing.c3,
                                          sealing.c2, len) == SMX_OK;
}

static bool decrypt_plain(size_t len)
{
    return smx_sm9_decrypt_parts(&sealing.user, workload_output(0), len, &written, NULL, IDENTITY,
                                 sealing.c1, sizeof sealing.c1, sealing.c3, sealing.c2,
                                 len) == SMX_OK;
}

/* One side's work with prepared keys; C1 stands in for the peer's point. */
static bool exchange(size_t len)
{
    smx_sm9_exchange side;
    return smx_sm9_exchange_start_prepared(&side, workload_output(0), SMX_SM9_INITIATOR,
                                           &sealing.sender, IDENTITY, SMX_SM9_HID_ENCRYPT,
                                           NULL) == SMX_OK &&
           smx_sm9_exchange_derive_prepared(&side, workload_output(1), len, workload_output(2),
                                            &sealing.recipient, IDENTITY, IDENTITY, sealing.c1,
                                            sizeof sealing.c1) == SMX_OK;
}

static bool make_keys(size_t len)
{
    if (smx_sm9_sign_master_key_generate(&signing.master, NULL) != SMX_OK ||
        smx_sm9_encrypt_master_key_generate(&sealing.master, NULL) != SMX_OK)
        return false;
    sealing.centre = *smx_sm9_encrypt_public_key_of_master(&sealing.master);
    return smx_sm9_sign_public_key_to_bytes(smx_sm9_sign_public_key_of_master(&signing.master),
                                            signing.centre_bytes) == SMX_OK &&
           read_g2(len) && extract_sign(len) && extract_encrypt(len) && prepare_sign(len) &&
           prepare_verify(len) && prepare_encrypt(len) && prepare_decrypt(len) &&
           sign_prepared(len) && encrypt_prepared(len);
}

/* Once is enough: keys and their tables suit every kernel. */
static bool set_up(size_t len)
{
    static bool ready;
    ready = ready || make_keys(len);
    return ready;
}

const workload sm9_workloads[] = {
    {"sm9-pairing", "op", 32, 1, set_up, pairing},
    {"sm9-sign", "op", 32, 1, set_up, sign_prepared},
    {"sm9-verify", "op", 32, 1, set_up, verify_prepared},
    {"sm9-encrypt", "op", 32, 1, set_up, encrypt_prepared},
    {"sm9-decrypt", "op", 32, 1, set_up, decrypt_prepared},
    {"sm9-exchange", "op", 32, 1, set_up, exchange},
    {"sm9-sign-unprepared", "op", 32, 1, set_up, sign_plain},
    {"sm9-verify-unprepared", "op", 32, 1, set_up, verify_plain},
    {"sm9-encrypt-unprepared", "op", 32, 1, set_up, encrypt_plain},
    {"sm9-decrypt-unprepared", "op", 32, 1, set_up, decrypt_plain},
    {"sm9-prepare-sign", "op", 32, 1, set_up, prepare_sign},
    {"sm9-prepare-verify", "op", 32, 1, set_up, prepare_verify},
    {"sm9-prepare-encrypt", "op", 32, 1, set_up, prepare_encrypt},
    {"sm9-prepare-decrypt", "op", 32, 1, set_up, prepare_decrypt},
    {"sm9-extract-sign", "op", 32, 1, set_up, extract_sign},
    {"sm9-extract-encrypt", "op", 32, 1, set_up, extract_encrypt},
    {"sm9-read-g2-key", "op", 32, 1, set_up, read_g2},
    {0},
};
