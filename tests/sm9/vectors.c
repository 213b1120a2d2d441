/* The worked examples of GM/T 0044.5 with their intermediate values, with plain and prepared keys.
 */
#include "selftest/selftest.h"
#include "sm9/fixtures.h"

#define FIELD(name) vector_bytes(record, name).bytes, vector_bytes(record, name).len
#define RNG_OF(name) SCRIPTED_RNG(vector_bytes(record, name).bytes, 32)
#define HID ((uint8_t)vector_number(record, "hid"))

enum {
    MAX_LEN = 10000
};

static void expect_field(const vector_record *record, const char *name, const uint8_t *actual,
                         size_t len)
{
    vector_field expected = vector_bytes(record, name);
    EXPECT(expected.len == len);
    EXPECT_BYTES(actual, expected.bytes, len);
}

static void expect_point(const vector_record *record, const char *name, const uint8_t *marked,
                         smx_sm9_group curve)
{
    EXPECT(marked[0] == 4);
    expect_field(record, name, marked + 1, smx_sm9_point_len(curve));
}

static void expect_gt(const vector_record *record, const char *name, const smx_u256 actual[GT])
{
    uint8_t bytes[SMX_SM9_GT_LEN];
    smx_sm9_gt_encode(bytes, actual);
    expect_field(record, name, bytes, sizeof bytes);
}

static smx_u256 scalar_of(const vector_record *record, const char *name)
{
    smx_u256 k;
    smx_u256_load(&k, vector_bytes(record, name).bytes);
    return k;
}

/* Checks w = g^r, both from g and from its comb. */
static void expect_power(const vector_record *record, const char *w_name, const char *r_name,
                         const smx_u256 g[GT], const smx_u256 *comb)
{
    smx_u256 r = scalar_of(record, r_name), w[GT];
    smx_sm9_mul(GT, w, &r, g);
    expect_gt(record, w_name, w);
    smx_sm9_comb_mul(GT, w, &r, comb);
    expect_gt(record, w_name, w);
}

static void check_hash(const vector_record *record)
{
    vector_field z = vector_bytes(record, "z");
    uint8_t function = (uint8_t)vector_number(record, "function"), bytes[32];
    smx_sm3_ctx hash;
    smx_u256 h;
    smx_sm3_init(&hash);
    smx_sm3_update(&hash, &function, 1);
    smx_sm3_update(&hash, z.bytes, z.len);
    smx_sm9_hash_to_scalar(&h, &hash);
    smx_u256_store(bytes, &h);
    expect_field(record, "h", bytes, sizeof bytes);
}

TEST(hashes)
{
    for_each_vector("sm9_hash", check_hash);
}

static void check_pairing(const vector_record *record)
{
    static smx_sm9_lines lines;
    smx_u256 g1[G1], g2[G2], gt[GT];
    EXPECT_OK(smx_sm9_point_decode(G1, g1, FIELD("g1")));
    EXPECT_OK(smx_sm9_point_decode(G2, g2, FIELD("g2")));
    pair(gt, g1, g2);
    expect_gt(record, "gt", gt);
    smx_sm9_lines_build(&lines, g2);
    smx_sm9_pairing(gt, &(smx_sm9_pair){g1, g2, &lines}, 1);
    expect_gt(record, "gt", gt);
}

TEST_EACH_SM9_KERNEL(pairings)
{
    for_each_vector("sm9_pairing", check_pairing);
}

static void check_signature(const vector_record *record)
{
    static sign_keys keys;
    const smx_sm9_sign_tables *tables = (const smx_sm9_sign_tables *)&keys.signer;
    smx_u256 r = scalar_of(record, "r"), g[GT];
    uint8_t point[129], signature[97];
    smx_sm3_ctx hash;
    make_sign_keys(&keys, RNG_OF("ks"), FIELD("uid"), HID);
    EXPECT_OK(smx_sm9_sign_public_key_to_bytes(keys.public_key, point));
    expect_point(record, "mpk", point, G2);
    EXPECT_OK(smx_sm9_sign_user_key_to_bytes(&keys.user, point));
    expect_point(record, "ds", point, G1);
    pair(g, smx_sm9_p1, tables->key.centre.key.point);
    expect_gt(record, "g", g);
    expect_power(record, "w", "r", g, tables->of_g);

    /* The public functions hedge the nonce, so it goes in below them. */
    smx_sm9_absorb(&hash, FIELD("msg"));
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT(smx_sm9_sign_with(&tables->key, prepared ? tables : NULL, signature, &hash, &r));
        expect_field(record, "h", signature, 32);
        expect_point(record, "s", signature + 32, G1);
        EXPECT_OK(VERIFY(&keys, prepared, signature, FIELD("uid"), HID, FIELD("msg")));
    }
}

TEST_EACH_SM9_KERNEL(signatures)
{
    for_each_vector("sm9_sign", check_signature);
}

static void load_keys(encrypt_keys *keys, const vector_record *record, const char *id_name,
                      const char *key_name)
{
    uint8_t point[129];
    make_encrypt_keys(keys, RNG_OF("ke"), FIELD(id_name), HID);
    EXPECT_OK(smx_sm9_encrypt_public_key_to_bytes(keys->public_key, point));
    expect_point(record, "mpk", point, G1);
    EXPECT_OK(smx_sm9_encrypt_user_key_to_bytes(&keys->user, point));
    expect_point(record, key_name, point, G2);
}

static void check_encapsulation(const vector_record *record)
{
    static encrypt_keys keys;
    static uint8_t key[MAX_LEN], received[MAX_LEN];
    const smx_sm9_encrypt_tables *tables = (const smx_sm9_encrypt_tables *)&keys.sender;
    size_t len = vector_number(record, "size");
    smx_u256 h, q[G1], g[GT];
    uint8_t c[64];
    load_keys(&keys, record, "uid", "de");
    EXPECT_OK(smx_sm9_hash_identity(&h, FIELD("uid"), HID));
    smx_sm9_mul(G1, q, &h, smx_sm9_p1);
    smx_sm9_add(G1, q, q, tables->key.point);
    smx_sm9_point_encode(G1, c, q);
    expect_field(record, "q", c, sizeof c);
    pair(g, tables->key.point, smx_sm9_p2);
    expect_gt(record, "g", g);
    expect_power(record, "w", "r", g, tables->of_g);

    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_OK(ENCAPSULATE(&keys, prepared, key, len, c, FIELD("uid"), HID, RNG_OF("r")));
        expect_field(record, "c", c, sizeof c);
        expect_field(record, "key", key, len);
        EXPECT_OK(DECAPSULATE(&keys, prepared, received, len, FIELD("uid"), c, sizeof c));
        expect_field(record, "key", received, len);
    }
}

TEST_EACH_SM9_KERNEL(encapsulations)
{
    for_each_vector("sm9_kem", check_encapsulation);
}

static void check_encryption(const vector_record *record)
{
    static encrypt_keys keys;
    static uint8_t c1[MAX_LEN], out[MAX_LEN];
    uint8_t *c3 = c1 + 64, *c2 = c3 + 32;
    const smx_sm9_cipher cipher = {.form = (smx_sm9_form)vector_number(record, "form"),
                                   .iv = vector_optional(record, "iv").bytes};
    size_t key_len = vector_bytes(record, "key").len, len, out_len;
    load_keys(&keys, record, "uid", "de");
    for (int prepared = 0; prepared < 2; prepared++) {
        EXPECT_OK(ENCRYPT(&keys, prepared, c1, c3, c2, MAX_LEN - 96, &len, &cipher, FIELD("uid"),
                          HID, FIELD("msg"), RNG_OF("r")));
        expect_field(record, "c1c3c2", c1, 96 + len);
        EXPECT_OK(DECRYPT(&keys, prepared, out, len, &out_len, &cipher, FIELD("uid"), c1, 64, c3,
                          c2, len));
        expect_field(record, "msg", out, out_len);
    }
    EXPECT_OK(DECAPSULATE(&keys, true, out, key_len, FIELD("uid"), c1, 64));
    expect_field(record, "key", out, key_len);
}

TEST_EACH_SM9_KERNEL(encryptions)
{
    for_each_vector("sm9_encrypt", check_encryption);
}

static void check_exchanged_powers(const vector_record *record, const encrypt_keys *b)
{
    const smx_sm9_encrypt_tables *tables = (const smx_sm9_encrypt_tables *)&b->sender;
    smx_u256 r_b = scalar_of(record, "r_b"), point_a[G1], g[GT];
    pair(g, tables->key.point, smx_sm9_p2);
    expect_power(record, "g1", "r_a", g, tables->of_g);
    expect_power(record, "g2", "r_b", g, tables->of_g);
    EXPECT_OK(smx_sm9_point_decode(G1, point_a, FIELD("point_a")));
    pair(g, point_a, ((const smx_sm9_user *)&b->user)->point);
    expect_gt(record, "g1", g);
    smx_sm9_mul(GT, g, &r_b, g);
    expect_gt(record, "g3", g);
}

static void check_exchange(const vector_record *record)
{
    static encrypt_keys a, b;
    static uint8_t key_a[MAX_LEN], key_b[MAX_LEN];
    size_t len = vector_number(record, "size");
    load_keys(&a, record, "uid_a", "de_a");
    load_keys(&b, record, "uid_b", "de_b");
    check_exchanged_powers(record, &b);
    for (int prepared = 0; prepared < 2; prepared++) {
        smx_sm9_exchange at_a, at_b;
        uint8_t point_a[65], point_b[65], s_a[32], s_b[32];
        EXPECT_OK(START(&a, prepared, &at_a, point_a, SMX_SM9_INITIATOR, FIELD("uid_b"), HID,
                        RNG_OF("r_a")));
        EXPECT_OK(START(&b, prepared, &at_b, point_b, SMX_SM9_RESPONDER, FIELD("uid_a"), HID,
                        RNG_OF("r_b")));
        expect_point(record, "point_a", point_a, G1);
        expect_point(record, "point_b", point_b, G1);
        EXPECT_OK(DERIVE(&b, prepared, &at_b, key_b, len, s_b, FIELD("uid_b"), FIELD("uid_a"),
                         point_a, 65));
        EXPECT_OK(DERIVE(&a, prepared, &at_a, key_a, len, s_a, FIELD("uid_a"), FIELD("uid_b"),
                         point_b + 1, 64));
        expect_field(record, "key", key_a, len);
        expect_field(record, "key", key_b, len);
        expect_field(record, "s_a", s_a, sizeof s_a);
        expect_field(record, "s_b", s_b, sizeof s_b);
        EXPECT_OK(smx_sm9_exchange_confirm(&at_a, s_b));
        EXPECT_OK(smx_sm9_exchange_confirm(&at_b, s_a));
    }
}

TEST_EACH_SM9_KERNEL(exchanges)
{
    for_each_vector("sm9_exchange", check_exchange);
}

TEST_EACH_SM9_KERNEL(self_test)
{
    EXPECT(smx_sm9_known_answers.passes());
}
