/* A domain's keys, and PUT KEY. A key's version and id say what it is for, and so its type. */
#include "token/gp/domain.h"

enum {
    POINT_LEN = SMX_SM2_POINT_UNCOMPRESSED,
    SET_SIZE = 3,
    MAX_KEYS = 64,
    /* Newer hosts take the check value over a block of these, and SCP02 over zeros. */
    NEWER_CHECK_FILLER = 0x02
};

static bool is_set_version(unsigned version)
{
    return version >= 0x20 && version <= 0x2F;
}

static bool is_in_set(unsigned version, unsigned id)
{
    return is_set_version(version) && id >= SMX_SCP02_ENC_ID && id <= SMX_SCP02_DEK_ID;
}

/* 0 if no key belongs there. */
static uint8_t type_at(unsigned version, unsigned id)
{
    if (version == 0 || version > SMX_MAX_KEY_VERSION)
        return 0;
    if (is_in_set(version, id) || (version == SMX_GP_RECEIPT_KEY_VERSION && id == 1))
        return SMX_KEY_TYPE_SM4;
    if (id == SMX_GP_SCP11A_KEY_ID || id == SMX_GP_SCP11B_KEY_ID)
        return SMX_KEY_TYPE_SM2_PRIVATE;
    bool verifies = version == SMX_GP_TOKEN_KEY_VERSION || version == SMX_GP_DAP_KEY_VERSION;
    return id == SMX_GP_CA_KEY_ID || (verifies && id == 1) ? SMX_KEY_TYPE_SM2_PUBLIC : 0;
}

static size_t len_of(uint8_t type)
{
    if (type == SMX_KEY_TYPE_SM4)
        return SMX_SM4_KEY_LEN;
    return type == SMX_KEY_TYPE_SM2_PUBLIC ? POINT_LEN : SMX_SM2_PRIVATE_KEY_LEN;
}

/* Moves on to the next key's record. Start from 0. */
static smx_sw next_key(smx_applet_call *call, uint32_t owner, uint16_t *record)
{
    do {
        *record = *record < SMX_FIRST_KEY_RECORD ? SMX_FIRST_KEY_RECORD : (uint16_t)(*record + 1);
        smx_sw sw = smx_entry_seek(call, owner, record);
        if (sw == SMX_APPLET_NO_RECORD || (sw == SMX_SW_OK && *record >= SMX_CERTIFICATES_BIT))
            return SMX_SW_NO_SUCH_OBJECT;
        SMX_TRY(sw);
    } while ((*record & 0xFF) == SMX_SEQUENCE_ID);
    return SMX_SW_OK;
}

smx_sw smx_key_find(smx_applet_call *call, uint32_t owner, uint8_t *version, uint8_t id)
{
    /* Each search starts where the key would be, since a flash log is slow to search. */
    for (unsigned next = *version != 0 ? *version : 1; next <= SMX_MAX_KEY_VERSION;) {
        uint16_t wanted = smx_key_record(next, id), record = (uint16_t)(wanted - 1);
        SMX_TRY(next_key(call, owner, &record));
        if ((record & 0xFF) == id && (*version == 0 || record == wanted)) {
            *version = (uint8_t)(record >> 8);
            return SMX_SW_OK;
        }
        if (*version != 0)
            break;
        next = (record >> 8) + ((record & 0xFF) > id ? 1u : 0u);
    }
    return SMX_SW_NO_SUCH_OBJECT;
}

static smx_sw get(smx_applet_call *call, uint8_t *out, uint8_t type, uint32_t owner,
                  uint8_t version, uint8_t id)
{
    SMX_TRY(smx_key_find(call, owner, &version, id));
    if (type_at(version, id) != type)
        return SMX_SW_NO_SUCH_OBJECT;
    return smx_entry_get(call, owner, out, len_of(type), smx_key_record(version, id));
}

smx_sw smx_key_get_public(smx_applet_call *call, smx_sm2_public_key *key, uint32_t owner,
                          uint8_t version, uint8_t id)
{
    uint8_t point[POINT_LEN];
    SMX_TRY(get(call, point, SMX_KEY_TYPE_SM2_PUBLIC, owner, version, id));
    /* It came in clear. */
    smx_declassify(point, sizeof point);
    smx_status status = smx_sm2_public_key_from_bytes(key, point, sizeof point);
    return smx_call_fail(call, status == SMX_OK ? SMX_OK : SMX_ERR_STORE_DAMAGED);
}

smx_sw smx_key_get_private(smx_applet_call *call, smx_sm2_private_key *key, uint32_t owner,
                           uint8_t version, uint8_t id)
{
    uint8_t d[SMX_SM2_PRIVATE_KEY_LEN];
    SMX_TRY(get(call, d, SMX_KEY_TYPE_SM2_PRIVATE, owner, version, id));
    smx_status status = smx_sm2_private_key_from_bytes(key, d);
    SMX_WIPE(d);
    return smx_call_fail(call, status == SMX_OK ? SMX_OK : SMX_ERR_STORE_DAMAGED);
}

smx_sw smx_key_set_get(smx_applet_call *call, smx_gp_key_set *keys, uint32_t owner, uint8_t version)
{
    keys->version = version;
    SMX_TRY(get(call, keys->enc, SMX_KEY_TYPE_SM4, owner, version, SMX_SCP02_ENC_ID));
    SMX_TRY(get(call, keys->mac, SMX_KEY_TYPE_SM4, owner, version, SMX_SCP02_MAC_ID));
    return get(call, keys->dek, SMX_KEY_TYPE_SM4, owner, version, SMX_SCP02_DEK_ID);
}

/* The counter is stored at once, so that a full store cannot keep a channel from opening. */
static smx_sw start_sequence(smx_applet_call *call, uint32_t owner, uint8_t version)
{
    static const uint8_t zero[2];
    return smx_entry_write(call, owner, smx_key_record(version, SMX_SEQUENCE_ID), zero,
                           sizeof zero);
}

smx_sw smx_key_set_create(smx_applet_call *call, uint32_t owner, const smx_gp_key_set *keys)
{
    const uint8_t *each[SET_SIZE] = {keys->enc, keys->mac, keys->dek};
    if (!is_set_version(keys->version))
        return SMX_SW_BAD_VALUE;
    for (unsigned i = 0; i < SET_SIZE; i++)
        SMX_TRY(smx_entry_write(call, owner, smx_key_record(keys->version, SMX_SCP02_ENC_ID + i),
                                each[i], SMX_SM4_KEY_LEN));
    return start_sequence(call, owner, keys->version);
}

smx_sw smx_domain_list_keys(smx_domain *domain)
{
    smx_sw sw;
    for (uint16_t record = 0;
         (sw = next_key(domain->call, domain->self->serial, &record)) == SMX_SW_OK;) {
        uint8_t id = (uint8_t)record, version = (uint8_t)(record >> 8), type = type_at(version, id);
        const uint8_t info[] = {id, version, type, (uint8_t)len_of(type)};
        smx_ber_put(&domain->reply, SMX_TAG_KEY_INFO, info, sizeof info);
    }
    return smx_unless(sw, SMX_SW_NO_SUCH_OBJECT);
}

/* PUT KEY */

static smx_sw take_sm4(smx_domain *domain, uint8_t *key, smx_ber value, smx_ber *fields)
{
    /* Newer hosts put the key's own length first. */
    if (value.len == 1 + SMX_SM4_KEY_LEN)
        value = smx_ber_lv(&value);
    const uint8_t *sealed = smx_ber_exactly(value, SMX_SM4_KEY_LEN);
    const uint8_t *check = smx_ber_exactly(smx_ber_lv(fields), SMX_KEY_CHECK_LEN);
    if (check == NULL)
        return SMX_SW_BAD_VALUE;

    uint8_t older[SMX_KEY_CHECK_LEN], newer[SMX_KEY_CHECK_LEN];
    smx_channel_open_key(&domain->state->channel, key, sealed, SMX_SM4_KEY_LEN);
    smx_key_check_value(key, older, 0);
    smx_key_check_value(key, newer, NEWER_CHECK_FILLER);
    smx_der_put_raw(&domain->reply, check, SMX_KEY_CHECK_LEN);
    /* The status word tells as much. */
    return smx_declassify_mask(smx_mask_equal(older, check, sizeof older) |
                               smx_mask_equal(newer, check, sizeof newer))
               ? SMX_SW_OK
               : SMX_SW_BAD_CHECK_VALUE;
}

static smx_sw take_sm2(smx_domain *domain, uint8_t *key, uint8_t type, smx_ber value,
                       smx_ber *fields)
{
    smx_ber_expect(fields, SMX_SM2_KEY_TRAILER, sizeof SMX_SM2_KEY_TRAILER);
    const uint8_t *bytes = smx_ber_exactly(value, len_of(type));
    if (bytes == NULL)
        return SMX_SW_BAD_VALUE;
    if (type == SMX_KEY_TYPE_SM2_PUBLIC) {
        memcpy(key, bytes, POINT_LEN);
        return smx_sm2_point_check(key, POINT_LEN) == SMX_OK ? SMX_SW_OK : SMX_SW_BAD_VALUE;
    }
    smx_sm2_private_key checked;
    smx_channel_open_key(&domain->state->channel, key, bytes, SMX_SM2_PRIVATE_KEY_LEN);
    smx_status status = smx_sm2_private_key_from_bytes(&checked, key);
    smx_sm2_private_key_wipe(&checked);
    return status == SMX_OK ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

static smx_sw remove_record(smx_domain *domain, uint16_t record)
{
    return smx_entry_remove(domain->call, domain->self->serial, record, record);
}

/* Where one key of the command goes. */
typedef struct {
    uint8_t replaced, version, id;
} place;

static smx_sw make_room(smx_domain *domain, place at)
{
    uint32_t owner = domain->self->serial;
    if (at.replaced != 0) {
        uint16_t old = smx_key_record(at.replaced, at.id);
        SMX_TRY(smx_key_find(domain->call, owner, &at.replaced, at.id));
        /* Id 1 means something else under each version. */
        if (at.replaced != at.version && at.id == 1 &&
            !(is_set_version(at.replaced) && is_set_version(at.version)))
            return SMX_SW_BAD_VALUE;
        SMX_TRY(remove_record(domain, old));
        SMX_TRY(remove_record(domain, old | SMX_CERTIFICATES_BIT));
    }
    smx_sw sw = smx_key_find(domain->call, owner, &at.version, at.id);
    return sw == SMX_SW_OK ? SMX_SW_BAD_VALUE : smx_unless(sw, SMX_SW_NO_SUCH_OBJECT);
}

static smx_sw put_one(smx_domain *domain, uint8_t key[POINT_LEN], smx_ber *fields, place at)
{
    uint8_t type = (uint8_t)smx_ber_number(fields, 1);
    smx_ber value = smx_ber_value(fields);
    if (*fields->failed)
        return SMX_SW_BAD_VALUE;
    if (type != SMX_KEY_TYPE_SM4 && type != SMX_KEY_TYPE_SM2_PUBLIC &&
        type != SMX_KEY_TYPE_SM2_PRIVATE)
        return SMX_SW_ALGORITHM_NOT_SUPPORTED;
    bool is_issuers = at.id == 1 && (at.version == SMX_GP_TOKEN_KEY_VERSION ||
                                     at.version == SMX_GP_RECEIPT_KEY_VERSION);
    if (type != type_at(at.version, at.id) || (is_issuers && !domain->is_issuer))
        return SMX_SW_BAD_VALUE;
    SMX_TRY(type == SMX_KEY_TYPE_SM4 ? take_sm4(domain, key, value, fields)
                                     : take_sm2(domain, key, type, value, fields));
    SMX_TRY(make_room(domain, at));
    return smx_applet_write(domain->call, smx_key_record(at.version, at.id), key, len_of(type));
}

static smx_sw require_few_keys(smx_domain *domain)
{
    uint16_t record = 0;
    for (size_t count = 0; count <= MAX_KEYS; count++) {
        smx_sw sw = next_key(domain->call, domain->self->serial, &record);
        if (sw != SMX_SW_OK)
            return smx_unless(sw, SMX_SW_NO_SUCH_OBJECT);
    }
    return SMX_SW_NO_SPACE;
}

/* A set is always whole: a part of one can only take the place of the same part. */
static smx_sw complete_set(smx_domain *domain, place first, size_t count)
{
    if (count != SET_SIZE)
        return first.replaced == first.version ? SMX_SW_OK : SMX_SW_BAD_VALUE;
    if (first.replaced != 0)
        SMX_TRY(remove_record(domain, smx_key_record(first.replaced, SMX_SEQUENCE_ID)));
    return start_sequence(domain->call, domain->self->serial, first.version);
}

smx_sw smx_domain_put_key(smx_domain *domain)
{
    bool failed;
    smx_ber fields = smx_ber_open(&failed, domain->data.bytes, domain->data.len);
    const place first = {domain->p1 & SMX_MAX_KEY_VERSION, (uint8_t)smx_ber_number(&fields, 1),
                         domain->p2 & (uint8_t)~SMX_GP_MORE};
    place at = first;
    smx_ber_put8(&domain->reply, first.version);
    do {
        uint8_t key[POINT_LEN];
        smx_sw sw = put_one(domain, key, &fields, at);
        SMX_WIPE(key);
        SMX_TRY(sw);
        at.id++;
    } while ((domain->p2 & SMX_GP_MORE) && smx_ber_more(&fields));
    if (!smx_ber_end(&fields))
        return SMX_SW_BAD_VALUE;
    if (is_in_set(first.version, first.id))
        SMX_TRY(complete_set(domain, first, (size_t)at.id - first.id));
    return require_few_keys(domain);
}
