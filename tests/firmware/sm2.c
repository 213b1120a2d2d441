/* SM2's keys, signatures, encryption and key exchange. */
#include "probe.h"

#define ID (const uint8_t *)"Alice", 5

static smx_sm2_private_key key;
static smx_sm2_public_key public_key;

static void make_keys(void)
{
    static uint8_t d[32], point[SMX_SM2_POINT_COMPRESSED];
    CHECK_SCRUBS(smx_sm2_private_key_generate(&key, &probe_rng));
    CHECK_OK(smx_sm2_public_key_to_bytes(smx_sm2_public_key_of(&key), point, sizeof point));
    CHECK_OK(smx_sm2_public_key_from_bytes(&public_key, point, sizeof point));
    CHECK_OK(smx_sm2_private_key_to_bytes(&key, d));
    CHECK_SCRUBS(smx_sm2_private_key_from_bytes(&key, d));
}

static void sign_and_encrypt(void)
{
    static const uint8_t message[] = "more than the 32 bytes of one digest";
    static uint8_t signature[64], c1[64], c3[32], c2[sizeof message];
    CHECK_SCRUBS(smx_sm2_sign(&key, signature, ID, message, sizeof message, &probe_rng));
    CHECK_OK(smx_sm2_verify(&public_key, signature, ID, message, sizeof message));
    CHECK(smx_sm2_verify(&public_key, signature, ID, message, 1) == SMX_ERR_BAD_SIGNATURE);
    CHECK_SCRUBS(smx_sm2_encrypt_parts(&public_key, c1, c3, c2, message, sizeof c2, &probe_rng));
    CHECK_SCRUBS(smx_sm2_decrypt_parts(&key, c2, c1, sizeof c1, c3, c2, sizeof c2));
    CHECK(memcmp(c2, message, sizeof c2) == 0);
}

static void agree(void)
{
    static smx_sm2_exchange sides[2];
    static uint8_t points[2][65], shared[2][16], confirmations[2][32];
    for (size_t i = 0; i < 2; i++)
        CHECK_SCRUBS(smx_sm2_exchange_start(&sides[i], points[i],
                                            i == 0 ? SMX_SM2_INITIATOR : SMX_SM2_RESPONDER, &key,
                                            ID, &probe_rng));
    for (size_t i = 0; i < 2; i++)
        CHECK_SCRUBS(smx_sm2_exchange_derive(&sides[i], shared[i], 16, confirmations[i],
                                             &public_key, ID, points[1 - i], 65));
    CHECK_OK(smx_sm2_exchange_confirm(&sides[0], confirmations[1]));
    CHECK(memcmp(shared[0], shared[1], 16) == 0);
}

void probe_sm2(void)
{
    make_keys();
    sign_and_encrypt();
    agree();
}
