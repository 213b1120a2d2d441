/* From a file to an SM9 key: DER or bare bytes, and which kind of key they are. */
#include "codec/sm9_codec.h"

typedef struct {
    smx_key_search search;
    unsigned accept;
    smx_sm9_key_parts parts;
} request;

static bool is_one_kind(unsigned kinds)
{
    return (kinds & (kinds - 1)) == 0;
}

/* One raw number in 2^16 starts like a DER INTEGER. The tie goes to what this library writes: 64
 * hex digits are raw, and anything else is DER. */
static bool is_der_integer(smx_der document, smx_encoding encoding)
{
    if (document.len < 3 ||
        (encoding == SMX_ENCODING_HEX && document.len == SMX_SM9_MASTER_KEY_LEN))
        return false;
    const uint8_t header[] = {SMX_DER_INTEGER, (uint8_t)(document.len - 2)};
    return smx_declassify_mask(smx_mask_equal(document.bytes, header, sizeof header));
}

static smx_status read_parts(request *wanted, smx_der document, smx_encoding encoding)
{
    smx_sm9_key_parts *parts = &wanted->parts;
    if (!smx_starts_like_container(document.bytes, document.len)) {
        if (document.len <= SMX_MAX_BARE_NUMBER_LEN && !is_der_integer(document, encoding)) {
            if (document.len < (encoding == SMX_ENCODING_BINARY ? SMX_SM9_MASTER_KEY_LEN
                                                                : SMX_MIN_BARE_NUMBER_LEN))
                return SMX_ERR_NOT_A_KEY;
            parts->kinds = SMX_SM9_MASTER_KINDS;
            return smx_align_private_number(parts->own.bytes, document.bytes, document.len);
        }
        if (smx_sm9_set_bare_point(parts, document.bytes, document.len))
            return SMX_OK;
    }
    smx_sm9_get_key(&document, parts, wanted->search.passphrase);
    wanted->search.has_decrypted = parts->was_encrypted;
    return *document.status;
}

static smx_status read_document(smx_key_search *search, smx_der document, smx_encoding encoding)
{
    request *wanted = (request *)search;
    unsigned *kinds = &wanted->parts.kinds;
    SMX_WIPE(wanted->parts);
    smx_status status = read_parts(wanted, document, encoding);
    if (status != SMX_OK)
        return status;
    if (search->wants_private && (*kinds & ~(unsigned)SMX_SM9_PUBLIC_KINDS) == 0)
        return SMX_ERR_NO_PRIVATE_KEY;
    /* What is bare may be anything, so it must be just what was asked for. */
    *kinds &= is_one_kind(*kinds) ? search->kinds : wanted->accept;
    if (*kinds == 0)
        return SMX_ERR_WRONG_KEY_TYPE;
    return is_one_kind(*kinds) ? SMX_OK : SMX_ERR_AMBIGUOUS_KEY;
}

static smx_status agree(const smx_sm9_value *stated, const smx_sm9_value *actual)
{
    if (stated->len == 0)
        return SMX_OK;
    return stated->len == actual->len &&
                   smx_declassify_mask(smx_mask_equal(stated->bytes, actual->bytes, stated->len))
               ? SMX_OK
               : SMX_ERR_KEY_MISMATCH;
}

/* Makes the key, whose public point must be the file's and the caller's. */
static smx_status build(smx_sm9_key *key, smx_sm9_key_parts *parts, const smx_sm9_key *public_key)
{
    smx_sm9_value given = {0}, actual = {0};
    smx_status status = public_key != NULL ? smx_sm9_centre_of(public_key, &given) : SMX_OK;
    if (status != SMX_OK)
        return status;
    if (given.len != 0 &&
        (given.len == SMX_SM9_G2_LEN) != ((parts->kinds & SMX_SM9_ANY_SIGN_KEY) != 0))
        return SMX_ERR_KEY_MISMATCH;
    if (parts->centre.len == 0)
        parts->centre = given;
    status = smx_sm9_key_from_parts(key, parts);
    if (status != SMX_OK || parts->centre.len == 0)
        return status;
    status = smx_sm9_centre_of(key, &actual);
    if (status == SMX_OK)
        status = agree(&parts->centre, &actual);
    return status != SMX_OK ? status : agree(&given, &actual);
}

smx_status smx_sm9_key_read(smx_sm9_key *key, unsigned accept, const void *file, size_t len,
                            const smx_passphrase *passphrase, const smx_sm9_key *public_key)
{
    request wanted = {.search = {.kinds = accept,
                                 .wants_private = (accept & SMX_SM9_PUBLIC_KINDS) == 0,
                                 .passphrase = passphrase,
                                 .read = read_document},
                      .accept = accept};
    if (accept & SMX_SM9_SIGN_PUBLIC)
        wanted.search.kinds |= SMX_SM9_ANY_SIGN_KEY;
    if (accept & SMX_SM9_ENCRYPT_PUBLIC)
        wanted.search.kinds |= SMX_SM9_ANY_ENCRYPT_KEY;
    smx_status status = accept == 0 || accept > SMX_SM9_ALL_KINDS
                            ? SMX_ERR_ARGUMENT
                            : smx_find_key(&wanted.search, file, len);
    if (status == SMX_OK)
        status = build(key, &wanted.parts, public_key);
    if (status == SMX_OK && !(key->kind & accept))
        status = smx_sm9_key_make_public(key);
    if (status != SMX_OK)
        smx_sm9_key_wipe(key);
    SMX_WIPE(wanted);
    return status;
}
