#include "sim/build/cache.h"

#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "sim/build/trim.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"

/* The XDG specification has a relative path ignored. */
static char *folder_under(const char *variable, const char *name)
{
    const char *base = getenv(variable);
    if (!base || base[0] != '/') {
        return NULL;
    }
    struct error ignored;
    char *folder = path_join(base, name);
    if (folder_create(folder, &ignored) && access(folder, R_OK | W_OK | X_OK) == 0) {
        return folder;
    }
    free(folder);
    return NULL;
}

/* We run what we find in the cache, so in a place that all users share it must be ours alone. */
static char *private_temporary_folder(void)
{
    const char *base = getenv("TMPDIR");
    char *folder = string_format("%s/ticklab-cache-%u", base && base[0] == '/' ? base : "/tmp",
                                 (unsigned)geteuid());
    struct stat status;
    (void)mkdir(folder, S_IRWXU);
    if (lstat(folder, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
        (status.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO)) == S_IRWXU) {
        return folder;
    }
    free(folder);
    return NULL;
}

struct cache *cache_open(struct error *error)
{
    char *folder = folder_under("XDG_CACHE_HOME", "ticklab");
    folder = folder ? folder : folder_under("HOME", ".cache/ticklab");
    folder = folder ? folder : private_temporary_folder();
    if (!folder) {
        error_set(error,
                  "ticklab: there is no place for built programs; set XDG_CACHE_HOME to a folder "
                  "that you can write");
        return NULL;
    }
    struct cache *cache = memory_zeroed(1, sizeof *cache);
    cache->folder = path_absolute(folder);
    free(folder);
    return cache;
}

void cache_close(struct cache *cache)
{
    if (!cache) {
        return;
    }
    if (cache->scratch_folder) {
        folder_remove(cache->scratch_folder);
    }
    if (cache->has_grown) {
        trim_cache(cache->folder);
    }
    free(cache->scratch_folder);
    free(cache->folder);
    free(cache);
}

static bool has_contents(const char *path, const char *digest)
{
    struct error ignored;
    size_t size = 0;
    char *bytes = file_read(path, SIZE_MAX, &size, &ignored);
    bool same = bytes && strncmp(digest_bytes(bytes, size).hex, digest, DIGEST_LENGTH) == 0;
    free(bytes);
    return same;
}

bool cache_holds(const char *path)
{
    trim_touch(path);
    return has_contents(path, path_name(path));
}

/* Whatever was there is damaged, and may be anything: read-only, a link, a folder. */
static bool replace(struct cache *cache, const char *path, const void *bytes, size_t size,
                    struct error *error)
{
    char *draft = cache_draft(cache, error);
    bool written = draft && file_write(draft, bytes, size, error);
    if (written && folder_exists(path)) {
        folder_remove(path);
    }
    if (written && rename(draft, path) != 0) {
        written = error_set(error, "%s: cannot write: %s", path, strerror(errno));
    }
    free(draft);
    return written;
}

char *cache_put(struct cache *cache, const char *name, const void *bytes, size_t size,
                struct error *error)
{
    char *path = string_format("%s/%s-%s", cache->folder, digest_bytes(bytes, size).hex, name);
    if (!cache_holds(path) && !replace(cache, path, bytes, size, error)) {
        free(path);
        return NULL;
    }
    return path;
}

char *cache_draft(struct cache *cache, struct error *error)
{
    if (!cache->scratch_folder) {
        char *pattern = path_join(cache->folder, "workshop-XXXXXX");
        if (!mkdtemp(pattern)) {
            error_set(error, "%s: cannot write: %s", cache->folder, strerror(errno));
            free(pattern);
            return NULL;
        }
        cache->scratch_folder = pattern;
    }
    cache->has_grown = true;
    return string_format("%s/%u", cache->scratch_folder, cache->drafts++);
}

char *cache_adopt(struct cache *cache, const char *draft, const char *name, struct error *error)
{
    size_t size = 0;
    char *bytes = file_read(draft, SIZE_MAX, &size, error);
    char *path = bytes ? cache_put(cache, name, bytes, size, error) : NULL;
    free(bytes);
    return path;
}

char *cache_put_folder(struct cache *cache, const struct string_list *names,
                       const struct string_list *texts, struct error *error)
{
    struct string_list both = {0};
    STRING_LIST_ADD(&both, digest_list(names).hex, digest_list(texts).hex);
    char *folder = string_format("%s/%s-sources", cache->folder, digest_list(&both).hex);
    string_list_free(&both);

    (void)unlink(folder); /* which removes only a file that has taken its name */
    trim_touch(folder);
    bool stored = folder_create(folder, error);
    for (size_t i = 0; stored && i < names->count; i++) {
        char *path = path_join(folder, names->items[i]);
        size_t size = strlen(texts->items[i]);
        stored = has_contents(path, digest_bytes(texts->items[i], size).hex) ||
                 replace(cache, path, texts->items[i], size, error);
        free(path);
    }
    if (!stored) {
        free(folder);
        return NULL;
    }
    return folder;
}
