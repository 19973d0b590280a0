/* The loader takes whole TM4C123 images, and says of any other file what it is. */
#include <elf.h>

#include "tests/hw_model/engines/firmware/rig.h"

/* The smallest image: two vectors and a branch to itself. */
struct tiny_file {
    Elf32_Ehdr header;
    Elf32_Phdr segment;
    uint32_t words[3];
};

static struct tiny_file tiny_file(void)
{
    return (struct tiny_file){
        .header = {.e_ident = {ELFMAG0, ELFMAG1, ELFMAG2, ELFMAG3, ELFCLASS32, ELFDATA2LSB,
                               EV_CURRENT},
                   .e_type = ET_EXEC,
                   .e_machine = EM_ARM,
                   .e_version = EV_CURRENT,
                   .e_phoff = offsetof(struct tiny_file, segment),
                   .e_phentsize = sizeof(Elf32_Phdr),
                   .e_phnum = 1},
        .segment = {.p_type = PT_LOAD,
                    .p_offset = offsetof(struct tiny_file, words),
                    .p_filesz = 12,
                    .p_memsz = 12},
        .words = {0x20008000, 9, 0xE7FE},
    };
}

static void check_refused(const void *bytes, size_t size, const char *cause)
{
    char why[512];
    assert_null(arm_image_parse("lab.axf", bytes, size, why, sizeof why));
    assert_contains(why, "lab.axf: ");
    assert_contains(why, cause);
}

TEST(bytes_lie_at_their_load_address_in_erased_flash)
{
    char why[512];
    struct tiny_file file = tiny_file();
    file.segment.p_vaddr = ARM_SRAM_BASE;
    file.segment.p_memsz = 2 * ARM_FLASH_SIZE; /* Keil's takes in the RAM */
    struct arm_image *image = arm_image_parse("lab.axf", &file, sizeof file, why, sizeof why);
    assert_non_null(image);
    assert_int_equal(image->size, 12);
    assert_int_equal(arm_image_word(image, 8), 0xE7FE);
    assert_int_equal(arm_image_word(image, 12), 0xFFFFFFFF);
    arm_image_destroy(image);
}

TEST(a_file_cut_at_any_length_is_called_truncated)
{
    struct tiny_file file = tiny_file();
    for (size_t size = 1; size < sizeof file; size++) {
        check_refused(&file, size, "truncated");
    }
    file.header.e_shoff = sizeof file;
    file.header.e_shnum = 3;
    check_refused(&file, sizeof file, "truncated");
}

TEST(another_processor_is_named)
{
    struct tiny_file file = tiny_file();
    file.header.e_machine = EM_RISCV;
    check_refused(&file, sizeof file, "built for RISC-V");
    file.header.e_machine = EM_X86_64;
    check_refused(&file, sizeof file, "built for x86-64");
}

TEST(another_cortex_m_is_known_by_its_memory_map)
{
    struct tiny_file file = tiny_file();
    file.segment.p_paddr = 0x08000000;
    check_refused(&file, sizeof file, "another chip: it loads at 0x08000000");
    file = tiny_file();
    file.words[0] = 0x20010000;
    check_refused(&file, sizeof file, "another chip: its stack starts at 0x20010000");
}

TEST(an_image_that_could_not_start_is_refused)
{
    struct tiny_file file = tiny_file();
    file.words[1] = 8;
    check_refused(&file, sizeof file, "reset vector");
    file = tiny_file();
    file.segment.p_paddr = 0x4000;
    check_refused(&file, sizeof file, "no vector table");
    file = tiny_file();
    file.header.e_type = ET_REL;
    check_refused(&file, sizeof file, "not a linked");
}

TEST(other_files_are_refused_by_name)
{
    char why[512];
    check_refused("", 0, "empty");
    check_refused(":020000040000FA\n", 16, "not an ELF image");
    assert_null(arm_image_load("missing.elf", why, sizeof why));
    assert_string_equal(why, "missing.elf: No such file or directory");
    assert_null(arm_image_load(".", why, sizeof why));
    assert_contains(why, "not a plain file");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(bytes_lie_at_their_load_address_in_erased_flash),
        cmocka_unit_test(a_file_cut_at_any_length_is_called_truncated),
        cmocka_unit_test(another_processor_is_named),
        cmocka_unit_test(another_cortex_m_is_known_by_its_memory_map),
        cmocka_unit_test(an_image_that_could_not_start_is_refused),
        SCRATCH_TEST(other_files_are_refused_by_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
