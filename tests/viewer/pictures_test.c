/* --png, --svg and --lcd, with no display. */
#include "sim/support/file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"
#include "tests/viewer/picture.h"
#include "tests/viewer/programs.h"
#include "viewer/theme.h"

#define DRAW(...) draw(WORDS(__VA_ARGS__, "--svg", "x.svg"))

static struct picture picture;

static void draw(const char *const *arguments)
{
    struct process process = program_run((struct process){.argv = arguments});
    assert_between(process.status, 0, 1);
    process_free(&process);
    picture_read_svg(&picture, "x.svg");
}

/* The lane's blocks of that colour, by the row of its name. Hairlines are left out. */
static int count_blocks(const struct label *name, uint32_t fill)
{
    int count = 0;
    for (size_t i = 0; i < picture.patches.count; i++) {
        const struct patch *patch = &picture.patches.items[i];
        count += patch->fill == fill && patch->width > 4 && patch->y < name->y &&
                 patch->y + patch->height > name->y;
    }
    return count;
}

TEST(figure_3_2_shows_four_turns_of_each_thread)
{
    DRAW("view", "figure-3-2");
    assert_shows(&picture, "|profile0|PE1|4 edges|profile1|PE2|4 edges|profile2|PE3|4 edges|");
    assert_shows(&picture, "|running|switching|ready|handler|");
    assert_hides(&picture, "|main|");
    for (const char *const *name = WORDS("task0", "task1", "task2"); *name; name++) {
        assert_int_equal(count_blocks(picture_label(&picture, *name), COLOUR_BLUE), 4);
    }
}

TEST(spinning_stands_above_blocking_with_its_fifth_of_the_cpu)
{
    DRAW("compare", "spin-vs-blocking", "--vary", "kernel.semaphore=spin,blocking", "--duration",
         "30ms", "--from", "5ms", "--to", "25ms", "--lanes", "waiter,worker*");
    assert_shows(&picture, "|20 ms from 5 ms|");
    assert_shows(&picture, "|20.0 %|spin|");
    assert_shows(&picture, "|waiter|waiting for ready|0 %|");
    assert_hides(&picture, "|SysTick|");
    assert_true(picture_label(&picture, "kernel.semaphore = spin")->y <
                picture_label(&picture, "kernel.semaphore = blocking")->y);
    assert_int_equal(count_blocks(picture_label(&picture, "waiter"), COLOUR_VERMILION), 4);
}

TEST(the_png_is_the_svg_but_for_its_lettering)
{
    DRAW("view", "figure-3-2", "--png", "x.png");
    struct image png = picture_read_png("x.png");
    assert_int_equal(png.width, picture.width);
    assert_int_equal(png.height, picture.height);
    struct image painted = image_create(png.width, png.height);
    for (size_t i = 0; i < picture.patches.count; i++) {
        struct patch patch = picture.patches.items[i];
        for (int n = 0; n < patch.width * patch.height; n++) {
            painted.pixels[(patch.y + n / patch.width) * png.width + patch.x + n % patch.width] =
                patch.fill;
        }
    }
    int from = picture_label(&picture, "profile0")->y - 30;
    int to = picture_label(&picture, "profile2")->y + 20;
    for (int y = from; y < to; y++) {
        assert_memory_equal(&png.pixels[y * png.width + 300], &painted.pixels[y * png.width + 300],
                            1400 * sizeof(uint32_t));
    }
    free(painted.pixels);
    free(png.pixels);
}

TEST(a_saved_vcd_gives_the_same_picture_as_its_run)
{
    DRAW("view", "figure-3-2", "--vcd", "x.vcd");
    char *of_run = scratch_read("x.svg");
    DRAW("view", "x.vcd");
    char *of_file = scratch_read("x.svg");
    assert_true(strcmp(of_run, of_file) == 0);
    free(of_run);
    free(of_file);
}

TEST(titles_and_names_stay_text)
{
    DRAW("view", "figure-3-2", "--set", "title=</title><script>&amp;]]> %n \"'");
    assert_shows(&picture, "|</title><script>&amp;]]> %n \"'|");
    scratch_write("<b>.vcd", "$var wire 1 ! </text><a>\1\xB5 $end $enddefinitions $end #0 0! #5");
    DRAW("view", "<b>.vcd");
    assert_shows(&picture, "|<b>.vcd|");
    assert_shows(&picture, "|</text><a> µ|");
}

TEST(text_and_findings_are_written_where_they_happened)
{
    scratch_write("x.c", "#include <assert.h>\n#include <stdio.h>\n#include \"BSP.h\"\n"
                         "int main(void) { puts(\"1 < 2\"); BSP_Delay1ms(50); assert(0); }\n");
    DRAW("view", "x.c", "--from", "0s", "--to", "100ms");
    assert_true(picture_label(&picture, "1 < 2↵")->x < picture_label(&picture, "assert")->x);
    assert_shows(&picture, "|1 finding|");
}

TEST(the_lcd_is_saved_as_it_was_at_the_end_or_at_a_time)
{
    scratch_write("x.c", RED_THEN_BLUE);
    for (int late = 0; late <= 1; late++) {
        DRAW("view", "x.c", "--duration", "5s", "--lcd", "x.png", late ? "--from" : "--to", "3.9s");
        struct image lcd = picture_read_png("x.png");
        assert_int_equal(lcd.width, 128);
        assert_int_equal(lcd.height, 128);
        assert_int_equal(lcd.pixels[64 * 128 - 1], late ? 0x0000FF : 0xFF0000);
        assert_int_equal(lcd.pixels[64 * 128], 0xFF0000);
        assert_shows(&picture, late ? "|LCD at " : "|LCD at 3.9 s|");
        free(lcd.pixels);
    }
}

TEST(a_display_on_the_usual_pins_is_found_and_saved_at_its_own_size)
{
    scratch_write(
        "lcd.c",
        "#include \"chip.h\"\n#define R REGISTER\n"
        "static void Send(int data, unsigned byte) { GPIO_DATA(GPIO_F, 8) = data ? 8 : 0;\n"
        "  R(0x40008008) = byte; while (R(0x4000800C) & 16) {} }\n"
        "static void Range(unsigned command, unsigned at) { Send(0, command);\n"
        "  for (int i = 0; i < 2; i++) { Send(1, at >> 8); Send(1, at & 255); } }\n"
        "int main(void) { Chip_EnableClock(PERIPHERAL_SSI, 0); Chip_ConfigurePins(GPIO_A, 0x24, "
        "2);\n"
        "  Chip_ConfigurePins(GPIO_F, 0x18, PIN_OUTPUT);\n"
        "  R(0x40008010) = 2; R(0x40008000) = 7; R(0x40008004) = 2;\n"
        "  Send(0, 0x11); Send(0, 0x3A); Send(1, 0x55);\n"
        "  Range(0x2A, 239); Range(0x2B, 319); Send(0, 0x2C); Send(1, 0xF8); Send(1, 0);\n"
        "  Send(0, 0x29); }\n");
    cJSON *report = REPORT(0, "run", "lcd.c", "--duration", "1ms", "--lcd", "lcd.png");
    assert_int_equal(json_count(report, "findings"), 0);
    cJSON_Delete(report);
    struct image image = picture_read_png("lcd.png");
    assert_true(image.width == 240 && image.height == 320);
    assert_int_equal(image.pixels[240 * 320 - 1] & 0xFFFFFF, 0xFF0000);
    assert_int_equal(image.pixels[(240 * 320 - 1) % 0xFFFF] & 0xFFFFFF, 0);
    free(image.pixels);
}

TEST(with_no_display_view_points_to_png)
{
    REFUSED("there is no display to open a window on; use --png", "view", "figure-3-2");
}

TEST(a_damaged_vcd_is_refused_with_its_line)
{
    scratch_write("x.vcd", "$var wire 1 ! a $end\n$enddefinitions $end\n#5\n#4\n");
    REFUSED("x.vcd:4: time goes backwards", "view", "x.vcd");
}

TEST(a_request_that_matches_nothing_is_refused)
{
    scratch_write("x.vcd", "$var wire 1 ! clock $end $enddefinitions $end #0 0! #1000");
    REFUSED("no lane \"clokc\"; did you mean \"clock\"?", "view", "x.vcd", "--png", "x.png",
            "--lanes", "clokc");
    REFUSED("--from 2 µs is not before the end of the trace, at 1 µs", "view", "x.vcd", "--png",
            "x.png", "--from", "2us");
    assert_false(file_exists("x.png"));
}

TEST(a_large_count_is_shortened_and_not_cut_off)
{
    struct text vcd = {0};
    text_append(&vcd, "$timescale 1ns $end $var wire 1 ! clock $end $enddefinitions $end\n");
    for (unsigned i = 0; i <= 109000; i++) {
        text_printf(&vcd, "#%u %u!\n", i, i % 2);
    }
    scratch_write("x.vcd", text_string(&vcd));
    text_free(&vcd);
    DRAW("view", "x.vcd", "--from", "0us", "--to", "109us");
    assert_shows(&picture, "|109 k edges|");
}

TEST(a_vcd_with_nothing_in_it_is_drawn)
{
    scratch_write("x.vcd", "$enddefinitions $end");
    DRAW("view", "x.vcd", "--png", "x.png");
    assert_shows(&picture, "|x.vcd|");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(figure_3_2_shows_four_turns_of_each_thread),
        SCRATCH_TEST(spinning_stands_above_blocking_with_its_fifth_of_the_cpu),
        SCRATCH_TEST(the_png_is_the_svg_but_for_its_lettering),
        SCRATCH_TEST(a_saved_vcd_gives_the_same_picture_as_its_run),
        SCRATCH_TEST(titles_and_names_stay_text),
        SCRATCH_TEST(text_and_findings_are_written_where_they_happened),
        SCRATCH_TEST(the_lcd_is_saved_as_it_was_at_the_end_or_at_a_time),
        SCRATCH_TEST(a_display_on_the_usual_pins_is_found_and_saved_at_its_own_size),
        SCRATCH_TEST(with_no_display_view_points_to_png),
        SCRATCH_TEST(a_damaged_vcd_is_refused_with_its_line),
        SCRATCH_TEST(a_request_that_matches_nothing_is_refused),
        SCRATCH_TEST(a_large_count_is_shortened_and_not_cut_off),
        SCRATCH_TEST(a_vcd_with_nothing_in_it_is_drawn),
    };
    unsetenv("DISPLAY");
    unsetenv("WAYLAND_DISPLAY");
    unsetenv("SDL_VIDEODRIVER");
    int failed = cmocka_run_group_tests(tests, NULL, NULL);
    picture_free(&picture);
    return failed;
}
