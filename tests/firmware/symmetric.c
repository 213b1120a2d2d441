/* SM3 and SM4 with CBC, CTR, GCM and HMAC. */
#include "probe.h"

/* GB/T 32907 A.1, whose key is also its plaintext. */
static const uint8_t example[16] =
    "\x01\x23\x45\x67\x89\xab\xcd\xef\xfe\xdc\xba\x98\x76\x54\x32\x10";
static const uint8_t encrypted[16] =
    "\x68\x1e\xdf\x34\xd2\x06\x96\x5e\x86\xb3\xe9\x4f\x53\x6e\x42\x46";

static uint8_t data[160], tag[32];

static bool data_is_zero(void)
{
    return data[0] == 0 && memcmp(data, data + 1, sizeof data - 1) == 0;
}

/* The starts of the answers in GB/T 32905 A.1 and GM/T 0042 D.3. */
static void hash(void)
{
    static const char message[] = "what do ya want for nothing?";
    static smx_hmac_sm3_key key;
    smx_sm3(tag, "abc", 3);
    CHECK(memcmp(tag, "\x66\xc7\xf0\xf4\x62\xee\xed\xd9", 8) == 0);
    smx_hmac_sm3_set_key(&key, (const uint8_t *)"Jefe", 4);
    smx_hmac_sm3(&key, tag, message, sizeof message - 1);
    CHECK(memcmp(tag, "\x2e\x87\xf1\xd1\x68\x62\xe6\xd9", 8) == 0);
    smx_hmac_sm3_set_key(&key, data, sizeof data);
    CHECK(smx_hmac_sm3_verify(&key, tag, sizeof tag, data, sizeof data) == SMX_ERR_BAD_TAG);
}

static void run_modes(void)
{
    static smx_sm4_key key;
    smx_sm4_set_key(&key, example);
    CHECK_OK(smx_sm4_cbc_encrypt(&key, data, example, data, sizeof data));
    CHECK(memcmp(data, encrypted, 16) == 0);
    CHECK_OK(smx_sm4_cbc_decrypt(&key, data, example, data, sizeof data));
    CHECK(data_is_zero());
    smx_sm4_ctr(&key, data, example, data, sizeof data);
    CHECK(memcmp(data, encrypted, 16) == 0);
    smx_sm4_ctr(&key, data, example, data, sizeof data);
}

static void seal(size_t iv_len)
{
    static smx_sm4_gcm_key key;
    static smx_sm4_gcm_ctx stream;
    const uint8_t *iv = encrypted, *aad = example;
    smx_sm4_gcm_set_key(&key, example);
    CHECK_OK(smx_sm4_gcm_seal(&key, data, tag, 16, iv, iv_len, aad, 13, data, sizeof data));
    CHECK(!data_is_zero());
    CHECK_OK(smx_sm4_gcm_open(&key, data, tag, 16, iv, iv_len, aad, 13, data, sizeof data));
    CHECK(data_is_zero());
    CHECK(smx_sm4_gcm_open(&key, data, tag, 16, iv, iv_len, aad, 13, data, sizeof data) ==
          SMX_ERR_BAD_TAG);

    CHECK_OK(smx_sm4_gcm_init(&stream, &key, iv, iv_len));
    CHECK_OK(smx_sm4_gcm_update_aad(&stream, aad, 13));
    CHECK_OK(smx_sm4_gcm_seal_update(&stream, data, data, 5));
    CHECK_OK(smx_sm4_gcm_seal_update(&stream, data + 5, data + 5, sizeof data - 5));
    CHECK_OK(smx_sm4_gcm_seal_final(&stream, tag + 16, 16));
    CHECK(memcmp(tag, tag + 16, 16) == 0);
    SMX_WIPE(data);
}

void probe_symmetric(void)
{
    hash();
    run_modes();
    seal(12);
    seal(16);
}
