#include "token/backup/backups.h"
#include "token/card/stage.h"
#include "token/host/tokens.h"
#include "token/store/disk_faults.h"

#define EXPECT_OUTCOME(call, expected) EXPECT((call) == (smx_outcome)(expected))

static test_card *spare_token(uint32_t kib)
{
    return with_backup_key(card_new(kib, NULL, 0));
}

/* "app" with a key, its certificate and a file, under BACKUP_KEY. */
static blob sample_backup(void)
{
    stage token = stage_new(spare_token(32));
    blob backup = back_up(token.card, 1);
    stage_free(&token);
    return backup;
}

static blob copy_of(blob original)
{
    return (blob){memcpy(malloc(original.len + 1), original.bytes, original.len), original.len};
}

/* Whether "app" signs, and holds exactly what the backup does. */
static void expect_restored(test_card *card, blob backup)
{
    uint16_t application = card_log_in(card, "app");
    EXPECT(application == 1 && signs_with_known_key(card, card_open_container(card, 1, "con")));
    blob expected = unseal(copy_of(backup)), found = unseal(back_up(card, application));
    EXPECT(found.len == expected.len);
    EXPECT_BYTES(found.bytes, expected.bytes, expected.len);
    free(expected.bytes);
    free(found.bytes);
}

static blob load_fixture(const char *name)
{
    char path[PATH_MAX];
    const char *root = getenv("SMX_SOURCE_DIR");
    (void)snprintf(path, sizeof path, "%s/tests/token/%s", root != NULL ? root : ".", name);
    file_image image = load_file(path);
    return (blob){image.bytes, image.len};
}

TEST(another_token_takes_a_backup_in_pieces_of_any_size)
{
    blob backup = sample_backup();
    for (size_t max_data_len = 32; max_data_len < backup.len + 32; max_data_len += 48) {
        test_context("%zu bytes a command", max_data_len);
        test_card *card = spare_token(32);
        EXPECT_OUTCOME(recover(card, backup, max_data_len), SMX_SW_OK);
        EXPECT_SW(card_say(card, 0x802A0000, "%04x", card_open_application(card, "app")), 0x6982);
        expect_restored(card, backup);

        /* Nothing of the recovery stays once the application has gone. */
        EXPECT_9000(card_say(card, 0x80240000, "'app'"));
        EXPECT(count_records(&card->platform.store) == 4);
        card_free(card);
    }
    free(backup.bytes);
}

TEST(a_backup_leaves_in_pieces_of_any_size)
{
    stage token = stage_new(with_fixed_randomness(card_new(32, NULL, 0)));
    test_card *card = token.card;
    blob expected = back_up(card, 1);
    for (size_t room = 48; room < 400; room += 13) {
        EXPECT_9000(card_say(card, 0x802A0000, "0001"));
        EXPECT(card->len == 1 + HEADER_LEN && card->reply[0] == 0);
        EXPECT_BYTES(card->reply + 1, expected.bytes, HEADER_LEN);
        for (size_t done = HEADER_LEN; done < expected.len; done += card->len) {
            card->le = room;
            EXPECT_9000(card_say(card, 0x802C0000, "0001"));
            EXPECT(card->len != 0 && card->len <= smx_min(room, expected.len - done));
            EXPECT_BYTES(card->reply, expected.bytes + done, card->len);
        }
        EXPECT_SW(card_say(card, 0x802C0000, "0001"), 0x6986);
    }

    uint8_t d[32];
    parse_data(d, SM2_D);
    EXPECT(memmem(expected.bytes, expected.len, d, 8) == NULL);
    blob body = unseal(expected);
    EXPECT(memmem(body.bytes, body.len, d, sizeof d) != NULL);
    free(body.bytes);
    stage_free(&token);
}

TEST(a_backup_is_of_one_application_at_one_moment)
{
    stage token = stage_new(spare_token(32));
    test_card *card = token.card, *other = card_connect(&card->platform);
    EXPECT_9000(card_create_application(card, "other"));
    uint16_t second = card_log_in(card, "other");
    EXPECT_9000(card_say(card, 0x802A0000, "0001"));
    EXPECT_SW(card_say(card, 0x802C0000, "%04x", second), 0x6986);
    card->le = 47;
    EXPECT_SW(card_say(card, 0x802C0000, "0001"), 0x6E01);
    card->le = 48;
    EXPECT_9000(card_say(card, 0x802C0000, "0001"));

    card_create_container(other, card_log_in(other, "app"), "late");
    EXPECT_SW(card_say(card, 0x802C0000, "0001"), 0x6985);
    EXPECT_SW(card_say(card, 0x802C0000, "0001"), 0x6986);
    card_free(other);
    stage_free(&token);
}

/* A link of 128 bytes, on which another connection writes before some of the commands. */
typedef struct {
    test_card *card, *other;
    unsigned commands, quiet_after;
} busy_link;

static smx_status exchange_while_busy(void *state, smx_apdu_reply *reply, const smx_apdu *command)
{
    busy_link *link = state;
    if (++link->commands % 5 == 0 && link->commands < link->quiet_after)
        EXPECT_9000(card_say(link->other, 0x80020000, "'label'"));
    EXPECT_OK(execute(link->card, reply, command));
    EXPECT(reply->len <= 128);
    return SMX_OK;
}

TEST(the_client_starts_over_after_a_write_but_not_for_ever)
{
    static smx_client client;
    stage token = stage_new(spare_token(32));
    busy_link link = {token.card, card_connect(&token.card->platform), 0, UINT_MAX};
    smx_backup backup;
    smx_client_init(&client, exchange_while_busy, &link, 128);
    EXPECT_OUTCOME(smx_client_backup(&client, &backup, 1), 0x6985);
    EXPECT(backup.bytes == NULL);

    link.quiet_after = link.commands + 12;
    EXPECT_OUTCOME(smx_client_backup(&client, &backup, 1), SMX_SW_OK);
    expect_restored(token.card, (blob){backup.bytes, backup.len});
    free(backup.bytes);
    card_free(link.other);
    stage_free(&token);
}

TEST(the_backup_key_is_set_before_any_application_and_not_replaced_unasked)
{
    smx_backup backup;
    test_card *card = card_provision(card_new(32, NULL, 0));
    EXPECT_SW(card_say(card, 0x802E0100, BACKUP_KEY), 0x6985);
    EXPECT_OUTCOME(smx_client_backup(client_of(card, WHOLE), &backup, 1), SMX_SW_OK);
    EXPECT(!backup.is_portable);
    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    EXPECT_SW(card_say(card, 0x802E0000, BACKUP_KEY), 0x6986);
    EXPECT_OUTCOME(recover(card, (blob){backup.bytes, backup.len}, WHOLE), SMX_SW_OK);

    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    EXPECT_9000(card_say(card, 0x802E0100, BACKUP_KEY));
    EXPECT_9000(card_say(card, 0x802E0000, BACKUP_KEY));
    EXPECT_OUTCOME(recover(card, (blob){backup.bytes, backup.len}, WHOLE), 0x6A95);
    EXPECT_9000(card_create_application(card, "app"));
    EXPECT_9000(card_say(card, 0x802A0000, "%04x", card_log_in(card, "app")));
    EXPECT(card->reply[0] == 1);
    free(backup.bytes);
    card_free(card);
}

static smx_outcome verdict_on_byte(size_t at)
{
    if (at < 8)
        return at < 4 ? 0x6A80 : 0x6A99;
    if (at >= 40 && at < HEADER_LEN)
        return at < 43 ? SMX_OUTCOME_BACKUP_TRUNCATED : 0x6A8D;
    return at < 24 ? 0x6A95 : 0x6A98;
}

TEST(an_altered_truncated_or_foreign_backup_writes_nothing)
{
    blob sample = sample_backup(), backup = copy_of(sample);
    test_card *card = spare_token(32), *keyless = card_new(32, NULL, 0);
    size_t steps = card->flash->steps;
    for (size_t at = 0; at < backup.len; at++) {
        test_context("byte %zu", at);
        uint8_t bit = at == 42 ? 0x80 : 1;
        backup.bytes[at] ^= bit;
        EXPECT_OUTCOME(recover(card, backup, PIECEMEAL), verdict_on_byte(at));
        backup.bytes[at] ^= bit;
        EXPECT_OUTCOME(recover(card, (blob){backup.bytes, at}, WHOLE),
                       SMX_OUTCOME_BACKUP_TRUNCATED);
    }
    EXPECT_OUTCOME(recover(card, (blob){backup.bytes, backup.len + 1}, WHOLE),
                   SMX_OUTCOME_BACKUP_TOO_LONG);
    EXPECT_SW(card_say(card, 0x803C0000, "'SSFB' 00000001 '':32 40000010"), 0x6A8D);
    EXPECT_SW(card_say(card, 0x803C0000, "'SSFB' 00000001 '':32 00008000"), 0x6A84);
    EXPECT(card->flash->steps == steps);

    EXPECT_9000(card_dev_auth(keyless, DEVICE_KEY));
    EXPECT_OUTCOME(recover(keyless, backup, WHOLE), 0x6A95);

    EXPECT_9000(card_create_application(card, "app"));
    steps = card->flash->steps;
    EXPECT_OUTCOME(recover(card, backup, PIECEMEAL), 0x6A89);
    EXPECT(card->flash->steps == steps);
    free(sample.bytes);
    free(backup.bytes);
    card_free(card);
    card_free(keyless);
}

/* A recovery by hand, in two pieces: each is its receipt and then its ciphertext. */
typedef struct {
    uint8_t data[2][2048];
    size_t len[2];
} halves;

static void check_halves(test_card *card, halves *pieces, blob backup)
{
    const uint8_t *next = backup.bytes + HEADER_LEN;
    EXPECT_9000(card_send(card, 0x803C0000, backup.bytes, HEADER_LEN));
    for (size_t i = 0; i < 2; i++) {
        size_t len = i == 0 ? 512 : backup.len - HEADER_LEN - TAG_LEN - 512;
        EXPECT_9000(card_send(card, 0x803C0100, next, len));
        memcpy(mempcpy(pieces->data[i], card->reply, 16), next, len);
        pieces->len[i] = 16 + len;
        next += len;
    }
}

static smx_sw send_half(test_card *card, const halves *pieces, size_t i)
{
    return card_send(card, 0x803E0000, pieces->data[i], pieces->len[i]);
}

static void prove_halves(test_card *card, halves *pieces, blob backup)
{
    check_halves(card, pieces, backup);
    EXPECT_9000(card_send(card, 0x803C0200, backup.bytes + backup.len - TAG_LEN, TAG_LEN));
}

TEST(the_check_takes_its_steps_in_order)
{
    blob backup = sample_backup();
    test_card *card = spare_token(32);
    const uint8_t *tag = backup.bytes + backup.len - TAG_LEN;
    halves pieces;
    EXPECT_SW(card_say(card, 0x803C0100, BLOCK), 0x6986);
    EXPECT_SW(card_send(card, 0x803C0200, tag, TAG_LEN), 0x6986);
    EXPECT_9000(card_send(card, 0x803C0000, backup.bytes, HEADER_LEN));
    EXPECT_SW(card_send(card, 0x803C0200, tag, TAG_LEN), 0x6986);
    check_halves(card, &pieces, backup);
    EXPECT_SW(card_send(card, 0x803C0200, tag, TAG_LEN - 1), 0x6700);
    prove_halves(card, &pieces, backup);
    EXPECT_SW(card_send(card, 0x803C0200, tag, TAG_LEN), 0x6986);
    EXPECT(has_no_application(card));
    free(backup.bytes);
    card_free(card);
}

TEST(only_what_the_tag_has_proved_is_decrypted)
{
    blob backup = sample_backup();
    test_card *card = spare_token(32);
    halves pieces, earlier;
    check_halves(card, &earlier, backup);
    EXPECT_SW(send_half(card, &earlier, 0), 0x6986);
    EXPECT_SW(card_say(card, 0x803C0100, BLOCK), 0x6986);

    prove_halves(card, &pieces, backup);
    EXPECT_SW(send_half(card, &earlier, 0), 0x6A98);
    EXPECT_SW(send_half(card, &pieces, 0), 0x6986);
    prove_halves(card, &pieces, backup);
    EXPECT_SW(send_half(card, &pieces, 1), 0x6A98);

    prove_halves(card, &pieces, backup);
    EXPECT_9000(send_half(card, &pieces, 0));
    EXPECT(has_no_application(card) && count_records(&card->platform.store) > 4);
    pieces.data[1][100] ^= 1;
    EXPECT_SW(send_half(card, &pieces, 1), 0x6A98);
    EXPECT(count_records(&card->platform.store) == 4);
    free(backup.bytes);
    card_free(card);
}

TEST(another_connection_can_overtake_a_recovery_but_not_mix_with_it)
{
    blob backup = sample_backup();
    for (int by_recovery = 0; by_recovery < 2; by_recovery++) {
        test_card *card = spare_token(32), *other = card_connect(&card->platform);
        halves pieces;
        EXPECT_9000(card_dev_auth(other, DEVICE_KEY));
        prove_halves(card, &pieces, backup);
        EXPECT_9000(send_half(card, &pieces, 0));
        EXPECT_OUTCOME(by_recovery ? recover(other, backup, PIECEMEAL)
                                   : card_create_application(other, "app"),
                       SMX_SW_OK);
        EXPECT_SW(send_half(card, &pieces, 1), 0x6985);
        if (by_recovery)
            expect_restored(card, backup);
        EXPECT_9000(card_say(card, 0x80240000, "'app'"));
        EXPECT(count_records(&card->platform.store) == 4);
        card_free(other);
        card_free(card);
    }
    free(backup.bytes);
}

#define APP(counts) " 02 00 0000 001F 00000010 '':12 " counts " 'app' "
#define PINS " 02 10 0000 0013 '':16 0A0A01  02 11 0000 0013 '':16 0A0A01 "
#define NO_OBJECTS APP("'':12") PINS
#define ONE_FILE APP("'':8 00000001") PINS
#define ONE_CONTAINER APP("00000001 '':8") PINS
#define FILE_OF(size) " 03 00 0000 000D " size " '':8 'f' "
#define CONTAINER(type, bits, certificate) \
    " 04 00 0000 0015 000000" type " 0000" bits " '':4 0000" certificate " '':4 'c' "
#define SM2_KEY " 04 20 0000 0064" PUB SM2_D

TEST(a_body_must_have_exactly_what_its_heads_promise)
{
    static const struct {
        const char *body;
        smx_sw verdict;
    } cases[] = {
        {NO_OBJECTS, 0x9000},
        {NO_OBJECTS "02 22 0000 0020 '':32", 0x9000},
        {ONE_FILE FILE_OF("00000000"), 0x9000},
        {ONE_FILE FILE_OF("00000401") "03 40 0000 0400 '':1024  03 40 0001 0001 00", 0x9000},
        {ONE_CONTAINER CONTAINER("02", "0100", "0000") SM2_KEY, 0x9000},
        {"", 0x6A8D},
        {PINS, 0x6A8D},
        {APP("'':12"), 0x6A8D},
        {NO_OBJECTS PINS, 0x6A8D},
        {NO_OBJECTS NO_OBJECTS, 0x6A8D},
        {NO_OBJECTS "02", 0x6A8D},
        {NO_OBJECTS "02 22 0000 001F '':31", 0x6A8D},
        {NO_OBJECTS "02 23 0000 0020 '':32", 0x6A8D},
        {NO_OBJECTS "01 10 0000 0013 '':19", 0x6A8D}, /* the device key */
        {NO_OBJECTS "01 00 0000 004C '':76", 0x6A8D},
        {NO_OBJECTS "02 20 0000 0501 '':1281", 0x6A8D},
        {"02 00 0000 001F '':28 610062" PINS, 0x6A8D},
        {"02 00 0000 003D '':28 'a name of three and thirty bytes.'" PINS, 0x6A8D},
        {ONE_FILE, 0x6A8D},
        {NO_OBJECTS FILE_OF("00000000"), 0x6A8D},
        {APP("'':8 00000002") PINS FILE_OF("00000000") FILE_OF("00000000"), 0x6A8D},
        {ONE_FILE FILE_OF("00010000"), 0x6A8D},
        {ONE_FILE FILE_OF("00000001"), 0x6A8D},
        {ONE_FILE FILE_OF("00000001") "03 40 0000 0002 0000", 0x6A8D},
        {ONE_FILE FILE_OF("00000001") "03 40 0001 0001 00", 0x6A8D},
        {ONE_CONTAINER CONTAINER("02", "0000", "0000"), 0x6A8D},
        {ONE_CONTAINER CONTAINER("00", "0000", "0001") "04 30 0000 0001 00", 0x6A8D},
        {ONE_CONTAINER CONTAINER("02", "0100", "0000"), 0x6A8D},
        {ONE_CONTAINER CONTAINER("04", "0100", "0000") SM2_KEY, 0x6A8D},
        {ONE_CONTAINER CONTAINER("01", "0100", "0000") SM2_KEY, 0x6A8D},
        {ONE_CONTAINER CONTAINER("01", "0800", "0000") SM2_KEY, 0x6A8D},
    };
    for (size_t i = 0; i < 2 * SMX_COUNT(cases); i++) {
        uint8_t body[2048];
        test_context("case %zu", i / 2);
        test_card *card = spare_token(32);
        blob backup = seal(body, parse_data(body, cases[i / 2].body), SMX_PADDING_PKCS7);
        smx_outcome outcome = recover(card, backup, i % 2 ? WHOLE : 32);
        EXPECT_OUTCOME(outcome, cases[i / 2].verdict);
        EXPECT(outcome == SMX_SW_OK || count_records(&card->platform.store) == 4);
        free(backup.bytes);
        card_free(card);
    }
}

/* Adds files to "app", each filled with its number. */
static void add_files(test_card *card, unsigned count, unsigned size)
{
    for (unsigned i = 0; i < count; i++) {
        EXPECT_9000(card_say(card, 0x80300001, "'f%u':32 %08x 000000FF 000000FF", i, size));
        EXPECT_9000(card_say(card, 0x803A0000, "0001 %04x 0002 'f%u' 0001 %02x", size - 1, i, i));
    }
}

TEST(a_backup_of_a_full_token_fits_its_twin_and_nothing_smaller)
{
    stage token = stage_new(spare_token(64));
    for (unsigned i = 0, size = 4096; size != 0; i++) {
        if (card_say(token.card, 0x80300001, "'f%u':32 %08x '':8", i, size) != SMX_SW_OK)
            size /= 2;
    }
    /* The recovery's marker is the one record more that it needs. */
    EXPECT_9000(card_say(token.card, 0x80320001, "'file'"));
    blob backup = back_up(token.card, 1);
    test_card *twin = spare_token(64), *smaller = spare_token(56);
    EXPECT_OUTCOME(recover(twin, backup, 2048), SMX_SW_OK);
    expect_restored(twin, backup);
    EXPECT_OUTCOME(recover(smaller, backup, 2048), 0x6A84);
    EXPECT(count_records(&smaller->platform.store) == 4);
    free(backup.bytes);
    card_free(twin);
    card_free(smaller);
    stage_free(&token);
}

/* After a fault the application is all there, or else a second try brings it. */
static void expect_whole_or_absent(test_card *card, blob backup, smx_outcome outcome)
{
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    if (has_no_application(card)) {
        EXPECT(outcome != SMX_SW_OK);
        EXPECT_OUTCOME(recover(card, backup, WHOLE), SMX_SW_OK);
    }
    expect_restored(card, backup);
    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    EXPECT(count_records(&card->platform.store) == 4);
}

TEST(a_power_cut_at_any_step_of_a_recovery_leaves_all_or_nothing)
{
    blob backup = sample_backup();
    test_card *card = spare_token(32);
    stage before = {card, ram_flash_new(4096, 8), malloc(smx_card_size())};

    /* The second round starts from the remains of a recovery, in a log that must be compacted. */
    for (int round = 0;; round++) {
        stage_save(&before);
        size_t step = 0;
        for (;; step++) {
            test_context("round %d, step %zu", round, step);
            ram_flash_cut(stage_resume(&before)->flash, step, (flash_tear)(step % TEARS));
            smx_outcome outcome = recover(card, backup, PIECEMEAL);
            if (!card->flash->is_off)
                break;
            card_restart(card);
            expect_whole_or_absent(card, backup, outcome);
        }
        EXPECT(step > 20);
        if (round == 1)
            break;
        ram_flash_cut(stage_resume(&before)->flash, step / 2, TEAR_FIRST_HALF);
        EXPECT_OUTCOME(recover(card, backup, PIECEMEAL), 0x6581);
        EXPECT_OK(ram_flash_boot(card->flash));
        EXPECT(count_records(&card->platform.store) > 4);
    }
    free(backup.bytes);
    stage_free(&before);
}

TEST(no_backup_outlives_a_key_that_a_power_cut_has_lost)
{
    stage token = stage_new(card_new(32, NULL, 0));
    size_t cuts = 0;
    for (bool was_cut = true; was_cut; cuts++) {
        test_card *card = stage_resume(&token);
        ram_flash_cut(card->flash, cuts / TEARS, (flash_tear)(cuts % TEARS));
        smx_backup backup;
        smx_outcome outcome = smx_client_backup(client_of(card, WHOLE), &backup, 1);
        was_cut = card->flash->is_off;
        EXPECT(outcome == SMX_SW_OK || (was_cut && backup.bytes == NULL));

        card_restart(card);
        blob kept = outcome == SMX_SW_OK ? (blob){backup.bytes, backup.len}
                                         : back_up(card, card_log_in(card, "app"));
        EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
        EXPECT_9000(card_say(card, 0x80240000, "'app'"));
        EXPECT_OUTCOME(recover(card, kept, WHOLE), SMX_SW_OK);
        free(kept.bytes);
    }
    EXPECT(cuts > TEARS);
    stage_free(&token);
}

static smx_status give_backup_key(void *state, smx_card *connection)
{
    (void)state;
    card_free(with_backup_key(harness_for(connection)));
    return SMX_OK;
}

static token_user open_token(const char *name)
{
    token_user user = {0};
    EXPECT_OK(smx_soft_token_open(&user.token, name, NULL));
    user.card = harness_for(smx_soft_token_card(user.token));
    user.card->platform.store = smx_sqlite_store_interface(smx_soft_token_store(user.token));
    return user;
}

static void create_spare(void)
{
    enter_scratch_folder();
    EXPECT_OK(
        smx_soft_token_create("spare", &(smx_soft_token_settings){.personalise = give_backup_key}));
}

TEST(a_kill_or_a_full_disk_at_any_write_of_a_recovery_leaves_all_or_nothing)
{
    enum {
        NOT_STRUCK = 1,
        REFUSED
    };
    blob backup = sample_backup();
    create_spare();
    for (disk_fault fault = 0; fault < FAULTS; fault++) {
        size_t step = 0;
        for (int status = 0; status != NOT_STRUCK; step++) {
            test_context("fault %d, step %zu", fault, step);
            copy_file("t.token", "spare.token");
            pid_t child = fork();
            if (child == 0) {
                token_user user = open_token("t");
                EXPECT_9000(card_dev_auth(user.card, DEVICE_KEY));
                disk_fail_after(step, fault);
                smx_outcome outcome = recover(user.card, backup, 1024);
                _exit(outcome != SMX_SW_OK ? REFUSED : disk_mend() ? 0 : NOT_STRUCK);
            }
            status = outcome_of(child);
            EXPECT(status == NOT_STRUCK || status == (fault == FAULT_KILL ? -SIGKILL : REFUSED));
            token_user user = open_token("t");
            expect_whole_or_absent(user.card, backup, status == NOT_STRUCK ? SMX_SW_OK : 0);
            leave_token(user);
        }
        EXPECT(step > 10);
    }
    free(backup.bytes);
}

TEST(an_application_may_be_longer_than_any_chain)
{
    create_spare();
    copy_file("t.token", "spare.token");
    token_user user = open_token("t"), spare = open_token("spare");
    EXPECT_OK(personalise(NULL, user.card->card));
    add_files(user.card, 5, 65535);
    blob backup = back_up(user.card, 1);
    EXPECT(backup.len > 5 * 65535);

    EXPECT_9000(card_dev_auth(spare.card, DEVICE_KEY));
    EXPECT_OUTCOME(recover(spare.card, backup, WHOLE), SMX_SW_OK);
    expect_restored(spare.card, backup);
    EXPECT_REPLY(spare.card, card_say(spare.card, 0x80380000, "0001 FFFD 0000 0002 'f4'"), "00 04");
    free(backup.bytes);
    leave_token(user);
    leave_token(spare);
}

static void expect_every_key_signs(test_card *card)
{
    EXPECT(card_open_application(card, "app") == 1);
    expect_known_key(card);
    EXPECT_9000(card_say(card, 0x80580101, "0001 %04x 'abc'", card_open_container(card, 1, "rsa")));
    EXPECT_9000(
        card_say(card, 0x80CE0000, "0001 %04x 'digest':32", card_open_container(card, 1, "sm9")));
    EXPECT(tries_left(card, 1, SMX_ROLE_ADMIN) == PIN_TRIES - 1);
    EXPECT_REPLY(card, card_say(card, 0x80460000, "0001"), "'con' 00 'rsa' 00 'sm9' 00 00");
    EXPECT_REPLY(card, card_say(card, 0x804E0100, "0001 0001"), "00000500 'certificate':1280");
}

/* The first release wrote this file. Never make it again: every release must restore it. */
TEST(a_version_1_backup_still_signs)
{
    blob backup = load_fixture("backup/fixtures/version-1.backup");
    test_card *card = with_backup_key(card_new(64, &smx_libcrypto_algorithms, 0));
    EXPECT_OUTCOME(recover(card, backup, WHOLE), SMX_SW_OK);
    expect_every_key_signs(card);
    free(backup.bytes);
    card_free(card);
}

TEST(a_version_1_token_which_has_no_backup_key_draws_one)
{
    blob image = load_fixture("host/fixtures/version-1.token");
    enter_scratch_folder();
    save_file("old.token", image.bytes, image.len);
    token_user user = use_token("old", PASSPHRASE("version 1"));
    blob backup = back_up(user.card, card_log_in(user.card, "app"));
    EXPECT_9000(card_dev_auth(user.card, DEVICE_KEY));
    EXPECT_9000(card_say(user.card, 0x80240000, "'app'"));
    EXPECT_OUTCOME(recover(user.card, backup, WHOLE), SMX_SW_OK);
    smx_card_reset(user.card->card);
    expect_every_key_signs(user.card);
    free(image.bytes);
    free(backup.bytes);
    leave_token(user);
}

/* GM/T 0127 clause 7.7.9, with the challenge 01 to 08. */
#define MODULE_KEY_CHANGE "AA089A51877FFE7DED58D5A1AA6FB2E9469E499B660B2190BF0DE4751EBD9C5D"

static smx_sw change_module_key(test_card *card, const char *mac)
{
    card_challenge(card, (uint8_t[SMX_CHALLENGE_LEN]){0});
    return card_say(card, 0x801E0000, MODULE_KEY_CHANGE "%s", mac);
}

TEST(a_power_cut_leaves_the_old_module_key_or_the_new)
{
    char next[16];
    parse_data((uint8_t *)next, "0123456789ABCDEFFEDCBA9876543210");
    stage token = stage_new(with_fixed_randomness(card_new(32, NULL, 0)));
    EXPECT_SW(change_module_key(token.card, "107B3928"), 0x63CE);
    EXPECT_SW(change_module_key(token.card, "107B3929"), 0x6982);

    for (size_t i = 0, was_cut = 1; was_cut; i++) {
        test_card *card = stage_resume(&token);
        ram_flash_cut(card->flash, i / TEARS, (flash_tear)(i % TEARS));
        smx_sw sw = change_module_key(card, "107B3929");
        was_cut = card->flash->is_off;
        EXPECT(sw == 0x9000 || (was_cut && sw == 0x6581));
        card_restart(card);
        EXPECT(card_dev_auth(card, next) == 0x9000 ||
               (sw != 0x9000 && card_dev_auth(card, DEVICE_KEY) == 0x9000));
    }
    stage_free(&token);
}
