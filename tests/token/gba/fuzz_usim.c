/* Feeds a sequence of steps to a card whose USIM has a key for FRIEND. Each step in the input is
 *
 *     how:1 CLA INS P1 P2 length:1 data
 *
 * where `how` picks a command as it stands, or something that a fuzzer could not find by itself. */
#include <smx/libcrypto.h>

#include "token/gba/rig.h"

enum {
    HEAD_LEN = 6,
    MOST_STEPS = 24
};

static const uint8_t *step;
static size_t step_len;
static bool stranger_was_named;

/* A little of K, OPc, CK, IK and Ks_int_NAF. */
static const char *const secrets[] = {"465B5CE8B199B49F", "CD63CB71954A9F4E", "B40BA9A3C58B2A05",
                                      "F769BCD751044604", "086FF35DAE4E2C0B"};

static bool holds(const uint8_t *bytes, size_t len, const char *hex)
{
    uint8_t part[16];
    return memmem(bytes, len, part, parse_data(part, hex)) != NULL;
}

/* CLA and INS choose the algorithm, P1 the mode and the key's length, and P2 the split. */
static void use_api(smx_applet_call *call)
{
    static smx_gba_cipher cipher;
    static smx_gba_signature mac;
    const uint8_t *data = step + HEAD_LEN;
    size_t split = smx_min(step[4], step_len), first = 0, second = 0;
    uint8_t *out = malloc(step_len + 64), mode = 1 + (step[3] & 1);
    int32_t bits = 128 + 64 * (step[3] >> 1 & 3);
    bool allowed =
        smx_gba_cipher_new(&cipher, call, NULL, step[1], 0) == SMX_GM_OK &&
        smx_gba_cipher_init(&cipher, call, mode, rig_name(USIM, NAF), NULL, 0, bits) == SMX_GM_OK;
    if (smx_gba_cipher_update(&cipher, call, out, step_len, &first, data, split) == SMX_GM_OK &&
        smx_gba_cipher_do_final(&cipher, call, out + first, step_len + 16 - first, &second,
                                data + split, step_len - split) == SMX_GM_OK)
        smx_applet_reply(call, out, first + second);

    allowed |=
        smx_gba_signature_new(&mac, call, NULL, step[2], 0) == SMX_GM_OK &&
        smx_gba_signature_init(&mac, call, 1, rig_name(USIM, NAF), NULL, 0, bits) == SMX_GM_OK;
    if (smx_gba_signature_update(&mac, call, data, split) == SMX_GM_OK &&
        smx_gba_signature_sign(&mac, call, out, 64, &first, data + split, step_len - split) ==
            SMX_GM_OK)
        smx_applet_reply(call, out, first);
    ram_flash_require(!allowed || smx_applet_aid(call)->bytes[5] == 1 || stranger_was_named);
    free(out);
}

static smx_sw take_step(void)
{
    const uint8_t *data = step + HEAD_LEN;
    uint32_t header = smx_load_be32(step + 1);
    smx_sw sw;
    switch (step[0] % 12) {
    case 0:
        return card_transmit(card, data, step_len);
    case 1:
        sw = card_say(card, SELECT_ADF, header & 1 ? ISIM : USIM);
        if (header & 2)
            card_say(card, VERIFY_PIN, PIN);
        return header & 4 ? card_say(card, VERIFY_ADM, ADM) : sw;
    case 2:
        return rig_bootstrap((uint64_t)header << (step[0] >> 7) * 16);
    case 3:
        return rig_run(step[0] & 0x80 ? STRANGER : FRIEND, use_api);
    case 4:
        ram_flash_cut(card->flash, step[1] % 16, (flash_tear)(step[2] % TEARS));
        return card_send(card, VERIFY_PIN, NULL, 0);
    case 5:
        return rig_install(header & 1 ? "A0000000871004" : "A0000000871002", data, step_len);
    default:
        card->le = step[0] >> 4;
        return card_send(card, header, data, step_len);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static ram_flash *prepared;
    if (prepared == NULL) {
        rig_new(smx_card_libcrypto());
        rig_prepare();
        prepared = ram_flash_new(card->flash->table.page_len, card->flash->table.page_count);
        ram_flash_copy(prepared, card->flash);
    }
    random_seed(0);
    ram_flash_copy(card->flash, prepared);
    card_restart(card);
    stranger_was_named = holds(data, size, STRANGER);
    bool brought[SMX_COUNT(secrets)];
    for (size_t i = 0; i < SMX_COUNT(secrets); i++) /* a file could be made to hold it */
        brought[i] = holds(data, size, secrets[i]);

    for (int count = 0; count < MOST_STEPS && size >= HEAD_LEN; count++) {
        step = data;
        step_len = smx_min(data[5], size - HEAD_LEN);
        card->len = 0;
        smx_sw sw = take_step();
        smx_status failure = smx_card_failure(card->card);
        ram_flash_require(sw >> 12 == 6 || sw >> 12 == 9);
        /* No sequence of commands damages the store, or misuses it. */
        ram_flash_require(failure == SMX_OK || failure == SMX_ERR_STORE_FULL ||
                          card->flash->is_off);
        for (size_t i = 0; i < SMX_COUNT(secrets); i++)
            ram_flash_require(brought[i] || !holds(card->reply, card->len, secrets[i]));
        if (card->flash->is_off)
            card_restart(card);
        data += HEAD_LEN + step_len;
        size -= HEAD_LEN + step_len;
    }
    return 0;
}
