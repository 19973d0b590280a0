/* The watchdogs and reset, the EEPROM, the flash controller, the uDMA and the MPU, with a stand-in
 * for an engine's memory. At the 16 MHz of reset. */
#include "tests/hw_model/rig.h"

enum {
    DOG0 = 0x40000000,
    DOG1 = 0x40001000,
    DOG_VALUE = 4,
    DOG_CTL = 8,
    DOG_ICR = 0xC,
    DOG_LOCK = 0xC00
};
enum { EEPROM = 0x400AF000, EEBLOCK = EEPROM + 4, EEOFFSET = EEPROM + 8, EERDWR = EEPROM + 0x10 };
enum {
    EERDWRINC = EEPROM + 0x14,
    EEDONE = EEPROM + 0x18,
    EEUNLOCK = EEPROM + 0x20,
    EEPASS = EEPROM + 0x34
};
enum { FMA = 0x400FD000, FMD = FMA + 4, FMC = FMA + 8, FMC2 = FMA + 0x20, FWB = FMA + 0x100 };
enum {
    UDMA = 0x400FF000,
    SWREQ = UDMA + 0x14,
    ENASET = UDMA + 0x28,
    ERRCLR = UDMA + 0x4C,
    CHIS = UDMA + 0x504
};
enum { SRAM = 0x20000000, RESC = SYSCTL + 0x5C };

static uint32_t flash[1024], sram[1024];

static void *place_of(uint32_t address, size_t size)
{
    uint32_t offset = address >= SRAM ? address - SRAM : address;
    return offset + size <= sizeof sram ? (char *)(address >= SRAM ? sram : flash) + offset : NULL;
}

static bool read_memory(void *context, uint32_t address, void *bytes, size_t size)
{
    (void)context;
    const void *place = place_of(address, size);
    return place && memcpy(bytes, place, size);
}

static bool write_memory(void *context, uint32_t address, const void *bytes, size_t size)
{
    (void)context;
    void *place = place_of(address, size);
    return place && memcpy(place, bytes, size);
}

static void fit_cpu(struct rig *rig)
{
    memset(flash, 0, sizeof flash);
    memset(sram, 0, sizeof sram);
    rig->board->cpu = (struct board_cpu){read_memory, write_memory, NULL, true, true};
}

RIG_TEST(a_watchdog_interrupts_and_then_resets_unless_it_is_fed)
{
    fit_cpu(rig);
    put(rig, SYSCTL + 0x600, 1);
    put(rig, DOG0, 999);
    put(rig, DOG0 + DOG_CTL, 3);
    put(rig, DOG0 + DOG_LOCK, 0);
    pass(rig, 400);
    assert_int_equal(get(rig, DOG0 + DOG_VALUE), 599);
    put(rig, DOG0, 5000);
    assert_contains(rig->problem, "locked");
    put(rig, DOG0 + DOG_ICR, 1);
    pass(rig, 999);
    assert_false(board_exception_pending(rig->board, IRQ(18)));
    pass(rig, 1);
    assert_true(board_exception_pending(rig->board, IRQ(18)));
    assert_int_equal(sleep_until_due(rig), 1000);
    assert_int_equal(rig->board->due, HW_RESET);
    board_restart(rig->board);
    assert_int_equal(get(rig, RESC), 0x0A);
    assert_int_equal(get(rig, SYSCTL + 0x600), 0);
    assert_true(rig->board->due == 0 && rig->board->deadline == HW_NEVER);
}

RIG_TEST(the_second_watchdog_counts_the_internal_oscillator_and_can_be_an_nmi)
{
    use_pll(rig, 5);
    put(rig, SYSCTL + 0x600, 2);
    put(rig, DOG1, 1599);
    put(rig, DOG1 + DOG_CTL, 5);
    assert_between(sleep_until_due(rig), 7995, 8000);
    assert_int_equal(rig->board->due, HW_NMI);
}

static void program_eeprom(struct rig *rig, uint32_t address, uint32_t value)
{
    put(rig, address, value);
    pass(rig, 110 * 16);
}

RIG_TEST(the_eeprom_outlasts_a_reset_which_brings_back_the_slow_clock)
{
    fit_cpu(rig);
    put(rig, SYSCTL + 0x658, 1);
    put(rig, EEBLOCK, 3);
    put(rig, EEOFFSET, 15);
    assert_int_equal(get(rig, EERDWR), UINT32_MAX);
    put(rig, EERDWRINC, 42);
    assert_int_equal(get(rig, EEOFFSET), 0);
    assert_int_equal(get(rig, EEDONE), 1);
    put(rig, EERDWR, 43);
    assert_contains(rig->problem, "a write was lost");
    use_pll(rig, 5);
    put(rig, 0xE000ED0C, 0x05FA0004);
    assert_int_equal(rig->board->due, HW_RESET);
    board_restart(rig->board);
    assert_int_equal(rig->board->ticks_per_cycle, 25);
    assert_int_equal(get(rig, RESC), 0x12);
    put(rig, SYSCTL + 0x658, 1);
    put(rig, EEBLOCK, 3);
    assert_int_equal(get(rig, EERDWR), UINT32_MAX);
    put(rig, EEOFFSET, 15);
    assert_int_equal(get(rig, EERDWR), 42);
}

RIG_TEST(a_locked_block_takes_no_write_until_it_has_its_password)
{
    put(rig, SYSCTL + 0x658, 1);
    put(rig, EEBLOCK, 1);
    program_eeprom(rig, EEPASS, 111);
    program_eeprom(rig, EEPASS + 4, 222);
    put(rig, EEUNLOCK, UINT32_MAX);
    program_eeprom(rig, EERDWR, 7);
    assert_int_equal(get(rig, EEDONE), 1 << 4);
    put(rig, EEUNLOCK, 222);
    assert_int_equal(get(rig, EEUNLOCK), 0);
    put(rig, EEUNLOCK, 111);
    program_eeprom(rig, EERDWR, 7);
    assert_int_equal(get(rig, EERDWR), 7);
}

static void run_flash(struct rig *rig, uint32_t control, uint32_t address, uint32_t command,
                      unsigned time_us)
{
    put(rig, FMA, address);
    put(rig, control, 0xA4420000 | command);
    pass(rig, 16 * time_us - 1);
    assert_int_equal(get(rig, control), command);
    pass(rig, 1);
    assert_int_equal(get(rig, control), 0);
}

RIG_TEST(flash_is_erased_by_the_block_and_programmed_towards_zero)
{
    fit_cpu(rig);
    run_flash(rig, FMC, 0x404, 2, 15000);
    assert_true(flash[255] == 0 && flash[256] == UINT32_MAX && flash[511] == UINT32_MAX &&
                flash[512] == 0);
    put(rig, FWB + 4, 0xF0);
    put(rig, FWB + 124, 5);
    run_flash(rig, FMC2, 0x480, 1, 100);
    assert_true(flash[288] == UINT32_MAX && flash[289] == 0xF0 && flash[319] == 5);
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
    put(rig, FMD, 0x3C);
    run_flash(rig, FMC, 0x484, 1, 50);
    assert_int_equal(flash[289], 0x30);
    assert_contains(rig->problem, "erase the block first");
    put(rig, FMC, 2);
    assert_contains(rig->problem, "without the key");
}

enum { BASIC = 1, AUTO = 2, PING_PONG = 3, MEMORY_LIST = 4, MEMORY_TASK = 5, ALTERNATE = 32 };
#define WORDS_TO_WORDS    0xAA000000U
#define BYTES_TO_REGISTER 0xC0000000U
#define REGISTER_TO_BYTES 0x0C000000U

static void set_task(unsigned slot, uint32_t source_end, uint32_t destination_end, uint32_t control,
                     uint32_t count)
{
    memcpy(&sram[4 * slot], (uint32_t[]){source_end, destination_end, control | (count - 1) << 4},
           12);
}

static void start_udma(struct rig *rig)
{
    fit_cpu(rig);
    put(rig, SYSCTL + 0x60C, 1);
    put(rig, UDMA + 4, 1);
    put(rig, UDMA + 8, SRAM);
    for (uint32_t i = 0; i < 64; i++) {
        sram[512 + i] = 0x04030201U + 0x04040404U * i;
    }
}

static void run_software_channel(struct rig *rig)
{
    put(rig, ENASET, 1U << 30);
    put(rig, SWREQ, 1U << 30);
    pass(rig, 1000);
    assert_int_equal(get(rig, ENASET), 0);
}

RIG_TEST(one_request_copies_a_block_but_not_from_flash)
{
    start_udma(rig);
    set_task(30, SRAM + 2048 + 4 * 19, SRAM + 3072 + 4 * 19, WORDS_TO_WORDS | 2 << 14 | AUTO, 20);
    run_software_channel(rig);
    assert_memory_equal(&sram[768], &sram[512], 80);
    assert_true(sram[788] == 0 && (sram[4 * 30 + 2] & 0x3FF7) == 0);
    assert_true(get(rig, CHIS) == 1U << 30 && board_exception_pending(rig->board, IRQ(46)));
    set_task(30, 0x100, SRAM + 3072, WORDS_TO_WORDS | AUTO, 1);
    run_software_channel(rig);
    assert_int_equal(get(rig, ERRCLR), 1);
    assert_contains(rig->problem, "must lie in SRAM");
}

RIG_TEST(a_list_of_tasks_gathers_its_pieces)
{
    start_udma(rig);
    set_task(100, SRAM + 2048 + 4, SRAM + 3072 + 4, WORDS_TO_WORDS | MEMORY_TASK, 2);
    set_task(101, SRAM + 2048 + 40, SRAM + 3072 + 8, WORDS_TO_WORDS | AUTO, 1);
    set_task(30, SRAM + 16 * 102 - 4, SRAM + 16 * (ALTERNATE + 30) + 12,
             WORDS_TO_WORDS | 2 << 14 | MEMORY_LIST, 8);
    run_software_channel(rig);
    assert_true(sram[768] == sram[512] && sram[769] == sram[513] && sram[770] == sram[522]);
}

RIG_TEST(a_uart_is_fed_and_drained_in_ping_pong)
{
    enum { UART1 = 0x4000D000 };
    start_udma(rig);
    put(rig, RCGCUART, 2);
    put(rig, UART1 + 0x24, 1);
    put(rig, UART1 + 0x2C, 0x70);
    put(rig, UART1 + 0x30, 0x381); /* loopback */
    put(rig, UART1 + 0x48, 3);
    set_task(23, SRAM + 2048 + 39, UART1, BYTES_TO_REGISTER | 2 << 14 | BASIC, 40);
    set_task(22, UART1, SRAM + 3072 + 19, REGISTER_TO_BYTES | 2 << 14 | PING_PONG, 20);
    set_task(ALTERNATE + 22, UART1, SRAM + 3072 + 39, REGISTER_TO_BYTES | 2 << 14 | PING_PONG, 20);
    put(rig, ENASET, 3U << 22);
    pass(rig, 41 * 160);
    assert_memory_equal(&sram[768], &sram[512], 40);
    assert_true(get(rig, CHIS) == 3U << 22 && board_exception_pending(rig->board, IRQ(6)));
    assert_true(get(rig, ENASET) == 0 && count_events(rig, HW_PROBLEM) == 0);
}

RIG_TEST(a_timer_paces_one_burst_for_each_timeout)
{
    start_udma(rig);
    put(rig, RCGCTIMER, 1);
    put(rig, TIMER0 + TIMER_MR, 2);
    put(rig, TIMER0 + TIMER_ILR, 99);
    put(rig, TIMER0 + TIMER_CTL, 1);
    set_task(18, SRAM + 2048 + 36, SRAM + 3072 + 36, WORDS_TO_WORDS | BASIC, 10);
    put(rig, ENASET, 1U << 18);
    pass(rig, 350);
    assert_true(sram[770] == sram[514] && sram[771] == 0);
}

RIG_TEST(the_highest_region_of_the_mpu_decides)
{
    const struct board *board = rig->board;
    fit_cpu(rig);
    put(rig, 0xE000ED9C, SRAM | 0x10);
    put(rig, 0xE000EDA0, 2 << 24 | 14 << 1 | 1); /* 32 KiB that a user may only read */
    put(rig, 0xE000EDA4, (SRAM + 0x400) | 0x11);
    put(rig, 0xE000EDA8,
        0 << 24 | 0x02 << 8 | 9 << 1 | 1); /* a closed 1 KiB, less its second eighth */
    put(rig, 0xE000ED94, 5);
    assert_true(board_mpu_allows(board, SRAM, BOARD_STORE, true) &&
                board_mpu_allows(board, SRAM, BOARD_LOAD, false));
    assert_false(board_mpu_allows(board, SRAM, BOARD_STORE, false));
    assert_false(board_mpu_allows(board, SRAM + 0x47F, BOARD_LOAD, true));
    assert_true(board_mpu_allows(board, SRAM + 0x480, BOARD_LOAD, true));
    assert_true(board_mpu_allows(board, PORTF, BOARD_LOAD, true) &&
                !board_mpu_allows(board, PORTF, BOARD_LOAD, false));
    assert_int_equal(count_events(rig, HW_PROBLEM), 0);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        RIGGED(a_watchdog_interrupts_and_then_resets_unless_it_is_fed),
        RIGGED(the_second_watchdog_counts_the_internal_oscillator_and_can_be_an_nmi),
        RIGGED(the_eeprom_outlasts_a_reset_which_brings_back_the_slow_clock),
        RIGGED(a_locked_block_takes_no_write_until_it_has_its_password),
        RIGGED(flash_is_erased_by_the_block_and_programmed_towards_zero),
        RIGGED(one_request_copies_a_block_but_not_from_flash),
        RIGGED(a_list_of_tasks_gathers_its_pieces),
        RIGGED(a_uart_is_fed_and_drained_in_ping_pong),
        RIGGED(a_timer_paces_one_burst_for_each_timeout),
        RIGGED(the_highest_region_of_the_mpu_decides),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
