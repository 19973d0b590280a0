/* Copies of several words, which an interrupt can cut in two.
 *
 * The host makes such a copy all at once, so the engine acts it out around that. Before a read, it
 * gathers the words at one a cycle, and leaves them in the source until the host has taken them.
 * After a write, it puts the old contents back, and stores the new ones at one a cycle. */
#include <string.h>

#include "hw_model/engines/native/engine.h"

static uint32_t bytes_to_next_word(struct native_span span, uint32_t done)
{
    uint32_t bytes = 4 - (uint32_t)((span.address + done) % 4);
    return bytes < span.size - done ? bytes : span.size - done;
}

static uint32_t gaps_between_words(struct native_span span)
{
    return (uint32_t)((span.address + span.size - 1) / 4 - span.address / 4);
}

/* No interrupt can come, and nobody looks. */
static bool goes_unseen(const struct native_engine *engine, struct native_span span)
{
    const struct board *board = engine->board;
    return !engine->tracing && !board->due &&
           board->cycle + gaps_between_words(span) < board->deadline &&
           !native_is_watched(span.address, span.size,
                              CPU_WATCH_READ | CPU_WATCH_WRITE | NATIVE_TRACED);
}

/* Between the program's memory and `buffer`, at a word a cycle. */
static void move_words(struct native_engine *engine, struct native_span span, uint8_t *buffer,
                       bool writes)
{
    uint8_t *to = writes ? (uint8_t *)span.address : buffer;
    const uint8_t *from = writes ? buffer : (uint8_t *)span.address;
    for (uint32_t done = 0, bytes = 0; done < span.size; done += bytes) {
        if (done > 0) {
            native_pass(engine, 1);
        }
        bytes = bytes_to_next_word(span, done);
        if (!writes) { /* a listener hears of any load before it is made */
            native_tell_access(engine, span.address + done, bytes, false);
        }
        memcpy(to + done, from + done, bytes);
        if (writes) {
            native_tell_access(engine, span.address + done, bytes, true);
        }
    }
}

static bool overlap(struct native_span a, struct native_span b)
{
    return a.address < b.address + b.size && b.address < a.address + a.size;
}

/* What lies on a stack may be gone by the next entry, and the engine's own frames in its place. */
bool native_copy_has_parts(const struct native_engine *engine, uintptr_t address, size_t size)
{
    return address >= NATIVE_STACKS_END && size > 0 && size <= NATIVE_LONGEST_COPY &&
           native_is_variable(engine, address, size);
}

void native_copy_read(struct native_engine *engine, struct native_span source,
                      struct native_span destination)
{
    if (goes_unseen(engine, source)) {
        engine->board->cycle += gaps_between_words(source);
        engine->copy.cycles_ahead += gaps_between_words(source);
        return;
    }
    uint8_t *memory = (uint8_t *)source.address;
    uint8_t gathered[source.size];
    move_words(engine, source, gathered, false);
    engine->copy.cycles_ahead += gaps_between_words(source);
    if (!overlap(source, destination) && memcmp(memory, gathered, source.size) != 0) {
        engine->copy.lent = source;
        memcpy(engine->copy.of_source, memory, source.size);
        memcpy(memory, gathered, source.size);
    }
}

void native_copy_expect_write(struct native_engine *engine)
{
    memcpy(engine->copy.of_destination, (const void *)engine->store.address, engine->store.size);
}

static void write_words(struct native_engine *engine, struct native_span span)
{
    uint8_t *memory = (uint8_t *)span.address;
    uint8_t written[span.size];
    memcpy(written, memory, span.size);
    memcpy(memory, engine->copy.of_destination, span.size);
    move_words(engine, span, written, true);
}

uint64_t native_copy_finish(struct native_engine *engine, uint64_t cycles)
{
    struct native_store store = engine->store;
    struct native_span span = {store.address, store.size};
    uint32_t ahead = engine->copy.cycles_ahead;
    if (engine->copy.lent.size) {
        memcpy((void *)engine->copy.lent.address, engine->copy.of_source, engine->copy.lent.size);
        engine->copy.lent.size = 0;
    }
    if (store.size && store.in_parts) {
        engine->store.size = engine->copy.cycles_ahead = 0; /* which no handler is to inherit */
        ahead += gaps_between_words(span);
        if (goes_unseen(engine, span)) {
            engine->board->cycle += gaps_between_words(span);
        } else {
            uint32_t pc = engine->board->pc;
            engine->board->pc = store.pc;
            write_words(engine, span);
            engine->board->pc = pc;
        }
    }
    uint32_t counted = ahead < cycles ? ahead : (uint32_t)cycles;
    engine->copy.cycles_ahead = ahead - counted;
    return cycles - counted;
}
