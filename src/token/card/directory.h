/* Named objects: applications, files and containers. Each has a head record under its serial
 * number, and an entry under a keyed hash of its name, so that neither lookup scans. */
#ifndef SMX_TOKEN_CARD_DIRECTORY_H
#define SMX_TOKEN_CARD_DIRECTORY_H

#include "token/card/records.h"

/* The values of a head, by kind. Their order is stored. */
enum {
    SMX_APPLICATION_CREATE_RIGHTS,
    SMX_APPLICATION_LIMIT,                             /* plus an smx_counted; 0 for no limit */
    SMX_APPLICATION_COUNT = SMX_APPLICATION_LIMIT + 3, /* likewise */
    SMX_APPLICATION_VALUES = SMX_APPLICATION_COUNT + 3
};

enum {
    SMX_FILE_SIZE,
    SMX_FILE_READ_RIGHTS,
    SMX_FILE_WRITE_RIGHTS,
    SMX_FILE_VALUES
};

enum {
    SMX_CONTAINER_TYPE,
    SMX_CONTAINER_BITS,                                     /* plus an smx_key_slot */
    SMX_CONTAINER_CERTIFICATE_LEN = SMX_CONTAINER_BITS + 2, /* likewise */
    SMX_CONTAINER_VALUES = SMX_CONTAINER_CERTIFICATE_LEN + 2
};

typedef enum {
    SMX_COUNTED_CONTAINERS,
    SMX_COUNTED_CERTIFICATES,
    SMX_COUNTED_FILES
} smx_counted;

typedef struct {
    smx_object object;
    uint32_t values[SMX_APPLICATION_VALUES];
    size_t name_len;
    uint8_t name[SMX_CONTAINER_NAME_LEN];
} smx_head;

/* Where a list that did not fit in one reply goes on. All zeros if there is none. */
typedef smx_object smx_list_cursor;

static inline smx_object smx_application_of(smx_card_owner owner)
{
    return (smx_object){0, SMX_KIND_APPLICATION, owner.application};
}

static inline smx_object smx_container_of(smx_card_owner owner)
{
    return (smx_object){owner.application, SMX_KIND_CONTAINER, owner.container};
}

/* Requires of the layout that `name` has a length that its kind allows, and returns it. */
smx_span smx_require_name(smx_card_call *call, smx_kind kind, smx_span name);

/* The name in a field that is filled up with zeros. */
smx_span smx_name_in_field(const uint8_t *field, size_t len);

/* These act inside the call's application, or on applications if the call names none. */

SMX_MUST_USE smx_sw smx_directory_find(smx_card_call *call, smx_head *head, smx_kind kind,
                                       smx_span name);

/* For a command whose data ends in a name: takes it, admits the call, and finds the object. */
SMX_MUST_USE smx_sw smx_directory_admit_named(smx_card_call *call, smx_head *head, smx_kind kind);

/* Stores `head->values` under a new serial number, and fills in the rest of `head`. 6A84 past the
 * application's limit. */
SMX_MUST_USE smx_sw smx_directory_add(smx_card_call *call, smx_head *head, smx_kind kind,
                                      smx_span name);

/* Removes the object with all that it holds. */
SMX_MUST_USE smx_sw smx_directory_remove(smx_card_call *call, const smx_head *head);

/* Replies with the names in the order of their creation. */
SMX_MUST_USE smx_sw smx_directory_list(smx_card_call *call, smx_kind kind);

/* Changes one of the application's counts. 6A84 past its limit. */
SMX_MUST_USE smx_sw smx_directory_count(smx_card_call *call, smx_counted what, int change);

/* The steps of smx_directory_add, for an object that is built before it appears. They count
 * nothing. */
SMX_MUST_USE smx_sw smx_directory_check_name(smx_records *records, const smx_head *head);
SMX_MUST_USE smx_sw smx_directory_draw_serial(smx_records *records, uint32_t *serial);
SMX_MUST_USE smx_sw smx_directory_publish(smx_records *records, const smx_head *head);

/* Fills in the values and the name from a head record of the kind that `head` has. */
bool smx_head_parse(smx_head *head, const uint8_t *content, size_t len);

/* For an object that has gone, the status word is that of an unknown id. */
SMX_MUST_USE smx_sw smx_head_get(smx_records *records, smx_head *head, smx_object object);
SMX_MUST_USE smx_sw smx_head_put(smx_records *records, const smx_head *head);

#endif
