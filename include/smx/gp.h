/* The security domains of GM/T 0056 Annexes A and B: GlobalPlatform with SM2, SM3 and SM4. The
 * card's side is an applet; all else here is for the host that manages a card. */
#ifndef SMX_GP_H
#define SMX_GP_H

#include <smx/applet.h>
#include <smx/sm2.h>

/* clang-format off */
#define SMX_GP_ISSUER_AID {8, {0xA0, 0x00, 0x00, 0x01, 0x51, 0x00, 0x00, 0x00}}
/* What INSTALL names to make a supplementary domain. */
#define SMX_GP_DOMAIN_LOAD_FILE {7, {0xA0, 0x00, 0x00, 0x01, 0x51, 0x53, 0x50}}
#define SMX_GP_DOMAIN_MODULE {8, {0xA0, 0x00, 0x00, 0x01, 0x51, 0x53, 0x50, 0x41}}
/* clang-format on */

/* Privileges: the three bytes as one big-endian number. An application has none. */
#define SMX_GP_SECURITY_DOMAIN 0x800000u
#define SMX_GP_DAP_VERIFICATION 0xC00000u
#define SMX_GP_MANDATED_DAP 0xC10000u
#define SMX_GP_DELEGATED_MANAGEMENT 0xA00000u
#define SMX_GP_AUTHORIZED_MANAGEMENT 0x804000u
#define SMX_GP_TOKEN_VERIFICATION 0x802000u /* these two are the issuer's alone */
#define SMX_GP_RECEIPT_GENERATION 0x800080u

#define SMX_GP_MAX_CERTIFICATE_LEN 289
#define SMX_GP_MAX_CHAIN_LEN 4       /* certificates */
#define SMX_GP_MAX_DATA_LEN 1024     /* of a command, before it is protected */
#define SMX_GP_MAX_PROTECTION_LEN 24 /* what padding and a MAC add to data */

SMX_BEGIN_DECLS

/* Life cycle states. */
enum {
    SMX_GP_LOADED = 0x01,
    SMX_GP_INSTALLED = 0x03,
    SMX_GP_SELECTABLE = 0x07,
    SMX_GP_PERSONALIZED = 0x0F,
    SMX_GP_LOCKED = 0x80, /* a bit beside the three above */

    SMX_GP_CARD_OP_READY = 0x01,
    SMX_GP_CARD_INITIALIZED = 0x07,
    SMX_GP_CARD_SECURED = 0x0F,
    SMX_GP_CARD_LOCKED = 0x7F,
    SMX_GP_CARD_TERMINATED = 0xFF
};

/* Where keys go. The three versions each have the id 1, and the three ids any version. */
enum {
    SMX_GP_TOKEN_KEY_VERSION = 0x70,
    SMX_GP_RECEIPT_KEY_VERSION = 0x71,
    SMX_GP_DAP_KEY_VERSION = 0x73,
    SMX_GP_CA_KEY_ID = 0x10,
    SMX_GP_SCP11A_KEY_ID = 0x11,
    SMX_GP_SCP11B_KEY_ID = 0x13
};

/* The keys of SCP02. The version is from 20 to 2F; to open a channel, 0 takes the card's first. */
typedef struct {
    uint8_t version;
    uint8_t enc[16], mac[16], dek[16];
} smx_gp_key_set;

/* On the card */

/* For smx_applet_registry_init. */
SMX_API const smx_applet *smx_gp_applet(void);

/* Makes the issuer's domain, between commands; `aid` is NULL for SMX_GP_ISSUER_AID. Returns a
 * status word as smx_applet_install does: 6985 if there is one, and 6A80 for a wrong version. */
SMX_API SMX_MUST_USE uint16_t smx_gp_create_issuer(smx_card *card, const smx_aid *aid,
                                                   const smx_gp_key_set *keys);

/* Certificates of Annex B, which look like X.509 and are not */

/* 1 to 16 bytes, compared as they are. */
typedef struct {
    uint8_t len;
    uint8_t bytes[16];
} smx_gp_name;

typedef struct {
    smx_gp_name serial, issuer, subject;
    uint32_t expiry;    /* the last valid day, such as 20991231 */
    int agreement_only; /* key usage 03 08, which cannot issue, in place of the annex's 01 06 */
    smx_sm2_public_key key;
} smx_gp_certificate;

/* SMX_ERR_ARGUMENT for a name of a wrong length, or a day that does not exist. */
SMX_API SMX_MUST_USE smx_status smx_gp_certificate_write(const smx_sm2_private_key *issuer_key,
                                                         uint8_t *out, size_t capacity,
                                                         size_t *written,
                                                         const smx_gp_certificate *certificate,
                                                         const smx_rng *rng);

/* Checks the form alone. */
SMX_API SMX_MUST_USE smx_status smx_gp_certificate_read(smx_gp_certificate *certificate,
                                                        const uint8_t *der, size_t len);

/* Verifies up to `max_count` certificates in a row, of which `ca_key` signed the first and each the
 * next, and gives the last. `today` is 0 to ignore expiry. Beside the errors of DER:
 * SMX_ERR_BAD_SIGNATURE, SMX_ERR_EXPIRED and SMX_ERR_BAD_CHAIN. */
SMX_API SMX_MUST_USE smx_status smx_gp_certificate_verify(const smx_sm2_public_key *ca_key,
                                                          smx_gp_certificate *last,
                                                          const uint8_t *der, size_t len,
                                                          size_t max_count, uint32_t today);

/* Requests, and their tokens and receipts */

typedef enum {
    SMX_GP_LOAD = 1,            /* load_file; optionally domain and hash */
    SMX_GP_INSTALL = 2,         /* load_file, module, aid, privileges, parameters; selectable */
    SMX_GP_INSTALL_ONLY = 3,    /* the same, not yet selectable */
    SMX_GP_MAKE_SELECTABLE = 4, /* aid, privileges */
    SMX_GP_EXTRADITE = 5,       /* aid, domain; old_domain for the receipt */
    SMX_GP_DELETE = 6,          /* aid */
    SMX_GP_DELETE_WITH_INSTANCES = 7
} smx_gp_operation;

/* A member that the operation needs and that is wrong gives SMX_ERR_ARGUMENT. */
typedef struct {
    smx_gp_operation operation;
    smx_aid load_file, module, aid, domain, old_domain;
    uint32_t privileges;
    const uint8_t *hash;       /* SM3 of the load file, which a token or a DAP needs; or NULL */
    const uint8_t *parameters; /* what the applet's `install` gets */
    size_t parameters_len;
    const uint8_t *token; /* 64 bytes, or NULL */
} smx_gp_request;

/* SMX_ERR_INPUT_TOO_LONG if the request's fields pass 255 bytes. */
SMX_API SMX_MUST_USE smx_status smx_gp_token_sign(const smx_sm2_private_key *key, uint8_t token[64],
                                                  const smx_gp_request *request,
                                                  const smx_rng *rng);

/* A domain's signature of a load file. */
typedef struct {
    smx_aid domain;
    uint8_t signature[64];
} smx_gp_dap;

SMX_API SMX_MUST_USE smx_status smx_gp_dap_sign(const smx_sm2_private_key *key, smx_gp_dap *dap,
                                                const smx_aid *domain, const uint8_t hash[32],
                                                const smx_rng *rng);

/* All zeros if the card gave none. Its counter starts at 1. */
typedef struct {
    uint8_t mac[16];
    uint16_t counter;
    uint8_t card_data_len;
    uint8_t card_data[32]; /* the issuer domain's tags 42 and 45 */
} smx_gp_receipt;

/* SMX_OK or SMX_ERR_BAD_TAG. For a load, the request must name the domain. */
SMX_API SMX_MUST_USE smx_status smx_gp_receipt_verify(const uint8_t key[16],
                                                      const smx_gp_receipt *receipt,
                                                      const smx_gp_request *request);

/* Talking to a card
 *
 * A function below fails with what `transmit` returned, with SMX_ERR_CARD_REFUSED (see
 * smx_gp_status_word), with SMX_ERR_BAD_REPLY, or with SMX_ERR_BAD_TAG for a reply's MAC. Once a
 * channel has failed to open or has ended, nothing is sent in clear instead: SMX_ERR_STATE is the
 * answer until the next select or open. */

/* Sends a command, and brings back the reply with its status word. */
typedef smx_status smx_gp_transmit(void *state, uint8_t *reply, size_t capacity, size_t *written,
                                   const uint8_t *command, size_t len);

/* Holds session keys, and must never be copied. */
typedef struct {
    SMX_OPAQUE(256);
} smx_gp_host;

SMX_API void smx_gp_host_init(smx_gp_host *host, smx_gp_transmit *transmit, void *state,
                              const smx_rng *rng);
SMX_API void smx_gp_host_wipe(smx_gp_host *host);

/* Of the last reply. */
SMX_API uint16_t smx_gp_status_word(const smx_gp_host *host);

/* Ends any channel. `aid` is NULL for the issuer's domain; `selected`, which may be NULL, gets the
 * AID that answered, or an empty one if the reply names none. */
SMX_API SMX_MUST_USE smx_status smx_gp_select(smx_gp_host *host, smx_aid *selected,
                                              const smx_aid *aid);

typedef enum {
    SMX_GP_PLAIN = 0, /* SCP02 only */
    SMX_GP_MAC = 1,
    SMX_GP_MAC_AND_ENCRYPTION = 3
} smx_gp_level;

/* The option "i" of SCP02, which the card does not announce. */
typedef enum {
    SMX_GP_SCP02_15 = 0x15,
    SMX_GP_SCP02_05 = 0x05 /* the chaining value is not encrypted */
} smx_gp_scp02_option;

/* SMX_ERR_BAD_CRYPTOGRAM if the card has another ENC key. Replies are not protected. */
SMX_API SMX_MUST_USE smx_status smx_gp_scp02_open(smx_gp_host *host, const smx_gp_key_set *keys,
                                                  smx_gp_level level, smx_gp_scp02_option option);

typedef struct {
    smx_gp_level level;
    uint8_t version;                    /* of the domain's key, or 0 for its first */
    const smx_sm2_public_key *card_key; /* from a certificate that you have verified */
    /* For SCP11a. Without a key it is SCP11b, which proves the card alone and manages nothing. */
    const smx_sm2_private_key *host_key;
    const uint8_t *certificates; /* the host's own last */
    size_t certificates_len;
    uint8_t ca_version;
    /* Both or neither, of up to 64 bytes. The second is the domain's tag 45. */
    const uint8_t *host_id, *card_id;
    size_t host_id_len, card_id_len;
} smx_gp_scp11;

/* SMX_ERR_BAD_CRYPTOGRAM if the two sides have not agreed on the keys. */
SMX_API SMX_MUST_USE smx_status smx_gp_scp11_open(smx_gp_host *host, const smx_gp_scp11 *how);

/* Sends any command, through the channel if there is one, and fetches all of the reply. 62XX and
 * 63XX count as success. `out` needs SMX_GP_MAX_PROTECTION_LEN bytes more than the reply's data. */
SMX_API SMX_MUST_USE smx_status smx_gp_send(smx_gp_host *host, uint8_t *out, size_t capacity,
                                            size_t *written, const smx_applet_command *command);

/* Its two halves, for scripts that are sent later. A command is short if it can be, and grows by up
 * to 9 + SMX_GP_MAX_PROTECTION_LEN bytes. A reply comes in with its status word and leaves without.
 */
SMX_API SMX_MUST_USE smx_status smx_gp_wrap(smx_gp_host *host, uint8_t *out, size_t capacity,
                                            size_t *written, const smx_applet_command *command);
SMX_API SMX_MUST_USE smx_status smx_gp_unwrap(smx_gp_host *host, uint8_t *reply, size_t *len);

/* Managing a card. Each `receipt` may be NULL. */

/* Any operation but SMX_GP_LOAD. */
SMX_API SMX_MUST_USE smx_status smx_gp_manage(smx_gp_host *host, smx_gp_receipt *receipt,
                                              const smx_gp_request *request);

/* The file has 1 byte to 16 MiB; the card has a limit of its own. */
SMX_API SMX_MUST_USE smx_status smx_gp_load(smx_gp_host *host, smx_gp_receipt *receipt,
                                            const smx_gp_request *request, const smx_gp_dap *daps,
                                            size_t dap_count, const uint8_t *file, size_t len);

typedef enum {
    SMX_GP_THE_ISSUER = 0x80,
    SMX_GP_APPLICATIONS = 0x40, /* and supplementary domains */
    SMX_GP_LOAD_FILES = 0x20
} smx_gp_listing;

/* An AID that the card leaves out is empty. */
typedef struct {
    smx_aid aid, load_file, domain;
    uint8_t life; /* the issuer's is the card's */
    uint32_t privileges;
} smx_gp_entry;

/* `visit` must not use the host. */
SMX_API SMX_MUST_USE smx_status smx_gp_list(smx_gp_host *host, smx_gp_listing which,
                                            void (*visit)(void *state, const smx_gp_entry *entry),
                                            void *state);

/* `aid` is NULL for the card. SMX_GP_LOCKED locks, and any state without that bit unlocks. */
SMX_API SMX_MUST_USE smx_status smx_gp_set_status(smx_gp_host *host, const smx_aid *aid,
                                                  uint8_t life);

/* Exactly one of the three pointers is set. */
typedef struct {
    uint8_t version, id;
    const uint8_t *sm4;
    const smx_sm2_public_key *public_key;
    const smx_sm2_private_key *private_key;
} smx_gp_key;

/* `replaced` is the version that goes, or 0 to add one. Both need a channel. */
SMX_API SMX_MUST_USE smx_status smx_gp_put_key(smx_gp_host *host, const smx_gp_key *key,
                                               uint8_t replaced);
SMX_API SMX_MUST_USE smx_status smx_gp_put_key_set(smx_gp_host *host, const smx_gp_key_set *keys,
                                                   uint8_t replaced);

/* The value of a data object, such as 005A. `out` needs 5 bytes more than for smx_gp_send. */
SMX_API SMX_MUST_USE smx_status smx_gp_get_data(smx_gp_host *host, uint8_t *out, size_t capacity,
                                                size_t *written, uint16_t tag);
SMX_API SMX_MUST_USE smx_status smx_gp_store_data(smx_gp_host *host, uint16_t tag,
                                                  const uint8_t *value, size_t len);

/* The certificates of one of the domain's SCP11 keys, its own last. */
SMX_API SMX_MUST_USE smx_status smx_gp_get_certificates(smx_gp_host *host, uint8_t *out,
                                                        size_t capacity, size_t *written,
                                                        uint8_t id, uint8_t version);
SMX_API SMX_MUST_USE smx_status smx_gp_store_certificates(smx_gp_host *host, uint8_t id,
                                                          uint8_t version, const uint8_t *der,
                                                          size_t len);

SMX_END_DECLS
#endif
