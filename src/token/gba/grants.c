/* The records of EF_AC_GBAUAPI (T/TAF 333 section 7): 80 L { L AID, L NAF_ID }, and then FFs. */
#include "token/gba/adf.h"
#include "token/gp/ber.h"

enum {
    LONGEST_SHORT_LENGTH = 0x7F,
    LENGTH_IN_ONE_BYTE = 0x81
};

smx_status smx_usim_grant_write(uint8_t record[SMX_USIM_RECORD_LEN], const smx_usim_grant *grant)
{
    if (!smx_aid_is_valid(&grant->applet) || grant->naf_id_len == 0)
        return SMX_ERR_ARGUMENT;
    if (grant->naf_id_len > SMX_USIM_RECORD_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    bool is_long = grant->naf_id_len > LONGEST_SHORT_LENGTH;
    size_t len = 1U + grant->applet.len + (is_long ? 2 : 1) + grant->naf_id_len;
    if (len > SMX_USIM_RECORD_LEN - 3)
        return SMX_ERR_INPUT_TOO_LONG;

    memset(record, SMX_UICC_FILLER, SMX_USIM_RECORD_LEN);
    smx_der_writer writer = {record, SMX_USIM_RECORD_LEN, 0, SMX_OK};
    smx_ber_put_header(&writer, SMX_UICC_TAG_FIRST, len);
    smx_ber_put_lv(&writer, grant->applet.bytes, grant->applet.len);
    if (is_long)
        smx_ber_put8(&writer, LENGTH_IN_ONE_BYTE);
    smx_ber_put_lv(&writer, grant->naf_id, grant->naf_id_len);
    return SMX_OK;
}

smx_status smx_usim_grant_read(smx_usim_grant *grant, const uint8_t *record, size_t len)
{
    bool failed;
    smx_ber whole = smx_ber_open(&failed, record, len);
    smx_ber fields = smx_ber_get(&whole, SMX_UICC_TAG_FIRST);
    smx_aid applet = smx_ber_aid(smx_ber_value(&fields));
    smx_ber naf_id = smx_ber_value(&fields);
    while (smx_ber_more(&whole))
        smx_ber_require(&whole, smx_ber_number(&whole, 1) == SMX_UICC_FILLER);
    *grant = (smx_usim_grant){0};
    if (!smx_ber_end(&fields) || naf_id.len == 0)
        return SMX_ERR_NOT_FOUND;
    *grant = (smx_usim_grant){applet, naf_id.bytes, naf_id.len};
    return SMX_OK;
}
