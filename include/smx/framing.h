/* How GM/T 0017 carries commands and replies over USB (clause 9) and Bluetooth LE (annex G). These
 * functions only convert bytes, and serve a host and a device alike. No output may overlap an
 * input.
 *
 * A sender keeps a count, `sent`, that starts at 0, and makes frames until it reaches the message's
 * length; an empty message takes one frame. A receiver gives each frame to an smx_assembly. */
#ifndef SMX_FRAMING_H
#define SMX_FRAMING_H

#include <smx/base.h>

SMX_BEGIN_DECLS

typedef enum {
    SMX_ASSEMBLY_IDLE = 0,
    SMX_ASSEMBLY_PARTIAL = 1,
    SMX_ASSEMBLY_COMPLETE = 2 /* until the next frame, which starts another message */
} smx_assembly_state;

/* A message on its way in. Set `data` and `capacity`, and zero the rest.
 *
 * A failure drops the message: SMX_ERR_BAD_FRAME, SMX_ERR_FRAME_ORDER, SMX_ERR_TRUNCATED or
 * SMX_ERR_TRAILING_DATA. One that does not fit is followed to its last frame, so that its end
 * cannot pass for another message, and only then gives SMX_ERR_BUFFER_TOO_SMALL. */
typedef struct {
    uint8_t *data;
    size_t capacity;
    size_t len;
    smx_assembly_state state;
    uint8_t command; /* of a BLE frame */
    struct {
        uint8_t overflowed, sequence;
        uint16_t missing;
    } internal;
} smx_assembly;

/* USB CCID 1.1, at the level of extended APDUs */

#define SMX_CCID_HEADER_LEN 10
#define SMX_CCID_MAX_PAYLOAD_LEN 65544

/* Types: the host's, and then the device's. */
#define SMX_CCID_POWER_ON 0x62
#define SMX_CCID_POWER_OFF 0x63
#define SMX_CCID_GET_SLOT_STATUS 0x65
#define SMX_CCID_TRANSFER_BLOCK 0x6f
#define SMX_CCID_DATA_BLOCK 0x80
#define SMX_CCID_SLOT_STATUS 0x81

/* The top two bits of a reply's `status`. */
#define SMX_CCID_FAILED 0x40
#define SMX_CCID_MORE_TIME 0x80

/* A `chain` that answers each part but the last, in a block without payload. */
#define SMX_CCID_SEND_NEXT 0x10

/* The last three bytes of the header are `status`, `error` and `chain`, as a reply names them. In a
 * TRANSFER_BLOCK, `status` is bBWI, and `chain` and `error` are the halves of wLevelParameter. */
typedef struct {
    uint8_t type, slot, sequence;
    uint8_t status, error, chain;
    const uint8_t *payload;
    size_t len;
} smx_ccid_message;

/* Takes any type, and points into `in`. SMX_ERR_TRUNCATED means that more packets must come. */
SMX_API SMX_MUST_USE smx_status smx_ccid_read(smx_ccid_message *message, const uint8_t *in,
                                              size_t len);
SMX_API SMX_MUST_USE smx_status smx_ccid_write(uint8_t *out, size_t capacity, size_t *written,
                                               const smx_ccid_message *message);

/* An empty reply of the right type, slot and sequence. It reports any command but the four above
 * as not supported. */
SMX_API smx_ccid_message smx_ccid_reply_to(const smx_ccid_message *command);

/* Sets the payload and `chain` of a block to the next part of an APDU or its reply. */
SMX_API SMX_MUST_USE smx_status smx_ccid_split(smx_ccid_message *block, size_t *sent,
                                               size_t max_payload_len, const uint8_t *in,
                                               size_t len);

/* Passes over a block that asks for more time or for the next part. SMX_ERR_LINK if the device
 * reports a failure, whose cause is `block->error`. */
SMX_API SMX_MUST_USE smx_status smx_ccid_join(smx_assembly *message, const smx_ccid_message *block);

/* USB HID: Set_Report carries the command, and Get_Report the reply. */

#define SMX_HID_REPORT_LEN 64

SMX_API SMX_MUST_USE smx_status smx_hid_split(uint8_t report[64], size_t *sent, const uint8_t *in,
                                              size_t len);

/* The report of a device that is still working. smx_hid_join passes over it. */
SMX_API void smx_hid_write_busy(uint8_t report[64]);

SMX_API SMX_MUST_USE smx_status smx_hid_join(smx_assembly *message, const uint8_t *report,
                                             size_t len);

/* USB mass storage: two SCSI commands, each with a data phase */

#define SMX_SCSI_DATA_LEN(message_len) ((message_len) + 3)

/* Addresses (NAD). A host sends the second, and a device repeats what it was sent. */
#define SMX_SCSI_CARD_IN_READER 0x11
#define SMX_SCSI_TOKEN 0x12

/* ASC and ASCQ, as REQUEST SENSE gives them. */
#define SMX_SCSI_INVALID_COMMAND 0x2000
#define SMX_SCSI_BUSY 0xcacb          /* repeat the command block */
#define SMX_SCSI_STILL_WORKING 0xcacd /* poll again */

typedef enum {
    SMX_SCSI_OTHER = 0, /* not a command of GM/T 0017 */
    SMX_SCSI_SEND = 1,
    SMX_SCSI_FETCH = 2
} smx_scsi_command;

SMX_API void smx_scsi_write_command(uint8_t block[16], smx_scsi_command command);
SMX_API smx_scsi_command smx_scsi_read_command(const uint8_t *block, size_t len);

/* SMX_ERR_INPUT_TOO_LONG past 65535 bytes. */
SMX_API SMX_MUST_USE smx_status smx_scsi_write_data(uint8_t *out, size_t capacity, size_t *written,
                                                    uint8_t address, const uint8_t *in, size_t len);

/* Points into `in`, and ignores what fills the transfer after the message. */
SMX_API SMX_MUST_USE smx_status smx_scsi_read_data(uint8_t *address, const uint8_t **message,
                                                   size_t *message_len, const uint8_t *in,
                                                   size_t len);

/* Bluetooth LE. The link must be paired and encrypted before any frame. */

/* The range of the device's tokenControlPointLength, which bounds a fragment. */
#define SMX_BLE_MIN_FRAGMENT_LEN 20
#define SMX_BLE_MAX_FRAGMENT_LEN 512

/* Commands. Only a device sends the last two, each with one of the bytes below. */
#define SMX_BLE_PING 0x81
#define SMX_BLE_MESSAGE 0x83
#define SMX_BLE_MORE_TIME 0x82
#define SMX_BLE_ERROR 0xbf

#define SMX_BLE_PROCESSING 0x01
#define SMX_BLE_WAITING 0x02

#define SMX_BLE_BAD_COMMAND 0x01
#define SMX_BLE_BAD_PARAMETER 0x02
#define SMX_BLE_BAD_LENGTH 0x03
#define SMX_BLE_BAD_SEQUENCE 0x04
#define SMX_BLE_TIMEOUT 0x05
#define SMX_BLE_OTHER_ERROR 0x7f

/* Every fragment of a frame takes the same `max_fragment_len`, which is also the room in `out`.
 * SMX_ERR_INPUT_TOO_LONG past 65535 bytes. */
SMX_API SMX_MUST_USE smx_status smx_ble_split(uint8_t *out, size_t max_fragment_len,
                                              size_t *written, size_t *sent, uint8_t command,
                                              const uint8_t *in, size_t len);
SMX_API SMX_MUST_USE smx_status smx_ble_join(smx_assembly *frame, const uint8_t *fragment,
                                             size_t len);

SMX_END_DECLS
#endif
