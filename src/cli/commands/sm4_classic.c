/* ECB, CBC, CFB, OFB and CTR: one pass, and no tag. */
#include <inttypes.h>
#include <smx/sm4.h>

#include "cli/commands/sm4.h"
#include "cli/progress.h"

enum {
    RESULT_CAPACITY = CHUNK_LEN + 2 * SMX_SM4_BLOCK_LEN
};

static void check_ending(const sm4_job *job, smx_status status, uint64_t len)
{
    if (status == SMX_ERR_PARTIAL_BLOCK && job->encrypts)
        fail("%s has %" PRIu64 " bytes, but --padding none needs a multiple of 16", job->in.name,
             len);
    if (status == SMX_ERR_PARTIAL_BLOCK)
        fail_check("the ciphertext in %s has %" PRIu64 " bytes, but this mode gives whole blocks "
                   "of 16: it is cut short, or in another mode",
                   job->in.name, len);
    if (status == SMX_ERR_BAD_PADDING)
        fail_check("the padding is wrong: %s is damaged, or the key, mode or padding is not the "
                   "one it was encrypted with",
                   job->in.name);
    require(status);
}

void sm4_run_classic(sm4_job *job)
{
    smx_sm4_key *key = allocate(sizeof *key);
    smx_sm4_ctx *ctx = allocate(sizeof *ctx);
    uint8_t *chunk = allocate(CHUNK_LEN), *result = allocate(RESULT_CAPACITY);
    smx_sm4_set_key(key, job->key.data);
    require((job->encrypts ? smx_sm4_encrypt_init : smx_sm4_decrypt_init)(
        ctx, key, (smx_sm4_mode)job->variant, (smx_padding)job->padding, job->iv.data));

    sm4_store_iv(job);
    progress_begin(job->encrypts ? "encrypting" : "decrypting", job->in.expected_len);
    uint64_t total = 0;
    uint8_t last_byte = 1;
    do {
        size_t len = input_read(&job->in, chunk, CHUNK_LEN), written, ending = 0;
        total += len;
        last_byte = len != 0 ? chunk[len - 1] : last_byte;
        require(smx_sm4_update(ctx, result, RESULT_CAPACITY, &written, chunk, len));
        /* The ending is checked first, so that short input that fails writes nothing. */
        if (job->in.ended)
            check_ending(job, smx_sm4_final(ctx, result + written, SMX_SM4_BLOCK_LEN, &ending),
                         total);
        output_write(&job->out, result, written + ending);
        progress_advance(len);
    } while (!job->in.ended);

    if (job->encrypts && job->padding == SMX_PADDING_ZERO && last_byte == 0)
        report("warning: %s ends in a zero byte, which decryption will take for padding",
               job->in.name);
}
