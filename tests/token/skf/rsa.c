/* RSA, checked against libcrypto. */
#include <openssl/core_names.h>
#include <openssl/param_build.h>
#include <openssl/rsa.h>

#include "token/skf/fixture.h"

static BIGNUM *number(const BYTE *bytes, size_t len)
{
    return BN_bin2bn(bytes, (int)len, NULL);
}

/* Reads each field whole, so a number that is not right-aligned gives a wrong key. */
static EVP_PKEY *key_from(const void *blob, bool is_private)
{
#define NUMBER(name, field)                                             \
    {                                                                   \
        OSSL_PKEY_PARAM_RSA_##name, offsetof(RSAPRIVATEKEYBLOB, field), \
            sizeof((RSAPRIVATEKEYBLOB){0}).field                        \
    }
    static const struct {
        const char *name;
        size_t offset, size;
    } fields[] = {NUMBER(N, Modulus),
                  NUMBER(E, PublicExponent),
                  NUMBER(D, PrivateExponent),
                  NUMBER(FACTOR1, Prime1),
                  NUMBER(FACTOR2, Prime2),
                  NUMBER(EXPONENT1, Prime1Exponent),
                  NUMBER(EXPONENT2, Prime2Exponent),
                  NUMBER(COEFFICIENT1, Coefficient)};
    BIGNUM *numbers[SMX_COUNT(fields)] = {0};
    OSSL_PARAM_BLD *builder = OSSL_PARAM_BLD_new();
    for (size_t i = 0; i < (is_private ? SMX_COUNT(fields) : 2); i++) {
        numbers[i] = number((const BYTE *)blob + fields[i].offset, fields[i].size);
        EXPECT(OSSL_PARAM_BLD_push_BN(builder, fields[i].name, numbers[i]));
    }
    OSSL_PARAM *params = OSSL_PARAM_BLD_to_param(builder);
    EVP_PKEY_CTX *context = EVP_PKEY_CTX_new_from_name(NULL, "RSA", NULL);
    EVP_PKEY *key = NULL;
    EXPECT(EVP_PKEY_fromdata_init(context) == 1 &&
           EVP_PKEY_fromdata(context, &key, EVP_PKEY_KEYPAIR, params) == 1);
    const RSAPUBLICKEYBLOB *header = blob;
    EXPECT(header->AlgID == SGD_RSA && (int)header->BitLen == EVP_PKEY_get_bits(key));
    for (size_t i = 0; i < SMX_COUNT(fields); i++)
        BN_free(numbers[i]);
    EVP_PKEY_CTX_free(context);
    OSSL_PARAM_free(params);
    OSSL_PARAM_BLD_free(builder);
    return key;
}

#define APPLY(operation, ...) apply(EVP_PKEY_##operation##_init, EVP_PKEY_##operation, __VA_ARGS__)

static size_t apply(int (*init)(EVP_PKEY_CTX *),
                    int (*operation)(EVP_PKEY_CTX *, BYTE *, size_t *, const BYTE *, size_t),
                    EVP_PKEY *key, int padding, BYTE out[256], const BYTE *in, size_t len)
{
    size_t written = 256;
    EVP_PKEY_CTX *context = EVP_PKEY_CTX_new(key, NULL);
    EXPECT(init(context) == 1 && EVP_PKEY_CTX_set_rsa_padding(context, padding) == 1);
    EXPECT(operation(context, out, &written, in, len) == 1);
    EVP_PKEY_CTX_free(context);
    return written;
}

static EVP_PKEY *check_signing(session s, ULONG bits)
{
    const ULONG size = bits / 8;
    RSAPUBLICKEYBLOB blob;
    BYTE data[256], signature[256], recovered[256];
    ULONG len;
    random_fill(data, sizeof data);
    memset(&blob, 0xAA, sizeof blob);
    EXPECT_SAR(SKF_RSASignData(s.container, data, 1, NULL, &len), SAR_KEYNOTFOUNTERR);
    EXPECT_SKF(SKF_GenRSAKeyPair(s.container, bits, &blob));
    EVP_PKEY *key = key_from(&blob, false);
    EXPECT_SKF(SKF_RSASignData(s.container, data, size - 11, NULL, &len));
    EXPECT(len-- == size);
    EXPECT_SAR(SKF_RSASignData(s.container, data, size - 11, signature, &len),
               SAR_BUFFER_TOO_SMALL);
    EXPECT_SAR(SKF_RSASignData(s.container, data, size - 10, signature, &len), SAR_INDATALENERR);
    EXPECT_SKF(SKF_RSASignData(s.container, data, size - 11, signature, &len));
    EXPECT(APPLY(verify_recover, key, RSA_PKCS1_PADDING, recovered, signature, len) == size - 11);
    EXPECT_BYTES(recovered, data, size - 11);
    EXPECT_SKF(SKF_RSAVerify(s.device, &blob, data, size - 11, signature, len));
    EXPECT_SAR(SKF_RSAVerify(s.device, &blob, data, size - 12, signature, len), SAR_FAIL);
    EXPECT_SAR(SKF_RSAVerify(s.device, &blob, data, size - 11, signature, len - 1),
               SAR_INDATALENERR);
    return key;
}

static void check_raw_operations(DEVHANDLE device, RSAPRIVATEKEYBLOB *blob, EVP_PKEY *key)
{
    const ULONG size = blob->BitLen / 8;
    BYTE in[256] = {0}, out[256], expected[256];
    ULONG len = 0;
    random_fill(in + 1, size - 1);
    APPLY(encrypt, key, RSA_NO_PADDING, expected, in, size);
    EXPECT_SKF(SKF_ExtRSAPubKeyOperation(device, (PRSAPUBLICKEYBLOB)blob, in, size, NULL, &len));
    EXPECT_SKF(SKF_ExtRSAPubKeyOperation(device, (PRSAPUBLICKEYBLOB)blob, in, size, out, &len));
    EXPECT_BYTES(out, expected, size);
    EXPECT_SKF(SKF_ExtRSAPriKeyOperation(device, blob, out, size, out, &len));
    EXPECT(len == size);
    EXPECT_BYTES(out, in, size);
    EXPECT_SAR(SKF_ExtRSAPriKeyOperation(device, blob, in, size - 1, out, &len), SAR_INDATALENERR);
}

static void import_pair(HCONTAINER container, EVP_PKEY *signing_key, EVP_PKEY *key)
{
    BYTE value[16], wrapped[256], der[1280] = {0}, *end = der;
    smx_sm4_key sm4;
    random_fill(value, sizeof value);
    smx_sm4_set_key(&sm4, value);
    ULONG len = ((ULONG)i2d_PrivateKey(key, &end) + 15) / 16 * 16;
    EXPECT_OK(smx_sm4_ecb_encrypt(&sm4, der, der, len));
    size_t wrapped_len = APPLY(encrypt, signing_key, RSA_PKCS1_PADDING, wrapped, value, 16);
    EXPECT_SKF(SKF_ImportRSAKeyPair(container, SGD_SM4_ECB, wrapped, wrapped_len, der, len));
}

static void check_session_keys(HCONTAINER container, RSAPUBLICKEYBLOB *blob, EVP_PKEY *key)
{
    BYTE wrapped[256], value[256];
    ULONG len = 0;
    HANDLE session_key = NULL;
    EXPECT_SKF(SKF_RSAExportSessionKey(container, SGD_SM4_ECB, blob, NULL, &len, &session_key));
    EXPECT(len == blob->BitLen / 8 && session_key == NULL);
    EXPECT_SKF(SKF_RSAExportSessionKey(container, SGD_SM4_ECB, blob, wrapped, &len, &session_key));
    EXPECT(APPLY(decrypt, key, RSA_PKCS1_PADDING, value, wrapped, len) == 16);
    expect_key(session_key, value, 16);
    EXPECT_SKF(SKF_ImportSessionKey(container, SGD_SM4_ECB, wrapped, len, &session_key));
    expect_key(session_key, value, 16);
    APPLY(encrypt, key, RSA_NO_PADDING, wrapped, memset(value, 1, len), len);
    EXPECT_SAR(SKF_ImportSessionKey(container, SGD_SM4_ECB, wrapped, len, &session_key),
               SAR_RSADECERR);
}

static void check_rsa(session s, ULONG bits)
{
    RSAPRIVATEKEYBLOB blob;
    RSAPUBLICKEYBLOB exported;
    ECCPUBLICKEYBLOB sm2;
    ULONG len = sizeof exported, type;
    memset(&blob, 0xAA, sizeof blob);
    EXPECT_SKF(SKF_GenExtRSAKey(s.device, bits, &blob));
    EVP_PKEY *signing_key = check_signing(s, bits), *key = key_from(&blob, true);
    check_raw_operations(s.device, &blob, key);
    import_pair(s.container, signing_key, key);
    EXPECT_SKF(SKF_ExportPublicKey(s.container, FALSE, (BYTE *)&exported, &len));
    EXPECT(len == 268);
    EXPECT_BYTES(&exported, &blob, len);
    check_session_keys(s.container, &exported, key);
    EXPECT_SKF(SKF_GetContainerType(s.container, &type));
    EXPECT(type == SKFX_CONTAINER_RSA);
    EXPECT_SAR(SKF_GenECCKeyPair(s.container, SGD_SM2_1, &sm2), SAR_KEYINFOTYPEERR);
    EVP_PKEY_free(signing_key);
    EVP_PKEY_free(key);
}

TEST(rsa_2048_does_everything)
{
    session s = start_session();
    RSAPUBLICKEYBLOB blob;
    EXPECT_SAR(SKF_GenRSAKeyPair(s.container, 1024, &blob), SAR_RSAMODULUSLENERR);
    EXPECT_SAR(SKF_GenRSAKeyPair(s.container, 0x10800, &blob), SAR_RSAMODULUSLENERR);
    check_rsa(s, 2048);
}

TEST(rsa_1024_is_right_aligned_on_a_legacy_token)
{
    check_rsa(start_soft_session("legacy", SMX_CARD_LEGACY), 1024);
}
