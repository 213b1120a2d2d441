#include "support/buffers.h"

#include <err.h>
#include <sys/mman.h>
#include <unistd.h>
#include <xxhash.h>

#include "base/base.h"

static uint64_t current_seed, counter;

void random_seed(uint64_t seed)
{
    current_seed = seed;
    counter = 0;
}

uint64_t random_word(void)
{
    counter++;
    return XXH64(&counter, sizeof counter, current_seed);
}

size_t random_below(size_t limit)
{
    return (size_t)(random_word() % limit);
}

void random_fill(void *out, size_t len)
{
    for (size_t done = 0; done < len; done += 8) {
        uint64_t word = random_word();
        memcpy((uint8_t *)out + done, &word, smx_min(8, len - done));
    }
}

guarded guarded_new(size_t capacity)
{
    size_t page = (size_t)getpagesize(), size = (capacity / page + 1) * page;
    uint8_t *map = mmap(NULL, size + 2 * page, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (map == MAP_FAILED || mprotect(map + page, size, PROT_READ | PROT_WRITE) != 0)
        err(1, "cannot map a guarded buffer");
    return (guarded){map + page, map + page + size};
}

void guarded_free(guarded area)
{
    size_t page = (size_t)getpagesize();
    munmap(area.start - page, (size_t)(area.end - area.start) + 2 * page);
}

uint8_t *guarded_place(guarded area, int placement, size_t len)
{
    return placement == AT_START ? area.start : area.end - len;
}
