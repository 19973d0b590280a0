/* An index past the end of a global array. On the board it reaches whatever variable lies next, and
 * the harm shows somewhere else, or not until the next build. Each engine watches in its own way.
 */
#include <stdlib.h>

#include "sim/analysis/findings/causes.h"

static const struct type *array_type(const struct subject *subject, const struct symbol *symbol)
{
    const struct type *type = symbol->is_function ? NULL : symbols_type(subject->symbols, symbol);
    bool is_whole = type && type->kind == TYPE_ARRAY && type->size == symbol->size;
    return is_whole && type->element && type->element->size > 0 && type->count > 0 ? type : NULL;
}

void bounds_guard_arrays(const struct subject *subject)
{
    size_t count = 0;
    const struct symbol *symbols = symbols_all(subject->symbols, &count);
    for (size_t i = 0; i < count && subject->cpu->guard_array; i++) {
        uint32_t end = symbols[i].address + symbols[i].size;
        uint32_t next = i + 1 < count ? symbols[i + 1].address : UINT32_MAX;
        if (next >= end && array_type(subject, &symbols[i])) { /* and no alias for it follows */
            subject->cpu->guard_array(subject->cpu, symbols[i].address, symbols[i].size, next - end,
                                      symbols_is_addressed_plainly(subject->symbols, &symbols[i]));
        }
    }
}

/* As with a null pointer, the board survives a read. */
void bounds_report(struct findings *findings, const struct hw_event *problem)
{
    const struct subject *subject = findings->subject;
    const struct symbol *array = symbols_at(subject->symbols, problem->args[0]);
    const struct type *type = array ? array_type(subject, array) : NULL;
    if (!type) {
        return;
    }
    bool writes = problem->value;
    struct source_position position = {0};
    symbols_position(subject->symbols, problem->pc, &position);
    uint32_t key = problem->args[0] * 31 + position.line; /* `a[i]++` reads and writes */
    struct finding *finding = findings_get(findings, KIND_OUT_OF_BOUNDS, key);
    bool is_worse = finding && writes && !finding->is_error;
    struct finding *added = findings_add(
        findings, (struct occurrence){KIND_OUT_OF_BOUNDS, writes, key, .pc = problem->pc});
    finding = is_worse ? finding : added;
    if (!finding) {
        return;
    }
    int64_t offset = (int32_t)(problem->address - array->address);
    int64_t size = type->element->size;
    causes_set_message(finding, "%s %s[%lld], but %s has only %u element%s",
                       writes ? "write to" : "read of", array->name,
                       (long long)(offset < 0 ? (offset - size + 1) / size : offset / size),
                       array->name, type->count, type->count == 1 ? "" : "s");
}
