/* Two users, their keys, and each operation with a plain key or a prepared one. */
#ifndef SMX_TESTS_SM9_USERS_H
#define SMX_TESTS_SM9_USERS_H

#include <smx/sm9.h>

#define ALICE (const uint8_t *)"Alice", 5
#define BOB (const uint8_t *)"Bob", 3

/* The same with their usual `hid`. */
#define BY_ALICE ALICE, SMX_SM9_HID_SIGN
#define TO_BOB BOB, SMX_SM9_HID_ENCRYPT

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
