/* `devices`, the inputs that go with them, and what the report and the trace show of them. */
#include "sim/support/memory.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* Drivers for I2C0, SSI0 and UART1. */
#define PROGRAM                                                                                    \
    "#include <stdio.h>\n#include \"chip.h\"\n#define R REGISTER\n"                                \
    "static unsigned I2c(unsigned command, unsigned byte) {\n"                                     \
    "  R(0x40020008) = byte; R(0x40020004) = command; while (R(0x40020004) & 1) {}\n"              \
    "  return R(0x40020008); }\n"                                                                  \
    "static unsigned Spi(unsigned byte) {\n"                                                       \
    "  R(0x40008008) = byte; while (R(0x4000800C) & 16) {} return R(0x40008008); }\n"              \
    "int main(void) {\n"                                                                           \
    "  BSP_Clock_InitFastest();\n"                                                                 \
    "  Chip_EnableClock(PERIPHERAL_I2C, 0); Chip_ConfigurePins(GPIO_B, 4, 3);\n"                   \
    "  Chip_ConfigurePins(GPIO_B, 8, 3 | PIN_OPEN_DRAIN);\n"                                       \
    "  R(0x40020020) = 16; R(0x4002000C) = 39;\n"                                                  \
    "  R(0x40020000) = 0x48 << 1; I2c(3, 1); R(0x40020000) |= 1;\n"                                \
    "  unsigned high = I2c(11, 0), low = I2c(5, 0);\n"                                             \
    "  Chip_EnableClock(PERIPHERAL_SSI, 0); Chip_ConfigurePins(GPIO_A, 0x34, 2);\n"                \
    "  Chip_ConfigurePins(GPIO_A, 8, PIN_OUTPUT); GPIO_DATA(GPIO_A, 8) = 8;\n"                     \
    "  R(0x40008010) = 80; R(0x40008000) = 7; R(0x40008004) = 2; GPIO_DATA(GPIO_A, 8) = 0;\n"      \
    "  Spi(0x80 | 0x11); unsigned id = Spi(0); GPIO_DATA(GPIO_A, 8) = 8;\n"                        \
    "  Chip_EnableClock(PERIPHERAL_UART, 1); Chip_ConfigurePins(GPIO_B, 3, 1);\n"                  \
    "  R(0x4000D024) = 43; R(0x4000D028) = 26; R(0x4000D02C) = 0x70; R(0x4000D030) = 0x301;\n"     \
    "  R(0x4000D000) = 'h'; R(0x4000D000) = 'i'; BSP_Delay1ms(1);\n"                               \
    "  printf(\"%u %u %u %u\", high, low, id, (unsigned)R(0x4000D000));\n"                         \
    "}\n"
#define SPI_TABLE                                                                                  \
    "{\"bus\": \"SSI0\", \"pins\": {\"select\": \"PA3\"}, \"registers\": {\"0x10\": [7, 8]}}"
#define I2C_TABLE                                                                                  \
    "{\"bus\": \"I2C0\", \"address\": 72, \"registers\": {\"0\": [25, 0], \"1\": [96, \"0xA0\"]}}"

static void write_scenario(const char *devices, const char *rest)
{
    scratch_write("main.c", PROGRAM);
    char *text = string_format(
        "{\"sources\": [\"main.c\"], \"duration\": \"5ms\",\n\"devices\": [%s]%s}", devices, rest);
    scratch_write("s.json", text);
    free(text);
}

static void check_decoded(const char *decoder, const char *wanted)
{
    struct process sigrok = {
        .argv = WORDS("sigrok-cli", "-I", "vcd:downsample=100", "-i", "bus.vcd", "-P", decoder)};
    assert_true(process_run(&sigrok));
    for (const char *at = wanted; *at; at += strcspn(at, "|"), at += *at == '|') {
        char *part = string_copy_n(at, strcspn(at, "|"));
        assert_contains(text_string(&sigrok.out), part);
        free(part);
    }
    process_free(&sigrok);
}

TEST(tables_answer_and_sigrok_decodes_the_wires)
{
    write_scenario(I2C_TABLE ", " SPI_TABLE,
                   ", \"wires\": true, \"inputs\": [{\"uart\": \"A\", \"to\": \"UART1\"}]");
    cJSON *report = REPORT(0, "run", "s.json", "--vcd", "bus.vcd");
    assert_string_equal(json_string(report, "uart"), "96 160 8 65");
    assert_int_equal(json_count(report, "findings"), 0);
    assert_int_equal(json_number(report, "buses.I2C0.clock_hz"), 100000);
    assert_int_equal(json_number(report, "buses.I2C0.received"), 2);
    assert_int_equal(json_number(report, "buses.SSI0.frames"), 2);
    assert_string_equal(json_string(report, "buses.UART1.text"), "hi");
    assert_int_equal(json_number(report, "buses.UART1.baud"),
                     115191); /* 80 MHz / 16 / (43 + 26/64) */
    cJSON_Delete(report);
    check_decoded(
        "i2c:scl=I2C0_SCL:sda=I2C0_SDA",
        "Address write: 48|Data write: 01|Start repeat|Data read: 60|Data read: A0|NACK|Stop");
    check_decoded("spi:clk=SSI0_CLK:mosi=SSI0_TX:miso=SSI0_RX", "spi-1: 91|spi-1: 08");
    check_decoded("uart:tx=UART1_TX:rx=UART1_RX", "uart-1: 68|uart-1: 69|uart-1: 41");
}

TEST(a_missing_device_and_a_wrong_rate_are_findings_at_their_lines)
{
    write_scenario("{\"type\": \"terminal\", \"bus\": \"uart1\", \"baud\": 9600}", "");
    cJSON *report = REPORT(0, "run", "s.json");
    assert_contains(json_string(report, "findings.0.message"), "nobody acknowledged address 0x48");
    assert_string_equal(json_string(report, "findings.0.where"), "main.c:5");
    assert_contains(json_string(report, "findings.1.message"),
                    "115191 baud, which is rubbish at 9600");
    assert_string_equal(json_string(report, "findings.1.where"), "main.c:22");
    cJSON_Delete(report);
}

TEST(a_device_is_one_file_that_includes_one_header)
{
    scratch_write(
        "own.c",
        "#include <stdio.h>\n#include \"device.h\"\n"
        "static void start(struct device *d) { device_add_input(d, \"water\", 20); puts(\"up\"); "
        "}\n"
        "static uint8_t give(struct device *d) {\n"
        "  int *reads = device_state(d); device_show(d, \"reads\", ++*reads);\n"
        "  return (uint8_t)(device_input(d, \"water\") * device_setting(d, \"gain\", 1)); }\n"
        "static void echo(struct device *d, uint8_t byte) { device_send(d, &byte, 1); }\n"
        "const struct device_type device_type = {.state_size = sizeof(int),\n"
        "  .start = start, .on_i2c_read = give, .on_uart = echo};\n");
    write_scenario("{\"source\": \"own.c\", \"bus\": \"I2C0\", \"address\": \"0x48\"},"
                   "{\"source\": \"own.c\", \"bus\": \"UART1\"}",
                   ", \"inputs\": [{\"sensor\": \"water\", \"value\": 35}]");
    cJSON *report = REPORT(0, "run", "s.json", "--engine", "firmware");
    assert_string_equal(json_string(report, "uart"), "35 35 0 104");
    assert_int_equal(json_number(report, "devices.own.reads.max"), 2);
    cJSON_Delete(report);
    REFUSED("no sensor is called \"wter\"", "run", "s.json", "--set",
            "inputs=[{\"sensor\": \"wter\", \"value\": 1}]");
}

TEST(a_device_that_cannot_be_connected_is_refused_with_its_place)
{
    static const char *const cases[][2] = {
        {I2C_TABLE ",\n" I2C_TABLE,
         "s.json:3:1: device \"registers2\": \"registers\" has address 0x48"},
        {SPI_TABLE "," SPI_TABLE, "is selected by the same pin"},
        {"{\"source\": \"broken.c\"}", "broken.c:2:"},
        {"{\"source\": \"empty.c\"}", "needs a \"const struct device_type device_type\""},
        {"{\"type\": \"st7735\", \"bus\": \"SSI1\"}", "it needs \"pins\": {\"dc\""},
        {"{\"type\": \"st7735\", \"bus\": \"UART1\"}", "must be an SSI"},
        {"{\"type\": \"terminal\", \"bus\": \"UART1\", \"settings\": {\"buad\": 1}}",
         "no setting \"buad\""},
        {"{\"bus\": \"I2C0\", \"address\": 144, \"registers\": {}}", "this one is 0x48"},
        {"{\"bus\": \"I2C4\", \"registers\": {}}", "\"I2C4\" is no bus"},
        {"{\"bus\": \"SSI0\", \"registers\": {\"x\": 1}}", "\"x\" is not a number"},
    };
    scratch_write("broken.c", "#include \"device.h\"\nint x = ;\n");
    scratch_write("empty.c", "int x;\n");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_scenario(cases[i][0], "");
        REFUSED(cases[i][1], "run", "s.json");
    }
}

TEST(a_device_that_crashes_or_hangs_is_named_with_its_line)
{
    static const char *const cases[][3] = {
        {"*(volatile int *)device_state(d) = **(int **)device_state(d);", "native",
         "s.json:2:13: device \"own\" has crashed, in on_timer at 2 ms, at own.c:4"},
        {"assert(!d);", "firmware", "has aborted, in on_timer at 2 ms, at own.c:4"},
        {"while (device_time(d) < 3 * DEVICE_MS) {}", "native", "does not return"},
    };
    write_scenario("{\"source\": \"own.c\"}", "");
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *source = string_format(
            "#include <assert.h>\n#include \"device.h\"\nstatic void tick(struct device *d) "
            "{\n%s\n}\n"
            "static void start(struct device *d) { device_wake_at(d, 2 * DEVICE_MS); }\n"
            "const struct device_type device_type = {8, start, tick};\n",
            cases[i][0]);
        scratch_write("own.c", source);
        REFUSED(cases[i][2], "run", "s.json", "--engine", cases[i][1]);
        free(source);
    }
}

/* The search runs the program many times in one process. */
TEST(a_devices_static_variables_start_afresh_in_every_run)
{
    scratch_write("own.c", "#include <assert.h>\n#include \"device.h\"\nstatic int left = 1;\n"
                           "static void end(struct device *d) { assert(left-- == 1); }\n"
                           "const struct device_type device_type = {.on_end = end};\n");
    scratch_write("s.json",
                  "{\"duration\": \"3ms\", \"devices\": [{\"source\": \"own.c\"}], \"threads\": ["
                  "{\"name\": \"a\", \"loop\": [\"suspend\"]},"
                  "{\"name\": \"b\", \"loop\": [\"suspend\"]}]}");
    cJSON *report = REPORT(0, "explore", "s.json", "--jobs", "1", "--schedules", "5");
    assert_true(json_number(report, "schedules") > 1);
    cJSON_Delete(report);
}

static void write_sampler(const char *input, const char *csv)
{
    scratch_write("adc.c", "#include <stdio.h>\n#include \"BSP.h\"\n"
                           "int main(void) { BSP_Clock_InitFastest(); BSP_ADC_Init(0);\n"
                           "  for (int i = 0; i < 3; i++) { printf(\"%u \", "
                           "(unsigned)BSP_ADC_Input()); BSP_Delay1ms(2); } }\n");
    char *text = string_format(
        "{\"sources\": [\"adc.c\"], \"duration\": \"7ms\", \"inputs\": [{\"adc\": 0, %s}]}", input);
    scratch_write("s.json", text);
    scratch_write("in.csv", csv);
    free(text);
}

TEST(a_csv_reads_the_same_however_a_spreadsheet_saves_it)
{
    static const char *const cases[][2] = {
        {"\"csv\": \"in.csv\"", "0,100.4\n0.002,200\n0.004,300.6\n"},
        {"\"csv\": \"in.csv\"",
         "\xEF\xBB\xBFZeit (ms);Wert\r\n0;100,4\r\n2,0;200\r\n4;300,6\r\n;\r\n"},
        {"\"csv\": \"in.csv\"",
         "Scope, run 3\n\nt_us,level\n\"-2000\",\"100,4\"\n0,200\n2000,\"300,6\""},
        {"\"csv\": {\"file\": \"in.csv\", \"column\": \"b\", \"scale\": 100}",
         "s\ta\tb\r0\t9\t1\r2e-3\t9\t2\r4E-3\t9\t3,01\r"},
        {"\"csv\": {\"file\": \"in.csv\", \"period\": \"2ms\"}", "level\n100\n200\n301\n"},
        {"\"csv\": \"in.csv\"", "level,Time [ms]\n100,0\n200,2\n301,4\n"},
        {"\"csv\": \"in.csv\"", "Level,TimeMs\n100,0\n200,2\n301,4\n"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_sampler(cases[i][0], cases[i][1]);
        cJSON *report = REPORT(0, "run", "s.json");
        assert_string_equal(json_string(report, "uart"), "100 200 301 ");
        cJSON_Delete(report);
    }
}

TEST(a_csv_that_could_be_misread_is_refused_with_its_line)
{
    static const char *const cases[][2] = {
        {"0,5,100,4\n", "in.csv:1: this row has 4 cells"},
        {"0,100\n0,5,200\n", "in.csv:2: this row has 3 cells"},
        {"0;1\n2;n/a\n", "in.csv:2: \"n/a\" is not a number"},
        {"0;1.234,5\n", "is not a number"},
        {"0,1\n2,1\n1,1\n", "in.csv:3: the time goes backwards"},
        {"0,5000\n", "5000 is not between 0 and 4095"},
        {"t,level\nn/a,5\n1,6\n", "in.csv:2: \"n/a\" is not a number"},
        {"0,999\n1,\"1,200\"\n", "in.csv:2: \"1,200\" may have a decimal mark or"},
        {"0;999\n0,5;1.200\n", "in.csv:2: \"1.200\" may have a decimal mark or"},
        {"1\n2\n", "has one column"},
        {"time,level\n", "no row that starts with a number"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_sampler("\"csv\": \"in.csv\"", cases[i][0]);
        REFUSED(cases[i][1], "run", "s.json");
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(tables_answer_and_sigrok_decodes_the_wires),
        SCRATCH_TEST(a_missing_device_and_a_wrong_rate_are_findings_at_their_lines),
        SCRATCH_TEST(a_device_is_one_file_that_includes_one_header),
        SCRATCH_TEST(a_device_that_cannot_be_connected_is_refused_with_its_place),
        SCRATCH_TEST(a_device_that_crashes_or_hangs_is_named_with_its_line),
        SCRATCH_TEST(a_devices_static_variables_start_afresh_in_every_run),
        SCRATCH_TEST(a_csv_reads_the_same_however_a_spreadsheet_saves_it),
        SCRATCH_TEST(a_csv_that_could_be_misread_is_refused_with_its_line),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
