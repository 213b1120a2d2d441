/* Access comes before all that concerns keys, so that a refused applet learns nothing of them. */
#include "token/gba/access.h"

#include "token/cardapi/object.h"
#include "token/gba/adf.h"

static smx_gm_result result_of(smx_sw sw, smx_sw refusal, smx_gm_result reason)
{
    if (sw == SMX_SW_OK)
        return SMX_GM_OK;
    return sw == refusal ? reason : SMX_GM_PLATFORM_FAILED;
}

static smx_gm_result open_adf(smx_adf *adf, smx_applet_call *call, const smx_gba_key_name *name)
{
    smx_entry entry;
    smx_sw sw =
        smx_instance_find(call, &entry, smx_usim_applet(), name->adf_aid, name->adf_aid_len);
    SMX_GM_TRY(result_of(sw, SMX_SW_NO_SUCH_APPLICATION, SMX_GBA_U_INCORRECT_ADF_AID));
    SMX_GM_TRY(
        smx_gm_require(smx_adf_open(adf, call, entry.serial) == SMX_SW_OK, SMX_GM_PLATFORM_FAILED));
    return result_of(smx_adf_require_gba(adf), SMX_SW_NO_SUCH_CONTEXT, SMX_GBA_U_INCORRECT_ADF_AID);
}

static smx_gm_result check_grants(const smx_adf *adf, const smx_aid *caller, smx_span naf_id)
{
    smx_gm_result refusal = SMX_GBA_U_UNALLOWED_ACCESS;
    uint8_t content[SMX_USIM_RECORD_LEN];
    unsigned record = 0;
    smx_sw sw;
    if (adf->head.grants_inactive)
        return refusal;
    while ((sw = smx_adf_next_record(adf, content, &record, SMX_ADF_GRANTS)) == SMX_SW_OK) {
        smx_usim_grant grant;
        if (smx_usim_grant_read(&grant, content, sizeof content) != SMX_OK ||
            !smx_applet_aid_equal(&grant.applet, caller))
            continue;
        if (grant.naf_id_len == naf_id.len && memcmp(grant.naf_id, naf_id.bytes, naf_id.len) == 0)
            return SMX_GM_OK;
        refusal = SMX_GBA_U_INCORRECT_NAF_ID;
    }
    return result_of(sw, SMX_APPLET_NO_RECORD, refusal);
}

/* Ks itself is not read. */
static smx_gm_result require_bootstrap(const smx_adf *adf)
{
    uint16_t number = SMX_ADF_SESSION;
    smx_sw sw = smx_entry_seek(adf->call, adf->serial, &number);
    SMX_GM_TRY(result_of(sw, SMX_APPLET_NO_RECORD, SMX_GBA_U_BOOTSTRAP_NOT_DONE));
    return smx_gm_require(number == SMX_ADF_SESSION, SMX_GBA_U_BOOTSTRAP_NOT_DONE);
}

smx_gm_result smx_gba_fetch_key(smx_applet_call *call, uint8_t key[32], smx_gba_key_stamp *stamp,
                                const smx_gba_key_name *name, bool counts_as_use)
{
    const smx_aid *caller = smx_applet_aid(call);
    const smx_span naf_id = {name->naf_id, name->naf_id_len};
    smx_adf adf;
    SMX_GM_TRY(smx_gm_require(caller != NULL, SMX_GBA_U_UNALLOWED_ACCESS));
    SMX_GM_TRY(open_adf(&adf, call, name));
    SMX_GM_TRY(check_grants(&adf, caller, naf_id));
    SMX_GM_TRY(require_bootstrap(&adf));

    smx_naf_key stored;
    unsigned record;
    smx_sw sw = smx_naf_key_find(&adf, &stored, &record, naf_id);
    if (sw == SMX_SW_OK && counts_as_use)
        sw = smx_naf_key_touch(&adf, &stored, record);
    if (sw == SMX_SW_OK) {
        memcpy(key, stored.key, sizeof stored.key);
        *stamp = (smx_gba_key_stamp){adf.serial, smx_load_be64(stored.derived_at)};
    }
    SMX_WIPE(stored);
    return result_of(sw, SMX_APPLET_NO_RECORD, SMX_GBA_U_NAF_DERIVATION_NOT_DONE);
}
