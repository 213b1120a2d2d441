/* The key derivations of IKE, IPsec and TLCP, against their formulas spelt out over OpenSSL. */
#include <openssl/hmac.h>

#include "sm3/openssl_kdf.h"
#include "support/test.h"
#include "vpn/vpn.h"

enum {
    MAX_LEN = 200
};

typedef struct {
    uint8_t bytes[4 * MAX_LEN];
    size_t len;
} joined;

static joined join(const smx_segment *segments, size_t count)
{
    joined all = {0};
    for (size_t i = 0; i < count; all.len += segments[i++].len)
        smx_copy(all.bytes + all.len, segments[i].bytes, segments[i].len);
    return all;
}

#define JOIN(...) join((smx_segment[]){__VA_ARGS__}, SMX_COUNT(((smx_segment[]){__VA_ARGS__})))

static void expect_hmac(const uint8_t *actual, size_t len, const uint8_t key[32], joined message)
{
    uint8_t tag[32];
    EXPECT(HMAC(EVP_sm3(), key, 32, message.bytes, message.len, tag, NULL) != NULL);
    EXPECT_BYTES(actual, tag, len);
}

TEST(ike_follows_the_formulas)
{
    uint8_t ni[MAX_LEN], nr[MAX_LEN], cookies[16], hashed[32];
    for (size_t ni_len = 0; ni_len <= MAX_LEN; ni_len++) {
        size_t nr_len = random_below(MAX_LEN);
        smx_ike_keys keys;
        test_context("nonces of %zu and %zu bytes", ni_len, nr_len);
        random_fill(ni, ni_len);
        random_fill(nr, nr_len);
        random_fill(cookies, sizeof cookies);
        smx_ike_derive(&keys, ni, ni_len, nr, nr_len, cookies, cookies + 8);

        joined nonces = JOIN({ni, ni_len}, {nr, nr_len});
        const uint8_t *key = keys.skeyid, numbers[] = {0, 1, 2};
        EXPECT(EVP_Digest(nonces.bytes, nonces.len, hashed, NULL, EVP_sm3(), NULL) == 1);
        expect_hmac(keys.skeyid, 32, hashed, JOIN({cookies, 16}));
        expect_hmac(keys.skeyid_d, 32, key, JOIN({cookies, 16}, {numbers, 1}));
        expect_hmac(keys.skeyid_a, 32, key,
                    JOIN({keys.skeyid_d, 32}, {cookies, 16}, {numbers + 1, 1}));
        expect_hmac(keys.skeyid_e, 32, key,
                    JOIN({keys.skeyid_a, 32}, {cookies, 16}, {numbers + 2, 1}));
        smx_ike_keys_wipe(&keys);
        EXPECT_FILLED(&keys, 0, sizeof keys);
    }
}

TEST(ipsec_follows_the_formulas)
{
    uint8_t key[32], spi[4], ni[40], nr[24];
    guarded area = guarded_new(MAX_LEN);
    for (size_t len = 0; len <= MAX_LEN; len++) {
        uint8_t *out = guarded_place(area, AT_END, len), protocol = len % 2 != 0 ? 2 : 3;
        test_context("%zu bytes", len);
        random_fill(key, sizeof key);
        random_fill(spi, sizeof spi);
        random_fill(ni, sizeof ni);
        random_fill(nr, sizeof nr);
        smx_ipsec_derive(out, len, key, len % 2 != 0 ? SMX_IPSEC_AH : SMX_IPSEC_ESP, spi, ni,
                         sizeof ni, nr, sizeof nr);
        smx_segment previous = {NULL, 0};
        for (size_t at = 0; at < len; at += 32) {
            expect_hmac(out + at, smx_min(32, len - at), key,
                        JOIN(previous, {&protocol, 1}, {spi, 4}, {ni, sizeof ni}, {nr, sizeof nr}));
            previous = (smx_segment){out + at, 32};
        }
    }
    guarded_free(area);
}

static void expect_tls_prf(const uint8_t *actual, size_t len, char *digest, smx_segment secret,
                           joined seed)
{
    uint8_t expected[MAX_LEN];
    const OSSL_PARAM params[] = {
        OSSL_PARAM_utf8_string("digest", digest, strlen(digest)),
        OSSL_PARAM_octet_string("secret", (void *)secret.bytes, secret.len),
        OSSL_PARAM_octet_string("seed", seed.bytes, seed.len), OSSL_PARAM_END};
    openssl_derive("TLS1-PRF", expected, len, params);
    EXPECT_BYTES(actual, expected, len);
}

#define TEXT(text)                                \
    {                                             \
        (const uint8_t *)(text), sizeof(text) - 1 \
    }

TEST(the_prf_matches_openssl)
{
    uint8_t secret[MAX_LEN], seed[MAX_LEN];
    guarded area = guarded_new(MAX_LEN);
    for (size_t len = 0; len <= MAX_LEN; len++) {
        size_t secret_len = 1 + random_below(MAX_LEN), seed_len = len * 7 % MAX_LEN;
        uint8_t *out = guarded_place(area, AT_END, len);
        test_context("%zu bytes", len);
        random_fill(secret, secret_len);
        random_fill(seed, seed_len);
        smx_tlcp_prf(out, len, secret, secret_len, "client finished", 15, seed, seed_len);
        expect_tls_prf(out, len, "SM3", (smx_segment){secret, secret_len},
                       JOIN(TEXT("client finished"), {seed, seed_len}));
    }
    guarded_free(area);
}

static uint8_t pre_master[48], client[32], server[32], master[48], key_block[128];

static void start_handshake(void)
{
    random_fill(pre_master, sizeof pre_master);
    random_fill(client, sizeof client);
    random_fill(server, sizeof server);
}

static void check_handshake(char *digest)
{
    expect_tls_prf(master, sizeof master, digest, (smx_segment){pre_master, sizeof pre_master},
                   JOIN(TEXT("master secret"), {client, 32}, {server, 32}));
    expect_tls_prf(key_block, sizeof key_block, digest, (smx_segment){master, sizeof master},
                   JOIN(TEXT("key expansion"), {server, 32}, {client, 32}));
}

TEST(tlcp_keys_match_openssl)
{
    start_handshake();
    smx_tlcp_master_secret(master, pre_master, sizeof pre_master, client, server);
    smx_tlcp_key_block(key_block, sizeof key_block, master, client, server);
    check_handshake("SM3");
}

static void hmac_sha256(void *state, uint8_t tag[32], smx_segment key, const smx_segment *message,
                        size_t count)
{
    joined all = join(message, count);
    (void)state;
    EXPECT(HMAC(EVP_sha256(), key.bytes, (int)key.len, all.bytes, all.len, tag, NULL) != NULL);
}

TEST(the_formulas_take_another_hash)
{
    const smx_vpn_hash sha256 = {.hmac = hmac_sha256};
    const smx_segment randoms[] = {{client, 32}, {server, 32}};
    start_handshake();
    smx_vpn_master_secret(&sha256, master, (smx_segment){pre_master, sizeof pre_master}, randoms);
    smx_vpn_key_block(&sha256, key_block, sizeof key_block, master, randoms);
    check_handshake("SHA256");
}
