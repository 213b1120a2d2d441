/* An ADF's records, for its own commands and for the API that other applets call. */
#ifndef SMX_TOKEN_GBA_ADF_H
#define SMX_TOKEN_GBA_ADF_H

#include <smx/usim.h>

#include "base/base.h"
#include "token/applets/applets.h"
#include "token/gba/constants.h"
#include "token/gba/protocol.h"

/* The numbers and the layouts are stored. What was never written reads as FF in a file, and as
 * zeros in the sequence numbers. */
enum {
    SMX_ADF_FORMAT = 1,

    SMX_ADF_HEAD = 0,
    SMX_ADF_SUBSCRIBER = 1, /* smx_milenage_key */
    SMX_ADF_SEQUENCES = 2,  /* the highest SQN for each IND */
    SMX_ADF_SESSION = 3,    /* smx_gba_session, after bootstrapping */
    SMX_ADF_PIN = 4,
    SMX_ADF_ADM = 5,
    SMX_ADF_SERVICES = 0x10, /* EF_UST or EF_IST */
    SMX_ADF_GBABP = 0x11,
    SMX_ADF_IMPI = 0x12,
    /* These three take the number of a file's record, from 1. */
    SMX_ADF_GRANTS = 0x100,
    SMX_ADF_NAF_NAMES = 0x200,
    SMX_ADF_NAF_KEYS = 0x300 /* smx_naf_key, for the name with the same number */
};

typedef struct {
    uint8_t format, is_isim, grant_count, naf_count, grants_inactive;
    uint8_t max_jump[SMX_AKA_SQN_LEN];
    uint8_t clock[8]; /* counts derivations, and uses of one key after another */
} smx_adf_head;

typedef struct {
    uint8_t key[32];
    uint8_t derived_at[8], used_at[8];
} smx_naf_key;

typedef struct {
    uint8_t value[SMX_USIM_PIN_LEN], tries_left;
} smx_adf_secret;

_Static_assert(sizeof(smx_adf_head) == 19 && sizeof(smx_naf_key) == 48 &&
                   sizeof(smx_adf_secret) == 9 && sizeof(smx_milenage_key) == 32 &&
                   sizeof(smx_gba_session) == 48,
               "the stored layouts have no padding");

typedef struct {
    smx_applet_call *call;
    uint32_t serial;
    smx_adf_head head;
} smx_adf;

static inline uint64_t smx_load_be48(const uint8_t in[6])
{
    return (uint64_t)in[0] << 40 | (uint64_t)in[1] << 32 | smx_load_be32(in + 2);
}

/* Records (adf.c) */

SMX_MUST_USE smx_sw smx_adf_open(smx_adf *adf, smx_applet_call *call, uint32_t serial);

/* SMX_APPLET_NO_RECORD if it was never written; with `required`, that is damage. */
SMX_MUST_USE smx_sw smx_adf_get(const smx_adf *adf, void *out, size_t len, unsigned number);
SMX_MUST_USE smx_sw smx_adf_get_required(const smx_adf *adf, void *out, size_t len,
                                         unsigned number);
SMX_MUST_USE smx_sw smx_adf_put(const smx_adf *adf, unsigned number, const void *in, size_t len);
SMX_MUST_USE smx_sw smx_adf_put_head(const smx_adf *adf);

/* A transparent file or one record of a file, filled up with FF. Writing drops the FFs that end it.
 */
SMX_MUST_USE smx_sw smx_adf_read(const smx_adf *adf, uint8_t content[SMX_USIM_RECORD_LEN],
                                 unsigned number);
SMX_MUST_USE smx_sw smx_adf_write(const smx_adf *adf, unsigned number, const uint8_t *content,
                                  size_t len);

/* Reads the next record after `*record` that is not all FF, or gives SMX_APPLET_NO_RECORD. */
SMX_MUST_USE smx_sw smx_adf_next_record(const smx_adf *adf, uint8_t content[SMX_USIM_RECORD_LEN],
                                        unsigned *record, unsigned file);

/* The service table's length, and GBA's bit in its last byte. */
static inline size_t smx_adf_services_len(const smx_adf *adf)
{
    return adf->head.is_isim ? 1 : 9;
}

static inline uint8_t smx_adf_gba_bit(const smx_adf *adf)
{
    return adf->head.is_isim ? 1 << (2 - 1) : 1 << (68 - 1) % 8;
}

/* 9864 if the service table says no. */
SMX_MUST_USE smx_sw smx_adf_require_gba(const smx_adf *adf);

/* EF_GBANL and its keys (naf_keys.c) */

/* The key of a NAF and its record's number, or SMX_APPLET_NO_RECORD. */
SMX_MUST_USE smx_sw smx_naf_key_find(const smx_adf *adf, smx_naf_key *key, unsigned *record,
                                     smx_span naf_id);

/* Makes it the last to be replaced. */
SMX_MUST_USE smx_sw smx_naf_key_touch(smx_adf *adf, smx_naf_key *key, unsigned record);

/* 6A84 if the two names do not fit a record. */
SMX_MUST_USE smx_sw smx_naf_key_store(smx_adf *adf, const uint8_t key[32], smx_span naf_id,
                                      smx_span b_tid);
SMX_MUST_USE smx_sw smx_naf_key_drop(const smx_adf *adf, unsigned record);

/* Commands */

/* What the ADF keeps until a reset. Its current file lasts until it is deselected. */
typedef struct {
    bool has_pin, has_adm;
} smx_adf_rights;

typedef struct {
    const struct smx_adf_file *file; /* NULL for none */
} smx_adf_selection;

typedef smx_sw smx_adf_handler(smx_adf *adf, const smx_applet_command *command);

/* pins.c */
smx_adf_handler smx_usim_verify, smx_usim_reset_retry_counter;
SMX_MUST_USE smx_sw smx_adf_set_secret(const smx_adf *adf, unsigned number,
                                       const uint8_t value[SMX_USIM_PIN_LEN]);

/* files.c */
smx_adf_handler smx_usim_select_file, smx_usim_read_binary, smx_usim_update_binary,
    smx_usim_read_record, smx_usim_update_record, smx_usim_set_activation;
void smx_adf_describe(smx_applet_call *call);

/* authenticate.c */
smx_adf_handler smx_usim_authenticate;

/* personalisation.c */
uint16_t smx_adf_install(smx_applet_call *call, const uint8_t *parameters, size_t len);

#endif
