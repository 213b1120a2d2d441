#include "token/gba/adf.h"

smx_sw smx_adf_get(const smx_adf *adf, void *out, size_t len, unsigned number)
{
    return smx_entry_get(adf->call, adf->serial, out, len, (uint16_t)number);
}

smx_sw smx_adf_get_required(const smx_adf *adf, void *out, size_t len, unsigned number)
{
    smx_sw sw = smx_adf_get(adf, out, len, number);
    return sw == SMX_APPLET_NO_RECORD ? smx_call_fail(adf->call, SMX_ERR_STORE_DAMAGED) : sw;
}

smx_sw smx_adf_put(const smx_adf *adf, unsigned number, const void *in, size_t len)
{
    return smx_entry_write(adf->call, adf->serial, (uint16_t)number, in, len);
}

smx_sw smx_adf_open(smx_adf *adf, smx_applet_call *call, uint32_t serial)
{
    *adf = (smx_adf){.call = call, .serial = serial};
    SMX_TRY(smx_adf_get_required(adf, &adf->head, sizeof adf->head, SMX_ADF_HEAD));
    smx_declassify(&adf->head, sizeof adf->head); /* it holds no key */
    return adf->head.format == SMX_ADF_FORMAT ? SMX_SW_OK
                                              : smx_call_fail(call, SMX_ERR_STORE_NEWER);
}

smx_sw smx_adf_put_head(const smx_adf *adf)
{
    return smx_adf_put(adf, SMX_ADF_HEAD, &adf->head, sizeof adf->head);
}

smx_sw smx_adf_read(const smx_adf *adf, uint8_t content[SMX_USIM_RECORD_LEN], unsigned number)
{
    size_t len;
    memset(content, SMX_UICC_FILLER, SMX_USIM_RECORD_LEN);
    smx_sw sw = smx_entry_load(adf->call, adf->serial, content, SMX_USIM_RECORD_LEN, &len,
                               (uint16_t)number);
    smx_declassify(content, len); /* no file holds a key */
    if (sw == SMX_SW_WRONG_LENGTH)
        return smx_call_fail(adf->call, SMX_ERR_STORE_DAMAGED);
    return sw == SMX_APPLET_NO_RECORD ? SMX_SW_OK : sw;
}

smx_sw smx_adf_write(const smx_adf *adf, unsigned number, const uint8_t *content, size_t len)
{
    while (len != 0 && content[len - 1] == SMX_UICC_FILLER)
        len--;
    if (len == 0)
        return smx_entry_remove(adf->call, adf->serial, (uint16_t)number, (uint16_t)number);
    return smx_adf_put(adf, number, content, len);
}

smx_sw smx_adf_next_record(const smx_adf *adf, uint8_t content[SMX_USIM_RECORD_LEN],
                           unsigned *record, unsigned file)
{
    uint16_t number = (uint16_t)(file + *record + 1);
    SMX_TRY(smx_entry_seek(adf->call, adf->serial, &number));
    if (number > file + SMX_USIM_MAX_RECORDS)
        return SMX_APPLET_NO_RECORD;
    *record = number - file;
    return smx_adf_read(adf, content, number);
}

smx_sw smx_adf_require_gba(const smx_adf *adf)
{
    uint8_t services[SMX_USIM_RECORD_LEN];
    SMX_TRY(smx_adf_read(adf, services, SMX_ADF_SERVICES));
    return services[smx_adf_services_len(adf) - 1] & smx_adf_gba_bit(adf) ? SMX_SW_OK
                                                                          : SMX_SW_NO_SUCH_CONTEXT;
}
