/* The flash controller. It erases a block of 1 KiB to ones, and programs a word, or a buffer of 32,
 * by turning ones to zeros. The engine holds the flash itself, which changes as an operation ends.
 * The CPU runs on meanwhile, where a real one would wait for its next fetch. */
#include <string.h>

#include "hw_model/chips/tm4c123/tm4c123.h"

enum { FMA = 0x00, FMD = 0x04, FMC = 0x08, FCRIS = 0x0C, FCIM = 0x10, FCMISC = 0x14, FMC2 = 0x20 };
enum { FWBVAL = 0x30, FWB0 = 0x100, FSIZE = 0xFC0, SSIZE = 0xFC4, ROMSWMAP = 0xFCC };
enum { FMC_WRITE = 1, FMC_ERASE = 2, FMC_MASS_ERASE = 4, FMC2_WRITE_BUFFER = 1 };
enum {
    RIS_PROTECTED = 1,
    RIS_DONE = 1 << 1,
    RIS_EEPROM = 1 << 2,
    RIS_INVALID_DATA = 1 << 10,
    RIS_BITS = 0x2E07
};

#define WRITE_KEY    0xA442U
#define FLASH_BYTES  0x40000U
#define MEMORY_END   0x40000000U /* beyond it, FMA names a register to commit */
#define BLOCK_BYTES  1024U
#define BUFFER_WORDS 32U
#define WRITE_TICKS  (50 * HW_TICKS_PER_US) /* for each pair of words */
#define ERASE_TICKS  (15000 * HW_TICKS_PER_US)

struct flash {
    struct peripheral base;
    uint32_t fma, fmd, fmc, fmc2, ris, im, valid;
    uint32_t buffer[BUFFER_WORDS];
    uint32_t address, data; /* of the operation under way */
    struct hw_place place;
};

static void store(struct flash *flash, uint32_t address, const void *bytes, size_t size)
{
    const struct board_cpu *cpu = &flash->base.board->cpu;
    if (!cpu->write || !cpu->write(cpu->context, address, bytes, size)) {
        board_need_firmware_engine(
            flash->base.board, false,
            "the program changes flash below 0x10000, which the native engine cannot");
    }
}

static void program(struct flash *flash, uint32_t address, uint32_t word)
{
    const struct board_cpu *cpu = &flash->base.board->cpu;
    uint32_t old = UINT32_MAX;
    if (cpu->read) {
        cpu->read(cpu->context, address, &old, sizeof old);
    }
    if (word & ~old) {
        flash->ris |= RIS_INVALID_DATA;
    }
    if ((word & ~old) && word != UINT32_MAX) {
        peripheral_misuse_from(&flash->base, &flash->place,
                               "programming cannot turn a 0 into a 1, so 0x%08X at 0x%05X became "
                               "0x%08X; erase the block first",
                               word, address, word & old);
    }
    word &= old;
    store(flash, address, &word, sizeof word);
}

static void erase(struct flash *flash, uint32_t address, uint32_t size)
{
    uint8_t ones[BLOCK_BYTES];
    memset(ones, 0xFF, sizeof ones);
    for (uint32_t at = address & ~(BLOCK_BYTES - 1); size > 0;
         at += BLOCK_BYTES, size -= BLOCK_BYTES) {
        store(flash, at, ones, sizeof ones);
    }
}

static void flash_wake(struct peripheral *self)
{
    struct flash *flash = (struct flash *)self;
    if (flash->fmc2) {
        for (unsigned i = 0; i < BUFFER_WORDS; i++) {
            if (flash->valid >> i & 1) {
                program(flash, (flash->address & ~(4 * BUFFER_WORDS - 1)) + 4 * i,
                        flash->buffer[i]);
            }
        }
        flash->valid = 0;
    } else if (flash->fmc & FMC_WRITE) {
        program(flash, flash->address & ~3U, flash->data);
    } else if (flash->fmc & FMC_ERASE) {
        erase(flash, flash->address, BLOCK_BYTES);
    } else {
        erase(flash, 0, FLASH_BYTES);
    }
    flash->fmc = flash->fmc2 = 0;
    flash->ris |= RIS_DONE;
    peripheral_interrupt(self, 0, flash->ris & flash->im);
}

/* A commit has nothing to do, since no run has a second power-on. */
static void start(struct flash *flash, uint32_t offset, uint32_t value)
{
    struct peripheral *self = &flash->base;
    uint32_t command =
        value & (offset == FMC2 ? FMC2_WRITE_BUFFER : FMC_WRITE | FMC_ERASE | FMC_MASS_ERASE);
    if (value >> 16 != WRITE_KEY) {
        peripheral_misuse(self, "a command without the key 0xA442 was ignored");
    } else if (flash->fmc || flash->fmc2) {
        peripheral_misuse(self, "a command was lost, since the last was still under way");
    } else if (command && peripheral_send(self, SIGNAL_FLASH_PROTECTED, flash->fma)) {
        flash->ris |= RIS_PROTECTED;
    } else if (command) {
        unsigned pairs =
            offset == FMC2
                ? (unsigned)__builtin_popcount((flash->valid | flash->valid >> 1) & 0x55555555U)
                : 1;
        *(offset == FMC2 ? &flash->fmc2 : &flash->fmc) = command;
        flash->address = flash->fma;
        flash->data = flash->fmd;
        peripheral_mark(self, &flash->place);
        peripheral_wake_at_time(self,
                                board_time(self->board) +
                                    (command & FMC_WRITE ? pairs * WRITE_TICKS : ERASE_TICKS));
    }
}

static bool flash_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    const struct flash *flash = (const struct flash *)self;
    const uint32_t registers[][2] = {
        {FMC, flash->fmc},
        {FMC2, flash->fmc2},
        {FMA, flash->fma},
        {FMD, flash->fmd},
        {FCRIS, flash->ris},
        {FCIM, flash->im},
        {FCMISC, flash->ris & flash->im},
        {FWBVAL, flash->valid},
        {FSIZE, 0x7F},
        {SSIZE, 0x7F},
        {ROMSWMAP, 0},
    };
    *value = flash->buffer[offset / 4 % BUFFER_WORDS];
    return offset - FWB0 < 4 * BUFFER_WORDS ||
           peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

/* The native engine keeps a program's constants where the chip has no flash. */
static void refuse_address(struct flash *flash, uint32_t address)
{
    flash->fma = address % FLASH_BYTES;
    if (flash->base.board->cpu.restarts) {
        peripheral_misuse(&flash->base, "0x%08X is not in flash, so FMA became 0x%05X", address,
                          flash->fma);
    } else {
        board_need_firmware_engine(
            flash->base.board, false,
            "the program changes its own constants in flash, which the native engine cannot");
    }
}

static bool flash_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct flash *flash = (struct flash *)self;
    const struct peripheral_setting settings[] = {
        {FMA, &flash->fma, FLASH_BYTES - 1},
        {FMD, &flash->fmd, UINT32_MAX},
        {FCIM, &flash->im, RIS_BITS},
        {FWBVAL, &flash->valid, UINT32_MAX},
    };
    if (offset == FMC || offset == FMC2) {
        start(flash, offset, value);
    } else if (offset == FCMISC) {
        peripheral_acknowledge(self, offset, value, flash->ris);
        flash->ris &= ~value;
    } else if (offset - FWB0 < 4 * BUFFER_WORDS) {
        flash->buffer[(offset - FWB0) / 4] = value;
        flash->valid |= 1U << (offset - FWB0) / 4;
    } else if (offset == FMA && value >= FLASH_BYTES && value < MEMORY_END) {
        refuse_address(flash, value);
    } else if (!peripheral_store(settings, PERIPHERAL_COUNT(settings), offset, value)) {
        return flash_read(self, offset, &value);
    }
    peripheral_interrupt(self, 0, flash->ris & flash->im);
    return true;
}

static bool flash_has_side_effects(uint32_t offset)
{
    return offset == FCMISC;
}

/* The EEPROM has no interrupt of its own. */
static uint32_t flash_on_signal(struct peripheral *self, unsigned signal, uint32_t value)
{
    (void)signal, (void)value;
    struct flash *flash = (struct flash *)self;
    flash->ris |= RIS_EEPROM;
    peripheral_interrupt(self, 0, flash->ris & flash->im);
    return 0;
}

const struct peripheral_type flash_type = {
    .size = sizeof(struct flash),
    .read = flash_read,
    .write = flash_write,
    .has_side_effects = flash_has_side_effects,
    .wake = flash_wake,
    .signals = 1U << SIGNAL_EEPROM_DONE,
    .on_signal = flash_on_signal,
};
