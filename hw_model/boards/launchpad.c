/* Connections only: what is wired to which pin and port. */
#include "hw_model/boards/launchpad.h"

#include <strings.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "hw_model/core/parts.h"
#include "hw_model/core/ports.h"

#define PIN(port, bit) HW_PIN_OF(port, bit)
#define FULL_SCALE     4095
#define MID_SCALE      2048
#define COUNTS_PER_G   819 /* the accelerometer gives 0.66 V of the ADC's 3.3 V */

const struct launchpad_switch launchpad_switches[] = {
    {"SW1", PIN('F', 4), false},    {"SW2", PIN('F', 0), false},   {"button1", PIN('D', 6), true},
    {"button2", PIN('D', 7), true}, {"select", PIN('E', 4), true}, {0},
};

/* At rest the BoosterPack lies on a table in a silent room. */
const struct launchpad_sensor launchpad_sensors[] = {
    {"microphone", "AIN8", 0, FULL_SCALE, MID_SCALE},
    {"joystick_x", "AIN11", 0, FULL_SCALE, MID_SCALE},
    {"joystick_y", "AIN4", 0, FULL_SCALE, MID_SCALE},
    {"accelerometer_x", "AIN7", 0, FULL_SCALE, MID_SCALE},
    {"accelerometer_y", "AIN6", 0, FULL_SCALE, MID_SCALE},
    {"accelerometer_z", "AIN5", 0, FULL_SCALE, MID_SCALE + COUNTS_PER_G},
    {"light", "light", 0, 83865, 0},
    {"temperature", "temperature", -40, 125, 0},
    {"chip_temperature", "chip_temperature", -40, 125, 0},
    {"comparator0_minus", "C0N", 0, FULL_SCALE, 0},
    {"comparator0_plus", "C0P", 0, FULL_SCALE, 0},
    {"comparator1_minus", "C1N", 0, FULL_SCALE, 0},
    {"comparator1_plus", "C1P", 0, FULL_SCALE, 0},
    {0},
};

static const struct wiring assumed[] = {
    {"terminal", &terminal_type, "UART0", .is_assumed = true},

    /* The BoosterPack. */
    {"LCD", &st7735_type, "SSI2",
     .pins = {{"select", PIN('A', 4)}, {"dc", PIN('F', 4)}, {"reset", PIN('F', 0)}},
     .settings = {{"height", 128},
                  {"left", 2},
                  {"top", 3},
                  {"memory_width", 132},
                  {"memory_height", 132},
                  {"upright", 0xC8}},
     .is_assumed = true},
    {"light sensor", &opt3001_type, "I2C1", 0x44, {{"interrupt", PIN('A', 5)}}, .is_assumed = true},
    {"temperature sensor",
     &tmp006_type,
     "I2C1",
     0x40,
     {{"ready", PIN('A', 2)}},
     .is_assumed = true},

    /* Displays as Valvano's books wire one, and as the University of Florida's board does. */
    {"ST7735", &st7735_type, "SSI0",
     .pins = {{"select", PIN('A', 3)}, {"dc", PIN('A', 6)}, {"reset", PIN('A', 7)}},
     .is_assumed = true},
    {"ST7789", &st7789_type, "SSI0", .pins = {{"select", PIN('F', 4)}, {"dc", PIN('F', 3)}},
     .is_assumed = true},
};

/* Only an I2C is shared without a word; whoever names a device on another bus has said what is
 * there. */
static bool is_displaced(const struct wiring *wiring, const struct wiring *devices, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        if (devices[i].bus && strcasecmp(devices[i].bus, wiring->bus) == 0 &&
            (!wiring->address || wiring->address == devices[i].address)) {
            return true;
        }
    }
    return false;
}

static void connect_wires(struct board *board)
{
    board->parts->console = port_find(board, "UART0");
    pins_join(board, PIN('D', 0), PIN('B', 6), "R9");
    pins_join(board, PIN('D', 1), PIN('B', 7), "R10");
    pins_add_source(board, PIN('A', 0), "the debugger's serial port");
    for (const struct launchpad_switch *at = launchpad_switches; at->name; at++) {
        (at->has_resistor ? pins_pull_up : pins_add_switch)(board, at->pin);
    }
    for (const struct launchpad_sensor *at = launchpad_sensors; at->name; at++) {
        if (at->resting > 0) {
            analog_port_named(board, at->channel)->resting = at->resting;
        }
    }
}

struct board *launchpad_create_with(const struct wiring *devices, size_t count,
                                    struct wiring_refusal *refusal)
{
    struct board *board = board_create(&tm4c123);
    *refusal = (struct wiring_refusal){0};
    if (!board) {
        return NULL;
    }
    connect_wires(board);
    bool whole = true;
    for (size_t i = 0; whole && i < PERIPHERAL_COUNT(assumed); i++) {
        whole =
            is_displaced(&assumed[i], devices, count) || wiring_attach(board, &assumed[i], refusal);
    }
    for (size_t i = 0; whole && i < count; i++) {
        whole = wiring_attach(board, &devices[i], refusal);
    }
    if (!whole || !board_seal(board)) {
        board_destroy(board);
        return NULL;
    }
    return board;
}

struct board *launchpad_create(void)
{
    return launchpad_create_with(NULL, 0, &(struct wiring_refusal){0});
}
