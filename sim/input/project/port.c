/* The port knows RunPt, Scheduler and StartOS. Other names for them are mapped by macros, and a
 * switch that chooses the next thread by itself gets a Scheduler that makes the same choice. */
#include "sim/input/project/port.h"

#include <stdlib.h>
#include <string.h>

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

static bool exports(const struct assembly_file *file, const char *name)
{
    struct string_list names = {0};
    armasm_list_exports(&file->assembly, &names);
    bool found = !file->is_startup && string_list_has(&names, name);
    string_list_free(&names);
    return found;
}

bool port_defines(const struct project_reader *reader, const char *name)
{
    bool found = reader_find_function(reader, name) != NULL;
    for (size_t i = 0; i < reader->assemblies.count && !found; i++) {
        found = exports(&reader->assemblies.items[i], name);
    }
    return found;
}

/* The first label of the project's assembly that bears a name of the switch, exported or not. */
static const struct armasm_statement *find_switch_label(const struct assembly_file *file)
{
    static const char *const names[] = {"SysTick_Handler", "PendSV_Handler", "StartOS"};
    const struct armasm_statement *label = NULL;
    for (size_t i = 0; i < COUNT_OF(names) && !label && !file->is_startup; i++) {
        label = armasm_find_label(&file->assembly, names[i]);
    }
    return file->origin == ORIGIN_PROJECT ? label : NULL;
}

void port_finish(struct project_reader *reader)
{
    struct plan *plan = reader->plan;
    for (size_t i = 0; !plan->is_native && i < reader->assemblies.count; i++) {
        plan->has_switch |= find_switch_label(&reader->assemblies.items[i]) != NULL;
    }
    bool launches = reader_uses(reader, "StartOS");
    plan->has_kernel |= launches || reader->has_switch;
    plan->has_switch &= plan->has_kernel;
    if (!launches || reader->has_switch || plan->has_switch) {
        return;
    }
    if (!port_defines(reader, "SysTick_Handler") && !port_defines(reader, "PendSV_Handler")) {
        reader_note(reader, "no file exports a SysTick_Handler, so the standard switch stands in");
        string_list_add(&plan->unchecked, "The kernel has no thread switch, so ticklab's own ran.");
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
        if (strstr(exports.items[i], "Handler") || strcmp(exports.items[i], "main") == 0 ||
            reader_uses(reader, exports.items[i])) {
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

/* GNU's assembler gives a label an even address unless it is told that Thumb code follows. */
static bool is_marked_as_thumb(const struct armasm *assembly, const char *name)
{
    const struct armasm_statement *label = armasm_find_label(assembly, name);
    bool is_marked = assembly->form != ARMASM_GNU;
    bool is_announced = false;
    for (size_t i = 0; i < assembly->statements.count; i++) {
        const struct armasm_statement *statement = &assembly->statements.items[i];
        is_marked |= (statement == label && is_announced) ||
                     (statement_is(statement, ".TYPE") &&
                      strncmp(statement->operands, name, strlen(name)) == 0);
        is_announced =
            statement_is(statement, ".THUMB_FUNC") || (is_announced && !*statement->label);
    }
    return is_marked;
}

static char *describe_departure(const struct assembly_file *file, unsigned line, const char *name,
                                const char *departure)
{
    return string_format("%s:%u: %s is not the course's standard assembly: %s", file->path, line,
                         name, departure);
}

/* Null if every routine is a standard one. The port has one Scheduler, so all that choose a thread
 * must do it alike. */
static char *find_departure(const struct project_reader *reader, const struct assembly_file *file,
                            const struct string_list *names)
{
    struct routine first_chooser = {.kind = ROUTINE_OTHER};
    for (size_t i = 0; i < names->count; i++) {
        struct routine routine = identify(reader, &file->assembly, names->items[i]);
        const char *departure = routine.departure;
        bool chooses =
            routine.kind == ROUTINE_SWITCH || (routine.kind == ROUTINE_LAUNCH && *routine.callee);
        if (chooses && first_chooser.kind == ROUTINE_OTHER) {
            first_chooser = routine;
        } else if (chooses && strcmp(routine.callee, first_chooser.callee) != 0) {
            departure = "it chooses a thread in another way than the other routine";
        }
        if (routine.kind == ROUTINE_SWITCH &&
            !is_marked_as_thumb(&file->assembly, names->items[i])) {
            departure = "it is not marked as Thumb code, by .thumb_func or .type";
        }
        if (*departure) {
            return describe_departure(file, routine.line, names->items[i], departure);
        }
    }
    return NULL;
}

/* The port would fill such a gap, and the board's linker would not. */
static char *find_gap(const struct project_reader *reader, const struct assembly_file *file)
{
    static const char *const names[] = {"SysTick_Handler", "PendSV_Handler", "StartOS"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const struct armasm_statement *label = armasm_find_label(&file->assembly, names[i]);
        if (label && !port_defines(reader, names[i])) {
            return describe_departure(file, label->line, names[i], "it is not exported");
        }
    }
    const struct armasm_statement *label = find_switch_label(file);
    if (label && !port_defines(reader, names[0]) && !port_defines(reader, names[1])) {
        return describe_departure(file, label->line, label->label,
                                  "no SysTick_Handler or PendSV_Handler goes with it");
    }
    if (label && reader_uses(reader, names[2]) && !port_defines(reader, names[2])) {
        return describe_departure(file, label->line, label->label, "no StartOS goes with it");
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

static bool judge_file(struct project_reader *reader, const struct assembly_file *file)
{
    struct string_list names = {0};
    list_entry_points(reader, &file->assembly, &names);
    char *reason = file->origin == ORIGIN_SCENARIO ? string_format("%s: is assembly", file->shown)
                                                   : find_gap(reader, file);
    reason = reason ? reason : find_departure(reader, file, &names);
    bool ok = true;
    for (size_t i = 0; ok && !reason && i < names.count; i++) {
        struct routine routine = identify(reader, &file->assembly, names.items[i]);
        ok = check_import(reader, routine.run_pointer, file->shown) &&
             check_import(reader, routine.callee, file->shown);
    }
    if (reason) {
        reader_need_firmware(reader, reason);
    }
    string_list_free(&names);
    return ok;
}

bool port_judge(struct project_reader *reader)
{
    bool ok = true;
    for (size_t i = 0; ok && reader->plan->is_native && i < reader->assemblies.count; i++) {
        ok = judge_file(reader, &reader->assemblies.items[i]);
    }
    return ok;
}

void port_substitute(struct project_reader *reader)
{
    for (size_t i = 0; i < reader->assemblies.count; i++) {
        const struct assembly_file *file = &reader->assemblies.items[i];
        struct string_list names = {0};
        list_entry_points(reader, &file->assembly, &names);
        for (size_t j = 0; j < names.count; j++) {
            struct routine routine = identify(reader, &file->assembly, names.items[j]);
            replace_routine(reader, &routine, names.items[j]);
        }
        if (names.count > 0) {
            reader_note(reader, "checked, and found to be the standard assembly: %s", file->shown);
        }
        string_list_add(&reader->plan->replaced, file->shown);
        string_list_free(&names);
    }
}
