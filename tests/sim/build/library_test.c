/* The builder guesses from a library file's text what it defines. This holds the guess to the
 * truth, so that a new file in an unusual layout cannot go unnoticed. */
#include <fnmatch.h>

#include "sim/build/library.h"
#include "sim/build/object.h"
#include "sim/build/sources.h"
#include "sim/build/step.h"
#include "tests/support/test.h"

static struct build_step step_of(const struct builder *builder, const struct build_unit *unit)
{
    bool is_arm = unit->is_for[MACHINE_ARM];
    struct build_step step = build_step_for(
        BUILD_STEP_FROM_SOURCE, is_arm ? TOOL_ARM_GCC : TOOL_HOST_GCC, unit->path, ".o");
    sources_add_flags(builder, unit, is_arm ? MACHINE_ARM : MACHINE_HOST, &step.arguments);
    STRING_LIST_ADD(&step.arguments, "-c", unit->path, is_arm ? "-mcpu=cortex-m4" : NULL);
    return step;
}

static void assert_offered(const struct build_unit *unit, const char *object_path)
{
    struct error error;
    struct object object;
    assert_true(object_read(&object, object_path, &error));
    for (size_t i = 0; unit->role == UNIT_LIBRARY && i < object.defined.count; i++) {
        const char *name = object.defined.items[i];
        bool is_hidden = unit->hidden_offers && fnmatch(unit->hidden_offers, name, 0) == 0;
        if (!is_hidden && !string_list_has(&unit->offers, name)) {
            fail_msg("%s defines %s unseen", unit->path, name);
        }
    }
    object_free(&object);
}

TEST(every_definition_in_the_library_is_offered)
{
    struct error error;
    struct scenario scenario = {.kernel = {.scheduler = "round_robin",
                                           .semaphore = "blocking",
                                           .suspend = "reset_timer",
                                           .sleep = "counter",
                                           .mutex = "inherit"}};
    struct builder builder = {&scenario, &(struct build_options){.jobs = 2},
                              .plan.library_level = "O0", .error = &error};
    builder.cache = cache_open(&error);
    tools_find(builder.tools);
    dependencies_start_clock(&builder.dependencies);
    assert_true(builder.cache && library_add_units(&builder));

    size_t count = builder.units.count;
    struct build_step *steps = memory_zeroed(count, sizeof *steps);
    for (size_t i = 0; i < count; i++) {
        assert_true(library_read_offers(&builder, &builder.units.items[i]));
        steps[i] = step_of(&builder, &builder.units.items[i]);
    }
    if (!build_steps_run(&builder, steps, count)) {
        fail_msg("%s", error.message);
    }
    for (size_t i = 0; i < count; i++) {
        assert_offered(&builder.units.items[i], build_step_product(&steps[i]));
        build_step_free(&steps[i]);
    }
    free(steps);
    builder_free(&builder);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_definition_in_the_library_is_offered)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
