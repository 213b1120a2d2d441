/* A USIM or ISIM with the files and commands of GBA_U and no others. It is an applet, and each of
 * its instances is one ADF. The platform must have AES, SHA-1 and SHA-256. */
#ifndef SMX_USIM_H
#define SMX_USIM_H

#include <smx/applet.h>
#include <smx/gba_network.h>

/* clang-format off */
#define SMX_USIM_LOAD_FILE {5, {0xF0, 's', 'm', 'x', 'U'}}
#define SMX_USIM_MODULE {6, {0xF0, 's', 'm', 'x', 'U', 0x01}}
/* An ADF's AID starts with one of these, which decides its kind. */
#define SMX_USIM_AID_PREFIX {7, {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x02}}
#define SMX_ISIM_AID_PREFIX {7, {0xA0, 0x00, 0x00, 0x00, 0x87, 0x10, 0x04}}
/* clang-format on */

#define SMX_USIM_PIN_LEN 8
#define SMX_USIM_RECORD_LEN 255
#define SMX_USIM_MAX_RECORDS 254
#define SMX_USIM_MAX_IMPI_LEN 252
#define SMX_USIM_MAX_PARAMETERS_LEN (58 + SMX_USIM_MAX_IMPI_LEN)

SMX_BEGIN_DECLS

/* For smx_applet_registry_init. It has SMX_APPLET_DEVICE_MANAGED. */
SMX_API const smx_applet *smx_usim_applet(void);

typedef struct {
    smx_milenage_key key;
    /* Filled up with FF, as VERIFY has them. */
    uint8_t pin[SMX_USIM_PIN_LEN], adm[SMX_USIM_PIN_LEN];
    uint8_t grant_count; /* records of EF_AC_GBAUAPI, or 0 for no such file */
    uint8_t naf_count;   /* records of EF_GBANL: 1 or more */
    uint64_t max_jump;   /* how far SEQ may pass the highest so far, under 2^43; 0 for no limit */
    const uint8_t *impi; /* an ISIM has one, and a USIM none */
    size_t impi_len;
} smx_usim_profile;

/* Writes the parameters that install an ADF, which hold its secrets in clear. SMX_ERR_ARGUMENT for
 * a count or a limit out of range, and SMX_ERR_INPUT_TOO_LONG for the IMPI. */
SMX_API SMX_MUST_USE smx_status smx_usim_parameters(uint8_t *out, size_t capacity, size_t *written,
                                                    const smx_usim_profile *profile);

/* A record of EF_AC_GBAUAPI, which lets one applet use one NAF's key. */
typedef struct {
    smx_aid applet;
    const uint8_t *naf_id;
    size_t naf_id_len;
} smx_usim_grant;

/* SMX_ERR_ARGUMENT for a wrong AID or an empty NAF_ID. One of up to 233 bytes always fits; else
 * SMX_ERR_INPUT_TOO_LONG. */
SMX_API SMX_MUST_USE smx_status smx_usim_grant_write(uint8_t record[SMX_USIM_RECORD_LEN],
                                                     const smx_usim_grant *grant);

/* `grant` then points into `record`. SMX_ERR_NOT_FOUND if that is free or malformed. */
SMX_API SMX_MUST_USE smx_status smx_usim_grant_read(smx_usim_grant *grant, const uint8_t *record,
                                                    size_t len);

SMX_END_DECLS
#endif
