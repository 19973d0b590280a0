/* The input is a scenario. After a form feed may come the argument of one --set. */
#include <string.h>

#include "sim/input/scenario/scenario.h"
#include "tests/fuzz/target.h"

/* Whatever the user wrote, it must not get out of its literal or comment. */
static void check_source(const char *source)
{
    int depth = 0;
    for (const char *at = source; *at; at++) {
        require(*at == '\n' || (*at >= ' ' && *at <= '~'), "the C is printable ASCII");
        if (strncmp(at, "/*", 2) == 0) {
            at = strstr(at + 2, "*/");
            require(at != NULL, "every comment is closed");
            at++;
        } else if (*at == '"') {
            for (at++; *at != '"'; at += *at == '\\' ? 2 : 1) {
                require(*at != '\n' && *at != '\0', "every literal ends on its line");
            }
        }
        depth += (*at == '{') - (*at == '}');
    }
    require(depth == 0, "the braces balance");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *text = (const char *)data;
    const char *split = size > 0 ? memchr(text, '\f', size) : NULL;
    size_t length = split ? (size_t)(split - text) : size;
    char *setting = split ? string_copy_n(split + 1, size - length - 1) : NULL;
    struct scenario_overrides overrides = {.settings = (const char *const *)&setting,
                                           .setting_count = setting != NULL};
    struct error error = {""};
    struct scenario *scenario = scenario_parse("fuzz.json", text, length, &overrides, &error);
    if (!scenario) {
        require(strncmp(error.message, "fuzz.json:", 10) == 0 ||
                    strncmp(error.message, "--set ", 6) == 0,
                "an error starts with its place");
    } else if (scenario->program.source) {
        check_source(scenario->program.source);
    }
    scenario_free(scenario);
    free(setting);
    return 0;
}
