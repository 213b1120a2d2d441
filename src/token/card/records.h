/* Sealed records, and the transaction that a command reads and writes them in. */
#ifndef SMX_TOKEN_CARD_RECORDS_H
#define SMX_TOKEN_CARD_RECORDS_H

#include <smx/sm4_aead.h>

#include "token/card/call.h"

/* A record is its version, a nonce, its sealed content and a tag. */
enum {
    SMX_RECORD_VERSION = 1,
    SMX_RECORD_NONCE_LEN = 12,
    SMX_RECORD_TAG_LEN = 16,
    SMX_RECORD_CONTENT_AT = 1 + SMX_RECORD_NONCE_LEN,
    SMX_RECORD_OVERHEAD = SMX_RECORD_CONTENT_AT + SMX_RECORD_TAG_LEN,
    SMX_RECORD_MAX_CONTENT_LEN = SMX_STORE_MAX_RECORD_LEN - SMX_RECORD_OVERHEAD
};

/* The numbers of kinds and parts are stored. */
typedef enum {
    SMX_KIND_DEVICE = 1,
    SMX_KIND_APPLICATION = 2,
    SMX_KIND_FILE = 3,
    SMX_KIND_CONTAINER = 4,
    SMX_KIND_CONTENTS = 5, /* what holds for all applets */
    SMX_KIND_ENTRY = 6     /* an applet's instance, or a load file */
} smx_kind;

enum {
    SMX_PART_HEAD = 0,
    SMX_PART_SECRET = 0x10,      /* the device key; or, plus an smx_role, a PIN */
    SMX_PART_KEY = 0x20,         /* plus an smx_key_slot or an smx_application_key */
    SMX_PART_CERTIFICATE = 0x30, /* plus an smx_key_slot */
    SMX_PART_CONTENT = 0x40,
    SMX_PART_LAST_SERIAL = 0x50
};

/* Something stored. `parent` is the serial number of a file's or container's application, or 0. */
typedef struct {
    uint32_t parent;
    smx_kind kind;
    uint32_t serial;
} smx_object;

#define SMX_THE_DEVICE ((smx_object){0, SMX_KIND_DEVICE, 0})

/* An id is parent:4 kind:1 serial:4 part:1 chunk:2 and zeros, so that the records of a part, of an
 * object and of a parent each form one range. These are the lengths of their prefixes. */
enum {
    SMX_PREFIX_PARENT = 4,
    SMX_PREFIX_KIND = 5,
    SMX_PREFIX_OBJECT = 9,
    SMX_PREFIX_PART = 10
};

smx_record_id smx_record_id_of(smx_object object, unsigned part, size_t chunk);

typedef struct {
    smx_card_platform platform;
    smx_sm4_gcm_key key;
    smx_store_access transaction; /* 0 for none */
    smx_status failure;
    uint8_t buffer[SMX_STORE_MAX_RECORD_LEN];
} smx_records;

void smx_records_init(smx_records *records, const smx_card_platform *platform);

/* The status word for a status, which is kept in `failure` unless it is SMX_OK. */
smx_sw smx_records_outcome(smx_records *records, smx_status status);

/* 6F00, whatever the status with which the platform's generator fails. */
SMX_MUST_USE smx_sw smx_records_random(smx_records *records, uint8_t *out, size_t len);

/* Reading starts a transaction by itself; writing needs this. */
SMX_MUST_USE smx_sw smx_records_begin_writing(smx_records *records);

/* Makes what was written durable, and goes on writing with no other writer in between. */
SMX_MUST_USE smx_sw smx_records_checkpoint(smx_records *records);

/* Either ends the transaction, if there is one. */
SMX_MUST_USE smx_sw smx_records_commit(smx_records *records);
void smx_records_rollback(smx_records *records);

/* Where smx_record_open leaves a record's content, and where smx_record_seal finds it. */
static inline uint8_t *smx_record_content(smx_records *records)
{
    return records->buffer + SMX_RECORD_CONTENT_AT;
}

/* As `if_missing`, for a record whose absence means that the store is damaged. */
#define SMX_MUST_EXIST SMX_SW_STORAGE_FAILED

SMX_MUST_USE smx_sw smx_record_open(smx_records *records, size_t *len, smx_record_id id,
                                    smx_sw if_missing);

/* smx_record_open, but with SMX_ERR_NOT_FOUND, and SMX_ERR_BAD_TAG for a seal that is broken. */
SMX_MUST_USE smx_status smx_record_try(smx_records *records, size_t *len, smx_record_id id);

SMX_MUST_USE smx_sw smx_record_seal(smx_records *records, smx_record_id id, size_t len);

/* Reads a record that has `len` bytes unless it is damaged. */
SMX_MUST_USE smx_sw smx_record_get(smx_records *records, void *out, size_t len, smx_record_id id,
                                   smx_sw if_missing);
SMX_MUST_USE smx_sw smx_record_put(smx_records *records, smx_record_id id, const void *in,
                                   size_t len);

/* Moves `id` on to the first record that shares its prefix, if `*found`. */
SMX_MUST_USE smx_sw smx_records_seek(smx_records *records, bool *found, smx_record_id *id,
                                     size_t prefix_len);

/* Removes every record that shares a prefix with `id`. */
SMX_MUST_USE smx_sw smx_records_remove(smx_records *records, smx_record_id id, size_t prefix_len);

/* Both ends are included. */
SMX_MUST_USE smx_sw smx_records_remove_range(smx_records *records, smx_record_id first,
                                             smx_record_id last);

SMX_MUST_USE smx_sw smx_records_usage(smx_records *records, uint32_t *total, uint32_t *unused);

/* A part of `size` bytes that is kept in chunks: a file's content or a certificate. */
typedef struct {
    smx_object object;
    unsigned part;
    size_t size;
} smx_chunked;

SMX_MUST_USE smx_sw smx_chunked_read(smx_records *records, uint8_t *out, const smx_chunked *chunked,
                                     size_t offset, size_t len);

/* `in` is NULL for zeros. The first write covers the whole size. */
SMX_MUST_USE smx_sw smx_chunked_write(smx_records *records, const smx_chunked *chunked,
                                      size_t offset, const uint8_t *in, size_t len);

#endif
