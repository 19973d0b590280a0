/* The report's `buses`, `devices` and `resets`. */
#include <math.h>

#include "hw_model/chips/tm4c123/tm4c123.h"
#include "sim/output/report/internal.h"

static void describe_bus(const struct traffic_bus *bus, enum port_kind kind, cJSON *entry)
{
    add_count(entry, kind == PORT_UART ? "baud" : "clock_hz",
              bus->bit_ticks > 0 ? (uint64_t)llround(HW_TICKS_PER_SECOND / bus->bit_ticks) : 0);
    add_count(entry, kind == PORT_SPI ? "frames" : "sent", bus->sent);
    if (kind != PORT_SPI) {
        add_count(entry, "received", bus->received);
    }
    if (kind == PORT_I2C) {
        add_count(entry, "transactions", bus->transactions);
        add_count(entry, "not_acknowledged", bus->refusals);
    }
}

cJSON *section_buses(const struct reporter *reporter)
{
    const struct traffic *traffic = &reporter->traffic;
    cJSON *section = cJSON_CreateObject();
    for (const struct chip_block *block = tm4c123.blocks;
         block < tm4c123.blocks + tm4c123.block_count; block++) {
        enum port_kind kind = block->family->type ? block->family->type->port : PORT_NONE;
        struct traffic_bus bus = {0};
        for (size_t i = 0; i < traffic->buses.count; i++) {
            bus = traffic->buses.items[i].name == block->name ? traffic->buses.items[i] : bus;
        }
        if (kind == PORT_NONE ||
            (!bus.name && !expectations_mention(reporter->observation->subject.scenario, "buses",
                                                block->name))) {
            continue;
        }
        cJSON *entry = cJSON_AddObjectToObject(section, block->name);
        describe_bus(&bus, kind, entry);
        if (kind == PORT_UART && block->unit > 0) {
            cJSON_AddItemToObject(entry, "text",
                                  create_text(text_string(&bus.text), bus.text.length));
        }
    }
    return section;
}

cJSON *section_devices(const struct reporter *reporter)
{
    cJSON *section = cJSON_CreateObject();
    for (size_t i = 0; i < reporter->traffic.readings.count; i++) {
        const struct traffic_reading *reading = &reporter->traffic.readings.items[i];
        cJSON *device = cJSON_GetObjectItemCaseSensitive(section, reading->device);
        cJSON *entry = add_named(device ? device : add_named(section, string_copy(reading->device)),
                                 string_copy(reading->name));
        cJSON_AddNumberToObject(entry, "last", reading->last);
        cJSON_AddNumberToObject(entry, "min", reading->least);
        cJSON_AddNumberToObject(entry, "max", reading->most);
    }
    return section;
}

cJSON *section_resets(const struct reporter *reporter)
{
    const struct traffic *traffic = &reporter->traffic;
    cJSON *section = cJSON_CreateObject();
    add_count(section, "count", traffic->reset_count);
    cJSON *list = cJSON_AddArrayToObject(section, "first");
    for (size_t i = 0; i < traffic->resets.count; i++) {
        cJSON *entry = cJSON_CreateObject();
        add_time(entry, "time_us", traffic->resets.items[i].time);
        cJSON_AddStringToObject(entry, "cause", traffic->resets.items[i].cause);
        cJSON_AddItemToArray(list, entry);
    }
    return section;
}
