/* The commands that derive the keys of IKE, IPsec and TLCP (Annex F). */
#include "vpn/vpn.h"
#include "token/card/crypto/commands.h"
#include "token/card/crypto/session_keys.h"
#include "token/card/crypto/sm2.h"

enum {
    MAX_KEYS = 4,
    MAX_IVS = 2,
    MAX_IV_LEN = 32,
    COOKIE_LEN = 8,
    SPI_LEN = 4,
    RANDOM_LEN = 32
};

/* What each command ends with, and the keys and IVs that it asks for, in a row. */
typedef struct {
    uint32_t prf;
    size_t keys, ivs;
    uint32_t bits[MAX_KEYS], iv_len[MAX_IVS];
    const uint8_t *pub; /* NULL unless the keys are to be sent out too */
    const smx_card_call *call;
    smx_hash_kind kind;
    smx_vpn_hash hash;
    bool hash_failed;
    size_t len;
    uint8_t material[MAX_KEYS * SMX_MAX_SECRET_LEN + MAX_IVS * MAX_IV_LEN];
} derivation;

static void absorb(const derivation *job, smx_hash_stream *stream, const smx_segment *message,
                   size_t count)
{
    for (size_t i = 0; i < count; i++)
        smx_hash_absorb(job->call, stream, (smx_span){message[i].bytes, message[i].len});
}

static void hash(void *state, uint8_t digest[32], const smx_segment *message, size_t count)
{
    derivation *job = state;
    smx_hash_stream stream;
    smx_hash_start(job->call, &stream, job->kind);
    absorb(job, &stream, message, count);
    job->hash_failed |= smx_hash_finish(job->call, &stream, digest) != SMX_SW_OK;
}

static void hmac(void *state, uint8_t tag[32], smx_segment key, const smx_segment *message,
                 size_t count)
{
    derivation *job = state;
    smx_hash_stream stream;
    smx_span bytes = {key.bytes, key.len};
    smx_hmac_start(job->call, &stream, job->kind, bytes);
    absorb(job, &stream, message, count);
    job->hash_failed |= smx_hmac_finish(job->call, &stream, tag, bytes) != SMX_SW_OK;
}

static void take_pair(smx_card_call *call, smx_segment pair[2])
{
    for (size_t i = 0; i < 2; i++) {
        smx_span field = smx_take_lv32(call);
        pair[i] = (smx_segment){field.bytes, field.len};
    }
}

static void take_request(smx_card_call *call, derivation *job, size_t keys, size_t ivs)
{
    *job = (derivation){.prf = smx_take32(call), .keys = keys, .ivs = ivs};
    for (size_t i = 0; i < keys; i++)
        job->bits[i] = smx_take32(call);
    for (size_t i = 0; i < ivs; i++)
        job->iv_len[i] = smx_take32(call);
    if (call->command->p1 == 1)
        job->pub = smx_take(call, SMX_PUB_LEN);
}

static smx_sw check_request(const smx_card_call *call, derivation *job, uint32_t min_bits,
                            uint32_t max_bits, bool inputs_fit)
{
    job->kind = smx_hash_of_hmac(call, job->prf);
    if (job->kind == SMX_NO_HASH)
        return SMX_SW_UNSUPPORTED_ALGORITHM;
    job->call = call;
    job->hash = (smx_vpn_hash){hash, hmac, job};
    for (size_t i = 0; i < job->keys; i++) {
        inputs_fit &= job->bits[i] % 8 == 0 && job->bits[i] >= min_bits && job->bits[i] <= max_bits;
        job->len += job->bits[i] / 8;
    }
    for (size_t i = 0; i < job->ivs; i++) {
        inputs_fit &= job->iv_len[i] <= MAX_IV_LEN;
        job->len += job->iv_len[i];
    }
    return inputs_fit ? SMX_SW_OK : SMX_SW_BAD_VALUE;
}

static smx_sw reply_field_len(smx_card_call *call, size_t len)
{
    SMX_TRY(smx_require_room(call, 4 + len));
    smx_put32(call, (uint32_t)len);
    return SMX_SW_OK;
}

static smx_sw reply_sealed_keys(smx_card_call *call, const derivation *job, const smx_span *keys)
{
    smx_sm2_public_key recipient;
    if (!smx_read_pub(&recipient, job->pub))
        return SMX_SW_BAD_VALUE;
    for (size_t i = 0; i < job->keys; i++) {
        SMX_TRY(reply_field_len(call, keys[i].len != 0 ? SMX_C2_AT + keys[i].len : 0));
        if (keys[i].len != 0)
            SMX_TRY(smx_sm2_reply_sealed(call, &recipient, keys[i]));
    }
    return SMX_SW_OK;
}

/* Keeps all the keys or none. One of 0 bits gets the id 0. */
static smx_sw reply(smx_card_call *call, const derivation *job)
{
    smx_span keys[MAX_KEYS] = {{NULL, 0}};
    const uint8_t *next = job->material;
    size_t needed = 0;
    for (size_t i = 0; i < job->keys; next += keys[i++].len) {
        keys[i] = (smx_span){next, job->bits[i] / 8};
        needed += keys[i].len != 0;
    }
    if (smx_free_session_keys(call) < needed)
        return SMX_SW_NO_SPACE;
    uint8_t *ids = smx_reserve(call, 2 * job->keys);
    if (ids == NULL)
        return SMX_SW_REPLY_TOO_LONG;

    for (size_t i = 0; i < job->ivs; next += job->iv_len[i++]) {
        SMX_TRY(reply_field_len(call, job->iv_len[i]));
        smx_put(call, next, job->iv_len[i]);
    }
    if (job->pub != NULL)
        SMX_TRY(reply_sealed_keys(call, job, keys));
    memset(ids, 0, 2 * job->keys);
    for (size_t i = 0; i < job->keys; i++)
        if (keys[i].len != 0)
            SMX_TRY(smx_add_session_key(call, ids + 2 * i, keys[i]));
    return SMX_SW_OK;
}

static smx_sw deliver(smx_card_call *call, derivation *job)
{
    smx_sw sw = job->hash_failed ? SMX_SW_INTERNAL_ERROR : reply(call, job);
    SMX_WIPE(job->material);
    return sw;
}

static smx_segment bytes_of(const smx_session_key *key)
{
    return (smx_segment){key->secret.bytes, key->secret.len};
}

smx_sw smx_crypto_gen_key_with_ike(smx_card_call *call)
{
    smx_segment nonces[2], cookies[2];
    derivation job;
    take_pair(call, nonces);
    take_pair(call, cookies);
    take_request(call, &job, 3, 0);
    SMX_TRY(smx_card_admit(call));
    SMX_TRY(check_request(call, &job, 128, 256,
                          nonces[0].len != 0 && nonces[1].len != 0 &&
                              cookies[0].len == COOKIE_LEN && cookies[1].len == COOKIE_LEN));

    smx_ike_keys keys;
    smx_vpn_ike(&job.hash, &keys, nonces, cookies[0].bytes, cookies[1].bytes);
    const uint8_t *const whole[] = {keys.skeyid_d, keys.skeyid_a, keys.skeyid_e};
    for (size_t i = 0, at = 0; i < SMX_COUNT(whole); at += job.bits[i++] / 8)
        memcpy(job.material + at, whole[i], job.bits[i] / 8);
    smx_ike_keys_wipe(&keys);
    return deliver(call, &job);
}

smx_sw smx_crypto_gen_key_with_ipsec(smx_card_call *call)
{
    smx_span protocol = smx_take_lv32(call);
    smx_span spi = smx_take_lv32(call);
    smx_segment nonces[2];
    take_pair(call, nonces);
    uint16_t id = smx_take16(call);
    derivation job;
    take_request(call, &job, 2, 0);
    smx_session_key *skeyid_d;
    SMX_TRY(smx_admit_with_key(call, &skeyid_d, id));
    SMX_TRY(check_request(call, &job, 0, 8 * SMX_MAX_SECRET_LEN,
                          protocol.len == 1 && spi.len == SPI_LEN && nonces[0].len != 0 &&
                              nonces[1].len != 0));

    smx_vpn_ipsec(&job.hash, job.material, job.len, bytes_of(skeyid_d), protocol.bytes[0],
                  spi.bytes, nonces);
    return deliver(call, &job);
}

smx_sw smx_crypto_gen_key_with_ssl(smx_card_call *call)
{
    uint16_t id = smx_take16(call);
    smx_segment randoms[2];
    derivation job;
    take_pair(call, randoms);
    take_request(call, &job, 4, 2);
    smx_session_key *pre_master;
    SMX_TRY(smx_admit_with_key(call, &pre_master, id));
    SMX_TRY(check_request(call, &job, 0, 8 * SMX_MAX_SECRET_LEN,
                          randoms[0].len == RANDOM_LEN && randoms[1].len == RANDOM_LEN));

    uint8_t master[SMX_TLCP_MASTER_SECRET_LEN];
    smx_vpn_master_secret(&job.hash, master, bytes_of(pre_master), randoms);
    smx_vpn_key_block(&job.hash, job.material, job.len, master, randoms);
    SMX_WIPE(master);
    return deliver(call, &job);
}
