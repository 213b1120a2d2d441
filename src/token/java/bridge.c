#include "token/java/bridge.h"

#include <stdlib.h>

struct java_buffer {
    struct java_buffer *next;
    size_t len;
    _Alignas(max_align_t) BYTE bytes[];
};

bool smx_java_require(java_call *call, bool condition, ULONG result, const char *cause)
{
    if (!condition && call->result == SAR_OK) {
        call->result = result;
        call->cause = cause;
    }
    return condition && call->result == SAR_OK;
}

bool smx_java_skf(java_call *call, ULONG result)
{
    if (result == SAR_OK)
        return call->result == SAR_OK;
    call->refusal = smx_skf_take_refusal();
    return smx_java_require(call, false, result, smx_skf_result_string(result));
}

java_bytes smx_java_buffer(java_call *call, size_t len)
{
    struct java_buffer *buffer = len <= INT32_MAX ? calloc(1, sizeof *buffer + len + 1) : NULL;
    if (buffer == NULL) {
        smx_java_skf(call, SAR_MEMORYERR);
        return (java_bytes){NULL, 0};
    }
    buffer->next = call->buffers;
    buffer->len = len;
    call->buffers = buffer;
    return (java_bytes){buffer->bytes, (ULONG)len};
}

java_bytes smx_java_copy(java_call *call, jbyteArray array)
{
    JNIEnv *env = call->env;
    java_bytes copy = smx_java_buffer(call, (size_t)(*env)->GetArrayLength(env, array));
    if (copy.bytes != NULL)
        (*env)->GetByteArrayRegion(env, array, 0, (jsize)copy.len, (jbyte *)copy.bytes);
    return copy;
}

/* If a step fails here, the JVM has an error of its own pending. */
static void throw_result(const java_call *call)
{
    JNIEnv *env = call->env;
    jmethodID fail =
        (*env)->GetStaticMethodID(env, call->class, "fail", "(IIILjava/lang/String;)V");
    jstring cause = fail != NULL ? (*env)->NewStringUTF(env, call->cause) : NULL;
    if (cause != NULL)
        (*env)->CallStaticVoidMethod(env, call->class, fail, (jint)call->result,
                                     (jint)call->refusal, (jint)call->tries_left, cause);
}

void smx_java_leave(java_call *call)
{
    while (call->buffers != NULL) {
        struct java_buffer *buffer = call->buffers;
        call->buffers = buffer->next;
        smx_wipe(buffer->bytes, buffer->len);
        free(buffer);
    }
    if (call->result != SAR_OK)
        throw_result(call);
}

jlong smx_java_return_handle(java_call *call, HANDLE handle)
{
    smx_java_leave(call);
    return (jlong)(uintptr_t)handle;
}

jbyteArray smx_java_return(java_call *call, const void *bytes, size_t len)
{
    JNIEnv *env = call->env;
    jbyteArray array = call->result == SAR_OK ? (*env)->NewByteArray(env, (jsize)len) : NULL;
    if (array != NULL)
        (*env)->SetByteArrayRegion(env, array, 0, (jsize)len, bytes);
    smx_java_leave(call);
    return array;
}
