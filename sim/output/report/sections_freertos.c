/* The parts of the report that only a FreeRTOS program has. Each is null for any other. */
#include "sim/analysis/freertos/freertos.h"
#include "sim/output/report/internal.h"

static cJSON *syncs_if_freertos(const struct observation *observation, enum sync_kind kind)
{
    return freertos_facts(observation) ? section_of_syncs(observation, kind) : NULL;
}

cJSON *section_notifications(const struct reporter *reporter)
{
    return syncs_if_freertos(reporter->observation, SYNC_NOTIFICATION);
}

cJSON *section_event_groups(const struct reporter *reporter)
{
    return syncs_if_freertos(reporter->observation, SYNC_EVENTS);
}

cJSON *section_streams(const struct reporter *reporter)
{
    return syncs_if_freertos(reporter->observation, SYNC_STREAM);
}

cJSON *section_timers(const struct reporter *reporter)
{
    const struct observation *observation = reporter->observation;
    const struct freertos_facts *facts = freertos_facts(observation);
    cJSON *section = facts ? cJSON_CreateObject() : NULL;
    for (unsigned i = 0; facts && i < facts->timer_count; i++) {
        const struct freertos_timer *timer = &facts->timers[i];
        cJSON *entry = add_named(section, freertos_timer_name(observation, i));
        add_text(entry, "callback", subject_name(&observation->subject, timer->callback, 0));
        add_count(entry, "count", timer->expiries.count);
        add_tally(entry, "interval_us", &timer->expiries.interval);
        add_jitter(entry, "jitter_us", &timer->expiries.interval);
    }
    return section;
}

cJSON *section_heap(const struct reporter *reporter)
{
    const struct freertos_facts *facts = freertos_facts(reporter->observation);
    if (!facts) {
        return NULL;
    }
    cJSON *section = cJSON_CreateObject();
    if (facts->heap.size > 0) {
        add_count(section, "size_bytes", facts->heap.size);
    }
    if (facts->heap.has_free) {
        add_count(section, "free_bytes", facts->heap.free);
        add_count(section, "least_free_bytes", facts->heap.least_free);
    }
    add_count(section, "failures", facts->heap.failures);
    return section;
}
