#include "token/skf/every_function.h"

#include <stdlib.h>

HANDLE handles[SKF_SM9_AGREEMENT + 1];

static BYTE data[600];
static ULONG bits[] = {128, 0, 256, 128};
static BLOCKCIPHERPARAM padded = {.IVLen = 16, .PaddingType = 1};
static RSAPRIVATEKEYBLOB rsa_key = {.AlgID = SGD_RSA, .BitLen = 1024};
static ECCPRIVATEKEYBLOB private_key = {256, {[63] = 1}};
static ENVELOPEDKEYBLOB envelope = {.PubKey.BitLen = 256, .ECCCipherBlob.CipherLen = 1};

static call_report report;
static size_t wanted_null, allocated;
static void *allocations[16];
static HANDLE newest;

static void *allocate(size_t len)
{
    return allocations[allocated++] = malloc(len);
}

static void *pass(const void *pointer, bool required)
{
    if (report.pointers++ != wanted_null)
        return (void *)pointer;
    report.lacks_required = required;
    return NULL;
}

#define NEEDED(pointer) pass(pointer, true)
#define OPTIONAL(pointer) pass(pointer, false)
#define DATA NEEDED(data)
#define NAME NEEDED("name")
#define PIN NEEDED("123456")
#define ID NEEDED("id"), 2
#define RSA_KEY NEEDED(&rsa_key)
#define PRIVATE_KEY NEEDED(&private_key)
#define PUBLIC_KEY NEEDED(&envelope.PubKey)
#define CIPHERTEXT NEEDED(&envelope.ECCCipherBlob)
#define NEW NEEDED(&newest)
#define OUT(len) NEEDED(allocate(len))
#define LEN(len) NEEDED(&(ULONG){len})
#define SIZED(len) OPTIONAL(allocate(len)), LEN(len)
#define TRIES_LEFT OPTIONAL(allocate(4))
#define WRAPPED NEEDED(((void *[]){allocate(180), NULL, allocate(196), allocate(180)}))

#define FUNCTION(kind, name, arguments) \
    static ULONG call_##name(HANDLE h)  \
    {                                   \
        return name arguments;          \
    }
#include "token/skf/every_function.inc"
#undef FUNCTION

#define ROW(kind, name)                \
    {                                  \
#name, SKF_##kind, call_##name \
    }
#define FUNCTION(kind, name, arguments) ROW(kind, name),
const skf_function functions[] = {
#include "token/skf/every_function.inc"
};
const size_t function_count = SMX_COUNT(functions);

call_report call_without(const skf_function *function, HANDLE handle, size_t null_index)
{
    report = (call_report){0};
    wanted_null = null_index;
    newest = NULL;
    report.result = function->call(handle);
    if (newest != NULL)
        handles[smx_skf_kind_of(newest)] = newest;
    while (allocated != 0)
        free(allocations[--allocated]);
    return report;
}

bool open_every_kind(void)
{
    static const skf_function steps[] = {
        ROW(DEVICE, SKF_OpenApplication),
        ROW(DEVICE, SKF_DigestInit),
        ROW(APPLICATION, SKF_OpenContainer),
        ROW(CONTAINER, SKF_GenerateAgreementDataWithECC),
        ROW(CONTAINER, SKFX_SM9GenerateAgreementData),
        ROW(CONTAINER, SKFX_ImportSymmKey),
        ROW(KEY, SKF_MacInit),
        ROW(CONTAINER, SKFX_ImportSymmKey),
        ROW(KEY, SKFX_HMACInit),
        ROW(CONTAINER, SKFX_ImportSymmKey),
    };
    ULONG result = SKF_ConnectDev((LPSTR) "mock", &handles[SKF_DEVICE]);
    for (size_t i = 0; i < SMX_COUNT(steps) && result == SAR_OK; i++)
        result = call_without(&steps[i], handles[steps[i].kind], SIZE_MAX).result;
    return result == SAR_OK;
}
