/* GMMessageDigest. */
#include <smx/sm3.h>

#include "token/cardapi/object.h"

typedef struct {
    smx_gm_object object;
    smx_sm3_ctx hash;
    uint8_t algorithm; /* 0 once wiped */
} digest_state;
SMX_ASSERT_FITS(digest_state, smx_gm_digest);

static void forget(smx_gm_object *object)
{
    smx_sm3_ctx *hash = &((digest_state *)object)->hash;
    smx_sm3_ctx_wipe(hash);
    smx_sm3_init(hash);
}

smx_gm_result smx_gm_digest_new(smx_gm_digest *digest, smx_gm_context *context, uint8_t algorithm,
                                int external_access)
{
    digest_state *state = (digest_state *)digest;
    smx_gm_object_clear(digest, sizeof *digest, context);
    if (algorithm != SMX_GM_ALG_SM3_256)
        return SMX_GM_NO_SUCH_ALGORITHM;
    state->algorithm = algorithm;
    smx_sm3_init(&state->hash);
    smx_gm_object_enlist(&state->object, sizeof *digest, context,
                         smx_gm_lifetime_for(external_access), forget);
    return SMX_GM_OK;
}

smx_gm_result smx_gm_digest_update(smx_gm_digest *digest, const uint8_t *in, size_t len)
{
    digest_state *state = (digest_state *)digest;
    SMX_GM_TRY(smx_gm_check_buffer(in, len));
    SMX_GM_TRY(smx_gm_require(state->algorithm != 0, SMX_GM_INVALID_INIT));
    smx_sm3_update(&state->hash, in, len);
    return SMX_GM_OK;
}

smx_gm_result smx_gm_digest_do_final(smx_gm_digest *digest, uint8_t *out, size_t capacity,
                                     size_t *written, const uint8_t *in, size_t len)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, SMX_SM3_DIGEST_LEN));
    SMX_GM_TRY(smx_gm_digest_update(digest, in, len));
    smx_sm3_final(&((digest_state *)digest)->hash, out);
    smx_gm_digest_reset(digest);
    *written = SMX_SM3_DIGEST_LEN;
    return SMX_GM_OK;
}

void smx_gm_digest_reset(smx_gm_digest *digest)
{
    forget((smx_gm_object *)digest);
}

uint8_t smx_gm_digest_get_length(const smx_gm_digest *digest)
{
    return smx_gm_digest_get_algorithm(digest) != 0 ? SMX_GM_LENGTH_SM3_256 : 0;
}

uint8_t smx_gm_digest_get_algorithm(const smx_gm_digest *digest)
{
    return ((const digest_state *)digest)->algorithm;
}

void smx_gm_digest_wipe(smx_gm_digest *digest)
{
    smx_gm_object_wipe((smx_gm_object *)digest);
}
