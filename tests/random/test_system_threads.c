/* The system source across fork and threads, and SM2 keys that threads share. */
#include <errno.h>
#include <pthread.h>
#include <smx/sm2.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include "support/test.h"

#ifdef __linux__
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

typedef uint8_t draw[16];

static int compare_draws(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(draw));
}

static void expect_all_different(draw *draws, size_t count)
{
    qsort(draws, count, sizeof(draw), compare_draws);
    for (size_t i = 1; i < count; i++)
        EXPECT(compare_draws(draws[i - 1], draws[i]) != 0);
}

TEST(every_byte_of_a_long_request_is_filled)
{
    static draw draws[300];
    EXPECT_OK(smx_random(NULL, NULL, 0));
    EXPECT_OK(smx_random(NULL, draws[1], sizeof draws - sizeof(draw)));
    expect_all_different(draws, SMX_COUNT(draws));
}

TEST(forked_children_repeat_neither_their_parent_nor_each_other)
{
    enum {
        CHILDREN = 8
    };
    draw *draws = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    EXPECT(draws != MAP_FAILED);
    EXPECT_OK(smx_random(NULL, draws[CHILDREN], sizeof(draw)));
    for (size_t i = 0; i < CHILDREN; i++) {
        int status = -1;
        pid_t child = fork();
        if (child == 0)
            _exit(smx_random(NULL, draws[i], sizeof(draw)) != SMX_OK);
        EXPECT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    }
    EXPECT_OK(smx_random(NULL, draws[CHILDREN + 1], sizeof(draw)));
    expect_all_different(draws, CHILDREN + 2);
}

enum {
    THREADS = 40, /* more than there are vDSO states */
    DRAWS = 500
};

static pthread_barrier_t all_ready;

static void run_threads(void *(*body)(void *), draw (*results)[DRAWS], size_t count)
{
    pthread_t threads[THREADS];
    EXPECT(pthread_barrier_init(&all_ready, NULL, (unsigned)count) == 0);
    for (size_t i = 0; i < count; i++)
        EXPECT(pthread_create(&threads[i], NULL, body, results[i]) == 0);
    for (size_t i = 0; i < count; i++)
        EXPECT(pthread_join(threads[i], NULL) == 0);
}

static void *draw_many(void *results)
{
    pthread_barrier_wait(&all_ready);
    for (size_t i = 0; i < DRAWS; i++)
        EXPECT_OK(smx_random(NULL, ((draw *)results)[i], sizeof(draw)));
    return NULL;
}

TEST(threads_that_start_together_never_share_output)
{
    static draw draws[THREADS][DRAWS];
    run_threads(draw_many, draws, THREADS);
    expect_all_different((draw *)draws, (size_t)THREADS * DRAWS);
}

static smx_sm2_private_key shared_key;
static smx_sm2_prepared_key shared_prepared;

static void *use_shared_key(void *unused)
{
    const smx_sm2_public_key *public_key = smx_sm2_public_key_of(&shared_key);
    uint8_t signatures[4][64], c1[64], c3[32], text[32] = {0};
    smx_sm2_sign_job jobs[4];
    pthread_barrier_wait(&all_ready);
    for (size_t i = 0; i < 4; i++)
        jobs[i] = (smx_sm2_sign_job){.key = &shared_key, .signature = signatures[i]};
    EXPECT(smx_sm2_sign_batch(jobs, 4, NULL) == 0);
    EXPECT_OK(smx_sm2_verify(public_key, signatures[3], NULL, 0, NULL, 0));
    EXPECT_OK(smx_sm2_sign_digest(&shared_key, signatures[0], text, NULL));
    EXPECT_OK(smx_sm2_verify_prepared_digest(&shared_prepared, signatures[0], text));
    EXPECT_OK(smx_sm2_encrypt_parts(public_key, c1, c3, text, text, sizeof text, NULL));
    EXPECT_OK(smx_sm2_decrypt_parts(&shared_key, text, c1, sizeof c1, c3, text, sizeof text));
    return unused;
}

TEST(threads_share_sm2_keys)
{
    static draw unused[8][DRAWS];
    const uint8_t d[32] = {1, 2, 3};
    EXPECT_OK(smx_sm2_private_key_from_bytes(&shared_key, d));
    EXPECT_OK(smx_sm2_prepare(&shared_prepared, smx_sm2_public_key_of(&shared_key)));
    run_threads(use_shared_key, unused, SMX_COUNT(unused));
}

static smx_status fail_half_way(void *state, uint8_t *out, size_t len)
{
    memset(out, 0x5a, len / 2);
    return *(smx_status *)state;
}

TEST(a_callback_that_fails_passes_on_its_status_and_leaves_zeros)
{
    smx_status status = SMX_ERR_RESEED_NEEDED;
    draw out;
    EXPECT_STATUS(smx_random(&(smx_rng){fail_half_way, &status}, out, sizeof out), status);
    EXPECT_FILLED(out, 0, sizeof out);
    EXPECT_STATUS(smx_random(&(smx_rng){NULL, NULL}, out, sizeof out), SMX_ERR_ARGUMENT);
}

#ifdef __linux__
/* Makes one system call fail in this test's own process. False where that is not offered. */
static bool deny_system_call(uint32_t number)
{
    struct sock_filter steps[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, number, 0, 1),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ERRNO | ENOSYS),
        BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW),
    };
    struct sock_fprog program = {SMX_COUNT(steps), steps};
    if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0 &&
        prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER, &program) == 0)
        return true;
    puts("skipped a test of the system source: there is no seccomp to make it fail");
    return false;
}

TEST(a_system_source_that_fails_fails_the_operation)
{
    if (deny_system_call(SYS_getrandom))
        EXPECT_STATUS(smx_sm2_private_key_generate(&shared_key, NULL), SMX_ERR_RANDOM);
}
#endif
