/* SM9 (GM/T 0017 Annex D). Values keep their wire form, less the header of a point. */
#include "token/skf/blobs.h"

enum {
    G1_LEN = 64,
    G2_LEN = 128,
    SIGNATURE_LEN = 96,
    BEFORE_C2 = 104, /* in a ciphertext */
    MAX_ID_LEN = 256,
    UNCOMPRESSED = 4,
    POINT_HEADER_LEN = 8
};

/* P1 */
enum {
    SIGNING_MASTER = 1,
    ENCRYPTION_MASTER = 2,
    STORED_MASTER = 1,
    GIVEN_MASTER = 2
};

static uint8_t source_of(const BYTE *master)
{
    return master == NULL ? STORED_MASTER : GIVEN_MASTER;
}

/* A NULL point adds nothing. */
static void put_point(smx_client *client, const BYTE *point, size_t len)
{
    if (point == NULL)
        return;
    smx_client_put32(client, UNCOMPRESSED);
    smx_client_put32(client, SKF_ECC_BITS);
    smx_client_put(client, point, len);
}

static bool put_id(skf_call *call, const BYTE *id, size_t len)
{
    if (!skf_valid(call, id != NULL && len != 0 && len <= MAX_ID_LEN))
        return false;
    smx_client_put_lv32(call->client, id, len);
    return true;
}

static void take_g1(smx_client *client, BYTE point[64])
{
    memcpy(point, smx_client_take(client, G1_LEN), G1_LEN);
}

/* Keys */

ULONG DEVAPI SKFX_ImportSM9MasterPublicKey(HAPPLICATION hApp, BOOL bSign, BYTE *point,
                                           ULONG pointLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hApp, SKF_APPLICATION, SMX_INS_IMPORT_SM9_MASTER_PUBLIC_KEY,
                             bSign ? SIGNING_MASTER : ENCRYPTION_MASTER) &&
        skf_valid(&call, point != NULL) &&
        skf_require(&call, pointLen == (bSign ? G2_LEN : G1_LEN), SAR_INDATALENERR)) {
        put_point(call.client, point, pointLen);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ExportSM9MasterPublicKey(HAPPLICATION hApp, BOOL bSign, BYTE *point,
                                           ULONG *pointLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hApp, SKF_APPLICATION, SMX_INS_EXPORT_SM9_MASTER_PUBLIC_KEY,
                             bSign ? SIGNING_MASTER : ENCRYPTION_MASTER) &&
        smx_skf_reserve(&call, point, pointLen, bSign ? G2_LEN : G1_LEN))
        smx_skf_run_and_copy(&call, point, *pointLen);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_GenSM9EncMasterKeyPair(HAPPLICATION hApp, BYTE pub[64])
{
    skf_call call;
    if (smx_skf_open_command(&call, hApp, SKF_APPLICATION, SMX_INS_GEN_SM9_ENC_MASTER_KEY_PAIR,
                             0) &&
        skf_valid(&call, pub != NULL))
        smx_skf_run_and_copy(&call, pub, G1_LEN);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ImportSM9UserKey(HCONTAINER hCon, ULONG kindP1, BYTE *envelope, ULONG envelopeLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_IMPORT_SM9_USER_KEY,
                             (uint8_t)kindP1) &&
        skf_valid(&call, envelope != NULL && kindP1 <= UINT8_MAX)) {
        smx_client_put(call.client, envelope, envelopeLen);
        smx_skf_run(&call, 0);
    }
    return smx_skf_leave(&call);
}

/* Signatures */

static bool sign(skf_call *call, const BYTE *digest, BYTE *signature)
{
    if (!skf_valid(call, digest != NULL && signature != NULL))
        return false;
    smx_client_put(call->client, digest, SMX_SM3_DIGEST_LEN);
    return smx_skf_run_and_copy(call, signature, SIGNATURE_LEN);
}

ULONG DEVAPI SKFX_SM9SignData(HCONTAINER hCon, BYTE digest[32], BYTE sig[96])
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_SM9_SIGN_DATA, 0))
        sign(&call, digest, sig);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ExtSM9Sign(DEVHANDLE hDev, BYTE signMaster[128], BYTE userKey[64],
                             BYTE digest[32], BYTE sig[96])
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_EXT_SM9_SIGN, 0) &&
        skf_valid(&call, signMaster != NULL && userKey != NULL)) {
        smx_client_put_lv32(call.client, signMaster, G2_LEN);
        smx_client_put_lv32(call.client, userKey, G1_LEN);
        sign(&call, digest, sig);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_SM9Verify(HAPPLICATION hApp, BYTE *signMaster, BYTE *id, ULONG idLen,
                            BYTE digest[32], BYTE sig[96])
{
    skf_call call;
    if (smx_skf_open_command(&call, hApp, SKF_APPLICATION, SMX_INS_SM9_VERIFY,
                             source_of(signMaster)) &&
        skf_valid(&call, digest != NULL && sig != NULL)) {
        put_point(call.client, signMaster, G2_LEN);
        if (put_id(&call, id, idLen)) {
            smx_client_put(call.client, digest, SMX_SM3_DIGEST_LEN);
            smx_client_put(call.client, sig, SIGNATURE_LEN);
            smx_skf_run(&call, 0);
        }
    }
    return smx_skf_leave(&call);
}

/* Encapsulation and encryption */

ULONG DEVAPI SKFX_SM9KeyEncapsulate(HAPPLICATION hApp, ULONG alg, BYTE *encMaster, BYTE *id,
                                    ULONG idLen, BYTE package[64], HANDLE *phKey)
{
    skf_call call;
    if (smx_skf_open_command(&call, hApp, SKF_APPLICATION, SMX_INS_SM9_KEY_ENCAPSULATE,
                             source_of(encMaster)) &&
        skf_valid(&call, package != NULL && phKey != NULL)) {
        smx_client_put32(call.client, alg);
        put_point(call.client, encMaster, G1_LEN);
        if (put_id(&call, id, idLen) && smx_skf_run(&call, G1_LEN + 2)) {
            take_g1(call.client, package);
            smx_skf_adopt_key(&call, alg, phKey);
        }
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_SM9KeyDecapsulate(HCONTAINER hCon, ULONG alg, BYTE package[64], HANDLE *phKey)
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_SM9_KEY_DECAPSULATE, 0) &&
        skf_valid(&call, package != NULL && phKey != NULL)) {
        smx_client_put32(call.client, alg);
        smx_client_put(call.client, package, G1_LEN);
        if (smx_skf_run(&call, 2))
            smx_skf_adopt_key(&call, alg, phKey);
    }
    return smx_skf_leave(&call);
}

/* P2 of SM9Encrypt. */
static bool find_mode(skf_call *call, uint8_t *mode, ULONG algorithm)
{
    static const ULONG modes[] = {SGD_SM9_3_KDF, SGD_SM9_3_ECB, SGD_SM9_3_CBC, SGD_SM9_3_CFB,
                                  SGD_SM9_3_OFB};
    for (*mode = 0; *mode < SMX_COUNT(modes); ++*mode)
        if (modes[*mode] == algorithm)
            return true;
    return skf_require(call, false, SAR_NOTSUPPORTYETERR);
}

ULONG DEVAPI SKFX_SM9Encrypt(HAPPLICATION hApp, ULONG sm9Alg, BYTE *encMaster, BYTE *id,
                             ULONG idLen, BYTE *iv, ULONG ivLen, BYTE *in, ULONG inLen, BYTE *out,
                             ULONG *outLen)
{
    skf_call call;
    uint8_t mode;
    bool padded = sm9Alg == SGD_SM9_3_ECB || sm9Alg == SGD_SM9_3_CBC;
    size_t padding_len = padded ? SMX_SM4_BLOCK_LEN - inLen % SMX_SM4_BLOCK_LEN : 0;
    if (smx_skf_enter(&call, hApp, SKF_APPLICATION) && find_mode(&call, &mode, sm9Alg) &&
        skf_given(&call, iv, ivLen) && skf_given(&call, in, inLen) &&
        smx_skf_reserve(&call, out, outLen, BEFORE_C2 + padding_len + inLen)) {
        smx_skf_begin(&call, SMX_INS_SM9_ENCRYPT, source_of(encMaster), mode);
        put_point(call.client, encMaster, G1_LEN);
        if (put_id(&call, id, idLen)) {
            smx_client_put_lv32(call.client, iv, ivLen);
            smx_client_put_lv32(call.client, in, inLen);
            smx_skf_run_and_copy(&call, out, *outLen);
        }
    }
    return smx_skf_leave(&call);
}

static bool put_iv_for(skf_call *call, const BYTE *iv, size_t iv_len, const BYTE *ciphertext,
                       size_t len)
{
    if (!skf_given(call, iv, iv_len) || !skf_valid(call, ciphertext != NULL) ||
        !skf_require(call, len > BEFORE_C2, SAR_INDATALENERR))
        return false;
    smx_client_put_lv32(call->client, iv, iv_len);
    return true;
}

/* Only decrypting shows how much is padding, so a size query gives the length of C2. */
static bool run_for_plaintext(skf_call *call, size_t ciphertext_len, BYTE *out, ULONG *out_len)
{
    smx_client *client = call->client;
    size_t max_len = ciphertext_len - BEFORE_C2;
    if (out == NULL)
        return smx_skf_reserve(call, out, out_len, max_len);
    return smx_skf_run(call, SMX_ANY_LEN) &&
           skf_require(call, client->reply_len <= max_len, SKF_BAD_REPLY) &&
           smx_skf_deliver(call, out, out_len, client->reply, client->reply_len);
}

ULONG DEVAPI SKFX_SM9Decrypt(HCONTAINER hCon, BYTE *iv, ULONG ivLen, BYTE *in, ULONG inLen,
                             BYTE *out, ULONG *outLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_SM9_DECRYPT, 0) &&
        put_iv_for(&call, iv, ivLen, in, inLen)) {
        smx_client_put(call.client, in, inLen);
        run_for_plaintext(&call, inLen, out, outLen);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_ExtSM9Decrypt(DEVHANDLE hDev, BYTE userKey[128], BYTE *id, ULONG idLen, BYTE *iv,
                                ULONG ivLen, BYTE *in, ULONG inLen, BYTE *out, ULONG *outLen)
{
    skf_call call;
    if (smx_skf_open_command(&call, hDev, SKF_DEVICE, SMX_INS_EXT_SM9_DECRYPT, 0) &&
        skf_valid(&call, userKey != NULL)) {
        smx_client_put_lv32(call.client, userKey, G2_LEN);
        if (put_id(&call, id, idLen) && put_iv_for(&call, iv, ivLen, in, inLen)) {
            smx_client_put(call.client, in, 4); /* the algorithm */
            smx_client_put_lv32(call.client, in, inLen);
            run_for_plaintext(&call, inLen, out, outLen);
        }
    }
    return smx_skf_leave(&call);
}

/* Key exchange */

static bool run_for_ephemeral(skf_call *call, BYTE point[64], size_t rest_len)
{
    if (!smx_skf_run(call, POINT_HEADER_LEN + G1_LEN + rest_len))
        return false;
    smx_client_take(call->client, POINT_HEADER_LEN);
    take_g1(call->client, point);
    return true;
}

ULONG DEVAPI SKFX_SM9GenerateAgreementData(HCONTAINER hCon, ULONG alg, BYTE *peerId,
                                           ULONG peerIdLen, BYTE ra[64], HANDLE *phAgreement)
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER, SMX_INS_SM9_GENERATE_AGREEMENT_DATA, 0) &&
        skf_valid(&call, ra != NULL && phAgreement != NULL)) {
        smx_client_put32(call.client, alg);
        if (put_id(&call, peerId, peerIdLen) && run_for_ephemeral(&call, ra, 4))
            smx_skf_adopt_agreement(&call, SKF_SM9_AGREEMENT, alg, phAgreement);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_SM9GenerateAgreementDataAndKey(HCONTAINER hCon, ULONG alg, BYTE ra[64],
                                                 BYTE *peerId, ULONG peerIdLen, BYTE rb[64],
                                                 HANDLE *phKey)
{
    skf_call call;
    if (smx_skf_open_command(&call, hCon, SKF_CONTAINER,
                             SMX_INS_SM9_GENERATE_AGREEMENT_DATA_AND_KEY, 0) &&
        skf_valid(&call, ra != NULL && rb != NULL && phKey != NULL)) {
        smx_client_put32(call.client, alg);
        put_point(call.client, ra, G1_LEN);
        if (put_id(&call, peerId, peerIdLen) && run_for_ephemeral(&call, rb, 2))
            smx_skf_adopt_key(&call, alg, phKey);
    }
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKFX_SM9GenerateKey(HANDLE hAgreement, BYTE rb[64], HANDLE *phKey)
{
    skf_call call;
    if (smx_skf_open_command(&call, hAgreement, SKF_SM9_AGREEMENT, SMX_INS_SM9_GENERATE_KEY, 0) &&
        skf_valid(&call, rb != NULL && phKey != NULL)) {
        smx_client_put32(call.client, call.object->as.agreement.id);
        put_point(call.client, rb, G1_LEN);
        if (smx_skf_run(&call, 2))
            smx_skf_adopt_key(&call, call.object->as.agreement.algorithm, phKey);
    }
    return smx_skf_leave(&call);
}
