/* Java Card's Cipher and Signature, for GM/T 0056 and for T/TAF 333 alike. The two differ in their
 * lists of algorithms and in where the key lies. An operation keeps no key: each call borrows it,
 * and so finds out if it has gone. */
#ifndef SMX_TOKEN_CARDAPI_OPERATION_H
#define SMX_TOKEN_CARDAPI_OPERATION_H

#include <smx/sm2.h>

#include "sm4/padding.h"
#include "token/card/crypto/hash.h"
#include "token/cardapi/object.h"

enum {
    SMX_GM_BLOCK_LEN = 16,
    SMX_GM_ANY_MODE = 0
};

typedef enum {
    SMX_SCHEME_ECB,
    SMX_SCHEME_CBC, /* in a Signature, its last block is the MAC */
    SMX_SCHEME_HMAC,
    SMX_SCHEME_SM2
} smx_gm_scheme;

/* Algorithms that differ in their padding alone. */
typedef struct {
    uint8_t scheme;
    uint8_t platform_cipher; /* smx_card_cipher, or 0 for SM4 */
    uint8_t hash;            /* smx_hash_kind */
    uint8_t signature_len;
    uint8_t cipher_component, digest_component;
    uint8_t algorithms[SMX_GM_PAD_PKCS5 + 1]; /* by padding, and 0 if no constant names it */
} smx_gm_family;

#define SMX_GM_PADDED(nopad, m1, m2, pkcs5)                           \
    {                                                                 \
        [SMX_GM_PAD_NOPAD] = (nopad), [SMX_GM_PAD_ISO9797_M1] = (m1), \
        [SMX_GM_PAD_ISO9797_M2] = (m2), [SMX_GM_PAD_PKCS5] = (pkcs5)  \
    }

typedef struct {
    const smx_gm_family *family; /* NULL for no algorithm */
    uint8_t padding;
} smx_gm_suite;

/* In a list that ends at `end`. */
smx_gm_suite smx_gm_suite_named(const smx_gm_family *families, const smx_gm_family *end,
                                uint8_t algorithm);

/* A key for the length of one call, in the members that its scheme reads. */
typedef struct {
    const smx_sm4_key *sm4;
    const smx_sm2_public_key *public_key;
    const smx_sm2_private_key *private_key;
    const smx_card_algorithms *platform;
    size_t len;
    uint8_t bytes[32];
    smx_sm4_key expanded; /* for a lender that has no SM4 key to point to */
} smx_gm_loan;

typedef struct smx_gm_operation smx_gm_operation;

/* `lender` is what the caller of the functions below passed. */
typedef smx_gm_result smx_gm_borrow(const smx_gm_operation *operation, smx_gm_loan *loan,
                                    void *lender);

/* Where ECB or CBC stands between calls. */
typedef struct {
    uint8_t iv[SMX_GM_BLOCK_LEN];
    smx_backlog backlog;
} smx_gm_position;

struct smx_gm_operation {
    smx_gm_object object;
    smx_gm_suite suite;
    smx_gm_borrow *borrow;
    uint8_t mode; /* 0 until an init succeeds */
    uint8_t first_iv[SMX_GM_BLOCK_LEN];
    smx_span buffer; /* the caller's, for SM2's encryption */

    size_t len; /* of the message so far, which stops at SIZE_MAX */
    union {
        smx_gm_position blocks;
        smx_hash_stream hash;
        uint8_t digest[SMX_SM3_DIGEST_LEN];
    } message;
};

/* Its life (operation.c) */

/* The constructor of an object of `size` bytes that starts with an operation. */
smx_gm_result smx_gm_operation_new(void *memory, size_t size, smx_gm_context *context,
                                   smx_gm_suite suite, int external_access, smx_gm_borrow *borrow);

/* An init is these two steps, with its own checks of the key between them. `bad_mode` is what an
 * unknown mode gives. */
smx_gm_result smx_gm_begin_init(smx_gm_operation *operation, uint8_t mode, smx_gm_result bad_mode,
                                const uint8_t *iv, size_t iv_len);
void smx_gm_finish_init(smx_gm_operation *operation, uint8_t mode, const uint8_t *iv);

/* Checks that init chose `mode`, and borrows the key. The caller wipes the loan in any case. */
smx_gm_result smx_gm_borrow_key(const smx_gm_operation *operation, smx_gm_loan *loan, void *lender,
                                uint8_t mode);

void smx_gm_count(smx_gm_operation *operation, size_t len);

/* Gives back the loan, and leaves the operation as `result` calls for: at a new message after the
 * last call or a fault in the input, and uninitialised after a failure of the platform. */
smx_gm_result smx_gm_conclude(smx_gm_operation *operation, smx_gm_loan *loan, bool is_last,
                              smx_gm_result result);

/* The getters, of any object that starts with an operation. */
uint8_t smx_gm_algorithm_of(const void *operation);
uint8_t smx_gm_cipher_component_of(const void *operation);
uint8_t smx_gm_padding_component_of(const void *operation);
uint8_t smx_gm_digest_component_of(const void *operation);

/* Cipher.update, and with `is_last` Cipher.doFinal (ciphers.c) */

smx_gm_result smx_gm_transform(smx_gm_operation *operation, void *lender, uint8_t *out,
                               size_t capacity, size_t *written, smx_span in, bool is_last);

/* CBC encryption that keeps its last block alone, and gives it unless `mac` is NULL. */
smx_gm_result smx_gm_cbc_mac(smx_gm_operation *operation, const smx_gm_loan *loan, uint8_t *mac,
                             smx_span in);

/* The methods of Signature (signatures.c) */

smx_gm_result smx_gm_absorb(smx_gm_operation *operation, void *lender, smx_span in);
smx_gm_result smx_gm_sign(smx_gm_operation *operation, void *lender, uint8_t *out, size_t capacity,
                          size_t *written, smx_span in, bool is_hash);
smx_gm_result smx_gm_verify(smx_gm_operation *operation, void *lender, int *is_valid, smx_span in,
                            bool is_hash, smx_span claimed);
smx_gm_result smx_gm_signature_len(const smx_gm_operation *operation, void *lender, size_t *len);

#endif
