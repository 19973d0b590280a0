/* The rig records every event of its board but register accesses, until its log is full. */
#include "tests/hw_model/rig.h"

#include <stdio.h>

#include "hw_model/boards/launchpad.h"

static void record(void *context, const struct hw_event *event)
{
    struct rig *rig = context;
    if (rig->event_count < RIG_MAX_EVENTS) {
        rig->events[rig->event_count++] = *event;
    }
    if (event->kind == HW_PROBLEM) {
        snprintf(rig->problem, sizeof rig->problem, "%s", event->text);
    }
}

void rig_reset(struct rig *rig)
{
    board_reset(rig->board);
    rig->event_count = 0;
    for (unsigned kind = 0; kind < HW_EVENT_KIND_COUNT; kind++) {
        if (kind != HW_REGISTER && kind != HW_PLACE) {
            board_listen(rig->board, kind, record, rig);
        }
    }
}

void rig_record_registers(struct rig *rig)
{
    board_listen(rig->board, HW_REGISTER, record, rig);
}

int rig_setup(void **state)
{
    struct rig *rig = calloc(1, sizeof *rig);
    assert_non_null(rig);
    rig->board = launchpad_create();
    rig_reset(rig);
    *state = rig;
    return 0;
}

int rig_teardown(void **state)
{
    struct rig *rig = *state;
    board_destroy(rig->board);
    free(rig);
    return 0;
}

uint32_t get(struct rig *rig, uint32_t address)
{
    struct bus_result result = board_read(rig->board, address, 4);
    assert_false(result.fault);
    return result.value;
}

void put(struct rig *rig, uint32_t address, uint32_t value)
{
    assert_false(board_write(rig->board, address, 4, value).fault);
}

void pass(struct rig *rig, uint64_t cycles)
{
    board_advance(rig->board, rig->board->cycle + cycles);
}

void enable_irq(struct rig *rig, unsigned irq, unsigned priority)
{
    assert_false(board_write(rig->board, 0xE000E400 + irq, 1, priority << 5).fault);
    put(rig, 0xE000E100 + irq / 32 * 4, 1U << (irq % 32));
}

void set_bits(struct rig *rig, uint32_t address, uint32_t bits)
{
    put(rig, address, get(rig, address) | bits);
}

uint32_t open_port(struct rig *rig, char port)
{
    uint32_t base = (port < 'E' ? 0x40004000U : 0x40020000U) + 0x1000U * (uint32_t)(port - 'A');
    set_bits(rig, RCGCGPIO, 1U << (port - 'A'));
    put(rig, base + 0x520, 0x4C4F434B);
    put(rig, base + 0x524, 0xFF);
    return base;
}

void give_pin(struct rig *rig, char port, unsigned bit, unsigned function)
{
    uint32_t base = open_port(rig, port);
    put(rig, base + GPIO_PCTL,
        (get(rig, base + GPIO_PCTL) & ~(0xFU << 4 * bit)) | function << 4 * bit);
    set_bits(rig, base + GPIO_AFSEL, function ? 1U << bit : 0);
    set_bits(rig, base + GPIO_DEN, 1U << bit);
}

void use_pll(struct rig *rig, unsigned divisor)
{
    put(rig, SYSCTL + 0x60, 0x078E3D40);
    put(rig, SYSCTL + 0x70, 0xC0004800 | (divisor - 1) << 22);
    while (!(get(rig, SYSCTL + 0x168) & 1)) {
        pass(rig, 16);
    }
    put(rig, SYSCTL + 0x70, 0xC0004000 | (divisor - 1) << 22);
}

uint64_t sleep_until_due(struct rig *rig)
{
    uint64_t start = rig->board->cycle;
    while (!rig->board->due) {
        assert_true(rig->board->deadline != HW_NEVER && !rig->board->stopped);
        board_advance(rig->board, rig->board->deadline);
    }
    return rig->board->cycle - start;
}

size_t count_events(const struct rig *rig, enum hw_event_kind kind)
{
    size_t count = 0;
    for (size_t i = 0; i < rig->event_count; i++) {
        count += rig->events[i].kind == kind;
    }
    return count;
}

const struct hw_event *nth_event(const struct rig *rig, enum hw_event_kind kind, size_t n)
{
    for (size_t i = 0; i < rig->event_count; i++) {
        if (rig->events[i].kind == kind && n-- == 0) {
            return &rig->events[i];
        }
    }
    fail();
    return NULL;
}
