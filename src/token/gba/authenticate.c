/* AUTHENTICATE in the GBA context (TS 31.102 sections 7.1.1.4 and 7.1.1.5). */
#include "token/gba/adf.h"
#include "token/gp/ber.h"

/* TS 33.102 Annex C: SQN is SEQ || IND, and the card keeps the highest for each IND. */
enum {
    IND_BITS = 5,
    IND_COUNT = 1 << IND_BITS
};

typedef struct {
    uint8_t highest[IND_COUNT][SMX_AKA_SQN_LEN];
} sequence_numbers;

/* All that must be wiped after the command. */
typedef struct {
    smx_milenage_key subscriber;
    smx_gba_vector vector;
    smx_gba_naf_keys naf;
    uint8_t sqn[SMX_AKA_SQN_LEN];
} secrets;

static void reply_with(const smx_adf *adf, uint8_t tag, const uint8_t *value, uint8_t len)
{
    smx_applet_reply(adf->call, (const uint8_t[]){tag, len}, 2);
    smx_applet_reply(adf->call, value, len);
}

static uint64_t seq_of(const uint8_t sqn[SMX_AKA_SQN_LEN])
{
    return smx_load_be48(sqn) >> IND_BITS;
}

static size_t ind_of(const uint8_t sqn[SMX_AKA_SQN_LEN])
{
    return sqn[SMX_AKA_SQN_LEN - 1] % IND_COUNT;
}

static const uint8_t *highest_of_all(const sequence_numbers *seen)
{
    const uint8_t *highest = seen->highest[0];
    for (size_t i = 1; i < IND_COUNT; i++) {
        if (smx_load_be48(seen->highest[i]) > smx_load_be48(highest))
            highest = seen->highest[i];
    }
    return highest;
}

static bool is_fresh(const smx_adf *adf, const sequence_numbers *seen, const uint8_t *sqn)
{
    uint64_t max_jump = smx_load_be48(adf->head.max_jump);
    return seq_of(sqn) > seq_of(seen->highest[ind_of(sqn)]) &&
           (max_jump == 0 || seq_of(sqn) <= seq_of(highest_of_all(seen)) + max_jump);
}

static smx_sw ask_to_resynchronize(const smx_adf *adf, const secrets *work, const uint8_t *sqn)
{
    uint8_t auts[SMX_AKA_AUTS_LEN];
    smx_status status = smx_aka_make_auts(smx_applet_algorithms(adf->call), &work->subscriber, auts,
                                          work->vector.session.rand, sqn);
    if (status != SMX_OK)
        return smx_call_fail(adf->call, status);
    reply_with(adf, SMX_UICC_TAG_RESYNCHRONIZE, auts, sizeof auts);
    return SMX_SW_OK;
}

static smx_sw accept_vector(const smx_adf *adf, const secrets *work, sequence_numbers *seen)
{
    const smx_gba_session *session = &work->vector.session;
    uint8_t gbabp[1 + SMX_AKA_RAND_LEN + 2] = {SMX_AKA_RAND_LEN}; /* no B-TID or lifetime yet */
    memcpy(gbabp + 1, session->rand, SMX_AKA_RAND_LEN);
    memcpy(seen->highest[ind_of(work->sqn)], work->sqn, SMX_AKA_SQN_LEN);
    SMX_TRY(smx_adf_put(adf, SMX_ADF_SEQUENCES, seen, sizeof *seen));
    SMX_TRY(smx_adf_put(adf, SMX_ADF_SESSION, session, sizeof *session));
    SMX_TRY(smx_adf_write(adf, SMX_ADF_GBABP, gbabp, sizeof gbabp));
    reply_with(adf, SMX_UICC_TAG_SUCCESS, work->vector.xres, sizeof work->vector.xres);
    return SMX_SW_OK;
}

static smx_sw bootstrap(const smx_adf *adf, secrets *work, smx_ber *data)
{
    const uint8_t *rand = smx_ber_exactly(smx_ber_lv(data), SMX_AKA_RAND_LEN);
    const uint8_t *autn = smx_ber_exactly(smx_ber_lv(data), SMX_AKA_AUTN_LEN);
    if (!smx_ber_end(data))
        return SMX_SW_WRONG_LENGTH;
    SMX_TRY(
        smx_adf_get_required(adf, &work->subscriber, sizeof work->subscriber, SMX_ADF_SUBSCRIBER));
    smx_status status = smx_aka_open_autn(smx_applet_algorithms(adf->call), &work->subscriber,
                                          &work->vector, work->sqn, rand, autn);
    if (status != SMX_OK)
        return status == SMX_ERR_BAD_TAG ? SMX_SW_WRONG_AUTN : smx_call_fail(adf->call, status);

    sequence_numbers seen = {0};
    smx_sw sw = smx_adf_get(adf, &seen, sizeof seen, SMX_ADF_SEQUENCES);
    SMX_TRY(sw == SMX_APPLET_NO_RECORD ? SMX_SW_OK : sw);
    /* Counters that the network chose. AK hides them from the radio, and no key depends on them. */
    smx_declassify(&seen, sizeof seen);
    smx_declassify(work->sqn, sizeof work->sqn);
    return is_fresh(adf, &seen, work->sqn) ? accept_vector(adf, work, &seen)
                                           : ask_to_resynchronize(adf, work, highest_of_all(&seen));
}

/* Each of these two gives an empty value if the file is not well formed. */
static smx_span impi_in(const uint8_t content[SMX_USIM_RECORD_LEN])
{
    bool failed;
    smx_ber file = smx_ber_open(&failed, content, SMX_USIM_RECORD_LEN);
    smx_ber impi = smx_ber_get(&file, SMX_UICC_TAG_FIRST);
    return (smx_span){impi.bytes, impi.len};
}

static smx_span b_tid_in(const uint8_t content[SMX_USIM_RECORD_LEN])
{
    bool failed;
    smx_ber file = smx_ber_open(&failed, content, SMX_USIM_RECORD_LEN);
    smx_ber_lv(&file); /* RAND */
    smx_ber b_tid = smx_ber_lv(&file);
    return (smx_span){b_tid.bytes, b_tid.len};
}

static smx_span take_name(smx_ber *data)
{
    smx_ber name = smx_ber_lv(data);
    return (smx_span){name.bytes, name.len};
}

static smx_sw derive(smx_adf *adf, secrets *work, smx_ber *data)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_gba_session *session = &work->vector.session;
    smx_span naf_id = take_name(data), impi = {NULL, 0};
    if (!adf->head.is_isim)
        impi = take_name(data);
    if (!smx_ber_end(data))
        return SMX_SW_WRONG_LENGTH;
    if (naf_id.len == 0 || (impi.len == 0 && !adf->head.is_isim))
        return SMX_SW_BAD_VALUE;
    if (adf->head.is_isim) {
        SMX_TRY(smx_adf_read(adf, content, SMX_ADF_IMPI));
        impi = impi_in(content);
    }
    smx_sw sw = smx_adf_get(adf, session, sizeof *session, SMX_ADF_SESSION);
    SMX_TRY(sw == SMX_APPLET_NO_RECORD || impi.len == 0 ? SMX_SW_CONDITIONS_NOT_MET : sw);

    SMX_TRY(smx_call_fail(adf->call,
                          smx_gba_derive(smx_applet_algorithms(adf->call), session, &work->naf,
                                         impi.bytes, impi.len, naf_id.bytes, naf_id.len)));
    SMX_TRY(smx_adf_read(adf, content, SMX_ADF_GBABP));
    SMX_TRY(smx_naf_key_store(adf, work->naf.internal, naf_id, b_tid_in(content)));
    reply_with(adf, SMX_UICC_TAG_SUCCESS, work->naf.external, sizeof work->naf.external);
    return SMX_SW_OK;
}

smx_sw smx_usim_authenticate(smx_adf *adf, const smx_applet_command *command)
{
    /* 80 to 87 are the contexts of an application, of which this one has GBA's alone. */
    if (command->p1 != 0 || (command->p2 & 0xF8) != 0x80)
        return SMX_SW_BAD_P1_P2;
    if (!((const smx_adf_rights *)smx_applet_state(adf->call))->has_pin)
        return SMX_SW_RIGHT_MISSING;
    if (command->p2 != SMX_UICC_GBA_CONTEXT)
        return SMX_SW_NO_SUCH_CONTEXT;
    SMX_TRY(smx_adf_require_gba(adf));

    bool failed;
    smx_ber data = smx_ber_open(&failed, command->data, command->len);
    uint32_t mode = smx_ber_number(&data, 1);
    if (mode != SMX_UICC_TAG_BOOTSTRAP && mode != SMX_UICC_TAG_DERIVE)
        return failed ? SMX_SW_WRONG_LENGTH : SMX_SW_BAD_VALUE;
    secrets work;
    smx_sw sw =
        mode == SMX_UICC_TAG_BOOTSTRAP ? bootstrap(adf, &work, &data) : derive(adf, &work, &data);
    SMX_WIPE(work);
    return sw;
}
