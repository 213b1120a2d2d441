/* Asking for a secret at the terminal, without echo. */
#ifndef SMX_CLI_PROMPT_H
#define SMX_CLI_PROMPT_H

#include <stdbool.h>

#include "cli/memory.h"

/* False when nobody is there to answer. */
bool prompt_is_possible(void);

/* With `confirm` it asks twice: a slip in a new secret would lock the data away for good. */
bytes prompt_secret(const char *question, bool confirm);

#endif
