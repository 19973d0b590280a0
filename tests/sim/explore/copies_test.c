/* The board copies word by word, so an interrupt can come in the middle of one line of C. */
#include "sim/support/memory.h"
#include "tests/sim/explore/bare_metal.h"
#include "tests/support/program.h"
#include "tests/support/scratch.h"

/* `data` declares the variables, and main does `turn` once after each tick. Returns the story. */
static char *explore(int status, const char *data, const char *tick, const char *turn)
{
    char *source = string_format(BARE_METAL "#include <string.h>\n%s\n"
                                            "void SysTick_Handler(void) { %s }\n"
                                            "int main(void) {\n"
                                            "  start_ticks(16000);\n"
                                            "  for (;;) { %s WaitForInterrupt(); }\n}\n",
                                 data, tick, turn);
    scratch_write("copy.c", source);
    cJSON *result = REPORT(status, "explore", "copy.c", "--duration", "2500us");
    char *story = string_copy(status ? json_string(result, "story.0.text") : "");
    if (status) {
        cJSON_Delete(REPORT(1, "run", "copy.c", "--duration", "2500us", "--replay",
                            json_string(result, "replay")));
    } else {
        assert_true(json_bool(result, "exhaustive"));
    }
    cJSON_Delete(result);
    free(source);
    return story;
}

static void assert_torn(const char *words, const char *data, const char *tick, const char *turn)
{
    char *story = explore(1, data, tick, turn);
    assert_contains(story, words);
    free(story);
}

#define PAIR "struct pair { uint32_t low, high; } Now, Next;"

TEST(the_read_of_a_struct_is_torn)
{
    assert_torn("main had read Now.low", PAIR, "Now.low++; Now.high++;",
                "struct pair seen = Now; assert(seen.low == seen.high);");
}

TEST(the_write_of_a_struct_is_torn)
{
    assert_torn("main had written Now.low", PAIR, "assert(Now.low == Now.high);",
                "Next.low++; Next.high++; Now = Next;");
}

TEST(a_copy_under_the_mask_is_whole)
{
    free(explore(0, PAIR, "Now.low++; Now.high++;",
                 "DisableInterrupts(); struct pair seen = Now; EnableInterrupts();"
                 "assert(seen.low == seen.high);"));
}

TEST(a_pointer_has_one_word_whatever_the_host_gives_it)
{
    free(explore(0, "int One = 1; struct { int *to; } Now = {&One}, Next;", "assert(*Now.to == 1);",
                 "Next.to = &One; Now = Next;"));
}

#define TEXT "char Text[24] = \"aaaaaaaaaaaa\", Mine[24]; volatile unsigned Size = 12;"

TEST(memcpy_is_torn)
{
    assert_torn("main had read Text[0]", TEXT, "Text[0]++; Text[11]++;",
                "memcpy(Mine, Text, Size); assert(Mine[0] == Mine[11]);");
}

TEST(memset_and_strcpy_are_torn)
{
    assert_torn("main had written Text[0]", TEXT, "assert(Text[0] == Text[11]);",
                "memset(Text, Text[0] + 1, Size);");
    assert_torn("main had written Text[0]", TEXT, "assert(Text[0] == Text[11]);",
                "memset(Mine, Text[0] + 1, Size); strcpy(Text, Mine);");
}

TEST(a_call_with_a_constant_size_is_torn_too)
{
    assert_torn("main had written Text[0]", TEXT, "assert(Text[0] == Text[11]);",
                "memset(Mine, Text[0] + 1, 12); memcpy(Text, Mine, sizeof Text);");
}

TEST(a_change_of_a_bit_field_undoes_one_of_its_neighbour)
{
    assert_torn(
        "main had read Flags", "volatile struct { unsigned led : 1, rx : 1; } Flags; int Seen;",
        "Flags.rx = Seen = 1;", "Flags.led = 1; int seen = Seen; assert(Flags.rx >= seen);");
}

TEST(a_port_is_shared_through_any_of_its_addresses_but_only_pin_by_pin)
{
    static const char port[] =
        "#define PF(pins) (*(volatile uint32_t *)(0x40025000 + 4 * (pins)))\n"
        "int Seen, Ready; void Start(void) { *(volatile uint32_t *)0x400FE608 = 0x20;"
        " BSP_Delay1ms(0); PF(0x100) = PF(0x147) = 6; Ready = 1; }"; /* DIR, DEN */
    static const char tick[] = "if (Ready) { PF(4) = 4; Seen = 1; }";
    assert_torn("main had read GPIOF DATA", port, tick,
                "Start(); PF(0xFF) ^= 2; int seen = Seen; assert(!seen || PF(4));");
    free(explore(0, port, tick, "Start(); PF(2) ^= 2; int seen = Seen; assert(!seen || PF(4));"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_read_of_a_struct_is_torn),
        SCRATCH_TEST(the_write_of_a_struct_is_torn),
        SCRATCH_TEST(a_copy_under_the_mask_is_whole),
        SCRATCH_TEST(a_pointer_has_one_word_whatever_the_host_gives_it),
        SCRATCH_TEST(memcpy_is_torn),
        SCRATCH_TEST(memset_and_strcpy_are_torn),
        SCRATCH_TEST(a_call_with_a_constant_size_is_torn_too),
        SCRATCH_TEST(a_change_of_a_bit_field_undoes_one_of_its_neighbour),
        SCRATCH_TEST(a_port_is_shared_through_any_of_its_addresses_but_only_pin_by_pin),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
