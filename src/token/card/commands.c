#include "token/card/commands.h"

#include "token/backup/backup.h"
#include "token/card/crypto/commands.h"
#include "token/card/handlers.h"

#if !SMX_CARD_VERIFICATION_COMMANDS || !SMX_CARD_KEY_EXTENSIONS || !SMX_CARD_BACKUP
static smx_sw left_out(smx_card_call *call)
{
    (void)call;
    return SMX_SW_NOT_SUPPORTED;
}
#endif

#if SMX_CARD_VERIFICATION_COMMANDS
#define VERIFICATION(handler) handler
#else
#define VERIFICATION(handler) left_out
#endif

#if SMX_CARD_KEY_EXTENSIONS
#define KEY_EXTENSION(handler) handler
#else
#define KEY_EXTENSION(handler) left_out
#endif

#if SMX_CARD_BACKUP
#define BACKUP(handler) handler
#else
#define BACKUP(handler) left_out
#endif

#define WRITES SMX_COMMAND_WRITES
#define CLOSES SMX_COMMAND_CLOSES
#define COSTS_A_TRY (SMX_COMMAND_WRITES | SMX_COMMAND_CHALLENGED)
#define MAC_COSTS_A_TRY (COSTS_A_TRY | SMX_COMMAND_HAS_MAC)
#define ROLES SMX_VALUES(SMX_ROLE_ADMIN, SMX_ROLE_USER)

#define ROW(ins, handler, ids, needs, flags, p1, p2) \
    [SMX_INS_##ins] = {smx_card_##handler, SMX_IDS_##ids, SMX_NEEDS_##needs, flags, p1, p2}
#define BACKUP_ROW(ins, handler, ids, needs, flags, p1) \
    [SMX_INS_##ins] = {BACKUP(smx_backup_##handler), SMX_IDS_##ids, SMX_NEEDS_##needs, flags, p1, 0}

static const smx_card_command table[256] = {
    /*  instruction, handler, ids, needs, flags, P1, P2 */
    ROW(SET_LABEL, set_label, NONE, NOTHING, WRITES, 0, 0),
    ROW(GET_DEV_INFO, get_dev_info, NONE, NOTHING, 0, 0, 0),
    ROW(GET_VENDOR_DATA, get_vendor_data, NONE, NOTHING, 0, SMX_VALUES(1, 4), 0),
    ROW(SET_SERIAL_NUMBER, set_serial_number, NONE, DEVICE, WRITES, 0, 0),
    ROW(UPDATE_FIRMWARE, update_firmware, NONE, NOTHING, 0, SMX_VALUES(0, 2), 0),
    ROW(GEN_RANDOM, gen_random, NONE, NOTHING, 0, 0, 0),

    ROW(DEV_AUTH, dev_auth, NONE, NOTHING, COSTS_A_TRY, 0, 0),
    ROW(CHANGE_DEV_AUTH_KEY, change_dev_auth_key, NONE, NOTHING, MAC_COSTS_A_TRY, 0, 0),
    ROW(CHANGE_MOD_AUTH_KEY, change_dev_auth_key, NONE, DEVICE, COSTS_A_TRY, 0, 0),
    ROW(GET_PIN_INFO, get_pin_info, APPLICATION, NOTHING, 0, 0, ROLES),
    ROW(CHANGE_PIN, change_pin, APPLICATION, NOTHING, MAC_COSTS_A_TRY, 0, ROLES),
    ROW(VERIFY_PIN, verify_pin, APPLICATION, NOTHING, COSTS_A_TRY, 0, ROLES),
    ROW(UNBLOCK_PIN, unblock_pin, APPLICATION, NOTHING, MAC_COSTS_A_TRY, 0, 0),
    ROW(CLEAR_SECURE_STATE, clear_secure_state, APPLICATION, NOTHING, 0, 0, 0),

    ROW(CREATE_APPLICATION, create_application, NONE, DEVICE, WRITES, 0, 0),
    ROW(ENUM_APPLICATION, enum_application, NONE, NOTHING, 0, 0, 0),
    ROW(DELETE_APPLICATION, delete_application, NONE, DEVICE, WRITES, 0, 0),
    ROW(OPEN_APPLICATION, open_application, NONE, NOTHING, 0, 0, 0),
    ROW(CLOSE_APPLICATION, close_owner, APPLICATION, NOTHING, CLOSES, 0, 0),

    ROW(CREATE_FILE, create_file, APPLICATION_IN_P1_P2, CREATE_RIGHT, WRITES, 0, 0),
    ROW(DELETE_FILE, delete_file, APPLICATION_IN_P1_P2, CREATE_RIGHT, WRITES, 0, 0),
    ROW(ENUM_FILES, enum_files, APPLICATION_IN_P1_P2, NOTHING, 0, 0, 0),
    ROW(GET_FILE_INFO, get_file_info, APPLICATION_IN_P1_P2, NOTHING, 0, 0, 0),
    ROW(READ_FILE, read_file, APPLICATION, NOTHING, 0, 0, 0),
    ROW(WRITE_FILE, write_file, APPLICATION, NOTHING, WRITES, 0, 0),

    ROW(CREATE_CONTAINER, create_container, APPLICATION, USER, WRITES, 0, 0),
    ROW(OPEN_CONTAINER, open_container, APPLICATION, NOTHING, 0, 0, 0),
    ROW(CLOSE_CONTAINER, close_owner, CONTAINER, NOTHING, CLOSES, 0, 0),
    ROW(ENUM_CONTAINER, enum_container, APPLICATION, NOTHING, 0, 0, 0),
    ROW(DELETE_CONTAINER, delete_container, APPLICATION, USER, WRITES, 0, 0),
    ROW(GET_CONTAINER_INFO, get_container_info, APPLICATION, NOTHING, 0, 0, 0),
    ROW(IMPORT_CERTIFICATE, import_certificate, CONTAINER, USER, WRITES, 0, 0),
    ROW(EXPORT_CERTIFICATE, export_certificate, CONTAINER, NOTHING, 0, SMX_VALUES(0, 1), 0),

    BACKUP_ROW(SET_BACKUP_KEY, set_key, NONE, DEVICE, WRITES, SMX_VALUES(0, 1)),
    BACKUP_ROW(BEGIN_BACKUP, begin, APPLICATION, EITHER_PIN, WRITES, 0),
    BACKUP_ROW(READ_BACKUP, read, APPLICATION, EITHER_PIN, 0, 0),
    BACKUP_ROW(CHECK_BACKUP, check, NONE, DEVICE, 0, SMX_VALUES(0, 2)),
    BACKUP_ROW(RECOVER_APPLICATION, recover, NONE, DEVICE, WRITES, 0),

#include "token/card/crypto/table.inc"
};

/* ChangeDevAuthKey in clear, for a host that has the device right but does not know the old key. */
static const smx_card_command set_dev_auth_key = {
    smx_card_set_dev_auth_key, SMX_IDS_NONE, SMX_NEEDS_DEVICE, WRITES, SMX_VALUES(1, 1), 0};

const smx_card_command *smx_card_command_of(const smx_apdu *command)
{
    if (command->ins == SMX_INS_CHANGE_DEV_AUTH_KEY && command->p1 == 1 &&
        (command->cla & ~SMX_CLA_CHAINING_BIT) == SMX_CLA_PLAIN)
        return &set_dev_auth_key;
    return table[command->ins].handler != NULL ? &table[command->ins] : NULL;
}
