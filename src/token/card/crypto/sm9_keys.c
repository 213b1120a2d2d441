/* The commands that keep SM9's master keys and import a user's. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/sm9.h"
#include "token/card/crypto/stored_keys.h"

enum {
    POINTS_LEN = SMX_POINT_LEN + SMX_G2_POINT_LEN
};

/* A signing master key lies in G2 and its users' keys in G1. Encryption has them the other way. */
static size_t master_len(smx_key_slot slot)
{
    return slot == SMX_SLOT_SIGNING ? SMX_G2_POINT_LEN : SMX_POINT_LEN;
}

smx_status smx_set_up_sm9_master(smx_cached_key *key, smx_key_slot slot, smx_span point)
{
    smx_declassify(point.bytes, point.len); /* a public key */
    key->type = SMX_CONTAINER_SM9;
    return slot == SMX_SLOT_SIGNING
               ? smx_sm9_sign_public_key_from_bytes(&key->sm9_sign_master, point.bytes, point.len)
               : smx_sm9_encrypt_public_key_from_bytes(&key->sm9_encrypt_master, point.bytes,
                                                       point.len);
}

smx_status smx_set_up_sm9_key(smx_cached_key *key, smx_key_slot slot, smx_span id,
                              const uint8_t *points)
{
    size_t len = master_len(slot);
    smx_declassify(points, len); /* a public key */
    key->sm9.id.len = (uint16_t)id.len;
    memcpy(key->sm9.id.bytes, id.bytes, id.len);
    if (slot == SMX_SLOT_SIGNING) {
        smx_sm9_sign_public_key master;
        smx_status status = smx_sm9_sign_public_key_from_bytes(&master, points, len);
        return status != SMX_OK ? status
                                : smx_sm9_sign_user_key_from_bytes(&key->sm9.sign, &master,
                                                                   points + len, POINTS_LEN - len);
    }
    smx_sm9_encrypt_public_key master;
    smx_status status = smx_sm9_encrypt_public_key_from_bytes(&master, points, len);
    return status != SMX_OK ? status
                            : smx_sm9_encrypt_user_key_from_bytes(&key->sm9.encrypt, &master,
                                                                  points + len, POINTS_LEN - len);
}

static smx_key_slot master_named(const smx_card_call *call)
{
    return call->command->p1 == 1 ? SMX_SLOT_SIGNING : SMX_SLOT_ENCRYPTION;
}

smx_sw smx_crypto_import_sm9_master_public_key(smx_card_call *call)
{
    smx_key_slot slot = master_named(call);
    smx_span point = smx_take_sm9_blob(call, master_len(slot));
    SMX_TRY(smx_card_admit(call));
    smx_cached_key trial;
    SMX_TRY(smx_ok_or(smx_set_up_sm9_master(&trial, slot, point), SMX_SW_BAD_VALUE));
    return smx_card_application_key_put(call, (smx_application_key)slot, point.bytes, point.len);
}

smx_sw smx_crypto_export_sm9_master_public_key(smx_card_call *call)
{
    uint8_t point[SMX_G2_POINT_LEN];
    size_t len;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_card_application_key_get(call, point, sizeof point, &len,
                                         (smx_application_key)master_named(call)));
    smx_put(call, point, len);
    return SMX_SW_OK;
}

static smx_status public_point(const smx_sm9_encrypt_master_key *master,
                               uint8_t point[SMX_SM9_G1_LEN])
{
    return smx_sm9_encrypt_public_key_to_bytes(smx_sm9_encrypt_public_key_of_master(master), point);
}

smx_sw smx_crypto_gen_sm9_enc_master_key_pair(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_require_room(call, SMX_POINT_LEN));
    smx_sm9_encrypt_master_key master;
    uint8_t secret[SMX_SM9_MASTER_KEY_LEN], point[SMX_SM9_G1_LEN];
    smx_sw sw = SMX_SW_INTERNAL_ERROR;
    if (smx_sm9_encrypt_master_key_generate(&master, call->rng) == SMX_OK &&
        smx_sm9_encrypt_master_key_to_bytes(&master, secret) == SMX_OK &&
        public_point(&master, point) == SMX_OK) {
        smx_put(call, point + 1, SMX_POINT_LEN);
        sw = smx_card_application_key_put(call, SMX_SM9_TEMPORARY_MASTER, secret, sizeof secret);
    }
    smx_sm9_encrypt_master_key_wipe(&master);
    SMX_WIPE(secret);
    return sw;
}

/* A user's key under an SM4 key, which is sent to that user under the temporary master key. */
typedef struct {
    smx_key_slot slot;
    uint32_t version, algorithm, bits;
    const uint8_t *sealed;
    smx_span master, temporary, id;
    const uint8_t *package; /* NULL if the SM4 key is encrypted instead */
    smx_ciphertext ciphertext;
} envelope;

/* P1 is 1 or 2 for the signing key and 3 or 4 for the other, and is odd for a key package. */
static envelope take_envelope(smx_card_call *call)
{
    envelope in = {.slot = call->command->p1 <= 2 ? SMX_SLOT_SIGNING : SMX_SLOT_ENCRYPTION};
    in.version = smx_take32(call);
    in.algorithm = smx_take32(call);
    in.bits = smx_take32(call);
    in.sealed = smx_take(call, POINTS_LEN - master_len(in.slot));
    in.master = smx_take_sm9_blob(call, master_len(in.slot));
    in.temporary = smx_take_sm9_blob(call, SMX_POINT_LEN);
    in.id = smx_take_lv32(call);
    if (call->command->p1 % 2 == 1)
        in.package = smx_take(call, SMX_POINT_LEN);
    else
        in.ciphertext = smx_take_ciphertext(call);
    return in;
}

/* 6A95 unless the envelope was made for the application's present temporary master key. */
static smx_sw load_temporary_master(smx_card_call *call, smx_sm9_encrypt_master_key *master,
                                    smx_span expected)
{
    uint8_t secret[SMX_SM9_MASTER_KEY_LEN] = {0}, point[SMX_SM9_G1_LEN];
    size_t len;
    SMX_TRY(
        smx_card_application_key_get(call, secret, sizeof secret, &len, SMX_SM9_TEMPORARY_MASTER));
    bool matches = smx_sm9_encrypt_master_key_from_bytes(master, secret) == SMX_OK &&
                   public_point(master, point) == SMX_OK && expected.len == SMX_POINT_LEN &&
                   memcmp(point + 1, expected.bytes, SMX_POINT_LEN) == 0;
    SMX_WIPE(secret);
    return matches ? SMX_SW_OK : SMX_SW_NO_KEY_PAIR;
}

/* Both keys of a container belong to one ID. */
static smx_sw check_values(smx_card_call *call, const envelope *in)
{
    if (in->algorithm != SMX_ALG_SM4_ECB)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    if (in->version != SMX_ENVELOPE_VERSION || in->bits != SMX_ECC_BITS || in->master.len == 0 ||
        !smx_is_sm9_id(in->id))
        return SMX_SW_BAD_VALUE;
    smx_cached_key *other;
    smx_sw sw = smx_any_key_in(
        call, &other, in->slot == SMX_SLOT_SIGNING ? SMX_SLOT_ENCRYPTION : SMX_SLOT_SIGNING);
    if (sw != SMX_SW_OK)
        return sw == SMX_SW_NO_KEY_PAIR ? SMX_SW_OK : sw;
    return other->sm9.id.len == in->id.len &&
                   memcmp(other->sm9.id.bytes, in->id.bytes, in->id.len) == 0
               ? SMX_SW_OK
               : SMX_SW_BAD_VALUE;
}

static SMX_NOINLINE smx_sw unseal(const smx_sm9_encrypt_master_key *temporary, uint8_t *user_key,
                                  const envelope *in)
{
    const smx_ciphertext *ciphertext = &in->ciphertext;
    smx_sm9_cipher cipher;
    if (in->package == NULL)
        SMX_TRY(smx_sm9_cipher_of(&cipher, ciphertext->heading, (smx_span){NULL, 0}));

    smx_sm9_encrypt_user_key opener;
    uint8_t sm4_key[SMX_SM4_KEY_LEN + SMX_SM4_BLOCK_LEN]; /* with room for its padding */
    size_t len = SMX_SM4_KEY_LEN;
    smx_status status =
        smx_sm9_encrypt_extract(temporary, &opener, in->id.bytes, in->id.len, SMX_SM9_HID_ENCRYPT);
    if (status == SMX_OK && in->package != NULL)
        status = smx_sm9_decapsulate(&opener, sm4_key, len, in->id.bytes, in->id.len, in->package,
                                     SMX_POINT_LEN);
    else if (status == SMX_OK)
        status = smx_sm9_decrypt_parts(&opener, sm4_key, sizeof sm4_key, &len, &cipher,
                                       in->id.bytes, in->id.len, ciphertext->c1, SMX_POINT_LEN,
                                       ciphertext->c3, ciphertext->c2.bytes, ciphertext->c2.len);
    bool opened = status == SMX_OK && len == SMX_SM4_KEY_LEN;
    if (opened)
        smx_sm4_ecb_open(sm4_key, user_key, in->sealed, POINTS_LEN - in->master.len);
    smx_sm9_encrypt_user_key_wipe(&opener);
    SMX_WIPE(sm4_key);
    return opened ? SMX_SW_OK : SMX_SW_DECRYPTION_FAILED;
}

/* ECB has no tag: only the pairing shows that the key came through, and is this ID's. */
static SMX_NOINLINE smx_sw check_key(const envelope *in, const uint8_t points[POINTS_LEN])
{
    smx_cached_key trial;
    smx_span id = in->id;
    smx_status status = smx_set_up_sm9_key(&trial, in->slot, id, points);
    if (status == SMX_OK && in->slot == SMX_SLOT_SIGNING)
        status = smx_sm9_sign_user_key_check(&trial.sm9.sign, id.bytes, id.len, SMX_SM9_HID_SIGN);
    else if (status == SMX_OK)
        status = smx_sm9_encrypt_user_key_check(&trial.sm9.encrypt, id.bytes, id.len,
                                                SMX_SM9_HID_ENCRYPT);
    SMX_WIPE(trial);
    return smx_ok_or(status, SMX_SW_BAD_VALUE);
}

static smx_sw import(smx_card_call *call, smx_sm9_encrypt_master_key *temporary, uint8_t *record,
                     const envelope *in)
{
    SMX_TRY(smx_require_container_for(call, SMX_CONTAINER_SM9));
    SMX_TRY(load_temporary_master(call, temporary, in->temporary));
    SMX_TRY(check_values(call, in));

    uint8_t *points = record + 4 + in->id.len;
    smx_store_be32(record, (uint32_t)in->id.len);
    memcpy(record + 4, in->id.bytes, in->id.len);
    memcpy(points, in->master.bytes, in->master.len);
    SMX_TRY(unseal(temporary, points + in->master.len, in));
    SMX_TRY(check_key(in, points));
    return smx_card_key_put(call, in->slot, SMX_CONTAINER_SM9, SMX_ECC_BITS, record,
                            4 + in->id.len + POINTS_LEN);
}

smx_sw smx_crypto_import_sm9_user_key(smx_card_call *call)
{
    envelope in = take_envelope(call);
    SMX_TRY(smx_card_admit(call));
    smx_sm9_encrypt_master_key temporary;
    uint8_t record[4 + SMX_MAX_SM9_ID_LEN + POINTS_LEN];
    smx_sw sw = import(call, &temporary, record, &in);
    smx_sm9_encrypt_master_key_wipe(&temporary);
    SMX_WIPE(record);
    return sw;
}
