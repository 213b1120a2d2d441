/* A card with an issuer domain and a small applet, and a host that talks to it. As in the card's
 * harness, a step that only sets the stage aborts if it fails. */
#ifndef SMX_TESTS_TOKEN_GP_RIG_H
#define SMX_TESTS_TOKEN_GP_RIG_H

#include <smx/gp.h>

#include "token/card/harness.h"

/* The notebook applet. P1 and P2 are a record's number unless said otherwise. */
enum {
    NOTE_WRITE = 0x01,
    NOTE_READ = 0x02,
    NOTE_REMOVE = 0x03,
    NOTE_WHO = 0x04,        /* replies with its AID */
    NOTE_COUNT = 0x05,      /* counts in its session and its state, and replies with both */
    NOTE_END_WITH = 0x06,   /* writes and echoes record 1, and ends with P1 and P2 */
    NOTE_FILL = 0x07,       /* writes record 1, and replies with so many bytes */
    NOTE_CHECKPOINT = 0x08, /* writes record 1 for good, and record 2 before it fails */
    NOTE_CARELESS = 0x09    /* writes two records, and ignores what comes of it */
};

#define NOTEBOOK "F0 00 00 00 FF" /* its module */
#define ISSUER "A000000151000000"
#define FILE_1 "F000000001"
#define DOMAIN_1 "F000000002"
#define APP_1 "F000000003"

extern const smx_applet notebook;
extern char notebook_events[64]; /* "d", "r" and "g", in their order */

/* Gives `len` bytes of `next` once, to a call that asks for so many; else as count_up does. */
typedef struct {
    const uint8_t *next;
    size_t len;
    bool varies; /* seeded bytes in place of count_up's */
    bool fails;
} scripted_rng;

typedef struct {
    test_card *card;
    smx_applet_registry registry;
    uint32_t today;
    smx_gp_host host;
    scripted_rng card_script, host_script;
    smx_rng card_rng, host_rng;
    size_t sent_len, exchanges;
    uint8_t sent[2048]; /* the host's last command */
    size_t cut_after;   /* the link fails once `exchanges` is this */
} rig;

/* With no issuer domain, and with one that is selected. */
rig *rig_bare(uint32_t kib);
rig *rig_new(uint32_t kib);

/* A second connection to the same card. */
rig *rig_beside(const rig *first);
void rig_free(rig *bench);

#define MUST(call) must_be(__FILE__, __LINE__, call, SMX_OK)
#define REFUSED(bench, call, sw)                              \
    (must_be(__FILE__, __LINE__, call, SMX_ERR_CARD_REFUSED), \
     EXPECT_SW(smx_gp_status_word(&(bench)->host), sw))

void must_be(const char *file, int line, smx_status actual, smx_status expected);

smx_aid aid_of(const char *text);
const char *hex_of(char *out, const uint8_t *bytes, size_t len);

/* Sets and SM2 keys that differ by `which`. The issuer's set is number 0. */
const smx_gp_key_set *key_set(unsigned which);
const smx_sm2_private_key *private_key(unsigned which);
const smx_sm2_public_key *public_key(unsigned which);

enum {
    CA_KEY,
    CARD_KEY,
    HOST_KEY,
    TOKEN_KEY,
    DAP_KEY,
    STRANGE_KEY
};

#define RECEIPT_KEY ((const uint8_t *)"key for receipts")

/* A whole command as parse_data reads it, sent past the host. */
smx_sw raw(rig *bench, const char *text);

/* A header and data, sent by the host. The reply's data is left in the card's `reply`. */
__attribute__((format(printf, 3, 4))) smx_sw say(rig *bench, uint32_t header, const char *format,
                                                 ...);

smx_status try_select(rig *bench, const char *aid);

/* Selects a domain, and opens SCP02 with a MAC and encryption. */
void enter(rig *bench, const char *domain, unsigned keys);

smx_gp_request loading(const char *load_file, const char *domain);
smx_gp_request installing(const char *load_file, const char *aid);
smx_gp_request naming(smx_gp_operation operation, const char *aid);
smx_status manage(rig *bench, smx_gp_request request);
smx_status load_abc(rig *bench, smx_gp_request request);
smx_status add_domain(rig *bench, const char *aid, uint32_t privileges);

/* Adds the issuer's token, which lasts until the next call. */
smx_gp_request with_token(smx_gp_request request, unsigned key);

smx_status put_public(rig *bench, uint8_t version, uint8_t id, unsigned key);

/* Appends a certificate whose names are its keys' numbers. */
size_t certify(uint8_t *out, unsigned issuer, unsigned subject, uint32_t expiry,
               int agreement_only);

/* Gives the open domain a CA's key and both keys for SCP11, under version 1. */
void provision_scp11(rig *bench);

/* For SCP11a. It lasts until the next call. */
smx_gp_scp11 scp11_of_host(smx_gp_level level);

/* A card with all of it: the issuer has keys for SCP11, tokens and receipts; DOMAIN_1 has delegated
 * management, DAP and key set 1; FILE_1 and its instance APP_1 are the issuer's. */
rig *rig_furnished(uint32_t kib);

#endif
