/* An applet that uses both card APIs: GM/T 0056 for its own SM2 key, and T/TAF 333 for the key that
 * it shares with a NAF. Its install parameters are that NAF's ID. */
#include <smx/gba.h>
#include <smx/sm2.h>

#include "enrolment.h"

enum {
    NAF_ID_RECORD,
    PRIVATE_KEY_RECORD
};

#define TRY(step)                       \
    do {                                \
        smx_gm_result result_ = (step); \
        if (result_ != SMX_GM_OK)       \
            return result_;             \
    } while (0)

typedef struct {
    smx_gm_context context;
    smx_gm_key public_key, private_key;
    smx_gm_key_pair pair;
    smx_gm_signature signer;
    smx_gba_signature mac;
    uint8_t naf_id[255], scalar[32];
} workspace;

static uint16_t install(smx_applet_call *call, const uint8_t *naf_id, size_t len)
{
    if (len == 0 || len > sizeof((workspace *)NULL)->naf_id)
        return 0x6A80;
    return smx_applet_write(call, NAF_ID_RECORD, naf_id, len);
}

static smx_gm_result sign_with_new_key(workspace *work, enrolment *out,
                                       const smx_applet_command *command)
{
    uint8_t z[32];
    size_t len;
    TRY(smx_gm_key_pair_new(&work->pair, &work->context, &work->public_key, &work->private_key,
                            SMX_GM_ALG_SM2_FP, SMX_GM_LENGTH_SM2_FP_256));
    TRY(smx_gm_key_pair_generate(&work->pair));
    TRY(smx_gm_key_get_s(&work->private_key, work->scalar, sizeof work->scalar, &len));
    TRY(smx_gm_key_get_w(&work->public_key, out->public_key, sizeof out->public_key, &len));
    TRY(smx_gm_get_za_of_key(z, sizeof z, &len, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN,
                             &work->public_key, SMX_GM_PARAM_FP_256));

    TRY(smx_gm_signature_new(&work->signer, &work->context, SMX_GM_ALG_SM2_SM3_256, 0));
    TRY(smx_gm_signature_init(&work->signer, &work->private_key, SMX_GM_MODE_SIGN, NULL, 0));
    TRY(smx_gm_signature_update(&work->signer, z, sizeof z));
    return smx_gm_signature_sign(&work->signer, out->signature, sizeof out->signature, &len,
                                 command->data, command->len);
}

static smx_gm_result enrol(smx_applet_call *call, workspace *work, enrolment *out,
                           const smx_gba_key_name *key, const smx_applet_command *command)
{
    size_t len;
    TRY(smx_gba_signature_new(&work->mac, call, &work->context, SMX_GBA_ALG_HMAC_SM3, 0));
    TRY(smx_gba_signature_init(&work->mac, call, SMX_GM_MODE_SIGN, key, NULL, 0,
                               SMX_GBA_DEFAULT_KEY_LENGTH));
    TRY(sign_with_new_key(work, out, command));
    TRY(smx_gba_signature_update(&work->mac, call, out->public_key, sizeof out->public_key));
    return smx_gba_signature_sign(&work->mac, call, out->mac, sizeof out->mac, &len, command->data,
                                  command->len);
}

static uint16_t process(smx_applet_call *call, const smx_applet_command *command)
{
    static const smx_aid usim = USIM_AID;
    workspace *work = smx_applet_session(call);
    smx_gba_key_name key = {usim.bytes, usim.len, work->naf_id, 0};
    enrolment reply;
    if (command->cla != ENROL_CLA || command->ins != ENROL_INS)
        return command->cla != ENROL_CLA ? 0x6E00 : 0x6D00;
    uint16_t sw =
        smx_applet_read(call, work->naf_id, sizeof work->naf_id, &key.naf_id_len, NAF_ID_RECORD);
    if (sw != SMX_APPLET_OK)
        return sw;

    smx_gm_context_init(&work->context, smx_applet_rng(call));
    smx_gm_result result = enrol(call, work, &reply, &key, command);
    if (result == SMX_GM_OK) {
        smx_applet_reply(call, &reply, sizeof reply);
        sw = smx_applet_write(call, PRIVATE_KEY_RECORD, work->scalar, sizeof work->scalar);
    } else {
        /* 6F, then the exception's class and reason: 6F13 is a refusal of access. */
        sw = (uint16_t)(0x6F00 | SMX_GM_EXCEPTION_CLASS(result) << 4 | SMX_GM_REASON(result));
    }
    smx_gm_context_wipe(&work->context);
    smx_wipe(work->scalar, sizeof work->scalar);
    return sw;
}

const smx_applet enrolment_applet = {
    .module = SMX_AID(0xF0, 0x00, 0x00, 0x00, 0x01, 0x00),
    .session_size = sizeof(workspace),
    .install = install,
    .process = process,
};
