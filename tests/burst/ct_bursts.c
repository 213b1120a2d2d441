#include "sm3/sm3.h"
#include "sm4/sm4.h"
#include "support/constant_time.h"

#define EXPECT(condition) expect_outcome((condition) ? SMX_OK : SMX_ERR_STATE, SMX_OK)
#include "burst/model.h"

enum {
    MOST = 64,
    LONGEST = 96
};

/* Lengths fall off, so that a pass narrows through every shape. One packet in seven is forged. */
static void run_suite(suite kind, size_t count)
{
    static uint8_t data[MOST][LONGEST], extras[128];
    packet packets[MOST];
    make_secret(data, sizeof data);
    for (size_t i = 0; i < count; i++) {
        packets[i] = (packet){.key = i,
                              .len = LONGEST - i * 37 % 90,
                              .header_len = i,
                              .iv_len = i,
                              .tag_len = i,
                              .extras = extras,
                              .in = data[i],
                              .out = data[i]};
        make_valid(&packets[i], kind);
    }
    run_burst(packets, count, kind, false);
    expect_secret(kind == CBC ? packets[0].out : packets[0].tag, 4);
    if (kind != CBC_HMAC && kind != GCM)
        return;
    for (size_t i = 0; i < count; i += 7)
        packets[i].tag[0] ^= 1;
    run_burst(packets, count, kind, true);
    for (size_t i = 0; i < count; i++)
        expect_outcome(packets[i].status, i % 7 == 0 ? SMX_ERR_BAD_TAG : SMX_OK);
}

static void bursts(void)
{
    static const size_t counts[] = {1, 3, 11, 30, 45, MOST};
    uint8_t raw_keys[16 + KEYS];
    make_secret(raw_keys, sizeof raw_keys);
    set_keys(raw_keys);
    for (suite kind = 0; kind < SUITES; kind++)
        for (size_t i = 0; i < SMX_COUNT(counts); i++)
            run_suite(kind, counts[i]);
}

int main(void)
{
    static const secret_path paths[] = {
        {"bursts, by cipher", &smx_sm4_family, bursts},
        {"bursts, by hash", &smx_sm3_lanes_family, bursts},
    };
    return check_secret_paths(paths, SMX_COUNT(paths));
}
