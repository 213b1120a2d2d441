#include <stdio.h>
#include <string.h>

#include "cli/commands.h"
#include "cli/process.h"

static const command *const commands[] = {
    &sm3_command,   &hmac_command,     &sm4_command,   &sm2_command, &sm9_command,
#ifdef SMX_HAVE_TOKEN
    &token_command,
#endif
    &info_command,  &selftest_command, &speed_command, NULL,
};

static const command smx_command = {
    .name = "smx",
    .summary = "Hash, encrypt and sign with the SM algorithms",
    .details = "The exit status is 0 when the work is done, 1 when a tag, digest, signature or\n"
               "PIN is wrong, and 2 for wrong usage or a failure to read or write.\n"
               "'smx --version' prints the version, and 'man smx' is the reference.",
    .examples = "printf abc | smx sm3",
    .subcommands = commands,
};

int main(int argc, char **argv)
{
    int status = EXIT_DONE;
    process_start();
    if (argc == 2 && strcmp(argv[1], "--version") == 0)
        printf("smx %s\n", smx_version());
    else
        status = command_dispatch(&smx_command, argc, argv);
    if (fflush(stdout) != 0 || ferror(stdout))
        fail_errno("cannot write standard output");
    return status;
}
