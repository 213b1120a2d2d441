/* What a connection's cryptographic commands remember. All zeros is the empty state, and wiping it
 * releases everything. */
#ifndef SMX_TOKEN_CARD_CRYPTO_STATE_H
#define SMX_TOKEN_CARD_CRYPTO_STATE_H

#include <smx/sm2.h>
#include <smx/sm9.h>

#include "token/card/crypto/cipher.h"
#include "token/card/crypto/hash.h"

/* Capacities, as in settings.h. */
#ifndef SMX_CARD_SESSION_KEYS
#define SMX_CARD_SESSION_KEYS SMX_CARD_SETTING(1024, 8)
#endif
#ifndef SMX_CARD_AGREEMENTS
#define SMX_CARD_AGREEMENTS SMX_CARD_SETTING(64, 2)
#endif
#ifndef SMX_CARD_CACHED_KEYS
#define SMX_CARD_CACHED_KEYS SMX_CARD_SETTING(64, 1)
#endif

/* 1 keeps SM4's round keys with each session key, which spares every Init their expansion. */
#ifndef SMX_CARD_PREPARES_SM4
#define SMX_CARD_PREPARES_SM4 SMX_CARD_SETTING(1, 0)
#endif

/* 1 spends 177 KiB on tables for the SM9 keys in steady use. */
#ifndef SMX_CARD_PREPARES_SM9
#define SMX_CARD_PREPARES_SM9 SMX_CARD_SETTING(1, 0)
#endif

enum {
    SMX_MAX_SECRET_LEN = 64,
    SMX_MAX_SM9_ID_LEN = 256,
    SMX_MAX_RSA_MODULUS_LEN = 256,
    SMX_MAX_RSA_KEY_LEN = SMX_CARD_RSA_PRIVATE_KEY_LEN(SMX_MAX_RSA_MODULUS_LEN)
};

/* The bytes of a session key. */
typedef struct {
    uint8_t len;
    uint8_t bytes[SMX_MAX_SECRET_LEN];
} smx_secret;

typedef enum {
    SMX_IDLE,
    SMX_ENCRYPTING,
    SMX_DECRYPTING,
    SMX_IN_MAC,
    SMX_IN_HMAC
} smx_operation;

typedef struct {
    smx_cipher_stream cbc;
    uint8_t last_block[SMX_SM4_BLOCK_LEN];
} smx_mac_stream;

typedef struct {
    smx_card_owner owner;
    uint16_t id;       /* 0 if the slot is free */
    uint8_t operation; /* smx_operation */
    bool has_mac;      /* a block has gone into the MAC */
    smx_secret secret;
#if SMX_CARD_PREPARES_SM4
    smx_sm4_key sm4; /* if the secret has SM4's length */
#endif
    union {
        smx_cipher_stream cipher;
        smx_mac_stream mac;
        smx_hash_stream hmac;
    } stream;
} smx_session_key;

typedef struct {
    uint16_t len;
    uint8_t bytes[SMX_MAX_SM9_ID_LEN];
} smx_sm9_id;

/* An initiator's half of a key agreement, which waits for the responder's. */
typedef struct {
    smx_card_owner owner;
    uint32_t handle; /* 0 if the slot is free */
    uint8_t type;    /* smx_container_type */
    uint8_t key_len;
    smx_sm9_id sm9_peer;
    union {
        smx_sm2_exchange sm2;
        smx_sm9_exchange sm9;
    };
} smx_agreement;

/* A stored key, ready for use. That of container 0 is one of the application's SM9 master keys. */
typedef struct {
    smx_card_owner owner;
    uint8_t type; /* smx_container_type, and 0 if the entry is free */
    uint8_t slot; /* smx_key_slot */
    uint8_t unprepared_uses;
    union {
        smx_sm2_private_key sm2;
        struct {
            uint16_t k;
            uint8_t numbers[SMX_MAX_RSA_KEY_LEN];
        } rsa;
        struct {
            smx_sm9_id id;
            union {
                smx_sm9_sign_user_key sign;
                smx_sm9_encrypt_user_key encrypt;
            };
        } sm9;
        smx_sm9_sign_public_key sm9_sign_master;
        smx_sm9_encrypt_public_key sm9_encrypt_master;
    };
} smx_cached_key;

typedef enum {
    SMX_SM9_FOR_SIGNING,
    SMX_SM9_FOR_DECRYPTING,
    SMX_SM9_FOR_VERIFYING,
    SMX_SM9_FOR_ENCRYPTING,
    SMX_SM9_USES
} smx_sm9_use;

typedef struct {
    const smx_cached_key *source[SMX_SM9_USES];
    smx_sm9_prepared_sign_key sign;
    smx_sm9_prepared_decrypt_key decrypt;
    smx_sm9_prepared_verify_key verify;
    smx_sm9_prepared_encrypt_key encrypt;
} smx_sm9_tables;

typedef struct smx_crypto_state {
    uint64_t cache_generation;
    uint32_t last_handle;
    uint16_t last_key_id;
    uint16_t next_eviction;
    uint16_t refused_paddings;
    smx_hash_stream digest;
    smx_cached_key cache[SMX_CARD_CACHED_KEYS];
    smx_agreement agreements[SMX_CARD_AGREEMENTS];
    smx_session_key keys[SMX_CARD_SESSION_KEYS];
#if SMX_CARD_PREPARES_SM9
    smx_sm9_tables sm9;
#endif
} smx_crypto_state;

/* Wipes what belongs to a container; or, for container 0, to an application and its containers. */
void smx_crypto_forget(smx_crypto_state *state, smx_card_owner owner);

/* AlgSymCap, AlgAsymCap and AlgHashCap. */
void smx_crypto_capabilities(const smx_card_call *call, uint32_t capabilities[3]);

SMX_INLINE bool smx_same_owner(smx_card_owner a, smx_card_owner b)
{
    return a.application == b.application && a.container == b.container;
}

#endif
