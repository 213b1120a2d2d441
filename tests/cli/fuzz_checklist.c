/* Any line parses safely, and any name comes back from either form as it went in. */
#include <assert.h>
#include <string.h>

#include "cli/checklist.h"

static void check_round_trip(const checklist_entry *entry)
{
    static char line[CHECKLIST_MAX_LINE];
    static checklist_entry again;
    for (int is_tagged = 0; is_tagged < 2; is_tagged++) {
        size_t len = checklist_format(line, is_tagged ? "SM3" : NULL, entry->digest, entry->name);
        assert(strcspn(line, "\r\n") == len - 1);
        assert(checklist_parse(&again, "SM3", line, len - 1) == CHECKLIST_ENTRY);
        assert(strcmp(again.name, entry->name) == 0);
        assert(memcmp(again.digest, entry->digest, sizeof again.digest) == 0);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t len)
{
    static checklist_entry entry;
    if (checklist_parse(&entry, "SM3", (const char *)data, len) == CHECKLIST_ENTRY)
        check_round_trip(&entry);
    if (len != 0 && len <= CHECKLIST_MAX_NAME && data[0] != '\0') {
        memcpy(entry.name, data, len);
        entry.name[len] = '\0';
        check_round_trip(&entry);
    }
    return 0;
}
