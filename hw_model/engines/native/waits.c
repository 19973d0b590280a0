/* The waits of the LaunchPad's flash and APB; see armv7m/bus_timing.h. */
#include "hw_model/armv7m/bus_timing.h"
#include "hw_model/engines/native/engine.h"

void native_wait_for_peripherals(struct native_engine *engine, uintptr_t address,
                                 uint32_t description)
{
    if (address < ARM_PRIVATE_BUS_BASE) {
        bool writes = description & NATIVE_WRITES;
        uint64_t cycle =
            engine->board->cycle + (writes ? 0 : arm_load_lead(native_described(description)));
        bool stores_to_apb = writes && board_is_on_slow_bus(engine->board, (uint32_t)address);
        native_spend_whole(engine, arm_peripheral_wait(&engine->apb_free_at, cycle, stores_to_apb));
    }
}

void native_follow_clock(const struct native_engine *engine)
{
    EXCHANGE->flash_wait =
        arm_flash_wait(&engine->timing, HW_TICKS_PER_SECOND / engine->board->ticks_per_cycle);
}
