/* Opening a channel, on the card. */
#include "token/gp/domain.h"

enum {
    DIVERSIFICATION_LEN = 10
};

static smx_sw get_settings(smx_domain *domain, uint32_t owner, uint8_t *settings)
{
    smx_data_object object;
    SMX_TRY(smx_object_get(domain->call, &object, owner, SMX_TAG_SETTINGS));
    *settings = object.bytes[0];
    return SMX_SW_OK;
}

/* SCP02 */

/* A new domain has no keys, and the issuer writes its first ones under its own. */
static smx_sw find_key_owner(smx_domain *domain, uint32_t *owner)
{
    uint8_t any = 0;
    *owner = domain->self->serial;
    smx_sw sw = smx_key_find(domain->call, *owner, &any, SMX_SCP02_MAC_ID);
    if (sw != SMX_SW_NO_SUCH_OBJECT || domain->self->life != SMX_GP_SELECTABLE)
        return sw;
    *owner = domain->card.issuer;
    return SMX_SW_OK;
}

/* From the keys and the counter as they are stored now. */
static smx_sw derive_channel(smx_domain *domain, smx_channel *channel, uint8_t sequence[2])
{
    uint32_t owner;
    uint8_t settings, *version = &domain->state->scp02.version;
    smx_gp_key_set keys;
    SMX_TRY(find_key_owner(domain, &owner));
    SMX_TRY(smx_key_find(domain->call, owner, version, SMX_SCP02_MAC_ID));
    SMX_TRY(get_settings(domain, owner, &settings));
    SMX_TRY(
        smx_counter_get(domain->call, sequence, owner, smx_key_record(*version, SMX_SEQUENCE_ID)));
    if (sequence[0] == 0xFF && sequence[1] == 0xFF)
        return SMX_SW_CONDITIONS_NOT_MET;
    smx_sw sw = smx_key_set_get(domain->call, &keys, owner, *version);
    if (sw == SMX_SW_OK)
        smx_scp02_start(channel, &keys, sequence,
                        settings & SMX_SETTING_SCP02_05 ? SMX_GP_SCP02_05 : SMX_GP_SCP02_15);
    SMX_WIPE(keys);
    domain->state->scp02.key_owner = owner;
    return sw;
}

static smx_sw initialize_update(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    smx_challenges *challenges = &state->scp02.challenges;
    smx_data_object diversification;
    if (domain->p2 != 0)
        return SMX_SW_BAD_P1_P2;
    if (domain->data.len != sizeof challenges->host)
        return SMX_SW_WRONG_LENGTH;
    memcpy(challenges->host, domain->data.bytes, sizeof challenges->host);
    state->scp02.version = domain->p1;
    SMX_TRY(derive_channel(domain, &state->channel, challenges->sequence));
    SMX_TRY(smx_object_get(domain->call, &diversification, state->scp02.key_owner,
                           SMX_TAG_DIVERSIFICATION));
    SMX_TRY(smx_call_random(domain->call, challenges->card, sizeof challenges->card));

    uint8_t card[SMX_CRYPTOGRAM_LEN], host[SMX_CRYPTOGRAM_LEN];
    smx_scp02_cryptograms(&state->channel, card, host, challenges);
    SMX_WIPE(host);
    /* Both are about to be sent. */
    smx_declassify(challenges->card, sizeof challenges->card);
    smx_declassify(card, sizeof card);
    smx_der_put_raw(&domain->reply, diversification.bytes, DIVERSIFICATION_LEN);
    smx_ber_put8(&domain->reply, state->scp02.version);
    smx_ber_put8(&domain->reply, SMX_SCP02);
    smx_der_put_raw(&domain->reply, challenges->sequence, sizeof challenges->sequence);
    smx_der_put_raw(&domain->reply, challenges->card, sizeof challenges->card);
    smx_der_put_raw(&domain->reply, card, sizeof card);
    state->pending = SMX_GP_INS_AUTHENTICATE;
    return SMX_SW_OK;
}

static smx_sw end_unless_ok(smx_domain *domain, smx_sw sw)
{
    if (sw != SMX_SW_OK)
        smx_domain_end_channel(domain->state);
    return sw;
}

smx_sw smx_domain_initialize_update(smx_domain *domain)
{
    smx_domain_end_channel(domain->state);
    return end_unless_ok(domain, initialize_update(domain));
}

/* Another connection may have used the counter, or replaced the keys, since INITIALIZE UPDATE. */
static smx_sw require_same_keys(smx_domain *domain)
{
    const smx_channel *channel = &domain->state->channel;
    smx_channel now = {0};
    uint8_t sequence[2];
    smx_sw sw = derive_channel(domain, &now, sequence);
    uint32_t same = smx_mask_equal(now.enc, channel->enc, sizeof now.enc) &
                    smx_mask_equal(now.mac, channel->mac, sizeof now.mac) &
                    smx_mask_equal(now.dek, channel->dek, sizeof now.dek);
    SMX_WIPE(now);
    SMX_TRY(sw);
    /* The status word tells as much. */
    return smx_declassify_mask(same) ? SMX_SW_OK : SMX_SW_CONDITIONS_NOT_MET;
}

static smx_sw external_authenticate(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    if (domain->cla != SMX_CLA_MAC)
        return SMX_SW_RIGHT_MISSING;
    if (!domain->continues)
        return SMX_SW_CONDITIONS_NOT_MET;
    if (domain->p1 != SMX_GP_PLAIN && domain->p1 != SMX_GP_MAC &&
        domain->p1 != SMX_GP_MAC_AND_ENCRYPTION)
        return SMX_SW_BAD_P1_P2;
    if (domain->data.len != SMX_CRYPTOGRAM_LEN)
        return SMX_SW_WRONG_LENGTH;

    uint8_t card[SMX_CRYPTOGRAM_LEN], host[SMX_CRYPTOGRAM_LEN], sequence[2];
    smx_scp02_cryptograms(&state->channel, card, host, &state->scp02.challenges);
    smx_status status = smx_check_tag(host, domain->data.bytes, sizeof host);
    SMX_WIPE(host);
    if (status != SMX_OK)
        return SMX_SW_AUTHENTICATION_FAILED;

    /* No channel opens before its keys are sure never to come again. */
    SMX_TRY(require_same_keys(domain));
    SMX_TRY(smx_counter_raise(domain->call, sequence, state->scp02.key_owner,
                              smx_key_record(state->scp02.version, SMX_SEQUENCE_ID)));
    SMX_TRY(smx_applet_checkpoint(domain->call));
    state->channel.level = (smx_gp_level)domain->p1;
    state->knows_host = true;
    return SMX_SW_OK;
}

smx_sw smx_domain_external_authenticate(smx_domain *domain)
{
    return end_unless_ok(domain, external_authenticate(domain));
}

/* SCP11 */

static smx_sw verify_staged_certificate(smx_domain *domain, uint8_t ca_version, bool is_last)
{
    smx_domain_state *state = domain->state;
    smx_sm2_public_key ca_key;
    smx_gp_certificate next;
    uint8_t settings;
    SMX_TRY(smx_key_get_public(domain->call, &ca_key, domain->self->serial, ca_version,
                               SMX_GP_CA_KEY_ID));
    SMX_TRY(get_settings(domain, domain->self->serial, &settings));
    if (smx_gp_certificate_read(&next, domain->staged, state->staged_len) != SMX_OK)
        return SMX_SW_BAD_VALUE;
    size_t most = settings & SMX_SETTING_CHAINS ? SMX_GP_MAX_CHAIN_LEN : 1;
    if (state->certificates.count + (is_last ? 1u : 2u) > most ||
        smx_certificate_check(&next, (smx_span){domain->staged, state->staged_len}, &ca_key,
                              state->certificates.count != 0 ? &state->certificates.last : NULL,
                              smx_call_today(domain->call)) != SMX_OK)
        return SMX_SW_BAD_CERTIFICATE;
    state->certificates.last = next;
    state->certificates.count++;
    state->certificates.is_complete = is_last;
    state->staged_len = 0;
    return SMX_SW_OK;
}

static smx_sw security_operation(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    uint8_t ca_version = domain->p1 & SMX_MAX_KEY_VERSION;
    if (!domain->continues) {
        smx_domain_end_channel(state);
        state->certificates.ca_version = ca_version;
    }
    if ((domain->p2 & ~SMX_GP_MORE) != SMX_GP_CA_KEY_ID)
        return SMX_SW_NO_SUCH_OBJECT;
    if (ca_version != state->certificates.ca_version)
        return SMX_SW_BAD_P1_P2;
    if (smx_domain_stage(domain, SMX_GP_MAX_CERTIFICATE_LEN) != SMX_SW_OK)
        return SMX_SW_BAD_VALUE;
    if (!(domain->p1 & SMX_GP_MORE))
        SMX_TRY(verify_staged_certificate(domain, ca_version, !(domain->p2 & SMX_GP_MORE)));
    if (!state->certificates.is_complete)
        state->pending = SMX_GP_INS_SECURITY_OPERATION;
    return SMX_SW_OK;
}

smx_sw smx_domain_security_operation(smx_domain *domain)
{
    return end_unless_ok(domain, security_operation(domain));
}

static smx_sw start_exchange(smx_domain *domain, smx_sm2_exchange *exchange,
                             uint8_t point[SMX_SM2_POINT_UNCOMPRESSED], bool has_ids)
{
    smx_data_object number = {0};
    smx_sm2_private_key key;
    if (has_ids) {
        SMX_TRY(smx_object_get(domain->call, &number, domain->self->serial, SMX_TAG_IMAGE_NUMBER));
        if (number.len == 0)
            return SMX_SW_NO_SUCH_OBJECT;
    }
    SMX_TRY(smx_key_get_private(domain->call, &key, domain->self->serial, domain->p1, domain->p2));
    smx_span id = smx_scp11_id((smx_span){number.bytes, number.len});
    smx_status status = smx_sm2_exchange_start(exchange, point, SMX_SM2_RESPONDER, &key, id.bytes,
                                               id.len, smx_applet_rng(domain->call));
    smx_sm2_private_key_wipe(&key);
    return smx_call_fail(domain->call, status);
}

/* `host_key` is NULL in SCP11b, where the host's ephemeral key stands in for it. */
static smx_sw agree(smx_domain *domain, const smx_sm2_public_key *host_key)
{
    smx_channel *channel = &domain->state->channel;
    smx_scp11_offer offer;
    smx_sm2_public_key ephemeral;
    SMX_TRY(smx_scp11_offer_parse(&offer, domain->data));
    if (offer.is_mutual != (host_key != NULL) ||
        smx_sm2_public_key_from_bytes(&ephemeral, offer.point, SMX_SM2_POINT_UNCOMPRESSED) !=
            SMX_OK)
        return SMX_SW_BAD_VALUE;

    smx_sm2_exchange exchange;
    uint8_t point[SMX_SM2_POINT_UNCOMPRESSED];
    SMX_TRY(start_exchange(domain, &exchange, point, offer.host_id.len != 0));
    /* It is about to be sent. */
    smx_declassify(point, sizeof point);
    smx_ber_put(&domain->reply, SMX_TAG_EPHEMERAL_KEY, point, sizeof point);
    smx_scp11_peer host = {host_key != NULL ? host_key : &ephemeral, offer.host_id, offer.point};
    if (smx_scp11_start(channel, &exchange, &host, offer.level, domain->data,
                        (smx_span){domain->reply.bytes, domain->reply.len}) != SMX_OK)
        return SMX_SW_BAD_VALUE;
    /* The receipt is about to be sent. */
    smx_declassify(channel->chain, SMX_SCP11_RECEIPT_LEN);
    smx_ber_put(&domain->reply, SMX_TAG_RECEIPT, channel->chain, SMX_SCP11_RECEIPT_LEN);
    return SMX_SW_OK;
}

smx_sw smx_domain_mutual_authenticate(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    smx_sm2_public_key host_key = state->certificates.last.key;
    bool is_certified = state->certificates.is_complete;
    smx_domain_end_channel(state);
    if (domain->p2 != SMX_GP_SCP11A_KEY_ID)
        return SMX_SW_BAD_P1_P2;
    if (!is_certified)
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(agree(domain, &host_key));
    /* It has yet to prove its key, but no command gets by without a MAC that does. */
    state->knows_host = true;
    return SMX_SW_OK;
}

smx_sw smx_domain_internal_authenticate(smx_domain *domain)
{
    smx_domain_end_channel(domain->state);
    return domain->p2 == SMX_GP_SCP11B_KEY_ID ? agree(domain, NULL) : SMX_SW_BAD_P1_P2;
}
