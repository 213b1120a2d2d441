/* The handlers of the commands that use no key, and what their files share. */
#ifndef SMX_TOKEN_CARD_HANDLERS_H
#define SMX_TOKEN_CARD_HANDLERS_H

#include "token/card/connection.h"

/* device.c */
smx_card_handler smx_card_set_label, smx_card_get_dev_info, smx_card_get_vendor_data,
    smx_card_set_serial_number, smx_card_gen_random;

SMX_MUST_USE smx_sw smx_card_device_create(smx_records *records, uint32_t options);
SMX_MUST_USE smx_sw smx_card_device_options(smx_records *records, uint32_t *options);
const smx_card_product *smx_card_product_of(const smx_card *card);

/* firmware.c */
smx_card_handler smx_card_update_firmware;

/* authentication.c */
smx_card_handler smx_card_dev_auth, smx_card_change_dev_auth_key, smx_card_set_dev_auth_key,
    smx_card_get_pin_info, smx_card_change_pin, smx_card_verify_pin, smx_card_unblock_pin,
    smx_card_clear_secure_state;

enum {
    SMX_CARD_SECRET_LEN = 19 /* the record of the device key, or of a PIN */
};

SMX_MUST_USE smx_sw smx_card_device_key_create(smx_records *records, const uint8_t key[16]);

/* Whether 16 bytes are a PIN that is filled up with zeros. Only the verdict becomes public. */
bool smx_card_is_pin(const uint8_t field[SMX_MAX_PIN_LEN]);
SMX_MUST_USE smx_sw smx_card_pin_create(smx_records *records, smx_object application, smx_role role,
                                        const uint8_t field[SMX_MAX_PIN_LEN], uint8_t tries);

/* applications.c */
smx_card_handler smx_card_create_application, smx_card_enum_application,
    smx_card_delete_application, smx_card_open_application, smx_card_close_owner;

/* files.c */
smx_card_handler smx_card_create_file, smx_card_delete_file, smx_card_enum_files,
    smx_card_get_file_info, smx_card_read_file, smx_card_write_file;

/* containers.c */
smx_card_handler smx_card_create_container, smx_card_open_container, smx_card_enum_container,
    smx_card_delete_container, smx_card_get_container_info, smx_card_import_certificate,
    smx_card_export_certificate;

#endif
