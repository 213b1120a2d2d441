/* What SKF's handles stand for. */
#ifndef SMX_TOKEN_SKF_OBJECTS_H
#define SMX_TOKEN_SKF_OBJECTS_H

#include <openssl/evp.h>
#include <pthread.h>
#include <smx/sm2.h>
#include <smx/sm4.h>
#include <stdatomic.h>
#include <sys/queue.h>
#include <sys/types.h>

#include "token/client/client.h"
#include "token/skf/skf.h"
#include "token/transport/transport.h"

typedef enum {
    SKF_DEVICE = 1,
    SKF_APPLICATION,
    SKF_CONTAINER,
    SKF_KEY,
    SKF_DIGEST,
    SKF_MAC,
    SKF_HMAC,
    SKF_SM2_AGREEMENT,
    SKF_SM9_AGREEMENT
} skf_kind;

/* The commands of one kind of operation on a session key. */
typedef struct {
    uint8_t init, whole, update, final;
} skf_steps;

/* A key runs one operation at a time. The card takes whole blocks and never pads. */
typedef struct {
    const skf_steps *unfinished; /* on the card, which must end it before it starts another */
    HANDLE driver;               /* the one handle that may go on with it, if any */
    size_t block_len;
    bool any_length, padded, fed;
    size_t held_len;
    uint8_t held[SMX_SM4_BLOCK_LEN];     /* input that the card has not seen */
    uint8_t previous[SMX_SM4_BLOCK_LEN]; /* to unpad: the last block that it has, or the IV */
} skf_operation;

/* An application, container or session key that is open on the card. Handles share it, and it stays
 * open while any of them or anything inside it remains. */
typedef struct skf_resource {
    skf_kind kind;
    uint16_t ids[3]; /* of the application, the container and the key; 0 for none */
    struct skf_resource *parent;
    size_t references;
    bool displaced; /* deleted, and the card has given its id to something else */
    union {
        char name[SMX_CONTAINER_NAME_LEN + 1];
        struct {
            ULONG algorithm;
            skf_operation operation;
        };
    };
} skf_resource;

/* No SKF function hands over the device key, yet changing it takes the old one. So the library
 * works out which key answered the challenge. */
typedef struct {
    uint8_t challenge[SMX_SM4_BLOCK_LEN];
    uint8_t last_loaded[SMX_SM4_KEY_LEN];
    uint8_t key[SMX_SM4_KEY_LEN];
    bool is_known;
} skf_device_key;

typedef struct skf_object skf_object;

typedef struct {
    smx_link *link; /* or else */
    smx_card *card;
    bool is_described, has_lock;
    ULONG hashes; /* AlgHashCap */
    LIST_HEAD(, skf_object) children;
    void *open_resources; /* applications and containers, for tsearch */
    skf_device_key device_key;
    /* The last key that a digest started from. Preparing one costs a tenth of a signature. */
    bool has_signer;
    ECCPUBLICKEYBLOB signer_blob;
    smx_sm2_public_key signer;
    smx_client client;
} skf_connection;

typedef struct {
    size_t len; /* 0 once it has finished */
    EVP_MD_CTX *foreign;
    smx_sm3_ctx sm3;
} skf_digest;

/* Objects are reused and never freed, so that a thread with a stale handle can still take a lock,
 * and then see that the handle is stale. */
struct skf_object {
    _Atomic uintptr_t handle; /* 0 while the object is free */
    _Atomic pid_t process;
    skf_object *_Atomic device;
    pthread_mutex_t connection_lock; /* a device's guards its connection and all its objects */
    pthread_mutex_t digest_lock;     /* lets digests run while the connection is busy */
    uintptr_t last_handle;
    skf_object *next_free;

    LIST_ENTRY(skf_object) siblings;
    skf_resource *resource; /* a MAC has its key, an agreement its container */
    union {
        skf_connection *connection;
        skf_digest digest;
        struct {
            uint32_t id;
            ULONG algorithm;
        } agreement;
    } as;
};

/* The table of handles (handles.c) */

enum {
    SKF_MAX_HANDLES = 1 << 18
};

/* What a handle claims to be; it may still be stale. */
skf_kind smx_skf_kind_of(HANDLE handle);
HANDLE smx_skf_handle_of(const skf_object *object);

/* NULL if memory or handles have run out. The caller holds the lock of `device`, or passes NULL to
 * make a device, which it gets locked. */
skf_object *smx_skf_new_object(skf_kind kind, skf_object *device);

/* The caller holds the device's lock, and still does afterwards. */
void smx_skf_free_object(skf_object *object);

/* The object or NULL, for a caller that holds its device's lock. */
skf_object *smx_skf_find_object(HANDLE handle);

/* The object, with its device's connection_lock taken; or NULL. */
skf_object *smx_skf_lock_object(HANDLE handle);

/* The same for a digest, with its digest_lock alone. */
skf_object *smx_skf_lock_digest(HANDLE handle);

#endif
