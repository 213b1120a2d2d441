/* The life of a Cipher or a Signature, from its factory to the end of each message. */
#include "token/cardapi/operation.h"

smx_gm_suite smx_gm_suite_named(const smx_gm_family *families, const smx_gm_family *end,
                                uint8_t algorithm)
{
    for (const smx_gm_family *family = families; family < end && algorithm != 0; family++) {
        for (size_t padding = 0; padding < sizeof family->algorithms; padding++) {
            if (family->algorithms[padding] == algorithm)
                return (smx_gm_suite){family, (uint8_t)padding};
        }
    }
    return (smx_gm_suite){NULL, 0};
}

/* The next message has an IV of zeros. */
static void drop_message(smx_gm_operation *operation)
{
    if (operation->buffer.len != 0)
        smx_wipe((uint8_t *)operation->buffer.bytes,
                 smx_min(operation->len, operation->buffer.len));
    SMX_WIPE(operation->message);
    operation->len = 0;
}

static void return_to_init(smx_gm_object *object)
{
    smx_gm_operation *operation = (smx_gm_operation *)object;
    drop_message(operation);
    memcpy(operation->message.blocks.iv, operation->first_iv, SMX_GM_BLOCK_LEN);
}

smx_gm_result smx_gm_operation_new(void *memory, size_t size, smx_gm_context *context,
                                   smx_gm_suite suite, int external_access, smx_gm_borrow *borrow)
{
    smx_gm_operation *operation = memory;
    smx_gm_object_clear(memory, size, context);
    if (suite.family == NULL)
        return SMX_GM_NO_SUCH_ALGORITHM;
    operation->suite = suite;
    operation->borrow = borrow;
    smx_gm_object_enlist(&operation->object, size, context, smx_gm_lifetime_for(external_access),
                         return_to_init);
    return SMX_GM_OK;
}

_Static_assert(SMX_GM_MODE_SIGN == SMX_GM_MODE_DECRYPT && SMX_GM_MODE_VERIFY == SMX_GM_MODE_ENCRYPT,
               "both classes number their modes alike, and the first takes the private key");

smx_gm_result smx_gm_begin_init(smx_gm_operation *operation, uint8_t mode, smx_gm_result bad_mode,
                                const uint8_t *iv, size_t iv_len)
{
    const smx_gm_family *family = operation->suite.family;
    operation->mode = 0;
    SMX_WIPE(operation->first_iv);
    drop_message(operation);
    SMX_GM_TRY(smx_gm_check_buffer(iv, iv_len));
    SMX_GM_TRY(smx_gm_require(family != NULL, SMX_GM_INVALID_INIT));
    SMX_GM_TRY(
        smx_gm_require(mode == SMX_GM_MODE_DECRYPT || mode == SMX_GM_MODE_ENCRYPT, bad_mode));
    return smx_gm_require(iv == NULL ||
                              (family->scheme == SMX_SCHEME_CBC && iv_len == SMX_GM_BLOCK_LEN),
                          SMX_GM_ILLEGAL_VALUE);
}

void smx_gm_finish_init(smx_gm_operation *operation, uint8_t mode, const uint8_t *iv)
{
    if (iv != NULL)
        memcpy(operation->first_iv, iv, SMX_GM_BLOCK_LEN);
    return_to_init(&operation->object);
    operation->mode = mode;
}

smx_gm_result smx_gm_borrow_key(const smx_gm_operation *operation, smx_gm_loan *loan, void *lender,
                                uint8_t mode)
{
    if (operation->mode == 0 || (mode != SMX_GM_ANY_MODE && mode != operation->mode))
        return SMX_GM_INVALID_INIT;
    memset(loan, 0, offsetof(smx_gm_loan, bytes));
    return operation->borrow(operation, loan, lender);
}

void smx_gm_count(smx_gm_operation *operation, size_t len)
{
    operation->len += smx_min(len, SIZE_MAX - operation->len);
}

smx_gm_result smx_gm_conclude(smx_gm_operation *operation, smx_gm_loan *loan, bool is_last,
                              smx_gm_result result)
{
    SMX_WIPE(*loan);
    if (result == SMX_GM_PLATFORM_FAILED)
        operation->mode = 0;
    if (operation->mode == 0 || result == SMX_GM_UNINITIALIZED_KEY ||
        result == SMX_GM_ILLEGAL_USE || (is_last && result == SMX_GM_OK))
        drop_message(operation);
    return result;
}

static const smx_gm_family *family_of(const void *operation)
{
    static const smx_gm_family none;
    const smx_gm_family *family = ((const smx_gm_operation *)operation)->suite.family;
    return family != NULL ? family : &none;
}

uint8_t smx_gm_algorithm_of(const void *operation)
{
    return family_of(operation)->algorithms[smx_gm_padding_component_of(operation)];
}

uint8_t smx_gm_cipher_component_of(const void *operation)
{
    return family_of(operation)->cipher_component;
}

uint8_t smx_gm_padding_component_of(const void *operation)
{
    return ((const smx_gm_operation *)operation)->suite.padding;
}

uint8_t smx_gm_digest_component_of(const void *operation)
{
    return family_of(operation)->digest_component;
}
