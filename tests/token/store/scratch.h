/* A folder, files and child processes for a test of the host's side. */
#ifndef SMX_TESTS_TOKEN_STORE_SCRATCH_H
#define SMX_TESTS_TOKEN_STORE_SCRATCH_H

#include <dirent.h>
#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "token/store/ram_flash.h"

#define REQUIRE(rule) \
    ((rule) ? (void)0 : ((void)fprintf(stderr, "%s:%d: %s\n", __FILE__, __LINE__, #rule), abort()))

static inline int remove_entry(const char *path, const struct stat *file, int type, struct FTW *at)
{
    (void)file, (void)type, (void)at;
    return remove(path);
}

static inline void remove_tree(int status, void *path)
{
    (void)status;
    nftw(path, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
}

/* Makes a new folder the working one and the home of tokens, until the test exits. It is in memory
 * if possible: killing a process tests the same there, and syncs are free. */
static inline const char *enter_scratch_folder(void)
{
    static char in_memory[] = "/dev/shm/smx-test-XXXXXX", on_disk[] = "/tmp/smx-test-XXXXXX";
    char *folder = mkdtemp(in_memory) != NULL ? in_memory : mkdtemp(on_disk);
    REQUIRE(folder != NULL && chdir(folder) == 0 && on_exit(remove_tree, folder) == 0);
    setenv("SMX_TOKEN_DIR", folder, 1);
    unsetenv("SMX_TOKEN_PASSPHRASE_FILE");
    return folder;
}

/* Hidden ones included. */
static inline size_t count_files(const char *folder)
{
    size_t count = 0;
    DIR *entries = opendir(folder);
    REQUIRE(entries != NULL);
    while (readdir(entries) != NULL)
        count++;
    closedir(entries);
    return count - 2;
}

typedef struct {
    uint8_t *bytes;
    size_t len;
} file_image;

static inline file_image load_file(const char *path)
{
    struct stat status;
    int file = open(path, O_RDONLY);
    REQUIRE(file >= 0 && fstat(file, &status) == 0);
    file_image image = {malloc((size_t)status.st_size + 1), (size_t)status.st_size};
    REQUIRE(read(file, image.bytes, image.len) == status.st_size && close(file) == 0);
    return image;
}

/* In place, as cp does it. */
static inline void save_file(const char *path, const void *bytes, size_t len)
{
    int file = open(path, O_WRONLY | O_CREAT | O_TRUNC, 0600);
    REQUIRE(file >= 0 && write(file, bytes, len) == (ssize_t)len && close(file) == 0);
}

static inline void copy_file(const char *to, const char *from)
{
    file_image image = load_file(from);
    save_file(to, image.bytes, image.len);
    free(image.bytes);
}

static inline bool file_holds(const char *path, const void *bytes, size_t len)
{
    file_image image = load_file(path);
    bool found = memmem(image.bytes, image.len, bytes, len) != NULL;
    free(image.bytes);
    return found;
}

/* The child's exit status, or minus the signal that killed it. A child ends with _exit. */
static inline int outcome_of(pid_t child)
{
    int status = 0;
    REQUIRE(child > 0 && waitpid(child, &status, 0) == child);
    return WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status);
}

#endif
