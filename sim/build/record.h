/* The cache's memory of one piece of work: what came of it, and on which facts that rests. */
#ifndef SIM_BUILD_RECORD_H
#define SIM_BUILD_RECORD_H

#include "sim/build/cache.h"
#include "sim/build/dependencies.h"

struct record {
    struct string_list products; /* paths in the cache */
    struct string_list facts;
    struct string_list notes;
};

/* False, and the record stays empty, unless it is there, whole, and still true. */
bool record_recall(struct record *record, const struct cache *cache,
                   struct dependencies *dependencies, struct digest key);

/* A record that cannot be kept only costs time, so this cannot fail. */
void record_keep(const struct record *record, const struct cache *cache,
                 const struct dependencies *dependencies, struct digest key);

void record_free(struct record *record);

#endif
