/* What the card's own applets, and the services that they offer to others, may do beyond
 * <smx/applet.h>. All of it works inside the running command's transaction. */
#ifndef SMX_TOKEN_APPLETS_APPLETS_H
#define SMX_TOKEN_APPLETS_APPLETS_H

#include <smx/gp.h> /* for the life cycle states */

#include "token/card/records.h"

/* ISO 7816-4 and 7816-9. Creating and deleting take the device right, while the default
 * application is selected:
 *
 *     00 E0 00 00  LV(module) LV(AID) parameters      00 E4 04 00  AID */
enum {
    SMX_INS_SELECT = 0xA4,
    SMX_INS_FETCH_REPLY = 0xC0, /* GET RESPONSE */
    SMX_INS_CREATE_INSTANCE = 0xE0,
    SMX_INS_DELETE_INSTANCE = 0xE4,
    SMX_SELECT_BY_NAME = 0x04
};

enum {
    SMX_SW_BYTES_LEFT = 0x6100,
    SMX_SW_CARD_LOCKED = 0x6283,
    SMX_SW_NO_SUCH_APPLICATION = 0x6A82,
    SMX_SW_NO_SUCH_OBJECT = 0x6A88
};

enum {
    SMX_MAX_ENTRIES = 1024
};

/* An instance or a load file. Serial numbers are never given twice, and 0 is none. */
typedef struct {
    uint32_t serial;
    uint32_t domain;    /* its security domain; 0 for the issuer's, present or not */
    uint32_t load_file; /* of an instance, if that was loaded */
    uint32_t privileges;
    uint8_t life;
    smx_aid aid;
    smx_aid module; /* empty for a load file */
} smx_entry;

static inline bool smx_aid_is_valid(const smx_aid *aid)
{
    return aid->len >= SMX_AID_MIN_LEN && aid->len <= SMX_AID_MAX_LEN;
}

static inline bool smx_entry_is_load_file(const smx_entry *entry)
{
    return entry->module.len == 0;
}

/* For services */

/* The running instance, or NULL. */
const smx_entry *smx_running_entry(const smx_applet_call *call);

/* Whether the connection has passed DevAuth, which lasts through a SELECT. */
bool smx_has_device_right(const smx_applet_call *call);

/* The instance of `applet` that has exactly this AID and could be selected, or 6A82. */
SMX_MUST_USE smx_sw smx_instance_find(smx_applet_call *call, smx_entry *instance,
                                      const smx_applet *applet, const uint8_t *aid, size_t len);

/* smx_applet_read and its fellows, on the entry with this serial number. Once that is deleted it
 * has no records, so read before you write. */
SMX_MUST_USE smx_sw smx_entry_load(smx_applet_call *call, uint32_t serial, void *out,
                                   size_t capacity, size_t *written, uint16_t number);
SMX_MUST_USE smx_sw smx_entry_write(smx_applet_call *call, uint32_t serial, uint16_t number,
                                    const void *in, size_t len);
SMX_MUST_USE smx_sw smx_entry_remove(smx_applet_call *call, uint32_t serial, uint16_t first,
                                     uint16_t last);

/* Reads a record that has `len` bytes unless the store is damaged. */
SMX_MUST_USE smx_sw smx_entry_get(smx_applet_call *call, uint32_t serial, void *out, size_t len,
                                  uint16_t number);

/* Moves `number` on to the first record at or after it, or gives SMX_APPLET_NO_RECORD. */
SMX_MUST_USE smx_sw smx_entry_seek(smx_applet_call *call, uint32_t serial, uint16_t *number);

/* Fails the command for this cause, which smx_card_failure then reports. */
smx_sw smx_call_fail(smx_applet_call *call, smx_status cause);
SMX_MUST_USE smx_sw smx_call_random(smx_applet_call *call, uint8_t *out, size_t len);

/* For security domains */

/* What holds for the card as a whole. */
typedef struct {
    uint32_t last_serial;
    uint32_t issuer; /* the serial number of its security domain, or 0 */
    uint8_t life;
} smx_contents;

SMX_MUST_USE smx_sw smx_contents_get(smx_applet_call *call, smx_contents *contents);
SMX_MUST_USE smx_sw smx_contents_put(smx_applet_call *call, const smx_contents *contents);
SMX_MUST_USE smx_sw smx_contents_draw_serial(smx_applet_call *call, uint32_t *serial);

/* These three give 6A88 if there is none. smx_entry_next goes on from `entry->serial`. */
SMX_MUST_USE smx_sw smx_entry_by_serial(smx_applet_call *call, smx_entry *entry, uint32_t serial);
SMX_MUST_USE smx_sw smx_entry_by_aid(smx_applet_call *call, smx_entry *entry, const smx_aid *aid);
SMX_MUST_USE smx_sw smx_entry_next(smx_applet_call *call, smx_entry *entry);

/* 6985 if the AID is taken, and 6A84 if there are SMX_MAX_ENTRIES already. */
SMX_MUST_USE smx_sw smx_entry_check_new(smx_applet_call *call, const smx_aid *aid);

/* Checks as above, gives `entry` its serial number, stores it, and runs an instance's `install`. */
SMX_MUST_USE smx_sw smx_entry_add(smx_applet_call *call, smx_entry *entry,
                                  const uint8_t *parameters, size_t len);
SMX_MUST_USE smx_sw smx_entry_put(smx_applet_call *call, const smx_entry *entry);

/* With all its records. */
SMX_MUST_USE smx_sw smx_entry_delete(smx_applet_call *call, uint32_t serial);

/* The registered applet with this module AID, or NULL. */
const smx_applet *smx_applet_of(const smx_applet_call *call, const smx_aid *module);

/* 0 without a clock. */
uint32_t smx_call_today(const smx_applet_call *call);

/* The command's data and the reply so far, for secure messaging to rewrite in place. */
typedef struct {
    size_t len;
    uint8_t bytes[SMX_CARD_APPLET_DATA_LEN];
} smx_applet_buffer;

smx_applet_buffer *smx_call_data(smx_applet_call *call);
smx_applet_buffer *smx_call_reply(smx_applet_call *call);

/* Whether a status word lets the writes and the reply stand. */
static inline bool smx_sw_completes(smx_sw sw)
{
    return sw == SMX_SW_OK || sw >> 8 == 0x62 || sw >> 8 == 0x63;
}

/* Runs `act` in a transaction of its own, between commands. 6A81 on a card without applets. */
SMX_MUST_USE smx_sw smx_as_platform(smx_card *card, smx_sw (*act)(smx_applet_call *, const void *),
                                    const void *argument);

#endif
