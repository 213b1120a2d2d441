/* MILENAGE, the network's side, and the host's table of algorithms. */
#include <openssl/hmac.h>
#include <smx/gba_network.h>
#include <smx/libcrypto.h>

#include "token/cardapi/expect.h"

#define FIELD(name) vector_bytes(record, name).bytes
#define EXPECT_FIELD(value, name) EXPECT_BYTES(value, FIELD(name), vector_bytes(record, name).len)

static void check_milenage(const vector_record *record)
{
    smx_milenage_key key;
    smx_milenage_values values;
    uint8_t mac_a[8], mac_s[8], temp[16];
    EXPECT_OK(smx_milenage_key_from_op(smx_card_libcrypto(), &key, FIELD("k"), FIELD("op")));
    EXPECT_OK(smx_milenage_f1(smx_card_libcrypto(), &key, mac_a, mac_s, FIELD("rand"), FIELD("sqn"),
                              FIELD("amf")));
    EXPECT_OK(smx_milenage_f2345(smx_card_libcrypto(), &key, &values, FIELD("rand")));
    EXPECT_FIELD(key.opc, "opc");
    EXPECT_FIELD(mac_a, "f1");
    EXPECT_FIELD(mac_s, "f1_star");
    EXPECT_FIELD(values.res, "f2");
    EXPECT_FIELD(values.ck, "f3");
    EXPECT_FIELD(values.ik, "f4");
    EXPECT_FIELD(values.ak, "f5");
    EXPECT_FIELD(values.resync_ak, "f5_star");
    reference_encrypt(EVP_aes_128_cbc(), temp, SMX_GM_PAD_NOPAD, key.k, key.opc, FIELD("rand"), 16);
    EXPECT_FIELD(temp, "temp");
}

TEST(milenage_has_its_known_answers)
{
    for_each_vector("milenage", check_milenage);
}

static void check_network(const vector_record *record)
{
    const smx_card_algorithms *table = smx_card_libcrypto();
    vector_field impi = vector_bytes(record, "impi"), naf = vector_bytes(record, "naf_id");
    smx_milenage_key key;
    smx_gba_vector vector;
    smx_gba_naf_keys keys;
    uint8_t value[32], sqn[6];
    EXPECT_OK(smx_milenage_key_from_op(table, &key, FIELD("k"), FIELD("op")));
    EXPECT_OK(smx_gba_make_vector(table, &key, &vector, FIELD("rand"), FIELD("sqn"), FIELD("amf")));
    EXPECT_FIELD(vector.autn, "autn");
    EXPECT_BYTES(vector.xres, FIELD("reply") + 2, 8);
    smx_xor(value, vector.autn + 8, FIELD("plain_autn") + 8, 8);
    EXPECT_FIELD(value, "mac_mask");

    EXPECT_OK(
        smx_gba_derive(table, &vector.session, &keys, impi.bytes, impi.len, naf.bytes, naf.len));
    EXPECT_FIELD(keys.external, "ks_ext_naf");
    EXPECT_FIELD(keys.internal, "ks_int_naf");
    HMAC(EVP_sha256(), vector.session.ks, 32, FIELD("kdf_input"),
         vector_bytes(record, "kdf_input").len, value, NULL);
    EXPECT_BYTES(value, keys.internal, 32);

    memcpy(value, FIELD("reply_to_replay") + 2, 14);
    EXPECT_OK(smx_gba_resynchronize(table, &key, sqn, FIELD("rand"), value));
    EXPECT_FIELD(sqn, "sqn");
    for (size_t i = 0; i < 14; value[i++] ^= 1) {
        value[i] ^= 1;
        EXPECT_STATUS(smx_gba_resynchronize(table, &key, sqn, FIELD("rand"), value),
                      SMX_ERR_BAD_TAG);
        EXPECT_FILLED(sqn, 0, sizeof sqn);
    }
}

TEST(the_network_makes_the_known_vector_and_keys)
{
    for_each_vector("gba", check_network);
}

TEST(the_network_refuses_what_it_cannot_do_and_leaves_zeros)
{
    static const uint8_t name[65536];
    smx_card_algorithms no_aes = *smx_card_libcrypto(), no_hashes = no_aes;
    const smx_card_algorithms *const tables[] = {NULL, &no_aes, &no_hashes};
    smx_milenage_key key = {{1}, {2}};
    smx_gba_vector vector;
    smx_gba_naf_keys keys;
    no_aes.ciphers = SMX_CARD_DES;
    no_hashes.hashes = SMX_CARD_SHA512;
    for (size_t i = 0; i < SMX_COUNT(tables); i++) {
        memset(&vector, 1, sizeof vector);
        EXPECT_STATUS(smx_gba_make_vector(tables[i], &key, &vector, name, name, name),
                      SMX_ERR_UNSUPPORTED_ALGORITHM);
        EXPECT_FILLED(&vector, 0, sizeof vector);
    }
    EXPECT_STATUS(smx_milenage_key_from_op(&no_aes, &key, SOME_BYTES, SOME_BYTES),
                  SMX_ERR_UNSUPPORTED_ALGORITHM);
    EXPECT_FILLED(&key, 0, sizeof key);

    const smx_gba_session *session = &vector.session;
    EXPECT_OK(smx_gba_derive(&no_aes, session, &keys, name, 65535, name, 65535));
    EXPECT_STATUS(smx_gba_derive(&no_hashes, session, &keys, name, 1, name, 1),
                  SMX_ERR_UNSUPPORTED_ALGORITHM);
    EXPECT_FILLED(&keys, 0, sizeof keys);
    EXPECT_STATUS(smx_gba_derive(&no_aes, session, &keys, name, 0, name, 1),
                  SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_gba_derive(&no_aes, session, &keys, name, 1, name, 0),
                  SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_gba_derive(&no_aes, session, &keys, name, 65536, name, 1),
                  SMX_ERR_INPUT_TOO_LONG);
    EXPECT_STATUS(smx_gba_derive(&no_aes, session, &keys, name, 1, name, 65536),
                  SMX_ERR_INPUT_TOO_LONG);
}

static void check_seed(const vector_record *record)
{
    smx_card_cipher_ctx ctx = {SMX_CARD_SEED, SMX_CARD_ECB, .key_len = 16};
    uint8_t out[16];
    memcpy(ctx.key, FIELD("key"), 16);
    EXPECT_OK(smx_card_libcrypto()->cipher(NULL, &ctx, out, FIELD("plaintext"), 16));
    EXPECT_FIELD(out, "ciphertext");
}

TEST(the_hosts_table_has_seed)
{
    for_each_vector("seed", check_seed);
}
