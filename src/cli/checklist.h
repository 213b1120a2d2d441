/* One line of a list of digests, in the forms of sha256sum:
 *
 *     DIGEST  NAME        DIGEST *NAME        ALGORITHM (NAME) = DIGEST
 *
 * A line that starts with a backslash has \\, \n and \r in NAME for those three characters. */
#ifndef SMX_CLI_CHECKLIST_H
#define SMX_CLI_CHECKLIST_H

#include <smx/sm3.h>
#include <stdbool.h>

enum {
    CHECKLIST_MAX_LINE = 32768,
    CHECKLIST_MAX_NAME = (CHECKLIST_MAX_LINE - 128) / 2
};

typedef enum {
    CHECKLIST_ENTRY,
    CHECKLIST_NOTHING, /* a blank line or a comment */
    CHECKLIST_MALFORMED,
    CHECKLIST_OTHER_ALGORITHM,
    CHECKLIST_DIGEST_LENGTH
} checklist_verdict;

typedef struct {
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    size_t digits; /* in the digest as it was written */
    char name[CHECKLIST_MAX_NAME + 1];
} checklist_entry;

/* `line` has no line ending. */
checklist_verdict checklist_parse(checklist_entry *entry, const char *algorithm, const char *line,
                                  size_t len);

/* These write a line with its newline and return its length. `name` has at most
 * CHECKLIST_MAX_NAME bytes. A NULL `algorithm` gives the first form. */
size_t checklist_format(char line[CHECKLIST_MAX_LINE], const char *algorithm,
                        const uint8_t digest[SMX_SM3_DIGEST_LEN], const char *name);
size_t checklist_format_outcome(char line[CHECKLIST_MAX_LINE], const char *name,
                                const char *outcome);

#endif
