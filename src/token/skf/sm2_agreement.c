/* SM2 key exchange, which leaves a session key on the card. */
#include "token/skf/blobs.h"

enum {
    MAX_ID_LEN = 32,
    TWO_KEYS_LEN = 2 * SKF_WIRE_PUBLIC_KEY_LEN
};

static bool begin(skf_call *call, HCONTAINER container, uint8_t ins, ULONG algorithm)
{
    if (!smx_skf_open_command(call, container, SKF_CONTAINER, ins, 0))
        return false;
    smx_client_put32(call->client, algorithm);
    return true;
}

static bool put_id(skf_call *call, const BYTE *id, size_t len)
{
    if (!skf_valid(call, id != NULL && len != 0 && len <= MAX_ID_LEN))
        return false;
    smx_client_put_lv32(call->client, id, len);
    return true;
}

static bool put_peer(skf_call *call, const ECCPUBLICKEYBLOB *key, const ECCPUBLICKEYBLOB *ephemeral,
                     const BYTE *id, size_t id_len)
{
    return smx_skf_put_public_key(call, key) && smx_skf_put_public_key(call, ephemeral) &&
           put_id(call, id, id_len);
}

/* The reply starts with the container's own key, for which SKF has no place. */
static bool run_for_ephemeral(skf_call *call, ECCPUBLICKEYBLOB *ephemeral, size_t rest_len)
{
    return skf_valid(call, ephemeral != NULL) && smx_skf_run(call, TWO_KEYS_LEN + rest_len) &&
           smx_client_take(call->client, SKF_WIRE_PUBLIC_KEY_LEN) != NULL &&
           smx_skf_take_public_key(call, ephemeral);
}

ULONG DEVAPI SKF_GenerateAgreementDataWithECC(HCONTAINER hContainer, ULONG ulAlgId,
                                              ECCPUBLICKEYBLOB *pTempECCPubKeyBlob, BYTE *pbID,
                                              ULONG ulIDLen, HANDLE *phAgreementHandle)
{
    skf_call call;
    if (begin(&call, hContainer, SMX_INS_GENERATE_AGREEMENT_DATA_WITH_ECC, ulAlgId) &&
        skf_valid(&call, phAgreementHandle != NULL) && put_id(&call, pbID, ulIDLen) &&
        run_for_ephemeral(&call, pTempECCPubKeyBlob, 4))
        smx_skf_adopt_agreement(&call, SKF_SM2_AGREEMENT, ulAlgId, phAgreementHandle);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_GenerateAgreementDataAndKeyWithECC(HANDLE hContainer, ULONG ulAlgId,
                                                    ECCPUBLICKEYBLOB *pSponsorECCPubKeyBlob,
                                                    ECCPUBLICKEYBLOB *pSponsorTempECCPubKeyBlob,
                                                    ECCPUBLICKEYBLOB *pTempECCPubKeyBlob,
                                                    BYTE *pbID, ULONG ulIDLen, BYTE *pbSponsorID,
                                                    ULONG ulSponsorIDLen, HANDLE *phKeyHandle)
{
    skf_call call;
    if (begin(&call, hContainer, SMX_INS_GENERATE_AGREEMENT_DATA_AND_KEY_WITH_ECC, ulAlgId) &&
        skf_valid(&call, phKeyHandle != NULL) &&
        put_peer(&call, pSponsorECCPubKeyBlob, pSponsorTempECCPubKeyBlob, pbSponsorID,
                 ulSponsorIDLen) &&
        put_id(&call, pbID, ulIDLen) && run_for_ephemeral(&call, pTempECCPubKeyBlob, 2))
        smx_skf_adopt_key(&call, ulAlgId, phKeyHandle);
    return smx_skf_leave(&call);
}

ULONG DEVAPI SKF_GenerateKeyWithECC(HANDLE hAgreementHandle, ECCPUBLICKEYBLOB *pECCPubKeyBlob,
                                    ECCPUBLICKEYBLOB *pTempECCPubKeyBlob, BYTE *pbID, ULONG ulIDLen,
                                    HANDLE *phKeyHandle)
{
    skf_call call;
    if (smx_skf_open_command(&call, hAgreementHandle, SKF_SM2_AGREEMENT,
                             SMX_INS_GENERATE_KEY_WITH_ECC, 0) &&
        skf_valid(&call, phKeyHandle != NULL)) {
        smx_client_put32(call.client, call.object->as.agreement.id);
        if (put_peer(&call, pECCPubKeyBlob, pTempECCPubKeyBlob, pbID, ulIDLen) &&
            smx_skf_run(&call, 2))
            smx_skf_adopt_key(&call, call.object->as.agreement.algorithm, phKeyHandle);
    }
    return smx_skf_leave(&call);
}
