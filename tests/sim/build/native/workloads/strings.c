/* The string functions of the C library. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "workload.h"

static const char *const Words[] = {"semaphore",         "mutex", "scheduler", "a",
                                    "interrupt latency", "12345"};
static char Line[128];

uint32_t workload(void)
{
    uint32_t sum = 0;
    for (uint32_t i = 0; i < 100; i++) {
        const char *word = Words[next_random() % 6];
        size_t length = strlen(word);
        memset(Line, '-', i);
        memcpy(Line + i, word, length + 1);
        memmove(Line + 1, Line, i / 2);
        sum += (uint32_t)(strcmp(word, Words[i % 6]) < 0) + (strchr(Line, 'e') != NULL);
        sum += (uint32_t)strtol(word, NULL, 10) + (uint32_t)toupper((unsigned char)word[0]) +
               (isdigit((unsigned char)word[0]) != 0);
    }
    return sum;
}
