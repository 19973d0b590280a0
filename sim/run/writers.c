/* Finds the instructions that last wrote a few words, by running the program again with those words
 * watched. So no ordinary run pays for keeping track of them.
 *
 * The second run is in a child process, and leaves the first one's end as it is. It lacks whatever
 * was fed to the first from outside, so an answer counts only if the word ends up the same. */
#include "sim/run/writers.h"

#include <sys/mman.h>

#include "sim/run/child.h"

#define MOST_LATE_CYCLES  10000000U
#define MOST_EARLY_CYCLES 10000U

struct writer_search {
    struct simulation *simulation;
    uint64_t cycle;
    bool is_over;
    const struct traced_word *wanted; /* as the first run left them */
    size_t count;
    struct traced_word words[]; /* as the second run has them so far */
};

static void on_write(void *context, const struct hw_event *event)
{
    struct writer_search *search = context;
    for (size_t i = 0; i < search->count && !search->is_over; i++) {
        struct traced_word *word = &search->words[i];
        if (word->address == event->address) {
            word->value_before = word->value;
            word->value = event->value;
            word->writer = event->pc;
        }
    }
}

/* The native engine dates a crash by its last look at the board, and the two runs have
 * different watches that make it look. */
static void on_problem(void *context, const struct hw_event *event)
{
    struct writer_search *search = context;
    bool is_same_crash = event->cycle + MOST_EARLY_CYCLES >= search->cycle;
    for (size_t i = 0; i < search->count; i++) {
        is_same_crash &= search->words[i].value == search->wanted[i].value;
    }
    search->is_over |= is_same_crash || event->cycle >= search->cycle;
}

static void run_again(void *context)
{
    struct writer_search *search = context;
    struct simulation *simulation = search->simulation;
    simulation_reset(simulation);
    for (size_t i = 0; i < search->count; i++) {
        simulation->cpu->watch(simulation->cpu, search->words[i].address, CPU_WATCH_WRITE);
    }
    board_listen(simulation->board, HW_WRITE, on_write, search);
    board_listen(simulation->board, HW_PROBLEM, on_problem, search);
    simulation_run_until(simulation, search->cycle + MOST_LATE_CYCLES);
}

void writers_find(void *simulation, uint64_t cycle, struct traced_word *words, size_t count)
{
    size_t size = sizeof(struct writer_search) + count * sizeof *words;
    struct writer_search *search = child_shared_memory(size);
    search->simulation = simulation;
    search->cycle = cycle;
    search->wanted = words;
    search->count = count;
    for (size_t i = 0; i < count; i++) {
        search->words[i].address = words[i].address;
    }
    bool has_run = child_run(run_again, search);
    for (size_t i = 0; i < count && has_run; i++) {
        if (search->words[i].value == words[i].value) {
            words[i].writer = search->words[i].writer;
            words[i].value_before = search->words[i].value_before;
        }
    }
    munmap(search, size);
}
