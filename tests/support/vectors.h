/* Reads the files of vectors/, whose README gives the format. SMX_VECTORS names another folder. */
#ifndef SMX_TESTS_SUPPORT_VECTORS_H
#define SMX_TESTS_SUPPORT_VECTORS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct vector_record vector_record;

typedef struct {
    const uint8_t *bytes; /* NULL if the record lacks the field */
    size_t len;
} vector_field;

/* Calls `check` on each record of NAME.txt. Fails the test if there is none. */
void for_each_vector(const char *name, void (*check)(const vector_record *record));

/* A missing field fails the test, except with vector_optional. */
vector_field vector_bytes(const vector_record *record, const char *name);
vector_field vector_optional(const vector_record *record, const char *name);
size_t vector_number(const vector_record *record, const char *name);

/* Decodes hex digits up to the first other character, and returns the number of bytes. */
size_t from_hex(uint8_t *out, const char *hex);

#endif
