#include "sim/run/recording.h"

#include <cJSON.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/boards/launchpad.h"
#include "sim/support/file.h"
#include "sim/support/text.h"

/* A tick is 2.5 ns, so four decimals of a microsecond hold it exactly. */
static void append_time(struct text *out, uint64_t ticks)
{
    text_printf(out, "\"%" PRIu64 ".%04uus\"", ticks / HW_TICKS_PER_US,
                (unsigned)(ticks % HW_TICKS_PER_US) * 25);
}

static void append_pin(struct text *out, const struct input *input)
{
    const struct launchpad_switch *named = launchpad_switches;
    while (named->name && named->pin != input->pin) {
        named++;
    }
    const char port_and_bit[] = {'P', (char)('A' + input->pin / 8), (char)('0' + input->pin % 8),
                                 0};
    const char *name = named->name ? named->name : port_and_bit;
    if (input->drive == PIN_RELEASED) {
        text_printf(out, "\"release\": \"%s\"", name);
    } else {
        text_printf(out, "\"pin\": \"%s\", \"level\": %d", name, input->drive == PIN_HIGH);
    }
}

static bool is_text(const struct input *input)
{
    for (size_t i = 0; i < input->length; i++) {
        char byte = input->text[i];
        if ((byte < ' ' || byte > '~') && byte != '\r' && byte != '\n') {
            return false;
        }
    }
    return true;
}

static void append_bytes(struct text *out, const struct input *input)
{
    if (is_text(input)) {
        cJSON *string = cJSON_CreateString(input->text); /* the log's copy has an end */
        char *quoted = cJSON_PrintUnformatted(string);
        text_printf(out, "\"uart\": %s", quoted);
        cJSON_free(quoted);
        cJSON_Delete(string);
        return;
    }
    text_append(out, "\"bytes\": \"");
    for (size_t i = 0; i < input->length; i++) {
        text_printf(out, i ? " %02x" : "%02x", (unsigned char)input->text[i]);
    }
    text_append(out, "\"");
}

static void append_level(struct text *out, const struct input *input)
{
    const struct launchpad_sensor *sensor = launchpad_sensors;
    while (sensor->name && strcmp(sensor->channel, input->channel) != 0) {
        sensor++;
    }
    text_printf(out, "\"sensor\": \"%s\", \"value\": %.17g",
                sensor->name ? sensor->name : input->channel, input->value);
}

static void append_inputs(struct text *out, const struct simulation_input *latest)
{
    ARRAY(const struct input *) inputs = {0};
    for (; latest; latest = latest->earlier) {
        *ARRAY_PUSH(&inputs) = &latest->input;
    }
    for (size_t i = inputs.count; i-- > 0;) {
        const struct input *input = inputs.items[i];
        text_append(out, "\n    { \"at\": ");
        append_time(out, input->time);
        text_append(out, ", ");
        (input->kind == INPUT_PIN    ? append_pin
         : input->kind == INPUT_UART ? append_bytes
                                     : append_level)(out, input);
        text_append(out, i > 0 ? " }," : " }\n  ");
    }
    free(inputs.items);
}

/* A run that a fault has cut short is given a little longer, so that the fault comes again. A run
 * with no set end had no expectations, and its repetition is to have none either. */
bool recording_save(const struct simulation *simulation, const char *path, struct error *error)
{
    uint64_t later = board_time(simulation->board) + HW_TICKS_PER_SECOND / 1000;
    struct text out = {0};
    text_append(&out, "{\n  \"duration\": ");
    append_time(&out, later < simulation->duration ? later : simulation->duration);
    text_append(&out, ",\n  \"inputs\": [");
    append_inputs(&out, simulation->log);
    text_printf(&out, "]%s\n}\n",
                simulation->scenario->expectations.count ? "" : ",\n  \"expect\": {}");
    bool was_saved = file_write(path, out.bytes, out.length, error);
    text_free(&out);
    return was_saved;
}
