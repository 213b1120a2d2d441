/* EF_GBANL, which names the NAFs that have a key, and the keys beside its records. */
#include "token/gba/adf.h"
#include "token/gp/ber.h"

static bool names(const uint8_t content[SMX_USIM_RECORD_LEN], smx_span naf_id)
{
    bool failed;
    smx_ber record = smx_ber_open(&failed, content, SMX_USIM_RECORD_LEN);
    smx_ber name = smx_ber_get(&record, SMX_UICC_TAG_FIRST);
    return !failed && name.len != 0 && name.len == naf_id.len &&
           memcmp(name.bytes, naf_id.bytes, name.len) == 0;
}

/* Moves on to the next record with this name. Only the administrator can make a second one. */
static smx_sw next_named(const smx_adf *adf, unsigned *record, smx_span naf_id)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    do
        SMX_TRY(smx_adf_next_record(adf, content, record, SMX_ADF_NAF_NAMES));
    while (!names(content, naf_id));
    return SMX_SW_OK;
}

static smx_sw get_key(const smx_adf *adf, smx_naf_key *key, unsigned record)
{
    SMX_TRY(smx_adf_get(adf, key, sizeof *key, SMX_ADF_NAF_KEYS + record));
    /* The terminal has seen each derivation, and the applets each use. */
    smx_declassify(key->derived_at, sizeof key->derived_at);
    smx_declassify(key->used_at, sizeof key->used_at);
    return SMX_SW_OK;
}

smx_sw smx_naf_key_find(const smx_adf *adf, smx_naf_key *key, unsigned *record, smx_span naf_id)
{
    smx_sw sw = SMX_APPLET_NO_RECORD;
    for (*record = 0; sw == SMX_APPLET_NO_RECORD; sw = get_key(adf, key, *record))
        SMX_TRY(next_named(adf, record, naf_id));
    return sw;
}

static void tick(smx_adf *adf, uint8_t now[8])
{
    smx_store_be64(adf->head.clock, smx_load_be64(adf->head.clock) + 1);
    memcpy(now, adf->head.clock, sizeof adf->head.clock);
}

static smx_sw put_key(const smx_adf *adf, const smx_naf_key *key, unsigned record)
{
    SMX_TRY(smx_adf_put_head(adf));
    return smx_adf_put(adf, SMX_ADF_NAF_KEYS + record, key, sizeof *key);
}

smx_sw smx_naf_key_touch(smx_adf *adf, smx_naf_key *key, unsigned record)
{
    /* Using one key over and over must not wear the flash. */
    if (memcmp(key->used_at, adf->head.clock, sizeof key->used_at) == 0)
        return SMX_SW_OK;
    tick(adf, key->used_at);
    return put_key(adf, key, record);
}

/* 0 for a record without a key, which is as good as free. */
static smx_sw last_use(const smx_adf *adf, uint64_t *used_at, unsigned record)
{
    smx_naf_key key = {0};
    smx_sw sw = get_key(adf, &key, record);
    *used_at = smx_load_be64(key.used_at);
    SMX_WIPE(key);
    return sw == SMX_APPLET_NO_RECORD ? SMX_SW_OK : sw;
}

static smx_sw least_recently_used(const smx_adf *adf, unsigned *chosen)
{
    uint64_t oldest = UINT64_MAX, used_at;
    for (unsigned record = 1; record <= adf->head.naf_count && oldest != 0; record++) {
        SMX_TRY(last_use(adf, &used_at, record));
        if (used_at < oldest) {
            oldest = used_at;
            *chosen = record;
        }
    }
    return SMX_SW_OK;
}

/* The record with this name's key comes first, so that no name ever has two keys. */
static smx_sw choose_record(const smx_adf *adf, smx_naf_key *scratch, unsigned *record,
                            smx_span naf_id)
{
    smx_sw sw = smx_naf_key_find(adf, scratch, record, naf_id);
    if (sw == SMX_APPLET_NO_RECORD) {
        *record = 0;
        sw = next_named(adf, record, naf_id);
    }
    return sw == SMX_APPLET_NO_RECORD ? least_recently_used(adf, record) : sw;
}

static smx_sw store(smx_adf *adf, smx_naf_key *stored, const uint8_t key[32], smx_span naf_id,
                    smx_span b_tid)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_der_writer writer = SMX_DER_WRITER(content);
    smx_ber_put(&writer, SMX_UICC_TAG_FIRST, naf_id.bytes, naf_id.len);
    smx_ber_put(&writer, SMX_UICC_TAG_B_TID, b_tid.bytes, b_tid.len);
    if (writer.status != SMX_OK)
        return SMX_SW_NO_SPACE;

    unsigned record;
    SMX_TRY(choose_record(adf, stored, &record, naf_id));
    SMX_TRY(smx_adf_write(adf, SMX_ADF_NAF_NAMES + record, content, writer.len));
    memcpy(stored->key, key, sizeof stored->key);
    tick(adf, stored->derived_at);
    memcpy(stored->used_at, stored->derived_at, sizeof stored->used_at);
    return put_key(adf, stored, record);
}

smx_sw smx_naf_key_store(smx_adf *adf, const uint8_t key[32], smx_span naf_id, smx_span b_tid)
{
    smx_naf_key stored;
    smx_sw sw = store(adf, &stored, key, naf_id, b_tid);
    SMX_WIPE(stored);
    return sw;
}

smx_sw smx_naf_key_drop(const smx_adf *adf, unsigned record)
{
    uint16_t number = (uint16_t)(SMX_ADF_NAF_KEYS + record);
    return smx_entry_remove(adf->call, adf->serial, number, number);
}
