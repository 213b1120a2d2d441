/* The standards' examples, through the card. */
#include "token/card/crypto/fixtures.h"

static test_card *card;

static const char *field(const vector_record *record, const char *name)
{
    vector_field value = vector_bytes(record, name);
    return hex(value.bytes, value.len);
}

static const char *lv_field(const vector_record *record, const char *name)
{
    vector_field value = vector_bytes(record, name);
    return lv(value.bytes, value.len);
}

static void check_exchange(const vector_record *record)
{
    vector_field command = vector_bytes(record, "command"), reply = vector_bytes(record, "reply");
    card_transmit(card, command.bytes, command.len);
    EXPECT(card->len + 2 == reply.len);
    EXPECT_BYTES(card->reply, reply.bytes, reply.len);
}

TEST_EACH_LEVEL(the_commands_that_need_no_application_give_the_known_answers)
{
    card = card_with(NULL, 0);
    for_each_vector("card_algorithms", check_exchange);
}

static const uint8_t *next_scalar;

static smx_status give_scalar(void *state, uint8_t *out, size_t len)
{
    (void)state;
    if (next_scalar != NULL && len == 32)
        memcpy(out, next_scalar, len);
    else
        random_fill(out, len);
    next_scalar = NULL;
    return SMX_OK;
}

static void check_sm2_agreement(const vector_record *record)
{
    const sm2_pair a = sm2_pair_of(vector_bytes(record, "d_a").bytes);
    const sm2_pair b = sm2_pair_of(vector_bytes(record, "d_b").bytes);
    const uint8_t *key = vector_bytes(record, "key").bytes;
    EXPECT_9000(card_say(card, 0x808E0100, CON "%s %s", sm2_pub(a.point), hex(a.d, 32)));
    EXPECT_9000(card_say(card, 0x808E0100, "0001 0002 %s %s", sm2_pub(b.point), hex(b.d, 32)));

    next_scalar = vector_bytes(record, "r_a").bytes;
    EXPECT_9000(card_say(card, 0x80820000, CON SM4_ECB "%s", lv_field(record, "uid_a")));
    EXPECT_BYTES(card->reply + 72, vector_bytes(record, "point_a").bytes + 1, 64);
    uint32_t handle = smx_load_be32(card->reply + 136);
    next_scalar = vector_bytes(record, "r_b").bytes;
    EXPECT_9000(card_say(card, 0x80840000, "0001 0002" SM4_ECB "%s %s %s", hex(card->reply, 136),
                         lv_field(record, "uid_a"), lv_field(record, "uid_b")));
    uint16_t responder = replied_id(card);
    EXPECT_9000(card_say(card, 0x80860000, CON "%08x %s %s", handle, hex(card->reply, 136),
                         lv_field(record, "uid_b")));
    EXPECT(key_is(card, CON, replied_id(card), key, 16));
    EXPECT(key_is(card, "0001 0002", responder, key, 16));
}

TEST(sm2_agreement_follows_the_standard_s_example)
{
    static const smx_rng rng = {give_scalar, NULL};
    card = plain_card();
    use_generator(card, &rng);
    card_create_container(card, 1, "responder");
    for_each_vector("sm2_exchange", check_sm2_agreement);
}

static void check_sm9_decryption(const vector_record *record)
{
    vector_field message = vector_bytes(record, "msg");
    EXPECT_9000(card_say(card, 0x80FE0000, "%s %s 00000000 %08zx %s", lv_field(record, "de"),
                         lv_field(record, "uid"), vector_number(record, "form"),
                         lv_field(record, "c1c3c2")));
    EXPECT_REPLY(card, message.bytes, message.len);
}

TEST(sm9_decrypts_the_standard_s_examples)
{
    card = plain_card();
    for_each_vector("sm9_encrypt", check_sm9_decryption);
}

static void expect_keys(const vector_record *record, const char *const *names, size_t count)
{
    uint8_t ids[8];
    memcpy(ids, card->reply, 2 * count);
    for (size_t i = 0; i < count; i++) {
        vector_field key = vector_bytes(record, names[i]);
        EXPECT(key_is(card, CON, (uint16_t)(ids[2 * i] << 8 | ids[2 * i + 1]), key.bytes, key.len));
    }
}

static void check_vpn(const vector_record *record)
{
    const char *nonces = text_of("%s %s", lv_field(record, "nonce_i"), lv_field(record, "nonce_r"));
    EXPECT_9000(card_say(card, 0x80E20000, CON "%s %s %s" SM3_HMAC "00000100 00000100 00000080",
                         nonces, lv_field(record, "cookie_i"), lv_field(record, "cookie_r")));
    const char *skeyid_d = hex(card->reply, 2);
    EXPECT(card->len == 6);
    expect_keys(record, (const char *[]){"skeyid_d", "skeyid_a", "skeyid_e"}, 3);

    EXPECT_9000(card_say(card, 0x80E40000, CON "%s %s %s %s 00000001 00000080 00000100",
                         lv_field(record, "protocol"), lv_field(record, "spi"), nonces, skeyid_d));
    EXPECT(card->len == 4);
    expect_keys(record, (const char *[]){"ipsec_key", "ipsec_mac_key"}, 2);

    uint16_t pre_master = load_key(card, 8, vector_bytes(record, "pre_master").bytes, 48);
    EXPECT_9000(card_say(card, 0x80E60000,
                         CON "%04x %s" SM3_HMAC
                             "00000100 00000100 00000080 00000080 00000010 00000010",
                         pre_master, nonces));
    EXPECT(reply_is(card, text_of("%s 00000010 %s 00000010 %s", hex(card->reply, 8),
                                  field(record, "client_iv"), field(record, "server_iv"))));
    expect_keys(record,
                (const char *[]){"client_mac_key", "server_mac_key", "client_key", "server_key"},
                4);
}

TEST(the_vpn_commands_derive_the_known_keys)
{
    card = card_with(NULL, 0);
    for_each_vector("card_vpn", check_vpn);
}
