/* The issuer domain's word that a delegated operation took place (GM/T 0056 Annex A). */
#include <smx/sm4_mac.h>

#include "token/gp/gp.h"

enum {
    MAC_LEN = 16,
    COUNTER_LEN = 2,
    MAX_SUBJECT_LEN = 3 * (1 + SMX_AID_MAX_LEN)
};

static void put_confirmation(smx_der_writer *writer, const smx_gp_receipt *receipt)
{
    const uint8_t counter[] = {(uint8_t)(receipt->counter >> 8), (uint8_t)receipt->counter};
    smx_ber_put_lv(writer, counter, COUNTER_LEN);
    smx_ber_put_lv(writer, receipt->card_data,
                   smx_min(receipt->card_data_len, sizeof receipt->card_data));
}

static void put_aid(smx_der_writer *writer, const smx_aid *aid)
{
    smx_ber_put_lv(writer, aid->bytes, smx_min(aid->len, SMX_AID_MAX_LEN));
}

static void put_subject(smx_der_writer *writer, const smx_gp_request *request)
{
    smx_gp_operation operation = request->operation;
    if (operation == SMX_GP_LOAD || operation == SMX_GP_INSTALL || operation == SMX_GP_INSTALL_ONLY)
        put_aid(writer, &request->load_file);
    else if (operation == SMX_GP_MAKE_SELECTABLE)
        smx_ber_put8(writer, 0);
    else if (operation == SMX_GP_EXTRADITE)
        put_aid(writer, &request->old_domain);
    if (operation != SMX_GP_LOAD)
        put_aid(writer, &request->aid);
    if (operation == SMX_GP_LOAD || operation == SMX_GP_EXTRADITE)
        put_aid(writer, &request->domain);
}

smx_status smx_receipt_mac(const uint8_t key[16], uint8_t mac[16], const smx_gp_receipt *receipt,
                           const smx_gp_request *request)
{
    uint8_t message[SMX_MAX_RECEIPT_LEN + MAX_SUBJECT_LEN];
    smx_der_writer writer = SMX_DER_WRITER(message);
    smx_sm4_mac_key prepared;
    put_confirmation(&writer, receipt);
    put_subject(&writer, request);
    SMX_CHECK(smx_sm4_mac_set_key(&prepared, SMX_MAC_CBC, SMX_MAC_PADDING_ISO7816, key, NULL));
    smx_status status = smx_sm4_mac(&prepared, mac, MAC_LEN, message, writer.len);
    smx_sm4_mac_key_wipe(&prepared);
    return status;
}

smx_status smx_gp_receipt_verify(const uint8_t key[16], const smx_gp_receipt *receipt,
                                 const smx_gp_request *request)
{
    uint8_t mac[MAC_LEN];
    if (smx_header_of(request->operation).ins == 0)
        return SMX_ERR_ARGUMENT;
    SMX_CHECK(smx_receipt_mac(key, mac, receipt, request));
    smx_status status = smx_check_tag(mac, receipt->mac, MAC_LEN);
    SMX_WIPE(mac);
    return status;
}

void smx_receipt_write(smx_der_writer *writer, const smx_gp_receipt *receipt)
{
    smx_ber_put8(writer, 1u + MAC_LEN + 1 + COUNTER_LEN + 1 + receipt->card_data_len);
    smx_ber_put_lv(writer, receipt->mac, MAC_LEN);
    put_confirmation(writer, receipt);
}

bool smx_receipt_parse(smx_gp_receipt *receipt, smx_span reply)
{
    bool failed;
    smx_ber all = smx_ber_open(&failed, reply.bytes, reply.len);
    *receipt = (smx_gp_receipt){0};
    if (reply.len == 0 || (reply.len == 1 && reply.bytes[0] == 0))
        return true;

    smx_ber fields = smx_ber_lv(&all);
    const uint8_t *mac = smx_ber_exactly(smx_ber_lv(&fields), MAC_LEN);
    const uint8_t *counter = smx_ber_exactly(smx_ber_lv(&fields), COUNTER_LEN);
    smx_ber card_data = smx_ber_lv(&fields);
    if (!smx_ber_end(&fields) || !smx_ber_end(&all) || card_data.len > sizeof receipt->card_data)
        return false;
    memcpy(receipt->mac, mac, MAC_LEN);
    receipt->counter = (uint16_t)(counter[0] << 8 | counter[1]);
    receipt->card_data_len = (uint8_t)card_data.len;
    smx_copy(receipt->card_data, card_data.bytes, card_data.len);
    return true;
}
