/* The stopwatch, on routines short enough to count by hand. */
#include "hw_model/engines/firmware/stopwatch.h"
#include "tests/hw_model/engines/firmware/rig.h"

static bool peek_text(void *text, uint32_t offset, void *bytes, size_t size)
{
    memcpy(bytes, (const char *)text + offset, size);
    return true;
}

static struct arm_stopwatch *open_stopwatch(struct rig *rig, const char *source, char *window)
{
    rig_assemble(rig, source);
    struct arm_stopwatch *stopwatch = arm_stopwatch_create(
        rig->image, rig->options.timing, (struct arm_window){peek_text, .context = window});
    assert_non_null(stopwatch);
    return stopwatch;
}

static struct arm_lap call(struct arm_stopwatch *stopwatch, struct rig *rig, const char *name,
                           uint32_t argument)
{
    return arm_stopwatch_call(stopwatch, rig_address(rig, name), (uint32_t[]){argument, 0, 0, 0});
}

RIG_TEST(a_lap_counts_through_the_return_and_depends_on_the_argument)
{
    struct arm_stopwatch *stopwatch =
        open_stopwatch(rig,
                       "fn main; push {r4, lr}; sub sp, #16; movs r4, #0\n"
                       "1: adds r4, r0; subs r0, #1; bne 1b\n"
                       "mov r0, r4; add sp, #16; pop {r4, pc}",
                       NULL);
    for (uint32_t n = 1; n <= 10; n++) {
        struct arm_lap lap = call(stopwatch, rig, "main", n);
        assert_true(lap.finished);
        assert_int_equal(lap.result, n * (n + 1) / 2);
        assert_int_equal(lap.cycles, 3 + 1 + 1 + (4 * n - 1) + 1 + 1 + (1 + 3 + 3));
        assert_int_equal(lap.stack_bytes, 8 + 16);
    }
    arm_stopwatch_destroy(stopwatch);
}

RIG_TEST(a_write_to_the_window_lasts_for_one_call)
{
    char text[] = "abcd";
    struct arm_stopwatch *stopwatch = open_stopwatch(
        rig, "fn main; ldrb r1, [r0, #1]; adds r1, #1; strb r1, [r0, #1]; ldr r0, [r0]; bx lr",
        text);
    for (int i = 0; i < 2; i++) {
        uint32_t result = call(stopwatch, rig, "main", ARM_WINDOW_BASE).result;
        assert_memory_equal(&result, "accd", 4);
    }
    assert_string_equal(text, "abcd");
    arm_stopwatch_destroy(stopwatch);
}

RIG_TEST(booting_leaves_data_for_later_calls)
{
    struct arm_stopwatch *stopwatch =
        open_stopwatch(rig,
                       "fn main; poke DATA, 42; poke CPACR, 0; b begin\n"
                       "fn begin; b .\n"
                       "fn fetch; ldr r0, [r0]; bx lr",
                       NULL);
    struct arm_lap lap = arm_stopwatch_boot(stopwatch, rig_address(rig, "begin"));
    assert_true(lap.finished);
    assert_int_equal(lap.cycles, 5 + 5 + 2);
    assert_int_equal(call(stopwatch, rig, "fetch", RIG_DATA).result, 42);
    arm_stopwatch_destroy(stopwatch);
}

RIG_TEST(a_fault_or_an_endless_loop_spoils_only_its_own_lap)
{
    struct arm_stopwatch *stopwatch = open_stopwatch(
        rig,
        "fn main; b .\n .p2align 2; fn fetch; cmp r0, #0; itt ne; ldrne r0, [r0]; nopne; bx lr",
        NULL);
    assert_false(call(stopwatch, rig, "main", 0).finished);
    assert_false(call(stopwatch, rig, "fetch", 0x30000000).finished);
    struct arm_lap lap = call(stopwatch, rig, "fetch", RIG_DATA);
    assert_true(lap.finished);
    assert_int_equal(lap.cycles, 1 + 2 + 0 + 2); /* the NOP is free after the load */
    arm_stopwatch_destroy(stopwatch);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIG(a_lap_counts_through_the_return_and_depends_on_the_argument),
        RIG(a_write_to_the_window_lasts_for_one_call),
        RIG(booting_leaves_data_for_later_calls),
        RIG(a_fault_or_an_endless_loop_spoils_only_its_own_lap),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
