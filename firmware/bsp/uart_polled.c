/* UART0 by polling, and the last words of a program that halts. */
#include "BSP.h"
#include "UART0.h"
#include "chip.h"
#include "os_board.h"
#include "port.h"

#define BAUD       115200U
#define RX_TX_PINS 0x03U /* PA0 and PA1 */

void UART0_Init(void)
{
    uint32_t sixty_fourths = (4 * BSP_Clock_GetFreq() + BAUD / 2) / BAUD;
    Chip_EnableClock(PERIPHERAL_UART, 0);
    Chip_ConfigurePins(GPIO_A, RX_TX_PINS, PIN_FUNCTION(1));
    while (Chip_UartIsOn() && (UART0_FR & UART_FR_BUSY)) {
    }
    UART0_CTL = 0;
    UART0_IBRD = sixty_fourths / 64;
    UART0_FBRD = sixty_fourths % 64;
    UART0_LCRH = UART_LCRH_8N1_FIFOS; /* this write also makes the divisor take effect */
    UART0_CTL = UART_CTL_TX_RX | UART_CTL_ENABLE;
}

/* Returns with interrupts masked once `flag` is clear, so that no other caller can take the byte or
 * the room between this test and the access that follows. */
static uint32_t LockWhenClear(uint32_t flag)
{
    uint32_t mask = Port_Lock();
    if (!Chip_UartIsOn()) {
        UART0_Init();
    }
    while (UART0_FR & flag) {
        Port_Unlock(mask);
        while (UART0_FR & flag) {
        }
        (void)Port_Lock();
    }
    return mask;
}

char UART0_InChar(void)
{
    uint32_t mask = LockWhenClear(UART_FR_RX_EMPTY);
    char data = (char)UART0_DR;
    Port_Unlock(mask);
    return data;
}

void UART0_OutChar(char data)
{
    uint32_t mask = LockWhenClear(UART_FR_TX_FULL);
    UART0_DR = (uint8_t)data;
    Port_Unlock(mask);
}

void UART0_OutString(const char *text)
{
    while (*text) {
        UART0_OutChar(*text++);
    }
}

static void OutNumber(uint32_t number, uint32_t base)
{
    uint32_t weight = 1;
    while (number / weight >= base) {
        weight *= base;
    }
    for (; weight != 0; weight /= base) {
        UART0_OutChar("0123456789ABCDEF"[number / weight % base]);
    }
}

void UART0_OutUDec(uint32_t number)
{
    OutNumber(number, 10);
}

void UART0_OutUHex(uint32_t number)
{
    OutNumber(number, 16);
}

void UART0_OutUHex2(uint32_t number)
{
    OutNumber(number >> 4 & 0xF, 16);
    OutNumber(number & 0xF, 16);
}

void UART0_InString(char *text, uint16_t max)
{
    static char last_end; /* CR LF ends one line, not two */
    uint32_t length = 0;
    char data = UART0_InChar();
    if (data == LF && last_end == CR) {
        data = UART0_InChar();
    }
    for (; data != CR && data != LF; data = UART0_InChar()) {
        if (data != BS && data != DEL && length < max) {
            text[length++] = data;
            UART0_OutChar(data);
        } else if ((data == BS || data == DEL) && length > 0) {
            length--;
            UART0_OutString("\b \b");
        }
    }
    text[length] = '\0';
    last_end = data;
}

/* Whatever is no digit of the base is passed over. */
static uint32_t InNumber(uint32_t base)
{
    char line[16];
    UART0_InString(line, sizeof line - 1);
    uint32_t number = 0;
    for (const char *c = line; *c; c++) {
        uint32_t digit = *c <= '9' ? (uint32_t)(*c - '0') : (uint32_t)((*c | ' ') - 'a' + 10);
        if (digit < base && (*c <= '9' || digit >= 10)) {
            number = number * base + digit;
        }
    }
    return number;
}

uint32_t UART0_InUDec(void)
{
    return InNumber(10);
}

uint32_t UART0_InUHex(void)
{
    return InNumber(16);
}

/* The LED comes first, in case the UART is what is broken. */
void BSP_Halt(const char *message)
{
    (void)Port_Lock();
    SYSCTL_GPIOHBCTL = 0; /* the program may have moved the LED's port to its other addresses */
    BSP_LED_Init();
    BSP_LED_On(BSP_LED_RED);
    UART0_OutString("\nhalted: ");
    UART0_OutString(message);
    UART0_OutChar('\n');
    while (UART0_FR & UART_FR_BUSY) {
    }
    for (;;) {
    }
}
