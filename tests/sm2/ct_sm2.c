/* Every operation on a private key, a nonce or a plaintext. */
#include "sm2/curve.h"
#include "support/constant_time.h"

#define DEFAULT_ID SMX_SM2_DEFAULT_ID, SMX_SM2_DEFAULT_ID_LEN

static smx_status fill_with_secrets(void *state, uint8_t *out, size_t len)
{
    (void)state;
    make_secret(out, len);
    return SMX_OK;
}

static const smx_rng rng = {fill_with_secrets, NULL};
static smx_sm2_private_key key;

static const smx_sm2_public_key *new_key(smx_sm2_private_key *pair)
{
    expect_outcome(smx_sm2_private_key_generate(pair, &rng), SMX_OK);
    return smx_sm2_public_key_of(pair);
}

static void keys(void)
{
    uint8_t d[32];
    new_key(&key);
    expect_outcome(smx_sm2_private_key_to_bytes(&key, d), SMX_OK);
    expect_secret(d, sizeof d);
    expect_outcome(smx_sm2_private_key_from_bytes(&key, d), SMX_OK);
    memset(d, 0xff, 5);
    mark_secret(d, sizeof d);
    expect_outcome(smx_sm2_private_key_from_bytes(&key, d), SMX_ERR_BAD_PRIVATE_KEY);
}

static void signing(void)
{
    uint8_t message[40], signature[64];
    new_key(&key);
    make_secret(message, sizeof message);
    expect_outcome(smx_sm2_sign(&key, signature, DEFAULT_ID, message, sizeof message, &rng),
                   SMX_OK);
    expect_secret(signature, 32);
    expect_secret(signature + 32, 32);
}

/* A full set of lanes, and one member over. */
static void batch_signing(void)
{
    uint8_t message[40], signatures[9][64];
    smx_sm2_sign_job jobs[9];
    new_key(&key);
    make_secret(message, sizeof message);
    for (size_t i = 0; i < SMX_COUNT(jobs); i++)
        jobs[i] = (smx_sm2_sign_job){&key,           signatures[i], DEFAULT_ID, message,
                                     sizeof message, NULL,          SMX_OK};
    expect_outcome(smx_sm2_sign_batch(jobs, SMX_COUNT(jobs), &rng) == 0 ? SMX_OK : SMX_ERR_STATE,
                   SMX_OK);
    for (size_t i = 0; i < SMX_COUNT(jobs); i++)
        expect_secret(signatures[i], 64);
}

static void encryption_and_decryption(void)
{
    uint8_t c1[64], c3[32], c2[100], message[100];
    const smx_sm2_public_key *public_key = new_key(&key);
    for (size_t len = 20; len <= sizeof message; len += 80) {
        make_secret(message, len);
        expect_outcome(smx_sm2_encrypt_parts(public_key, c1, c3, c2, message, len, &rng), SMX_OK);
        expect_secret(c1, sizeof c1);
        smx_declassify(c1, sizeof c1);
        smx_declassify(c3, sizeof c3);
        smx_declassify(c2, len);
        expect_outcome(smx_sm2_decrypt_parts(&key, message, c1, 64, c3, c2, len), SMX_OK);
        expect_secret(message, len);
    }
    c3[7] ^= 1;
    expect_outcome(smx_sm2_decrypt_parts(&key, message, c1, 64, c3, c2, sizeof c2),
                   SMX_ERR_BAD_CIPHERTEXT);
}

static void key_exchange(void)
{
    smx_sm2_private_key pairs[2];
    smx_sm2_exchange sides[2];
    uint8_t points[2][65], confirmations[2][32], shared[16];
    for (size_t i = 0; i < 2; i++) {
        new_key(&pairs[i]);
        expect_outcome(smx_sm2_exchange_start(&sides[i], points[i],
                                              i == 0 ? SMX_SM2_INITIATOR : SMX_SM2_RESPONDER,
                                              &pairs[i], DEFAULT_ID, &rng),
                       SMX_OK);
    }
    smx_declassify(points, sizeof points);
    for (size_t i = 0; i < 2; i++) {
        expect_outcome(smx_sm2_exchange_derive(&sides[i], shared, sizeof shared, confirmations[i],
                                               smx_sm2_public_key_of(&pairs[1 - i]), DEFAULT_ID,
                                               points[1 - i], 65),
                       SMX_OK);
        expect_secret(shared, sizeof shared);
    }
    expect_outcome(smx_sm2_exchange_confirm(&sides[0], confirmations[1]), SMX_OK);
    expect_outcome(smx_sm2_exchange_confirm(&sides[1], confirmations[1]), SMX_ERR_BAD_CONFIRMATION);
}

static void all_operations(void)
{
    keys();
    signing();
    batch_signing();
    encryption_and_decryption();
    key_exchange();
}

/* The lanes would take most of the fixed-base work away from the serial kernel under test. */
static void all_without_lanes(void)
{
    smx_sm2_lanes_family.active = smx_kernel_best(&smx_sm2_lanes_family, 0);
    all_operations();
}

int main(void)
{
    static const secret_path paths[] = {
        {"sm2 keys, signing, encryption and exchange", &smx_sm2_family, all_without_lanes},
#ifdef SMX_SM2_HAS_IFMA
        {"the same through the lanes", &smx_sm2_lanes_family, all_operations},
#endif
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
