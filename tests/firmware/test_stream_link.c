/* The host's end of a stream, against a card that follows a script. */
#include <stdio.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "support/test.h"
#include "token/store/scratch.h"
#include "token/transport/stream.h"
#include "token/transport/transport.h"

/* The instruction says how the card answers. */
enum {
    ECHO,
    DAMAGED,
    EMPTY,
    HALF
};

static bool take(int line, uint8_t *out, size_t len)
{
    return recv(line, out, len, MSG_WAITALL) == (ssize_t)len;
}

static bool answer_frame(int line)
{
    static uint8_t body[SMX_STREAM_MAX_BODY_LEN];
    smx_stream_wrapping wrapping;
    if (!take(line, wrapping.len, 2) || !take(line, body, smx_stream_len(&wrapping)) ||
        !take(line, wrapping.check, 4) || !smx_stream_is_intact(&wrapping, body))
        return false;
    int how = body[0] == SMX_STREAM_RESET ? ECHO : body[1];
    size_t len = how == EMPTY ? 0 : smx_stream_len(&wrapping);
    wrapping = smx_stream_wrap(body, len);
    body[0] ^= how == DAMAGED;
    return write(line, wrapping.len, 2) == 2 && how != HALF &&
           write(line, body, len) == (ssize_t)len && write(line, wrapping.check, 4) == 4;
}

/* The card starts with the end of a reply to somebody else. */
static smx_link *open_link(void)
{
    const struct sockaddr_un address = {AF_UNIX, "card"};
    smx_link *link;
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    unlink(address.sun_path);
    EXPECT(bind(listener, (const struct sockaddr *)&address, sizeof address) == 0 &&
           listen(listener, 1) == 0);
    if (fork() == 0) {
        int line = accept(listener, NULL, NULL);
        for (bool goes_on = write(line, "stale\x90", 7) == 7; goes_on;)
            goes_on = answer_frame(line);
        _exit(0);
    }
    close(listener);
    EXPECT_OK(smx_link_open(&link, "unix:card", NULL));
    return link;
}

static smx_status say(smx_link *link, uint8_t how, size_t len, size_t capacity)
{
    static uint8_t in[SMX_APDU_MAX_DATA_LEN], out[SMX_APDU_MAX_LE];
    smx_apdu command = {.ins = how, .bulk = in, .bulk_len = len, .le = 0x9000};
    smx_apdu_reply reply = {.data = out, .capacity = capacity};
    random_fill(in, len);
    smx_status status = smx_link_exchange(link, &reply, &command);
    EXPECT(reply.len == (status == SMX_OK ? 7 + len : 0));
    if (status == SMX_OK) {
        EXPECT(reply.status_word == 0x9000);
        EXPECT_BYTES(out + 7, in, len);
    }
    return status;
}

TEST(a_stream_carries_commands_up_to_its_limit)
{
    enter_scratch_folder();
    smx_link *link = open_link();
    size_t most = smx_link_max_data_len(link);
    EXPECT_OK(say(link, ECHO, most, SMX_APDU_MAX_LE));
    EXPECT_STATUS(say(link, ECHO, most + 1, SMX_APDU_MAX_LE), SMX_ERR_INPUT_TOO_LONG);
    EXPECT_STATUS(say(link, ECHO, 1, 7), SMX_ERR_BUFFER_TOO_SMALL);
    EXPECT_OK(say(link, ECHO, 1, 8));
    smx_link_close(link);
}

TEST(a_bad_frame_ends_the_link)
{
    enter_scratch_folder();
    for (int how = DAMAGED; how <= HALF; how++) {
        smx_link *link = open_link();
        EXPECT_STATUS(say(link, how, 1, 8), how == HALF ? SMX_ERR_NO_DEVICE : SMX_ERR_LINK);
        EXPECT_STATUS(say(link, ECHO, 1, 8), SMX_ERR_NO_DEVICE);
        smx_link_close(link);
    }
}

TEST(a_name_without_a_socket_is_no_device)
{
    char too_long[SMX_DEVICE_MAX_NAME_LEN + 1];
    const char *const names[] = {"unix:", "unix:missing", "unix:.", too_long};
    smx_link *link;
    enter_scratch_folder();
    (void)snprintf(too_long, sizeof too_long, "unix:%0108d", 0);
    for (size_t i = 0; i < SMX_COUNT(names); i++)
        EXPECT_STATUS(smx_link_open(&link, names[i], NULL), SMX_ERR_NO_DEVICE);
}
