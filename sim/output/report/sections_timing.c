/* The parts of the report on where its cycles come from. */
#include <stdlib.h>
#include <string.h>

#include "hw_model/engines/native/native.h"
#include "sim/output/report/internal.h"

/* The functions that ran code whose ARM cycles the native engine did not know, by name. */
static struct string_list estimated_functions(const struct subject *subject)
{
    struct string_list names = {0};
    size_t count = 0;
    const struct symbol *all = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count; i++) {
        size_t prefix = strlen(NATIVE_DOUBT_PREFIX);
        if (strncmp(all[i].name, NATIVE_DOUBT_PREFIX, prefix) == 0 &&
            (int64_t)subject_read(subject, all[i].address, sizeof(int64_t)) > 0 &&
            !string_list_has(&names, all[i].name + prefix)) {
            string_list_add(&names, all[i].name + prefix);
        }
    }
    string_list_sort(&names);
    return names;
}

void timing_add_source(const struct subject *subject, cJSON *report)
{
    struct string_list names = estimated_functions(subject);
    cJSON_AddStringToObject(report, "timing", names.count ? "mixed" : subject->timing);
    cJSON *list = names.count ? cJSON_AddArrayToObject(report, "estimated_functions") : NULL;
    for (size_t i = 0; i < names.count; i++) {
        cJSON_AddItemToArray(list, create_text(names.items[i], strlen(names.items[i])));
    }
    string_list_free(&names);
    bool is_launchpad = subject->scenario->flash == SCENARIO_FLASH_LAUNCHPAD;
    cJSON_AddStringToObject(report, "flash", is_launchpad ? "launchpad" : "ideal");
    if (subject->scenario->flash_penalty > 0) {
        add_count(report, "flash_penalty", subject->scenario->flash_penalty);
    }
}

void timing_add_unchecked(const struct subject *subject, cJSON *unchecked)
{
    struct string_list names = estimated_functions(subject);
    struct text sentence = {0};
    if (strcmp(subject->timing, "estimated") == 0) {
        text_append(&sentence, "All cycles were estimated, since there is no build for the board.");
    } else if (names.count > 0) {
        text_append(&sentence, "The cycles of ");
        for (size_t i = 0; i < names.count; i++) {
            text_append(&sentence, i == 0 ? "" : i + 1 < names.count ? ", " : " and ");
            text_append(&sentence, names.items[i]);
        }
        text_append(&sentence, " were partly estimated, since the host's code takes other paths "
                               "than the board's. --engine firmware counts them.");
    }
    if (sentence.length > 0) {
        cJSON_AddItemToArray(unchecked, create_text(sentence.bytes, sentence.length));
    }
    text_free(&sentence);
    string_list_free(&names);
}
