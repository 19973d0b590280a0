/* The folder in which builds keep their results.
 *
 * A product is named after its contents, and is checked against that name before each use. Files
 * only ever appear by renaming, so any number of processes may share the folder without a lock. */
#ifndef SIM_BUILD_CACHE_H
#define SIM_BUILD_CACHE_H

#include <stdbool.h>
#include <stddef.h>

#include "sim/build/digest.h"
#include "sim/support/error.h"

struct cache {
    char *folder;
    char *scratch_folder; /* this process's own folder within it, once it needs one */
    unsigned drafts;
    bool has_grown;
};

/* Takes the first of $XDG_CACHE_HOME/ticklab, ~/.cache/ticklab and a private folder in $TMPDIR
 * that can be written. */
struct cache *cache_open(struct error *error);

/* Also removes what was used longest ago, if the cache has outgrown its limit. Takes null too. */
void cache_close(struct cache *cache);

/* The functions below give paths for the caller to free, or null on failure. */

/* Stores a product. `name` only makes the path readable, and gives it its extension. */
char *cache_put(struct cache *cache, const char *name, const void *bytes, size_t size,
                struct error *error);

/* A fresh path for a tool to write to, and then the product made of what it wrote. */
char *cache_draft(struct cache *cache, struct error *error);
char *cache_adopt(struct cache *cache, const char *draft, const char *name, struct error *error);

/* Stores texts side by side under their own names, and gives their folder. */
char *cache_put_folder(struct cache *cache, const struct string_list *names,
                       const struct string_list *texts, struct error *error);

/* Is the product at `path` still there, and whole? */
bool cache_holds(const char *path);

#endif
