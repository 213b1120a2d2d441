/* The life of a card with the enrolment applet, on flash in memory: the operator personalises it,
 * the issuer installs the applet through SCP02, and a terminal bootstraps and asks for an
 * enrolment. It prints what the terminal would send to the NAF: RAND, and the applet's reply.
 *
 *     card MESSAGE | naf MESSAGE */
#include <smx/flash_store.h>
#include <smx/gp.h>
#include <smx/libcrypto.h>
#include <smx/usim.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "enrolment.h"

#define PIN "1234\xFF\xFF\xFF\xFF"
#define ADM "87654321"

static const smx_aid usim = USIM_AID, instance = SMX_AID(0xF0, 0x00, 0x00, 0x00, 0x01, 0x01);
static smx_gp_host host;

static void require(smx_status status, const char *step)
{
    if (status == SMX_OK)
        return;
    (void)fprintf(stderr, "card: %s: %s (%04X)\n", step, smx_status_string(status),
                  smx_gp_status_word(&host));
    exit(1);
}

/* The card's platform */

enum {
    PAGE_LEN = 4096,
    PAGE_COUNT = 16
};

static uint8_t cells[PAGE_COUNT * PAGE_LEN];

static smx_status read_cells(void *state, uint8_t *out, uint32_t address, size_t len)
{
    (void)state;
    memcpy(out, cells + address, len);
    return SMX_OK;
}

static smx_status program_cells(void *state, uint32_t address, const uint8_t *in, size_t len)
{
    (void)state;
    memcpy(cells + address, in, len);
    return SMX_OK;
}

static smx_status erase_page(void *state, uint32_t page)
{
    (void)state;
    memset(cells + (size_t)page * PAGE_LEN, 0xFF, PAGE_LEN);
    return SMX_OK;
}

static smx_card *make_card(void)
{
    static const smx_flash flash = {read_cells, program_cells, erase_page, NULL,
                                    8,          PAGE_LEN,      PAGE_COUNT};
    static const smx_applet *applets[3];
    static smx_applet_registry registry;
    static smx_flash_log log;
    static uint8_t store_key[16];
    static void *memory;
    smx_card_platform platform = {
        .store_key = store_key, .algorithms = smx_card_libcrypto(), .applets = &registry};
    applets[0] = smx_gp_applet();
    applets[1] = smx_usim_applet();
    applets[2] = &enrolment_applet;
    memset(cells, 0xFF, sizeof cells);

    smx_card *card;
    require(smx_applet_registry_init(&registry, applets, 3), "registering the applets");
    require(smx_random(NULL, store_key, sizeof store_key), "drawing the store key");
    require(smx_flash_store_open(&log, &platform.store, &flash), "opening the flash");
    require(smx_card_format(&platform, NULL, 0), "formatting");
    memory = malloc(smx_applet_card_size(&registry));
    require(smx_card_open(&card, memory, smx_applet_card_size(&registry), &platform),
            "opening the card");
    return card;
}

static smx_status transmit(void *card, uint8_t *reply, size_t capacity, size_t *written,
                           const uint8_t *command, size_t len)
{
    *written = smx_card_transmit(card, reply, capacity, command, len);
    return SMX_OK;
}

/* `header` is CLA INS P1 P2. The reply lasts until the next command. */
static const uint8_t *ask(const char *step, uint32_t header, const uint8_t *data, size_t len)
{
    static uint8_t reply[256 + SMX_GP_MAX_PROTECTION_LEN];
    smx_applet_command command = {(uint8_t)(header >> 24),
                                  (uint8_t)(header >> 16),
                                  (uint8_t)(header >> 8),
                                  (uint8_t)header,
                                  data,
                                  len,
                                  256};
    require(smx_gp_send(&host, reply, sizeof reply, &len, &command), step);
    require(smx_gp_status_word(&host) == SMX_APPLET_OK ? SMX_OK : SMX_ERR_CARD_REFUSED, step);
    return reply;
}

/* The operator and the issuer */

static void personalise(smx_card *card)
{
    static const smx_aid module = SMX_USIM_MODULE;
    smx_usim_profile profile = {.key = SUBSCRIBER_KEY, .grant_count = 4, .naf_count = 4};
    uint8_t parameters[SMX_USIM_MAX_PARAMETERS_LEN], record[SMX_USIM_RECORD_LEN];
    size_t len;
    memcpy(profile.pin, PIN, sizeof profile.pin);
    memcpy(profile.adm, ADM, sizeof profile.adm);
    require(smx_usim_parameters(parameters, sizeof parameters, &len, &profile),
            "writing the profile");
    uint16_t sw = smx_applet_install(card, &module, &usim, parameters, len);
    require(sw == SMX_APPLET_OK ? SMX_OK : SMX_ERR_CARD_REFUSED, "creating the USIM");

    require(smx_usim_grant_write(record, &(smx_usim_grant){instance, BYTES_OF(NAF_ID)}),
            "writing the grant");
    require(smx_gp_select(&host, NULL, &usim), "selecting the USIM");
    ask("verifying the ADM key", 0x0020000A, BYTES_OF(ADM));
    ask("selecting EF_AC_GBAUAPI", 0x00A4000C, BYTES_OF("\x6F\x0A"));
    ask("granting the applet its NAF", 0x00DC0104, record, sizeof record);
}

static void install_applet(smx_card *card)
{
    smx_gp_key_set keys = {.version = 0x20};
    require(smx_random(NULL, keys.enc, sizeof keys.enc), "drawing ENC");
    require(smx_random(NULL, keys.mac, sizeof keys.mac), "drawing MAC");
    require(smx_random(NULL, keys.dek, sizeof keys.dek), "drawing DEK");
    uint16_t sw = smx_gp_create_issuer(card, NULL, &keys);
    require(sw == SMX_APPLET_OK ? SMX_OK : SMX_ERR_CARD_REFUSED, "creating the issuer's domain");

    /* The card stores a load file and does not run it: the module's AID names the C code. */
    smx_gp_request request = {SMX_GP_LOAD, SMX_AID(0xF0, 0x00, 0x00, 0x00, 0x01),
                              enrolment_applet.module, instance, .privileges = 0};
    require(smx_gp_select(&host, NULL, NULL), "selecting the issuer's domain");
    require(smx_gp_scp02_open(&host, &keys, SMX_GP_MAC_AND_ENCRYPTION, SMX_GP_SCP02_15),
            "opening the channel");
    require(smx_gp_load(&host, NULL, &request, NULL, 0, BYTES_OF("enrolment 1.0")), "loading");
    request.operation = SMX_GP_INSTALL;
    request.parameters = (const uint8_t *)NAF_ID;
    request.parameters_len = sizeof NAF_ID - 1;
    require(smx_gp_manage(&host, NULL, &request), "installing");
    smx_wipe(&keys, sizeof keys);
}

/* The terminal */

static size_t put_lv(uint8_t *out, const uint8_t *value, size_t len)
{
    out[0] = (uint8_t)len;
    memcpy(out + 1, value, len);
    return 1 + len;
}

static void authenticate(uint8_t reply[10], uint8_t mode, const uint8_t *first, size_t first_len,
                         const uint8_t *second, size_t second_len)
{
    uint8_t data[255] = {mode};
    size_t len = 1 + put_lv(data + 1, first, first_len);
    len += put_lv(data + len, second, second_len);
    memcpy(reply, ask("authenticating", 0x00880084, data, len), 10);
}

static void bootstrap(const uint8_t rand[16])
{
    smx_gba_vector vector;
    uint8_t reply[10];
    require(first_vector(smx_card_libcrypto(), &vector, rand), "making the vector");
    require(smx_gp_select(&host, NULL, &usim), "selecting the USIM");
    ask("verifying the PIN", 0x00200001, BYTES_OF(PIN));
    authenticate(reply, 0xDD, rand, 16, vector.autn, sizeof vector.autn);
    require(reply[0] == 0xDB && smx_equal(reply + 2, vector.xres, 8) ? SMX_OK : SMX_ERR_BAD_TAG,
            "checking RES");
    authenticate(reply, 0xDE, BYTES_OF(NAF_ID), BYTES_OF(IMPI));
    smx_wipe(&vector, sizeof vector);
}

static void print_hex(const uint8_t *bytes, size_t len)
{
    for (size_t i = 0; i < len; i++)
        printf("%02x", bytes[i]);
    putchar('\n');
}

int main(int argc, char **argv)
{
    if (argc != 2 || strlen(argv[1]) > 255) {
        (void)fputs("usage: card MESSAGE, of up to 255 bytes\n", stderr);
        return 2;
    }
    uint8_t rand[16];
    smx_card *card = make_card();
    smx_gp_host_init(&host, transmit, card, NULL);
    personalise(card);
    install_applet(card);
    smx_card_reset(card);

    require(smx_random(NULL, rand, sizeof rand), "drawing RAND");
    bootstrap(rand);
    require(smx_gp_select(&host, NULL, &instance), "selecting the applet");
    const uint8_t *reply = ask("enrolling", (uint32_t)ENROL_CLA << 24 | ENROL_INS << 16,
                               (const uint8_t *)argv[1], strlen(argv[1]));
    print_hex(rand, sizeof rand);
    print_hex(reply, sizeof(enrolment));
    smx_gp_host_wipe(&host);
    smx_card_wipe(card);
    return fflush(stdout) != 0;
}
