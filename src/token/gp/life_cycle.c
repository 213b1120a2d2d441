/* GET STATUS and SET STATUS. */
#include "token/gp/domain.h"

enum {
    /* What still fits a short reply once it is protected. */
    PAGE_LEN = 239,
    TAG_LIST = 0x5C
};

static bool is_listed(const smx_domain *domain, const smx_entry *entry, smx_ber prefix)
{
    bool is_issuer = entry->serial == domain->card.issuer;
    uint8_t listing = is_issuer                       ? SMX_GP_THE_ISSUER
                      : smx_entry_is_load_file(entry) ? SMX_GP_LOAD_FILES
                                                      : SMX_GP_APPLICATIONS;
    return listing == domain->p1 &&
           (is_issuer || entry->serial == domain->self->serial ||
            smx_domain_manages(domain, entry)) &&
           prefix.len <= entry->aid.len && memcmp(entry->aid.bytes, prefix.bytes, prefix.len) == 0;
}

static smx_sw put_load_file(smx_domain *domain, const smx_entry *instance)
{
    const smx_applet *applet = smx_applet_of(domain->call, &instance->module);
    smx_entry load_file = {0};
    if (instance->load_file != 0)
        SMX_TRY(smx_entry_by_serial(domain->call, &load_file, instance->load_file));
    else if (applet != NULL)
        load_file.aid = applet->load_file;
    if (load_file.aid.len != 0)
        smx_ber_put(&domain->reply, SMX_TAG_LOAD_FILE, load_file.aid.bytes, load_file.aid.len);
    return SMX_SW_OK;
}

static smx_sw put_entry(smx_domain *domain, const smx_entry *entry)
{
    smx_der_writer *reply = &domain->reply;
    size_t start = reply->len;
    bool is_issuer = entry->serial == domain->card.issuer;
    smx_entry owner;
    smx_ber_put(reply, SMX_TAG_AID, entry->aid.bytes, entry->aid.len);
    smx_ber_put(reply, SMX_TAG_LIFE, is_issuer ? &domain->card.life : &entry->life, 1);
    if (!smx_entry_is_load_file(entry)) {
        uint8_t privileges[4];
        smx_store_be32(privileges, entry->privileges);
        smx_ber_put(reply, SMX_TAG_PRIVILEGES, privileges + 1, 3);
        SMX_TRY(put_load_file(domain, entry));
    }
    SMX_TRY(smx_domain_of(domain, &owner, entry));
    smx_ber_put(reply, SMX_TAG_DOMAIN, owner.aid.bytes, owner.aid.len);
    smx_der_wrap(reply, SMX_TAG_ENTRY, start);
    return SMX_SW_OK;
}

static smx_sw put_page(smx_domain *domain, smx_ber prefix)
{
    smx_domain_state *state = domain->state;
    smx_entry entry = {.serial = state->listing.last_serial};
    smx_sw sw;
    while ((sw = smx_entry_next(domain->call, &entry)) == SMX_SW_OK) {
        size_t before = domain->reply.len;
        if (is_listed(domain, &entry, prefix))
            SMX_TRY(put_entry(domain, &entry));
        if (domain->reply.len > PAGE_LEN) {
            smx_wipe(domain->reply.bytes + before, domain->reply.len - before);
            domain->reply.len = before;
            state->pending = SMX_GP_INS_GET_STATUS;
            return SMX_SW_MORE_ENTRIES;
        }
        state->listing.last_serial = entry.serial;
    }
    return domain->reply.len != 0 ? smx_unless(sw, SMX_SW_NO_SUCH_OBJECT) : sw;
}

smx_sw smx_domain_get_status(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    bool failed;
    smx_ber criteria = smx_ber_open(&failed, domain->data.bytes, domain->data.len);
    smx_ber prefix = smx_ber_get(&criteria, SMX_TAG_AID);
    if (smx_ber_peek(&criteria) == TAG_LIST) /* every tag is given anyway */
        smx_ber_get(&criteria, TAG_LIST);
    if ((domain->p1 != SMX_GP_THE_ISSUER && domain->p1 != SMX_GP_APPLICATIONS &&
         domain->p1 != SMX_GP_LOAD_FILES) ||
        (domain->p2 != SMX_GP_FIRST_ENTRIES && domain->p2 != SMX_GP_NEXT_ENTRIES))
        return SMX_SW_BAD_P1_P2;
    if (!smx_ber_end(&criteria))
        return SMX_SW_BAD_VALUE;

    if (domain->p2 == SMX_GP_FIRST_ENTRIES) {
        state->listing.which = domain->p1;
        state->listing.last_serial = 0;
    } else if (!domain->continues || state->listing.which != domain->p1) {
        return SMX_SW_CONDITIONS_NOT_MET;
    }
    return put_page(domain, prefix);
}

static smx_sw set_card_life(smx_domain *domain)
{
    static const uint8_t steps[][2] = {{SMX_GP_CARD_OP_READY, SMX_GP_CARD_INITIALIZED},
                                       {SMX_GP_CARD_INITIALIZED, SMX_GP_CARD_SECURED},
                                       {SMX_GP_CARD_SECURED, SMX_GP_CARD_LOCKED},
                                       {SMX_GP_CARD_LOCKED, SMX_GP_CARD_SECURED}};
    bool is_allowed = domain->p2 == SMX_GP_CARD_TERMINATED, is_state = is_allowed;
    for (size_t i = 0; i < SMX_COUNT(steps); i++) {
        is_state |= steps[i][0] == domain->p2;
        is_allowed |= steps[i][0] == domain->card.life && steps[i][1] == domain->p2;
    }
    if (!is_state)
        return SMX_SW_BAD_P1_P2;
    if (!is_allowed || !domain->is_issuer)
        return SMX_SW_CONDITIONS_NOT_MET;
    domain->card.life = domain->p2;
    return smx_contents_put(domain->call, &domain->card);
}

/* From then on the issuer's keys no longer open it, so it must be able to prove a host itself. */
static smx_sw require_own_keys(smx_domain *domain, uint32_t owner)
{
    uint8_t set = 0, own = 0, ca = 0;
    smx_sw sw = smx_key_find(domain->call, owner, &set, SMX_SCP02_MAC_ID);
    if (sw == SMX_SW_NO_SUCH_OBJECT) {
        sw = smx_key_find(domain->call, owner, &own, SMX_GP_SCP11A_KEY_ID);
        if (sw == SMX_SW_OK)
            sw = smx_key_find(domain->call, owner, &ca, SMX_GP_CA_KEY_ID);
    }
    return sw == SMX_SW_NO_SUCH_OBJECT ? SMX_SW_CONDITIONS_NOT_MET : sw;
}

static smx_sw set_entry_life(smx_domain *domain)
{
    smx_entry entry = *domain->self;
    smx_aid aid;
    if (domain->data.len != 0) {
        if (smx_applet_aid_from_bytes(&aid, domain->data.bytes, domain->data.len) != SMX_OK)
            return SMX_SW_BAD_VALUE;
        SMX_TRY(smx_entry_by_aid(domain->call, &entry, &aid));
    }
    if (smx_entry_is_load_file(&entry) || entry.serial == domain->card.issuer ||
        (entry.serial != domain->self->serial && !smx_domain_manages(domain, &entry)))
        return SMX_SW_CONDITIONS_NOT_MET;

    if ((entry.life ^ domain->p2) & SMX_GP_LOCKED) {
        entry.life ^= SMX_GP_LOCKED;
    } else if (domain->p2 == SMX_GP_PERSONALIZED && entry.life == SMX_GP_SELECTABLE &&
               smx_entry_has(&entry, SMX_GP_SECURITY_DOMAIN)) {
        SMX_TRY(require_own_keys(domain, entry.serial));
        entry.life = SMX_GP_PERSONALIZED;
    } else {
        return SMX_SW_CONDITIONS_NOT_MET;
    }
    return smx_entry_put(domain->call, &entry);
}

smx_sw smx_domain_set_status(smx_domain *domain)
{
    if (domain->p1 == SMX_GP_THE_ISSUER)
        return set_card_life(domain);
    return domain->p1 == SMX_GP_APPLICATIONS ? set_entry_life(domain) : SMX_SW_BAD_P1_P2;
}
