/* Calling a function in handler mode, by SVC. */
#include "native_calls.h"
#include "port.h"

void Port_Service(void (*service)(void *, uint32_t), void *object, uint32_t value)
{
    Native_Service(service, object, value);
}

__attribute__((weak)) void SVC_Handler(void)
{
    Native_RunService();
}
