/* GCM and CCM. One tag covers the whole message, so decryption reads it twice: once to check the
 * tag, and once to release the plaintext. */
#include <inttypes.h>
#include <smx/random.h>
#include <smx/sm4_aead.h>
#include <string.h>

#include "cli/commands/sm4.h"
#include "cli/progress.h"
#include "cli/rereadable.h"

enum {
    CCM_LENGTH_AND_NONCE_LEN = 15
};

/* A file may change between the two passes, and standard output cannot be taken back. So the first
 * pass notes a GMAC of each chunk under a random key, and the second releases only chunks that
 * still have it. Nobody sees the key or the GMACs, so nobody can make a change that keeps one. */
typedef uint8_t chunk_mark[16];

typedef struct {
    sm4_job *job;
    rereadable source;
    uint64_t message_len;
    smx_sm4_gcm_key gcm_key, mark_key;
    smx_sm4_key ccm_key;
    smx_sm4_gcm_ctx gcm;
    smx_sm4_ccm_ctx ccm;
    chunk_mark *marks; /* NULL if the source cannot change */
    _Alignas(64) uint8_t chunk[CHUNK_LEN];
} aead_stream;

static bool is_gcm(const sm4_job *job)
{
    return job->variant == AEAD_GCM;
}

/* CCM writes the length in the bytes that the nonce leaves free. */
static uint64_t ccm_limit(size_t nonce_len)
{
    size_t bits = 8 * (CCM_LENGTH_AND_NONCE_LEN - nonce_len);
    return bits < 63 ? (UINT64_C(1) << bits) - 1 : INT64_MAX;
}

static uint64_t message_limit(const sm4_job *job)
{
    if (is_gcm(job))
        return SMX_SM4_GCM_MAX_LEN;
    return job->iv_is_stored ? INT64_MAX : ccm_limit(job->iv.len);
}

static _Noreturn void fail_too_long(const sm4_job *job)
{
    if (is_gcm(job))
        fail("%s is too long: gcm takes up to %" PRIu64 " bytes, and ccm more", job->in.name,
             message_limit(job));
    fail("%s is too long: with a %zu-byte --iv, ccm takes up to %" PRIu64 " bytes, and with a "
         "shorter one more",
         job->in.name, job->iv.len, message_limit(job));
}

static _Noreturn void fail_tag(const sm4_job *job)
{
    fail_check("the tag does not match: %s was altered, or the key, mode, IV or AAD is not the one "
               "it was encrypted with",
               job->in.name);
}

/* A stored CCM nonce gives up bytes from its end until the length fits. They stay in the file as
 * zeros, so that the message's length, and with it the nonce's, follows from the file's. */
static size_t fit_stored_nonce(sm4_job *job, uint64_t message_len)
{
    size_t len = job->iv.len;
    while (message_len > ccm_limit(len)) {
        len--;
        if (job->encrypts)
            job->iv.data[len] = 0;
        else if (job->iv.data[len] != 0)
            fail_tag(job);
    }
    return len;
}

static void start(aead_stream *aead)
{
    sm4_job *job = aead->job;
    if (is_gcm(job)) {
        smx_sm4_gcm_set_key(&aead->gcm_key, job->key.data);
        require(smx_sm4_gcm_init(&aead->gcm, &aead->gcm_key, job->iv.data, job->iv.len));
        require(smx_sm4_gcm_update_aad(&aead->gcm, job->aad.data, job->aad.len));
    } else {
        size_t nonce_len =
            job->iv_is_stored ? fit_stored_nonce(job, aead->message_len) : job->iv.len;
        smx_sm4_set_key(&aead->ccm_key, job->key.data);
        require(smx_sm4_ccm_init(&aead->ccm, &aead->ccm_key, job->tag_len, job->iv.data, nonce_len,
                                 job->aad.len, aead->message_len));
        require(smx_sm4_ccm_update_aad(&aead->ccm, job->aad.data, job->aad.len));
    }
}

static size_t read_chunk(aead_stream *aead, uint64_t offset)
{
    uint64_t left = aead->message_len - offset;
    size_t len = left < CHUNK_LEN ? (size_t)left : CHUNK_LEN;
    rereadable_read(&aead->source, aead->chunk, offset, len);
    progress_advance(len);
    return len;
}

static void seal_gcm(aead_stream *aead, uint8_t *tag)
{
    sm4_job *job = aead->job;
    if (job->in.expected_len > message_limit(job))
        fail_too_long(job);
    start(aead);
    sm4_store_iv(job);
    progress_begin("encrypting", job->in.expected_len);
    for (size_t len; (len = input_read(&job->in, aead->chunk, CHUNK_LEN)) != 0;) {
        if ((aead->message_len += len) > message_limit(job))
            fail_too_long(job);
        require(smx_sm4_gcm_seal_update(&aead->gcm, aead->chunk, aead->chunk, len));
        output_write(&job->out, aead->chunk, len);
        progress_advance(len);
    }
    require(smx_sm4_gcm_seal_final(&aead->gcm, tag, job->tag_len));
}

/* CCM must know the length before the first byte. */
static void seal_ccm(aead_stream *aead, uint8_t *tag)
{
    sm4_job *job = aead->job;
    if (!rereadable_open(&aead->source, &job->in, message_limit(job), true))
        fail_too_long(job);
    aead->message_len = aead->source.len;
    start(aead);
    sm4_store_iv(job);
    progress_begin("encrypting", aead->message_len);
    for (uint64_t offset = 0; offset < aead->message_len; offset += CHUNK_LEN) {
        size_t len = read_chunk(aead, offset);
        require(smx_sm4_ccm_seal_update(&aead->ccm, aead->chunk, aead->chunk, len));
        output_write(&job->out, aead->chunk, len);
    }
    rereadable_check_length(&aead->source);
    require(smx_sm4_ccm_seal_final(&aead->ccm, tag, job->tag_len));
}

static void prepare_marks(aead_stream *aead)
{
    uint64_t count = aead->message_len / CHUNK_LEN + 1;
    uint8_t *key = allocate(SMX_SM4_KEY_LEN);
    require(smx_random(NULL, key, SMX_SM4_KEY_LEN));
    smx_sm4_gcm_set_key(&aead->mark_key, key);
    aead->marks = allocate(
        count <= SIZE_MAX / sizeof(chunk_mark) ? (size_t)count * sizeof(chunk_mark) : SIZE_MAX);
}

static void note_or_check_mark(aead_stream *aead, uint64_t offset, size_t len, bool checks)
{
    uint8_t iv[AEAD_STORED_IV_LEN] = {0}, *mark = aead->marks[offset / CHUNK_LEN];
    memcpy(iv, &offset, sizeof offset);
    if (!checks)
        require(smx_sm4_gmac(&aead->mark_key, mark, sizeof(chunk_mark), iv, sizeof iv, aead->chunk,
                             len));
    else if (smx_sm4_gmac_verify(&aead->mark_key, mark, sizeof(chunk_mark), iv, sizeof iv,
                                 aead->chunk, len) != SMX_OK)
        rereadable_fail_changed(&aead->source);
}

static void open_pass(aead_stream *aead, const uint8_t *tag, bool releases)
{
    sm4_job *job = aead->job;
    uint8_t *chunk = aead->chunk;
    start(aead);
    progress_begin(releases ? "decrypting" : "checking", aead->message_len);
    for (uint64_t offset = 0; offset < aead->message_len; offset += CHUNK_LEN) {
        size_t len = read_chunk(aead, offset);
        if (aead->marks != NULL)
            note_or_check_mark(aead, offset, len, releases);
        if (!is_gcm(job))
            require(smx_sm4_ccm_open_update_unverified(&aead->ccm, chunk, chunk, len));
        else if (releases)
            require(smx_sm4_gcm_open_update_unverified(&aead->gcm, chunk, chunk, len));
        else
            require(smx_sm4_gcm_verify_update(&aead->gcm, chunk, len));
        if (releases)
            output_write(&job->out, chunk, len);
    }
    if ((is_gcm(job) ? smx_sm4_gcm_open_final(&aead->gcm, tag, job->tag_len)
                     : smx_sm4_ccm_open_final(&aead->ccm, tag, job->tag_len)) != SMX_OK)
        fail_tag(job);
}

static void open_message(aead_stream *aead, uint8_t *tag)
{
    sm4_job *job = aead->job;
    if (!rereadable_open(&aead->source, &job->in, message_limit(job) + job->tag_len, false))
        fail_too_long(job);
    if (aead->source.len < job->tag_len)
        fail_check("%s is too short: it must end with a %zu-byte tag", job->in.name, job->tag_len);
    aead->message_len = aead->source.len - job->tag_len;
    rereadable_read(&aead->source, tag, aead->message_len, job->tag_len);
    if (aead->source.can_change)
        prepare_marks(aead);
    open_pass(aead, tag, false);
    open_pass(aead, tag, true);
    rereadable_check_length(&aead->source);
}

void sm4_run_aead(sm4_job *job)
{
    uint8_t tag[AEAD_MAX_TAG_LEN];
    aead_stream *aead = allocate(sizeof *aead);
    aead->job = job;
    if (job->encrypts) {
        (is_gcm(job) ? seal_gcm : seal_ccm)(aead, tag);
        output_write(&job->out, tag, job->tag_len);
    } else {
        open_message(aead, tag);
    }
}
