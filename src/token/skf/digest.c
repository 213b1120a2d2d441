/* Digests run on the host: SKF allows many at once, and a card has only one. */
#include "token/skf/blobs.h"

static const smx_sm2_public_key *prepare_signer(skf_call *call, const ECCPUBLICKEYBLOB *blob)
{
    skf_connection *connection = call->connection;
    if (!skf_valid(call, blob != NULL))
        return NULL;
    if (!connection->has_signer || memcmp(&connection->signer_blob, blob, sizeof *blob) != 0) {
        connection->signer_blob = *blob;
        connection->has_signer = smx_skf_read_public_key(call, &connection->signer, blob);
    }
    return connection->has_signer ? &connection->signer : NULL;
}

static bool start_sm3(skf_call *call, skf_digest *digest, const ECCPUBLICKEYBLOB *blob,
                      const BYTE *id, size_t id_len)
{
    digest->len = SMX_SM3_DIGEST_LEN;
    if (id_len == 0) {
        smx_sm3_init(&digest->sm3);
        return true;
    }
    const smx_sm2_public_key *signer = prepare_signer(call, blob);
    return signer != NULL && skf_valid(call, id != NULL) &&
           skf_engine(call, smx_sm2_digest_init(signer, &digest->sm3, id, id_len));
}

static bool start_foreign(skf_call *call, skf_digest *digest, ULONG algorithm)
{
    bool offered = (algorithm == SGD_SHA1 || algorithm == SGD_SHA256) &&
                   (call->connection->hashes & algorithm) != 0;
    if (!skf_require(call, offered, SAR_NOTSUPPORTYETERR))
        return false;
    const EVP_MD *hash = algorithm == SGD_SHA1 ? EVP_sha1() : EVP_sha256();
    digest->len = (size_t)EVP_MD_size(hash);
    digest->foreign = EVP_MD_CTX_new();
    return skf_require(call, digest->foreign != NULL, SAR_MEMORYERR) &&
           skf_require(call, EVP_DigestInit_ex(digest->foreign, hash, NULL) == 1, SAR_HASHERR);
}

ULONG DEVAPI SKF_DigestInit(DEVHANDLE hDev, ULONG ulAlgID, ECCPUBLICKEYBLOB *pPubKey, BYTE *pucID,
                            ULONG ulIDLen, HANDLE *phHash)
{
    skf_call call;
    skf_digest digest = {0};
    skf_object *object = NULL;
    if (smx_skf_enter(&call, hDev, SKF_DEVICE) && skf_valid(&call, phHash != NULL) &&
        (ulAlgID == SGD_SM3 ? start_sm3(&call, &digest, pPubKey, pucID, ulIDLen)
                            : start_foreign(&call, &digest, ulAlgID)))
        object = smx_skf_add_object(&call, SKF_DIGEST, phHash);
    if (object != NULL)
        object->as.digest = digest;
    else
        EVP_MD_CTX_free(digest.foreign);
    return smx_skf_leave(&call);
}

static bool absorb(skf_call *call, skf_digest *digest, const BYTE *in, size_t len)
{
    if (digest->foreign != NULL)
        return skf_require(call, EVP_DigestUpdate(digest->foreign, in, len) == 1, SAR_HASHERR);
    smx_sm3_update(&digest->sm3, in, len);
    return true;
}

static void finish(skf_call *call, skf_digest *digest, BYTE *out)
{
    if (digest->foreign != NULL)
        skf_require(call, EVP_DigestFinal_ex(digest->foreign, out, NULL) == 1, SAR_HASHERR);
    else
        smx_sm3_final(&digest->sm3, out);
    digest->len = 0;
}

static ULONG run(HANDLE handle, const BYTE *in, size_t len, bool is_last, BYTE *out, ULONG *out_len)
{
    skf_call call = {0};
    skf_object *object = smx_skf_lock_digest(handle);
    if (object == NULL)
        return SAR_INVALIDHANDLEERR;
    skf_digest *digest = &object->as.digest;
    if (skf_require(&call, digest->len != 0, SAR_NOTINITIALIZEERR) && skf_given(&call, in, len) &&
        (!is_last || smx_skf_reserve(&call, out, out_len, digest->len)) &&
        absorb(&call, digest, in, len) && is_last)
        finish(&call, digest, out);
    pthread_mutex_unlock(&object->digest_lock);
    return call.result;
}

ULONG DEVAPI SKF_Digest(HANDLE hHash, BYTE *pbData, ULONG ulDataLen, BYTE *pbHashData,
                        ULONG *pulHashLen)
{
    return run(hHash, pbData, ulDataLen, true, pbHashData, pulHashLen);
}

ULONG DEVAPI SKF_DigestUpdate(HANDLE hHash, BYTE *pbData, ULONG ulDataLen)
{
    return run(hHash, pbData, ulDataLen, false, NULL, NULL);
}

ULONG DEVAPI SKF_DigestFinal(HANDLE hHash, BYTE *pHashData, ULONG *pulHashLen)
{
    return run(hHash, NULL, 0, true, pHashData, pulHashLen);
}
