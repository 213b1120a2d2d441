/* What reading and writing SM9 keys share. */
#ifndef SMX_CODEC_SM9_CODEC_H
#define SMX_CODEC_SM9_CODEC_H

#include <smx/sm9_formats.h>

#include "codec/keys.h"

enum {
    SMX_SM9_PUBLIC_KINDS = SMX_SM9_SIGN_PUBLIC | SMX_SM9_ENCRYPT_PUBLIC,
    SMX_SM9_MASTER_KINDS = SMX_SM9_SIGN_MASTER | SMX_SM9_ENCRYPT_MASTER,
    SMX_SM9_USER_KINDS = SMX_SM9_SIGN_USER | SMX_SM9_ENCRYPT_USER,
    SMX_SM9_ALL_KINDS = SMX_SM9_ANY_SIGN_KEY | SMX_SM9_ANY_ENCRYPT_KEY,

    /* The last arcs of the OIDs under SM9's, from GM/T 0006. */
    SMX_SM9_ARC_SIGN = 1,
    SMX_SM9_ARC_EXCHANGE = 2,
    SMX_SM9_ARC_ENCRYPT = 3
};

/* 1.2.156.10197.1.302, and the OID of one of its uses. */
#define SMX_SM9_OID ((smx_oid)SMX_SM_OID(0x82, 0x2e))
#define SMX_SM9_USE_OID(arc) ((smx_oid)SMX_SM_OID(0x82, 0x2e, arc))

/* GmSSL's labels. */
#define SMX_SM9_SIGN_PUBLIC_LABEL "SM9 SIGN MASTER PUBLIC KEY"
#define SMX_SM9_ENCRYPT_PUBLIC_LABEL "SM9 ENC MASTER PUBLIC KEY"
#define SMX_SM9_SIGN_USER_LABEL "SM9 SIGN PRIVATE KEY"
#define SMX_SM9_ENCRYPT_USER_LABEL "SM9 ENC PRIVATE KEY"
#define SMX_SM9_SIGN_MASTER_LABEL "SM9 SIGN MASTER KEY"
#define SMX_SM9_ENCRYPT_MASTER_LABEL "SM9 ENC MASTER KEY"

typedef struct {
    size_t len; /* 0 if there is none */
    uint8_t bytes[SMX_SM9_G2_LEN];
} smx_sm9_value;

/* What a file holds, unchecked. A point has its 04. */
typedef struct {
    unsigned kinds;       /* that it may be */
    smx_sm9_value own;    /* the master secret, the user's point, or the public point */
    smx_sm9_value centre; /* the public point, if it comes with a private key */
    bool was_encrypted;
} smx_sm9_key_parts;

/* Reads any container of a key, which it tells by its structure. */
void smx_sm9_get_key(smx_der *document, smx_sm9_key_parts *parts, const smx_passphrase *passphrase);

/* For a point, with or without its 04, that nothing else describes. False if none has this length.
 */
bool smx_sm9_set_bare_point(smx_sm9_key_parts *parts, const uint8_t *point, size_t len);

/* `parts->kinds` is a single kind. */
smx_status smx_sm9_key_from_parts(smx_sm9_key *key, const smx_sm9_key_parts *parts);
smx_status smx_sm9_key_to_parts(const smx_sm9_key *key, smx_sm9_key_parts *parts);

/* The public point of a key of any kind. */
smx_status smx_sm9_centre_of(const smx_sm9_key *key, smx_sm9_value *point);

#endif
