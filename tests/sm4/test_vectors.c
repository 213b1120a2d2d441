/* The standards' worked examples, at every level. */
#include <stdio.h>
#include <stdlib.h>

#include "support/test.h"

enum {
    LONGEST = 10000
};

static uint8_t out[LONGEST], tag_out[16];

static smx_sm4_key key_of(const vector_record *record)
{
    smx_sm4_key key;
    smx_sm4_set_key(&key, vector_bytes(record, "key").bytes);
    return key;
}

static void check_block(const vector_record *record)
{
    smx_sm4_key key = key_of(record);
    size_t iterations = vector_number(record, "iterations");
    const uint8_t *pt = vector_bytes(record, "pt").bytes;

    /* A million rounds of emulation take too long; the other records cover those kernels. */
    if (iterations > 1000 && test_is_emulated()) {
        printf("skipped the example of %zu encryptions: too slow under emulation\n", iterations);
        return;
    }
    memcpy(out, pt, 16);
    for (size_t i = 0; i < iterations; i++)
        smx_sm4_encrypt_block(&key, out, out);
    EXPECT_BYTES(out, vector_bytes(record, "ct").bytes, 16);
    if (iterations == 1) {
        smx_sm4_decrypt_block(&key, out, out);
        EXPECT_BYTES(out, pt, 16);
    }
}

TEST_EACH_LEVEL(block)
{
    for_each_vector("sm4_block", check_block);
}

static smx_sm4_mode mode;

static void check_mode(const vector_record *record)
{
    smx_sm4_key key = key_of(record);
    vector_field pt = vector_bytes(record, "pt"), ct = vector_bytes(record, "ct");
    const uint8_t *iv = vector_optional(record, "iv").bytes;
    size_t segment = mode == SMX_SM4_CFB ? vector_number(record, "segment") : 16, written;
    smx_sm4_mode used = segment == 1 ? SMX_SM4_CFB8 : mode;
    if (segment != 1 && segment != 16) {
        printf("skipped a record with %zu-byte segments: CFB has 1 or 16 here\n", segment);
        return;
    }
    EXPECT_OK(smx_sm4_encrypt(&key, out, sizeof out, &written, used, SMX_PADDING_NONE, iv, pt.bytes,
                              pt.len));
    EXPECT(written == ct.len);
    EXPECT_BYTES(out, ct.bytes, ct.len);
    EXPECT_OK(smx_sm4_decrypt(&key, out, sizeof out, &written, used, SMX_PADDING_NONE, iv, ct.bytes,
                              ct.len));
    EXPECT(written == pt.len);
    EXPECT_BYTES(out, pt.bytes, pt.len);
}

TEST_EACH_LEVEL(plain_modes)
{
    static const char *const files[] = {[SMX_SM4_ECB] = "sm4_ecb",
                                        [SMX_SM4_CBC] = "sm4_cbc",
                                        [SMX_SM4_CFB] = "sm4_cfb",
                                        [SMX_SM4_OFB] = "sm4_ofb",
                                        [SMX_SM4_CTR] = "sm4_ctr"};
    for (mode = SMX_SM4_ECB; mode <= SMX_SM4_CTR; mode++)
        if (files[mode] != NULL)
            for_each_vector(files[mode], check_mode);
}

static void check_gcm(const vector_record *record)
{
    smx_sm4_gcm_key key;
    vector_field iv = vector_bytes(record, "iv"), aad = vector_bytes(record, "aad");
    vector_field pt = vector_bytes(record, "pt"), ct = vector_bytes(record, "ct"),
                 tag = vector_bytes(record, "tag");
    smx_sm4_gcm_set_key(&key, vector_bytes(record, "key").bytes);
    EXPECT_OK(smx_sm4_gcm_seal(&key, out, tag_out, tag.len, iv.bytes, iv.len, aad.bytes, aad.len,
                               pt.bytes, pt.len));
    EXPECT_BYTES(out, ct.bytes, ct.len);
    EXPECT_BYTES(tag_out, tag.bytes, tag.len);
    EXPECT_OK(smx_sm4_gcm_open(&key, out, tag.bytes, tag.len, iv.bytes, iv.len, aad.bytes, aad.len,
                               ct.bytes, ct.len));
    EXPECT_BYTES(out, pt.bytes, pt.len);
    if (pt.len == 0) {
        memset(tag_out, 0, sizeof tag_out);
        EXPECT_OK(smx_sm4_gmac(&key, tag_out, tag.len, iv.bytes, iv.len, aad.bytes, aad.len));
        EXPECT_BYTES(tag_out, tag.bytes, tag.len);
        EXPECT_OK(
            smx_sm4_gmac_verify(&key, tag.bytes, tag.len, iv.bytes, iv.len, aad.bytes, aad.len));
    }
}

TEST_EACH_LEVEL(gcm_and_gmac)
{
    for_each_vector("sm4_gcm", check_gcm);
}

static void check_ccm(const vector_record *record)
{
    smx_sm4_key key = key_of(record);
    vector_field iv = vector_bytes(record, "iv"), unit = vector_bytes(record, "aad");
    vector_field pt = vector_bytes(record, "pt"), ct = vector_bytes(record, "ct"),
                 tag = vector_bytes(record, "tag");
    size_t repeat =
        vector_optional(record, "aad_repeat").bytes ? vector_number(record, "aad_repeat") : 1;
    uint8_t *aad = malloc(repeat * unit.len + 1);
    for (size_t i = 0; i < repeat; i++)
        memcpy(aad + i * unit.len, unit.bytes, unit.len);
    EXPECT_OK(smx_sm4_ccm_seal(&key, out, tag_out, tag.len, iv.bytes, iv.len, aad,
                               repeat * unit.len, pt.bytes, pt.len));
    EXPECT_BYTES(out, ct.bytes, ct.len);
    EXPECT_BYTES(tag_out, tag.bytes, tag.len);
    EXPECT_OK(smx_sm4_ccm_open(&key, out, tag.bytes, tag.len, iv.bytes, iv.len, aad,
                               repeat * unit.len, ct.bytes, ct.len));
    EXPECT_BYTES(out, pt.bytes, pt.len);
    free(aad);
}

TEST_EACH_LEVEL(ccm)
{
    for_each_vector("sm4_ccm", check_ccm);
}

static void check_xts(const vector_record *record)
{
    smx_sm4_xts_key key;
    vector_field pt = vector_bytes(record, "pt"), ct = vector_bytes(record, "ct");
    const uint8_t *tweak = vector_bytes(record, "tweak").bytes;
    EXPECT_OK(smx_sm4_xts_set_key(&key, SMX_XTS_GB_T_17964, vector_bytes(record, "key").bytes));
    EXPECT_OK(smx_sm4_xts_encrypt(&key, out, tweak, pt.bytes, pt.len));
    EXPECT_BYTES(out, ct.bytes, ct.len);
    EXPECT_OK(smx_sm4_xts_decrypt(&key, out, tweak, ct.bytes, ct.len));
    EXPECT_BYTES(out, pt.bytes, pt.len);
}

TEST_EACH_LEVEL(xts)
{
    for_each_vector("sm4_xts_gb", check_xts);
}

static void check_mac(const vector_record *record)
{
    smx_sm4_mac_key key;
    vector_field message = vector_bytes(record, "msg"), tag = vector_bytes(record, "tag");
    EXPECT_OK(smx_sm4_mac_set_key(
        &key, vector_number(record, "algorithm"), vector_number(record, "padding"),
        vector_bytes(record, "key").bytes, vector_optional(record, "key2").bytes));
    EXPECT_OK(smx_sm4_mac(&key, tag_out, tag.len, message.bytes, message.len));
    EXPECT_BYTES(tag_out, tag.bytes, tag.len);
    EXPECT_OK(smx_sm4_mac_verify(&key, tag.bytes, tag.len, message.bytes, message.len));
}

TEST_EACH_LEVEL(macs)
{
    for_each_vector("sm4_mac", check_mac);
}

TEST_EACH_LEVEL(self_test)
{
    EXPECT_OK(smx_self_test());
}
