/* A file is copied if it has edits, or includes a copy or a header that gcc would not find. */
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/reader.h"

/* Marks what has to be copied because of `source`, and returns true if anything is new. */
static bool spread_copies(struct source *source)
{
    bool was_copied = source->is_copied;
    bool spread = false;
    source->is_copied |= source->edits.count > 0;
    for (size_t i = 0; i < source->includes.count; i++) {
        struct source *header = source->includes.items[i].header;
        source->is_copied |= header->is_copied || !source->includes.items[i].is_exact;
        if (source->is_copied && !header->is_copied && strpbrk(header->path, "\"\n?")) {
            spread = header->is_copied = true; /* no #include can spell that path */
        }
    }
    return spread || source->is_copied != was_copied;
}

static void redirect_includes(struct project_reader *reader)
{
    for (size_t i = 0; reader->plan->is_native && i < reader->sources.count; i++) {
        reader->sources.items[i]->is_copied |= reader->sources.items[i]->has_stray_quote;
    }
    for (bool spread = true; spread;) {
        spread = false;
        for (size_t i = 0; i < reader->sources.count; i++) {
            spread |= spread_copies(reader->sources.items[i]);
        }
    }
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        for (size_t j = 0; source->is_copied && j < source->includes.count; j++) {
            const struct source_include *site = &source->includes.items[j];
            const struct source *header = site->header;
            char *quoted = string_format("\"%s\"", header->is_copied ? header->name : header->path);
            source_edit(source, site->start, site->end, quoted);
            free(quoted);
        }
    }
}

void copies_write(struct project_reader *reader)
{
    redirect_includes(reader);
    for (size_t i = 0; i < reader->sources.count; i++) {
        struct source *source = reader->sources.items[i];
        string_list_add(&reader->plan->inputs, source->path);
        if (source->is_copied) {
            struct text copy = {0};
            source_write(source, &copy);
            if (reader->plan->is_native) {
                tokens_drop_stray_quotes(copy.bytes);
            }
            string_list_add(&reader->plan->text_names, source->name);
            string_list_take(&reader->plan->texts, text_take(&copy));
        }
    }
}
