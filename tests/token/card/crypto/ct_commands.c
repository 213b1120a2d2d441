/* The commands that touch a private key or a session key. The store's key is secret, so whatever is
 * read from the store is too; and so is all that the generator gives. */
#include "sm2/curve.h"
#include "sm3/sm3.h"
#include "sm4/sm4.h"
#include "sm9/groups.h"
#include "support/constant_time.h"
#include "token/card/crypto/builders.h"

#define DIGEST " 'a digest':32 "

static smx_status fill_with_secrets(void *state, uint8_t *out, size_t len)
{
    (void)state;
    make_secret(out, len);
    return SMX_OK;
}

/* libcrypto's RSA is not under test. This stand-in raises nothing to any power, so that what the
 * card decrypts is what the test chose. */
static smx_status make_up_key(void *state, uint8_t *key, size_t k, const smx_rng *rng)
{
    (void)state, (void)rng;
    memset(key, 0xc1, k);
    smx_store_be32(key + k, 65537);
    make_secret(key + k + 4, SMX_CARD_RSA_PRIVATE_KEY_LEN(k) - k - 4);
    return SMX_OK;
}

static smx_status copy(void *state, const uint8_t *key, size_t k, uint8_t *out, const uint8_t *in)
{
    (void)state, (void)key;
    memcpy(out, in, k);
    return SMX_OK;
}

static smx_status copy_as_secret(void *state, const uint8_t *key, size_t k, uint8_t *out,
                                 const uint8_t *in)
{
    copy(state, key, k, out, in);
    mark_secret(out, k);
    return SMX_OK;
}

static const smx_card_algorithms stand_in = {.size = sizeof stand_in,
                                             .rsa_generate = make_up_key,
                                             .rsa_public = copy,
                                             .rsa_private = copy_as_secret};

static test_card *card;

static void start(void)
{
    static const smx_rng rng = {fill_with_secrets, NULL};
    static uint8_t store_key[16] = STORE_KEY;
    if (card != NULL)
        card_free(card);
    card = card_provision(card_new(64, &stand_in, SMX_CARD_LEGACY));
    mark_secret(store_key, sizeof store_key);
    card->platform.store_key = store_key;
    card->platform.rng = &rng;
    card_restart(card);
    card_open_container(card, card_log_in(card, "app"), "con");
}

/* The reply depends on a secret, and now becomes public. */
static const uint8_t *published(void)
{
    expect_secret(card->reply, card->len);
    smx_declassify(card->reply, card->len);
    return card->reply;
}

static void use_new_key(void)
{
    uint16_t id = replied_id(card);
    EXPECT_9000(card_say(card, 0x80E80000, CON "%04x" SM3_HMAC, id));
    EXPECT_9000(card_say(card, 0x80EA0000, CON "%04x 'abc'", id));
    published();
}

static void session_keys(void)
{
    static const uint32_t modes[] = {0x401, 0x402, 0x404, 0x408, 0x420};
    static const uint32_t inits[] = {0x80A40000, 0x80AC0000, 0x80BC0000};
    const sm2_pair peer = sm2_pair_new();
    start();
    EXPECT_9000(card_say(card, 0x80780000, CON "%s" SM4_ECB, sm2_pub(peer.point)));
    uint16_t id = replied_id(card);
    use_new_key();
    for (size_t i = 0; i < SMX_COUNT(modes) * SMX_COUNT(inits); i++) {
        EXPECT_9000(card_say(card, inits[i % 3], CON "%04x %08x 0010 '':20", id, modes[i / 3]));
        EXPECT_9000(card_say(card, inits[i % 3] + 0x20000, CON "%04x '':48", id));
        published();
    }
    EXPECT_9000(card_say(card, 0x80E60100,
                         CON "%04x 00000020 '':32 00000020 '':32" SM3_HMAC
                             "00000100 00000100 00000080 00000080 00000010 00000010 %s",
                         id, sm2_pub(peer.point)));
    published();
}

static void sm2(void)
{
    uint8_t signer[64];
    const sm2_pair pair = sm2_pair_new();
    start();
    EXPECT_9000(card_say(card, 0x80700000, CON "00000100"));
    memcpy(signer, card->reply, sizeof signer);
    EXPECT_9000(card_say(card, 0x80740200, CON DIGEST));
    published();
    EXPECT_9000(card_say(card, 0x80720000, CON "%s", sm2_envelope(signer, &pair, 64, 0)));

    const char *wrapped = sm2_ciphertext(pair.point, BYTES(KEY_16));
    EXPECT_9000(card_say(card, 0x808C0100, CON "%s", wrapped));
    published();
    EXPECT_9000(card_say(card, 0x80C60000, CON "%s %s", wrapped, sm2_pub(signer)));
    published();
    EXPECT_9000(card_say(card, 0x80A00000, CON SM4_ECB "00000078 %s", wrapped));
    use_new_key();
    EXPECT_9000(
        card_say(card, 0x80840000, CON SM4_ECB "%s %s '':8", sm2_pub(signer), sm2_pub(pair.point)));
    use_new_key();
}

static void rsa(void)
{
    start();
    rsa_pair pair = card_generate_rsa(card, 1, 128);
    memset(pair.numbers + 132, 0x55, 448);
    const char *good = rsa_wrapped(&stand_in, &pair, BYTES(KEY_16)), *bad = "00000080 0002 '':126";
    EXPECT_SW(card_say(card, 0x80560000, CON "%s", rsa_envelope(bad, &pair)), 0x6A80);
    EXPECT_9000(card_say(card, 0x80560000, CON "%s", rsa_envelope(good, &pair)));
    for (int any_length = 0; any_length <= 1; any_length++) {
        const char *algorithm = any_length ? SM3_HMAC : SM4_ECB;
        EXPECT_SW(card_say(card, 0x80A00000, CON "%s %s", algorithm, bad), 0x6A9B);
        EXPECT_9000(card_say(card, 0x80A00000, CON "%s %s", algorithm, good));
        use_new_key();
    }
    EXPECT_9000(card_say(card, 0x805A0000, CON SM4_ECB "%s", rsa_pub(&pair)));
    published();
}

static void sm9(void)
{
    const sm9_centre centre = sm9_centre_new();
    start();
    card_enrol_sm9(card, 1, &centre, "Bob");
    EXPECT_9000(card_say(card, 0x80CE0000, CON DIGEST));
    published();
    EXPECT_9000(card_say(card, 0x80D60100, "0001 %s 00000000 00000003 'abc'", sm9_id("Bob")));
    const char *point = hex(published() + 4, 64);
    EXPECT_9000(card_say(card, 0x80D80000, CON "00000000 %s", replied(card)));
    published();
    EXPECT_9000(card_say(card, 0x80D40000, CON SM4_ECB "%s", point));
    use_new_key();
    EXPECT_9000(
        card_say(card, 0x80DC0000, CON SM4_ECB "00000004 00000100 %s %s", point, sm9_id("Alice")));
    use_new_key();
}

int main(void)
{
    static const secret_path paths[] = {
        {"session keys and what is derived from them", &smx_sm4_family, session_keys},
        {"SM2 in a container", &smx_sm2_family, sm2},
        {"RSA's paddings and envelope", &smx_sm3_family, rsa},
        {"SM9 in a container", &smx_sm9_tower_family, sm9},
    };
    int result = check_secret_paths(paths, SMX_COUNT(paths));
    card_free(card);
    return result;
}
