/* Software tokens: their folder, names, passphrases and secrets. */
#include <errno.h>

#include "token/host/store_key.h"
#include "token/host/tokens.h"

static const smx_soft_token_settings plain = {0};

static bool append_name(void *state, const char *name)
{
    (void)sprintf((char *)state + strlen(state), "%s|", name);
    return strcmp(name, "stop") != 0;
}

static bool tokens_are(const char *expected)
{
    char names[2048] = "";
    EXPECT_OK(smx_soft_token_list(append_name, names));
    return strcmp(names, expected) == 0;
}

static smx_status try_open(const char *name, const smx_passphrase *passphrase)
{
    smx_soft_token *token = NULL;
    smx_status status = smx_soft_token_open(&token, name, passphrase);
    EXPECT((token != NULL) == (status == SMX_OK));
    smx_soft_token_close(token);
    return status;
}

TEST(names_stay_text)
{
    char slashes[SMX_TOKEN_MAX_NAME_LEN + 2] = "", expected[2048] = "";
    memset(slashes, '/', SMX_TOKEN_MAX_NAME_LEN);
    const char *const sorted[] = {
        "\x1b[2J",  " ",       "%",     "%2F",     "'; DROP--",       "-rf",
        ".",        "..",      "../up", "/",       slashes,           ":memory:",
        "A",        "a",       "a\nb",  "a.token", "a.token-journal", "file:x?mode=memory",
        "签名令牌", "\xff\xfe"};
    enter_scratch_folder();
    setenv("SMX_TOKEN_DIR", "file:in?side", 1);
    EXPECT(tokens_are(""));
    for (size_t i = SMX_COUNT(sorted); i-- != 0;)
        EXPECT_OK(smx_soft_token_create(sorted[i], &plain));
    for (size_t i = 0; i < SMX_COUNT(sorted); i++) {
        EXPECT_OK(try_open(sorted[i], NULL));
        EXPECT_STATUS(smx_soft_token_create(sorted[i], &plain), SMX_ERR_TOKEN_EXISTS);
        append_name(expected, sorted[i]);
    }
    EXPECT(tokens_are(expected));
    EXPECT(count_files(".") == 1 && count_files("file:in?side") == SMX_COUNT(sorted));
    EXPECT(access("file:in?side/签名令牌.token", F_OK) == 0);
    EXPECT(access("file:in?side/%2E.%2Fup.token", F_OK) == 0);

    slashes[SMX_TOKEN_MAX_NAME_LEN] = '/';
    EXPECT_STATUS(smx_soft_token_create(slashes, &plain), SMX_ERR_TOKEN_NAME);
    EXPECT_STATUS(smx_soft_token_create("", &plain), SMX_ERR_TOKEN_NAME);
    EXPECT_STATUS(try_open("absent", NULL), SMX_ERR_NO_DEVICE);
}

TEST(only_tokens_are_listed)
{
    static const char *const others[] = {"notes",     ".token",          "%41.token",
                                         "%2f.token", "%.token",         "%00.token",
                                         ".a.token",  "a.token-journal", "a.token.bak"};
    enter_scratch_folder();
    for (size_t i = 0; i < SMX_COUNT(others); i++)
        save_file(others[i], "", 0);
    EXPECT(mkdir("folder.token", 0700) == 0 && symlink("nowhere", "dangling.token") == 0);
    EXPECT_STATUS(smx_soft_token_create("dangling", &plain), SMX_ERR_TOKEN_EXISTS);
    create_token("stop");
    create_token("unseen");
    EXPECT(symlink("stop.token", "link.token") == 0);
    EXPECT(tokens_are("link|stop|"));
}

static void expect_token_at(const char *folder)
{
    char path[PATH_MAX];
    struct stat status;
    EXPECT_OK(smx_soft_token_create("t", &plain));
    EXPECT(stat(folder, &status) == 0 && (status.st_mode & 0777) == 0700);
    (void)snprintf(path, sizeof path, "%s/t.token", folder);
    EXPECT(stat(path, &status) == 0 && (status.st_mode & 0777) == 0600 && unlink(path) == 0);
}

TEST(the_folder_follows_the_environment)
{
    const char *root = enter_scratch_folder();
    umask(0);
    setenv("HOME", root, 1);
    setenv("XDG_DATA_HOME", root, 1);
    setenv("SMX_TOKEN_DIR", "a//b/", 1);
    expect_token_at("a/b");
    setenv("SMX_TOKEN_DIR", "", 1);
    expect_token_at("smx");
    setenv("XDG_DATA_HOME", "relative", 1);
    expect_token_at(".local/share/smx");

    save_file("file", "", 0);
    setenv("SMX_TOKEN_DIR", "file/below", 1);
    EXPECT(smx_soft_token_create("t", &plain) == SMX_ERR_STORE_IO && errno == ENOTDIR);
}

static smx_status give_up(void *state, smx_card *card)
{
    EXPECT_OK(personalise(state, card));
    EXPECT(count_files(".") == 0);
    return SMX_ERR_CANCELLED;
}

static smx_status lose_the_race(void *state, smx_card *card)
{
    (void)state, (void)card;
    create_token("t");
    return SMX_OK;
}

TEST(a_token_appears_whole_or_not_at_all)
{
    enter_scratch_folder();
    EXPECT_STATUS(smx_soft_token_create("t", &(smx_soft_token_settings){.personalise = give_up}),
                  SMX_ERR_CANCELLED);
    EXPECT(count_files(".") == 0);
    EXPECT_STATUS(
        smx_soft_token_create("t", &(smx_soft_token_settings){.personalise = lose_the_race}),
        SMX_ERR_TOKEN_EXISTS);
    EXPECT(count_files(".") == 1);
    token_user user = use_token("t", NULL);
    expect_known_key(user.card);
    leave_token(user);
}

static void create_locked(const char *passphrase)
{
    smx_soft_token_settings settings = {
        .passphrase = PASSPHRASE(passphrase), .rounds = 10, .personalise = personalise};
    EXPECT_OK(smx_soft_token_create("locked", &settings));
}

TEST(a_passphrase_guards_the_token)
{
    enter_scratch_folder();
    create_locked("sesame");
    EXPECT_STATUS(try_open("locked", NULL), SMX_ERR_PASSPHRASE_NEEDED);
    EXPECT_STATUS(try_open("locked", PASSPHRASE("Sesame")), SMX_ERR_BAD_PASSPHRASE);
    EXPECT_STATUS(try_open("locked", PASSPHRASE("")), SMX_ERR_BAD_PASSPHRASE);
    token_user user = use_token("locked", PASSPHRASE("sesame"));
    expect_known_key(user.card);
    leave_token(user);

    create_token("open");
    EXPECT_OK(try_open("open", PASSPHRASE("not needed")));
    EXPECT_STATUS(
        smx_soft_token_create("t", &(smx_soft_token_settings){.passphrase = PASSPHRASE("")}),
        SMX_ERR_PASSPHRASE_NEEDED);
}

TEST(the_wrapped_key_is_as_documented)
{
    uint8_t wrapped[SMX_WRAPPED_KEY_LEN], bytes[16], key[16];
    smx_sm4_gcm_key wrapping_key;
    EXPECT_OK(smx_store_key_wrap(wrapped, (const uint8_t *)STORE_KEY, PASSPHRASE("sesame"), 3));
    EXPECT_BYTES(wrapped, "\0\0\0\3", 4);
    EXPECT_OK(smx_pbkdf2_sm3(bytes, 16, (const uint8_t *)"sesame", 6, wrapped + 4, 16, 3));
    smx_sm4_gcm_set_key(&wrapping_key, bytes);
    EXPECT_OK(smx_sm4_gcm_open(&wrapping_key, key, wrapped + 48, 16, wrapped + 20, 12, wrapped, 20,
                               wrapped + 32, 16));
    EXPECT_BYTES(key, STORE_KEY, 16);

    smx_store_be32(wrapped, SMX_MAX_PBKDF2_ROUNDS + 1);
    EXPECT_STATUS(smx_store_key_unwrap(key, wrapped, PASSPHRASE("sesame")), SMX_ERR_STORE_DAMAGED);
    smx_store_be32(wrapped, 0);
    EXPECT_STATUS(smx_store_key_unwrap(key, wrapped, NULL), SMX_ERR_STORE_DAMAGED);
    EXPECT_OK(smx_store_key_wrap(wrapped, key, PASSPHRASE("sesame"), 0));
    EXPECT(smx_load_be32(wrapped) == SMX_DEFAULT_PBKDF2_ROUNDS);
}

TEST(a_passphrase_file_is_read_however_it_was_saved)
{
#define SAVED(text)            \
    {                          \
        text, sizeof(text) - 1 \
    }
    static const struct {
        const char *bytes;
        size_t len;
    } files[] = {SAVED("pw 门"),
                 SAVED("pw 门\n"),
                 SAVED("pw 门\r\nsecond line\r\n"),
                 SAVED("pw 门\r"),
                 SAVED("\xef\xbb\xbfpw 门\r\n"),
                 SAVED("\xff\xfep\0w\0 \0\xe8\x95\r\0\n\0"),
                 SAVED("\xfe\xff\0p\0w\0 \x95\xe8"),
                 SAVED("p\0w\0 \0\xe8\x95")};
    enter_scratch_folder();
    create_locked("pw 门");
    setenv("SMX_TOKEN_PASSPHRASE_FILE", "file", 1);
    EXPECT(try_open("locked", NULL) == SMX_ERR_PASSPHRASE_FILE && errno == ENOENT);
    for (size_t i = 0; i < SMX_COUNT(files); i++) {
        test_context("file %zu", i);
        save_file("file", files[i].bytes, files[i].len);
        EXPECT_OK(try_open("locked", NULL));
    }
    EXPECT_STATUS(try_open("locked", PASSPHRASE("given")), SMX_ERR_BAD_PASSPHRASE);
    save_file("file", "pw 门 \n", 8);
    EXPECT_STATUS(try_open("locked", NULL), SMX_ERR_BAD_PASSPHRASE);
    setenv("SMX_TOKEN_PASSPHRASE_FILE", "/dev/zero", 1);
    EXPECT(try_open("locked", NULL) == SMX_ERR_PASSPHRASE_FILE && errno == EFBIG);
}

TEST(no_secret_is_in_a_tokens_file)
{
    uint8_t secrets[5][16], d[32];
    enter_scratch_folder();
    create_locked("a long passphrase");
    token_user user = use_token("locked", PASSPHRASE("a long passphrase"));
    expect_known_key(user.card);
    EXPECT_9000(card_new_pin(user.card, 0x84160001, 1, USER_PIN, "changedPin"));
    EXPECT_OK(smx_store_key_unwrap(secrets[0],
                                   smx_sqlite_store_wrapped_key(smx_soft_token_store(user.token)),
                                   PASSPHRASE("a long passphrase")));
    const uint8_t *salt = smx_sqlite_store_wrapped_key(smx_soft_token_store(user.token)) + 4;
    memcpy(d, salt, 16);
    leave_token(user);
    EXPECT(file_holds("locked.token", d, 16)); /* so the search does find what is there */

    static const char *const texts[] = {USER_PIN, ADMIN_PIN, "changedPin", DEVICE_KEY,
                                        "a long pass"};
    for (size_t i = 0; i < SMX_COUNT(texts); i++)
        EXPECT(!file_holds("locked.token", texts[i], strlen(texts[i])));
    for (size_t i = 0; i < 3; i++)
        smx_pin_key(secrets[1 + i], (const uint8_t *)texts[i], strlen(texts[i]));
    parse_data(d, SM2_D);
    memcpy(secrets[4], d + 8, 16);
    for (size_t i = 0; i < SMX_COUNT(secrets); i++)
        EXPECT(!file_holds("locked.token", secrets[i], 8));
}
