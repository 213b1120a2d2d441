/* Session keys in every mode, checked against libgcrypt. */
#include <gcrypt.h>

#include "token/skf/fixture.h"

enum {
    MAX_LEN = 140000 /* three commands */
};

typedef struct {
    ULONG id, padding, feedback_bits;
    int cipher, mode;
} scheme;

static const scheme sm4_schemes[] = {
    {SGD_SM4_ECB, 0, 0, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_ECB},
    {SGD_SM4_ECB, 1, 77, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_ECB},
    {SGD_SM4_CBC, 0, 77, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CBC},
    {SGD_SM4_CBC, 1, 0, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CBC},
    {SGD_SM4_CFB, 1, 0, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CFB},
    {SGD_SM4_CFB, 0, 128, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CFB},
    {SGD_SM4_CFB, 0, 8, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CFB8},
    {SGD_SM4_OFB, 77, 77, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_OFB},
    {SGD_SM4_CTR, 1, 0, GCRY_CIPHER_SM4, GCRY_CIPHER_MODE_CTR},
};

static const scheme legacy_schemes[] = {
    {SGD_AES128_ECB, 1, 0, GCRY_CIPHER_AES128, GCRY_CIPHER_MODE_ECB},
    {SGD_AES192_CBC, 1, 0, GCRY_CIPHER_AES192, GCRY_CIPHER_MODE_CBC},
    {SGD_AES256_OFB, 0, 0, GCRY_CIPHER_AES256, GCRY_CIPHER_MODE_OFB},
    {SGD_DES_ECB, 0, 0, GCRY_CIPHER_DES, GCRY_CIPHER_MODE_ECB},
    {SGD_D3DES_CBC, 1, 0, GCRY_CIPHER_3DES, GCRY_CIPHER_MODE_CBC},
    {SGD_T3DES_ECB, 1, 0, GCRY_CIPHER_3DES, GCRY_CIPHER_MODE_ECB},
    {SGD_T3DES_CFB, 0, 0, GCRY_CIPHER_3DES, GCRY_CIPHER_MODE_CFB},
};

static BYTE key_bytes[32], plain[MAX_LEN + 16], sealed[MAX_LEN + 16], work[MAX_LEN + 64];

typedef struct {
    HANDLE key;
    BLOCKCIPHERPARAM param;
    ULONG key_len, plain_len, sealed_len;
} example;

/* Fills `plain` and `sealed`, with about `len` bytes. */
static example make_example(DEVHANDLE device, const scheme *how, ULONG len)
{
    ULONG block_len = gcry_cipher_get_algo_blklen(how->cipher);
    example made = {.param = {{0}, block_len, how->padding, how->feedback_bits},
                    .key_len = gcry_cipher_get_algo_keylen(how->cipher),
                    .plain_len = len,
                    .sealed_len = len};
    gcry_cipher_hd_t cipher;
    random_fill(key_bytes, sizeof key_bytes);
    memcpy(key_bytes + 16, key_bytes, how->id == SGD_D3DES_CBC ? 8 : 0);
    random_fill(made.param.IV, sizeof made.param.IV);
    random_fill(plain, len);
    if (how->mode == GCRY_CIPHER_MODE_ECB || how->mode == GCRY_CIPHER_MODE_CBC) {
        made.sealed_len = (len / block_len + how->padding) * block_len;
        made.plain_len = how->padding ? len : made.sealed_len;
        memset(plain + len, (int)(block_len - len % block_len), block_len);
    }
    EXPECT(gcry_check_version(NULL) && gcry_cipher_open(&cipher, how->cipher, how->mode, 0) == 0);
    EXPECT(gcry_cipher_setkey(cipher, key_bytes, made.key_len) == 0);
    if (how->mode == GCRY_CIPHER_MODE_ECB)
        made.param.IVLen = 77;
    else if (how->mode == GCRY_CIPHER_MODE_CTR)
        EXPECT(gcry_cipher_setctr(cipher, made.param.IV, block_len) == 0);
    else
        EXPECT(gcry_cipher_setiv(cipher, made.param.IV, block_len) == 0);
    EXPECT(gcry_cipher_encrypt(cipher, sealed, sizeof sealed, plain, made.sealed_len) == 0);
    gcry_cipher_close(cipher);
    made.key_len -= how->id == SGD_D3DES_CBC ? 8 : 0;
    EXPECT_SKF(SKF_SetSymmKey(device, key_bytes, how->id, &made.key));
    return made;
}

typedef ULONG step_function(HANDLE, BYTE *, ULONG, BYTE *, ULONG *);

static ULONG encrypt_final(HANDLE key, BYTE *in, ULONG len, BYTE *out, ULONG *out_len)
{
    (void)in, (void)len;
    return SKF_EncryptFinal(key, out, out_len);
}

static ULONG decrypt_final(HANDLE key, BYTE *in, ULONG len, BYTE *out, ULONG *out_len)
{
    (void)in, (void)len;
    return SKF_DecryptFinal(key, out, out_len);
}

/* One call, after a size query and a short buffer, with exactly the room that it needs. */
static ULONG take_step(step_function *step, HANDLE key, BYTE *in, ULONG len, const BYTE *expected,
                       ULONG exact_len)
{
    ULONG size, capacity;
    EXPECT_SKF(step(key, in, len, NULL, &size));
    EXPECT(exact_len == UINT32_MAX || size >= exact_len);
    size = exact_len == UINT32_MAX ? size : exact_len;

    BYTE *out = work + 16;
    if (random_below(2)) /* in place, or overlapping either way */
        in = memcpy(out + 16 * random_below(3) - 16, in, len);
    if (size > 1) {
        capacity = size - 1;
        EXPECT_SAR(step(key, in, len, out, &capacity), SAR_BUFFER_TOO_SMALL);
        EXPECT(capacity == size);
    }
    BYTE next = out[size];
    capacity = size;
    EXPECT_SKF(step(key, in, len, out, &capacity));
    EXPECT(capacity == size && out[size] == next);
    EXPECT_BYTES(out, expected, size);
    return size;
}

/* Some updates of random lengths, and then either the one-shot call or one more and Final. */
static void check_direction(const example *e, bool decrypt)
{
    step_function *update = decrypt ? SKF_DecryptUpdate : SKF_EncryptUpdate;
    BYTE *in = decrypt ? sealed : plain, *expected = decrypt ? plain : sealed;
    ULONG left = decrypt ? e->sealed_len : e->plain_len;
    BYTE *end = expected + (decrypt ? e->plain_len : e->sealed_len);
    bool has_final = random_below(2);
    EXPECT_SKF((decrypt ? SKF_DecryptInit : SKF_EncryptInit)(e->key, e->param));
    for (size_t updates = random_below(4) + has_final; updates > 0; updates--) {
        ULONG len = has_final && updates == 1 ? left : random_below(smx_min(left, 40) + 1);
        expected += take_step(update, e->key, in, len, expected, UINT32_MAX);
        in += len;
        left -= len;
    }
    step_function *last = has_final ? decrypt ? decrypt_final : encrypt_final
                          : decrypt ? SKF_Decrypt
                                    : SKF_Encrypt;
    take_step(last, e->key, in, left, expected, end - expected);
    EXPECT_SAR(update(e->key, in, 0, work, &left), SAR_NOTINITIALIZEERR);
}

static void check_clear_key(DEVHANDLE device, const scheme *how, example *e)
{
    ULONG len = e->sealed_len;
    EXPECT_SKF(SKFX_ExtSymmKeyEncrypt(device, how->id, key_bytes, e->key_len, &e->param, plain,
                                      e->plain_len, work, &len));
    EXPECT(len == e->sealed_len);
    EXPECT_BYTES(work, sealed, len);
    len = e->plain_len;
    EXPECT_SKF(SKFX_ExtSymmKeyDecrypt(device, how->id, key_bytes, e->key_len, &e->param, work,
                                      e->sealed_len, work, &len));
    EXPECT(len == e->plain_len);
    EXPECT_BYTES(work, plain, len);
}

static void check_schemes(DEVHANDLE device, const scheme *schemes, size_t count, const ULONG *lens,
                          size_t len_count)
{
    for (size_t i = 0; i < count * len_count; i++) {
        const scheme *how = &schemes[i % count];
        test_context("scheme %zu, length %u", i % count, lens[i / count]);
        example e = make_example(device, how, lens[i / count]);
        check_direction(&e, false);
        check_direction(&e, true);
        if (e.plain_len != 0 && e.plain_len < 60000)
            check_clear_key(device, how, &e);
        EXPECT_SKF(SKF_CloseHandle(e.key));
    }
}

static const ULONG short_lens[] = {0,  1,  7,   8,   15,  16,  17,  31, 32,
                                   33, 48, 100, 111, 112, 113, 224, 500};

TEST(sm4_matches_libgcrypt_however_it_is_split)
{
    DEVHANDLE device = connect_device();
    check_schemes(device, sm4_schemes, SMX_COUNT(sm4_schemes), short_lens, SMX_COUNT(short_lens));
    check_schemes(device, sm4_schemes, 5, (ULONG[]){65520, MAX_LEN - 3}, 2);
    narrow(device, 128);
    check_schemes(device, sm4_schemes, SMX_COUNT(sm4_schemes), short_lens + 12, 5);
}

TEST(aes_and_des_need_a_legacy_token)
{
    HANDLE key;
    EXPECT_SAR(SKF_SetSymmKey(connect_device(), key_bytes, SGD_AES128_ECB, &key),
               SAR_NOTSUPPORTYETERR);
    make_soft_token("legacy", SMX_CARD_LEGACY);
    check_schemes(connect_to("legacy"), legacy_schemes, SMX_COUNT(legacy_schemes), short_lens,
                  SMX_COUNT(short_lens));
}

TEST(bad_padding_leaves_no_plaintext)
{
    static const BYTE endings[][2] = {{1, 0}, {1, 2}, {17, 17}, {255, 255}};
    DEVHANDLE device = connect_device();
    example e = make_example(device, &sm4_schemes[2], 48);
    smx_sm4_key key;
    smx_sm4_set_key(&key, key_bytes);
    e.param.PaddingType = 1;
    for (size_t i = 0; i < 2 * SMX_COUNT(endings); i++) {
        ULONG len = i % 2 ? 48 : 40; /* the shorter makes the library look at the padding first */
        memcpy(plain + 46, endings[i / 2], 2);
        EXPECT_OK(smx_sm4_cbc_encrypt(&key, sealed, e.param.IV, plain, 48));
        EXPECT_SKF(SKF_DecryptInit(e.key, e.param));
        EXPECT_SAR(SKF_Decrypt(e.key, sealed, 48, work, &len), SAR_DECRYPTPADERR);
        EXPECT_FILLED(work, 0, 48);
        EXPECT_SAR(SKF_DecryptFinal(e.key, work, &len), SAR_NOTINITIALIZEERR);
        len = 48;
        EXPECT_SAR(SKFX_ExtSymmKeyDecrypt(device, SGD_SM4_CBC, key_bytes, 16, &e.param, sealed, 48,
                                          work, &len),
                   SAR_DECRYPTPADERR);
    }
}

TEST(padding_cannot_be_longer_than_a_block_of_des)
{
    make_soft_token("legacy", SMX_CARD_LEGACY);
    example e = make_example(connect_to("legacy"), &legacy_schemes[3], 16);
    ULONG len = 16;
    EXPECT_SKF(SKF_EncryptInit(e.key, e.param));
    EXPECT_SKF(SKF_Encrypt(e.key, memset(plain, 9, 16), 16, sealed, &len));
    e.param.PaddingType = 1;
    EXPECT_SKF(SKF_DecryptInit(e.key, e.param));
    EXPECT_SAR(SKF_Decrypt(e.key, sealed, 16, work, &len), SAR_DECRYPTPADERR);
}

TEST(wrong_lengths_and_parameters_are_refused)
{
    DEVHANDLE device = connect_device();
    example e = make_example(device, &sm4_schemes[2], 32);
    ULONG len = 64;
    EXPECT_SAR(SKF_Encrypt(e.key, plain, 16, work, &len), SAR_NOTINITIALIZEERR);
    EXPECT_SAR(SKF_EncryptInit(e.key, (BLOCKCIPHERPARAM){.IVLen = 8}), SAR_INVALIDPARAMERR);
    EXPECT_SAR(SKF_EncryptInit(e.key, (BLOCKCIPHERPARAM){.IVLen = 16, .PaddingType = 2}),
               SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKF_DecryptInit(e.key, (BLOCKCIPHERPARAM){.IVLen = 16, .PaddingType = 1}));
    EXPECT_SAR(SKF_DecryptFinal(e.key, work, &len), SAR_INDATALENERR);
    EXPECT_SAR(SKF_Encrypt(e.key, plain, 16, work, &len), SAR_NOTINITIALIZEERR);

    EXPECT_SKF(SKF_EncryptInit(e.key, e.param));
    EXPECT_SAR(SKF_Encrypt(e.key, plain, 17, work, &len), SAR_INDATALENERR);
    EXPECT_SAR(SKF_Encrypt(e.key, NULL, 16, work, &len), SAR_INVALIDPARAMERR);
    EXPECT_SKF(SKF_EncryptUpdate(e.key, plain, 17, work, &len));
    EXPECT_SAR(SKF_EncryptFinal(e.key, work, &len), SAR_INDATALENERR);
    check_direction(&e, false); /* a new Init starts afresh */

    static const ULONG refused[] = {0,           SGD_SM1_CBC, SGD_SSF33_ECB, SGD_SM4_GCM,
                                    SGD_SM4_XTS, SGD_SM4_CCM, 0x403,         SGD_SM2_3};
    for (size_t i = 0; i < SMX_COUNT(refused); i++)
        EXPECT_SAR(SKF_SetSymmKey(device, key_bytes, refused[i], &e.key), SAR_NOTSUPPORTYETERR);
}

TEST(a_capacity_of_zero_is_unstated_in_encrypt_update_and_final)
{
    example e = make_example(connect_device(), &sm4_schemes[3], 20);
    ULONG lens[3] = {0};
    EXPECT_SKF(SKF_EncryptInit(e.key, e.param));
    EXPECT_SAR(SKF_Encrypt(e.key, plain, 20, work, &lens[2]), SAR_BUFFER_TOO_SMALL);
    EXPECT_SKF(SKF_EncryptUpdate(e.key, plain, 20, work, &lens[0]));
    EXPECT_SKF(SKF_EncryptFinal(e.key, work + 16, &lens[1]));
    EXPECT(lens[0] == 16 && lens[1] == 16);
    EXPECT_BYTES(work, sealed, 32);
}
