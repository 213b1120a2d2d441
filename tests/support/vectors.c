#include "support/vectors.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

#include "support/test.h"

enum {
    MAX_FIELDS = 32
};

struct vector_record {
    size_t count;
    char *lines[MAX_FIELDS]; /* each cut at the end of its name, with the value decoded in place */
    vector_field values[MAX_FIELDS];
};

size_t from_hex(uint8_t *out, const char *hex)
{
    size_t len = 0;
    for (; isxdigit((uint8_t)hex[0]) && isxdigit((uint8_t)hex[1]); hex += 2)
        out[len++] = (uint8_t)strtoul((const char[]){hex[0], hex[1], '\0'}, NULL, 16);
    return len;
}

static void add_field(vector_record *record, const char *line)
{
    EXPECT(record->count < MAX_FIELDS && strstr(line, " =") != NULL);
    char *name = strdup(line), *value = strstr(name, " =");
    *value = '\0';
    value += 2;
    size_t len = from_hex((uint8_t *)value, value + strspn(value, " "));
    record->lines[record->count] = name;
    record->values[record->count++] = (vector_field){(const uint8_t *)value, len};
}

static FILE *open_vectors(const char *name)
{
    const char *folder = getenv("SMX_VECTORS"), *source = getenv("SMX_SOURCE_DIR");
    char path[4096];
    if (folder != NULL)
        (void)snprintf(path, sizeof path, "%s/%s.txt", folder, name);
    else
        (void)snprintf(path, sizeof path, "%s/vectors/%s.txt", source != NULL ? source : ".", name);
    FILE *file = fopen(path, "r");
    test_context("%s", path);
    EXPECT(file != NULL);
    return file;
}

void for_each_vector(const char *name, void (*check)(const vector_record *record))
{
    FILE *file = open_vectors(name);
    vector_record record = {0};
    char *line = NULL;
    size_t capacity = 0, checked = 0;
    for (size_t number = 1, more = 1; more; number++) {
        more = getline(&line, &capacity, file) > 0;
        if (more && line[0] != '\n') {
            if (line[0] != '#')
                add_field(&record, line);
        } else if (record.count != 0) {
            test_context("the record before line %zu of %s.txt", number, name);
            check(&record);
            checked++;
            while (record.count != 0)
                free(record.lines[--record.count]);
        }
    }
    free(line);
    (void)fclose(file);
    EXPECT(checked != 0);
}

vector_field vector_optional(const vector_record *record, const char *name)
{
    for (size_t i = 0; i < record->count; i++)
        if (strcmp(record->lines[i], name) == 0)
            return record->values[i];
    return (vector_field){NULL, 0};
}

vector_field vector_bytes(const vector_record *record, const char *name)
{
    vector_field field = vector_optional(record, name);
    if (field.bytes == NULL)
        test_fail(__FILE__, __LINE__, name);
    return field;
}

size_t vector_number(const vector_record *record, const char *name)
{
    vector_field field = vector_bytes(record, name);
    size_t number = 0;
    for (size_t i = 0; i < field.len; i++)
        number = number << 8 | field.bytes[i];
    return number;
}
