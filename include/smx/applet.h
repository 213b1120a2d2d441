/* Applets: applications in C that share a card with its GM/T 0017 application. The platform
 * registers their code, each installed instance has an AID and records of its own, and SELECT picks
 * the one that gets the commands. There is no bytecode and no firewall: an applet is trusted as the
 * card's own code is.
 *
 * A uint16_t that is returned here is a status word of ISO 7816-4. */
#ifndef SMX_APPLET_H
#define SMX_APPLET_H

#include <smx/card.h>

#define SMX_AID_MIN_LEN 5
#define SMX_AID_MAX_LEN 16
#define SMX_APPLET_MAX_RECORD_LEN 1500

#define SMX_APPLET_OK 0x9000
#define SMX_APPLET_NO_RECORD 0x6A83

/* Whoever has the device right may install and delete instances, with no security domain. */
#define SMX_APPLET_DEVICE_MANAGED 0x1u

/* clang-format off */
#define SMX_AID(...) {sizeof((const uint8_t[]){__VA_ARGS__}), {__VA_ARGS__}}
/* Selecting it, or a reset, leads back to the GM/T 0017 application. */
#define SMX_DEFAULT_APPLICATION_AID {7, {0xF0, 'G', 'M', '0', '0', '1', '7'}}
/* clang-format on */

SMX_BEGIN_DECLS

typedef struct {
    uint8_t len;
    uint8_t bytes[SMX_AID_MAX_LEN];
} smx_aid;

/* SMX_ERR_INPUT_TOO_SHORT or SMX_ERR_INPUT_TOO_LONG unless there are 5 to 16 bytes. */
SMX_API SMX_MUST_USE smx_status smx_applet_aid_from_bytes(smx_aid *aid, const uint8_t *bytes,
                                                          size_t len);
SMX_API int smx_applet_aid_equal(const smx_aid *a, const smx_aid *b);

/* Writing an applet */

/* The card as the running applet sees it. Only the card says which applet that is. The pointer is
 * the same for the whole connection, but may be used only while one of the hooks below runs. */
typedef struct smx_applet_call smx_applet_call;

typedef struct {
    uint8_t cla, ins, p1, p2;
    const uint8_t *data; /* never NULL, and wiped after the command */
    size_t len;
    size_t le; /* 0 if absent; an Le of zeros is 256 or 65536 */
} smx_applet_command;

typedef enum {
    SMX_APPLET_DESELECTED = 1,
    /* Its state is about to go, with a reset or the connection's end. It is deselected first. */
    SMX_APPLET_RESET = 2,
    SMX_APPLET_GARBLED = 3 /* the card has refused a command for its length, with 6700 */
} smx_applet_event;

/* Each of the first three hooks runs in one transaction. After 9000, 62XX or 63XX its writes are
 * committed and its reply is sent; after any other word both are dropped. A failure of the store or
 * the generator fails the command, whatever the hook returns. All but `process` may be NULL. */
typedef struct {
    smx_aid module;    /* names this code in INSTALL */
    smx_aid load_file; /* if set, INSTALL may name this load file without its having been loaded */
    uint32_t flags;
    size_t session_size; /* of smx_applet_session */
    size_t state_size;   /* of smx_applet_state */
    void *context;       /* for smx_applet_context */

    /* Writes a new instance's first records. It has no session, no state and no reply. */
    uint16_t (*install)(smx_applet_call *call, const uint8_t *parameters, size_t len);
    /* Replies to SELECT, or refuses it. NULL replies with GlobalPlatform's template. */
    uint16_t (*select)(smx_applet_call *call, const smx_applet_command *command);
    uint16_t (*process)(smx_applet_call *call, const smx_applet_command *command);
    /* Runs before memory is wiped, and cannot reach the records. Ignore unknown events. */
    void (*notify)(smx_applet_call *call, smx_applet_event event);

    const void *reserved[4]; /* zeros */
} smx_applet;

/* The AID under which the running instance was installed, or NULL if none is running. */
SMX_API const smx_aid *smx_applet_aid(const smx_applet_call *call);
SMX_API void *smx_applet_context(const smx_applet_call *call);

/* The instance's memory on this connection, aligned as malloc aligns. Both start as zeros. The
 * session is wiped on deselection, and the state on reset. Neither is rolled back. */
SMX_API void *smx_applet_session(smx_applet_call *call);
SMX_API void *smx_applet_state(smx_applet_call *call);

/* The platform's. Either may be NULL, as there. */
SMX_API const smx_rng *smx_applet_rng(const smx_applet_call *call);
SMX_API const smx_card_algorithms *smx_applet_algorithms(const smx_applet_call *call);

/* Appends to the reply. What does not fit fails the command with 6E01. */
SMX_API void smx_applet_reply(smx_applet_call *call, const void *bytes, size_t len);

/* The instance's records, which are sealed as the card's own are and may be empty. Reading gives
 * SMX_APPLET_NO_RECORD, or 6700 if the record is longer than `capacity`. A record that is too long
 * to write gives 6700, a full store 6A84, and a failed one 6581. */
SMX_API SMX_MUST_USE uint16_t smx_applet_read(smx_applet_call *call, void *out, size_t capacity,
                                              size_t *written, uint16_t number);
SMX_API SMX_MUST_USE uint16_t smx_applet_write(smx_applet_call *call, uint16_t number,
                                               const void *in, size_t len);
SMX_API SMX_MUST_USE uint16_t smx_applet_remove(smx_applet_call *call, uint16_t number);

/* Makes the writes so far durable, whatever follows: lower a try counter, call this, and only then
 * compare. 6985 during `install`, which is all or nothing. */
SMX_API SMX_MUST_USE uint16_t smx_applet_checkpoint(smx_applet_call *call);

/* Giving a card applets */

/* For the `applets` of smx_card_platform. Any number of connections may share one. */
typedef struct smx_applet_registry {
    SMX_OPAQUE(128);
} smx_applet_registry;

/* The array and the applets outlive the registry. SMX_ERR_ARGUMENT for an AID of a wrong length, a
 * module that comes twice, no `process`, memory of over 1 MiB, or what this release does not know.
 */
SMX_API SMX_MUST_USE smx_status smx_applet_registry_init(smx_applet_registry *registry,
                                                         const smx_applet *const *applets,
                                                         size_t count);

/* Lets the card refuse expired certificates. `today` gives a date such as 20991231. */
SMX_API void smx_applet_registry_set_clock(smx_applet_registry *registry,
                                           uint32_t (*today)(void *state), void *state);

/* What smx_card_open then needs in place of smx_card_size. */
SMX_API size_t smx_applet_card_size(const smx_applet_registry *registry);

/* Installs a selectable instance on the platform's own authority, between commands. 6A88 for an
 * unknown module, 6A80 for an AID of a wrong length, 6985 for one in use, or what `install` said.
 */
SMX_API SMX_MUST_USE uint16_t smx_applet_install(smx_card *card, const smx_aid *module,
                                                 const smx_aid *aid, const uint8_t *parameters,
                                                 size_t len);

SMX_END_DECLS
#endif
