/* Thousands of names follow from a few lists: each instance of a block has the same registers. */
#include "sim/input/project/registers.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "sim/input/project/numbering.h"
#include "sim/input/project/register_bits.h"

#define BLOCK_BYTES 0x1000U

/* CMSIS keeps the underscore, since a member cannot start with a digit. */
#define PWM_GENERATOR(n, offset)                                                                   \
    "_" #n "_CTL=" #offset " _" #n "_INTEN _" #n "_RIS _" #n "_ISC _" #n "_LOAD _" #n              \
    "_COUNT _" #n "_CMPA _" #n "_CMPB _" #n "_GENA _" #n "_GENB "

/* In the lists of numbering.h, instances are consecutive blocks and registers consecutive words. */
struct block {
    const char *ti_prefix, *cmsis_prefix; /* CMSIS has the core's registers in another form */
    const char *instances, *registers;
};

static const struct block blocks[] = {
    {"GPIO_PORT", "GPIO",
     "A=0x40004000 B C D E=0x40024000 F A_AHB=0x40058000 B_AHB C_AHB D_AHB E_AHB F_AHB",
     "DATA=0x3FC DIR IS IBE IEV IM RIS MIS ICR AFSEL DR2R=0x500 DR4R DR8R ODR PUR PDR SLR DEN LOCK "
     "CR "
     "AMSEL PCTL ADCCTL DMACTL"},
    {"", "",
     "TIMER0=0x40030000 TIMER1 TIMER2 TIMER3 TIMER4 TIMER5 WTIMER0 WTIMER1 WTIMER2=0x4004C000 "
     "WTIMER3 "
     "WTIMER4 WTIMER5",
     "CFG TAMR TBMR CTL SYNC IMR=0x18 RIS MIS ICR TAILR TBILR TAMATCHR TBMATCHR TAPR TBPR TAPMR "
     "TBPMR TAR TBR TAV TBV RTCPD TAPS TBPS TAPV TBPV"},
    {"WATCHDOG", "WATCHDOG", "0=0x40000000 1", "LOAD VALUE CTL ICR RIS MIS TEST=0x418 LOCK=0xC00"},
    {"PWM", "PWM", "0=0x40028000 1",
     "CTL SYNC ENABLE INVERT FAULT INTEN RIS ISC STATUS " PWM_GENERATOR(0, 0x40)
         PWM_GENERATOR(1, 0x80) PWM_GENERATOR(2, 0xC0) PWM_GENERATOR(3, 0x100)},
    {"UART", "UART", "0=0x4000C000 1 2 3 4 5 6 7",
     "DR RSR FR=0x18 ILPR=0x20 IBRD FBRD LCRH CTL IFLS IM RIS MIS ICR DMACTL CC=0xFC8"},
    {"SSI", "SSI", "0=0x40008000 1 2 3", "CR0 CR1 DR SR CPSR IM RIS MIS ICR DMACTL CC=0xFC8"},
    {"I2C", "I2C", "0=0x40020000 1 2 3",
     "MSA MCS MDR MTPR MIMR MRIS MMIS MICR MCR MCLKOCNT MBMON=0x2C"},
    {"ADC", "ADC", "0=0x40038000 1",
     "ACTSS RIS IM ISC OSTAT EMUX USTAT TSSEL SSPRI SPC PSSI SAC=0x30 CTL=0x38 "
     "SSMUX0=0x40 SSCTL0 SSFIFO0 SSFSTAT0 SSMUX1=0x60 SSCTL1 SSFIFO1 SSFSTAT1 "
     "SSMUX2=0x80 SSCTL2 SSFIFO2 SSFSTAT2 SSMUX3=0xA0 SSCTL3 SSFIFO3 SSFSTAT3 PC=0xFC4 CC"},
    {"", "", "FLASH=0x400FD000",
     "FMA FMD FMC FCRIS FCIM FCMISC FMC2=0x20 FWBVAL=0x30 FWBN=0x100 BOOTCFG=0x11D0"},
    {"", "", "SYSCTL=0x400FE000",
     "DID*2 RIS=0x50 IMC MISC RESC RCC GPIOHBCTL=0x6C RCC2 MOSCCTL=0x7C RCGC*3=0x100 PLLSTAT=0x168 "
     "SRWD=0x500 SRTIMER SRGPIO SRUART=0x518 SRSSI SRI2C SRADC=0x538 SRPWM=0x540 SRWTIMER=0x55C "
     "RCGCWD=0x600 RCGCTIMER RCGCGPIO RCGCUART=0x618 RCGCSSI RCGCI2C RCGCADC=0x638 RCGCPWM=0x640 "
     "RCGCWTIMER=0x65C "
     "PRWD=0xA00 PRTIMER PRGPIO PRUART=0xA18 PRSSI PRI2C PRADC=0xA38 PRPWM=0xA40 PRWTIMER=0xA5C"},
    {"", NULL, "NVIC=0xE000E000",
     "ACTLR=0x8 ST_CTRL=0x10 ST_RELOAD ST_CURRENT EN*5=0x100 DIS*5=0x180 PEND*5=0x200 "
     "UNPEND*5=0x280 "
     "ACTIVE*5=0x300 PRI*35=0x400 CPUID=0xD00 INT_CTRL VTABLE APINT SYS_CTRL CFG_CTRL SYS_PRI1 "
     "SYS_PRI2 "
     "SYS_PRI3 SYS_HND_CTRL FAULT_STAT HFAULT_STAT DEBUG_STAT MM_ADDR FAULT_ADDR CPAC=0xD88 "
     "SW_TRIG=0xF00 FPCC=0xF34 FPCA FPDSC"},
};

static void write_ti(struct text *out, const struct block *block, const struct numbered *instance,
                     const numbered_array *registers)
{
    for (size_t i = 0; i < registers->count; i++) {
        const char *name = registers->items[i].name;
        text_printf(out, "#define %s%s_%s_R (*((volatile uint32_t *)0x%08X))\n", block->ti_prefix,
                    instance->name, name + (*name == '_'),
                    instance->number + registers->items[i].number);
    }
    if (strcmp(registers->items[0].name, "DATA") == 0) {
        text_printf(out, "#define %s%s_DATA_BITS_R ((volatile uint32_t *)0x%08X)\n",
                    block->ti_prefix, instance->name, instance->number);
    }
}

static void write_cmsis(struct text *out, const char *prefix, const numbered_array *instances,
                        const numbered_array *registers)
{
    text_append(out, "typedef struct {\n");
    uint32_t offset = 0;
    for (size_t i = 0; i < registers->count; i++) {
        const struct numbered *next = &registers->items[i];
        if (next->number > offset) {
            text_printf(out, "    volatile uint32_t %s%.0zu[%u];\n",
                        i == 0 ? "DATA_Bits" : "RESERVED", i, (next->number - offset) / 4);
        }
        text_printf(out, "    volatile uint32_t %s;\n", next->name);
        offset = next->number + 4;
    }
    const char *first = instances->items[0].name;
    text_printf(out, "} %s%s_Type;\n", prefix, first);
    for (size_t i = 0; i < instances->count; i++) {
        text_printf(out, "#define %s%s ((%s%s_Type *)0x%08X)\n", prefix, instances->items[i].name,
                    prefix, first, instances->items[i].number);
    }
}

enum register_style registers_style_of(const char *header_name)
{
    /* Windows would not tell Keil's TM4C123GH6PM.h from TI's tm4c123gh6pm.h, but its user did. */
    if (strcasecmp(header_name, "TM4C123.h") == 0 || strcasecmp(header_name, "core_cm4.h") == 0 ||
        strcmp(header_name, "TM4C123GH6PM.h") == 0) {
        return REGISTERS_CMSIS;
    }
    bool is_ti =
        strncasecmp(header_name, "tm4c123", 7) == 0 || strncasecmp(header_name, "lm4f120", 7) == 0;
    return is_ti ? REGISTERS_TI : REGISTERS_NONE;
}

char *registers_header(enum register_style style)
{
    struct text out = {0};
    text_printf(&out, "/* The TM4C123's registers. */\n#pragma once\n#include <%s>\n",
                style == REGISTERS_CMSIS ? "cmsis_core.h" : "stdint.h");
    if (style == REGISTERS_TI) {
        register_bits_write(&out);
    }
    for (const struct block *block = blocks; block < blocks + COUNT_OF(blocks); block++) {
        numbered_array instances = numbering_expand(block->instances, BLOCK_BYTES);
        numbered_array registers = numbering_expand(block->registers, 4);
        for (size_t i = 0; style == REGISTERS_TI && i < instances.count; i++) {
            write_ti(&out, block, &instances.items[i], &registers);
        }
        if (style == REGISTERS_CMSIS && block->cmsis_prefix) {
            write_cmsis(&out, block->cmsis_prefix, &instances, &registers);
        }
        free(instances.items);
        free(registers.items);
    }
    return text_take(&out);
}
