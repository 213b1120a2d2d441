/* SM2 keys to and from lists of parameters, which is how they pass between providers. */
#include "provider/sm2.h"
#include "sm2/sm2.h"

static const char *const point_formats[] = {"uncompressed", "compressed", "hybrid"};
static const char *const encodings[] = {OSSL_PKEY_EC_ENCODING_GROUP,
                                        OSSL_PKEY_EC_ENCODING_EXPLICIT};
static const char *const field_types[] = {"prime-field"};

/* Numbers. OpenSSL's have any size and the machine's byte order; its BIGNUMs would not convert a
 * private key in constant time. */

static size_t place_of_byte(size_t significance, size_t size)
{
    const uint16_t one = 1;
    return *(const uint8_t *)&one == 1 ? significance : size - 1 - significance;
}

static void write_number(uint8_t *out, size_t size, const uint8_t number[32])
{
    for (size_t i = 0; i < size; i++)
        out[place_of_byte(i, size)] = i < 32 ? number[31 - i] : 0;
}

static bool read_number(uint8_t number[32], const OSSL_PARAM *param)
{
    const uint8_t *in = param->data;
    uint32_t excess = 0;
    if (param->data_type != OSSL_PARAM_UNSIGNED_INTEGER || in == NULL)
        return false;
    memset(number, 0, 32);
    for (size_t i = 0; i < param->data_size; i++) {
        uint8_t byte = in[place_of_byte(i, param->data_size)];
        if (i < 32)
            number[31 - i] = byte;
        else
            excess |= byte;
    }
    /* Every valid key has none. */
    return smx_declassify_mask(smx_mask_is_zero(excess));
}

static int put_number(OSSL_PARAM *param, const uint8_t number[32])
{
    param->return_size = 32;
    if (param->data_type != OSSL_PARAM_UNSIGNED_INTEGER ||
        (param->data != NULL && param->data_size < 32))
        return PROV_R_FAILED_TO_SET_PARAMETER;
    if (param->data != NULL) {
        write_number(param->data, param->data_size, number);
        param->return_size = param->data_size;
    }
    return 0;
}

/* Points. Beside the engine's forms, SEC 1 has a hybrid: x and y, after the parity of y. */

static size_t write_point(uint8_t out[65], const uint8_t xy[64], unsigned format)
{
    static const uint8_t markers[] = {4, 2, 6};
    out[0] = (uint8_t)(markers[format] | (format != POINT_UNCOMPRESSED && xy[63] % 2));
    memcpy(out + 1, xy, 64);
    return format == POINT_COMPRESSED ? 33 : 65;
}

static bool read_point(uint8_t xy[64], const OSSL_PARAM *param)
{
    const uint8_t *in = param->data;
    size_t len = param->data_size;
    if (!param_has_bytes(param) || len == 64)
        return false;
    if (len == 65 && in[0] == (6 | in[64] % 2))
        in++, len--;
    return smx_sm2_point_convert(xy, SMX_SM2_POINT_BARE, in, len) == SMX_OK;
}

static void public_point(uint8_t xy[64], const smx_sm2_public_key *key)
{
    if (smx_sm2_public_key_to_bytes(key, xy, SMX_SM2_POINT_BARE) != SMX_OK)
        memset(xy, 0, 64);
}

/* The curve */

static const char *const curve_numbers[] = {OSSL_PKEY_PARAM_EC_P, OSSL_PKEY_PARAM_EC_A,
                                            OSSL_PKEY_PARAM_EC_B, OSSL_PKEY_PARAM_EC_ORDER,
                                            OSSL_PKEY_PARAM_EC_COFACTOR};

/* False if `name` is none of those. */
static bool curve_number(uint8_t number[32], const char *name)
{
    static const smx_u256 one = SMX_U256(0, 0, 0, 1);
    if (strcmp(name, OSSL_PKEY_PARAM_EC_P) == 0)
        smx_u256_store(number, &smx_sm2_p.value);
    else if (strcmp(name, OSSL_PKEY_PARAM_EC_A) == 0)
        memcpy(number, smx_sm2_parameters[0], 32);
    else if (strcmp(name, OSSL_PKEY_PARAM_EC_B) == 0)
        memcpy(number, smx_sm2_parameters[1], 32);
    else if (strcmp(name, OSSL_PKEY_PARAM_EC_ORDER) == 0)
        smx_u256_store(number, &smx_sm2_n.value);
    else if (strcmp(name, OSSL_PKEY_PARAM_EC_COFACTOR) == 0)
        smx_u256_store(number, &one);
    else
        return false;
    return true;
}

static const uint8_t *generator(void)
{
    return (const uint8_t *)smx_sm2_parameters + 64;
}

static bool fits_curve(const OSSL_PARAM *param)
{
    static const char *const names[] = {"SM2", SM2_OID};
    uint8_t given[64], ours[32];
    if (param_is(param, OSSL_PKEY_PARAM_GROUP_NAME))
        return smx_param_choice(param, names, SMX_COUNT(names)) >= 0;
    if (param_is(param, OSSL_PKEY_PARAM_EC_FIELD_TYPE))
        return smx_param_choice(param, field_types, 1) == 0;
    if (param_is(param, OSSL_PKEY_PARAM_EC_GENERATOR))
        return read_point(given, param) && memcmp(given, generator(), 64) == 0;
    return !curve_number(ours, param->key) ||
           (read_number(given, param) && memcmp(given, ours, 32) == 0);
}

/* Into a key */

static int set_curve_or_style(void *object, const OSSL_PARAM *param)
{
    smx_key_style *style = &((smx_provider_key *)object)->style;
    int value = 0;
    if (param_is(param, OSSL_PKEY_PARAM_EC_POINT_CONVERSION_FORMAT)) {
        if ((value = smx_param_choice(param, point_formats, SMX_COUNT(point_formats))) < 0)
            return PROV_R_BAD_ENCODING;
        style->point_format = (unsigned)value;
    } else if (param_is(param, OSSL_PKEY_PARAM_EC_ENCODING)) {
        if ((value = smx_param_choice(param, encodings, SMX_COUNT(encodings))) < 0)
            return PROV_R_BAD_ENCODING;
        style->explicit_curve = value != 0;
    } else if (param_is(param, OSSL_PKEY_PARAM_EC_INCLUDE_PUBLIC)) {
        if (!OSSL_PARAM_get_int(param, &value))
            return PROV_R_FAILED_TO_GET_PARAMETER;
        style->omits_public = value == 0;
    } else if (param_is(param, OSSL_PKEY_PARAM_EC_DECODED_FROM_EXPLICIT_PARAMS)) {
        if (!OSSL_PARAM_get_int(param, &value))
            return PROV_R_FAILED_TO_GET_PARAMETER;
        style->decoded_from_explicit = value != 0;
    }
    return fits_curve(param) ? 0 : PROV_R_INVALID_CURVE;
}

int smx_key_set_curve_and_style(smx_provider_key *key, const OSSL_PARAM params[])
{
    return smx_params_set(key->provider, key, params, set_curve_or_style);
}

static smx_status take_private(smx_provider_key *key, const OSSL_PARAM *param)
{
    uint8_t d[32];
    smx_status status = read_number(d, param) ? smx_sm2_private_key_from_bytes(&key->private_key, d)
                                              : SMX_ERR_BAD_PRIVATE_KEY;
    SMX_WIPE(d);
    return status == SMX_OK ? smx_key_complete(key, true) : status;
}

static smx_status take_public(smx_provider_key *key, const OSSL_PARAM *param)
{
    uint8_t given[64], derived[64];
    if (!read_point(given, param))
        return SMX_ERR_BAD_POINT;
    if (!key->has_private) {
        smx_status status = smx_sm2_public_key_from_bytes(&key->public_key, given, sizeof given);
        return status == SMX_OK ? smx_key_complete(key, false) : status;
    }
    public_point(derived, &key->public_key);
    return memcmp(given, derived, sizeof given) == 0 ? SMX_OK : SMX_ERR_KEY_MISMATCH;
}

/* Changes the key only if all is well. Either half may be NULL. */
static int change(smx_provider_key *key, const OSSL_PARAM params[], const OSSL_PARAM *private_half,
                  const OSSL_PARAM *public_half)
{
    smx_provider_key changed = *key;
    smx_status status = SMX_OK;
    int done = smx_key_set_curve_and_style(&changed, params);
    if (done && private_half != NULL)
        status = take_private(&changed, private_half);
    if (done && status == SMX_OK && public_half != NULL)
        status = take_public(&changed, public_half);
    if (status != SMX_OK)
        done = FAIL(key->provider, PROV_R_INVALID_KEY, smx_status_string(status));
    if (done)
        *key = changed;
    SMX_WIPE(changed);
    return done;
}

int smx_key_import(void *key, int selection, const OSSL_PARAM params[])
{
    const OSSL_PARAM *private_half = NULL, *public_half = NULL;
    if (selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY)
        private_half = OSSL_PARAM_locate_const(params, OSSL_PKEY_PARAM_PRIV_KEY);
    if (selection & OSSL_KEYMGMT_SELECT_KEYPAIR)
        public_half = OSSL_PARAM_locate_const(params, OSSL_PKEY_PARAM_PUB_KEY);
    return key != NULL && change(key, params, private_half, public_half);
}

int smx_key_set(void *key, const OSSL_PARAM params[])
{
    const OSSL_PARAM *point = OSSL_PARAM_locate_const(params, OSSL_PKEY_PARAM_ENCODED_PUBLIC_KEY);
    return key != NULL && change(key, params, NULL, point);
}

/* Out of a key */

static int put_point(OSSL_PARAM *param, const uint8_t xy[64], unsigned format)
{
    uint8_t point[65];
    size_t len = write_point(point, xy, format);
    return OSSL_PARAM_set_octet_string(param, point, len) ? 0 : PROV_R_FAILED_TO_SET_PARAMETER;
}

static int get_of_pair(const smx_provider_key *key, OSSL_PARAM *param)
{
    uint8_t bytes[64];
    if (key->has_private && param_is(param, OSSL_PKEY_PARAM_PRIV_KEY)) {
        if (smx_sm2_private_key_to_bytes(&key->private_key, bytes) != SMX_OK)
            return PROV_R_NOT_A_PRIVATE_KEY;
        int reason = put_number(param, bytes);
        SMX_WIPE(bytes);
        return reason;
    }
    if (!key->has_public)
        return 0;
    public_point(bytes, &key->public_key);
    if (param_is(param, OSSL_PKEY_PARAM_PUB_KEY))
        return put_point(param, bytes, key->style.point_format);
    if (param_is(param, OSSL_PKEY_PARAM_ENCODED_PUBLIC_KEY))
        return put_point(param, bytes, POINT_UNCOMPRESSED);
    if (param_is(param, OSSL_PKEY_PARAM_EC_PUB_X))
        return put_number(param, bytes);
    return param_is(param, OSSL_PKEY_PARAM_EC_PUB_Y) ? put_number(param, bytes + 32) : 0;
}

static int get_param(void *object, OSSL_PARAM *param)
{
    const smx_provider_key *key = object;
    uint8_t number[32];
    if (param_is(param, OSSL_PKEY_PARAM_DEFAULT_DIGEST))
        return smx_param_put_text(param, "SM3");
    if (param_is(param, OSSL_PKEY_PARAM_BITS))
        return smx_param_put_size(param, 256);
    if (param_is(param, OSSL_PKEY_PARAM_SECURITY_BITS))
        return smx_param_put_size(param, 128);
    if (param_is(param, OSSL_PKEY_PARAM_MAX_SIZE))
        return smx_param_put_size(param, SMX_SM2_MAX_DER_SIGNATURE_LEN);
    if (param_is(param, OSSL_PKEY_PARAM_GROUP_NAME))
        return smx_param_put_text(param, "SM2");
    if (param_is(param, OSSL_PKEY_PARAM_EC_FIELD_TYPE))
        return smx_param_put_text(param, field_types[0]);
    if (param_is(param, OSSL_PKEY_PARAM_EC_ENCODING))
        return smx_param_put_text(param, encodings[key->style.explicit_curve]);
    if (param_is(param, OSSL_PKEY_PARAM_EC_POINT_CONVERSION_FORMAT))
        return smx_param_put_text(param, point_formats[key->style.point_format]);
    if (param_is(param, OSSL_PKEY_PARAM_EC_INCLUDE_PUBLIC))
        return smx_param_put_size(param, !key->style.omits_public);
    if (param_is(param, OSSL_PKEY_PARAM_EC_DECODED_FROM_EXPLICIT_PARAMS))
        return smx_param_put_size(param, key->style.decoded_from_explicit);
    if (param_is(param, OSSL_PKEY_PARAM_EC_GENERATOR))
        return put_point(param, generator(), key->style.point_format);
    return curve_number(number, param->key) ? put_number(param, number) : get_of_pair(key, param);
}

int smx_key_get(void *object, OSSL_PARAM params[])
{
    smx_provider_key *key = object;
    return key != NULL && smx_params_get(key->provider, key, params, get_param);
}

typedef struct {
    OSSL_PARAM params[16];
    _Alignas(int) uint8_t values[16][68];
    size_t count;
} exported;

static void ask_for(exported *list, const char *name, unsigned type, size_t size)
{
    list->params[list->count] =
        (OSSL_PARAM){name, type, list->values[list->count], size, OSSL_PARAM_UNMODIFIED};
    list->count++;
}

int smx_key_export(void *object, int selection, OSSL_CALLBACK *receive, void *receiver)
{
    const smx_provider_key *key = object;
    exported list = {.count = 0};
    const size_t room = sizeof list.values[0];
    if (key == NULL)
        return 0;
    if (selection & OSSL_KEYMGMT_SELECT_DOMAIN_PARAMETERS) {
        ask_for(&list, OSSL_PKEY_PARAM_GROUP_NAME, OSSL_PARAM_UTF8_STRING, room);
        ask_for(&list, OSSL_PKEY_PARAM_EC_ENCODING, OSSL_PARAM_UTF8_STRING, room);
        ask_for(&list, OSSL_PKEY_PARAM_EC_FIELD_TYPE, OSSL_PARAM_UTF8_STRING, room);
        ask_for(&list, OSSL_PKEY_PARAM_EC_GENERATOR, OSSL_PARAM_OCTET_STRING, room);
        ask_for(&list, OSSL_PKEY_PARAM_EC_DECODED_FROM_EXPLICIT_PARAMS, OSSL_PARAM_INTEGER,
                sizeof(int));
        for (size_t i = 0; i < SMX_COUNT(curve_numbers); i++)
            ask_for(&list, curve_numbers[i], OSSL_PARAM_UNSIGNED_INTEGER, 32);
    }
    if (selection & OSSL_KEYMGMT_SELECT_ALL_PARAMETERS)
        ask_for(&list, OSSL_PKEY_PARAM_EC_POINT_CONVERSION_FORMAT, OSSL_PARAM_UTF8_STRING, room);
    if ((selection & OSSL_KEYMGMT_SELECT_OTHER_PARAMETERS) && key->style.omits_public)
        ask_for(&list, OSSL_PKEY_PARAM_EC_INCLUDE_PUBLIC, OSSL_PARAM_INTEGER, sizeof(int));
    if ((selection & OSSL_KEYMGMT_SELECT_KEYPAIR) && key->has_public)
        ask_for(&list, OSSL_PKEY_PARAM_PUB_KEY, OSSL_PARAM_OCTET_STRING, room);
    if ((selection & OSSL_KEYMGMT_SELECT_PRIVATE_KEY) && key->has_private)
        ask_for(&list, OSSL_PKEY_PARAM_PRIV_KEY, OSSL_PARAM_UNSIGNED_INTEGER, 32);

    int done = smx_key_get(object, list.params);
    for (size_t i = 0; i < list.count; i++)
        list.params[i].data_size = list.params[i].return_size;
    done = done && receive(list.params, receiver);
    SMX_WIPE(list);
    return done;
}
