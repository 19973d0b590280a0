/* The EEPROM: 32 blocks of 16 words, erased at power-on and kept through a reset. A block can have
 * a password and a protection, and can be hidden until the next reset. */
#include <string.h>

#include "hw_model/chips/tm4c123/tm4c123.h"

enum {
    EESIZE = 0x00,
    EEBLOCK = 0x04,
    EEOFFSET = 0x08,
    EERDWR = 0x10,
    EERDWRINC = 0x14,
    EEDONE = 0x18,
    EESUPP = 0x1C,
    EEUNLOCK = 0x20,
    EEPROT = 0x30,
    EEPASS0 = 0x34,
    EEINT = 0x40,
    EEHIDE = 0x50,
    EEDBGME = 0x80,
    PP = 0xFC0,
};
enum { DONE_WORKING = 1, DONE_NO_PERMISSION = 1 << 4, DONE_WRITE_BUSY = 1 << 5 };
enum eeprom_protection { READ_WRITE, ONLY_UNLOCKED, READ_ONLY };

#define BLOCKS         32U
#define BLOCK_WORDS    16U
#define PASSWORD_WORDS 3U
#define ERASED         UINT32_MAX
#define MASS_ERASE     0xE37B0001U
#define WRITE_TICKS    (110 * HW_TICKS_PER_US)
#define ERASE_TICKS    (15000 * HW_TICKS_PER_US)

struct eeprom_block {
    uint32_t words[BLOCK_WORDS], password[PASSWORD_WORDS];
    uint32_t protection;
};

struct eeprom {
    struct peripheral base;
    uint32_t block, offset, done, interrupts;
    uint32_t hidden, unlocked; /* one bit for each block */
    unsigned matched;          /* words of the password so far, which come last first */

    struct eeprom_block blocks[BLOCKS]; /* these outlast a reset */
};

static bool is_locked(const struct eeprom *eeprom, uint32_t block)
{
    return eeprom->blocks[block].password[0] != ERASED && !(eeprom->unlocked >> block & 1);
}

/* While block 0 is locked, no other can be reached. */
static bool allows(const struct eeprom *eeprom, bool writing)
{
    enum eeprom_protection protection = eeprom->blocks[eeprom->block].protection & 7;
    if (eeprom->block > 0 && is_locked(eeprom, 0)) {
        return false;
    }
    if (is_locked(eeprom, eeprom->block)) {
        return !writing && protection == READ_WRITE;
    }
    return !writing || protection != READ_ONLY;
}

static void work_for(struct eeprom *eeprom, uint64_t ticks)
{
    eeprom->done = DONE_WORKING;
    peripheral_wake_at_time(&eeprom->base, board_time(eeprom->base.board) + ticks);
}

static void eeprom_wake(struct peripheral *self)
{
    struct eeprom *eeprom = (struct eeprom *)self;
    eeprom->done &= ~(uint32_t)DONE_WORKING;
    if (eeprom->interrupts) {
        peripheral_send(self, SIGNAL_EEPROM_DONE, 0);
    }
}

static void program(struct eeprom *eeprom, uint32_t *word, uint32_t value, bool allowed)
{
    if (eeprom->done & DONE_WORKING) {
        eeprom->done |= DONE_WRITE_BUSY;
        peripheral_misuse(&eeprom->base, "a write was lost, since the last was still under way; "
                                         "wait until EEDONE reads 0");
    } else if (!allowed) {
        eeprom->done = DONE_NO_PERMISSION;
    } else {
        *word = value;
        work_for(eeprom, WRITE_TICKS);
    }
}

static void unlock(struct eeprom *eeprom, uint32_t word)
{
    const uint32_t *password = eeprom->blocks[eeprom->block].password;
    unsigned length = 0;
    while (length < PASSWORD_WORDS && password[length] != ERASED) {
        length++;
    }
    bool matches = eeprom->matched < length && word == password[length - 1 - eeprom->matched];
    eeprom->matched = matches ? eeprom->matched + 1 : 0;
    eeprom->unlocked &= ~(1U << eeprom->block);
    eeprom->unlocked |= (uint32_t)(matches && eeprom->matched == length) << eeprom->block;
}

static void eeprom_power_on(struct peripheral *self)
{
    struct eeprom *eeprom = (struct eeprom *)self;
    memset(eeprom->blocks, 0xFF, sizeof eeprom->blocks);
    for (unsigned i = 0; i < BLOCKS; i++) {
        eeprom->blocks[i].protection = READ_WRITE;
    }
}

static uint32_t *next_word(struct eeprom *eeprom, bool moves_on)
{
    uint32_t *word = &eeprom->blocks[eeprom->block].words[eeprom->offset];
    eeprom->offset = (eeprom->offset + moves_on) % BLOCK_WORDS;
    return word;
}

static bool eeprom_read(struct peripheral *self, uint32_t offset, uint32_t *value)
{
    struct eeprom *eeprom = (struct eeprom *)self;
    const struct eeprom_block *block = &eeprom->blocks[eeprom->block];
    if (offset == EERDWR || offset == EERDWRINC) {
        const uint32_t *word = next_word(eeprom, offset == EERDWRINC);
        *value = allows(eeprom, false) ? *word : ERASED;
        return true;
    }
    const uint32_t registers[][2] = {
        {EEDONE, eeprom->done},
        {EESIZE, BLOCKS << 16 | BLOCKS * BLOCK_WORDS},
        {EEBLOCK, eeprom->block},
        {EEOFFSET, eeprom->offset},
        {EESUPP, 0},
        {EEUNLOCK, !is_locked(eeprom, eeprom->block)},
        {EEPROT, block->protection},
        {EEPASS0, block->password[0] != ERASED},
        {EEPASS0 + 4, block->password[1] != ERASED},
        {EEPASS0 + 8, block->password[2] != ERASED},
        {EEINT, eeprom->interrupts},
        {EEHIDE, eeprom->hidden},
        {EEDBGME, 0},
        {PP, BLOCKS - 1},
    };
    return peripheral_look_up(registers, PERIPHERAL_COUNT(registers), offset, value);
}

static bool eeprom_write(struct peripheral *self, uint32_t offset, uint32_t value)
{
    struct eeprom *eeprom = (struct eeprom *)self;
    struct eeprom_block *block = &eeprom->blocks[eeprom->block];
    if (offset == EERDWR || offset == EERDWRINC) {
        program(eeprom, next_word(eeprom, offset == EERDWRINC), value, allows(eeprom, true));
    } else if (offset == EEPROT) {
        program(eeprom, &block->protection, value & 0xF, !is_locked(eeprom, eeprom->block));
    } else if (offset - EEPASS0 < 4 * PASSWORD_WORDS) {
        uint32_t *word = &block->password[(offset - EEPASS0) / 4];
        eeprom->unlocked |= (uint32_t)!is_locked(eeprom, eeprom->block) << eeprom->block;
        program(eeprom, word, value, *word == ERASED && !is_locked(eeprom, eeprom->block));
    } else if (offset == EEBLOCK) {
        eeprom->block = value < BLOCKS && !(eeprom->hidden >> value & 1) ? value : 0;
    } else if (offset == EEOFFSET) {
        eeprom->offset = peripheral_fit(self, offset, value, BLOCK_WORDS - 1);
    } else if (offset == EEUNLOCK) {
        unlock(eeprom, value);
    } else if (offset == EEHIDE) {
        eeprom->hidden |= value & ~1U;
    } else if (offset == EEDBGME && value == MASS_ERASE) {
        eeprom_power_on(self);
        work_for(eeprom, ERASE_TICKS);
    } else if (offset == EEINT) {
        eeprom->interrupts = value & 1;
    } else {
        return eeprom_read(self, offset, &value);
    }
    return true;
}

static bool eeprom_has_side_effects(uint32_t offset)
{
    return offset == EERDWRINC;
}

const struct peripheral_type eeprom_type = {
    .size = sizeof(struct eeprom),
    .retained = offsetof(struct eeprom, blocks),
    .power_on = eeprom_power_on,
    .read = eeprom_read,
    .write = eeprom_write,
    .has_side_effects = eeprom_has_side_effects,
    .wake = eeprom_wake,
};
