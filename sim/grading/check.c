/* Every check runs by itself, side by side with the others. Their results are then read in order,
 * so that a fault is told once: by the first check that it breaks. */
#include "sim/grading/check.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/grading/check_run.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/packing.h"
#include "sim/output/report/values.h"
#include "sim/support/interrupt.h"
#include "sim/support/nearest.h"
#include "sim/support/parallel.h"

struct check_item {
    const struct check *check;
    cJSON *entry; /* or a string, which says why it could not be run */
};

struct checklist {
    struct check_kernel kernel;
    ARRAY(struct check_item) items;
};

static void run_in_child(void *context, size_t index, struct text *result)
{
    const struct checklist *list = context;
    struct string_list settings = {0};
    struct error error;
    cJSON *entry = check_run(&list->kernel, list->items.items[index].check, &settings, &error);
    packing_pack(entry ? entry : cJSON_CreateString(error.message), result);
}

static void collect(void *context, size_t index, const struct text *result)
{
    struct checklist *list = context;
    list->items.items[index].entry =
        result ? packing_unpack(result)
               : cJSON_CreateString("ticklab: the process of a check died");
}

static bool has_status(const cJSON *entry, const char *status)
{
    return strcmp(lookup_string(entry, "status"), status) == 0;
}

static bool holds(const cJSON *entry)
{
    return has_status(entry, CHECK_PASSED) || has_status(entry, CHECK_ADVICE) ||
           has_status(entry, CHECK_ABSENT);
}

static bool lists(const char *names, const char *name)
{
    char *list = string_format(" %s ", names ? names : "");
    bool is_listed = text_lists(list, name, strlen(name));
    free(list);
    return is_listed;
}

/* Directly, or by way of the checks between them. The lab's own steps use everything. */
static bool comes_after(const struct checklist *list, const struct check_item *item,
                        const struct check_item *earlier)
{
    const struct check *check = item->check;
    if (!check->program) {
        return earlier->check->program != PROGRAM_NONE;
    }
    if (check->alone && !list->kernel.has_threads && !earlier->check->alone) {
        return false;
    }
    bool does = lists(check->after, earlier->check->name);
    for (const struct check_item *between = earlier + 1; !does && between < item; between++) {
        does = lists(check->after, between->check->name) && comes_after(list, between, earlier);
    }
    return does;
}

/* The earlier check that explains why this one does not hold, or null. */
static const cJSON *explanation_of(const struct checklist *list, size_t index)
{
    const struct check_item *item = &list->items.items[index];
    const char *where = lookup_string(item->entry, "findings.0.where");
    for (const struct check_item *earlier = list->items.items; earlier < item; earlier++) {
        bool is_same_fault =
            *where && strcmp(where, lookup_string(earlier->entry, "findings.0.where")) == 0;
        if (!holds(earlier->entry) && (is_same_fault || comes_after(list, item, earlier))) {
            return earlier->entry;
        }
    }
    return NULL;
}

/* Each function that is still to write is told, but only once. */
static bool is_new_gap(const struct checklist *list, size_t index)
{
    const cJSON *entry = list->items.items[index].entry;
    bool is_new = has_status(entry, CHECK_NOT_WRITTEN);
    for (size_t i = 0; is_new && i < index; i++) {
        is_new = !cJSON_Compare(lookup_node(entry, "findings"),
                                lookup_node(list->items.items[i].entry, "findings"), true);
    }
    return is_new;
}

static void set_status(cJSON *entry, const char *status)
{
    cJSON_ReplaceItemInObject(entry, "status", cJSON_CreateString(status));
    cJSON_ReplaceItemInObject(entry, "findings", cJSON_CreateArray());
}

static bool has_no_step(const struct checklist *list)
{
    for (size_t i = 0; i < list->items.count; i++) {
        const struct check_item *item = &list->items.items[i];
        if (!item->check->program && strcmp(item->check->entry, "main") != 0 &&
            !has_status(item->entry, CHECK_ABSENT)) {
            return false;
        }
    }
    return true;
}

/* Labs 5 and 6 have the same kernel and tasks under a main of their own, which needs more hardware.
 * They have none of the steps. */
static void forget_foreign_main(struct checklist *list)
{
    cJSON *main_entry = list->items.items[list->items.count - 1].entry;
    if (has_no_step(list) && !holds(main_entry)) {
        set_status(main_entry, CHECK_ABSENT);
    }
}

static void add_sentences(cJSON *array, const struct string_list *sentences)
{
    for (size_t i = 0; i < sentences->count; i++) {
        cJSON_AddItemToArray(array, create_text(sentences->items[i], strlen(sentences->items[i])));
    }
}

static cJSON *conclude(struct checklist *list)
{
    forget_foreign_main(list);
    bool passed = true;
    for (size_t i = 0; i < list->items.count; i++) {
        cJSON *entry = list->items.items[i].entry;
        bool is_open = !has_status(entry, CHECK_PASSED) && !has_status(entry, CHECK_ABSENT);
        const cJSON *explanation = is_open ? explanation_of(list, i) : NULL;
        if (explanation && !is_new_gap(list, i)) {
            const char *root = lookup_string(explanation, "waits_for");
            set_status(entry, CHECK_WAITING);
            cJSON_AddStringToObject(entry, "waits_for",
                                    *root ? root : lookup_string(explanation, "name"));
        }
        cJSON_AddBoolToObject(entry, "passed", holds(entry));
        passed &= holds(entry);
    }
    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "lab", list->kernel.lab);
    cJSON *checks = cJSON_AddArrayToObject(result, "checks");
    cJSON *unchecked = cJSON_AddArrayToObject(result, "unchecked");

    add_sentences(cJSON_AddArrayToObject(result, "notes"), &list->kernel.program->notes);
    bool is_no_lab = has_no_step(list) &&
                     has_status(list->items.items[list->items.count - 1].entry, CHECK_ABSENT);
    if (is_no_lab) {
        cJSON_AddItemToArray(
            unchecked, cJSON_CreateString("Only the kernel was judged, since the course's test "
                                          "programs are not here. ticklab run judges your main."));
    }
    for (size_t i = 0; i < list->items.count; i++) {
        struct check_item *item = &list->items.items[i];
        if (!has_status(item->entry, CHECK_ABSENT)) {
            cJSON_AddItemToArray(checks, item->entry);
            item->entry = NULL;
        } else if (!is_no_lab) {
            char *sentence = string_format("%s, which runs %s, was not found.", item->check->title,
                                           item->check->task);
            cJSON_AddItemToArray(unchecked, cJSON_CreateString(sentence));
            free(sentence);
        }
    }
    cJSON_AddBoolToObject(result, "passed", passed);
    return result;
}

cJSON *check_lab(const struct check_request *request, struct error *error)
{
    struct checklist list = {0};
    unsigned lab = check_open(&list.kernel, request, error) ? list.kernel.lab : 0;
    for (size_t i = 0; lab && i < check_count; i++) {
        if (check_table[i].labs & 1U << lab) {
            ARRAY_PUSH(&list.items)->check = &check_table[i];
        }
    }
    parallel_run(&(struct parallel){list.items.count, request->jobs, "checks", run_in_child,
                                    collect, &list});
    bool is_whole = lab && (!interrupt_requested() || error_set(error, "ticklab: interrupted"));
    for (size_t i = 0; is_whole && i < list.items.count; i++) {
        const char *failure = cJSON_GetStringValue(list.items.items[i].entry);
        is_whole = !failure || error_set(error, "%s", failure);
    }
    cJSON *result = is_whole ? conclude(&list) : NULL;
    for (size_t i = 0; i < list.items.count; i++) {
        cJSON_Delete(list.items.items[i].entry);
    }
    free(list.items.items);
    check_close(&list.kernel);
    return result;
}

static const struct check *find_check(unsigned lab, const char *name, struct error *error)
{
    struct nearest nearest = {.typed = name};
    for (const struct check *check = check_table; check < check_table + check_count; check++) {
        if (check->labs & 1U << lab) {
            if (strcmp(check->name, name) == 0) {
                return check;
            }
            nearest_offer(&nearest, check->name);
        }
    }
    error_set(error, "ticklab: Lab %u has no check \"%s\"%s%s%s", lab, name,
              nearest.best ? "; did you mean \"" : "", nearest.best ? nearest.best : "",
              nearest.best ? "\"?" : "");
    return NULL;
}

cJSON *check_repeat(const struct check_request *request, const char *name,
                    struct string_list *settings, struct error *error)
{
    struct check_kernel kernel;
    const struct check *check =
        check_open(&kernel, request, error) ? find_check(kernel.lab, name, error) : NULL;
    cJSON *entry = check ? check_run(&kernel, check, settings, error) : NULL;
    if (entry && has_status(entry, CHECK_ABSENT)) {
        error_set(error, "%s: the lab has no %s", request->folder, check->entry);
        cJSON_Delete(entry);
        entry = NULL;
    }
    check_close(&kernel);
    return entry;
}
