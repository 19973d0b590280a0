#include "sim/build/selection.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

#include "sim/build/library.h"
#include "sim/support/path.h"
#include "sim/support/text.h"

bool selection_defines(const struct selection *selection, const char *symbol)
{
    for (size_t i = 0; i < selection->members.count; i++) {
        const struct selection_member *member = &selection->members.items[i];
        if (member->is_chosen && string_list_has(&member->object.defined, symbol)) {
            return true;
        }
    }
    return false;
}

static struct selection_member *supplier_of(struct selection *selection, const char *symbol)
{
    for (size_t i = 0; i < selection->members.count; i++) {
        struct selection_member *member = &selection->members.items[i];
        if (string_list_has(member->object.path ? &member->object.defined : &member->unit->offers,
                            symbol)) {
            return member;
        }
    }
    for (size_t i = 0; i < selection->members.count; i++) {
        struct selection_member *member = &selection->members.items[i];
        const char *pattern = member->object.path ? NULL : member->unit->hidden_offers;
        if (pattern && fnmatch(pattern, symbol, 0) == 0) {
            return member;
        }
    }
    return NULL; /* the compiler's own libraries may have it */
}

static size_t enlist(struct selection_member *member, struct selection_member **wanted,
                     size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (wanted[i] == member) {
            return count;
        }
    }
    wanted[count] = member;
    return count + 1;
}

/* Chooses each compiled member that defines a missing symbol. Fills `wanted` with the members that
 * seem to define one and are not compiled yet, and returns their number. */
static size_t follow_needs(struct selection *selection, struct selection_member **wanted)
{
    size_t count = 0;
    for (size_t i = 0; i < selection->members.count; i++) {
        const struct selection_member *member = &selection->members.items[i];
        for (size_t j = 0; member->is_chosen && j < member->object.needed.count; j++) {
            const char *symbol = member->object.needed.items[j];
            struct selection_member *supplier =
                selection_defines(selection, symbol) ? NULL : supplier_of(selection, symbol);
            if (supplier && supplier->object.path) {
                supplier->is_chosen = true;
                return follow_needs(selection, wanted);
            }
            count = supplier ? enlist(supplier, wanted, count) : count;
        }
    }
    return count;
}

static void list_functions(const struct selection *selection, struct string_list *functions)
{
    string_list_free(functions);
    for (size_t i = 0; i < selection->members.count; i++) {
        if (selection->members.items[i].unit->role == UNIT_PROGRAM) {
            string_list_extend(functions, &selection->members.items[i].object.functions);
        }
    }
    string_list_sort(functions);
}

static void list_entries(const struct string_list *functions, struct string_list *names)
{
    for (int is_strict = 1; is_strict >= 0 && !names->count; is_strict--) {
        for (size_t i = 0; i < functions->count; i++) {
            const char *name = functions->items[i];
            bool is_ours = strcmp(name, "main") == 0 || strcmp(name, PLAN_REPLACED_MAIN) == 0;
            if (!is_ours && (!is_strict || strcasestr(name, "main"))) {
                string_list_add(names, name);
            }
        }
    }
}

static bool check_entry(const struct selection *selection, struct builder *builder)
{
    const struct scenario *scenario = builder->scenario;
    const char *entry = scenario->entry ? scenario->entry : "main";
    if (selection_defines(selection, entry)) {
        return true;
    }
    struct string_list names = {0};
    struct text advice = {0};
    list_entries(&builder->functions, &names);
    for (size_t i = 0; i < names.count; i++) {
        text_printf(&advice, "%s%s", i ? ", " : "; --entry can name one of: ", names.items[i]);
    }
    error_set(builder->error, "%s: the program has no function \"%s\" to start in%s",
              scenario->path, entry, text_string(&advice));
    text_free(&advice);
    string_list_free(&names);
    return false;
}

bool selection_make(struct selection *selection, struct builder *builder,
                    enum build_machine machine, selection_compile *compile, void *context)
{
    for (size_t i = 0; i < builder->units.count; i++) {
        struct build_unit *unit = &builder->units.items[i];
        bool is_unread = unit->role != UNIT_PROGRAM && unit->offers.count == 0;
        if (unit->is_for[machine] && is_unread && !library_read_offers(builder, unit)) {
            return false;
        }
        if (unit->is_for[machine]) {
            *ARRAY_PUSH(&selection->members) =
                (struct selection_member){.unit = unit, .is_chosen = unit->role != UNIT_LIBRARY};
        }
    }
    struct selection_member **wanted =
        memory_zeroed(selection->members.count, sizeof(struct selection_member *));
    size_t count = 0;
    for (size_t i = 0; i < selection->members.count; i++) {
        struct selection_member *member = &selection->members.items[i];
        if (member->is_chosen || member->unit->is_in_image) {
            wanted[count++] = member;
        }
    }
    bool compiled = compile(builder, wanted, count, context);
    list_functions(selection, &builder->functions);
    compiled = compiled && (selection->needs_no_main || check_entry(selection, builder));
    while (compiled && (count = follow_needs(selection, wanted))) {
        compiled = compile(builder, wanted, count, context);
    }
    free(wanted);
    return compiled;
}

void selection_free(struct selection *selection)
{
    for (size_t i = 0; i < selection->members.count; i++) {
        object_free(&selection->members.items[i].object);
    }
    free(selection->members.items);
}

static bool program_contradicts_itself(const struct selection *selection)
{
    struct string_list names = {0};
    for (size_t i = 0; i < selection->members.count; i++) {
        if (selection->members.items[i].unit->role == UNIT_PROGRAM) {
            string_list_extend(&names, &selection->members.items[i].object.exclusive);
        }
    }
    string_list_sort(&names);
    bool has_duplicates = false;
    for (size_t i = 1; i < names.count; i++) {
        has_duplicates = has_duplicates || strcmp(names.items[i - 1], names.items[i]) == 0;
    }
    string_list_free(&names);
    return has_duplicates;
}

void selection_add_to_link(const struct selection *selection, struct string_list *arguments)
{
    /* The first definition wins, so the user's overrides ours. Two definitions that are both the
     * user's are a mistake, which the linker must still report. */
    if (!program_contradicts_itself(selection)) {
        string_list_add(arguments, "-Wl,--allow-multiple-definition");
    }
    for (size_t i = 0; i < selection->members.count; i++) {
        if (selection->members.items[i].is_chosen) {
            string_list_add(arguments, path_name(selection->members.items[i].object.path));
        }
    }
}
