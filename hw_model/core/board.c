/* The board's life cycle: putting it together, resetting it, and saving and restoring it. */
#include "hw_model/core/board.h"

#include <stdalign.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/mman.h>

#include "hw_model/core/parts.h"
#include "hw_model/core/ports.h"

#define ARENA_BYTES (256U << 20) /* of address space; only what is used takes memory */
#define STATE_BYTES offsetof(struct board, parts)

struct board_snapshot {
    size_t arena_bytes;
    unsigned char state[STATE_BYTES];
    unsigned char arena[];
};

struct subscription {
    struct peripheral *subscriber;
    struct subscription *next;
};

void *board_allocate(struct board *board, size_t size)
{
    struct board_parts *parts = board->parts;
    size_t start = (parts->used + alignof(max_align_t) - 1) & ~(alignof(max_align_t) - 1);
    if (size > ARENA_BYTES - start) {
        return NULL;
    }
    parts->used = start + size;
    return memset((char *)parts + start, 0, size);
}

static void subscribe(struct peripheral *peripheral, unsigned signal)
{
    struct subscription **link = &peripheral->board->parts->subscriptions[signal];
    while (*link) {
        link = &(*link)->next;
    }
    *link = board_allocate(peripheral->board, sizeof **link);
    (*link)->subscriber = peripheral;
}

uint32_t peripheral_send(const struct peripheral *self, unsigned signal, uint32_t value)
{
    uint32_t answer = 0;
    for (const struct subscription *at = self->board->parts->subscriptions[signal]; at;
         at = at->next) {
        if (at->subscriber->clocked) {
            answer |= at->subscriber->type->on_signal(at->subscriber, signal, value);
        }
    }
    return answer;
}

struct peripheral *board_add(struct board *board, const struct peripheral_type *type,
                             const char *name)
{
    struct board_parts *parts = board->parts;
    struct peripheral *peripheral = board_allocate(board, type->size);
    *peripheral = (struct peripheral){.board = board,
                                      .type = type,
                                      .name = name,
                                      .clocked = true,
                                      .order = parts->last ? parts->last->order + 1 : 0,
                                      .wake_cycle = HW_NEVER,
                                      .wake_time = HW_NEVER};
    *(parts->last ? &parts->last->next : &parts->peripherals) = peripheral;
    parts->last = peripheral;
    for (uint64_t signals = type->signals; signals;) {
        subscribe(peripheral, parts_take_lowest(&signals));
    }
    if (type->port != PORT_NONE) {
        peripheral->port = board_allocate(board, sizeof *peripheral->port);
        peripheral->port->controller = peripheral;
    }
    return peripheral;
}

static void add_block(struct board *board, const struct chip_block *block)
{
    static const struct peripheral_type absent_type = {.size = sizeof(struct peripheral)};
    const struct peripheral_type *type = block->family->type ? block->family->type : &absent_type;
    struct peripheral *peripheral = board_add(board, type, block->name);
    peripheral->block = block;
    peripheral->unit = block->unit;
    bus_connect(peripheral);
    if (type->power_on) {
        type->power_on(peripheral);
    }
}

void peripheral_reset(struct peripheral *peripheral)
{
    const struct peripheral_type *type = peripheral->type;
    peripheral_wake_at(peripheral, HW_NEVER);
    memset(peripheral + 1, 0, (type->retained ? type->retained : type->size) - sizeof *peripheral);
    for (uint64_t lines = peripheral->driven; lines;) {
        peripheral_drive_line(peripheral, parts_take_lowest(&lines), PIN_RELEASED);
    }
    if (type->reset) {
        type->reset(peripheral);
    }
    for (unsigned line = 0; line < chip_interrupt_count(peripheral->block); line++) {
        peripheral_interrupt(peripheral, line, false);
    }
}

static void reset_chip(struct board *board)
{
    for (struct peripheral *at = board->parts->peripherals; at; at = at->next) {
        if (at->block) {
            bus_set_clock(at, at->block->family->gate == CHIP_NO_GATE);
            bus_move(at, at->block->base);
        }
    }
    for (struct peripheral *at = board->parts->peripherals; at; at = at->next) {
        if (at->block) {
            peripheral_reset(at);
        }
    }
}

void board_restart(struct board *board)
{
    board_set_faultmask(board, false);
    board_set_primask(board, false);
    board->basepri = 0;
    board_emit_simple(board, HW_RESTART, 0, 0);
    reset_chip(board);
    schedule_set_clock(board, board->parts->chip->reset_ticks_per_cycle);
}

struct board *board_create(const struct chip *chip)
{
    struct board *board = calloc(1, sizeof *board);
    struct board_parts *parts = mmap(NULL, ARENA_BYTES, PROT_READ | PROT_WRITE,
                                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (!board || parts == MAP_FAILED) {
        free(board);
        return NULL;
    }
    board->parts = parts;
    board->ticks_per_cycle = chip->reset_ticks_per_cycle;
    parts->used = sizeof *parts;
    parts->chip = chip;
    board_set_end(board, HW_NEVER);
    parts->heartbeat = board_add(board, &callback_type, "heartbeat");
    parts->player = board_add(board, &inputs_type, "inputs");
    for (size_t i = 0; i < chip->block_count; i++) {
        add_block(board, &chip->blocks[i]);
    }
    reset_chip(board);
    return board;
}

bool board_seal(struct board *board)
{
    board->parts->alarm = board_add(board, &callback_type, "alarm");
    board->power_on = board_save(board);
    return board->power_on != NULL;
}

void board_destroy(struct board *board)
{
    if (board) {
        free(board->power_on);
        munmap(board->parts, ARENA_BYTES);
    }
    free(board);
}

struct peripheral *board_find(const struct board *board, const char *name)
{
    struct peripheral *at = board->parts->peripherals;
    while (at && !(at->block && strcasecmp(at->name, name) == 0)) {
        at = at->next;
    }
    return at;
}

struct board_snapshot *board_save(const struct board *board)
{
    struct board_snapshot *snapshot = malloc(sizeof *snapshot + board->parts->used);
    if (snapshot) {
        snapshot->arena_bytes = board->parts->used;
        memcpy(snapshot->state, board, STATE_BYTES);
        memcpy(snapshot->arena, board->parts, snapshot->arena_bytes);
    }
    return snapshot;
}

void board_restore(struct board *board, const struct board_snapshot *snapshot)
{
    memcpy(board, snapshot->state, STATE_BYTES);
    memcpy(board->parts, snapshot->arena, snapshot->arena_bytes);
}

size_t board_snapshot_size(const struct board_snapshot *snapshot)
{
    return sizeof *snapshot + snapshot->arena_bytes;
}

void board_reset(struct board *board)
{
    board_restore(board, board->power_on);
    for (unsigned kind = 0; kind < HW_EVENT_KIND_COUNT; kind++) {
        board->listeners[kind].count = 0;
    }
}
