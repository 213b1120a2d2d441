/* Applications, files, containers and certificates. */
#include "token/card/fixtures.h"
#include "token/card/handles.h"
#include "token/store/sqlite_store.h"

TEST(applications_are_checked_listed_and_deleted)
{
    static const char *const bad[] = {
        "'':32 '123456':16 00000001 '123456':16 00000001",
        "'a' 00 'b':30 '123456':16 00000001 '123456':16 00000001",
        "'a':32 '12345':16 00000001 '123456':16 00000001",
        "'a':32 '123456':16 00000001 '123456' 00 '7':9 00000001",
        "'a':32 '123456':16 00000000 '123456':16 00000001",
        "'a':32 '123456':16 00000001 '123456':16 00000100",
    };
    test_card *card = card_new(64, NULL, 0);
    size_t factory_records = count_records(&card->platform.store);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    for (size_t i = 0; i < SMX_COUNT(bad); i++)
        EXPECT_SW(card_say(card, 0x80200000, "%s '':8", bad[i]), 0x6A80);
    EXPECT_REPLY(card, card_send(card, 0x80220000, NULL, 0), "00 00");

    card_provision(card);
    EXPECT_SW(card_create_application(card, "app"), 0x6A89);
    EXPECT_9000(card_create_application(card, "a name that fills its 32 bytes.."));
    EXPECT_9000(card_create_application(card, "App"));
    EXPECT_REPLY(card, card_send(card, 0x80220000, NULL, 0),
                 "'app' 00 'a name that fills its 32 bytes..' 00 'App' 00 00");
    EXPECT_SW(card_say(card, 0x80260000, "'ap'"), 0x6A8B);
    EXPECT_SW(card_say(card, 0x80240000, "'ap'"), 0x6A8B);
    EXPECT_SW(card_say(card, 0x80260000, "'a':33"), 0x6700);
    EXPECT_SW(card_send(card, 0x80260000, NULL, 0), 0x6700);

    /* Nothing of an application stays behind. */
    EXPECT_9000(create_file(card, "file", 3000, 0xFF, 0xFF));
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_9000(card_say(card, 0x80240000, "'a name that fills its 32 bytes..'"));
    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    EXPECT_REPLY(card, card_send(card, 0x80220000, NULL, 0), "'App' 00 00");
    EXPECT_9000(card_say(card, 0x80240000, "'App'"));
    EXPECT(count_records(&card->platform.store) == factory_records);
    card_free(card);
}

TEST(applications_keep_their_names_and_ids_apart)
{
    test_card *card = provisioned();
    EXPECT_9000(card_create_application(card, "other"));
    EXPECT(card_log_in(card, "other") == 2);
    EXPECT_SW(card_say(card, 0x80420000, "0002 'con'"), 0x6A91);
    EXPECT_SW(card_say(card, 0x80440000, "0002 0001"), 0x6A94);
    EXPECT(card_create_container(card, 2, "con") == 2);
    EXPECT_SW(card_say(card, 0x80360001, "'con'"), 0x6A93);
    EXPECT_9000(create_file(card, "con", 1, 0, 0));
    EXPECT_SW(card_say(card, 0x80360002, "'con'"), 0x6A93);
    EXPECT_9000(card_say(card, 0x80240000, "'app'"));
    EXPECT_9000(generate_key(card, 2, 2));
    card_free(card);
}

static smx_sw write_file(test_card *card, size_t offset, const uint8_t *bytes, size_t len)
{
    static uint8_t data[SMX_APDU_MAX_DATA_LEN];
    char head[40];
    (void)snprintf(head, sizeof head, "0001 %04zx 0001 'f' %04zx", offset, len);
    size_t at = parse_data(data, head);
    memcpy(data + at, bytes, len);
    return card_send(card, 0x803A0000, data, at + len);
}

static smx_sw read_file(test_card *card, size_t offset, size_t len)
{
    return card_say(card, 0x80380000, "0001 %04zx %04zx 0001 'f'", offset, len);
}

TEST(a_file_behaves_as_an_array)
{
    static const size_t sizes[] = {1, 1023, 1024, 1025, 2048, 5000, 65535};
    static uint8_t model[65535];
    test_card *card = card_provision(card_new(512, NULL, 0));
    for (size_t i = 0; i < SMX_COUNT(sizes); i++) {
        size_t size = sizes[i];
        memset(model, 0, size);
        EXPECT_9000(create_file(card, "f", (unsigned)size, 0x10, 0x10));
        for (int round = 0; round < 12; round++) {
            size_t offset = round == 0 ? size - 1 : random_word() % size;
            size_t len = 1 + random_word() % smx_min(size - offset, 3000);
            test_context("size %zu, offset %zu, len %zu", size, offset, len);
            random_fill(model + offset, len);
            EXPECT_9000(write_file(card, offset, model + offset, len));

            offset = random_word() % size;
            len = random_word() % 3000 + 1;
            EXPECT_9000(read_file(card, offset, len));
            EXPECT(card->len == smx_min(len, size - offset));
            EXPECT_BYTES(card->reply, model + offset, card->len);
        }
        EXPECT_SW(write_file(card, size - 1, (const uint8_t *)"ab", 2), 0x6700);
        EXPECT_9000(read_file(card, 0, 0));
        EXPECT(card->len == size);
        EXPECT_BYTES(card->reply, model, size);
        EXPECT_REPLY(card, read_file(card, size, 0), "");
        if (size < 65535) {
            EXPECT_SW(read_file(card, size + 1, 1), 0x6B00);
            EXPECT_SW(write_file(card, size + 1, model, 1), 0x6B00);
        }
        EXPECT_9000(card_say(card, 0x80320001, "'f'"));
        EXPECT_SW(read_file(card, 0, 0), 0x6A93);
    }
    card_free(card);
}

TEST(files_have_attributes_and_limits)
{
    test_card *card = provisioned();
    EXPECT_SW(create_file(card, "f", 65536, 0, 0), 0x6A84);
    EXPECT_SW(create_file(card, "", 1, 0, 0), 0x6A80);
    EXPECT_9000(create_file(card, "empty", 0, 0xFF, 0));
    EXPECT_9000(create_file(card, "f", 300, 0x12345610, 1));
    EXPECT_SW(create_file(card, "f", 1, 0, 0), 0x6A92);
    EXPECT_REPLY(card, card_say(card, 0x80360001, "'f'"), "0000012C 12345610 00000001");
    EXPECT_REPLY(card, card_send(card, 0x80340001, NULL, 0), "'empty' 00 'f' 00 00");
    EXPECT_SW(card_say(card, 0x80320001, "'g'"), 0x6A93);
    card->capacity = 299;
    EXPECT_SW(read_file(card, 0, 0), 0x6E01);
    card_free(card);
}

TEST(rights_values)
{
    /* Whether each is met by nobody, by the administrator, and by the user. */
    static const struct {
        unsigned value;
        bool met[3];
    } cases[] = {{0x00, {0, 0, 0}}, {0x01, {0, 1, 0}}, {0x10, {0, 0, 1}},  {0x11, {0, 1, 1}},
                 {0xFF, {1, 1, 1}}, {0xEE, {0, 0, 0}}, {0x1FF, {0, 1, 1}}, {0x03, {0, 1, 0}}};
    test_card *card = provisioned();
    for (size_t i = 0; i < SMX_COUNT(cases); i++) {
        unsigned value = cases[i].value;
        EXPECT_9000(card_say(card, 0x80200000,
                             "'%zu':32 '%s':16 00000003 '%s':16 00000003 %08x '':4", i, ADMIN_PIN,
                             USER_PIN, value));
        uint16_t own = card_open_application(card, (char[]){(char)('0' + i), 0});
        EXPECT_9000(create_file(card, "f", 1, value, value));
        for (unsigned who = 0; who < 3; who++) {
            smx_sw refusal = cases[i].met[who] ? 0 : 0x6982;
            for (int both = 0; both < 2; both++) {
                uint16_t application = both ? own : 1;
                EXPECT_9000(card_say(card, 0x801C0000, "%04x", application));
                if (who != 0)
                    EXPECT_9000(card_verify_pin(card, application, (smx_role)(who - 1),
                                                who == 1 ? ADMIN_PIN : USER_PIN));
            }
            EXPECT_SW(read_file(card, 0, 1), refusal ? refusal : 0x9000);
            EXPECT_SW(write_file(card, 0, (const uint8_t *)"x", 1), refusal ? refusal : 0x9000);
            EXPECT_SW(card_say(card, 0x80320000u | own, "'none'"), refusal ? refusal : 0x6A93);
        }
        EXPECT_9000(card_say(card, 0x80320001, "'f'"));
    }
    card_free(card);
}

static smx_sw import_certificate(test_card *card, uint16_t container, unsigned kind)
{
    return card_say(card, 0x804C0000, "0001 %04x %02x 00000004 'cert'", container, kind);
}

TEST(an_application_keeps_to_its_limits)
{
    test_card *card = card_new(64, NULL, 0);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    EXPECT_9000(card_say(card, 0x80200000,
                         "'app':32 '%s':16 00000003 '%s':16 00000003 000000FF 02 01 0001",
                         ADMIN_PIN, USER_PIN));
    card_log_in(card, "app");
    EXPECT_9000(create_file(card, "a", 1, 0, 0));
    EXPECT_SW(create_file(card, "a", 1, 0, 0), 0x6A92);
    EXPECT_SW(create_file(card, "b", 1, 0, 0), 0x6A84);
    EXPECT_9000(card_say(card, 0x80320001, "'a'"));
    EXPECT_9000(create_file(card, "b", 1, 0, 0));

    EXPECT_9000(generate_key(card, 1, card_create_container(card, 1, "one")));
    EXPECT_9000(generate_key(card, 1, card_create_container(card, 1, "two")));
    EXPECT_SW(card_say(card, 0x80400000, "0001 'three'"), 0x6A84);
    EXPECT_9000(import_certificate(card, 1, 1));
    EXPECT_9000(import_certificate(card, 1, 1));
    EXPECT_SW(import_certificate(card, 2, 1), 0x6A84);
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_9000(import_certificate(card, 2, 1));
    EXPECT_SW(import_certificate(card, 1, 1), 0x6A84);
    EXPECT_9000(card_say(card, 0x80480000, "0001 'two'"));
    EXPECT_9000(import_certificate(card, 1, 1));
    card_create_container(card, 1, "three");
    card_free(card);
}

TEST(containers_and_certificates)
{
    test_card *card = card_provision(card_new(512, NULL, 0));
    EXPECT_SW(card_say(card, 0x80400000, "0001 'con'"), 0x6E02);
    EXPECT_SW(card_say(card, 0x80400000, "0001 'a' 00 'b'"), 0x6A80);
    EXPECT_SW(card_say(card, 0x80400000, "0001"), 0x6700);
    EXPECT_SW(card_say(card, 0x80400000, "0001 '%065d'", 0), 0x6700);
    EXPECT_9000(card_say(card, 0x80400000, "0001 '%064d'", 0));
    EXPECT_SW(import_certificate(card, 1, 1), 0x6A95);
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_SW(import_certificate(card, 1, 0), 0x6A95);
    EXPECT_SW(import_certificate(card, 1, 2), 0x6A80);
    EXPECT_SW(card_say(card, 0x804C0000, "0001 0001 01 00000000"), 0x6700);
    EXPECT_SW(card_say(card, 0x804E0100, "0001 0001"), 0x6A96);

    static uint8_t command[SMX_APDU_MAX_DATA_LEN] = {0, 1, 0, 1, 1};
    static const uint32_t lens[] = {65526, 1025, 1024, 1};
    size_t records = count_records(&card->platform.store);
    for (size_t i = 0; i < SMX_COUNT(lens); i++) {
        smx_store_be32(command + 5, lens[i]);
        random_fill(command + 9, lens[i]);
        EXPECT_9000(card_send(card, 0x804C0000, command, 9 + lens[i]));
        EXPECT_9000(card_say(card, 0x804E0100, "0001 0001"));
        EXPECT(card->len == 4 + lens[i]);
        EXPECT_BYTES(card->reply, command + 5, card->len);
    }
    EXPECT(count_records(&card->platform.store) == records + 1);
    EXPECT_SW(card_say(card, 0x804E0000, "0001 0001"), 0x6A96);
    EXPECT_REPLY(card, card_say(card, 0x804A0000, "0001 'con'"), "02 00000100 00000000 01 00");

    /* A new key would not match the old certificate. */
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_REPLY(card, card_say(card, 0x804A0000, "0001 'con'"), "02 00000100 00000000 00 00");
    EXPECT(count_records(&card->platform.store) == records);
    card_free(card);
}

static smx_sw sign(test_card *card, uint16_t application, uint16_t container)
{
    return card_say(card, 0x80740200, "%04x %04x 'digest':32", application, container);
}

static uint16_t import_session_key(test_card *card, uint16_t container)
{
    EXPECT_9000(card_say(card, 0x80A20000, "0001 %04x 00000401 0010 'key':16", container));
    return replied_id(card);
}

static smx_sw destroy_session_key(test_card *card, uint16_t container, uint16_t key)
{
    return card_say(card, 0x80C40000, "0001 %04x %04x", container, key);
}

TEST(closing_drops_what_is_inside)
{
    test_card *card = provisioned();
    uint16_t of_application = import_session_key(card, 0), key = import_session_key(card, 1);
    EXPECT_9000(card_say(card, 0x80440000, "0001 0001"));
    EXPECT_SW(card_say(card, 0x80440000, "0001 0001"), 0x6A94);
    EXPECT_SW(destroy_session_key(card, card_open_container(card, 1, "con"), key), 0x6A8C);
    EXPECT_9000(destroy_session_key(card, 0, of_application));

    of_application = import_session_key(card, 0);
    key = import_session_key(card, 1);
    EXPECT_9000(card_say(card, 0x80280000, "0001"));
    EXPECT(card_open_application(card, "app") == 1);
    EXPECT_SW(destroy_session_key(card, 1, key), 0x6A94);
    EXPECT_SW(destroy_session_key(card, card_open_container(card, 1, "con"), key), 0x6A8C);
    EXPECT_SW(destroy_session_key(card, 0, of_application), 0x6A8C);
    card_free(card);
}

TEST(nothing_carries_over_to_an_object_made_again)
{
    for (int elsewhere = 0; elsewhere < 2; elsewhere++) {
        test_card *card = provisioned(), *second = card_connect(&card->platform);
        test_card *deleter = elsewhere ? second : card;
        EXPECT_9000(generate_key(card, 1, 1));
        EXPECT_9000(sign(card, 1, 1));
        uint16_t key = import_session_key(card, 1);

        EXPECT_9000(card_say(deleter, 0x80480000, "%04x 'con'", card_log_in(deleter, "app")));
        card_create_container(deleter, 1, "con");
        uint16_t container = card_open_container(card, 1, "con");
        EXPECT_SW(sign(card, 1, 1), 0x6A94);
        EXPECT_SW(sign(card, 1, container), 0x6A95);
        EXPECT_SW(destroy_session_key(card, container, key), 0x6A8C);

        EXPECT_9000(card_dev_auth(deleter, DEVICE_KEY));
        EXPECT_9000(card_say(deleter, 0x80240000, "'app'"));
        EXPECT_9000(card_create_application(deleter, "app"));
        uint16_t application = card_open_application(card, "app");
        EXPECT_SW(card_say(card, 0x80400000, "%04x 'con'", application), 0x6982);
        EXPECT_SW(card_say(card, 0x80400000, "0001 'con'"), 0x6A88);
        EXPECT_SW(card_verify_pin(card, 1, SMX_ROLE_USER, USER_PIN), 0x698A);
        EXPECT_SW(sign(card, application, container), 0x6A94);
        card_free(second);
        card_free(card);
    }
}

TEST(a_key_replaced_elsewhere_is_not_used_again)
{
    test_card *card = provisioned(), *second = card_connect(&card->platform);
    uint8_t digest[32] = "digest";
    smx_sm2_public_key key;
    EXPECT_9000(generate_key(card, 1, 1));
    EXPECT_9000(sign(card, 1, 1));
    EXPECT_9000(
        generate_key(second, 1, card_open_container(second, card_log_in(second, "app"), "con")));
    EXPECT_OK(smx_sm2_public_key_from_bytes(&key, second->reply, 64));
    EXPECT_9000(sign(card, 1, 1));
    EXPECT_OK(smx_sm2_verify_digest(&key, card->reply + 4, digest));
    card_free(second);
    card_free(card);
}

TEST(sixty_four_full_applications_are_open_at_once)
{
    smx_sqlite_store *store;
    EXPECT_OK(smx_sqlite_store_new(&store, (const uint8_t[SMX_WRAPPED_KEY_LEN]){0}));
    smx_card_platform platform = {.store = smx_sqlite_store_interface(store),
                                  .store_key = (const uint8_t *)STORE_KEY};
    EXPECT_OK(smx_card_format(&platform, NULL, 0));
    test_card *card = card_connect(&platform);
    EXPECT_9000(card_dev_auth(card, DEVICE_KEY));
    for (unsigned application = 1; application <= 64; application++) {
        char name[16];
        (void)snprintf(name, sizeof name, "%u", application);
        EXPECT_9000(card_create_application(card, name));
        EXPECT(card_log_in(card, name) == application);
        for (unsigned container = 1; container <= 255; container++)
            EXPECT_9000(card_say(card, 0x80400000, "%04x '%03u'", application, container));
    }
    for (unsigned application = 1; application <= 64; application++) {
        EXPECT(card_open_container(card, (uint16_t)application, "255") == 255 * application);
        EXPECT_9000(card_say(card, 0x80460000, "%04x", application));
        EXPECT(card->len == 255 * sizeof "001" + 1);
    }
    card_free(card);
    smx_sqlite_store_close(store);
}

/* Far more objects than there are ids pass through five slots. */
TEST(an_id_stays_with_its_object_until_it_is_closed)
{
    smx_handle slots[5] = {0};
    uint16_t last_id = 0;
    smx_handles handles = {slots, SMX_COUNT(slots), &last_id};
    smx_handle *open = smx_handle_open(handles, (smx_card_owner){1, 0});
    smx_handle *orphan = smx_handle_open(handles, (smx_card_owner){6, 0});
    smx_handle *logged_in = smx_handle_open(handles, (smx_card_owner){11, 0});
    orphan->state = SMX_HANDLE_ORPHANED;
    logged_in->state = SMX_HANDLE_CLOSED;
    logged_in->rights = SMX_RIGHTS_USER;

    for (uint32_t serial = 12; serial < 150000; serial++) {
        smx_handle *handle = smx_handle_open(handles, (smx_card_owner){serial, 0});
        EXPECT(handle->id > 3 && handle->rights == 0 && handle->seen_at == 0);
        EXPECT(smx_handle_by_id(handles, handle->id) == handle);
        EXPECT(smx_handle_by_owner(handles, (smx_card_owner){serial, 0}) == handle);
        EXPECT(smx_handle_by_owner(handles, (smx_card_owner){serial - 2, 0}) == NULL ||
               serial == 13 || handle->id < 10);
        handle->state = SMX_HANDLE_CLOSED;
        handle->seen_at = 1;
    }
    EXPECT(open == smx_handle_open(handles, (smx_card_owner){1, 0}) && open->id == 1);
    EXPECT(orphan->id == 2 && logged_in->id == 3);

    /* When there is no other slot, theirs are taken, but neither their ids nor their rights. */
    for (uint32_t serial = 200000; serial < 200004; serial++) {
        smx_handle *handle = smx_handle_open(handles, (smx_card_owner){serial, 0});
        EXPECT(handle->id > 3 && handle->rights == 0);
    }
    EXPECT(smx_handle_open(handles, (smx_card_owner){200004, 0}) == NULL);
    EXPECT(smx_handle_by_id(handles, 0) == NULL && smx_handle_by_id(handles, 2) == NULL);
}
