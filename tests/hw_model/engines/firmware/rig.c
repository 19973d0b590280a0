/* The rig's two words of SRAM are ordinary watches, so a program reports without any peripheral. */
#include "tests/hw_model/engines/firmware/rig.h"

#include <stdio.h>

#include "hw_model/boards/launchpad.h"

#include "sim/program/symbols.h"
#include "tests/support/program.h"

#define NOTE_ADDRESS 0x20000000U
#define DONE_ADDRESS 0x20000004U
#define NOTE_CYCLES  3

static void unload(struct rig *rig)
{
    if (rig->cpu) {
        rig->cpu->destroy(rig->cpu);
    }
    if (rig->symbols) {
        symbols_close(rig->symbols);
    }
    arm_image_destroy(rig->image);
    rig->cpu = NULL;
    rig->symbols = NULL;
    rig->image = NULL;
}

int rig_enter(void **state)
{
    struct rig *rig = memory_zeroed(1, sizeof *rig);
    rig->board = launchpad_create();
    *state = rig;
    return scratch_enter(&rig->scratch);
}

int rig_leave(void **state)
{
    struct rig *rig = *state;
    int status = scratch_leave(&rig->scratch);
    unload(rig);
    board_destroy(rig->board);
    free(rig->events.items);
    free(rig->notes.items);
    free(rig);
    return status;
}

static void run_tool(const char *const *argv)
{
    struct process tool = {.argv = argv};
    process_run(&tool);
    assert_status(&tool, 0);
    process_free(&tool);
}

void rig_assemble(struct rig *rig, const char *source)
{
    unload(rig);
    char *file = string_format(".include \"rig.inc\"\n%s\n", source);
    scratch_write("rig.s", file);
    free(file);
    run_tool(WORDS("arm-none-eabi-as", "-mcpu=cortex-m4", "-mfpu=fpv4-sp-d16", "-I", RIG_FOLDER,
                   "rig.s", "-o", "rig.o"));
    run_tool(WORDS("arm-none-eabi-ld", "-Ttext=0", "--entry=0", "--section-start=.ram=0x20004000",
                   "rig.o", "-o", RIG_ELF));

    struct error error;
    rig->image = arm_image_load(RIG_ELF, error.message, sizeof error.message);
    rig->symbols = rig->image ? symbols_open(RIG_ELF, &error) : NULL;
    if (!rig->symbols) {
        fail_msg("%s", error.message);
    }
}

static void record(void *context, const struct hw_event *event)
{
    struct rig *rig = context;
    if (event->kind == HW_WRITE && event->address == DONE_ADDRESS) {
        rig->done = true;
        board_stop(rig->board);
    } else if (event->kind == HW_WRITE && event->address == NOTE_ADDRESS) {
        *ARRAY_PUSH(&rig->notes) = *event;
    } else {
        struct rig_event *copy = ARRAY_PUSH(&rig->events);
        copy->event = *event;
        if (event->kind == HW_CALL) {
            memcpy(copy->args, event->args, sizeof copy->args);
        }
        snprintf(copy->text, sizeof copy->text, "%s", event->text ? event->text : "");
        copy->backtrace_length =
            rig->cpu->backtrace(rig->cpu, CPU_RUNNING, copy->backtrace, COUNT_OF(copy->backtrace));
    }
}

void rig_reset(struct rig *rig)
{
    rig->events.count = rig->notes.count = 0;
    rig->done = false;
    board_reset(rig->board);
    rig->cpu->reset(rig->cpu);
    static const uint8_t zeros[ARM_SRAM_SIZE]; /* these programs have no startup code to clear it */
    assert_true(rig->cpu->debug->poke(rig->cpu, ARM_SRAM_BASE, zeros, sizeof zeros));
    board_set_end(rig->board, HW_TICKS_PER_SECOND);
    for (unsigned kind = 0; kind < HW_EVENT_KIND_COUNT; kind++) {
        board_listen(rig->board, (enum hw_event_kind)kind, record, rig);
    }
    rig->cpu->watch(rig->cpu, NOTE_ADDRESS, CPU_WATCH_WRITE);
    rig->cpu->watch(rig->cpu, DONE_ADDRESS, CPU_WATCH_WRITE);
}

void rig_load(struct rig *rig, const char *source)
{
    char why[256];
    rig_assemble(rig, source);
    rig->cpu = firmware_engine_create(rig->board, rig->image, rig->options, why, sizeof why);
    assert_non_null(rig->cpu);
    rig_reset(rig);
}

void rig_go(struct rig *rig)
{
    rig->cpu->run(rig->cpu);
}

void rig_run(struct rig *rig, const char *source)
{
    rig_load(rig, source);
    rig_go(rig);
}

uint32_t rig_address(const struct rig *rig, const char *function)
{
    const struct symbol *symbol = symbols_find(rig->symbols, function);
    assert_non_null(symbol);
    return symbol->address;
}

size_t rig_count(const struct rig *rig, enum hw_event_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < rig->events.count; i++) {
        count += rig->events.items[i].event.kind == kind;
    }
    return count;
}

const struct rig_event *rig_record(const struct rig *rig, enum hw_event_kind kind, size_t n)
{
    const struct rig_event *found = NULL;
    for (size_t i = 0, seen = 0; i < rig->events.count && !found; i++) {
        if (rig->events.items[i].event.kind == kind && seen++ == n) {
            found = &rig->events.items[i];
        }
    }
    assert_non_null(found);
    return found;
}

const struct hw_event *rig_event(const struct rig *rig, enum hw_event_kind kind, size_t n)
{
    return &rig_record(rig, kind, n)->event;
}

uint64_t rig_cycles_after_note(const struct rig *rig, size_t n)
{
    assert_true(n + 1 < rig->notes.count);
    return rig->notes.items[n + 1].cycle - rig->notes.items[n].cycle - NOTE_CYCLES;
}

void rig_check_notes(const struct rig *rig, const uint32_t *values, size_t count)
{
    if (!rig->done) {
        fail_msg("not done: %s",
                 rig_count(rig, HW_PROBLEM) ? rig_record(rig, HW_PROBLEM, 0)->text : "no problem");
    }
    for (size_t i = 0; i < count && i < rig->notes.count; i++) {
        if (rig->notes.items[i].value != values[i]) {
            fail_msg("note %zu is 0x%X, not 0x%X", i, rig->notes.items[i].value, values[i]);
        }
    }
    assert_int_equal(rig->notes.count, count);
}
