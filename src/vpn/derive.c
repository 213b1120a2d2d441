/* The formulas of GM/T 0022 and GB/T 38636, which know nothing of the hash under them. */
#include "vpn/vpn.h"

#define LABEL(text) ((smx_segment){(const uint8_t *)(text), sizeof(text) - 1})

void smx_vpn_ike(const smx_vpn_hash *with, smx_ike_keys *keys, const smx_segment nonces[2],
                 const uint8_t cookie_i[8], const uint8_t cookie_r[8])
{
    uint8_t hashed_nonces[32], number = 0;
    smx_segment message[] = {{NULL, 0}, {cookie_i, 8}, {cookie_r, 8}, {&number, 1}};
    with->hash(with->state, hashed_nonces, nonces, 2);
    with->hmac(with->state, keys->skeyid, (smx_segment){hashed_nonces, 32}, message + 1, 2);
    SMX_WIPE(hashed_nonces);

    /* Each is the HMAC of the one before, the cookies and its number. */
    uint8_t *const chain[] = {keys->skeyid_d, keys->skeyid_a, keys->skeyid_e};
    for (size_t i = 0; i < SMX_COUNT(chain); i++, number++) {
        with->hmac(with->state, chain[i], (smx_segment){keys->skeyid, 32}, message,
                   SMX_COUNT(message));
        message[0] = (smx_segment){chain[i], 32};
    }
}

void smx_vpn_ipsec(const smx_vpn_hash *with, uint8_t *out, size_t out_len, smx_segment skeyid_d,
                   uint8_t protocol, const uint8_t spi[4], const smx_segment nonces[2])
{
    uint8_t block[32];
    smx_segment message[] = {{NULL, 0}, {&protocol, 1}, {spi, 4}, nonces[0], nonces[1]};
    for (size_t done = 0; done < out_len; done += 32) {
        with->hmac(with->state, block, skeyid_d, message, SMX_COUNT(message));
        memcpy(out + done, block, smx_min(32, out_len - done));
        message[0] = (smx_segment){block, 32};
    }
    SMX_WIPE(block);
}

void smx_vpn_prf(const smx_vpn_hash *with, uint8_t *out, size_t out_len, smx_segment secret,
                 smx_segment label, const smx_segment seed[2])
{
    uint8_t a[32], block[32];
    const smx_segment message[] = {{a, 32}, label, seed[0], seed[1]};
    for (size_t done = 0; done < out_len; done += 32) {
        /* A(1) is the HMAC of the label and seed, and each later A that of the one before. */
        if (done == 0)
            with->hmac(with->state, a, secret, message + 1, 3);
        else
            with->hmac(with->state, a, secret, message, 1);
        with->hmac(with->state, block, secret, message, SMX_COUNT(message));
        memcpy(out + done, block, smx_min(32, out_len - done));
    }
    SMX_WIPE(a);
    SMX_WIPE(block);
}

void smx_vpn_master_secret(const smx_vpn_hash *with, uint8_t master_secret[48],
                           smx_segment pre_master, const smx_segment randoms[2])
{
    smx_vpn_prf(with, master_secret, 48, pre_master, LABEL("master secret"), randoms);
}

void smx_vpn_key_block(const smx_vpn_hash *with, uint8_t *out, size_t out_len,
                       const uint8_t master_secret[48], const smx_segment randoms[2])
{
    const smx_segment server_first[] = {randoms[1], randoms[0]};
    smx_vpn_prf(with, out, out_len, (smx_segment){master_secret, 48}, LABEL("key expansion"),
                server_first);
}
