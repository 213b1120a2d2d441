#include "cli/permissions.h"

#include <stdbool.h>
#include <string.h>
#include <unistd.h>

#include "cli/memory.h"

#ifdef __linux__
#include <linux/limits.h>
#include <sys/xattr.h>

/* Returns false if the old file has an ACL that the new one did not get. */
static bool copy_attributes(int fd, const char *old_path, bool with_acl)
{
    static const char acl[] = "system.posix_acl_access";
    char *names = allocate(XATTR_LIST_MAX), *value = allocate(XATTR_SIZE_MAX);
    bool acl_is_kept = true;

    fremovexattr(fd, acl); /* the folder may have passed one down */
    ssize_t names_len = listxattr(old_path, names, XATTR_LIST_MAX);
    for (ssize_t at = 0; at < names_len; at += (ssize_t)strlen(names + at) + 1) {
        const char *name = names + at;
        bool is_acl = strcmp(name, acl) == 0;
        /* The rest, such as capabilities, vouch for the old contents. */
        if (is_acl ? !with_acl
                   : strncmp(name, "user.", 5) != 0 && strcmp(name, "security.selinux") != 0)
            continue;
        ssize_t len = getxattr(old_path, name, value, XATTR_SIZE_MAX);
        if ((len < 0 || fsetxattr(fd, name, value, (size_t)len, 0) != 0) && is_acl)
            acl_is_kept = false;
    }
    return acl_is_kept;
}
#else
static bool copy_attributes(int fd, const char *old_path, bool with_acl)
{
    (void)fd, (void)old_path, (void)with_acl;
    return true;
}
#endif

void permissions_copy(int fd, const char *old_path, const struct stat *old)
{
    mode_t mode = old->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    bool group_is_kept =
        fchown(fd, old->st_uid, old->st_gid) == 0 || fchown(fd, (uid_t)-1, old->st_gid) == 0;
    if (!copy_attributes(fd, old_path, group_is_kept) || !group_is_kept)
        mode &= S_IRWXU;
    fchmod(fd, mode); /* FAT refuses, and has no modes to keep */
}
