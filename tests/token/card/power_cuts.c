/* A power cut at every write and erase of every command that stores. */
#include "codec/der.h"
#include "token/card/commands.h"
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
static const uint8_t transport_key[SMX_SM4_KEY_LEN] = "a transport key";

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

static void append_encrypted(command *to, const uint8_t *plain, size_t len)
{
    smx_sm4_key key;
    smx_sm4_set_key(&key, transport_key);
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, append_room(to, len), plain, len));
}

static void sm2_envelope(command *import, test_card *card)
{
    uint8_t d[32], point[64];
    smx_sm2_public_key key;
    (void)card;
    parse_data(d, SM2_D);
    parse_data(point, SM2_XY);
    append(import, "0001 0001 00000001" ECB "00000100 00000020");
    append_encrypted(import, d, sizeof d);
    append(import, SM2_XY "00000100");
    uint8_t *c1_c3 = append_room(import, 96);
    append(import, "00000010");
    EXPECT_OK(smx_sm2_public_key_from_bytes(&key, point, sizeof point));
    EXPECT_OK(smx_sm2_encrypt_parts(&key, c1_c3, c1_c3 + 64, append_room(import, 16), transport_key,
                                    16, NULL));
}

static void rsa_generation(command *generate, test_card *card)
{
    EXPECT(card_create_container(card, 1, "rsa") == 2);
    append(generate, "0001 0002 0800");
}

static void rsa_envelope(command *import, test_card *card)
{
    static const size_t lens[] = {256, 4, 256, 128, 128, 128, 128, 128};
    uint8_t key[SMX_CARD_RSA_PRIVATE_KEY_LEN(256)], block[256] = {0, 2};
    EXPECT_9000(
        card_say(card, 0x80540000, "0001 %04x 0800", card_create_container(card, 1, "rsa")));
    EXPECT_OK(same_rsa_key(smx_libcrypto_algorithms.state, key, 256, NULL));
    memset(block + 2, 0xAA, 237);
    memcpy(block + 240, transport_key, 16);
    append(import, "0001 0002" ECB "00000100");
    EXPECT_OK(smx_libcrypto_algorithms.rsa_public(smx_libcrypto_algorithms.state, key, 256,
                                                  append_room(import, 256), block));

    uint8_t der[1216] = {0};
    smx_der_writer writer = SMX_DER_WRITER(der);
    smx_der_put_count(&writer, 0);
    for (size_t i = 0, at = 0; i < SMX_COUNT(lens); at += lens[i++])
        smx_der_put_unsigned(&writer, key + at, lens[i]);
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    EXPECT_OK(writer.status);
    append(import, "00000800 000004C0");
    append_encrypted(import, der, sizeof der);
}

static void append_sm9_master(command *to, smx_sm9_sign_master_key *master)
{
    uint8_t point[129];
    EXPECT_OK(smx_sm9_sign_master_key_generate(master, NULL));
    EXPECT_OK(smx_sm9_sign_public_key_to_bytes(smx_sm9_sign_public_key_of_master(master), point));
    append(to, "00000004 00000100");
    memcpy(append_room(to, 128), point + 1, 128);
}

static void sm9_master(command *import, test_card *card)
{
    smx_sm9_sign_master_key master;
    (void)card;
    append(import, "0001");
    append_sm9_master(import, &master);
}

static void sm9_envelope(command *import, test_card *card)
{
    static const uint8_t bob[] = {'B', 'o', 'b'};
    uint8_t point[65], wrapping[SMX_SM4_KEY_LEN];
    smx_sm9_sign_master_key master;
    smx_sm9_sign_user_key user;
    smx_sm9_encrypt_public_key temporary;
    smx_sm4_key key;
    EXPECT(card_create_container(card, 1, "sm9") == 2);
    EXPECT_9000(card_say(card, 0x80E00000, "0001"));
    EXPECT_OK(smx_sm9_encrypt_public_key_from_bytes(&temporary, card->reply, 64));

    append(import, "0001 0002 00000001" ECB "00000100");
    uint8_t *encrypted = append_room(import, 64);
    append_sm9_master(import, &master);
    append(import, "00000004 00000100");
    memcpy(append_room(import, 64), card->reply, 64);
    append(import, BOB);
    EXPECT_OK(smx_sm9_encapsulate(&temporary, wrapping, sizeof wrapping, append_room(import, 64),
                                  bob, sizeof bob, 3, NULL));
    EXPECT_OK(smx_sm9_sign_extract(&master, &user, bob, sizeof bob, 1));
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&user, point));
    smx_sm4_set_key(&key, wrapping);
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, encrypted, point + 1, 64));
}

static const struct {
    uint32_t header;
    void (*build)(command *made, test_card *card);
} builders[] = {{0x80540000, rsa_generation},
                {0x80560000, rsa_envelope},
                {0x80720000, sm2_envelope},
                {0x80C80100, sm9_master},
                {0x80CC0100, sm9_envelope}};

static command build(const sample *from, test_card *card)
{
    command made = {.header = from->header};
    for (size_t i = 0; i < SMX_COUNT(builders); i++) {
        if (builders[i].header >> 16 == from->header >> 16) {
            made.header = builders[i].header;
            builders[i].build(&made, card);
            return made;
        }
    }
    append(&made, from->data);
    return made;
}

/* The sweep */

typedef struct {
    uint8_t digest[32];
} contents;

static contents contents_of(const test_card *card)
{
    contents all;
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    for (stored_record record = {0}; next_record(&card->platform.store, &record);) {
        smx_sm3_update(&hash, &record.id, sizeof record.id);
        smx_sm3_update(&hash, record.bytes, record.len);
    }
    smx_sm3_final(&hash, all.digest);
    return all;
}

static bool same(contents a, contents b)
{
    return memcmp(a.digest, b.digest, sizeof a.digest) == 0;
}

/* A token and a connection with every right, just before the command. */
typedef struct {
    stage token;
    void *connection;
} moment;

static test_card *go_back(const moment *before)
{
    test_card *card = before->token.card;
    ram_flash_copy(card->flash, before->token.saved);
    EXPECT_OK(ram_flash_boot(card->flash));
    memcpy(card->memory, before->connection, smx_card_size());
    return card;
}

static smx_sw send(test_card *card, const command *sent)
{
    return card_send(card, sent->header, sent->data, sent->len);
}

/* Pads the log until the command has to make room in it. */
static void fill_the_log(const moment *before, const command *sent)
{
    for (;;) {
        test_card *card = go_back(before);
        memset(card->flash->erases, 0, card->flash->table.page_count * sizeof(uint32_t));
        send(card, sent);
        for (uint32_t page = 0; page < card->flash->table.page_count; page++) {
            if (card->flash->erases[page] != 0)
                return;
        }
        write_record(&go_back(before)->platform.store, &(stored_record){.id = {{0xFF}}, .len = 1});
        stage_save(&before->token);
    }
}

/* Returns false if the command was over before the cut. */
static bool cut(const moment *before, const command *sent, size_t step, flash_tear tear, smx_sw *sw,
                contents *after)
{
    test_card *card = go_back(before);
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
static void sweep(const moment *before, const command *sent, const command *guess, bool compacting)
{
    test_card *card = go_back(before);
    contents old = contents_of(card), paid = old, after;
    test_context("%08X", sent->header);
    EXPECT_9000(send(card, sent));
    size_t steps = card->flash->steps;
    contents new = contents_of(card);
    if (guess != NULL) {
        EXPECT((send(go_back(before), guess) & 0xFFF0) == 0x63C0);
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
        if (!(flags & SMX_COMMAND_WRITES))
            continue;

        test_card *card = with_fixed_randomness(card_new(32, with_one_rsa_key(), 0));
        moment before = {stage_new(card), malloc(smx_card_size())};
        command sent = {.header = from->header}, guess = sent;
        bool proves = flags & SMX_COMMAND_CHALLENGED;
        if (proves) {
            prove(&sent, true);
            prove(&guess, false);
        } else {
            sent = build(from, card);
        }
        /* One try is spent beforehand, so that even a login has something to change. */
        for (int i = 0; proves && i < 2; i++) {
            card_challenge(card, (uint8_t[SMX_CHALLENGE_LEN]){0});
            if (i == 0)
                send(card, &guess);
        }
        stage_save(&before.token);
        memcpy(before.connection, card->memory, smx_card_size());

        if (compacting)
            fill_the_log(&before, &sent);
        sweep(&before, &sent, proves ? &guess : NULL, compacting);
        free(before.connection);
        stage_free(&before.token);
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
