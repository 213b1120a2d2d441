/* A card with a USIM, an ISIM, and two instances of an applet that runs whatever a test gives it.
 */
#ifndef SMX_TESTS_TOKEN_GBA_RIG_H
#define SMX_TESTS_TOKEN_GBA_RIG_H

#include <smx/gba.h>
#include <smx/usim.h>

#include "support/vectors.h"
#include "token/card/harness.h"

#define USIM "A0000000871002FF01"
#define ISIM "A0000000871004FF01"
#define FRIEND "F00000000101"
#define STRANGER "F00000000102"
#define PIN "'1234' FFFFFFFF"
#define ADM "'87654321'"
#define IMPI "'user@ims.example'"
#define NAF "'naf.example' 0100000002"
#define OTHER_NAF "'two.example' 0100000002"
#define THIRD_NAF "'six.example' 0100000002"
#define GRANT(applet, naf) "8018 06" applet " 10" naf
#define SUBSCRIBER "465B5CE8B199B49FAA5F0A2EE238A6BC CD63CB71954A9F4E48A5994E37A02BAF"
#define RAND "23553CBE9637A89D218AE64DAE47BF35"

enum {
    SELECT_ADF = 0x00A40404,
    SELECT_FILE = 0x00A4000C,
    VERIFY_PIN = 0x00200001,
    VERIFY_ADM = 0x0020000A,
    NEW_PIN = 0x002C0201,
    READ_BINARY = 0x00B00000,
    UPDATE_BINARY = 0x00D60000,
    DEACTIVATE = 0x00040000,
    ACTIVATE = 0x00440000,
    AUTHENTICATE = 0x00880084
};

#define READ_RECORD(number) (0x00B20004U | (uint32_t)(number) << 8)
#define UPDATE_RECORD(number) (0x00DC0004U | (uint32_t)(number) << 8)

extern test_card *card;

/* Makes `card`, with three grants and room for two NAFs in each ADF. */
void rig_new(const smx_card_algorithms *algorithms);
smx_sw rig_install(const char *aid, const uint8_t *parameters, size_t len);
smx_milenage_key rig_subscriber(void);

/* Selects an ADF with both rights, and a file unless `file` is NULL. */
void rig_enter(const char *adf, const char *file);

/* These two go to the selected ADF. */
smx_sw rig_bootstrap(uint64_t sqn);
smx_sw rig_derive(const char *naf_id);

/* Gives FRIEND the key of NAF in the USIM. */
void rig_prepare(void);

/* Runs `body` as a command of that applet, and returns the card's word. */
smx_sw rig_run(const char *applet, void (*body)(smx_applet_call *call));

/* Lasts until the next call. */
const smx_gba_key_name *rig_name(const char *adf, const char *naf_id);

#endif
