/* SM3 and HMAC-SM3 for arrays of messages. */
#include "sm3/internal.h"

typedef struct {
    const smx_hmac_sm3_key *const *keys; /* NULL for the plain hash */
    uint8_t (*results)[32];
    const uint8_t *const *ins;
    const size_t *lens;
} message_arrays;

static void describe_message(smx_sm3_job *job, const void *source, size_t index)
{
    const message_arrays *arrays = source;
    *job = (smx_sm3_job){.key = arrays->keys != NULL ? arrays->keys[index] : NULL,
                         .segments = {{arrays->ins[index], arrays->lens[index]}},
                         .result = arrays->results[index]};
}

SMX_INLINE bool ran_in_lanes(message_arrays arrays, size_t count)
{
    const smx_sm3_lanes_kernel *kernel = smx_sm3_lanes_for(count);
    if (kernel != NULL)
        smx_sm3_schedule(kernel, &(smx_sm3_batch){describe_message, &arrays, count});
    return kernel != NULL;
}

void smx_sm3_many(uint8_t (*digests)[32], const uint8_t *const *ins, const size_t *lens,
                  size_t count)
{
    if (!ran_in_lanes((message_arrays){NULL, digests, ins, lens}, count))
        for (size_t i = 0; i < count; i++)
            smx_sm3(digests[i], ins[i], lens[i]);
}

void smx_hmac_sm3_many(const smx_hmac_sm3_key *const *keys, uint8_t (*tags)[32],
                       const uint8_t *const *ins, const size_t *lens, size_t count)
{
    if (!ran_in_lanes((message_arrays){keys, tags, ins, lens}, count))
        for (size_t i = 0; i < count; i++)
            smx_hmac_sm3(keys[i], tags[i], ins[i], lens[i]);
}
