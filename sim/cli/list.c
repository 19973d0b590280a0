/* list: the bundled scenarios, each with its title. */
#include <stdlib.h>
#include <string.h>

#include "sim/cli/bundled.h"
#include "sim/cli/command.h"
#include "sim/cli/terminal.h"

static bool add_entry(cJSON *entries, const char *name, struct error *error)
{
    char *path = bundled_path(name);
    struct scenario *scenario = scenario_load(path, NULL, error);
    if (scenario) {
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "name", name);
        cJSON_AddStringToObject(entry, "title", scenario->title);
        cJSON_AddStringToObject(entry, "description", scenario->description);
        cJSON_AddStringToObject(entry, "path", path);
        cJSON_AddItemToArray(entries, entry);
        scenario_free(scenario);
    }
    free(path);
    return scenario != NULL;
}

static void print_table(const cJSON *entries, const struct string_list *names)
{
    size_t width = 0;
    for (size_t i = 0; i < names->count; i++) {
        width = strlen(names->items[i]) > width ? strlen(names->items[i]) : width;
    }
    for (const cJSON *entry = entries->child; entry; entry = entry->next) {
        (void)printf("%-*s  %s\n", (int)width, cJSON_GetObjectItem(entry, "name")->valuestring,
                     cJSON_GetObjectItem(entry, "title")->valuestring);
    }
}

enum exit_status command_list(const struct options *options, struct error *error)
{
    struct string_list names = bundled_names();
    cJSON *entries = cJSON_CreateArray();
    bool listed = names.count || error_set(error, "ticklab: the bundled scenarios are missing; "
                                                  "install ticklab again");
    for (size_t i = 0; listed && i < names.count; i++) {
        listed = add_entry(entries, names.items[i], error);
    }
    if (listed && options->values[OPTION_JSON]) {
        terminal_print_json(entries, stdout);
    } else if (listed) {
        print_table(entries, &names);
    }
    cJSON_Delete(entries);
    string_list_free(&names);
    return listed ? STATUS_WELL : STATUS_REFUSED;
}
