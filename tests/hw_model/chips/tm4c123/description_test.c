/* The description is the one source of the chip's facts. firmware/ must build without the rest of
 * ticklab, so its two lists of handlers are files; this test writes them, given --write, and
 * otherwise checks that they are current. */
#include <stdio.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/numbering.h"
#include "hw_model/core/parts.h"
#include "sim/support/text.h"
#include "tests/hw_model/rig.h"
#include "tests/support/scratch.h"

#define NOTICE "Made from hw_model/chips/tm4c123/description.c; see there."

static const char *const system_handlers[HW_IRQ0] = {[HW_NMI] = "NMI", "HardFault",
                                                     "MemManage",      "BusFault",
                                                     "UsageFault",     [HW_SVCALL] = "SVC SVCall",
                                                     "DebugMon",       [HW_PENDSV] = "PendSV",
                                                     "SysTick Systick"};
static const char *const odd_spellings[HW_IRQ0] = {
    [HW_PENDSV] = "PendSVHandler", [HW_SYSTICK] = "SysTickHandler SysTickIntHandler"};

static struct numbering handlers_of(unsigned exception)
{
    const struct chip_interrupt *interrupt = chip_interrupt_of(&tm4c123, exception);
    if (exception < HW_IRQ0 || !interrupt) {
        return numbering_start(exception < HW_IRQ0 ? system_handlers[exception] : NULL, 0);
    }
    return numbering_start(interrupt->handlers ? interrupt->handlers : interrupt->name, 0);
}

static char *handlers_header(void)
{
    struct text out = {0};
    text_append(
        &out,
        "/* Each exception's number, and its handler as Keil's startup file names it.\n * " NOTICE
        " */\n/* clang-format off */\n#define HANDLERS(X)");
    for (unsigned exception = 0; exception < HW_EXCEPTION_COUNT; exception++) {
        struct numbering at = handlers_of(exception);
        if (numbering_next(&at)) {
            text_printf(&out, " \\\n    X(%u, %s_Handler)", exception, at.name);
        }
    }
    text_printf(&out, "\n/* clang-format on */\n\n#define VECTOR_COUNT %d\n", HW_EXCEPTION_COUNT);
    return text_take(&out);
}

static void offer(struct text *out, const char *stem, const char *ending)
{
    text_printf(out, "\n    DEFINED(%s%s) ? %s%s :", stem, ending, stem, ending);
}

static char *handlers_script(void)
{
    struct text out = {0};
    text_append(&out,
                "/* What stands in the vector table for a handler that the program does not define "
                "under Keil's\n"
                " * name: the spelling of the course's older examples, of TI's device pack or of "
                "CMSIS, or else the\n"
                " * default. Give this file to the linker as its last input.\n * " NOTICE " */\n");
    for (unsigned exception = 0; exception < HW_EXCEPTION_COUNT; exception++) {
        struct numbering at = handlers_of(exception);
        if (!numbering_next(&at)) {
            continue;
        }
        text_printf(&out, "PROVIDE(%s_Handler =", at.name);
        const char *odd = exception < HW_IRQ0 ? odd_spellings[exception] : NULL;
        for (struct numbering name = numbering_start(odd, 0); numbering_next(&name);) {
            offer(&out, name.name, "");
        }
        while (numbering_next(&at)) {
            offer(&out, at.name, "_Handler");
        }
        for (at = handlers_of(exception); exception >= HW_IRQ0 && numbering_next(&at);) {
            if (!strpbrk(at.name, "abcdefghijklmnopqrstuvwxyz")) {
                offer(&out, at.name, "_IRQHandler");
            }
        }
        text_append(&out, " Default_Handler);\n");
    }
    return text_take(&out);
}

static bool renews;

static void check_current(const char *path, char *wanted)
{
    if (renews) {
        scratch_write(path, wanted);
    }
    char *found = scratch_read(path);
    assert_string_equal(found, wanted);
    free(found);
    free(wanted);
}

TEST(the_lists_of_handlers_are_current)
{
    check_current(SOURCE_FOLDER "/firmware/handlers.h", handlers_header());
    check_current(SOURCE_FOLDER "/firmware/handlers.ld", handlers_script());
}

TEST(no_pin_function_is_given_twice)
{
    const char *owners[HW_PIN_COUNT][16] = {0};
    for (const struct chip_block *block = tm4c123.blocks;
         block < tm4c123.blocks + tm4c123.block_count; block++) {
        for (const struct chip_pin *at = block->pins;
             chip_has_pin(block, at) && at->function != CHIP_ANALOG; at++) {
            assert_null(owners[at->pin][at->function]);
            owners[at->pin][at->function] = block->name;
        }
    }
}

static void note_port(void *context, const struct hw_event *event)
{
    (void)snprintf(context, 32, "%s %c", event->text, event->transfer->data);
}

/* The one row gives it an address, a clock gate, an interrupt, a pin and a port. With the copies,
 * the chip also has more than a hundred blocks. */
TEST(another_uart_is_one_row)
{
    enum { COPIES = 50, UART8 = 0x40014000 };
    struct chip chip = tm4c123;
    struct chip_block *blocks = calloc(chip.block_count + COPIES + 1, sizeof *blocks);
    assert_non_null(blocks);
    chip.blocks = memcpy(blocks, tm4c123.blocks, chip.block_count * sizeof *blocks);
    const struct chip_family *uart = chip_block_named(&chip, "UART0")->family;
    for (uint32_t i = 0; i < COPIES; i++) {
        blocks[chip.block_count++] =
            (struct chip_block){"spare", uart, 0x40060000 + i * 0x1000, .unit = 9};
    }
    blocks[chip.block_count++] = (struct chip_block){"UART8",
                                                     uart,
                                                     UART8,
                                                     8,
                                                     {{IRQ(64), "UART8", NULL}},
                                                     .pins = {{UART_TX, HW_PIN_OF('E', 2), 1}}};

    struct rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    rig->board = board_create(&chip);
    char heard[32] = "";
    board_listen(rig->board, HW_TRANSFER, note_port, heard);
    put(rig, RCGCUART, 1 << 8);
    give_pin(rig, 'E', 2, 1);
    enable_irq(rig, 64, 0);
    put(rig, UART8 + 0x24, 1);
    put(rig, UART8 + 0x2C, 0x60);
    put(rig, UART8 + 0x38, 1 << 5);
    put(rig, UART8 + 0x30, 0x311); /* interrupts at the end of the transmission */
    put(rig, UART8, 'x');
    assert_int_equal(sleep_until_due(rig), 10 * 16);
    assert_int_equal(rig->board->due, IRQ(64));
    assert_string_equal(heard, "UART8 x");
    rig_teardown((void **)&rig);
    free(blocks);
}

int main(int argc, char **argv)
{
    renews = argc == 2 && strcmp(argv[1], "--write") == 0;
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lists_of_handlers_are_current),
        cmocka_unit_test(no_pin_function_is_given_twice),
        cmocka_unit_test(another_uart_is_one_row),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
