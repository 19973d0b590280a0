/* Narrowing `long` for the host, as text. */
#include "sim/build/native/narrow.h"
#include "sim/support/memory.h"
#include "tests/support/test.h"

static void assert_becomes(const char *before, const char *after)
{
    char *source = string_copy(before);
    bool changed = narrow_long(source);
    assert_string_equal(source, after);
    assert_int_equal(changed, strcmp(before, after) != 0);
    free(source);
}

static void assert_stays(const char *source)
{
    assert_becomes(source, source);
}

TEST(long_becomes_int_in_every_order_of_specifiers)
{
    assert_becomes("long a;", "int  a;");
    assert_becomes("*(volatile unsigned long *)p", "*(volatile unsigned int  *)p");
    assert_becomes("long int a;", "     int a;");
    assert_becomes("int unsigned\nlong a;", "int unsigned\n     a;");
    assert_becomes("long /* wide */ const int a;", "     /* wide */ const int a;");
    assert_becomes("int f(long, int);", "int f(int , int);");
}

TEST(wider_types_stay)
{
    assert_stays("long long a; long unsigned long int b; long double c; double long d;");
    assert_stays("1LL + 2ULL + 3llu + 1.5L + 1e3L + 0x1p-3L + .5l");
}

TEST(suffixes_lose_their_l)
{
    assert_becomes("1L+0xFUL+3lu+0b1L", "1 +0xFU +3U +0b1 ");
}

TEST(names_strings_and_comments_stay)
{
    assert_stays("belong longer x1L L'a' \"a \\\" long\" '\"' /* long */ // long \\\n long");
}

TEST(a_macro_ends_with_its_line)
{
    assert_becomes("#define WORD long\nlong a;", "#define WORD int \nint  a;");
    assert_stays("#define WIDE long \\\n long\n");
}

TEST(system_headers_and_built_in_macros_stay)
{
    assert_becomes("# 0 \"<built-in>\"\nlong a;\n# 1 \"/usr/x.h\" 1 3 4\nlong b = 1L;\n"
                   "# 2 \"lab3.c\" 2\nlong c;",
                   "# 0 \"<built-in>\"\nlong a;\n# 1 \"/usr/x.h\" 1 3 4\nlong b = 1L;\n"
                   "# 2 \"lab3.c\" 2\nint  c;");
}

TEST(an_unfinished_source_is_survived)
{
    assert_stays("/* long");
    assert_stays("\"long\\");
    assert_becomes("#error don't\nlong", "#error don't\nint ");
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(long_becomes_int_in_every_order_of_specifiers),
        cmocka_unit_test(wider_types_stay),
        cmocka_unit_test(suffixes_lose_their_l),
        cmocka_unit_test(names_strings_and_comments_stay),
        cmocka_unit_test(a_macro_ends_with_its_line),
        cmocka_unit_test(system_headers_and_built_in_macros_stay),
        cmocka_unit_test(an_unfinished_source_is_survived),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
