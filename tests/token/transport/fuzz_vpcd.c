/* Any stream from the driver: one reply to each frame that is owed one, and to no other. */
#include <pthread.h>

#include "token/transport/links.h"

enum {
    MAX_STREAM_LEN = 4096 /* fits a socket's buffer */
};

static int ends[2];

static void *count_replies(void *count)
{
    static uint8_t frame[65535];
    while (receive_frame(ends[0], frame) != 0)
        ++*(size_t *)count;
    return NULL;
}

static size_t replies_owed(const uint8_t *data, size_t size)
{
    size_t count = 0;
    for (size_t at = 0, len = 0; at + 2 <= size; at += 2 + len) {
        len = (size_t)data[at] << 8 | data[at + 1];
        count += at + 2 + len <= size && (len > 1 || (len == 1 && data[at + 2] == 4));
    }
    return count;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static smx_link *link;
    if (link == NULL) {
        /* The fuzzer's own paths may be relative. */
        int folder = open(".", O_RDONLY);
        enter_scratch_folder();
        REQUIRE(fchdir(folder) == 0);
        REQUIRE(smx_soft_token_create("t", &(smx_soft_token_settings){0}) == SMX_OK);
        REQUIRE(smx_link_open(&link, "t", NULL) == SMX_OK);
    }
    size_t replies = 0;
    pthread_t reader;
    size = smx_min(size, MAX_STREAM_LEN);
    REQUIRE(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0);
    REQUIRE(write(ends[0], data, size) == (ssize_t)size && shutdown(ends[0], SHUT_WR) == 0);
    REQUIRE(pthread_create(&reader, NULL, count_replies, &replies) == 0);
    REQUIRE(smx_vpcd_serve(link, ends[1]) == SMX_OK);
    REQUIRE(close(ends[1]) == 0 && pthread_join(reader, NULL) == 0 && close(ends[0]) == 0);
    REQUIRE(replies == replies_owed(data, size));
    return 0;
}
