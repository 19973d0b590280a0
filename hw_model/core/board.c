/* The board's life cycle, and the ways out of it: events, problems and signals. */
#include "hw_model/core/board.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/core/parts.h"

#define RESET_TICKS_PER_CYCLE 25 /* the 16 MHz internal oscillator */

static bool add_peripheral(struct board *board, unsigned index)
{
    const struct wiring_row *row = &wiring_rows[index];
    struct board_parts *parts = board->parts;
    struct peripheral *peripheral = calloc(1, row->type->size);
    if (!peripheral) {
        return false;
    }
    *peripheral = (struct peripheral){.board = board,
                                      .type = row->type,
                                      .name = row->name,
                                      .unit = row->unit,
                                      .exception = row->exception,
                                      .index = index};
    parts->peripherals[index] = peripheral;
    for (unsigned line = 0; line < row->line_count; line++) {
        parts->sources[row->exception + line] = peripheral;
    }
    for (uint64_t signals = row->type->signals; signals;) {
        parts->subscribers[parts_take_lowest(&signals)] |= 1ULL << index;
    }
    return true;
}

struct board *board_create(void)
{
    struct board *board = calloc(1, sizeof *board);
    if (!board) {
        return NULL;
    }
    board->parts = calloc(1, sizeof *board->parts);
    bool complete = board->parts != NULL;
    for (unsigned i = 0; complete && i < wiring_row_count; i++) {
        complete = add_peripheral(board, i);
    }
    if (!complete) {
        board_destroy(board);
        return NULL;
    }
    board_reset(board);
    return board;
}

void board_destroy(struct board *board)
{
    if (board && board->parts) {
        for (unsigned i = 0; i < wiring_row_count; i++) {
            free(board->parts->peripherals[i]);
        }
        free(board->parts->playlist);
        free(board->parts);
    }
    free(board);
}

static void reset_peripheral(struct peripheral *peripheral)
{
    memset(peripheral + 1, 0, peripheral->type->size - sizeof *peripheral);
    peripheral->wake_cycle = peripheral->wake_time = HW_NEVER;
    if (peripheral->type->reset) {
        peripheral->type->reset(peripheral);
    }
}

void board_reset(struct board *board)
{
    struct board_parts *parts = board->parts;
    if (parts->has_warned) {
        memset(parts->warned, 0, sizeof parts->warned);
    }
    memset(parts, 0, offsetof(struct board_parts, peripherals));
    *board = (struct board){.ticks_per_cycle = RESET_TICKS_PER_CYCLE, .parts = parts};
    board_set_end(board, HW_NEVER);
    exceptions_reset(board);
    for (unsigned i = 0; i < wiring_row_count; i++) {
        parts->peripherals[i]->clocked = wiring_rows[i].gate == GATE_NONE;
        reset_peripheral(parts->peripherals[i]);
    }
    bus_remap(board);
}

void board_reset_units(struct board *board, enum wiring_gate gate, uint8_t units)
{
    for (unsigned i = 0; i < wiring_row_count; i++) {
        const struct wiring_row *row = &wiring_rows[i];
        struct peripheral *peripheral = board->parts->peripherals[i];
        if (row->gate == gate && (units >> row->unit & 1)) {
            peripheral_wake_at(peripheral, HW_NEVER);
            reset_peripheral(peripheral);
            for (unsigned line = 0; line < row->line_count; line++) {
                peripheral_interrupt(peripheral, line, false);
            }
        }
    }
}

void board_listen(struct board *board, enum hw_event_kind kind, hw_listener *function,
                  void *context)
{
    struct board_listeners *listeners = &board->listeners[kind];
    assert(listeners->count < BOARD_MAX_LISTENERS);
    listeners->entries[listeners->count].function = function;
    listeners->entries[listeners->count++].context = context;
}

void board_problem(struct board *board, enum hw_problem problem, uint32_t address, uint32_t value,
                   const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    board_emit(board, &(struct hw_event){.kind = HW_PROBLEM,
                                         .id = problem,
                                         .value = value,
                                         .address = address,
                                         .pc = board->pc,
                                         .text = text});
}

void peripheral_misuse(struct peripheral *self, const char *text)
{
    struct board_parts *parts = self->board->parts;
    for (unsigned i = 0; i < parts->misuse_count; i++) {
        if (parts->misuses[i].peripheral == self && parts->misuses[i].text == text) {
            return;
        }
    }
    /* With the table full, saying a thing twice is better than not saying it. */
    unsigned slot =
        parts->misuse_count < PARTS_MAX_MISUSES ? parts->misuse_count++ : PARTS_MAX_MISUSES - 1;
    parts->misuses[slot].peripheral = self;
    parts->misuses[slot].text = text;
    board_problem(self->board, HW_MISUSE, wiring_rows[self->index].base, 0, "%s: %s", self->name,
                  text);
}

uint32_t peripheral_send(const struct peripheral *self, enum peripheral_signal signal,
                         uint32_t value)
{
    struct board_parts *parts = self->board->parts;
    uint32_t answer = 0;
    for (uint64_t subscribers = parts->subscribers[signal]; subscribers;) {
        struct peripheral *subscriber = parts->peripherals[parts_take_lowest(&subscribers)];
        if (subscriber->clocked) {
            answer |= subscriber->type->on_signal(subscriber, signal, value);
        }
    }
    return answer;
}
