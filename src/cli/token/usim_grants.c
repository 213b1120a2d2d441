/* Which applet may use the key of which NAF: the records of EF_AC_GBAUAPI. */
#include <string.h>

#include "cli/token/usim.h"

enum {
    PROTOCOL_LEN = 5
};

static const option applet_option = {"applet", 0, "AID", .help = "the applet"};
static const option naf_option = {"naf", 0, "HOST", .help = "the NAF's domain name"};
static const option protocol_option = {"protocol", 0, "HEX",
                                       .help = "its Ua security protocol, of 5 bytes; by default\n"
                                               "0100000002, which is HTTP digest"};

#define GRANT_OPTIONS USIM_ADM_OPTIONS, &applet_option, &naf_option, &protocol_option

static usim_terminal *open_grants(const arguments *args)
{
    static const uint8_t id[] = {SMX_UICC_FID_AC_GBAUAPI >> 8, SMX_UICC_FID_AC_GBAUAPI & 0xFF};
    usim_terminal *card = usim_administer(args);
    smx_sw sw = usim_ask(card, SMX_UICC_SELECT, 0, SMX_UICC_RETURN_NOTHING, id, sizeof id);
    if (sw == SMX_SW_NO_SUCH_FILE || sw == SMX_SW_SELECTED_INACTIVE)
        fail("%s: EF_AC_GBAUAPI is %s, so no applet has access", card->token.place,
             sw == SMX_SW_NO_SUCH_FILE ? "absent" : "deactivated");
    usim_require(card, sw, "select EF_AC_GBAUAPI");
    return card;
}

/* False past the last record. A free record gives an empty NAF_ID. */
static bool read_grant(usim_terminal *card, smx_usim_grant *grant, unsigned record)
{
    if (record > SMX_USIM_MAX_RECORDS)
        return false;
    smx_sw sw =
        usim_ask(card, SMX_UICC_READ_RECORD, (uint8_t)record, SMX_UICC_ABSOLUTE_RECORD, NULL, 0);
    if (sw == SMX_APPLET_NO_RECORD)
        return false;
    usim_require(card, sw, "read EF_AC_GBAUAPI");
    if (smx_usim_grant_read(grant, card->reply, card->len) != SMX_OK)
        grant->naf_id_len = 0;
    return true;
}

static void write_record(usim_terminal *card, unsigned record,
                         const uint8_t content[SMX_USIM_RECORD_LEN])
{
    usim_require(card,
                 usim_ask(card, SMX_UICC_UPDATE_RECORD, (uint8_t)record, SMX_UICC_ABSOLUTE_RECORD,
                          content, SMX_USIM_RECORD_LEN),
                 "update EF_AC_GBAUAPI");
}

static smx_usim_grant chosen_grant(const arguments *args, uint8_t record[SMX_USIM_RECORD_LEN])
{
    static const uint8_t http_digest[PROTOCOL_LEN] = {0x01, 0x00, 0x00, 0x00, 0x02};
    smx_usim_grant grant = {.applet = gp_aid_option(args, &applet_option)};
    const char *host = option_required(args, &naf_option);
    size_t len = strlen(host);
    uint8_t *naf_id = memcpy(allocate(len + PROTOCOL_LEN), host, len);
    memcpy(naf_id + len,
           option_given(args, &protocol_option)
               ? hex_option(args, &protocol_option, PROTOCOL_LEN, PROTOCOL_LEN).data
               : http_digest,
           PROTOCOL_LEN);
    grant.naf_id = naf_id;
    grant.naf_id_len = len + PROTOCOL_LEN;
    if (len == 0 || smx_usim_grant_write(record, &grant) != SMX_OK)
        fail("--naf has %zu bytes, but needs 1 to %d", len,
             SMX_USIM_RECORD_LEN - 6 - grant.applet.len - PROTOCOL_LEN);
    return grant;
}

static bool are_equal(const smx_usim_grant *a, const smx_usim_grant *b)
{
    return a->naf_id_len == b->naf_id_len && smx_applet_aid_equal(&a->applet, &b->applet) &&
           memcmp(a->naf_id, b->naf_id, a->naf_id_len) == 0;
}

static int run_allow(const arguments *args)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_usim_grant wanted = chosen_grant(args, content), found;
    usim_terminal *card = open_grants(args);
    unsigned record, free_record = 0;
    /* Or else two runs at once could take the same record. */
    session_require(&card->token, SKF_LockDev(card->token.device, SMX_LINK_FOR_EVER));
    for (record = 1; read_grant(card, &found, record); record++) {
        if (are_equal(&wanted, &found))
            return EXIT_DONE;
        if (free_record == 0 && found.naf_id_len == 0)
            free_record = record;
    }
    if (free_record == 0)
        fail("%s: all %u grants are taken; see 'smx token usim revoke --help'", card->token.place,
             record - 1);
    write_record(card, free_record, content);
    return EXIT_DONE;
}

static int run_revoke(const arguments *args)
{
    uint8_t content[SMX_USIM_RECORD_LEN];
    smx_usim_grant unwanted = chosen_grant(args, content), found;
    usim_terminal *card = open_grants(args);
    bool was_there = false;
    memset(content, SMX_UICC_FILLER, sizeof content);
    session_require(&card->token, SKF_LockDev(card->token.device, SMX_LINK_FOR_EVER));
    for (unsigned record = 1; read_grant(card, &found, record); record++) {
        if (are_equal(&unwanted, &found)) {
            write_record(card, record, content);
            was_there = true;
        }
    }
    if (!was_there)
        fail("%s has no such grant; see 'smx token usim grants'", card->token.place);
    return EXIT_DONE;
}

/* A card's bytes must not steer a terminal, or pass for another field or line. */
static const char *as_word(const uint8_t *name, size_t len)
{
    char *word = allocate(4 * len + 1), *end = word;
    for (size_t i = 0; i < len; i++) {
        if (name[i] > ' ' && name[i] <= '~' && name[i] != '\\')
            *end++ = (char)name[i];
        else
            end = stpcpy(end, format_string("\\x%02x", name[i]));
    }
    return word;
}

static int run_grants(const arguments *args)
{
    usim_terminal *card = open_grants(args);
    const char *lines = "";
    smx_usim_grant grant;
    for (unsigned record = 1; read_grant(card, &grant, record); record++) {
        size_t host_len = grant.naf_id_len > PROTOCOL_LEN ? grant.naf_id_len - PROTOCOL_LEN : 0;
        if (grant.naf_id_len != 0)
            lines =
                format_string("%s%s %s %s\n", lines, gp_hex(grant.applet.bytes, grant.applet.len),
                              as_word(grant.naf_id, host_len),
                              gp_hex(grant.naf_id + host_len, grant.naf_id_len - host_len));
    }
    usim_print(lines);
    return EXIT_DONE;
}

const command usim_allow_command = {
    .name = "allow",
    .summary = "Let an applet use the key that is shared with a NAF",
    .operands = "NAME",
    .examples = USIM_ALLOW_EXAMPLE,
    .options = {GRANT_OPTIONS},
    .run = run_allow,
};

const command usim_revoke_command = {
    .name = "revoke",
    .summary = "Take a grant back",
    .operands = "NAME",
    .examples = USIM_ALLOW_EXAMPLE "\nsmx token usim revoke" USIM_GRANT_EXAMPLE,
    .options = {GRANT_OPTIONS},
    .run = run_revoke,
};

const command usim_grants_command = {
    .name = "grants",
    .summary = "List each grant's applet, NAF and protocol",
    .operands = "NAME",
    .examples = USIM_ALLOW_EXAMPLE "\nsmx token usim grants sim --adm-file adm",
    .options = {USIM_ADM_OPTIONS},
    .run = run_grants,
};
