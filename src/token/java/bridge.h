/* One call from com.mob.crypto.Native, which has checked its arguments for null and for range. The
 * call takes steps while they return true, and leaves. Leaving throws if a step has failed, and
 * wipes every buffer that the call has had.
 *
 * Arrays are copied and never pinned: a call may wait for another connection's lock, and a pinned
 * array would keep that connection's thread from collecting garbage. */
#ifndef SMX_TOKEN_JAVA_BRIDGE_H
#define SMX_TOKEN_JAVA_BRIDGE_H

#include <jni.h>

#include "token/skf/skf.h"

#define NATIVE_HEAD(type, name, ...) \
    JNIEXPORT type JNICALL Java_com_mob_crypto_Native_##name(JNIEnv *env, jclass class, __VA_ARGS__)
#define NATIVE(type, name, ...)           \
    NATIVE_HEAD(type, name, __VA_ARGS__); \
    NATIVE_HEAD(type, name, __VA_ARGS__)

/* Starts the call that the steps below refer to. */
#define ENTER java_call call = {.env = env, .class = class}

/* The results of GM/T 0127 that arise here and that SKF has no name for. */
enum {
    SSF_HASHNOTEQUALERR = 0x0D000014,
    SSF_MODNOTEXIST = 0x0D00002E,
    SSF_DECRYPTERR = 0x0D000037,
    SSF_PARSEERR = 0x0D000038
};

enum {
    PIECE_LEN = 1 << 15 /* of long data: it stays in the cache from one copy to the next */
};

typedef struct {
    JNIEnv *env;
    jclass class;
    ULONG result; /* SKF's, or one of the above */
    smx_outcome refusal;
    const char *cause;
    ULONG tries_left;
    struct java_buffer *buffers;
} java_call;

typedef struct {
    BYTE *bytes;
    ULONG len;
} java_bytes;

static inline HANDLE handle_of(jlong number)
{
    return (HANDLE)(uintptr_t)number; /* NOLINT(performance-no-int-to-ptr): never dereferenced */
}

/* Steps. The first failure counts. */

bool smx_java_require(java_call *call, bool condition, ULONG result, const char *cause);
bool smx_java_skf(java_call *call, ULONG result);

/* Zeroed, with a NUL after its end. Without memory it is empty and NULL, which SKF refuses. */
java_bytes smx_java_buffer(java_call *call, size_t len);

/* Such a buffer with the contents of an array. */
java_bytes smx_java_copy(java_call *call, jbyteArray array);

static inline LPSTR text_of(java_call *call, jbyteArray utf8)
{
    return smx_java_copy(call, utf8).bytes;
}

/* Leaving. Each does so after whatever has happened. */

void smx_java_leave(java_call *call);
jlong smx_java_return_handle(java_call *call, HANDLE handle);
jbyteArray smx_java_return(java_call *call, const void *bytes, size_t len);

/* A public key, which is 04 || x || y. It may come inside a BIT STRING. (sm2.c) */
bool smx_java_read_point(java_call *call, uint8_t point[64], jbyteArray key);

#endif
