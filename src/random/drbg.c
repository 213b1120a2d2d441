/* The SM3 generator of GM/T 0105. It is Hash_DRBG of NIST SP 800-90A, except that a request gives
 * one block and that a reseed hashes the entropy before V. */
#include "random/drbg.h"

#include <smx/sm3.h>

enum {
    SEED_LEN = SMX_DRBG_SEED_LEN,
    BLOCK = SMX_SM3_DIGEST_LEN
};

typedef struct {
    const uint8_t *bytes;
    size_t len;
} piece;

static void hash_pieces(uint8_t digest[BLOCK], piece head, const piece *pieces, size_t count)
{
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, head.bytes, head.len);
    for (size_t i = 0; i < count; i++)
        smx_sm3_update(&hash, pieces[i].bytes, pieces[i].len);
    smx_sm3_final(&hash, digest);
}

/* The derivation function. `out` may be one of the pieces. */
static void derive(uint8_t out[SEED_LEN], const piece *pieces, size_t count)
{
    uint8_t blocks[2 * BLOCK], head[5];
    smx_store_be32(head + 1, 8 * SEED_LEN);
    for (size_t i = 0; i < 2; i++) {
        head[0] = (uint8_t)(i + 1);
        hash_pieces(blocks + BLOCK * i, (piece){head, sizeof head}, pieces, count);
    }
    memcpy(out, blocks, SEED_LEN);
    SMX_WIPE(blocks);
}

static void seed(smx_drbg_state *state, const piece *material, size_t count)
{
    const uint8_t tag = 0;
    derive(state->v, material, count);
    derive(state->c, (const piece[]){{&tag, 1}, {state->v, SEED_LEN}}, 2);
    state->next_request = 1;
}

/* Both are big-endian, and the sum wraps. */
static void add_to_v(smx_drbg_state *state, const uint8_t *addend, size_t len)
{
    unsigned carry = 0;
    for (size_t i = 1; i <= SEED_LEN; i++) {
        carry += state->v[SEED_LEN - i];
        if (i <= len)
            carry += addend[len - i];
        state->v[SEED_LEN - i] = (uint8_t)carry;
        carry >>= 8;
    }
}

/* V += SM3(tag || V || extra) */
static void stir(smx_drbg_state *state, uint8_t tag, piece extra)
{
    uint8_t digest[BLOCK];
    hash_pieces(digest, (piece){&tag, 1}, (const piece[]){{state->v, SEED_LEN}, extra}, 2);
    add_to_v(state, digest, sizeof digest);
    SMX_WIPE(digest);
}

static void request(smx_drbg_state *state, uint8_t block[BLOCK])
{
    uint8_t counter[4];
    smx_sm3(block, state->v, SEED_LEN);
    stir(state, 3, (piece){NULL, 0});
    add_to_v(state, state->c, SEED_LEN);
    smx_store_be32(counter, state->next_request++);
    add_to_v(state, counter, sizeof counter);
}

smx_status smx_sm3_drbg_init(smx_sm3_drbg *drbg, const uint8_t *entropy, size_t entropy_len,
                             const uint8_t *nonce, size_t nonce_len, const uint8_t *personalization,
                             size_t personalization_len)
{
    smx_sm3_drbg_wipe(drbg);
    if (entropy_len < SMX_SM3_DRBG_MIN_ENTROPY_LEN || nonce_len < SMX_SM3_DRBG_MIN_NONCE_LEN)
        return SMX_ERR_INPUT_TOO_SHORT;
    const piece material[] = {
        {entropy, entropy_len}, {nonce, nonce_len}, {personalization, personalization_len}};
    seed((smx_drbg_state *)drbg, material, SMX_COUNT(material));
    return SMX_OK;
}

smx_status smx_sm3_drbg_reseed(smx_sm3_drbg *drbg, const uint8_t *entropy, size_t entropy_len,
                               const uint8_t *additional, size_t additional_len)
{
    smx_drbg_state *state = (smx_drbg_state *)drbg;
    if (state->next_request == 0)
        return SMX_ERR_STATE;
    if (entropy_len < SMX_SM3_DRBG_MIN_ENTROPY_LEN)
        return SMX_ERR_INPUT_TOO_SHORT;
    const uint8_t tag = 1;
    const piece material[] = {
        {&tag, 1}, {entropy, entropy_len}, {state->v, SEED_LEN}, {additional, additional_len}};
    seed(state, material, SMX_COUNT(material));
    return SMX_OK;
}

smx_status smx_sm3_drbg_generate(smx_sm3_drbg *drbg, uint8_t *out, size_t len,
                                 const uint8_t *additional, size_t additional_len)
{
    smx_drbg_state *state = (smx_drbg_state *)drbg;
    size_t requests = len == 0 ? 1 : (len - 1) / BLOCK + 1;
    if (state->next_request == 0)
        return SMX_ERR_STATE;
    if (requests > SMX_SM3_DRBG_RESEED_INTERVAL)
        return SMX_ERR_OUTPUT_TOO_LONG;
    if (state->next_request - 1 + requests > SMX_SM3_DRBG_RESEED_INTERVAL)
        return SMX_ERR_RESEED_NEEDED;

    if (additional_len != 0)
        stir(state, 2, (piece){additional, additional_len});
    uint8_t block[BLOCK];
    for (size_t i = 0; i < requests; i++) {
        request(state, block);
        if (len != 0)
            memcpy(out + BLOCK * i, block, smx_min(BLOCK, len - BLOCK * i));
    }
    SMX_WIPE(block);
    return SMX_OK;
}

static smx_status fill(void *drbg, uint8_t *out, size_t len)
{
    return smx_sm3_drbg_generate(drbg, out, len, NULL, 0);
}

smx_rng smx_sm3_drbg_rng(smx_sm3_drbg *drbg)
{
    return (smx_rng){fill, drbg};
}

void smx_sm3_drbg_wipe(smx_sm3_drbg *drbg)
{
    SMX_WIPE(*drbg);
}
