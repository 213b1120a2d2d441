/* A power cut at every write and erase of every command that stores. */
#include "token/card/commands.h"
#include "token/card/crypto/builders.h"
#include "token/card/fixtures.h"
#include "token/card/stage.h"

typedef struct {
    uint32_t header;
    size_t len;
    uint8_t data[2048];
} command;

static void append(command *to, const char *text)
{
    to->len += parse_data(to->data + to->len, text);
}

static uint8_t *append_room(command *to, size_t len)
{
    return to->data + (to->len += len) - len;
}

/* Commands whose samples would be refused. The card's challenge is always 01 to 08. */

static const uint8_t challenge[SMX_CHALLENGE_LEN] = {1, 2, 3, 4, 5, 6, 7, 8};

static void prove(command *proof, bool rightly)
{
    uint8_t ins = (uint8_t)(proof->header >> 16), p2 = (uint8_t)proof->header;
    smx_sm4_key key = key_of_pin(!rightly ? "wrong!" : p2 == SMX_ROLE_USER ? USER_PIN : ADMIN_PIN);
    if (ins > SMX_INS_CHANGE_DEV_AUTH_KEY)
        append(proof, "0001");
    else if (rightly)
        smx_sm4_set_key(&key, (const uint8_t *)DEVICE_KEY);

    if (proof->header >> 24 == SMX_CLA_PLAIN) {
        smx_bare_value(&key, append_room(proof, 16), challenge, sizeof challenge);
        return;
    }
    smx_bare_value(&key, append_room(proof, 16), (const uint8_t *)"a new secret", 12);
    size_t len = proof->len;
    smx_command_mac(&key, append_room(proof, SMX_COMMAND_MAC_LEN), challenge, ins, p2, proof->data,
                    len);
}

/* The data of a storing command, after whatever must go before it. */
static const char *prepare(test_card *card, const sample *from)
{
    uint8_t d[32];
    parse_data(d, SM2_D);
    sm2_pair signer = sm2_pair_of(d), imported = sm2_pair_new();
    sm9_centre centre = sm9_centre_new();
    rsa_pair rsa;

    switch (instruction_of(from)) {
    case SMX_INS_IMPORT_ECC_KEY_PAIR:
        return text_of("0001 0001 %s", sm2_envelope(signer.point, &imported, 32, 0));
    case SMX_INS_GEN_RSA_KEY_PAIR:
        return text_of("0001 %04x 0800", card_create_container(card, 1, "rsa"));
    case SMX_INS_IMPORT_RSA_KEY_PAIR:
        card_generate_rsa(card, card_create_container(card, 1, "rsa"), 256);
        rsa = rsa_pair_new(card->platform.algorithms, 256);
        return text_of(
            "0001 0002 %s",
            rsa_envelope(rsa_wrapped(card->platform.algorithms, &rsa, BYTES(KEY_16)), &rsa));
    case SMX_INS_IMPORT_SM9_MASTER_PUBLIC_KEY:
        return text_of("0001 %s", sm9_master(&centre, false));
    case SMX_INS_IMPORT_SM9_USER_KEY:
        card_create_container(card, 1, "sm9");
        EXPECT_9000(card_say(card, 0x80E00000, "0001"));
        return text_of("0001 0002 %s", sm9_envelope(1, &centre, card->reply, "Bob", "Bob"));
    default:
        return from->data;
    }
}

/* The sweep */

static smx_sw send(test_card *card, const command *sent)
{
    return card_send(card, sent->header, sent->data, sent->len);
}

/* Pads the log until the command has to make room in it. */
static void fill_the_log(const stage *before, const command *sent)
{
    for (;;) {
        test_card *card = stage_resume(before);
        memset(card->flash->erases, 0, card->flash->table.page_count * sizeof(uint32_t));
        send(card, sent);
        for (uint32_t page = 0; page < card->flash->table.page_count; page++) {
            if (card->flash->erases[page] != 0)
                return;
        }
        write_record(&stage_resume(before)->platform.store,
                     &(stored_record){.id = {{0xFF}}, .len = 1});
        stage_save(before);
    }
}

/* Returns false if the command was over before the cut. */
static bool cut(const stage *before, const command *sent, size_t step, flash_tear tear, smx_sw *sw,
                contents *after)
{
    test_card *card = stage_resume(before);
    test_context("%08X, step %zu, tear %d", sent->header, step, tear);
    ram_flash_cut(card->flash, step, tear);
    *sw = send(card, sent);
    if (!card->flash->is_off)
        return false;
    card_restart(card);
    *after = contents_of(card);
    return true;
}

/* `guess` is the same command with a wrong key, or NULL if it proves none. Every tear is tried at
 * every step, but in a compaction, which the store's own tests cover, they take turns. */
static void sweep(const stage *before, const command *sent, const command *guess, bool compacting)
{
    test_card *card = stage_resume(before);
    contents old = contents_of(card), paid = old, after;
    test_context("%08X", sent->header);
    EXPECT_9000(send(card, sent));
    size_t steps = card->flash->steps;
    contents new = contents_of(card);
    if (guess != NULL) {
        EXPECT((send(stage_resume(before), guess) & 0xFFF0) == 0x63C0);
        paid = contents_of(card);
        EXPECT(!same(paid, old) && !same(paid, new));
    }
    EXPECT(steps != 0 && !same(old, new));

    for (size_t i = 0; i < (compacting ? steps : steps * TEARS); i++) {
        size_t step = compacting ? i : i / TEARS;
        flash_tear tear = (flash_tear)(i % TEARS);
        smx_sw sw, guess_sw;
        random_seed(i);
        EXPECT(cut(before, sent, step, tear, &sw, &after));
        EXPECT(sw == 0x9000 ? same(after, new) : sw == 0x6581);
        EXPECT(same(after, old) || same(after, paid) || same(after, new));
        if (guess == NULL)
            continue;

        /* Until the try is paid for, a right key and a wrong one cannot be told apart. */
        contents after_guess = paid;
        random_seed(i);
        cut(before, guess, step, tear, &guess_sw, &after_guess);
        EXPECT(same(after_guess, paid) || (same(after_guess, old) && guess_sw == 0x6581));
        EXPECT(same(after_guess, old) == same(after, old));
    }
}

static void sweep_every_command(bool compacting)
{
    size_t swept = 0;
    for (const sample *from = samples; from < samples + SMX_COUNT(samples); from++) {
        smx_apdu header = {(uint8_t)(from->header >> 24), instruction_of(from),
                           (uint8_t)(from->header >> 8), .p2 = 0};
        uint8_t flags = smx_card_command_of(&header)->flags;
        /* tests/token/backup cuts the power in the commands for GM/T 0127. */
        if (!(flags & SMX_COMMAND_WRITES) || is_for_mobile(from))
            continue;

        test_card *card = with_fixed_randomness(card_new(32, with_one_rsa_key(), 0));
        stage before = stage_new(card);
        command sent = {.header = from->header}, guess = sent;
        bool proves = flags & SMX_COMMAND_CHALLENGED;
        if (proves) {
            prove(&sent, true);
            prove(&guess, false);
        } else {
            append(&sent, prepare(card, from));
        }
        /* One try is spent beforehand, so that even a login has something to change. */
        for (int i = 0; proves && i < 2; i++) {
            card_challenge(card, (uint8_t[SMX_CHALLENGE_LEN]){0});
            if (i == 0)
                send(card, &guess);
        }
        stage_save(&before);

        if (compacting)
            fill_the_log(&before, &sent);
        sweep(&before, &sent, proves ? &guess : NULL, compacting);
        stage_free(&before);
        swept++;
    }
    EXPECT(swept == 24);
}

TEST(a_power_cut_leaves_the_old_state_or_the_new)
{
    sweep_every_command(false);
}

TEST(so_does_one_while_the_log_is_compacted)
{
    sweep_every_command(true);
}

TEST(a_token_is_made_whole_or_not_at_all)
{
    test_card *card = card_new(32, NULL, 0);
    ram_flash *flash = card->flash;
    bool finished = false;
    for (size_t i = 0; !finished; i++) {
        memset(flash->bytes, 0xFF, flash->len);
        EXPECT_OK(ram_flash_boot(flash));
        ram_flash_cut(flash, i / TEARS, (flash_tear)(i % TEARS));
        smx_status status = smx_card_format(&card->platform, NULL, 0);
        finished = !flash->is_off;
        EXPECT_STATUS(status, finished ? SMX_OK : SMX_ERR_STORE_IO);

        EXPECT_OK(ram_flash_boot(flash));
        status = smx_card_format(&card->platform, NULL, 0);
        EXPECT(status == SMX_ERR_TOKEN_EXISTS || (status == SMX_OK && !finished));
        card_restart(card);
        EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    }
    card_free(card);
}
