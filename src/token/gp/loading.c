/* INSTALL [for load] and LOAD. Nothing is written before the last block has come and all of the
 * file is verified, so a load that fails or stops has nothing to take back. */
#include "token/gp/domain.h"

enum {
    CHUNK_LEN = 1024,
    MAX_DAPS = 32
};

/* The domains whose DAP was right. */
typedef struct {
    size_t count;
    uint32_t serials[MAX_DAPS];
} signers;

static smx_sw require_open_to(const smx_domain *domain, const smx_entry *target)
{
    return (domain->is_issuer || target->serial == domain->self->serial) &&
                   smx_domain_accepts_content(target)
               ? SMX_SW_OK
               : SMX_SW_CONDITIONS_NOT_MET;
}

smx_sw smx_domain_begin_load(smx_domain *domain, const smx_gp_request *request)
{
    smx_domain_state *state = domain->state;
    smx_entry target = *domain->self;
    if (request->domain.len != 0)
        SMX_TRY(smx_domain_find(domain, &target, &request->domain));
    SMX_TRY(require_open_to(domain, &target));
    SMX_TRY(smx_entry_check_new(domain->call, &request->load_file));

    state->load.aid = request->load_file;
    state->load.domain = target.serial;
    state->load.has_hash = request->hash != NULL;
    if (request->hash != NULL)
        memcpy(state->load.hash, request->hash, sizeof state->load.hash);
    state->staged_len = 0;
    state->next_block = 0;
    state->pending = SMX_GP_INS_LOAD;
    smx_ber_put8(&domain->reply, 0);
    return SMX_SW_OK;
}

static smx_sw verify_dap(smx_domain *domain, uint32_t *serial, smx_ber block)
{
    const smx_domain_state *state = domain->state;
    smx_aid aid = smx_ber_aid(smx_ber_get(&block, SMX_TAG_AID));
    const uint8_t *signature =
        smx_ber_exactly(smx_ber_get(&block, SMX_TAG_DAP_SIGNATURE), SMX_SM2_SIGNATURE_LEN);
    if (!smx_ber_end(&block))
        return SMX_SW_BAD_VALUE;

    smx_entry signer;
    smx_sm2_public_key key;
    smx_sw sw = smx_domain_find(domain, &signer, &aid);
    if (sw == SMX_SW_OK)
        sw = smx_key_get_public(domain->call, &key, signer.serial, SMX_GP_DAP_KEY_VERSION, 1);
    SMX_TRY(smx_unless(sw, SMX_SW_NO_SUCH_OBJECT));
    if (sw != SMX_SW_OK || !state->load.has_hash ||
        smx_sm2_verify(&key, signature, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN,
                       state->load.hash, sizeof state->load.hash) != SMX_OK)
        return SMX_SW_CONDITIONS_NOT_MET;
    *serial = signer.serial;
    return SMX_SW_OK;
}

static bool has_signed(const signers *all, uint32_t serial)
{
    for (size_t i = 0; i < all->count; i++) {
        if (all->serials[i] == serial)
            return true;
    }
    return false;
}

static smx_sw require_daps(smx_domain *domain, const signers *all)
{
    smx_entry entry = {0};
    smx_sw sw;
    while ((sw = smx_entry_next(domain->call, &entry)) == SMX_SW_OK) {
        bool is_target = entry.serial == domain->state->load.domain;
        if (smx_entry_has(&entry, is_target ? SMX_GP_DAP_VERIFICATION : SMX_GP_MANDATED_DAP) &&
            !has_signed(all, entry.serial))
            return SMX_SW_CONDITIONS_NOT_MET;
    }
    return smx_unless(sw, SMX_SW_NO_SUCH_OBJECT);
}

static smx_sw verify(smx_domain *domain, smx_span *file)
{
    const smx_domain_state *state = domain->state;
    bool failed;
    signers all = {0};
    uint8_t hash[sizeof state->load.hash];
    smx_ber whole = smx_ber_open(&failed, domain->staged, state->staged_len);
    for (; smx_ber_peek(&whole) == SMX_TAG_DAP; all.count++) {
        if (all.count == MAX_DAPS)
            return SMX_SW_BAD_VALUE;
        SMX_TRY(verify_dap(domain, &all.serials[all.count], smx_ber_get(&whole, SMX_TAG_DAP)));
    }
    smx_ber block = smx_ber_get(&whole, SMX_TAG_LOAD_FILE);
    if (!smx_ber_end(&whole) || block.len == 0)
        return SMX_SW_BAD_VALUE;
    *file = (smx_span){block.bytes, block.len};
    smx_sm3(hash, block.bytes, block.len);
    if (state->load.has_hash && memcmp(hash, state->load.hash, sizeof hash) != 0)
        return SMX_SW_CONDITIONS_NOT_MET;
    return require_daps(domain, &all);
}

static smx_sw finish(smx_domain *domain)
{
    const smx_domain_state *state = domain->state;
    smx_entry target, entry = {.domain = smx_domain_number(domain, state->load.domain),
                               .life = SMX_GP_LOADED,
                               .aid = state->load.aid};
    smx_span file = {0};
    SMX_TRY(verify(domain, &file));
    /* Another connection may have been at work since the load began. */
    SMX_TRY(smx_domain_of(domain, &target, &entry));
    SMX_TRY(require_open_to(domain, &target));
    SMX_TRY(smx_entry_add(domain->call, &entry, NULL, 0));
    for (size_t at = 0; at < file.len; at += CHUNK_LEN)
        SMX_TRY(smx_entry_write(domain->call, entry.serial, (uint16_t)(at / CHUNK_LEN),
                                file.bytes + at, smx_min(CHUNK_LEN, file.len - at)));
    return smx_domain_confirm(
        domain,
        &(smx_gp_request){.operation = SMX_GP_LOAD, .load_file = entry.aid, .domain = target.aid});
}

smx_sw smx_domain_load(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    if (!domain->continues)
        return SMX_SW_CONDITIONS_NOT_MET;
    if ((domain->p1 & ~SMX_GP_LAST_BLOCK) != 0 || domain->p2 != state->next_block++)
        return SMX_SW_BAD_P1_P2;
    SMX_TRY(smx_domain_stage(domain, SMX_CARD_LOAD_LEN));
    if (domain->p1 & SMX_GP_LAST_BLOCK)
        return finish(domain);
    state->pending = SMX_GP_INS_LOAD;
    smx_ber_put8(&domain->reply, 0);
    return SMX_SW_OK;
}
