/* UART0 by polling: 115200 baud, 8N1, on the debugger's USB serial port. Anyone may call. The
 * first call sets the UART up, unless the program has done so itself. */
#ifndef UART0_H
#define UART0_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define CR  0x0D
#define LF  0x0A
#define BS  0x08
#define ESC 0x1B
#define SP  0x20
#define DEL 0x7F

void UART0_Init(void);

char UART0_InChar(void);
void UART0_OutChar(char data);

void UART0_OutString(const char *text);
void UART0_OutUDec(uint32_t number);
void UART0_OutUHex(uint32_t number);
void UART0_OutUHex2(uint32_t number); /* the low byte, as two digits */

/* These read a line up to CR or LF. They echo it, and obey backspace. InString keeps at most `max`
 * characters, and adds a null. */
void UART0_InString(char *text, uint16_t max);
uint32_t UART0_InUDec(void);
uint32_t UART0_InUHex(void);

#ifdef __cplusplus
}
#endif

#endif
