/* Bytes as a point of either curve, as a signature and as a ciphertext. Every route must give one
 * verdict, and what is accepted has one spelling. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "sm9/users.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static sign_keys alice;
static encrypt_keys bob;

static void make_keys(void)
{
    static const uint8_t secret[32] = {[31] = 9};
    alice.public_key = smx_sm9_sign_public_key_of_master(&alice.master);
    REQUIRE(smx_sm9_sign_master_key_from_bytes(&alice.master, secret) == SMX_OK &&
            smx_sm9_prepare_verify(&alice.verifier, alice.public_key) == SMX_OK &&
            smx_sm9_encrypt_master_key_from_bytes(&bob.master, secret) == SMX_OK &&
            smx_sm9_encrypt_extract(&bob.master, &bob.user, TO_BOB) == SMX_OK &&
            smx_sm9_prepare_decrypt(&bob.recipient, &bob.user) == SMX_OK);
}

static void read_points(const uint8_t *data, size_t size)
{
    smx_sm9_encrypt_public_key in_g1;
    smx_sm9_sign_public_key in_g2;
    smx_sm9_sign_user_key signer;
    smx_sm9_encrypt_user_key recipient;
    uint8_t again[SMX_SM9_G2_LEN];
    smx_status status = smx_sm9_encrypt_public_key_from_bytes(&in_g1, data, size);
    REQUIRE(smx_sm9_sign_user_key_from_bytes(&signer, alice.public_key, data, size) == status);
    if (status == SMX_OK)
        REQUIRE(smx_sm9_encrypt_public_key_to_bytes(&in_g1, again) == SMX_OK &&
                memcmp(again + SMX_SM9_G1_LEN - size, data, size) == 0);

    status = smx_sm9_sign_public_key_from_bytes(&in_g2, data, size);
    REQUIRE(smx_sm9_encrypt_user_key_from_bytes(&recipient, NULL, data, size) == status);
    if (status == SMX_OK)
        REQUIRE(smx_sm9_sign_public_key_to_bytes(&in_g2, again) == SMX_OK &&
                memcmp(again + SMX_SM9_G2_LEN - size, data, size) == 0);
}

/* The signature, then its message. */
static void read_signature(const uint8_t *data, size_t size)
{
    const uint8_t *message = data + SMX_SM9_SIGNATURE_LEN;
    size_t len = size - SMX_SM9_SIGNATURE_LEN;
    REQUIRE(VERIFY(&alice, false, data, BY_ALICE, message, len) ==
            VERIFY(&alice, true, data, BY_ALICE, message, len));
}

/* A byte for the cipher, then C1, C3 and C2. */
static void read_ciphertext(const uint8_t *data, size_t size)
{
    const smx_sm9_cipher cipher = {data[0] % 16, data[0] / 16, NULL};
    const size_t len = size - 97;
    uint8_t *out = calloc(2, len + 1);
    smx_status status[2];
    size_t written[2];
    REQUIRE(out != NULL);
    for (size_t i = 0; i < 2; i++)
        status[i] = DECRYPT(&bob, i, out + i * len, len, &written[i], &cipher, BOB, data + 1, 64,
                            data + 65, data + 97, len);
    REQUIRE(status[0] == status[1] && written[0] == written[1] && memcmp(out, out + len, len) == 0);
    for (size_t i = 0; i < len && status[0] != SMX_OK; i++)
        REQUIRE(out[i] == 0);
    free(out);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (alice.public_key == NULL)
        make_keys();
    read_points(data, size);
    if (size >= 97) {
        read_signature(data, size);
        read_ciphertext(data, size);
    }
    return 0;
}
