/* The gateway's packet formats: link layers, IP, and ESP (RFC 4303). It knows no keys and no files,
 * and trusts no length that it reads. */
#ifndef ESP_PACKETS_H
#define ESP_PACKETS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

enum {
    MAX_PACKET_LEN = 65535,
    IPV4_HEADER_LEN = 20,
    IPV6_HEADER_LEN = 40,
    ESP_HEADER_LEN = 8,  /* the SPI and the sequence number */
    ESP_TRAILER_LEN = 2, /* the length of the padding, and the next header */

    PROTOCOL_IPV4 = 4,
    PROTOCOL_IPV6 = 41,
    PROTOCOL_IPV6_FRAGMENT = 44,
    PROTOCOL_ESP = 50,

    UNTYPED = -1
};

/* What becomes of a frame. Those from FORGED on are signs of damage or of an attack. */
typedef enum {
    PASSED,
    NOT_IP,
    CUT_SHORT,
    BAD_IP,
    TOO_LONG,
    NOT_ESP,
    FRAGMENT,
    UNKNOWN_SPI,
    NOT_A_TUNNEL,
    FORGED,
    BAD_ESP,
    FATE_COUNT
} fate;

typedef struct {
    const uint8_t *bytes;
    size_t len;
} span;

typedef struct {
    size_t header_len;
    int ethertype_at; /* or UNTYPED, if IP always follows */
} link_layer;

typedef struct {
    const char *name;
    bool is_gcm;
    size_t key_len, iv_len, alignment, tag_len;
} esp_suite;

/* A CBC key is SM4's 16 bytes and then HMAC's 32. GCM is framed as RFC 4106 frames AES-GCM, so its
 * key is SM4's 16 bytes and then 4 of salt. */
static const esp_suite esp_suites[] = {
    {"cbc", false, 48, 16, 16, 16},
    {"cbc-96", false, 48, 16, 16, 12},
    {"cbc-256", false, 48, 16, 16, 32},
    {"gcm", true, 20, 8, 4, 16},
};

static inline uint64_t get_number(const uint8_t *in, size_t len)
{
    uint64_t number = 0;
    for (size_t i = 0; i < len; i++)
        number = number << 8 | in[i];
    return number;
}

static inline void put_number(uint8_t *out, size_t len, uint64_t number)
{
    for (; len != 0; number >>= 8)
        out[--len] = (uint8_t)number;
}

static inline span after(span whole, size_t offset)
{
    return (span){whole.bytes + offset, whole.len - offset};
}

static inline bool is_ipv4(span ip)
{
    return ip.bytes[0] >> 4 == 4;
}

static inline size_t ip_header_len(span ip)
{
    return is_ipv4(ip) ? 4U * (ip.bytes[0] & 15U) : IPV6_HEADER_LEN;
}

/* Drops what follows an IP packet, such as Ethernet's padding. */
static inline fate trim_ip(span *ip)
{
    if (ip->len < IPV4_HEADER_LEN)
        return CUT_SHORT;
    if (!is_ipv4(*ip) && ip->bytes[0] >> 4 != 6)
        return NOT_IP;
    uint64_t len = is_ipv4(*ip) ? get_number(ip->bytes + 2, 2)
                                : IPV6_HEADER_LEN + get_number(ip->bytes + 4, 2);
    if (ip_header_len(*ip) < IPV4_HEADER_LEN || len < ip_header_len(*ip))
        return BAD_IP;
    if (len > ip->len)
        return CUT_SHORT;
    ip->len = (size_t)len;
    return PASSED;
}

static inline fate find_ip(span *ip, link_layer link, span frame)
{
    if (frame.len < link.header_len)
        return CUT_SHORT;
    *ip = after(frame, link.header_len);
    if (link.ethertype_at == UNTYPED)
        return trim_ip(ip);
    uint64_t type = get_number(frame.bytes + link.ethertype_at, 2);
    while (type == 0x8100 || type == 0x88a8 || type == 0x9100) { /* VLAN tags */
        if (ip->len < 4)
            return CUT_SHORT;
        type = get_number(ip->bytes + 2, 2);
        *ip = after(*ip, 4);
    }
    return type == 0x0800 || type == 0x86dd ? trim_ip(ip) : NOT_IP;
}

/* The source and then the destination. */
static inline span ip_addresses(span ip)
{
    return is_ipv4(ip) ? (span){ip.bytes + 12, 8} : (span){ip.bytes + 8, 32};
}

static inline fate find_esp(span *esp, span ip)
{
    uint8_t protocol = ip.bytes[is_ipv4(ip) ? 9 : 6];
    if (!is_ipv4(ip) && protocol == PROTOCOL_IPV6_FRAGMENT)
        return FRAGMENT;
    if (protocol != PROTOCOL_ESP)
        return NOT_ESP;
    if (is_ipv4(ip) && (get_number(ip.bytes + 6, 2) & 0x3fff) != 0)
        return FRAGMENT;
    *esp = after(ip, ip_header_len(ip));
    return esp->len < ESP_HEADER_LEN ? BAD_ESP : PASSED;
}

/* The payload is what gets encrypted: the inner packet, its padding and the trailer. */
static inline size_t payload_offset(const esp_suite *suite)
{
    return ESP_HEADER_LEN + suite->iv_len;
}

static inline size_t padded_len(const esp_suite *suite, size_t inner_len)
{
    size_t len = inner_len + ESP_TRAILER_LEN + suite->alignment - 1;
    return len - len % suite->alignment;
}

static inline fate measure_payload(size_t *len, const esp_suite *suite, span esp)
{
    if (esp.len < payload_offset(suite) + ESP_TRAILER_LEN + suite->tag_len)
        return BAD_ESP;
    *len = esp.len - payload_offset(suite) - suite->tag_len;
    return *len % suite->alignment == 0 ? PASSED : BAD_ESP;
}

static inline void put_payload(uint8_t *payload, size_t len, span inner)
{
    size_t padding = len - inner.len - ESP_TRAILER_LEN;
    memcpy(payload, inner.bytes, inner.len);
    for (size_t i = 0; i < padding; i++)
        payload[inner.len + i] = (uint8_t)(i + 1);
    payload[len - 2] = (uint8_t)padding;
    payload[len - 1] = is_ipv4(inner) ? PROTOCOL_IPV4 : PROTOCOL_IPV6;
}

/* Only for a payload whose tag was right, so its padding is no oracle. */
static inline fate find_inner(span *inner, span payload)
{
    size_t padding = payload.bytes[payload.len - 2];
    uint8_t next = payload.bytes[payload.len - 1];
    if (padding + ESP_TRAILER_LEN > payload.len)
        return BAD_ESP;
    *inner = (span){payload.bytes, payload.len - padding - ESP_TRAILER_LEN};
    for (size_t i = 0; i < padding; i++)
        if (payload.bytes[inner->len + i] != i + 1)
            return BAD_ESP;
    if (next != PROTOCOL_IPV4 && next != PROTOCOL_IPV6)
        return NOT_A_TUNNEL;
    return trim_ip(inner) == PASSED && is_ipv4(*inner) == (next == PROTOCOL_IPV4) ? PASSED
                                                                                  : BAD_ESP;
}

/* IPv4 with "don't fragment", between two addresses that RFC 5737 keeps for examples. */
static inline void put_outer_header(uint8_t *out, size_t packet_len)
{
    static const uint8_t header[IPV4_HEADER_LEN] = {
        0x45, 0, 0, 0, 0, 0, 0x40, 0, 64, PROTOCOL_ESP, 0, 0, 192, 0, 2, 1, 198, 51, 100, 1};
    memcpy(out, header, sizeof header);
    put_number(out + 2, 2, packet_len);
    uint64_t sum = 0;
    for (size_t i = 0; i < sizeof header; i += 2)
        sum += get_number(out + i, 2);
    put_number(out + 10, 2, (0xffff - sum % 0xffff) % 0xffff);
}

#endif
