/* The commands that make or import an SM2 key pair. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/sm2.h"
#include "token/card/crypto/stored_keys.h"

enum {
    D_LEN = SMX_SM2_PRIVATE_KEY_LEN
};

/* As it is stored. */
typedef struct {
    uint8_t pub[SMX_PUB_LEN], d[D_LEN];
} key_pair;

static smx_sw generate(const smx_card_call *call, key_pair *pair)
{
    smx_sm2_private_key key;
    SMX_TRY(smx_ok_or(smx_sm2_private_key_generate(&key, call->rng), SMX_SW_INTERNAL_ERROR));
    smx_write_pub(pair->pub, smx_sm2_public_key_of(&key));
    smx_status status = smx_sm2_private_key_to_bytes(&key, pair->d);
    smx_sm2_private_key_wipe(&key);
    return smx_ok_or(status, SMX_SW_INTERNAL_ERROR);
}

/* False unless [d]G is `point`. */
static bool pair_up(key_pair *pair, const uint8_t d[D_LEN], const uint8_t point[SMX_POINT_LEN])
{
    smx_sm2_private_key key;
    if (smx_sm2_private_key_from_bytes(&key, d) != SMX_OK)
        return false;
    smx_write_pub(pair->pub, smx_sm2_public_key_of(&key));
    smx_sm2_private_key_wipe(&key);
    memcpy(pair->d, d, D_LEN);
    return smx_equal(pair->pub + 4, point, SMX_POINT_LEN);
}

/* Stores the pair if the handler has succeeded `so_far`, and wipes it either way. */
static smx_sw store(smx_card_call *call, smx_key_slot slot, key_pair *pair, smx_sw so_far)
{
    if (so_far == SMX_SW_OK)
        so_far = smx_card_key_put(call, slot, SMX_CONTAINER_SM2, SMX_ECC_BITS,
                                  (const uint8_t *)pair, sizeof *pair);
    SMX_WIPE(*pair);
    return so_far;
}

smx_sw smx_crypto_gen_ecc_key_pair(smx_card_call *call)
{
    /* Table 100 has four bytes, and example C.12 two. */
    uint32_t bits = smx_untaken(call) == 2 ? smx_take16(call) : smx_take32(call);
    SMX_TRY(smx_card_admit(call));
    if (bits != SMX_ECC_BITS)
        return SMX_SW_BAD_VALUE;
    SMX_TRY(smx_require_room(call, SMX_POINT_LEN));
    key_pair pair;
    SMX_TRY(generate(call, &pair));
    smx_put(call, pair.pub + 4, SMX_POINT_LEN);
    return store(call, SMX_SLOT_SIGNING, &pair, SMX_SW_OK);
}

smx_sw smx_crypto_gen_ext_ecc_key(smx_card_call *call)
{
    uint16_t bits = smx_take16(call);
    SMX_TRY(smx_card_admit(call));
    if (bits != SMX_ECC_BITS)
        return SMX_SW_NOT_SUPPORTED;
    key_pair pair;
    SMX_TRY(generate(call, &pair));
    smx_put(call, pair.pub + 4, SMX_POINT_LEN);
    smx_put(call, pair.d, D_LEN);
    SMX_WIPE(pair);
    return SMX_SW_OK;
}

smx_sw smx_crypto_import_ecc_key_pair(smx_card_call *call)
{
    uint32_t version = smx_take32(call);
    uint32_t algorithm = smx_take32(call);
    uint32_t bits = smx_take32(call);
    smx_span sealed = smx_take_lv32(call);
    const uint8_t *point = smx_take(call, SMX_POINT_LEN);
    smx_ciphertext wrapped = smx_take_ciphertext(call);
    smx_require_layout(call, sealed.len == D_LEN || sealed.len == 2 * D_LEN);
    smx_cached_key *signer;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_require_container_for(call, SMX_CONTAINER_SM2));
    SMX_TRY(smx_key_in(call, &signer, SMX_SLOT_SIGNING, SMX_CONTAINER_SM2));
    if (algorithm != SMX_ALG_SM4_ECB)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    if (version != SMX_ENVELOPE_VERSION || bits != SMX_ECC_BITS)
        return SMX_SW_BAD_VALUE;
    if (wrapped.c2.len != SMX_SM4_KEY_LEN)
        return SMX_SW_DECRYPTION_FAILED;

    uint8_t sm4_key[SMX_SM4_KEY_LEN], field[2 * D_LEN];
    SMX_TRY(smx_sm2_open(&signer->sm2, sm4_key, &wrapped));
    smx_sm4_ecb_open(sm4_key, field, sealed.bytes, sealed.len);
    /* Issuers put d in either half of a long field, and the public key shows which. */
    key_pair pair;
    bool found = pair_up(&pair, field + sealed.len - D_LEN, point) ||
                 (sealed.len > D_LEN && pair_up(&pair, field, point));
    SMX_WIPE(sm4_key);
    SMX_WIPE(field);
    return store(call, SMX_SLOT_ENCRYPTION, &pair, found ? SMX_SW_OK : SMX_SW_BAD_VALUE);
}

smx_sw smx_crypto_import_plain_ecc_key_pair(smx_card_call *call)
{
    uint32_t bits = smx_take32(call);
    const uint8_t *point = smx_take(call, SMX_POINT_LEN);
    const uint8_t *d = smx_take(call, D_LEN);
    SMX_TRY(smx_card_admit(call));
    key_pair pair;
    bool matches = bits == SMX_ECC_BITS && pair_up(&pair, d, point);
    return store(call, (smx_key_slot)call->command->p1, &pair,
                 matches ? SMX_SW_OK : SMX_SW_BAD_VALUE);
}
