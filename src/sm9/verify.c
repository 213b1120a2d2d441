/* Verification (GM/T 0044.2 section 7). */
#include "sm9/sm9.h"

/* The standard's w is e(S, H1 P2 + Ppub) e(P1, Ppub)^h. Regrouped as
 * e(H1 S, P2) e(S + h P1, Ppub), it takes multiples only in G1, and pairs with fixed points. */
static smx_status verify(const smx_sm9_public *key, const smx_sm9_verify_tables *tables,
                         const uint8_t signature[97], const uint8_t *id, size_t id_len, uint8_t hid,
                         const smx_sm3_ctx *message)
{
    smx_u256 identity, h, expected, s[SMX_SM9_G1], sum[SMX_SM9_G1], w[SMX_SM9_GT];
    smx_status status =
        key->ready ? smx_sm9_hash_identity(&identity, id, id_len, hid) : SMX_ERR_STATE;
    if (status != SMX_OK)
        return status;
    smx_u256_load(&h, signature);
    if (!smx_sm9_is_scalar(&h) ||
        smx_sm9_point_decode(SMX_SM9_G1, s, signature + 32, SMX_SM9_G1_LEN) != SMX_OK)
        return SMX_ERR_BAD_SIGNATURE;

    smx_sm9_mul_with(SMX_SM9_G1, sum, &h, smx_sm9_p1, SMX_SM9_TABLE(tables, of_p1));
    smx_sm9_add(SMX_SM9_G1, sum, sum, s);
    smx_sm9_mul(SMX_SM9_G1, s, &identity, s);
    const smx_sm9_pair pairs[] = {{s, smx_sm9_p2, SMX_SM9_LINES_OF(tables, of_p2)},
                                  {sum, key->point, SMX_SM9_LINES_OF(tables, of_key)}};
    smx_sm9_pairing(w, pairs, SMX_COUNT(pairs));
    smx_sm9_hash_message(&expected, message, w);
    return memcmp(&expected, &h, sizeof h) == 0 ? SMX_OK : SMX_ERR_BAD_SIGNATURE;
}

smx_status smx_sm9_verify_hash(const smx_sm9_sign_public_key *key, const uint8_t signature[97],
                               const uint8_t *id, size_t id_len, uint8_t hid,
                               const smx_sm3_ctx *hash)
{
    return verify((const smx_sm9_public *)key, NULL, signature, id, id_len, hid, hash);
}

smx_status smx_sm9_verify_prepared_hash(const smx_sm9_prepared_verify_key *key,
                                        const uint8_t signature[97], const uint8_t *id,
                                        size_t id_len, uint8_t hid, const smx_sm3_ctx *hash)
{
    const smx_sm9_verify_tables *tables = (const smx_sm9_verify_tables *)key;
    return verify(&tables->key, tables, signature, id, id_len, hid, hash);
}

smx_status smx_sm9_verify(const smx_sm9_sign_public_key *key, const uint8_t signature[97],
                          const uint8_t *id, size_t id_len, uint8_t hid, const uint8_t *message,
                          size_t len)
{
    smx_sm3_ctx hash;
    return smx_sm9_verify_hash(key, signature, id, id_len, hid,
                               smx_sm9_absorb(&hash, message, len));
}

smx_status smx_sm9_verify_prepared(const smx_sm9_prepared_verify_key *key,
                                   const uint8_t signature[97], const uint8_t *id, size_t id_len,
                                   uint8_t hid, const uint8_t *message, size_t len)
{
    smx_sm3_ctx hash;
    return smx_sm9_verify_prepared_hash(key, signature, id, id_len, hid,
                                        smx_sm9_absorb(&hash, message, len));
}
