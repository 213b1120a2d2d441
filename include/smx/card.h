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

/* What a card needs from its surroundings. All that it points to outlives the card. */
typedef struct {
    smx_store store;
    const uint8_t *store_key;              /* 16 bytes that seal the records */
    const smx_rng *rng;                    /* NULL for the system's */
    const smx_card_algorithms *algorithms; /* NULL for the SM algorithms alone */
} smx_card_platform;

/* One connection to a token: its rights, session keys and unfinished operations. Several may share
 * a token, each with a store handle of its own. A connection serves one thread at a time. */
typedef struct smx_card smx_card;

/* Turns an empty store into a token in the factory phase. `device_key` is NULL for the customary
 * "1234567812345678". SMX_ERR_TOKEN_EXISTS if the store holds anything. */
SMX_API SMX_MUST_USE smx_status smx_card_format(const smx_card_platform *platform,
                                                const uint8_t device_key[16], uint32_t options);

/* The memory that a connection takes, which depends on the build's capacities. */
SMX_API size_t smx_card_size(void);

/* Starts a connection in `memory`, which is aligned as malloc aligns. Writes nothing to the store,
 * and refuses it with SMX_ERR_STORE_FOREIGN, SMX_ERR_STORE_NEWER or SMX_ERR_STORE_DAMAGED. */
SMX_API SMX_MUST_USE smx_status smx_card_open(smx_card **card, void *memory, size_t size,
                                              const smx_card_platform *platform);

/* Runs one command, and returns the length of the reply: data, then SW1 and SW2. `capacity` is at
 * least 2, and `reply` does not overlap `command`. */
SMX_API size_t smx_card_transmit(smx_card *card, uint8_t *reply, size_t capacity,
                                 const uint8_t *command, size_t len);

/* The answer to reset. */
SMX_API const uint8_t *smx_card_atr(size_t *len);

/* Forgets all that a power cut would. */
SMX_API void smx_card_reset(smx_card *card);

/* Ends the connection. */
SMX_API void smx_card_wipe(smx_card *card);

SMX_END_DECLS
#endif
