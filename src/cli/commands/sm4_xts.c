/* XTS: the input is one data unit, or a run of sectors whose tweaks count up. */
#include <smx/sm4_xts.h>
#include <string.h>

#include "cli/commands/sm4.h"
#include "cli/progress.h"

enum {
    RESULT_CAPACITY = CHUNK_LEN + 4 * SMX_SM4_BLOCK_LEN
};

typedef struct {
    const sm4_job *job;
    smx_sm4_xts_key key;
    smx_sm4_xts_ctx ctx;
    uint8_t tweak[SMX_SM4_BLOCK_LEN];
    size_t unit_len, unit_done;
    size_t result_len;
    _Alignas(64) uint8_t chunk[CHUNK_LEN], result[RESULT_CAPACITY];
} xts_stream;

/* IEEE 1619 section 5.1 writes a sector's number little-endian. */
static void next_tweak(uint8_t tweak[SMX_SM4_BLOCK_LEN])
{
    for (size_t i = 0; i < SMX_SM4_BLOCK_LEN && ++tweak[i] == 0; i++)
        continue;
}

static void end_unit(xts_stream *xts)
{
    size_t written;
    if (xts->unit_done < SMX_SM4_XTS_MIN_LEN)
        (xts->job->encrypts ? fail : fail_check)(
            "%s ends with a data unit of %zu byte%s, but XTS needs at least 16", xts->job->in.name,
            xts->unit_done, plural(xts->unit_done));
    require(smx_sm4_xts_final(&xts->ctx, xts->result + xts->result_len,
                              RESULT_CAPACITY - xts->result_len, &written));
    xts->result_len += written;
    xts->unit_done = 0;
}

/* Takes as much of `data` as belongs to the current unit, and returns how much that was. */
static size_t feed_unit(xts_stream *xts, const uint8_t *data, size_t len)
{
    bool encrypts = xts->job->encrypts;
    uint8_t *result = xts->result + xts->result_len;
    size_t left = xts->unit_len - xts->unit_done, taken = len < left ? len : left, written;

    if (taken == xts->unit_len) {
        require((encrypts ? smx_sm4_xts_encrypt : smx_sm4_xts_decrypt)(&xts->key, result,
                                                                       xts->tweak, data, taken));
        next_tweak(xts->tweak);
        xts->result_len += taken;
        return taken;
    }
    if (xts->unit_done == 0) {
        (encrypts ? smx_sm4_xts_encrypt_init : smx_sm4_xts_decrypt_init)(&xts->ctx, &xts->key,
                                                                         xts->tweak);
        next_tweak(xts->tweak);
    }
    require(smx_sm4_xts_update(&xts->ctx, result, RESULT_CAPACITY - xts->result_len, &written, data,
                               taken));
    xts->result_len += written;
    xts->unit_done += taken;
    if (taken == left)
        end_unit(xts);
    return taken;
}

static void check_single_unit(const sm4_job *job, uint64_t len)
{
    if (job->sector_len == 0 && len > SMX_SM4_XTS_MAX_LEN)
        fail("%s is longer than one XTS data unit, 16 MiB: give --sector-size", job->in.name);
}

void sm4_run_xts(sm4_job *job)
{
    xts_stream *xts = allocate(sizeof *xts);
    xts->job = job;
    xts->unit_len = job->sector_len != 0 ? job->sector_len : SMX_SM4_XTS_MAX_LEN;
    memcpy(xts->tweak, job->iv.data, sizeof xts->tweak);
    require(smx_sm4_xts_set_key(&xts->key, (smx_xts_standard)job->variant, job->key.data));

    check_single_unit(job, job->in.expected_len);
    sm4_store_iv(job);
    progress_begin(job->encrypts ? "encrypting" : "decrypting", job->in.expected_len);
    uint64_t total = 0;
    do {
        size_t len = input_read(&job->in, xts->chunk, CHUNK_LEN);
        check_single_unit(job, total += len);
        xts->result_len = 0;
        for (size_t at = 0; at < len;)
            at += feed_unit(xts, xts->chunk + at, len - at);
        if (job->in.ended && (xts->unit_done != 0 || total == 0))
            end_unit(xts);
        output_write(&job->out, xts->result, xts->result_len);
        progress_advance(len);
    } while (!job->in.ended);
}
