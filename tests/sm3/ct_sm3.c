#include "sm3/sm3.h"
#include "support/constant_time.h"

enum {
    MESSAGES = 40 /* fills both groups of the widest kernel, refills, and thins out to one */
};

static uint8_t secret[400], out[1100];

static void hash(void)
{
    static const size_t lens[] = {1, 55, 56, 64, 200};
    make_secret(secret, sizeof secret);
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        smx_sm3_ctx ctx;
        smx_sm3(out, secret, lens[i]);
        expect_secret(out, 32);
        smx_sm3_init(&ctx);
        smx_sm3_update(&ctx, secret, 30);
        smx_sm3_update(&ctx, secret, lens[i]);
        smx_sm3_final(&ctx, out);
        expect_secret(out, 32);
    }
}

static void hmac(void)
{
    make_secret(secret, sizeof secret);
    for (size_t key_len = 32; key_len <= 96; key_len += 64) {
        smx_hmac_sm3_key key;
        smx_hmac_sm3_ctx mac;
        smx_hmac_sm3_set_key(&key, secret, key_len);
        smx_hmac_sm3(&key, out, secret, 100);
        expect_secret(out, 32);
        expect_outcome(smx_hmac_sm3_verify(&key, out, 32, secret, 100), SMX_OK);
        smx_hmac_sm3_init(&mac, &key);
        smx_hmac_sm3_update(&mac, secret, 99);
        expect_outcome(smx_hmac_sm3_verify_final(&mac, out, 13), SMX_ERR_BAD_TAG);
    }
}

static void hkdf_and_pbkdf2(void)
{
    make_secret(secret, sizeof secret);
    expect_outcome(smx_hkdf_sm3(out, 50, secret, 32, secret, 16, secret, 8), SMX_OK);
    expect_secret(out + 32, 18);
    expect_outcome(smx_pbkdf2_sm3(out, 50, secret, 12, secret, 16, 3), SMX_OK);
    expect_secret(out + 32, 18);
}

static void kdf(void)
{
    make_secret(secret, sizeof secret);
    expect_outcome(smx_sm3_kdf(out, sizeof out, secret, 64), SMX_OK);
    expect_secret(out + sizeof out - 1, 1);
    uint32_t is_zero = smx_sm3_kdf_xor(out, out, 150, secret, 62);
    expect_secret(&is_zero, sizeof is_zero);
}

static void many(void)
{
    smx_hmac_sm3_key key;
    const smx_hmac_sm3_key *keys[MESSAGES];
    const uint8_t *ins[MESSAGES];
    size_t lens[MESSAGES];
    smx_sm3_job jobs[MESSAGES];
    uint8_t results[3][MESSAGES][32] = {0};
    make_secret(secret, sizeof secret);
    smx_hmac_sm3_set_key(&key, secret, 32);
    for (size_t i = 0; i < MESSAGES; i++) {
        keys[i] = &key, ins[i] = secret, lens[i] = i == 7 ? sizeof secret : 1 + i * 29 % 130;
        jobs[i] =
            (smx_sm3_job){&key, {{secret, 24}, {secret, lens[i]}, {secret, 4}}, results[2][i]};
    }
    smx_sm3_many(results[0], ins, lens, MESSAGES);
    smx_hmac_sm3_many(keys, results[1], ins, lens, MESSAGES);
    smx_sm3_run_jobs(jobs, MESSAGES);
    for (size_t i = 0; i < 3 * MESSAGES; i++)
        expect_secret(results[i % 3][i / 3], 32);
}

int main(void)
{
    static const secret_path paths[] = {
        {"SM3", &smx_sm3_family, hash},
        {"HMAC", &smx_sm3_family, hmac},
        {"HKDF and PBKDF2", &smx_sm3_family, hkdf_and_pbkdf2},
        {"KDF", &smx_sm3_lanes_family, kdf},
        {"scheduler", &smx_sm3_lanes_family, many},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
