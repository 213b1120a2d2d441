/* The PC/SC link and the vpcd loop, with a real pcscd between them. */
#include <pthread.h>

#include "token/transport/reader.h"

static pid_t start(void (*play)(int socket))
{
    reader_name();
    enter_scratch_folder();
    create_token("card");
    return insert_card(play);
}

static bool has_open_application(smx_link *link)
{
    return link_do(link, 0x80140001, "0001") == SMX_SW_OK;
}

TEST(one_link_at_a_time_and_none_inherits_from_another)
{
    start(serve_token);
    smx_link *link = open_link(reader_name()), *second = NULL;
    EXPECT_9000(link_do(link, 0x80260000, "'app'"));
    EXPECT_STATUS(smx_link_open(&second, reader_name(), NULL), SMX_ERR_DEVICE_BUSY);
    EXPECT_OK(smx_link_lock(link, 0));
    EXPECT(has_open_application(link));
    smx_link_close(link);

    pid_t child = fork();
    if (child == 0) {
        link = open_link(reader_name());
        if (!has_open_application(link) && link_do(link, 0x80260000, "'app'") == SMX_SW_OK)
            (void)raise(SIGKILL);
        _exit(1);
    }
    EXPECT(outcome_of(child) == -SIGKILL);
    link = open_link(reader_name());
    EXPECT(!has_open_application(link));
    smx_link_close(link);
}

TEST(a_folder_that_cannot_be_read_hides_no_reader)
{
    start(serve_token);
    EXPECT(symlink("loop", "loop") == 0 && setenv("SMX_TOKEN_DIR", "loop", 1) == 0);
    EXPECT(reader_is_listed(true));
    smx_link *link = open_link(reader_name());
    EXPECT_9000(link_ping(link));
    smx_link_close(link);
}

TEST(the_longest_command_and_reply_get_through)
{
    static uint8_t data[SMX_APDU_MAX_DATA_LEN];
    uint8_t digest[32], expected[32];
    start(serve_token);
    smx_link *link = open_link(reader_name());
    EXPECT_9000(link_say(link, 0x80500000, "", sizeof data, data, sizeof data));
    EXPECT(link_say(link, 0x80500000, "", 9, digest, 8) == SMX_ERR_BUFFER_TOO_SMALL);

    smx_apdu command = {0x80, 0xB6, .bulk = data, .bulk_len = smx_link_max_data_len(link),
                        .le = 32};
    smx_apdu_reply reply = {.data = digest, .capacity = sizeof digest};
    smx_sm3(expected, data, command.bulk_len);
    EXPECT_9000(link_do(link, 0x80B40001, ""));
    EXPECT_OK(smx_link_exchange(link, &reply, &command));
    EXPECT_BYTES(digest, expected, sizeof digest);
    command.bulk_len++;
    EXPECT_STATUS(smx_link_exchange(link, &reply, &command), SMX_ERR_INPUT_TOO_LONG);
    smx_link_close(link);
}

/* A card that always promises more, and sends as many bytes at a time as the first P1 said. */
static void promise_for_ever(int socket)
{
    static uint8_t frame[65535];
    size_t piece = 0, atr_len = 0;
    const uint8_t *atr = smx_card_atr(&atr_len);
    for (size_t len; (len = receive_frame(socket, frame)) != 0;) {
        if (len == 1 && frame[0] == 4)
            send_frame(socket, atr, atr_len);
        if (len == 1)
            continue;
        piece = frame[0] == 0x80 ? frame[2] : piece;
        memcpy(frame + piece, (uint8_t[]){0x61, 0x10}, 2);
        send_frame(socket, frame, piece + 2);
    }
}

TEST(a_card_cannot_keep_its_host_asking)
{
    start(promise_for_ever);
    smx_link *link = open_link(reader_name());
    EXPECT(link_do(link, 0x80040000, "") == SMX_ERR_LINK);
    EXPECT(link_do(link, 0x8004FF00, "") == SMX_ERR_BUFFER_TOO_SMALL);
    smx_link_close(link);
}

static void *cancel_soon(void *unused)
{
    usleep(300000);
    smx_devices_cancel_wait();
    return unused;
}

TEST(a_card_comes_and_goes)
{
    pid_t card = start(serve_token);
    pthread_t canceller;
    EXPECT(pthread_create(&canceller, NULL, cancel_soon, NULL) == 0);
    EXPECT_STATUS(smx_devices_wait(&(smx_device_event){0}), SMX_ERR_CANCELLED);
    EXPECT(pthread_join(canceller, NULL) == 0);

    smx_link *link = open_link(reader_name()), *absent = NULL;
    remove_card(card);
    EXPECT(link_ping(link) == SMX_ERR_NO_DEVICE);
    expect_event(reader_name(), false);
    EXPECT(reader_is_listed(false) && !reader_is_listed(true));
    EXPECT_STATUS(smx_link_open(&absent, reader_name(), NULL), SMX_ERR_NO_DEVICE);
    EXPECT_STATUS(smx_link_open(&absent, "no such reader", NULL), SMX_ERR_NO_DEVICE);

    card = insert_card(serve_token);
    expect_event(reader_name(), true);
    EXPECT(link_ping(link) == SMX_ERR_NO_DEVICE);
    smx_link_close(link);

    /* Swapped while nobody looked. */
    remove_card(card);
    insert_card(serve_token);
    expect_event(reader_name(), false);
    expect_event(reader_name(), true);
}
