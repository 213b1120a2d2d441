/* What the world outside sends a card: ciphertexts and key envelopes, made with the engine. Each
 * builder gives text for card_say, which lasts for the next 255 calls. */
#ifndef SMX_TESTS_TOKEN_CARD_CRYPTO_BUILDERS_H
#define SMX_TESTS_TOKEN_CARD_CRYPTO_BUILDERS_H

#include <smx/smx.h>

#include "codec/der.h"
#include "token/card/harness.h"

#define MUST(call) ram_flash_require((call) == SMX_OK)
#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

#define CON "0001 0001 "
#define SM4_ECB " 00000401 "
#define SM3_HMAC " 00000008 "
#define KEY_16 "sixteen byte key"

enum {
    MAX_TEXT_LEN = 4096
};

static inline char *next_text(void)
{
    static char texts[256][MAX_TEXT_LEN];
    static size_t count;
    return texts[count++ % SMX_COUNT(texts)];
}

__attribute__((format(printf, 1, 2))) static inline const char *text_of(const char *format, ...)
{
    char *text = next_text();
    va_list arguments;
    va_start(arguments, format);
    int len = vsnprintf(text, MAX_TEXT_LEN, format, arguments);
    va_end(arguments);
    ram_flash_require(len < MAX_TEXT_LEN);
    return text;
}

static inline const char *hex(const void *bytes, size_t len)
{
    char *text = next_text();
    ram_flash_require(2 * len < MAX_TEXT_LEN);
    for (size_t i = 0; i < 2 * len; i++)
        text[i] = "0123456789abcdef"[((const uint8_t *)bytes)[i / 2] >> (i % 2 ? 0 : 4) & 15];
    text[2 * len] = '\0';
    return text;
}

/* Behind a length of four bytes. */
static inline const char *lv(const void *bytes, size_t len)
{
    return text_of(" %08zx %s ", len, hex(bytes, len));
}

static inline const char *replied(const test_card *card)
{
    return hex(card->reply, card->len);
}

/* In place, under KEY_16 unless another key is given. */
static inline void seal_blocks(const uint8_t *key, uint8_t *blocks, size_t len)
{
    smx_sm4_key prepared;
    smx_sm4_set_key(&prepared, key != NULL ? key : (const uint8_t *)KEY_16);
    MUST(smx_sm4_ecb_encrypt(&prepared, blocks, blocks, len));
}

/* SM2 */

typedef struct {
    smx_sm2_private_key key;
    smx_sm2_public_key public_key;
    uint8_t d[32], point[64];
} sm2_pair;

static inline sm2_pair sm2_pair_of(const uint8_t d[32])
{
    sm2_pair pair;
    memcpy(pair.d, d, 32);
    MUST(smx_sm2_private_key_from_bytes(&pair.key, d));
    pair.public_key = *smx_sm2_public_key_of(&pair.key);
    MUST(smx_sm2_public_key_to_bytes(&pair.public_key, pair.point, SMX_SM2_POINT_BARE));
    return pair;
}

static inline sm2_pair sm2_pair_new(void)
{
    uint8_t d[32];
    random_fill(d, sizeof d);
    d[0] &= 0x7f;
    return sm2_pair_of(d);
}

static inline const char *sm2_pub(const uint8_t point[64])
{
    return text_of(" 00000100 %s ", hex(point, 64));
}

static inline const char *sm2_ciphertext(const uint8_t point[64], const uint8_t *plain, size_t len)
{
    smx_sm2_public_key key;
    uint8_t c1_c3[96], c2[256];
    ram_flash_require(len <= sizeof c2);
    MUST(smx_sm2_public_key_from_bytes(&key, point, 64));
    MUST(smx_sm2_encrypt_parts(&key, c1_c3, c1_c3 + 64, c2, plain, len, NULL));
    return text_of(" 00000100 %s %s", hex(c1_c3, sizeof c1_c3), lv(c2, len));
}

/* For ImportECCKeyPair, with d at `at` in a field of `len` bytes. */
static inline const char *sm2_envelope(const uint8_t signer[64], const sm2_pair *pair, size_t len,
                                       size_t at)
{
    uint8_t field[64] = {0};
    memcpy(field + at, pair->d, 32);
    seal_blocks(NULL, field, len);
    return text_of("00000001" SM4_ECB "00000100 %s %s %s", lv(field, len), hex(pair->point, 64),
                   sm2_ciphertext(signer, BYTES(KEY_16)));
}

/* Puts a pair whose private key the test knows into a slot of the container 0001. */
static inline sm2_pair card_plant_sm2(test_card *card, uint32_t slot)
{
    sm2_pair pair = sm2_pair_new();
    EXPECT_9000(
        card_say(card, 0x808E0000 | slot << 8, CON "%s %s", sm2_pub(pair.point), hex(pair.d, 32)));
    return pair;
}

/* RSA */

typedef struct {
    size_t k;
    uint8_t numbers[SMX_CARD_RSA_PRIVATE_KEY_LEN(256)];
} rsa_pair;

static inline rsa_pair rsa_pair_new(const smx_card_algorithms *platform, size_t k)
{
    rsa_pair pair = {.k = k};
    MUST(platform->rsa_generate(platform->state, pair.numbers, k, NULL));
    return pair;
}

/* Gives the container a signing key, and returns its public half. */
static inline rsa_pair card_generate_rsa(test_card *card, uint16_t container, size_t k)
{
    rsa_pair pair = {.k = k};
    EXPECT_9000(card_say(card, 0x80540000, "0001 %04x %04zx", container, 8 * k));
    ram_flash_require(card->len == k + 4);
    memcpy(pair.numbers, card->reply, card->len);
    return pair;
}

static inline const char *rsa_pub(const rsa_pair *pair)
{
    return text_of(" %08zx %s ", 8 * pair->k, hex(pair->numbers, pair->k + 4));
}

/* RSAPublicKey or RSAPrivateKey. */
static inline size_t rsa_der(uint8_t der[1216], const rsa_pair *pair, bool is_private)
{
    smx_der_writer writer = {der, 1216, 0, SMX_OK};
    const uint8_t *number = pair->numbers;
    if (is_private)
        smx_der_put_count(&writer, 0);
    for (size_t i = 0; i < (is_private ? 8 : 2); i++) {
        size_t len = i == 1 ? 4 : i <= 2 ? pair->k : pair->k / 2;
        smx_der_put_unsigned(&writer, number, len);
        number += len;
    }
    smx_der_wrap(&writer, SMX_DER_SEQUENCE, 0);
    MUST(writer.status);
    return writer.len;
}

static inline void rsa_pad(uint8_t *block, size_t k, const uint8_t *message, size_t len)
{
    memset(block, 0x77, k);
    block[0] = block[k - len - 1] = 0;
    block[1] = 2;
    memcpy(block + k - len, message, len);
}

/* The raw encryption of a block, behind its length. */
static inline const char *rsa_raw(const smx_card_algorithms *platform, const rsa_pair *to,
                                  const uint8_t *block)
{
    uint8_t out[256];
    MUST(platform->rsa_public(platform->state, to->numbers, to->k, out, block));
    return lv(out, to->k);
}

static inline const char *rsa_wrapped(const smx_card_algorithms *platform, const rsa_pair *to,
                                      const uint8_t *key, size_t len)
{
    uint8_t block[256];
    rsa_pad(block, to->k, key, len);
    return rsa_raw(platform, to, block);
}

/* For ImportRSAKeyPair. `wrapped` carries KEY_16. */
static inline const char *rsa_envelope(const char *wrapped, const rsa_pair *pair)
{
    uint8_t der[1216] = {0};
    size_t len = (rsa_der(der, pair, true) + 15) / 16 * 16;
    seal_blocks(NULL, der, len);
    return text_of(SM4_ECB "%s %08zx %s", wrapped, 8 * pair->k, lv(der, len));
}

/* SM9 */

/* A key centre. Its points have their leading 04. */
typedef struct {
    smx_sm9_sign_master_key sign;
    smx_sm9_encrypt_master_key encrypt;
    uint8_t sign_point[129], encrypt_point[65];
} sm9_centre;

static inline sm9_centre sm9_centre_new(void)
{
    sm9_centre centre;
    uint8_t secrets[2][32];
    random_fill(secrets, sizeof secrets);
    secrets[0][0] = secrets[1][0] = 1;
    MUST(smx_sm9_sign_master_key_from_bytes(&centre.sign, secrets[0]));
    MUST(smx_sm9_encrypt_master_key_from_bytes(&centre.encrypt, secrets[1]));
    MUST(smx_sm9_sign_public_key_to_bytes(smx_sm9_sign_public_key_of_master(&centre.sign),
                                          centre.sign_point));
    MUST(smx_sm9_encrypt_public_key_to_bytes(smx_sm9_encrypt_public_key_of_master(&centre.encrypt),
                                             centre.encrypt_point));
    return centre;
}

static inline const char *sm9_blob(const uint8_t *point, size_t len)
{
    return text_of(" 00000004 00000100 %s ", hex(point, len));
}

static inline const char *sm9_master(const sm9_centre *centre, bool signing)
{
    return signing ? sm9_blob(centre->sign_point + 1, 128)
                   : sm9_blob(centre->encrypt_point + 1, 64);
}

static inline const char *sm9_id(const char *id)
{
    return lv(id, strlen(id));
}

/* Writes a user's key as a bare point, and returns its length. */
static inline size_t sm9_user_key(uint8_t out[128], const sm9_centre *centre, bool signing,
                                  const char *id)
{
    smx_sm9_sign_user_key sign;
    smx_sm9_encrypt_user_key encrypt;
    uint8_t point[129];
    const uint8_t *name = (const uint8_t *)id;
    MUST(signing ? smx_sm9_sign_extract(&centre->sign, &sign, name, strlen(id), 1)
                 : smx_sm9_encrypt_extract(&centre->encrypt, &encrypt, name, strlen(id), 3));
    MUST(signing ? smx_sm9_sign_user_key_to_bytes(&sign, point)
                 : smx_sm9_encrypt_user_key_to_bytes(&encrypt, point));
    memcpy(out, point + 1, signing ? 64 : 128);
    return signing ? 64 : 128;
}

/* For ImportSM9UserKey with this P1: the key of `owner`, sent to `id`. */
static inline const char *sm9_envelope(uint32_t p1, const sm9_centre *centre,
                                       const uint8_t temporary[64], const char *id,
                                       const char *owner)
{
    static const smx_sm9_cipher cbc = {.form = SMX_SM9_SM4_CBC};
    smx_sm9_encrypt_public_key to;
    uint8_t key[16] = KEY_16, user_key[128], c1_c3[96], c2[32];
    size_t len = sm9_user_key(user_key, centre, p1 <= 2, owner), c2_len;
    const uint8_t *name = (const uint8_t *)id;
    const char *protector;
    MUST(smx_sm9_encrypt_public_key_from_bytes(&to, temporary, 64));
    if (p1 % 2 == 1) {
        MUST(smx_sm9_encapsulate(&to, key, sizeof key, c1_c3, name, strlen(id), 3, NULL));
        protector = hex(c1_c3, 64);
    } else {
        MUST(smx_sm9_encrypt_parts(&to, c1_c3, c1_c3 + 64, c2, sizeof c2, &c2_len, &cbc, name,
                                   strlen(id), 3, key, sizeof key, NULL));
        protector = text_of("00040802 %s %s", hex(c1_c3, sizeof c1_c3), lv(c2, c2_len));
    }
    seal_blocks(key, user_key, len);
    return text_of("00000001" SM4_ECB "00000100 %s %s %s %s %s", hex(user_key, len),
                   sm9_master(centre, p1 <= 2), sm9_blob(temporary, 64), sm9_id(id), protector);
}

/* Example E.2: gives a container both keys of an ID, and its application both master keys. */
static inline void card_enrol_sm9(test_card *card, uint16_t container, const sm9_centre *centre,
                                  const char *id)
{
    uint8_t temporary[64];
    EXPECT_9000(card_say(card, 0x80E00000, "0001"));
    memcpy(temporary, card->reply, sizeof temporary);
    for (uint32_t p1 = 1; p1 <= 4; p1 += 3)
        EXPECT_9000(card_say(card, 0x80CC0000 | p1 << 8, "0001 %04x %s", container,
                             sm9_envelope(p1, centre, temporary, id, id)));
    EXPECT_9000(card_say(card, 0x80C80100, "0001 %s", sm9_master(centre, true)));
    EXPECT_9000(card_say(card, 0x80C80200, "0001 %s", sm9_master(centre, false)));
}

#endif
