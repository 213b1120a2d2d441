/* From a file to an SM2 key: DER, or bare bytes. */
#include "codec/keys.h"
#include "codec/sm2_codec.h"

typedef struct {
    smx_key_search search;
    smx_sm2_key_parts parts;
} request;

/* Up to 33 bytes: the number d, or a compressed point. */
static smx_status read_short(request *wanted, smx_encoding encoding, const uint8_t *bytes,
                             size_t len)
{
    if (smx_starts_like_container(bytes, len))
        return SMX_ERR_TRUNCATED;
    if (len == SMX_SM2_POINT_COMPRESSED &&
        smx_declassify_mask(smx_mask_is_zero((bytes[0] | 1U) ^ 3)))
        return smx_sm2_set_point(&wanted->parts, bytes, len);
    if ((encoding == SMX_ENCODING_BINARY && len < SMX_SM2_PRIVATE_KEY_LEN) ||
        (encoding == SMX_ENCODING_BASE64 && len < SMX_MIN_BARE_NUMBER_LEN))
        return SMX_ERR_NOT_A_KEY;
    return wanted->search.wants_private ? smx_sm2_set_d(&wanted->parts, bytes, len)
                                        : SMX_ERR_NO_PUBLIC_KEY;
}

static smx_status read_long(request *wanted, smx_der document)
{
    const uint8_t *bytes = document.bytes;
    size_t len = document.len;
    bool may_be_der = smx_der_peek(&document) == SMX_DER_SEQUENCE;
    if (may_be_der) {
        smx_sm2_get_key(&document, &wanted->parts, wanted->search.passphrase);
        wanted->search.has_decrypted = wanted->parts.was_encrypted;
        if (*document.status == SMX_OK)
            return SMX_OK;
    }
    if (len != SMX_SM2_POINT_BARE && len != SMX_SM2_POINT_UNCOMPRESSED)
        return may_be_der ? *document.status : SMX_ERR_NOT_A_KEY;
    /* x may begin with the byte that DER does. */
    SMX_WIPE(wanted->parts);
    smx_status status = smx_sm2_set_point(&wanted->parts, bytes, len);
    return status != SMX_OK && may_be_der ? *document.status : status;
}

static smx_status read_document(smx_key_search *search, smx_der document, smx_encoding encoding)
{
    request *wanted = (request *)search;
    SMX_WIPE(wanted->parts);
    return document.len <= SMX_MAX_BARE_NUMBER_LEN
               ? read_short(wanted, encoding, document.bytes, document.len)
               : read_long(wanted, document);
}

static request request_for(bool wants_private, const smx_passphrase *passphrase)
{
    return (request){.search = {.kinds = SMX_KIND_SM2,
                                .wants_private = wants_private,
                                .passphrase = passphrase,
                                .read = read_document}};
}

smx_status smx_sm2_private_key_read(smx_sm2_private_key *key, const void *file, size_t len,
                                    const smx_passphrase *passphrase)
{
    request wanted = request_for(true, passphrase);
    smx_status status = smx_find_key(&wanted.search, file, len);
    if (status == SMX_OK)
        status = smx_sm2_key_from_parts(key, &wanted.parts);
    if (status != SMX_OK)
        smx_sm2_private_key_wipe(key);
    SMX_WIPE(wanted);
    return status;
}

static SMX_NOINLINE smx_status public_half(smx_sm2_public_key *key, const smx_sm2_key_parts *parts)
{
    smx_sm2_private_key pair;
    smx_status status = smx_sm2_key_from_parts(&pair, parts);
    if (status == SMX_OK)
        *key = *smx_sm2_public_key_of(&pair);
    smx_sm2_private_key_wipe(&pair);
    return status;
}

smx_status smx_sm2_public_key_read(smx_sm2_public_key *key, const void *file, size_t len,
                                   const smx_passphrase *passphrase)
{
    request wanted = request_for(false, passphrase);
    const smx_sm2_key_parts *parts = &wanted.parts;
    smx_status status = smx_find_key(&wanted.search, file, len);
    if (status == SMX_OK)
        status = parts->has_d
                     ? public_half(key, parts)
                     : smx_sm2_public_key_from_bytes(key, parts->point, sizeof parts->point);
    if (status != SMX_OK)
        SMX_WIPE(*key);
    SMX_WIPE(wanted);
    return status;
}
