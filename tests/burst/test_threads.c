/* Threads that race to the first use of the library, and then share keys. */
#include <pthread.h>

#include "support/test.h"

#include "burst/model.h"

enum {
    THREADS = 4,
    COUNT = 40,
    LEN = 160
};

static pthread_barrier_t together;
static uint8_t pool[LEN + 128];

static void *use_library(void *unused)
{
    uint8_t data[COUNT][LEN];
    packet packets[COUNT];
    pthread_barrier_wait(&together);
    EXPECT_OK(smx_self_test());
    if (pthread_barrier_wait(&together) != 0)
        set_keys(pool);
    pthread_barrier_wait(&together);

    for (suite kind = 0; kind < SUITES; kind++) {
        for (size_t i = 0; i < COUNT; i++) {
            packets[i] = (packet){.key = i,
                                  .len = 4 * i,
                                  .in_place = true,
                                  .plain = pool + i,
                                  .extras = pool,
                                  .in = data[i]};
            make_valid(&packets[i], kind);
        }
        check_burst(packets, COUNT, kind);
    }
    return unused;
}

TEST(first_use_and_shared_keys_are_safe)
{
    pthread_t threads[THREADS];
    random_fill(pool, sizeof pool);
    EXPECT(pthread_barrier_init(&together, NULL, THREADS) == 0);
    for (size_t i = 0; i < THREADS; i++)
        EXPECT(pthread_create(&threads[i], NULL, use_library, NULL) == 0);
    for (size_t i = 0; i < THREADS; i++)
        EXPECT(pthread_join(threads[i], NULL) == 0);
}
