#include "cli/rereadable.h"

#include <smx/random.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"
#include "cli/tempfile.h"

static void apply_mask(const rereadable *source, uint8_t *data, uint64_t offset, size_t len)
{
    if (source->mask == NULL)
        return;
    uint8_t counter[SMX_SM4_BLOCK_LEN] = {0};
    uint64_t block = offset / SMX_SM4_BLOCK_LEN;
    for (size_t i = sizeof counter; block != 0; block >>= 8)
        counter[--i] = (uint8_t)block;
    smx_sm4_ctr(source->mask, data, counter, data, len);
}

static smx_sm4_key *random_key(void)
{
    uint8_t *raw = allocate(SMX_SM4_KEY_LEN);
    smx_sm4_key *key = allocate(sizeof *key);
    require(smx_random(NULL, raw, SMX_SM4_KEY_LEN));
    smx_sm4_set_key(key, raw);
    return key;
}

/* /var/tmp comes before /tmp, which is often held in memory. */
static const char *scratch_folder(void)
{
    const char *chosen = getenv("TMPDIR");
    if (chosen != NULL && chosen[0] != '\0')
        return chosen;
    return access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

/* `chunk` holds the first CHUNK_LEN bytes. */
static void copy_to_scratch(rereadable *source, input *in, uint8_t *chunk, uint64_t limit)
{
    const char *folder = scratch_folder();
    progress_begin("reading", 0);
    source->fd = tempfile_scratch(folder);
    for (size_t len = CHUNK_LEN; len != 0 && source->len <= limit;) {
        apply_mask(source, chunk, source->len, len);
        if (source->fd < 0 || !write_fully(source->fd, chunk, len))
            fail_errno("cannot keep a copy of %s in %s (TMPDIR names the folder)", in->name,
                       folder);
        source->len += len;
        progress_advance(len);
        len = input_read(in, chunk, CHUNK_LEN);
    }
}

bool rereadable_open(rereadable *source, input *in, uint64_t limit, bool is_secret)
{
    /* Files under /proc and /sys misstate their length, so reading comes before asking. */
    bool is_long_file = in->expected_len >= CHUNK_LEN;
    uint8_t *chunk = allocate(CHUNK_LEN);
    size_t len = input_read(in, chunk, CHUNK_LEN);
    *source = (rereadable){.name = in->name, .fd = in->fd};
    if (in->ended) {
        source->memory = chunk;
        source->len = len;
    } else if (is_long_file) {
        source->can_change = true;
        source->start = lseek(in->fd, 0, SEEK_CUR) - CHUNK_LEN;
        source->len = (uint64_t)(lseek(in->fd, 0, SEEK_END) - source->start);
    } else {
        source->mask = is_secret ? random_key() : NULL;
        copy_to_scratch(source, in, chunk, limit);
    }
    return source->len <= limit;
}

void rereadable_read(const rereadable *source, uint8_t *out, uint64_t offset, size_t len)
{
    if (source->memory != NULL) {
        memcpy(out, source->memory + offset, len);
        return;
    }
    ssize_t count = lseek(source->fd, source->start + (off_t)offset, SEEK_SET) < 0
                        ? -1
                        : read_fully(source->fd, out, len);
    if (count < 0)
        fail_errno("cannot read %s", source->name);
    if ((size_t)count != len)
        rereadable_fail_changed(source);
    apply_mask(source, out, offset, len);
}

void rereadable_check_length(const rereadable *source)
{
    if (source->can_change && lseek(source->fd, 0, SEEK_END) != source->start + (off_t)source->len)
        rereadable_fail_changed(source);
}

void rereadable_fail_changed(const rereadable *source)
{
    fail("%s changed while it was being read", source->name);
}
