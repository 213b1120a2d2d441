/* smx token backup, restore and backup-key. */
#include <smx/sm3.h>
#include <stdlib.h>
#include <string.h>

#include "cli/token/token.h"
#include "token/apdu/backup_format.h"

/* A passphrase must give the same key to a token that shares nothing with the lost one. So these
 * two never change. */
#define PASSPHRASE_SALT "smx backup key 1"
#define PASSPHRASE_ROUNDS 600000

static const secret_options backup_key = {
    {"backup-key", 0, "HEX", .is_secret = true, .help = "the backup key, of 32 bytes"},
    {"backup-key-file", 0, "FILE", .help = "a file that holds it, raw or in hex"}};
static const option backup_passphrase_option = {
    "backup-passphrase-file", 0, "FILE",
    .help = "derive it from the file's first line; with none of\n"
            "these, smx asks for a passphrase at the terminal"};
static const option replace_key_option = {"force",
                                          .help = "replace a key that is there, without which its\n"
                                                  "backups cannot be restored"};
static const option replace_file_option = {"force", .help = "let -o replace a file"};

static int run_backup(const arguments *args)
{
    session token = session_open_application(args);
    output out;
    key_file_create(&out, args);
    if (out.is_terminal)
        fail_usage(args, "a backup is binary: give -o FILE");
    session_log_in_as_chosen(&token);

    smx_backup backup;
    ULONG result = smx_skf_backup(token.application, &backup);
    if (result == SAR_NO_ROOM)
        fail("%s is over the 1 GiB that a backup holds, or the token is full", token.place);
    session_require(&token, result);
    output_write(&out, backup.bytes, backup.len);
    free(backup.bytes);
    output_finish(&out);
    if (!backup.is_portable)
        report("only token '%s' itself can restore this backup, which is useless if the token is "
               "lost: see 'smx token backup-key --help'",
               token.name);
    return EXIT_DONE;
}

static void require_sound(const char *source, smx_outcome outcome)
{
    const char *problem = smx_backup_problem(outcome);
    bool failed_check = outcome == SMX_SW_BACKUP_ALTERED || outcome == SMX_SW_BACKUP_FOREIGN;
    if (problem != NULL)
        (failed_check ? fail_check : fail)("%s: %s", source, problem);
}

/* What is no backup is refused by its header, and before the device key is asked for. */
static bytes read_backup(input *in)
{
    uint8_t header[sizeof(smx_backup_header)];
    size_t len = 0;
    require_sound(in->name,
                  smx_backup_measure(&len, header, input_read(in, header, sizeof header)));
    bytes rest = input_read_all(in, SMX_BACKUP_MAX_CIPHERTEXT_LEN + SMX_BACKUP_TAG_LEN, "a backup");
    bytes whole = {allocate(sizeof header + rest.len), sizeof header + rest.len};
    if (whole.len != len)
        require_sound(in->name,
                      whole.len < len ? SMX_OUTCOME_BACKUP_TRUNCATED : SMX_OUTCOME_BACKUP_TOO_LONG);
    memcpy(mempcpy(whole.data, header, sizeof header), rest.data, rest.len);
    return whole;
}

static int run_restore(const arguments *args)
{
    session token = session_connect(args);
    input in;
    input_open(&in, option_value(args, &input_option));
    bytes backup = read_backup(&in);
    session_authenticate(&token);

    char name[SMX_APPLICATION_NAME_LEN + 1];
    ULONG result = smx_skf_recover(token.device, name, backup.data, backup.len);
    if (result != SAR_OK)
        require_sound(in.name, smx_skf_take_refusal());
    session_require(&token, result);
    printf("Restored application '");
    print_escaped(stdout, name);
    printf("'\n");
    return EXIT_DONE;
}

static const uint8_t *chosen_backup_key(const arguments *args)
{
    options_exclude(args, &backup_key.value, &backup_passphrase_option);
    options_exclude(args, &backup_key.file, &backup_passphrase_option);
    if (secret_given(args, &backup_key))
        return hex_secret(args, &backup_key, "backup key", SMX_BACKUP_KEY_LEN, true).data;

    bytes words = passphrase(args, &backup_passphrase_option, "Backup passphrase", true);
    if (words.len == 0)
        fail("the backup passphrase is empty");
    uint8_t *key = allocate(SMX_BACKUP_KEY_LEN);
    require(smx_pbkdf2_sm3(key, SMX_BACKUP_KEY_LEN, words.data, words.len,
                           (const uint8_t *)PASSPHRASE_SALT, strlen(PASSPHRASE_SALT),
                           PASSPHRASE_ROUNDS));
    return key;
}

static int run_backup_key(const arguments *args)
{
    session token = session_connect(args);
    if (session_applications(&token)[0] != '\0')
        fail("%s has an application, and a backup key can only be set before the first: "
             "whoever knows it can read every key in a backup",
             token.place);
    const uint8_t *key = chosen_backup_key(args);
    session_authenticate(&token);
    ULONG result = smx_skf_set_backup_key(token.device, key, is_forced(args));
    if (result != SAR_OK && smx_skf_take_refusal() == SMX_SW_NOT_ALLOWED)
        fail("%s has another backup key; give --force to replace it", token.place);
    session_require(&token, result);
    return EXIT_DONE;
}

#define BACKUP_KEY_EXAMPLE(name)                                \
    "smx token init " name "\n"                                 \
    "smx token backup-key " name " --device-key customary \\\n" \
    "    --backup-key-file backup.key\n"
#define BACKUP_EXAMPLE                                                             \
    "openssl rand -hex 32 > backup.key\n" BACKUP_KEY_EXAMPLE(                      \
        "work") "echo 'user secret' > pin; echo 'admin secret' > admin-pin\n"      \
                "smx token app create work --app main --device-key customary \\\n" \
                "    --pin-file pin --admin-pin-file admin-pin\n"                  \
                "smx token backup work --pin-file pin -o main.backup"

const command token_backup_command = {
    .name = "backup",
    .summary = "Write an application, with its keys and PINs, to a sealed file",
    .operands = "NAME",
    .details = "Only a token with the same backup key can restore it. A token that was given\n"
               "none makes up its own, and smx then warns that no other token will do.",
    .examples = BACKUP_EXAMPLE,
    .options = {APP_OPTIONS, &admin_option, SECRET_OPTIONS(user_pin), &output_option,
                &replace_file_option},
    .run = run_backup,
};

const command token_restore_command = {
    .name = "restore",
    .summary = "Bring an application back from a backup",
    .operands = "NAME",
    .details = "It comes back whole or not at all, with its old PINs and their tries. The token\n"
               "needs the backup's key, and must have no application of that name.",
    .examples = BACKUP_EXAMPLE "\n" BACKUP_KEY_EXAMPLE(
        "spare") "smx token restore spare --device-key customary -i main.backup",
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), &input_option},
    .run = run_restore,
};

const command token_backup_key_command = {
    .name = "backup-key",
    .summary = "Set the key that lets other tokens restore this one's backups",
    .operands = "NAME",
    .details = "Set it before the token's first application, so run 'smx token init' without\n"
               "--app. With the key or its passphrase, a backup reveals every private key.",
    .examples = BACKUP_EXAMPLE,
    .options = {TOKEN_OPTIONS, SECRET_OPTIONS(device_key), SECRET_OPTIONS(backup_key),
                &backup_passphrase_option, &replace_key_option},
    .run = run_backup_key,
};
