/* What the SM9 tests share. The generators are those of the SM2 tests. */
#ifndef SMX_TESTS_SM9_FIXTURES_H
#define SMX_TESTS_SM9_FIXTURES_H

#include "sm2/fixtures.h"
#include "sm9/sm9.h"

#define G1 SMX_SM9_G1
#define G2 SMX_SM9_G2
#define GT SMX_SM9_GT

#define ALICE (const uint8_t *)"Alice", 5
#define BOB (const uint8_t *)"Bob", 3

/* Runs on the portable kernels, and on each set that an x86 CPU would pick. The levels between
 * would only repeat them. */
#define TEST_EACH_SM9_KERNEL(name)                        \
    static void name##_body(void);                        \
    TEST_EACH_KERNEL(name##_serial, smx_sm9_field_family) \
    {                                                     \
        smx_sm9_tower_family.active = &smx_sm9_serial.id; \
        name##_body();                                    \
    }                                                     \
    TEST_EACH_KERNEL(name, smx_sm9_tower_family)          \
    {                                                     \
        name##_body();                                    \
    }                                                     \
    static void name##_body(void)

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

/* One user's keys, plain and prepared. */
typedef struct {
    smx_sm9_sign_master_key master;
    smx_sm9_sign_user_key user;
    const smx_sm9_sign_public_key *public_key;
    smx_sm9_prepared_sign_key signer;
    smx_sm9_prepared_verify_key verifier;
} sign_keys;

typedef struct {
    smx_sm9_encrypt_master_key master;
    smx_sm9_encrypt_user_key user;
    const smx_sm9_encrypt_public_key *public_key;
    smx_sm9_prepared_encrypt_key sender;
    smx_sm9_prepared_decrypt_key recipient;
} encrypt_keys;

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

/* Each of these calls a function, or its twin if `prepared`. */
#define VERIFY(keys, prepared, ...)                                       \
    ((prepared) ? smx_sm9_verify_prepared(&(keys)->verifier, __VA_ARGS__) \
                : smx_sm9_verify((keys)->public_key, __VA_ARGS__))
#define SIGN(keys, prepared, ...)                                     \
    ((prepared) ? smx_sm9_sign_prepared(&(keys)->signer, __VA_ARGS__) \
                : smx_sm9_sign(&(keys)->user, __VA_ARGS__))
#define ENCAPSULATE(keys, prepared, ...)                                     \
    ((prepared) ? smx_sm9_encapsulate_prepared(&(keys)->sender, __VA_ARGS__) \
                : smx_sm9_encapsulate((keys)->public_key, __VA_ARGS__))
#define DECAPSULATE(keys, prepared, ...)                                        \
    ((prepared) ? smx_sm9_decapsulate_prepared(&(keys)->recipient, __VA_ARGS__) \
                : smx_sm9_decapsulate(&(keys)->user, __VA_ARGS__))
#define ENCRYPT(keys, prepared, ...)                                           \
    ((prepared) ? smx_sm9_encrypt_prepared_parts(&(keys)->sender, __VA_ARGS__) \
                : smx_sm9_encrypt_parts((keys)->public_key, __VA_ARGS__))
#define DECRYPT(keys, prepared, ...)                                              \
    ((prepared) ? smx_sm9_decrypt_prepared_parts(&(keys)->recipient, __VA_ARGS__) \
                : smx_sm9_decrypt_parts(&(keys)->user, __VA_ARGS__))
#define START(keys, prepared, exchange, point, role, ...)                                       \
    ((prepared)                                                                                 \
         ? smx_sm9_exchange_start_prepared(exchange, point, role, &(keys)->sender, __VA_ARGS__) \
         : smx_sm9_exchange_start(exchange, point, role, (keys)->public_key, __VA_ARGS__))
#define DERIVE(keys, prepared, exchange, key, len, confirmation, ...)                             \
    ((prepared)                                                                                   \
         ? smx_sm9_exchange_derive_prepared(exchange, key, len, confirmation, &(keys)->recipient, \
                                            __VA_ARGS__)                                          \
         : smx_sm9_exchange_derive(exchange, key, len, confirmation, &(keys)->user, __VA_ARGS__))

#endif
