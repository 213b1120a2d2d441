/* What a store should hold, kept in an array, and work that is done to both. */
#ifndef SMX_TESTS_TOKEN_STORE_MODEL_H
#define SMX_TESTS_TOKEN_STORE_MODEL_H

#include "token/store/scratch.h"

#define CALL(store, function, ...) ((store).functions->function((store).state, __VA_ARGS__))
#define CALL0(store, function) ((store).functions->function((store).state))

enum {
    MODEL_SLOTS = 40
};

/* A record's bytes follow from its length and its flavour. A length of 0 means no record. */
typedef struct {
    struct {
        uint16_t len, flavour;
    } slots[MODEL_SLOTS];
} store_model;

/* From the lowest id to the highest, with neighbours on both sides of a carry. */
static inline smx_record_id id_of(size_t slot)
{
    smx_record_id id;
    memset(id.bytes, slot % 2 != 0 ? 0xff : 0, sizeof id.bytes);
    id.bytes[0] = slot == MODEL_SLOTS - 1 ? 0xff : (uint8_t)(slot / 2);
    return id;
}

static inline void fill_record(uint8_t *out, size_t len, uint16_t flavour)
{
    for (size_t i = 0; i < len; i++) /* flavour 0 looks like erased flash */
        out[i] = (uint8_t) ~(flavour * (i + 1) + (flavour >> 8));
}

static inline smx_status model_write(store_model *model, smx_store store, size_t slot, size_t len,
                                     uint16_t flavour)
{
    uint8_t record[SMX_STORE_MAX_RECORD_LEN];
    smx_record_id id = id_of(slot);
    fill_record(record, len, flavour);
    model->slots[slot].len = (uint16_t)len;
    model->slots[slot].flavour = flavour;
    return CALL(store, write, &id, record, len);
}

static inline smx_status model_remove(store_model *model, smx_store store, size_t first,
                                      size_t last)
{
    smx_record_id first_id = id_of(first), last_id = id_of(last);
    for (size_t slot = first; slot <= last; slot++)
        model->slots[slot].len = 0;
    return CALL(store, remove, &first_id, &last_id);
}

/* One write or removal, chosen by `choice`. */
static inline smx_status model_change(store_model *model, smx_store store, uint32_t choice,
                                      size_t max_len)
{
    size_t slot = (choice & 0xff) % MODEL_SLOTS, size = choice >> 16;
    uint16_t flavour = choice >> 8 & 0xff;
    if (flavour % 8 == 7)
        return model_remove(model, store, slot, slot + size % 5 % (MODEL_SLOTS - slot));
    return model_write(model, store, slot, 1 + size % max_len, flavour);
}

/* Inside a transaction. */
static inline bool model_matches(const store_model *model, smx_store store)
{
    size_t next = MODEL_SLOTS;
    for (size_t slot = MODEL_SLOTS; slot-- != 0;) {
        uint8_t record[SMX_STORE_MAX_RECORD_LEN], expected[sizeof record];
        size_t len = 0, expected_len = model->slots[slot].len;
        smx_record_id id = id_of(slot);
        fill_record(expected, expected_len, model->slots[slot].flavour);
        if (CALL(store, read, record, sizeof record, &len, &id) !=
                (expected_len != 0 ? SMX_OK : SMX_ERR_NOT_FOUND) ||
            len != expected_len || memcmp(record, expected, len) != 0)
            return false;

        next = expected_len != 0 ? slot : next;
        if (CALL(store, seek, &id, &id) != (next != MODEL_SLOTS ? SMX_OK : SMX_ERR_NOT_FOUND) ||
            (next != MODEL_SLOTS && memcmp(id.bytes, id_of(next).bytes, sizeof id) != 0))
            return false;
    }
    return true;
}

static inline bool store_holds(smx_store store, const store_model *model)
{
    REQUIRE(CALL(store, begin, SMX_STORE_READ) == SMX_OK);
    bool matches = model_matches(model, store);
    REQUIRE(CALL0(store, commit) == SMX_OK);
    return matches;
}

/* A transaction of `count` changes that `seed` picks. */
static inline smx_status model_transaction(store_model *model, smx_store store, uint32_t seed,
                                           size_t count, size_t max_len)
{
    smx_status status = CALL(store, begin, SMX_STORE_WRITE);
    for (size_t i = 0; i < count && status == SMX_OK; i++) {
        seed = (seed ^ seed >> 15) * 0x2c1b3c6dU + 1;
        status = model_change(model, store, seed ^ seed >> 13, max_len);
    }
    if (status == SMX_OK)
        return CALL0(store, commit);
    CALL0(store, rollback);
    return status;
}

#endif
