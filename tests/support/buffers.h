/* Seeded test data, and buffers that fault when a kernel strays outside them. */
#ifndef SMX_TESTS_SUPPORT_BUFFERS_H
#define SMX_TESTS_SUPPORT_BUFFERS_H

#include <stddef.h>
#include <stdint.h>

/* Every test starts from seed 0. */
void random_seed(uint64_t seed);
uint64_t random_word(void);
size_t random_below(size_t limit);
void random_fill(void *out, size_t len);

/* Memory between two pages that cannot be touched. */
typedef struct {
    uint8_t *start, *end;
} guarded;

guarded guarded_new(size_t capacity);
void guarded_free(guarded area);

enum {
    AT_START,
    AT_END,
    PLACEMENTS
};

/* Room for `len` bytes against one guard; AT_END takes every alignment as `len` varies. */
uint8_t *guarded_place(guarded area, int placement, size_t len);

#endif
