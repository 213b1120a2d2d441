/* Feeds a sequence of commands to a card on which every right is held. Each command in the input is
 *
 *     how:1 CLA INS P1 P2 length:2 data
 *
 * where the bits of `how` choose the way that it is sent. The card's challenge is always 01 to 08,
 * so proofs in the corpus stay valid. */
#include "token/card/stage.h"

enum {
    AS_IT_IS = 0x01,    /* the data is the whole command, header and lengths included */
    SPLIT = 0x02,       /* in two pieces, with the reply over the second */
    LITTLE_ROOM = 0x04, /* for the reply */
    WITH_LE = 0x08,
    OTHER_CONNECTION = 0x10, /* which starts with no right */
    HEAD_LEN = 7,
    MOST_COMMANDS = 24
};

static bool holds(const uint8_t *bytes, size_t len, const uint8_t part[16])
{
    return memmem(bytes, len, part, 16) != NULL;
}

static void check_reply(const test_card *card, const smx_apdu_reply *reply, const uint8_t *secret)
{
    smx_sw sw = reply->status_word;
    smx_status failure = smx_card_failure(card->card);
    ram_flash_require(reply->len <= reply->capacity);
    ram_flash_require(sw == SMX_SW_OK || sw >> 12 == 6);
    ram_flash_require(reply->len == 0 || sw == SMX_SW_OK || sw == SMX_SW_MORE_DATA);
    /* No sequence of commands damages the store, or misuses it. */
    ram_flash_require(failure == SMX_OK || failure == SMX_ERR_STORE_FULL);
    ram_flash_require(secret == NULL || !holds(reply->data, reply->len, secret));
}

static uint8_t *allocate(size_t size)
{
    return malloc(size != 0 ? size : 1);
}

static void send(test_card *card, const uint8_t *head, size_t len, const uint8_t *secret)
{
    uint8_t how = head[0];
    size_t split = how & SPLIT ? smx_min(how >> 5 << 1, len) : len;
    size_t capacity = how & LITTLE_ROOM ? 5u * (how >> 5) : 4096;

    /* Each piece has a block of its own, so that the sanitizer sees a step outside it. */
    uint8_t *fields = allocate(split),
            *bulk = allocate(capacity > len - split ? capacity : len - split);
    smx_copy(fields, head + HEAD_LEN, split);
    smx_copy(bulk, head + HEAD_LEN + split, len - split);
    smx_apdu command = {head[1], head[2],     head[3],
                        head[4], fields,      split,
                        bulk,    len - split, .le = how & WITH_LE ? 8 : 0};
    smx_apdu_reply reply = {.data = bulk, .capacity = capacity};
    if (how & AS_IT_IS) {
        reply =
            (smx_apdu_reply){card->reply, card->capacity, 0, card_transmit(card, fields, split)};
        reply.len = card->len;
    } else {
        smx_card_execute(card->card, &reply, &command);
    }
    check_reply(card, &reply, secret);
    free(fields);
    free(bulk);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static stage token;
    static test_card *cards[2];
    if (token.card == NULL) {
        token = stage_new(with_fixed_randomness(card_new(32, with_one_rsa_key(), SMX_CARD_LEGACY)));
        cards[0] = token.card;
        cards[1] = card_connect(&token.card->platform);
    }
    stage_resume(&token);
    bool second_is_ready = false;

    /* The container's private key comes out only if the input brought it in. */
    uint8_t d[32];
    parse_data(d, SM2_D);
    const uint8_t *secret = holds(data, size, d + 8) ? NULL : d + 8;

    for (int i = 0; i < MOST_COMMANDS && size >= HEAD_LEN; i++) {
        size_t len = smx_min((size_t)data[5] << 8 | data[6], size - HEAD_LEN);
        bool second = data[0] & OTHER_CONNECTION;
        if (second && !second_is_ready) {
            smx_card_reset(cards[1]->card);
            second_is_ready = true;
        }
        send(cards[second], data, len, secret);
        data += HEAD_LEN + len;
        size -= HEAD_LEN + len;
    }
    card_restart(token.card); /* the token must still open */
    return 0;
}
