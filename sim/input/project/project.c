/* Runs the steps of sim/input/project/reader.h in order. */
#include "sim/input/project/project.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/port.h"
#include "sim/input/project/reader.h"
#include "sim/support/path.h"

#define MAX_STEM_LENGTH 64

const char *reader_claim_name(struct project_reader *reader, const char *wanted,
                              const char *extension)
{
    char *stem = path_stem(wanted);
    for (char *at = stem; *at; at++) {
        *at = (char)(isalnum((unsigned char)*at) ? *at : '_');
    }
    char *name = string_format("%.*s%s", MAX_STEM_LENGTH, stem, extension);
    for (unsigned number = 2; string_list_has(&reader->names, name); number++) {
        free(name);
        name = string_format("%.*s_%u%s", MAX_STEM_LENGTH, stem, number, extension);
    }
    free(stem);
    string_list_take(&reader->names, name);
    return name;
}

const char *reader_add_text(struct project_reader *reader, const char *name, const char *extension,
                            char *text)
{
    name = reader_claim_name(reader, name, extension);
    string_list_add(&reader->plan->text_names, name);
    string_list_take(&reader->plan->texts, text);
    return name;
}

const struct source *reader_find_function(const struct project_reader *reader, const char *name)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        if (source_find_function(reader->sources.items[i], name)) {
            return reader->sources.items[i];
        }
    }
    return NULL;
}

bool reader_uses(const struct project_reader *reader, const char *word)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        if (source_uses(reader->sources.items[i], word)) {
            return true;
        }
    }
    return false;
}

static bool check_device(struct project_reader *reader)
{
    const char *device = reader->manifest.device;
    if (!device || strcasestr(device, "TM4C123") || strcasestr(device, "LM4F")) {
        return true;
    }
    reader->for_msp432 = strcasestr(device, "MSP432") != NULL;
    if (!reader->for_msp432) {
        return error_set(reader->error, "%s: is a project for the %s, and ticklab has a TM4C123",
                         reader->manifest.project_file, device);
    }
    string_list_take(&reader->plan->notes,
                     string_format("made for the %s, but built for the TM4C123", device));
    return true;
}

static void note_replacements(struct project_reader *reader)
{
    struct text note = {0};
    for (size_t i = 0; i < reader->replaced.count; i++) {
        text_printf(&note, "%s%s", i == 0 ? "replaced with ticklab's own: " : ", ",
                    reader->replaced.items[i]);
    }
    if (note.length > 0) {
        string_list_take(&reader->plan->notes, text_take(&note));
    }
}

static void add_generated(struct project_reader *reader)
{
    const struct scenario_program *program = &reader->scenario->program;
    if (program->source) {
        reader_add_text(reader, SCENARIO_SOURCE_FILE, ".c", string_copy(program->source));
    }
    if (program->header) {
        reader_add_text(reader, SCENARIO_HEADER_FILE, ".h", string_copy(program->header));
    }
}

static bool read_project(struct project_reader *reader)
{
    const char *path = reader->scenario->project;
    if (path && !(manifest_read(&reader->manifest, path, reader->error) && check_device(reader))) {
        return false;
    }
    includes_find_folders(reader);
    bool ok = !path || files_add(reader);
    reader->plan->has_kernel = reader_find_function(reader, "OS_Launch") != NULL;
    return ok;
}

static bool read_sources(struct project_reader *reader)
{
    const struct scenario_strings *sources = &reader->scenario->sources;
    bool ok = true;
    for (size_t i = 0; ok && i < sources->count; i++) {
        /* A link keeps its own name and neighbours, as it would for the compiler run by hand. */
        char *path = path_in_absolute_folder(sources->items[i]);
        ok = includes_load(reader, path, ORIGIN_SCENARIO);
        free(path);
    }
    return ok;
}

static bool read_program(struct project_reader *reader, const struct plan_options *options)
{
    add_generated(reader);
    if (!read_project(reader) || !read_sources(reader) || !entry_choose(reader)) {
        return false;
    }
    dialect_choose(reader, options->as_armcc);
    for (size_t i = 0; i < reader->sources.count; i++) {
        constants_translate(reader, reader->sources.items[i]);
        dialect_translate(reader, reader->sources.items[i]);
        inline_assembly_translate(reader, reader->sources.items[i]);
    }
    if (reader->scenario->project) {
        port_finish(reader);
    }
    includes_redirect(reader);
    units_add(reader);
    return true;
}

bool plan_make(struct plan *plan, const struct scenario *scenario,
               const struct plan_options *options, struct error *error)
{
    struct project_reader reader = {.scenario = scenario, .plan = plan, .error = error};
    complaints_read(&reader.complaints, options->complaints);
    bool ok = read_program(&reader, options);
    note_replacements(&reader);
    for (size_t i = 0; i < reader.sources.count; i++) {
        source_destroy(reader.sources.items[i]);
    }
    free(reader.sources.items);
    complaints_free(&reader.complaints);
    string_list_free(&reader.include_folders);
    string_list_free(&reader.names);
    string_list_free(&reader.replaced);
    string_list_free(&reader.renames);
    string_list_free(&reader.assembly);
    text_free(&reader.glue);
    manifest_free(&reader.manifest);
    return ok;
}

void plan_free(struct plan *plan)
{
    for (size_t i = 0; i < plan->files.count; i++) {
        free(plan->files.items[i].path);
        string_list_free(&plan->files.items[i].flags);
    }
    free(plan->files.items);
    string_list_free(&plan->text_names);
    string_list_free(&plan->texts);
    string_list_free(&plan->inputs);
    string_list_free(&plan->notes);
    free(plan->native_refusal);
    *plan = (struct plan){0};
}
