/* A security domain on the card: what the files of its commands share. */
#ifndef SMX_TOKEN_GP_DOMAIN_H
#define SMX_TOKEN_GP_DOMAIN_H

#include "token/gp/channel.h"

_Static_assert(SMX_CARD_LOAD_LEN >= 2048 && SMX_CARD_LOAD_LEN <= 1000000,
               "STORE DATA needs room for a chain of certificates, and a session has its limit");

/* What ends with the channel. It starts as zeros. */
typedef struct {
    smx_channel channel;
    /* The instruction that may go on with what the last command began, or 0. Any other drops it. */
    uint8_t pending;

    struct {
        smx_challenges challenges;
        uint32_t key_owner;
        uint8_t version;
    } scp02;
    struct {
        smx_gp_certificate last;
        uint8_t count, ca_version;
        bool is_complete;
    } certificates;
    bool knows_host;

    struct {
        smx_aid aid;
        uint32_t domain;
        bool has_hash;
        uint8_t hash[32];
    } load;
    struct {
        uint8_t which;
        uint32_t last_serial;
    } listing;
    uint8_t format, next_block;
    size_t staged_len;
} smx_domain_state;

/* What comes in blocks waits here, so that it reaches the store whole or not at all. */
typedef struct {
    smx_domain_state state;
    uint8_t staged[SMX_CARD_LOAD_LEN];
} smx_domain_session;

/* One command, with its secure messaging taken off. */
typedef struct {
    smx_applet_call *call;
    smx_domain_state *state;
    uint8_t *staged;
    const smx_entry *self;
    smx_contents card;
    bool is_issuer;

    uint8_t cla, p1, p2;
    smx_span data;
    bool continues; /* this instruction was pending */
    smx_der_writer reply;
} smx_domain;

typedef smx_sw smx_domain_handler(smx_domain *domain);

static inline bool smx_entry_has(const smx_entry *entry, uint32_t privileges)
{
    return (entry->privileges & privileges) == privileges;
}

static inline bool smx_domain_accepts_content(const smx_entry *target)
{
    return target->life == SMX_GP_SELECTABLE || target->life == SMX_GP_PERSONALIZED;
}

/* How an entry refers to this domain. */
static inline uint32_t smx_domain_number(const smx_domain *domain, uint32_t serial)
{
    return serial == domain->card.issuer ? 0 : serial;
}

/* The issuer manages everything, and another domain what is associated with it. */
static inline bool smx_domain_manages(const smx_domain *domain, const smx_entry *entry)
{
    return domain->is_issuer || entry->domain == domain->self->serial;
}

/* Turns the end of a search into success. */
static inline smx_sw smx_unless(smx_sw sw, smx_sw harmless)
{
    return sw == harmless ? SMX_SW_OK : sw;
}

/* A domain's records. A key's number is its version and then its id. Those of version 0 are data
 * objects under the last byte of their tags, and id 0 is a key set's sequence counter. */
enum {
    SMX_FIRST_KEY_RECORD = 0x0100,
    SMX_CERTIFICATES_BIT = 0x8000, /* beside the number of their key */
    SMX_MAX_KEY_VERSION = 0x7F,
    SMX_SCP02_ENC_ID = 1,
    SMX_SCP02_MAC_ID = 2,
    SMX_SCP02_DEK_ID = 3,
    SMX_SEQUENCE_ID = 0
};

static inline uint16_t smx_key_record(unsigned version, unsigned id)
{
    return (uint16_t)(version << 8 | id);
}

/* domain.c */

void smx_domain_end_channel(smx_domain_state *state);

/* Adds the command's data to what is staged, or starts afresh. 6A84 past `limit`. */
SMX_MUST_USE smx_sw smx_domain_stage(smx_domain *domain, size_t limit);

/* The domain of an entry. */
SMX_MUST_USE smx_sw smx_domain_of(smx_domain *domain, smx_entry *found, const smx_entry *entry);

/* 6A88 unless a security domain has this AID. */
SMX_MUST_USE smx_sw smx_domain_find(smx_domain *domain, smx_entry *found, const smx_aid *aid);

/* handshakes.c */

smx_domain_handler smx_domain_initialize_update, smx_domain_external_authenticate,
    smx_domain_security_operation, smx_domain_mutual_authenticate, smx_domain_internal_authenticate;

/* key_store.c. A key that is not there gives 6A88. */

smx_domain_handler smx_domain_put_key, smx_domain_list_keys;

/* A version of 0 becomes the lowest that has this id. */
SMX_MUST_USE smx_sw smx_key_find(smx_applet_call *call, uint32_t owner, uint8_t *version,
                                 uint8_t id);
SMX_MUST_USE smx_sw smx_key_get_public(smx_applet_call *call, smx_sm2_public_key *key,
                                       uint32_t owner, uint8_t version, uint8_t id);
SMX_MUST_USE smx_sw smx_key_get_private(smx_applet_call *call, smx_sm2_private_key *key,
                                        uint32_t owner, uint8_t version, uint8_t id);
SMX_MUST_USE smx_sw smx_key_set_get(smx_applet_call *call, smx_gp_key_set *keys, uint32_t owner,
                                    uint8_t version);
SMX_MUST_USE smx_sw smx_key_set_create(smx_applet_call *call, uint32_t owner,
                                       const smx_gp_key_set *keys);

/* data_objects.c */

/* The bits of tag DF70. */
enum {
    SMX_SETTING_SCP02_05 = 0x01,
    SMX_SETTING_CHAINS = 0x02,
    SMX_MAX_OBJECT_LEN = 20
};

typedef struct {
    size_t len;
    uint8_t bytes[SMX_MAX_OBJECT_LEN];
} smx_data_object;

smx_domain_handler smx_domain_get_data, smx_domain_store_data;

/* One that was never stored is empty, and all zeros. */
SMX_MUST_USE smx_sw smx_object_get(smx_applet_call *call, smx_data_object *object, uint32_t owner,
                                   uint16_t tag);

/* A counter of two bytes, which is 0 until it is first raised. Raising FFFF gives 6985. */
SMX_MUST_USE smx_sw smx_counter_get(smx_applet_call *call, uint8_t value[2], uint32_t owner,
                                    uint16_t record);
SMX_MUST_USE smx_sw smx_counter_raise(smx_applet_call *call, uint8_t value[2], uint32_t owner,
                                      uint16_t record);

/* delegation.c */

/* 6985 unless the domain may manage content, with the token that it needs or brings. */
SMX_MUST_USE smx_sw smx_domain_authorize(smx_domain *domain, const smx_gp_request *request,
                                         smx_span fields);

/* Replies to an operation that is done, with a receipt if it was delegated. */
SMX_MUST_USE smx_sw smx_domain_confirm(smx_domain *domain, const smx_gp_request *request);

/* content.c, loading.c and life_cycle.c */

smx_domain_handler smx_domain_install, smx_domain_delete, smx_domain_load, smx_domain_get_status,
    smx_domain_set_status;

SMX_MUST_USE smx_sw smx_domain_begin_load(smx_domain *domain, const smx_gp_request *request);

#endif
