#include "hw_model/core/numbering.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct numbering numbering_start(const char *list, uint32_t stride)
{
    return (struct numbering){.number = 0 - stride, .rest = list ? list : "", .stride = stride};
}

static void read_word(struct numbering *at)
{
    char *end = (char *)at->rest + strcspn(at->rest, "*= ");
    at->word = at->rest;
    at->copy = 0;
    at->copies = *end == '*' ? (unsigned)strtoul(end + 1, &end, 10) : 0;
    at->number = *end == '=' ? (uint32_t)strtoul(end + 1, &end, 0) : at->number;
    at->rest = end + strspn(end, " ");
}

bool numbering_next(struct numbering *at)
{
    at->number += at->stride;
    if (++at->copy >= at->copies) {
        if (!*at->rest) {
            return false;
        }
        read_word(at);
    }
    (void)snprintf(at->name, sizeof at->name, at->copies ? "%.*s%u" : "%.*s",
                   (int)strcspn(at->word, "*= "), at->word, at->copy);
    return true;
}
