/* From a message to the number that is signed. */
#include "sm2/sm2.h"

smx_status smx_sm2_digest_init(const smx_sm2_public_key *key, smx_sm3_ctx *hash, const uint8_t *id,
                               size_t id_len)
{
    uint8_t z[32];
    smx_status status = smx_sm2_z(key, z, id, id_len);
    if (status == SMX_OK) {
        smx_sm3_init(hash);
        smx_sm3_update(hash, z, sizeof z);
    }
    return status;
}

smx_status smx_sm2_digest(const smx_sm2_public_key *key, uint8_t digest[32], const uint8_t *id,
                          size_t id_len, const uint8_t *message, size_t len)
{
    smx_sm3_ctx hash;
    smx_status status = smx_sm2_digest_init(key, &hash, id, id_len);
    if (status == SMX_OK) {
        smx_sm3_update(&hash, message, len);
        smx_sm3_final(&hash, digest);
    }
    return status;
}

void smx_sm2_load_modulo_n(smx_u256 *r, const uint8_t in[32])
{
    smx_u256_load(r, in);
    smx_mod_reduce(r, r, 0, &smx_sm2_n);
}
