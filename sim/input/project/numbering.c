#include "sim/input/project/numbering.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

numbered_array numbering_expand(const char *list, uint32_t stride)
{
    numbered_array names = {0};
    uint32_t number = 0;
    for (const char *at = list; *at; at += strspn(at, " ")) {
        int length = (int)strcspn(at, "*= ");
        char *end = (char *)at + length;
        unsigned long copies = *end == '*' ? strtoul(end + 1, &end, 10) : 0;
        number = *end == '=' ? (uint32_t)strtoul(end + 1, &end, 0) : number;
        for (unsigned i = 0; i == 0 || i < copies; i++, number += stride) {
            struct numbered *next = ARRAY_PUSH(&names);
            (void)snprintf(next->name, sizeof next->name, copies ? "%.*s%u" : "%.*s", length, at,
                           i);
            next->number = number;
        }
        at = end;
    }
    return names;
}
