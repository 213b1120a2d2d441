#include "cli/process.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cli/memory.h"

static const char *_Atomic unfinished_file;
static const struct termios *_Atomic terminal_settings;
static _Atomic int terminal;

static void undo(void)
{
    if (unfinished_file != NULL)
        unlink(unfinished_file);
    if (terminal_settings != NULL)
        tcsetattr(terminal, TCSAFLUSH, terminal_settings);
}

static void at_exit(void)
{
    undo();
    memory_wipe_all();
}

/* Dies of the same signal, so that the shell sees why. */
static void at_signal(int number)
{
    undo();
    (void)raise(number);
}

static void catch_signals(void)
{
    static const int fatal[] = {SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    struct sigaction action = {.sa_handler = at_signal, .sa_flags = (int)SA_RESETHAND}, before;
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
        if (sigaction(fatal[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN) /* nohup */
            sigaction(fatal[i], &action, NULL);
    /* The limit on file size then shows as a failed write, like a full disk. */
    (void)signal(SIGXFSZ, SIG_IGN);
}

/* If a standard stream is closed, the next file opened would take its place and get its traffic.
 * The stand-in is open the wrong way round, so that using it still fails. */
static void occupy_standard_streams(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
        if (fcntl(fd, F_GETFD) < 0 &&
            open("/dev/null", fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) != fd)
            exit(EXIT_TROUBLE);
}

void process_start(void)
{
    static char message_buffer[BUFSIZ];
    static const struct rlimit no_core_file = {0, 0}; /* it would hold the keys */

    occupy_standard_streams();
    (void)setvbuf(stderr, message_buffer, _IOLBF, sizeof message_buffer);
    setrlimit(RLIMIT_CORE, &no_core_file);
    catch_signals();
    if (atexit(at_exit) != 0)
        fail("out of memory");
}

void process_remove_at_end(const char *path)
{
    unfinished_file = path;
}

void process_restore_terminal_at_end(int fd, const struct termios *settings)
{
    terminal = fd;
    terminal_settings = settings;
}

sigset_t process_hold_signals(void)
{
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    return before;
}

void process_release_signals(const sigset_t *held)
{
    sigprocmask(SIG_SETMASK, held, NULL);
}
