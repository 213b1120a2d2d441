/* The input is a capacity, and then frames that each follow a byte with their length. Every
 * transport gets them all, and what a decoder accepts must encode as it came. */
#include <smx/framing.h>
#include <stdlib.h>

#include "base/base.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static void check(const smx_assembly *message, smx_status status)
{
    REQUIRE(message->len <= message->capacity);
    REQUIRE(status == SMX_OK || (message->state == SMX_ASSEMBLY_IDLE && message->len == 0));
}

static void read_frame(smx_assembly messages[3], const uint8_t *frame, size_t len)
{
    uint8_t again[256], address;
    const uint8_t *payload;
    size_t written, payload_len;
    smx_ccid_message block;
    check(&messages[0], smx_hid_join(&messages[0], frame, len));
    check(&messages[1], smx_ble_join(&messages[1], frame, len));
    if (smx_ccid_read(&block, frame, len) == SMX_OK) {
        check(&messages[2], smx_ccid_join(&messages[2], &block));
        REQUIRE(smx_ccid_write(again, len, &written, &block) == SMX_OK);
        REQUIRE(written == len && memcmp(again, frame, len) == 0);
    }
    if (smx_scsi_read_data(&address, &payload, &payload_len, frame, len) == SMX_OK) {
        REQUIRE(smx_scsi_write_data(again, len, &written, address, payload, payload_len) == SMX_OK);
        REQUIRE(memcmp(again, frame, written) == 0);
    }
    smx_scsi_command command = smx_scsi_read_command(frame, len);
    smx_scsi_write_command(again, command);
    REQUIRE(command == SMX_SCSI_OTHER || memcmp(again, frame, 11) == 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    smx_assembly messages[3];
    for (size_t i = 0; i < SMX_COUNT(messages); i++)
        messages[i] = (smx_assembly){.data = malloc(data[0] + 1U), .capacity = data[0] + 1U};
    for (size_t at = 1; at < size;) {
        /* A copy that ends where its allocation does. */
        size_t len = smx_min(data[at], size - at - 1);
        uint8_t *copy = memcpy(malloc(len + 1), data + at, len + 1);
        read_frame(messages, copy + 1, len);
        free(copy);
        at += len + 1;
    }
    for (size_t i = 0; i < SMX_COUNT(messages); i++)
        free(messages[i].data);
    return 0;
}
