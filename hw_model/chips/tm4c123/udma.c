/* The uDMA's transfers. It reads a channel's control structure from the program's table, moves one
 * burst, writes the control word back, and then chooses again among the channels that ask.
 *
 * A burst's items all move in its first cycle, and the next burst waits for their time. The CPU is
 * never held up. */
#include "hw_model/chips/tm4c123/udma.h"

#include "hw_model/armv7m/exceptions.h"

enum udma_mode {
    STOP,
    BASIC,
    AUTO,
    PING_PONG,
    MEMORY_LIST,
    MEMORY_TASK,
    PERIPHERAL_LIST,
    PERIPHERAL_TASK
};

#define MODE_BITS       7U
#define COUNT_BITS      0x3FF0U
#define NO_INCREMENT    3U
#define ALTERNATE_TABLE 0x200U
#define ROM_END         0x02000000U
#define PERIPHERALS     0x40000000U
#define BURST_CYCLES    8U /* to fetch and store the control structure */
#define ITEM_CYCLES     2U

struct udma_task {
    uint32_t source_end, destination_end, control, spare;
};

static uint32_t asking(const struct udma *udma)
{
    uint32_t requests = udma->bursts | (udma->singles & ~udma->sets[BURST_ONLY]);
    requests = (requests & ~udma->sets[MASKED]) | udma->pulses | udma->running;
    return udma->on ? requests & udma->sets[ENABLED] : 0;
}

void udma_update(struct udma *udma)
{
    uint64_t next = udma->base.board->cycle + 1;
    peripheral_wake_at(&udma->base, !asking(udma)             ? HW_NEVER
                                    : next > udma->free_cycle ? next
                                                              : udma->free_cycle);
    peripheral_interrupt(&udma->base, UDMA_ERROR_LINE, udma->error);
}

/* It reaches SRAM and the peripherals, and not flash. */
static bool move(struct udma *udma, uint32_t address, void *bytes, unsigned size, bool writing)
{
    struct board *board = udma->base.board;
    if (address >> 28 == PERIPHERALS >> 28 && size <= 4) {
        uint32_t *item = bytes;
        struct bus_result result =
            writing ? board_write(board, address, size, *item) : board_read(board, address, size);
        *item = writing ? *item : result.value;
        return !result.fault;
    }
    const struct board_cpu *cpu = &board->cpu;
    bool moved = address >= ROM_END && cpu->read &&
                 (writing ? cpu->write(cpu->context, address, bytes, size)
                          : cpu->read(cpu->context, address, bytes, size));
    if (!moved) {
        peripheral_misuse_from(
            &udma->base, &udma->place,
            "it cannot reach 0x%08X, and stops the channel with a bus error; its "
            "table and its buffers must lie in SRAM",
            address);
    }
    return moved;
}

static uint32_t items_left(uint32_t control)
{
    return ((control & COUNT_BITS) >> 4) + 1;
}

/* The structure holds the address of the last item. */
static uint32_t address_of(uint32_t end, uint32_t increment, uint32_t left)
{
    return increment == NO_INCREMENT ? end
                                     : (end & ~((1U << increment) - 1)) - ((left - 1) << increment);
}

static bool move_items(struct udma *udma, struct udma_task *task, uint32_t count)
{
    uint32_t control = task->control;
    unsigned size = 1U << (control >> 24 & 3) % 3;
    bool is_list = (control & MODE_BITS) == MEMORY_LIST || (control & MODE_BITS) == PERIPHERAL_LIST;
    uint32_t left = items_left(control);
    for (uint32_t end = left - count; left > end; left--) {
        uint32_t item = 0;
        /* Each task of a list is copied to the same four words. */
        uint32_t place = is_list ? (left - 1) % 4 + 1 : left;
        if (!move(udma, address_of(task->source_end, control >> 26 & 3, left), &item, size,
                  false) ||
            !move(udma, address_of(task->destination_end, control >> 30, place), &item, size,
                  true)) {
            return false;
        }
    }
    task->control =
        left ? (control & ~COUNT_BITS) | (left - 1) << 4 : control & ~(COUNT_BITS | MODE_BITS);
    udma->free_cycle = udma->base.board->cycle + BURST_CYCLES + ITEM_CYCLES * count;
    return true;
}

/* A peripheral's channel ends on that peripheral's vector, and any other on the uDMA's own. */
static void interrupt(struct udma *udma, unsigned channel)
{
    struct udma_source source = udma->sources[channel];
    if (!source.peripheral || (udma->by_software >> channel & 1)) {
        source = (struct udma_source){&udma->base, UDMA_SOFTWARE_LINE};
    }
    const struct chip_block *block = source.peripheral->block;
    udma->done |= 1U << channel;
    exceptions_pend(
        udma->base.board,
        block->interrupts[source.line < chip_interrupt_count(block) ? source.line : 0].exception,
        HW_BY_HARDWARE);
}

static void stop(struct udma *udma, unsigned channel)
{
    udma->sets[ENABLED] &= ~(1U << channel);
    udma->running &= ~(1U << channel);
}

static uint32_t task_address(const struct udma *udma, unsigned channel)
{
    return udma->table + (udma->sets[ALTERNATE] >> channel & 1 ? ALTERNATE_TABLE : 0) +
           (uint32_t)sizeof(struct udma_task) * channel;
}

static bool next_task_is_ready(struct udma *udma, unsigned channel)
{
    struct udma_task task;
    return move(udma, task_address(udma, channel), &task, sizeof task, false) &&
           (task.control & MODE_BITS) != STOP;
}

static void go_on(struct udma *udma, unsigned channel, enum udma_mode mode, bool ended)
{
    uint32_t bit = 1U << channel;
    bool is_list = mode == MEMORY_LIST || mode == PERIPHERAL_LIST;
    bool needs_request = mode == BASIC || mode == PING_PONG ||
                         (mode == PERIPHERAL_TASK && !ended) ||
                         (mode == PERIPHERAL_LIST && udma->sources[channel].peripheral);
    udma->running = needs_request ? udma->running & ~bit : udma->running | bit;
    if (is_list || (ended && mode >= PING_PONG)) {
        udma->sets[ALTERNATE] ^= bit;
    }
    if (ended && mode <= PING_PONG) {
        interrupt(udma, channel);
        if (mode != PING_PONG || !next_task_is_ready(udma, channel)) {
            stop(udma, channel);
        }
    }
}

static bool serve(struct udma *udma, unsigned channel)
{
    uint32_t bit = 1U << channel;
    uint32_t address = task_address(udma, channel);
    struct udma_task task;
    if (!move(udma, address, &task, sizeof task, false)) {
        return false;
    }
    enum udma_mode mode = task.control & MODE_BITS;
    if (mode == STOP) {
        stop(udma, channel);
        return true;
    }
    bool is_list = mode == MEMORY_LIST || mode == PERIPHERAL_LIST;
    bool in_burst = (udma->bursts | udma->pulses | udma->running) & bit;
    uint32_t count = is_list ? 4 : in_burst ? 1U << (task.control >> 14 & 0xF) : 1;
    uint32_t left = items_left(task.control);
    udma->pulses &= mode == PERIPHERAL_LIST ? UINT32_MAX : ~bit;
    if (!move_items(udma, &task, count < left ? count : left) ||
        !move(udma, address + offsetof(struct udma_task, control), &task.control, 4, true)) {
        return false;
    }
    /* The last items, too few for a burst, may come singly. */
    if (!is_list && count < left && left - count < count) {
        udma->sets[BURST_ONLY] &= ~bit;
    }
    go_on(udma, channel, mode, count >= left);
    return true;
}

void udma_wake(struct peripheral *self)
{
    struct udma *udma = (struct udma *)self;
    uint32_t channels = asking(udma);
    channels = channels & udma->sets[URGENT] ? channels & udma->sets[URGENT] : channels;
    uint32_t present_pc = self->board->pc;
    self->board->pc = udma->place.calls[0];
    if (channels && !serve(udma, (unsigned)__builtin_ctz(channels))) {
        stop(udma, (unsigned)__builtin_ctz(channels));
        udma->error = 1;
    }
    self->board->pc = present_pc;
    udma_update(udma);
}
