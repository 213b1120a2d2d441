/* CFB, OFB and CTR, which take any length. OpenSSL shows their state as an updated IV and `num`,
 * the bytes used of the current block. */
#include "provider/cipher.h"

typedef struct {
    cipher_base base;
    smx_sm4_key key;
    smx_sm4_keystream position;
    unsigned padding; /* means nothing to these modes, but OpenSSL keeps it */
} stream_cipher;

static bool is_counter(const stream_cipher *self)
{
    return self->base.mode->number == EVP_CIPH_CTR_MODE;
}

static size_t used_len(const stream_cipher *self)
{
    return (16 - self->position.unused_len) % 16;
}

static void set_defaults(cipher_base *cipher)
{
    ((stream_cipher *)cipher)->padding = 1;
}

/* Without a new IV, a counter goes on to its next block; the others start again from the old. */
static void restart(cipher_base *cipher, const uint8_t *key, const uint8_t *iv)
{
    stream_cipher *self = (stream_cipher *)cipher;
    if (key != NULL)
        smx_sm4_set_key(&self->key, key);
    if (iv != NULL || (cipher->has_iv && !is_counter(self)))
        memcpy(self->position.iv, cipher->iv, 16);
    self->position.unused_len = 0;
}

static smx_sm4_keystream_mode keystream_mode(const stream_cipher *self)
{
    if (self->base.mode->number == EVP_CIPH_CFB_MODE)
        return self->base.encrypting ? SMX_KEYSTREAM_CFB_ENCRYPT : SMX_KEYSTREAM_CFB_DECRYPT;
    return is_counter(self) ? SMX_KEYSTREAM_CTR : SMX_KEYSTREAM_OFB;
}

static int update(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                  size_t len)
{
    stream_cipher *self = context;
    smx_sm4_keystream *position = &self->position;
    if (!smx_cipher_ready(&self->base, out != NULL ? capacity : 0, len))
        return 0;
    smx_sm4_keystream_xor(position, smx_sm4_forward(&self->key), out, keystream_mode(self), in,
                          len);
    /* In OpenSSL the feedback block holds the unused key stream, so that it can be resumed from. */
    if (!is_counter(self))
        memcpy(position->iv + used_len(self), position->unused + used_len(self),
               position->unused_len);
    *written = len;
    return 1;
}

static int resume_within_block(stream_cipher *self, size_t used)
{
    smx_sm4_keystream *position = &self->position;
    if (used != 0 && is_counter(self) && !self->base.has_key)
        return PROV_R_NO_KEY_SET;
    position->unused_len = (16 - used) % 16;
    memcpy(position->unused, position->iv, 16);
    if (used != 0 && is_counter(self)) {
        /* The counter has already passed the block in use. */
        for (size_t i = 16; i-- > 0;)
            if (position->unused[i]-- != 0)
                break;
        smx_sm4_block(smx_sm4_forward(&self->key), position->unused);
    }
    return 0;
}

PARAM_LIST(gettable, OF_CONTEXT, CIPHER_GETTABLE, OSSL_PARAM_uint(OSSL_CIPHER_PARAM_PADDING, NULL),
           OSSL_PARAM_uint(OSSL_CIPHER_PARAM_NUM, NULL))

static int get_param(void *context, OSSL_PARAM *param)
{
    const stream_cipher *self = context;
    if (param_is(param, OSSL_CIPHER_PARAM_UPDATED_IV))
        return smx_param_put_bytes(param, self->position.iv, 16);
    if (param_is(param, OSSL_CIPHER_PARAM_PADDING))
        return smx_param_put_size(param, self->padding != 0);
    if (param_is(param, OSSL_CIPHER_PARAM_NUM))
        return smx_param_put_size(param, used_len(self));
    return smx_cipher_get_common(context, param);
}

PARAM_LIST(settable, OF_CONTEXT, OSSL_PARAM_uint(OSSL_CIPHER_PARAM_PADDING, NULL),
           OSSL_PARAM_uint(OSSL_CIPHER_PARAM_NUM, NULL))

static int set_param(void *context, const OSSL_PARAM *param)
{
    stream_cipher *self = context;
    size_t value;
    if (param_is(param, OSSL_CIPHER_PARAM_PADDING))
        return smx_param_take_uint(param, &self->padding);
    if (param_is(param, OSSL_CIPHER_PARAM_NUM)) {
        int reason = smx_param_take_size(param, &value, 0, 15, PROV_R_BAD_LENGTH);
        return reason != 0 ? reason : resume_within_block(self, value);
    }
    /* No suite has these modes, and a caller who expects its MAC stripped must be told. */
    if (param_is(param, OSSL_CIPHER_PARAM_TLS_VERSION))
        return smx_param_take_size(param, &value, 0, 0, PROV_R_NOT_SUPPORTED);
    return 0;
}

#define MODE(number) \
    number, 16, 16, 1, sizeof(stream_cipher), set_defaults, restart, get_param, set_param

static const cipher_mode cfb_mode = {MODE(EVP_CIPH_CFB_MODE)};
static const cipher_mode ofb_mode = {MODE(EVP_CIPH_OFB_MODE)};
static const cipher_mode ctr_mode = {MODE(EVP_CIPH_CTR_MODE)};

DEFINE_CIPHER(cfb, smx_cipher_final_nothing, update);
DEFINE_CIPHER(ofb, smx_cipher_final_nothing, update);
DEFINE_CIPHER(ctr, smx_cipher_final_nothing, update);
