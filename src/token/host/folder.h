/* The folder of software tokens. */
#ifndef SMX_TOKEN_HOST_FOLDER_H
#define SMX_TOKEN_HOST_FOLDER_H

#include "token/host/host.h"

/* Makes the missing folders above `path`, for their owner alone. It changes `path` on the way. */
smx_status smx_make_folders_above(char *path);

#endif
