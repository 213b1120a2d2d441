/* SM9's work on secrets, for the depth of its scrub. */
#include "probe.h"

#define ID (const uint8_t *)"Alice", 5
#define HID SMX_SM9_HID_ENCRYPT

static const uint8_t message[] = "more than the 32 bytes of one digest";
static smx_sm9_encrypt_user_key user;

static void sign(void)
{
    static smx_sm9_sign_master_key master;
    static smx_sm9_sign_user_key key;
    static uint8_t point[65], signature[97];
    const smx_sm9_sign_public_key *centre = smx_sm9_sign_public_key_of_master(&master);
    CHECK_SCRUBS(smx_sm9_sign_master_key_generate(&master, &probe_rng));
    CHECK_SCRUBS(smx_sm9_sign_extract(&master, &key, ID, SMX_SM9_HID_SIGN));
    CHECK_OK(smx_sm9_sign_user_key_to_bytes(&key, point));
    CHECK_SCRUBS(smx_sm9_sign_user_key_from_bytes(&key, centre, point, sizeof point));
    CHECK_SCRUBS(smx_sm9_sign_user_key_check(&key, ID, SMX_SM9_HID_SIGN));
    CHECK_SCRUBS(smx_sm9_sign(&key, signature, message, sizeof message, &probe_rng));
    CHECK_OK(smx_sm9_verify(centre, signature, ID, SMX_SM9_HID_SIGN, message, sizeof message));
}

static void make_user(void)
{
    static smx_sm9_encrypt_master_key master;
    static uint8_t point[129];
    CHECK_SCRUBS(smx_sm9_encrypt_master_key_generate(&master, &probe_rng));
    CHECK_SCRUBS(smx_sm9_encrypt_extract(&master, &user, ID, HID));
    CHECK_OK(smx_sm9_encrypt_user_key_to_bytes(&user, point));
    CHECK_SCRUBS(smx_sm9_encrypt_user_key_from_bytes(
        &user, smx_sm9_encrypt_public_key_of_master(&master), point, sizeof point));
    CHECK_SCRUBS(smx_sm9_encrypt_user_key_check(&user, ID, HID));
}

static void encrypt_in(const smx_sm9_encrypt_public_key *centre, smx_sm9_form form)
{
    static uint8_t c1[64], c3[32], c2[48];
    const smx_sm9_cipher cipher = {.form = form, .iv = message};
    size_t len;
    CHECK_SCRUBS(smx_sm9_encrypt_parts(centre, c1, c3, c2, sizeof c2, &len, &cipher, ID, HID,
                                       message, sizeof message, &probe_rng));
    CHECK_SCRUBS(
        smx_sm9_decrypt_parts(&user, c2, sizeof c2, &len, &cipher, ID, c1, sizeof c1, c3, c2, len));
    CHECK(len == sizeof message && memcmp(c2, message, len) == 0);
}

static void agree(const smx_sm9_encrypt_public_key *centre)
{
    static smx_sm9_exchange sides[2];
    static uint8_t points[2][65], shared[2][16], confirmation[32];
    CHECK_SCRUBS(smx_sm9_encapsulate(centre, shared[0], 16, points[0], ID, HID, &probe_rng));
    CHECK_SCRUBS(smx_sm9_decapsulate(&user, shared[1], 16, ID, points[0], 64));
    CHECK(memcmp(shared[0], shared[1], 16) == 0);
    for (size_t i = 0; i < 2; i++)
        CHECK_SCRUBS(smx_sm9_exchange_start(&sides[i], points[i],
                                            i == 0 ? SMX_SM9_INITIATOR : SMX_SM9_RESPONDER, centre,
                                            ID, HID, &probe_rng));
    for (size_t i = 0; i < 2; i++)
        CHECK_SCRUBS(smx_sm9_exchange_derive(&sides[i], shared[i], 16, confirmation, &user, ID, ID,
                                             points[1 - i], 65));
    CHECK(memcmp(shared[0], shared[1], 16) == 0);
}

void probe_sm9(void)
{
    const smx_sm9_encrypt_public_key *centre = smx_sm9_encrypt_public_key_of_user(&user);
    sign();
    make_user();
    encrypt_in(centre, SMX_SM9_STREAM);
    encrypt_in(centre, SMX_SM9_SM4_CBC);
    agree(centre);
}
