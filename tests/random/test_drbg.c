#include <openssl/core_names.h>
#include <openssl/evp.h>

#include <smx/sm2.h>

#include "random/drbg.h"
#include "support/test.h"

static smx_sm3_drbg drbg;
static smx_drbg_state *const state = (smx_drbg_state *)&drbg;
static uint8_t material[400];

static void start(void)
{
    random_fill(material, sizeof material);
    EXPECT_OK(smx_sm3_drbg_init(&drbg, material, 32, material + 32, 16, NULL, 0));
}

static void check_vector(const vector_record *record)
{
    vector_field entropy = vector_bytes(record, "entropy"), nonce = vector_bytes(record, "nonce");
    vector_field extra = vector_bytes(record, "personalization");
    uint8_t out[32];
    EXPECT_OK(smx_sm3_drbg_init(&drbg, entropy.bytes, entropy.len, nonce.bytes, nonce.len,
                                extra.bytes, extra.len));
    EXPECT_BYTES(state->v, vector_bytes(record, "v_initial").bytes, SMX_DRBG_SEED_LEN);

    entropy = vector_bytes(record, "reseed_entropy");
    extra = vector_bytes(record, "reseed_additional");
    EXPECT_OK(smx_sm3_drbg_reseed(&drbg, entropy.bytes, entropy.len, extra.bytes, extra.len));
    EXPECT_BYTES(state->v, vector_bytes(record, "v_reseeded").bytes, SMX_DRBG_SEED_LEN);

    for (int i = 0; i < 2; i++) {
        extra = vector_bytes(record, i == 0 ? "additional1" : "additional2");
        EXPECT_OK(smx_sm3_drbg_generate(&drbg, out, 32, extra.bytes, extra.len));
        EXPECT_BYTES(out, vector_bytes(record, i == 0 ? "out1" : "out2").bytes, 32);
    }
    EXPECT_BYTES(state->v, vector_bytes(record, "v_final").bytes, SMX_DRBG_SEED_LEN);
}

TEST(drbg_vectors)
{
    for_each_vector("sm3_drbg", check_vector);
}

static EVP_RAND_CTX *new_generator(const char *name, EVP_RAND_CTX *parent, const OSSL_PARAM *params)
{
    EVP_RAND *method = EVP_RAND_fetch(NULL, name, NULL);
    EVP_RAND_CTX *generator = EVP_RAND_CTX_new(method, parent);
    EVP_RAND_free(method);
    EXPECT(generator != NULL && EVP_RAND_CTX_set_params(generator, params));
    return generator;
}

/* Until it is reseeded, it is NIST's Hash_DRBG over SM3. */
TEST(requests_match_openssl)
{
    unsigned strength = 256, never = 0;
    uint8_t out[32], expected[32];
    random_fill(material, sizeof material);
    const OSSL_PARAM seed[] = {
        OSSL_PARAM_uint(OSSL_RAND_PARAM_STRENGTH, &strength),
        OSSL_PARAM_octet_string(OSSL_RAND_PARAM_TEST_ENTROPY, material, 40),
        OSSL_PARAM_octet_string(OSSL_RAND_PARAM_TEST_NONCE, material + 40, 17), OSSL_PARAM_END};
    const OSSL_PARAM options[] = {OSSL_PARAM_utf8_string(OSSL_DRBG_PARAM_DIGEST, "SM3", 3),
                                  OSSL_PARAM_uint(OSSL_DRBG_PARAM_RESEED_REQUESTS, &never),
                                  OSSL_PARAM_END};
    EVP_RAND_CTX *source = new_generator("TEST-RAND", NULL, seed);
    EXPECT(EVP_RAND_instantiate(source, strength, 0, NULL, 0, NULL));
    EVP_RAND_CTX *reference = new_generator("HASH-DRBG", source, options);
    EXPECT(EVP_RAND_instantiate(reference, strength, 0, material + 57, 70, NULL));
    EXPECT_OK(smx_sm3_drbg_init(&drbg, material, 40, material + 40, 17, material + 57, 70));

    for (size_t i = 0; i < 1000; i++) {
        size_t len = 1 + random_below(32), extra = i % 2 * random_below(200);
        EXPECT(EVP_RAND_generate(reference, expected, len, strength, 0, material + i % 99, extra));
        EXPECT_OK(smx_sm3_drbg_generate(&drbg, out, len, material + i % 99, extra));
        EXPECT_BYTES(out, expected, len);
    }
    EVP_RAND_CTX_free(reference);
    EVP_RAND_CTX_free(source);
}

TEST(a_long_output_is_a_run_of_requests)
{
    uint8_t whole[100], pieces[100];
    start();
    smx_sm3_drbg twin = drbg;
    smx_rng rng = smx_sm3_drbg_rng(&twin);
    EXPECT_OK(smx_sm3_drbg_generate(&drbg, whole, 100, material, 9));
    EXPECT_OK(smx_sm3_drbg_generate(&twin, pieces, 32, material, 9));
    EXPECT_OK(smx_random(&rng, pieces + 32, 64));
    EXPECT_OK(smx_random(&rng, pieces + 96, 4));
    EXPECT_BYTES(whole, pieces, 100);
    EXPECT_BYTES(&twin, &drbg, sizeof drbg);
}

TEST(it_stops_at_the_reseed_interval_and_so_do_its_users)
{
    uint8_t out[33] = {0};
    smx_sm2_private_key key;
    smx_rng rng = smx_sm3_drbg_rng(&drbg);
    start();
    EXPECT_STATUS(smx_sm3_drbg_generate(&drbg, out, SIZE_MAX, NULL, 0), SMX_ERR_OUTPUT_TOO_LONG);
    state->next_request = SMX_SM3_DRBG_RESEED_INTERVAL;
    EXPECT_STATUS(smx_sm3_drbg_generate(&drbg, out, 33, NULL, 0), SMX_ERR_RESEED_NEEDED);
    EXPECT_FILLED(out, 0, sizeof out);
    EXPECT_OK(smx_sm3_drbg_generate(&drbg, out, 32, NULL, 0));
    EXPECT_STATUS(smx_sm2_private_key_generate(&key, &rng), SMX_ERR_RESEED_NEEDED);
    EXPECT_OK(smx_sm3_drbg_reseed(&drbg, material, 32, NULL, 0));
    EXPECT_OK(smx_sm2_private_key_generate(&key, &rng));
}

TEST(short_seeds_and_a_wiped_generator_are_refused)
{
    uint8_t out[1];
    start();
    EXPECT_STATUS(smx_sm3_drbg_reseed(&drbg, material, 31, NULL, 0), SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm3_drbg_init(&drbg, material, 31, material, 16, NULL, 0),
                  SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm3_drbg_init(&drbg, material, 32, material, 15, NULL, 0),
                  SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm3_drbg_generate(&drbg, out, 1, NULL, 0), SMX_ERR_STATE);
    start();
    smx_sm3_drbg_wipe(&drbg);
    EXPECT_FILLED(&drbg, 0, sizeof drbg);
    EXPECT_STATUS(smx_sm3_drbg_reseed(&drbg, material, 32, NULL, 0), SMX_ERR_STATE);
}
