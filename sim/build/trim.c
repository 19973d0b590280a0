#include "sim/build/trim.h"

#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"

enum {
    DEFAULT_LIMIT_MB = 256,
    SPARED_S = 300,
    INTERVAL_S = 60, /* a look at every file takes as long as a small build */
    BLOCK_BYTES = 512,
};

struct cache_entry {
    char *path;
    time_t used;
    uint64_t bytes;
};

static uint64_t limit_bytes(void)
{
    const char *setting = getenv("TICKLAB_CACHE_MB");
    char *end = NULL;
    uint64_t limit_mb = setting ? strtoull(setting, &end, 10) : 0;
    bool is_number = setting && end != setting && *end == '\0' && limit_mb <= UINT32_MAX;
    return (is_number ? limit_mb : DEFAULT_LIMIT_MB) << 20;
}

static bool is_due(const char *folder)
{
    struct error ignored;
    struct stat status;
    char *stamp = path_join(folder, "trimmed");
    bool due = stat(stamp, &status) != 0 || labs(time(NULL) - status.st_mtime) >= INTERVAL_S;
    if (due) {
        (void)file_write(stamp, "", 0, &ignored);
    }
    free(stamp);
    return due;
}

/* Takes `path`. */
static struct cache_entry measure(char *path)
{
    struct stat status = {0};
    (void)lstat(path, &status);
    struct cache_entry item = {path, status.st_mtime, (uint64_t)status.st_blocks * BLOCK_BYTES};
    struct error ignored;
    struct string_list names = {0};
    if (S_ISDIR(status.st_mode) && folder_list(path, &names, &ignored)) {
        for (size_t i = 0; i < names.count; i++) {
            struct cache_entry inner = measure(path_join(path, names.items[i]));
            item.bytes += inner.bytes;
            free(inner.path);
        }
    }
    string_list_free(&names);
    return item;
}

static int newest_first(const void *left, const void *right)
{
    const struct cache_entry *a = left;
    const struct cache_entry *b = right;
    return (a->used < b->used) - (a->used > b->used);
}

/* Closing the result unlocks. Where a file system has no locks, the work goes on without. */
static int lock(const char *folder, int how)
{
    int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    (void)flock(descriptor, how);
    return descriptor;
}

void trim_touch(const char *path)
{
    char *folder = path_folder(path);
    int descriptor = lock(folder, LOCK_SH);
    (void)utimensat(AT_FDCWD, path, NULL, 0);
    close(descriptor);
    free(folder);
}

/* The age is read afresh, and no touch can come between that and the removal. */
static void remove_unless_used(const char *folder, const char *path)
{
    struct stat status;
    int descriptor = lock(folder, LOCK_EX);
    if (lstat(path, &status) == 0 && time(NULL) - status.st_mtime > SPARED_S) {
        folder_remove(path);
    }
    close(descriptor);
}

void trim_cache(const char *folder)
{
    struct error ignored;
    struct string_list names = {0};
    if (!is_due(folder) || !folder_list(folder, &names, &ignored)) {
        return;
    }
    struct cache_entry *items = memory_zeroed(names.count, sizeof *items);
    for (size_t i = 0; i < names.count; i++) {
        items[i] = measure(path_join(folder, names.items[i]));
    }
    qsort(items, names.count, sizeof *items, newest_first);

    uint64_t limit = limit_bytes();
    uint64_t total = 0;
    for (size_t i = 0; i < names.count; i++) {
        total += items[i].bytes;
        if (total > limit) {
            remove_unless_used(folder, items[i].path);
        }
        free(items[i].path);
    }
    free(items);
    string_list_free(&names);
}
