/* Cipher.update and Cipher.doFinal. The modes are the engine's or the platform's, and the buffering
 * and the padding the engine's: what is here is Java Card's rules for lengths and failures. */
#include "sm4/sm4.h"
#include "token/cardapi/operation.h"

enum {
    BLOCK = SMX_GM_BLOCK_LEN,
    C1_LEN = 64,
    SM2_OVERHEAD = C1_LEN + SMX_SM3_DIGEST_LEN,
    MAC_PIECE_LEN = 16 * BLOCK
};

/* Copies `len` bytes from offset `at` of held || in. `out` may overlap `in`. */
static void gather(uint8_t *out, smx_span held, smx_span in, size_t at, size_t len)
{
    size_t from_held = at < held.len ? smx_min(held.len - at, len) : 0;
    if (from_held < len)
        memmove(out + from_held, in.bytes + (at + from_held - held.len), len - from_held);
    if (from_held != 0)
        memcpy(out, held.bytes + at, from_held);
}

/* ECB and CBC */

typedef struct {
    const smx_gm_family *family;
    const smx_gm_loan *key;
    smx_gm_position *position;
    smx_padding padding;
    bool decrypt, failed;
} block_job;

static block_job job_for(smx_gm_operation *operation, const smx_gm_loan *key, bool decrypt)
{
    uint8_t padding = operation->suite.padding;
    block_job job = {operation->suite.family, key, &operation->message.blocks, .decrypt = decrypt};
    if (padding == SMX_GM_PAD_PKCS5)
        job.padding = SMX_PADDING_PKCS7;
    else if (padding == SMX_GM_PAD_ISO9797_M2)
        job.padding = SMX_PADDING_ISO7816;
    else if (padding == SMX_GM_PAD_ISO9797_M1 && !decrypt) /* its zeros cannot be told from data */
        job.padding = SMX_PADDING_ZERO;
    return job;
}

static void process_blocks(void *state, uint8_t *out, const uint8_t *in, size_t blocks)
{
    block_job *job = state;
    const smx_gm_loan *key = job->key;
    bool is_cbc = job->family->scheme == SMX_SCHEME_CBC;
    uint8_t *iv = job->position->iv;
    if (job->family->platform_cipher != 0)
        job->failed |= smx_platform_blocks(key->platform, job->family->platform_cipher,
                                           (smx_span){key->bytes, key->len}, job->decrypt, out,
                                           is_cbc ? iv : NULL, in, blocks * BLOCK) != SMX_OK;
    else
        smx_sm4_blocks(smx_sm4_active(),
                       job->decrypt ? smx_sm4_backward(key->sm4) : smx_sm4_forward(key->sm4),
                       is_cbc ? SMX_SM4_CBC : SMX_SM4_ECB, job->decrypt, out, iv, in, blocks);
}

static bool removes_padding(const block_job *job)
{
    return job->decrypt && job->padding != SMX_PADDING_NONE;
}

static smx_gm_result feed(block_job *job, uint8_t *out, size_t capacity, size_t *written,
                          smx_span in)
{
    if (smx_backlog_feed(&job->position->backlog, out, capacity, written, removes_padding(job),
                         process_blocks, job, in.bytes, in.len) != SMX_OK)
        return SMX_GM_OUT_OF_BOUNDS;
    if (!job->failed)
        return SMX_GM_OK;
    smx_wipe(out, *written);
    *written = 0;
    return SMX_GM_PLATFORM_FAILED;
}

/* `len` stays 0 if the message has ended with the blocks before. */
static smx_gm_result last_block(block_job *job, uint8_t block[BLOCK], size_t *len, bool is_empty)
{
    smx_backlog *backlog = &job->position->backlog;
    if (is_empty && job->padding == SMX_PADDING_NONE)
        return SMX_GM_ILLEGAL_USE;
    if (is_empty && job->padding == SMX_PADDING_ZERO) /* ISO/IEC 9797-1 wants one block at least */
        *backlog = (smx_backlog){.len = 1};
    smx_status status =
        smx_last_block(block, len, backlog, job->padding, job->decrypt, process_blocks, job);
    SMX_GM_TRY(smx_gm_require(!job->failed, SMX_GM_PLATFORM_FAILED));
    return smx_gm_require(status == SMX_OK, SMX_GM_ILLEGAL_USE);
}

/* Decrypts the last block out of turn, so that the padding and the caller's room are checked
 * before any plaintext is written. */
static smx_gm_result measure_plaintext(block_job job, size_t *len, smx_span in)
{
    smx_gm_position ahead = *job.position;
    smx_span held = {job.position->backlog.bytes, job.position->backlog.len};
    size_t body = held.len + in.len - BLOCK, tail = 0;
    uint8_t block[BLOCK];
    if (body != 0)
        gather(ahead.iv, held, in, body - BLOCK, BLOCK);
    gather(ahead.backlog.bytes, held, in, body, BLOCK);
    ahead.backlog.len = BLOCK;
    job.position = &ahead;
    smx_gm_result result = last_block(&job, block, &tail, false);
    SMX_WIPE(block);
    *len = body + tail;
    return result;
}

/* How much doFinal will write. */
static smx_gm_result measure(const block_job *job, size_t *len, smx_span in, bool is_empty)
{
    size_t total = job->position->backlog.len + in.len, left_over = total % BLOCK;
    *len = total - left_over;
    if (!job->decrypt && job->padding != SMX_PADDING_NONE) {
        *len += is_empty || smx_padding_adds_a_block(job->padding, left_over) ? BLOCK : 0;
        return SMX_GM_OK;
    }
    SMX_GM_TRY(smx_gm_require(!is_empty && left_over == 0, SMX_GM_ILLEGAL_USE));
    return removes_padding(job) ? measure_plaintext(*job, len, in) : SMX_GM_OK;
}

static smx_gm_result finish_blocks(block_job *job, uint8_t *out, size_t capacity, size_t *written,
                                   smx_span in, bool is_empty)
{
    size_t needed, body, tail = 0;
    uint8_t block[BLOCK];
    SMX_GM_TRY(measure(job, &needed, in, is_empty));
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, needed));
    SMX_GM_TRY(feed(job, out, capacity, &body, in));
    smx_gm_result result = last_block(job, block, &tail, is_empty);
    if (result == SMX_GM_OK && tail != 0)
        memcpy(out + body, block, tail);
    if (result == SMX_GM_OK)
        *written = body + tail;
    SMX_WIPE(block);
    return result;
}

smx_gm_result smx_gm_cbc_mac(smx_gm_operation *operation, const smx_gm_loan *loan, uint8_t *mac,
                             smx_span in)
{
    block_job job = job_for(operation, loan, false);
    uint8_t discarded[MAC_PIECE_LEN];
    smx_gm_result result = SMX_GM_OK;
    size_t written;
    for (size_t at = 0, part; at < in.len && result == SMX_GM_OK; at += part) {
        part = smx_min(in.len - at, sizeof discarded);
        result = feed(&job, discarded, sizeof discarded, &written, (smx_span){in.bytes + at, part});
    }
    if (mac != NULL && result == SMX_GM_OK) {
        result = last_block(&job, discarded, &written, operation->len == 0 && in.len == 0);
        memcpy(mac, job.position->iv, BLOCK);
    }
    SMX_WIPE(discarded);
    return result;
}

/* SM2 */

static smx_gm_result hold(smx_gm_operation *operation, smx_span in)
{
    SMX_GM_TRY(
        smx_gm_require(in.len <= operation->buffer.len - operation->len, SMX_GM_NO_RESOURCE));
    if (in.len != 0)
        memmove((uint8_t *)operation->buffer.bytes + operation->len, in.bytes, in.len);
    return SMX_GM_OK;
}

static smx_gm_result finish_sm2(const smx_gm_operation *operation, const smx_gm_loan *key,
                                uint8_t *out, size_t capacity, size_t *written, smx_span in)
{
    bool decrypt = operation->mode == SMX_GM_MODE_DECRYPT;
    smx_span held = {operation->buffer.bytes, operation->len};
    size_t skipped = decrypt ? SM2_OVERHEAD : 0, added = SM2_OVERHEAD - skipped;
    SMX_GM_TRY(smx_gm_require(held.len + in.len > skipped, SMX_GM_ILLEGAL_USE));
    size_t len = held.len + in.len - skipped;
    SMX_GM_TRY(smx_gm_check_room(out, capacity, written, added + len));

    uint8_t head[SM2_OVERHEAD], *text = out + added;
    gather(head, held, in, 0, skipped);
    gather(text, held, in, skipped, len);
    smx_status status =
        decrypt
            ? smx_sm2_decrypt_parts(key->private_key, text, head, C1_LEN, head + C1_LEN, text, len)
            : smx_sm2_encrypt_parts(key->public_key, out, out + C1_LEN, text, text, len,
                                    smx_gm_object_rng(&operation->object));
    if (status != SMX_OK) {
        smx_wipe(text, len);
        return decrypt ? SMX_GM_ILLEGAL_USE : SMX_GM_PLATFORM_FAILED;
    }
    *written = added + len;
    return SMX_GM_OK;
}

static smx_gm_result transform(smx_gm_operation *operation, const smx_gm_loan *key, uint8_t *out,
                               size_t capacity, size_t *written, smx_span in, bool is_last)
{
    if (operation->suite.family->scheme == SMX_SCHEME_SM2)
        return is_last ? finish_sm2(operation, key, out, capacity, written, in)
                       : hold(operation, in);
    block_job job = job_for(operation, key, operation->mode == SMX_GM_MODE_DECRYPT);
    if (!is_last)
        return feed(&job, out, capacity, written, in);
    return finish_blocks(&job, out, capacity, written, in, operation->len == 0 && in.len == 0);
}

smx_gm_result smx_gm_transform(smx_gm_operation *operation, void *lender, uint8_t *out,
                               size_t capacity, size_t *written, smx_span in, bool is_last)
{
    *written = 0;
    SMX_GM_TRY(smx_gm_check_buffer(in.bytes, in.len));
    SMX_GM_TRY(smx_gm_check_buffer(out, capacity));
    /* No array is longer, so no sum of lengths wraps. */
    SMX_GM_TRY(smx_gm_require(in.len <= PTRDIFF_MAX, SMX_GM_OUT_OF_BOUNDS));

    smx_gm_loan key;
    smx_gm_result result = smx_gm_borrow_key(operation, &key, lender, SMX_GM_ANY_MODE);
    if (result == SMX_GM_OK)
        result = transform(operation, &key, out, capacity, written, in, is_last);
    if (result == SMX_GM_OK)
        smx_gm_count(operation, in.len);
    return smx_gm_conclude(operation, &key, is_last, result);
}
