/* The firmware and flash commands. No test needs a board, and none programs one. */
#include <glob.h>

#include "sim/support/file.h"
#include "sim/support/memory.h"
#include "sim/support/path.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

TEST(firmware_writes_an_image_that_starts_as_the_chip_expects)
{
    cJSON *summary = REPORT(0, "firmware", "figure-3-2", "-o", "a/b");
    for (const cJSON *file = json_at(summary, "files")->child; file; file = file->next) {
        assert_true(file_exists(file->valuestring));
    }
    assert_true(file_exists("a/b/firmware.hex") && file_exists("a/b/firmware.map") &&
                file_exists("a/b/scenario.c"));
    struct error error;
    size_t size = 0;
    char *flash = file_read("a/b/firmware.bin", SIZE_MAX, &size, &error);
    assert_non_null(flash);
    uint32_t vectors[2];
    memcpy(vectors, flash, sizeof vectors);
    assert_between(vectors[0], 0x20000004, 0x20008000);    /* the stack lies in SRAM */
    assert_true(vectors[1] < size && vectors[1] % 2 == 1); /* reset leads to Thumb code */
    assert_int_equal(json_number(summary, "flash_bytes"), size);
    assert_between(size, 4 * 155, 8191);
    assert_between(json_number(summary, "ram_bytes"), 1, 32768);
    free(flash);

    cJSON *smaller = REPORT(0, "firmware", "figure-3-2", "-Os", "-o", "small");
    assert_true(json_number(smaller, "flash_bytes") < json_number(summary, "flash_bytes"));
    cJSON_Delete(smaller);
    cJSON_Delete(summary);
}

TEST(the_written_image_is_a_target_and_does_not_hide_its_scenario)
{
    cJSON_Delete(REPORT(0, "firmware", "figure-3-2", "-o", "figure-3-2"));
    cJSON *image = REPORT(0, "run", "figure-3-2/firmware.elf", "--duration", "2ms");
    cJSON *source = REPORT(0, "run", "figure-3-2", "--duration", "2ms", "--engine", "firmware",
                           "--set", "expect={}");
    assert_true(json_number(image, "switches.count") > 0);
    assert_int_equal(json_number(image, "switches.count"), json_number(source, "switches.count"));
    cJSON_Delete(source);
    cJSON_Delete(image);
    REFUSED("this is an input", "firmware", "figure-3-2/firmware.elf", "-o", "figure-3-2");
}

/* Flashes with nothing in PATH but the scratch folder's bin/. */
static struct process flash_with_stand_ins(void)
{
    char *bin = path_absolute("bin");
    char *compiler = process_find("arm-none-eabi-gcc");
    struct string_list environment = {0};
    string_list_take(&environment, string_format("PATH=%s", bin));
    string_list_take(&environment, string_format("TICKLAB_ARM_CC=%s", compiler));
    struct process process = program_run((struct process){
        .argv = WORDS("flash", "figure-3-2"), .environment = (const char **)environment.items});
    string_list_free(&environment);
    free(compiler);
    free(bin);
    return process;
}

static void assert_flash(int status, const char *message)
{
    struct process process = flash_with_stand_ins();
    assert_status(&process, status);
    assert_contains(status ? process.err.bytes : process.out.bytes, message);
    process_free(&process);
}

static void assert_called_with(const char *log, const char *arguments)
{
    char *text = scratch_read(log);
    assert_contains(text, arguments);
    free(text);
}

TEST(flash_programs_and_verifies_with_whichever_tool_is_there)
{
    assert_flash(2, "openocd or lm4flash");

    scratch_write_executable("bin/lm4flash",
                             "#!/bin/sh\necho \"$*\" >\"$0.log\"; test -s \"$2\"\n");
    assert_flash(0, "with lm4flash");
    assert_called_with("bin/lm4flash.log", "-v firmware.bin");

    scratch_write_executable("bin/openocd",
                             "#!/bin/sh\necho \"$*\" >\"$0.log\"; test -s firmware.elf\n");
    assert_flash(0, "with openocd");
    assert_called_with("bin/openocd.log", "-f board/ek-tm4c123gxl.cfg");
    assert_called_with("bin/openocd.log", "program firmware.elf verify reset exit");
}

TEST(each_failure_of_the_tool_gets_its_own_advice)
{
    scratch_write_executable("bin/openocd",
                             "#!/bin/sh\necho 'libusb_open() failed with LIBUSB_ERROR_ACCESS' >&2\n"
                             "echo 'Error: open failed' >&2; exit 1\n");
    assert_flash(2, "60-ticklab-launchpad.rules");
    scratch_write_executable("bin/openocd", "#!/bin/sh\necho '** Verify Failed **' >&2; exit 1\n");
    assert_flash(2, "** Verify Failed **");
    scratch_write_executable("bin/openocd", "#!/bin/sh\necho 'Info : clock speed 32767 kHz' >&2\n"
                                            "echo '** OpenOCD init failed **' >&2; exit 1\n");
    assert_flash(2, "the LaunchPad is in use");
    scratch_write_executable("bin/openocd", "#!/bin/sh\necho 'Error: query failed' >&2\n"
                                            "echo '** OpenOCD init failed **' >&2; exit 1\n");
    assert_flash(2, "Error: query failed");
}

static bool launchpad_is_attached(void)
{
    glob_t devices = {0};
    bool attached = false;
    (void)glob("/sys/bus/usb/devices/*/idVendor", 0, NULL, &devices);
    for (size_t i = 0; i < devices.gl_pathc; i++) {
        char *vendor = scratch_read(devices.gl_pathv[i]);
        attached = attached || strcmp(vendor, "1cbe\n") == 0;
        free(vendor);
    }
    globfree(&devices);
    return attached;
}

TEST(the_real_tools_without_a_board_lead_to_plain_advice)
{
    if (launchpad_is_attached()) {
        fail_msg("unplug the LaunchPad: this test would overwrite its program");
    }
    REFUSED("openocd found no LaunchPad", "flash", "figure-3-2", "--tool", "openocd");
    REFUSED("lm4flash found no LaunchPad", "flash", "figure-3-2", "--tool", "lm4flash");
}

TEST(the_generated_header_is_not_left_beside_the_sources)
{
    scratch_write("job.c", "#include \"scenario.h\"\nvoid job(void) { OS_Signal(&ready); }\n");
    scratch_write("s.json", "{\"sources\": [\"job.c\"], \"semaphores\": [\"ready\"],"
                            " \"threads\": [{\"name\": \"t\", \"once\": [{\"call\": \"job\"}]}]}");
    cJSON *beside = REPORT(0, "firmware", "s.json", "-o", ".");
    cJSON *apart = REPORT(0, "firmware", "s.json", "-o", "out");
    assert_int_equal(json_count(beside, "files"), json_count(apart, "files") - 1);
    cJSON_Delete(beside);
    cJSON_Delete(apart);
    assert_true(file_exists("firmware.bin") && !file_exists("scenario.h"));
    assert_true(file_exists("out/scenario.h"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(firmware_writes_an_image_that_starts_as_the_chip_expects),
        SCRATCH_TEST(the_written_image_is_a_target_and_does_not_hide_its_scenario),
        SCRATCH_TEST(flash_programs_and_verifies_with_whichever_tool_is_there),
        SCRATCH_TEST(each_failure_of_the_tool_gets_its_own_advice),
        SCRATCH_TEST(the_real_tools_without_a_board_lead_to_plain_advice),
        SCRATCH_TEST(the_generated_header_is_not_left_beside_the_sources),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
