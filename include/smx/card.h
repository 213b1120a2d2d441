/* The card core: GM/T 0017 commands in, replies out. It is freestanding and allocates nothing. */
#ifndef SMX_CARD_H
#define SMX_CARD_H

#include <smx/card_algorithms.h>
#include <smx/random.h>
#include <smx/store.h>

/* Options of smx_card_format, which hold for the token's life. */
#define SMX_CARD_LEGACY 0x1u /* also AES, DES, SHA-1 and 1024-bit RSA */
/* Lets the signing key decrypt, which would also open an envelope that imports a key. */
#define SMX_CARD_SIGNING_KEY_DECRYPTS 0x2u

SMX_BEGIN_DECLS

/* What a card says about itself. Any string may be NULL, and one that is too long is cut. */
typedef struct {
    const char *manufacturer, *issuer; /* up to 63 bytes */
    const char *serial_number;         /* up to 31; if NULL, smx_card_format draws one */
    const char *module_code;           /* the 22 digits of GB 35114 */
    const char *versions[6];           /* the fields of SKF's PRODUCTINFO, up to 31 bytes each */
    uint8_t hardware_version[2], firmware_version[2]; /* major, then minor */
    uint32_t platform_type;
} smx_card_product;

/* Where new firmware goes. `begin` is called once an image's header has proved to be signed and no
 * older than the product's firmware. `stage` then gets the payload in order, and unverified: none
 * of it may run unless `activate` follows, which brings its SM3 digest. Connections that run side
 * by side must not share a staging area. */
typedef struct {
    const uint8_t *public_key; /* SM2, as x || y */
    smx_status (*begin)(void *state, uint32_t len);
    smx_status (*stage)(void *state, uint32_t offset, const uint8_t *in, size_t len);
    smx_status (*activate)(void *state, const uint8_t digest[32]);
    void *state;
} smx_card_firmware;

/* What a card needs from its surroundings. All that it points to outlives the card. Zero the
 * members that you do not set: later releases give `reserved` a meaning. */
typedef struct {
    smx_store store;
    const uint8_t *store_key;              /* 16 bytes that seal the records */
    const smx_rng *rng;                    /* NULL for the system's */
    const smx_card_algorithms *algorithms; /* NULL for the SM algorithms alone */
    const smx_card_product *product;       /* NULL to describe this library */
    const smx_card_firmware *firmware;     /* NULL to refuse updates */
    /* From <smx/applet.h>, or NULL for the GM/T 0017 application alone. */
    const struct smx_applet_registry *applets;
    const void *reserved[7];
} smx_card_platform;

/* One connection to a token: its rights, session keys and unfinished operations. Several may share
 * a token, each with a store handle of its own. A connection serves one thread at a time. */
typedef struct smx_card smx_card;

/* Turns an empty store into a token in the factory phase. `device_key` is NULL for the customary
 * "1234567812345678". SMX_ERR_TOKEN_EXISTS if the store holds anything, and SMX_ERR_ARGUMENT for
 * an option or a member of the platform that this release does not know. */
SMX_API SMX_MUST_USE smx_status smx_card_format(const smx_card_platform *platform,
                                                const uint8_t device_key[16], uint32_t options);

/* The memory that a connection takes, which depends on the build's capacities. */
SMX_API size_t smx_card_size(void);

/* Starts a connection in `memory`, which is aligned as malloc aligns. Writes nothing to the store,
 * and refuses it with SMX_ERR_STORE_FOREIGN, SMX_ERR_STORE_NEWER or SMX_ERR_STORE_DAMAGED. An
 * empty store is foreign, and so is one sealed under another key. */
SMX_API SMX_MUST_USE smx_status smx_card_open(smx_card **card, void *memory, size_t size,
                                              const smx_card_platform *platform);

/* Runs one command, and returns the length of the reply: data, then SW1 and SW2. `capacity` is at
 * least 2, and `reply` does not overlap `command`. */
SMX_API size_t smx_card_transmit(smx_card *card, uint8_t *reply, size_t capacity,
                                 const uint8_t *command, size_t len);

/* The cause behind the last command's 6581, 6A84 or 6F00, if the store or a hook gave one, and
 * otherwise SMX_OK. */
SMX_API smx_status smx_card_failure(const smx_card *card);

/* The answer to reset. */
SMX_API const uint8_t *smx_card_atr(size_t *len);

/* Forgets all that a power cut would. */
SMX_API void smx_card_reset(smx_card *card);

/* Ends the connection. */
SMX_API void smx_card_wipe(smx_card *card);

SMX_END_DECLS
#endif
