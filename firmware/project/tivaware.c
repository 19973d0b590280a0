/* Two calls that later versions of TivaWare added, for a user whose copy is older than the project.
 */
#include <stdint.h>

#define WORD_AT(address) (*(volatile uint32_t *)(uintptr_t)(address))

#define GPIO_LOCK        0x520U
#define GPIO_COMMIT      0x524U
#define GPIO_KEY         0x4C4F434BU
#define SOFTWARE_TRIGGER 0xE000EF00U
#define FIRST_INTERRUPT  16U

void GPIOUnlockPin(uint32_t port, uint8_t pins)
{
    WORD_AT(port + GPIO_LOCK) = GPIO_KEY;
    WORD_AT(port + GPIO_COMMIT) |= pins;
    WORD_AT(port + GPIO_LOCK) = 0;
}

void MAP_GPIOUnlockPin(uint32_t port, uint8_t pins)
{
    GPIOUnlockPin(port, pins);
}

void IntTrigger(uint32_t exception)
{
    WORD_AT(SOFTWARE_TRIGGER) = exception - FIRST_INTERRUPT;
}
