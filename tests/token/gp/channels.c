/* Secure channels: what opens one, and all that ends it. */
#include "token/card/fixtures.h"
#include "token/gp/host.h"
#include "token/gp/rig.h"

#define GET_STATUS 0x80F28002, "4F00"
#define HELLO "80500000 08 1122334455667788 00"

typedef enum {
    SCP02_MAC,
    SCP02_ENCRYPTED,
    SCP11_MAC,
    SCP11_ENCRYPTED,
    KINDS
} channel_kind;

static smx_status open_scp02(rig *bench, const smx_gp_key_set *keys, smx_gp_level level)
{
    return smx_gp_scp02_open(&bench->host, keys, level, SMX_GP_SCP02_15);
}

static void open_channel(rig *bench, channel_kind kind)
{
    smx_gp_level level =
        kind == SCP02_MAC || kind == SCP11_MAC ? SMX_GP_MAC : SMX_GP_MAC_AND_ENCRYPTION;
    smx_gp_scp11 how = scp11_of_host(level);
    EXPECT_OK(kind < SCP11_MAC ? open_scp02(bench, key_set(0), level)
                               : smx_gp_scp11_open(&bench->host, &how));
}

static rig *with_scp11(void)
{
    rig *bench = rig_new(64);
    enter(bench, ISSUER, 0);
    provision_scp11(bench);
    bench->card_script.varies = true;
    return bench;
}

typedef struct {
    size_t len;
    uint8_t bytes[64];
} wrapped;

/* STORE DATA of tag 45, so that a command which got through would show. */
static wrapped wrap(rig *bench, uint8_t value)
{
    const uint8_t data[] = {0x45, 1, value};
    wrapped command;
    EXPECT_OK(smx_gp_wrap(&bench->host, command.bytes, sizeof command.bytes, &command.len,
                          &(smx_applet_command){0x80, 0xE2, 0x90, 0, data, sizeof data, 0}));
    return command;
}

static smx_sw deliver(rig *bench, wrapped command)
{
    return card_transmit(bench->card, command.bytes, command.len);
}

/* After `bad` not even `good`, which was due, gets through. */
static void expect_end(rig *bench, wrapped bad, wrapped good)
{
    contents before = contents_of(bench->card);
    smx_sw sw = deliver(bench, bad);
    EXPECT((sw == 0x6982 || sw == 0x6700) && bench->card->len == 0);
    EXPECT_SW(deliver(bench, good), 0x6982);
    EXPECT_SW(raw(bench, "80F28002 02 4F00"), 0x6982);
    EXPECT(same(before, contents_of(bench->card)));
}

TEST(a_replayed_or_reordered_or_unprotected_command_ends_the_channel)
{
    rig *bench = with_scp11();
    for (channel_kind kind = 0; kind < KINDS; kind++) {
        test_context("kind %d", kind);
        open_channel(bench, kind);
        wrapped first = wrap(bench, 1), second = wrap(bench, 2);
        EXPECT_9000(deliver(bench, first));
        expect_end(bench, first, second);

        open_channel(bench, kind);
        expect_end(bench, first, wrap(bench, 1)); /* from the session before */

        open_channel(bench, kind);
        first = wrap(bench, 3);
        expect_end(bench, wrap(bench, 4), first);

        open_channel(bench, kind);
        expect_end(bench, (wrapped){5, {0x80, 0xCA, 0x00, 0x45}}, wrap(bench, 5));
        EXPECT_REPLY(bench->card, raw(bench, "80CA0045 00"), "45 01 01");
    }
    rig_free(bench);
}

TEST(so_does_a_change_to_any_byte_or_a_cut_anywhere)
{
    rig *bench = with_scp11();
    for (channel_kind kind = 0; kind < KINDS; kind++) {
        open_channel(bench, kind);
        for (size_t at = 0, len = wrap(bench, 0).len; at < 3 * len; at++) {
            test_context("kind %d, case %zu", kind, at);
            open_channel(bench, kind);
            wrapped good = wrap(bench, 1), bad = good;
            if (at < len)
                bad.bytes[at] ^= (uint8_t)(1 << (at + kind) % 8);
            else
                bad.len = at - (at < 2 * len ? len : 2 * len);
            if (at >= 2 * len && bad.len > 4) /* with an Lc to match */
                bad.bytes[4] = (uint8_t)(bad.len - 5);
            expect_end(bench, bad, good);
        }
    }
    rig_free(bench);
}

TEST(so_do_a_select_and_a_reset_and_a_new_handshake)
{
    rig *bench = with_scp11();
    for (channel_kind kind = 0; kind < KINDS; kind++) {
        for (int how = 0; how < 3; how++) {
            open_channel(bench, kind);
            if (how == 0)
                smx_card_reset(bench->card->card);
            EXPECT_9000(raw(bench, how < 2 ? "00A40400 00" : HELLO));
            EXPECT_SW(deliver(bench, wrap(bench, 1)), 0x6982);
        }
    }
    rig_free(bench);
}

TEST(data_of_every_length_gets_through_and_an_error_keeps_the_channel)
{
    static const uint8_t data[SMX_GP_MAX_DATA_LEN + 1] = {0x80};
    rig *bench = with_scp11();
    uint8_t reply[64];
    size_t len;
    for (channel_kind kind = 0; kind < KINDS; kind++) {
        open_channel(bench, kind);
        smx_applet_command unknown = {0x80, 0x10, .data = data};
        for (; unknown.len <= SMX_GP_MAX_DATA_LEN; unknown.len += unknown.len < 274 ? 1 : 125) {
            test_context("kind %d, len %zu", kind, unknown.len);
            REFUSED(bench, smx_gp_send(&bench->host, reply, sizeof reply, &len, &unknown), 0x6D00);
            EXPECT((bench->sent[4] != 0) == (unknown.len <= (kind % 2 == 0 ? 247 : 239)));
        }
        unknown.len = sizeof data;
        EXPECT_STATUS(smx_gp_send(&bench->host, reply, sizeof reply, &len, &unknown),
                      SMX_ERR_INPUT_TOO_LONG);
        unknown.len = 60;
        EXPECT_STATUS(smx_gp_wrap(&bench->host, reply, sizeof reply, &len, &unknown),
                      SMX_ERR_BUFFER_TOO_SMALL);
        EXPECT_9000(say(bench, GET_STATUS));
    }
    rig_free(bench);
}

TEST(bad_padding_under_a_right_mac_ends_the_channel)
{
    rig *bench = with_scp11();
    for (channel_kind kind = SCP02_ENCRYPTED; kind < KINDS; kind += 2) {
        open_channel(bench, kind);
        smx_channel *channel = &smx_host_of(&bench->host)->channel;
        wrapped bad = {5 + 24, {0x84, 0xE2, 0x90, 0, 24}};
        if (kind == SCP11_ENCRYPTED) {
            channel->level = SMX_GP_MAC;
            smx_scp11_protect(channel, bad.bytes, &(smx_message){bad.bytes + 5, 16});
        } else {
            bad = wrap(bench, 1);
            smx_encrypt_one_block(channel->enc, bad.bytes + 5, (uint8_t[16]){0x45, 1, 1, 0x81});
        }
        expect_end(bench, bad, wrap(bench, 2));
    }
    rig_free(bench);
}

static unsigned sequence_counter(rig *bench)
{
    EXPECT_9000(raw(bench, "00CA00C1 00"));
    return (unsigned)bench->card->reply[0] << 8 | bench->card->reply[1];
}

/* The first half of SCP02, by hand. Returns EXTERNAL AUTHENTICATE. */
static wrapped greet(rig *bench, uint8_t level, uint8_t error)
{
    smx_challenges challenges;
    smx_channel channel;
    uint8_t cards[8];
    wrapped command = {21, {0x84, 0x82, level, 0, 16}};
    EXPECT(raw(bench, HELLO) == 0x9000 && bench->card->len == 28);
    parse_data(challenges.host, "1122334455667788");
    memcpy(challenges.sequence, bench->card->reply + 12, 2);
    memcpy(challenges.card, bench->card->reply + 14, 6);
    smx_scp02_start(&channel, key_set(0), challenges.sequence, SMX_GP_SCP02_15);
    smx_scp02_cryptograms(&channel, cards, command.bytes + 5, &challenges);
    command.bytes[5] ^= error;
    smx_scp02_protect(&channel, command.bytes, &(smx_message){command.bytes + 5, 8});
    return command;
}

TEST(scp02_opens_only_for_the_right_second_step_at_the_right_time)
{
    rig *bench = rig_new(64);
    EXPECT_SW(deliver(bench, greet(bench, 0, 1)), 0x6300);
    EXPECT_SW(raw(bench, "80F28002 02 4F00"), 0x6982);
    EXPECT_SW(deliver(bench, greet(bench, 2, 0)), 0x6A86);

    wrapped right = greet(bench, 0, 0), wrong = right;
    wrong.bytes[20] ^= 1;
    expect_end(bench, wrong, right);
    right = greet(bench, 0, 0);
    expect_end(bench, (wrapped){13, {0x80, 0x82, 0, 0, 8}}, right);
    right = greet(bench, 0, 0);
    EXPECT(sequence_counter(bench) == 0);
    EXPECT_SW(deliver(bench, right), 0x6982);

    EXPECT_SW(raw(bench, "80500000 07 11223344556677"), 0x6700);
    EXPECT_SW(raw(bench, "80502100 08 1122334455667788"), 0x6A88);
    EXPECT_SW(raw(bench, "80500001 08 1122334455667788"), 0x6A86);
    EXPECT_SW(raw(bench, "A0500000 08 1122334455667788"), 0x6E00);

    EXPECT_SW(raw(bench, "80820000 08 1122334455667788"), 0x6982);
    enter(bench, ISSUER, 0);
    EXPECT_SW(say(bench, 0x80820000, "1122334455667788"), 0x6985);

    /* At level 00 commands need no MAC. */
    EXPECT_9000(deliver(bench, right = greet(bench, 0, 0)));
    EXPECT_9000(raw(bench, "80F28002 02 4F00"));
    EXPECT(sequence_counter(bench) == 2);
    greet(bench, 0, 0);
    EXPECT_SW(deliver(bench, right), 0x6982);
    rig_free(bench);
}

TEST(no_two_connections_get_the_same_session_keys)
{
    rig *bench = rig_new(64), *second = rig_beside(bench);
    wrapped late = greet(bench, 1, 0);
    enter(second, ISSUER, 0);
    EXPECT_SW(deliver(bench, late), 0x6985);

    /* Nor do keys that were replaced meanwhile still open, though the counter is the same. */
    EXPECT_OK(smx_gp_put_key_set(&second->host, key_set(0), 0x20));
    late = greet(bench, 1, 0);
    EXPECT_OK(smx_gp_put_key_set(&second->host, key_set(1), 0x20));
    EXPECT_SW(deliver(bench, late), 0x6985);
    rig_free(second);
    rig_free(bench);
}

static smx_sw set_counter(smx_applet_call *call, const void *record)
{
    return smx_entry_write(call, 1, *(const uint16_t *)record, "\xFF\xFE", 2);
}

static smx_sw fill_low_byte(smx_applet_call *call, const void *record)
{
    return smx_entry_write(call, 1, *(const uint16_t *)record, "\x00\xFF", 2);
}

TEST(a_counter_carries_into_its_high_byte)
{
    rig *bench = rig_new(64);
    EXPECT_9000(smx_as_platform(bench->card->card, fill_low_byte, &(uint16_t){0x2000}));
    EXPECT_9000(deliver(bench, greet(bench, 0, 0)));
    EXPECT(sequence_counter(bench) == 0x0100);
    rig_free(bench);
}

TEST(counters_stop_at_their_end)
{
    rig *bench = rig_furnished(64);
    EXPECT_OK(add_domain(bench, "F000000004", SMX_GP_DELEGATED_MANAGEMENT));
    EXPECT_9000(smx_as_platform(bench->card->card, set_counter, &(uint16_t){0x00C2}));
    enter(bench, "F000000004", 0);
    EXPECT_OK(load_abc(bench, with_token(loading("F000000005", NULL), TOKEN_KEY)));
    REFUSED(bench, load_abc(bench, with_token(loading("F000000006", NULL), TOKEN_KEY)), 0x6985);

    EXPECT_9000(smx_as_platform(bench->card->card, set_counter, &(uint16_t){0x2000}));
    enter(bench, ISSUER, 0);
    EXPECT_SW(raw(bench, HELLO), 0x6985);
    EXPECT(sequence_counter(bench) == 0xFFFF);
    rig_free(bench);
}

TEST(a_host_whose_channel_failed_sends_nothing_in_clear)
{
    rig *bench = rig_new(64);
    smx_gp_key_set keys = *key_set(0);
    EXPECT_STATUS(smx_gp_put_key_set(&bench->host, &keys, 0), SMX_ERR_STATE);
    EXPECT_STATUS(open_scp02(bench, key_set(1), SMX_GP_MAC), SMX_ERR_BAD_CRYPTOGRAM);
    size_t exchanges = bench->exchanges;
    EXPECT_STATUS(load_abc(bench, loading(FILE_1, NULL)), SMX_ERR_STATE);
    EXPECT(bench->exchanges == exchanges);

    keys.mac[0] ^= 1;
    REFUSED(bench, open_scp02(bench, &keys, SMX_GP_MAC), 0x6982);
    EXPECT_STATUS(smx_gp_set_status(&bench->host, NULL, 7), SMX_ERR_STATE);

    EXPECT_OK(open_scp02(bench, key_set(0), SMX_GP_MAC));
    bench->cut_after = bench->exchanges;
    EXPECT_STATUS(smx_gp_set_status(&bench->host, NULL, 7), SMX_ERR_LINK);
    EXPECT_STATUS(smx_gp_set_status(&bench->host, NULL, 7), SMX_ERR_STATE);

    EXPECT_OK(smx_gp_scp02_open(&bench->host, key_set(0), SMX_GP_MAC, SMX_GP_SCP02_05));
    REFUSED(bench, smx_gp_set_status(&bench->host, NULL, 7), 0x6982);
    EXPECT_STATUS(smx_gp_set_status(&bench->host, NULL, 7), SMX_ERR_STATE);
    rig_free(bench);
}

TEST(the_host_refuses_a_changed_reply_of_scp11)
{
    rig *bench = with_scp11();
    for (channel_kind kind = SCP11_MAC; kind < KINDS; kind++) {
        for (size_t at = 0, len = 1; at < len; at++) {
            wrapped ask;
            open_channel(bench, kind);
            EXPECT_OK(smx_gp_wrap(&bench->host, ask.bytes, sizeof ask.bytes, &ask.len,
                                  &(smx_applet_command){0x80, 0xCA, 0, 0xC1, .le = 256}));
            EXPECT_9000(deliver(bench, ask));
            len = bench->card->len;
            size_t left = len + 2;
            bench->card->reply[at] ^= 1;
            EXPECT_STATUS(smx_gp_unwrap(&bench->host, bench->card->reply, &left), SMX_ERR_BAD_TAG);
            EXPECT(left == 0 && smx_gp_set_status(&bench->host, NULL, 7) == SMX_ERR_STATE);
        }
        open_channel(bench, kind);
        EXPECT_STATUS(smx_gp_unwrap(&bench->host, (uint8_t[]){0x90, 0x00}, &(size_t){2}),
                      SMX_ERR_BAD_TAG);
    }
    rig_free(bench);
}

TEST(scp11b_proves_the_card_and_manages_nothing)
{
    static const uint32_t headers[] = {0x80D80001, 0x80E29000, 0x80E40000, 0x80E60200,
                                       0x80E88000, 0x80F08007, 0x80F28002};
    rig *bench = with_scp11();
    smx_gp_scp11 how = {SMX_GP_MAC_AND_ENCRYPTION, .card_key = public_key(STRANGE_KEY)};
    EXPECT_STATUS(smx_gp_scp11_open(&bench->host, &how), SMX_ERR_BAD_CRYPTOGRAM);
    how.card_key = public_key(CARD_KEY);
    for (size_t i = 0; i < SMX_COUNT(headers); i++) {
        open_channel(bench, SCP11_MAC);
        EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
        EXPECT_REPLY(bench->card, say(bench, 0x80CA00C1, " "), "C1 02 0001");
        EXPECT_SW(say(bench, headers[i], "4F00"), 0x6982);
    }
    rig_free(bench);
}

TEST(scp11a_needs_a_certified_host_that_has_the_key)
{
    rig *bench = with_scp11();
    uint8_t der[SMX_GP_MAX_CERTIFICATE_LEN];
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC);
    open_channel(bench, SCP11_MAC);
    /* A certificate serves one handshake. */
    EXPECT_SW(card_transmit(bench->card, bench->sent, bench->sent_len), 0x6985);

    /* One who has only the certificate cannot make a MAC. */
    how.host_key = private_key(STRANGE_KEY);
    EXPECT_STATUS(smx_gp_scp11_open(&bench->host, &how), SMX_ERR_BAD_CRYPTOGRAM);
    EXPECT_SW(raw(bench, "80F28002 02 4F00"), 0x6982);

    how.certificates = der;
    how.certificates_len = certify(der, STRANGE_KEY, STRANGE_KEY, 20991231, 0);
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6600);
    how.certificates_len = certify(der, CA_KEY, STRANGE_KEY, 20240229, 1);
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    bench->today = 20240229;
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    how.version = 2;
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6A88);
    bench->today = 20240301;
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6600);
    how.ca_version = 2;
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6A88);
    EXPECT_SW(raw(bench, "802A0110 02 3000"), 0x6A80);
    rig_free(bench);
}

TEST(an_offer_must_be_right_in_every_field)
{
    static const struct {
        size_t at;
        uint8_t value;
        smx_sw sw;
    } changes[] = {{3, 0x11, 0x6A86},  {9, 0x03, 0x6A80},  {10, 0x01, 0x6A80},
                   {10, 0x04, 0x6A80}, {13, 0x30, 0x6A80}, {16, 0x88, 0x9484},
                   {19, 0x20, 0x9484}, {23, 0x02, 0x6A80}, {40, 0x00, 0x6A80}};
    rig *bench = with_scp11();
    uint8_t offer[128];
    for (size_t i = 0; i < SMX_COUNT(changes); i++) {
        EXPECT_OK(smx_gp_scp11_open(&bench->host,
                                    &(smx_gp_scp11){SMX_GP_MAC, .card_key = public_key(CARD_KEY)}));
        memcpy(offer, bench->sent, bench->sent_len);
        offer[changes[i].at] = changes[i].value;
        test_context("change %zu", i);
        EXPECT(card_transmit(bench->card, offer, bench->sent_len) == changes[i].sw);
    }
    rig_free(bench);
}

TEST(scp11_binds_both_ids)
{
    rig *bench = with_scp11();
    uint8_t host_id[64] = {1};
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC);
    how.host_id = host_id;
    how.host_id_len = sizeof host_id;
    EXPECT_STATUS(smx_gp_scp11_open(&bench->host, &how), SMX_ERR_ARGUMENT);
    how.card_id = (const uint8_t *)"card";
    how.card_id_len = 4;
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6A88);
    open_channel(bench, SCP11_MAC);
    EXPECT_OK(smx_gp_store_data(&bench->host, 0x45, how.card_id, 4));
    EXPECT_OK(smx_gp_scp11_open(&bench->host, &how));
    EXPECT_9000(say(bench, GET_STATUS));
    how.card_id_len = 3;
    EXPECT_STATUS(smx_gp_scp11_open(&bench->host, &how), SMX_ERR_BAD_CRYPTOGRAM);
    rig_free(bench);
}

/* From the CA to the host, through `count` - 1 others. */
static size_t make_chain(uint8_t *der, unsigned count, int agreement_only)
{
    size_t len = 0;
    for (unsigned i = 0; i < count; i++)
        len += certify(der + len, i == 0 ? CA_KEY : 7 + i, i + 1 == count ? HOST_KEY : 8 + i,
                       20991231, agreement_only);
    return len;
}

TEST(chains_are_a_setting_and_have_their_rules)
{
    rig *bench = with_scp11();
    uint8_t der[5 * SMX_GP_MAX_CERTIFICATE_LEN];
    smx_gp_certificate last;
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC);
    how.certificates = der;
    how.certificates_len = make_chain(der, 2, 0);
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6600);
    open_channel(bench, SCP02_MAC);
    EXPECT_OK(smx_gp_store_data(&bench->host, 0xDF70, &(uint8_t){2}, 1));

    for (unsigned i = 0; i < 10; i++) {
        unsigned count = i / 2 + 1, agreement_only = i % 2;
        bool is_valid = count == 1 || (count <= 4 && !agreement_only);
        how.certificates_len = make_chain(der, count, (int)agreement_only);
        test_context("case %u", i);
        EXPECT_STATUS(smx_gp_scp11_open(&bench->host, &how),
                      is_valid ? SMX_OK : SMX_ERR_CARD_REFUSED);
        EXPECT_STATUS(
            smx_gp_certificate_verify(public_key(CA_KEY), &last, der, how.certificates_len, 4, 0),
            is_valid ? SMX_OK : SMX_ERR_BAD_CHAIN);
        EXPECT(!is_valid || last.subject.bytes[0] == HOST_KEY);
    }
    size_t len = certify(der, CA_KEY, 8, 20991231, 0);
    EXPECT_STATUS(smx_gp_certificate_verify(public_key(CA_KEY), &last, der, len, 1, 21000101),
                  SMX_ERR_EXPIRED);
    how.certificates_len = len + certify(der + len, 9, HOST_KEY, 20991231, 0);
    REFUSED(bench, smx_gp_scp11_open(&bench->host, &how), 0x6600);
    rig_free(bench);
}

TEST(a_certificate_needs_names_and_a_day_that_exists)
{
    static const uint32_t days[] = {0, 20230229, 21000229, 20240431, 20241301, 20240100, 100000101};
    smx_gp_certificate fields = {{1, {0x80}}, {2, {0, 0}}, {1, {1}},
                                 20000229,    0,           *public_key(HOST_KEY)},
                       read;
    uint8_t der[SMX_GP_MAX_CERTIFICATE_LEN];
    size_t len;
    EXPECT_OK(smx_gp_certificate_write(private_key(CA_KEY), der, sizeof der, &len, &fields, NULL));
    EXPECT_OK(smx_gp_certificate_read(&read, der, len));
    EXPECT(read.issuer.len == 2 && read.serial.bytes[0] == 0x80 && read.expiry == 20000229);
    uint8_t *date = memmem(der, len, "\x20\x00\x02\x29", 4);
    for (const char *day = "\x30\x1A"; *day != 0; day++) {
        date[3] = (uint8_t)*day;
        EXPECT_STATUS(smx_gp_certificate_read(&read, der, len), SMX_ERR_BAD_DER);
    }
    EXPECT_STATUS(smx_gp_certificate_write(private_key(CA_KEY), der, 100, &len, &fields, NULL),
                  SMX_ERR_BUFFER_TOO_SMALL);
    for (size_t i = 0; i <= SMX_COUNT(days); i++) {
        fields.expiry = i < SMX_COUNT(days) ? days[i] : 20991231;
        fields.subject.len = i < SMX_COUNT(days) ? 1 : 17;
        EXPECT_STATUS(
            smx_gp_certificate_write(private_key(CA_KEY), der, sizeof der, &len, &fields, NULL),
            SMX_ERR_ARGUMENT);
    }
}
