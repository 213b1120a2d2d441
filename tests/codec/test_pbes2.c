#include <openssl/encoder.h>
#include <openssl/pkcs12.h>

#include "codec/key_files.h"

#define PASSPHRASE "口令 with spaces"

static const int prf_nids[] = {
    [SMX_PRF_HMAC_SHA1] = NID_hmacWithSHA1,     [SMX_PRF_HMAC_SHA224] = NID_hmacWithSHA224,
    [SMX_PRF_HMAC_SHA256] = NID_hmacWithSHA256, [SMX_PRF_HMAC_SHA384] = NID_hmacWithSHA384,
    [SMX_PRF_HMAC_SHA512] = NID_hmacWithSHA512,
};
static const int cipher_nids[] = {
    [SMX_CIPHER_SM4] = NID_sm4_cbc,           [SMX_CIPHER_AES128] = NID_aes_128_cbc,
    [SMX_CIPHER_AES192] = NID_aes_192_cbc,    [SMX_CIPHER_AES256] = NID_aes_256_cbc,
    [SMX_CIPHER_DES_EDE3] = NID_des_ede3_cbc,
};

static smx_status foreign_pbkdf2(void *calls, smx_prf prf, uint8_t *out, size_t out_len,
                                 const uint8_t *passphrase, size_t passphrase_len,
                                 const uint8_t *salt, size_t salt_len, uint32_t rounds)
{
    int digest;
    ++*(int *)calls;
    EXPECT(EVP_PBE_find(EVP_PBE_TYPE_PRF, prf_nids[prf], NULL, &digest, NULL));
    EXPECT(PKCS5_PBKDF2_HMAC((const char *)passphrase, (int)passphrase_len, salt, (int)salt_len,
                             (int)rounds, EVP_get_digestbynid(digest), (int)out_len, out));
    return SMX_OK;
}

static smx_status foreign_cbc(void *calls, smx_cipher cipher, const uint8_t *key, uint8_t *out,
                              const uint8_t *iv, const uint8_t *in, size_t len)
{
    (void)calls;
    EXPECT(cipher != SMX_CIPHER_SM4);
    memcpy(
        out,
        their_cipher(EVP_get_cipherbynid(cipher_nids[cipher]), DECRYPT, key, iv, bytes_of(in, len))
            .bytes,
        len);
    return SMX_OK;
}

static int derivations;
static const smx_foreign_algorithms foreign = {foreign_pbkdf2, foreign_cbc, &derivations};
static const smx_passphrase right = {(const uint8_t *)PASSPHRASE, sizeof PASSPHRASE - 1, &foreign};
static const smx_passphrase sm_only = {(const uint8_t *)PASSPHRASE, sizeof PASSPHRASE - 1, NULL};

/* Frees `scheme`. */
static sample their_encrypted(sample plain, X509_ALGOR *scheme)
{
    PKCS8_PRIV_KEY_INFO *info =
        d2i_PKCS8_PRIV_KEY_INFO(NULL, &(const uint8_t *){plain.bytes}, (long)plain.len);
    X509_SIG *encrypted = PKCS8_set0_pbe(PASSPHRASE, -1, info, scheme);
    BIO *out = BIO_new(BIO_s_mem());
    EXPECT(encrypted != NULL && i2d_PKCS8_bio(out, encrypted) == 1);
    X509_SIG_free(encrypted);
    PKCS8_PRIV_KEY_INFO_free(info);
    return drained(out);
}

static X509_ALGOR *their_pbes2(int cipher, int prf)
{
    return PKCS5_pbe2_set_iv(EVP_get_cipherbynid(cipher), 130, NULL, 0, NULL, prf);
}

TEST(reads_every_pairing_that_libcrypto_writes)
{
    for (smx_prf prf = SMX_PRF_HMAC_SHA1; prf <= SMX_PRF_HMAC_SHA512; prf++) {
        for (smx_cipher cipher = SMX_CIPHER_SM4; cipher <= SMX_CIPHER_DES_EDE3; cipher++) {
            test_context("function %d, cipher %d", prf, cipher);
            sample file =
                their_encrypted(der(PKCS8), their_pbes2(cipher_nids[cipher], prf_nids[prf]));
            EXPECT_SAME(read_private(file, &right, SMX_OK), der(D));
            EXPECT_SAME(read_public(pem("ENCRYPTED PRIVATE KEY", file), &right, SMX_OK),
                        der("04" X Y));
            read_private(file, NULL, SMX_ERR_PASSPHRASE_NEEDED);
            read_private(file, &sm_only, SMX_ERR_UNSUPPORTED_ALGORITHM);
            read_private(file, &(smx_passphrase){right.bytes, right.len - 1, &foreign},
                         SMX_ERR_BAD_PASSPHRASE);
        }
    }
}

TEST(other_schemes_are_refused_without_asking_for_a_passphrase)
{
    X509_ALGOR *schemes[] = {
        their_pbes2(NID_camellia_128_cbc, NID_hmacWithSHA256),
        their_pbes2(NID_aes_128_cbc, NID_hmacWithSHA512_256),
        PKCS5_pbe2_set_scrypt(EVP_aes_128_cbc(), NULL, 0, NULL, 16, 1, 1),
        PKCS5_pbe_set(NID_pbe_WithSHA1And3_Key_TripleDES_CBC, 1, NULL, 0),
    };
    for (size_t i = 0; i < SMX_COUNT(schemes); i++)
        read_private(their_encrypted(der(PKCS8), schemes[i]), NULL, SMX_ERR_UNSUPPORTED_ALGORITHM);

    BIO *out = BIO_new(BIO_s_mem());
    EVP_PKEY *key = their_key(der(PKCS8), NULL);
    OSSL_ENCODER_CTX *encoder =
        OSSL_ENCODER_CTX_new_for_pkey(key, EVP_PKEY_KEYPAIR, "PEM", "type-specific", NULL);
    OSSL_ENCODER_CTX_set_cipher(encoder, "AES-128-CBC", NULL);
    OSSL_ENCODER_CTX_set_passphrase(encoder, right.bytes, right.len);
    EXPECT(OSSL_ENCODER_to_bio(encoder, out) == 1);
    OSSL_ENCODER_CTX_free(encoder);
    read_private(drained(out), NULL, SMX_ERR_LEGACY_PEM);
    EVP_PKEY_free(key);
}

#define SALT "000102030405060708090a0b0c0d0e0f"
#define IV "101112131415161718191a1b1c1d1e1f"
#define HMAC_SM3 "30(06(2a811ccf5501831102))"
#define ENCRYPTED(after_salt, iv, data)                                                         \
    "30(30(06(2a864886f70d01050d) 30(30(06(2a864886f70d01050c) 30(04(" SALT ")" after_salt "))" \
    "30(06(2a811ccf55016802) 04(" iv ")))) 04(" data "))"

/* libcrypto 3.0 has the parts of HMAC-SM3 with SM4, but not the container. */
static sample with_sm3(const char *after_salt, sample padded)
{
    uint8_t key[16];
    EXPECT(PKCS5_PBKDF2_HMAC(PASSPHRASE, -1, der(SALT).bytes, 16, 3, EVP_sm3(), sizeof key, key));
    sample data = their_cipher(EVP_sm4_cbc(), ENCRYPT, key, der(IV).bytes, padded);
    return der(ENCRYPTED("%s", IV, "%s"), after_salt, hex_of(data).bytes);
}

static sample pkcs7(sample plain)
{
    uint8_t count = 16 - plain.len % 16;
    for (uint8_t i = 0; i < count; i++)
        append(&plain, &count, 1);
    return plain;
}

static sample example(void)
{
    return with_sm3("02(03)" HMAC_SM3, pkcs7(der(PKCS8)));
}

static void expect_d(sample file)
{
    EXPECT_SAME(read_private(file, &sm_only, SMX_OK), der(D));
}

TEST(reads_hmac_sm3_under_both_oids)
{
    expect_d(with_sm3("02(03) 02(10)" HMAC_SM3, pkcs7(der(PKCS8))));
    expect_d(with_sm3("02(03) 30(06(2a811ccf5501831102) 05())", pkcs7(der(PKCS8))));
    expect_d(with_sm3("02(03) 30(06(2a811ccf550183110301) 05())", pkcs7(der(PKCS8))));
    for_each_way_to_save(pem("ENCRYPTED PRIVATE KEY", example()), expect_d);
}

static smx_status fill_counting(void *next, uint8_t *out, size_t len)
{
    for (size_t i = 0; i < len; i++)
        out[i] = (*(uint8_t *)next)++;
    return SMX_OK;
}

static sample written(smx_key_format format, const smx_passphrase *passphrase, smx_prf prf,
                      uint32_t rounds, const smx_rng *rng, smx_status expected)
{
    smx_sm2_private_key key = key_of(D);
    sample out = {0};
    EXPECT_STATUS(smx_sm2_private_key_write_encrypted(&key, out.bytes, SMX_SM2_MAX_WRITTEN_KEY_LEN,
                                                      &out.len, format, passphrase, prf, rounds,
                                                      rng),
                  expected);
    EXPECT(expected == SMX_OK || (out.len == 0 && out.bytes[0] == 0));
    return out;
}

TEST(writes_these_bytes_with_hmac_sm3)
{
    smx_rng counting = {fill_counting, &(uint8_t){0}};
    EXPECT_SAME(written(SMX_KEY_DER, &sm_only, SMX_PRF_HMAC_SM3, 3, &counting, SMX_OK), example());
    smx_passphrase empty = {0};
    sample file = written(SMX_KEY_PEM, &empty, SMX_PRF_HMAC_SM3, 3, NULL, SMX_OK);
    EXPECT_SAME(read_private(file, &empty, SMX_OK), der(D));
}

TEST(libcrypto_reads_what_is_written)
{
    for (smx_prf prf = SMX_PRF_HMAC_SHA1; prf <= SMX_PRF_HMAC_SHA512; prf++) {
        for (smx_key_format format = SMX_KEY_PEM; format <= SMX_KEY_DER; format++) {
            test_context("function %d, format %d", prf, format);
            EVP_PKEY *theirs =
                their_key(written(format, &right, prf, 200, NULL, SMX_OK), PASSPHRASE);
            EXPECT_SAME(their_d(theirs), der(D));
            EVP_PKEY_free(theirs);
        }
    }
}

TEST(a_failed_write_names_its_cause)
{
    written(SMX_KEY_SEC1_PEM, &right, SMX_PRF_HMAC_SM3, 1, NULL, SMX_ERR_ARGUMENT);
    written(SMX_KEY_PEM, NULL, SMX_PRF_HMAC_SM3, 1, NULL, SMX_ERR_ARGUMENT);
    written(SMX_KEY_PEM, &right, 7, 1, NULL, SMX_ERR_ARGUMENT);
    written(SMX_KEY_PEM, &right, SMX_PRF_HMAC_SM3, 0, NULL, SMX_ERR_PBKDF2_ROUNDS);
    written(SMX_KEY_PEM, &right, SMX_PRF_HMAC_SM3, SMX_MAX_PBKDF2_ROUNDS + 1, NULL,
            SMX_ERR_PBKDF2_ROUNDS);
    written(SMX_KEY_PEM, &sm_only, SMX_PRF_HMAC_SHA256, 1, NULL, SMX_ERR_UNSUPPORTED_ALGORITHM);
    written(SMX_KEY_PEM, &right, SMX_PRF_HMAC_SM3, 1, BROKEN_RNG, SMX_ERR_RANDOM);
}

TEST(bad_parameters_are_refused_before_any_work)
{
    static const struct {
        const char *notation;
        smx_status status;
    } cases[] = {
        {ENCRYPTED("02(00989680)", IV, D), SMX_ERR_PASSPHRASE_NEEDED},
        {ENCRYPTED("02(00989681)", IV, D), SMX_ERR_PBKDF2_ROUNDS},
        {ENCRYPTED("02(0100000001)", IV, D), SMX_ERR_PBKDF2_ROUNDS},
        {ENCRYPTED("02(00)", IV, D), SMX_ERR_PBKDF2_ROUNDS},
        {ENCRYPTED("02(ff)", IV, D), SMX_ERR_BAD_DER_INTEGER},
        {ENCRYPTED("02(01) 02(20)", IV, D), SMX_ERR_BAD_DER},
        {ENCRYPTED("02(01)", IV "00", D), SMX_ERR_IV_LENGTH},
        {ENCRYPTED("02(01)", IV, N_HIGH), SMX_ERR_BAD_DER},
        {ENCRYPTED("02(01)", IV, ""), SMX_ERR_BAD_DER},
    };
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        read_private(der("%s", cases[i].notation), NULL, cases[i].status);
    }
    read_private(with_sm3("02(03)", (sample){.len = 1024}), NULL, SMX_ERR_PASSPHRASE_NEEDED);
    read_private(with_sm3("02(03)", (sample){.len = 1040}), NULL, SMX_ERR_TOO_LARGE);
}

TEST(every_byte_of_padding_counts)
{
    sample plain = der(PKCS8), padded = pkcs7(plain);
    for (size_t at = plain.len; at < padded.len; at++) {
        sample changed = padded;
        changed.bytes[at] ^= 1;
        read_private(with_sm3("02(03)" HMAC_SM3, changed), &sm_only, SMX_ERR_BAD_PASSPHRASE);
    }
    read_private(with_sm3("02(03)" HMAC_SM3, pkcs7(padded)), &sm_only, SMX_ERR_BAD_PASSPHRASE);
}

/* One in 256 of them would pass a check of the padding alone. */
TEST(a_wrong_passphrase_is_always_called_one)
{
    sample file = example();
    for (uint32_t guess = 0; guess < 2000; guess++)
        read_private(file, &(smx_passphrase){(const uint8_t *)&guess, sizeof guess, NULL},
                     SMX_ERR_BAD_PASSPHRASE);
}

TEST(a_file_gets_one_decryption_and_only_if_it_must)
{
    sample other = their_encrypted(der("30(02(00) 30(06(2b6570)) 04(04(" D ")))"),
                                   their_pbes2(NID_sm4_cbc, NID_hmacWithSHA256));
    sample block = pem("ENCRYPTED PRIVATE KEY", other);
    read_private(joined(block, block), &right, SMX_ERR_WRONG_KEY_TYPE);
    EXPECT(derivations == 1);
    EXPECT_SAME(read_public(joined(block, pem("PUBLIC KEY", der(SPKI))), NULL, SMX_OK),
                der("04" X Y));
    read_private(with_sm3("02(03)" HMAC_SM3, pkcs7(example())), &sm_only, SMX_ERR_BAD_DER);
}

TEST(every_truncation_is_refused)
{
    sample file = example();
    expect_truncations_refused(file, file.len, &sm_only);
}
