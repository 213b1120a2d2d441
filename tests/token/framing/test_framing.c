#include <smx/framing.h>

#include "support/test.h"

enum {
    MAX_LEN = 65535
};

static uint8_t original[MAX_LEN + 1], received[MAX_LEN + 1], frame[SMX_CCID_HEADER_LEN + MAX_LEN];

static smx_assembly room_for(size_t capacity)
{
    random_fill(original, smx_min(capacity + 200, sizeof original));
    return (smx_assembly){.data = received, .capacity = capacity};
}

static void expect_message(const smx_assembly *message, const uint8_t *expected, size_t len)
{
    EXPECT(message->state == SMX_ASSEMBLY_COMPLETE && message->len == len);
    EXPECT_BYTES(message->data, expected, len);
}

static void expect_hex(const uint8_t *actual, size_t len, const char *hex)
{
    uint8_t expected[64];
    EXPECT(from_hex(expected, hex) == len);
    EXPECT_BYTES(actual, expected, len);
}

/* Each sends `original` in frames of `size`, and returns the status of the last. */
static smx_status over_ccid(smx_assembly *message, size_t len, size_t size)
{
    smx_ccid_message block = {.type = len % 2 ? SMX_CCID_TRANSFER_BLOCK : SMX_CCID_DATA_BLOCK},
                     read;
    for (size_t sent = 0, written;;) {
        EXPECT_OK(smx_ccid_split(&block, &sent, size, original, len));
        EXPECT_OK(smx_ccid_write(frame, SMX_CCID_HEADER_LEN + size, &written, &block));
        EXPECT_OK(smx_ccid_read(&read, frame, written));
        smx_status status = smx_ccid_join(message, &read);
        if (sent == len)
            return status;
        EXPECT(status == SMX_OK && message->state == SMX_ASSEMBLY_PARTIAL);
    }
}

static smx_status over_hid(smx_assembly *message, size_t len, size_t size)
{
    (void)size;
    for (size_t sent = 0;;) {
        EXPECT_OK(smx_hid_split(frame, &sent, original, len));
        smx_status status = smx_hid_join(message, frame, SMX_HID_REPORT_LEN);
        if (sent == len)
            return status;
        EXPECT(status == SMX_OK && message->state == SMX_ASSEMBLY_PARTIAL);
    }
}

static smx_status over_ble(smx_assembly *message, size_t len, size_t size)
{
    for (size_t sent = 0, written, count = 0;; count++) {
        EXPECT_OK(smx_ble_split(frame, size, &written, &sent, SMX_BLE_MESSAGE, original, len));
        EXPECT(frame[0] == (count == 0 ? 0x83 : (count - 1) % 128));
        smx_status status = smx_ble_join(message, frame, written);
        if (sent == len)
            return status;
        EXPECT(status == SMX_OK && message->state == SMX_ASSEMBLY_PARTIAL && written == size);
    }
}

static smx_status (*const transports[])(smx_assembly *, size_t, size_t) = {over_ccid, over_hid,
                                                                           over_ble};

TEST(messages_of_every_length_arrive)
{
    static const size_t sizes[] = {20, 61, 512};
    smx_assembly message = room_for(MAX_LEN);
    for (size_t i = 0; i < SMX_COUNT(transports) * SMX_COUNT(sizes); i++) {
        for (size_t len = 0; len <= MAX_LEN; len += len < 1100 ? 1 : MAX_LEN - 1100) {
            test_context("case %zu, %zu bytes", i, len);
            EXPECT_OK(transports[i % 3](&message, len, sizes[i / 3]));
            expect_message(&message, original, len);
        }
    }
}

TEST(a_message_that_does_not_fit_is_dropped_whole)
{
    for (size_t i = 0; i < SMX_COUNT(transports); i++) {
        smx_assembly message = room_for(100);
        for (size_t len = 101; len < 300; len++) {
            test_context("transport %zu, %zu bytes", i, len);
            memset(received, 0, sizeof received);
            EXPECT_STATUS(transports[i](&message, len, 20), SMX_ERR_BUFFER_TOO_SMALL);
            EXPECT(message.state == SMX_ASSEMBLY_IDLE && message.len == 0);
            EXPECT_FILLED(received, 0, 300);
            EXPECT_OK(transports[i](&message, 100, 20));
            expect_message(&message, original, 100);
        }
    }
}

TEST(ccid_messages)
{
    static const char *const parts[] = {"6f020000000107000100"
                                        "8050",
                                        "6f020000000107000300"
                                        "0000",
                                        "6f010000000107000200"
                                        "08"};
    smx_ccid_message block = {.type = SMX_CCID_TRANSFER_BLOCK, .slot = 1, .sequence = 7};
    const uint8_t apdu[] = {0x80, 0x50, 0, 0, 8};
    size_t sent = 0, len;
    for (size_t i = 0; i < SMX_COUNT(parts); i++) {
        EXPECT_OK(smx_ccid_split(&block, &sent, 2, apdu, sizeof apdu));
        EXPECT_OK(smx_ccid_write(frame, sizeof frame, &len, &block));
        expect_hex(frame, len, parts[i]);
    }
    EXPECT_STATUS(smx_ccid_split(&block, &sent, 2, apdu, sizeof apdu), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_ccid_write(frame, 10, &len, &block), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT(len == 11);

    static const struct {
        uint8_t command;
        const char *reply;
    } replies[] = {{0x6f, "80000000000107000000"},
                   {0x62, "80000000000107000000"},
                   {0x63, "81000000000107000000"},
                   {0x65, "81000000000107000000"},
                   {0x71, "81000000000107400000"}};
    for (size_t i = 0; i < SMX_COUNT(replies); i++) {
        block.type = replies[i].command;
        smx_ccid_message reply = smx_ccid_reply_to(&block);
        EXPECT_OK(smx_ccid_write(frame, sizeof frame, &len, &reply));
        expect_hex(frame, len, replies[i].reply);
    }
}

/* A frame, and what it does to the assembly that the rows before it left. */
typedef struct {
    const char *hex;
    smx_status status;
    smx_assembly_state state;
} step;

static smx_assembly play(const step *steps, size_t count, size_t padded_len,
                         smx_status (*join)(smx_assembly *, const uint8_t *, size_t))
{
    smx_assembly message = room_for(200);
    guarded area = guarded_new(128);
    for (size_t i = 0; i < count; i++) {
        test_context("step %zu", i);
        uint8_t bytes[128] = {0};
        size_t len = from_hex(bytes, steps[i].hex);
        len = padded_len != 0 ? padded_len : len;
        EXPECT_STATUS(join(&message, memcpy(guarded_place(area, AT_END, len), bytes, len), len),
                      steps[i].status);
        EXPECT(message.state == steps[i].state);
    }
    guarded_free(area);
    return message;
}

static smx_status read_and_join(smx_assembly *message, const uint8_t *in, size_t len)
{
    smx_ccid_message block;
    smx_status status = smx_ccid_read(&block, in, len);
    return status != SMX_OK ? status : smx_ccid_join(message, &block);
}

TEST(ccid_faults_and_pauses)
{
    static const step steps[] = {
        {"800000000000000000", SMX_ERR_TRUNCATED, SMX_ASSEMBLY_IDLE},
        {"8002000000000000000090", SMX_ERR_TRUNCATED, SMX_ASSEMBLY_IDLE},
        {"8000000000000000000090", SMX_ERR_TRAILING_DATA, SMX_ASSEMBLY_IDLE},
        {"80ffffffff0000000000", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"62000000000000000000", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"6f000000000000000001", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"80000000000000000004", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"80000000000000000002", SMX_ERR_FRAME_ORDER, SMX_ASSEMBLY_IDLE},
        {"80010000000000000001aa", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"80010000000000000000aa", SMX_ERR_FRAME_ORDER, SMX_ASSEMBLY_IDLE},
        {"80010000000000000001aa", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"8000000000000041fe00", SMX_ERR_LINK, SMX_ASSEMBLY_IDLE},
        {"6f010000000000ff0000aa", SMX_OK, SMX_ASSEMBLY_COMPLETE},
        {"6f000000000000001000", SMX_OK, SMX_ASSEMBLY_IDLE},
        {"8001000000000000000190", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"80000000000000800100", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"8001000000000000000201", SMX_OK, SMX_ASSEMBLY_COMPLETE},
    };
    smx_assembly message = play(steps, SMX_COUNT(steps), 0, read_and_join);
    expect_hex(message.data, message.len, "9001");
}

TEST(hid_reports)
{
    size_t sent = 0;
    memset(original, 0xaa, 63);
    EXPECT_OK(smx_hid_split(frame, &sent, original, 63));
    expect_hex(frame, 3, "21213d");
    EXPECT_FILLED(frame + 3, 0xaa, 61);
    EXPECT_OK(smx_hid_split(frame, &sent, original, 63));
    expect_hex(frame, 5, "210102aaaa");
    EXPECT_FILLED(frame + 5, 0, 59);
    EXPECT_STATUS(smx_hid_split(frame, &sent, original, 63), SMX_ERR_ARGUMENT);
    sent = 0;
    EXPECT_OK(smx_hid_split(frame, &sent, original, 61));
    expect_hex(frame, 3, "21013d");
    smx_hid_write_busy(frame);
    expect_hex(frame, 2, "21c3");
    EXPECT_FILLED(frame + 2, 0, 62);

    static const step steps[] = {
        {"220100", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"210200", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"21013e", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"21213c", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"210101", SMX_OK, SMX_ASSEMBLY_COMPLETE},
        {"21c300", SMX_OK, SMX_ASSEMBLY_IDLE},
        {"21213d", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"21c300", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"2101029000", SMX_OK, SMX_ASSEMBLY_COMPLETE},
    };
    smx_assembly message = play(steps, SMX_COUNT(steps), SMX_HID_REPORT_LEN, smx_hid_join);
    expect_hex(message.data + 61, message.len - 61, "9000");
    EXPECT_STATUS(smx_hid_join(&message, frame, 63), SMX_ERR_TRUNCATED);
    EXPECT_STATUS(smx_hid_join(&message, frame, 65), SMX_ERR_TRAILING_DATA);
}

TEST(mass_storage)
{
    smx_scsi_write_command(frame, SMX_SCSI_FETCH);
    EXPECT_BYTES(frame, "\xfe\x02GMCAPIDFS\0\0\0\0", 16);
    EXPECT(smx_scsi_read_command(frame, 16) == SMX_SCSI_FETCH);
    smx_scsi_write_command(frame, SMX_SCSI_SEND);
    EXPECT(frame[1] == 1 && smx_scsi_read_command(frame, 12) == SMX_SCSI_SEND);
    EXPECT(smx_scsi_read_command(frame, 10) == SMX_SCSI_OTHER);
    for (size_t at = 0; at < 11; at++) {
        frame[at] ^= 2;
        EXPECT(smx_scsi_read_command(frame, 16) == SMX_SCSI_OTHER);
        frame[at] ^= 2;
    }

    const uint8_t *message;
    uint8_t address;
    size_t len, message_len;
    random_fill(original, 258);
    EXPECT_OK(smx_scsi_write_data(frame, 261, &len, SMX_SCSI_TOKEN, original, 258));
    expect_hex(frame, len - 258, "120102");
    frame[0] = SMX_SCSI_CARD_IN_READER;
    EXPECT_OK(smx_scsi_read_data(&address, &message, &message_len, frame, 512));
    EXPECT(address == 0x11 && message_len == 258);
    EXPECT_BYTES(message, original, 258);
    while (len-- > 0)
        EXPECT_STATUS(smx_scsi_read_data(&address, &message, &message_len, frame, len),
                      SMX_ERR_TRUNCATED);
    frame[0] = 0x13;
    EXPECT_STATUS(smx_scsi_read_data(&address, &message, &message_len, frame, 512),
                  SMX_ERR_BAD_FRAME);
    EXPECT_STATUS(smx_scsi_write_data(frame, 260, &len, 0x12, original, 258),
                  SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_STATUS(smx_scsi_write_data(frame, 261, &len, 0x13, original, 258), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_scsi_write_data(frame, sizeof frame, &len, 0x12, original, MAX_LEN + 1),
                  SMX_ERR_INPUT_TOO_LONG);
}

/* The two examples of annex G. */
TEST(ble_fragments)
{
    static const char *const headers[] = {"810028", "00", "01"};
    static const size_t parts[] = {17, 19, 4};
    size_t sent = 0, len;
    random_fill(original, 400);
    for (size_t i = 0; i < SMX_COUNT(parts); i++) {
        EXPECT_OK(smx_ble_split(frame, 20, &len, &sent, SMX_BLE_PING, original, 40));
        expect_hex(frame, len - parts[i], headers[i]);
        EXPECT_BYTES(frame + len - parts[i], original + sent - parts[i], parts[i]);
    }
    sent = 0;
    EXPECT_STATUS(smx_ble_split(frame, 19, &len, &sent, 0x81, original, 1), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_ble_split(frame, 513, &len, &sent, 0x81, original, 1), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_ble_split(frame, 20, &len, &sent, 0x84, original, 1), SMX_ERR_ARGUMENT);
    EXPECT_STATUS(smx_ble_split(frame, 20, &len, &sent, 0x81, original, MAX_LEN + 1),
                  SMX_ERR_INPUT_TOO_LONG);
    EXPECT_OK(smx_ble_split(frame, 512, &len, &sent, SMX_BLE_PING, original, 400));
    expect_hex(frame, len - 400, "810190");
}

TEST(ble_faults)
{
    static const step steps[] = {
        {"", SMX_ERR_TRUNCATED, SMX_ASSEMBLY_IDLE},
        {"8300", SMX_ERR_TRUNCATED, SMX_ASSEMBLY_IDLE},
        {"840000", SMX_ERR_BAD_FRAME, SMX_ASSEMBLY_IDLE},
        {"00aa", SMX_ERR_FRAME_ORDER, SMX_ASSEMBLY_IDLE},
        {"830001aabb", SMX_ERR_TRAILING_DATA, SMX_ASSEMBLY_IDLE},
        {"830002aa", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"01bb", SMX_ERR_FRAME_ORDER, SMX_ASSEMBLY_IDLE},
        {"830002aa", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"830002aa", SMX_ERR_FRAME_ORDER, SMX_ASSEMBLY_IDLE},
        {"830002aa", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"00bbcc", SMX_ERR_TRAILING_DATA, SMX_ASSEMBLY_IDLE},
        {"82000101", SMX_OK, SMX_ASSEMBLY_COMPLETE},
        {"bf0001", SMX_OK, SMX_ASSEMBLY_PARTIAL},
        {"0004", SMX_OK, SMX_ASSEMBLY_COMPLETE},
    };
    smx_assembly message = play(steps, SMX_COUNT(steps), 0, smx_ble_join);
    EXPECT(message.command == SMX_BLE_ERROR);
    expect_hex(message.data, message.len, "04");
}
