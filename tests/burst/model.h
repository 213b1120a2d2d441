/* Runs a set of packets as each kind of burst, and compares the results with single calls.
 * The includer defines EXPECT. */
#ifndef SMX_TESTS_BURST_MODEL_H
#define SMX_TESTS_BURST_MODEL_H

#include <smx/smx.h>
#include <stdlib.h>

#include "base/base.h"

typedef enum {
    CBC_HMAC,
    GCM,
    CBC,
    CMAC,
    SUITES
} suite;
typedef enum {
    SOUND,
    FORGED,
    NO_KEY,
    BAD_LENGTH,
    FLAWS
} flaw;

enum {
    KEYS = 5,
    UNTOUCHED = 0xa5
};

typedef struct {
    size_t key, len, header_len, trailer_len, iv_len, tag_len;
    flaw flaw;
    bool in_place;
    const uint8_t *plain;
    const uint8_t *extras; /* the IV, the header and the trailer */
    uint8_t *in, *out;     /* room for `len` bytes each */
    uint8_t tag[32];
    smx_status status;
} packet;

static struct {
    smx_sm4_key cipher;
    smx_hmac_sm3_key hmac;
    smx_sm4_gcm_key gcm;
    smx_sm4_mac_key cmac;
} keys[KEYS];

static inline void set_keys(const uint8_t bytes[16 + KEYS])
{
    for (size_t i = 0; i < KEYS; i++) {
        smx_sm4_set_key(&keys[i].cipher, bytes + i);
        smx_hmac_sm3_set_key(&keys[i].hmac, bytes + i, 16);
        smx_sm4_gcm_set_key(&keys[i].gcm, bytes + i);
        smx_sm4_cmac_set_key(&keys[i].cmac, bytes + i);
    }
}

/* Turns any numbers into a packet that is valid but for its flaw. `extras` needs 128 bytes. */
static inline void make_valid(packet *p, suite kind)
{
    static const size_t tag_lens[][3] = {
        [CBC_HMAC] = {12, 16, 32}, [GCM] = {8, 13, 16}, [CBC] = {0}, [CMAC] = {4, 11, 16}};
    p->key %= KEYS;
    p->header_len %= 90;
    p->trailer_len %= 9;
    p->iv_len = p->iv_len % 4 != 0 ? 12 : 1 + p->iv_len % 23;
    p->tag_len = tag_lens[kind][p->tag_len % 3];
    if (kind == CBC_HMAC || kind == CBC)
        p->len = p->len / 16 * 16;
}

static inline smx_status refusal(const packet *p, suite kind)
{
    if (p->flaw == BAD_LENGTH)
        return kind == CBC_HMAC || kind == CBC ? SMX_ERR_PARTIAL_BLOCK : SMX_ERR_TAG_LENGTH;
    return p->flaw == NO_KEY ? SMX_ERR_ARGUMENT : SMX_OK;
}

#define KEY(p, member) ((p)->flaw == NO_KEY ? NULL : &keys[(p)->key].member)

/* Builds the jobs, runs them, and copies back the statuses. */
#define RUN(type, function, ...)                                   \
    do {                                                           \
        __typeof__(type) *jobs = malloc(count * sizeof *jobs + 1); \
        for (size_t i = 0; i < count; i++) {                       \
            packet *p = &packets[i];                               \
            size_t wrong = p->flaw == BAD_LENGTH;                  \
            jobs[i] = (type){__VA_ARGS__, SMX_ERR_STATE};          \
        }                                                          \
        failed = (function)(jobs, count);                          \
        for (size_t i = 0; i < count; i++)                         \
            packets[i].status = jobs[i].status;                    \
        free(jobs);                                                \
    } while (0)

static inline void run_burst(packet *packets, size_t count, suite kind, bool open)
{
    size_t failed;
    if (kind == CBC_HMAC)
        RUN(smx_cbc_hmac_job, open ? smx_cbc_hmac_open_burst : smx_cbc_hmac_seal_burst,
            KEY(p, cipher), KEY(p, hmac), p->extras, p->extras + 23, p->header_len, p->in, p->out,
            p->len + wrong, p->extras + 115, p->trailer_len, p->tag, p->tag_len);
    else if (kind == GCM)
        RUN(smx_gcm_job, open ? smx_gcm_open_burst : smx_gcm_seal_burst, KEY(p, gcm), p->extras,
            p->iv_len, p->extras + 23, p->header_len, p->in, p->out, p->len, p->tag,
            p->tag_len + 16 * wrong);
    else if (kind == CBC)
        RUN(smx_cbc_job, smx_cbc_encrypt_burst, KEY(p, cipher), p->extras, p->in, p->out,
            p->len + wrong);
    else
        RUN(smx_cmac_job, smx_cmac_burst, KEY(p, cmac), p->in, p->len, p->tag,
            p->tag_len + 16 * wrong);
    for (size_t i = 0; i < count; i++)
        failed -= packets[i].status != SMX_OK;
    EXPECT(failed == 0);
}

static inline void seal_alone(const packet *p, suite kind, uint8_t *out, uint8_t tag[32])
{
    smx_hmac_sm3_ctx mac;
    if (kind == GCM)
        EXPECT(smx_sm4_gcm_seal(&keys[p->key].gcm, out, tag, p->tag_len, p->extras, p->iv_len,
                                p->extras + 23, p->header_len, p->plain, p->len) == SMX_OK);
    else if (kind == CMAC)
        EXPECT(smx_sm4_mac(&keys[p->key].cmac, tag, p->tag_len, p->plain, p->len) == SMX_OK);
    else
        EXPECT(smx_sm4_cbc_encrypt(&keys[p->key].cipher, out, p->extras, p->plain, p->len) ==
               SMX_OK);
    if (kind == CBC_HMAC) {
        smx_hmac_sm3_init(&mac, &keys[p->key].hmac);
        smx_hmac_sm3_update(&mac, p->extras + 23, p->header_len);
        smx_hmac_sm3_update(&mac, out, p->len);
        smx_hmac_sm3_update(&mac, p->extras + 115, p->trailer_len);
        smx_hmac_sm3_final(&mac, tag);
    }
}

static inline bool is_filled(const uint8_t *bytes, uint8_t value, size_t len)
{
    return len == 0 || (bytes[0] == value && memcmp(bytes, bytes + 1, len - 1) == 0);
}

static inline void check_sealed(const packet *p, suite kind)
{
    uint8_t *expected = malloc(p->len + 1), tag[32];
    bool sealed = refusal(p, kind) == SMX_OK;
    EXPECT(p->status == refusal(p, kind));
    seal_alone(p, kind, expected, tag);
    if (sealed && kind != CMAC)
        EXPECT(memcmp(p->out, expected, p->len) == 0);
    else
        EXPECT(p->in_place ? memcmp(p->out, p->plain, p->len) == 0
                           : is_filled(p->out, UNTOUCHED, p->len));
    size_t tag_len = sealed ? p->tag_len : 0;
    EXPECT(memcmp(p->tag, tag, tag_len) == 0 &&
           is_filled(p->tag + tag_len, UNTOUCHED, 32 - tag_len));
    free(expected);
}

static inline void check_opened(const packet *p, suite kind)
{
    if (p->flaw == FORGED)
        EXPECT(p->status == SMX_ERR_BAD_TAG && is_filled(p->out, 0, p->len));
    else
        EXPECT(p->status == refusal(p, kind) && memcmp(p->out, p->plain, p->len) == 0);
}

static inline void check_burst(packet *packets, size_t count, suite kind)
{
    for (packet *p = packets; p < packets + count; p++) {
        if (p->in_place)
            p->out = p->in;
        memset(p->out, UNTOUCHED, p->len);
        memset(p->tag, UNTOUCHED, sizeof p->tag);
        memcpy(p->in, p->plain, p->len);
    }
    run_burst(packets, count, kind, false);
    for (size_t i = 0; i < count; i++)
        check_sealed(&packets[i], kind);
    if (kind != CBC_HMAC && kind != GCM)
        return;

    for (packet *p = packets; p < packets + count; p++) {
        uint8_t *sealed = p->out;
        p->out = p->in;
        p->in = sealed;
        if (p->flaw == FORGED)
            *(p->len != 0 && p->header_len % 2 ? &sealed[p->len - 1] : &p->tag[p->tag_len - 1]) ^=
                1;
        if (p->flaw <= FORGED && !p->in_place)
            memset(p->out, UNTOUCHED, p->len);
    }
    run_burst(packets, count, kind, true);
    for (size_t i = 0; i < count; i++)
        check_opened(&packets[i], kind);
}

#endif
