/* Any order of calls on a cipher, and any parameters for a key, in buffers of their exact size. */
#include <openssl/core_names.h>
#include <openssl/err.h>

#include "provider/library.h"

typedef struct {
    const uint8_t *at, *end;
} input;

static uint8_t next_byte(input *in)
{
    return in->at != in->end ? *in->at++ : 0;
}

static uint8_t *next_bytes(input *in, size_t len)
{
    uint8_t *bytes = malloc(len + (len == 0));
    for (size_t i = 0; i < len; i++)
        bytes[i] = next_byte(in);
    return bytes;
}

static OSSL_PARAM next_param(input *in, const OSSL_PARAM *known)
{
    size_t count = 0;
    while (known[count].key != NULL)
        count++;
    OSSL_PARAM param = known[next_byte(in) % (count + (count == 0))];
    if (param.data_size == 0)
        param.data_size = next_byte(in);
    /* For this one, EVP passes a size of 0 to mean room for the whole IV. */
    bool unsized = param.data_size == 0 && param.key != NULL &&
                   strcmp(param.key, OSSL_CIPHER_PARAM_AEAD_TLS1_GET_IV_GEN) == 0;
    param.data = next_bytes(in, (unsized ? 255 : smx_min(param.data_size, 255)) +
                                    sizeof(void *) * (param.data_type == OSSL_PARAM_OCTET_PTR));
    return param;
}

static void call_cipher(EVP_CIPHER_CTX *ctx, input *in)
{
    uint8_t what = next_byte(in), len = next_byte(in);
    bool first = what & 8, second = what & 16;
    int room = len + EVP_CIPHER_CTX_get_block_size(ctx), written;
    uint8_t *data = next_bytes(in, (size_t)room), *out = calloc(1, (size_t)room);
    static const uint8_t key[128] = {1};
    OSSL_PARAM params[2] = {OSSL_PARAM_END, OSSL_PARAM_END};
    switch (what % 8) {
    case 0:
        EVP_CipherInit_ex2(ctx, NULL, first ? key : NULL, second ? key : NULL, len % 2, NULL);
        break;
    case 1:
        params[0] = next_param(in, EVP_CIPHER_CTX_settable_params(ctx));
        EVP_CIPHER_CTX_set_params(ctx, params);
        break;
    case 2:
        params[0] = next_param(in, EVP_CIPHER_CTX_gettable_params(ctx));
        EVP_CIPHER_CTX_get_params(ctx, params);
        break;
    case 3:
        EVP_CipherFinal_ex(ctx, out + len, &written);
        break;
    case 4:
        EVP_Cipher(ctx, first ? data : out, data, len);
        break;
    default:
        EVP_CipherUpdate(ctx, first ? data : second ? out : NULL, &written, data, len);
    }
    free(params[0].data), free(data), free(out);
}

static void use_cipher(OSSL_LIB_CTX *library, const char *name, input *in)
{
    EVP_CIPHER *cipher = EVP_CIPHER_fetch(library, name, NULL);
    EVP_CIPHER_CTX *ctx = EVP_CIPHER_CTX_new();
    if (!EVP_EncryptInit_ex2(ctx, cipher, NULL, NULL, NULL))
        abort();
    while (in->at != in->end)
        call_cipher(ctx, in);
    EVP_CIPHER_CTX_free(ctx), EVP_CIPHER_free(cipher);
}

/* Whatever smx takes in, it must give out in a form that it takes again. */
static void use_key(OSSL_LIB_CTX *library, input *in)
{
    EVP_PKEY_CTX *ctx = EVP_PKEY_CTX_new_from_name(library, "SM2", NULL);
    EVP_PKEY *key = NULL, *again = NULL;
    OSSL_PARAM params[8] = {OSSL_PARAM_END}, *exported = NULL;
    for (size_t i = 0; i + 1 < SMX_COUNT(params) && in->at != in->end; i++)
        params[i] = next_param(in, EVP_PKEY_fromdata_settable(ctx, EVP_PKEY_KEYPAIR));
    if (EVP_PKEY_fromdata_init(ctx) <= 0)
        abort();
    if (EVP_PKEY_fromdata(ctx, &key, EVP_PKEY_KEYPAIR, params) > 0 &&
        (EVP_PKEY_todata(key, EVP_PKEY_KEYPAIR, &exported) <= 0 ||
         EVP_PKEY_fromdata(ctx, &again, EVP_PKEY_KEYPAIR, exported) <= 0))
        abort();
    for (size_t i = 0; i < SMX_COUNT(params); i++)
        free(params[i].data);
    OSSL_PARAM_free(exported), EVP_PKEY_free(key), EVP_PKEY_free(again), EVP_PKEY_CTX_free(ctx);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const char *const ciphers[] = {"SM4-ECB", "SM4-CBC", "SM4-CFB", "SM4-OFB",
                                          "SM4-CTR", "SM4-GCM", "SM4-CCM", "SM4-XTS"};
    static OSSL_LIB_CTX *library;
    if (library == NULL)
        library = library_with_smx();
    input in = {data, data + size};
    size_t choice = next_byte(&in) % (SMX_COUNT(ciphers) + 2);
    if (choice < SMX_COUNT(ciphers))
        use_cipher(library, ciphers[choice], &in);
    else
        use_key(library, &in);
    ERR_clear_error();
    return 0;
}
