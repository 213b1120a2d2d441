/* The PIN and the administrator's key. A try is paid for before it is looked at. */
#include "token/gba/adf.h"

enum {
    PIN_TRIES = 3,
    ADM_TRIES = 10
};

static uint8_t most_tries(unsigned number)
{
    return number == SMX_ADF_PIN ? PIN_TRIES : ADM_TRIES;
}

smx_sw smx_adf_set_secret(const smx_adf *adf, unsigned number,
                          const uint8_t value[SMX_USIM_PIN_LEN])
{
    smx_adf_secret secret = {.tries_left = most_tries(number)};
    memcpy(secret.value, value, sizeof secret.value);
    smx_sw sw = smx_adf_put(adf, number, &secret, sizeof secret);
    SMX_WIPE(secret);
    return sw;
}

static smx_sw verify(const smx_adf *adf, smx_adf_secret *secret, bool *right, unsigned number,
                     const smx_applet_command *command)
{
    SMX_TRY(smx_adf_get_required(adf, secret, sizeof *secret, number));
    smx_declassify(&secret->tries_left, 1); /* the status word reports it */
    if (command->len == 0 && *right)
        return SMX_SW_OK;
    *right = false;
    if (secret->tries_left == 0)
        return SMX_SW_LOCKED;
    if (command->len == 0)
        return (smx_sw)(SMX_SW_TRIES_LEFT + secret->tries_left);

    secret->tries_left--;
    SMX_TRY(smx_adf_put(adf, number, secret, sizeof *secret));
    SMX_TRY(smx_applet_checkpoint(adf->call));
    if (smx_check_tag(secret->value, command->data, sizeof secret->value) != SMX_OK)
        return (smx_sw)(SMX_SW_TRIES_LEFT + secret->tries_left);
    /* The right must not outlive a commit that fails. */
    SMX_TRY(smx_adf_set_secret(adf, number, secret->value));
    SMX_TRY(smx_applet_checkpoint(adf->call));
    *right = true;
    return SMX_SW_OK;
}

smx_sw smx_usim_verify(smx_adf *adf, const smx_applet_command *command)
{
    smx_adf_rights *rights = smx_applet_state(adf->call);
    bool is_pin = command->p2 == SMX_UICC_KEY_PIN;
    if (command->p1 != 0)
        return SMX_SW_BAD_P1_P2;
    if (!is_pin && command->p2 != SMX_UICC_KEY_ADM)
        return SMX_SW_NO_SUCH_OBJECT;
    if (command->len != 0 && command->len != SMX_USIM_PIN_LEN)
        return SMX_SW_WRONG_LENGTH;

    smx_adf_secret secret;
    smx_sw sw = verify(adf, &secret, is_pin ? &rights->has_pin : &rights->has_adm,
                       is_pin ? SMX_ADF_PIN : SMX_ADF_ADM, command);
    SMX_WIPE(secret);
    return sw;
}

/* There is no PUK: the administrator gives a new PIN, as ISO 7816-4 allows. */
smx_sw smx_usim_reset_retry_counter(smx_adf *adf, const smx_applet_command *command)
{
    smx_adf_rights *rights = smx_applet_state(adf->call);
    if (command->p1 != SMX_UICC_NEW_PIN_ONLY || command->p2 != SMX_UICC_KEY_PIN)
        return SMX_SW_BAD_P1_P2;
    if (command->len != SMX_USIM_PIN_LEN)
        return SMX_SW_WRONG_LENGTH;
    if (!rights->has_adm)
        return SMX_SW_RIGHT_MISSING;
    rights->has_pin = false;
    return smx_adf_set_secret(adf, SMX_ADF_PIN, command->data);
}
