#include "tests/sim/input/project/fixture.h"

#include "sim/support/memory.h"
#include "sim/support/resource.h"
#include "sim/support/string_list.h"
#include "sim/support/text.h"
#include "tests/support/program.h"

void fixture_copy_lab(void)
{
    static const char *const names[] = {"Lab.c", "Lab.uvprojx", "os.c", "os.h", "osasm.s"};
    char *folder = resource_path("tests/sim/input/project/lab");
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *from = string_format("%s/%s", folder, names[i]);
        char *to = string_format("Lab/%s", names[i]);
        char *text = scratch_read(from);
        scratch_write(to, text);
        free(text);
        free(to);
        free(from);
    }
    free(folder);
}

void fixture_edit(const char *path, const char *old, const char *new)
{
    char *text = scratch_read(path);
    assert_contains(text, old);
    struct text edited = {0};
    const char *rest = text;
    for (const char *found = strstr(rest, old); found; found = strstr(rest, old)) {
        text_append_n(&edited, rest, (size_t)(found - rest));
        text_append(&edited, new);
        rest = found + strlen(old);
    }
    text_append(&edited, rest);
    scratch_write(path, text_string(&edited));
    text_free(&edited);
    free(text);
}

void fixture_check_answer(double expected, const char *const *words, const char *file, int line)
{
    struct string_list arguments = {0};
    string_list_add_all(&arguments, words);
    STRING_LIST_ADD(&arguments, "--duration", "10ms", "--set", "watch=[\"Answer\"]", "--json");
    cJSON *report = program_report(0, (const char *const *)arguments.items, file, line);
    test_check_between(json_number(report, "variables.Answer"), expected, expected, "Answer", file,
                       line);
    cJSON_Delete(report);
    string_list_free(&arguments);
}
