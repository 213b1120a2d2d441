/* The layouts of SM9's keys, and the steps that its operations share. */
#ifndef SMX_SM9_SM9_H
#define SMX_SM9_SM9_H

#include <smx/sm9.h>

#include "sm9/groups.h"

/* Both sets of keys have these layouts. Points have z = 1. */
typedef struct {
    smx_u256 point[SMX_SM9_G2];
    bool ready;
} smx_sm9_public;
SMX_ASSERT_FITS(smx_sm9_public, smx_sm9_sign_public_key);
SMX_ASSERT_FITS(smx_sm9_public, smx_sm9_encrypt_public_key);

/* Copying a public key reads all of its opaque type. */
typedef union {
    smx_sm9_public key;
    smx_sm9_sign_public_key sign;
    smx_sm9_encrypt_public_key encrypt;
} smx_sm9_centre;

typedef struct {
    smx_sm9_centre centre;
    smx_u256 secret;
} smx_sm9_master;
SMX_ASSERT_FITS(smx_sm9_master, smx_sm9_sign_master_key);
SMX_ASSERT_FITS(smx_sm9_master, smx_sm9_encrypt_master_key);

typedef struct {
    smx_sm9_centre centre;
    smx_u256 point[SMX_SM9_G2];
    bool ready;
} smx_sm9_user;
SMX_ASSERT_FITS(smx_sm9_user, smx_sm9_sign_user_key);
SMX_ASSERT_FITS(smx_sm9_user, smx_sm9_encrypt_user_key);

/* A prepared key starts with its key. g is the pairing of the public key with the generator of the
 * other group. */
typedef smx_u256 smx_sm9_g1_comb[SMX_SM9_COMB_LEN * SMX_SM9_G1];
typedef smx_u256 smx_sm9_gt_comb[SMX_SM9_COMB_LEN * SMX_SM9_GT];

typedef struct {
    smx_sm9_user key;
    smx_sm9_g1_comb of_key;
    smx_sm9_gt_comb of_g;
} smx_sm9_sign_tables;
SMX_ASSERT_FITS(smx_sm9_sign_tables, smx_sm9_prepared_sign_key);

typedef struct {
    smx_sm9_public key;
    smx_sm9_g1_comb of_p1;
    smx_sm9_lines of_key, of_p2;
} smx_sm9_verify_tables;
SMX_ASSERT_FITS(smx_sm9_verify_tables, smx_sm9_prepared_verify_key);

typedef struct {
    smx_sm9_public key;
    smx_sm9_g1_comb of_key, of_p1;
    smx_sm9_gt_comb of_g;
} smx_sm9_encrypt_tables;
SMX_ASSERT_FITS(smx_sm9_encrypt_tables, smx_sm9_prepared_encrypt_key);

typedef struct {
    smx_sm9_user key;
    smx_sm9_lines of_key;
} smx_sm9_decrypt_tables;
SMX_ASSERT_FITS(smx_sm9_decrypt_tables, smx_sm9_prepared_decrypt_key);

/* One table of a key that may not be prepared. */
#define SMX_SM9_TABLE(tables, member) ((tables) != NULL ? (tables)->member : NULL)
#define SMX_SM9_LINES_OF(tables, member) ((tables) != NULL ? &(tables)->member : NULL)

/* Zeroes the stack below the caller, and returns `status`. The arithmetic wipes nothing itself: a
 * public function that computes on a secret does so in a call that is not inlined, and passes the
 * result through this. The deepest frames are the IFMA kernel's at -Os, 22 KiB in all, and a
 * Cortex-M4's reach 8.1 KiB. */
#if defined(SMX_SMALL_TABLES) && defined(__OPTIMIZE_SIZE__) && defined(__ARM_ARCH_7EM__)
#define SMX_SM9_SCRUB_LEN 8960
#elif defined(SMX_SMALL_TABLES) && !defined(SMX_X86_64)
#define SMX_SM9_SCRUB_LEN 10240
#else
#define SMX_SM9_SCRUB_LEN 28672
#endif
smx_status smx_sm9_scrubbed(smx_status status);

/* Scalars and hashes */

/* How often an operation draws again before it blames the generator. 29 draws in 100 exceed N. */
#define SMX_SM9_MAX_DRAWS 80

/* Whether the scalar is from 1 to N - 1. The verdict becomes public. */
bool smx_sm9_is_scalar(const smx_u256 *k);

/* A uniform scalar from 1 to N - 1. */
smx_status smx_sm9_draw_scalar(smx_u256 *k, const smx_rng *rng);

/* a b modulo N, with neither in Montgomery form. */
void smx_sm9_scalar_mul(smx_u256 *r, const smx_u256 *a, const smx_u256 *b);

/* `len` bytes from `offset` in the KDF of what `secret` has absorbed. */
void smx_sm9_kdf_at(uint8_t *out, size_t len, const smx_sm3_ctx *secret, uint64_t offset);

/* SMX_OK if a shared key may have this length. */
smx_status smx_sm9_check_key_len(uint64_t len);

/* H1 or H2 of what `hash` has absorbed, which starts with the byte 1 or 2. */
void smx_sm9_hash_to_scalar(smx_u256 *h, const smx_sm3_ctx *hash);

/* H1(id || hid) */
smx_status smx_sm9_hash_identity(smx_u256 *h, const uint8_t *id, size_t id_len, uint8_t hid);

/* Starts `hash` for H2 with a whole message, and returns it. */
SMX_INLINE const smx_sm3_ctx *smx_sm9_absorb(smx_sm3_ctx *hash, const uint8_t *message, size_t len)
{
    smx_sm9_hash_init(hash);
    smx_sm3_update(hash, message, len);
    return hash;
}

/* H2(message || w) */
void smx_sm9_hash_message(smx_u256 *h, const smx_sm3_ctx *message, const smx_u256 w[SMX_SM9_GT]);

/* Signs with the nonce r. False, with nothing written, if the standard calls for another. */
bool smx_sm9_sign_with(const smx_sm9_user *key, const smx_sm9_sign_tables *tables,
                       uint8_t signature[97], const smx_sm3_ctx *message, const smx_u256 *r);

/* What encapsulation, encryption and key exchange share. `tables` may be NULL. */

typedef struct {
    const smx_sm9_public *key;
    const smx_sm9_encrypt_tables *tables;
    const uint8_t *id; /* the recipient's */
    size_t id_len;
    uint8_t hid;
    const smx_rng *rng;
} smx_sm9_sender;

typedef struct {
    const smx_sm9_user *key;
    const smx_sm9_decrypt_tables *tables;
    const uint8_t *id;
    size_t id_len;
} smx_sm9_recipient;

SMX_INLINE smx_sm9_sender smx_sm9_plain_sender(const smx_sm9_encrypt_public_key *key,
                                               const uint8_t *id, size_t id_len, uint8_t hid,
                                               const smx_rng *rng)
{
    return (smx_sm9_sender){(const smx_sm9_public *)key, NULL, id, id_len, hid, rng};
}

SMX_INLINE smx_sm9_sender smx_sm9_prepared_sender(const smx_sm9_prepared_encrypt_key *key,
                                                  const uint8_t *id, size_t id_len, uint8_t hid,
                                                  const smx_rng *rng)
{
    const smx_sm9_encrypt_tables *tables = (const smx_sm9_encrypt_tables *)key;
    return (smx_sm9_sender){&tables->key, tables, id, id_len, hid, rng};
}

SMX_INLINE smx_sm9_recipient smx_sm9_plain_recipient(const smx_sm9_encrypt_user_key *key,
                                                     const uint8_t *id, size_t id_len)
{
    return (smx_sm9_recipient){(const smx_sm9_user *)key, NULL, id, id_len};
}

SMX_INLINE smx_sm9_recipient smx_sm9_prepared_recipient(const smx_sm9_prepared_decrypt_key *key,
                                                        const uint8_t *id, size_t id_len)
{
    const smx_sm9_decrypt_tables *tables = (const smx_sm9_decrypt_tables *)key;
    return (smx_sm9_recipient){&tables->key, tables, id, id_len};
}

/* Draws r, and gives the point r Q for the recipient's Q, and w = g^r. */
smx_status smx_sm9_send_point(const smx_sm9_sender *sender, smx_u256 *r, uint8_t point[64],
                              smx_u256 w[SMX_SM9_GT]);

/* Checks a sender's point, and gives it as x || y with the sender's w. */
smx_status smx_sm9_receive_point(const smx_sm9_recipient *recipient, uint8_t point[64],
                                 smx_u256 w[SMX_SM9_GT], const uint8_t *in, size_t len);

/* The KDF's input, C || w || ID, and the start of its output. */
typedef struct {
    smx_sm3_ctx input;
    uint8_t head[32];
} smx_sm9_secret;

/* The standard refuses a key of `key_len` zeros. The first 32 bytes stand for all, so that this is
 * known before any output is written. Sending draws again; receiving sets the mask `is_zero`, which
 * is still secret. */
smx_status smx_sm9_send_secret(const smx_sm9_sender *sender, smx_sm9_secret *secret, uint8_t c[64],
                               size_t key_len);
smx_status smx_sm9_receive_secret(const smx_sm9_recipient *recipient, smx_sm9_secret *secret,
                                  uint32_t *is_zero, size_t key_len, const uint8_t *c,
                                  size_t c_len);

/* out = in ^ the key; a NULL `in` is all zeros. */
void smx_sm9_apply_secret(const smx_sm9_secret *secret, uint8_t *out, const uint8_t *in,
                          size_t key_len);

#endif
