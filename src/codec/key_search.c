/* From a file to the bytes of a key: which encoding, and which PEM block. */
#include "codec/sm9_codec.h"

enum {
    /* How much of a text file's DER is decoded. A certificate may be longer, if its key is not. */
    WINDOW_LEN = 2048,

    OTHER = 0,
    SM2 = SMX_KIND_SM2,
    SM9 = SMX_SM9_ALL_KINDS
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

/* Tools mix these up, so the label only picks the block. Its structure says what it holds. Only
 * GmSSL's labels for encrypted keys are trusted for the kind, which saves asking for a passphrase.
 */
static const struct {
    const char *label;
    block_kind kind;
    unsigned holds;
} labels[] = {
    {"PUBLIC KEY", PUBLIC_BLOCK, SM2 | SM9},
    {"EC PUBLIC KEY", PUBLIC_BLOCK, SM2},
    {"SM2 PUBLIC KEY", PUBLIC_BLOCK, SM2},
    {"SM9 PUBLIC KEY", PUBLIC_BLOCK, SM9},
    {SMX_SM9_SIGN_PUBLIC_LABEL, PUBLIC_BLOCK, SM9},
    {SMX_SM9_ENCRYPT_PUBLIC_LABEL, PUBLIC_BLOCK, SM9},
    {"RSA PUBLIC KEY", PUBLIC_BLOCK, OTHER},
    {"PRIVATE KEY", PRIVATE_BLOCK, SM2 | SM9},
    {"EC PRIVATE KEY", PRIVATE_BLOCK, SM2},
    {"SM2 PRIVATE KEY", PRIVATE_BLOCK, SM2},
    {"SM9 PRIVATE KEY", PRIVATE_BLOCK, SM9},
    {SMX_SM9_SIGN_MASTER_LABEL, PRIVATE_BLOCK, SM9},
    {SMX_SM9_SIGN_USER_LABEL, PRIVATE_BLOCK, SM9},
    {SMX_SM9_ENCRYPT_MASTER_LABEL, PRIVATE_BLOCK, SM9},
    {SMX_SM9_ENCRYPT_USER_LABEL, PRIVATE_BLOCK, SM9},
    {"SM9 SIGN MASTER PRIVATE KEY", PRIVATE_BLOCK, SM9},
    {"SM9 ENC MASTER PRIVATE KEY", PRIVATE_BLOCK, SM9},
    {"RSA PRIVATE KEY", PRIVATE_BLOCK, OTHER},
    {"DSA PRIVATE KEY", PRIVATE_BLOCK, OTHER},
    {"OPENSSH PRIVATE KEY", PRIVATE_BLOCK, OTHER},
    {"CERTIFICATE", CERTIFICATE_BLOCK, SM2},
    {"X509 CERTIFICATE", CERTIFICATE_BLOCK, SM2},
    {"ENCRYPTED PRIVATE KEY", ENCRYPTED_BLOCK, SM2 | SM9},
    {"ENCRYPTED " SMX_SM9_SIGN_MASTER_LABEL, ENCRYPTED_BLOCK, SMX_SM9_SIGN_MASTER},
    {"ENCRYPTED " SMX_SM9_SIGN_USER_LABEL, ENCRYPTED_BLOCK, SMX_SM9_SIGN_USER},
    {"ENCRYPTED " SMX_SM9_ENCRYPT_MASTER_LABEL, ENCRYPTED_BLOCK, SMX_SM9_ENCRYPT_MASTER},
    {"ENCRYPTED " SMX_SM9_ENCRYPT_USER_LABEL, ENCRYPTED_BLOCK, SMX_SM9_ENCRYPT_USER},
};

/* The four bytes that start `shift` bits into `bytes`. */
static uint32_t word_at(const uint8_t *bytes, unsigned shift)
{
    return smx_load_be32(bytes) << shift | (uint32_t)bytes[4] >> (8 - shift);
}

/* Any 32 bytes would pass for a private key, the start of a container that was cut short too. Those
 * have a SEQUENCE, and soon a version, an OID or a point; one random number in 2^33 does. Hex that
 * was cut in the middle of a byte has them half a byte later. */
bool smx_starts_like_container(const uint8_t *bytes, size_t len)
{
    static const uint32_t landmarks[] = {0x02010030, 0x02010104, 0x06072a86, 0x06092a86,
                                         0xa0030201, 0x03420004, 0x03818200};
    uint32_t found = 0;
    for (unsigned shift = 0; shift <= 4; shift += 4)
        for (size_t at = 2; at <= 8 && at + 4 < len; at++)
            for (size_t i = 0; i < SMX_COUNT(landmarks); i++)
                found |= smx_mask_is_zero((word_at(bytes + at, shift) ^ landmarks[i]) |
                                          (word_at(bytes, shift) >> 24 ^ SMX_DER_SEQUENCE));
    return smx_declassify_mask(found);
}

smx_status smx_align_private_number(uint8_t out[32], const uint8_t *number, size_t len)
{
    if (len == 33 && smx_declassify_mask(smx_mask_is_zero(number[0]))) {
        number++;
        len--;
    }
    if (len > 32)
        return SMX_ERR_BAD_PRIVATE_KEY;
    memset(out, 0, 32);
    smx_copy(out + 32 - len, number, len);
    return SMX_OK;
}

/* Not inlined, so that the window is off the stack before the key is computed. */
static SMX_NOINLINE smx_status read_encoded(smx_key_search *search, const smx_encoded *encoded)
{
    if (encoded->len == 0)
        return SMX_ERR_EMPTY;
    uint8_t window[WINDOW_LEN];
    smx_status status;
    smx_der document = smx_encoded_open(encoded, &status, window, sizeof window);
    status = search->read(search, document, encoded->encoding);
    SMX_WIPE(window);
    return status;
}

/* Moves to the next block of this kind, and reads it. False if there is none. */
static bool read_next_block(smx_key_search *search, smx_status *status, smx_text *text,
                            block_kind kind)
{
    smx_pem_block block;
    while (smx_pem_next(text, &block)) {
        for (size_t i = 0; i < SMX_COUNT(labels); i++) {
            if (labels[i].kind != kind || !smx_pem_label_is(&block, labels[i].label))
                continue;
            smx_encoded body;
            *status = labels[i].holds & search->kinds ? smx_pem_body(&block, &body)
                                                      : SMX_ERR_WRONG_KEY_TYPE;
            if (*status == SMX_OK)
                *status = read_encoded(search, &body);
            return true;
        }
    }
    return false;
}

/* Keys of other algorithms are passed over. A damaged key is not: the next may be someone else's.
 */
static smx_status read_pem(smx_key_search *search, smx_text file)
{
    smx_status status = search->wants_private ? SMX_ERR_NO_PRIVATE_KEY : SMX_ERR_NO_PUBLIC_KEY;
    for (block_kind kind = 0; kind < BLOCK_KINDS; kind++) {
        if (search->wants_private && (kind == PUBLIC_BLOCK || kind == CERTIFICATE_BLOCK))
            continue;
        for (smx_text text = file; read_next_block(search, &status, &text, kind);) {
            /* One decryption a file, or the limit on rounds would mean nothing. */
            if (status != SMX_ERR_WRONG_KEY_TYPE || search->has_decrypted)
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
    if (len <= SMX_MAX_BARE_NUMBER_LEN || smx_text_open(&text, file, len))
        return false;
    smx_der document = smx_der_open(&status, file, len);
    smx_der_get_last(&document, SMX_DER_SEQUENCE);
    return status == SMX_OK;
}

bool smx_key_file_is_pem(smx_text *text, const void *file, size_t len)
{
    return smx_pem_open(text, file, len) && !is_binary_der(file, len);
}

smx_status smx_find_key(smx_key_search *search, const void *file, size_t len)
{
    if (len > SMX_MAX_KEY_FILE_LEN)
        return SMX_ERR_TOO_LARGE;
    smx_text text;
    if (smx_key_file_is_pem(&text, file, len))
        return read_pem(search, text);
    smx_encoded encoded;
    smx_status status = smx_encoded_detect(&encoded, file, len, true);
    return status != SMX_OK ? status : read_encoded(search, &encoded);
}
