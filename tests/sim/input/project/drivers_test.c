/* Our BoosterPack drivers on the modelled BoosterPack. The LCD is read back from its events. */
#include "sim/run/simulation.h"
#include "tests/sim/input/project/fixture.h"
#include "tests/support/program.h"

enum { SIZE = 128, BLACK = 0, RED = 0xF800, GREEN = 0x07E0, BLUE = 0x001F, WHITE = 0xFFFF };

static void paint(void *context, const struct hw_event *event)
{
    ((uint16_t *)context)[event->id] = (uint16_t)event->value;
}

static void run_and_photograph(const char *source, uint16_t screen[SIZE][SIZE])
{
    scratch_write("draw.c", source);
    assert_int_equal(putenv((char *)program_cache_setting()), 0);
    struct error error = {""};
    struct scenario *scenario =
        scenario_load("draw.c", &(struct scenario_overrides){.duration = "3s"}, &error);
    assert_string_equal(scenario ? "" : error.message, "");
    struct program *program = program_build(scenario, &(struct build_options){.jobs = 2}, &error);
    assert_string_equal(program ? "" : error.message, "");
    struct simulation *simulation = simulation_open(scenario, program, &error);
    assert_non_null(simulation);
    simulation_reset(simulation);
    board_listen(simulation->board, HW_PIXEL, paint, screen);
    simulation_run(simulation);
    simulation_close(simulation);
    program_free(program);
    scenario_free(scenario);
}

static unsigned count_colour(uint16_t screen[SIZE][SIZE], uint16_t colour)
{
    unsigned count = 0;
    for (unsigned i = 0; i < SIZE * SIZE; i++) {
        count += screen[i / SIZE][i % SIZE] == colour;
    }
    return count;
}

TEST(shapes_are_cut_at_the_edges)
{
    static uint16_t screen[SIZE][SIZE];
    run_and_photograph("#include \"BSP.h\"\n"
                       "const uint16_t image[] = {1, 2, 3, 4, 5, 6};\n"
                       "int main(void) {\n  BSP_Clock_InitFastest(); BSP_LCD_Init();\n"
                       "  BSP_LCD_DrawFastHLine(100, 0, 99, BSP_LCD_SwapColor(LCD_RED));\n"
                       "  BSP_LCD_DrawPixel(128, 5, LCD_RED);\n"
                       "  BSP_LCD_DrawBitmap(126, 51, image, 3, 2);\n"
                       "  BSP_LCD_Drawaxes(0, 0, \"\", \"\", 0, \"\", 0, 200, 100);\n"
                       "  BSP_LCD_PlotIncrement(); BSP_LCD_PlotPoint(150, LCD_GREEN);\n"
                       "  BSP_LCD_FillRect(-5, 120, 10, 20, BSP_LCD_Color565(255, 0, 0));\n"
                       "  BSP_LCD_DrawCharS(115, 20, '|', LCD_WHITE, LCD_WHITE, 2);\n}\n",
                       screen);
    assert_int_equal(count_colour(screen, RED), 5 * 8);
    assert_int_equal(screen[127][4], RED);
    assert_int_equal(count_colour(screen, BLUE), 28);
    assert_memory_equal(&screen[50][126], ((uint16_t[]){4, 5}), 4);
    assert_memory_equal(&screen[51][126], ((uint16_t[]){1, 2}), 4);
    assert_int_equal(count_colour(screen, WHITE), 8 * 2 * 2);
    assert_int_equal(count_colour(screen, GREEN), 2);
    assert_int_equal(screen[116 - 50][11 + 1], GREEN);
}

TEST(numbers_look_like_their_strings)
{
    static uint16_t screen[SIZE][SIZE];
    run_and_photograph("#include \"BSP.h\"\n"
                       "int main(void) {\n  BSP_Clock_InitFastest(); BSP_LCD_Init();\n"
                       "  BSP_LCD_OutUDec(4000000000, 1); BSP_LCD_OutUDec4(70, 1);\n"
                       "  BSP_LCD_OutUDec5(123456, 1); BSP_LCD_SetCursor(3, 1);\n"
                       "  BSP_LCD_OutUFix2_1(5, 1); BSP_LCD_OutUFix2_1(1000, 1);\n"
                       "  BSP_LCD_OutUHex2(0x3C, 1); BSP_LCD_OutUDec(0, 1);\n"
                       "  BSP_LCD_DrawString(0, 2, \"4000000000  7099999\", 1);\n"
                       "  BSP_LCD_DrawString(3, 3, \" 0.599.93C,0\", 1);\n}\n",
                       screen);
    assert_true(count_colour(screen, 1) > 500);
    assert_memory_equal(screen[0], screen[20], 20 * sizeof screen[0]);
}

TEST(sensors_give_their_inputs_and_outputs_their_duty)
{
    scratch_write("read.c",
                  "#include <stdio.h>\n#include \"BSP.h\"\n"
                  "uint16_t x, y, z; uint8_t pushed; int32_t volts, heat;\n"
                  "int main(void) {\n  BSP_Clock_InitFastest(); BSP_Joystick_Init();\n"
                  "  BSP_Accelerometer_Init(); BSP_Button2_Init(); BSP_TempSensor_Init();\n"
                  "  BSP_Joystick_Input(&x, &y, &pushed); printf(\"%d %d %d, \", x, y, pushed);\n"
                  "  BSP_Accelerometer_Input(&x, &y, &z); printf(\"%d %d %d, \", x, y, z);\n"
                  "  BSP_TempSensor_Input(&volts, &heat);\n"
                  "  printf(\"%d %d\", (int)heat, BSP_Button2_Input());\n"
                  "  BSP_RGB_Init(0, 256, 0); BSP_Buzzer_Init(0); BSP_Buzzer_Set(512);\n}\n");
    scratch_write("read.json", "{\"sources\": [\"read.c\"], \"duration\": \"1.1s\", \"inputs\": ["
                               "{\"sensor\": \"joystick_x\", \"value\": 4095},"
                               "{\"sensor\": \"accelerometer_y\", \"value\": 1000},"
                               "{\"sensor\": \"temperature\", \"value\": -1.5}]}");
    const double period_us = 1e6 / 2048;
    for (int firmware = 0; firmware < 2; firmware++) {
        cJSON *report = REPORT(0, "run", "read.json", "--engine", firmware ? "firmware" : "native");
        assert_string_equal(json_string(report, "uart"), "1023 512 16, 512 250 716, -150000 128");
        assert_between(json_number(report, "pins.PB3.interval_us.min"), period_us / 4 - 1,
                       period_us / 4 + 1);
        assert_between(json_number(report, "pins.PF2.interval_us.mean"), period_us / 2 - 1,
                       period_us / 2 + 1);
        assert_null(json_at(report, "pins.PC4.interval_us.mean"));
        cJSON_Delete(report);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(shapes_are_cut_at_the_edges),
        SCRATCH_TEST(numbers_look_like_their_strings),
        SCRATCH_TEST(sensors_give_their_inputs_and_outputs_their_duty),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
