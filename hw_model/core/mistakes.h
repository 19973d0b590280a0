/* How a peripheral tells of a mistake that the chip accepts in silence, when peripheral_misuse() is
 * not enough: the mistake shows only later, or only the program's code can say whether it is one.
 *
 * Each `format` must be a literal, and is reported as "NAME: text". */
#ifndef HW_MODEL_CORE_MISTAKES_H
#define HW_MODEL_CORE_MISTAKES_H

#include "hw_model/core/peripheral.h"

/* Keeps the present instruction, with the calls that led to it. It costs a backtrace. */
void peripheral_mark(const struct peripheral *self, struct hw_place *place);

/* HW_MISUSE at a place that was marked, once for each format and place. */
__attribute__((format(printf, 3, 4))) void peripheral_misuse_from(struct peripheral *self,
                                                                  const struct hw_place *place,
                                                                  const char *format, ...);

/* The same with no name before the text, and however often it is called. A null place is here. */
void board_misuse_from(struct board *board, const struct hw_place *place, const char *text);

/* HW_SUSPICION, once for each format, instruction and set of bits. */
__attribute__((format(printf, 3, 4))) void
peripheral_suspect(struct peripheral *self, struct hw_suspicion suspicion, const char *format, ...);

/* What SRAM holds at power-on. An engine looks at a word when it is first read, so that stores pay
 * nothing: are the `size` bytes at `address` in it still as they were? */
#define BOARD_UNWRITTEN_BYTE 0xCD
bool board_is_unwritten(uint32_t word, uint32_t address, uint32_t size);
void board_suspect_unwritten(struct board *board, uint32_t address);

/* A store through a null pointer is dropped, as any to flash. But a switch that makes one has lost
 * its thread, and can only crash. */
static inline bool board_survives_null_store(const struct board *board)
{
    unsigned exception = board_active_exception(board);
    return exception != HW_SYSTICK && exception != HW_PENDSV;
}

/* The program does what the engine cannot follow. `reason` must be a literal. */
void board_need_firmware_engine(struct board *board, bool can_go_on, const char *reason);

/* The bits of `value` that the register holds. Losing others is a misuse, unless all were ones. */
uint32_t peripheral_fit(struct peripheral *self, uint32_t offset, uint32_t value, uint32_t mask);

/* A store to a register that can only be read. */
void peripheral_drop_store(struct peripheral *self, uint32_t offset, const char *remedy);

/* Registers in which a 1 acts and a 0 does nothing, where `|= bit` and `&= ~bit` go wrong. Tell of
 * each read of one, and check each store. `state` has the bits that are set before it. */
static inline void peripheral_note_read(struct peripheral *self, uint32_t offset, uint32_t value)
{
    self->last_read = (struct peripheral_read){offset, value, self->board->pc, self->board->cycle};
}

void peripheral_check_setting(struct peripheral *self, uint32_t offset, uint32_t value,
                              uint32_t state, uint32_t clear_offset);
void peripheral_check_clearing(struct peripheral *self, uint32_t offset, uint32_t value,
                               uint32_t state);

/* Does this store to `offset` closely follow a read of it? */
static inline bool peripheral_is_writing_back(const struct peripheral *self, uint32_t offset)
{
    enum { MOST_CYCLES = 40 }; /* unoptimised, through a local and with a computed address */
    return self->last_read.offset == offset && self->last_read.cycle > 0 &&
           self->board->cycle - self->last_read.cycle <= MOST_CYCLES;
}

/* The interrupt controller provides this. If a flag of the exception's source is raised, and only
 * the source's own mask holds it back: what would let it through. Else null. */
const char *board_exception_muted(const struct board *board, unsigned exception);

#endif
