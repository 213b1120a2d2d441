/* The commands that make or import an RSA key pair. */
#include "codec/der.h"
#include "token/card/crypto/commands.h"
#include "token/card/crypto/rsa.h"
#include "token/card/crypto/stored_keys.h"

enum {
    EXPONENT = 65537,
    MAX_DER_LEN = 1200 /* the longest RSAPrivateKey of 2048 bits, in whole blocks */
};

/* As it is stored. */
typedef struct {
    uint8_t bits[4], numbers[SMX_MAX_RSA_KEY_LEN];
} key_pair;

static smx_sw generate(const smx_card_call *call, uint8_t *numbers, size_t k)
{
    const smx_card_algorithms *platform = smx_platform_algorithms(call);
    return smx_ok_or(platform->rsa_generate(platform->state, numbers, k, call->rng),
                     SMX_SW_INTERNAL_ERROR);
}

/* Stores the pair if the handler has succeeded `so_far`, and wipes it either way. */
static smx_sw store(smx_card_call *call, smx_key_slot slot, key_pair *pair, uint32_t bits,
                    smx_sw so_far)
{
    smx_store_be32(pair->bits, bits);
    if (so_far == SMX_SW_OK)
        so_far =
            smx_card_key_put(call, slot, SMX_CONTAINER_RSA, (uint16_t)bits, (const uint8_t *)pair,
                             sizeof pair->bits + SMX_CARD_RSA_PRIVATE_KEY_LEN(bits / 8));
    SMX_WIPE(*pair);
    return so_far;
}

smx_sw smx_crypto_gen_rsa_key_pair(smx_card_call *call)
{
    uint16_t bits = smx_take16(call);
    SMX_TRY(smx_admit_to_rsa(call));
    SMX_TRY(smx_require_container_for(call, SMX_CONTAINER_RSA));
    if (!smx_offers_rsa_bits(call, bits))
        return SMX_SW_BAD_VALUE;
    SMX_TRY(smx_require_room(call, SMX_CARD_RSA_PUBLIC_KEY_LEN(bits / 8U)));
    key_pair pair;
    smx_sw sw = generate(call, pair.numbers, bits / 8U);
    if (sw == SMX_SW_OK)
        smx_put(call, pair.numbers, SMX_CARD_RSA_PUBLIC_KEY_LEN(bits / 8U));
    return store(call, SMX_SLOT_SIGNING, &pair, bits, sw);
}

smx_sw smx_crypto_gen_ext_rsa_key(smx_card_call *call)
{
    uint16_t bits = smx_take16(call);
    SMX_TRY(smx_card_admit(call));
    if (!smx_offers_rsa_bits(call, bits))
        return SMX_SW_NOT_SUPPORTED;
    uint8_t *out = smx_reserve(call, SMX_CARD_RSA_PRIVATE_KEY_LEN(bits / 8U));
    return out != NULL ? generate(call, out, bits / 8U) : SMX_SW_REPLY_TOO_LONG;
}

/* RSAPrivateKey of RFC 8017 appendix A.1.2, with two primes. What follows it is padding. */
static bool read_der(uint8_t *numbers, size_t k, const uint8_t *der, size_t len)
{
    const size_t lens[] = {k, 4, k, k / 2, k / 2, k / 2, k / 2, k / 2};
    smx_status status;
    smx_der document = smx_der_open(&status, der, len);
    smx_der fields = smx_der_get(&document, SMX_DER_SEQUENCE);
    uint32_t version = smx_der_get_count(&fields);
    for (size_t i = 0; i < SMX_COUNT(lens); numbers += lens[i++])
        smx_der_get_unsigned(&fields, numbers, lens[i]);
    smx_der_end(&fields);
    return status == SMX_OK && version == 0;
}

/* ECB lets anyone move blocks about, even secret ones into the modulus that ExportPublicKey gives
 * out. A key that undoes its own signature has not been treated so. */
static bool works(const smx_card_call *call, const smx_rsa_key *key)
{
    uint8_t message[SMX_MAX_RSA_MODULUS_LEN], signature[sizeof message], again[sizeof message];
    memset(message, 0x5a, sizeof message);
    /* The public key, unless the verdict below refuses it. */
    smx_declassify(key->numbers, SMX_CARD_RSA_PUBLIC_KEY_LEN(key->k));
    bool verdict = smx_load_be32(key->numbers + key->k) == EXPONENT &&
                   smx_rsa_private(call, key, signature, message) &&
                   smx_rsa_public(call, key, again, signature) &&
                   smx_check_tag(message, again, key->k) == SMX_OK;
    SMX_WIPE(signature);
    SMX_WIPE(again);
    return verdict;
}

static bool open_envelope(const smx_card_call *call, key_pair *pair, uint32_t bits,
                          const smx_secret *sm4_key, smx_span sealed)
{
    uint8_t der[MAX_DER_LEN];
    size_t len = smx_min(sealed.len, sizeof der);
    smx_sm4_ecb_open(sm4_key->bytes, der, sealed.bytes, len);
    smx_rsa_key key = {bits, bits / 8, pair->numbers};
    bool opened = read_der(pair->numbers, key.k, der, len) && works(call, &key);
    SMX_WIPE(der);
    return opened;
}

smx_sw smx_crypto_import_rsa_key_pair(smx_card_call *call)
{
    uint32_t algorithm = smx_take32(call);
    smx_span wrapped = smx_take_lv32(call);
    uint32_t bits = smx_take32(call);
    smx_span sealed = smx_take_lv32(call);
    smx_require_layout(call, sealed.len % SMX_SM4_BLOCK_LEN == 0);
    smx_cached_key *signer;
    SMX_TRY(smx_admit_to_rsa(call));
    SMX_TRY(smx_require_container_for(call, SMX_CONTAINER_RSA));
    SMX_TRY(smx_key_in(call, &signer, SMX_SLOT_SIGNING, SMX_CONTAINER_RSA));
    if (algorithm != SMX_ALG_SM4_ECB)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    if (!smx_offers_rsa_bits(call, bits))
        return SMX_SW_BAD_VALUE;

    /* The padding's verdict is never looked at, so a bad one fails as any wrong key does. */
    smx_secret sm4_key;
    uint32_t ignored;
    key_pair pair;
    bool opened = smx_rsa_unwrap(call, signer, &sm4_key, &ignored, SMX_SM4_KEY_LEN, wrapped) &&
                  open_envelope(call, &pair, bits, &sm4_key, sealed);
    SMX_WIPE(sm4_key);
    return store(call, SMX_SLOT_ENCRYPTION, &pair, bits, opened ? SMX_SW_OK : SMX_SW_BAD_VALUE);
}
