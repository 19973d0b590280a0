/* What the foreign programs share. They use nothing from firmware/ or kernel/, and stand for the
 * images that other people's tools build. */
#ifndef FOREIGN_H
#define FOREIGN_H

#include <stdint.h>

#define REGISTER(address) (*(volatile uint32_t *)(address))
#define STCTRL            REGISTER(0xE000E010)
#define STRELOAD          REGISTER(0xE000E014)
#define ICSR              REGISTER(0xE000ED04)
#define VTOR              REGISTER(0xE000ED08)
#define CCR               REGISTER(0xE000ED14)
#define SHPR3             REGISTER(0xE000ED20)
#define SHCSR             REGISTER(0xE000ED24)
#define CFSR              REGISTER(0xE000ED28)
#define HFSR              REGISTER(0xE000ED2C)
#define BFAR              REGISTER(0xE000ED38)
#define CPACR             REGISTER(0xE000ED88)
#define FPCCR             REGISTER(0xE000EF34)
#define FPCAR             REGISTER(0xE000EF38)
#define FPDSCR            REGISTER(0xE000EF3C)

#define CPACR_FULL_ACCESS 0x00F00000U

enum { VECTOR_COUNT = 16 };

/* The program defines these. */
void Main(void);
void Fault(void);
void Service(void);
void Switch(void);
void Tick(void);

/* All three need privilege. */
void PrintText(const char *question, const char *answer);
void PrintHex(const char *question, uint32_t answer);
_Noreturn void Finish(void);

#endif
