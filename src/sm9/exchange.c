/* Key exchange (GM/T 0044.3 section 6): each side encapsulates to the other. */
#include "sm3/sm3.h"
#include "sm9/sm9.h"

typedef enum {
    WIPED,
    SENT,
    AGREED
} exchange_stage;

typedef struct {
    smx_u256 r, w[SMX_SM9_GT];
    uint8_t point[64];
    uint8_t peer_digest[32]; /* of the peer's ID once SENT; the peer's confirmation once AGREED */
    exchange_stage stage;
    bool responder;
} exchange_state;
SMX_ASSERT_FITS(exchange_state, smx_sm9_exchange);

static smx_status wipe_on_failure(smx_sm9_exchange *exchange, smx_status status)
{
    if (status != SMX_OK)
        smx_sm9_exchange_wipe(exchange);
    return smx_sm9_scrubbed(status);
}

SMX_NOINLINE static smx_status start(smx_sm9_exchange *exchange, uint8_t point[65],
                                     smx_sm9_role role, smx_sm9_sender sender)
{
    exchange_state *state = (exchange_state *)exchange;
    if (role != SMX_SM9_INITIATOR && role != SMX_SM9_RESPONDER)
        return SMX_ERR_ARGUMENT;
    smx_status status = smx_sm9_send_point(&sender, &state->r, state->point, state->w);
    if (status != SMX_OK)
        return status;
    smx_sm3(state->peer_digest, sender.id, sender.id_len);
    state->responder = role == SMX_SM9_RESPONDER;
    state->stage = SENT;
    point[0] = 4;
    memcpy(point + 1, state->point, sizeof state->point);
    return SMX_OK;
}

/* What both sides hash, with the initiator's first in each pair. g holds each side's w, then the
 * power of g by both sides' r. */
typedef struct {
    const uint8_t *ids[2];
    size_t id_lens[2];
    uint8_t points[2][64];
    smx_u256 g[3][SMX_SM9_GT];
} transcript;

static void absorb_parties(smx_sm3_ctx *hash, const transcript *both)
{
    for (size_t i = 0; i < 2; i++)
        smx_sm3_update(hash, both->ids[i], both->id_lens[i]);
    smx_sm3_update(hash, both->points, sizeof both->points);
}

static void absorb_g(smx_sm3_ctx *hash, const transcript *both, size_t first, size_t end)
{
    uint8_t bytes[SMX_SM9_GT_LEN];
    for (size_t i = first; i < end; i++) {
        smx_sm9_gt_encode(bytes, both->g[i]);
        smx_sm3_update(hash, bytes, sizeof bytes);
    }
}

/* Each is SM3(tag || g1 || SM3(g2 || g3 || IDs || points)), where A's tag is 83 and B's is 82. */
static void compute_confirmations(uint8_t confirmations[2][32], const transcript *both)
{
    uint8_t inner[32];
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    absorb_g(&hash, both, 1, 3);
    absorb_parties(&hash, both);
    smx_sm3_final(&hash, inner);
    for (size_t side = 0; side < 2; side++) {
        const uint8_t tag = side == 0 ? 0x83 : 0x82;
        smx_sm3_init(&hash);
        smx_sm3_update(&hash, &tag, 1);
        absorb_g(&hash, both, 0, 1);
        smx_sm3_update(&hash, inner, sizeof inner);
        smx_sm3_final(&hash, confirmations[side]);
    }
}

SMX_NOINLINE static void write_results(exchange_state *state, uint8_t *key, size_t key_len,
                                       uint8_t *confirmation, const transcript *both)
{
    const bool own = state->responder;
    uint8_t confirmations[2][32];
    smx_sm3_ctx secret;
    compute_confirmations(confirmations, both);
    smx_sm3_init(&secret);
    absorb_parties(&secret, both);
    absorb_g(&secret, both, 0, 3);
    (void)smx_sm3_kdf_xor_after(key, NULL, key_len, &secret);
    if (confirmation != NULL)
        memcpy(confirmation, confirmations[own], 32);

    SMX_WIPE(*state);
    memcpy(state->peer_digest, confirmations[!own], 32);
    state->stage = AGREED;
}

typedef struct {
    const uint8_t *id, *point;
    size_t id_len, point_len;
} peer_message;

static smx_status check_peer_id(const exchange_state *state, const peer_message *peer)
{
    uint8_t digest[32];
    if (peer->id_len > SMX_SM9_MAX_ID_LEN)
        return SMX_ERR_ID_TOO_LONG;
    smx_sm3(digest, peer->id, peer->id_len);
    return memcmp(digest, state->peer_digest, sizeof digest) == 0 ? SMX_OK : SMX_ERR_ARGUMENT;
}

SMX_NOINLINE static smx_status derive(smx_sm9_exchange *exchange, uint8_t *key, size_t key_len,
                                      uint8_t *confirmation, smx_sm9_recipient self,
                                      peer_message peer)
{
    exchange_state *state = (exchange_state *)exchange;
    if (state->stage != SENT)
        return SMX_ERR_STATE;
    const bool own = state->responder, other = !own;
    transcript both;
    smx_status status = smx_sm9_check_key_len(key_len);
    if (status == SMX_OK)
        status = check_peer_id(state, &peer);
    if (status == SMX_OK)
        status = smx_sm9_receive_point(&self, both.points[other], both.g[other], peer.point,
                                       peer.point_len);
    if (status != SMX_OK)
        return status;

    both.ids[own] = self.id;
    both.id_lens[own] = self.id_len;
    both.ids[other] = peer.id;
    both.id_lens[other] = peer.id_len;
    memcpy(both.points[own], state->point, sizeof state->point);
    memcpy(both.g[own], state->w, sizeof state->w);
    smx_sm9_mul(SMX_SM9_GT, both.g[2], &state->r, both.g[other]);
    write_results(state, key, key_len, confirmation, &both);
    return SMX_OK;
}

smx_status smx_sm9_exchange_start(smx_sm9_exchange *exchange, uint8_t point[65], smx_sm9_role role,
                                  const smx_sm9_encrypt_public_key *key, const uint8_t *peer_id,
                                  size_t peer_id_len, uint8_t hid, const smx_rng *rng)
{
    smx_sm9_sender sender = smx_sm9_plain_sender(key, peer_id, peer_id_len, hid, rng);
    return wipe_on_failure(exchange, start(exchange, point, role, sender));
}

smx_status smx_sm9_exchange_start_prepared(smx_sm9_exchange *exchange, uint8_t point[65],
                                           smx_sm9_role role,
                                           const smx_sm9_prepared_encrypt_key *key,
                                           const uint8_t *peer_id, size_t peer_id_len, uint8_t hid,
                                           const smx_rng *rng)
{
    smx_sm9_sender sender = smx_sm9_prepared_sender(key, peer_id, peer_id_len, hid, rng);
    return wipe_on_failure(exchange, start(exchange, point, role, sender));
}

smx_status smx_sm9_exchange_derive(smx_sm9_exchange *exchange, uint8_t *shared_key,
                                   size_t shared_key_len, uint8_t confirmation[32],
                                   const smx_sm9_encrypt_user_key *key, const uint8_t *id,
                                   size_t id_len, const uint8_t *peer_id, size_t peer_id_len,
                                   const uint8_t *peer_point, size_t peer_point_len)
{
    return wipe_on_failure(
        exchange, derive(exchange, shared_key, shared_key_len, confirmation,
                         smx_sm9_plain_recipient(key, id, id_len),
                         (peer_message){peer_id, peer_point, peer_id_len, peer_point_len}));
}

smx_status smx_sm9_exchange_derive_prepared(smx_sm9_exchange *exchange, uint8_t *shared_key,
                                            size_t shared_key_len, uint8_t confirmation[32],
                                            const smx_sm9_prepared_decrypt_key *key,
                                            const uint8_t *id, size_t id_len,
                                            const uint8_t *peer_id, size_t peer_id_len,
                                            const uint8_t *peer_point, size_t peer_point_len)
{
    return wipe_on_failure(
        exchange, derive(exchange, shared_key, shared_key_len, confirmation,
                         smx_sm9_prepared_recipient(key, id, id_len),
                         (peer_message){peer_id, peer_point, peer_id_len, peer_point_len}));
}

smx_status smx_sm9_exchange_confirm(smx_sm9_exchange *exchange, const uint8_t peer_confirmation[32])
{
    const exchange_state *state = (const exchange_state *)exchange;
    smx_status status = state->stage == AGREED
                            ? smx_check_tag(state->peer_digest, peer_confirmation, 32)
                            : SMX_ERR_STATE;
    smx_sm9_exchange_wipe(exchange);
    return status == SMX_ERR_BAD_TAG ? SMX_ERR_BAD_CONFIRMATION : status;
}

void smx_sm9_exchange_wipe(smx_sm9_exchange *exchange)
{
    SMX_WIPE(*exchange);
}
