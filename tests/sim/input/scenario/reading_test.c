/* What the keys of a scenario mean, and how a wrong one is refused. */
#include "hw_model/core/inputs.h"
#include "tests/sim/input/scenario/loading.h"

#define MS (HW_TICKS_PER_SECOND / 1000)

TEST(the_defaults_are_those_of_the_manual)
{
    struct scenario *scenario = load("{" A_THREAD "}", NULL);
    assert_string_equal(scenario->title, "s");
    assert_int_equal(scenario->duration, 1000 * MS);
    assert_false(scenario->has_duration);
    assert_string_equal(scenario->kernel.scheduler, "round_robin");
    assert_string_equal(scenario->kernel.semaphore, "blocking");
    assert_string_equal(scenario->kernel.suspend, "reset_timer");
    assert_null(scenario->optimize);
    assert_contains(scenario->program.source, "OS_Launch(80000);");
    scenario_free(scenario);
}

TEST(an_error_names_the_place_the_path_and_the_nearest_word)
{
    assert_refused(
        "{'semaphores': {'ready': 0},\n"
        " 'threads': [{'name': 't', 'loop': [{'wait': 'redy'}]}]}",
        "s.json:2:46: threads[0].loop[0].wait: no semaphore 'redy'; did you mean 'ready'?");
    assert_refused(WITH("'kernel': {'scheduler': 'round-robin'}"), "did you mean 'round_robin'?");
    assert_refused(WITH("'kernel': {'semaphore': 'x'}"),
                   "use 'blocking', 'spin', 'cooperative' or 'queued'");
    assert_refused(WITH("'kernel': {'slcie': '1ms'}"),
                   "kernel: unknown key 'slcie'; did you mean 'slice'?");
    assert_refused(LOOP("", "{'togle': 0}"), "did you mean 'toggle'?");
    assert_refused(LOOP("", "'suspned'"), "did you mean 'suspend'?");
    assert_refused(LOOP("'mutexes': ['m'],", "{'wait': 'm'}"), "no semaphore 'm'; that is a mutex");
    assert_refused(LOOP("", "{'put': 'f'}"), "no FIFO 'f'; declare it under 'fifos'");
}

TEST(a_wrong_type_or_range_is_refused)
{
    assert_refused("[]", "1:1: expected an object, found an array");
    assert_refused("{}", "there is nothing to run");
    assert_refused(WITH("'version': 2, 'future': 0"), "only version 1");
    assert_refused("{'threads': {}}", "threads: expected an array, found an object");
    assert_refused("{'threads': [{'loop': []}]}", "threads[0]: 'name' is missing");
    assert_refused("{'threads': [{'name': 't'}]}", "'once' or 'loop' is missing");
    assert_refused("{'threads': [{'name': 't', 'copies': '4', 'loop': []}]}",
                   "expected a whole number, found the string '4'");
    assert_refused(LOOP("", "{'toggle': 7}"), "7 is out of range; use 0 to 6");
    assert_refused(LOOP("", "{'work': '1us', 'toggle': 0}"), "cannot stand in one object");
    assert_refused(LOOP("", "'work'"), "this step takes a value");
    assert_refused(LOOP("", "{'suspend': true}"), "write this step as a bare word");
    assert_refused(LOOP("", "{'repeat': 2}"), "'do' is missing");
    assert_refused(LOOP("", "{'sleep': '1.5ms'}"), "whole milliseconds");
    assert_refused(LOOP("", "{'call': 'f'}"), "under 'sources'");
    assert_refused(WITH("'kernel': {'slice': '210ms'}"), "209.7152 ms");
    assert_refused(WITH("'semaphores': {'s': {'kind': 'binary', 'value': 2}}"), "use 0 to 1");
    assert_refused(WITH("'fifos': {'f': {'kind': 'two_index', 'size': 10}}"), "use 8 or 16");
}

TEST(names_must_be_identifiers_and_differ_within_a_kind)
{
    assert_refused("{'threads': [{'name': 'a b', 'loop': []}]}", "'a b' cannot be a name");
    assert_refused(LOOP("", "{'count': 'x;y'}"), "'x;y' cannot be a name");
    assert_refused(WITH("'semaphores': {'1s': 0}"), "1:17: semaphores: '1s' cannot be a name");
    assert_refused(WITH("'mutexes': ['m', 'm']"), "there is already a mutex 'm'");
    assert_refused(WITH("'define': {'A B': 1}"), "cannot be the name of a macro");
    assert_refused(WITH("'watch': ['a b']"), "is not a C variable");
    assert_refused(
        "{'threads': [{'name': 'w', 'copies': 2, 'loop': []}, {'name': 'w1', 'loop': []}]}",
        "there is already a thread 'w1'");
}

TEST(pairings_that_make_no_sense_are_refused)
{
    assert_refused(WITH("'kernel': {'scheduler': 'cooperative', 'semaphore': 'spin'}"),
                   "never gives up the CPU");
    assert_refused(WITH("'kernel': {'scheduler': 'fixed'}"), "needs a table");
    assert_refused(
        "{'kernel': {'scheduler': 'fixed', 'schedule': [{'thread': 'a', 'slot': '1ms'}]},"
        " 'threads': [{'name': 'a', 'loop': []}, {'name': 'b', 'loop': []}]}",
        "thread 'b' would never run");
    assert_refused(LOOP("", "{'spawn': 't'}"), "starts at launch");
    assert_refused(LOOP("'interrupts': [{'name': 'i', 'pin': 'SW1', 'do': []}],", "{'stop': 'i'}"),
                   "only a periodic task with a hardware timer");
    assert_refused(
        WITH("'periodic': [{'name': 'p', 'period': '1.5ms', 'timer': 'tick', 'do': []}]"),
        "whole milliseconds");
    assert_refused(WITH("'periodic': [{'name': 'p', 'period': '1ms', 'frequency': 1, 'do': []}]"),
                   "cannot stand in one object");
    assert_refused(WITH("'interrupts': [{'name': 'a', 'pin': 'SW1', 'do': []},"
                        " {'name': 'b', 'pin': 'SW2', 'priority': 1, 'do': []}]"),
                   "a port has one interrupt");
}

TEST(too_many_threads_and_too_much_memory_are_refused)
{
    assert_refused("{'threads': [{'name': 't', 'copies': 101, 'loop': []}]}",
                   "too many threads: this makes 101, and the limit is 100");
    assert_refused("{'threads': [{'name': 't', 'copies': 8, 'stack': 4096, 'loop': []}]}",
                   "the stacks of 8 threads need 32768 bytes");
    assert_refused("{'threads': [{'name': 't', 'stack': 100, 'loop': []}]}", "counted in bytes");
    assert_refused(WITH("'fifos': {'f': {'size': 8192}}"), "the chip has 32 KiB");
}

/* One thread with so many steps, which count so many variables between them. */
static char *many_steps(unsigned steps, unsigned variables)
{
    struct text text = {0};
    text_append(&text, "{'threads': [{'name': 't', 'loop': [");
    for (unsigned i = 0; i < steps; i++) {
        text_printf(&text, "{'count': 'v%u'},", i % variables);
    }
    text_append(&text, "]}]}");
    return text_take(&text);
}

TEST(steps_and_names_are_refused_just_beyond_their_limits)
{
    char *largest = many_steps(10000, 1999);
    char *more_steps = many_steps(10001, 1);
    char *more_names = many_steps(2000, 2000);
    scenario_free(load(largest, NULL));
    assert_refused(more_steps, "loop[10000]: more steps than the limit of 10000");
    assert_refused(more_names, "loop[1999].count: more names than the limit of 2000");
    free(largest);
    free(more_steps);
    free(more_names);
}

TEST(inputs_become_those_of_the_board)
{
    struct scenario *scenario =
        load(WITH("'inputs': [{'at': '2ms', 'press': 'SW1', 'every': '40ms', 'times': 3},"
                  " {'pin': 'pd6', 'level': 1}, {'uart': 'hi\\r'},"
                  " {'adc': 3, 'ramp': {'from': 1, 'to': 9, 'over': '5ms'}},"
                  " {'sensor': 'microphone', 'sine': {'mean': 2048, 'amplitude': 99, 'frequency': "
                  "'1kHz'}},"
                  " {'sensor': 'temperature', 'value': -5.5}]"),
             NULL);
    const struct input *input = scenario->inputs;
    assert_int_equal(scenario->input_count, 6);
    assert_true(input[0].pin == HW_PIN_OF('F', 4) && input[0].drive == PIN_LOW);
    assert_true(input[0].time == 2 * MS && input[0].period == 40 * MS && input[0].count == 3);
    assert_int_equal(input[0].duration, 20 * MS);
    assert_true(input[1].pin == HW_PIN_OF('D', 6) && input[1].drive == PIN_HIGH);
    assert_true(input[2].kind == INPUT_UART && input[2].length == 3);
    assert_true(!strcmp(input[3].channel, "AIN3") && input[3].target == 9 &&
                input[3].duration == 5 * MS);
    assert_true(!strcmp(input[4].channel, "AIN8") && input[4].shape == INPUT_SINE &&
                input[4].duration == MS);
    assert_true(!strcmp(input[5].channel, "temperature") && input[5].value == -5.5);
    scenario_free(scenario);
}

TEST(a_wrong_input_is_refused)
{
    assert_refused(WITH("'inputs': [{'pin': 'PF5', 'level': 0}]"), "the board has no pin 'PF5'");
    assert_refused(WITH("'inputs': [{'press': 'buton1'}]"), "did you mean 'button1'?");
    assert_refused(WITH("'inputs': [{'adc': 0, 'value': 4096}]"), "use 0 to 4095");
    assert_refused(WITH("'inputs': [{'adc': 0}]"), "'sine' or 'csv' is missing");
    assert_refused(WITH("'inputs': [{'uart': 'a', 'level': 1}]"), "unknown key 'level'");
    assert_refused(WITH("'inputs': [{'uart': 'a', 'times': 2}]"), "'every' is missing");
}

TEST(expectations_keep_their_conditions_and_places)
{
    struct scenario *scenario =
        load(WITH("'expect': {\n'a.b': 3,\n 'c': {'min': 1, 'timing': true},"
                  " 'd': {'same_as': 'c', 'times': 5}}"),
             NULL);
    const struct scenario_expectation *expect = scenario->expectations.items;
    assert_int_equal(scenario->expectations.count, 3);
    assert_string_equal(expect[0].path, "a.b");
    assert_true(expect[0].exact->valuedouble == 3 && expect[0].place.line == 2);
    assert_true(expect[1].has_min && !expect[1].has_max && expect[1].place.column == 2);
    assert_true(expect[1].is_timing && !expect[0].is_timing && !expect[2].is_timing);
    assert_true(expect[2].times == 5 && expect[2].within == 0);
    scenario_free(scenario);

    assert_refused(WITH("'expect': {'a': {'min': 2, 'max': 1}}"), "below the minimum");
    assert_refused(WITH("'expect': {'a': {'timing': true}}"), "expects nothing");
    assert_refused(WITH("'expect': {'a': {}}"), "expects nothing");
    assert_refused(WITH("'expect': {'a': {'within': 1}}"), "'same_as' is missing");
}

TEST(an_expectation_applies_only_when_its_choices_hold)
{
    static const char text[] =
        WITH("'expect': {'a': [{'when': {'kernel.semaphore': ['spin', 'queued']}, 'min': 20},"
             " {'when': {'kernel.semaphore': 'blocking'}, 'equals': 0}]}");
    struct scenario *blocking = load(text, NULL);
    struct scenario *spin = load(text, WORDS("kernel.semaphore=spin"));
    struct scenario *neither = load(text, WORDS("kernel.semaphore=cooperative"));
    assert_true(blocking->expectations.count == 1 && blocking->expectations.items[0].exact);
    assert_true(spin->expectations.count == 1 && spin->expectations.items[0].min == 20);
    assert_int_equal(neither->expectations.count, 0);
    scenario_free(blocking);
    scenario_free(spin);
    scenario_free(neither);
    assert_refused(WITH("'expect': {'a': {'when': {'kernel.semaphore': 'spn'}, 'min': 1}}"),
                   "did you mean 'spin'?");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_defaults_are_those_of_the_manual),
        cmocka_unit_test(an_error_names_the_place_the_path_and_the_nearest_word),
        cmocka_unit_test(a_wrong_type_or_range_is_refused),
        cmocka_unit_test(names_must_be_identifiers_and_differ_within_a_kind),
        cmocka_unit_test(pairings_that_make_no_sense_are_refused),
        cmocka_unit_test(too_many_threads_and_too_much_memory_are_refused),
        cmocka_unit_test(steps_and_names_are_refused_just_beyond_their_limits),
        cmocka_unit_test(inputs_become_those_of_the_board),
        cmocka_unit_test(a_wrong_input_is_refused),
        cmocka_unit_test(expectations_keep_their_conditions_and_places),
        cmocka_unit_test(an_expectation_applies_only_when_its_choices_hold),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
