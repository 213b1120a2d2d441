/* The issuer domain's part in what another domain does: it verifies the token, and gives the
 * receipt. */
#include "token/gp/domain.h"

static bool is_delegated(const smx_domain *domain)
{
    return smx_entry_has(domain->self, SMX_GP_DELEGATED_MANAGEMENT);
}

smx_sw smx_domain_authorize(smx_domain *domain, const smx_gp_request *request, smx_span fields)
{
    if (request->token == NULL)
        return smx_entry_has(domain->self, SMX_GP_AUTHORIZED_MANAGEMENT)
                   ? SMX_SW_OK
                   : SMX_SW_CONDITIONS_NOT_MET;
    /* Without the hash, a token would let any file in. */
    if ((!is_delegated(domain) && !smx_entry_has(domain->self, SMX_GP_AUTHORIZED_MANAGEMENT)) ||
        (request->operation == SMX_GP_LOAD && request->hash == NULL))
        return SMX_SW_CONDITIONS_NOT_MET;

    smx_sm2_public_key key;
    smx_sw sw =
        smx_key_get_public(domain->call, &key, domain->card.issuer, SMX_GP_TOKEN_KEY_VERSION, 1);
    SMX_TRY(smx_unless(sw, SMX_SW_NO_SUCH_OBJECT));
    return sw == SMX_SW_OK && smx_token_verifies(&key, request, fields) ? SMX_SW_OK
                                                                        : SMX_SW_CONDITIONS_NOT_MET;
}

static smx_sw issue(smx_domain *domain, const uint8_t key[16], const smx_gp_request *request)
{
    static const uint16_t card_tags[] = {SMX_TAG_ISSUER_NUMBER, SMX_TAG_IMAGE_NUMBER};
    uint32_t issuer = domain->card.issuer;
    uint8_t counter[2];
    SMX_TRY(smx_counter_raise(domain->call, counter, issuer, SMX_TAG_CONFIRMATION_COUNTER));
    smx_gp_receipt receipt = {.counter = (uint16_t)(counter[0] << 8 | counter[1])};
    for (size_t i = 0; i < SMX_COUNT(card_tags); i++) {
        smx_data_object object;
        SMX_TRY(smx_object_get(domain->call, &object, issuer, card_tags[i]));
        memcpy(receipt.card_data + receipt.card_data_len, object.bytes, object.len);
        receipt.card_data_len = (uint8_t)(receipt.card_data_len + object.len);
    }
    SMX_TRY(smx_call_fail(domain->call, smx_receipt_mac(key, receipt.mac, &receipt, request)));
    /* It is about to be sent. */
    smx_declassify(receipt.mac, sizeof receipt.mac);
    smx_receipt_write(&domain->reply, &receipt);
    return SMX_SW_OK;
}

smx_sw smx_domain_confirm(smx_domain *domain, const smx_gp_request *request)
{
    uint8_t key[SMX_SM4_KEY_LEN];
    smx_sw sw = SMX_APPLET_NO_RECORD;
    if (is_delegated(domain))
        sw = smx_entry_get(domain->call, domain->card.issuer, key, sizeof key,
                           smx_key_record(SMX_GP_RECEIPT_KEY_VERSION, 1));
    if (sw == SMX_SW_OK)
        sw = issue(domain, key, request);
    SMX_WIPE(key);
    if (sw == SMX_APPLET_NO_RECORD)
        smx_ber_put8(&domain->reply, 0);
    return smx_unless(sw, SMX_APPLET_NO_RECORD);
}
