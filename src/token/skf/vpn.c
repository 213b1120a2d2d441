/* Key derivation for IKE, IPsec and TLCP (GM/T 0017 Annex F). */
#include "token/skf/blobs.h"

enum {
    MAX_KEYS = 4,
    COOKIE_LEN = 8,
    SPI_LEN = 4,
    HELLO_RANDOM_LEN = 32
};

/* What the three commands end with, and what their replies hold. */
typedef struct {
    ULONG prf;
    size_t count;
    const ULONG *bits;
    const ECCPUBLICKEYBLOB *wrapping_key;
    HANDLE *keys;
    ECCCIPHERBLOB **wrapped;
    size_t iv_count, iv_len;
    BYTE *ivs[2];
} derivation;

static bool check_outputs(skf_call *call, const derivation *wanted)
{
    bool valid = wanted->bits != NULL && wanted->keys != NULL &&
                 (wanted->wrapping_key == NULL || wanted->wrapped != NULL);
    for (size_t i = 0; valid && i < wanted->count; i++)
        valid =
            wanted->bits[i] <= 8 * SKF_MAX_SESSION_KEY_LEN && wanted->bits[i] % 8 == 0 &&
            (wanted->wrapping_key == NULL || wanted->bits[i] == 0 || wanted->wrapped[i] != NULL);
    for (size_t i = 0; valid && i < wanted->iv_count; i++)
        valid = wanted->iv_len <= UINT8_MAX && (wanted->iv_len == 0 || wanted->ivs[i] != NULL);
    return skf_valid(call, valid);
}

static bool put_request(skf_call *call, const derivation *wanted)
{
    smx_client_put32(call->client, wanted->prf);
    for (size_t i = 0; i < wanted->count; i++)
        smx_client_put32(call->client, wanted->bits[i]);
    for (size_t i = 0; i < wanted->iv_count; i++)
        smx_client_put32(call->client, (uint32_t)wanted->iv_len);
    return wanted->wrapping_key == NULL || smx_skf_put_public_key(call, wanted->wrapping_key);
}

static size_t wrapped_len(ULONG bits)
{
    return bits != 0 ? SKF_WIRE_CIPHERTEXT_LEN + bits / 8 : 0;
}

static size_t reply_len(const derivation *wanted)
{
    size_t len = 2 * wanted->count + wanted->iv_count * (4 + wanted->iv_len);
    for (size_t i = 0; wanted->wrapping_key != NULL && i < wanted->count; i++)
        len += 4 + wrapped_len(wanted->bits[i]);
    return len;
}

static bool take_ivs_and_wrapped_keys(skf_call *call, const derivation *wanted)
{
    for (size_t i = 0; i < wanted->iv_count; i++) {
        if (!smx_skf_expect32(call, wanted->iv_len))
            return false;
        smx_copy(wanted->ivs[i], smx_client_take(call->client, wanted->iv_len), wanted->iv_len);
    }
    for (size_t i = 0; wanted->wrapping_key != NULL && i < wanted->count; i++) {
        ULONG bits = wanted->bits[i];
        if (!smx_skf_expect32(call, wrapped_len(bits)) ||
            (bits != 0 && !smx_skf_take_ciphertext(call, wanted->wrapped[i], bits / 8)))
            return false;
    }
    return true;
}

/* Gives out all of the handles or none. */
static bool derive(skf_call *call, const derivation *wanted)
{
    HANDLE keys[MAX_KEYS] = {0};
    bool done = check_outputs(call, wanted) && put_request(call, wanted) &&
                smx_skf_run(call, reply_len(wanted));
    for (size_t i = 0; done && i < wanted->count; i++) {
        if (wanted->bits[i] != 0)
            done = smx_skf_adopt_key(call, SGD_SM4_CBC, &keys[i]);
        else
            smx_client_take16(call->client);
    }
    if (done && take_ivs_and_wrapped_keys(call, wanted)) {
        memcpy(wanted->keys, keys, wanted->count * sizeof *keys);
        return true;
    }
    for (size_t i = 0; i < wanted->count; i++)
        if (keys[i] != NULL)
            smx_skf_close(call, smx_skf_find_object(keys[i]));
    return false;
}

/* The new keys go into the container of the one that they come from. */
static bool enter_beside_key(skf_call *call, uint16_t *id, HANDLE key, uint8_t ins,
                             const derivation *wanted)
{
    if (!smx_skf_enter(call, key, SKF_KEY))
        return false;
    *id = call->resource->ids[2];
    call->resource = call->resource->parent;
    if (!skf_require(call, call->resource != NULL && call->resource->kind == SKF_CONTAINER,
                     SAR_INVALIDHANDLEERR))
        return false;
    smx_skf_begin(call, ins, wanted->wrapping_key != NULL, 0);
    return true;
}

ULONG DEVAPI SKFX_GenKeyWithIKE(HCONTAINER hCon, BYTE *ni, ULONG niLen, BYTE *nr, ULONG nrLen,
                                BYTE ckyI[8], BYTE ckyR[8], ULONG prf, ULONG bits[3],
                                ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[3], ECCCIPHERBLOB *out[3])
{
    derivation wanted = {prf, 3, bits, wrapKey, keys, out, 0, 0, {0}};
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_GEN_KEY_WITH_IKE,
                             wrapKey != NULL) &&
        skf_valid(&call, ni != NULL && nr != NULL && ckyI != NULL && ckyR != NULL)) {
        smx_client_put_lv32(call.client, ni, niLen);
        smx_client_put_lv32(call.client, nr, nrLen);
        smx_client_put_lv32(call.client, ckyI, COOKIE_LEN);
        smx_client_put_lv32(call.client, ckyR, COOKIE_LEN);
        derive(&call, &wanted);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_GenKeyWithIPSEC(HANDLE hSkeyidD, BYTE protocol, BYTE spi[4], BYTE *ni,
                                  ULONG niLen, BYTE *nr, ULONG nrLen, ULONG prf, ULONG bits[2],
                                  ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[2], ECCCIPHERBLOB *out[2])
{
    derivation wanted = {prf, 2, bits, wrapKey, keys, out, 0, 0, {0}};
    skf_call call;
    uint16_t id;
    if (enter_beside_key(&call, &id, hSkeyidD, SMX_INS_GEN_KEY_WITH_IPSEC, &wanted) &&
        skf_valid(&call, spi != NULL && ni != NULL && nr != NULL)) {
        smx_client_put_lv32(call.client, &protocol, 1);
        smx_client_put_lv32(call.client, spi, SPI_LEN);
        smx_client_put_lv32(call.client, ni, niLen);
        smx_client_put_lv32(call.client, nr, nrLen);
        smx_client_put16(call.client, id);
        derive(&call, &wanted);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_GenKeyWithSSL(HANDLE hPreMaster, BYTE clientRandom[32], BYTE serverRandom[32],
                                ULONG prf, ULONG bits[4], ULONG ivLen, BYTE *clientIV,
                                BYTE *serverIV, ECCPUBLICKEYBLOB *wrapKey, HANDLE keys[4],
                                ECCCIPHERBLOB *out[4])
{
    derivation wanted = {prf, 4, bits, wrapKey, keys, out, 2, ivLen, {clientIV, serverIV}};
    skf_call call;
    uint16_t id;
    if (enter_beside_key(&call, &id, hPreMaster, SMX_INS_GEN_KEY_WITH_SSL, &wanted) &&
        skf_valid(&call, clientRandom != NULL && serverRandom != NULL)) {
        smx_client_put16(call.client, id);
        smx_client_put_lv32(call.client, clientRandom, HELLO_RANDOM_LEN);
        smx_client_put_lv32(call.client, serverRandom, HELLO_RANDOM_LEN);
        derive(&call, &wanted);
    }
    return smx_skf_leave(&call);
}
