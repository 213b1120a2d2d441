/* Finds the current records in the flash log, with little memory. */
#include "token/store/flash_log.h"

const smx_record_id smx_lowest_id = {{0}};
const smx_record_id smx_highest_id = {{0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
                                       0xff, 0xff, 0xff, 0xff, 0xff, 0xff}};

static bool is_between(const smx_record_id *id, const smx_record_id *first,
                       const smx_record_id *last)
{
    return smx_id_compare(id, first) >= 0 && smx_id_compare(id, last) <= 0;
}

/* Keeps the latest entry of each of the lowest ids. An id that is among them at the end of the pass
 * has been since it first appeared, so none of its history is missed. */
static void note_record(smx_survey *survey, const smx_entry *entry)
{
    size_t place = survey->count;
    while (place != 0 && smx_id_compare(&survey->found[place - 1].id, &entry->id) >= 0)
        place--;
    if (place == SMX_SURVEY_CAPACITY)
        return;
    if (place == survey->count || smx_id_compare(&survey->found[place].id, &entry->id) != 0) {
        survey->count = smx_min(survey->count + 1, SMX_SURVEY_CAPACITY);
        memmove(&survey->found[place + 1], &survey->found[place],
                (survey->count - 1 - place) * sizeof *entry);
    }
    survey->found[place] = *entry;
}

static smx_status note_removal(smx_survey *survey, const smx_entry *entry)
{
    smx_record_id last;
    SMX_FLASH_TRY(smx_entry_read_body(survey->half, last.bytes, entry));
    for (size_t i = 0; i < survey->count; i++)
        if (is_between(&survey->found[i].id, &entry->id, &last))
            survey->found[i].kind = SMX_ENTRY_REMOVAL;
    return SMX_OK;
}

static smx_status run_pass(smx_survey *survey)
{
    smx_entry entry;
    survey->count = survey->next = 0;
    for (uint32_t at = SMX_HALF_ENTRIES_AT; at < survey->end; at += smx_entry_size(entry.len)) {
        SMX_FLASH_TRY(smx_entry_read(survey->half, &entry, at));
        if (entry.kind == SMX_ENTRY_REMOVAL)
            SMX_FLASH_TRY(note_removal(survey, &entry));
        if (entry.kind == SMX_ENTRY_RECORD && is_between(&entry.id, &survey->from, &survey->last))
            note_record(survey, &entry);
    }

    const smx_record_id *highest = &survey->found[SMX_SURVEY_CAPACITY - 1].id;
    survey->is_last_pass =
        survey->count < SMX_SURVEY_CAPACITY || smx_id_compare(highest, &survey->last) == 0;
    if (!survey->is_last_pass) {
        survey->from = *highest;
        for (size_t i = SMX_STORE_ID_LEN; i != 0 && ++survey->from.bytes[i - 1] == 0;)
            i--;
    }
    return SMX_OK;
}

void smx_survey_start(smx_survey *survey, const smx_half *half, uint32_t end,
                      const smx_record_id *first, const smx_record_id *last)
{
    *survey = (smx_survey){.half = half, .end = end, .from = *first, .last = *last};
}

smx_status smx_survey_next(smx_survey *survey, smx_entry *entry)
{
    for (;;) {
        while (survey->next < survey->count) {
            *entry = survey->found[survey->next++];
            if (entry->kind == SMX_ENTRY_RECORD)
                return SMX_OK;
        }
        if (survey->is_last_pass)
            return SMX_ERR_NOT_FOUND;
        SMX_FLASH_TRY(run_pass(survey));
    }
}
