/* The program under observation, and how to speak of a place in it. */
#ifndef SIM_ANALYSIS_OBSERVER_SUBJECT_H
#define SIM_ANALYSIS_OBSERVER_SUBJECT_H

#include <stdbool.h>
#include <stdint.h>

#include "hw_model/engines/cpu.h"
#include "sim/input/scenario/scenario.h"
#include "sim/program/symbols.h"
#include "sim/support/string_list.h"

struct dialog_progress;
struct simulation;

/* A word of memory that has led to a crash. */
struct traced_word {
    const char *name; /* of its place in a frame: "xPSR" */
    uint32_t address, value;
    uint32_t writer; /* the instruction that last wrote it, or 0 if that is not known */
    uint32_t value_before;
};

/* A context has read a variable, another has changed it, and the first has then written it. */
struct stale_read {
    uint32_t address, size, fresh_value;
    uint32_t load, store;
    uint64_t from_cycle, to_cycle; /* the read is the load's last in this time */
    uint64_t write_cycle;
    bool is_read_again; /* by the same context, after the change */
    enum stale_effect { STALE_UNKNOWN, STALE_HARMLESS, STALE_CHANGES_WRITE } effect;
    bool was_cleared; /* the write was of 0 */
};

/* All of it must outlive whatever observes it. */
struct subject {
    const struct scenario *scenario;
    struct symbols *symbols; /* of the file that `cpu` runs */
    struct cpu *cpu;
    const char *engine; /* "native" or "firmware" */
    const char *timing; /* "estimated", "arm" or "instruction" */

    /* The folder that holds kernel/, firmware/ and hw_model/, as the compiler was given it. A
     * message names the user's line rather than one in there. May be null. */
    const char *library_root;

    /* The ARM build, which alone knows the board's memory map, and the SP in its vector table.
     * Null and 0 with estimated costs. */
    const char *image_path;
    uint32_t initial_sp;
    uint32_t flash_bytes, ram_bytes; /* that it takes */

    const struct dialog_progress *dialog; /* null unless there is a dialog to be judged */

    /* From a replay's token: the word on which the search saw a race, or 0. */
    uint32_t raced_address;
    bool wants_all_races;
    bool has_moved_interrupts; /* so nothing can be asked of how long things take */

    /* Sentences for the report's `unchecked` that are known before the run, as from the build. */
    struct string_list unchecked;
    struct string_list replaced; /* the user's files in whose place ticklab's own code runs */

    /* For subject_find_writers(); null if the run cannot be made again. */
    void (*find_writers)(void *simulation, uint64_t cycle, struct traced_word *words, size_t count);

    /* Once the run is over: calls `look` in a copy of it, paused just before its end, which has no
     * end and no listeners. `state` comes back as `look` left it. False if there is no such copy.
     */
    bool (*look_ahead)(void *simulation, void (*look)(struct cpu *cpu, void *state), void *state,
                       size_t size);

    /* Once the run is over: sets the last two of each, by making the run again. Null if it cannot
     * be. */
    void (*try_fresh_values)(const struct subject *subject, struct stale_read *reads, size_t count);
    void *simulation;

    /* Has a run that starts afresh move the same interrupts as this one. May be null. */
    void (*repeat_moves)(void *moves, struct simulation *simulation);
    void *moves;
};

/* "os.c:41", or the scenario's own "demo.json:9" for a generated line. Without debug information
 * it is the function's name, or else the address. The caller frees it. */
char *subject_where(const struct subject *subject, uint32_t pc);

/* Is this code ours (kernel, board support, port, C library) rather than the user's? */
bool subject_is_library(const struct subject *subject, uint32_t pc);
bool subject_is_library_file(const struct subject *subject, const char *path);

/* Is it the native engine's own, in the place of assembly that the board would run? */
bool subject_is_stand_in(const struct subject *subject, uint32_t pc);

/* A project or an image is somebody else's work, which may lack whatever a scenario expects. */
static inline bool subject_is_foreign(const struct subject *subject)
{
    return subject->scenario->project || subject->scenario->image;
}

/* The scenario's name for a function or variable, or else its C name. The caller frees it. */
char *subject_name(const struct subject *subject, uint32_t address, uint32_t size);

/* Once the run is over: finds who wrote the values that the words had at the problem of `cycle`. It
 * takes as long as the run did. */
static inline void subject_find_writers(const struct subject *subject, uint64_t cycle,
                                        struct traced_word *words, size_t count)
{
    if (subject->find_writers) {
        subject->find_writers(subject->simulation, cycle, words, count);
    }
}

/* The function in the vector table for this exception, or 0. */
uint32_t subject_handler(const struct subject *subject, unsigned exception);

/* Reads an unsigned number of 1, 2, 4 or 8 bytes; 0 where the program has no memory. */
uint64_t subject_read(const struct subject *subject, uint32_t address, unsigned size);

/* The number at a place, by its type. Signed ones are extended. */
uint64_t subject_read_integer(const struct subject *subject, const struct symbol_place *place);
double subject_read_real(const struct subject *subject, const struct symbol_place *place);

/* A string in the program's memory, cut short if it is long. The caller frees it. */
char *subject_read_string(const struct subject *subject, uint32_t address);

#endif
