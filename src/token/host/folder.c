/* Where tokens are, and how their names become the names of files. */
#include "token/host/folder.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pwd.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "token/store/files.h"

#define EXTENSION ".token"

enum {
    FILE_NAME_SIZE = 3 * SMX_TOKEN_MAX_NAME_LEN + sizeof EXTENSION
};

typedef char token_name[SMX_TOKEN_MAX_NAME_LEN + 1];

static const char *variable(const char *name)
{
    const char *value = secure_getenv(name);
    return value != NULL && *value != '\0' ? value : NULL;
}

static smx_status join(char **path, const char *base, const char *middle, const char *file_name)
{
    if (asprintf(path, "%s%s/%s", base, middle, file_name) >= 0)
        return SMX_OK;
    *path = NULL;
    return SMX_ERR_NO_MEMORY;
}

static smx_status path_in_folder(char **path, const char *file_name)
{
    const char *chosen = variable("SMX_TOKEN_DIR"), *data = variable("XDG_DATA_HOME");
    if (chosen != NULL)
        return join(path, chosen, "", file_name);
    if (data != NULL && *data == '/') /* the XDG rules ignore a relative path */
        return join(path, data, "/smx", file_name);

    const char *home = variable("HOME");
    struct passwd entry, *found = NULL;
    char strings[4096];
    if (home == NULL && getpwuid_r(geteuid(), &entry, strings, sizeof strings, &found) == 0 &&
        found != NULL)
        home = found->pw_dir;
    errno = ENOENT;
    return home != NULL ? join(path, home, "/.local/share/smx", file_name) : SMX_ERR_STORE_IO;
}

/* Whatever a path or a terminal would act on becomes %XX. */
static bool encode(char out[FILE_NAME_SIZE], const char *name)
{
    size_t len = strnlen(name, SMX_TOKEN_MAX_NAME_LEN + 1);
    if (len == 0 || len > SMX_TOKEN_MAX_NAME_LEN)
        return false;
    for (size_t i = 0; i < len; i++) {
        uint8_t byte = (uint8_t)name[i];
        if (byte < ' ' || byte == 0x7f || byte == '%' || byte == '/' || (byte == '.' && i == 0))
            out += snprintf(out, sizeof "%XX", "%%%02X", byte);
        else
            *out++ = name[i];
    }
    memcpy(out, EXTENSION, sizeof EXTENSION);
    return true;
}

/* False unless `encode` would give this very file name, so that each name has one file. */
static bool decode(token_name name, const char *file_name)
{
    const char *end = strrchr(file_name, '.');
    size_t len = 0;
    for (const char *at = file_name; end != NULL && at < end && len < SMX_TOKEN_MAX_NAME_LEN;) {
        bool is_escape = *at == '%' && end - at >= 3;
        name[len++] = (char)(is_escape ? strtol((char[]){at[1], at[2], '\0'}, NULL, 16) : *at);
        at += is_escape ? 3 : 1;
    }
    name[len] = '\0';
    char again[FILE_NAME_SIZE];
    return encode(again, name) && strcmp(again, file_name) == 0;
}

smx_status smx_soft_token_path(char **path, const char *name)
{
    char file_name[FILE_NAME_SIZE];
    *path = NULL;
    return encode(file_name, name) ? path_in_folder(path, file_name) : SMX_ERR_TOKEN_NAME;
}

bool smx_soft_token_stamp(uint64_t *stamp, const char *name)
{
    char *path = NULL;
    struct statx file = {0};
    bool exists = smx_soft_token_path(&path, name) == SMX_OK &&
                  statx(AT_FDCWD, path, 0, STATX_INO | STATX_BTIME, &file) == 0;
    free(path);
    /* File systems reuse inode numbers at once. */
    *stamp = file.stx_ino;
    if (file.stx_mask & STATX_BTIME)
        *stamp ^= (uint64_t)file.stx_btime.tv_sec << 32 ^ (uint64_t)file.stx_btime.tv_nsec << 2;
    return exists;
}

smx_status smx_make_folders_above(char *path)
{
    for (char *slash = path; (slash = strchr(slash + 1, '/')) != NULL;) {
        struct stat status;
        *slash = '\0';
        bool is_there = stat(path, &status) == 0 ||
                        (mkdir(path, 0700) == 0 ? smx_sync_folder_above(path) : errno == EEXIST);
        *slash = '/';
        if (!is_there)
            return smx_status_from_errno();
    }
    return SMX_OK;
}

typedef struct {
    token_name *names;
    size_t count, capacity;
} name_list;

static smx_status collect(name_list *list, DIR *folder)
{
    for (;;) {
        errno = 0;
        const struct dirent *entry = readdir(folder);
        if (entry == NULL)
            return errno == 0 ? SMX_OK : SMX_ERR_STORE_IO;
        if (list->count == list->capacity) {
            token_name *grown = reallocarray(list->names, 2 * list->count + 8, sizeof *grown);
            if (grown == NULL)
                return SMX_ERR_NO_MEMORY;
            *list = (name_list){grown, list->count, 2 * list->count + 8};
        }
        struct stat file;
        list->count += decode(list->names[list->count], entry->d_name) &&
                       fstatat(dirfd(folder), entry->d_name, &file, 0) == 0 &&
                       S_ISREG(file.st_mode);
    }
}

static int compare_names(const void *a, const void *b)
{
    return strcmp(a, b);
}

smx_status smx_soft_token_list(bool (*visit)(void *state, const char *name), void *state)
{
    char *path = NULL;
    smx_status status = path_in_folder(&path, ".");
    DIR *folder = status == SMX_OK ? opendir(path) : NULL;
    free(path);
    if (status == SMX_ERR_NO_MEMORY)
        return status;
    if (folder == NULL)
        return errno == ENOENT ? SMX_OK : SMX_ERR_STORE_IO;

    name_list list = {0};
    status = collect(&list, folder);
    closedir(folder);
    if (status == SMX_OK && list.count != 0) {
        qsort(list.names, list.count, sizeof *list.names, compare_names);
        for (size_t i = 0; i < list.count && visit(state, list.names[i]);)
            i++;
    }
    free(list.names);
    return status;
}
