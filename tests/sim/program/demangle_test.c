/* The expected names are those that c++filt -p gives. */
#include "sim/program/demangle.h"
#include "tests/support/test.h"

TEST(names_lose_their_mangling_and_their_parameters)
{
    static const char *const names[][2] = {
        {"_Z5blinkv", "blink"},
        {"_ZL7counter", "counter"},
        {"_ZN5Motor4stepEi", "Motor::step"},
        {"_ZNK3app5Motor5speedEv", "app::Motor::speed"},
        {"_ZN5MotorC2Ev", "Motor::Motor"},
        {"_ZN5MotorD1Ev", "Motor::~Motor"},
    };
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        char *name = demangle(names[i][0]);
        assert_string_equal(name, names[i][1]);
        free(name);
    }
}

TEST(other_and_damaged_names_are_left_alone)
{
    static const char *const names[] = {"main",   "_Z",    "_Z9short",      "_ZN5Motor",
                                        "_ZNC1E", "_Znwj", "_Z3maxIiET_S0_"};
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        assert_null(demangle(names[i]));
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(names_lose_their_mangling_and_their_parameters),
        cmocka_unit_test(other_and_damaged_names_are_left_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
