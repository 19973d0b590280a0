/* Each entry of `inputs` has one key that says what it drives, and becomes one input of the
 * board. All kinds share the keys that say when. */
#include "sim/input/scenario/stimuli.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "hw_model/boards/launchpad.h"
#include "hw_model/core/peripheral.h"
#include "sim/input/scenario/bounds.h"
#include "sim/input/scenario/devices.h"
#include "sim/input/scenario/pins.h"
#include "sim/input/scenario/quantity.h"
#include "sim/input/scenario/samples.h"
#include "sim/support/text.h"

#define WHEN   "at", "every", "times"
#define SHAPES "value", "ramp", "sine", "csv"
#define NOISE  "noise", "seed"
#define DRIVEN "pin", "press", "release", "uart", "bytes", "adc", "sensor"

#define DEFAULT_PRESS (50 * HW_TICKS_PER_SECOND / 1000)
#define ANY_VALUE     1e12
#define ADC_FULL      4095

struct stimulus_channel {
    const char *name;
    double min, max;
};

/* What an entry may need from the rest of the scenario. */
struct stimulus_reader {
    struct json *json;
    const char *folder;
    struct scenario_devices *devices;
};

static void read_when(struct json *json, const cJSON *entry, struct input *input)
{
    const cJSON *times = json_get(entry, "times");
    const cJSON *every = times ? json_require(json, entry, "every") : json_get(entry, "every");
    input->time = json_as_time(json, json_get(entry, "at"), 0, MAX_TICKS, 0);
    input->period = json_as_time(json, every, HW_TICKS_PER_US, MAX_TICKS, 0);
    input->count = (uint64_t)json_as_integer(json, times, 1, UINT32_MAX, 0);
}

/* A pulse must end before the next one starts. */
static void read_pulse(struct json *json, const cJSON *entry, uint64_t fallback,
                       struct input *input)
{
    if (input->period > 0 && fallback >= input->period) {
        fallback = input->period / 2;
    }
    uint64_t longest = input->period > 0 ? input->period - 1 : MAX_TICKS;
    input->duration = json_as_time(json, json_get(entry, "for"), 1, longest, fallback);
}

static void read_pin(const struct stimulus_reader *reader, const cJSON *entry, struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, "pin", "level", "for"));
    input->kind = INPUT_PIN;
    input->pin = json_as_pin(json, json_get(entry, "pin"));
    bool high = json_as_integer(json, json_require(json, entry, "level"), 0, 1, 0) != 0;
    input->drive = high ? PIN_HIGH : PIN_LOW;
    read_pulse(json, entry, 0, input);
}

static void read_press(const struct stimulus_reader *reader, const cJSON *entry,
                       struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, "press", "for", "bounce", "seed"));
    input->kind = INPUT_PIN;
    input->pin = json_as_pin(json, json_get(entry, "press"));
    input->drive = PIN_LOW;
    read_pulse(json, entry, DEFAULT_PRESS, input);
    /* The contact must settle before it moves again. */
    uint64_t gap = input->period > 0 ? input->period - input->duration : input->duration;
    input->bounce = json_as_time(json, json_get(entry, "bounce"), 0,
                                 gap < input->duration ? gap : input->duration, 0);
}

static void read_release(const struct stimulus_reader *reader, const cJSON *entry,
                         struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, "release"));
    input->kind = INPUT_PIN;
    input->pin = json_as_pin(json, json_get(entry, "release"));
    input->drive = PIN_RELEASED;
}

const char *stimuli_read_bytes(struct json *json, const cJSON *value, size_t *length)
{
    struct text bytes = {0};
    const char *digits = cJSON_IsString(value) ? value->valuestring : "";
    for (; *(digits += strspn(digits, " ")) && !json->failed; digits += 2) {
        if (!isxdigit((unsigned char)digits[0]) || !isxdigit((unsigned char)digits[1])) {
            json_fail(json, value, "write pairs of hexadecimal digits, such as \"01 ff\"");
            break;
        }
        long byte = strtol((const char[]){digits[0], digits[1], '\0'}, NULL, 16);
        text_append_n(&bytes, &(char){(char)byte}, 1);
    }
    JSON_EACH(json, item, cJSON_IsString(value) ? NULL : json_as_array(json, value))
    {
        text_append_n(&bytes, &(char){(char)json_as_integer(json, item, 0, UINT8_MAX, 0)}, 1);
    }
    *length = bytes.length;
    return json_keep(json, text_take(&bytes));
}

static void read_bytes(const struct stimulus_reader *reader, const cJSON *entry,
                       struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, "bytes", "to"));
    input->port = devices_read_bus(json, json_get(entry, "to"), PORT_UART);
    input->kind = INPUT_UART;
    input->text = stimuli_read_bytes(json, json_get(entry, "bytes"), &input->length);
}

static void read_uart(const struct stimulus_reader *reader, const cJSON *entry, struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, "uart", "to"));
    input->port = devices_read_bus(json, json_get(entry, "to"), PORT_UART);
    input->kind = INPUT_UART;
    input->text = json_as_string(json, json_get(entry, "uart"), "");
    input->length = strlen(input->text);
}

static double read_level(struct json *json, const cJSON *object, const char *key,
                         struct stimulus_channel channel)
{
    return json_as_number(json, json_require(json, object, key), channel.min, channel.max, 0);
}

static void read_analog(const struct stimulus_reader *reader, const cJSON *entry,
                        struct stimulus_channel channel, struct input *input)
{
    struct json *json = reader->json;
    input->kind = INPUT_ANALOG;
    input->channel = channel.name;
    json_one_of(json, entry, WORDS(SHAPES));
    const cJSON *ramp = json_as_object(json, json_get(entry, "ramp"), WORDS("from", "to", "over"));
    const cJSON *sine = json_as_object(json, json_get(entry, "sine"),
                                       WORDS("mean", "amplitude", "period", "frequency"));
    input->noise = json_as_number(json, json_get(entry, "noise"), 0, channel.max - channel.min, 0);
    if (json_get(entry, "csv")) {
        samples_read(json, json_get(entry, "csv"), reader->folder, channel.min, channel.max, input);
    } else if (ramp) {
        input->shape = INPUT_RAMP;
        input->value = read_level(json, ramp, "from", channel);
        input->target = read_level(json, ramp, "to", channel);
        input->duration = json_as_time(json, json_require(json, ramp, "over"), 1, MAX_TICKS, 1);
    } else if (sine) {
        input->shape = INPUT_SINE;
        input->value = read_level(json, sine, "mean", channel);
        input->amplitude = json_as_number(json, json_require(json, sine, "amplitude"), 0,
                                          channel.max - channel.min, 0);
        input->duration = json_period(json, sine, HW_TICKS_PER_US, MAX_TICKS);
    } else {
        input->shape = INPUT_CONSTANT;
        input->value = read_level(json, entry, "value", channel);
    }
}

static void read_adc(const struct stimulus_reader *reader, const cJSON *entry, struct input *input)
{
    struct json *json = reader->json;
    json_as_object(json, entry, WORDS(WHEN, SHAPES, NOISE, "adc"));
    unsigned number = (unsigned)json_as_integer(json, json_get(entry, "adc"), 0, 11, 0);
    const char *name = json_keep(json, string_format("AIN%u", number));
    read_analog(reader, entry, (struct stimulus_channel){name, 0, ADC_FULL}, input);
}

static void read_sensor(const struct stimulus_reader *reader, const cJSON *entry,
                        struct input *input)
{
    struct json *json = reader->json;
    ARRAY(const char *) names = {0};
    for (const struct launchpad_sensor *at = launchpad_sensors; at->name; at++) {
        *ARRAY_PUSH(&names) = at->name;
    }
    *ARRAY_PUSH(&names) = NULL;
    json_as_object(json, entry, WORDS(WHEN, SHAPES, NOISE, "sensor"));
    const cJSON *name = json_get(entry, "sensor");
    json_keep(json, names.items);
    if (reader->devices->has_source && cJSON_IsString(name) &&
        words_find(names.items, name->valuestring) < 0) {
        *ARRAY_PUSH(&reader->devices->sensors) =
            (struct scenario_word){name->valuestring, json_origin(json, name)->value};
        read_analog(reader, entry,
                    (struct stimulus_channel){name->valuestring, -ANY_VALUE, ANY_VALUE}, input);
        return;
    }
    const struct launchpad_sensor *sensor =
        &launchpad_sensors[json_as_choice(json, name, names.items, 0)];
    read_analog(reader, entry,
                (struct stimulus_channel){sensor->channel, sensor->least, sensor->most}, input);
}

void stimuli_read(struct json *json, const cJSON *inputs, const char *folder,
                  struct scenario *scenario)
{
    const struct stimulus_reader reader = {json, folder, scenario->devices};
    static void (*const readers[])(const struct stimulus_reader *, const cJSON *,
                                   struct input *) = {
        read_pin, read_press, read_release, read_uart, read_bytes, read_adc, read_sensor};
    ARRAY(struct input) list = {0};
    JSON_EACH(json, entry, json_as_array(json, inputs))
    {
        json_as_object(json, entry,
                       WORDS(WHEN, DRIVEN, SHAPES, NOISE, "level", "for", "bounce", "to"));
        const cJSON *driven = json_one_of(json, entry, WORDS(DRIVEN));
        if (driven) {
            struct input *input = ARRAY_PUSH(&list);
            read_when(json, entry, input);
            readers[words_find(WORDS(DRIVEN), driven->string)](&reader, entry, input);
            input->seed = (uint64_t)json_as_integer(json, json_get(entry, "seed"), 0, UINT32_MAX,
                                                    (int64_t)list.count);
        }
    }
    json_keep(json, scenario->devices->sensors.items);
    scenario->inputs = json_keep(json, list.items);
    scenario->input_count = list.count;
}
