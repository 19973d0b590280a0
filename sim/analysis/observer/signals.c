/* What an instrument on the board would show: the pins, the serial line and the interrupt mask. */
#include <string.h>

#include "sim/analysis/observer/internal.h"

/* Bursts grow with their distance from the first, so a few serve for a window of any length. */
#define BURST_FRACTION 128U

RARE static void open_burst(struct observed_pin *pin, uint64_t time)
{
    if (pin->burst_count < KEPT_BURSTS) {
        pin->bursts[pin->burst_count++] = (struct observed_burst){time, time, 1};
        pin->burst_closes = time + (time - pin->bursts[0].start) / BURST_FRACTION;
    }
}

static void on_pin(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_pin *pin = &observer->observation.pins[event->id];
    if (event->time < pin->burst_closes) {
        struct observed_burst *burst = &pin->bursts[pin->burst_count - 1];
        burst->end = event->time;
        burst->edges++;
    } else {
        open_burst(pin, event->time);
    }
    pin->level = event->value != 0;
    if (pin->level) {
        recurrence_add(&pin->rises, event->time);
    } else if (pin->edges.count > 0) {
        tally_add(&pin->high, event->time - pin->edges.last);
    }
    recurrence_add(&pin->edges, event->time);
}

static void on_uart(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    if (observer->observation.uart.length < observer->uart_limit) {
        text_append_n(&observer->observation.uart, &(char){(char)event->value}, 1);
    }
    observer->observation.run.uart_count++;
}

static void measure_mask(struct observed_masking *masking, uint64_t time)
{
    if (time - masking->since > masking->longest) {
        masking->longest = time - masking->since;
        masking->longest_pc = masking->pc;
    }
}

static bool lies_in(struct extent extent, uint32_t pc)
{
    return pc - extent.address < extent.size;
}

/* A function that does nothing but mask is no place to look; its caller is. */
RARE static void find_masking_caller(struct observer *observer)
{
    struct cpu *cpu = observer->observation.subject.cpu;
    uint32_t pcs[2];
    if (cpu->backtrace(cpu, CPU_RUNNING, pcs, COUNT_OF(pcs)) == COUNT_OF(pcs)) {
        observer->observation.run.masking.pc = pcs[1];
    }
}

static void on_mask(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    struct observed_masking *masking = &observer->observation.run.masking;
    const struct extent *maskers = observer->described.maskers;
    masking->masked = event->value != 0;
    if (!masking->masked) {
        measure_mask(masking, event->time);
        return;
    }
    masking->pc = event->pc;
    masking->began = masking->since = event->time;
    if (lies_in(maskers[0], event->pc) || lies_in(maskers[1], event->pc)) {
        find_masking_caller(observer);
    }
}

static void forget_edges(struct observed_pin *pin)
{
    pin->edges = pin->rises = (struct recurrence){0};
    pin->high = (struct tally){0};
    pin->first_level = pin->level;
    pin->burst_count = 0;
    pin->burst_closes = 0;
}

/* The priority from which on interrupts are held off. BASEPRI's changes come as HW_REGISTER. */
static void tell_mask_level(void *context, const struct hw_event *event)
{
    struct observer *observer = context;
    const struct board *board = observer->observation.subject.cpu->board;
    if (event->kind == HW_MASK || (event->address == 0 && event->value != 0)) {
        uint32_t level = board->basepri ? board->basepri >> 5 : KERNEL_MASK_OPEN;
        TELL(observer, KERNEL_MASK, .value = board->primask || board->faultmask ? 0 : level,
             .time = event->time, .thread = acting_thread(observer), .pc = event->pc);
    }
}

/* Listening to every register costs time, so it is done only for a listener. */
void signals_start(struct observer *observer)
{
    if (observer->observation.listeners[KERNEL_MASK].count > 0) {
        board_listen(observer->observation.subject.cpu->board, HW_MASK, tell_mask_level, observer);
        board_listen(observer->observation.subject.cpu->board, HW_REGISTER, tell_mask_level,
                     observer);
    }
}

void signals_reset(struct observer *observer)
{
    struct board *board = observer->observation.subject.cpu->board;
    for (unsigned i = 0; i < HW_PIN_COUNT; i++) {
        observer->observation.pins[i].level = false;
        forget_edges(&observer->observation.pins[i]);
    }
    board_listen(board, HW_PIN, on_pin, observer);
    board_listen(board, HW_UART_TX, on_uart, observer);
    board_listen_without_repeats(board, HW_MASK, on_mask, observer); /* it keeps only the longest */
}

void signals_launch(struct observer *observer, uint64_t time)
{
    for (unsigned i = 0; i < HW_PIN_COUNT; i++) {
        forget_edges(&observer->observation.pins[i]);
    }
    memset(observer->observation.run.marks, 0, sizeof observer->observation.run.marks);
    observer->observation.run.masking.began = observer->observation.run.masking.since = time;
    observer->observation.run.masking.longest = 0;
}

void signals_finish(struct observer *observer)
{
    struct observed_masking *masking = &observer->observation.run.masking;
    masking->longest_ended = masking->longest;
    if (masking->masked && !observer->observation.run.asleep) {
        measure_mask(masking, observer->observation.run.end);
    }
}
