/* What the process must undo when it ends, whether by exit or by a signal. */
#ifndef SMX_CLI_PROCESS_H
#define SMX_CLI_PROCESS_H

#include <signal.h>
#include <termios.h>

void process_start(void);

/* Each replaces what was set before, and NULL cancels it. The pointer must stay valid. */
void process_remove_at_end(const char *path);
void process_restore_terminal_at_end(int fd, const struct termios *settings);

/* No signal is handled between these two calls. */
sigset_t process_hold_signals(void);
void process_release_signals(const sigset_t *held);

#endif
