/* smx token serve. */
#include <arpa/inet.h>
#include <errno.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/token/token.h"
#include "token/transport/vpcd.h"

static const option port_option = {"port", 0, "NUMBER",
                                   .help = "on 127.0.0.1; 35963, vpcd's first, unless given"};
static const option listen_option = {"listen", .help =
                                                   "wait for vpcd to connect, again and again;\n"
                                                   "--port 0 then takes any free port"};

static void serve(smx_link *link, const char *name, int connection)
{
    smx_status status = smx_vpcd_serve(link, connection);
    if (status == SMX_ERR_LINK)
        fail_errno("the connection to vpcd failed");
    token_require(name, status);
    close(connection);
}

static _Noreturn void listen_for_vpcd(smx_link *link, const char *name, uint16_t port)
{
    struct sockaddr_in address = {0};
    int listener = smx_vpcd_listen(port);
    if (listener < 0 ||
        getsockname(listener, (struct sockaddr *)&address, &(socklen_t){sizeof address}) != 0)
        fail_errno("cannot listen on 127.0.0.1:%u", port);
    report("serving token '%s' on 127.0.0.1:%u", name, ntohs(address.sin_port));
    for (;;) {
        int connection = accept(listener, NULL, NULL);
        if (connection >= 0)
            serve(link, name, connection);
        else if (errno != ECONNABORTED)
            fail_errno("cannot accept a connection");
    }
}

static int run_serve(const arguments *args)
{
    const char *name = token_name(args);
    bool listens = option_given(args, &listen_option);
    uint16_t port =
        (uint16_t)option_number(args, &port_option, !listens, UINT16_MAX, SMX_VPCD_PORT);
    if (token_file(name) == NULL)
        fail("there is no software token '%s'; see 'smx token list'", name);
    smx_link *link = token_link(args);
    if (listens)
        listen_for_vpcd(link, name, port);

    int connection = smx_vpcd_connect(port);
    if (connection < 0)
        fail_errno("cannot reach vpcd on 127.0.0.1:%u, which needs pcscd to be running", port);
    report("serving token '%s' to 127.0.0.1:%u", name, port);
    serve(link, name, connection);
    return EXIT_DONE;
}

const command token_serve_command = {
    .name = "serve",
    .summary = "Put a software token behind pcscd, through the driver vpcd",
    .operands = "NAME",
    .details = "It runs until vpcd hangs up or a signal comes. The link is neither authenticated\n"
               "nor encrypted, so it stays on 127.0.0.1, where every local user can reach it.",
    .examples = "smx token init work\nsmx token serve work",
    .options = {TOKEN_OPTIONS, &port_option, &listen_option},
    .run = run_serve,
};
