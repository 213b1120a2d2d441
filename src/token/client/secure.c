/* The commands that prove a PIN or the device key without sending it (GM/T 0017 Annex B). */
#include "token/apdu/secure_messaging.h"
#include "token/client/client.h"

typedef struct {
    uint8_t challenge[SMX_CHALLENGE_LEN];
    smx_sm4_key key;
} proof;

static void set_pin(proof *secret, smx_pin pin)
{
    uint8_t key[SMX_SM4_KEY_LEN];
    smx_pin_key(key, pin.bytes, pin.len);
    smx_sm4_set_key(&secret->key, key);
    SMX_WIPE(key);
}

static smx_outcome draw_challenge(smx_client *client, proof *secret)
{
    return smx_client_random(client, secret->challenge, sizeof secret->challenge);
}

static void put_wrapped(smx_client *client, const proof *secret, const uint8_t *value, size_t len)
{
    uint8_t wrapped[SMX_MAX_WRAPPED_LEN];
    smx_client_put(client, wrapped, smx_wrap_value(&secret->key, wrapped, value, len));
    SMX_WIPE(wrapped);
}

static void put_mac(smx_client *client, const proof *secret)
{
    smx_apdu *command = &client->command;
    uint8_t mac[SMX_COMMAND_MAC_LEN];
    command->cla = SMX_CLA_MAC;
    smx_command_mac(&secret->key, mac, secret->challenge, command->ins, command->p2,
                    command->fields, command->fields_len);
    smx_client_put(client, mac, sizeof mac);
    SMX_WIPE(mac);
}

static smx_outcome run_and_forget(smx_client *client, proof *secret)
{
    smx_sm4_key_wipe(&secret->key);
    return smx_client_run(client, 0);
}

/* Proves `pin`, and sends `new_pin` under it unless that is NULL. */
static smx_outcome prove_pin(smx_client *client, uint8_t ins, uint8_t p2, uint16_t application,
                             smx_pin pin, const smx_pin *new_pin)
{
    proof secret;
    smx_outcome outcome = draw_challenge(client, &secret);
    if (outcome != SMX_SW_OK)
        return outcome;
    set_pin(&secret, pin);
    smx_client_begin(client, ins, 0, p2);
    smx_client_put16(client, application);
    if (new_pin == NULL) {
        put_wrapped(client, &secret, secret.challenge, sizeof secret.challenge);
    } else {
        put_wrapped(client, &secret, new_pin->bytes, new_pin->len);
        put_mac(client, &secret);
    }
    return run_and_forget(client, &secret);
}

smx_outcome smx_client_verify_pin(smx_client *client, uint16_t application, smx_role role,
                                  smx_pin pin)
{
    return prove_pin(client, SMX_INS_VERIFY_PIN, (uint8_t)role, application, pin, NULL);
}

smx_outcome smx_client_change_pin(smx_client *client, uint16_t application, smx_role role,
                                  smx_pin old_pin, smx_pin new_pin)
{
    return prove_pin(client, SMX_INS_CHANGE_PIN, (uint8_t)role, application, old_pin, &new_pin);
}

smx_outcome smx_client_unblock_pin(smx_client *client, uint16_t application, smx_pin admin_pin,
                                   smx_pin new_user_pin)
{
    return prove_pin(client, SMX_INS_UNBLOCK_PIN, 0, application, admin_pin, &new_user_pin);
}

smx_outcome smx_client_change_device_key(smx_client *client, const uint8_t *old_key,
                                         const uint8_t new_key[16])
{
    if (old_key == NULL) {
        const uint8_t in_clear = 1;
        smx_client_begin(client, SMX_INS_CHANGE_DEV_AUTH_KEY, in_clear, 0);
        smx_client_put(client, new_key, SMX_SM4_KEY_LEN);
        return smx_client_run(client, 0);
    }
    proof secret;
    smx_outcome outcome = draw_challenge(client, &secret);
    if (outcome != SMX_SW_OK)
        return outcome;
    smx_sm4_set_key(&secret.key, old_key);
    smx_client_begin(client, SMX_INS_CHANGE_DEV_AUTH_KEY, 0, 0);
    put_wrapped(client, &secret, new_key, SMX_SM4_KEY_LEN);
    put_mac(client, &secret);
    return run_and_forget(client, &secret);
}
