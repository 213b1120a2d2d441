/* From status words to SKF's results, which neither standard relates; and from results to words. */
#include "token/skf/call.h"

/* The first row that fits wins. An instruction or a kind of 0 fits any. */
static const struct {
    smx_outcome outcome;
    ULONG result;
    uint8_t ins;
    skf_kind kind;
} results[] = {
    {SMX_SW_TRIES_LEFT, SAR_FAIL, 0, SKF_DEVICE},
    {SMX_SW_TRIES_LEFT, SAR_PIN_INCORRECT, 0, 0},
    {SMX_SW_LOCKED, SAR_AUTH_BLOCKED, 0, SKF_DEVICE},
    {SMX_SW_LOCKED, SAR_PIN_LOCKED, 0, 0},
    {SMX_SW_RIGHT_MISSING, SAR_DEVNOAUTH, 0, SKF_DEVICE},
    {SMX_SW_RIGHT_MISSING, SAR_USER_NOT_LOGGED_IN, 0, 0},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_KEYUSAGEERR, SMX_INS_ECC_DECRYPT, 0},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_TIMEOUTERR, SMX_INS_READ_BACKUP, 0},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_TIMEOUTERR, SMX_INS_RECOVER_APPLICATION, 0},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_NOTINITIALIZEERR, 0, SKF_KEY},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_KEYINFOTYPEERR, 0, SKF_CONTAINER},
    {SMX_SW_CONDITIONS_NOT_MET, SAR_FAIL, 0, 0},
    {SMX_SW_NOT_ALLOWED, SAR_APP_IS_NOT_ACTIVE, SMX_INS_GET_PIN_INFO, 0},
    {SMX_SW_NOT_ALLOWED, SAR_NOTINITIALIZEERR, 0, 0},
    {SMX_SW_BAD_VALUE, SAR_PIN_INVALID, SMX_INS_CHANGE_PIN, 0},
    {SMX_SW_BAD_VALUE, SAR_PIN_INVALID, SMX_INS_UNBLOCK_PIN, 0},
    {SMX_SW_BAD_VALUE, SAR_RSAMODULUSLENERR, SMX_INS_GEN_RSA_KEY_PAIR, 0},
    {SMX_SW_BAD_VALUE, SAR_RSAMODULUSLENERR, SMX_INS_GEN_EXT_RSA_KEY, 0},
    {SMX_SW_BAD_VALUE, SAR_FW_DATA_FORMAT_INVALID, SMX_INS_UPDATE_FIRMWARE, 0},
    {SMX_SW_BAD_VALUE, SAR_NOTSUPPORTYETERR, SMX_INS_HMAC_INIT, 0},
    {SMX_SW_BAD_VALUE, SAR_INDATAERR, 0, 0},
    {SMX_SW_WRONG_LENGTH, SAR_FW_DATA_FORMAT_INVALID, SMX_INS_UPDATE_FIRMWARE, 0},
    {SMX_SW_WRONG_LENGTH, SAR_INDATALENERR, 0, 0},
    {SMX_SW_VERIFICATION_FAILED, SAR_FW_SIGNATURE_INVALID, SMX_INS_UPDATE_FIRMWARE, 0},
    {SMX_SW_VERIFICATION_FAILED, SAR_FAIL, 0, 0},
    {SMX_SW_NO_SPACE, SAR_REACH_MAX_CONTAINER_COUNT, SMX_INS_CREATE_CONTAINER, 0},
    {SMX_SW_NO_SPACE, SAR_NO_ROOM, 0, 0},
    {SMX_SW_ENCRYPTION_FAILED, SAR_RSAENCERR, SMX_INS_RSA_EXPORT_SESSION_KEY, 0},
    {SMX_SW_ENCRYPTION_FAILED, SAR_FAIL, 0, 0},
    {SMX_SW_DECRYPTION_FAILED, SAR_RSADECERR, SMX_INS_IMPORT_RSA_KEY_PAIR, 0},
    {SMX_SW_DECRYPTION_FAILED, SAR_FAIL, 0, 0},
    {SMX_SW_STORAGE_FAILED, SAR_WRITEFILEERR, 0, 0},
    {SMX_SW_STORING_FAILED, SAR_WRITEFILEERR, 0, 0},
    {SMX_SW_NO_CHALLENGE, SAR_FAIL, 0, 0},
    {SMX_SW_BAD_SECURE_MESSAGING, SAR_INDATAERR, 0, 0},
    {SMX_SW_APPLICATION_NOT_OPEN, SAR_APP_IS_NOT_ACTIVE, 0, 0},
    {SMX_SW_NOT_SUPPORTED, SAR_NOTSUPPORTYETERR, 0, 0},
    {SMX_SW_BAD_P1_P2, SAR_INVALIDPARAMERR, 0, 0},
    {SMX_SW_UNKNOWN_APPLICATION_ID, SAR_APPLICATION_NOT_EXISTS, 0, 0},
    {SMX_SW_APPLICATION_EXISTS, SAR_APPLICATION_EXISTS, 0, 0},
    {SMX_SW_APPLICATION_ALREADY_OPEN, SAR_APP_IS_OPENED, 0, 0},
    {SMX_SW_UNKNOWN_APPLICATION_NAME, SAR_APPLICATION_NOT_EXISTS, 0, 0},
    {SMX_SW_UNKNOWN_SESSION_KEY, SAR_KEYNOTFOUNTERR, 0, 0},
    {SMX_SW_BAD_DATA, SAR_INDATAERR, 0, 0},
    {SMX_SW_OTHER_APPLICATION_OPEN, SAR_APP_IS_OPENED, 0, 0},
    {SMX_SW_UNKNOWN_CONTAINER_NAME, SAR_CONTAINER_NOT_EXISTS, 0, 0},
    {SMX_SW_FILE_EXISTS, SAR_FILE_ALREADY_EXIST, 0, 0},
    {SMX_SW_UNKNOWN_FILE, SAR_FILE_NOT_EXIST, 0, 0},
    {SMX_SW_UNKNOWN_CONTAINER_ID, SAR_INVALIDCONTAINERERR, 0, 0},
    {SMX_SW_NO_KEY_PAIR, SAR_KEYNOTFOUNTERR, 0, 0},
    {SMX_SW_NO_CERTIFICATE, SAR_CERTNOTFOUNTERR, 0, 0},
    {SMX_SW_UNSUPPORTED_ALGORITHM, SAR_NOTSUPPORTYETERR, 0, 0},
    {SMX_SW_SIGNING_FAILED, SAR_FAIL, 0, 0},
    {SMX_SW_UNSUPPORTED_HASH, SAR_NOTSUPPORTYETERR, 0, 0},
    {SMX_SW_BAD_OFFSET, SAR_INVALIDPARAMERR, 0, 0},
    {SMX_SW_NO_AGREEMENT_DATA, SAR_FAIL, 0, 0},
    {SMX_SW_NO_AGREED_KEY, SAR_FAIL, 0, 0},
    {SMX_SW_WRONG_LE, SAR_INDATALENERR, 0, 0},
    {SMX_SW_UNKNOWN_INS, SAR_NOTSUPPORTYETERR, 0, 0},
    {SMX_SW_BAD_CLA, SAR_NOTSUPPORTYETERR, 0, 0},
    {SMX_SW_REPLY_TOO_LONG, SAR_INDATALENERR, 0, 0},
    {SMX_SW_CONTAINER_EXISTS, SAR_CONTAINER_EXISTS, 0, 0},
    {SMX_OUTCOME_NO_DEVICE, SAR_DEVICE_REMOVED, 0, 0},
    {SMX_OUTCOME_LINK_FAILED, SAR_FAIL, 0, 0},
    {SMX_OUTCOME_BAD_REPLY, SKF_BAD_REPLY, 0, 0},
    {SMX_OUTCOME_NO_MEMORY, SAR_MEMORYERR, 0, 0},
    {SMX_OUTCOME_BACKUP_TRUNCATED, SAR_INDATALENERR, 0, 0},
    {SMX_OUTCOME_BACKUP_TOO_LONG, SAR_INDATALENERR, 0, 0},
};

/* Two status words carry a number in their low bits. */
static smx_outcome without_number(smx_outcome outcome)
{
    if (outcome >> 4 == SMX_SW_TRIES_LEFT >> 4)
        return outcome == SMX_SW_TRIES_LEFT ? SMX_SW_LOCKED : SMX_SW_TRIES_LEFT;
    return outcome >> 8 == SMX_SW_WRONG_LE >> 8 ? SMX_SW_WRONG_LE : outcome;
}

ULONG smx_skf_result_of(smx_outcome outcome, uint8_t ins, skf_kind kind)
{
    outcome = without_number(outcome);
    for (size_t i = 0; i < SMX_COUNT(results); i++)
        if (results[i].outcome == outcome && (results[i].ins == 0 || results[i].ins == ins) &&
            (results[i].kind == 0 || results[i].kind == kind))
            return results[i].result;
    return SAR_UNKNOWNERR;
}

ULONG smx_skf_result_of_status(smx_status status)
{
    switch (status) {
    case SMX_OK:
        return SAR_OK;
    case SMX_ERR_NO_DEVICE:
    case SMX_ERR_NOT_FOUND:
    case SMX_ERR_TOKEN_NAME:
        return SAR_DEVICE_REMOVED;
    case SMX_ERR_PASSPHRASE_NEEDED:
    case SMX_ERR_BAD_PASSPHRASE:
    case SMX_ERR_PASSPHRASE_FILE:
        return SAR_DEVNOAUTH;
    case SMX_ERR_STORE_IO:
        return SAR_READFILEERR;
    case SMX_ERR_STORE_DAMAGED:
    case SMX_ERR_STORE_FOREIGN:
    case SMX_ERR_STORE_NEWER:
        return SAR_FILEERR;
    case SMX_ERR_STORE_BUSY:
    case SMX_ERR_TIMEOUT:
        return SAR_TIMEOUTERR;
    case SMX_ERR_CANCELLED:
        return SAR_NOT_EVENTERR;
    case SMX_ERR_BAD_POINT:
    case SMX_ERR_BAD_PRIVATE_KEY:
        return SAR_INDATAERR;
    case SMX_ERR_ID_TOO_LONG:
    case SMX_ERR_INPUT_TOO_SHORT:
        return SAR_INDATALENERR;
    case SMX_ERR_NO_MEMORY:
        return SAR_MEMORYERR;
    case SMX_ERR_RANDOM:
        return SAR_GENRANDERR;
    default:
        return SAR_FAIL;
    }
}

/* Those that this library returns. */
static const struct {
    ULONG result;
    const char *phrase;
} phrases[] = {
    {SAR_OK, "success"},
    {SAR_FAIL, "the operation or its check failed"},
    {SAR_UNKNOWNERR, "the token's reply makes no sense"},
    {SAR_NOTSUPPORTYETERR, "the token does not offer that algorithm or function"},
    {SAR_FILEERR, "the token's file is damaged, foreign or newer"},
    {SAR_INVALIDHANDLEERR, "the handle is not open"},
    {SAR_INVALIDPARAMERR, "an argument is missing or out of range"},
    {SAR_READFILEERR, "the token's file cannot be read"},
    {SAR_WRITEFILEERR, "the token's storage failed"},
    {SAR_NAMELENERR, "the name is empty or too long"},
    {SAR_KEYUSAGEERR, "the token does not let the signing key decrypt"},
    {SAR_MODULUSLENERR, "the key does not have 256 bits"},
    {SAR_NOTINITIALIZEERR, "the operation has not been started"},
    {SAR_MEMORYERR, "memory or handles have run out"},
    {SAR_TIMEOUTERR, "the token stayed busy"},
    {SAR_INDATALENERR, "the data has the wrong length"},
    {SAR_INDATAERR, "the data holds a wrong value"},
    {SAR_GENRANDERR, "the source of randomness failed"},
    {SAR_HASHERR, "the hash function failed"},
    {SAR_RSAMODULUSLENERR, "the token does not take RSA keys of that size"},
    {SAR_RSAENCERR, "RSA encryption failed"},
    {SAR_RSADECERR, "RSA decryption failed"},
    {SAR_KEYNOTFOUNTERR, "there is no such key"},
    {SAR_CERTNOTFOUNTERR, "there is no such certificate"},
    {SAR_DECRYPTPADERR, "the padding is wrong"},
    {SAR_MACLENERR, "the MAC has the wrong length"},
    {SAR_BUFFER_TOO_SMALL, "the buffer is too small"},
    {SAR_KEYINFOTYPEERR, "the container holds another type of key"},
    {SAR_NOT_EVENTERR, "the wait was cancelled"},
    {SAR_DEVICE_REMOVED, "the token is not there"},
    {SAR_PIN_INCORRECT, "the PIN is wrong"},
    {SAR_PIN_LOCKED, "the PIN is locked"},
    {SAR_PIN_INVALID, "the new PIN is not allowed"},
    {SAR_PIN_LEN_RANGE, "a PIN has 6 to 16 bytes"},
    {SAR_USER_TYPE_INVALID, "there is no such type of PIN"},
    {SAR_APPLICATION_EXISTS, "the application exists already"},
    {SAR_USER_NOT_LOGGED_IN, "that needs a PIN to be verified first"},
    {SAR_APPLICATION_NOT_EXISTS, "there is no such application"},
    {SAR_FILE_ALREADY_EXIST, "the file exists already"},
    {SAR_NO_ROOM, "the token has no room"},
    {SAR_FILE_NOT_EXIST, "there is no such file"},
    {SAR_REACH_MAX_CONTAINER_COUNT, "there is no room for another container"},
    {SAR_AUTH_BLOCKED, "the device key is locked"},
    {SAR_INVALIDCONTAINERERR, "the container is no longer there"},
    {SAR_CONTAINER_NOT_EXISTS, "there is no such container"},
    {SAR_CONTAINER_EXISTS, "the container exists already"},
    {SAR_DEVNOAUTH, "that needs the device key"},
    {SAR_APP_IS_NOT_ACTIVE, "the application is not open"},
    {SAR_APP_IS_OPENED, "an application is open already"},
    {SAR_FW_DATA_FORMAT_INVALID, "that is not a firmware image"},
    {SAR_FW_SIGNATURE_INVALID, "the firmware's signature is wrong"},
};

const char *smx_skf_result_string(ULONG result)
{
    for (size_t i = 0; i < SMX_COUNT(phrases); i++)
        if (phrases[i].result == result)
            return phrases[i].phrase;
    return "an unknown error";
}
