/* The public key derivations: the formulas of derive.c with SM3. */
#include "vpn/vpn.h"

static void hash(void *state, uint8_t digest[32], const smx_segment *message, size_t count)
{
    smx_sm3_ctx ctx;
    (void)state;
    smx_sm3_init(&ctx);
    for (size_t i = 0; i < count; i++)
        smx_sm3_update(&ctx, message[i].bytes, message[i].len);
    smx_sm3_final(&ctx, digest);
}

static void hmac(void *state, uint8_t tag[32], smx_segment key, const smx_segment *message,
                 size_t count)
{
    smx_hmac_sm3_key prepared;
    smx_hmac_sm3_ctx ctx;
    (void)state;
    smx_hmac_sm3_set_key(&prepared, key.bytes, key.len);
    smx_hmac_sm3_init(&ctx, &prepared);
    smx_hmac_sm3_key_wipe(&prepared);
    for (size_t i = 0; i < count; i++)
        smx_hmac_sm3_update(&ctx, message[i].bytes, message[i].len);
    smx_hmac_sm3_final(&ctx, tag);
}

const smx_vpn_hash smx_vpn_sm3 = {hash, hmac, NULL};

void smx_ike_derive(smx_ike_keys *keys, const uint8_t *nonce_i, size_t nonce_i_len,
                    const uint8_t *nonce_r, size_t nonce_r_len, const uint8_t cookie_i[8],
                    const uint8_t cookie_r[8])
{
    const smx_segment nonces[] = {{nonce_i, nonce_i_len}, {nonce_r, nonce_r_len}};
    smx_vpn_ike(&smx_vpn_sm3, keys, nonces, cookie_i, cookie_r);
}

void smx_ike_keys_wipe(smx_ike_keys *keys)
{
    SMX_WIPE(*keys);
}

void smx_ipsec_derive(uint8_t *out, size_t out_len, const uint8_t skeyid_d[32], uint8_t protocol,
                      const uint8_t spi[4], const uint8_t *nonce_i, size_t nonce_i_len,
                      const uint8_t *nonce_r, size_t nonce_r_len)
{
    const smx_segment nonces[] = {{nonce_i, nonce_i_len}, {nonce_r, nonce_r_len}};
    smx_vpn_ipsec(&smx_vpn_sm3, out, out_len, (smx_segment){skeyid_d, 32}, protocol, spi, nonces);
}

void smx_tlcp_prf(uint8_t *out, size_t out_len, const uint8_t *secret, size_t secret_len,
                  const char *label, size_t label_len, const uint8_t *seed, size_t seed_len)
{
    const smx_segment whole_seed[] = {{seed, seed_len}, {NULL, 0}};
    smx_vpn_prf(&smx_vpn_sm3, out, out_len, (smx_segment){secret, secret_len},
                (smx_segment){(const uint8_t *)label, label_len}, whole_seed);
}

void smx_tlcp_master_secret(uint8_t master_secret[48], const uint8_t *pre_master,
                            size_t pre_master_len, const uint8_t client_random[32],
                            const uint8_t server_random[32])
{
    const smx_segment randoms[] = {{client_random, 32}, {server_random, 32}};
    smx_vpn_master_secret(&smx_vpn_sm3, master_secret, (smx_segment){pre_master, pre_master_len},
                          randoms);
}

void smx_tlcp_key_block(uint8_t *out, size_t out_len, const uint8_t master_secret[48],
                        const uint8_t client_random[32], const uint8_t server_random[32])
{
    const smx_segment randoms[] = {{client_random, 32}, {server_random, 32}};
    smx_vpn_key_block(&smx_vpn_sm3, out, out_len, master_secret, randoms);
}
