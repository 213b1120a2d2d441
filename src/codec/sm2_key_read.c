/* From a file to a key: which PEM block, and DER or bare bytes. */
#include "codec/pem.h"
#include "codec/sm2_codec.h"

enum {
    /* How much of a text file's DER is decoded. A certificate may be longer, if its key is not. */
    WINDOW_LEN = 2048,
    /* Java drops leading zero bytes. Five of them come once in 2^40 keys. */
    MIN_BASE64_D_LEN = 28
};

/* Blocks are tried in this order, so that a certificate of the issuer cannot shadow the key, and
 * nobody is asked for a passphrase that is not needed. */
typedef enum {
    PUBLIC_BLOCK,
    PRIVATE_BLOCK,
    CERTIFICATE_BLOCK,
    ENCRYPTED_BLOCK,
    BLOCK_KINDS
} block_kind;

/* Tools mix these up, so the label only picks the block. Its structure says what it holds. */
static const struct {
    const char *label;
    block_kind kind;
    bool may_be_sm2;
} labels[] = {
    {"PUBLIC KEY", PUBLIC_BLOCK, true},
    {"EC PUBLIC KEY", PUBLIC_BLOCK, true},
    {"SM2 PUBLIC KEY", PUBLIC_BLOCK, true},
    {"RSA PUBLIC KEY", PUBLIC_BLOCK, false},
    {"PRIVATE KEY", PRIVATE_BLOCK, true},
    {"EC PRIVATE KEY", PRIVATE_BLOCK, true},
    {"SM2 PRIVATE KEY", PRIVATE_BLOCK, true},
    {"RSA PRIVATE KEY", PRIVATE_BLOCK, false},
    {"DSA PRIVATE KEY", PRIVATE_BLOCK, false},
    {"OPENSSH PRIVATE KEY", PRIVATE_BLOCK, false},
    {"CERTIFICATE", CERTIFICATE_BLOCK, true},
    {"X509 CERTIFICATE", CERTIFICATE_BLOCK, true},
    {"ENCRYPTED PRIVATE KEY", ENCRYPTED_BLOCK, true},
};

typedef struct {
    bool wants_private;
    const smx_passphrase *passphrase;
    smx_sm2_key_parts parts;
} request;

static smx_status nothing_found(const request *wanted)
{
    return wanted->wants_private ? SMX_ERR_NO_PRIVATE_KEY : SMX_ERR_NO_PUBLIC_KEY;
}

/* Any 32 bytes would pass for a private key, the start of a container that was cut short too. Those
 * have a SEQUENCE, and soon a version or an OID; one random number in 2^34 does. */
static bool starts_like_container(const uint8_t *bytes, size_t len)
{
    static const uint32_t landmarks[] = {0x02010030, 0x02010104, 0x06072a86, 0x06092a86,
                                         0xa0030201};
    uint32_t found = 0;
    for (size_t at = 2; at <= 8 && at + 4 <= len; at++)
        for (size_t i = 0; i < SMX_COUNT(landmarks); i++)
            found |= smx_mask_is_zero(smx_load_be32(bytes + at) ^ landmarks[i]);
    return smx_declassify_mask(found & smx_mask_is_zero(bytes[0] ^ (uint32_t)SMX_DER_SEQUENCE));
}

/* Up to 33 bytes: the number d, or a compressed point. */
static smx_status read_short(request *wanted, smx_encoding encoding, const uint8_t *bytes,
                             size_t len)
{
    if (starts_like_container(bytes, len))
        return SMX_ERR_TRUNCATED;
    if (len == SMX_SM2_POINT_COMPRESSED &&
        smx_declassify_mask(smx_mask_is_zero((bytes[0] | 1U) ^ 3)))
        return smx_sm2_set_point(&wanted->parts, bytes, len);
    if ((encoding == SMX_ENCODING_BINARY && len < SMX_SM2_PRIVATE_KEY_LEN) ||
        (encoding == SMX_ENCODING_BASE64 && len < MIN_BASE64_D_LEN))
        return SMX_ERR_NOT_A_KEY;
    return wanted->wants_private ? smx_sm2_set_d(&wanted->parts, bytes, len)
                                 : SMX_ERR_NO_PUBLIC_KEY;
}

static smx_status read_long(request *wanted, smx_der document)
{
    const uint8_t *bytes = document.bytes;
    size_t len = document.len;
    bool may_be_der = smx_der_peek(&document) == SMX_DER_SEQUENCE;
    if (may_be_der) {
        smx_sm2_get_key(&document, &wanted->parts, wanted->passphrase);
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

/* Not inlined, so that the window is off the stack before the key is computed. */
static SMX_NOINLINE smx_status read_encoded(request *wanted, const smx_encoded *encoded)
{
    if (encoded->len == 0)
        return SMX_ERR_EMPTY;
    uint8_t window[WINDOW_LEN];
    smx_status status;
    smx_der document = smx_encoded_open(encoded, &status, window, sizeof window);
    SMX_WIPE(wanted->parts);
    status = encoded->len <= SMX_SM2_POINT_COMPRESSED
                 ? read_short(wanted, encoded->encoding, document.bytes, document.len)
                 : read_long(wanted, document);
    SMX_WIPE(window);
    return status;
}

/* Moves to the next block of this kind, and reads it. False if there is none. */
static bool read_next_block(request *wanted, smx_status *status, smx_text *text, block_kind kind)
{
    smx_pem_block block;
    while (smx_pem_next(text, &block)) {
        for (size_t i = 0; i < SMX_COUNT(labels); i++) {
            if (labels[i].kind != kind || !smx_pem_label_is(&block, labels[i].label))
                continue;
            smx_encoded body;
            *status = labels[i].may_be_sm2 ? smx_pem_body(&block, &body) : SMX_ERR_WRONG_KEY_TYPE;
            if (*status == SMX_OK)
                *status = read_encoded(wanted, &body);
            return true;
        }
    }
    return false;
}

/* Keys of other algorithms are passed over. A damaged key is not: the next may be someone else's.
 */
static smx_status read_pem(request *wanted, smx_text file)
{
    smx_status status = nothing_found(wanted);
    for (block_kind kind = 0; kind < BLOCK_KINDS; kind++) {
        if (wanted->wants_private && (kind == PUBLIC_BLOCK || kind == CERTIFICATE_BLOCK))
            continue;
        for (smx_text text = file; read_next_block(wanted, &status, &text, kind);) {
            /* One decryption a file, or the limit on rounds would mean nothing. */
            if (status != SMX_ERR_WRONG_KEY_TYPE || wanted->parts.was_encrypted)
                return status;
            /* Further certificates are those of its issuers. */
            if (kind == CERTIFICATE_BLOCK)
                break;
        }
    }
    return status;
}

/* A certificate's names and extensions can hold any text, a PEM block too. */
static bool is_binary_der(const void *file, size_t len)
{
    smx_status status;
    smx_text text;
    if (len <= SMX_SM2_POINT_COMPRESSED || smx_text_open(&text, file, len))
        return false;
    smx_der document = smx_der_open(&status, file, len);
    smx_der_get_last(&document, SMX_DER_SEQUENCE);
    return status == SMX_OK;
}

static smx_status read_file(request *wanted, const void *file, size_t len)
{
    if (len > SMX_MAX_KEY_FILE_LEN)
        return SMX_ERR_TOO_LARGE;
    smx_text text;
    if (smx_pem_open(&text, file, len) && !is_binary_der(file, len))
        return read_pem(wanted, text);
    smx_encoded encoded;
    smx_status status = smx_encoded_detect(&encoded, file, len, true);
    return status != SMX_OK ? status : read_encoded(wanted, &encoded);
}

smx_status smx_sm2_private_key_read(smx_sm2_private_key *key, const void *file, size_t len,
                                    const smx_passphrase *passphrase)
{
    request wanted = {.wants_private = true, .passphrase = passphrase};
    smx_status status = read_file(&wanted, file, len);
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
    request wanted = {.passphrase = passphrase};
    const smx_sm2_key_parts *parts = &wanted.parts;
    smx_status status = read_file(&wanted, file, len);
    if (status == SMX_OK)
        status = parts->has_d
                     ? public_half(key, parts)
                     : smx_sm2_public_key_from_bytes(key, parts->point, sizeof parts->point);
    if (status != SMX_OK)
        SMX_WIPE(*key);
    SMX_WIPE(wanted);
    return status;
}
