/* The parts of the report on the program's own data: its semaphores, FIFOs and variables, what it
 * printed, and what was found wrong with it. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "sim/output/report/internal.h"

static void describe_sync(const struct observation *observation, const struct observed_sync *sync,
                          cJSON *entry)
{
    add_count(entry, "waits", sync->waits);
    add_count(entry, "contended", sync->contended);
    if (sync->kind != SYNC_MUTEX) {
        add_count(entry, "signals", sync->signals);
    }
    if (sync->kind == SYNC_SEMAPHORE || sync->kind == SYNC_EVENTS) {
        cJSON_AddNumberToObject(entry, "value",
                                observation->reader
                                    ? (double)sync->count
                                    : observation_semaphore_value(observation, sync->address));
    } else if (sync->kind == SYNC_MUTEX) {
        add_count(entry, "wakeups",
                  sync->wakeups + kernel_peek(&observation->subject, sync->address,
                                              observation->kernel.mutex_wakeups));
    }
    add_tally(entry, "wait_us", &sync->wait);
    cJSON *takers = cJSON_AddObjectToObject(entry, "taken_by");
    for (unsigned i = 0; i < observation->run.thread_count; i++) {
        if (sync->taken_by[i] > 0) {
            char *name = observation_thread_name(observation, &observation->threads[i]);
            add_count(takers, name, sync->taken_by[i]);
            free(name);
        }
    }
}

cJSON *section_of_syncs(const struct observation *observation, enum sync_kind kind)
{
    cJSON *section = cJSON_CreateObject();
    for (unsigned i = 0; i < observation->run.sync_count; i++) {
        const struct observed_sync *sync = &observation->syncs[i];
        if (sync->kind == kind) {
            char *name = kind == SYNC_NOTIFICATION
                             ? observation_thread_name(observation, sync->first_user)
                             : observation_sync_name(observation, sync);
            describe_sync(observation, sync, add_named(section, name));
        }
    }
    return section;
}

cJSON *section_semaphores(const struct reporter *reporter)
{
    return section_of_syncs(reporter->observation, SYNC_SEMAPHORE);
}

cJSON *section_mutexes(const struct reporter *reporter)
{
    return section_of_syncs(reporter->observation, SYNC_MUTEX);
}

static cJSON *channels_of_kind(const struct observation *observation, enum channel_kind kind)
{
    cJSON *section = cJSON_CreateObject();
    for (unsigned i = 0; i < observation->run.channel_count; i++) {
        const struct observed_channel *channel = &observation->channels[i];
        if (channel->kind != kind) {
            continue;
        }
        cJSON *entry = add_named(section, observation_channel_name(observation, channel));
        /* An item may have been taken while the call that gave it has yet to return. */
        bool is_on_its_way_out = channel->putting > 0 && channel->gets > channel->puts;
        add_count(entry, kind == CHANNEL_FIFO ? "puts" : "sends",
                  channel->puts + is_on_its_way_out);
        add_count(entry, kind == CHANNEL_FIFO ? "gets" : "receives", channel->gets);
        add_count(entry, "lost", channel->lost);
        if (kind == CHANNEL_FIFO) {
            add_count(entry, "peak", channel->peak);
        }
    }
    return section;
}

cJSON *section_fifos(const struct reporter *reporter)
{
    return channels_of_kind(reporter->observation, CHANNEL_FIFO);
}

cJSON *section_mailboxes(const struct reporter *reporter)
{
    return channels_of_kind(reporter->observation, CHANNEL_MAILBOX);
}

/* A double cannot hold every 64-bit number, so a large one is written out as it stands. */
static cJSON *create_integer(uint64_t bits, bool is_signed)
{
    double value = is_signed ? (double)(int64_t)bits : (double)bits;
    if (fabs(value) < 1e15) {
        return cJSON_CreateNumber(value);
    }
    char digits[24];
    snprintf(digits, sizeof digits, is_signed ? "%" PRId64 : "%" PRIu64, bits);
    return cJSON_CreateRaw(digits);
}

/* 0.1f is to read 0.1, rather than the double that it widens to. */
static cJSON *create_real(double value, uint32_t size)
{
    for (int precision = 6; size == sizeof(float) && precision <= 9; precision++) {
        char digits[32];
        snprintf(digits, sizeof digits, "%.*g", precision, value);
        if (strtof(digits, NULL) == (float)value) {
            return cJSON_CreateNumber(strtod(digits, NULL));
        }
    }
    return cJSON_CreateNumber(value);
}

/* Addresses differ between the engines, so a pointer is given as what it points to. */
static cJSON *create_pointer(const struct subject *subject, const struct symbol_place *place)
{
    uint32_t target = (uint32_t)subject_read_integer(subject, place);
    if (target == 0) {
        return cJSON_CreateNumber(0);
    }
    char *name =
        subject_name(subject, target, place->type->element ? place->type->element->size : 0);
    cJSON *text = create_text(name, strlen(name));
    free(name);
    return text;
}

#define MAX_VALUE_DEPTH 16U

static cJSON *create_value(const struct subject *subject, const struct symbol_place *place,
                           unsigned depth)
{
    enum type_kind kind = place->type ? place->type->kind : TYPE_UNSIGNED;
    if (depth < MAX_VALUE_DEPTH && (kind == TYPE_ARRAY || kind == TYPE_STRUCT)) {
        cJSON *whole = kind == TYPE_ARRAY ? cJSON_CreateArray() : cJSON_CreateObject();
        for (uint32_t i = 0; i < place->type->count && i < place->size; i++) {
            struct symbol_place part = place_part(place, i);
            cJSON *value = create_value(subject, &part, depth + 1);
            if (kind == TYPE_ARRAY) {
                cJSON_AddItemToArray(whole, value);
            } else {
                cJSON_AddItemToObject(whole, place->type->members[i].name, value);
            }
        }
        return whole;
    }
    if (place->size > sizeof(uint64_t)) {
        return cJSON_CreateNull();
    }
    if (kind == TYPE_FLOAT) {
        return create_real(subject_read_real(subject, place), place->size);
    }
    return kind == TYPE_POINTER
               ? create_pointer(subject, place)
               : create_integer(subject_read_integer(subject, place), kind == TYPE_SIGNED);
}

cJSON *section_variables(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    cJSON *variables = cJSON_CreateObject();
    for (size_t i = 0; i < observation->variables.count; i++) {
        const struct observed_variable *variable = &observation->variables.items[i];
        cJSON_AddItemToObject(variables, variable->name,
                              create_value(&observation->subject, &variable->place, 0));
    }
    return variables;
}

cJSON *section_uart(const struct reporter *reporter)
{
    const struct text *sent = &reporter->observation->uart;
    return create_text(sent->bytes,
                       sent->length < REPORTED_UART_BYTES ? sent->length : REPORTED_UART_BYTES);
}

cJSON *section_replaced(const struct reporter *reporter)
{
    const struct string_list *files = &reporter->observation->subject.replaced;
    cJSON *section = cJSON_CreateArray();
    for (size_t i = 0; i < files->count; i++) {
        cJSON_AddItemToArray(section, create_text(files->items[i], strlen(files->items[i])));
    }
    return section;
}

cJSON *section_unchecked(const struct reporter *reporter)
{
    const struct string_list *sentences = &reporter->observation->unchecked;
    cJSON *section = cJSON_CreateArray();
    for (size_t i = 0; i < sentences->count; i++) {
        cJSON_AddItemToArray(section,
                             create_text(sentences->items[i], strlen(sentences->items[i])));
    }
    timing_add_unchecked(&reporter->observation->subject, section);
    return section;
}

static void describe_stack(const struct subject *subject, const struct finding *finding,
                           cJSON *stack)
{
    for (size_t i = 0; i < finding->depth; i++) {
        const struct symbol *function = symbols_at(subject->symbols, finding->stack[i]);
        /* The native engine's stand-in for a switch is named only if there is nothing else. */
        bool is_stand_in = subject_is_stand_in(subject, finding->stack[i]);
        bool is_all = i + 1 == finding->depth && cJSON_GetArraySize(stack) == 0;
        if (function && function->is_function && strcmp(function->name, "Reset_Handler") != 0 &&
            (!is_stand_in || is_all)) {
            cJSON *frame = cJSON_CreateObject();
            add_text(frame, "function", subject_name(subject, function->address, 0));
            add_text(frame, "where",
                     is_stand_in ? subject_name(subject, function->address, 0)
                                 : subject_where(subject, finding->stack[i]));
            cJSON_AddItemToArray(stack, frame);
        }
    }
}

static void describe_race(const struct finding_race *race, cJSON *entry)
{
    add_text(entry, "variable", string_copy(race->variable));
    cJSON *accesses = cJSON_AddArrayToObject(entry, "accesses");
    for (size_t i = 0; i < COUNT_OF(race->accesses); i++) {
        cJSON *access = cJSON_CreateObject();
        add_text(access, "context", string_copy(race->accesses[i].context));
        add_text(access, "where", string_copy(race->accesses[i].where));
        cJSON_AddBoolToObject(access, "write", race->accesses[i].writes);
        cJSON_AddItemToArray(accesses, access);
    }
}

static void describe_words(const struct subject *subject, const struct finding *finding,
                           cJSON *frame)
{
    for (size_t i = 0; i < finding->word_count; i++) {
        const struct traced_word *word = &finding->words[i];
        const struct symbol *target = symbols_at(subject->symbols, word->value & ~1U);
        bool is_own = word->writer && !subject_is_library(subject, word->writer);
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "register", word->name);
        add_text(entry, "place", symbols_spell(subject->symbols, word->address, 4));
        add_count(entry, "value", word->value);
        add_text(entry, "function",
                 target && target->is_function ? subject_name(subject, target->address, 0)
                                               : string_copy(""));
        add_text(entry, "written_at",
                 is_own ? subject_where(subject, word->writer) : string_copy(""));
        cJSON_AddItemToArray(frame, entry);
    }
}

cJSON *section_findings(const struct reporter *reporter)
{
    const struct subject *subject = &reporter->observation->subject;
    size_t count;
    const struct finding *findings = findings_all(reporter->findings, &count);
    cJSON *section = cJSON_CreateArray();
    for (const struct finding *finding = findings; count-- > 0; finding++) {
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddStringToObject(entry, "kind", finding->kind);
        cJSON_AddStringToObject(entry, "severity", finding->is_error ? "error" : "warning");
        add_time(entry, "time_us", finding->time);
        add_text(entry, "context", string_copy(finding->context));
        add_text(entry, "where",
                 finding->pc ? subject_where(subject, finding->pc) : string_copy(""));
        add_text(entry, "message", string_copy(finding->message));
        cJSON_AddStringToObject(entry, "cause", finding->cause);
        add_count(entry, "count", finding->count);
        describe_stack(subject, finding, cJSON_AddArrayToObject(entry, "stack"));
        if (finding->race) {
            describe_race(finding->race, entry);
        }
        if (finding->word_count > 0) {
            describe_words(subject, finding, cJSON_AddArrayToObject(entry, "frame"));
        }
        cJSON_AddItemToArray(section, entry);
    }
    return section;
}
