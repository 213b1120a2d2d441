/* The commands for RSA's signatures and its raw operations. */
#include "token/card/crypto/commands.h"
#include "token/card/crypto/rsa.h"
#include "token/card/crypto/stored_keys.h"

enum {
    MIN_PADDING_LEN = 11
};

/* What precedes each digest in a DigestInfo. */
static const struct {
    uint8_t len, bytes[19];
} prefixes[] = {
    [SMX_HASH_SM3] = {18,
                      {0x30, 0x30, 0x30, 0x0c, 0x06, 0x08, 0x2a, 0x81, 0x1c, 0xcf, 0x55, 0x01, 0x83,
                       0x11, 0x05, 0x00, 0x04, 0x20}},
    [SMX_HASH_SHA1] = {15,
                       {0x30, 0x21, 0x30, 0x09, 0x06, 0x05, 0x2b, 0x0e, 0x03, 0x02, 0x1a, 0x05,
                        0x00, 0x04, 0x14}},
    [SMX_HASH_SHA256] = {19,
                         {0x30, 0x31, 0x30, 0x0d, 0x06, 0x09, 0x60, 0x86, 0x48, 0x01, 0x65, 0x03,
                          0x04, 0x02, 0x01, 0x05, 0x00, 0x04, 0x20}},
};

/* RFC 8017 section 9.2, for the form in P1 and the hash in P2. A digest with no hash named is
 * taken to be a whole DigestInfo. */
static smx_sw encode(const smx_card_call *call, uint8_t *block, size_t k, smx_span data)
{
    bool is_message = call->command->p1 == SMX_FORM_MESSAGE;
    smx_hash_kind kind = smx_hash_numbered(call, call->command->p2);
    if (kind == SMX_NO_HASH && (is_message || call->command->p2 != 0))
        return SMX_SW_UNSUPPORTED_HASH;
    size_t len = kind == SMX_NO_HASH ? data.len : smx_digest_len(kind);
    if (!is_message && (data.len != len || len == 0 || len > k - MIN_PADDING_LEN))
        return SMX_SW_WRONG_LENGTH;

    uint8_t *digest = block + k - len, *prefix = digest - prefixes[kind].len;
    memset(block, 0xff, k);
    block[0] = prefix[-1] = 0;
    block[1] = 1;
    memcpy(prefix, prefixes[kind].bytes, prefixes[kind].len);
    if (!is_message) {
        memcpy(digest, data.bytes, len);
        return SMX_SW_OK;
    }
    smx_hash_stream stream;
    smx_hash_start(call, &stream, kind);
    smx_hash_absorb(call, &stream, data);
    return smx_hash_finish(call, &stream, digest);
}

smx_sw smx_crypto_rsa_sign_data(smx_card_call *call)
{
    smx_span data = smx_take_rest(call);
    smx_cached_key *stored;
    SMX_TRY(smx_admit_to_rsa(call));
    SMX_TRY(smx_key_in(call, &stored, SMX_SLOT_SIGNING, SMX_CONTAINER_RSA));
    smx_rsa_key key = smx_rsa_key_of(stored);
    uint8_t block[SMX_MAX_RSA_MODULUS_LEN];
    SMX_TRY(encode(call, block, key.k, data));
    uint8_t *out = smx_reserve(call, key.k);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    return smx_rsa_private(call, &key, out, block) ? SMX_SW_OK : SMX_SW_SIGNING_FAILED;
}

/* Compares whole blocks, and so parses nothing that a forger chose. */
smx_sw smx_crypto_rsa_verify(smx_card_call *call)
{
    smx_rsa_key key = smx_take_rsa_key(call, false);
    smx_span data = smx_take_lv32(call);
    smx_span signature = smx_take_lv16(call);
    smx_require_layout(call, signature.len == key.k);
    SMX_TRY(smx_admit_to_rsa(call));
    if (!smx_offers_rsa_bits(call, key.bits))
        return SMX_SW_VERIFICATION_FAILED;
    uint8_t expected[SMX_MAX_RSA_MODULUS_LEN], block[SMX_MAX_RSA_MODULUS_LEN];
    SMX_TRY(encode(call, expected, key.k, data));
    return smx_rsa_public(call, &key, block, signature.bytes) && smx_equal(block, expected, key.k)
               ? SMX_SW_OK
               : SMX_SW_VERIFICATION_FAILED;
}

smx_sw smx_crypto_ext_rsa_operation(smx_card_call *call)
{
    bool is_private = call->command->ins == SMX_INS_EXT_RSA_PRI_KEY_OPERATION;
    smx_rsa_key key = smx_take_rsa_key(call, is_private);
    smx_span in = smx_take_lv32(call);
    smx_require_layout(call, in.len == key.k);
    SMX_TRY(smx_admit_to_rsa(call));
    uint8_t *out = smx_reserve(call, key.k);
    if (out == NULL)
        return SMX_SW_REPLY_TOO_LONG;
    return (is_private ? smx_rsa_private : smx_rsa_public)(call, &key, out, in.bytes)
               ? SMX_SW_OK
               : SMX_SW_VERIFICATION_FAILED;
}
