/* The options of smx sm4. */
#include "cli/commands/sm4.h"

#include <smx/random.h>
#include <smx/sm4_xts.h>
#include <strings.h>

#include "cli/commands.h"
#include "cli/secrets.h"

static const option mode_option = {"mode", 0, "MODE",
                                   .help = "gcm (the default) or ccm, which detect changes;\n"
                                           "ecb, cbc, cfb, cfb8, ofb or ctr; xts-gb for\n"
                                           "GB/T 17964, or xts-ieee for IEEE 1619"};
static const option iv_option = {"iv", 0, "HEX",
                                 .help = "the IV, counter or tweak; without this option a\n"
                                         "random one stands in front of the ciphertext"};
static const option aad_option = {"aad", 0, "HEX",
                                  .help = "gcm, ccm: data that the tag also covers"};
static const option tag_length_option = {"tag-length", 0, "BYTES",
                                         .help = "gcm, ccm: 16 unless given"};
static const option padding_option = {
    "padding", 0, "NAME", .help = "ecb, cbc: pkcs7 (the default), iso7816, zero or none"};
static const option sector_size_option = {"sector-size", 0, "BYTES",
                                          .help =
                                              "xts: cut the input into data units of this size,\n"
                                              "and count the tweak up, little-endian"};

/* What the modes of one kind have in common. */
typedef struct {
    void (*run)(sm4_job *job);
    size_t key_len;
    size_t stored_iv_len, min_iv_len, max_iv_len;
    uint32_t tag_lens; /* a bit for each that is allowed */
    const char *tag_lens_in_words;
} mode_kind;

static const mode_kind without_iv = {sm4_run_classic, 16, 0, 0, 0, 0, NULL};
static const mode_kind classic = {sm4_run_classic, 16, 16, 16, 16, 0, NULL};
static const mode_kind xts = {sm4_run_xts, 32, 16, 16, 16, 0, NULL};
static const mode_kind gcm = {sm4_run_aead, 16,      AEAD_STORED_IV_LEN, 1,
                              ANY_LENGTH,   0x1f110, "4, 8 or 12 to 16"};
static const mode_kind ccm = {sm4_run_aead, 16,      AEAD_STORED_IV_LEN,         7,
                              13,           0x15550, "4, 6, 8, 10, 12, 14 or 16"};

typedef struct {
    const char *name;
    const mode_kind *kind;
    int variant;
    bool pads;
} mode;

static const mode modes[] = {
    {"gcm", &gcm, AEAD_GCM, false},
    {"ccm", &ccm, AEAD_CCM, false},
    {"ecb", &without_iv, SMX_SM4_ECB, true},
    {"cbc", &classic, SMX_SM4_CBC, true},
    {"cfb", &classic, SMX_SM4_CFB, false},
    {"cfb8", &classic, SMX_SM4_CFB8, false},
    {"ofb", &classic, SMX_SM4_OFB, false},
    {"ctr", &classic, SMX_SM4_CTR, false},
    {"xts-gb", &xts, SMX_XTS_GB_T_17964, false},
    {"xts-ieee", &xts, SMX_XTS_IEEE_1619, false},
};

static const choice paddings[] = {
    {"pkcs7", SMX_PADDING_PKCS7},
    {"iso7816", SMX_PADDING_ISO7816},
    {"zero", SMX_PADDING_ZERO},
    {"none", SMX_PADDING_NONE},
};

static const mode *chosen_mode(const arguments *args)
{
    const char *name = option_value(args, &mode_option);
    if (name != NULL && strcasecmp(name, "xts") == 0)
        fail("XTS has two standards that do not agree: give --mode xts-gb for GB/T 17964, or "
             "--mode xts-ieee for IEEE 1619");
    return OPTION_CHOICE(args, &mode_option, modes, &modes[0]);
}

/* An option that had no effect would leave its user believing that it had. */
static void refuse_unless(bool applies, const arguments *args, const option *which)
{
    if (!applies && option_given(args, which))
        fail_usage(args,
                   format_string("--mode %s takes no --%s", chosen_mode(args)->name, which->name));
}

static void read_options(sm4_job *job, const arguments *args, const mode *chosen)
{
    const mode_kind *kind = chosen->kind;
    const choice *padding = OPTION_CHOICE(args, &padding_option, paddings, &paddings[0]);
    refuse_unless(chosen->pads || padding->value == SMX_PADDING_NONE, args, &padding_option);
    refuse_unless(kind->max_iv_len != 0, args, &iv_option);
    refuse_unless(kind->tag_lens != 0, args, &aad_option);
    refuse_unless(kind->tag_lens != 0, args, &tag_length_option);
    refuse_unless(kind == &xts, args, &sector_size_option);

    job->variant = chosen->variant;
    job->padding = chosen->pads ? padding->value : SMX_PADDING_NONE;
    job->sector_len =
        option_number(args, &sector_size_option, SMX_SM4_XTS_MIN_LEN, SMX_SM4_XTS_MAX_LEN, 0);
    job->tag_len = option_number(args, &tag_length_option, 4, AEAD_MAX_TAG_LEN, AEAD_MAX_TAG_LEN);
    if (kind->tag_lens != 0 && !(kind->tag_lens >> job->tag_len & 1))
        fail("a %s tag has %s bytes, not %zu", chosen->name, kind->tag_lens_in_words, job->tag_len);
    if (option_given(args, &aad_option))
        job->aad = hex_option(args, &aad_option, 0, ANY_LENGTH);

    job->iv_is_stored = !option_given(args, &iv_option);
    job->iv = job->iv_is_stored ? (bytes){allocate(kind->stored_iv_len), kind->stored_iv_len}
                                : hex_option(args, &iv_option, kind->min_iv_len, kind->max_iv_len);
    job->key = hex_secret(args, &symmetric_key, "key", kind->key_len, job->encrypts);
}

void sm4_store_iv(sm4_job *job)
{
    if (job->encrypts && job->iv_is_stored)
        output_write(&job->out, job->iv.data, job->iv.len);
}

static int run(const arguments *args, bool encrypts)
{
    const mode *chosen = chosen_mode(args);
    sm4_job job = {.encrypts = encrypts};
    read_options(&job, args, chosen);
    input_open(&job.in, option_value(args, &input_option));
    output_open(&job.out, option_value(args, &output_option), 0);
    output_may_replace(&job.out, &job.in);

    if (job.iv_is_stored && encrypts)
        require(smx_random(NULL, job.iv.data, job.iv.len));
    else if (job.iv_is_stored && input_read(&job.in, job.iv.data, job.iv.len) != job.iv.len)
        fail_check("%s is too short: without --iv it must start with a %zu-byte IV", job.in.name,
                   job.iv.len);
    chosen->kind->run(&job);
    output_finish(&job.out);
    return EXIT_DONE;
}

static int run_encrypt(const arguments *args)
{
    return run(args, true);
}

static int run_decrypt(const arguments *args)
{
    return run(args, false);
}

#define SM4_OPTIONS                                                                               \
    {                                                                                             \
        SECRET_OPTIONS(symmetric_key), &mode_option, &iv_option, &aad_option, &tag_length_option, \
            &padding_option, &sector_size_option, &input_option, &output_option                   \
    }

#define ENCRYPT_EXAMPLE                \
    "openssl rand -hex 16 > sm4.key\n" \
    "smx sm4 encrypt --key-file sm4.key -i report.txt -o report.enc"
#define ROUND_TRIP_EXAMPLE ENCRYPT_EXAMPLE "\nsmx sm4 decrypt --key-file sm4.key -i report.enc"

static const command encrypt_command = {
    .name = "encrypt",
    .summary = "Encrypt a file or a stream",
    .details = "The output is the IV (unless --iv gives it), the ciphertext, and in gcm and\n"
               "ccm the tag. The key has 16 bytes, or 32 for XTS; a key file holds them raw or\n"
               "in hex. Never give the same --iv twice under one key.",
    .examples = ENCRYPT_EXAMPLE,
    .options = SM4_OPTIONS,
    .run = run_encrypt,
};

static const command decrypt_command = {
    .name = "decrypt",
    .summary = "Decrypt a file or a stream",
    .details = "Give the options that encryption had. In gcm and ccm, nothing is written until\n"
               "the tag is known to be right. The other modes cannot tell a wrong key.",
    .examples = ROUND_TRIP_EXAMPLE,
    .options = SM4_OPTIONS,
    .run = run_decrypt,
};

const command sm4_command = {
    .name = "sm4",
    .summary = "Encrypt and decrypt with SM4",
    .examples = ROUND_TRIP_EXAMPLE,
    .subcommands = (const command *const[]){&encrypt_command, &decrypt_command, NULL},
};
