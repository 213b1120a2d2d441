/* Rights: the device key and the PINs. */
#include "token/apdu/secure_messaging.h"
#include "token/skf/call.h"

enum {
    MAX_TRIES_IN_STATUS = 15
};

ULONG DEVAPI SKF_GenRandom(DEVHANDLE hDev, BYTE *pbRandom, ULONG ulRandomLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, pbRandom != NULL) &&
        ulRandomLen != 0 &&
        smx_skf_check(&call, smx_client_random(call.client, pbRandom, ulRandomLen))) {
        uint8_t *challenge = call.connection->device_key.challenge;
        memset(challenge, 0, SMX_SM4_BLOCK_LEN);
        memcpy(challenge, pbRandom, smx_min(ulRandomLen, SMX_SM4_BLOCK_LEN));
    }
    return smx_skf_leave(&call);
}

/* Which candidate is the device key shows anyway, in the form of the command that changes it. */
static bool answers_challenge(const uint8_t candidate[16], const uint8_t challenge[16],
                              const uint8_t answer[16])
{
    uint8_t short_form[SMX_SM4_BLOCK_LEN], long_form[SMX_SM4_BLOCK_LEN];
    smx_sm4_key key;
    smx_sm4_set_key(&key, candidate);
    smx_bare_value(&key, short_form, challenge, SMX_CHALLENGE_LEN);
    smx_bare_value(&key, long_form, challenge, SMX_SM4_BLOCK_LEN);
    smx_sm4_key_wipe(&key);
    return smx_declassify_mask(smx_mask_equal(short_form, answer, sizeof short_form) |
                               smx_mask_equal(long_form, answer, sizeof long_form));
}

static void recognise_device_key(skf_device_key *memory, const uint8_t answer[16])
{
    static const uint8_t customary[] = "1234567812345678";
    const uint8_t *candidates[] = {memory->key, memory->last_loaded, customary};
    for (size_t i = 0; i < SMX_COUNT(candidates) && !memory->is_known; i++) {
        memory->is_known = answers_challenge(candidates[i], memory->challenge, answer);
        if (memory->is_known)
            memmove(memory->key, candidates[i], sizeof memory->key);
    }
    SMX_WIPE(memory->last_loaded);
}

/* A caller that encrypts the challenge with padding passes two blocks. */
ULONG DEVAPI SKF_DevAuth(DEVHANDLE hDev, BYTE *pbAuthData, ULONG ulLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, pbAuthData != NULL) &&
        skf_require(&call, ulLen == SMX_SM4_BLOCK_LEN || ulLen == 2 * SMX_SM4_BLOCK_LEN,
                    SAR_INDATALENERR)) {
        call.connection->device_key.is_known = false;
        smx_skf_begin(&call, SMX_INS_DEV_AUTH, 0, 0);
        smx_client_put(call.client, pbAuthData, SMX_SM4_BLOCK_LEN);
        if (smx_skf_run(&call, 0))
            recognise_device_key(&call.connection->device_key, pbAuthData);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ChangeDevAuthKey(DEVHANDLE hDev, BYTE *pbKeyValue, ULONG ulKeyLen)
{
    skf_call call;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, pbKeyValue != NULL) &&
        skf_require(&call, ulKeyLen == SMX_SM4_KEY_LEN, SAR_INDATALENERR)) {
        skf_device_key *memory = &call.connection->device_key;
        const uint8_t *old_key = memory->is_known ? memory->key : NULL;
        memory->is_known =
            smx_skf_check(&call, smx_client_change_device_key(call.client, old_key, pbKeyValue));
        if (memory->is_known)
            memcpy(memory->key, pbKeyValue, sizeof memory->key);
    }
    return smx_skf_leave(&call);
}

ULONG smx_skf_change_module_key(DEVHANDLE device, const BYTE *sealed, size_t len, const BYTE *mac,
                                size_t mac_len)
{
    skf_call call;
    if (smx_skf_open_command(&call, device, SKF_DEVICE, SMX_INS_CHANGE_MOD_AUTH_KEY, 0) &&
        skf_require(&call, len == SMX_SM4_BLOCK_LEN || len == SMX_MAX_WRAPPED_LEN,
                    SAR_INDATALENERR) &&
        skf_require(&call, mac_len == SMX_COMMAND_MAC_LEN, SAR_MACLENERR)) {
        call.connection->device_key.is_known = false;
        smx_client_put(call.client, sealed, len);
        smx_client_put(call.client, mac, mac_len);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

static bool enter_as(skf_call *call, HAPPLICATION application, ULONG pin_type)
{
    return smx_skf_enter(call, application, SKF_APPLICATION) &&
           skf_require(call, pin_type == ADMIN_TYPE || pin_type == USER_TYPE,
                       SAR_USER_TYPE_INVALID);
}

static bool get_pin_info(skf_call *call, ULONG pin_type, ULONG *max_tries, ULONG *tries_left,
                         BOOL *is_default)
{
    smx_skf_begin(call, SMX_INS_GET_PIN_INFO, 0, (uint8_t)pin_type);
    if (!smx_skf_run(call, 3))
        return false;
    *max_tries = smx_client_take8(call->client);
    *tries_left = smx_client_take8(call->client);
    *is_default = smx_client_take8(call->client) != 0;
    return true;
}

ULONG DEVAPI SKF_GetPINInfo(HAPPLICATION hApplication, ULONG ulPINType, ULONG *pulMaxRetryCount,
                            ULONG *pulRemainRetryCount, BOOL *pbDefaultPin)
{
    skf_call call;
    if (enter_as(&call, hApplication, ulPINType) &&
        skf_valid(&call,
                  pulMaxRetryCount != NULL && pulRemainRetryCount != NULL && pbDefaultPin != NULL))
        get_pin_info(&call, ulPINType, pulMaxRetryCount, pulRemainRetryCount, pbDefaultPin);
    return smx_skf_leave(&call);
}

static void check_pin_outcome(skf_call *call, smx_outcome outcome, ULONG pin_type,
                              ULONG *tries_left)
{
    if (smx_skf_check(call, outcome) || tries_left == NULL)
        return;
    if (call->result == SAR_PIN_LOCKED)
        *tries_left = 0;
    if (call->result != SAR_PIN_INCORRECT)
        return;
    *tries_left = outcome - SMX_SW_TRIES_LEFT;
    if (*tries_left == MAX_TRIES_IN_STATUS) {
        ULONG max_tries;
        BOOL is_default;
        get_pin_info(call, pin_type, &max_tries, tries_left, &is_default);
        call->result = SAR_PIN_INCORRECT;
    }
}

ULONG DEVAPI SKF_VerifyPIN(HAPPLICATION hApplication, ULONG ulPINType, LPSTR szPIN,
                           ULONG *pulRetryCount)
{
    skf_call call;
    smx_pin pin;
    if (enter_as(&call, hApplication, ulPINType) && smx_skf_measure_pin(&call, &pin, szPIN)) {
        smx_outcome outcome =
            smx_client_verify_pin(call.client, call.resource->ids[0], (smx_role)ulPINType, pin);
        check_pin_outcome(&call, outcome, ulPINType, pulRetryCount);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ChangePIN(HAPPLICATION hApplication, ULONG ulPINType, LPSTR szOldPin,
                           LPSTR szNewPin, ULONG *pulRetryCount)
{
    skf_call call;
    smx_pin old_pin, new_pin;
    if (enter_as(&call, hApplication, ulPINType) &&
        smx_skf_measure_pin(&call, &old_pin, szOldPin) &&
        smx_skf_measure_pin(&call, &new_pin, szNewPin)) {
        smx_outcome outcome = smx_client_change_pin(call.client, call.resource->ids[0],
                                                    (smx_role)ulPINType, old_pin, new_pin);
        check_pin_outcome(&call, outcome, ulPINType, pulRetryCount);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_UnblockPIN(HAPPLICATION hApplication, LPSTR szAdminPIN, LPSTR szNewUserPIN,
                            ULONG *pulRetryCount)
{
    skf_call call;
    smx_pin admin_pin, new_pin;
    if (smx_skf_enter(&call, hApplication, SKF_APPLICATION) &&
        smx_skf_measure_pin(&call, &admin_pin, szAdminPIN) &&
        smx_skf_measure_pin(&call, &new_pin, szNewUserPIN)) {
        smx_outcome outcome =
            smx_client_unblock_pin(call.client, call.resource->ids[0], admin_pin, new_pin);
        check_pin_outcome(&call, outcome, ADMIN_TYPE, pulRetryCount);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_ClearSecureState(HAPPLICATION hApplication)
{
    skf_call call;
    if (smx_skf_open_command(&call, hApplication, SKF_APPLICATION, SMX_INS_CLEAR_SECURE_STATE, 0))
        smx_skf_run(&call, 0);
    return smx_skf_leave(&call);
}
