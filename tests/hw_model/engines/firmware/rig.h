/* Assembles a few lines, runs them on the firmware engine, and keeps every event.
 *
 * rig.inc has the macros that the lines may use. A test that uses the rig is a RIG_TEST, and is
 * listed as RIG(name). */
#ifndef TESTS_HW_MODEL_ENGINES_FIRMWARE_RIG_H
#define TESTS_HW_MODEL_ENGINES_FIRMWARE_RIG_H

#include "hw_model/engines/firmware/firmware_engine.h"
#include "sim/support/memory.h"
#include "tests/support/scratch.h"

#define RIG_ELF        "rig.elf"
#define RIG_DATA       0x20000100U
#define RIG_STACK_A    0x20001000U
#define RIG_STACK_B    0x20002000U
#define RIG_MAIN_STACK 0x20008000U

struct rig_event {
    struct hw_event event;
    uint32_t args[4];
    char text[200];
    uint32_t backtrace[8];
    size_t backtrace_length;
};

struct rig {
    struct firmware_options options;
    struct arm_image *image;
    struct symbols *symbols;
    struct board *board;
    struct cpu *cpu;
    bool done;
    ARRAY(struct rig_event) events;
    ARRAY(struct hw_event) notes;
    void *scratch;
};

#define RIG(name) cmocka_unit_test_setup_teardown(name, rig_enter, rig_leave)
#define RIG_TEST(name)                                                                             \
    static void name##_body(struct rig *rig);                                                      \
    static void name(void **state)                                                                 \
    {                                                                                              \
        name##_body(*state);                                                                       \
    }                                                                                              \
    static void name##_body(struct rig *rig)

int rig_enter(void **state);
int rig_leave(void **state);

/* Each of these takes a new program. rig_load() also makes the engine, ready for rig_go(). */
void rig_assemble(struct rig *rig, const char *source);
void rig_load(struct rig *rig, const char *source);
void rig_run(struct rig *rig, const char *source);

void rig_reset(struct rig *rig);
void rig_go(struct rig *rig); /* until `done`, a fault, or a virtual second */

uint32_t rig_address(const struct rig *rig, const char *function);
size_t rig_count(const struct rig *rig, enum hw_event_kind kind);

/* The nth event of a kind, from 0. It must exist. */
const struct rig_event *rig_record(const struct rig *rig, enum hw_event_kind kind, size_t n);
const struct hw_event *rig_event(const struct rig *rig, enum hw_event_kind kind, size_t n);

/* The cycles of the instructions between note n and the next. */
uint64_t rig_cycles_after_note(const struct rig *rig, size_t n);

/* The program reached `done`, having noted exactly these values. */
#define assert_notes(rig, ...)                                                                     \
    rig_check_notes(rig, (const uint32_t[]){__VA_ARGS__},                                          \
                    COUNT_OF(((const uint32_t[]){__VA_ARGS__})))
void rig_check_notes(const struct rig *rig, const uint32_t *values, size_t count);

#endif
