/* GCM and CCM against libgcrypt. */
#include "sm4/reference.h"
#include "sm4/sm4.h"

enum {
    GCM = GCRY_CIPHER_MODE_GCM,
    CCM = GCRY_CIPHER_MODE_CCM,
    ROOM = 70000
};

static uint8_t plain[ROOM], aad[ROOM], expected[ROOM], expected_tag[16], scratch[ROOM];
static smx_sm4_gcm_key gcm_key;
static smx_sm4_key ccm_key;

static aead_case new_case(size_t iv_len, size_t aad_len, size_t len)
{
    aead_case c = {
        .aad = aad, .in = plain, .iv_len = iv_len, .aad_len = aad_len, .len = len, .tag_len = 16};
    random_fill(c.key, sizeof c.key);
    random_fill(c.iv, sizeof c.iv);
    random_fill(plain, len);
    random_fill(aad, aad_len);
    smx_sm4_gcm_set_key(&gcm_key, c.key);
    smx_sm4_set_key(&ccm_key, c.key);
    return c;
}

static smx_status seal(int mode, uint8_t *out, uint8_t *tag, const aead_case *c)
{
    if (mode == GCM)
        return smx_sm4_gcm_seal(&gcm_key, out, tag, c->tag_len, c->iv, c->iv_len, c->aad,
                                c->aad_len, c->in, c->len);
    return smx_sm4_ccm_seal(&ccm_key, out, tag, c->tag_len, c->iv, c->iv_len, c->aad, c->aad_len,
                            c->in, c->len);
}

static smx_status open_in_place(int mode, uint8_t *data, const uint8_t *tag, const aead_case *c)
{
    if (mode == GCM)
        return smx_sm4_gcm_open(&gcm_key, data, tag, c->tag_len, c->iv, c->iv_len, c->aad,
                                c->aad_len, data, c->len);
    return smx_sm4_ccm_open(&ccm_key, data, tag, c->tag_len, c->iv, c->iv_len, c->aad, c->aad_len,
                            data, c->len);
}

static void check_against_guards(int mode, aead_case c)
{
    static guarded inputs, outputs, aads, tags;
    if (inputs.start == NULL)
        inputs = guarded_new(ROOM), outputs = guarded_new(ROOM), aads = guarded_new(ROOM),
        tags = guarded_new(16);
    test_context("mode %d, IV %zu, AAD %zu, %zu bytes", mode, c.iv_len, c.aad_len, c.len);
    reference_seal(mode, expected, expected_tag, &c);
    for (int placement = 0; placement < PLACEMENTS; placement++) {
        uint8_t *out = guarded_place(outputs, placement, c.len),
                *tag = guarded_place(tags, placement, c.tag_len);
        c.in = memcpy(guarded_place(inputs, placement, c.len), plain, c.len);
        c.aad = memcpy(guarded_place(aads, placement, c.aad_len), aad, c.aad_len);
        EXPECT_OK(seal(mode, out, tag, &c));
        EXPECT_BYTES(out, expected, c.len);
        EXPECT_BYTES(tag, expected_tag, c.tag_len);
        EXPECT_OK(open_in_place(mode, out, tag, &c));
        EXPECT_BYTES(out, plain, c.len);
    }
}

TEST_EACH_LEVEL(gcm_matches_at_every_length)
{
    aead_case c = new_case(12, 600, LONGEST);
    for (c.len = 0; c.len <= LONGEST; c.len = next_length(c.len, 1)) {
        c.aad_len = c.len % 3 * random_below(20);
        check_against_guards(GCM, c);
    }
    for (c.aad_len = 0; c.aad_len <= 600; c.aad_len = next_length(c.aad_len, 1)) {
        c.len = c.aad_len % 2 * random_below(600);
        check_against_guards(GCM, c);
    }
    for (c.aad_len = 5, c.len = 33, c.iv_len = 1; c.iv_len <= sizeof c.iv; c.iv_len++)
        check_against_guards(GCM, c);
    check_against_guards(GCM, new_case(12, 1100, 3 * SMX_GCM_PIECE + 5));
}

/* The product in GHASH's field, bit by bit as NIST SP 800-38D section 6.3 has it. */
static void field_multiply(uint8_t x[16], const uint8_t y[16])
{
    uint8_t product[16] = {0}, shifted[16];
    memcpy(shifted, y, 16);
    for (size_t bit = 0; bit < 128; bit++) {
        if (x[bit / 8] >> (7 - bit % 8) & 1)
            smx_xor(product, product, shifted, 16);
        smx_xts_step(shifted, true, shifted);
    }
    memcpy(x, product, 16);
}

/* With a 16-byte IV the first counter is (IV * H + 128) * H, which can be solved for the IV. */
TEST_EACH_LEVEL(gcm_counter_wraps_in_32_bits_in_every_lane)
{
    aead_case c = new_case(16, 0, 16 * 330);
    uint8_t h[16] = {0}, inverse[16] = {0x80}, first[16], counter[16];
    smx_sm4_encrypt_block(&ccm_key, h, h);
    for (size_t i = 1; i < 128; i++) {
        field_multiply(h, h);
        field_multiply(inverse, h);
    }
    for (uint32_t lane = 0; lane < 325; lane = (uint32_t)next_length(16 * lane, 16) / 16) {
        random_fill(first, 12);
        smx_store_be32(first + 12, UINT32_MAX - lane);
        memcpy(c.iv, first, 16);
        field_multiply(c.iv, inverse);
        c.iv[15] ^= 128;
        field_multiply(c.iv, inverse);
        c.len = 16 * smx_min(lane + 1 + random_below(70), 330);
        check_against_guards(GCM, c);

        /* Block `lane` must have used the same upper 96 bits, and zero below. */
        memcpy(counter, first, 12);
        smx_store_be32(counter + 12, 0);
        smx_sm4_encrypt_block(&ccm_key, counter, counter);
        smx_xor(counter, counter, plain + 16 * lane, 16);
        EXPECT_BYTES(expected + 16 * lane, counter, 16);
    }
}

TEST_EACH_LEVEL(ccm_matches_for_every_parameter)
{
    aead_case c = new_case(12, 40, 300);
    for (c.len = 0; c.len <= 300; c.len = next_length(c.len, 1)) {
        c.iv_len = 7 + c.len % 7;
        c.tag_len = 4 + c.len / 7 % 7 * 2;
        c.aad_len = c.len % 40;
        check_against_guards(CCM, c);
    }
}

TEST(ccm_encodes_long_aad)
{
    for (size_t aad_len = 0xfeff; aad_len <= 0xff00; aad_len++)
        check_against_guards(CCM, new_case(13, aad_len, 20));
    check_against_guards(CCM, new_case(13, 0x10001, 0xffff));
}

static void gcm_in_pieces(uint8_t *data, uint8_t *tag, smx_aead_phase phase, const aead_case *c,
                          size_t cut)
{
    const size_t cuts[] = {0, cut, cut, c->len}, aad_cut = cut % (c->aad_len + 1);
    smx_sm4_gcm_ctx ctx;
    EXPECT_OK(smx_sm4_gcm_init(&ctx, &gcm_key, c->iv, c->iv_len));
    EXPECT_OK(smx_sm4_gcm_update_aad(&ctx, aad, aad_cut));
    EXPECT_OK(smx_sm4_gcm_update_aad(&ctx, aad + aad_cut, c->aad_len - aad_cut));
    for (size_t i = 0; i < 3 && c->len != 0; i++) {
        uint8_t *piece = data + cuts[i];
        size_t len = cuts[i + 1] - cuts[i];
        if (phase == SMX_AEAD_VERIFYING)
            EXPECT_OK(smx_sm4_gcm_verify_update(&ctx, piece, len));
        else
            EXPECT_OK((phase == SMX_AEAD_SEALING
                           ? smx_sm4_gcm_seal_update
                           : smx_sm4_gcm_open_update_unverified)(&ctx, piece, piece, len));
    }
    EXPECT_OK(phase == SMX_AEAD_SEALING ? smx_sm4_gcm_seal_final(&ctx, tag, 16)
                                        : smx_sm4_gcm_open_final(&ctx, tag, 16));
    EXPECT_FILLED(&ctx, 0, sizeof ctx);
}

static void ccm_in_pieces(uint8_t *data, uint8_t *tag, smx_aead_phase phase, const aead_case *c,
                          size_t cut)
{
    const size_t cuts[] = {0, cut, cut, c->len}, aad_cut = cut % (c->aad_len + 1);
    smx_sm4_ccm_ctx ctx;
    EXPECT_OK(smx_sm4_ccm_init(&ctx, &ccm_key, 16, c->iv, c->iv_len, c->aad_len, c->len));
    EXPECT_OK(smx_sm4_ccm_update_aad(&ctx, aad, aad_cut));
    EXPECT_OK(smx_sm4_ccm_update_aad(&ctx, aad + aad_cut, c->aad_len - aad_cut));
    for (size_t i = 0; i < 3; i++)
        EXPECT_OK((phase == SMX_AEAD_SEALING ? smx_sm4_ccm_seal_update
                                             : smx_sm4_ccm_open_update_unverified)(
            &ctx, data + cuts[i], data + cuts[i], cuts[i + 1] - cuts[i]));
    EXPECT_OK(phase == SMX_AEAD_SEALING ? smx_sm4_ccm_seal_final(&ctx, tag, 16)
                                        : smx_sm4_ccm_open_final(&ctx, tag, 16));
    EXPECT_FILLED(&ctx, 0, sizeof ctx);
}

static void check_splits(int mode, aead_case c, size_t stride)
{
    uint8_t tag[16], *data = scratch + 1;
    reference_seal(mode, expected, expected_tag, &c);
    memcpy(data, plain, c.len);
    for (size_t cut = 0; cut <= c.len; cut += stride) {
        test_context("mode %d, %zu bytes cut at %zu", mode, c.len, cut);
        (mode == GCM ? gcm_in_pieces : ccm_in_pieces)(data, tag, SMX_AEAD_SEALING, &c, cut);
        EXPECT_BYTES(data, expected, c.len);
        EXPECT_BYTES(tag, expected_tag, 16);
        if (mode == GCM)
            gcm_in_pieces(data, tag, SMX_AEAD_VERIFYING, &c, cut);
        (mode == GCM ? gcm_in_pieces : ccm_in_pieces)(data, tag, SMX_AEAD_OPENING, &c, cut);
        EXPECT_BYTES(data, plain, c.len);
    }
}

TEST_EACH_LEVEL(every_split_equals_one_call)
{
    size_t stride = test_is_emulated() ? 23 : 1;
    check_splits(GCM, new_case(12, 37, 131), stride);
    check_splits(GCM, new_case(7, 32, 64), stride);
    check_splits(GCM, new_case(12, 21, 0), stride);
    check_splits(GCM, new_case(12, 0, 2 * SMX_GCM_PIECE + 9), 2731 * stride);
    check_splits(CCM, new_case(12, 37, 131), stride);
    check_splits(CCM, new_case(7, 14, 64), stride);
}

TEST(any_changed_bit_fails_and_leaves_no_plaintext)
{
    for (int mode = CCM; mode <= GCM; mode++) {
        aead_case c = new_case(12, 9, 35);
        uint8_t *parts[] = {expected, expected_tag, aad, c.iv};
        const size_t lens[] = {c.len, c.tag_len, c.aad_len, c.iv_len};
        reference_seal(mode, expected, expected_tag, &c);
        for (size_t part = 0; part < 4; part++) {
            for (size_t bit = 0; bit < 8 * lens[part]; bit++) {
                parts[part][bit / 8] ^= 1 << bit % 8;
                memcpy(scratch, expected, c.len);
                EXPECT_STATUS(open_in_place(mode, scratch, expected_tag, &c), SMX_ERR_BAD_TAG);
                EXPECT_FILLED(scratch, 0, c.len);
                parts[part][bit / 8] ^= 1 << bit % 8;
            }
        }
    }
}

static void expect_refusal(int mode, aead_case c, smx_status status)
{
    uint8_t out[32];
    memset(out, 0xaa, sizeof out);
    EXPECT_STATUS(seal(mode, out, out, &c), status);
    EXPECT_STATUS(open_in_place(mode, out, expected_tag, &c), status);
    EXPECT_FILLED(out, 0xaa, sizeof out);
}

TEST(lengths_outside_the_limits_are_refused)
{
    const aead_case good = new_case(12, 0, 16);
    for (aead_case c = good; c.tag_len-- != 0;) {
        if (c.tag_len >= 12 || c.tag_len == 8 || c.tag_len == 4)
            check_against_guards(GCM, c);
        else
            expect_refusal(GCM, c, SMX_ERR_TAG_LENGTH);
        if (c.tag_len < 4 || c.tag_len % 2 != 0)
            expect_refusal(CCM, c, SMX_ERR_TAG_LENGTH);
    }
    expect_refusal(GCM, (aead_case){.iv_len = 12, .tag_len = 17}, SMX_ERR_TAG_LENGTH);
    expect_refusal(CCM, (aead_case){.iv_len = 12, .tag_len = 18}, SMX_ERR_TAG_LENGTH);
    expect_refusal(GCM, (aead_case){.iv_len = 0, .tag_len = 16}, SMX_ERR_IV_LENGTH);
    expect_refusal(CCM, (aead_case){.iv_len = 6, .tag_len = 16}, SMX_ERR_IV_LENGTH);
    expect_refusal(CCM, (aead_case){.iv_len = 14, .tag_len = 16}, SMX_ERR_IV_LENGTH);
    expect_refusal(CCM, (aead_case){.iv_len = 13, .tag_len = 16, .len = 1 << 16},
                   SMX_ERR_INPUT_TOO_LONG);
#if SIZE_MAX > UINT32_MAX
    expect_refusal(GCM, (aead_case){.iv_len = 12, .tag_len = 16, .len = SMX_SM4_GCM_MAX_LEN + 1},
                   SMX_ERR_INPUT_TOO_LONG);
    expect_refusal(GCM, (aead_case){.iv_len = 12, .tag_len = 16, .aad_len = SIZE_MAX / 8 + 1},
                   SMX_ERR_INPUT_TOO_LONG);
#endif
}

TEST(gcm_stream_checks_every_byte_of_the_tag)
{
    aead_case c = new_case(12, 0, 0);
    for (size_t i = 0; i <= 16; i++) {
        smx_sm4_gcm_ctx ctx;
        uint8_t tag[17] = {0};
        EXPECT_OK(seal(GCM, scratch, tag, &c));
        tag[i] ^= 1;
        EXPECT_OK(smx_sm4_gcm_init(&ctx, &gcm_key, c.iv, 12));
        EXPECT_STATUS(smx_sm4_gcm_open_final(&ctx, tag, 16), i < 16 ? SMX_ERR_BAD_TAG : SMX_OK);
    }
}

TEST(gcm_stream_enforces_its_order_and_limit)
{
    aead_case c = new_case(12, 0, 0);
    smx_sm4_gcm_ctx ctx;
    uint8_t tag[16] = {0};
    EXPECT_STATUS(smx_sm4_gcm_init(&ctx, &gcm_key, c.iv, 0), SMX_ERR_IV_LENGTH);
    EXPECT_STATUS(smx_sm4_gcm_seal_update(&ctx, scratch, plain, 1), SMX_ERR_STATE);
    EXPECT_OK(smx_sm4_gcm_init(&ctx, &gcm_key, c.iv, 12));
    EXPECT_OK(smx_sm4_gcm_open_update_unverified(&ctx, scratch, plain, 1));
    EXPECT_STATUS(smx_sm4_gcm_update_aad(&ctx, aad, 1), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm4_gcm_verify_update(&ctx, plain, 1), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm4_gcm_seal_final(&ctx, tag, 16), SMX_ERR_STATE);
#if SIZE_MAX > UINT32_MAX
    EXPECT_STATUS(smx_sm4_gcm_open_update_unverified(&ctx, scratch, plain, SMX_SM4_GCM_MAX_LEN),
                  SMX_ERR_INPUT_TOO_LONG);
#endif
    EXPECT_STATUS(smx_sm4_gcm_open_final(&ctx, tag, 0), SMX_ERR_TAG_LENGTH);
    EXPECT_STATUS(smx_sm4_gcm_open_final(&ctx, tag, 16), SMX_ERR_BAD_TAG);
    EXPECT_STATUS(smx_sm4_gcm_open_final(&ctx, tag, 16), SMX_ERR_STATE);
}

TEST(ccm_stream_holds_to_the_announced_lengths)
{
    aead_case c = new_case(12, 0, 0);
    smx_sm4_ccm_ctx ctx;
    uint8_t tag[16] = {0};
    EXPECT_OK(smx_sm4_ccm_init(&ctx, &ccm_key, 8, c.iv, 12, 2, 3));
    EXPECT_STATUS(smx_sm4_ccm_update_aad(&ctx, aad, 3), SMX_ERR_LENGTH_MISMATCH);
    EXPECT_STATUS(smx_sm4_ccm_seal_update(&ctx, scratch, plain, 1), SMX_ERR_LENGTH_MISMATCH);
    EXPECT_OK(smx_sm4_ccm_update_aad(&ctx, aad, 2));
    EXPECT_STATUS(smx_sm4_ccm_seal_update(&ctx, scratch, plain, 4), SMX_ERR_LENGTH_MISMATCH);
    EXPECT_OK(smx_sm4_ccm_seal_update(&ctx, scratch, plain, 2));
    EXPECT_STATUS(smx_sm4_ccm_seal_final(&ctx, tag, 8), SMX_ERR_LENGTH_MISMATCH);
    EXPECT_OK(smx_sm4_ccm_seal_update(&ctx, scratch, plain, 1));
    EXPECT_STATUS(smx_sm4_ccm_open_final(&ctx, tag, 8), SMX_ERR_STATE);
    EXPECT_STATUS(smx_sm4_ccm_seal_final(&ctx, tag, 16), SMX_ERR_TAG_LENGTH);
    EXPECT_OK(smx_sm4_ccm_seal_final(&ctx, tag, 8));
}
