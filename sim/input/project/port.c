/* The port knows RunPt, Scheduler and StartOS. Other names for them are mapped by macros, and a
 * switch that chooses the next thread by itself gets a Scheduler that makes the same choice. */
#include "sim/input/project/port.h"

#include <stdlib.h>
#include <string.h>

#include "sim/input/project/gnu_syntax.h"
#include "sim/support/path.h"

static const struct {
    const char *name; /* under which the port has it already */
    const char *body; /* in the intrinsics of keil.h */
    bool has_parameter;
} leaves[] = {
    [ROUTINE_MASK] = {"DisableInterrupts", "__disable_irq(", false},
    [ROUTINE_UNMASK] = {"EnableInterrupts", "__enable_irq(", false},
    [ROUTINE_START_CRITICAL] = {"StartCritical", "return __disable_irq(", false},
    [ROUTINE_END_CRITICAL] = {"EndCritical", "__keil_set_primask(", true},
    [ROUTINE_SLEEP] = {"WaitForInterrupt", "__wfi(", false},
    [ROUTINE_DELAY] = {"", "__keil_count_down(", true},
};

void port_write_body(struct text *out, enum routine_kind kind, const char *parameter)
{
    text_printf(out, "{ %s%s); }", leaves[kind].body, leaves[kind].has_parameter ? parameter : "");
}

static void write_scheduler(struct project_reader *reader, const struct routine *routine)
{
    const char *callee = strcmp(routine->callee, "Scheduler") ? routine->callee : "Own_Scheduler";
    const char *follow = routine->follows ? "    RunPt = RunPt->next;\n" : "";
    struct text *glue = &reader->glue;
    string_list_add(&reader->renames, "Scheduler=Own_Scheduler");
    if (routine->follows) {
        text_append(glue,
                    "\nextern struct tcb {\n    void *sp;\n    struct tcb *next;\n} *RunPt;\n");
    }
    if (*callee) {
        text_printf(glue, "\nvoid %s(void);\n", callee);
    }
    text_printf(glue, "\nvoid Scheduler(void)\n{\n%s", routine->follows_before_call ? follow : "");
    if (*callee) {
        text_printf(glue, "    %s();\n", callee);
    }
    text_printf(glue, "%s}\n", routine->follows_before_call ? "" : follow);
}

static void rename_for_port(struct project_reader *reader, const char *name, const char *ours)
{
    if (strcmp(name, ours) != 0) {
        string_list_take(&reader->renames, string_format("%s=%s", name, ours));
    }
}

void port_adopt(struct project_reader *reader, const struct routine *routine, const char *name)
{
    if (routine->kind == ROUTINE_LAUNCH && *routine->callee) {
        rename_for_port(reader, name, "ScheduleAndStartOS");
        text_printf(&reader->glue,
                    "\nvoid %s(void);\nvoid StartOS(void);\n\nvoid ScheduleAndStartOS(void)\n{\n"
                    "    %s();\n    StartOS();\n}\n",
                    routine->callee, routine->callee);
    } else if (routine->kind == ROUTINE_LAUNCH) {
        rename_for_port(reader, name, "StartOS");
    } else if (!reader->has_switch) {
        reader->has_switch = true;
        rename_for_port(reader, routine->run_pointer, "RunPt");
        if (routine->follows || strcmp(routine->callee, "Scheduler") != 0) {
            write_scheduler(reader, routine);
        }
    }
}

void port_finish(struct project_reader *reader)
{
    bool launches = reader_uses(reader, "StartOS");
    reader->plan->has_kernel |= launches || reader->has_switch;
    if (!launches || reader->has_switch || reader->plan->native_refusal) {
        return;
    }
    if (!reader_find_function(reader, "SysTick_Handler")) {
        string_list_add(&reader->plan->notes,
                        "no file exports a SysTick_Handler, so the standard switch stands in");
    }
    if (!reader_find_function(reader, "Scheduler")) {
        write_scheduler(reader, &(struct routine){.follows = true});
    }
}

/* The exported labels that the C, or the CPU, can reach. */
static void list_entry_points(const struct project_reader *reader, const struct armasm *assembly,
                              struct string_list *names)
{
    struct string_list exports = {0};
    armasm_list_exports(assembly, &exports);
    for (size_t i = 0; i < exports.count; i++) {
        if (strstr(exports.items[i], "Handler") || reader_uses(reader, exports.items[i])) {
            string_list_add(names, exports.items[i]);
        }
    }
    string_list_free(&exports);
}

/* Could the function that a switch calls change which thread runs? Only its own text is read. */
static bool may_choose(const struct project_reader *reader, const struct routine *routine)
{
    const struct source *source = reader_find_function(reader, routine->callee);
    const struct token *token = source ? source_find_function(source, routine->callee)->body : NULL;
    for (const struct token *end = token ? token_closer(token) : NULL; token != end; token++) {
        if (token_is(token, routine->run_pointer) && token_is(token + 1, "=") &&
            !token_is(token + 2, "=")) {
            return true;
        }
    }
    return !source;
}

/* A switch may also go round the ring by itself, and call C only to run the event threads. */
static struct routine identify(const struct project_reader *reader, const struct armasm *assembly,
                               const char *name)
{
    const struct armasm_statement *start = armasm_find_label(assembly, name);
    struct routine usual = routine_identify(assembly, start, name, true);
    if (usual.kind != ROUTINE_OTHER) {
        return usual;
    }
    struct routine other = routine_identify(assembly, start, name, false);
    return other.kind == ROUTINE_SWITCH && !may_choose(reader, &other) ? other : usual;
}

/* Null if every routine is a standard one. The port has one Scheduler, so all that choose a thread
 * must do it alike. */
static char *find_refusal(const struct project_reader *reader, const struct armasm *assembly,
                          const struct string_list *names, const char *path)
{
    struct routine first_chooser = {.kind = ROUTINE_OTHER};
    for (size_t i = 0; i < names->count; i++) {
        struct routine routine = identify(reader, assembly, names->items[i]);
        const char *departure = routine.departure;
        bool chooses =
            routine.kind == ROUTINE_SWITCH || (routine.kind == ROUTINE_LAUNCH && *routine.callee);
        if (chooses && first_chooser.kind == ROUTINE_OTHER) {
            first_chooser = routine;
        } else if (chooses && strcmp(routine.callee, first_chooser.callee) != 0) {
            departure = "it chooses a thread in another way than the other routine";
        }
        if (*departure) {
            return string_format("%s:%u: %s is not the course's standard assembly: %s.\n"
                                 "The native engine has stand-ins only for that. To run this file "
                                 "as it is, add --engine firmware",
                                 path, routine.line, names->items[i], departure);
        }
    }
    return NULL;
}

static void replace_routine(struct project_reader *reader, const struct routine *routine,
                            const char *name)
{
    if (routine->kind == ROUTINE_SWITCH || routine->kind == ROUTINE_LAUNCH) {
        port_adopt(reader, routine, name);
    } else if (strcmp(name, leaves[routine->kind].name) != 0) {
        text_printf(&reader->glue, "\n%s %s(%s) ",
                    routine->kind == ROUTINE_START_CRITICAL ? "int" : "void", name,
                    leaves[routine->kind].has_parameter ? "unsigned value" : "void");
        port_write_body(&reader->glue, routine->kind, "value");
        text_append(&reader->glue, "\n");
    }
}

/* The linker would say so too, but of a line in the port. */
static bool check_import(const struct project_reader *reader, const char *name, const char *shown)
{
    const struct source *hider = NULL;
    unsigned line = 0;
    for (size_t i = 0; i < reader->sources.count; i++) {
        const struct source *source = reader->sources.items[i];
        const struct outline_declaration *first = source_find_declaration(source, name);
        if (first && !first->static_word) {
            return true;
        }
        if (first) {
            hider = source;
            line = first->name->line;
        }
    }
    return !hider || error_set(reader->error, "%s:%u: %s is static, so %s cannot use it",
                               hider->path, line, name, shown);
}

static void keep_file(struct project_reader *reader, const struct armasm *assembly,
                      const char *path, const char *text)
{
    struct text out = {0};
    if (armasm_has(assembly, "AREA")) {
        gnu_syntax_write_file(&out, assembly, path);
    } else {
        gnu_syntax_write_marker(&out, path, 1);
        text_printf(&out, "%s\n", text);
    }
    string_list_add(&reader->assembly, reader_add_text(reader, path, ".s", text_take(&out)));
}

bool port_add_file(struct project_reader *reader, const char *path, const char *shown)
{
    char *text = armasm_read_text(path, reader->error);
    if (!text) {
        return false;
    }
    struct armasm assembly = {0};
    struct string_list names = {0};
    armasm_read_file(&assembly, text);
    list_entry_points(reader, &assembly, &names);
    if (armasm_has(&assembly, "AREA")) {
        reader->manifest.compiler = COMPILER_ARMCC;
    }
    char *refusal = find_refusal(reader, &assembly, &names, path);
    bool ok = true;
    if (refusal) {
        keep_file(reader, &assembly, path, text);
    } else {
        string_list_add(&reader->replaced, shown);
        for (size_t i = 0; i < names.count; i++) {
            struct routine routine = identify(reader, &assembly, names.items[i]);
            replace_routine(reader, &routine, names.items[i]);
            ok = ok && check_import(reader, routine.run_pointer, shown) &&
                 check_import(reader, routine.callee, shown);
        }
    }
    if (reader->plan->native_refusal) {
        free(refusal);
    } else {
        reader->plan->native_refusal = refusal;
    }
    string_list_free(&names);
    armasm_free(&assembly);
    free(text);
    return ok;
}
