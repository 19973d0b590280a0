/* The report's leaves. Times are exact to the tick, and means and shares are rounded, so that the
 * same run prints the same short digits on every machine. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/internal.h"

static double rounded(double value, double steps_per_unit)
{
    return round(value * steps_per_unit) / steps_per_unit;
}

double microseconds(uint64_t ticks)
{
    return (double)ticks / HW_TICKS_PER_US;
}

void add_count(cJSON *object, const char *key, uint64_t count)
{
    cJSON_AddNumberToObject(object, key, (double)count);
}

void add_time(cJSON *object, const char *key, uint64_t ticks)
{
    cJSON_AddNumberToObject(object, key, microseconds(ticks));
}

void add_percent(cJSON *object, const char *key, uint64_t part, uint64_t whole)
{
    double percent = whole > 0 ? 100.0 * (double)part / (double)whole : 0;
    cJSON_AddNumberToObject(object, key, rounded(percent, 1e8));
}

/* Without a sample the figures are null: a 0 would let "at most" pass on nothing at all. */
void add_tally(cJSON *object, const char *key, const struct tally *tally)
{
    cJSON *stats = cJSON_AddObjectToObject(object, key);
    if (tally->count == 0) {
        cJSON_AddNullToObject(stats, "min");
        cJSON_AddNullToObject(stats, "mean");
        cJSON_AddNullToObject(stats, "max");
        return;
    }
    add_time(stats, "min", tally->min);
    cJSON_AddNumberToObject(stats, "mean",
                            rounded(microseconds(tally->sum) / (double)tally->count, 1e4));
    add_time(stats, "max", tally->max);
}

void add_jitter(cJSON *object, const char *key, const struct tally *tally)
{
    add_time(object, key, tally->max - tally->min);
}

/* The length of the well-formed UTF-8 sequence at `bytes`, or 0. */
static size_t sequence_length(const unsigned char *bytes, size_t size)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = bytes[0] >= 0xF0 ? 4 : 2 + (bytes[0] >= 0xE0);
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4 || length > size) {
        return bytes[0] < 0x80;
    }
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code >= least[length] && code <= 0x10FFFF && !is_surrogate ? length : 0;
}

cJSON *create_text(const char *bytes, size_t length)
{
    struct text text = {0};
    for (size_t at = 0; at < length;) {
        const unsigned char *next = (const unsigned char *)bytes + at;
        size_t size = sequence_length(next, length - at);
        if (*next == 0) {
            text_append(&text, "\u2400"); /* the picture of a NUL, which cJSON cannot hold */
        } else if (size == 0) {
            text_printf(&text, "%c%c", 0xC0 | *next >> 6, 0x80 | (*next & 0x3F));
        } else {
            text_append_n(&text, bytes + at, size);
        }
        at += size > 0 ? size : 1;
    }
    cJSON *string = cJSON_CreateString(text_string(&text));
    text_free(&text);
    return string;
}

cJSON *add_named(cJSON *object, char *name)
{
    cJSON *key = create_text(name, strlen(name));
    free(name);
    char *unique = string_copy(key->valuestring);
    for (unsigned number = 2; cJSON_GetObjectItemCaseSensitive(object, unique); number++) {
        free(unique);
        unique = string_format("%s_%u", key->valuestring, number);
    }
    cJSON *entry = cJSON_AddObjectToObject(object, unique);
    free(unique);
    cJSON_Delete(key);
    return entry;
}

void add_text(cJSON *object, const char *key, char *text)
{
    cJSON_AddItemToObject(object, key, create_text(text, strlen(text)));
    free(text);
}
