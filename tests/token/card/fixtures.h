/* What the card's own tests add to the harness. */
#ifndef SMX_TESTS_TOKEN_CARD_FIXTURES_H
#define SMX_TESTS_TOKEN_CARD_FIXTURES_H

#include "support/test.h"
#include "token/card/harness.h"

#define EXPECT_REPLY(card, call, text) (EXPECT_9000(call), EXPECT(reply_is(card, text)))

static inline test_card *provisioned(void)
{
    return card_provision(card_new(64, NULL, 0));
}

static inline smx_sw create_file(test_card *card, const char *name, unsigned size, unsigned read,
                                 unsigned write)
{
    return card_say(card, 0x80300001, "'%s':32 %08x %08x %08x", name, size, read, write);
}

static inline smx_sw generate_key(test_card *card, uint16_t application, uint16_t container)
{
    return card_say(card, 0x80700000, "%04x %04x 00000100", application, container);
}

static inline unsigned tries_left(test_card *card, uint16_t application, smx_role role)
{
    EXPECT_9000(card_say(card, 0x80140000 | role, "%04x", application));
    return card->reply[1];
}

typedef struct {
    smx_record_id id;
    size_t len;
    uint8_t bytes[SMX_STORE_MAX_RECORD_LEN];
} stored_record;

/* Steps through the store, from a record that is all zeros. */
static inline bool next_record(const smx_store *store, stored_record *record)
{
    const smx_store_functions *call = store->functions;
    for (size_t at = SMX_STORE_ID_LEN; at > 0 && ++record->id.bytes[at - 1] == 0;)
        at--;
    EXPECT_OK(call->begin(store->state, SMX_STORE_READ));
    smx_status status = call->seek(store->state, &record->id, &record->id);
    if (status == SMX_OK)
        EXPECT_OK(call->read(store->state, record->bytes, sizeof record->bytes, &record->len,
                             &record->id));
    else
        EXPECT_STATUS(status, SMX_ERR_NOT_FOUND);
    call->rollback(store->state);
    return status == SMX_OK;
}

static inline size_t count_records(const smx_store *store)
{
    size_t count = 0;
    for (stored_record record = {0}; next_record(store, &record);)
        count++;
    return count;
}

/* All that a store holds. */
typedef struct {
    uint8_t digest[32];
} contents;

static inline contents contents_of(const test_card *card)
{
    contents all;
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    for (stored_record record = {0}; next_record(&card->platform.store, &record);) {
        smx_sm3_update(&hash, &record.id, sizeof record.id);
        smx_sm3_update(&hash, record.bytes, record.len);
    }
    smx_sm3_final(&hash, all.digest);
    return all;
}

static inline bool same(contents a, contents b)
{
    return memcmp(a.digest, b.digest, sizeof a.digest) == 0;
}

/* A record of no bytes is removed. */
static inline void write_record(const smx_store *store, const stored_record *record)
{
    const smx_store_functions *call = store->functions;
    EXPECT_OK(call->begin(store->state, SMX_STORE_WRITE));
    EXPECT_OK(record->len != 0 ? call->write(store->state, &record->id, record->bytes, record->len)
                               : call->remove(store->state, &record->id, &record->id));
    EXPECT_OK(call->commit(store->state));
}

#endif
