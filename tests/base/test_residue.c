/* No call of SM3 or SM4 leaves anything of its key on the stack, at any level or length. */
#include <smx/smx.h>

#include "support/residue.h"

enum {
    LONGEST = 9000,
    JOBS = 40
};

static const uint8_t zeros[LONGEST];
static uint8_t secret[32], out[JOBS][LONGEST + 64], tags[JOBS][32];
static size_t len, count;
static smx_sm4_key key;
static smx_sm4_gcm_key gcm_key;
static smx_sm4_xts_key xts_key;
static smx_sm4_mac_key cmac_key;
static smx_hmac_sm3_key hmac_key;

static void set_key(void)
{
    smx_sm4_set_key(&key, secret);
}

static void set_gcm_key(void)
{
    smx_sm4_gcm_set_key(&gcm_key, secret);
}

static void set_xts_key(void)
{
    EXPECT_OK(smx_sm4_xts_set_key(&xts_key, SMX_XTS_GB_T_17964, secret));
}

static void set_cmac_key(void)
{
    smx_sm4_cmac_set_key(&cmac_key, secret);
}

static void set_hmac_key(void)
{
    smx_hmac_sm3_set_key(&hmac_key, secret, sizeof secret);
}

#define KEY_SETTERS set_key, set_gcm_key, set_xts_key, set_cmac_key, set_hmac_key

static void ecb(void)
{
    EXPECT_OK(smx_sm4_ecb_encrypt(&key, out[0], zeros, len / 16 * 16));
}

static void cbc_encrypt(void)
{
    EXPECT_OK(smx_sm4_cbc_encrypt(&key, out[0], zeros, zeros, len / 16 * 16));
}

static void cbc_decrypt(void)
{
    EXPECT_OK(smx_sm4_cbc_decrypt(&key, out[0], zeros, zeros, len / 16 * 16));
}

static void cfb_decrypt(void)
{
    smx_sm4_cfb_decrypt(&key, out[0], zeros, zeros, len);
}

static void ofb(void)
{
    smx_sm4_ofb(&key, out[0], zeros, zeros, len);
}

static void ctr(void)
{
    smx_sm4_ctr(&key, out[0], zeros, zeros, len);
}

static void gcm(void)
{
    EXPECT_OK(smx_sm4_gcm_seal(&gcm_key, out[0], tags[0], 16, zeros, 12, zeros, 8, zeros, len));
}

static void forged_gcm(void)
{
    EXPECT_STATUS(smx_sm4_gcm_open(&gcm_key, out[0], zeros, 16, zeros, 20, zeros, 8, zeros, len),
                  SMX_ERR_BAD_TAG);
}

static void ccm(void)
{
    EXPECT_OK(smx_sm4_ccm_seal(&key, out[0], tags[0], 16, zeros, 12, zeros, 8, zeros, len));
}

static void xts(void)
{
    EXPECT_OK(smx_sm4_xts_encrypt(&xts_key, out[0], zeros, zeros, len));
}

static void cmac(void)
{
    EXPECT_OK(smx_sm4_mac(&cmac_key, tags[0], 16, zeros, len));
}

static void hmac(void)
{
    smx_hmac_sm3(&hmac_key, tags[0], zeros, len);
}

static void kdf(void)
{
    EXPECT_OK(smx_sm3_kdf(out[0], len, secret, sizeof secret));
}

static void hkdf(void)
{
    EXPECT_OK(smx_hkdf_sm3(out[0], 100, secret, sizeof secret, NULL, 0, NULL, 0));
}

static void pbkdf2(void)
{
    EXPECT_OK(smx_pbkdf2_sm3(out[0], 100, secret, sizeof secret, zeros, 8, 3));
}

static void tlcp_prf(void)
{
    smx_tlcp_prf(out[0], 100, secret, sizeof secret, "label", 5, zeros, 64);
}

static void drbg(void)
{
    static smx_sm3_drbg state;
    EXPECT_OK(smx_sm3_drbg_init(&state, secret, sizeof secret, zeros, 16, NULL, 0));
    EXPECT_OK(smx_sm3_drbg_generate(&state, out[0], 32, NULL, 0));
}

TEST_EACH_LEVEL(single_calls_leave_nothing_on_the_stack)
{
    static void (*const operations[])(void) = {
        KEY_SETTERS, ecb, cbc_encrypt, cbc_decrypt, cfb_decrypt, ofb,  ctr,    gcm,      forged_gcm,
        ccm,         xts, cmac,        hmac,        kdf,         hkdf, pbkdf2, tlcp_prf, drbg};
    static const size_t lens[] = {16, 75, 200, 400, 700, 1420, LONGEST};
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        len = lens[i];
        expect_no_residue(operations, SMX_COUNT(operations), secret);
    }
}

static void cbc_hmac_burst(void)
{
    static smx_cbc_hmac_job jobs[JOBS];
    for (size_t i = 0; i < count; i++)
        jobs[i] = (smx_cbc_hmac_job){&key,           &hmac_key,     zeros,
                                     .in = zeros,    .out = out[i], .len = 16 * (i % 9 + 1),
                                     .tag = tags[i], .tag_len = 16};
    EXPECT(smx_cbc_hmac_seal_burst(jobs, count) == 0);
    for (size_t i = 0; i < count; i++)
        jobs[i].in = out[i];
    EXPECT(smx_cbc_hmac_open_burst(jobs, count) == 0);
}

static void gcm_burst(void)
{
    static smx_gcm_job jobs[JOBS];
    for (size_t i = 0; i < count; i++)
        jobs[i] =
            (smx_gcm_job){&gcm_key,     zeros,          12,           .in = zeros, .out = out[i],
                          .len = 7 * i, .tag = tags[i], .tag_len = 16};
    EXPECT(smx_gcm_seal_burst(jobs, count) == 0);
}

static void cmac_burst(void)
{
    static smx_cmac_job jobs[JOBS];
    for (size_t i = 0; i < count; i++)
        jobs[i] = (smx_cmac_job){&cmac_key, zeros, 7 * i, tags[i], 16, SMX_OK};
    EXPECT(smx_cmac_burst(jobs, count) == 0);
}

TEST_EACH_LEVEL(bursts_leave_nothing_on_the_stack)
{
    static void (*const operations[])(void) = {KEY_SETTERS, cbc_hmac_burst, gcm_burst, cmac_burst};
    for (count = 1; count <= JOBS; count = 3 * count + 1)
        expect_no_residue(operations, SMX_COUNT(operations), secret);
}
