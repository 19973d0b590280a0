/* What stands in for the parts that execute ARM code, in a build without Unicorn. */
#include <stdio.h>

#include "hw_model/engines/firmware/firmware_engine.h"
#include "hw_model/engines/firmware/stopwatch.h"

struct cpu *firmware_engine_create(struct board *board, const struct arm_image *image,
                                   struct firmware_options options, char *why, size_t why_size)
{
    (void)board, (void)image, (void)options;
    snprintf(why, why_size,
             "this ticklab was built without Unicorn, which the firmware engine needs; install "
             "libunicorn-dev and configure with -DTICKLAB_UNICORN=ON");
    return NULL;
}

struct arm_stopwatch *arm_stopwatch_create(const struct arm_image *image, struct arm_timing timing,
                                           struct arm_window window)
{
    (void)image, (void)timing, (void)window;
    return NULL;
}

void arm_stopwatch_destroy(struct arm_stopwatch *stopwatch)
{
    (void)stopwatch;
}

struct arm_lap arm_stopwatch_boot(struct arm_stopwatch *stopwatch, uint32_t main_address)
{
    (void)stopwatch, (void)main_address;
    return (struct arm_lap){.finished = false};
}

struct arm_lap arm_stopwatch_call(struct arm_stopwatch *stopwatch, uint32_t address,
                                  const uint32_t args[4])
{
    (void)stopwatch, (void)address, (void)args;
    return (struct arm_lap){.finished = false};
}

struct arm_lap arm_stopwatch_run(struct arm_stopwatch *stopwatch, uint32_t address,
                                 const uint32_t args[ARM_MOST_ARGUMENTS])
{
    return arm_stopwatch_call(stopwatch, address, args);
}
