/* TLCP's CBC records. */
#include "support/test.h"
#include "vpn/plain_record.h"

enum {
    ROOM = SMX_TLCP_CBC_MAX_FRAGMENT_LEN + 16
};

static smx_sm4_key cipher_key;
static smx_hmac_sm3_key mac_key;
static guarded input_area, output_area;
static uint8_t body[ROOM], fragment[ROOM];

static void set_up(void)
{
    smx_sm4_set_key(&cipher_key, raw_cipher_key);
    smx_hmac_sm3_set_key(&mac_key, raw_mac_key, sizeof raw_mac_key);
    input_area = guarded_new(ROOM);
    output_area = guarded_new(ROOM);
}

/* Fills `body` and `fragment`, and returns the fragment's length. */
static size_t make_record(size_t content_len, size_t padding_len)
{
    test_context("content of %zu bytes, padding of %zu", content_len, padding_len);
    random_fill(fragment, 16);
    random_fill(body, content_len);
    finish_body(body, content_len, padding_len);
    EXPECT(encrypt_body(fragment, body, content_len + 32 + padding_len));
    return 16 + content_len + 32 + padding_len;
}

/* Opens `fragment` between guard pages. Nothing but the content may be left in the output. */
static void expect_open(const smx_tlcp_record_info *info, size_t len, smx_status verdict,
                        size_t content_len)
{
    int placement = (int)random_below(PLACEMENTS);
    uint8_t *in = memcpy(guarded_place(input_area, placement, len), fragment, len);
    uint8_t *out = memset(guarded_place(output_area, placement, len - 16), 0xaa, len - 16);
    size_t written = SIZE_MAX;
    EXPECT_STATUS(smx_tlcp_cbc_open(&cipher_key, &mac_key, out, len - 16, &written, info, in, len),
                  verdict);
    EXPECT(written == content_len);
    EXPECT_BYTES(out, body, content_len);
    EXPECT_FILLED(out + content_len, 0, len - 16 - content_len);
}

static void check_seal_and_open(size_t content_len)
{
    size_t len = make_record(content_len, 16 - content_len % 16), written;
    uint8_t *in = memcpy(guarded_place(input_area, AT_END, content_len), body, content_len);
    uint8_t *out = guarded_place(output_area, AT_END, len);
    EXPECT(len == SMX_TLCP_CBC_SEALED_LEN(content_len));
    EXPECT_OK(smx_tlcp_cbc_seal(&cipher_key, &mac_key, out, len, &written, &record_info, fragment,
                                content_len != 0 ? in : NULL, content_len));
    EXPECT(written == len);
    EXPECT_BYTES(out, fragment, len);
    expect_open(&record_info, len, SMX_OK, content_len);
}

TEST_EACH_LEVEL(records_match_openssl)
{
    set_up();
    for (size_t content_len = 0; content_len <= 340; content_len++)
        check_seal_and_open(content_len);
    check_seal_and_open(SMX_TLCP_MAX_CONTENT_LEN);
}

TEST(every_padding_opens)
{
    set_up();
    for (size_t content_len = 0; content_len <= 340; content_len++)
        for (size_t padding_len = 16 - content_len % 16; padding_len <= 256; padding_len += 16)
            expect_open(&record_info, make_record(content_len, padding_len), SMX_OK, content_len);
}

TEST(a_change_to_any_byte_gives_one_error_and_no_plaintext)
{
    static const size_t shapes[][2] = {{0, 16}, {15, 1}, {0, 256}, {48, 256}, {300, 4}};
    set_up();
    for (size_t shape = 0; shape < SMX_COUNT(shapes); shape++) {
        size_t len = make_record(shapes[shape][0], shapes[shape][1]);
        for (size_t i = 0; i < len - 16; i++) {
            body[i] ^= 1 << i % 8;
            EXPECT(encrypt_body(fragment, body, len - 16));
            expect_open(&record_info, len, SMX_ERR_BAD_TAG, 0);
            body[i] ^= 1 << i % 8;
        }
    }
}

TEST(padding_that_leaves_no_room_for_the_mac_is_refused)
{
    set_up();
    for (size_t body_len = 48; body_len <= 272; body_len += 16) {
        for (size_t last = body_len - 32; last <= 255; last++) {
            test_context("%zu bytes of %zu", body_len, last);
            EXPECT(encrypt_body(fragment, memset(body, (int)last, body_len), body_len));
            expect_open(&record_info, 16 + body_len, SMX_ERR_BAD_TAG, 0);
        }
    }
}

/* Bad padding is treated as one byte long, so this is the MAC that gets compared. */
TEST(a_right_mac_does_not_excuse_bad_padding)
{
    set_up();
    size_t len = make_record(31, 1);
    for (unsigned last = 1; last <= 255; last++) {
        body[len - 17] = (uint8_t)last;
        EXPECT(encrypt_body(fragment, body, len - 16));
        expect_open(&record_info, len, SMX_ERR_BAD_TAG, 0);
    }
}

TEST(the_mac_covers_sequence_type_and_version)
{
    smx_tlcp_record_info others[] = {record_info, record_info, record_info, record_info};
    others[0].sequence++;
    others[1].sequence ^= UINT64_C(1) << 63;
    others[2].type++;
    others[3].version = SMX_TLCP_VERSION;
    set_up();
    size_t len = make_record(20, 12);
    for (size_t i = 0; i < SMX_COUNT(others); i++)
        expect_open(&others[i], len, SMX_ERR_BAD_TAG, 0);
}

TEST(buffers_may_overlap_in_any_way)
{
    uint8_t buffer[300], *middle = buffer + 40;
    set_up();
    size_t len = make_record(100, 12), written;
    for (uint8_t *other = buffer; other <= buffer + 80; other++) {
        memcpy(other, fragment, 16);
        memcpy(other + 16, body, 100);
        EXPECT_OK(smx_tlcp_cbc_seal(&cipher_key, &mac_key, middle, len, &written, &record_info,
                                    other, other + 16, 100));
        EXPECT_BYTES(middle, fragment, len);
        EXPECT_OK(smx_tlcp_cbc_open(&cipher_key, &mac_key, other, len, &written, &record_info,
                                    middle, len));
        EXPECT_BYTES(other, body, 100);
    }
}

TEST(the_longest_content_and_padding_are_the_limit)
{
    set_up();
    expect_open(&record_info, make_record(16384, 256), SMX_OK, 16384);
    expect_open(&record_info, make_record(16385, 15), SMX_ERR_INPUT_TOO_LONG, 0);
}

TEST(a_refusal_writes_nothing)
{
    static const struct {
        bool seals;
        smx_status status;
        size_t len, capacity, written;
    } cases[] = {
        {true, SMX_ERR_INPUT_TOO_LONG, 16385, ROOM, 0},
        {true, SMX_ERR_INPUT_TOO_LONG, SIZE_MAX, ROOM, 0},
        {true, SMX_ERR_BUFFER_TOO_SMALL, 16, 79, 80},
        {false, SMX_ERR_INPUT_TOO_SHORT, 0, ROOM, 0},
        {false, SMX_ERR_INPUT_TOO_SHORT, 48, ROOM, 0},
        {false, SMX_ERR_PARTIAL_BLOCK, 65, ROOM, 0},
        {false, SMX_ERR_INPUT_TOO_LONG, ROOM, ROOM, 0},
        {false, SMX_ERR_BUFFER_TOO_SMALL, 64, 47, 48},
    };
    set_up();
    memset(body, 0xaa, sizeof body);
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        size_t written = SIZE_MAX, capacity = cases[i].capacity, len = cases[i].len;
        test_context("case %zu", i);
        smx_status status = cases[i].seals
                                ? smx_tlcp_cbc_seal(&cipher_key, &mac_key, body, capacity, &written,
                                                    &record_info, fragment, fragment, len)
                                : smx_tlcp_cbc_open(&cipher_key, &mac_key, body, capacity, &written,
                                                    &record_info, fragment, len);
        EXPECT_STATUS(status, cases[i].status);
        EXPECT(written == cases[i].written);
        EXPECT_FILLED(body, 0xaa, sizeof body);
    }
}
