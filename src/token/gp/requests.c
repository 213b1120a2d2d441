/* The data of INSTALL and DELETE, and the signatures that authorise them (GM/T 0056 Annex A). */
#include "token/gp/gp.h"

enum {
    HASH_LEN = 32,
    TOKEN_LEN = SMX_SM2_SIGNATURE_LEN,
    MAX_SIGNED_FIELDS_LEN = 255
};

/* The fields of INSTALL in their order. Its parameters and its token follow. */
typedef enum {
    EMPTY,
    LOAD_FILE,
    MODULE,
    AID,
    DOMAIN,
    DOMAIN_OR_EMPTY,
    HASH_OR_EMPTY,
    PRIVILEGES
} field;

static const struct {
    smx_gp_header header;
    bool has_parameters;
    uint8_t count, fields[4];
} layouts[] = {
    [SMX_GP_LOAD] = {{SMX_GP_INS_INSTALL, 0x02, 0},
                     false,
                     3,
                     {LOAD_FILE, DOMAIN_OR_EMPTY, HASH_OR_EMPTY}},
    [SMX_GP_INSTALL] = {{SMX_GP_INS_INSTALL, 0x0C, 0},
                        true,
                        4,
                        {LOAD_FILE, MODULE, AID, PRIVILEGES}},
    [SMX_GP_INSTALL_ONLY] = {{SMX_GP_INS_INSTALL, 0x04, 0},
                             true,
                             4,
                             {LOAD_FILE, MODULE, AID, PRIVILEGES}},
    [SMX_GP_MAKE_SELECTABLE] = {{SMX_GP_INS_INSTALL, 0x08, 0},
                                false,
                                4,
                                {EMPTY, EMPTY, AID, PRIVILEGES}},
    [SMX_GP_EXTRADITE] = {{SMX_GP_INS_INSTALL, 0x10, 0}, false, 4, {DOMAIN, EMPTY, AID, EMPTY}},
    [SMX_GP_DELETE] = {.header = {SMX_GP_INS_DELETE, 0, 0x00}},
    [SMX_GP_DELETE_WITH_INSTANCES] = {.header = {SMX_GP_INS_DELETE, 0, 0x80}},
};

smx_gp_header smx_header_of(smx_gp_operation operation)
{
    return layouts[(size_t)operation < SMX_COUNT(layouts) ? operation : 0].header;
}

smx_gp_operation smx_operation_of(smx_gp_header header)
{
    size_t i = SMX_COUNT(layouts) - 1;
    while (i != 0 && memcmp(&layouts[i].header, &header, sizeof header) != 0)
        i--;
    return (smx_gp_operation)i;
}

static bool is_deletion(const smx_gp_request *request)
{
    return smx_header_of(request->operation).ins == SMX_GP_INS_DELETE;
}

static bool put_aid(smx_der_writer *writer, const smx_aid *aid)
{
    if (!smx_aid_is_valid(aid))
        return false;
    smx_ber_put_lv(writer, aid->bytes, aid->len);
    return true;
}

static bool put_field(smx_der_writer *writer, field which, const smx_gp_request *request)
{
    uint8_t privileges[4];
    switch (which) {
    case LOAD_FILE:
        return put_aid(writer, &request->load_file);
    case MODULE:
        return put_aid(writer, &request->module);
    case AID:
        return put_aid(writer, &request->aid);
    case DOMAIN:
    case DOMAIN_OR_EMPTY:
        if (which == DOMAIN || request->domain.len != 0)
            return put_aid(writer, &request->domain);
        break;
    case HASH_OR_EMPTY:
        smx_ber_put_lv(writer, request->hash, request->hash != NULL ? HASH_LEN : 0);
        return true;
    case PRIVILEGES:
        smx_store_be32(privileges, request->privileges);
        smx_ber_put_lv(writer, privileges + 1, (request->privileges & 0xFFFF) != 0 ? 3 : 1);
        return privileges[0] == 0;
    case EMPTY:
        break;
    }
    smx_ber_put8(writer, 0);
    return true;
}

/* A length of BER with no tag before it. */
static void put_parameters(smx_der_writer *writer, const smx_gp_request *request)
{
    uint8_t inner[SMX_DER_MAX_HEADER_LEN], outer[SMX_DER_MAX_HEADER_LEN];
    smx_der_writer tagged = SMX_DER_WRITER(inner), length = SMX_DER_WRITER(outer);
    smx_der_put_header(&tagged, SMX_TAG_PARAMETERS, request->parameters_len);
    smx_der_put_header(&length, 0, tagged.len + request->parameters_len);
    smx_der_put_raw(writer, outer + 1, length.len - 1);
    smx_der_put_raw(writer, inner, tagged.len);
    smx_der_put_raw(writer, request->parameters, request->parameters_len);
}

static smx_status room_status(const smx_der_writer *writer)
{
    return writer->status == SMX_OK ? SMX_OK : SMX_ERR_INPUT_TOO_LONG;
}

static smx_status put_fields(smx_der_writer *writer, const smx_gp_request *request)
{
    if (smx_header_of(request->operation).ins == 0)
        return SMX_ERR_ARGUMENT;
    if (is_deletion(request)) {
        smx_ber_put8(writer, SMX_TAG_AID);
        return put_aid(writer, &request->aid) ? room_status(writer) : SMX_ERR_ARGUMENT;
    }
    for (size_t i = 0; i < layouts[request->operation].count; i++) {
        if (!put_field(writer, layouts[request->operation].fields[i], request))
            return SMX_ERR_ARGUMENT;
    }
    if (layouts[request->operation].has_parameters)
        put_parameters(writer, request);
    else
        smx_ber_put8(writer, 0);
    return room_status(writer);
}

smx_status smx_request_write(smx_der_writer *writer, const smx_gp_request *request)
{
    SMX_CHECK(put_fields(writer, request));
    if (!is_deletion(request))
        smx_ber_put_lv(writer, request->token, request->token != NULL ? TOKEN_LEN : 0);
    else if (request->token != NULL)
        smx_ber_put(writer, SMX_TAG_TOKEN, request->token, TOKEN_LEN);
    return room_status(writer);
}

static void get_field(smx_gp_request *request, field which, smx_ber value)
{
    if (value.len == 0 && (which == DOMAIN_OR_EMPTY || which == HASH_OR_EMPTY))
        return;
    switch (which) {
    case LOAD_FILE:
        request->load_file = smx_ber_aid(value);
        break;
    case MODULE:
        request->module = smx_ber_aid(value);
        break;
    case AID:
        request->aid = smx_ber_aid(value);
        break;
    case DOMAIN:
    case DOMAIN_OR_EMPTY:
        request->domain = smx_ber_aid(value);
        break;
    case HASH_OR_EMPTY:
        request->hash = smx_ber_exactly(value, HASH_LEN);
        break;
    case PRIVILEGES:
        request->privileges = smx_ber_privileges(value);
        break;
    case EMPTY:
        smx_ber_end(&value);
    }
}

/* System parameters, such as quotas, are passed over. */
static void get_parameters(smx_gp_request *request, smx_ber all)
{
    while (smx_ber_more(&all)) {
        uint16_t tag = smx_ber_peek(&all);
        smx_ber value = smx_ber_get(&all, tag);
        if (tag == SMX_TAG_PARAMETERS) {
            smx_ber_require(&all, request->parameters == NULL);
            request->parameters = value.bytes;
            request->parameters_len = value.len;
        }
    }
    smx_ber_require(&all,
                    request->parameters != NULL || !layouts[request->operation].has_parameters);
}

bool smx_request_parse(smx_gp_request *request, smx_span *fields, smx_gp_operation operation,
                       smx_span data)
{
    bool failed;
    smx_ber all = smx_ber_open(&failed, data.bytes, data.len);
    *request = (smx_gp_request){.operation = operation};
    if (is_deletion(request)) {
        request->aid = smx_ber_aid(smx_ber_get(&all, SMX_TAG_AID));
        if (smx_ber_peek(&all) == SMX_TAG_TOKEN_CONTROL)
            smx_ber_get(&all, SMX_TAG_TOKEN_CONTROL);
    } else {
        for (size_t i = 0; i < layouts[operation].count; i++)
            get_field(request, layouts[operation].fields[i], smx_ber_lv(&all));
        get_parameters(request, smx_ber_value(&all));
    }
    *fields = (smx_span){data.bytes, data.len - all.len};

    if (!is_deletion(request) || all.len != 0) {
        smx_ber token = is_deletion(request) ? smx_ber_get(&all, SMX_TAG_TOKEN) : smx_ber_lv(&all);
        if (token.len != 0)
            request->token = smx_ber_exactly(token, TOKEN_LEN);
    }
    return smx_ber_end(&all);
}

static smx_status digest_for_token(const smx_sm2_public_key *key, uint8_t digest[32],
                                   smx_gp_operation operation, smx_span fields)
{
    smx_gp_header header = smx_header_of(operation);
    const uint8_t lead[] = {header.p1, header.p2, (uint8_t)fields.len};
    smx_sm3_ctx hash;
    if (fields.len > MAX_SIGNED_FIELDS_LEN)
        return SMX_ERR_INPUT_TOO_LONG;
    SMX_CHECK(smx_sm2_digest_init(key, &hash, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN));
    smx_sm3_update(&hash, lead, sizeof lead);
    smx_sm3_update(&hash, fields.bytes, fields.len);
    smx_sm3_final(&hash, digest);
    return SMX_OK;
}

smx_status smx_gp_token_sign(const smx_sm2_private_key *key, uint8_t token[64],
                             const smx_gp_request *request, const smx_rng *rng)
{
    uint8_t fields[MAX_SIGNED_FIELDS_LEN], digest[32];
    smx_der_writer writer = SMX_DER_WRITER(fields);
    if (request->operation == SMX_GP_LOAD && request->hash == NULL)
        return SMX_ERR_ARGUMENT;
    smx_status status = put_fields(&writer, request);
    if (status == SMX_OK)
        status = digest_for_token(smx_sm2_public_key_of(key), digest, request->operation,
                                  (smx_span){fields, writer.len});
    SMX_WIPE(fields); /* an applet's parameters may hold its keys */
    return status == SMX_OK ? smx_sm2_sign_digest(key, token, digest, rng) : status;
}

bool smx_token_verifies(const smx_sm2_public_key *key, const smx_gp_request *request,
                        smx_span fields)
{
    uint8_t digest[32];
    return digest_for_token(key, digest, request->operation, fields) == SMX_OK &&
           smx_sm2_verify_digest(key, request->token, digest) == SMX_OK;
}

smx_status smx_gp_dap_sign(const smx_sm2_private_key *key, smx_gp_dap *dap, const smx_aid *domain,
                           const uint8_t hash[32], const smx_rng *rng)
{
    if (!smx_aid_is_valid(domain))
        return SMX_ERR_ARGUMENT;
    dap->domain = *domain;
    return smx_sm2_sign(key, dap->signature, SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN, hash,
                        HASH_LEN, rng);
}
