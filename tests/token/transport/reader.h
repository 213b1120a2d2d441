/* Cards in vpcd's readers, for the programs that scripts/checks/pcsc.sh runs. */
#ifndef SMX_TESTS_TOKEN_TRANSPORT_READER_H
#define SMX_TESTS_TOKEN_TRANSPORT_READER_H

#include <net/if.h>
#include <sys/prctl.h>

#include "token/transport/links.h"

static inline const char *reader_name(void)
{
    struct if_nameindex *interfaces = if_nameindex();
    bool is_private = interfaces != NULL && interfaces[0].if_name != NULL &&
                      interfaces[1].if_name == NULL && getenv("SMX_TEST_DEVICE") != NULL;
    if (!is_private) {
        (void)fputs("This runs only in the namespace of `scripts/test pcsc`.\n", stderr);
        exit(2);
    }
    if_freenameindex(interfaces);
    return getenv("SMX_TEST_DEVICE");
}

static inline bool spot_reader(void *found, const char *name)
{
    *(bool *)found |= strcmp(name, reader_name()) == 0;
    return true;
}

static inline bool reader_is_listed(bool present_only)
{
    bool found = false;
    REQUIRE(smx_devices_list(present_only, spot_reader, &found) == SMX_OK);
    return found;
}

static inline void await_reader(bool holds_card)
{
    for (int tries = 0; !reader_is_listed(false) || reader_is_listed(true) != holds_card; tries++)
        REQUIRE(tries < 3000 && usleep(10000) == 0);
}

static inline void serve_token(int socket)
{
    smx_link *link = NULL;
    REQUIRE(smx_link_open(&link, "card", NULL) == SMX_OK);
    smx_vpcd_serve(link, socket);
}

/* Starts a process that plays the card, and that ends with this one at the latest. */
static inline pid_t insert_card(void (*play)(int socket))
{
    await_reader(false);
    pid_t card = fork();
    if (card == 0) {
        int socket = smx_vpcd_connect(SMX_VPCD_PORT);
        REQUIRE(socket >= 0 && prctl(PR_SET_PDEATHSIG, SIGKILL) == 0);
        play(socket);
        _exit(0);
    }
    await_reader(true);
    return card;
}

static inline void remove_card(pid_t card)
{
    REQUIRE(kill(card, SIGKILL) == 0 && outcome_of(card) == -SIGKILL);
}

#endif
