/* Runs the steps of sim/input/project/reader.h in order. */
#include "sim/input/plan.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/project/port.h"
#include "sim/input/project/reader.h"
#include "sim/support/path.h"

#define MAX_STEM_LENGTH 64
#define MAX_NAMES_SHOWN 6
#define ROM_TABLES      "0x01000010"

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

void reader_note(struct project_reader *reader, const char *format, ...)
{
    char *note = NULL;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&note, format, arguments) < 0) {
        memory_exhausted();
    }
    va_end(arguments);
    string_list_take(&reader->plan->notes, note);
}

const struct string_list *reader_tree(struct project_reader *reader)
{
    if (!reader->has_tree && reader->manifest.folder) {
        struct string_list below = {0};
        manifest_list_tree(reader->manifest.folder, false, &below);
        string_list_extend(&reader->tree, &reader->manifest.spares);
        for (size_t i = 0; i < below.count; i++) {
            if (!string_list_has(&reader->manifest.spares, below.items[i])) {
                string_list_add(&reader->tree, below.items[i]);
            }
        }
        string_list_free(&below);
    }
    reader->has_tree = true;
    return &reader->tree;
}

void reader_need_firmware(struct project_reader *reader, char *reason)
{
    reader->plan->is_native = false;
    if (reader->plan->firmware_reason) {
        free(reason);
    } else {
        reader->plan->firmware_reason = reason;
    }
}

/* Where no project file names the chip, TivaWare's macro may. */
static const char *find_device(const struct manifest *manifest)
{
    const char *device = manifest->device;
    for (size_t i = 0; !manifest->device && i < manifest->defines.count; i++) {
        const char *define = manifest->defines.items[i];
        if (strncmp(define, "PART_TM4C", strlen("PART_TM4C")) == 0 &&
            !(device && manifest_is_our_chip(device))) {
            device = define + strlen("PART_");
        }
    }
    return device;
}

static bool check_device(struct project_reader *reader)
{
    const char *device = find_device(&reader->manifest);
    if (manifest_is_our_chip(device)) {
        return true;
    }
    /* Keil's ARMCM4 and the like name only a core, and are often chosen by mistake. */
    reader->for_msp432 = strcasestr(device, "MSP432") != NULL;
    if (!reader->for_msp432 && strncmp(device, "ARMCM", strlen("ARMCM")) != 0 &&
        !strcasestr(device, "Cortex-M4") && !strcasestr(device, "CortexM4")) {
        return error_set(reader->error, "%s: is a project for the %s, and ticklab has a TM4C123",
                         reader->manifest.project_file ? reader->manifest.project_file
                                                       : reader->scenario->project,
                         device);
    }
    reader_note(reader, "made for the %s, but built for the TM4C123", device);
    return true;
}

/* "a, b, c", cut short after `limit` names. */
static char *join_names(const struct string_list *names, size_t limit)
{
    struct text all = {0};
    for (size_t i = 0; i < names->count && i < limit; i++) {
        text_printf(&all, "%s%s", i > 0 ? ", " : "", names->items[i]);
    }
    if (names->count > limit) {
        text_printf(&all, " and %zu more", names->count - limit);
    }
    return text_take(&all);
}

static void note_files_not_run(struct project_reader *reader)
{
    struct plan *plan = reader->plan;
    STRING_LIST_ADD(&plan->notes, reader->manifest.choice);
    if (reader->manifest.commands_recipe) {
        reader_note(reader,
                    "built as a plain tree; for its own files and options, run \"%s\" "
                    "there, which writes compile_commands.json",
                    reader->manifest.commands_recipe);
    }
    if (reader->manifest.commands_recipe && !plan->has_startup && !reader->is_lab) {
        string_list_add(&plan->unchecked, "The folder has no startup code, so ticklab's own ran.");
    }
    if (reader->unused.count > 0) {
        char *names = join_names(&reader->unused, MAX_NAMES_SHOWN);
        reader_note(reader, "left out, since the program does not need them: %s", names);
        free(names);
    }
    if (plan->replaced.count > 0) {
        char *names = join_names(&plan->replaced, plan->replaced.count);
        reader_note(reader, "replaced with ticklab's own: %s", names);
        string_list_take(&plan->unchecked,
                         string_format("ticklab's own code ran in place of %s.", names));
        free(names);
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

static bool read_manifest(struct project_reader *reader)
{
    const char *path = reader->scenario->project;
    if (path && !(manifest_read(&reader->manifest, path, reader->error) && check_device(reader))) {
        return false;
    }
    includes_find_folders(reader);
    if (!library_files_check_named(reader)) {
        return false;
    }
    freertos_set_aside_partial_copy(reader);
    return true;
}

/* A lab keeps -O0 and software floating point, at which its 100-word stacks were measured. */
static void choose_code(struct project_reader *reader)
{
    const struct scenario *scenario = reader->scenario;
    const char *usual = scenario->project ? "O0" : "Og";
    const char *own = reader->is_lab || !reader->manifest.level ? usual : reader->manifest.level;
    reader->level = scenario->optimize ? scenario->optimize : own;
    bool is_plain = strcmp(reader->level, "O0") == 0;
    if (!is_plain && strcmp(reader->level, "Og") != 0) {
        reader_need_firmware(reader, string_format("%s: the program is optimised at -%s",
                                                   scenario->path, reader->level));
    }
    /* Those stacks have no room for a board support built at -O0. */
    reader->plan->library_level = scenario->project && is_plain ? "Og" : reader->level;
    reader->plan->has_fpu = (reader->manifest.has_fpu && !reader->is_lab) ||
                            complaints_say(&reader->complaints, "does not support `v") ||
                            complaints_say(&reader->complaints, "selected FPU does not support") ||
                            complaints_say(&reader->complaints, "hardware floating point");
    reader->plan->may_call_rom =
        reader_uses(reader, ROM_TABLES) || reader_uses(reader, ROM_TABLES "U");
    if (reader->plan->may_call_rom) {
        reader_need_firmware(reader,
                             string_format("%s: the program calls the chip's ROM", scenario->path));
    }
    for (size_t i = 0; i < scenario->cflags.count; i++) {
        const char *flag = scenario->cflags.items[i];
        reader->plan->has_fpu |= manifest_asks_for_fpu(flag);
        if (!strchr("DUWwp", flag[1]) && strncmp(flag, "-std=", strlen("-std=")) != 0) {
            reader_need_firmware(reader,
                                 string_format("%s: \"cflags\" has %s", scenario->path, flag));
        }
    }
    if (reader->plan->has_fpu) {
        reader_need_firmware(reader, string_format("%s: the program uses the FPU", scenario->path));
    }
}

/* The user's own C comes first, because what else is needed depends on it. */
static bool load_program(struct project_reader *reader)
{
    if (!read_manifest(reader) || !files_list(reader) || !files_load_own(reader) ||
        !tree_load_needed(reader) || !freertos_load(reader)) {
        return false;
    }
    if (complaints_say(&reader->complaints, "undefined reference to `SysCtl")) {
        library_files_add_driverlib(reader, NULL); /* which is called without its headers */
    }
    reader->is_lab |= reader->scenario->project && reader_uses(reader, "BSP_Clock_InitFastest") &&
                      !reader_find_function(reader, "BSP_Clock_InitFastest");
    reader->is_lab |= reader->scenario->project && reader_uses(reader, "StartOS") &&
                      reader->assemblies.count == 0 && !port_defines(reader, "StartOS");
    const struct source *kernel = reader_find_function(reader, "OS_Launch");
    reader->plan->has_kernel = kernel && kernel->origin == ORIGIN_PROJECT;
    choose_code(reader);
    return port_judge(reader) && runtime_choose(reader) &&
           (!reader->plan->has_startup || tree_load_needed(reader)) && files_load_support(reader) &&
           entry_choose(reader);
}

static void translate_program(struct project_reader *reader)
{
    dialect_choose(reader);
    freertos_connect(reader);
    if (reader->plan->is_native) {
        port_substitute(reader);
    }
    for (size_t i = 0; i < reader->sources.count; i++) {
        constants_translate(reader, reader->sources.items[i]);
        dialect_translate(reader, reader->sources.items[i]);
        inline_assembly_translate(reader, reader->sources.items[i]);
    }
    if (reader->scenario->project) {
        port_finish(reader);
    }
    placement_translate(reader);
    copies_write(reader);
    units_add(reader);
    advice_give(reader);
    if (reader->tivaware_folders.count > 0 && library_files_root(reader, LIBRARY_TIVAWARE)) {
        reader->plan->tivaware = string_copy(library_files_root(reader, LIBRARY_TIVAWARE));
    }
}

static void reader_free(struct project_reader *reader)
{
    for (size_t i = 0; i < reader->files.count; i++) {
        free(reader->files.items[i].path);
        free(reader->files.items[i].shown);
    }
    for (size_t i = 0; i < reader->sources.count; i++) {
        source_destroy(reader->sources.items[i]);
    }
    for (size_t i = 0; i < reader->assemblies.count; i++) {
        struct assembly_file *file = &reader->assemblies.items[i];
        free(file->path);
        free(file->shown);
        free(file->text);
        armasm_free(&file->assembly);
    }
    free(reader->files.items);
    free(reader->sources.items);
    free(reader->assemblies.items);
    complaints_free(&reader->complaints);
    libraries_free(&reader->libraries);
    string_list_free(&reader->include_folders);
    string_list_free(&reader->names);
    string_list_free(&reader->renames);
    string_list_free(&reader->tree);
    string_list_free(&reader->unused);
    string_list_free(&reader->table_sections);
    string_list_free(&reader->tivaware_folders);
    text_free(&reader->glue);
    manifest_free(&reader->manifest);
}

bool plan_make(struct plan *plan, const struct scenario *scenario,
               const struct plan_options *options, struct error *error)
{
    struct project_reader reader = {
        .scenario = scenario, .options = options, .plan = plan, .error = error};
    plan->is_native = options->wants_native;
    complaints_read(&reader.complaints, options->complaints);
    add_generated(&reader);
    bool ok = load_program(&reader);
    if (ok) {
        translate_program(&reader);
    }
    note_files_not_run(&reader);
    reader_free(&reader);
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
    string_list_free(&plan->replaced);
    string_list_free(&plan->unchecked);
    string_list_free(&plan->advice);
    free(plan->firmware_reason);
    free(plan->linker_script);
    text_free(&plan->placements);
    free(plan->tivaware);
    *plan = (struct plan){0};
}
