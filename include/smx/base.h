/* Status codes, the version, and care of secrets. */
#ifndef SMX_BASE_H
#define SMX_BASE_H

#include <stddef.h>
#include <stdint.h>

#define SMX_VERSION "0.1.0"

#ifdef __GNUC__
#define SMX_API __attribute__((visibility("default")))
#define SMX_MUST_USE __attribute__((warn_unused_result))
#else
#define SMX_API
#define SMX_MUST_USE
#endif

/* clang-format off */
#ifdef __cplusplus
#define SMX_BEGIN_DECLS extern "C" {
#define SMX_END_DECLS }
#else
#define SMX_BEGIN_DECLS
#define SMX_END_DECLS
#endif

/* The body of a type whose size is fixed for good and whose layout is private. */
#define SMX_OPAQUE(size) union { uint8_t bytes[size]; uint64_t align; } opaque
/* clang-format on */

SMX_BEGIN_DECLS

/* The numbers never change. Later releases add more, so treat any value but SMX_OK as failure. */
typedef enum {
    SMX_OK = 0,

    /* The call was wrong. */
    SMX_ERR_ARGUMENT = 1,
    SMX_ERR_STATE = 2,
    SMX_ERR_BUFFER_TOO_SMALL = 3,
    SMX_ERR_PARTIAL_BLOCK = 4,
    SMX_ERR_INPUT_TOO_SHORT = 5,
    SMX_ERR_INPUT_TOO_LONG = 6,
    SMX_ERR_OUTPUT_TOO_LONG = 7,
    SMX_ERR_LENGTH_MISMATCH = 8,
    SMX_ERR_IV_LENGTH = 9,
    SMX_ERR_TAG_LENGTH = 10,
    SMX_ERR_ID_TOO_LONG = 11,

    /* The data failed a check. */
    SMX_ERR_BAD_TAG = 32,
    SMX_ERR_BAD_PADDING = 33,
    SMX_ERR_BAD_SIGNATURE = 34,
    SMX_ERR_BAD_CIPHERTEXT = 35,
    SMX_ERR_BAD_CONFIRMATION = 36,
    SMX_ERR_BAD_POINT = 37,
    SMX_ERR_BAD_PRIVATE_KEY = 38,
    SMX_ERR_KEY_MISMATCH = 39,
    SMX_ERR_WRONG_SUBGROUP = 40,
    SMX_ERR_NEW_MASTER_KEY_NEEDED = 41,
    SMX_ERR_BAD_CRYPTOGRAM = 42,
    SMX_ERR_EXPIRED = 43,
    SMX_ERR_BAD_CHAIN = 44,

    /* The machine let the call down. */
    SMX_ERR_SELF_TEST = 64,
    SMX_ERR_CPU_LEVEL_UNKNOWN = 65,
    SMX_ERR_CPU_LEVEL_MISSING = 66,
    SMX_ERR_RANDOM = 67,
    SMX_ERR_RESEED_NEEDED = 68,

    /* An encoding or a key file could not be read. */
    SMX_ERR_EMPTY = 96,
    SMX_ERR_TOO_LARGE = 97,
    SMX_ERR_BAD_HEX = 98,
    SMX_ERR_ODD_HEX = 99,
    SMX_ERR_BAD_BASE64 = 100,
    SMX_ERR_BAD_TEXT = 101,
    SMX_ERR_BAD_PEM = 102,
    SMX_ERR_TRUNCATED = 103,
    SMX_ERR_TRAILING_DATA = 104,
    SMX_ERR_BAD_DER = 105,
    SMX_ERR_BAD_DER_INTEGER = 106,
    SMX_ERR_NOT_A_SIGNATURE = 107,
    SMX_ERR_WRONG_LAYOUT = 108,
    SMX_ERR_AMBIGUOUS_LAYOUT = 109,
    SMX_ERR_NOT_A_KEY = 110,
    SMX_ERR_NO_PRIVATE_KEY = 111,
    SMX_ERR_NO_PUBLIC_KEY = 112,
    SMX_ERR_WRONG_KEY_TYPE = 113,
    SMX_ERR_ENVELOPED_KEY = 114,
    SMX_ERR_NOT_AN_ENVELOPE = 115,
    SMX_ERR_UNSUPPORTED_ALGORITHM = 116,
    SMX_ERR_LEGACY_PEM = 117,
    SMX_ERR_PASSPHRASE_NEEDED = 118,
    SMX_ERR_BAD_PASSPHRASE = 119,
    SMX_ERR_PBKDF2_ROUNDS = 120,
    SMX_ERR_AMBIGUOUS_KEY = 121,
    SMX_ERR_WRONG_FORM = 122,

    /* A token, or the way to it. */
    SMX_ERR_NOT_FOUND = 160,
    SMX_ERR_STORE_FULL = 161,
    SMX_ERR_STORE_IO = 162,
    SMX_ERR_STORE_BUSY = 163,
    SMX_ERR_STORE_DAMAGED = 164,
    SMX_ERR_STORE_FOREIGN = 165,
    SMX_ERR_STORE_NEWER = 166,
    SMX_ERR_TOKEN_EXISTS = 167,
    SMX_ERR_TOKEN_NAME = 168,
    SMX_ERR_NO_DEVICE = 169,
    SMX_ERR_TIMEOUT = 170,
    SMX_ERR_CANCELLED = 171,
    SMX_ERR_LINK = 172,
    SMX_ERR_NO_MEMORY = 173,
    SMX_ERR_PASSPHRASE_FILE = 174,
    SMX_ERR_DEVICE_BUSY = 175,
    SMX_ERR_CARD_REFUSED = 176,
    SMX_ERR_BAD_REPLY = 177,

    /* A frame of USB or Bluetooth. */
    SMX_ERR_BAD_FRAME = 192,
    SMX_ERR_FRAME_ORDER = 193
} smx_status;

/* A phrase that names the cause, such as "the tag does not match". Never NULL. */
SMX_API const char *smx_status_string(smx_status status);

/* The version of the library in use, which may be newer than SMX_VERSION. */
SMX_API const char *smx_version(void);

/* Zeroes memory in a way that the compiler cannot drop. */
SMX_API void smx_wipe(void *secret, size_t len);

/* 1 if the buffers are equal and 0 if not, in a time that depends on `len` alone. */
SMX_API SMX_MUST_USE int smx_equal(const void *a, const void *b, size_t len);

SMX_END_DECLS
#endif
