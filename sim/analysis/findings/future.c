/* Each question is a function that runs in the copy, with listeners of its own. */
#include "sim/analysis/findings/future.h"

#include "hw_model/armv7m/bus_timing.h"
#include "sim/analysis/findings/actors.h"

#define SAMPLED_ACCESSES  64U
#define SAMPLE_CYCLES     (FUTURE_CYCLES / 4) /* a loop with a WFI makes one pass an interrupt */
#define LEAST_PASSES      3U
#define TIGHT_PASS_CYCLES 400U

/* The native engine executes every pass of a loop, and one that reads a register is slow. */
#define MOST_REGISTER_READS (1U << 22)

static bool look_ahead(const struct findings *findings, void (*look)(struct cpu *, void *),
                       void *state, size_t size)
{
    const struct subject *subject = findings->subject;
    return subject->look_ahead && subject->look_ahead(subject->simulation, look, state, size);
}

static void on_trouble(void *context, const struct hw_event *event)
{
    if (event->kind == HW_RESET_CAUSE || event->id >= HW_FIRST_FATAL_PROBLEM) {
        board_stop(context);
    }
}

static void stop_at_trouble(struct board *board)
{
    board_listen(board, HW_RESET_CAUSE, on_trouble, board);
    board_listen(board, HW_PROBLEM, on_trouble, board);
}

static void run_for(struct cpu *cpu, uint64_t cycles)
{
    cpu->pause_cycle = cpu->board->cycle + cycles;
    cpu->run(cpu);
}

/* ---- Waiting for an event ---- */

struct awaited_event {
    const struct observation *observation;
    enum hw_event_kind kind;
    unsigned exception;
    const bool *threads;
    uint32_t word;
    uint64_t time;
};

static bool is_input(uint32_t address)
{
    const struct chip_block *block =
        address < ARM_PRIVATE_BUS_BASE ? board_block_at(address) : NULL;
    return block &&
           (block->family->traits & (CHIP_TAKES_INPUT | CHIP_COUNTS_TIME)) == CHIP_TAKES_INPUT;
}

static bool is_awaited(const struct awaited_event *awaited, const struct hw_event *event)
{
    const struct observation *observation = awaited->observation;
    const struct board *board = observation->subject.cpu->board;
    switch (event->kind) {
    case HW_MASK:
        return event->value == 0;
    case HW_LEAVE:
        return !board->due && board_active_exception(board) == 0;
    case HW_SWITCH:
        for (unsigned i = 0; i < observation->run.thread_count; i++) {
            if (observation->threads[i].id == event->id) {
                return awaited->threads[i];
            }
        }
        return true; /* one that has not run before */
    case HW_WRITE:
        return event->address == awaited->word;
    case HW_REGISTER:
        return !event->value && is_input(event->address);
    default:
        return event->id == awaited->exception;
    }
}

static void on_event(void *context, const struct hw_event *event)
{
    struct awaited_event *awaited = context;
    struct board *board = awaited->observation->subject.cpu->board;
    if (!board->stopped && is_awaited(awaited, event)) {
        awaited->time = event->time;
        board_stop(board);
    }
}

static void await_event(struct cpu *cpu, void *state)
{
    struct awaited_event *awaited = state;
    stop_at_trouble(cpu->board);
    board_listen_without_repeats(cpu->board, awaited->kind, on_event, awaited);
    if (awaited->word) {
        cpu->watch(cpu, awaited->word, CPU_WATCH_WRITE);
    }
    if (awaited->threads) {
        board_listen_without_repeats(cpu->board, HW_REGISTER, on_event, awaited);
    }
    run_for(cpu, FUTURE_CYCLES);
}

static uint64_t time_of(const struct findings *findings, enum hw_event_kind kind,
                        unsigned exception)
{
    struct awaited_event awaited = {findings->observation, kind, exception, .time = HW_NEVER};
    return look_ahead(findings, await_event, &awaited, sizeof awaited) ? awaited.time : 0;
}

uint64_t future_unmasking(const struct findings *findings)
{
    return time_of(findings, HW_MASK, 0);
}

uint64_t future_thread_mode(const struct findings *findings)
{
    return time_of(findings, HW_LEAVE, 0);
}

uint64_t future_entry(const struct findings *findings, unsigned exception)
{
    return time_of(findings, HW_ENTER, exception);
}

bool future_writes(const struct findings *findings, uint32_t address)
{
    struct awaited_event awaited = {findings->observation, HW_WRITE, .word = address,
                                    .time = HW_NEVER};
    return !look_ahead(findings, await_event, &awaited, sizeof awaited) || awaited.time != HW_NEVER;
}

bool future_runs_any(const struct findings *findings, const bool threads[MAX_THREADS])
{
    struct awaited_event awaited = {findings->observation, HW_SWITCH, .threads = threads,
                                    .time = HW_NEVER};
    return !look_ahead(findings, await_event, &awaited, sizeof awaited) || awaited.time != HW_NEVER;
}

/* ---- Watching a loop ---- */

struct sampled_word {
    uint32_t address, value;
    unsigned reads;
    uint64_t read_at;
    bool is_written, has_changed;
};

struct loop_watch {
    struct cpu *cpu;
    uint64_t end_cycle;
    uint32_t thread, running; /* the engine's numbers */
    unsigned exception;       /* of the handler that is watched, or 0 */
    bool waits_first;         /* for FUTURE_CYCLES */

    enum { WATCH_OFF, WATCH_WAITING, WATCH_SAMPLING } phase;
    unsigned accesses, word_count;
    struct sampled_word words[MAX_POLLED + 1];
    bool is_tight;
    bool does_more; /* than poll */
    struct poll poll;
};

static void on_switch(void *context, const struct hw_event *event)
{
    struct loop_watch *watch = context;
    watch->running = event->id;
    watch->cpu->trace_accesses(watch->cpu,
                               watch->phase == WATCH_SAMPLING && event->id == watch->thread);
}

static void sample(struct loop_watch *watch, const struct hw_event *event)
{
    uint32_t value = event->kind == HW_REGISTER ? event->args[0] : 0;
    struct sampled_word *word = watch->words;
    while (word < watch->words + watch->word_count && word->address != event->address) {
        word++;
    }
    if (word == watch->words + COUNT_OF(watch->words)) {
        watch->does_more = true;
        return;
    }
    if (word == watch->words + watch->word_count) {
        *word = (struct sampled_word){event->address, .value = value};
        watch->word_count++;
    }
    if (!event->value) {
        watch->is_tight |= word->reads++ > 0 && event->cycle - word->read_at < TIGHT_PASS_CYCLES;
        word->read_at = event->cycle;
    }
    word->is_written |= event->value != 0;
    word->has_changed |= word->value != value;
}

/* The `value` of both kinds of access is 1 for a write. */
static void on_access(void *context, const struct hw_event *event)
{
    struct loop_watch *watch = context;
    struct board *board = watch->cpu->board;
    if (watch->phase == WATCH_OFF || event->address == 0) {
        return;
    }
    if (watch->running != watch->thread || board_active_exception(board) != watch->exception) {
        /* Whoever looks for input may then start what the loop waits for. */
        if (watch->phase == WATCH_WAITING && !event->value && is_input(event->address)) {
            watch->does_more = true;
            watch->cpu->pause_cycle = board->cycle;
        }
        return;
    }
    watch->does_more |= event->kind == HW_REGISTER && event->value;
    if (watch->phase == WATCH_SAMPLING) {
        sample(watch, event);
    }
    unsigned enough = watch->phase == WATCH_SAMPLING ? SAMPLED_ACCESSES : MOST_REGISTER_READS;
    if (++watch->accesses >= enough || watch->does_more) {
        watch->cpu->pause_cycle = board->cycle;
    }
}

/* Lets the board run on without the CPU, to see what its peripherals do by themselves. */
static enum poll_source source_of(struct board *board, const struct sampled_word *word)
{
    if (word->address < BOARD_REGISTERS_BASE) {
        return POLL_VARIABLE;
    }
    const struct chip_block *block = board_block_at(word->address);
    if (!block || !block->family->type) {
        return POLL_UNMODELLED;
    }
    const struct chip_family *family = block->family;
    uint32_t enable = word->address / CHIP_PAGE_SIZE * CHIP_PAGE_SIZE + family->enable.offset;
    uint32_t before = board_read(board, word->address, 4).value;
    board_advance(board, board->cycle + FUTURE_CYCLES);
    if (word->has_changed || board_read(board, word->address, 4).value != before) {
        return family->traits == CHIP_TAKES_INPUT ? POLL_INPUT : POLL_TIMED;
    }
    if (family->enable.mask && !(board_read(board, enable, 4).value & family->enable.mask)) {
        return POLL_SWITCHED_OFF;
    }
    if (family->traits & CHIP_COUNTS_TIME) {
        return POLL_TIMED;
    }
    bool is_nvic = word->address >= ARM_PRIVATE_BUS_BASE && !family->enable.mask;
    return (family->traits & CHIP_TAKES_INPUT) || is_nvic ? POLL_INPUT : POLL_SETTLED;
}

static void sum_up(struct loop_watch *watch)
{
    struct poll *poll = &watch->poll;
    unsigned written = 0;
    for (unsigned i = 0; i < watch->word_count; i++) {
        written += watch->words[i].is_written;
    }
    for (const struct sampled_word *word = watch->words; word < watch->words + watch->word_count;
         word++) {
        if (word->is_written) {
            continue;
        }
        if (word->reads < LEAST_PASSES || poll->count == MAX_POLLED) {
            watch->does_more = true;
        } else {
            enum poll_source source = source_of(watch->cpu->board, word);
            /* Among other things, such a register is a setting: a delay reads the clock's. */
            if (source != POLL_SETTLED || (watch->is_tight && watch->word_count - written == 1)) {
                poll->words[poll->count].address = word->address;
                poll->words[poll->count++].source = source;
            }
        }
    }
    watch->does_more |= written > 1;
    poll->does_other_work = written > 0 || !watch->is_tight;
}

static void watch_loop(struct cpu *cpu, void *state)
{
    struct loop_watch *watch = state;
    struct board *board = cpu->board;
    stop_at_trouble(board);
    board_listen(board, HW_SWITCH, on_switch, watch);
    board_listen(board, HW_ACCESS, on_access, watch);
    board_listen_without_repeats(board, HW_REGISTER, on_access, watch);
    run_for(cpu, watch->end_cycle - board->cycle);
    if (watch->waits_first) {
        watch->phase = WATCH_WAITING;
        run_for(cpu, FUTURE_CYCLES);
    }
    watch->phase = WATCH_SAMPLING;
    watch->accesses = 0;
    cpu->trace_accesses(cpu, watch->running == watch->thread);
    run_for(cpu, watch->does_more ? 0 : SAMPLE_CYCLES);
    watch->does_more |= board->stopped;
    watch->phase = WATCH_OFF;
    sum_up(watch);
}

static struct loop_watch watch_future(const struct findings *findings,
                                      const struct observed_thread *thread, bool waits_first)
{
    const struct run_state *run = &findings->observation->run;
    struct loop_watch watch = {
        .cpu = findings->subject->cpu,
        .end_cycle = run->end_cycle,
        .thread = thread ? thread->id : run->thread->id,
        .running = run->thread->id,
        .exception = thread || !run->frame ? 0 : run->frame->exception,
        .waits_first = waits_first,
    };
    bool has_looked = look_ahead(findings, watch_loop, &watch, sizeof watch);
    watch.does_more |= !has_looked;
    return watch;
}

static bool find_poll(const struct findings *findings, const struct observed_thread *thread,
                      bool waits_first, struct poll *poll)
{
    struct loop_watch watch = watch_future(findings, thread, waits_first);
    *poll = watch.poll;
    return !watch.does_more && poll->count > 0;
}

bool future_polls(const struct findings *findings, const struct observed_thread *thread,
                  struct poll *poll)
{
    return find_poll(findings, thread, false, poll);
}

bool future_awaits_input(struct findings *findings)
{
    uint32_t pcs[FINDING_MAX_FRAMES];
    struct poll poll;
    bool waits = false;
    if (actors_waiting_loop(findings, pcs, findings_backtrace(findings, NULL, pcs)) &&
        future_polls(findings, NULL, &poll)) {
        for (unsigned i = 0; i < poll.count; i++) {
            waits |= poll.words[i].source == POLL_INPUT;
        }
    }
    return waits;
}

bool future_is_silent(const struct findings *findings, const struct observed_thread *thread)
{
    struct loop_watch watch = watch_future(findings, thread, false);
    return !watch.does_more && watch.word_count == 0;
}

bool future_keeps_polling(const struct findings *findings, const struct observed_thread *thread,
                          const struct poll *poll)
{
    struct poll later;
    bool is_same = find_poll(findings, thread, true, &later) && later.count == poll->count;
    for (unsigned i = 0; is_same && i < later.count; i++) {
        is_same = false;
        for (unsigned j = 0; j < poll->count; j++) {
            is_same |= later.words[i].address == poll->words[j].address;
        }
    }
    return is_same;
}
