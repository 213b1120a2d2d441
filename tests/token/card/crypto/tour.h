/* Every cryptographic command, with values that make it succeed. */
#ifndef SMX_TESTS_TOKEN_CARD_CRYPTO_TOUR_H
#define SMX_TESTS_TOKEN_CARD_CRYPTO_TOUR_H

#include "token/card/crypto/builders.h"

/* May try the command in any way, but leaves the card and its reply as one card_send would. */
typedef smx_sw tour_visitor(test_card *card, uint32_t header, const void *data, size_t len);

typedef struct {
    test_card *card;
    tour_visitor *visit;
    /* The private keys that went into containers. */
    sm2_pair sm2_signer, sm2_decrypter;
    rsa_pair rsa_decrypter;
    sm9_centre centre;
} tour;

static inline void tour_visit(const tour *trip, uint32_t header, const char *text, int line)
{
    uint8_t data[MAX_TEXT_LEN];
    size_t len = parse_data(data, text);
    require_sw(__FILE__, line, trip->visit(trip->card, header, data, len), SMX_SW_OK);
}

#define STEP(header, ...) tour_visit(trip, header, text_of(__VA_ARGS__), __LINE__)
#define TOUR_BLOCK " 'sixteen bytes...' "
#define TOUR_FIELD " 00000010" TOUR_BLOCK
#define TOUR_DIGEST " 'a digest':32 "

static inline void tour_symmetric(const tour *trip)
{
    /* Each family is Init, the one-shot command, Update and Final. */
    static const uint32_t families[][4] = {{0xA4, 0xA6, 0xA8, 0xAA},
                                           {0xAC, 0xAE, 0xB0, 0xB2},
                                           {0xBC, 0xBE, 0xC0, 0xC2},
                                           {0xE8, 0xEA, 0xEC, 0xEE}};
    STEP(0x80A20000, CON SM4_ECB "0010 '" KEY_16 "'");
    uint16_t key = replied_id(trip->card);
    for (size_t i = 0; i < SMX_COUNT(families); i++) {
        const char *settings = i == 3 ? SM3_HMAC : "00000402 0010" TOUR_BLOCK "00000000";
        for (size_t part = 1; part < 4; part++) {
            if (part < 3)
                STEP(0x80000000 | families[i][0] << 16, CON "%04x %s", key, settings);
            STEP(0x80000000 | families[i][part] << 16, CON "%04x" TOUR_BLOCK TOUR_BLOCK, key);
        }
    }
    STEP(0x80F60000, SM4_ECB "0010" TOUR_BLOCK "0000 00000000" TOUR_FIELD);
    STEP(0x80F80000, SM4_ECB "0010" TOUR_BLOCK "0000 00000000" TOUR_FIELD);
    STEP(0x80FA0000, "00000010 0010" TOUR_BLOCK TOUR_FIELD);

    const char *pub = sm2_pub(trip->sm2_signer.point);
    STEP(0x80B40001, "%s" TOUR_FIELD, pub);
    STEP(0x80B60000, TOUR_BLOCK);
    STEP(0x80B40003, " ");
    STEP(0x80B80000, TOUR_BLOCK);
    STEP(0x80BA0000, " ");

    STEP(0x80E20100,
         CON TOUR_FIELD TOUR_FIELD "00000008 'cookie':8 00000008 'cookie':8" SM3_HMAC
                                   "00000100 00000100 00000080 %s",
         pub);
    STEP(0x80E40100,
         CON "00000001 03 00000004 01020304" TOUR_FIELD TOUR_FIELD "%04x" SM3_HMAC
             "00000080 00000100 %s",
         key, pub);
    STEP(0x80E60000,
         CON "%04x 00000020" TOUR_DIGEST "00000020" TOUR_DIGEST SM3_HMAC
             "00000000 00000000 00000080 00000080 00000004 00000004",
         key);
    STEP(0x80C40000, CON "%04x", key);
}

static inline void tour_sm2(const tour *trip)
{
    const sm2_pair *signer = &trip->sm2_signer, *decrypter = &trip->sm2_decrypter;
    const sm2_pair other = sm2_pair_new();
    const uint8_t *reply = trip->card->reply;
    STEP(0x80700000, CON "00000100");
    STEP(0x808E0000, CON "%s %s", sm2_pub(signer->point), hex(signer->d, 32));
    STEP(0x80720000, CON "%s", sm2_envelope(signer->point, decrypter, 64, 32));
    STEP(0x80740100, CON TOUR_FIELD "'message'");
    STEP(0x80740200, CON TOUR_DIGEST);
    STEP(0x80760000, "%s 00000020" TOUR_DIGEST "%s", sm2_pub(signer->point), hex(reply + 4, 64));
    STEP(0x80880100, CON);
    STEP(0x80780000, CON "%s" SM4_ECB, replied(trip->card));
    STEP(0x80A00000, CON SM4_ECB "%s", lv(reply, 120));
    STEP(0x807A0000, "%s" TOUR_FIELD, sm2_pub(decrypter->point));
    STEP(0x808C0100, CON "%s", replied(trip->card));
    STEP(0x80C60000, CON "%s %s", sm2_ciphertext(decrypter->point, BYTES(KEY_16)),
         sm2_pub(other.point));
    STEP(0x80F20000, "00000100 %s %s", hex(other.d, 32), hex(reply + 4, 116));
    STEP(0x80F30000, "0100");
    STEP(0x80F40000, "00000100 %s 00000020" TOUR_DIGEST, hex(other.d, 32));

    STEP(0x80820000, CON SM4_ECB TOUR_FIELD);
    uint32_t handle = smx_load_be32(reply + 136);
    STEP(0x80840000, CON SM4_ECB "%s" TOUR_FIELD TOUR_FIELD, hex(reply, 136));
    STEP(0x80860000, CON "%08x %s" TOUR_FIELD, handle, hex(reply, 136));
}

static inline void tour_rsa(const tour *trip)
{
    const rsa_pair *decrypter = &trip->rsa_decrypter;
    const uint8_t *reply = trip->card->reply;
    rsa_pair signer = {.k = 128};
    STEP(0x80540000, "0001 0002 0400");
    memcpy(signer.numbers, reply, 132);
    STEP(0x80560000, "0001 0002 %s",
         rsa_envelope(rsa_wrapped(trip->card->platform.algorithms, &signer, BYTES(KEY_16)),
                      decrypter));
    STEP(0x80580103, "0001 0002 'message'");
    STEP(0x805E0103, "%s 00000007 'message' 0080 %s", rsa_pub(&signer), replied(trip->card));
    STEP(0x80880100, "0001 0002");
    STEP(0x805A0000, "0001 0002" SM4_ECB "%s", replied(trip->card));
    STEP(0x80A00000, "0001 0002" SM4_ECB "%s", lv(reply + 2, 128));
    STEP(0x80F10000, "0400");
    STEP(0x80F00000, "00000400 %s 00000080 'number':128", replied(trip->card));
    STEP(0x808A0000, "%s 00000080 'number':128", rsa_pub(&signer));
}

static inline void tour_sm9(const tour *trip)
{
    const sm9_centre *centre = &trip->centre;
    const uint8_t *reply = trip->card->reply;
    uint8_t temporary[64], key[128];
    STEP(0x80C80100, "0001 %s", sm9_master(centre, true));
    STEP(0x80C80200, "0001 %s", sm9_master(centre, false));
    STEP(0x80CA0100, "0001");
    STEP(0x80E00000, "0001");
    memcpy(temporary, reply, sizeof temporary);
    STEP(0x80CC0200, "0001 0003 %s", sm9_envelope(2, centre, temporary, "Bob", "Bob"));
    STEP(0x80CC0300, "0001 0003 %s", sm9_envelope(3, centre, temporary, "Bob", "Bob"));
    STEP(0x80880000, "0001 0003");
    STEP(0x80CE0000, "0001 0003" TOUR_DIGEST);
    STEP(0x80D00100, "0001 %s" TOUR_DIGEST "%s", sm9_id("Bob"), replied(trip->card));
    STEP(0x80D20100, "0001" SM4_ECB "%s", sm9_id("Bob"));
    STEP(0x80D40000, "0001 0003" SM4_ECB "%s", hex(reply, 64));
    STEP(0x80D60102, "0001 %s 00000000" TOUR_FIELD, sm9_id("Bob"));
    STEP(0x80D80000, "0001 0003 00000000 %s", replied(trip->card));
    STEP(0x80D60200, "0001 %s %s 00000000" TOUR_FIELD, sm9_master(centre, false), sm9_id("Eve"));
    STEP(0x80FE0000, "%s %s 00000000 00040800 %s", lv(key, sm9_user_key(key, centre, false, "Eve")),
         sm9_id("Eve"), lv(reply, trip->card->len));
    STEP(0x80FC0000, "%s %s" TOUR_DIGEST, lv(centre->sign_point + 1, 128),
         lv(key, sm9_user_key(key, centre, true, "Eve")));

    STEP(0x80DA0000, "0001 0003" SM4_ECB "%s", sm9_id("Bob"));
    uint32_t handle = smx_load_be32(reply + 72);
    STEP(0x80DC0000, "0001 0003" SM4_ECB "%s %s", hex(reply, 72), sm9_id("Bob"));
    STEP(0x80DE0000, "0001 0003 %08x %s", handle, hex(reply, 72));
}

#undef STEP

/* Takes a card from card_provision that has SMX_CARD_LEGACY and libcrypto's algorithms. It leaves
 * both keys of SM2 in the container 0001 ("con"), of RSA in 0002 ("rsa"), and of SM9 for "Bob" in
 * 0003 ("sm9"). With card_send as the visitor, that is all it does. */
static inline void tour_run(tour *trip, test_card *card, tour_visitor *visit)
{
    *trip = (tour){.card = card, .visit = visit};
    trip->sm2_signer = sm2_pair_new();
    trip->sm2_decrypter = sm2_pair_new();
    trip->rsa_decrypter = rsa_pair_new(card->platform.algorithms, 128);
    trip->centre = sm9_centre_new();
    card_create_container(card, 1, "rsa");
    card_create_container(card, 1, "sm9");
    tour_symmetric(trip);
    tour_sm2(trip);
    tour_rsa(trip);
    tour_sm9(trip);
}

#endif
