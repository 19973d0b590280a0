/* Images in other forms than ELF, and with another entry than main. */
#include "hw_model/armv7m/image.h"
#include "sim/build/given_image.h"
#include "sim/support/file.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

static void build_image(void)
{
    scratch_write("main.c", "#include <stdio.h>\n"
                            "int Early(void) { puts(\"early\"); return 0; }\n"
                            "int Late(void);\n"
                            "int (*volatile Kept[])(void) = {Early, Late};\n"
                            "int main(void) { puts(Kept[0] ? \"main\" : \"\"); }\n"
                            "int Late(void) { puts(\"late\"); return 0; }\n");
    cJSON_Delete(REPORT(0, "firmware", "main.c", "-o", "out"));
}

static void assert_prints(const char *expected, const char *image, const char *entry)
{
    cJSON *report = REPORT(0, "run", image, "--duration", "5ms", "--entry", entry);
    assert_contains(json_string(report, "uart"), expected);
    cJSON_Delete(report);
}

static void assert_hex_refused(const char *text, const char *message)
{
    static uint8_t flash[ARM_FLASH_SIZE];
    struct error error;
    assert_int_equal(given_image_read_hex("a.hex", text, flash, &error), 0);
    assert_contains(error.message, message);
}

TEST(hex_bin_and_out_files_run_as_the_elf_file_does)
{
    build_image();
    struct error error;
    assert_true(file_copy("out/firmware.elf", "a.out", &error));
    assert_prints("main", "a.out", "main");
    assert_prints("main", "out/firmware.hex", "main");
    assert_prints("main", "out/firmware.bin", "main");
    cJSON_Delete(REPORT(0, "firmware", "out/firmware.bin", "-o", "again"));
    char *first = scratch_read("out/firmware.bin");
    char *second = scratch_read("again/firmware.bin");
    assert_memory_equal(first, second, 1024);
    free(first);
    free(second);
    scratch_write("junk.bin", "no vector table");
    REFUSED("junk.bin: built for another chip", "run", "junk.bin");
}

TEST(an_entry_may_lie_before_or_after_main)
{
    build_image();
    assert_prints("early", "out/firmware.elf", "Early");
    assert_prints("late", "out/firmware.elf", "Late");
    REFUSED("did you mean \"Early\"?", "run", "out/firmware.elf", "--entry", "Erly");
    REFUSED("needs an image with symbols", "run", "out/firmware.hex", "--entry", "Early");
}

TEST(hex_records_are_placed_by_their_segment_and_checked)
{
    static uint8_t flash[ARM_FLASH_SIZE];
    struct error error;
    const char *text = ":020000040001F9\r\n:02001000ABCD76\r\n\r\n:00000001FF\r\n";
    assert_int_equal(given_image_read_hex("a.hex", text, flash, &error), 0x10012);
    assert_memory_equal(flash + 0x10010, "\xAB\xCD", 2);
    assert_hex_refused("\n:02001000ABCD77\n", "a.hex:2: the record's checksum");
    assert_hex_refused(":03001000ABCD75\n", "not as long as it says");
    assert_hex_refused(":020000040800F2\n:02001000ABCD76\n", "a.hex:2: built for another chip");
    assert_hex_refused(":02001000ABCD76\n", "no end record");
    assert_hex_refused("S00F", "starts with a colon");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(hex_bin_and_out_files_run_as_the_elf_file_does),
        SCRATCH_TEST(an_entry_may_lie_before_or_after_main),
        SCRATCH_TEST(hex_records_are_placed_by_their_segment_and_checked),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
