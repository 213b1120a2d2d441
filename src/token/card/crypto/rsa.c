#include "token/card/crypto/rsa.h"

smx_rsa_key smx_take_rsa_key(smx_card_call *call, bool is_private)
{
    smx_rsa_key key = {.bits = smx_take32(call)};
    key.k = smx_min(key.bits / 8, SMX_APDU_MAX_DATA_LEN);
    key.numbers = smx_take(call, is_private ? SMX_CARD_RSA_PRIVATE_KEY_LEN(key.k)
                                            : SMX_CARD_RSA_PUBLIC_KEY_LEN(key.k));
    return key;
}

smx_sw smx_admit_to_rsa(smx_card_call *call)
{
    SMX_TRY(smx_card_admit(call));
    return smx_offers_rsa(call) ? SMX_SW_OK : SMX_SW_NOT_SUPPORTED;
}

/* An exponent of 1 would send a session key out in clear. */
static bool is_usable(const smx_card_call *call, const smx_rsa_key *key)
{
    if (!smx_offers_rsa_bits(call, key->bits))
        return false;
    uint32_t e = smx_load_be32(key->numbers + key->k);
    return key->numbers[0] >= 0x80 && key->numbers[key->k - 1] % 2 == 1 && e % 2 == 1 && e != 1;
}

bool smx_rsa_public(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                    const uint8_t *in)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    return is_usable(call, key) &&
           platform->rsa_public(platform->state, key->numbers, key->k, out, in) == SMX_OK;
}

bool smx_rsa_private(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                     const uint8_t *in)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    return is_usable(call, key) &&
           platform->rsa_private(platform->state, key->numbers, key->k, out, in) == SMX_OK;
}

/* RFC 8017 section 7.2.1: 00 02, random bytes that are not zero, 00, the message. */
smx_sw smx_rsa_wrap(const smx_card_call *call, const smx_rsa_key *key, uint8_t *out,
                    smx_span secret)
{
    if (!is_usable(call, key))
        return SMX_SW_ENCRYPTION_FAILED;
    uint8_t block[SMX_MAX_RSA_MODULUS_LEN] = {0, 2};
    size_t separator = key->k - secret.len - 1;
    bool done = smx_random(call->rng, block + 2, separator - 2) == SMX_OK;
    for (size_t i = 2; i < separator; i++)
        block[i] |= (uint8_t)(smx_mask_is_zero(block[i]) & 1);
    memcpy(block + separator + 1, secret.bytes, secret.len);
    done = done && smx_rsa_public(call, key, out, block);
    SMX_WIPE(block);
    return done ? SMX_SW_OK : SMX_SW_ENCRYPTION_FAILED;
}

static uint32_t choose(uint32_t mask, uint32_t if_true, uint32_t if_false)
{
    return (if_true & mask) | (if_false & ~mask);
}

/* The length of the message, or 0 if the block is not padded for encryption. No session key is long
 * enough to leave too few random bytes. */
static uint32_t message_len(const uint8_t *block, size_t k)
{
    uint32_t len = 0;
    for (size_t i = k - 1; i >= 2; i--)
        len = choose(smx_mask_is_zero(block[i]), (uint32_t)(k - 1 - i), len);
    return len & smx_mask_is_zero(block[0] | (block[1] ^ 2U));
}

bool smx_rsa_unwrap(const smx_card_call *call, const smx_cached_key *key, smx_secret *secret,
                    uint32_t *well_padded, size_t required, smx_span wrapped)
{
    enum {
        MAX_LEN = SMX_MAX_SECRET_LEN
    };
    smx_rsa_key rsa = smx_rsa_key_of(key);
    const uint8_t *d = rsa.numbers + SMX_CARD_RSA_PUBLIC_KEY_LEN(rsa.k);
    uint8_t block[SMX_MAX_RSA_MODULUS_LEN], stand_in[MAX_LEN + 1];
    bool done = wrapped.len == rsa.k && smx_rsa_private(call, &rsa, block, wrapped.bytes) &&
                smx_hkdf_sm3(stand_in, sizeof stand_in, d, rsa.k, wrapped.bytes, wrapped.len, NULL,
                             0) == SMX_OK;
    if (done) {
        uint32_t len = message_len(block, rsa.k);
        *well_padded = required != 0 ? smx_mask_is_zero(len ^ (uint32_t)required)
                                     : smx_mask_less(0, len) & smx_mask_less(len, MAX_LEN + 1);
        len = required != 0 ? (uint32_t)required
                            : choose(*well_padded, len, 1U + stand_in[MAX_LEN] % MAX_LEN);
        /* A stand-in may have any length that a real key may, so this shows nothing of which. */
        smx_declassify(&len, sizeof len);
        secret->len = (uint8_t)len;
        for (size_t i = 0; i < len; i++)
            secret->bytes[i] = (uint8_t)choose(*well_padded, block[rsa.k - len + i], stand_in[i]);
    }
    SMX_WIPE(block);
    SMX_WIPE(stand_in);
    return done;
}
