/* A project's own startup code runs, on the firmware engine, with newlib as its C library.
 * ticklab's stands in where there is none, for a lab of the course, and on the native engine where
 * the project's does nothing more than ours. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/port.h"
#include "sim/input/project/reader.h"
#include "sim/input/project/stock.h"
#include "sim/support/path.h"

#define CPACR_ON "*(volatile unsigned *)0xE000ED88 |= 0xFU << 20;"

/* A tree may hold a startup file for each of several compilers, as TI's examples do. */
static int rank(struct project_reader *reader, const struct listed_file *file)
{
    if (!startup_starts(&file->startup) || file->startup.is_for_iar ||
        (file->origin == ORIGIN_SCENARIO && !file->startup.has_table)) {
        return 0;
    }
    bool is_gnu = file->startup.compiler == COMPILER_GCC;
    char *script = is_gnu ? linker_script_find(reader, file->path) : NULL;
    int by_compiler = script ? 3 : is_gnu ? 1 : 2;
    free(script);
    return by_compiler + 4 * file->startup.has_table;
}

static const struct listed_file *choose_startup(struct project_reader *reader)
{
    const struct listed_file *best = NULL;
    int best_rank = 0;
    for (size_t i = 0; i < reader->files.count; i++) {
        int its_rank = rank(reader, &reader->files.items[i]);
        if (its_rank > best_rank) {
            best = &reader->files.items[i];
            best_rank = its_rank;
        }
    }
    return best;
}

/* Does the file's table lead to a handler of the program's that ticklab's would pass by? */
static bool routes_otherwise(const struct project_reader *reader, const struct listed_file *file)
{
    struct error unreadable;
    char *text =
        manifest_is_assembly(file->path) ? armasm_read_text(file->path, &unreadable) : NULL;
    struct armasm assembly = {0};
    armasm_read_file(&assembly, text ? text : "", ARMASM_FILE);
    bool differs = false;
    unsigned exception = 0;
    for (size_t i = 0; i < assembly.statements.count; i++) {
        const struct armasm_statement *entry = &assembly.statements.items[i];
        if (statement_is(entry, "DCD")) {
            differs |= exception > 1 && port_defines(reader, entry->operands) &&
                       !stock_routes(exception, entry->operands);
            exception++;
        }
    }
    armasm_free(&assembly);
    free(text);
    return differs;
}

/* Does a string have a conversion of printf's that goes on so after its `skipped` characters? */
static bool has_conversion(const struct project_reader *reader, const char *skipped,
                           const char *const *conversions)
{
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct token *token = reader->sources.items[i]->tokens.items;
        for (; token->kind != TOKEN_END; token++) {
            const char *end = token->start + token->length;
            for (const char *at = token->start; token->kind == TOKEN_STRING && at < end; at++) {
                const char *kind = *at == '%' ? at + 1 + strspn(at + 1, skipped) : "";
                for (const char *const *wanted = conversions; *wanted; wanted++) {
                    if (strncasecmp(kind, *wanted, strlen(*wanted)) == 0) {
                        return true;
                    }
                }
            }
        }
    }
    return false;
}

/* newlib-nano converts floats only if it is asked to, at a cost of 10 KB, and 64 bits never. */
static void choose_conversions(const struct project_reader *reader, struct plan *plan)
{
    static const char *const floats[] = {"f", "e", "g", NULL};
    static const char *const wide[] = {"lld", "lli", "llu", "llx", NULL};
    plan->prints_64_bits =
        reader->manifest.compiler > COMPILER_GCC && has_conversion(reader, "+-#.*0123456789", wide);
    plan->prints_floats =
        !plan->prints_64_bits && has_conversion(reader, "+-#.*0123456789l", floats);
    plan->scans_floats =
        plan->prints_floats && (reader_uses(reader, "sscanf") || reader_uses(reader, "scanf"));
}

/* Keil's and TI's printf go through the program's fputc. So does ticklab's, and newlib's does not.
 */
static void choose_c_library(struct project_reader *reader)
{
    struct plan *plan = reader->plan;
    enum compiler compiler = reader->manifest.compiler;
    bool adds_device = compiler == COMPILER_TI && reader_uses(reader, "add_device");
    plan->uses_newlib = !reader->is_lab && (compiler <= COMPILER_GCC || adds_device ||
                                            !reader_find_function(reader, "fputc"));
    if (plan->uses_newlib) {
        choose_conversions(reader, plan);
    }
    for (size_t i = 0; plan->linker_script && i < reader->sources.count; i++) {
        const struct source *source = reader->sources.items[i];
        plan->calls_crt0 |= source->calls_main && (source_uses(source, "_start") ||
                                                   source_uses(source, "_mainCRTStartup"));
    }
    for (size_t i = 0; plan->linker_script && i < reader->assemblies.count; i++) {
        const struct assembly_file *file = &reader->assemblies.items[i];
        plan->calls_crt0 |=
            file->is_startup && (strstr(file->text, " _start") || strstr(file->text, "\t_start"));
    }
    plan->calls_crt0 &= !port_defines(reader, "_start");
}

static bool can_stand_in(const struct project_reader *reader, const struct listed_file *file)
{
    const struct startup *startup = &file->startup;
    bool is_plain = startup->compiler == COMPILER_ARMCC && !startup->calls_system_init &&
                    reader->sources.count > 0;
    return !startup->has_main && (reader->is_lab || (is_plain && reader->plan->is_native)) &&
           !routes_otherwise(reader, file);
}

static void adopt_startup(struct project_reader *reader, const struct listed_file *file)
{
    struct manifest *manifest = &reader->manifest;
    reader->plan->has_startup = true;
    reader_need_firmware(reader,
                         string_format("%s: the program has its own startup code", file->shown));
    if (manifest->compiler == COMPILER_UNKNOWN && file->startup.compiler == COMPILER_TI) {
        manifest_assume_ccs(manifest);
    }
    if (manifest->compiler <= COMPILER_GCC && file->startup.compiler == COMPILER_GCC) {
        reader->plan->linker_script = linker_script_find(reader, file->path);
    }
}

/* The table and the reset handler may lie in two files, and a scenario's sources are all built. */
static bool completes(const struct listed_file *file, const struct listed_file *chosen)
{
    return file == chosen || file->startup.has_main || file->origin == ORIGIN_SCENARIO ||
           (chosen && !file->startup.has_table && !chosen->startup.has_reset);
}

static bool load_startup_files(struct project_reader *reader, const struct listed_file *chosen)
{
    bool ok = true;
    for (size_t i = 0; ok && i < reader->files.count; i++) {
        const struct listed_file *file = &reader->files.items[i];
        if (startup_starts(&file->startup) && completes(file, chosen)) {
            ok = files_load(reader, file);
        } else if (startup_starts(&file->startup) && chosen) {
            reader_note(reader, "left out, since the startup file is %s: %s", chosen->shown,
                        file->shown);
        } else if (startup_starts(&file->startup)) {
            string_list_add(&reader->plan->replaced, path_name(file->shown));
        }
    }
    return ok;
}

/* Returns false on an error. Sets `is_loaded` if the project has a system file that is built. */
static bool load_system_file(struct project_reader *reader, bool is_wanted, bool *is_loaded)
{
    bool ok = true;
    for (size_t i = 0; ok && i < reader->files.count; i++) {
        const struct listed_file *file = &reader->files.items[i];
        if (file->startup.is_system &&
            (file->origin == ORIGIN_SCENARIO || (is_wanted && !*is_loaded))) {
            ok = files_load(reader, file);
            *is_loaded |= file->origin == ORIGIN_PROJECT;
        }
    }
    return ok;
}

/* Does for a project without startup code what its IDE's would have. */
static void write_early_start(struct project_reader *reader, bool calls_system_init)
{
    if (calls_system_init || reader->plan->has_fpu) {
        text_printf(&reader->glue,
                    "\nvoid SystemInit(void);\n\n"
                    "__attribute__((constructor(101))) static void StartSystem(void)\n{\n%s%s}\n",
                    reader->plan->has_fpu ? "    " CPACR_ON "\n" : "",
                    calls_system_init ? "    SystemInit();\n" : "");
    }
}

bool runtime_choose(struct project_reader *reader)
{
    const struct listed_file *found = choose_startup(reader);
    const struct listed_file *own = found && !can_stand_in(reader, found) ? found : NULL;
    if (own) {
        adopt_startup(reader, own);
    }
    reader->plan->has_fpu |= reader->manifest.has_fpu && !reader->is_lab;
    bool starts_system = !found && !reader->is_lab;
    bool is_wanted = starts_system || (own && own->startup.calls_system_init) ||
                     reader_uses(reader, "SystemInit") || reader_uses(reader, "SystemCoreClock") ||
                     reader_uses(reader, "SystemCoreClockUpdate");
    bool has_system = false;
    if (!load_startup_files(reader, own) || !load_system_file(reader, is_wanted, &has_system)) {
        return false;
    }
    if (own) {
        choose_c_library(reader);
    } else {
        write_early_start(reader, starts_system && has_system);
    }
    return true;
}
