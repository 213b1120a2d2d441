#include <openssl/ec.h>
#include <stdlib.h>

#include "codec/libcrypto.h"

enum {
    LAYOUTS = 5
};

static const smx_sm2_layout layouts[LAYOUTS] = {SMX_SM2_DER, SMX_SM2_C1C3C2, SMX_SM2_C1C2C3,
                                                SMX_SM2_C1C3C2_BARE, SMX_SM2_C1C2C3_BARE};

/* One ciphertext, in the order of `layouts`. */
typedef struct {
    sample in[LAYOUTS];
} ciphertext;

static sample decrypted(const smx_sm2_private_key *key, unsigned accept, sample in,
                        smx_sm2_layout layout)
{
    sample out;
    smx_sm2_layout found = 0;
    EXPECT_OK(smx_sm2_decrypt(key, out.bytes, in.len, &out.len, &found, accept,
                              fenced(in.bytes, in.len), in.len));
    EXPECT(found == layout);
    return out;
}

static smx_status refusal(const smx_sm2_private_key *key, unsigned accept, sample in)
{
    sample out = {.len = 1};
    smx_status status = smx_sm2_decrypt(key, out.bytes, in.len, &out.len, NULL, accept,
                                        fenced(in.bytes, in.len), in.len);
    EXPECT(status != SMX_OK && out.len == 0);
    EXPECT_FILLED(out.bytes, 0, in.len);
    return status;
}

static sample converted(smx_sm2_layout layout, unsigned accept, sample in, smx_status expected)
{
    sample out;
    EXPECT_STATUS(smx_sm2_ciphertext_convert(out.bytes, SMX_SM2_MAX_CIPHERTEXT_LEN(in.len),
                                             &out.len, layout, accept, fenced(in.bytes, in.len),
                                             in.len),
                  expected);
    return out;
}

static void expect_all_layouts(const smx_sm2_private_key *key, const ciphertext *cipher,
                               sample message)
{
    for (size_t from = 0; from < LAYOUTS; from++) {
        EXPECT_SAME(decrypted(key, layouts[from], cipher->in[from], layouts[from]), message);
        EXPECT_SAME(decrypted(key, SMX_SM2_ANY_LAYOUT, cipher->in[from], layouts[from]), message);
        for (size_t to = 0; to < LAYOUTS; to++)
            EXPECT_SAME(converted(layouts[to], layouts[from], cipher->in[from], SMX_OK),
                        cipher->in[to]);
    }
}

static sample field(const vector_record *record, const char *name, size_t skip)
{
    vector_field value = vector_bytes(record, name);
    return bytes_of(value.bytes + skip, value.len - skip);
}

static void check_vector(const vector_record *record)
{
    smx_sm2_private_key key;
    EXPECT_OK(smx_sm2_private_key_from_bytes(&key, vector_bytes(record, "d").bytes));
    ciphertext cipher = {{field(record, "der", 0), field(record, "c1c3c2", 0),
                          field(record, "c1c2c3", 0), field(record, "c1c3c2", 1),
                          field(record, "c1c2c3", 1)}};
    expect_all_layouts(&key, &cipher, field(record, "msg", 0));
}

TEST(vectors)
{
    for_each_vector("sm2_encrypt", check_vector);
}

/* What encryption to the sample key computes from its random number. */
typedef struct {
    uint8_t c1[65], shared[65], mask[16];
} session;

/* The session of the first k = 2, 3, ... that has `value` at `offset`. */
static session session_with(size_t offset, uint8_t value)
{
    EC_GROUP *group = EC_GROUP_new_by_curve_name(NID_sm2);
    const EC_POINT *g = EC_GROUP_get0_generator(group);
    EC_POINT *key = EC_POINT_hex2point(group, "04" X Y, NULL, NULL);
    EC_POINT *c1 = EC_POINT_dup(g, group), *shared = EC_POINT_dup(key, group);
    session found;
    do {
        EXPECT(EC_POINT_add(group, c1, c1, g, NULL) &&
               EC_POINT_add(group, shared, shared, key, NULL));
        EC_POINT_point2oct(group, c1, POINT_CONVERSION_UNCOMPRESSED, found.c1, 65, NULL);
        EC_POINT_point2oct(group, shared, POINT_CONVERSION_UNCOMPRESSED, found.shared, 65, NULL);
        EXPECT_OK(smx_sm3_kdf(found.mask, sizeof found.mask, found.shared + 1, 64));
    } while (((const uint8_t *)&found)[offset] != value);
    EC_POINT_free(shared);
    EC_POINT_free(c1);
    EC_POINT_free(key);
    EC_GROUP_free(group);
    return found;
}

static sample integer(const uint8_t number[32])
{
    sample encoded;
    BIGNUM *value = BN_bin2bn(number, 32, NULL);
    ASN1_INTEGER *element = BN_to_ASN1_INTEGER(value, NULL);
    encoded.len = (size_t)i2d_ASN1_INTEGER(element, &(uint8_t *){encoded.bytes});
    ASN1_INTEGER_free(element);
    BN_free(value);
    return hex_of(encoded);
}

static ciphertext encrypted_in(const session *with, sample message)
{
    uint8_t digest[32], masked[sizeof with->mask];
    sample hashed =
        joined(joined(bytes_of(with->shared + 1, 32), message), bytes_of(with->shared + 33, 32));
    smx_sm3(digest, hashed.bytes, hashed.len);
    smx_xor(masked, message.bytes, with->mask, message.len);
    sample c1 = hex(with->c1 + 1, 64), c2 = hex(masked, message.len), c3 = hex(digest, 32);
    return (ciphertext){{
        der("30(%s %s 04(%s) 04(%s))", integer(with->c1 + 1).bytes, integer(with->c1 + 33).bytes,
            c3.bytes, c2.bytes),
        der("04 %s %s %s", c1.bytes, c3.bytes, c2.bytes),
        der("04 %s %s %s", c1.bytes, c2.bytes, c3.bytes),
        der("%s %s %s", c1.bytes, c3.bytes, c2.bytes),
        der("%s %s %s", c1.bytes, c2.bytes, c3.bytes),
    }};
}

#define MESSAGE "attack at dawn"

static ciphertext example(size_t offset, uint8_t value)
{
    session with = session_with(offset, value);
    return encrypted_in(&with, text(MESSAGE));
}

enum {
    C1_X = offsetof(session, c1) + 1,
    C1_Y = C1_X + 32,
    SHARED_X = offsetof(session, shared) + 1,
    SHARED_Y = SHARED_X + 32
};

TEST(leading_zeros_in_c1_and_the_shared_point)
{
    static const size_t offsets[] = {C1_X, C1_Y, SHARED_X, SHARED_Y};
    smx_sm2_private_key key = key_of(D);
    for (size_t i = 0; i < SMX_COUNT(offsets); i++) {
        ciphertext cipher = example(offsets[i], 0x00);
        expect_all_layouts(&key, &cipher, text(MESSAGE));
    }
}

TEST(a_markerless_x_may_begin_with_04_or_30)
{
    static const uint8_t firsts[] = {0x04, 0x30};
    smx_sm2_private_key key = key_of(D);
    for (size_t i = 0; i < SMX_COUNT(firsts); i++) {
        ciphertext cipher = example(C1_X, firsts[i]);
        expect_all_layouts(&key, &cipher, text(MESSAGE));
        /* The curve settles the marker; only the order needs the key. */
        unsigned one_order = SMX_SM2_DER | SMX_SM2_C1C3C2 | SMX_SM2_C1C3C2_BARE;
        EXPECT_SAME(converted(SMX_SM2_DER, one_order, cipher.in[3], SMX_OK), cipher.in[0]);
        EXPECT_SAME(converted(SMX_SM2_C1C2C3, SMX_SM2_ANY_LAYOUT, cipher.in[0], SMX_OK),
                    cipher.in[2]);
        for (size_t raw = 1; raw < LAYOUTS; raw++)
            converted(SMX_SM2_DER, SMX_SM2_ANY_LAYOUT, cipher.in[raw], SMX_ERR_AMBIGUOUS_LAYOUT);
    }
}

TEST(an_all_zero_mask_is_refused)
{
    smx_sm2_private_key key = key_of(D);
    session with = session_with(offsetof(session, mask), 0x00);
    ciphertext one_byte = encrypted_in(&with, text("a")),
               two_bytes = encrypted_in(&with, text("ab"));
    for (size_t i = 0; i < LAYOUTS; i++)
        EXPECT_STATUS(refusal(&key, SMX_SM2_ANY_LAYOUT, one_byte.in[i]), SMX_ERR_BAD_CIPHERTEXT);
    expect_all_layouts(&key, &two_bytes, text("ab"));
}

/* Enough tries to meet a zero mask, and a zero at the start of each coordinate. */
TEST(encryption_retries_a_zero_mask_and_writes_minimal_der)
{
    smx_sm2_private_key key = key_of(D);
    size_t short_ones = 0;
    for (int i = 0; i < 1200; i++) {
        sample out;
        EXPECT_OK(smx_sm2_encrypt(smx_sm2_public_key_of(&key), out.bytes, sizeof out.bytes,
                                  &out.len, SMX_SM2_DER, (const uint8_t *)"a", 1, SEEDED_RNG));
        EXPECT(out.len == 2U + out.bytes[1] && out.bytes[out.len - 1] != 'a');
        if (out.bytes[3] < 32 || out.bytes[5 + out.bytes[3]] < 32) {
            EXPECT_SAME(their_sm2(DECRYPT, out), text("a"));
            short_ones++;
        }
    }
    EXPECT(short_ones != 0);
}

TEST(both_directions_against_libcrypto)
{
    static const size_t lengths[] = {1, 19, 20, 21, 22, 127, 128, 147, 148, 149, 255, 256, 4096};
    smx_sm2_private_key key = key_of(D);
    for (size_t i = 0; i < SMX_COUNT(lengths); i++) {
        test_context("len %zu", lengths[i]);
        sample message = {.len = lengths[i]}, ours;
        random_fill(message.bytes, message.len);
        sample theirs = their_sm2(ENCRYPT, message);
        EXPECT_SAME(decrypted(&key, SMX_SM2_ANY_LAYOUT, theirs, SMX_SM2_DER), message);
        EXPECT_SAME(converted(SMX_SM2_DER, SMX_SM2_DER, theirs, SMX_OK), theirs);
        smx_sm2_layout layout = layouts[i % LAYOUTS];
        EXPECT_OK(smx_sm2_encrypt(smx_sm2_public_key_of(&key), ours.bytes, sizeof ours.bytes,
                                  &ours.len, layout, message.bytes, message.len, NULL));
        EXPECT_SAME(their_sm2(DECRYPT, converted(SMX_SM2_DER, layout, ours, SMX_OK)), message);
    }
}

static void round_trip(const smx_sm2_private_key *key, smx_sm2_layout layout, size_t len,
                       guarded area)
{
    const smx_sm2_public_key *to = smx_sm2_public_key_of(key);
    uint8_t *message = malloc(len);
    size_t capacity, written, needed;
    random_fill(message, len);
    EXPECT_STATUS(smx_sm2_encrypt(to, NULL, 0, &capacity, layout, message, len, NULL),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(capacity <= SMX_SM2_MAX_CIPHERTEXT_LEN(len));
    uint8_t *out = guarded_place(area, AT_END, capacity);
    EXPECT_OK(smx_sm2_encrypt(to, out, capacity, &written, layout, message, len, SEEDED_RNG));
    EXPECT(layout == SMX_SM2_DER || written == capacity);

    const uint8_t *in = fenced(out, written);
    out = guarded_place(area, AT_END, len);
    EXPECT_STATUS(
        smx_sm2_decrypt(key, out, len - 1, &needed, NULL, SMX_SM2_ANY_LAYOUT, in, written),
        SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(needed == len);
    EXPECT_OK(smx_sm2_decrypt(key, out, len, &needed, NULL, SMX_SM2_ANY_LAYOUT, in, written));
    EXPECT(needed == len);
    EXPECT_BYTES(out, message, len);
    EXPECT_STATUS(smx_sm2_ciphertext_convert(out, len, &needed, layout, layout, in, written),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(needed == written);
    free(message);
}

TEST(lengths_round_trip_in_buffers_of_the_reported_size)
{
    static const size_t lengths[] = {1, 32, 33, 4096, 65425, 65535, 65536, 1 << 20};
    smx_sm2_private_key key = key_of(D);
    guarded area = guarded_new(2 << 20);
    for (size_t i = 0; i < SMX_COUNT(lengths) * LAYOUTS; i++) {
        test_context("len %zu, layout %zu", lengths[i / LAYOUTS], i % LAYOUTS);
        round_trip(&key, layouts[i % LAYOUTS], lengths[i / LAYOUTS], area);
    }
    guarded_free(area);
}

TEST(bytes_after_der_need_the_callers_consent)
{
    smx_sm2_private_key key = key_of(D);
    sample exact = example(C1_X, 0x55).in[0], padded = joined(exact, der("0000"));
    EXPECT_STATUS(refusal(&key, SMX_SM2_ANY_LAYOUT, padded), SMX_ERR_TRAILING_DATA);
    converted(SMX_SM2_DER, SMX_SM2_DER, padded, SMX_ERR_TRAILING_DATA);
    unsigned lenient = SMX_SM2_ANY_LAYOUT | SMX_SM2_ALLOW_TRAILING;
    EXPECT_SAME(decrypted(&key, lenient, padded, SMX_SM2_DER), text(MESSAGE));
    EXPECT_SAME(converted(SMX_SM2_DER, lenient, padded, SMX_OK), exact);
}

TEST(no_truncation_or_changed_byte_releases_plaintext)
{
    smx_sm2_private_key key = key_of(D);
    ciphertext cipher = example(C1_X, 0x55);
    for (size_t i = 0; i < LAYOUTS; i++) {
        for (size_t at = 0; at < cipher.in[i].len; at++) {
            test_context("layout %zu, byte %zu", i, at);
            sample changed = cipher.in[i];
            changed.bytes[at] ^= 1 << at % 8;
            refusal(&key, SMX_SM2_ANY_LAYOUT, changed);
            refusal(&key, SMX_SM2_ANY_LAYOUT, bytes_of(cipher.in[i].bytes, at));
        }
    }
}

TEST(bad_ciphertexts_are_refused_by_cause)
{
    static const struct {
        const char *notation;
        unsigned accept;
        smx_status status;
    } cases[] = {
        {"", SMX_SM2_ANY_LAYOUT, SMX_ERR_EMPTY},
        {"04" X Y D "aa", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_CIPHERTEXT},
        {"04" X Y D, SMX_SM2_ANY_LAYOUT, SMX_ERR_TRUNCATED},
        {"04" X GY D "aa", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_POINT},
        {X GY D "aa", SMX_SM2_ANY_LAYOUT, SMX_ERR_WRONG_LAYOUT},
        {X Y D "aa", SMX_SM2_DER | SMX_SM2_C1C3C2, SMX_ERR_WRONG_LAYOUT},
        {"04" X Y D "aa", SMX_SM2_C1C3C2_BARE, SMX_ERR_WRONG_LAYOUT},
        {"30(02(" X ") 02(00" GY ") 04(" D ") 04(aa))", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_POINT},
        {"30(02(" X ") 02(" Y ") 04(" D ") 04(aa))", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_DER_INTEGER},
        {"30(02(" X ") 02(00" Y ") 04(" N_HIGH ") 04(aa))", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_DER},
        {"30(02(" X ") 02(00" Y ") 04(" D ") 04())", SMX_SM2_ANY_LAYOUT, SMX_ERR_BAD_DER},
        {"30(02(" X ") 02(00" Y ") 04(" D ") 04(aa) 0500)", SMX_SM2_DER | SMX_SM2_ALLOW_TRAILING,
         SMX_ERR_BAD_DER},
        {"04" X Y D "aa", SMX_SM2_ALLOW_TRAILING, SMX_ERR_ARGUMENT},
        {"04" X Y D "aa", SMX_SM2_ANY_LAYOUT | 0x100, SMX_ERR_ARGUMENT},
    };
    smx_sm2_private_key key = key_of(D);
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        test_context("case %zu", i);
        EXPECT_STATUS(refusal(&key, cases[i].accept, der("%s", cases[i].notation)),
                      cases[i].status);
    }
    EXPECT_STATUS(refusal(&key, SMX_SM2_C1C3C2, example(C1_X, 0x55).in[2]), SMX_ERR_BAD_CIPHERTEXT);
}

TEST(a_failed_encryption_writes_nothing)
{
    smx_sm2_private_key key = key_of(D);
    const smx_sm2_public_key *to = smx_sm2_public_key_of(&key);
    uint8_t out[200] = {0}, in[1] = {1};
    size_t written;
    EXPECT_STATUS(smx_sm2_encrypt(to, out, 200, &written, SMX_SM2_DER, NULL, 0, NULL),
                  SMX_ERR_INPUT_TOO_SHORT);
    EXPECT_STATUS(smx_sm2_encrypt(to, out, 200, &written, SMX_SM2_DER, in, SIZE_MAX, NULL),
                  SMX_ERR_INPUT_TOO_LONG);
    EXPECT_STATUS(smx_sm2_encrypt(to, out, 200, &written, SMX_SM2_ANY_LAYOUT, in, 1, NULL),
                  SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm2_encrypt(to, out, 200, &written, SMX_SM2_DER, out, 1, NULL),
                  SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm2_encrypt(to, out, 200, &written, SMX_SM2_DER, in, 1, BROKEN_RNG),
                  SMX_ERR_RANDOM);
    EXPECT(written == 0);
    EXPECT_FILLED(out, 0, sizeof out);
}

TEST(layouts_have_names)
{
    static const char *const names[LAYOUTS] = {"der", "c1c3c2", "c1c2c3", "c1c3c2-bare",
                                               "c1c2c3-bare"};
    smx_sm2_layout layout;
    for (size_t i = 0; i < LAYOUTS; i++) {
        EXPECT(strcmp(smx_sm2_layout_name(layouts[i]), names[i]) == 0);
        EXPECT_OK(smx_sm2_layout_from_name(&layout, names[i]));
        EXPECT(layout == layouts[i]);
    }
    EXPECT_OK(smx_sm2_layout_from_name(&layout, "C1C2C3"));
    EXPECT(layout == SMX_SM2_C1C2C3);
    EXPECT_STATUS(smx_sm2_layout_from_name(&layout, "c1c3"), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_sm2_layout_from_name(&layout, "der "), SMX_ERR_ARGUMENT);
    EXPECT(smx_sm2_layout_name(SMX_SM2_ANY_LAYOUT) == NULL);
}
