/* ECB and CBC: whole blocks, with PKCS #7 padding or as the records of TLS and TLCP. */
#include <openssl/prov_ssl.h>

#include "provider/cipher.h"
#include "sm4/backlog.h"
#include "sm4/padding.h"
#include "vpn/vpn.h"

typedef struct {
    cipher_base base;
    smx_sm4_key key;
    uint8_t chain[16];
    smx_backlog backlog;
    unsigned padding;
    unsigned num;         /* means nothing to these modes, but OpenSSL keeps it */
    unsigned tls_version; /* if not 0, each update is a whole record */
    size_t mac_len;
    uint8_t mac[SMX_CBC_RECORD_MAX_MAC_LEN];
} block_cipher;

static void set_defaults(cipher_base *cipher)
{
    ((block_cipher *)cipher)->padding = 1;
}

static void restart(cipher_base *cipher, const uint8_t *key, ossl_unused const uint8_t *iv)
{
    block_cipher *self = (block_cipher *)cipher;
    if (key != NULL)
        smx_sm4_set_key(&self->key, key);
    if (cipher->has_iv)
        memcpy(self->chain, cipher->iv, 16);
    SMX_WIPE(self->backlog);
    self->num = 0;
}

static void process(void *context, uint8_t *out, const uint8_t *in, size_t blocks)
{
    block_cipher *self = context;
    const smx_sm4_kernel *kernel = smx_sm4_active();
    const smx_sm4_schedule *keys =
        self->base.encrypting ? smx_sm4_forward(&self->key) : smx_sm4_backward(&self->key);
    if (self->base.mode->number == EVP_CIPH_ECB_MODE)
        kernel->ecb(keys, out, in, blocks);
    else if (self->base.encrypting)
        kernel->chain(keys, out, SMX_CHAIN_CBC, self->chain, in, blocks);
    else
        kernel->cbc_decrypt(keys, out, self->chain, in, blocks);
}

static smx_status seal_record(block_cipher *self, uint8_t *record, size_t *written, size_t capacity,
                              size_t len)
{
    size_t padding_len = 16 - len % 16;
    if (capacity < len || capacity - len < padding_len)
        return SMX_ERR_BUFFER_TOO_SMALL;
    memset(record + len, (int)padding_len - 1, padding_len);
    *written = len + padding_len;
    process(self, record, record, *written / 16);
    return SMX_OK;
}

/* Bad padding must look like a bad MAC, in the result and in time, so it yields a random MAC for
 * the caller to reject. The length stays secret until then. */
static smx_status open_record(block_cipher *self, uint8_t *record, size_t *written, size_t len)
{
    size_t iv_len = self->tls_version == TLS1_VERSION ? 0 : 16;
    uint8_t decoy[sizeof self->mac];
    if (len % 16 != 0)
        return SMX_ERR_PARTIAL_BLOCK;
    if (len <= iv_len + self->mac_len)
        return SMX_ERR_INPUT_TOO_SHORT;
    if (len > INT32_MAX)
        return SMX_ERR_INPUT_TOO_LONG;
    smx_status status = smx_random(NULL, decoy, self->mac_len);
    if (status != SMX_OK)
        return status;

    uint32_t content_len;
    process(self, record, record, len / 16);
    uint32_t good = smx_cbc_record_split(&content_len, self->mac, (uint32_t)self->mac_len,
                                         record + iv_len, (uint32_t)(len - iv_len));
    for (size_t i = 0; i < self->mac_len; i++)
        self->mac[i] ^= (uint8_t)(decoy[i] & ~good);
    /* With no MAC inside, the record was authenticated before it came here (RFC 7366). */
    if (self->mac_len == 0 && !smx_declassify_mask(good))
        return SMX_ERR_BAD_PADDING;
    *written = content_len;
    return SMX_OK;
}

static int update(void *context, uint8_t *out, size_t *written, size_t capacity, const uint8_t *in,
                  size_t len)
{
    block_cipher *self = context;
    smx_status status;
    if (!smx_cipher_ready(&self->base, 0, 0))
        return 0;
    if (self->tls_version == 0) {
        /* Until more input comes, any block may be the one with the padding. */
        bool keeps_last = self->padding && !self->base.encrypting;
        status = smx_backlog_feed(&self->backlog, out, out != NULL ? capacity : 0, written,
                                  keeps_last, process, self, in, len);
    } else if (in == NULL || out != in || !self->padding) {
        return FAIL(self->base.provider, PROV_R_CIPHER_OPERATION_FAILED,
                    "a TLS record is processed in place, with padding");
    } else {
        status = self->base.encrypting ? seal_record(self, out, written, capacity, len)
                                       : open_record(self, out, written, len);
    }
    return smx_provider_check(self->base.provider, status);
}

static smx_status last_block(block_cipher *self, uint8_t block[16], size_t *len)
{
    size_t held = self->backlog.len;
    bool pads = self->padding && self->base.encrypting;
    if (held == 0 && !self->padding)
        return SMX_OK;
    if (held != 16 && !pads)
        return SMX_ERR_PARTIAL_BLOCK;
    memcpy(block, self->backlog.bytes, held);
    if (pads)
        smx_pad_block(block, SMX_PADDING_PKCS7, held);
    process(self, block, block, 1);
    SMX_WIPE(self->backlog);
    *len = 16;
    return self->padding && !pads ? smx_unpad_block(len, SMX_PADDING_PKCS7, block) : SMX_OK;
}

static int final(void *context, uint8_t *out, size_t *written, size_t capacity)
{
    block_cipher *self = context;
    uint8_t block[16];
    size_t len = 0;
    if (!smx_cipher_ready(&self->base, 0, 0))
        return 0;
    smx_status status = self->tls_version == 0 ? last_block(self, block, &len) : SMX_ERR_STATE;
    if (status == SMX_OK && len > (out != NULL ? capacity : 0))
        status = SMX_ERR_BUFFER_TOO_SMALL;
    *written = status == SMX_OK ? len : 0;
    smx_copy(out, block, *written);
    SMX_WIPE(block);
    return smx_provider_check(self->base.provider, status);
}

static int whole_blocks(void *context, uint8_t *out, size_t *written, size_t capacity,
                        const uint8_t *in, size_t len)
{
    block_cipher *self = context;
    if (!smx_cipher_ready(&self->base, capacity, len))
        return 0;
    if (len % 16 != 0)
        return smx_provider_check(self->base.provider, SMX_ERR_PARTIAL_BLOCK);
    if (len != 0)
        process(self, out, in, len / 16);
    *written = len;
    return 1;
}

PARAM_LIST(gettable, OF_CONTEXT, CIPHER_GETTABLE, OSSL_PARAM_uint(OSSL_CIPHER_PARAM_PADDING, NULL),
           OSSL_PARAM_uint(OSSL_CIPHER_PARAM_NUM, NULL),
           OSSL_PARAM_octet_ptr(OSSL_CIPHER_PARAM_TLS_MAC, NULL, 0))

static int get_param(void *context, OSSL_PARAM *param)
{
    const block_cipher *self = context;
    if (param_is(param, OSSL_CIPHER_PARAM_UPDATED_IV))
        return smx_param_put_bytes(param, self->chain, self->base.iv_len);
    if (param_is(param, OSSL_CIPHER_PARAM_PADDING))
        return smx_param_put_size(param, self->padding != 0);
    if (param_is(param, OSSL_CIPHER_PARAM_NUM))
        return smx_param_put_size(param, self->num);
    if (param_is(param, OSSL_CIPHER_PARAM_TLS_MAC))
        return smx_param_put_bytes(param, self->mac, self->mac_len);
    return smx_cipher_get_common(context, param);
}

PARAM_LIST(settable, OF_CONTEXT, OSSL_PARAM_uint(OSSL_CIPHER_PARAM_PADDING, NULL),
           OSSL_PARAM_uint(OSSL_CIPHER_PARAM_NUM, NULL),
           OSSL_PARAM_uint(OSSL_CIPHER_PARAM_TLS_VERSION, NULL),
           OSSL_PARAM_size_t(OSSL_CIPHER_PARAM_TLS_MAC_SIZE, NULL))

static int set_param(void *context, const OSSL_PARAM *param)
{
    block_cipher *self = context;
    if (param_is(param, OSSL_CIPHER_PARAM_PADDING))
        return smx_param_take_uint(param, &self->padding);
    if (param_is(param, OSSL_CIPHER_PARAM_NUM))
        return smx_param_take_uint(param, &self->num);
    if (param_is(param, OSSL_CIPHER_PARAM_TLS_MAC_SIZE))
        return smx_param_take_size(param, &self->mac_len, 0, sizeof self->mac,
                                   PROV_R_INVALID_DIGEST_SIZE);
    if (param_is(param, OSSL_CIPHER_PARAM_TLS_VERSION)) {
        unsigned version = 0;
        /* SSL 3.0's padding cannot be checked. */
        if (!OSSL_PARAM_get_uint(param, &version) || version == SSL3_VERSION)
            return PROV_R_NOT_SUPPORTED;
        self->tls_version = version;
    }
    return 0;
}

#define MODE(number, iv_len) \
    number, 16, iv_len, 16, sizeof(block_cipher), set_defaults, restart, get_param, set_param

static const cipher_mode ecb_mode = {MODE(EVP_CIPH_ECB_MODE, 0)};
static const cipher_mode cbc_mode = {MODE(EVP_CIPH_CBC_MODE, 16)};

DEFINE_CIPHER(ecb, final, whole_blocks);
DEFINE_CIPHER(cbc, final, whole_blocks);
