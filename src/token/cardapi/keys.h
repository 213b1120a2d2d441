/* The layout of a key object. */
#ifndef SMX_TOKEN_CARDAPI_KEYS_H
#define SMX_TOKEN_CARDAPI_KEYS_H

#include <smx/sm2.h>
#include <smx/sm4.h>

#include "token/cardapi/object.h"

enum {
    SMX_GM_POINT_LEN = SMX_SM2_POINT_BARE,
    SMX_GM_NUMBER_LEN = SMX_SM2_PRIVATE_KEY_LEN
};

/* Bits, so that a method can name all the kinds that have it. A wiped key is of none. */
typedef enum {
    SMX_GM_SECRET_KEY = 1,
    SMX_GM_PUBLIC_KEY = 2,
    SMX_GM_PRIVATE_KEY = 4
} smx_gm_key_kind;

typedef struct {
    smx_gm_object object;
    uint8_t type, kind;
    bool is_set;
    uint32_t version; /* moves with every change of the value */
    union {
        struct {
            smx_sm4_key prepared;
            uint8_t bytes[SMX_SM4_KEY_LEN];
        } sm4;
        smx_sm2_public_key public_key;
        smx_sm2_private_key private_key;
    } value;
} smx_gm_key_state;
SMX_ASSERT_FITS(smx_gm_key_state, smx_gm_key);

SMX_INLINE const smx_gm_key_state *smx_gm_key_state_of(const smx_gm_key *key)
{
    return (const smx_gm_key_state *)key;
}

/* SMX_GM_ILLEGAL_VALUE unless the key is of one of `kinds`, and `if_unset` unless it is set. */
smx_gm_result smx_gm_check_key(const smx_gm_key *key, unsigned kinds, smx_gm_result if_unset);

/* Each gives SMX_GM_ILLEGAL_VALUE for a wrong length or a value that is no key. */
smx_gm_result smx_gm_read_point(smx_sm2_public_key *key, const uint8_t *in, size_t len);
smx_gm_result smx_gm_read_scalar(smx_sm2_private_key *key, const uint8_t *in, size_t len);

/* For a key that is set. */
smx_gm_result smx_gm_give_point(uint8_t *out, size_t capacity, size_t *written,
                                const smx_sm2_public_key *key);

/* Sets a key of the right kind. */
void smx_gm_key_assign(smx_gm_key *key, const void *value, size_t size);

#endif
