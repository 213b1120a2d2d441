/* smx sm3 and smx hmac: making and checking lists of digests. */
#include <errno.h>
#include <string.h>

#include "cli/checklist.h"
#include "cli/commands.h"
#include "cli/lines.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/secrets.h"

static const option check_option = {"check", 'c',
                                    .help = "each FILE is a list: check the files it names"};
static const option tag_option = {"tag", .help = "print the BSD form, ALGORITHM (FILE) = DIGEST"};
static const option quiet_option = {"quiet", .help = "with --check, print only the failures"};
static const option ignore_missing_option = {
    "ignore-missing", .help = "with --check, pass over files that do not exist"};

typedef struct {
    const arguments *args;
    const char *algorithm;
    const smx_hmac_sm3_key *key; /* NULL for a plain hash */
    output out;
    unsigned long matches, mismatches, troubles;
    smx_sm3_ctx hash;
    smx_hmac_sm3_ctx mac;
    line_reader list;
    checklist_entry entry;
    char line[CHECKLIST_MAX_LINE];
    uint8_t chunk[CHUNK_LEN];
} digest_job;

/* Sets errno on failure. */
static bool digest_file(digest_job *job, uint8_t digest[SMX_SM3_DIGEST_LEN], const char *path)
{
    input in;
    if (!input_try_open(&in, path))
        return false;
    output_must_spare(&job->out, &in);
    progress_begin("hashing", in.expected_len);

    ssize_t len;
    if (job->key != NULL)
        smx_hmac_sm3_init(&job->mac, job->key);
    else
        smx_sm3_init(&job->hash);
    while ((len = input_try_read(&in, job->chunk, CHUNK_LEN)) > 0) {
        if (job->key != NULL)
            smx_hmac_sm3_update(&job->mac, job->chunk, (size_t)len);
        else
            smx_sm3_update(&job->hash, job->chunk, (size_t)len);
        progress_advance((size_t)len);
    }
    if (job->key != NULL)
        smx_hmac_sm3_final(&job->mac, digest);
    else
        smx_sm3_final(&job->hash, digest);
    input_close(&in);
    return len == 0;
}

static void report_unreadable(digest_job *job, const char *path)
{
    bool may_be_code_page =
        errno == ENOENT && !smx_looks_like_utf8((const uint8_t *)path, strlen(path));
    report("cannot read '%s': %s%s", path, strerror(errno),
           may_be_code_page ? "; the name is not UTF-8: if it is GBK, try 'iconv -f GBK'" : "");
    job->troubles++;
}

static void print_digest(digest_job *job, const char *path)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    const char *tag = option_given(job->args, &tag_option) ? job->algorithm : NULL;
    errno = ENAMETOOLONG;
    if (strlen(path) <= CHECKLIST_MAX_NAME && digest_file(job, digest, path))
        output_write(&job->out, job->line, checklist_format(job->line, tag, digest, path));
    else
        report_unreadable(job, path);
}

/* Blanks at the end belong to the name if there is such a file, and to a careless editor if not. */
static void trim_stray_blanks(char *name)
{
    struct stat file;
    size_t len = strlen(name);
    while (len > 1 && (name[len - 1] == ' ' || name[len - 1] == '\t') && lstat(name, &file) != 0 &&
           errno == ENOENT)
        name[--len] = '\0';
}

static void check_entry(digest_job *job)
{
    uint8_t digest[SMX_SM3_DIGEST_LEN];
    const char *name = job->entry.name, *outcome = "OK";
    trim_stray_blanks(job->entry.name);
    if (!digest_file(job, digest, name)) {
        if (errno == ENOENT && option_given(job->args, &ignore_missing_option))
            return;
        report_unreadable(job, name);
        outcome = "FAILED open or read";
    } else if (!smx_equal(digest, job->entry.digest, sizeof digest)) {
        job->mismatches++;
        outcome = "FAILED";
    } else {
        job->matches++;
        if (option_given(job->args, &quiet_option))
            return;
    }
    output_write(&job->out, job->line, checklist_format_outcome(job->line, name, outcome));
}

/* A line that cannot be read is a file that goes unchecked, so it is never just a warning. */
static void report_line(digest_job *job, checklist_verdict verdict)
{
    const char *list = job->list.in.name;
    unsigned long number = job->list.number;
    if (verdict == CHECKLIST_DIGEST_LENGTH)
        report("%s:%lu: the digest has %zu hex digits, but %s needs 64", list, number,
               job->entry.digits, job->algorithm);
    else if (verdict == CHECKLIST_OTHER_ALGORITHM)
        report("%s:%lu: the algorithm is not %s", list, number, job->algorithm);
    else
        report("%s:%lu: expected 'DIGEST  FILE' or '%s (FILE) = DIGEST'", list, number,
               job->algorithm);
    job->troubles++;
}

static void check_list(digest_job *job, const char *path)
{
    enum {
        MAX_BAD_LINES = 20
    };
    unsigned long outcomes_before = job->matches + job->mismatches + job->troubles, bad_lines = 0;
    bool has_entry = false;
    lines_open(&job->list, path);
    output_must_spare(&job->out, &job->list.in);
    for (size_t len; lines_next(&job->list, job->line, sizeof job->line, &len);) {
        checklist_verdict verdict = checklist_parse(&job->entry, job->algorithm, job->line, len);
        if (verdict == CHECKLIST_ENTRY) {
            has_entry = true;
            check_entry(job);
        } else if (verdict != CHECKLIST_NOTHING) {
            report_line(job, verdict);
            if (++bad_lines == MAX_BAD_LINES && !has_entry)
                fail("%s is not a list of %s digests", job->list.in.name, job->algorithm);
        }
    }
    if (job->matches + job->mismatches + job->troubles == outcomes_before) {
        report("%s names no file%s", job->list.in.name, has_entry ? " that exists" : "");
        job->troubles++;
    }
    input_close(&job->list.in);
}

static void check_usage(const arguments *args)
{
    options_exclude(args, &check_option, &tag_option);
    if (!option_given(args, &check_option) &&
        (option_given(args, &quiet_option) || option_given(args, &ignore_missing_option)))
        fail_usage(args, "--quiet and --ignore-missing go with --check");
    if (option_given(args, &input_option) && args->operand_count != 0)
        fail_usage(args, "name the input with -i or as an argument, not both");
}

static int run_digests(const arguments *args, const char *algorithm, const smx_hmac_sm3_key *key)
{
    digest_job *job = allocate(sizeof *job);
    job->args = args;
    job->algorithm = algorithm;
    job->key = key;
    output_open(&job->out, option_value(args, &output_option), 0);

    bool checks = option_given(args, &check_option);
    void (*handle)(digest_job *, const char *) = checks ? check_list : print_digest;
    const char *only = option_value(args, &input_option);
    if (args->operand_count == 0)
        handle(job, only != NULL ? only : "-");
    for (size_t i = 0; i < args->operand_count; i++)
        handle(job, args->operands[i]);

    /* A report of failures is whole, but a list that lacks a file is not. */
    if (checks || job->troubles == 0)
        output_finish(&job->out);
    if (job->mismatches != 0)
        fail_check("%lu file%s did not match", job->mismatches, plural(job->mismatches));
    return job->troubles != 0 ? EXIT_TROUBLE : EXIT_DONE;
}

static int run_sm3(const arguments *args)
{
    check_usage(args);
    return run_digests(args, "SM3", NULL);
}

static int run_hmac(const arguments *args)
{
    check_usage(args);
    bytes raw = hex_secret(args, &symmetric_key, "key", ANY_LENGTH, false);
    smx_hmac_sm3_key *key = allocate(sizeof *key);
    smx_hmac_sm3_set_key(key, raw.data, raw.len);
    return run_digests(args, "HMAC-SM3", key);
}

const command sm3_command = {
    .name = "sm3",
    .summary = "Print or check SM3 digests",
    .operands = "[FILE...]",
    .details = "The lines are those of sha256sum. With no FILE, or with -, it reads standard\n"
               "input.",
    .examples = "smx sm3 report.txt > SM3SUMS\n"
                "smx sm3 --check SM3SUMS",
    .options = {&check_option, &quiet_option, &ignore_missing_option, &tag_option, &input_option,
                &output_option},
    .run = run_sm3,
};

const command hmac_command = {
    .name = "hmac",
    .summary = "Print or check HMAC-SM3 tags",
    .operands = "[FILE...]",
    .details = "It works as 'smx sm3' does, under a key of any length, given in hex.",
    .examples = "openssl rand -hex 32 > hmac.key\n"
                "smx hmac --key-file hmac.key report.txt > TAGS\n"
                "smx hmac --key-file hmac.key --check TAGS",
    .options = {SECRET_OPTIONS(symmetric_key), &check_option, &quiet_option, &ignore_missing_option,
                &tag_option, &input_option, &output_option},
    .run = run_hmac,
};
