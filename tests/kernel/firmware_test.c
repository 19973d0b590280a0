/* The firmware as a product of its own: its CMake project, its size and its fault handler. */
#include "sim/support/file.h"
#include "tests/kernel/runner.h"

#define FIRMWARE_FOLDER SOURCE_FOLDER "/firmware"

static struct process run_tool(int status, const char *const *argv)
{
    /* The host's flags, such as a sanitizer's, are not for the cross compiler. */
    struct process process = {.argv = argv, .environment = WORDS("CFLAGS", "ASMFLAGS", "LDFLAGS")};
    process_run(&process);
    assert_status(&process, status);
    return process;
}

static void configure(int status, const char *variant, const char *message)
{
    struct process cmake =
        run_tool(status, WORDS("cmake", "-G", "Ninja", "-S", FIRMWARE_FOLDER, "-B", "board",
                               "-DCMAKE_TOOLCHAIN_FILE=" FIRMWARE_FOLDER "/arm-none-eabi.cmake",
                               "-DPROGRAM=" PROGRAM("student.c"), "-DOPTIMIZE=Os",
                               "-DKERNEL_SCHEDULER=cooperative", variant));
    assert_contains(text_string(&cmake.err), message);
    process_free(&cmake);
}

/* Adds up the code of every function, whether the program uses it or not, in the files whose
 * names start so. */
static long kernel_code_bytes(const char *file)
{
    struct process size =
        run_tool(0, WORDS("arm-none-eabi-size", "-A", "board/liblaunchpad_kernel.a"));
    long bytes = 0;
    bool counts = false;
    for (char *line = strtok(size.out.bytes, "\n"); line; line = strtok(NULL, "\n")) {
        if (strstr(line, "(ex ")) {
            counts = strncmp(line, file, strlen(file)) == 0;
        } else if (counts && strncmp(line, ".text", strlen(".text")) == 0) {
            bytes += strtol(strchr(line, ' '), NULL, 10);
        }
    }
    process_free(&size);
    return bytes;
}

TEST(cmake_alone_builds_an_image_that_runs_and_a_kernel_under_3_kib)
{
    configure(0, "-DKERNEL_SEMAPHORE=blocking", "");
    struct process build = run_tool(0, WORDS("cmake", "--build", "board"));
    assert_contains(text_string(&build.out), "FLASH:");
    assert_lacks(text_string(&build.out), "warning");
    process_free(&build);
    assert_true(file_exists("board/firmware.bin") && file_exists("board/firmware.hex") &&
                file_exists("board/firmware.map"));
    long periods = kernel_code_bytes("period.c");
    long rest = kernel_code_bytes("") - periods;
    print_message("The kernel has %ld bytes of code, and %ld for periodic threads.\n", rest,
                  periods);
    assert_between(rest, 1, 3 * 1024 - 1);
    assert_between(periods, 1, 511);

    cJSON *report = run_on(FIRMWARE, 0, "board/firmware.elf", "duration=54ms watch=[\"Sum\"]");
    assert_int_equal(json_number(report, "variables.Sum"), 10 * 11 / 2);
    cJSON_Delete(report);

    configure(1, "-DKERNEL_SEMAPHORE=spin", "never gives the cooperative scheduler");
    configure(1, "-DKERNEL_SEMAPHORE=fast", "choose blocking");
}

TEST(the_image_of_figure_3_2_is_under_8_kb)
{
    cJSON *summary = REPORT(0, "firmware", "figure-3-2", "-o", "out");
    assert_between(json_number(summary, "flash_bytes"), 4 * 155, 7999);
    cJSON_Delete(summary);
}

static void assert_fault(const char *settings, const char *facts, const char *cause)
{
    cJSON *report = run_on(FIRMWARE, 1, PROGRAM("misuse.c"), settings);
    assert_contains(json_string(report, "uart"), facts);
    assert_contains(json_string(report, "uart"), cause);
    assert_int_equal(json_number(report, "pins.PF1.level"), 1);
    cJSON_Delete(report);
}

/* CFSR has PRECISERR in bit 9, BFARVALID in bit 15 and INVSTATE in bit 17. */
TEST(the_fault_handler_prints_the_fault_and_lights_the_red_led)
{
    assert_fault("entry=read_nothing", "HardFault: CFSR 0x8200, PC 0x",
                 "address 0x30000000\nhalted: access to nothing, or to a peripheral with its clock "
                 "off\n");
    assert_fault("entry=call_even_address optimize=O0", "HardFault: CFSR 0x20000, PC 0x400\n",
                 "halted: call through a null or even pointer\n");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(cmake_alone_builds_an_image_that_runs_and_a_kernel_under_3_kib),
        SCRATCH_TEST(the_image_of_figure_3_2_is_under_8_kb),
        cmocka_unit_test(the_fault_handler_prints_the_fault_and_lights_the_red_led),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
