/* The commands for SM9's key encapsulation and encryption (GM/T 0044.4). */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/sm9.h"
#include "token/card/crypto/stored_keys.h"

/* By their numbers in P2. */
static const struct {
    uint32_t algorithm;
    smx_sm9_form form;
} modes[] = {
    {SMX_ALG_SM9_ENCRYPT, SMX_SM9_STREAM},
    {SMX_ALG_SM9_ENCRYPT + SMX_ALG_ECB, SMX_SM9_SM4_ECB},
    {SMX_ALG_SM9_ENCRYPT + SMX_ALG_CBC, SMX_SM9_SM4_CBC},
    {SMX_ALG_SM9_ENCRYPT + SMX_ALG_CFB, SMX_SM9_SM4_CFB},
    {SMX_ALG_SM9_ENCRYPT + SMX_ALG_OFB, SMX_SM9_SM4_OFB},
};

/* Past the last mode if there is no such one. */
static size_t mode_of(uint32_t algorithm)
{
    size_t mode = 0;
    while (mode < SMX_COUNT(modes) && algorithm != mode && algorithm != modes[mode].algorithm)
        mode++;
    return mode;
}

smx_sw smx_sm9_cipher_of(smx_sm9_cipher *cipher, uint32_t algorithm, smx_span iv)
{
    size_t mode = mode_of(algorithm);
    if (mode == SMX_COUNT(modes))
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    *cipher = (smx_sm9_cipher){.form = modes[mode].form};
    if (iv.len == 0 || cipher->form == SMX_SM9_STREAM || cipher->form == SMX_SM9_SM4_ECB)
        return SMX_SW_OK;
    cipher->iv = iv.bytes;
    return iv.len == SMX_SM4_BLOCK_LEN ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

/* An ID, under the application's master key or one that the command brings. */
typedef struct {
    smx_span point, id;
    smx_sm9_encrypt_public_key given;
    const smx_sm9_encrypt_public_key *master;
    const smx_sm9_tables *tables;
} recipient;

static void take_recipient(smx_card_call *call, recipient *to)
{
    *to = (recipient){.master = &to->given};
    if (call->command->p1 == SMX_MASTER_GIVEN)
        to->point = smx_take_sm9_blob(call, SMX_POINT_LEN);
    to->id = smx_take_lv32(call);
}

static smx_sw admit_recipient(smx_card_call *call, recipient *to, smx_sw bad_master)
{
    SMX_TRY(smx_card_admit(call));
    if (call->command->p1 == SMX_MASTER_GIVEN) {
        SMX_TRY(smx_ok_or(
            smx_sm9_encrypt_public_key_from_bytes(&to->given, to->point.bytes, to->point.len),
            bad_master));
    } else {
        smx_cached_key *stored;
        SMX_TRY(smx_any_key_in(call, &stored, SMX_SLOT_ENCRYPTION));
        to->master = &stored->sm9_encrypt_master;
        to->tables = smx_sm9_tables_for(call, stored, SMX_SM9_FOR_ENCRYPTING);
    }
    return smx_is_sm9_id(to->id) ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

smx_sw smx_crypto_sm9_key_encapsulate(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    recipient to;
    smx_secret key;
    take_recipient(call, &to);
    SMX_TRY(admit_recipient(call, &to, SMX_SW_BAD_VALUE));
    SMX_TRY(smx_new_key_len(call, &key.len, algorithm));
    uint8_t *package = smx_reserve(call, SMX_POINT_LEN);
    if (package == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    smx_status status =
        to.tables
            ? smx_sm9_encapsulate_prepared(&to.tables->encrypt, key.bytes, key.len, package,
                                           to.id.bytes, to.id.len, SMX_SM9_HID_ENCRYPT, call->rng)
            : smx_sm9_encapsulate(to.master, key.bytes, key.len, package, to.id.bytes, to.id.len,
                                  SMX_SM9_HID_ENCRYPT, call->rng);
    return smx_reply_session_key(call, &key, smx_ok_or(status, SMX_SW_ENCRYPTION_FAILED));
}

smx_sw smx_sm9_open_package(smx_card_call *call, smx_cached_key *key, smx_secret *secret,
                            const uint8_t package[SMX_POINT_LEN])
{
    const smx_sm9_tables *tables = smx_sm9_tables_for(call, key, SMX_SM9_FOR_DECRYPTING);
    const smx_sm9_id *id = &key->sm9.id;
    return smx_ok_or(tables ? smx_sm9_decapsulate_prepared(&tables->decrypt, secret->bytes,
                                                           secret->len, id->bytes, id->len, package,
                                                           SMX_POINT_LEN)
                            : smx_sm9_decapsulate(&key->sm9.encrypt, secret->bytes, secret->len,
                                                  id->bytes, id->len, package, SMX_POINT_LEN),
                     SMX_SW_DECRYPTION_FAILED);
}

smx_sw smx_crypto_sm9_key_decapsulate(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    const uint8_t *package = smx_take(call, SMX_POINT_LEN);
    smx_cached_key *key;
    smx_secret secret;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM9));
    SMX_TRY(smx_new_key_len(call, &secret.len, algorithm));
    return smx_reply_session_key(call, &secret, smx_sm9_open_package(call, key, &secret, package));
}

smx_sw smx_crypto_sm9_encrypt(smx_card_call *call)
{
    recipient to;
    take_recipient(call, &to);
    smx_span iv = smx_take_lv32(call);
    smx_span plain = smx_take_lv32(call);
    smx_sm9_cipher cipher;
    SMX_TRY(admit_recipient(call, &to, SMX_SW_ENCRYPTION_FAILED));
    SMX_TRY(smx_sm9_cipher_of(&cipher, call->command->p2, iv));

    bool pads = cipher.form == SMX_SM9_SM4_ECB || cipher.form == SMX_SM9_SM4_CBC;
    size_t len = pads ? (plain.len / SMX_SM4_BLOCK_LEN + 1) * SMX_SM4_BLOCK_LEN : plain.len;
    uint8_t *out = smx_reserve_ciphertext(call, modes[call->command->p2].algorithm, len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    uint8_t *c1 = out + SMX_C1_AT, *c3 = out + SMX_C3_AT, *c2 = out + SMX_C2_AT;
    return smx_ok_or(to.tables ? smx_sm9_encrypt_prepared_parts(&to.tables->encrypt, c1, c3, c2,
                                                                len, &len, &cipher, to.id.bytes,
                                                                to.id.len, SMX_SM9_HID_ENCRYPT,
                                                                plain.bytes, plain.len, call->rng)
                               : smx_sm9_encrypt_parts(to.master, c1, c3, c2, len, &len, &cipher,
                                                       to.id.bytes, to.id.len, SMX_SM9_HID_ENCRYPT,
                                                       plain.bytes, plain.len, call->rng),
                     SMX_SW_ENCRYPTION_FAILED);
}

static smx_sw reply_plaintext(smx_card_call *call, const smx_sm9_tables *tables,
                              const smx_sm9_encrypt_user_key *key, smx_span id, smx_span iv,
                              const smx_ciphertext *in)
{
    smx_sm9_cipher cipher;
    SMX_TRY(smx_sm9_cipher_of(&cipher, in->heading, iv));
    size_t len = in->c2.len, written;
    uint8_t *out = smx_reserve(call, len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    smx_status status =
        tables ? smx_sm9_decrypt_prepared_parts(&tables->decrypt, out, len, &written, &cipher,
                                                id.bytes, id.len, in->c1, SMX_POINT_LEN, in->c3,
                                                in->c2.bytes, len)
               : smx_sm9_decrypt_parts(key, out, len, &written, &cipher, id.bytes, id.len, in->c1,
                                       SMX_POINT_LEN, in->c3, in->c2.bytes, len);
    SMX_TRY(smx_ok_or(status, SMX_SW_DECRYPTION_FAILED));
    smx_unreserve(call, len - written);
    return SMX_SW_OK;
}

smx_sw smx_crypto_sm9_decrypt(smx_card_call *call)
{
    smx_span iv = smx_take_lv32(call);
    smx_ciphertext ciphertext = smx_take_ciphertext(call);
    smx_cached_key *key;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM9));
    return reply_plaintext(call, smx_sm9_tables_for(call, key, SMX_SM9_FOR_DECRYPTING),
                           &key->sm9.encrypt, (smx_span){key->sm9.id.bytes, key->sm9.id.len}, iv,
                           &ciphertext);
}

smx_sw smx_crypto_ext_sm9_decrypt(smx_card_call *call)
{
    enum {
        C2_AT = SMX_POINT_LEN + SMX_SM3_DIGEST_LEN
    };
    smx_span point = smx_sm9_point_of(smx_take_lv32(call), SMX_G2_POINT_LEN);
    smx_span id = smx_take_lv32(call);
    smx_span iv = smx_take_lv32(call);
    uint32_t algorithm = smx_take32(call);
    smx_span in = smx_take_lv32(call);
    smx_require_layout(call, in.len >= C2_AT);
    SMX_TRY(smx_card_admit(call));
    if (!smx_is_sm9_id(id))
        return SMX_SW_BAD_VALUE;

    /* What SM9Encrypt answers, or else C1 || C3 || C2. */
    smx_ciphertext ciphertext;
    if (!smx_ciphertext_of(&ciphertext, in) || mode_of(ciphertext.heading) != mode_of(algorithm))
        ciphertext = (smx_ciphertext){
            algorithm, in.bytes, in.bytes + SMX_POINT_LEN, {in.bytes + C2_AT, in.len - C2_AT}};

    smx_sm9_encrypt_user_key key;
    SMX_TRY(smx_ok_or(smx_sm9_encrypt_user_key_from_bytes(&key, NULL, point.bytes, point.len),
                      SMX_SW_DECRYPTION_FAILED));
    smx_sw sw = reply_plaintext(call, NULL, &key, id, iv, &ciphertext);
    smx_sm9_encrypt_user_key_wipe(&key);
    return sw;
}
