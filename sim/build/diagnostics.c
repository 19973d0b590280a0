#include "sim/build/diagnostics.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/armv7m/image.h"
#include "sim/build/digest.h"
#include "sim/support/nearest.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

/* "/usr/lib/gcc/.../bin/ld: " before a linker's line. */
static const char *past_linker_name(const char *line)
{
    const char *end = strstr(line, "ld: ");
    return end && *line == '/' && !memchr(line, ':', (size_t)(end - line)) ? end + strlen("ld: ")
                                                                           : line;
}

static bool starts_with_digest(const char *text)
{
    return strspn(text, "0123456789abcdef") == DIGEST_LENGTH && text[DIGEST_LENGTH] == '-';
}

/* The toolchain's own files come with long paths that double back, and only their names tell. */
static const char *past_toolchain_folder(const char *word)
{
    size_t length = strcspn(word, " :");
    if (*word != '/' || !memmem(word, length, "/../../../", strlen("/../../../"))) {
        return NULL;
    }
    return (const char *)memrchr(word, '/', length) + 1;
}

/* Newer linkers follow a line number with its section, as in "main.c:7:(.text+0x4):". */
static const char *past_section(const char *at)
{
    bool follows_number = at[-1] == ':' && isdigit((unsigned char)at[-2]);
    const char *end = follows_number && strncmp(at, "(.", 2) == 0 ? strstr(at, "):") : NULL;
    return end ? end + 2 : NULL;
}

static void append_shortened(struct text *out, const char *line, const char *generated_folder,
                             const char *current_folder)
{
    for (const char *at = line; *at;) {
        bool starts_word = at == line || at[-1] == ' ' || at[-1] == ':';
        const char *rest = starts_word ? path_within(at, generated_folder) : NULL;
        if (!rest && starts_word && strcmp(current_folder, "/") != 0) {
            rest = path_within(at, current_folder);
        }
        if (!rest && starts_word && starts_with_digest(at)) {
            rest = at + DIGEST_LENGTH + 1;
        }
        if (!rest && starts_word) {
            rest = past_toolchain_folder(at);
        }
        if (!rest && at - line > 1) {
            rest = past_section(at);
        }
        if (rest) {
            at = rest;
        } else {
            text_append_n(out, at++, 1);
        }
    }
}

static void append_origin(struct text *out, const char *line, const struct scenario *scenario,
                          const char *generated_folder)
{
    const char *name = path_within(line, generated_folder);
    size_t length = strlen(SCENARIO_SOURCE_FILE ":");
    if (!name || strncmp(name, SCENARIO_SOURCE_FILE ":", length) != 0) {
        return;
    }
    const struct scenario_place *place =
        scenario_origin(scenario, (unsigned)strtoul(name + length, NULL, 10));
    if (place) {
        struct error located;
        scenario_error(&located, place, "in the C made from this: ");
        text_append(out, located.message);
    }
}

char *diagnostics_tidy(const char *output, const struct scenario *scenario,
                       const char *generated_folder)
{
    struct text out = {0};
    char *current_folder = path_absolute(".");
    for (const char *at = output; *at; at += *at == '\n') {
        size_t length = strcspn(at, "\n");
        char *whole = string_copy_n(at, length);
        const char *line = past_linker_name(whole);
        if (*line && strncmp(line, "collect2:", strlen("collect2:")) != 0 &&
            strcmp(line, "compilation terminated.") != 0) {
            text_append(&out, out.length ? "\n" : "");
            append_origin(&out, line, scenario, generated_folder);
            append_shortened(&out, line, generated_folder, current_folder);
        }
        free(whole);
        at += length;
    }
    free(current_folder);
    return text_take(&out);
}

static const char *start_of_line(const char *text, const char *at)
{
    while (at > text && at[-1] != '\n') {
        at--;
    }
    return at;
}

char *diagnostics_first_cause(const char *output)
{
    /* keil.h marks assembly by a macro that the host's compiler refuses. */
    const char *marked = strstr(output, ": note: in expansion of macro '__keil_arm_only'");
    if (marked) {
        const char *line = start_of_line(output, marked);
        const char *column = memrchr(line, ':', (size_t)(marked - line)); /* which is the copy's */
        return string_format("%.*s: this function is assembly",
                             (int)((column ? column : marked) - line), line);
    }
    const char *error = strstr(output, "error: ");
    const char *line = error ? start_of_line(output, error) : output;
    char *cause = string_copy_n(line, strcspn(line, "\n"));
    char *remedy = strstr(cause, "--engine firmware") ? strrchr(cause, ';') : NULL;
    if (remedy) {
        *remedy = '\0';
    }
    return cause;
}

bool diagnostics_explain_size(struct error *error, const struct scenario *scenario)
{
    static const struct {
        const char *symptom, *memory, *remedy;
        unsigned size;
    } regions[] = {
        {"region `RAM' overflowed by ", "RAM", "use fewer threads, or smaller stacks or arrays",
         ARM_SRAM_SIZE},
        {"region `FLASH' overflowed by ", "flash", "use less code or smaller tables, or try -Os",
         ARM_FLASH_SIZE},
    };
    for (size_t i = 0; i < COUNT_OF(regions); i++) {
        const char *found = strstr(error->message, regions[i].symptom);
        if (found) {
            unsigned long excess = strtoul(found + strlen(regions[i].symptom), NULL, 10);
            error_set(error,
                      "%s: the program does not fit the TM4C123: it needs %lu bytes more than the "
                      "%u KiB of %s; %s",
                      scenario->path, excess, regions[i].size / 1024, regions[i].memory,
                      regions[i].remedy);
            return true;
        }
    }
    return false;
}

void diagnostics_explain_full_disk(struct error *error, const char *cache_folder)
{
    static const int causes[] = {ENOSPC, EDQUOT, EFBIG};
    for (size_t i = 0; i < COUNT_OF(causes); i++) {
        if (strstr(error->message, strerror(causes[i]))) {
            error_set(error,
                      "%s: cannot keep the built program: %s; make room, or set XDG_CACHE_HOME to "
                      "another place",
                      cache_folder, strerror(causes[i]));
            return;
        }
    }
}

static void refuse_call(struct error *error, const struct scenario_name *name,
                        const struct string_list *functions)
{
    struct nearest nearest = {.typed = name->name};
    for (size_t i = 0; i < functions->count; i++) {
        nearest_offer(&nearest, functions->items[i]);
    }
    if (nearest.best) {
        scenario_error(error, &name->place, "no function \"%s\"; did you mean \"%s\"?", name->name,
                       nearest.best);
    } else {
        scenario_error(error, &name->place,
                       "no function \"%s\"; define it, without static, in one of the \"sources\"",
                       name->name);
    }
}

static bool mentions(const struct error *error, const char *complaint, const char *symbol)
{
    char *symptom = string_format("%s `%s'", complaint, symbol);
    bool is_there = strstr(error->message, symptom) != NULL;
    free(symptom);
    return is_there;
}

void diagnostics_explain_link(struct error *error, const struct scenario *scenario,
                              const struct string_list *functions)
{
    if (strstr(error->message, "multiple definition of `main'") &&
        strstr(error->message, SCENARIO_SOURCE_FILE)) {
        error_set(error,
                  "%s\n%s: the scenario makes main for its threads; remove yours, or the threads",
                  error->message, scenario->path);
    }
    for (size_t i = 0; i < scenario->names.count; i++) {
        const struct scenario_name *name = &scenario->names.items[i];
        if (name->kind == SCENARIO_FUNCTION &&
            mentions(error, "undefined reference to", name->symbol)) {
            refuse_call(error, name, functions);
            return;
        }
        if (name->kind != SCENARIO_FUNCTION && strstr(error->message, SCENARIO_SOURCE_FILE) &&
            mentions(error, "multiple definition of", name->symbol)) {
            struct error advice;
            scenario_error(&advice, &name->place,
                           "the scenario defines \"%s\"; #include \"" SCENARIO_HEADER_FILE
                           "\" in place of your own definition",
                           name->name);
            error_set(error, "%s\n%s", error->message, advice.message);
        }
    }
}
