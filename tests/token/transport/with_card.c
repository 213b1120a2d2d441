/* with_card COMMAND...: runs the command while a new token is in the reader. */
#include "token/transport/reader.h"

int main(int argc, char **argv)
{
    int folder = open(".", O_RDONLY | O_CLOEXEC);
    reader_name();
    enter_scratch_folder();
    REQUIRE(argc > 1 && smx_soft_token_create("card", &(smx_soft_token_settings){0}) == SMX_OK);
    pid_t card = insert_card(serve_token), command = fork();
    if (command == 0) {
        REQUIRE(fchdir(folder) == 0);
        execvp(argv[1], argv + 1);
        perror(argv[1]);
        _exit(127);
    }
    int outcome = outcome_of(command);
    remove_card(card);
    return outcome != 0;
}
