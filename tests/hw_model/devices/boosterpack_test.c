/* SSI2, I2C1 and the BoosterPack's devices, through their registers, at 16 MHz. */
#include "hw_model/boards/launchpad.h"
#include "hw_model/core/board.h"
#include "hw_model/core/inputs.h"
#include "tests/support/test.h"

#define CYCLES_PER_US 16U
#define CYCLES_PER_MS 16000U

enum { RCGCGPIO = 0x400FE608, RCGCSSI = 0x400FE61C, RCGCI2C = 0x400FE620 };
enum { PORT_A = 0x40004000, PORT_B = 0x40005000, PORT_D = 0x40007000, PORT_F = 0x40025000 };
enum {
    DIR = 0x400,
    AFSEL = 0x420,
    ODR = 0x50C,
    PCTL = 0x52C,
    DEN = 0x51C,
    LOCK = 0x520,
    COMMIT = 0x524
};
enum { SSI_CR0 = 0x4000A000, SSI_CR1 = 0x4000A004, SSI_DR = 0x4000A008, SSI_SR = 0x4000A00C };
enum { SSI_CPSR = 0x4000A010, SSI_RIS = 0x4000A018, SSI_RNE = 0x04, SSI_BUSY = 0x10 };
enum { I2C_MSA = 0x40021000, I2C_MCS = 0x40021004, I2C_MDR = 0x40021008 };
enum { I2C_MTPR = 0x4002100C, I2C_MCR = 0x40021020 };
enum { RUN = 1, START = 2, STOP = 4, ACK = 8, BUSY = 1, ERROR = 2, NO_ADDRESS_ACK = 4 };
enum { LIGHT = 0x44, HEAT = 0x40, LIGHT_PIN = 1 << 5, HEAT_PIN = 1 << 2 };

struct bench {
    struct board *board;
    unsigned pixels, problems;
    struct hw_event pixel;
};

static uint32_t get(struct bench *bench, uint32_t address)
{
    struct bus_result result = board_read(bench->board, address, 4);
    assert_false(result.fault);
    return result.value;
}

static void put(struct bench *bench, uint32_t address, uint32_t value)
{
    assert_false(board_write(bench->board, address, 4, value).fault);
}

static void spend(struct bench *bench, uint64_t cycles)
{
    board_advance(bench->board, bench->board->cycle + cycles);
}

static void on_signal(void *context, const struct hw_event *event)
{
    struct bench *bench = context;
    bench->problems += event->kind == HW_PROBLEM;
    if (event->kind == HW_PIXEL) {
        bench->pixels++;
        bench->pixel = *event;
    }
}

static int bench_start(void **state)
{
    struct bench *bench = *state = calloc(1, sizeof *bench);
    assert_non_null(bench);
    bench->board = launchpad_create();
    board_reset(bench->board);
    board_set_end(bench->board, 100 * HW_TICKS_PER_SECOND);
    board_listen(bench->board, HW_PIXEL, on_signal, bench);
    board_listen(bench->board, HW_PROBLEM, on_signal, bench);
    put(bench, RCGCGPIO, 0x3F);
    put(bench, RCGCSSI, 1 << 2);
    put(bench, RCGCI2C, 1 << 1);
    spend(bench, 10);
    static const uint32_t settings[][2] = {
        {PORT_F + LOCK, 0x4C4F434B},
        {PORT_F + COMMIT, 0xFF},
        {PORT_F + DIR, 0x11},
        {PORT_F + DEN, 0x11},
        {PORT_F + 0x01 * 4, 0x01},
        {PORT_A + DIR, 0x10},
        {PORT_A + DEN, 0xD0 | LIGHT_PIN | HEAT_PIN},
        {PORT_A + PCTL, 0x33000000},
        {PORT_A + AFSEL, 0xC0},
        {PORT_A + ODR, 0x80},
        {PORT_B + PCTL, 0x20020000},
        {PORT_B + AFSEL, 0x90},
        {PORT_B + DEN, 0x90},
        {SSI_CPSR, 4},
        {SSI_CR0, 7},
        {SSI_CR1, 2},
        {I2C_MCR, 0x10},
        {I2C_MTPR, 7},
    };
    for (size_t i = 0; i < sizeof settings / sizeof settings[0]; i++) {
        put(bench, settings[i][0], settings[i][1]);
    }
    return 0;
}

static int bench_end(void **state)
{
    struct bench *bench = *state;
    board_destroy(bench->board);
    free(bench);
    return 0;
}

#define BENCH_TEST(name) cmocka_unit_test_setup_teardown(name, bench_start, bench_end)

static void lcd_send(struct bench *bench, uint32_t command, uint64_t data, unsigned bytes)
{
    put(bench, PORT_F + 0x10 * 4, 0);
    put(bench, SSI_DR, command);
    spend(bench, 2 * CYCLES_PER_US);
    put(bench, PORT_F + 0x10 * 4, 0x10);
    while (bytes-- > 0) {
        put(bench, SSI_DR, data >> 8 * bytes & 0xFF);
        spend(bench, 2 * CYCLES_PER_US);
    }
}

static uint32_t transfer(struct bench *bench, uint32_t command, uint32_t byte)
{
    put(bench, I2C_MDR, byte & 0xFF);
    put(bench, I2C_MCS, command | RUN);
    while (get(bench, I2C_MCS) & BUSY) {
        spend(bench, 10 * CYCLES_PER_US);
    }
    return get(bench, I2C_MDR);
}

static void sensor_put(struct bench *bench, uint32_t sensor, uint32_t number, uint32_t value)
{
    put(bench, I2C_MSA, sensor << 1);
    transfer(bench, START, number);
    transfer(bench, 0, value >> 8);
    transfer(bench, STOP, value);
}

static uint32_t sensor_get(struct bench *bench, uint32_t sensor, uint32_t number)
{
    put(bench, I2C_MSA, sensor << 1);
    transfer(bench, START, number);
    put(bench, I2C_MSA, sensor << 1 | 1);
    uint32_t high = transfer(bench, START | ACK, 0);
    return high << 8 | transfer(bench, STOP, 0);
}

static void assert_pin_falls_after(struct bench *bench, uint32_t pin, uint64_t ms)
{
    spend(bench, ms * CYCLES_PER_MS - 1);
    assert_int_equal(get(bench, PORT_A + pin * 4), pin);
    spend(bench, 1);
    assert_int_equal(get(bench, PORT_A + pin * 4), 0);
}

static void a_byte_at_4_mhz_takes_2_us(void **state)
{
    put(*state, SSI_DR, 0);
    spend(*state, 2 * CYCLES_PER_US - 1);
    assert_int_equal(get(*state, SSI_SR) & (SSI_BUSY | SSI_RNE), SSI_BUSY);
    spend(*state, 1);
    assert_int_equal(get(*state, SSI_SR) & (SSI_BUSY | SSI_RNE), SSI_RNE);
}

static void ssi_holds_eight_frames_each_way_and_one_on_the_wire(void **state)
{
    struct bench *bench = *state;
    put(bench, SSI_CR1, 3); /* loopback */
    for (uint32_t i = 0; i < 9; i++) {
        put(bench, SSI_DR, 0x100 + i);
    }
    assert_int_equal(bench->problems, 0);
    put(bench, SSI_DR, 9);
    assert_int_equal(bench->problems, 1);
    spend(bench, 9 * 2 * CYCLES_PER_US);
    assert_int_equal(get(bench, SSI_RIS) & 1, 1); /* the ninth overran */
    for (uint32_t i = 0; i < 8; i++) {
        assert_int_equal(get(bench, SSI_DR), i);
    }
    assert_int_equal(get(bench, SSI_SR) & SSI_RNE, 0);
}

static struct bench *lcd_wake(void **state)
{
    lcd_send(*state, 0x11, 0, 0);
    lcd_send(*state, 0x3A, 5, 1);
    lcd_send(*state, 0x29, 0, 0);
    return *state;
}

static void pixels_fill_the_window_row_by_row(void **state)
{
    struct bench *bench = lcd_wake(state);
    lcd_send(bench, 0x36, 0xC8, 1);
    lcd_send(bench, 0x2A, (2 + 10) << 16 | (2 + 11), 4);
    lcd_send(bench, 0x2B, (3 + 20) << 16 | (3 + 21), 4);
    lcd_send(bench, 0x2C, 0x11112222F800, 6);
    assert_int_equal(bench->pixels, 3);
    assert_int_equal(bench->pixel.id, 21 * 128 + 10);
    assert_int_equal(bench->pixel.value, 0xF800);
}

static void an_unmirrored_picture_is_upside_down_with_red_for_blue(void **state)
{
    struct bench *bench = lcd_wake(state);
    lcd_send(bench, 0x2A, 2 << 16 | 2, 4);
    lcd_send(bench, 0x2B, 1 << 16 | 1, 4);
    lcd_send(bench, 0x2C, 0xF800, 2);
    assert_int_equal(bench->pixel.id, 127 * 128 + 127);
    assert_int_equal(bench->pixel.value, 0x001F);
}

static void the_lcd_ignores_the_bus_unless_selected(void **state)
{
    struct bench *bench = lcd_wake(state);
    put(bench, PORT_A + 0x10 * 4, 0x10);
    lcd_send(bench, 0x2A, 9 << 16 | 9, 4);
    lcd_send(bench, 0x2B, 9 << 16 | 9, 4);
    lcd_send(bench, 0x2C, 0xFFFF, 2);
    assert_int_equal(bench->pixels, 0);
}

static void an_address_and_a_byte_at_100_khz_take_20_bit_times(void **state)
{
    put(*state, I2C_MSA, LIGHT << 1);
    put(*state, I2C_MCS, START | RUN | STOP);
    spend(*state, 200 * CYCLES_PER_US - 1);
    assert_int_equal(get(*state, I2C_MCS) & BUSY, BUSY);
    spend(*state, 1);
    assert_int_equal(get(*state, I2C_MCS) & (BUSY | ERROR), 0);
}

static void an_absent_device_does_not_acknowledge(void **state)
{
    put(*state, I2C_MSA, 0x50 << 1);
    transfer(*state, START | STOP, 0);
    assert_int_equal(get(*state, I2C_MCS) & 0xF, ERROR | NO_ADDRESS_ACK);
}

static void a_command_while_busy_is_reported(void **state)
{
    struct bench *bench = *state;
    put(bench, I2C_MCS, START | RUN);
    put(bench, I2C_MCS, START | RUN);
    assert_int_equal(bench->problems, 1);
}

static void the_sensors_give_their_identities(void **state)
{
    assert_int_equal(sensor_get(*state, LIGHT, 0x7E), 0x5449);
    assert_int_equal(sensor_get(*state, LIGHT, 0x7F), 0x3001);
    assert_int_equal(sensor_get(*state, HEAT, 0xFE), 0x5449);
    assert_int_equal(sensor_get(*state, HEAT, 0xFF), 0x0067);
}

static void light_takes_800_ms_and_the_smallest_range_that_fits(void **state)
{
    struct bench *bench = *state;
    static const struct input light = {.kind = INPUT_ANALOG, .channel = "light", .value = 88.8};
    assert_true(board_set_inputs(bench->board, &light, 1));
    sensor_put(bench, LIGHT, 2, 0xC000);
    sensor_put(bench, LIGHT, 1, 0xCA10);
    assert_pin_falls_after(bench, LIGHT_PIN, 800);
    assert_int_equal(sensor_get(bench, LIGHT, 0), 2 << 12 | 8880 / 4);
    assert_int_equal(sensor_get(bench, LIGHT, 1), 0xC890); /* ready, and shut down again */
    assert_int_equal(get(bench, PORT_A + LIGHT_PIN * 4), LIGHT_PIN);
}

static void light_above_its_limit_interrupts(void **state)
{
    sensor_put(*state, LIGHT, 3, 100); /* 1 lux */
    sensor_put(*state, LIGHT, 1, 0xC410);
    assert_pin_falls_after(*state, LIGHT_PIN, 100);
    assert_int_equal(sensor_get(*state, LIGHT, 1) & 0x60, 0x40);
}

static void temperature_takes_a_second_in_steps_of_a_32nd_degree(void **state)
{
    struct bench *bench = *state;
    static const struct input cold = {.kind = INPUT_ANALOG, .channel = "temperature", .value = -25};
    assert_true(board_set_inputs(bench->board, &cold, 1));
    sensor_put(bench, HEAT, 2, 0x7500);
    assert_pin_falls_after(bench, HEAT_PIN, 1000);
    assert_int_equal(sensor_get(bench, HEAT, 1), 0xF380);
    assert_int_equal(get(bench, PORT_A + HEAT_PIN * 4), HEAT_PIN);
}

static void temperature_is_converted_from_power_on(void **state)
{
    assert_int_equal(sensor_get(*state, HEAT, 1), 0);
    spend(*state, 1000 * CYCLES_PER_MS);
    assert_int_equal(sensor_get(*state, HEAT, 1), 22 * 32 * 4);
}

static void buttons_rest_high_with_no_pull_up_in_the_chip(void **state)
{
    put(*state, PORT_D + DEN, 0x40);
    assert_int_equal(get(*state, PORT_D + 0x40 * 4), 0x40);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        BENCH_TEST(a_byte_at_4_mhz_takes_2_us),
        BENCH_TEST(ssi_holds_eight_frames_each_way_and_one_on_the_wire),
        BENCH_TEST(pixels_fill_the_window_row_by_row),
        BENCH_TEST(an_unmirrored_picture_is_upside_down_with_red_for_blue),
        BENCH_TEST(the_lcd_ignores_the_bus_unless_selected),
        BENCH_TEST(an_address_and_a_byte_at_100_khz_take_20_bit_times),
        BENCH_TEST(an_absent_device_does_not_acknowledge),
        BENCH_TEST(a_command_while_busy_is_reported),
        BENCH_TEST(the_sensors_give_their_identities),
        BENCH_TEST(light_takes_800_ms_and_the_smallest_range_that_fits),
        BENCH_TEST(light_above_its_limit_interrupts),
        BENCH_TEST(temperature_takes_a_second_in_steps_of_a_32nd_degree),
        BENCH_TEST(temperature_is_converted_from_power_on),
        BENCH_TEST(buttons_rest_high_with_no_pull_up_in_the_chip),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
