/* MILENAGE (3GPP TS 35.206 section 4.1), with the standard's constants. */
#include <smx/gba_network.h>

#include "token/card/crypto/algorithms.h"

enum {
    BLOCK = 16
};

static smx_status encrypt_blocks(const smx_card_algorithms *algorithms, const uint8_t k[16],
                                 uint8_t *out, const uint8_t *in, size_t len)
{
    return smx_platform_blocks(algorithms, SMX_CARD_AES, (smx_span){k, 16}, false, out, NULL, in,
                               len);
}

static smx_status wipe_on_failure(smx_status status, void *out, size_t len)
{
    if (status != SMX_OK)
        smx_wipe(out, len);
    return status;
}

smx_status smx_milenage_key_from_op(const smx_card_algorithms *algorithms, smx_milenage_key *key,
                                    const uint8_t k[16], const uint8_t op[16])
{
    memset(key->opc, 0, sizeof key->opc);
    memcpy(key->k, k, sizeof key->k);
    smx_status status = encrypt_blocks(algorithms, k, key->opc, op, BLOCK);
    smx_xor(key->opc, key->opc, op, BLOCK);
    return wipe_on_failure(status, key, sizeof *key);
}

static smx_status make_temp(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                            uint8_t temp[BLOCK], const uint8_t rand[16])
{
    smx_xor(temp, rand, key->opc, BLOCK);
    return encrypt_blocks(algorithms, key->k, temp, temp, BLOCK);
}

/* rot(in xor OPc, r), where every r is a whole number of bytes. */
static void mask_and_rotate(uint8_t out[BLOCK], const smx_milenage_key *key,
                            const uint8_t in[BLOCK], size_t bytes)
{
    for (size_t i = 0; i < BLOCK; i++)
        out[i] = in[(i + bytes) % BLOCK] ^ key->opc[(i + bytes) % BLOCK];
}

static smx_status make_outputs(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                               uint8_t *blocks, size_t len)
{
    smx_status status = encrypt_blocks(algorithms, key->k, blocks, blocks, len);
    for (size_t at = 0; at < len; at += BLOCK)
        smx_xor(blocks + at, blocks + at, key->opc, BLOCK);
    return status;
}

smx_status smx_milenage_f1(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                           uint8_t mac_a[8], uint8_t mac_s[8], const uint8_t rand[16],
                           const uint8_t sqn[6], const uint8_t amf[2])
{
    struct {
        uint8_t temp[BLOCK], in[BLOCK], out[BLOCK];
    } work;
    memcpy(work.in, sqn, 6);
    memcpy(work.in + 6, amf, 2);
    memcpy(work.in + 8, work.in, 8);
    mask_and_rotate(work.out, key, work.in, 8);
    smx_status status = make_temp(algorithms, key, work.temp, rand);
    smx_xor(work.out, work.out, work.temp, BLOCK);
    if (status == SMX_OK)
        status = make_outputs(algorithms, key, work.out, BLOCK);
    wipe_on_failure(status, work.out, BLOCK);
    memcpy(mac_a, work.out, 8);
    memcpy(mac_s, work.out + 8, 8);
    SMX_WIPE(work);
    return status;
}

smx_status smx_milenage_f2345(const smx_card_algorithms *algorithms, const smx_milenage_key *key,
                              smx_milenage_values *values, const uint8_t rand[16])
{
    struct {
        uint8_t temp[BLOCK], out[4][BLOCK]; /* OUT2 to OUT5 */
    } work;
    smx_status status = make_temp(algorithms, key, work.temp, rand);
    for (size_t i = 0; i < 4; i++) {
        mask_and_rotate(work.out[i], key, work.temp, 4 * i);
        work.out[i][BLOCK - 1] ^= (uint8_t)(1 << i);
    }
    if (status == SMX_OK)
        status = make_outputs(algorithms, key, (uint8_t *)work.out, sizeof work.out);
    memcpy(values->ak, work.out[0], sizeof values->ak);
    memcpy(values->res, work.out[0] + 8, sizeof values->res);
    memcpy(values->ck, work.out[1], sizeof values->ck);
    memcpy(values->ik, work.out[2], sizeof values->ik);
    memcpy(values->resync_ak, work.out[3], sizeof values->resync_ak);
    SMX_WIPE(work);
    return wipe_on_failure(status, values, sizeof *values);
}
