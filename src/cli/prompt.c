#include "cli/prompt.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/process.h"
#include "cli/system.h"

enum {
    MAX_ANSWER_LEN = 1023
};

static int open_terminal(void)
{
    return open("/dev/tty", O_RDWR | O_CLOEXEC);
}

bool prompt_is_possible(void)
{
    /* A script that captures our streams has a terminal too, but would not expect to wait. */
    int fd = isatty(STDIN_FILENO) || isatty(STDERR_FILENO) ? open_terminal() : -1;
    return fd >= 0 && close(fd) == 0;
}

static void say(int terminal, const char *text)
{
    if (!write_fully(terminal, text, strlen(text)))
        fail_errno("cannot write to the terminal");
}

static bytes ask(int terminal, const char *question)
{
    bytes answer = {allocate(MAX_ANSWER_LEN + 1), 0};
    ssize_t count;
    say(terminal, question);
    say(terminal, ": ");
    while ((count = read_fully(terminal, answer.data + answer.len, 1)) == 1 &&
           answer.data[answer.len] != '\n')
        if (++answer.len > MAX_ANSWER_LEN)
            fail("the answer is longer than %d bytes", MAX_ANSWER_LEN);
    if (count < 0)
        fail_errno("cannot read from the terminal");
    say(terminal, "\n");
    if (count == 0)
        fail("no answer was given");
    return answer;
}

bytes prompt_secret(const char *question, bool confirm)
{
    static struct termios original;
    int terminal = open_terminal();
    if (terminal < 0 || tcgetattr(terminal, &original) != 0)
        fail_errno("cannot use the terminal");
    struct termios silent = original;
    silent.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
    silent.c_cc[VSUSP] = _POSIX_VDISABLE; /* a shell would resume us with the echo on */
    process_restore_terminal_at_end(terminal, &original);
    if (tcsetattr(terminal, TCSAFLUSH, &silent) != 0)
        fail_errno("cannot turn off the terminal's echo");

    bytes answer = ask(terminal, question);
    bytes again = confirm ? ask(terminal, "Once more") : answer;
    if (again.len != answer.len || !smx_equal(again.data, answer.data, answer.len))
        fail("the two answers differ");

    tcsetattr(terminal, TCSADRAIN, &original);
    process_restore_terminal_at_end(-1, NULL);
    close(terminal);
    return answer;
}
