/* GET DATA and STORE DATA. Anyone may read all of it. */
#include "token/gp/domain.h"

enum {
    OBJECTS_GROUP = 0x0070,
    LONG_GROUP_LEN = 0xFF,
    MAX_STORED_LEN = 2048,
    MAX_CERTIFICATES_LEN = SMX_GP_MAX_CHAIN_LEN * SMX_GP_MAX_CERTIFICATE_LEN
};

/* Tag 5A in full, with the only algorithms that the annex has: those of SCP02, SCP11, DAP, tokens
 * and receipts. */
static const uint8_t algorithms[] = {0xA5, 3,    0x19, 0x19, 0x18, 0xA6, 2,    0x20, 0x28, 0xA7,
                                     2,    0x20, 0x28, 0xA8, 2,    0x20, 0x28, 0xA9, 1,    0x19};

typedef struct {
    uint16_t tag;
    uint8_t min_len, max_len;
} object_kind;

static const object_kind *kind_of(uint16_t tag)
{
    static const object_kind kinds[] = {{SMX_TAG_ISSUER_NUMBER, 1, 16},
                                        {SMX_TAG_IMAGE_NUMBER, 1, 16},
                                        {SMX_TAG_ALGORITHMS, 3, sizeof algorithms},
                                        {SMX_TAG_DIVERSIFICATION, 10, 10},
                                        {SMX_TAG_SETTINGS, 1, 1}};
    for (size_t i = 0; i < SMX_COUNT(kinds); i++) {
        if (kinds[i].tag == tag)
            return &kinds[i];
    }
    return NULL;
}

static smx_sw load_public(smx_applet_call *call, uint32_t owner, uint8_t *out, size_t capacity,
                          size_t *len, uint16_t record)
{
    SMX_TRY(smx_entry_load(call, owner, out, capacity, len, record));
    /* GET DATA tells it to anyone. */
    smx_declassify(out, *len);
    return SMX_SW_OK;
}

smx_sw smx_object_get(smx_applet_call *call, smx_data_object *object, uint32_t owner, uint16_t tag)
{
    *object = (smx_data_object){0};
    return smx_unless(
        load_public(call, owner, object->bytes, kind_of(tag)->max_len, &object->len, tag & 0xFF),
        SMX_APPLET_NO_RECORD);
}

smx_sw smx_counter_get(smx_applet_call *call, uint8_t value[2], uint32_t owner, uint16_t record)
{
    size_t len;
    value[0] = value[1] = 0;
    return smx_unless(load_public(call, owner, value, 2, &len, record), SMX_APPLET_NO_RECORD);
}

smx_sw smx_counter_raise(smx_applet_call *call, uint8_t value[2], uint32_t owner, uint16_t record)
{
    SMX_TRY(smx_counter_get(call, value, owner, record));
    if (++value[1] == 0 && ++value[0] == 0)
        return SMX_SW_CONDITIONS_NOT_MET;
    return smx_entry_write(call, owner, record, value, 2);
}

/* A6 { 83 { id, version } } */
static smx_sw take_key_reference(smx_domain *domain, uint8_t *id, uint8_t *version, smx_ber *from)
{
    smx_ber control = smx_ber_get(from, SMX_TAG_CONTROL);
    const uint8_t *reference = smx_ber_exactly(smx_ber_get(&control, SMX_TAG_KEY_REFERENCE), 2);
    if (!smx_ber_end(&control))
        return SMX_SW_BAD_VALUE;
    *id = reference[0];
    *version = reference[1];
    return smx_key_find(domain->call, domain->self->serial, version, *id);
}

/* GET DATA. Each of these replies with the bare value. */

static smx_sw put_certificates(smx_domain *domain)
{
    bool failed;
    uint8_t id, version;
    smx_der_writer *reply = &domain->reply;
    smx_ber data = smx_ber_open(&failed, domain->data.bytes, domain->data.len);
    SMX_TRY(take_key_reference(domain, &id, &version, &data));
    if (!smx_ber_end(&data))
        return SMX_SW_BAD_VALUE;
    smx_sw sw = load_public(domain->call, domain->self->serial, reply->bytes, reply->capacity,
                            &reply->len, smx_key_record(version, id) | SMX_CERTIFICATES_BIT);
    return sw == SMX_APPLET_NO_RECORD ? SMX_SW_NO_SUCH_OBJECT : sw;
}

static smx_sw put_counter(smx_domain *domain, uint16_t tag)
{
    uint8_t value[2], version = 0;
    uint32_t owner = tag == SMX_TAG_SEQUENCE_COUNTER ? domain->self->serial : domain->card.issuer;
    if (tag == SMX_TAG_SEQUENCE_COUNTER)
        SMX_TRY(smx_key_find(domain->call, owner, &version, SMX_SCP02_MAC_ID));
    SMX_TRY(smx_counter_get(domain->call, value, owner,
                            version != 0 ? smx_key_record(version, SMX_SEQUENCE_ID) : tag));
    smx_der_put_raw(&domain->reply, value, sizeof value);
    return SMX_SW_OK;
}

static smx_sw put_value(smx_domain *domain, uint16_t tag)
{
    smx_data_object object;
    if (tag == SMX_TAG_CERTIFICATES)
        return put_certificates(domain);
    if (domain->data.len != 0)
        return SMX_SW_WRONG_LENGTH;
    if (tag == SMX_TAG_KEYS)
        return smx_domain_list_keys(domain);
    if (tag == SMX_TAG_SEQUENCE_COUNTER || tag == SMX_TAG_CONFIRMATION_COUNTER)
        return put_counter(domain, tag);
    if (kind_of(tag) == NULL)
        return SMX_SW_NO_SUCH_OBJECT;

    SMX_TRY(smx_object_get(domain->call, &object, domain->self->serial, tag));
    if (object.len == 0 && tag == SMX_TAG_ALGORITHMS)
        smx_der_put_raw(&domain->reply, algorithms, sizeof algorithms);
    else
        smx_der_put_raw(&domain->reply, object.bytes, object.len);
    return domain->reply.len != 0 ? SMX_SW_OK : SMX_SW_NO_SUCH_OBJECT;
}

smx_sw smx_domain_get_data(smx_domain *domain)
{
    uint16_t tag = (uint16_t)(domain->p1 << 8 | domain->p2);
    SMX_TRY(put_value(domain, tag));
    if (domain->cla != SMX_CLA_INTERINDUSTRY)
        smx_ber_wrap(&domain->reply, tag);
    return SMX_SW_OK;
}

/* STORE DATA */

/* Each element is optional, but comes once, and with the value that `algorithms` gives it. */
static bool names_known_algorithms(smx_ber elements)
{
    unsigned seen = 0;
    while (smx_ber_more(&elements)) {
        size_t at = 0;
        while (at < sizeof algorithms && algorithms[at] != elements.bytes[0])
            at += 2u + algorithms[at + 1];
        if (at == sizeof algorithms || (seen >> at & 1))
            return false;
        seen |= 1u << at;
        smx_ber_expect(&elements, algorithms + at, 2u + algorithms[at + 1]);
    }
    return smx_ber_end(&elements);
}

static smx_sw admit_algorithms(smx_domain *domain, smx_ber value)
{
    smx_data_object stored;
    bool is_personalized = domain->is_issuer ? domain->card.life >= SMX_GP_CARD_SECURED
                                             : domain->self->life == SMX_GP_PERSONALIZED;
    SMX_TRY(smx_object_get(domain->call, &stored, domain->self->serial, SMX_TAG_ALGORITHMS));
    if (is_personalized || stored.len != 0)
        return SMX_SW_CONDITIONS_NOT_MET;
    return names_known_algorithms(value) ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

static smx_sw store_object(smx_domain *domain, smx_ber *objects)
{
    uint16_t tag = smx_ber_peek(objects);
    smx_ber value = smx_ber_get(objects, tag);
    const object_kind *kind = kind_of(tag);
    if (kind == NULL || value.len < kind->min_len || value.len > kind->max_len ||
        (tag == SMX_TAG_SETTINGS &&
         (value.bytes[0] & ~(SMX_SETTING_SCP02_05 | SMX_SETTING_CHAINS))))
        return SMX_SW_BAD_VALUE;
    if (tag == SMX_TAG_ALGORITHMS)
        SMX_TRY(admit_algorithms(domain, value));
    return smx_applet_write(domain->call, tag & 0xFF, value.bytes, value.len);
}

static bool end_in_key(smx_ber certificates, const smx_sm2_public_key *key)
{
    uint8_t own[SMX_SM2_POINT_BARE], certified[SMX_SM2_POINT_BARE];
    smx_status status;
    smx_gp_certificate last;
    smx_der row = smx_der_open(&status, certificates.bytes, certificates.len);
    do {
        smx_span der = smx_certificate_take(&row);
        if (status != SMX_OK || smx_gp_certificate_read(&last, der.bytes, der.len) != SMX_OK)
            return false;
    } while (row.len != 0);
    return smx_sm2_public_key_to_bytes(key, own, SMX_SM2_POINT_BARE) == SMX_OK &&
           smx_sm2_public_key_to_bytes(&last.key, certified, SMX_SM2_POINT_BARE) == SMX_OK &&
           memcmp(own, certified, sizeof own) == 0;
}

static smx_sw store_certificates(smx_domain *domain, smx_ber *objects)
{
    uint8_t id, version;
    smx_sm2_private_key key;
    SMX_TRY(take_key_reference(domain, &id, &version, objects));
    smx_ber certificates = smx_ber_get(objects, SMX_TAG_CERTIFICATES);
    /* What could never be read back is not stored. */
    if (certificates.len > MAX_CERTIFICATES_LEN ||
        certificates.len + SMX_BER_MAX_HEADER_LEN > domain->reply.capacity)
        return SMX_SW_NO_SPACE;
    SMX_TRY(smx_key_get_private(domain->call, &key, domain->self->serial, version, id));
    bool is_right = end_in_key(certificates, smx_sm2_public_key_of(&key));
    smx_sm2_private_key_wipe(&key);
    if (!is_right)
        return SMX_SW_BAD_VALUE;
    return smx_applet_write(domain->call, smx_key_record(version, id) | SMX_CERTIFICATES_BIT,
                            certificates.bytes, certificates.len);
}

static smx_sw store_objects(smx_domain *domain, smx_ber objects)
{
    do {
        SMX_TRY(smx_ber_peek(&objects) == SMX_TAG_CONTROL ? store_certificates(domain, &objects)
                                                          : store_object(domain, &objects));
    } while (smx_ber_more(&objects));
    return SMX_SW_OK;
}

static smx_sw store_groups(smx_domain *domain, smx_ber groups)
{
    do {
        smx_ber_require(&groups, smx_ber_number(&groups, 2) == OBJECTS_GROUP);
        size_t len = smx_ber_number(&groups, 1);
        if (len == LONG_GROUP_LEN)
            len = smx_ber_number(&groups, 2);
        SMX_TRY(store_objects(domain, smx_ber_take(&groups, len)));
    } while (smx_ber_more(&groups));
    return SMX_SW_OK;
}

smx_sw smx_domain_store_data(smx_domain *domain)
{
    smx_domain_state *state = domain->state;
    uint8_t format = domain->p1 & (uint8_t)~SMX_GP_LAST_BLOCK;
    /* A host may start again at any time. */
    domain->continues = domain->continues && domain->p2 != 0;
    if ((format != 0 && format != SMX_GP_DATA_GROUPS && format != SMX_GP_DATA_OBJECTS) ||
        domain->p2 != (domain->continues ? state->next_block : 0) ||
        (domain->continues && format != state->format))
        return SMX_SW_BAD_P1_P2;
    SMX_TRY(smx_domain_stage(domain, MAX_STORED_LEN));
    if (!(domain->p1 & SMX_GP_LAST_BLOCK)) {
        if (domain->p2 == UINT8_MAX)
            return SMX_SW_BAD_P1_P2;
        state->format = format;
        state->next_block = (uint8_t)(domain->p2 + 1);
        state->pending = SMX_GP_INS_STORE_DATA;
        return SMX_SW_OK;
    }

    bool failed;
    smx_ber whole = smx_ber_open(&failed, domain->staged, state->staged_len);
    /* No tag starts with a zero, and the one group does. */
    bool has_groups = format == SMX_GP_DATA_GROUPS ||
                      (format == 0 && whole.len != 0 && whole.bytes[0] == OBJECTS_GROUP >> 8);
    return has_groups ? store_groups(domain, whole) : store_objects(domain, whole);
}
