/* Loading, installing, extradition and deletion, with DAP, tokens and receipts. */
#include "token/applets/applets.h"
#include "token/card/fixtures.h"
#include "token/gp/rig.h"

#define FILE_2 "F000000011"
#define DOMAIN_2 "F000000012"
#define APP_2 "F000000013"
#define BEGIN_LOAD 0x80E60200, "05" FILE_2 "00 00 00 00"

/* The card refuses, and stores nothing. */
#define NO_TRACE(bench, call, sw)                                   \
    (before = contents_of((bench)->card), REFUSED(bench, call, sw), \
     EXPECT(same(before, contents_of((bench)->card))))

static contents before;

typedef struct {
    size_t count;
    smx_gp_entry entries[64];
} listing;

static void collect(void *state, const smx_gp_entry *entry)
{
    listing *all = state;
    all->entries[all->count++] = *entry;
}

static listing list(rig *bench, smx_gp_listing which)
{
    listing all = {0};
    EXPECT_OK(smx_gp_list(&bench->host, which, collect, &all));
    return all;
}

static bool is(smx_aid aid, const char *text)
{
    smx_aid expected = aid_of(text);
    return smx_applet_aid_equal(&aid, &expected);
}

static smx_gp_request extraditing(const char *aid, const char *from, const char *to)
{
    return (smx_gp_request){SMX_GP_EXTRADITE, .aid = aid_of(aid), .domain = aid_of(to),
                            .old_domain = aid_of(from)};
}

static smx_gp_dap dap_of(const char *domain, unsigned key)
{
    smx_gp_dap dap;
    smx_aid aid = aid_of(domain);
    EXPECT_OK(smx_gp_dap_sign(private_key(key), &dap, &aid, loading(FILE_2, NULL).hash, NULL));
    return dap;
}

static smx_status load_signed(rig *bench, smx_gp_request request, const smx_gp_dap *daps,
                              size_t count, const char *file)
{
    return smx_gp_load(&bench->host, NULL, &request, daps, count, (const uint8_t *)file,
                       strlen(file));
}

static uint8_t big_file[262144];

static smx_sw compare_with_big_file(smx_applet_call *call, const void *len)
{
    smx_aid aid = aid_of(FILE_2);
    smx_entry entry;
    uint8_t chunk[1024];
    size_t at = 0, got;
    SMX_TRY(smx_entry_by_aid(call, &entry, &aid));
    for (uint16_t i = 0; smx_entry_load(call, entry.serial, chunk, sizeof chunk, &got, i) == 0x9000;
         i++, at += got)
        EXPECT_BYTES(chunk, big_file + at, got);
    EXPECT(at == *(const size_t *)len);
    return SMX_SW_OK;
}

TEST(a_load_file_is_kept_as_it_came_up_to_the_limit)
{
    static const size_t lens[] = {1, 127, 128, 236, 237, 1024, 1025, 65536, sizeof big_file - 5};
    rig *bench = rig_new(1024);
    smx_gp_request request = {SMX_GP_LOAD, .load_file = aid_of(FILE_2)};
    random_fill(big_file, sizeof big_file);
    enter(bench, ISSUER, 0);
    size_t records = count_records(&bench->card->platform.store);
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        EXPECT_OK(smx_gp_load(&bench->host, NULL, &request, NULL, 0, big_file, lens[i]));
        EXPECT_9000(smx_as_platform(bench->card->card, compare_with_big_file, &lens[i]));
        EXPECT_OK(manage(bench, naming(SMX_GP_DELETE, FILE_2)));
        EXPECT(count_records(&bench->card->platform.store) == records);
    }
    NO_TRACE(bench,
             smx_gp_load(&bench->host, NULL, &request, NULL, 0, big_file, sizeof big_file - 4),
             0x6A84);
    EXPECT_STATUS(smx_gp_load(&bench->host, NULL, &request, NULL, 0, big_file, 0), SMX_ERR_EMPTY);
    rig_free(bench);
}

TEST(a_load_that_fails_or_stops_leaves_nothing)
{
    rig *bench = rig_furnished(64);
    smx_gp_request request = {SMX_GP_LOAD, .load_file = aid_of(FILE_2)};
    NO_TRACE(bench, smx_gp_load(&bench->host, NULL, &request, NULL, 0, big_file, 40000), 0x6A84);
    NO_TRACE(bench, load_signed(bench, loading(FILE_2, NULL), NULL, 0, "abd"), 0x6985);
    NO_TRACE(bench, load_abc(bench, loading(FILE_1, NULL)), 0x6985);
    NO_TRACE(bench, load_abc(bench, loading(APP_1, NULL)), 0x6985);
    NO_TRACE(bench, load_abc(bench, loading("A0000001515350", NULL)), 0x6985);
    NO_TRACE(bench, load_abc(bench, loading(FILE_2, APP_1)), 0x6A88);

    static const struct {
        uint32_t header;
        smx_sw sw;
        const char *data;
    } endings[] = {{0x80E88002, 0x6A86, "63"},   {0x80E88000, 0x6A86, "63"},
                   {0x80E88101, 0x6A86, "63"},   {0x80E88001, 0x6A80, " "},
                   {0x80E88001, 0x6A80, "6364"}, {0x80CA00C1, 0x9000, " "}};
    for (size_t i = 0; i < SMX_COUNT(endings); i++) {
        EXPECT_REPLY(bench->card, say(bench, BEGIN_LOAD), "00");
        EXPECT_REPLY(bench->card, say(bench, 0x80E80000, "C4 820003 6162"), "00");
        EXPECT_SW(say(bench, endings[i].header, "%s", endings[i].data), endings[i].sw);
        EXPECT_SW(say(bench, 0x80E88001, "63"), 0x6985);
        EXPECT(same(before, contents_of(bench->card)));
    }

    for (size_t passed = 0; passed < 6; passed++) {
        enter(bench, ISSUER, 0);
        before = contents_of(bench->card);
        bench->cut_after = bench->exchanges + passed;
        EXPECT_STATUS(smx_gp_load(&bench->host, NULL, &request, NULL, 0, big_file, 1000),
                      SMX_ERR_LINK);
        EXPECT(same(before, contents_of(bench->card)));
    }
    enter(bench, ISSUER, 0);
    EXPECT_9000(say(bench, BEGIN_LOAD));
    EXPECT_9000(say(bench, 0x80E88000, "C4 820003 616263"));
    rig_free(bench);
}

TEST(a_load_is_checked_again_at_its_end)
{
    rig *bench = rig_furnished(64), *other = rig_beside(bench);
    enter(other, ISSUER, 0);
    EXPECT_9000(say(bench, BEGIN_LOAD));
    EXPECT_OK(add_domain(other, FILE_2, SMX_GP_SECURITY_DOMAIN));
    EXPECT_SW(say(bench, 0x80E88000, "C4 01 61"), 0x6985);

    EXPECT_9000(say(bench, 0x80E60200, "05" APP_2 "05" FILE_2 "00 00 00"));
    EXPECT_OK(manage(other, naming(SMX_GP_DELETE, FILE_2)));
    EXPECT_SW(say(bench, 0x80E88000, "C4 01 61"), 0x6A88);

    EXPECT_OK(add_domain(other, DOMAIN_2, SMX_GP_SECURITY_DOMAIN));
    EXPECT_9000(say(bench, 0x80E60200, "05" FILE_2 "05" DOMAIN_2 "00 00 00"));
    EXPECT_9000(say(other, 0x80F04080, DOMAIN_2));
    EXPECT_SW(say(bench, 0x80E88000, "C4 01 61"), 0x6985);
    rig_free(other);
    rig_free(bench);
}

TEST(a_missing_or_wrong_dap_is_refused)
{
    rig *bench = rig_furnished(64);
    smx_gp_request request = loading(FILE_2, DOMAIN_1), unhashed = request;
    smx_gp_dap right = dap_of(DOMAIN_1, DAP_KEY), flipped = right;
    smx_gp_dap wrong[] = {dap_of(DOMAIN_1, STRANGE_KEY), dap_of(ISSUER, DAP_KEY),
                          dap_of(APP_1, DAP_KEY), dap_of(APP_2, DAP_KEY)};
    flipped.signature[63] ^= 1;
    unhashed.hash = NULL;
    NO_TRACE(bench, load_abc(bench, request), 0x6985);
    NO_TRACE(bench, load_signed(bench, request, &flipped, 1, "abc"), 0x6985);
    NO_TRACE(bench, load_signed(bench, request, &right, 1, "abd"), 0x6985);
    NO_TRACE(bench, load_signed(bench, unhashed, &right, 1, "abc"), 0x6985);
    for (size_t i = 0; i < SMX_COUNT(wrong); i++)
        NO_TRACE(bench, load_signed(bench, request, (smx_gp_dap[]){right, wrong[i]}, 2, "abc"),
                 0x6985);
    EXPECT_OK(load_signed(bench, request, &right, 1, "abc"));
    EXPECT(is(list(bench, SMX_GP_LOAD_FILES).entries[1].domain, DOMAIN_1));
    EXPECT_OK(manage(bench, naming(SMX_GP_DELETE, FILE_2)));

    /* A mandated one is needed whoever gets the file. */
    EXPECT_OK(add_domain(bench, DOMAIN_2, SMX_GP_MANDATED_DAP));
    enter(bench, DOMAIN_2, 0);
    EXPECT_OK(put_public(bench, SMX_GP_DAP_KEY_VERSION, 1, 9));
    enter(bench, ISSUER, 0);
    smx_gp_dap many[33] = {dap_of(DOMAIN_2, 9)};
    for (size_t i = 1; i < SMX_COUNT(many); i++)
        many[i] = right;
    NO_TRACE(bench, load_abc(bench, loading(FILE_2, NULL)), 0x6985);
    NO_TRACE(bench, load_signed(bench, request, many, 1, "abc"), 0x6985);
    NO_TRACE(bench, load_signed(bench, request, many + 1, 1, "abc"), 0x6985);
    NO_TRACE(bench, load_signed(bench, request, many, 33, "abc"), 0x6A80);
    EXPECT_OK(load_signed(bench, request, many, 32, "abc"));
    rig_free(bench);
}

static smx_status perform(rig *bench, smx_gp_receipt *receipt, smx_gp_request request)
{
    smx_gp_dap dap = dap_of(DOMAIN_1, DAP_KEY);
    return request.operation == SMX_GP_LOAD
               ? smx_gp_load(&bench->host, receipt, &request, &dap, 1, (const uint8_t *)"abc", 3)
               : smx_gp_manage(&bench->host, receipt, &request);
}

TEST(each_delegated_operation_needs_its_own_token_and_gets_a_receipt)
{
    rig *bench = rig_furnished(64);
    smx_gp_request later = installing(FILE_2, APP_2);
    later.operation = SMX_GP_INSTALL_ONLY;
    const smx_gp_request requests[] = {loading(FILE_2, DOMAIN_1),
                                       later,
                                       naming(SMX_GP_MAKE_SELECTABLE, APP_2),
                                       naming(SMX_GP_DELETE, APP_2),
                                       installing(FILE_2, APP_2),
                                       naming(SMX_GP_DELETE_WITH_INSTANCES, FILE_2),
                                       loading(FILE_2, DOMAIN_1),
                                       extraditing(FILE_2, DOMAIN_1, ISSUER)};
    enter(bench, DOMAIN_1, 1);
    for (size_t i = 0; i < SMX_COUNT(requests); i++) {
        smx_gp_request request = requests[i], other = request, borrowed = request;
        smx_gp_receipt receipt;
        test_context("request %zu", i);
        other.aid.bytes[0] ^= 1;
        other.load_file.bytes[0] ^= 1;
        NO_TRACE(bench, perform(bench, &receipt, request), 0x6985);
        NO_TRACE(bench, perform(bench, &receipt, with_token(request, STRANGE_KEY)), 0x6985);
        borrowed.token = with_token(other, TOKEN_KEY).token;
        NO_TRACE(bench, perform(bench, &receipt, borrowed), 0x6985);
        smx_gp_request sibling = request;
        sibling.operation =
            request.operation == SMX_GP_DELETE ? SMX_GP_DELETE_WITH_INSTANCES : SMX_GP_DELETE;
        sibling.aid = request.aid.len != 0 ? request.aid : request.load_file;
        borrowed.token = with_token(sibling, TOKEN_KEY).token;
        NO_TRACE(bench, perform(bench, &receipt, borrowed), 0x6985);

        EXPECT_OK(perform(bench, &receipt, with_token(request, TOKEN_KEY)));
        EXPECT(receipt.counter == i + 1);
        EXPECT_OK(smx_gp_receipt_verify(RECEIPT_KEY, &receipt, &request));
        EXPECT_STATUS(smx_gp_receipt_verify(RECEIPT_KEY, &receipt, &other), SMX_ERR_BAD_TAG);
        receipt.counter++;
        EXPECT_STATUS(smx_gp_receipt_verify(RECEIPT_KEY, &receipt, &request), SMX_ERR_BAD_TAG);
    }
    EXPECT_REPLY(bench->card, say(bench, 0x80CA00C2, " "), "C2 02 0008");
    rig_free(bench);
}

/* The fields, what leads the token and the receipt's subject are spelled out, so that the card is
 * held to the annex and not to this project's host. */
static void expect_exchange(rig *bench, uint32_t header, const char *fields, const char *lead,
                            const char *subject)
{
    uint8_t message[300] = {(uint8_t)(header >> 8), (uint8_t)header}, data[400], input[100],
            mac[16];
    size_t len = message[2] = (uint8_t)parse_data(message + 3, fields), at = len;
    memcpy(data, message + 3, len);
    at += parse_data(data + at, lead);
    EXPECT_OK(smx_sm2_sign(private_key(TOKEN_KEY), data + at, SMX_SM2_DEFAULT_ID,
                           SMX_SM2_DEFAULT_ID_LEN, message, 3 + len, NULL));
    uint8_t reply[64];
    smx_applet_command command = {
        0x80, (uint8_t)(header >> 16), message[0], message[1], data, at + 64, 256};
    EXPECT_OK(smx_gp_send(&bench->host, reply, sizeof reply, &len, &command));
    EXPECT(len == 22 && reply[0] == 21 && reply[1] == 16 && reply[18] == 2 && reply[21] == 0);

    smx_sm4_mac_key key;
    memcpy(input, reply + 18, 4);
    EXPECT_OK(smx_sm4_mac_set_key(&key, SMX_MAC_CBC, SMX_MAC_PADDING_ISO7816, RECEIPT_KEY, NULL));
    EXPECT_OK(smx_sm4_mac(&key, mac, sizeof mac, input, 4 + parse_data(input + 4, subject)));
    EXPECT_BYTES(reply + 2, mac, sizeof mac);
}

TEST(a_token_for_a_load_must_name_the_hash)
{
    rig *bench = rig_furnished(64);
    enter(bench, DOMAIN_1, 1);
    for (int has_hash = 0; has_hash <= 1; has_hash++) {
        const char *fields = has_hash ? "05" FILE_2 "00 20 '':32 00" : "05" FILE_2 "00 00 00";
        uint8_t message[64] = {0x02, 0x00}, token[64];
        char hex[129];
        message[2] = (uint8_t)parse_data(message + 3, fields);
        EXPECT_OK(smx_sm2_sign(private_key(TOKEN_KEY), token, SMX_SM2_DEFAULT_ID,
                               SMX_SM2_DEFAULT_ID_LEN, message, 3U + message[2], NULL));
        EXPECT_SW(say(bench, 0x80E60200, "%s 40 %s", fields, hex_of(hex, token, 64)),
                  has_hash ? 0x9000 : 0x6985);
    }
    rig_free(bench);
}

TEST(no_token_is_good_while_the_issuer_has_no_key_for_them)
{
    rig *bench = rig_new(64);
    enter(bench, ISSUER, 0);
    EXPECT_OK(add_domain(bench, DOMAIN_1, SMX_GP_DELEGATED_MANAGEMENT));
    enter(bench, DOMAIN_1, 0);
    NO_TRACE(bench, load_abc(bench, with_token(loading(FILE_2, DOMAIN_1), TOKEN_KEY)), 0x6985);
    rig_free(bench);
}

TEST(a_locked_domain_is_given_nothing)
{
    rig *bench = rig_furnished(64);
    EXPECT_9000(say(bench, 0x80F04080, DOMAIN_1));
    NO_TRACE(bench, manage(bench, extraditing(APP_1, ISSUER, DOMAIN_1)), 0x6985);
    EXPECT_9000(say(bench, 0x80F04000, DOMAIN_1));
    EXPECT_OK(manage(bench, extraditing(APP_1, ISSUER, DOMAIN_1)));
    rig_free(bench);
}

TEST(making_selectable_adds_no_privilege)
{
    rig *bench = rig_furnished(64);
    smx_gp_request request = installing(FILE_1, APP_2);
    request.operation = SMX_GP_INSTALL_ONLY;
    EXPECT_OK(manage(bench, request));
    request = naming(SMX_GP_MAKE_SELECTABLE, APP_2);
    request.privileges = SMX_GP_SECURITY_DOMAIN;
    NO_TRACE(bench, manage(bench, request), 0x6A80);

    /* With its own privileges it passes this check, and is found to be selectable already. */
    EXPECT_OK(add_domain(bench, DOMAIN_2, SMX_GP_SECURITY_DOMAIN));
    request.aid = aid_of(DOMAIN_2);
    NO_TRACE(bench, manage(bench, request), 0x6985);
    rig_free(bench);
}

TEST(tokens_and_receipts_have_the_annexs_layout)
{
    rig *bench = rig_furnished(64);
    EXPECT_OK(manage(bench, extraditing(FILE_1, ISSUER, DOMAIN_1)));
    enter(bench, DOMAIN_1, 1);
    const char *install = "05" FILE_1 "05" NOTEBOOK "05" APP_2 "03 000000 8185 EF00 C98180 '':128";
    expect_exchange(bench, 0x80E60400, install, "40", "05" FILE_1 "05" APP_2);
    expect_exchange(bench, 0x80E60800, "00 00 05" APP_2 "01 00 00", "40", "00 05" APP_2);
    expect_exchange(bench, 0x80E40000, "4F05" APP_2 "B603 420101", "9E40", "05" APP_2);
    expect_exchange(bench, 0x80E60C00, install, "40", "05" FILE_1 "05" APP_2);
    expect_exchange(bench, 0x80E61000, "08" ISSUER "00 05" APP_2 "00 00", "40",
                    "05" DOMAIN_1 "05" APP_2 "08" ISSUER);
    rig_free(bench);
}

TEST(a_domain_manages_only_with_the_right_and_only_its_own)
{
    rig *bench = rig_furnished(64);
    smx_gp_receipt receipt;
    NO_TRACE(bench, manage(bench, with_token(naming(SMX_GP_DELETE, APP_1), STRANGE_KEY)), 0x6985);
    EXPECT_OK(add_domain(bench, DOMAIN_2, SMX_GP_AUTHORIZED_MANAGEMENT));
    EXPECT_OK(add_domain(bench, "F000000022", SMX_GP_SECURITY_DOMAIN));
    enter(bench, "F000000022", 0);
    NO_TRACE(bench, load_abc(bench, loading(FILE_2, NULL)), 0x6985);
    NO_TRACE(bench, load_abc(bench, with_token(loading(FILE_2, NULL), TOKEN_KEY)), 0x6985);

    enter(bench, DOMAIN_2, 0);
    const smx_gp_request foreign[] = {loading(FILE_2, ISSUER),
                                      loading(FILE_2, DOMAIN_1),
                                      installing(FILE_1, APP_2),
                                      naming(SMX_GP_DELETE, APP_1),
                                      naming(SMX_GP_DELETE, DOMAIN_2),
                                      naming(SMX_GP_DELETE, ISSUER),
                                      extraditing(APP_1, ISSUER, DOMAIN_2)};
    for (size_t i = 0; i < SMX_COUNT(foreign); i++)
        NO_TRACE(bench, perform(bench, &receipt, foreign[i]), 0x6985);
    NO_TRACE(bench, add_domain(bench, APP_2, SMX_GP_SECURITY_DOMAIN), 0x6985);

    EXPECT_OK(perform(bench, &receipt, loading(FILE_2, NULL)));
    EXPECT_FILLED(&receipt, 0, sizeof receipt);
    EXPECT_OK(manage(bench, installing(FILE_2, APP_2)));
    listing seen = list(bench, SMX_GP_APPLICATIONS);
    EXPECT(seen.count == 2 && is(seen.entries[0].aid, DOMAIN_2) &&
           is(seen.entries[1].domain, DOMAIN_2));

    /* What it has handed over, it cannot take down with the load file. */
    EXPECT_OK(manage(bench, extraditing(APP_2, DOMAIN_2, DOMAIN_1)));
    NO_TRACE(bench, manage(bench, naming(SMX_GP_DELETE_WITH_INSTANCES, FILE_2)), 0x6985);
    smx_card_reset(bench->card->card);
    EXPECT_9000(card_dev_auth(bench->card, DEVICE_KEY));
    EXPECT_SW(card_say(bench->card, 0x00E40400, APP_2), 0x6982);
    rig_free(bench);
}

TEST(installing_binds_a_module_and_passes_its_parameters)
{
    rig *bench = rig_furnished(64), *user = rig_beside(bench);
    smx_gp_request request = installing(FILE_1, APP_2), wrong = request;
    wrong.module = aid_of(APP_2);
    NO_TRACE(bench, manage(bench, wrong), 0x6A88);
    NO_TRACE(bench, manage(bench, installing(FILE_2, APP_2)), 0x6A88);
    NO_TRACE(bench, manage(bench, installing(APP_1, APP_2)), 0x6A88);
    NO_TRACE(bench, manage(bench, installing(FILE_1, APP_1)), 0x6985);
    wrong = request;
    wrong.privileges = SMX_GP_SECURITY_DOMAIN;
    NO_TRACE(bench, manage(bench, wrong), 0x6A80);
    static const uint32_t privileges[] = {0,
                                          0x400000,
                                          0x810000,
                                          0x840000,
                                          0xA04000,
                                          SMX_GP_TOKEN_VERIFICATION,
                                          SMX_GP_RECEIPT_GENERATION};
    for (size_t i = 0; i < SMX_COUNT(privileges); i++)
        NO_TRACE(bench, add_domain(bench, DOMAIN_2, privileges[i]), 0x6A80);
    EXPECT_SW(say(bench, 0x80E60C00, "05" FILE_1 "05" NOTEBOOK "05" APP_2 "01 00 00 00"), 0x6A80);
    EXPECT_SW(say(bench, 0x80E60C00, "05" FILE_1 "05" NOTEBOOK "04 F0000000 01 00 02 C900 00"),
              0x6A80);
    EXPECT_SW(say(bench, 0x80E62000, "00 00 05" APP_1 "00 00 00"), 0x6A86);
    request.parameters = (const uint8_t *)"\x6A\x81";
    request.parameters_len = 2;
    NO_TRACE(bench, manage(bench, request), 0x6A81);

    random_fill(big_file, 900);
    request.operation = SMX_GP_INSTALL_ONLY;
    request.parameters = big_file;
    request.parameters_len = 900;
    EXPECT_STATUS(smx_gp_token_sign(private_key(0), (uint8_t[64]){0}, &request, NULL),
                  SMX_ERR_INPUT_TOO_LONG);
    EXPECT_OK(manage(bench, request));
    REFUSED(user, try_select(user, APP_2), 0x6A82);
    EXPECT_OK(manage(bench, naming(SMX_GP_MAKE_SELECTABLE, APP_2)));
    NO_TRACE(bench, manage(bench, naming(SMX_GP_MAKE_SELECTABLE, APP_2)), 0x6985);
    EXPECT_OK(try_select(user, APP_2));
    EXPECT(say(user, 0x80020000, " ") == 0x9000 && user->card->len == 900);
    EXPECT_BYTES(user->card->reply, big_file, 900);
    rig_free(user);
    rig_free(bench);
}

TEST(nothing_is_deleted_from_under_what_depends_on_it)
{
    rig *bench = rig_furnished(64);
    NO_TRACE(bench, manage(bench, naming(SMX_GP_DELETE, FILE_1)), 0x6985);
    NO_TRACE(bench, manage(bench, naming(SMX_GP_DELETE_WITH_INSTANCES, ISSUER)), 0x6985);
    NO_TRACE(bench, manage(bench, naming(SMX_GP_DELETE, APP_2)), 0x6A88);
    NO_TRACE(bench, manage(bench, extraditing(DOMAIN_1, ISSUER, DOMAIN_1)), 0x6985);
    NO_TRACE(bench, manage(bench, extraditing(FILE_1, ISSUER, APP_1)), 0x6A88);
    EXPECT_OK(manage(bench, extraditing(APP_1, ISSUER, DOMAIN_1)));
    NO_TRACE(bench, manage(bench, naming(SMX_GP_DELETE_WITH_INSTANCES, DOMAIN_1)), 0x6985);
    EXPECT_OK(manage(bench, naming(SMX_GP_DELETE_WITH_INSTANCES, FILE_1)));
    EXPECT_OK(manage(bench, naming(SMX_GP_DELETE, DOMAIN_1)));
    EXPECT(list(bench, SMX_GP_APPLICATIONS).count + list(bench, SMX_GP_LOAD_FILES).count == 0);
    /* The device's 3, the contents, and the issuer's head, 8 keys and counter. */
    EXPECT(count_records(&bench->card->platform.store) == 14);
    rig_free(bench);
}

TEST(a_long_list_comes_in_pages)
{
    rig *bench = rig_furnished(64);
    char aid[40];
    EXPECT_REPLY(bench->card, say(bench, 0x80F28002, "4F00"),
                 "E326 4F08" ISSUER "9F7001 01 C503 806080 C407 A0000001515350 CC08" ISSUER);
    EXPECT_REPLY(bench->card, say(bench, 0x80F22002, "4F00 5C014F"),
                 "E315 4F05" FILE_1 "9F7001 01 CC08" ISSUER);
    EXPECT_SW(say(bench, 0x80F22002, "4F01 A0"), 0x6A88);
    EXPECT_SW(say(bench, 0x80F21002, "4F00"), 0x6A86);
    EXPECT_SW(say(bench, 0x80F24000, "4F00"), 0x6A86);
    EXPECT_SW(say(bench, 0x80F24002, "4F"), 0x6A80);
    EXPECT_SW(say(bench, 0x80F24003, "4F00"), 0x6985);
    for (unsigned i = 0; i < 40; i++) {
        (void)snprintf(aid, sizeof aid, "F1000000%02X '':%u", i, i % 12);
        EXPECT_OK(manage(bench, installing(FILE_1, aid)));
    }
    EXPECT_SW(say(bench, 0x80F24002, "4F00"), 0x6310);
    EXPECT_SW(say(bench, 0x80F22003, "4F00"), 0x6985);

    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC_AND_ENCRYPTION);
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    listing all = list(bench, SMX_GP_APPLICATIONS);
    EXPECT(all.count == 42 && all.entries[1].privileges == 0xE00000);
    for (unsigned i = 0; i < 40; i++)
        EXPECT(all.entries[2 + i].aid.bytes[4] == i && is(all.entries[2 + i].load_file, FILE_1));
    rig_free(bench);
}
