/* What GCM and CCM share: the tag, and the records of TLS 1.2 and TLCP. After the parameter
 * "tlsaad", an update takes one whole record in place: explicit IV || text || tag. */
#ifndef SMX_PROVIDER_AEAD_H
#define SMX_PROVIDER_AEAD_H

#include "provider/cipher.h"

enum {
    RECORD_FIXED_IV_LEN = 4,
    RECORD_EXPLICIT_IV_LEN = 8
};

typedef struct {
    cipher_base base;
    uint8_t tag[16];
    size_t tag_len;
    bool has_tag; /* given for decryption, or left by encryption */
    bool expects_record;
    uint8_t header[EVP_AEAD_TLS1_AAD_LEN];
    size_t record_tag_len;
} aead_base;

#define AEAD_GETTABLE                                                        \
    CIPHER_GETTABLE, OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_AEAD_TAGLEN, NULL), \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TAG, NULL, 0),        \
        OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_AEAD_TLS1_AAD_PAD, NULL)

#define AEAD_SETTABLE                                                      \
    OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_AEAD_IVLEN, NULL),                 \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TAG, NULL, 0),      \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TLS1_AAD, NULL, 0), \
        OSSL_PARAM_octet_string(OSSL_CIPHER_PARAM_AEAD_TLS1_IV_FIXED, NULL, 0)

/* Knows all of AEAD_GETTABLE but the tag. */
smx_param_getter smx_aead_get_common;

/* Handles "tlsaad". */
int smx_aead_expect_record(aead_base *aead, const OSSL_PARAM *param, size_t tag_len);

/* Checks the arguments of the update that brings the record, and finds the length of its text. */
int smx_aead_take_record(aead_base *aead, size_t *text_len, const uint8_t *out, const uint8_t *in,
                         size_t len);

#endif
