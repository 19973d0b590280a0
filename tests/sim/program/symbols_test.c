/* Names, types and lines, as read from this test's own ELF file. */
#include "sim/program/symbols.h"

#include "tests/support/test.h"

struct record {
    struct record *next;
    int16_t grid[2][3];
    float gain;
};

struct record records[4];

static struct symbols *symbols;

static int open_self(__attribute__((unused)) void **state)
{
    struct error error;
    symbols = symbols_open("/proc/self/exe", &error);
    return symbols == NULL;
}

static int close_self(__attribute__((unused)) void **state)
{
    symbols_close(symbols);
    return 0;
}

static bool find_in_records(const char *path, struct symbol_place *place, struct error *error)
{
    return symbols_place(symbols, symbols_find(symbols, "records"), path, path + strlen("records"),
                         place, error);
}

TEST(a_path_leads_to_a_place_and_back)
{
    struct symbol_place place;
    struct error error;
    assert_true(find_in_records("records[2].grid[1][2]", &place, &error));
    assert_int_equal(place.address - symbols_find(symbols, "records")->address,
                     (char *)&records[2].grid[1][2] - (char *)records);
    assert_int_equal(place.size, 2);
    assert_int_equal(place.type->kind, TYPE_SIGNED);
    char *spelling = symbols_spell(symbols, place.address, place.size);
    assert_string_equal(spelling, "records[2].grid[1][2]");
    free(spelling);
}

TEST(a_wrong_path_names_the_part_that_is_missing)
{
    struct symbol_place place;
    struct error error;
    assert_false(find_in_records("records[4]", &place, &error));
    assert_string_equal(error.message, "\"records\" has no part \"[4]\"");
    assert_false(find_in_records("records[0].gian", &place, &error));
    assert_string_equal(error.message, "\"records[0]\" has no part \".gian\"");
}

TEST(a_struct_may_point_to_itself)
{
    const struct type *record = symbols_type(symbols, symbols_find(symbols, "records"))->element;
    assert_int_equal(record->size, sizeof(struct record));
    assert_ptr_equal(type_member(record, "next")->type->element, record);
    assert_int_equal(type_member(record, "gain")->type->kind, TYPE_FLOAT);
}

TEST(an_address_in_a_function_has_its_name_and_line)
{
    const struct symbol *function = symbols_find(symbols, __func__);
    struct source_position position;
    assert_ptr_equal(symbols_at(symbols, function->address + function->size - 1), function);
    assert_true(symbols_position(symbols, function->address, &position));
    assert_string_equal(symbols_file_name(position.file), "symbols_test.c");
    assert_int_equal(position.line, __LINE__ - 6);
}

TEST(a_file_that_is_no_elf_is_refused)
{
    struct error error;
    assert_null(symbols_open(__FILE__, &error));
    assert_contains(error.message, "symbols_test.c: ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_path_leads_to_a_place_and_back),
        cmocka_unit_test(a_wrong_path_names_the_part_that_is_missing),
        cmocka_unit_test(a_struct_may_point_to_itself),
        cmocka_unit_test(an_address_in_a_function_has_its_name_and_line),
        cmocka_unit_test(a_file_that_is_no_elf_is_refused),
    };
    return cmocka_run_group_tests(tests, open_self, close_self);
}
