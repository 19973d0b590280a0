/* On disk, a record is its own digest and then its strings, each with a tag before it and a zero
 * after it. */
#include "sim/build/record.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/trim.h"
#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

enum tag { PRODUCT = 'p', FACT = 'f', NOTE = 'n' };

static char *record_path(const struct cache *cache, struct digest key)
{
    return string_format("%s/%s.record", cache->folder, key.hex);
}

static bool parse(struct record *record, const struct cache *cache, const char *bytes, size_t size)
{
    if (size < DIGEST_LENGTH ||
        memcmp(digest_bytes(bytes + DIGEST_LENGTH, size - DIGEST_LENGTH).hex, bytes,
               DIGEST_LENGTH) != 0) {
        return false;
    }
    for (const char *at = bytes + DIGEST_LENGTH; at < bytes + size; at += strlen(at) + 1) {
        if (*at == PRODUCT) {
            string_list_take(&record->products, path_join(cache->folder, at + 1));
        } else {
            string_list_add(*at == FACT ? &record->facts : &record->notes, at + 1);
        }
    }
    return true;
}

bool record_recall(struct record *record, const struct cache *cache,
                   struct dependencies *dependencies, struct digest key)
{
    struct error ignored;
    size_t size = 0;
    char *path = record_path(cache, key);
    char *bytes = file_read(path, SIZE_MAX, &size, &ignored);
    bool stands = bytes && parse(record, cache, bytes, size) &&
                  dependencies_hold(dependencies, &record->facts);
    for (size_t i = 0; stands && i < record->products.count; i++) {
        stands = cache_holds(record->products.items[i]);
    }
    if (stands) {
        trim_touch(path);
    } else {
        record_free(record);
    }
    free(bytes);
    free(path);
    return stands;
}

static void append_all(struct text *body, enum tag tag, const struct string_list *list)
{
    for (size_t i = 0; i < list->count; i++) {
        const char *string = tag == PRODUCT ? path_name(list->items[i]) : list->items[i];
        text_printf(body, "%c%s%c", tag, string, '\0');
    }
}

void record_keep(const struct record *record, const struct cache *cache,
                 const struct dependencies *dependencies, struct digest key)
{
    if (dependencies->is_unsettled) {
        return;
    }
    struct text body = {0};
    append_all(&body, PRODUCT, &record->products);
    append_all(&body, FACT, &record->facts);
    append_all(&body, NOTE, &record->notes);
    struct text whole = {0};
    text_append(&whole, digest_bytes(text_string(&body), body.length).hex);
    text_append_n(&whole, text_string(&body), body.length);

    struct error ignored;
    char *path = record_path(cache, key);
    (void)file_write(path, whole.bytes, whole.length, &ignored);
    free(path);
    text_free(&whole);
    text_free(&body);
}

void record_free(struct record *record)
{
    string_list_free(&record->products);
    string_list_free(&record->facts);
    string_list_free(&record->notes);
}
