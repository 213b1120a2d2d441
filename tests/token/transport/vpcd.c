/* The vpcd loop, with the test as the driver. */
#include <netinet/in.h>

#include "token/transport/links.h"

static int driver;
static pid_t card;
static uint8_t frame[65535];

static void serve(int driver_end, int card_end)
{
    enter_scratch_folder();
    create_token("t");
    card = fork();
    if (card == 0) {
        close(driver_end);
        _exit(smx_vpcd_serve(open_link("t"), card_end));
    }
    close(card_end);
    driver = driver_end;
}

static void start(void)
{
    int ends[2];
    EXPECT(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    serve(ends[0], ends[1]);
}

static void tell(const char *payload)
{
    send_frame(driver, frame, parse_data(frame, payload));
}

static void expect_frame(size_t data_len, smx_sw sw)
{
    EXPECT(receive_frame(driver, frame) == data_len + 2);
    EXPECT_SW((smx_sw)(frame[data_len] << 8 | frame[data_len + 1]), sw);
}

static void expect_atr(void)
{
    size_t len = 0;
    const uint8_t *atr = smx_card_atr(&len);
    tell("04");
    EXPECT(receive_frame(driver, frame) == len);
    EXPECT_BYTES(frame, atr, len);
}

static void hang_up(void)
{
    close(driver);
    EXPECT(outcome_of(card) == SMX_OK);
}

TEST(power_requests_reset_the_card_and_nothing_else_does)
{
    static const char *const requests[] = {"00", "01", "02", "03", "FF", ""};
    start();
    for (size_t i = 0; i < SMX_COUNT(requests); i++) {
        test_context("request %s", requests[i]);
        tell("80B40001");
        expect_frame(0, SMX_SW_OK);
        tell(requests[i]);
        expect_atr();
        tell("80B60000 000003 'abc' 0000");
        if (i < 3)
            EXPECT(receive_frame(driver, frame) == 2 && frame[0] != 0x90);
        else
            expect_frame(32, SMX_SW_OK);
    }
    tell("8050");
    expect_frame(0, 0x6700);
    hang_up();
}

TEST(frames_may_come_in_any_pieces)
{
    uint8_t stream[64];
    size_t len = parse_data(stream, "0001 01 0007 80500000 000008 0007 80500000 000010 0007 8050");
    start();
    for (size_t at = 0; at < len; at++)
        EXPECT(write(driver, stream + at, 1) == 1 && usleep(100) == 0);
    expect_frame(8, SMX_SW_OK);
    expect_frame(16, SMX_SW_OK);
    hang_up();
}

TEST(a_reply_too_long_for_a_frame_is_finished_by_get_response)
{
    start();
    tell("80500000 00FFFD");
    expect_frame(65533, SMX_SW_OK);
    tell("80500000 00FFFF");
    expect_frame(65533, 0x6102);
    expect_atr();
    tell("00C00000 01");
    expect_frame(1, 0x6101);
    tell("00C00000 00");
    expect_frame(1, SMX_SW_OK);

    static const char *const others[] = {"02", "80B40001"};
    for (size_t i = 0; i < SMX_COUNT(others); i++) {
        tell("80500000 00FFFF");
        expect_frame(65533, 0x6102);
        tell(others[i]);
        if (i == 1)
            expect_frame(0, SMX_SW_OK);
        tell("00C00000 02");
        EXPECT(receive_frame(driver, frame) == 2 && frame[0] != 0x90);
    }
    tell("80500000 00FFFF"); /* and nobody stays for the answer */
    hang_up();
}

TEST(a_deleted_token_leaves_the_reader)
{
    start();
    expect_atr();
    EXPECT(unlink("t.token") == 0);
    tell("04");
    EXPECT(receive_frame(driver, frame) == 0 && outcome_of(card) == SMX_ERR_NO_DEVICE);
}

TEST(the_sockets_stay_on_loopback)
{
    struct sockaddr_in address = {0};
    int listener = smx_vpcd_listen(0);
    EXPECT(getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
    EXPECT(address.sin_addr.s_addr == htonl(INADDR_LOOPBACK));
    EXPECT(smx_vpcd_listen(ntohs(address.sin_port)) == -1);
    int card_end = smx_vpcd_connect(ntohs(address.sin_port));
    EXPECT(card_end >= 0);
    serve(accept(listener, NULL, NULL), card_end);
    expect_atr();
    hang_up();
}
