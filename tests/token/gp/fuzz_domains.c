/* Feeds a sequence of commands to a furnished card, as a host that has every key. Each command in
 * the input is
 *
 *     how:1 CLA INS P1 P2 length:1 data
 *
 * where the bits of `how` choose what goes before it, and the way that it is sent. */
#include "token/gp/domain.h"
#include "token/gp/host.h"
#include "token/gp/rig.h"

enum {
    FIRST = 0x07,      /* one of the steps below */
    AS_IT_IS = 0x08,   /* the data is the whole command, and goes past the channel */
    WITH_TOKEN = 0x10, /* the data is fields, and gets a right token */
    SEALS_KEYS = 0x20, /* the data's fourth byte starts a key, which is encrypted */
    OTHER_CONNECTION = 0x40,
    LITTLE_ROOM = 0x80,
    HEAD_LEN = 6,
    MOST_COMMANDS = 16,
    MOST_SIGNED = 3 /* tokens and SCP11 handshakes, which take most of the time */
};

enum {
    OPEN_ISSUER = 1,
    OPEN_DOMAIN,
    OPEN_SCP11A,
    SELECT_APPLET,
    BECOME_DEVICE,
    RESET
};

static const uint8_t *input;
static size_t input_len;

/* Earlier commands may have replaced the keys or locked the card, so any of these may fail. */
static smx_status go_first(rig *bench, unsigned step)
{
    smx_gp_scp11 how = scp11_of_host(SMX_GP_MAC_AND_ENCRYPTION);
    if (step == BECOME_DEVICE || step == RESET) {
        smx_card_reset(bench->card->card);
        if (step == BECOME_DEVICE)
            card_dev_auth(bench->card, DEVICE_KEY);
        return smx_host_close(&bench->host, SMX_OK);
    }
    if (step < OPEN_ISSUER || step > SELECT_APPLET)
        return SMX_OK;
    SMX_CHECK(try_select(bench, step == OPEN_DOMAIN     ? DOMAIN_1
                                : step == SELECT_APPLET ? APP_1
                                                        : ISSUER));
    if (step == OPEN_SCP11A)
        return smx_gp_scp11_open(&bench->host, &how);
    return step == SELECT_APPLET ? SMX_OK
                                 : smx_gp_scp02_open(&bench->host, key_set(step == OPEN_DOMAIN),
                                                     SMX_GP_MAC_AND_ENCRYPTION, SMX_GP_SCP02_15);
}

static size_t append_token(uint8_t *data, const smx_applet_command *command)
{
    uint8_t message[3 + 255] = {command->p1, command->p2, (uint8_t)command->len};
    size_t len =
        command->len + parse_data(data + command->len, command->ins == 0xE4 ? "9E40" : "40");
    memcpy(message + 3, data, command->len);
    MUST(smx_sm2_sign(private_key(TOKEN_KEY), data + len, SMX_SM2_DEFAULT_ID,
                      SMX_SM2_DEFAULT_ID_LEN, message, 3 + command->len,
                      &(smx_rng){count_up, NULL}));
    return len + 64;
}

static void send(rig *bench, unsigned how, const uint8_t *head, size_t len)
{
    uint8_t data[255 + 66], reply[2048];
    smx_applet_command command = {
        head[1], head[2], head[3], head[4], memcpy(data, head + HEAD_LEN, len), len, 256};
    size_t got = 0;
    if (how & AS_IT_IS) {
        /* Of the exact size, so that the sanitizer sees a read past its end. */
        uint8_t *exact = memcpy(malloc(len + (len == 0)), data, len);
        got = smx_card_transmit(bench->card->card, reply, how & LITTLE_ROOM ? 5 : sizeof reply,
                                exact, len);
        free(exact);
    } else {
        if (how & WITH_TOKEN)
            command.len = append_token(data, &command);
        if ((how & SEALS_KEYS) && len >= 3 + 32)
            smx_channel_seal_key(&smx_host_of(&bench->host)->channel, data + 3, data + 3, 32);
        else if ((how & SEALS_KEYS) && len >= 3 + 16)
            smx_channel_seal_key(&smx_host_of(&bench->host)->channel, data + 3, data + 3, 16);
        if (smx_gp_send(&bench->host, reply, sizeof reply, &got, &command) != SMX_OK)
            got = 0;
    }

    /* No sequence of commands damages the store, misuses it, or gets a key out. */
    smx_status failure = smx_card_failure(bench->card->card);
    ram_flash_require(failure == SMX_OK || failure == SMX_ERR_STORE_FULL);
    uint8_t d[32];
    ram_flash_require(smx_sm2_private_key_to_bytes(private_key(CARD_KEY), d) == SMX_OK);
    const uint8_t *secrets[] = {d, RECEIPT_KEY, key_set(0)->enc, key_set(0)->mac, key_set(1)->dek};
    for (size_t i = 0; i < SMX_COUNT(secrets); i++)
        ram_flash_require(memmem(reply, got, secrets[i], 16) == NULL ||
                          memmem(input, input_len, secrets[i], 8) != NULL);
}

/* Nothing refers to what has gone, and no AID is there twice. */
static smx_sw check_contents(smx_applet_call *call, const void *unused)
{
    smx_entry entry = {0}, other;
    smx_sw sw;
    (void)unused;
    while ((sw = smx_entry_next(call, &entry)) == SMX_SW_OK) {
        EXPECT_9000(smx_entry_by_aid(call, &other, &entry.aid));
        ram_flash_require(other.serial == entry.serial);
        EXPECT_9000(smx_entry_by_serial(call, &other, entry.domain != 0 ? entry.domain : 1));
        ram_flash_require(smx_entry_has(&other, SMX_GP_SECURITY_DOMAIN) && other.domain == 0);
        if (entry.load_file != 0) {
            EXPECT_9000(smx_entry_by_serial(call, &other, entry.load_file));
            ram_flash_require(smx_entry_is_load_file(&other));
        }
    }
    return smx_unless(sw, SMX_SW_NO_SUCH_OBJECT);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static rig *benches[2];
    static ram_flash *saved;
    if (saved == NULL) {
        benches[0] = rig_furnished(24);
        benches[1] = rig_beside(benches[0]);
        saved = ram_flash_new(4096, 6);
        ram_flash_copy(saved, benches[0]->card->flash);
    }
    ram_flash_copy(benches[0]->card->flash, saved);
    MUST(ram_flash_boot(benches[0]->card->flash));

    bool is_ready[2] = {false, false};
    input = data;
    input_len = size;
    for (int i = 0, signed_count = 0; i < MOST_COMMANDS && size >= HEAD_LEN; i++) {
        size_t len = smx_min(data[5], size - HEAD_LEN), which = (data[0] & OTHER_CONNECTION) != 0;
        if (!is_ready[which])
            go_first(benches[which], RESET);
        is_ready[which] = true;
        unsigned how = data[0];
        if ((how & FIRST) == OPEN_SCP11A && (signed_count += 2) > MOST_SIGNED)
            how ^= OPEN_SCP11A ^ OPEN_ISSUER;
        if ((how & WITH_TOKEN) &&
            ((data[2] != SMX_GP_INS_INSTALL && data[2] != SMX_GP_INS_DELETE) ||
             ++signed_count > MOST_SIGNED))
            how ^= WITH_TOKEN;
        go_first(benches[which], how & FIRST);
        send(benches[which], how, data, len);
        data += HEAD_LEN + len;
        size -= HEAD_LEN + len;
    }
    EXPECT_9000(smx_as_platform(benches[0]->card->card, check_contents, NULL));
    return 0;
}
