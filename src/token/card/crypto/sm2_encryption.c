/* The commands that encrypt and decrypt with SM2. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/sm2.h"
#include "token/card/crypto/stored_keys.h"

static smx_sw seal(const smx_card_call *call, const smx_sm2_public_key *key, uint8_t *ciphertext,
                   smx_span plain)
{
    return smx_ok_or(smx_sm2_encrypt_parts(key, ciphertext + SMX_C1_AT, ciphertext + SMX_C3_AT,
                                           ciphertext + SMX_C2_AT, plain.bytes, plain.len,
                                           call->rng),
                     SMX_SW_ENCRYPTION_FAILED);
}

smx_sw smx_sm2_reply_sealed(smx_card_call *call, const smx_sm2_public_key *key, smx_span plain)
{
    uint8_t *out = smx_reserve_ciphertext(call, SMX_ECC_BITS, plain.len);
    return out != NULL ? seal(call, key, out, plain) : SMX_SW_REPLY_TOO_LONG;
}

smx_sw smx_sm2_open(const smx_sm2_private_key *key, uint8_t *out, const smx_ciphertext *ciphertext)
{
    if (ciphertext->heading != SMX_ECC_BITS)
        return SMX_SW_DECRYPTION_FAILED;
    return smx_ok_or(smx_sm2_decrypt_parts(key, out, ciphertext->c1, SMX_POINT_LEN, ciphertext->c3,
                                           ciphertext->c2.bytes, ciphertext->c2.len),
                     SMX_SW_DECRYPTION_FAILED);
}

static smx_sw reply_plaintext(smx_card_call *call, const smx_sm2_private_key *key,
                              const smx_ciphertext *ciphertext)
{
    uint8_t *out = smx_reserve(call, 4 + ciphertext->c2.len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    smx_store_be32(out, (uint32_t)ciphertext->c2.len);
    return smx_sm2_open(key, out + 4, ciphertext);
}

smx_sw smx_crypto_ext_ecc_encrypt(smx_card_call *call)
{
    const uint8_t *pub = smx_take(call, SMX_PUB_LEN);
    smx_span plain = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));
    smx_sm2_public_key key;
    if (!smx_read_pub(&key, pub))
        return SMX_SW_ENCRYPTION_FAILED;
    return smx_sm2_reply_sealed(call, &key, plain);
}

smx_sw smx_crypto_ext_ecc_decrypt(smx_card_call *call)
{
    smx_ciphertext ciphertext = {.heading = smx_take32(call)};
    const uint8_t *d = smx_take(call, SMX_SM2_PRIVATE_KEY_LEN);
    ciphertext.c1 = smx_take(call, SMX_POINT_LEN);
    ciphertext.c3 = smx_take(call, SMX_SM3_DIGEST_LEN);
    ciphertext.c2 = smx_take_lv32(call);
    SMX_TRY(smx_card_admit(call));

    smx_sm2_private_key key;
    SMX_TRY(smx_ok_or(smx_sm2_private_key_from_bytes(&key, d), SMX_SW_DECRYPTION_FAILED));
    smx_sw sw = reply_plaintext(call, &key, &ciphertext);
    smx_sm2_private_key_wipe(&key);
    return sw;
}

smx_sw smx_crypto_ecc_decrypt(smx_card_call *call)
{
    smx_key_slot slot = (smx_key_slot)call->command->p1;
    smx_ciphertext ciphertext = smx_take_ciphertext(call);
    smx_cached_key *key;
    SMX_TRY(smx_card_admit(call));
    /* It would open the envelope that brought the encryption key. */
    if (slot == SMX_SLOT_SIGNING && !(call->options & SMX_CARD_SIGNING_KEY_DECRYPTS))
        return SMX_SW_CONDITIONS_NOT_MET;
    SMX_TRY(smx_key_in(call, &key, slot, SMX_CONTAINER_SM2));
    return reply_plaintext(call, &key->sm2, &ciphertext);
}

smx_sw smx_crypto_ecc_envelope_transform(smx_card_call *call)
{
    smx_ciphertext ciphertext = smx_take_ciphertext(call);
    const uint8_t *pub = smx_take(call, SMX_PUB_LEN);
    smx_cached_key *key;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_key_in(call, &key, SMX_SLOT_ENCRYPTION, SMX_CONTAINER_SM2));
    smx_sm2_public_key recipient;
    if (!smx_read_pub(&recipient, pub))
        return SMX_SW_BAD_VALUE;

    /* The plaintext passes through the reply, which a failure wipes. */
    uint8_t *out = smx_reserve_ciphertext(call, SMX_ECC_BITS, ciphertext.c2.len);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    SMX_TRY(smx_sm2_open(&key->sm2, out + SMX_C2_AT, &ciphertext));
    return seal(call, &recipient, out, (smx_span){out + SMX_C2_AT, ciphertext.c2.len});
}
