/* It covers the bits that programs commonly name. The lists are those of numbering.h. */
#include "sim/input/project/register_bits.h"

#include <stdlib.h>

#include "hw_model/core/numbering.h"
#include "sim/support/memory.h"

#define TIMER_EVENTS "TATO CAM CAE RTC TAM TBTO=8 CBM CBE TBM WUE=16"
#define UART_EVENTS  "RX=4 TX RT FE PE BE OE"
#define EDGES        "POS NEG BOTH=3"
#define TIMER_MODES  "1_SHOT=1 PERIOD CAP"
#define ADC_TRIGGERS "PROCESSOR COMP*2 EXTERNAL=4 TIMER PWM*4 ALWAYS=15"

/* Single bits, by position. */
static const struct flags {
    const char *prefix, *names, *suffix;
} flags[] = {
    {"NVIC_ST_CTRL_", "ENABLE INTEN CLK_SRC COUNT=16", ""},
    {"NVIC_INT_CTRL_",
     "RET_BASE=11 ISR_PEND=22 ISR_PRE PENDSTCLR=25 PENDSTSET UNPEND_SV PEND_SV NMI_SET=31", ""},
    {"NVIC_APINT_", "VECT_RESET VECT_CLR_ACT SYSRESETREQ", ""},
    {"NVIC_SYS_CTRL_", "SLEEPEXIT=1 SLEEPDEEP SEVONPEND=4", ""},
    {"NVIC_CFG_CTRL_", "BASE_THR MAIN_PEND UNALIGNED=3 DIV0 BFHFNMIGN=8 STKALIGN", ""},
    {"NVIC_SYS_HND_CTRL_", "SVCA=7 PNDSV=10 TICK SVC=15 MEM BUS USAGE", ""},
    {"NVIC_FPCC_", "LSPEN=30 ASPEN", ""},
    {"SYSCTL_RIS_", "PLLLRIS=6 USBPLLLRIS MOSCPUPRIS", ""},
    {"SYSCTL_PLLSTAT_", "LOCK", ""},
    {"SYSCTL_RCC_", "MOSCDIS BYPASS=11 PWRDN=13 USEPWMDIV=20 USESYSDIV=22 ACG=27", ""},
    {"SYSCTL_RCC2_", "BYPASS2=11 PWRDN2=13 USBPWRDN SYSDIV2LSB=22 DIV400=30 USERCC2", ""},
    {"SYSCTL_GPIOHBCTL_PORT", "A B C D E F", ""},
    {"SYSCTL_RCGC0_", "WDT0=3 HIB=6 ADC*2=16 PWM0=20 CAN*2=24 WDT1=28", ""},
    {"SYSCTL_RCGC1_", "UART*3 SSI*2=4 QEI*2=8 I2C0=12 I2C1=14 TIMER*4=16 COMP*2=24", ""},
    {"SYSCTL_RCGC2_", "GPIOA GPIOB GPIOC GPIOD GPIOE GPIOF UDMA=13 USB0=16", ""},
    {"TIMER_TAMR_TA", "CMR=2 AMS CDIR MIE WOT SNAPS ILD PWMIE MRSU PLO", ""},
    {"TIMER_TBMR_TB", "CMR=2 AMS CDIR MIE WOT SNAPS ILD PWMIE MRSU PLO", ""},
    {"TIMER_CTL_", "TAEN TASTALL RTCEN=4 TAOTE TAPWML TBEN=8 TBSTALL TBOTE=13 TBPWML", ""},
    {"TIMER_IMR_", TIMER_EVENTS, "IM"},
    {"TIMER_RIS_", TIMER_EVENTS, "RIS"},
    {"TIMER_MIS_", TIMER_EVENTS, "MIS"},
    {"TIMER_ICR_", TIMER_EVENTS, "CINT"},
    {"UART_DR_", "FE=8 PE BE OE", ""},
    {"UART_FR_", "CTS BUSY=3 RXFE TXFF RXFF TXFE", ""},
    {"UART_LCRH_", "BRK PEN EPS STP2 FEN SPS=7", ""},
    {"UART_CTL_", "UARTEN SIREN SIRLP SMART EOT HSE LBE=7 TXE RXE RTS=11 RTSEN=14 CTSEN", ""},
    {"UART_IM_", UART_EVENTS, "IM"},
    {"UART_RIS_", UART_EVENTS, "RIS"},
    {"UART_MIS_", UART_EVENTS, "MIS"},
    {"UART_ICR_", UART_EVENTS, "IC"},
    {"SSI_CR0_", "SPO=6 SPH", ""},
    {"SSI_CR1_", "LBM SSE MS EOT=4", ""},
    {"SSI_SR_", "TFE TNF RNE RFF BSY", ""},
    {"I2C_MSA_", "RS", ""},
    {"I2C_MCS_", "RUN START STOP ACK HS BUSY=0 ERROR ADRACK DATACK ARBLST IDLE BUSBSY CLKTO", ""},
    {"I2C_MCR_", "LPBK MFE=4 SFE GFE", ""},
    {"ADC_",
     "ACTSS_ASEN*4 ACTSS_BUSY=16 RIS_INR*4=0 IM_MASK*4=0 ISC_IN*4=0 PSSI_SS*4=0 SSCTL3_D0=0 "
     "SSCTL3_END0 SSCTL3_IE0 SSCTL3_TS0",
     ""},
    {"SYSCTL_RESC_", "EXT POR BOR WDT0 SW WDT1", ""},
    {"PWM_ENABLE_PWM", "0 1 2 3 4 5 6 7", "EN"},
    {"PWM_INVERT_PWM", "0 1 2 3 4 5 6 7", "INV"},
    {"QEI_CTL_", "ENABLE SWAP SIGMODE CAPMODE RESMODE VELEN INVA=9 INVB INVI STALLEN FILTEN", ""},
    {"QEI_STAT_", "ERROR DIRECTION", ""},
    {"WDT_CTL_", "INTEN RESEN INTTYPE WRC=31", ""},
    {"EEPROM_", "EEDONE_WORKING EEDONE_NOPERM=4 EEDONE_WRBUSY EESUPP_ERETRY=2 EESUPP_PRETRY", ""},
    {"NVIC_MPU_", "CTRL_ENABLE CTRL_HFNMIENA CTRL_PRIVDEFEN BASE_VALID=4 ATTR_ENABLE=0 ATTR_XN=28",
     ""},
    {"FLASH_FMC_", "WRITE ERASE MERASE COMT", ""},
    {"FLASH_", "FMC2_WRBUF BOOTCFG_KEY=4", ""},
};

/* Each gives NAME_M, its mask, NAME_S, its shift, and NAME_VALUE for its values, in place. */
static const struct field {
    const char *name;
    unsigned shift, width;
    const char *values;
} fields[] = {
    {"NVIC_ST_RELOAD", 0, 24, ""},
    {"NVIC_ST_CURRENT", 0, 24, ""},
    {"NVIC_EN0_INT", 0, 32, ""},
    {"NVIC_DIS0_INT", 0, 32, ""},
    {"NVIC_PEND0_INT", 0, 32, ""},
    {"NVIC_UNPEND0_INT", 0, 32, ""},
    {"NVIC_INT_CTRL_VEC_ACT", 0, 8, ""},
    {"NVIC_APINT_PRIGROUP", 8, 3, "7_1 6_2 5_3 4_4 3_5 2_6 1_7 0_8"},
    {"NVIC_SYS_PRI2_SVC", 29, 3, ""},
    {"NVIC_SYS_PRI3_PENDSV", 21, 3, ""},
    {"NVIC_SYS_PRI3_TICK", 29, 3, ""},
    {"NVIC_CPAC_CP10", 20, 2, "DIS PRIV FULL=3"},
    {"NVIC_CPAC_CP11", 22, 2, "DIS PRIV FULL=3"},
    {"SYSCTL_RCC_OSCSRC", 4, 2, "MAIN INT INT4 30"},
    {"SYSCTL_RCC_XTAL", 6, 5,
     "4MHZ=6 5MHZ=9 6MHZ=11 8MHZ=14 10MHZ=16 12MHZ 16MHZ=21 20MHZ=24 24MHZ 25MHZ"},
    {"SYSCTL_RCC_PWMDIV", 17, 3, "2 4 8 16 32 64"},
    {"SYSCTL_RCC_SYSDIV", 23, 4, ""},
    {"SYSCTL_RCC2_OSCSRC2", 4, 3, "MO IO IO4 30 32=7"},
    {"SYSCTL_RCC2_SYSDIV2", 23, 6, ""},
    {"GPIO_LOCK", 0, 32, "UNLOCKED LOCKED KEY=0x4C4F434B"},
    {"GPIO_IM_GPIO", 0, 8, ""},
    {"GPIO_RIS_GPIO", 0, 8, ""},
    {"GPIO_MIS_GPIO", 0, 8, ""},
    {"GPIO_ICR_GPIO", 0, 8, ""},
    {"TIMER_CFG", 0, 3, "32_BIT_TIMER 32_BIT_RTC 16_BIT=4"},
    {"TIMER_TAMR_TAMR", 0, 2, TIMER_MODES},
    {"TIMER_TBMR_TBMR", 0, 2, TIMER_MODES},
    {"TIMER_CTL_TAEVENT", 2, 2, EDGES},
    {"TIMER_CTL_TBEVENT", 10, 2, EDGES},
    {"TIMER_TAILR", 0, 32, ""},
    {"TIMER_TBILR", 0, 32, ""},
    {"UART_DR_DATA", 0, 8, ""},
    {"UART_LCRH_WLEN", 5, 2, "5 6 7 8"},
    {"UART_CC_CS", 0, 4, "SYSCLK PIOSC=5"},
    {"SSI_CR0_DSS", 0, 4, "4=3 5 6 7 8 9 10 11 12 13 14 15 16"},
    {"SSI_CR0_FRF", 4, 2, "MOTO TI NMW"},
    {"SSI_CR0_SCR", 8, 8, ""},
    {"SSI_CPSR_CPSDVSR", 0, 8, ""},
    {"SSI_CC_CS", 0, 4, "SYSPLL PIOSC=5"},
    {"I2C_MSA_SA", 1, 7, ""},
    {"I2C_MTPR_TPR", 0, 7, ""},
    {"ADC_EMUX_EM0", 0, 4, ADC_TRIGGERS},
    {"ADC_EMUX_EM1", 4, 4, ADC_TRIGGERS},
    {"ADC_EMUX_EM2", 8, 4, ADC_TRIGGERS},
    {"ADC_EMUX_EM3", 12, 4, ADC_TRIGGERS},
    {"ADC_SAC_AVG", 0, 3, "OFF 2X 4X 8X 16X 32X 64X"},
    {"ADC_SSMUX3_MUX0", 0, 4, ""},
    {"ADC_SSFIFO3_DATA", 0, 12, ""},
    {"ADC_PC_SR", 0, 4, "125K=1 250K=3 500K=5 1M=7"},
};

/* Plain numbers. */
static const char constants[] =
    "NVIC_APINT_VECTKEY=0x05FA0000 FLASH_FMC_WRKEY=0xA4420000 "
    "WDT_LOCK_UNLOCK=0x1ACCE551 FLASH_FMC2_WRKEY=0xA4420000 "
    "UART_IFLS_TX1_8=0 UART_IFLS_TX2_8 UART_IFLS_TX4_8 UART_IFLS_TX6_8 "
    "UART_IFLS_TX7_8 UART_IFLS_TX_M=7 UART_IFLS_RX1_8=0 UART_IFLS_RX2_8=8 UART_IFLS_RX4_8=16 "
    "UART_IFLS_RX6_8=24 UART_IFLS_RX7_8=32 UART_IFLS_RX_M=56";

static void write_flags(struct text *out, const char *prefix, const char *names, const char *suffix)
{
    for (struct numbering at = numbering_start(names, 1); numbering_next(&at);) {
        text_printf(out, "#define %s%s%s 0x%08X\n", prefix, at.name, suffix, 1U << at.number);
    }
}

static void write_values(struct text *out, const char *prefix, const char *list, unsigned shift)
{
    for (struct numbering at = numbering_start(list, 1); numbering_next(&at);) {
        text_printf(out, "#define %s%s%s 0x%08X\n", prefix, *prefix ? "_" : "", at.name,
                    at.number << shift);
    }
}

static void write_field(struct text *out, struct field field)
{
    text_printf(out, "#define %s_M 0x%08X\n#define %s_S %u\n", field.name,
                UINT32_MAX >> (32 - field.width) << field.shift, field.name, field.shift);
    write_values(out, field.name, field.values, field.shift);
}

/* Takes `name`. */
static void write_made_field(struct text *out, char *name, unsigned shift, unsigned width)
{
    write_field(out, (struct field){name, shift, width, ""});
    free(name);
}

/* TI names the first 56 interrupts by their numbers, and the rest by their place in the word. */
static void write_priorities(struct text *out)
{
    enum { NUMBERED = 56, ALL = 140 };
    for (unsigned irq = 0; irq < ALL; irq++) {
        char *name = irq < NUMBERED ? string_format("NVIC_PRI%u_INT%u", irq / 4, irq)
                                    : string_format("NVIC_PRI%u_INT%c", irq / 4, "ABCD"[irq % 4]);
        write_made_field(out, name, 8 * (irq % 4) + 5, 3);
    }
}

static void write_pin_functions(struct text *out)
{
    for (const char *port = "ABCDEF"; *port; port++) {
        for (unsigned pin = 0; pin < 8; pin++) {
            write_made_field(out, string_format("GPIO_PCTL_P%c%u", *port, pin), 4 * pin, 4);
        }
    }
}

static void write_generator(struct text *out, unsigned number)
{
    static const char *const events[] = {"ZERO", "LOAD", "CMPAU", "CMPAD", "CMPBU", "CMPBD"};
    char *prefix = string_format("PWM_%u_", number);
    write_flags(out, prefix,
                "CTL_ENABLE CTL_MODE CTL_DEBUG CTL_LOADUPD CTL_CMPAUPD CTL_CMPBUPD DBCTL_ENABLE=0",
                "");
    for (unsigned i = 0; i < 2 * COUNT_OF(events); i++) {
        char *name = string_format("%sGEN%c_ACT%s", prefix, "AB"[i % 2], events[i / 2]);
        write_field(out, (struct field){name, 2 * (i / 2), 2, "NONE INV ZERO ONE"});
        free(name);
    }
    free(prefix);
}

void register_bits_write(struct text *out)
{
    for (size_t i = 0; i < COUNT_OF(flags); i++) {
        write_flags(out, flags[i].prefix, flags[i].names, flags[i].suffix);
    }
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        write_field(out, fields[i]);
    }
    write_values(out, "", constants, 0);
    write_priorities(out);
    write_pin_functions(out);
    for (unsigned number = 0; number < 4; number++) {
        write_generator(out, number);
    }
}
