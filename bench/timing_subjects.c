/* The engine's calls on a secret. A check is given a fixed input that is wrong only at its very
 * end, which code that stops at the first fault would take longest over. */
#include <err.h>

#include "timing.h"

enum {
    LEN = 1408,
    PACKETS = 32,
    RECORD_TEXT_LEN = TIMED_SECRET_LEN - 16 - 32 - 16
};

static smx_sm4_key key;
static smx_sm4_gcm_key gcm_key;
static smx_hmac_sm3_key mac_key;
static const smx_tlcp_record_info record_info = {.type = 23, .version = 0x0101};
static uint8_t out[LEN], tag[32], point[64];
static volatile smx_status verdict; /* of a call that is meant to refuse */

#define PUBLIC workload_seed(0)
#define TEXT workload_input(0)

static void must(smx_status status)
{
    if (status != SMX_OK)
        errx(1, "%s", smx_status_string(status));
}

static void ctr(const uint8_t *secret)
{
    smx_sm4_set_key(&key, secret);
    smx_sm4_ctr(&key, out, PUBLIC, TEXT, LEN);
}

static void cbc(const uint8_t *secret)
{
    smx_sm4_set_key(&key, secret);
    must(smx_sm4_cbc_encrypt(&key, out, PUBLIC, secret + 16, TIMED_SECRET_LEN - 16));
}

static void gcm(const uint8_t *secret)
{
    smx_sm4_gcm_set_key(&gcm_key, secret);
    must(smx_sm4_gcm_seal(&gcm_key, out, tag, 16, PUBLIC, 12, NULL, 0, secret + 16, 64));
}

static void hmac(const uint8_t *secret)
{
    smx_hmac_sm3_set_key(&mac_key, secret, 32);
    smx_hmac_sm3(&mac_key, tag, secret + 32, 64);
}

static void burst(const uint8_t *secret)
{
    smx_cbc_hmac_job jobs[PACKETS];
    smx_sm4_set_key(&key, secret);
    smx_hmac_sm3_set_key(&mac_key, secret + 16, 32);
    for (size_t i = 0; i < PACKETS; i++)
        jobs[i] = (smx_cbc_hmac_job){&key,
                                     &mac_key,
                                     PUBLIC,
                                     .in = secret + i,
                                     .out = workload_output(i),
                                     .len = 64,
                                     .tag = workload_output(i) + 64,
                                     .tag_len = 16};
    if (smx_cbc_hmac_seal_burst(jobs, PACKETS) != 0)
        errx(1, "a burst failed");
}

/* Below the order of both curves. */
static smx_status fill_with_scalar(void *secret, uint8_t *bytes, size_t len)
{
    memcpy(bytes, secret, len);
    bytes[0] &= 0x7f;
    return SMX_OK;
}

#define DRAWING(secret) (&(smx_rng){fill_with_scalar, (void *)(secret)})

static smx_sm2_private_key sm2_key;

static void sm2_sign(const uint8_t *secret)
{
    must(smx_sm2_private_key_generate(&sm2_key, DRAWING(secret)));
    must(smx_sm2_sign_digest(&sm2_key, out, PUBLIC, DRAWING(secret + 32)));
}

static void make_sm2_point(uint8_t *fixed)
{
    must(smx_sm2_private_key_generate(&sm2_key, NULL));
    must(smx_sm2_encrypt_parts(smx_sm2_public_key_of(&sm2_key), point, tag, out, fixed, 16, NULL));
}

static void sm2_decrypt(const uint8_t *secret)
{
    must(smx_sm2_private_key_generate(&sm2_key, DRAWING(secret)));
    verdict = smx_sm2_decrypt_parts(&sm2_key, out, point, 64, tag, TEXT, 16);
}

static void sm9_sign(const uint8_t *secret)
{
    smx_sm9_sign_master_key master;
    smx_sm9_sign_user_key user;
    must(smx_sm9_sign_master_key_generate(&master, DRAWING(secret)));
    must(smx_sm9_sign_extract(&master, &user, PUBLIC, 8, SMX_SM9_HID_SIGN));
    must(smx_sm9_sign(&user, out, PUBLIC, 32, DRAWING(secret + 32)));
}

static smx_sm9_encrypt_master_key sm9_master;

static void make_sm9_point(uint8_t *fixed)
{
    must(smx_sm9_encrypt_master_key_generate(&sm9_master, NULL));
    must(smx_sm9_encapsulate(smx_sm9_encrypt_public_key_of_master(&sm9_master), fixed, 32, point,
                             PUBLIC, 8, SMX_SM9_HID_ENCRYPT, NULL));
}

static void sm9_decrypt(const uint8_t *secret)
{
    smx_sm9_encrypt_user_key user;
    must(smx_sm9_encrypt_master_key_generate(&sm9_master, DRAWING(secret)));
    must(smx_sm9_encrypt_extract(&sm9_master, &user, PUBLIC, 8, SMX_SM9_HID_ENCRYPT));
    must(smx_sm9_decapsulate(&user, out, 32, PUBLIC, 8, point, 64));
}

static void set_keys(void)
{
    smx_sm4_set_key(&key, PUBLIC);
    smx_sm4_gcm_set_key(&gcm_key, PUBLIC);
    smx_hmac_sm3_set_key(&mac_key, PUBLIC, 32);
}

static void nearly_the_gcm_tag(uint8_t *fixed)
{
    set_keys();
    must(smx_sm4_gcm_seal(&gcm_key, NULL, fixed, 16, PUBLIC, 12, NULL, 0, NULL, 0));
    fixed[15] ^= 1;
}

static void check_gcm_tag(const uint8_t *guess)
{
    verdict = smx_sm4_gcm_open(&gcm_key, NULL, guess, 16, PUBLIC, 12, NULL, 0, NULL, 0);
}

static void nearly_the_hmac(uint8_t *fixed)
{
    set_keys();
    smx_hmac_sm3(&mac_key, tag, PUBLIC, 16);
    memcpy(fixed, tag, 32);
    fixed[31] ^= 1;
}

static void check_hmac(const uint8_t *guess)
{
    verdict = smx_hmac_sm3_verify(&mac_key, guess, 32, PUBLIC, 16);
}

static void check_hmac_leakily(const uint8_t *guess)
{
    smx_hmac_sm3(&mac_key, tag, PUBLIC, 16);
    for (size_t i = 0; i < 32 && guess[i] == tag[i]; i++)
        verdict = SMX_OK;
}

static void nearly_padded(uint8_t *fixed)
{
    set_keys();
    memset(tag, 0, 16);
    smx_sm4_encrypt_block(&key, tag, tag);
    memset(fixed, 16, 16);
    fixed[0] = 0;
}

/* `tag` decrypts to the IV. The verdict is public, so the IV claims 9 to 16 bytes of padding, which
 * random bytes never match. */
static void check_padding(const uint8_t *secret)
{
    uint8_t iv[16];
    size_t written;
    memcpy(iv, secret, 16);
    iv[15] = (uint8_t)(16 - iv[15] % 8);
    verdict = smx_sm4_decrypt(&key, out, 16, &written, SMX_SM4_CBC, SMX_PADDING_PKCS7, iv, tag, 16);
}

static void padded_with_a_wrong_mac(uint8_t *fixed)
{
    size_t written;
    set_keys();
    must(smx_tlcp_cbc_seal(&key, &mac_key, fixed, TIMED_SECRET_LEN, &written, &record_info, PUBLIC,
                           TEXT, RECORD_TEXT_LEN));
    fixed[0] ^= 1;
}

static void check_record(const uint8_t *record)
{
    size_t written;
    verdict = smx_tlcp_cbc_open(&key, &mac_key, out, sizeof out, &written, &record_info, record,
                                TIMED_SECRET_LEN);
}

const timed_subject engine_subjects[] = {
    {"sm4-ctr", .run = ctr},
    {"sm4-cbc", .run = cbc},
    {"sm4-gcm", .run = gcm},
    {"hmac-sm3", .run = hmac},
    {"burst-cbc-hmac", .run = burst},
    {"sm2-sign", .run = sm2_sign},
    {"sm2-decrypt", sm2_decrypt, .prepare = make_sm2_point},
    {"sm9-sign", .run = sm9_sign},
    {"sm9-decrypt", sm9_decrypt, .prepare = make_sm9_point},
    {"gcm-tag", check_gcm_tag, .prepare = nearly_the_gcm_tag},
    {"hmac-tag", check_hmac, .prepare = nearly_the_hmac},
    {"pkcs7-padding", check_padding, .prepare = nearly_padded},
    {"tlcp-padding", check_record, .prepare = padded_with_a_wrong_mac},
    {"planted-leak", check_hmac_leakily, .prepare = nearly_the_hmac},
    {0},
};
