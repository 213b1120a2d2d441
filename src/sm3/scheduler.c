/* Keeps the lanes full. Each step runs every lane up to the end of the shortest run, and a lane
 * whose job is done takes the next. Only lengths, which are public, steer it. */
#include "sm3/cursor.h"

enum {
    WINDOW = 64,
    SIZE_CLASSES = 24
};

/* Hands out each WINDOW of jobs longest first, to within a factor of two: a long job that started
 * last would keep the kernel running for a single lane. */
typedef struct {
    const smx_sm3_batch *batch;
    size_t taken;
    uint8_t order[WINDOW];
} job_queue;

static uint8_t size_class(uint64_t len)
{
    uint8_t class = 0;
    for (len /= 128; len != 0 && class < SIZE_CLASSES - 1; len /= 2)
        class ++;
    return class;
}

static void sort_window(job_queue *queue)
{
    const smx_sm3_batch *batch = queue->batch;
    size_t count = smx_min(WINDOW, batch->count - queue->taken);
    uint8_t classes[WINDOW], ends[SIZE_CLASSES] = {0};
    for (size_t i = 0; i < count; i++) {
        smx_sm3_job job;
        batch->describe(&job, batch->source, queue->taken + i);
        classes[i] = SIZE_CLASSES - 1 - size_class(job_len(&job));
        ends[classes[i]]++;
    }
    for (size_t i = 1; i < SIZE_CLASSES; i++)
        ends[i] += ends[i - 1];
    for (size_t i = count; i-- > 0;)
        queue->order[--ends[classes[i]]] = (uint8_t)i;
}

SMX_INLINE void start_next_job(job_queue *queue, job_cursor *cursor)
{
    size_t place = queue->taken % WINDOW;
    if (place == 0)
        sort_window(queue);
    queue->batch->describe(&cursor->job, queue->batch->source,
                           queue->taken++ - place + queue->order[place]);
    cursor_start(cursor);
}

static void finish_alone(job_cursor *cursor, block_run run)
{
    do {
        if (run.blocks != 0)
            smx_sm3_compress(cursor->state, run.in, run.blocks);
        run = cursor_advance(cursor);
    } while (run.blocks != 0);
}

/* A cursor begins with its state, so the kernel's list of states says which is in which lane. */
static job_cursor *cursor_in(const smx_sm3_lanes *lanes, size_t lane)
{
    return (job_cursor *)lanes->state[lane];
}

SMX_NOINLINE void smx_sm3_schedule(const smx_sm3_lanes_kernel *kernel, const smx_sm3_batch *batch)
{
    _Alignas(16) job_cursor cursors[SMX_SM3_MAX_LANES];
    smx_sm3_lanes lanes;
    size_t left[SMX_SM3_MAX_LANES]; /* blocks in each lane's run */
    job_queue queue = {.batch = batch};
    const size_t used = smx_min(batch->count, kernel->max_lanes);
    for (size_t i = 0; i < used; i++) {
        start_next_job(&queue, &cursors[i]);
        lanes.state[i] = (uint8_t *)cursors[i].state;
        lanes.in[i] = NULL;
        left[i] = 0;
    }

    /* The busy lanes are always the first ones, so that the kernel can narrow as they thin out. */
    size_t busy = used, step = 0;
    for (;;) {
        size_t shortest = SIZE_MAX;
        for (size_t i = busy; i-- > 0;) {
            block_run run;
            if (left[i] > step) {
                run = (block_run){lanes.in[i] + 64 * step, left[i] - step};
            } else {
                job_cursor *cursor = cursor_in(&lanes, i);
                while ((run = cursor_advance(cursor)).blocks == 0 && queue.taken < batch->count)
                    start_next_job(&queue, cursor);
                if (run.blocks == 0) {
                    busy--;
                    lanes.state[i] = lanes.state[busy];
                    lanes.in[i] = lanes.in[busy];
                    left[i] = left[busy];
                    continue;
                }
            }
            lanes.in[i] = run.in;
            left[i] = run.blocks;
            shortest = smx_min(shortest, run.blocks);
        }
        if (busy < kernel->min_lanes)
            break;
        step = shortest;
        kernel->compress(&lanes, busy, step);
    }

    for (size_t i = 0; i < busy; i++)
        finish_alone(cursor_in(&lanes, i), (block_run){lanes.in[i], left[i]});
    smx_wipe(cursors, used * sizeof *cursors);
    smx_sm3_wipe_scratch(kernel, &lanes);
}

static void describe_job(smx_sm3_job *job, const void *jobs, size_t index)
{
    *job = ((const smx_sm3_job *)jobs)[index];
}

void smx_sm3_run_jobs(const smx_sm3_job *jobs, size_t count)
{
    const smx_sm3_lanes_kernel *kernel = smx_sm3_lanes_for(count);
    if (kernel != NULL) {
        smx_sm3_schedule(kernel, &(smx_sm3_batch){describe_job, jobs, count});
        return;
    }
    job_cursor cursor;
    for (size_t i = 0; i < count; i++) {
        cursor.job = jobs[i];
        cursor_start(&cursor);
        finish_alone(&cursor, (block_run){NULL, 0});
    }
    SMX_WIPE(cursor.state);
    SMX_WIPE(cursor.block);
}
