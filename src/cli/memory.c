#include "cli/memory.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef struct block {
    struct block *next;
    size_t size;
    _Alignas(64) uint8_t data[];
} block;

static block *blocks;

void *allocate(size_t size)
{
    void *memory = NULL;
    if (size > SIZE_MAX - sizeof(block) ||
        posix_memalign(&memory, _Alignof(block), sizeof(block) + size) != 0)
        fail("out of memory");
    block *fresh = memory;
    fresh->next = blocks;
    fresh->size = size;
    blocks = fresh;
    return memset(fresh->data, 0, size);
}

char *format_string(const char *format, ...)
{
    char *text;
    va_list values;
    va_start(values, format);
    int len = vasprintf(&text, format, values);
    va_end(values);
    if (len < 0)
        fail("out of memory");
    char *kept = memcpy(allocate((size_t)len + 1), text, (size_t)len + 1);
    free(text);
    return kept;
}

void memory_wipe_all(void)
{
    for (block *each = blocks; each != NULL; each = each->next)
        smx_wipe(each->data, each->size);
}
