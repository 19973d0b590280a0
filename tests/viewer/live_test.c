/* The live board, worked with the mouse and the keys. */
#include "sim/output/trace/query.h"
#include "tests/viewer/desktop.h"
#include "viewer/console.h"

/* A switch's name stands just below it. */
static void click_switch(const char *name)
{
    const struct picture *shown = desktop_look();
    desktop_point(picture_label(shown, name)->x, picture_label(shown, name)->y - 28);
    desktop_do("click 1");
}

/* Closes the window. The report that it prints must be what its recording gives. */
static cJSON *close_and_replay(const char *target, const char *engine)
{
    assert_int_equal(desktop_close(), 0);
    char *live = scratch_read(DESKTOP_OUTPUT);
    struct process again =
        TICKLAB("run", target, "--play", "done.json", "--engine", engine, "--json");
    assert_string_equal(live, again.out.bytes);
    cJSON *report = cJSON_Parse(live);
    process_free(&again);
    free(live);
    return report;
}

/* Green flashes all the while, so blue shows as blue or as cyan. */
TEST(sw1_turns_on_the_blue_led_and_the_saved_inputs_do_so_again)
{
    DESKTOP_OPEN("view", "blink", "--live", "--set", "inputs=[]", "--record", "done.json",
                 "--json");
    desktop_wait_for("|LED off|");
    click_switch("SW1 (F2)");
    desktop_wait_for("|LED blue|");
    desktop_wait_for("|SW1|"); /* the line that it prints */
    assert_int_equal(desktop_close(), 0);
    char *live = scratch_read(DESKTOP_OUTPUT);
    struct process again =
        TICKLAB("run", "blink", "--set", "inputs=[]", "--play", "done.json", "--json");
    assert_string_equal(live, again.out.bytes);
    assert_contains(live, "\"PF2\"");
    process_free(&again);
    free(live);
}

TEST(typed_text_is_echoed_and_a_pause_holds_the_time)
{
    DESKTOP_OPEN("view", "uart-echo", "--live", "--engine", "firmware", "--record", "done.json",
                 "--json");
    desktop_do("key Return q u i t BackSpace z Return"); /* and q does not close the window */
    desktop_wait_for("|quiz|");
    desktop_do("key F6");
    desktop_wait_for("|10× slower|");
    desktop_do("key F5");
    desktop_wait_for("|paused|");
    char *paused = string_copy(text_string(&desktop_look()->words));
    assert_string_equal(text_string(&desktop_look()->words), paused);
    free(paused);
    desktop_do("key F4 f F8");
    desktop_wait_for("saved done.json");
    cJSON *report = close_and_replay("uart-echo", "firmware");
    assert_contains(json_string(report, "uart"), "\rquit\bz\r");
    cJSON_Delete(report);
}

TEST(the_joystick_and_a_sensor_reach_the_program_and_a_fault_ends_the_run)
{
    scratch_write("main.c", "#include <stdio.h>\n"
                            "#include \"BSP.h\"\n"
                            "int main(void)\n"
                            "{\n"
                            "    uint16_t x = 0, y, sound = 0;\n"
                            "    uint8_t select;\n"
                            "    BSP_Clock_InitFastest();\n"
                            "    BSP_Joystick_Init();\n"
                            "    BSP_Microphone_Init();\n"
                            "    BSP_Button2_Init();\n"
                            "    while (x < 900) { BSP_Joystick_Input(&x, &y, &select); }\n"
                            "    puts(\"right\");\n"
                            "    do { BSP_Microphone_Input(&sound); } while (sound > 300);\n"
                            "    puts(\"quiet\");\n"
                            "    while (BSP_Button2_Input()) {}\n"
                            "    *(volatile int *)0x70000000 = 1;\n"
                            "}\n");
    const struct picture *shown = DESKTOP_OPEN("view", "main.c", "--live", "--record", "done.json");
    desktop_point(picture_label(shown, "S1")->x, picture_label(shown, "S1")->y - 95);
    desktop_do("mousedown 1 mousemove_relative 60 0");
    desktop_wait_for("|right|");
    desktop_do("mouseup 1");
    desktop_point(picture_label(shown, "microphone")->x + 100,
                  picture_label(shown, "microphone")->y - 4);
    desktop_do("click 1");
    desktop_wait_for("|quiet|");
    click_switch("S2");
    desktop_wait_for("|ended|");
    desktop_do("key e");
    desktop_wait_for("wild_access");
    assert_int_equal(desktop_close(), 1);
    cJSON *report = REPORT(1, "run", "main.c", "--play", "done.json");
    assert_non_null(json_finding(report, "wild_access"));
    cJSON_Delete(report);
}

/* A pin with a period of 10 ticks, and an LCD whose first pixel was drawn long ago. */
TEST(a_published_trace_forgets_its_oldest_part_and_stays_exact)
{
    enum { STEP = 99991 };
    struct trace *trace = trace_create(TRACE_IN_MEMORY, 1000);
    struct trace_lane *mask = trace_add_lane(trace, TRACE_MASK, "masked", NULL);
    struct trace_lane *count = trace_add_lane(trace, TRACE_UNSIGNED, "count", NULL);
    struct trace_lane *lcd = trace_add_lane(trace, TRACE_LCD, "LCD", NULL);
    trace_record(lcd, 1, trace_lcd_value(0, 7));
    for (uint32_t i = 1; i <= TRACE_LIVE_EVENT_LIMIT; i++) {
        trace_record(mask, i * 5ULL, i % 2);
        trace_record(count, i * 5ULL, i);
        trace_record(lcd, i * 5ULL, trace_lcd_value(1, i & 0xFFFF));
        if (i % STEP == 0) {
            uint16_t pixels[TRACE_LCD_SIDE * TRACE_LCD_SIDE];
            trace_publish(trace, i * 5ULL);
            assert_true(trace->events <= TRACE_LIVE_EVENT_LIMIT);
            assert_int_equal(trace_totals_between(mask, i * 5ULL - 10000, i * 5ULL).ticks[1], 5000);
            assert_true(trace_extremes(count, 1, count->count - 1).max == i);
            trace_lcd_at(lcd, i * 5ULL - 5, pixels);
            assert_int_equal(pixels[0], 7);
            assert_int_equal(pixels[1], (i - 1) & 0xFFFF);
        }
    }
    assert_true(trace->start > 0);
    assert_true(trace_bytes(trace) < 32ULL * TRACE_LIVE_EVENT_LIMIT);
    trace_destroy(trace);
}

TEST(the_terminal_wraps_overwrites_and_erases)
{
    static struct console console;
    for (const char *at = "lost\033[2Jabc\rx\033[1;31m\033[K\ty\r\n\377"; *at; at++) {
        console_put(&console, (uint8_t)*at);
    }
    assert_string_equal(console_line(&console, 2), "");
    assert_string_equal(console_line(&console, 1), "x       y");
    assert_string_equal(console_line(&console, 0), "?");
    for (unsigned i = 0; i < CONSOLE_COLUMNS; i++) {
        console_put(&console, '.');
    }
    assert_string_equal(console_line(&console, 0), ".");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        WINDOW_TEST(sw1_turns_on_the_blue_led_and_the_saved_inputs_do_so_again),
        WINDOW_TEST(typed_text_is_echoed_and_a_pause_holds_the_time),
        WINDOW_TEST(the_joystick_and_a_sensor_reach_the_program_and_a_fault_ends_the_run),
        cmocka_unit_test(a_published_trace_forgets_its_oldest_part_and_stays_exact),
        cmocka_unit_test(the_terminal_wraps_overwrites_and_erases),
    };
    return cmocka_run_group_tests(tests, desktop_start, desktop_stop);
}
