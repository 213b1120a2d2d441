#include "token/card/crypto/algorithms.h"

#include "token/card/crypto/state.h"

enum {
    COMMON_MODES = SMX_ALG_ECB | SMX_ALG_CBC | SMX_ALG_CFB | SMX_ALG_OFB
};

/* SM1 and SSF33 are unpublished, and so are absent. */
static const smx_cipher_family families[] = {
    {SMX_ALG_SM4, COMMON_MODES | SMX_ALG_MAC | SMX_ALG_CTR, 0, 16, 16},
    {SMX_ALG_AES128, COMMON_MODES, SMX_CARD_AES, 16, 16},
    {SMX_ALG_AES192, COMMON_MODES, SMX_CARD_AES, 24, 16},
    {SMX_ALG_AES256, COMMON_MODES, SMX_CARD_AES, 32, 16},
    {SMX_ALG_DES, COMMON_MODES, SMX_CARD_DES, 8, 8},
    {SMX_ALG_DES_EDE2, COMMON_MODES, SMX_CARD_DES, 16, 8},
    {SMX_ALG_DES_EDE3, COMMON_MODES, SMX_CARD_DES, 24, 8},
};

const smx_card_algorithms *smx_usable_algorithms(const smx_card_algorithms *table)
{
    static const smx_card_algorithms none;
    /* The first release's table ends with this member. */
    size_t least = offsetof(smx_card_algorithms, rsa_private) + sizeof table->rsa_private;
    return table != NULL && table->size >= least ? table : &none;
}

smx_status smx_platform_blocks(const smx_card_algorithms *table, smx_card_cipher cipher,
                               smx_span key, bool decrypt, uint8_t *out, uint8_t *iv,
                               const uint8_t *in, size_t len)
{
    const size_t most_in_a_call = UINT16_MAX / 16 * 16;
    const smx_card_algorithms *platform = smx_usable_algorithms(table);
    if ((platform->ciphers & cipher) == 0)
        return SMX_ERR_UNSUPPORTED_ALGORITHM;

    smx_card_cipher_ctx ctx = {.cipher = cipher,
                               .mode = iv != NULL ? SMX_CARD_CBC : SMX_CARD_ECB,
                               .decrypt = decrypt,
                               .key_len = key.len};
    memcpy(ctx.key, key.bytes, key.len);
    if (iv != NULL)
        memcpy(ctx.iv, iv, sizeof ctx.iv);
    smx_status status = SMX_OK;
    for (size_t at = 0, part; at < len && status == SMX_OK; at += part) {
        part = smx_min(len - at, most_in_a_call);
        status = platform->cipher(platform->state, &ctx, out + at, in + at, part);
    }
    if (iv != NULL)
        memcpy(iv, ctx.iv, sizeof ctx.iv);
    SMX_WIPE(ctx);
    return status;
}

static bool is_legacy(const smx_card_call *call)
{
    return (call->options & SMX_CARD_LEGACY) != 0;
}

static bool offers_family(const smx_card_call *call, const smx_cipher_family *family)
{
    return family->platform == 0 ||
           (is_legacy(call) && (smx_platform_algorithms(call)->ciphers & family->platform) != 0);
}

const smx_cipher_family *smx_cipher_family_of(const smx_card_call *call, uint32_t algorithm)
{
    for (const smx_cipher_family *family = families; family < families + SMX_COUNT(families);
         family++) {
        uint32_t mode = algorithm - family->id;
        if ((mode & (mode - 1)) == 0 && (mode & family->modes) != 0)
            return offers_family(call, family) ? family : NULL;
    }
    return NULL;
}

smx_hash_kind smx_hash_numbered(const smx_card_call *call, uint8_t number)
{
    uint32_t hashes = smx_platform_algorithms(call)->hashes;
    bool offered = number == SMX_HASH_SM3 ||
                   (number == SMX_HASH_SHA256 && (hashes & SMX_CARD_SHA256) != 0) ||
                   (number == SMX_HASH_SHA1 && (hashes & SMX_CARD_SHA1) != 0 && is_legacy(call));
    return offered ? (smx_hash_kind)number : SMX_NO_HASH;
}

smx_hash_kind smx_hash_of_hmac(const smx_card_call *call, uint32_t algorithm)
{
    if (algorithm == SMX_ALG_SM3_HMAC || algorithm == SMX_ALG_SM3)
        return SMX_HASH_SM3;
    if (algorithm == SMX_ALG_SHA256_HMAC || algorithm == SMX_ALG_SHA256)
        return smx_hash_numbered(call, SMX_HASH_SHA256);
    return SMX_NO_HASH;
}

smx_sw smx_imported_key_len(const smx_card_call *call, uint8_t *len, uint32_t algorithm)
{
    const smx_cipher_family *family = smx_cipher_family_of(call, algorithm);
    *len = family != NULL ? family->key_len : 0;
    return family != NULL || smx_hash_of_hmac(call, algorithm) != SMX_NO_HASH
               ? SMX_SW_OK
               : SMX_SW_UNSUPPORTED_ALGORITHM;
}

smx_sw smx_new_key_len(const smx_card_call *call, uint8_t *len, uint32_t algorithm)
{
    SMX_TRY(smx_imported_key_len(call, len, algorithm));
    if (*len == 0)
        *len = SMX_HMAC_LEN;
    return SMX_SW_OK;
}

bool smx_offers_rsa(const smx_card_call *call)
{
    const smx_card_algorithms *table = smx_platform_algorithms(call);
    return table->rsa_generate != NULL && table->rsa_public != NULL && table->rsa_private != NULL;
}

bool smx_offers_rsa_bits(const smx_card_call *call, uint32_t bits)
{
    return smx_offers_rsa(call) && (bits == 2048 || (bits == 1024 && is_legacy(call)));
}

void smx_crypto_capabilities(const smx_card_call *call, uint32_t capabilities[3])
{
    uint32_t ciphers = 0, hashes = SMX_ALG_SM3 | SMX_ALG_SM3_HMAC;
    for (size_t i = 0; i < SMX_COUNT(families); i++)
        if (offers_family(call, &families[i]))
            ciphers |= (uint32_t)families[i].id | families[i].modes;
    if (smx_hash_numbered(call, SMX_HASH_SHA1) != SMX_NO_HASH)
        hashes |= SMX_ALG_SHA1;
    if (smx_hash_numbered(call, SMX_HASH_SHA256) != SMX_NO_HASH)
        hashes |= SMX_ALG_SHA256 | SMX_ALG_SHA256_HMAC;

    capabilities[0] = ciphers;
    capabilities[1] = SMX_ALG_SM2 | SMX_ALG_SM2_SIGN | SMX_ALG_SM2_EXCHANGE | SMX_ALG_SM2_ENCRYPT |
                      SMX_ALG_SM9 | SMX_ALG_SM9_SIGN | SMX_ALG_SM9_EXCHANGE | SMX_ALG_SM9_ENCRYPT |
                      (smx_offers_rsa(call) ? SMX_ALG_RSA : 0);
    capabilities[2] = hashes;
}
