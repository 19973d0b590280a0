#include "sim/explore/late.h"

bool late_input_is_last(const struct scenario *scenario, size_t index, uint64_t duration)
{
    const struct input *input = &scenario->inputs[index];
    unsigned before = 0;
    unsigned after = 0;
    bool recurs = false;
    for (size_t i = 0; i < scenario->input_count; i++) {
        const struct input *other = &scenario->inputs[i];
        if (input_shares_line(input, other)) {
            bool is_later = other->time != input->time ? other->time > input->time : i > index;
            after += is_later;
            before += !is_later && i != index;
            recurs |= other->period > 0 && other->count == 0;
        }
    }
    /* Two inputs that each set a level are a press and its release. */
    bool is_level = input->kind == INPUT_PIN && input->duration == 0;
    return input->kind != INPUT_ANALOG && !recurs && input->time < duration &&
           (is_level ? after == 1 || after + before == 0 : after == 0);
}

bool late_exceptions(struct survey *usual, const struct survey *held,
                     bool is_late[HW_EXCEPTION_COUNT])
{
    bool has_any = false;
    for (unsigned i = 0; i < HW_EXCEPTION_COUNT; i++) {
        is_late[i] = held->hold.recurs ? i == held->hold.exception
                                       : held->is_armed_at_end[i] && !usual->is_armed_at_end[i];
        usual->final_request[i] = is_late[i] ? 0 : usual->final_request[i];
        has_any |= is_late[i];
    }
    return has_any;
}
