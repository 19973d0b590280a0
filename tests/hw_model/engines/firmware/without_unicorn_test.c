/* What a build without Unicorn has in the place of the firmware engine. */
#include "hw_model/engines/firmware/firmware_engine.h"
#include "hw_model/engines/firmware/stopwatch.h"
#include "tests/support/test.h"

TEST(the_engine_is_refused_with_the_remedy)
{
    char why[256];
    assert_null(firmware_engine_create(NULL, NULL, (struct firmware_options){0}, why, sizeof why));
    assert_contains(why, "built without Unicorn");
    assert_contains(why, "libunicorn-dev");
    assert_null(arm_stopwatch_create(NULL, (struct arm_timing){0}, (struct arm_window){0}));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_engine_is_refused_with_the_remedy)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
