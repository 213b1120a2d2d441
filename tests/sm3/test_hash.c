/* SM3 and HMAC-SM3, one message at a time. */
#include <gcrypt.h>
#include <openssl/hmac.h>

#include "sm3/sm3.h"
#include "support/test.h"

static void check_hash_vector(const vector_record *record)
{
    vector_field message = vector_bytes(record, "msg"), expected = vector_bytes(record, "digest");
    bool repeats = vector_optional(record, "repeat").bytes != NULL;
    uint8_t digest[32];
    smx_sm3_ctx hash;
    smx_sm3_init(&hash);
    for (size_t i = repeats ? vector_number(record, "repeat") : 1; i != 0; i--)
        smx_sm3_update(&hash, message.bytes, message.len);
    smx_sm3_final(&hash, digest);
    EXPECT_BYTES(digest, expected.bytes, sizeof digest);
    if (repeats)
        return;

    smx_sm3(digest, message.bytes, message.len);
    EXPECT_BYTES(digest, expected.bytes, sizeof digest);

    const uint8_t *ins[SMX_SM3_MAX_LANES];
    size_t lens[SMX_SM3_MAX_LANES];
    uint8_t digests[SMX_SM3_MAX_LANES][32];
    for (size_t i = 0; i < SMX_SM3_MAX_LANES; i++)
        ins[i] = message.bytes, lens[i] = message.len;
    smx_sm3_many(digests, ins, lens, SMX_SM3_MAX_LANES);
    for (size_t i = 0; i < SMX_SM3_MAX_LANES; i++)
        EXPECT_BYTES(digests[i], expected.bytes, sizeof digest);
}

static void check_hmac_vector(const vector_record *record)
{
    vector_field raw = vector_bytes(record, "key"), message = vector_bytes(record, "msg");
    vector_field expected = vector_bytes(record, "tag");
    smx_hmac_sm3_key key;
    uint8_t tag[32];
    smx_hmac_sm3_set_key(&key, raw.bytes, raw.len);
    smx_hmac_sm3(&key, tag, message.bytes, message.len);
    EXPECT_BYTES(tag, expected.bytes, sizeof tag);
    EXPECT_OK(smx_hmac_sm3_verify(&key, expected.bytes, expected.len, message.bytes, message.len));
}

TEST_EACH_LEVEL(vectors)
{
    for_each_vector("sm3", check_hash_vector);
    for_each_vector("sm3_hmac", check_hmac_vector);
}

TEST_EACH_KERNEL(every_length_against_guard_pages, smx_sm3_family)
{
    guarded area = guarded_new(600);
    for (size_t len = 0; len <= 600; len++) {
        for (int placement = 0; placement < PLACEMENTS; placement++) {
            uint8_t *in = guarded_place(area, placement, len), digest[32], expected[32];
            test_context("%zu bytes", len);
            random_fill(in, len);
            gcry_md_hash_buffer(GCRY_MD_SM3, expected, in, len);
            smx_sm3(digest, len != 0 ? in : NULL, len);
            EXPECT_BYTES(digest, expected, sizeof digest);
            if (len >= sizeof digest) {
                smx_sm3(in, in, len);
                EXPECT_BYTES(in, expected, sizeof digest);
            }
        }
    }
    guarded_free(area);
}

TEST_EACH_KERNEL(every_split_equals_one_call, smx_sm3_family)
{
    uint8_t in[200], digest[32], expected[32];
    random_fill(in, sizeof in);
    for (size_t len = 0; len <= sizeof in; len++) {
        smx_sm3(expected, in, len);
        for (size_t split = 0; split <= len; split++) {
            size_t second = split + random_below(len - split + 1);
            smx_sm3_ctx hash, copy;
            test_context("%zu bytes split at %zu and %zu", len, split, second);
            smx_sm3_init(&hash);
            smx_sm3_update(&hash, in, split);
            smx_sm3_update(&hash, NULL, 0);
            memcpy(&copy, &hash, sizeof copy);
            smx_sm3_update(&copy, in + split, second - split);
            smx_sm3_update(&copy, in + second, len - second);
            smx_sm3_final(&copy, digest);
            EXPECT_BYTES(digest, expected, sizeof digest);
            EXPECT_FILLED(&copy, 0, sizeof copy);
        }
    }
}

/* Hashing 4 GiB takes seconds, so this resumes just short of it. The digest is libgcrypt's for the
 * whole message, 2^32 + 100 zeros. */
TEST_EACH_KERNEL(the_length_carries_past_4_gib, smx_sm3_family)
{
    static const uint8_t zeros[65536];
    const smx_sm3_stream nearly = {.state = {0xaac52581, 0x8d7c4a49, 0xffb29c17, 0xe63cb15b,
                                             0xda3914cd, 0x1fe0ed4d, 0x5c022763, 0x1f4cf87f},
                                   .len = (UINT64_C(1) << 32) - sizeof zeros};
    uint8_t digest[32], expected[32];
    smx_sm3_ctx hash;
    memcpy(&hash, &nearly, sizeof nearly);
    smx_sm3_update(&hash, zeros, 100);
    smx_sm3_update(&hash, zeros, sizeof zeros);
    smx_sm3_final(&hash, digest);
    from_hex(expected, "a6217e6f8f153c226aab9a96e881b762680f17967043c8258e10d3aae91d5116");
    EXPECT_BYTES(digest, expected, sizeof digest);
}

TEST_EACH_KERNEL(hmac_matches_openssl, smx_sm3_family)
{
    uint8_t raw[200], in[200], tag[32], expected[32];
    for (size_t len = 0; len <= sizeof in; len++) {
        size_t key_len = sizeof raw - len, split = random_below(len + 1);
        smx_hmac_sm3_key key;
        smx_hmac_sm3_ctx mac;
        test_context("key of %zu bytes, message of %zu", key_len, len);
        random_fill(raw, key_len);
        random_fill(in, len);
        EXPECT(HMAC(EVP_sm3(), raw, (int)key_len, in, len, expected, NULL) != NULL);

        smx_hmac_sm3_set_key(&key, key_len != 0 ? raw : NULL, key_len);
        smx_hmac_sm3(&key, tag, in, len);
        EXPECT_BYTES(tag, expected, sizeof tag);

        smx_hmac_sm3_init(&mac, &key);
        smx_hmac_sm3_key_wipe(&key);
        EXPECT_FILLED(&key, 0, sizeof key);
        smx_hmac_sm3_update(&mac, in, split);
        smx_hmac_sm3_update(&mac, in + split, len - split);
        memset(tag, 0, sizeof tag);
        smx_hmac_sm3_final(&mac, tag);
        EXPECT_BYTES(tag, expected, sizeof tag);
        EXPECT_FILLED(&mac, 0, sizeof mac);
    }
}

static void expect_verdict(const smx_hmac_sm3_key *key, const uint8_t *tag, size_t tag_len,
                           smx_status verdict)
{
    smx_hmac_sm3_ctx mac;
    EXPECT_STATUS(smx_hmac_sm3_verify(key, tag, tag_len, "abc", 3), verdict);
    smx_hmac_sm3_init(&mac, key);
    smx_hmac_sm3_update(&mac, "abc", 3);
    EXPECT_STATUS(smx_hmac_sm3_verify_final(&mac, tag, tag_len), verdict);
    if (verdict == SMX_ERR_TAG_LENGTH) /* the context survives a refusal */
        EXPECT_OK(smx_hmac_sm3_verify_final(&mac, tag, 32));
    EXPECT_FILLED(&mac, 0, sizeof mac);
}

TEST(verification_checks_every_bit_of_a_cut_tag)
{
    smx_hmac_sm3_key key;
    uint8_t tag[33] = {0};
    smx_hmac_sm3_set_key(&key, (const uint8_t *)"key", 3);
    smx_hmac_sm3(&key, tag, "abc", 3);
    for (size_t tag_len = 0; tag_len <= sizeof tag; tag_len++) {
        test_context("tag of %zu bytes", tag_len);
        if (tag_len < 10 || tag_len > 32) {
            expect_verdict(&key, tag, tag_len, SMX_ERR_TAG_LENGTH);
            continue;
        }
        for (size_t bit = 0; bit < 8 * sizeof tag; bit++) {
            tag[bit / 8] ^= 1 << bit % 8;
            expect_verdict(&key, tag, tag_len, bit < 8 * tag_len ? SMX_ERR_BAD_TAG : SMX_OK);
            tag[bit / 8] ^= 1 << bit % 8;
        }
    }
}
