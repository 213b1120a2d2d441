/* GM/T 0017 clause 9.4. A report is a mark, a kind, a length and the payload. */
#include "token/framing/framing.h"

enum {
    HEADER_LEN = 3,
    MAX_PAYLOAD_LEN = SMX_HID_REPORT_LEN - HEADER_LEN,

    MARK = 0x21,
    MORE_FOLLOWS = 0x21,
    LAST = 0x01,
    BUSY = 0xc3
};

static void start_report(uint8_t *report, uint8_t kind, size_t len)
{
    memset(report, 0, SMX_HID_REPORT_LEN);
    report[0] = MARK;
    report[1] = kind;
    report[2] = (uint8_t)len;
}

smx_status smx_hid_split(uint8_t report[64], size_t *sent, const uint8_t *in, size_t len)
{
    if (!smx_frame_is_due(*sent, len))
        return SMX_ERR_ARGUMENT;
    size_t part = smx_min(len - *sent, MAX_PAYLOAD_LEN);
    start_report(report, *sent + part < len ? MORE_FOLLOWS : LAST, part);
    if (part != 0)
        memcpy(report + HEADER_LEN, in + *sent, part);
    *sent += part;
    return SMX_OK;
}

void smx_hid_write_busy(uint8_t report[64])
{
    start_report(report, BUSY, 0);
}

smx_status smx_hid_join(smx_assembly *message, const uint8_t *report, size_t len)
{
    if (len != SMX_HID_REPORT_LEN)
        return smx_assembly_drop(message, len < SMX_HID_REPORT_LEN ? SMX_ERR_TRUNCATED
                                                                   : SMX_ERR_TRAILING_DATA);
    uint8_t kind = report[1], part = report[2];
    bool is_known = (kind == BUSY && part == 0) || (kind == LAST && part <= MAX_PAYLOAD_LEN) ||
                    (kind == MORE_FOLLOWS && part == MAX_PAYLOAD_LEN);
    if (report[0] != MARK || !is_known)
        return smx_assembly_drop(message, SMX_ERR_BAD_FRAME);
    return kind == BUSY ? smx_assembly_skip(message)
                        : smx_assembly_add(message, report + HEADER_LEN, part, kind == LAST);
}
