/* What a security domain and its host agree on. */
#ifndef SMX_TOKEN_GP_GP_H
#define SMX_TOKEN_GP_GP_H

#include <smx/gp.h>

#include "token/applets/applets.h"
#include "token/gp/ber.h"

/* SMX_TRY for an smx_status. */
#define SMX_CHECK(step)              \
    do {                             \
        smx_status status_ = (step); \
        if (status_ != SMX_OK)       \
            return status_;          \
    } while (0)

enum {
    SMX_GP_SECURED_BIT = 0x04, /* of CLA */

    SMX_GP_INS_SECURITY_OPERATION = 0x2A,
    SMX_GP_INS_INITIALIZE_UPDATE = 0x50,
    SMX_GP_INS_AUTHENTICATE = 0x82, /* EXTERNAL with a MAC, and MUTUAL without */
    SMX_GP_INS_INTERNAL_AUTHENTICATE = 0x88,
    SMX_GP_INS_GET_DATA = 0xCA,
    SMX_GP_INS_PUT_KEY = 0xD8,
    SMX_GP_INS_STORE_DATA = 0xE2,
    SMX_GP_INS_DELETE = 0xE4,
    SMX_GP_INS_INSTALL = 0xE6,
    SMX_GP_INS_LOAD = 0xE8,
    SMX_GP_INS_SET_STATUS = 0xF0,
    SMX_GP_INS_GET_STATUS = 0xF2
};

/* Bits of P1 and P2. */
enum {
    SMX_GP_LAST_BLOCK = 0x80, /* LOAD and STORE DATA */
    SMX_GP_MORE = 0x80,       /* PUT KEY and PERFORM SECURITY OPERATION */
    SMX_GP_DATA_GROUPS = 0x08,
    SMX_GP_DATA_OBJECTS = 0x10,
    SMX_GP_FIRST_ENTRIES = 0x02,
    SMX_GP_NEXT_ENTRIES = 0x03
};

enum {
    SMX_SW_AUTHENTICATION_FAILED = 0x6300,
    SMX_SW_MORE_ENTRIES = 0x6310,
    SMX_SW_BAD_CERTIFICATE = 0x6600,
    SMX_SW_ALGORITHM_NOT_SUPPORTED = 0x9484,
    SMX_SW_BAD_CHECK_VALUE = 0x9485
};

enum {
    SMX_TAG_ISSUER_NUMBER = 0x42,
    SMX_TAG_IMAGE_NUMBER = 0x45,
    SMX_TAG_AID = 0x4F,
    SMX_TAG_ALGORITHMS = 0x5A,
    SMX_TAG_KEY_REFERENCE = 0x83,
    SMX_TAG_HOST_ID = 0x84,
    SMX_TAG_RECEIPT = 0x86,
    SMX_TAG_TOKEN = 0x9E,
    SMX_TAG_CONTROL = 0xA6,
    SMX_TAG_TOKEN_CONTROL = 0xB6,
    SMX_TAG_KEY_INFO = 0xC0,
    SMX_TAG_SEQUENCE_COUNTER = 0xC1,
    SMX_TAG_CONFIRMATION_COUNTER = 0xC2,
    SMX_TAG_DAP_SIGNATURE = 0xC3,
    SMX_TAG_LOAD_FILE = 0xC4,
    SMX_TAG_PRIVILEGES = 0xC5,
    SMX_TAG_PARAMETERS = 0xC9,
    SMX_TAG_DOMAIN = 0xCC,
    SMX_TAG_DIVERSIFICATION = 0xCF,
    SMX_TAG_KEYS = 0xE0,
    SMX_TAG_DAP = 0xE2,
    SMX_TAG_ENTRY = 0xE3,
    SMX_TAG_EPHEMERAL_KEY = 0x5F49,
    SMX_TAG_LIFE = 0x9F70,
    SMX_TAG_CERTIFICATES = 0xBF21,
    SMX_TAG_SETTINGS = 0xDF70 /* private to this project */
};

enum {
    SMX_KEY_TYPE_SM4 = 0x89,
    SMX_KEY_TYPE_SM2_PUBLIC = 0xB0,
    SMX_KEY_TYPE_SM2_PRIVATE = 0xB1,
    SMX_KEY_CHECK_LEN = 3
};

/* What follows an SM2 key in PUT KEY: the curve's reference, and no check value. */
#define SMX_SM2_KEY_TRAILER ((const uint8_t[]){0xF0, 0x01, 0x09, 0x00})

/* A value of 1 or 3 bytes. */
static inline uint32_t smx_ber_privileges(smx_ber value)
{
    smx_ber_require(&value, value.len == 1 || value.len == 3);
    return value.len == 1 ? smx_ber_number(&value, 1) << 16 : smx_ber_number(&value, 3);
}

/* requests.c */

typedef struct {
    uint8_t ins, p1, p2;
} smx_gp_header;

/* An INS of 0 if there is no such operation. */
smx_gp_header smx_header_of(smx_gp_operation operation);

/* The reverse, or 0. */
smx_gp_operation smx_operation_of(smx_gp_header header);

/* The data of INSTALL or DELETE, with the token. */
SMX_MUST_USE smx_status smx_request_write(smx_der_writer *writer, const smx_gp_request *request);

/* The reverse. `fields` gets what a token signs. The request points into `data`. */
SMX_MUST_USE bool smx_request_parse(smx_gp_request *request, smx_span *fields,
                                    smx_gp_operation operation, smx_span data);

SMX_MUST_USE bool smx_token_verifies(const smx_sm2_public_key *key, const smx_gp_request *request,
                                     smx_span fields);

/* receipts.c */

enum {
    SMX_MAX_RECEIPT_LEN = 54
};

SMX_MUST_USE smx_status smx_receipt_mac(const uint8_t key[16], uint8_t mac[16],
                                        const smx_gp_receipt *receipt,
                                        const smx_gp_request *request);
void smx_receipt_write(smx_der_writer *writer, const smx_gp_receipt *receipt);
SMX_MUST_USE bool smx_receipt_parse(smx_gp_receipt *receipt, smx_span reply);

/* certificate.c */

/* Takes the next certificate of a row, and returns its bytes. */
smx_span smx_certificate_take(smx_der *row);

/* One link of a chain: `issuer` is the certificate before, or NULL for the one that the CA signed.
 */
SMX_MUST_USE smx_status smx_certificate_check(smx_gp_certificate *certificate, smx_span der,
                                              const smx_sm2_public_key *ca_key,
                                              const smx_gp_certificate *issuer, uint32_t today);

#endif
