#ifndef SMX_CLI_PERMISSIONS_H
#define SMX_CLI_PERMISSIONS_H

#include <sys/stat.h>

/* Gives the new file `fd`, of mode 0600, the owner, mode, ACL and other extended attributes of
 * the file it replaces. Where one cannot be kept, fewer people get access, never more. */
void permissions_copy(int fd, const char *old_path, const struct stat *old);

#endif
