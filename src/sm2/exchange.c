/* Key exchange (GB/T 32918.3). */
#include "sm2/sm2.h"

typedef enum {
    IDLE, /* as wiping leaves it */
    STARTED,
    DERIVED
} exchange_stage;

typedef struct {
    smx_u256 t; /* d + x-bar r: all that is needed of the two private keys */
    uint8_t point[64], z[32];
    uint8_t peer_confirmation[32];
    exchange_stage stage;
    bool responder;
} exchange_state;
SMX_ASSERT_FITS(exchange_state, smx_sm2_exchange);

/* x-bar = 2^127 + (x mod 2^127) */
static void load_x_bar(smx_u256 *r, const uint8_t x[32])
{
    uint8_t bytes[32] = {0};
    memcpy(bytes + 16, x + 16, 16);
    bytes[16] |= 0x80;
    smx_u256_load(r, bytes);
}

SMX_NOINLINE static smx_status draw_ephemeral(exchange_state *state, const smx_u256 *d,
                                              const smx_rng *rng)
{
    smx_u256 *t = &state->t, x_bar;
    smx_sm2_affine point;
    for (int draws = 0; draws < SMX_SM2_MAX_DRAWS; draws++) {
        smx_status status = smx_sm2_draw_scalar(t, rng);
        if (status != SMX_OK)
            return status;
        smx_sm2_public_point(&point, t);
        smx_sm2_point_encode(state->point, SMX_SM2_POINT_BARE, &point);
        load_x_bar(&x_bar, state->point);
        smx_mod_mul(&x_bar, &x_bar, &smx_sm2_n.r_squared, &smx_sm2_n);
        smx_mod_mul(t, t, &x_bar, &smx_sm2_n);
        smx_mod_add(t, t, d, &smx_sm2_n);
        /* With t = 0 the exchange could only fail. Such a draw is thrown away unsent. */
        if (!smx_declassify_mask((uint32_t)smx_u256_is_zero(t)))
            return SMX_OK;
    }
    return SMX_ERR_RANDOM;
}

smx_status smx_sm2_exchange_start(smx_sm2_exchange *exchange, uint8_t point[65], smx_sm2_role role,
                                  const smx_sm2_private_key *key, const uint8_t *id, size_t id_len,
                                  const smx_rng *rng)
{
    exchange_state *state = (exchange_state *)exchange;
    smx_sm2_exchange_wipe(exchange);
    if (role != SMX_SM2_INITIATOR && role != SMX_SM2_RESPONDER)
        return SMX_ERR_ARGUMENT;
    smx_status status = smx_sm2_z(smx_sm2_public_key_of(key), state->z, id, id_len);
    if (status == SMX_OK)
        status = draw_ephemeral(state, &((const smx_sm2_private *)key)->d, rng);
    if (status == SMX_OK) {
        state->responder = role == SMX_SM2_RESPONDER;
        state->stage = STARTED;
        point[0] = 4;
        memcpy(point + 1, state->point, 64);
    } else {
        smx_sm2_exchange_wipe(exchange);
    }
    return smx_sm2_scrubbed(status);
}

/* What both sides hash. The initiator's Z and point come first. */
typedef struct {
    uint8_t x[32], y[32], z[2][32], points[2][64];
} transcript;

/* Gives the peer's point as x || y, and P + x-bar R of its key and that point. */
SMX_NOINLINE static smx_status combine_peer(smx_sm2_affine *combined, uint8_t xy[64],
                                            const smx_sm2_public_key *key, const uint8_t *point,
                                            size_t len)
{
    static const smx_u256 zero;
    smx_u256 x_bar, z;
    smx_sm2_jacobian sum;
    if (smx_sm2_point_decode(combined, point, len) != SMX_OK)
        return SMX_ERR_BAD_POINT;
    smx_sm2_point_encode(xy, SMX_SM2_POINT_BARE, combined);
    load_x_bar(&x_bar, xy);
    smx_sm2_mul_both_vartime(&sum, &zero, &x_bar, combined);
    smx_sm2_add_vartime(&sum, (smx_sm2_term){&((const smx_sm2_public *)key)->point, false});
    if (smx_u256_is_zero(&sum.z))
        return SMX_ERR_BAD_POINT;
    smx_sm2_put(combined, &z, &sum);
    smx_sm2_normalize(combined, &z, 1);
    return SMX_OK;
}

/* SM3(tag || y || SM3(x || Z_A || Z_B || R_A || R_B)), where B's tag is 2 and A's is 3. */
SMX_NOINLINE static void confirmation_from(uint8_t out[32], bool responder, const transcript *both)
{
    uint8_t outer[65] = {responder ? 2 : 3};
    smx_sm3_ctx hash;
    memcpy(outer + 1, both->y, 32);
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, both->x, sizeof both->x);
    smx_sm3_update(&hash, both->z, sizeof both->z);
    smx_sm3_update(&hash, both->points, sizeof both->points);
    smx_sm3_final(&hash, outer + 33);
    smx_sm3(out, outer, sizeof outer);
    SMX_WIPE(outer);
}

static smx_status check_derive(const exchange_state *state, size_t shared_key_len)
{
    if (state->stage != STARTED)
        return SMX_ERR_STATE;
    return smx_sm2_kdf_covers(shared_key_len) ? SMX_OK : SMX_ERR_OUTPUT_TOO_LONG;
}

SMX_NOINLINE static smx_status derive(smx_sm2_exchange *exchange, uint8_t *shared_key,
                                      size_t shared_key_len, uint8_t confirmation[32],
                                      const smx_sm2_public_key *peer_key, const uint8_t *peer_id,
                                      size_t peer_id_len, const uint8_t *peer_point,
                                      size_t peer_point_len)
{
    exchange_state *state = (exchange_state *)exchange;
    const bool own = state->responder, peer = !own;
    transcript both;
    smx_sm2_affine point;
    smx_u256 z;

    smx_status status = check_derive(state, shared_key_len);
    if (status == SMX_OK)
        status = smx_sm2_z(peer_key, both.z[peer], peer_id, peer_id_len);
    if (status == SMX_OK)
        status = combine_peer(&point, both.points[peer], peer_key, peer_point, peer_point_len);
    if (status != SMX_OK) {
        smx_sm2_exchange_wipe(exchange);
        return status;
    }

    smx_sm2_mul(&point, &z, &state->t, &point);
    smx_sm2_normalize(&point, &z, 1);
    smx_sm2_point_encode((uint8_t *)&both, SMX_SM2_POINT_BARE, &point);
    memcpy(both.z[own], state->z, sizeof state->z);
    memcpy(both.points[own], state->point, sizeof state->point);

    status =
        smx_sm3_kdf(shared_key, shared_key_len, (uint8_t *)&both, offsetof(transcript, points));
    if (confirmation != NULL)
        confirmation_from(confirmation, own, &both);
    confirmation_from(state->peer_confirmation, peer, &both);
    state->stage = DERIVED;

    SMX_WIPE(state->t);
    SMX_WIPE(both);
    SMX_WIPE(point);
    SMX_WIPE(z);
    return status;
}

smx_status smx_sm2_exchange_derive(smx_sm2_exchange *exchange, uint8_t *shared_key,
                                   size_t shared_key_len, uint8_t confirmation[32],
                                   const smx_sm2_public_key *peer_key, const uint8_t *peer_id,
                                   size_t peer_id_len, const uint8_t *peer_point,
                                   size_t peer_point_len)
{
    return smx_sm2_scrubbed(derive(exchange, shared_key, shared_key_len, confirmation, peer_key,
                                   peer_id, peer_id_len, peer_point, peer_point_len));
}

smx_status smx_sm2_exchange_confirm(smx_sm2_exchange *exchange, const uint8_t peer_confirmation[32])
{
    const exchange_state *state = (const exchange_state *)exchange;
    smx_status status = SMX_ERR_STATE;
    if (state->stage == DERIVED)
        status = smx_check_tag(state->peer_confirmation, peer_confirmation, 32) == SMX_OK
                     ? SMX_OK
                     : SMX_ERR_BAD_CONFIRMATION;
    smx_sm2_exchange_wipe(exchange);
    return status;
}

void smx_sm2_exchange_wipe(smx_sm2_exchange *exchange)
{
    SMX_WIPE(*exchange);
}
