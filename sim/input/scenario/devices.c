#include "sim/input/scenario/devices.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "sim/input/scenario/c_names.h"
#include "sim/input/scenario/pins.h"
#include "sim/support/file.h"
#include "sim/support/path.h"

#define MAX_DEVICES     64
#define MAX_TABLE_BYTES 4096U
#define REGISTER_COUNT  256U
#define LAST_ADDRESS    0x7F

const char *devices_read_bus(struct json *json, const cJSON *value, int kind)
{
    const char *name = json_as_string(json, value, NULL);
    const struct chip_block *block = name ? chip_block_named(&tm4c123, name) : NULL;
    int found = block && block->family->type ? (int)block->family->type->port : PORT_NONE;
    if (name && (found == PORT_NONE || (kind != PORT_NONE && kind != found))) {
        json_fail(json, value, "%s is no %s", json_quote(json, name),
                  kind == PORT_UART ? "UART; use UART0 to UART7"
                                    : "bus; use I2C0 to I2C3, SSI0 to SSI3 or UART0 to UART7");
    }
    return block ? block->name : NULL;
}

/* Datasheets give these in hexadecimal, which JSON has only as text: "0x48". */
static unsigned parse_code(struct json *json, const cJSON *place, const char *text, unsigned max)
{
    char *end = NULL;
    bool is_hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    unsigned long code = isdigit((unsigned char)*text) ? strtoul(text, &end, is_hex ? 16 : 10) : 0;
    if (!end || *end || code > max) {
        json_fail(json, place, "%s is not a number from 0 to %u (0x%X)", json_quote(json, text),
                  max, max);
        return 0;
    }
    return (unsigned)code;
}

static unsigned read_code(struct json *json, const cJSON *value, unsigned max)
{
    return cJSON_IsString(value) ? parse_code(json, value, value->valuestring, max)
                                 : (unsigned)json_as_integer(json, value, 0, max, 0);
}

static void append_bytes(struct json *json, const cJSON *entry, struct register_table *table)
{
    if (!cJSON_IsArray(entry)) {
        table->bytes[table->size++] = (uint8_t)read_code(json, entry, UINT8_MAX);
        return;
    }
    if (!entry->child || table->size + (unsigned)cJSON_GetArraySize(entry) > MAX_TABLE_BYTES) {
        json_fail(json, entry, "a register needs a byte, and a table holds %u at most",
                  MAX_TABLE_BYTES);
    }
    JSON_EACH(json, byte, entry)
    {
        table->bytes[table->size++] = (uint8_t)read_code(json, byte, UINT8_MAX);
    }
}

/* A register that is not listed lies within the bytes of the last one that is, or else holds 0. */
static const struct register_table *read_table(struct json *json, const cJSON *registers)
{
    const cJSON *listed[REGISTER_COUNT] = {0};
    JSON_EACH(json, entry, json_as_object(json, registers, NULL))
    {
        unsigned number = parse_code(json, entry, entry->string, REGISTER_COUNT - 1);
        if (listed[number]) {
            json_fail_key(json, entry, "register %u is given twice", number);
        }
        listed[number] = entry;
    }
    struct register_table *table =
        json_keep(json, memory_zeroed(1, sizeof *table + MAX_TABLE_BYTES + REGISTER_COUNT));
    for (unsigned number = 0; number < REGISTER_COUNT; number++) {
        bool is_within =
            number > 0 && !listed[number] && table->starts[number - 1] + 1 < table->size;
        table->starts[number] = is_within ? (uint16_t)(table->starts[number - 1] + 1) : table->size;
        if (listed[number]) {
            append_bytes(json, listed[number], table);
        } else if (!is_within) {
            table->size++;
        }
    }
    return table;
}

static const cJSON *read_entries(struct json *json, const cJSON *value)
{
    if (cJSON_GetArraySize(json_as_object(json, value, NULL)) >= WIRING_MAX_ENTRIES) {
        json_fail(json, value, "a device can have %d of these at most", WIRING_MAX_ENTRIES - 1);
    }
    return value;
}

static void read_pins_and_settings(struct json *json, const cJSON *entry, struct wiring *wiring)
{
    struct wiring_pin *pin = wiring->pins;
    JSON_EACH(json, item, read_entries(json, json_get(entry, "pins")))
    {
        *pin++ = (struct wiring_pin){item->string, json_as_pin(json, item)};
    }
    struct wiring_setting *setting = wiring->settings;
    JSON_EACH(json, item, read_entries(json, json_get(entry, "settings")))
    {
        double value = cJSON_IsString(item) ? read_code(json, item, INT32_MAX)
                                            : json_as_number(json, item, -1e9, 1e9, 0);
        *setting++ = (struct wiring_setting){item->string, value};
    }
    if (json_get(entry, "baud")) {
        *setting = (struct wiring_setting){
            "baud", json_as_number(json, json_get(entry, "baud"), 1, 1e7, 0)};
    }
}

static void read_kind(struct json *json, const cJSON *entry, const char *folder,
                      struct scenario_device *device)
{
    static const char *const names[] = {"st7735", "st7789", "terminal", "opt3001", "tmp006", NULL};
    static const struct device_type *const types[] = {&st7735_type, &st7789_type, &terminal_type,
                                                      &opt3001_type, &tmp006_type};
    const cJSON *kind = json_one_of(json, entry, WORDS("type", "registers", "source"));
    struct wiring *wiring = &device->wiring;
    if (kind && kind == json_get(entry, "type")) {
        unsigned choice = json_as_choice(json, kind, names, 0);
        wiring->type = types[choice];
        wiring->name = names[choice];
    } else if (kind && kind == json_get(entry, "registers")) {
        wiring->type = &register_table_type;
        wiring->table = read_table(json, kind);
        wiring->name = "registers";
    } else if (kind) {
        device->source = json_keep(json, path_join(folder, json_as_string(json, kind, "")));
        wiring->name = json_keep(json, path_stem(device->source));
        if (!file_exists(device->source)) {
            json_fail(json, kind, "there is no file %s", json_quote(json, device->source));
        }
    }
}

static void read_connection(struct json *json, const cJSON *entry, struct wiring *wiring)
{
    wiring->bus = devices_read_bus(json, json_get(entry, "bus"), PORT_NONE);
    const cJSON *address = json_get(entry, "address");
    if (!json->failed && wiring->bus &&
        chip_block_named(&tm4c123, wiring->bus)->family->type->port == PORT_I2C) {
        wiring->address = read_code(json, json_require(json, entry, "address"), UINT8_MAX);
    } else if (address) {
        json_fail_key(json, address, "only a device on an I2C has an address");
    }
    if (wiring->address > LAST_ADDRESS) {
        json_fail(json, address,
                  "an address has 7 bits; without the direction bit this one is 0x%02X",
                  wiring->address >> 1);
    }
}

static bool name_is_taken(const struct scenario_devices *devices, const char *name)
{
    for (size_t i = 0; i + 1 < devices->count; i++) {
        if (strcmp(devices->items[i].wiring.name, name) == 0) {
            return true;
        }
    }
    return false;
}

/* Of several with no name, the second gets a 2. */
static void read_name(struct json *json, const cJSON *value, struct scenario_devices *devices)
{
    struct wiring *wiring = &devices->items[devices->count - 1].wiring;
    const char *stem = json_as_string(json, value, wiring->name ? wiring->name : "");
    wiring->name = stem;
    if (value && (!c_name_is_valid(stem) || name_is_taken(devices, stem))) {
        json_fail(json, value, "%s is %s", json_quote(json, stem),
                  c_name_is_valid(stem) ? "the name of another device"
                                        : "not a name of letters, digits and _");
    }
    for (unsigned number = 2; name_is_taken(devices, wiring->name); number++) {
        wiring->name = json_keep(json, string_format("%s%u", stem, number));
    }
}

struct scenario_devices *devices_read(struct json *json, const char *folder)
{
    struct scenario_devices *devices = json_keep(json, memory_zeroed(1, sizeof *devices));
    devices->records_wires = json_as_boolean(json, json_get(json->root, "wires"), false);
    JSON_EACH(json, entry, json_as_array(json, json_get(json->root, "devices")))
    {
        json_as_object(json, entry,
                       WORDS("name", "type", "registers", "source", "bus", "address", "baud",
                             "pins", "settings"));
        if (devices->count == MAX_DEVICES) {
            json_fail(json, entry, "a scenario can have %d devices at most", MAX_DEVICES);
        }
        if (json->failed) {
            break;
        }
        struct scenario_device *device = ARRAY_PUSH(devices);
        device->place = json_origin(json, entry)->value;
        read_kind(json, entry, folder, device);
        read_connection(json, entry, &device->wiring);
        read_pins_and_settings(json, entry, &device->wiring);
        read_name(json, json_get(entry, "name"), devices);
        devices->has_source |= device->source != NULL;
    }
    json_keep(json, devices->items);
    return devices;
}
