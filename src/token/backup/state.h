/* What a connection remembers of a backup on its way out or in. */
#ifndef SMX_TOKEN_BACKUP_STATE_H
#define SMX_TOKEN_BACKUP_STATE_H

#include <smx/sm3.h>
#include <smx/sm4.h>

#include "token/apdu/backup_format.h"
#include "token/card/directory.h"

/* 0 removes backup and recovery, and the memory that they take. */
#ifndef SMX_CARD_BACKUP
#define SMX_CARD_BACKUP SMX_CARD_SETTING(1, 0)
#endif

enum {
    SMX_BACKUP_MAX_ENTRY_LEN = SMX_BACKUP_ENTRY_HEADER_LEN + SMX_CARD_MAX_KEY_LEN
};

/* A place in the body of an application that is in the store. */
typedef struct {
    uint32_t application;
    uint64_t generation; /* the store's, when the body was measured */
    smx_record_id id;
    size_t entry_at;
} smx_body_source;

/* A body that is being stored. */
typedef struct {
    smx_head application, current;
    uint32_t counts[3];  /* by smx_counted */
    uint32_t last_place; /* part and chunk of the current object's latest record */
    size_t owed;         /* records that its head promises, and that have not come */
    size_t entry_len;
    uint8_t entry[SMX_BACKUP_MAX_ENTRY_LEN];
} smx_body_sink;

typedef enum {
    SMX_BACKUP_IDLE,
    SMX_BACKUP_SENDING,
    SMX_BACKUP_CHECKING,
    SMX_BACKUP_PROVED
} smx_backup_phase;

/* Starts as zeros. */
typedef struct {
    smx_backup_phase phase;
    uint32_t len, done; /* of the ciphertext */
    smx_sm4_key cipher;
    uint8_t chain[SMX_SM4_BLOCK_LEN];
    smx_hmac_sm3_ctx mac;
    union {
        struct {
            uint8_t padding_len;
            smx_body_source source;
        };
        struct {
            bool names_our_key;
            smx_hmac_sm3_key receipt_key;
            smx_body_sink sink;
        };
    };
} smx_backup_state;

#endif
