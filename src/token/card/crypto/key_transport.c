/* The commands that bring a session key in, send a new one out, or destroy one. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/rsa.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/sm2.h"
#include "token/card/crypto/sm9.h"
#include "token/card/crypto/stored_keys.h"

/* Even one status word for all failures tells a good RSA padding from a bad one, and millions of
 * such answers decrypt a block (Bleichenbacher's attack). A connection gets this many, so that a
 * mistake is reported. After that, a bad block gives a key that nobody knows. */
enum {
    MAX_REFUSED_PADDINGS = 1000
};

/* `required` is that of smx_imported_key_len. */
static bool is_key_len(size_t len, size_t required)
{
    return required != 0 ? len == required : len != 0 && len <= SMX_MAX_SECRET_LEN;
}

smx_sw smx_crypto_import_symm_key(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span bytes = smx_take_lv16(call);
    uint8_t required;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_imported_key_len(call, &required, algorithm));
    if (!is_key_len(bytes.len, required))
        return SMX_SW_BAD_VALUE;
    uint8_t *id = smx_reserve(call, 2);
    return id != NULL ? smx_add_session_key(call, id, bytes) : SMX_SW_REPLY_TOO_LONG;
}

static bool unwrap_sm2(const smx_cached_key *key, smx_secret *secret, size_t required,
                       smx_span wrapped)
{
    smx_ciphertext ciphertext;
    if (!smx_ciphertext_of(&ciphertext, wrapped) || !is_key_len(ciphertext.c2.len, required))
        return false;
    secret->len = (uint8_t)ciphertext.c2.len;
    return smx_sm2_open(&key->sm2, secret->bytes, &ciphertext) == SMX_SW_OK;
}

static bool unwrap_rsa(smx_card_call *call, const smx_cached_key *key, smx_secret *secret,
                       size_t required, smx_span wrapped)
{
    uint32_t well_padded;
    if (!smx_rsa_unwrap(call, key, secret, &well_padded, required, wrapped))
        return false;
    /* The verdict is public for as long as it is reported. */
    if (call->crypto->refused_paddings == MAX_REFUSED_PADDINGS || smx_declassify_mask(well_padded))
        return true;
    call->crypto->refused_paddings++;
    return false;
}

static bool unwrap_sm9(smx_card_call *call, smx_cached_key *key, smx_secret *secret,
                       size_t required, smx_span wrapped)
{
    secret->len = required != 0 ? (uint8_t)required : SMX_HMAC_LEN;
    return wrapped.len == SMX_PUB_LEN && smx_load_be32(wrapped.bytes) == SMX_ECC_BITS &&
           smx_sm9_open_package(call, key, secret, wrapped.bytes + 4) == SMX_SW_OK;
}

/* Never with the signing key: the session key could be that of an envelope. */
smx_sw smx_crypto_import_session_key(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span wrapped = smx_take_lv32(call);
    smx_cached_key *key;
    uint8_t required;
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(smx_any_key_in(call, &key, SMX_SLOT_ENCRYPTION));
    SMX_TRY(smx_imported_key_len(call, &required, algorithm));

    smx_secret secret;
    bool opened = key->type == SMX_CONTAINER_SM2 ? unwrap_sm2(key, &secret, required, wrapped)
                  : key->type == SMX_CONTAINER_RSA
                      ? unwrap_rsa(call, key, &secret, required, wrapped)
                      : unwrap_sm9(call, key, &secret, required, wrapped);
    return smx_reply_session_key(call, &secret, opened ? SMX_SW_OK : SMX_SW_DECRYPTION_FAILED);
}

smx_sw smx_crypto_ecc_export_session_key(smx_card_call *call)
{
    const uint8_t *pub = smx_take(call, SMX_PUB_LEN);
    uint32_t algorithm = smx_take32(call);
    SMX_TRY(smx_card_admit(call));
    smx_sm2_public_key recipient;
    if (!smx_read_pub(&recipient, pub))
        return SMX_SW_BAD_VALUE;
    smx_secret secret;
    SMX_TRY(smx_draw_secret(call, &secret, algorithm));
    return smx_reply_session_key(call, &secret,
                                 smx_sm2_reply_sealed(call, &recipient, smx_span_of(&secret)));
}

smx_sw smx_crypto_rsa_export_session_key(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_rsa_key recipient = smx_take_rsa_key(call, false);
    SMX_TRY(smx_admit_to_rsa(call));
    smx_secret secret;
    SMX_TRY(smx_draw_secret(call, &secret, algorithm));

    uint8_t *out = smx_reserve(call, 2 + recipient.k);
    smx_sw sw = out != NULL ? smx_rsa_wrap(call, &recipient, out + 2, smx_span_of(&secret))
                            : SMX_SW_REPLY_TOO_LONG;
    if (sw == SMX_SW_OK)
        sw = smx_add_session_key(call, out, smx_span_of(&secret));
    SMX_WIPE(secret);
    return sw;
}

smx_sw smx_crypto_destroy_session_key(smx_card_call *call)
{
    smx_session_key *key;
    SMX_TRY(smx_admit_with_key(call, &key, smx_take16(call)));
    SMX_WIPE(*key);
    return SMX_SW_OK;
}
