/* What the SM9 tests share. The generators are those of the SM2 tests. */
#ifndef SMX_TESTS_SM9_FIXTURES_H
#define SMX_TESTS_SM9_FIXTURES_H

#include "sm2/fixtures.h"
#include "sm9/reference.h"
#include "sm9/sm9.h"
#include "sm9/users.h"

#define G1 SMX_SM9_G1
#define G2 SMX_SM9_G2
#define GT SMX_SM9_GT

/* What fills an output that a failure must leave alone. */
#define UNTOUCHED 0xa5

static inline void use_portable_kernels(void)
{
    smx_sm9_field_family.active = &smx_sm9_portable.id;
    smx_sm9_tower_family.active = &smx_sm9_serial.id;
}

/* Runs on each tower kernel over the best field kernel, and in portable C. The levels would only
 * repeat these. */
#ifdef SMX_SM9_HAS_ADX
#define TEST_EACH_SM9_KERNEL(name)               \
    static void name##_body(void);               \
    TEST(name##_in_portable_c)                   \
    {                                            \
        use_portable_kernels();                  \
        name##_body();                           \
    }                                            \
    TEST_EACH_KERNEL(name, smx_sm9_tower_family) \
    {                                            \
        name##_body();                           \
    }                                            \
    static void name##_body(void)
#else
#define TEST_EACH_SM9_KERNEL(name) TEST_EACH_KERNEL(name, smx_sm9_tower_family)
#endif

static inline smx_u256 seeded_scalar(void)
{
    smx_u256 k;
    EXPECT_OK(smx_sm9_draw_scalar(&k, SEEDED_RNG));
    return k;
}

static inline void pair(smx_u256 r[GT], const smx_u256 g1[G1], const smx_u256 g2[G2])
{
    smx_sm9_pairing(r, &(smx_sm9_pair){g1, g2, NULL}, 1);
}

/* It comes with z = 1. */
static inline void seeded_point(smx_sm9_group curve, smx_u256 *r)
{
    smx_u256 k = seeded_scalar();
    smx_sm9_mul(curve, r, &k, curve == G1 ? smx_sm9_p1 : smx_sm9_p2);
    smx_sm9_normalize(curve, r);
}

static inline void make_sign_keys(sign_keys *keys, const smx_rng *rng, const uint8_t *id,
                                  size_t id_len, uint8_t hid)
{
    EXPECT_OK(smx_sm9_sign_master_key_generate(&keys->master, rng));
    EXPECT_OK(smx_sm9_sign_extract(&keys->master, &keys->user, id, id_len, hid));
    keys->public_key = smx_sm9_sign_public_key_of_master(&keys->master);
    EXPECT_OK(smx_sm9_prepare_sign(&keys->signer, &keys->user));
    EXPECT_OK(smx_sm9_prepare_verify(&keys->verifier, keys->public_key));
}

static inline void make_encrypt_keys(encrypt_keys *keys, const smx_rng *rng, const uint8_t *id,
                                     size_t id_len, uint8_t hid)
{
    EXPECT_OK(smx_sm9_encrypt_master_key_generate(&keys->master, rng));
    EXPECT_OK(smx_sm9_encrypt_extract(&keys->master, &keys->user, id, id_len, hid));
    keys->public_key = smx_sm9_encrypt_public_key_of_master(&keys->master);
    EXPECT_OK(smx_sm9_prepare_encrypt(&keys->sender, keys->public_key));
    EXPECT_OK(smx_sm9_prepare_decrypt(&keys->recipient, &keys->user));
}

/* Keys from the seeded data: Alice signs, and Bob receives. */
static inline sign_keys *keys_of_alice(void)
{
    static sign_keys keys;
    make_sign_keys(&keys, SEEDED_RNG, BY_ALICE);
    return &keys;
}

static inline encrypt_keys *keys_of_bob(void)
{
    static encrypt_keys keys;
    make_encrypt_keys(&keys, SEEDED_RNG, TO_BOB);
    return &keys;
}

#endif
