/* The first byte picks a link layer and a suite. The rest is a frame, and the cipher is left out,
 * so that mutations reach what only a holder of the key could send. */
#include <stdlib.h>

#include "../../examples/esp_packets.h"

#define REQUIRE(condition) ((condition) ? (void)0 : abort())

static void require_within(span part, span whole)
{
    REQUIRE(part.bytes >= whole.bytes && part.len <= whole.len &&
            (size_t)(part.bytes - whole.bytes) <= whole.len - part.len);
}

static void seal_and_open(const esp_suite *suite, span ip)
{
    size_t len = padded_len(suite, ip.len);
    uint8_t *payload = malloc(len);
    span inner;
    put_payload(payload, len, ip);
    REQUIRE(len % suite->alignment == 0 && find_inner(&inner, (span){payload, len}) == PASSED);
    REQUIRE(inner.len == ip.len && memcmp(inner.bytes, ip.bytes, ip.len) == 0);
    free(payload);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static const link_layer links[] = {{0, UNTYPED}, {4, UNTYPED}, {14, 12}, {16, 14}, {20, 0}};
    if (size == 0)
        return 0;
    const esp_suite *suite = &esp_suites[data[0] % 4];
    span frame = {data + 1, size - 1}, ip, esp, payload, inner;
    if (find_ip(&ip, links[data[0] / 4 % 5], frame) != PASSED)
        return 0;
    require_within(ip, frame);
    require_within(ip_addresses(ip), ip);
    seal_and_open(suite, ip);

    if (find_esp(&esp, ip) != PASSED || measure_payload(&payload.len, suite, esp) != PASSED)
        return 0;
    REQUIRE(esp.len <= MAX_PACKET_LEN);
    payload.bytes = esp.bytes + payload_offset(suite);
    require_within((span){payload.bytes, payload.len + suite->tag_len}, ip);
    if (find_inner(&inner, payload) == PASSED)
        require_within(inner, payload);
    return 0;
}
