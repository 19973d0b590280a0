/* Judges a scenario's `expect` block against the report.
 *
 * A path that this run happens not to fill is a failed expectation. One that no run of the program
 * could fill is a mistake in the scenario, and is refused; but a project or an image is somebody
 * else's, and what it lacks is its own failure. Numbers are compared as long doubles, which hold
 * every 64-bit integer. */
#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/observer/variables.h"
#include "sim/output/report/internal.h"
#include "sim/output/report/lookup.h"
#include "sim/support/nearest.h"

#define MAX_LISTED_KEYS 16

_Static_assert(LDBL_MANT_DIG >= 64, "a long double must hold a uint64_t");

/* What follows the first step of `path` if that step is `word`, else null. */
static const char *after(const char *path, const char *word)
{
    size_t length = strlen(word);
    if (!path || strncmp(path, word, length) != 0 || !strchr(".[", path[length])) {
        return NULL;
    }
    return path + length + (path[length] == '.');
}

/* A copy of `path` in which "interrupts.IRQ59" has become "interrupts.UART3". */
static char *with_interrupt_name(const char *path)
{
    const char *step = after(path, "interrupts");
    if (step && strncmp(step, "IRQ", 3) == 0 && isdigit((unsigned char)step[3])) {
        char *rest;
        unsigned long irq = strtoul(step + 3, &rest, 10);
        if (irq < HW_EXCEPTION_COUNT - HW_IRQ0 && strchr(".[", *rest)) {
            return string_format("interrupts.%s%s", board_exception_name(HW_IRQ0 + (unsigned)irq),
                                 rest);
        }
    }
    return string_copy(path);
}

static bool path_mentions(const char *path, const char *section, const char *name)
{
    char *named = path ? with_interrupt_name(path) : NULL;
    bool mentions = after(after(named, section), name) != NULL;
    free(named);
    return mentions;
}

bool expectations_mention(const struct scenario *scenario, const char *section, const char *name)
{
    for (size_t i = 0; i < scenario->expectations.count; i++) {
        const struct scenario_expectation *expectation = &scenario->expectations.items[i];
        if (path_mentions(expectation->path, section, name) ||
            path_mentions(expectation->same_as, section, name)) {
            return true;
        }
    }
    return false;
}

bool report_expects_finding(const struct scenario *scenario, const char *kind)
{
    for (size_t i = 0; i < scenario->expectations.count; i++) {
        const struct scenario_expectation *wanted = &scenario->expectations.items[i];
        if (after(after(wanted->path, "findings"), kind) &&
            (cJSON_GetNumberValue(wanted->exact) > 0 || (wanted->has_min && wanted->min > 0))) {
            return true;
        }
    }
    return false;
}

static const char *const totals[] = {"count", "errors", "warnings"};

/* "findings.count", "findings.errors" and "findings.deadlock" count what is in the array. */
static cJSON *count_findings(const cJSON *findings, const char *what)
{
    bool is_valid = false;
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        is_valid |= strcmp(what, totals[i]) == 0;
    }
    for (size_t i = 0; findings_kind_name(i); i++) {
        is_valid |= strcmp(what, findings_kind_name(i)) == 0;
    }
    unsigned count = 0;
    for (const cJSON *finding = findings->child; finding; finding = finding->next) {
        bool is_error = strcmp(lookup_string(finding, "severity"), "error") == 0;
        count += strcmp(what, "count") == 0 ||
                 strcmp(what, is_error ? "errors" : "warnings") == 0 ||
                 strcmp(what, lookup_string(finding, "kind")) == 0;
    }
    return is_valid ? cJSON_CreateNumber(count) : NULL;
}

static bool is_key(const cJSON *node, const char *key)
{
    return node->string && strcmp(node->string, key) == 0;
}

/* What a thread or a kernel has only in some runs. */
static bool is_occasional(struct lookup at)
{
    if (is_key(at.node, "kernel")) {
        return text_lists(" running blocked sleep priority thread_name ", at.rest, strlen(at.rest));
    }
    return cJSON_HasObjectItem(at.node, "ready_us") &&
           (strcmp(at.rest, "waits_for") == 0 || strcmp(at.rest, "stack_size_bytes") == 0 ||
            strcmp(at.rest, "priority") == 0 || strcmp(at.rest, "inherited_priority") == 0 ||
            strcmp(at.rest, "unknown_us") == 0);
}

/* A thread, task or semaphore of the program that the run never got as far as. */
static bool may_yet_appear(const struct reporter *reporter, const cJSON *report, struct lookup at)
{
    static const char *const by_name[] = {"threads", "interrupts", "semaphores",    "mutexes",
                                          "fifos",   "mailboxes",  "notifications", "event_groups",
                                          "streams", "timers"};
    if (at.node == lookup_node(report, "findings") || at.node == lookup_node(report, "unchecked") ||
        at.node == lookup_node(report, "replaced")) {
        return isdigit((unsigned char)at.rest[*at.rest == '[']);
    }
    char *name = string_copy_n(at.rest, strcspn(at.rest, ".["));
    const struct subject *subject = &reporter->observation->subject;
    bool exists = subject_is_foreign(subject) || symbols_find(subject->symbols, name) != NULL;
    free(name);
    for (size_t i = 0; exists && i < COUNT_OF(by_name); i++) {
        if (at.node == lookup_node(report, by_name[i])) {
            return true;
        }
    }
    return false;
}

static void offer_findings_keys(struct nearest *nearest)
{
    for (size_t i = 0; i < COUNT_OF(totals); i++) {
        nearest_offer(nearest, totals[i]);
    }
    for (size_t i = 0; findings_kind_name(i); i++) {
        nearest_offer(nearest, findings_kind_name(i));
    }
}

static void list_keys(const cJSON *object, struct text *advice)
{
    int listed = 0;
    for (const cJSON *child = object->child; child; child = child->next) {
        if (listed++ == MAX_LISTED_KEYS) {
            text_append(advice, ", ...");
            break;
        }
        text_printf(advice, "%s%s", listed == 1 ? "; it has " : ", ", child->string);
    }
}

static void refuse(const char *path, struct lookup at, const struct scenario_place *place,
                   struct error *error)
{
    int known = (int)(at.rest - path);
    size_t length = strcspn(at.rest, ".[");
    char *typed = string_copy_n(at.rest, length);
    struct nearest nearest = {.typed = typed};
    for (const cJSON *child = at.node->child; child && child->string; child = child->next) {
        nearest_offer(&nearest, child->string);
    }
    if (is_key(at.node, "findings")) {
        offer_findings_keys(&nearest);
    }
    struct text advice = {0};
    if (nearest.best) {
        text_printf(&advice, "; did you mean \"%.*s%s%s\"?", known, path, nearest.best,
                    at.rest + length);
    } else if (known > 0) {
        text_printf(&advice, ", since \"%.*s\" has no \"%s\"", known - (path[known - 1] == '.'),
                    path, length > 0 ? typed : at.rest);
    }
    if (!nearest.best && cJSON_IsObject(at.node)) {
        list_keys(at.node, &advice);
    }
    scenario_error(error, place, "expect: the report has no \"%s\"%s", path, text_string(&advice));
    text_free(&advice);
    free(typed);
}

/* A copy of the value at `path`; JSON's null if this run has none, and then `note` may say why. */
static cJSON *resolve_named(const struct reporter *reporter, const cJSON *report, const char *path,
                            const struct scenario_place *place, struct error *note,
                            struct error *error)
{
    const struct subject *subject = &reporter->observation->subject;
    struct lookup at = lookup_path(report, path);
    if (!*at.rest && cJSON_IsObject(at.node)) {
        struct text advice = {0};
        list_keys(at.node, &advice);
        scenario_error(error, place, "expect: \"%s\" is not a single value%s", path,
                       text_string(&advice));
        text_free(&advice);
        return NULL;
    }
    if (!*at.rest) {
        return cJSON_Duplicate(at.node, true);
    }
    if (after(path, "variables")) {
        struct symbol_place found;
        enum variable_search search =
            variables_find(subject, after(path, "variables"), &found, note);
        if (search != VARIABLE_FOUND && subject_is_foreign(subject)) {
            return cJSON_CreateNull();
        }
        if (search == VARIABLE_AMBIGUOUS) {
            scenario_error(error, place, "expect: %s", note->message);
            return NULL;
        }
    }
    if ((is_key(at.node, "unchecked") || is_key(at.node, "replaced")) &&
        strcmp(at.rest, "count") == 0) {
        return cJSON_CreateNumber(cJSON_GetArraySize(at.node));
    }
    if (is_key(at.node, "taken_by") &&
        cJSON_GetObjectItemCaseSensitive(lookup_node(report, "threads"), at.rest)) {
        return cJSON_CreateNumber(0);
    }
    if (is_occasional(at) || may_yet_appear(reporter, report, at)) {
        return cJSON_CreateNull();
    }
    cJSON *count =
        at.node == lookup_node(report, "findings") ? count_findings(at.node, at.rest) : NULL;
    if (!count) {
        refuse(path, at, place, error);
    }
    return count;
}

static cJSON *resolve(const struct reporter *reporter, const cJSON *report, const char *path,
                      const struct scenario_place *place, struct error *note, struct error *error)
{
    char *named = with_interrupt_name(path);
    cJSON *value = resolve_named(reporter, report, named, place, note, error);
    free(named);
    return value;
}

/* Collects the conditions as words, and whether all of them hold. */
struct expectation_result {
    struct text expected;
    bool passed;
};

static struct text *condition(struct expectation_result *verdict, bool holds)
{
    verdict->passed &= holds;
    if (verdict->expected.length > 0) {
        text_append(&verdict->expected, " and ");
    }
    return &verdict->expected;
}

static void append_json(struct text *text, const char *prefix, const cJSON *value)
{
    char *printed = cJSON_PrintUnformatted(value);
    text_printf(text, "%s%s", prefix, printed);
    cJSON_free(printed);
}

/* NaN, which meets no condition, for what is no number. */
static long double number_of(const cJSON *value)
{
    return cJSON_IsRaw(value) ? strtold(value->valuestring, NULL) : cJSON_GetNumberValue(value);
}

static int digits_for(long double number)
{
    return number == floorl(number) && fabsl(number) < 1e20L ? 20 : 10;
}

static void judge_exact(const struct scenario_expectation *wanted, const cJSON *actual,
                        struct expectation_result *verdict)
{
    if (cJSON_IsNumber(wanted->exact) && digits_for(wanted->number) > 10) {
        text_printf(condition(verdict, number_of(actual) == wanted->number), "%.20Lg",
                    wanted->number);
    } else if (wanted->exact) {
        append_json(condition(verdict, cJSON_Compare(actual, wanted->exact, true)), "",
                    wanted->exact);
    }
}

static void judge_range(const struct scenario_expectation *wanted, long double actual,
                        struct expectation_result *verdict)
{
    long double min = wanted->min;
    long double max = wanted->max;
    if (wanted->has_min && wanted->has_max) {
        text_printf(condition(verdict, actual >= min && actual <= max), "%.*Lg to %.*Lg",
                    digits_for(min), min, digits_for(max), max);
    } else if (wanted->has_min) {
        text_printf(condition(verdict, actual >= min), "at least %.*Lg", digits_for(min), min);
    } else if (wanted->has_max) {
        text_printf(condition(verdict, actual <= max), "at most %.*Lg", digits_for(max), max);
    }
}

static void judge_part(const char *part, bool is_wanted, const cJSON *actual,
                       struct expectation_result *verdict)
{
    if (part) {
        const char *text = cJSON_GetStringValue(actual);
        cJSON *quoted = cJSON_CreateString(part);
        append_json(condition(verdict, text && (strstr(text, part) != NULL) == is_wanted),
                    is_wanted ? "containing " : "without ", quoted);
        cJSON_Delete(quoted);
    }
}

static void judge_relation(const struct scenario_expectation *wanted, const cJSON *actual,
                           const cJSON *other, struct expectation_result *verdict)
{
    /* 0.1 x 30 is 3 only once it has been rounded to a double. */
    long double target = wanted->times * number_of(other);
    target = cJSON_IsRaw(actual) || cJSON_IsRaw(other)
                 ? target
                 : wanted->times * cJSON_GetNumberValue(other);
    bool holds = cJSON_IsString(actual) || cJSON_IsArray(actual)
                     ? cJSON_Compare(actual, other, true)
                     : (double)fabsl(number_of(actual) - target) <= wanted->within;
    struct text *text = condition(verdict, holds);
    if (wanted->times != 1) {
        text_printf(text, "%.10g x ", wanted->times);
    }
    text_append(text, wanted->same_as);
    append_json(text, " (", other);
    text_append(text, ")");
    if (wanted->within > 0) {
        text_printf(text, " +- %.10g", wanted->within);
    }
}

/* The report shows only the start of what UART0 sent, but an expectation is about all of it. Null
 * unless `path` is that text and there is more of it. */
static cJSON *whole_uart(const struct observation *observation, const char *path)
{
    bool is_cut = strcmp(path, "uart") == 0 && observation->uart.length > REPORTED_UART_BYTES;
    return is_cut ? create_text(observation->uart.bytes, observation->uart.length) : NULL;
}

static void judge(const struct observation *observation, const struct scenario_expectation *wanted,
                  const cJSON *actual, const cJSON *other, struct expectation_result *verdict)
{
    cJSON *whole = whole_uart(observation, wanted->path);
    actual = whole ? whole : actual;
    judge_exact(wanted, actual, verdict);
    judge_range(wanted, number_of(actual), verdict);
    judge_part(wanted->contains, true, actual, verdict);
    judge_part(wanted->lacks, false, actual, verdict);
    if (other) {
        judge_relation(wanted, actual, other, verdict);
    }
    if (whole && wanted->lacks && observation->run.uart_count > observation->uart.length) {
        text_printf(condition(verdict, false), "at most %u MiB, which is all that can be searched",
                    CHECKED_UART_BYTES >> 20);
    }
    cJSON_Delete(whole);
}

cJSON *expectation_judge(const struct reporter *reporter, const cJSON *report,
                         const struct scenario_expectation *expectation, struct error *error)
{
    const struct scenario_place *place = &expectation->place;
    struct error note;
    note.message[0] = '\0';
    cJSON *actual = resolve(reporter, report, expectation->path, place, &note, error);
    cJSON *other = actual && expectation->same_as
                       ? resolve(reporter, report, expectation->same_as, place, &note, error)
                       : NULL;
    if (!actual || (expectation->same_as && !other)) {
        cJSON_Delete(actual);
        return NULL;
    }
    struct expectation_result verdict = {.passed = true};
    judge(reporter->observation, expectation, actual, other, &verdict);
    cJSON *result = cJSON_CreateObject();
    cJSON_AddStringToObject(result, "path", expectation->path);
    cJSON_AddStringToObject(result, "expected", text_string(&verdict.expected));
    cJSON_AddItemToObject(result, "actual", actual);
    cJSON_AddBoolToObject(result, "passed", verdict.passed);
    if (note.message[0]) {
        add_text(result, "note", string_copy(note.message));
    }
    text_free(&verdict.expected);
    cJSON_Delete(other);
    return result;
}
