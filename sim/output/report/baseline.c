#include "sim/output/report/baseline.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/input/scenario/json.h"
#include "sim/output/report/figures.h"
#include "sim/output/report/lookup.h"
#include "sim/output/report/values.h"
#include "sim/support/file.h"

#define MAX_REPORT_BYTES (64U << 20)

struct baseline {
    const char *path;
    struct json json;
    double tolerance_pct;
};

/* The scenarios' reader knows the places of values, and takes the UTF-16 that PowerShell's > makes.
 */
static void check_report(struct json *json, const char *title)
{
    const cJSON *root = json->root;
    if (!cJSON_IsObject(root) || !json_get(root, "cpu") || !json_get(root, "passed")) {
        json_fail(json, root, "this is no report; make one with: ticklab run TARGET --json");
        return;
    }
    const cJSON *own_title = json_require(json, root, "title");
    const char *theirs = json_as_string(json, own_title, title);
    cJSON *ours = create_text(title, strlen(title));
    if (strcmp(theirs, ours->valuestring) != 0) {
        json_fail(json, own_title, "this is the report of another scenario: %s, not %s",
                  json_quote(json, theirs), json_quote(json, ours->valuestring));
    } else if (json_get(root, "interrupted")) {
        json_fail_key(json, json_get(root, "interrupted"),
                      "this run was cut short, so it is no baseline");
    }
    cJSON_Delete(ours);
}

struct baseline *baseline_load(const char *path, const char *title, double tolerance_pct,
                               struct error *error)
{
    size_t size = 0;
    char *bytes = file_read(path, MAX_REPORT_BYTES, &size, error);
    if (!bytes) {
        return NULL;
    }
    struct baseline *baseline = memory_zeroed(1, sizeof *baseline);
    *baseline = (struct baseline){path, {.error = error}, tolerance_pct};
    struct json *json = &baseline->json;
    json->root = json_parse(json, bytes, size, (struct scenario_place){path, 1, 1});
    free(bytes);
    if (!json->failed) {
        check_report(json, title);
    }
    if (json->failed) {
        baseline_free(baseline);
        return NULL;
    }
    return baseline;
}

void baseline_free(struct baseline *baseline)
{
    if (baseline) {
        json_free(&baseline->json);
        free(baseline);
    }
}

/* Takes `expected`. */
static void add_expectation(cJSON *report, const char *path, bool passed, double actual,
                            char *expected)
{
    cJSON *result = cJSON_CreateObject();
    add_text(result, "path", string_copy(path));
    cJSON_AddBoolToObject(result, "passed", passed);
    cJSON_AddItemToObject(result, "actual",
                          isnan(actual) ? cJSON_CreateNull() : cJSON_CreateNumber(actual));
    add_text(result, "expected", expected);
    cJSON_AddItemToArray(cJSON_GetObjectItemCaseSensitive(report, "expectations"), result);
}

static bool check_figure(const struct baseline *baseline, cJSON *report, const char *path)
{
    double was = figures_value(baseline->json.root, path);
    double now = figures_value(report, path);
    /* A report's numbers are printed with 15 digits. */
    if (fabs(now - was) <= fabs(was) * (baseline->tolerance_pct / 100 + 1e-14)) {
        return true;
    }
    char *change = was != 0 && !isnan(now)
                       ? string_format(" (%+.3g %%)", 100 * (now - was) / fabs(was))
                       : string_copy("");
    add_expectation(report, path, false, now,
                    string_format("%.12g as in %s%s", was, baseline->path, change));
    free(change);
    return false;
}

/* A figure that only the new report has is passed over, as a later release may have added it. A new
 * kind of finding counts, since the baseline has 0 of it. */
void baseline_check(const struct baseline *baseline, cJSON *report)
{
    struct string_list paths = {0};
    struct string_list own = {0};
    figures_list(baseline->json.root, &paths);
    figures_list(report, &own);
    for (size_t i = 0; i < own.count; i++) {
        if (figures_value(baseline->json.root, own.items[i]) == 0 &&
            !string_list_has(&paths, own.items[i])) {
            string_list_add(&paths, own.items[i]);
        }
    }
    bool holds = true;
    for (size_t i = 0; i < paths.count; i++) {
        holds = check_figure(baseline, report, paths.items[i]) && holds;
    }
    if (holds) {
        add_expectation(
            report, "baseline", true, (double)paths.count,
            string_format("figures within %g %% of %s", baseline->tolerance_pct, baseline->path));
    } else {
        cJSON_ReplaceItemInObjectCaseSensitive(report, "passed", cJSON_CreateFalse());
    }
    string_list_free(&own);
    string_list_free(&paths);
}
