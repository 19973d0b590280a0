/* Prompts, and answers the line "get" with a number that grows. It does not echo. */
#include <stdio.h>
#include <string.h>

#include "BSP.h"
#include "UART0.h"

unsigned Sum, Count;

int main(void)
{
    BSP_Clock_InitFastest();
    for (int reading = 21;;) {
        char line[16] = "";
        printf("> ");
        for (unsigned length = 0;; length++) {
            unsigned char byte = (unsigned char)UART0_InChar();
            Sum += byte;
            Count++;
            if (byte == '\r') {
                break;
            }
            line[length % (sizeof line - 1)] = (char)byte;
        }
        if (strcmp(line, "get") == 0) {
            printf("T=%d\n", reading++);
        } else {
            printf("what?\n");
        }
    }
}
