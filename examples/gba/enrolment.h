/* A card enrols a new SM2 key with a NAF. Its applet signs the NAF's message with the key, and
 * vouches for both with a MAC under Ks_int_NAF, which only that card and that NAF have:
 *
 *     80 10 00 00 Lc message   ->   W || SM2(message) || HMAC-SM3(Ks_int_NAF, W || message) */
#ifndef EXAMPLES_GBA_ENROLMENT_H
#define EXAMPLES_GBA_ENROLMENT_H

#include <smx/applet.h>
#include <smx/gba_network.h>

#define ENROL_CLA 0x80
#define ENROL_INS 0x10

typedef struct {
    uint8_t public_key[64], signature[64], mac[32];
} enrolment;

extern const smx_applet enrolment_applet;

/* clang-format off */
#define USIM_AID {12, {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02, 0xFF, 0xFF, 0xFF, 0xFF, 0x89}}

/* The subscriber of test set 1 in 3GPP TS 35.207, whose keys are public. */
#define SUBSCRIBER_KEY {                                                                           \
    {0x46, 0x5B, 0x5C, 0xE8, 0xB1, 0x99, 0xB4, 0x9F, 0xAA, 0x5F, 0x0A, 0x2E, 0xE2, 0x38, 0xA6, 0xBC}, \
    {0xCD, 0x63, 0xCB, 0x71, 0x95, 0x4A, 0x9F, 0x4E, 0x48, 0xA5, 0x99, 0x4E, 0x37, 0xA0, 0x2B, 0xAF}}
/* clang-format on */

#define IMPI "user@ims.example"
#define NAF_ID "naf.example\x01\x00\x00\x00\x02"
#define BYTES_OF(text) (const uint8_t *)(text), sizeof(text) - 1

/* What the home network gives the bootstrapping server for this subscriber's first run. */
static inline smx_status first_vector(const smx_card_algorithms *algorithms, smx_gba_vector *vector,
                                      const uint8_t rand[16])
{
    static const smx_milenage_key key = SUBSCRIBER_KEY;
    static const uint8_t sqn[6] = {0, 0, 0, 0, 0, 0x20}, amf[2] = {0x80, 0x00};
    return smx_gba_make_vector(algorithms, &key, vector, rand, sqn, amf);
}

#endif
