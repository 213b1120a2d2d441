/* The device key and the PINs. A host proves that it knows one by a cryptogram of the challenge or
 * by a MAC, and every proof is paid for with a try before it is looked at. */
#include "base/secret.h"
#include "token/apdu/secure_messaging.h"
#include "token/card/handlers.h"

enum {
    BLOCK = SMX_SM4_BLOCK_LEN,
    PADDING_MARK = 0x80,
    DEVICE_KEY_TRIES = 15,
    MOST_TRIES_IN_STATUS = 15
};

/* The record of the device key, or of a PIN's key. */
typedef struct {
    uint8_t key[SMX_SM4_KEY_LEN];
    uint8_t max_tries, tries_left, is_default;
} secret;

_Static_assert(sizeof(secret) == SMX_CARD_SECRET_LEN, "the stored layout has no padding");

/* One command's proof, and all that must be wiped after it. */
typedef struct {
    smx_card_call *call;
    bool of_device;
    smx_role role;
    secret stored;
    smx_sm4_key key;
    uint8_t plain[SMX_MAX_WRAPPED_LEN], value[BLOCK];
} attempt;

static smx_record_id device_key_id(void)
{
    return smx_record_id_of(SMX_THE_DEVICE, SMX_PART_SECRET, 0);
}

static smx_record_id pin_id(smx_object application, smx_role role)
{
    return smx_record_id_of(application, SMX_PART_SECRET + (unsigned)role, 0);
}

static smx_record_id id_of(const attempt *proof)
{
    return proof->of_device ? device_key_id()
                            : pin_id(smx_application_of(proof->call->owner), proof->role);
}

static smx_sw load(attempt *proof)
{
    secret *stored = &proof->stored;
    SMX_TRY(smx_record_get(&proof->call->card->records, stored, sizeof *stored, id_of(proof),
                           SMX_MUST_EXIST));
    /* GetPinInfo and the status words report all but the key. */
    smx_declassify(&stored->max_tries, sizeof *stored - offsetof(secret, max_tries));
    return SMX_SW_OK;
}

static smx_sw save(const attempt *proof)
{
    return smx_record_put(&proof->call->card->records, id_of(proof), &proof->stored,
                          sizeof proof->stored);
}

static smx_sw create(smx_records *records, smx_record_id id, secret *first, uint8_t tries)
{
    first->max_tries = first->tries_left = tries;
    first->is_default = 1;
    smx_sw sw = smx_record_put(records, id, first, sizeof *first);
    SMX_WIPE(*first);
    return sw;
}

smx_sw smx_card_device_key_create(smx_records *records, const uint8_t key[16])
{
    secret first;
    memcpy(first.key, key, sizeof first.key);
    return create(records, device_key_id(), &first, DEVICE_KEY_TRIES);
}

smx_sw smx_card_pin_create(smx_records *records, smx_object application, smx_role role,
                           const uint8_t field[SMX_MAX_PIN_LEN], uint8_t tries)
{
    secret first;
    smx_pin_key(first.key, field, SMX_MAX_PIN_LEN);
    return create(records, pin_id(application, role), &first, tries);
}

static uint32_t mask_is_pin(const uint8_t field[SMX_MAX_PIN_LEN])
{
    uint32_t ended = 0, bad = 0;
    for (size_t i = 0; i < SMX_MAX_PIN_LEN; i++) {
        uint32_t zero = smx_mask_is_zero(field[i]);
        bad |= i < SMX_MIN_PIN_LEN ? zero : ended & ~zero;
        ended |= zero;
    }
    return ~bad;
}

bool smx_card_is_pin(const uint8_t field[SMX_MAX_PIN_LEN])
{
    /* The status word says as much. */
    return smx_declassify_mask(mask_is_pin(field));
}

static void set_right(const attempt *proof, bool granted)
{
    if (proof->of_device) {
        proof->call->card->volatile_state.device_right = granted;
        return;
    }
    smx_handle *application = smx_card_application(proof->call);
    unsigned right = proof->role == SMX_ROLE_USER ? SMX_RIGHTS_USER : SMX_RIGHTS_ADMIN;
    application->rights = (uint8_t)((application->rights & ~right) | (granted ? right : 0));
}

/* The lowered counter is durable before the key is used, so cutting the power saves no try. No
 * other writer gets in until the command ends, so a success restores the very PIN that it checked,
 * and logins that run at once do not see each other's loans. */
static smx_sw pay(attempt *proof)
{
    smx_card *card = proof->call->card;
    if (card->volatile_state.challenge_len == 0)
        return SMX_SW_NO_CHALLENGE;
    SMX_TRY(load(proof));
    if (proof->stored.tries_left == 0) {
        set_right(proof, false);
        return SMX_SW_LOCKED;
    }
    proof->stored.tries_left--;
    SMX_TRY(save(proof));
    SMX_TRY(smx_records_checkpoint(&card->records));
    smx_sm4_set_key(&proof->key, proof->stored.key);
    return SMX_SW_OK;
}

/* Leaves it to the caller to save the restored counter. */
static smx_sw judge(attempt *proof, uint32_t matches)
{
    /* The verdict is what the try has paid for. */
    if (!smx_declassify_mask(matches)) {
        set_right(proof, false);
        return (smx_sw)(SMX_SW_TRIES_LEFT +
                        smx_min(proof->stored.tries_left, MOST_TRIES_IN_STATUS));
    }
    proof->stored.tries_left = proof->stored.max_tries;
    return SMX_SW_OK;
}

static smx_sw log_in(attempt *proof)
{
    smx_card_call *call = proof->call;
    const smx_volatile_state *state = &call->card->volatile_state;
    const uint8_t *cryptogram = smx_take(call, BLOCK);
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(pay(proof));

    smx_wrap_value(&proof->key, proof->plain, state->challenge, SMX_CHALLENGE_LEN);
    uint32_t matches = smx_mask_equal(proof->plain, cryptogram, BLOCK);
    smx_bare_value(&proof->key, proof->plain, state->challenge, SMX_CHALLENGE_LEN);
    matches |= smx_mask_equal(proof->plain, cryptogram, BLOCK);
    if (proof->of_device) {
        smx_bare_value(&proof->key, proof->plain, state->challenge, state->challenge_len);
        matches |= smx_mask_equal(proof->plain, cryptogram, BLOCK);
    }
    SMX_TRY(judge(proof, matches));
    SMX_TRY(save(proof));
    SMX_TRY(smx_records_commit(&call->card->records));
    set_right(proof, true);
    return SMX_SW_OK;
}

static void make_mac(const attempt *proof, uint8_t mac[SMX_COMMAND_MAC_LEN], smx_span sealed)
{
    const smx_card_call *call = proof->call;
    const uint8_t *challenge = call->card->volatile_state.challenge;
    uint8_t data[2 + SMX_MAX_WRAPPED_LEN] = {(uint8_t)(call->application_id >> 8),
                                             (uint8_t)call->application_id};
    size_t id_len = proof->of_device ? 0 : 2;
    memcpy(data + id_len, sealed.bytes, sealed.len);
    if (call->command->ins != SMX_INS_CHANGE_MOD_AUTH_KEY) {
        smx_command_mac(&proof->key, mac, challenge, call->command->ins, call->command->p2, data,
                        id_len + sealed.len);
        return;
    }

    /* GM/T 0127 clause 7.7.9 leaves the header out. The padding is then a block of its own. */
    uint8_t chain[BLOCK] = {0};
    memcpy(chain, challenge, SMX_CHALLENGE_LEN);
    for (size_t at = 0; at < sealed.len; at += BLOCK) {
        smx_xor(chain, chain, sealed.bytes + at, BLOCK);
        smx_sm4_encrypt_block(&proof->key, chain, chain);
    }
    chain[0] ^= PADDING_MARK;
    smx_sm4_encrypt_block(&proof->key, chain, chain);
    memcpy(mac, chain, SMX_COMMAND_MAC_LEN);
    SMX_WIPE(chain);
}

static uint32_t mask_mac_matches(const attempt *proof, smx_span sealed, const uint8_t *mac)
{
    uint8_t expected[SMX_COMMAND_MAC_LEN];
    make_mac(proof, expected, sealed);
    uint32_t matches = smx_mask_equal(expected, mac, sizeof expected);
    SMX_WIPE(expected);
    return matches;
}

/* Puts the new key or PIN in `value`, filled up with zeros, and says whether it was well formed.
 * A PIN's length and form are secret too, so every byte is treated alike. */
static uint32_t mask_unwrap(attempt *proof, smx_span sealed)
{
    uint8_t *plain = proof->plain;
    for (size_t at = 0; at < sealed.len; at += BLOCK)
        smx_sm4_decrypt_block(&proof->key, plain + at, sealed.bytes + at);

    uint32_t len = plain[0], two_blocks = smx_mask_from_bit(sealed.len > BLOCK);
    uint32_t wrapped = two_blocks | (proof->of_device ? 0 : smx_mask_is_zero(plain[1]));
    uint32_t well_wrapped = smx_mask_is_zero(plain[1]) & smx_mask_less(len, BLOCK + 1) &
                            (two_blocks ^ smx_mask_less(len + 2, BLOCK));
    if (proof->of_device)
        well_wrapped &= smx_mask_is_zero(len ^ BLOCK);
    for (uint32_t i = 0; i + 2 < SMX_MAX_WRAPPED_LEN; i++) {
        uint32_t inside = smx_mask_less(i, len), padding = smx_mask_is_zero(i ^ len) & PADDING_MARK;
        well_wrapped &= inside | smx_mask_is_zero(plain[i + 2] ^ padding);
        if (i < BLOCK)
            proof->value[i] = (uint8_t)((plain[i + 2] & inside & wrapped) | (plain[i] & ~wrapped));
    }
    return (~wrapped | well_wrapped) & (proof->of_device ? UINT32_MAX : mask_is_pin(proof->value));
}

/* Checks a command's MAC, and leaves what it carried in `value`. */
static smx_sw receive_new_value(attempt *proof)
{
    smx_card_call *call = proof->call;
    smx_span sealed = {NULL, smx_untaken(call) > BLOCK + SMX_COMMAND_MAC_LEN ? 2 * BLOCK : BLOCK};
    sealed.bytes = smx_take(call, sealed.len);
    const uint8_t *mac = smx_take(call, SMX_COMMAND_MAC_LEN);
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(pay(proof));
    SMX_TRY(judge(proof, mask_mac_matches(proof, sealed, mac)));
    SMX_TRY(save(proof));

    /* Whoever made the MAC knows the value already. */
    if (smx_declassify_mask(mask_unwrap(proof, sealed)))
        return SMX_SW_OK;
    SMX_TRY(smx_records_commit(&call->card->records)); /* the old key was right, and costs no try */
    return SMX_SW_BAD_VALUE;
}

static smx_sw replace(attempt *proof)
{
    secret *stored = &proof->stored;
    if (proof->of_device)
        memcpy(stored->key, proof->value, sizeof stored->key);
    else
        smx_pin_key(stored->key, proof->value, SMX_MAX_PIN_LEN);
    stored->tries_left = stored->max_tries;
    stored->is_default = 0;
    return save(proof);
}

static smx_sw change(attempt *proof)
{
    SMX_TRY(receive_new_value(proof));
    return replace(proof);
}

static smx_sw unblock(attempt *proof)
{
    SMX_TRY(receive_new_value(proof));
    proof->role = SMX_ROLE_USER;
    SMX_TRY(load(proof));
    return replace(proof);
}

static smx_sw set_in_clear(attempt *proof)
{
    const uint8_t *key = smx_take(proof->call, SMX_SM4_KEY_LEN);
    SMX_TRY(smx_card_admit(proof->call));
    memcpy(proof->value, key, SMX_SM4_KEY_LEN);
    SMX_TRY(load(proof));
    return replace(proof);
}

static smx_sw report(attempt *proof)
{
    enum {
        INFO_LEN = 3
    };
    smx_card_call *call = proof->call;
    SMX_TRY(smx_card_admit(call));
    if (call->command->le != 0 && call->command->le < INFO_LEN)
        return SMX_SW_WRONG_LE + INFO_LEN;

    /* Another process may have deleted the application since it was admitted. */
    smx_head application;
    smx_sw sw = smx_head_get(&call->card->records, &application, smx_application_of(call->owner));
    SMX_TRY(sw == SMX_SW_UNKNOWN_APPLICATION_ID ? SMX_SW_NOT_ALLOWED : sw);
    SMX_TRY(load(proof));
    smx_put8(call, proof->stored.max_tries);
    smx_put8(call, proof->stored.tries_left);
    smx_put8(call, proof->stored.is_default);
    return SMX_SW_OK;
}

/* P2 names the role, and is 0, the administrator's, in UnblockPin. */
static smx_sw with_secret(smx_card_call *call, bool of_device, smx_sw (*act)(attempt *proof))
{
    attempt proof = {.call = call, .of_device = of_device, .role = (smx_role)call->command->p2};
    smx_sw sw = act(&proof);
    SMX_WIPE(proof);
    return sw;
}

smx_sw smx_card_dev_auth(smx_card_call *call)
{
    return with_secret(call, true, log_in);
}

smx_sw smx_card_change_dev_auth_key(smx_card_call *call)
{
    return with_secret(call, true, change);
}

smx_sw smx_card_set_dev_auth_key(smx_card_call *call)
{
    return with_secret(call, true, set_in_clear);
}

smx_sw smx_card_get_pin_info(smx_card_call *call)
{
    return with_secret(call, false, report);
}

smx_sw smx_card_verify_pin(smx_card_call *call)
{
    return with_secret(call, false, log_in);
}

smx_sw smx_card_change_pin(smx_card_call *call)
{
    return with_secret(call, false, change);
}

smx_sw smx_card_unblock_pin(smx_card_call *call)
{
    return with_secret(call, false, unblock);
}

smx_sw smx_card_clear_secure_state(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    smx_card_application(call)->rights = 0;
    return SMX_SW_OK;
}
