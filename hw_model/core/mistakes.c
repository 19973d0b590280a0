#include "hw_model/core/mistakes.h"

#include <stdarg.h>
#include <stdio.h>

#include "hw_model/core/parts.h"

#define NEARLY_ALL_BITS 28 /* as in ~(1 << n) */

struct sentence {
    char text[320];
};

__attribute__((format(printf, 2, 0))) static struct sentence
compose(const struct peripheral *self, const char *format, va_list arguments)
{
    struct sentence sentence;
    int length = snprintf(sentence.text, sizeof sentence.text, "%.80s: ", self->name);
    (void)vsnprintf(sentence.text + length, sizeof sentence.text - (size_t)length, format,
                    arguments);
    return sentence;
}

void peripheral_mark(const struct peripheral *self, struct hw_place *place)
{
    struct board *board = self->board;
    *place = (struct hw_place){{board->pc},
                               .depth = 1,
                               .exception = (uint8_t)board_active_exception(board),
                               .time = board_time(board)};
    board_emit(board, &(struct hw_event){.kind = HW_PLACE, .pc = board->pc, .blank = place});
}

void board_misuse_from(struct board *board, const struct hw_place *place, const char *text)
{
    bool is_marked = place && place->depth > 0;
    board_emit(board, &(struct hw_event){.kind = HW_PROBLEM,
                                         .id = HW_MISUSE,
                                         .pc = is_marked ? place->calls[0] : board->pc,
                                         .place = is_marked ? place : NULL,
                                         .text = text});
}

void peripheral_misuse(struct peripheral *self, const char *format, ...)
{
    if (board_is_news(self->board, self, format, 0)) {
        va_list arguments;
        va_start(arguments, format);
        board_misuse_from(self->board, NULL, compose(self, format, arguments).text);
        va_end(arguments);
    }
}

void peripheral_misuse_here(struct peripheral *self, const char *format, ...)
{
    if (board_is_news(self->board, self, format, self->board->pc)) {
        va_list arguments;
        va_start(arguments, format);
        board_misuse_from(self->board, NULL, compose(self, format, arguments).text);
        va_end(arguments);
    }
}

void peripheral_misuse_from(struct peripheral *self, const struct hw_place *place,
                            const char *format, ...)
{
    if (board_is_news(self->board, self, format, place->calls[0] + 31 * place->calls[1])) {
        va_list arguments;
        va_start(arguments, format);
        board_misuse_from(self->board, place, compose(self, format, arguments).text);
        va_end(arguments);
    }
}

void peripheral_suspect(struct peripheral *self, struct hw_suspicion suspicion, const char *format,
                        ...)
{
    if (board_is_news(self->board, self, format, suspicion.pc + 0x9E3779B1U * suspicion.bits)) {
        va_list arguments;
        va_start(arguments, format);
        struct sentence sentence = compose(self, format, arguments);
        va_end(arguments);
        board_emit(self->board, &(struct hw_event){.kind = HW_SUSPICION,
                                                   .pc = self->board->pc,
                                                   .suspicion = &suspicion,
                                                   .text = sentence.text});
    }
}

/* A byte or two of that value may be data. */
bool board_is_unwritten(uint32_t word, uint32_t address, uint32_t size)
{
    unsigned count = 0;
    for (unsigned byte = 0; byte < 4; byte++) {
        bool is_unwritten = (word >> (8 * byte) & 0xFF) == BOARD_UNWRITTEN_BYTE;
        if (!is_unwritten && byte - address % 4 < size) {
            return false;
        }
        count += is_unwritten;
    }
    return count >= 3;
}

void board_suspect_unwritten(struct board *board, uint32_t address)
{
    static const char text[] = "holds 0xCD in each byte here and anything on a board; give it a "
                               "value before it is read";
    if (board_is_news(board, board, text, board->pc)) {
        struct hw_suspicion suspicion = {HW_IF_RELIED_ON, board->pc, address, 0, 0};
        board_emit(board, &(struct hw_event){.kind = HW_SUSPICION,
                                             .pc = board->pc,
                                             .suspicion = &suspicion,
                                             .text = text});
    }
}

void board_need_firmware_engine(struct board *board, bool can_go_on, const char *reason)
{
    if (board_is_news(board, board, reason, 0)) {
        board_problem(board, HW_NEEDS_FIRMWARE_ENGINE, 0, !can_go_on, "%s", reason);
    }
    if (!can_go_on) {
        board_stop(board);
    }
}

/* The system's page has one list of names, which is the NVIC's. */
static struct chip_name name_of(const struct peripheral *self, uint32_t offset)
{
    const struct chip_block *block = self->block->family->registers
                                         ? self->block
                                         : chip_block_named(self->board->parts->chip, "NVIC");
    return chip_name_in(block->family->registers, 4, offset);
}

uint32_t peripheral_fit(struct peripheral *self, uint32_t offset, uint32_t value, uint32_t mask)
{
    if ((value & ~mask) && value != UINT32_MAX &&
        board_is_news(self->board, self, &self->last_read, offset)) {
        board_problem(self->board, HW_MISUSE, 0, 0,
                      "%s: %s holds %s up to %u, so %u became %u; choose a value that fits",
                      self->name, name_of(self, offset).text, mask & 1 ? "numbers" : "even numbers",
                      mask, value, value & mask);
    }
    return value & mask;
}

void peripheral_drop_store(struct peripheral *self, uint32_t offset, const char *remedy)
{
    if (board_is_news(self->board, self, remedy, self->board->pc)) {
        board_problem(self->board, HW_MISUSE, 0, 0,
                      "%s: %s can only be read, so the write is dropped; %s", self->name,
                      name_of(self, offset).text, remedy);
    }
}

void peripheral_check_setting(struct peripheral *self, uint32_t offset, uint32_t value,
                              uint32_t state, uint32_t clear_offset)
{
    bool removes_bits = peripheral_is_writing_back(self, offset) &&
                        !(value & ~self->last_read.value) && (self->last_read.value & ~value);
    self->last_read.cycle = 0;
    if ((state & ~value) &&
        (value == 0 || removes_bits || __builtin_popcount(value) >= NEARLY_ALL_BITS)) {
        peripheral_misuse_here(self, "a 0 in %s turns nothing off; write a 1 to %s",
                               name_of(self, offset).text, name_of(self, clear_offset).text);
    }
}

/* The same values can come of right code: `ICR = MIS & mask` may write 0, and `flags = ISC;
 * ISC = flags` writes back what it read. So only the code can tell. */
__attribute__((cold)) static void suspect_clearing(struct peripheral *self, uint32_t offset,
                                                   uint32_t value, uint32_t state)
{
    static const char with_zero[] = "a 0 in %s clears nothing; write a 1 to the bit, with =";
    static const char with_or[] = "%s reads as all the bits that are set, so |= clears the others "
                                  "too; write the one bit with =";
    struct peripheral_read read = self->last_read;
    uint32_t address = self->address / CHIP_PAGE_SIZE * CHIP_PAGE_SIZE + offset;
    struct hw_suspicion suspicion = {HW_IF_CONSTANT, self->board->pc, address, 0, 0};
    bool is_widened = false;
    if (peripheral_is_writing_back(self, offset)) {
        is_widened = read.value && !(read.value & ~value);
        suspicion = (struct hw_suspicion){is_widened ? HW_IF_ORED : HW_IF_CLEARED, read.pc, address,
                                          is_widened ? read.value : state & ~value, 0};
    } else if (value) {
        return;
    }
    if (is_widened && __builtin_popcount(value) == 1) {
        return;
    }
    if (is_widened && read.cycle == self->board->cycle) {
        peripheral_misuse_here(self,
                               "a bit-band store writes back all of %s, and so clears the other "
                               "flags too; write the one bit to the register itself",
                               name_of(self, offset).text);
    } else if (board_is_news(self->board, self, &self->flags_were_read,
                             suspicion.pc + 0x9E3779B1U * suspicion.bits)) {
        peripheral_suspect(self, suspicion, is_widened ? with_or : with_zero,
                           name_of(self, offset).text);
    }
}

void peripheral_check_clearing(struct peripheral *self, uint32_t offset, uint32_t value,
                               uint32_t state)
{
    if (state && (!value || (self->last_read.offset == offset && self->last_read.value))) {
        suspect_clearing(self, offset, value, state);
    }
    self->last_read.cycle = self->last_read.value = 0;
}
