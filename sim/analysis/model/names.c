/* The names that the report, the findings and the lanes give to what was observed. */
#include <stdlib.h>
#include <string.h>

#include "sim/analysis/model/observation.h"

const unsigned profile_pins[PROFILE_PIN_COUNT] = {
    HW_PIN_OF('E', 1), HW_PIN_OF('E', 2), HW_PIN_OF('E', 3), HW_PIN_OF('F', 1),
    HW_PIN_OF('E', 0), HW_PIN_OF('C', 5), HW_PIN_OF('C', 7),
};

void pin_name(unsigned pin, char name[4])
{
    name[0] = 'P';
    name[1] = (char)('A' + pin / 8);
    name[2] = (char)('0' + pin % 8);
    name[3] = '\0';
}

/* Takes `name`. The second thing of one name is "name_2". */
static char *numbered(char *name, unsigned number)
{
    if (number == 1) {
        return name;
    }
    char *whole = string_format("%s_%u", name, number);
    free(name);
    return whole;
}

static char *plain_name(const struct observation *observation, const struct observed_thread *thread)
{
    return *thread->name ? string_copy(thread->name)
                         : subject_name(&observation->subject, thread->body, 0);
}

char *observation_thread_name(const struct observation *observation,
                              const struct observed_thread *thread)
{
    if (thread == observation->threads || thread->is_idle) {
        return string_copy(thread->is_idle ? "idle" : "main");
    }
    char *name = plain_name(observation, thread);
    unsigned number = 1;
    for (const struct observed_thread *other = observation->threads + 1; other < thread; other++) {
        char *other_name = plain_name(observation, other);
        number += strcmp(other_name, name) == 0;
        free(other_name);
    }
    return numbered(name, number);
}

/* A semaphore on a stack or the heap is named for its first user: "Task.local". */
char *observation_sync_name(const struct observation *observation, const struct observed_sync *sync)
{
    if (*sync->name) {
        return string_copy(sync->name);
    }
    if (!sync->first_user) {
        return subject_name(&observation->subject, sync->address, sync->size);
    }
    unsigned number = 1;
    for (const struct observed_sync *other = observation->syncs; other < sync; other++) {
        number += other->first_user == sync->first_user;
    }
    char *user = observation_thread_name(observation, sync->first_user);
    char *name = string_format("%s.local", user);
    free(user);
    return numbered(name, number);
}

/* A channel without a struct is named for its put function: "RxFifo" for RxFifo_Put. */
char *observation_channel_name(const struct observation *observation,
                               const struct observed_channel *channel)
{
    if (*channel->name) {
        return string_copy(channel->name);
    }
    char *name = subject_name(&observation->subject, channel->address,
                              channel->type ? channel->type->size : 0);
    char *last_word = channel->type ? NULL : strrchr(name, '_');
    if (last_word) {
        *last_word = '\0';
    }
    return name;
}

char *observation_context_name(const struct observation *observation)
{
    const struct observed_frame *frame = observation->run.frame;
    if (!frame) {
        return observation_thread_name(observation, observation->run.thread);
    }
    if (frame->task_count > 0) {
        return subject_name(&observation->subject, frame->tasks[frame->task_count - 1]->function,
                            0);
    }
    return string_copy(board_exception_name(frame->exception));
}
