/* SKF's SM2 structures, which have 64-byte fields, and the 32-byte numbers of the card and the
 * engine. Output is right-aligned. Input may also have all of its numbers left-aligned. */
#ifndef SMX_TOKEN_SKF_BLOBS_H
#define SMX_TOKEN_SKF_BLOBS_H

#include "token/skf/call.h"

enum {
    SKF_ECC_BITS = 256,
    SKF_NUMBER_LEN = 32,
    SKF_PAIR_LEN = 64,             /* x and y, or r and s */
    SKF_WIRE_PUBLIC_KEY_LEN = 68,  /* the bits, and the point */
    SKF_WIRE_CIPHERTEXT_LEN = 104, /* all but C2 */
    SKF_MAX_SESSION_KEY_LEN = 64
};

/* P1 of the commands that may use either pair of a container. */
enum {
    SKF_SIGNING_PAIR = 0,
    SKF_ENCRYPTION_PAIR = 1
};

/* These check the blob, NULL included, and use only `call->result`. */
bool smx_skf_read_point(skf_call *call, uint8_t point[64], const ECCPUBLICKEYBLOB *blob);
bool smx_skf_read_signature(skf_call *call, uint8_t signature[64], const ECCSIGNATUREBLOB *blob);
bool smx_skf_read_c1(skf_call *call, uint8_t c1[64], const ECCCIPHERBLOB *blob);

/* These prepare a key for the engine, which checks its value too. */
bool smx_skf_read_private_key(skf_call *call, smx_sm2_private_key *key,
                              const ECCPRIVATEKEYBLOB *blob);
bool smx_skf_read_public_key(skf_call *call, smx_sm2_public_key *key, const ECCPUBLICKEYBLOB *blob);

void smx_skf_write_point(ECCPUBLICKEYBLOB *blob, const uint8_t point[64]);
void smx_skf_write_private_key(ECCPRIVATEKEYBLOB *blob, const uint8_t d[32]);
void smx_skf_write_signature(ECCSIGNATUREBLOB *blob, const uint8_t signature[64]);
/* Everything but C2. */
void smx_skf_write_ciphertext(ECCCIPHERBLOB *blob, const uint8_t c1[64], const uint8_t c3[32],
                              size_t len);

/* C2 runs past the array of one that the structure declares. */
#define SKF_C2(blob) ((BYTE *)(blob) + offsetof(ECCCIPHERBLOB, Cipher))

/* To the command. */
bool smx_skf_put_public_key(skf_call *call, const ECCPUBLICKEYBLOB *blob);
bool smx_skf_put_private_number(skf_call *call, const ECCPRIVATEKEYBLOB *blob);
bool smx_skf_put_ciphertext(skf_call *call, const ECCCIPHERBLOB *blob);
bool smx_skf_put_ciphertext_parts(skf_call *call, const ECCCIPHERBLOB *blob); /* without the bits */

/* From a reply whose length has been checked. C2 must have `len` bytes, since that is what the
 * caller has made room for. */
bool smx_skf_take_public_key(skf_call *call, ECCPUBLICKEYBLOB *blob);
bool smx_skf_take_ciphertext(skf_call *call, ECCCIPHERBLOB *blob, size_t len);

/* Takes the rest of any reply (rsa.c). */
bool smx_skf_take_rsa_public_key(skf_call *call, RSAPUBLICKEYBLOB *blob);

#endif
