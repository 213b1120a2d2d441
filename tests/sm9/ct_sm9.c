/* Every operation on a master secret, a user key, a nonce or a plaintext. */
#include "sm9/groups.h"
#include "sm9/users.h"
#include "support/constant_time.h"

#define EXPECT_OK(call) expect_outcome(call, SMX_OK)

static smx_status draw_secrets(void *state, uint8_t *out, size_t len)
{
    (void)state;
    make_secret(out, len);
    return SMX_OK;
}

static const smx_rng rng = {draw_secrets, NULL};
static sign_keys alice;
static encrypt_keys bob;

static void keys_for_signing(void)
{
    uint8_t secret[32], point[SMX_SM9_G1_LEN];
    EXPECT_OK(smx_sm9_sign_master_key_generate(&alice.master, &rng));
    EXPECT_OK(smx_sm9_sign_master_key_to_bytes(&alice.master, secret));
    expect_secret(secret, sizeof secret);
    EXPECT_OK(smx_sm9_sign_master_key_from_bytes(&alice.master, secret));
    alice.public_key = smx_sm9_sign_public_key_of_master(&alice.master);

    EXPECT_OK(smx_sm9_sign_extract(&alice.master, &alice.user, BY_ALICE));
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&alice.user, point));
    expect_secret(point, sizeof point);
    mark_secret(point, sizeof point);
    EXPECT_OK(smx_sm9_sign_user_key_from_bytes(&alice.user, alice.public_key, point, sizeof point));
    EXPECT_OK(smx_sm9_sign_user_key_check(&alice.user, BY_ALICE));
    EXPECT_OK(smx_sm9_prepare_sign(&alice.signer, &alice.user));
}

static void keys_for_encryption(void)
{
    uint8_t point[SMX_SM9_G2_LEN];
    EXPECT_OK(smx_sm9_encrypt_master_key_generate(&bob.master, &rng));
    bob.public_key = smx_sm9_encrypt_public_key_of_master(&bob.master);
    EXPECT_OK(smx_sm9_encrypt_extract(&bob.master, &bob.user, TO_BOB));
    EXPECT_OK(smx_sm9_encrypt_user_key_to_bytes(&bob.user, point));
    expect_secret(point, sizeof point);
    mark_secret(point, sizeof point);
    expect_outcome(smx_sm9_encrypt_user_key_from_bytes(&bob.user, NULL, point, sizeof point - 1),
                   SMX_ERR_BAD_POINT);
    EXPECT_OK(smx_sm9_encrypt_user_key_from_bytes(&bob.user, bob.public_key, point, sizeof point));
    expect_outcome(smx_sm9_encrypt_user_key_check(&bob.user, BY_ALICE), SMX_ERR_KEY_MISMATCH);
    EXPECT_OK(smx_sm9_prepare_encrypt(&bob.sender, bob.public_key));
    EXPECT_OK(smx_sm9_prepare_decrypt(&bob.recipient, &bob.user));
}

static void signing(bool prepared)
{
    uint8_t message[40], signature[SMX_SM9_SIGNATURE_LEN];
    make_secret(message, sizeof message);
    EXPECT_OK(SIGN(&alice, prepared, signature, message, sizeof message, &rng));
    expect_secret(signature, 32);
    expect_secret(signature + 33, 64);
}

static void encapsulation(bool prepared)
{
    uint8_t key[40], c[64];
    EXPECT_OK(ENCAPSULATE(&bob, prepared, key, sizeof key, c, TO_BOB, &rng));
    expect_secret(key, sizeof key);
    expect_secret(c, sizeof c);
    smx_declassify(c, sizeof c);
    EXPECT_OK(DECAPSULATE(&bob, prepared, key, sizeof key, BOB, c, sizeof c));
    expect_secret(key, sizeof key);
}

static void encryption(bool prepared, smx_sm9_cipher cipher)
{
    uint8_t c1[64], c3[32], c2[112], message[112];
    size_t len, written;
    make_secret(message, sizeof message);
    EXPECT_OK(
        ENCRYPT(&bob, prepared, c1, c3, c2, sizeof c2, &len, &cipher, TO_BOB, message, 100, &rng));
    smx_declassify(c1, sizeof c1);
    smx_declassify(c3, sizeof c3);
    smx_declassify(c2, len);
    EXPECT_OK(DECRYPT(&bob, prepared, message, len, &written, &cipher, BOB, c1, 64, c3, c2, len));
    expect_secret(message, 100);
    c3[7] ^= 1;
    expect_outcome(
        DECRYPT(&bob, prepared, message, len, &written, &cipher, BOB, c1, 64, c3, c2, len),
        SMX_ERR_BAD_CIPHERTEXT);
}

/* Bob with himself: one side has plain keys, and the other prepared ones. */
static void key_exchange(void)
{
    smx_sm9_exchange sides[2];
    uint8_t points[2][SMX_SM9_G1_LEN], confirmations[2][32], shared[16];
    for (size_t i = 0; i < 2; i++)
        EXPECT_OK(START(&bob, i, &sides[i], points[i],
                        i == 0 ? SMX_SM9_INITIATOR : SMX_SM9_RESPONDER, TO_BOB, &rng));
    smx_declassify(points, sizeof points);
    for (size_t i = 0; i < 2; i++) {
        EXPECT_OK(DERIVE(&bob, i, &sides[i], shared, sizeof shared, confirmations[i], BOB, BOB,
                         points[1 - i], SMX_SM9_G1_LEN));
        expect_secret(shared, sizeof shared);
    }
    EXPECT_OK(smx_sm9_exchange_confirm(&sides[0], confirmations[1]));
    expect_outcome(smx_sm9_exchange_confirm(&sides[1], confirmations[1]), SMX_ERR_BAD_CONFIRMATION);
}

static void all_operations(void)
{
    keys_for_signing();
    keys_for_encryption();
    for (int prepared = 0; prepared < 2; prepared++) {
        signing(prepared);
        encapsulation(prepared);
    }
    encryption(false, (smx_sm9_cipher){SMX_SM9_STREAM, SMX_SM9_TAG_STANDARD, NULL});
    encryption(true, (smx_sm9_cipher){SMX_SM9_SM4_CBC, SMX_SM9_TAG_GMSSL_HMAC, NULL});
    key_exchange();
}

/* The lanes would take most of the work away from the field kernel under test. */
static void all_without_lanes(void)
{
    smx_sm9_tower_family.active = &smx_sm9_serial.id;
    all_operations();
}

int main(void)
{
    static const secret_path paths[] = {
        {"sm9 keys, signing, encryption and exchange", &smx_sm9_field_family, all_without_lanes},
#ifdef SMX_SM9_HAS_IFMA
        {"the same on each tower", &smx_sm9_tower_family, all_operations},
#endif
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
