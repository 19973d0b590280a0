/* The TM4C123GH6PM, described once. The bus map, the clock gates, the interrupts with their names,
 * the pin functions and the register headers all come from these tables. So do firmware/handlers.h
 * and handlers.ld: after a change to an interrupt, `test_board_description --write` renews them. */
#include "hw_model/chips/tm4c123/tm4c123.h"

#pragma GCC diagnostic ignored "-Wmissing-field-initializers" /* a row ends with what it has */

extern const struct peripheral_type sysctl_type, gpio_type, timer_type, wide_timer_type, uart_type,
    adc_type, ssi_type, i2c_type, pwm_type, qei_type, watchdog_type, eeprom_type, flash_type,
    udma_type, comparator_type;

static const struct chip_family scb = {&scb_type, "SCB", CHIP_NO_GATE};
static const struct chip_family systick = {&systick_type, "SysTick", CHIP_NO_GATE,
                                           .traits = CHIP_COUNTS_TIME, .enable = {0x10, 1}};
static const struct chip_family mpu = {&mpu_type, "MPU", CHIP_NO_GATE};
static const struct chip_family dwt = {&dwt_type, "DWT", CHIP_NO_GATE, .enable = {0, 1}};

/* TI counts every register of the system's page as the NVIC's. */
static const struct chip_family nvic = {
    &nvic_type, "NVIC", CHIP_NO_GATE,
    .registers =
        "ACTLR=0x8 ST_CTRL=0x10 ST_RELOAD ST_CURRENT EN*5=0x100 DIS*5=0x180 PEND*5=0x200 "
        "UNPEND*5=0x280 ACTIVE*5=0x300 PRI*35=0x400 CPUID=0xD00 INT_CTRL VTABLE APINT SYS_CTRL "
        "CFG_CTRL "
        "SYS_PRI1 SYS_PRI2 SYS_PRI3 SYS_HND_CTRL FAULT_STAT HFAULT_STAT DEBUG_STAT MM_ADDR "
        "FAULT_ADDR "
        "CPAC=0xD88 MPU_TYPE=0xD90 MPU_CTRL MPU_NUMBER MPU_BASE MPU_ATTR MPU_BASE1 MPU_ATTR1 "
        "MPU_BASE2 "
        "MPU_ATTR2 MPU_BASE3 MPU_ATTR3 DBG_CTRL=0xDF0 DBG_XFER DBG_DATA DBG_INT SW_TRIG=0xF00 "
        "FPCC=0xF34 FPCA FPDSC"};

/* The banks of one register for each gate follow from the families' names and gates. */
static const struct chip_family sysctl = {
    &sysctl_type, "SYSCTL", CHIP_NO_GATE,
    .registers =
        "DID*2 DC0 DC1=0x10 DC2 DC3 DC4 DC5 DC6 DC7 DC8 PBORCTL SRCR*3=0x40 RIS=0x50 IMC MISC "
        "RESC RCC GPIOHBCTL=0x6C RCC2 MOSCCTL=0x7C RCGC*3=0x100 SCGC*3=0x110 DCGC*3=0x120 "
        "DSLPCLKCFG=0x144 SYSPROP=0x14C PIOSCCAL PIOSCSTAT PLLFREQ*2=0x160 PLLSTAT SLPPWRCFG=0x188 "
        "DSLPPWRCFG DC9 NVMSTAT=0x1A0 LDOSPCTL=0x1B4 LDODPCTL=0x1BC"};

static const struct chip_family gpio = {
    &gpio_type,
    "GPIO",
    GATE_GPIO,
    .registers =
        "DATA=0x3FC DIR IS IBE IEV IM RIS MIS ICR AFSEL DR2R=0x500 DR4R DR8R ODR PUR PDR SLR DEN "
        "LOCK CR AMSEL PCTL ADCCTL DMACTL",
    .reserved = "SI=0x538 DR12R WAKEPEN WAKELVL WAKESTAT PP=0xFC0 PC",
    .traits = CHIP_TAKES_INPUT | CHIP_HAS_LEVELS};

#define TIMER_REGISTERS                                                                            \
    "CFG TAMR TBMR CTL SYNC IMR=0x18 RIS MIS ICR TAILR TBILR TAMATCHR TBMATCHR TAPR TBPR TAPMR "   \
    "TBPMR TAR TBR TAV TBV RTCPD TAPS TBPS TAPV TBPV PP=0xFC0"
#define TIMER_RESERVED "DMAEV=0x6C ADCEV CC=0xFC8"
#define TIMER_NATURE   .traits = CHIP_COUNTS_TIME | CHIP_TAKES_INPUT, .enable = {0xC, 0x101}

static const struct chip_family timer = {&timer_type,    "TIMER", GATE_TIMER, TIMER_REGISTERS,
                                         TIMER_RESERVED, "CCP*2", "T",        TIMER_NATURE};
static const struct chip_family wide_timer = {
    &wide_timer_type, "WTIMER", GATE_WIDE_TIMER, TIMER_REGISTERS, TIMER_RESERVED,
    "CCP*2",          "WT",     TIMER_NATURE};

static const struct chip_family uart = {
    &uart_type,
    "UART",
    GATE_UART,
    .registers = "DR RSR ECR=4 FR=0x18 ILPR=0x20 IBRD FBRD LCRH CTL IFLS IM RIS MIS ICR DMACTL "
                 "_9BITADDR=0xA4 _9BITAMASK PP=0xFC0 CC=0xFC8",
    .lines = "RX TX RTS CTS",
    .line_prefix = "U",
    .traits = CHIP_TAKES_INPUT,
    .enable = {0x30, 1}};

#define SEQUENCER(n, offset)                                                                       \
    "SSMUX" #n "=" #offset " SSCTL" #n " SSFIFO" #n " SSFSTAT" #n " SSOP" #n " SSDC" #n " "

static const struct chip_family adc = {
    &adc_type,
    "ADC",
    GATE_ADC,
    .registers =
        "ACTSS RIS IM ISC OSTAT EMUX USTAT TSSEL SSPRI SPC PSSI SAC=0x30 DCISC CTL " SEQUENCER(
            0, 0x40) SEQUENCER(1, 0x60) SEQUENCER(2, 0x80)
            SEQUENCER(3, 0xA0) "DCRIC=0xD00 DCCTL*8=0xE00 DCCMP*8=0xE40 PP=0xFC0 PC CC",
    .reserved = "SSEMUX0=0x58 SSTSH0 SSEMUX1=0x78 SSTSH1 SSEMUX2=0x98 SSTSH2 SSEMUX3=0xB8 SSTSH3",
    .lines = "AIN*12",
    .enable = {0, 0xF}};

static const struct chip_family ssi = {&ssi_type,
                                       "SSI",
                                       GATE_SSI,
                                       .registers =
                                           "CR0 CR1 DR SR CPSR IM RIS MIS ICR DMACTL CC=0xFC8",
                                       .reserved = "PP=0xFC0",
                                       .lines = "RX TX CLK FSS",
                                       .line_prefix = "SSI",
                                       .enable = {4, 2}};

static const struct chip_family i2c = {
    &i2c_type,
    "I2C",
    GATE_I2C,
    .registers =
        "MSA MCS MDR MTPR MIMR MRIS MMIS MICR MCR MCLKOCNT MBMON=0x2C MCR2=0x38 SOAR=0x800 SCSR "
        "SDR SIMR SRIS SMIS SICR SOAR2 SACKCTL PP=0xFC0 PC",
    .reserved = "MBLEN=0x30 MBCNT FIFODATA=0xF00 FIFOCTL FIFOSTATUS",
    .lines = "SCL SDA",
    .line_prefix = "I2C",
    .enable = {0x20, 0x30}};

/* A name that starts with a digit gets an underscore, since CMSIS makes it a member. */
#define GENERATOR(n, offset)                                                                       \
    "_" #n "_CTL=" #offset " _" #n "_INTEN _" #n "_RIS _" #n "_ISC _" #n "_LOAD _" #n              \
    "_COUNT _" #n "_CMPA _" #n "_CMPB _" #n "_GENA _" #n "_GENB _" #n "_DBCTL _" #n "_DBRISE _" #n \
    "_DBFALL _" #n "_FLTSRC0 _" #n "_FLTSRC1 _" #n "_MINFLTPER "

static const struct chip_family pwm = {
    &pwm_type,
    "PWM",
    GATE_PWM,
    .registers =
        "CTL SYNC ENABLE INVERT FAULT INTEN RIS ISC STATUS FAULTVAL ENUPD " GENERATOR(0, 0x40)
            GENERATOR(1, 0x80) GENERATOR(2, 0xC0)
                GENERATOR(3, 0x100) "_0_FLTSEN=0x800 _0_FLTSTAT*2 _1_FLTSEN=0x880 _1_FLTSTAT*2 "
                                    "_2_FLTSTAT*2=0x904 _3_FLTSTAT*2=0x984 PP=0xFC0",
    .reserved = "CC=0xFC8",
    .lines = "PWM*8 FAULT0",
    .line_prefix = "M"};

static const struct chip_family qei = {
    &qei_type,
    "QEI",
    GATE_QEI,
    .registers = "CTL STAT POS MAXPOS LOAD TIME COUNT SPEED INTEN RIS ISC",
    .lines = "PHA PHB IDX",
    .traits = CHIP_TAKES_INPUT,
    .enable = {0, 1}};

static const struct chip_family watchdog = {&watchdog_type, "WD", GATE_WATCHDOG,
                                            .registers =
                                                "LOAD VALUE CTL ICR RIS MIS TEST=0x418 LOCK=0xC00"};

static const struct chip_family eeprom = {
    &eeprom_type, "EEPROM", GATE_EEPROM,
    .registers = "EESIZE EEBLOCK EEOFFSET EERDWR=0x10 EERDWRINC EEDONE EESUPP EEUNLOCK EEPROT=0x30 "
                 "EEPASS*3 EEINT EEHIDE=0x50 EEDBGME=0x80 PP=0xFC0"};

/* Those above 0x1000 lie in SYSCTL's page. */
static const struct chip_family flash = {
    &flash_type, "FLASH", CHIP_NO_GATE,
    .registers = "FMA FMD FMC FCRIS FCIM FCMISC FMC2=0x20 FWBVAL=0x30 FWBN=0x100 FSIZE=0xFC0 SSIZE "
                 "ROMSWMAP=0xFCC RMCTL=0x10F0 BOOTCFG=0x11D0 USERREG*4=0x11E0 FMPRE*4=0x1200 "
                 "FMPPE*4=0x1400"};

static const struct chip_family udma = {
    &udma_type, "DMA", GATE_DMA,
    .registers =
        "STAT CFG CTLBASE ALTBASE WAITSTAT SWREQ USEBURSTSET USEBURSTCLR REQMASKSET REQMASKCLR "
        "ENASET ENACLR ALTSET ALTCLR PRIOSET PRIOCLR ERRCLR=0x4C CHASGN=0x500 CHIS CHMAP*4=0x510"};

static const struct chip_family comparator = {
    &comparator_type,
    "ACMP",
    GATE_COMPARATOR,
    .registers =
        "ACMIS ACRIS ACINTEN ACREFCTL=0x10 ACSTAT0=0x20 ACCTL0 ACSTAT1=0x40 ACCTL1 PP=0xFC0",
    .lines = "C0N C0P C1N C1P C0O C1O",
    .traits = CHIP_TAKES_INPUT};

/* Not modelled. They still fault while their clocks are off. */
#define INTERFACE(n, offset)                                                                       \
    "IF" #n "CRQ=" #offset " IF" #n "CMSK IF" #n "MSK1 IF" #n "MSK2 IF" #n "ARB1 IF" #n            \
    "ARB2 IF" #n "MCTL IF" #n "DA1 IF" #n "DA2 IF" #n "DB1 IF" #n "DB2 "

static const struct chip_family can = {
    NULL, "CAN", GATE_CAN,
    .registers = "CTL STS ERR BIT INT TST BRPE " INTERFACE(1, 0x20) INTERFACE(
        2, 0x80) "TXRQ1=0x100 TXRQ2 NWDA1=0x120 NWDA2 MSG1INT=0x140 MSG2INT MSG1VAL=0x160 MSG2VAL"};
static const struct chip_family usb = {NULL, "USB", GATE_USB};
static const struct chip_family hibernation = {
    NULL, "HIB", GATE_HIBERNATION,
    .registers = "RTCC RTCM0 RTCLD=0xC CTL IM RIS MIS IC RTCT RTCSS DATA=0x30",
    .ready = {0x10, 1U << 31}};
static const struct chip_family sysexc = {NULL, "SYSEXC", CHIP_NO_GATE,
                                          .registers = "RIS IM MIS IC"};

#define IRQ(number) (HW_IRQ0 + (number))
#define PA(bit)     HW_PIN_OF('A', bit)
#define PB(bit)     HW_PIN_OF('B', bit)
#define PC(bit)     HW_PIN_OF('C', bit)
#define PD(bit)     HW_PIN_OF('D', bit)
#define PE(bit)     HW_PIN_OF('E', bit)
#define PF(bit)     HW_PIN_OF('F', bit)

/* clang-format off */
#define GPIO(port, base, unit, irq) \
    {"GPIO" #port, &gpio, base, unit, {{IRQ(irq), "GPIOPort" #port, "GPIOPort" #port " GPIO" #port}}, \
     .alias = 0x40058000 + (unit) * 0x1000}
#define HALF(n, half, irq)      {IRQ(irq), "Timer" #n #half, "TIMER" #n #half " Timer" #n #half}
#define WIDE_HALF(n, half, irq) {IRQ(irq), "WideTimer" #n #half, "WideTimer" #n #half " WTIMER" #n #half}
#define TIMER(n, base, irq, ...) \
    {"TIMER" #n, &timer, base, n, {HALF(n, A, irq), HALF(n, B, (irq) + 1)}, {__VA_ARGS__}}
#define WIDE_TIMER(n, base, irq, pin) \
    {"WTIMER" #n, &wide_timer, base, n, {WIDE_HALF(n, A, irq), WIDE_HALF(n, B, (irq) + 1)}, \
     {{0, pin, 7}, {1, (pin) + 1, 7}}}
#define SEQUENCE(n, s, irq) {IRQ((irq) + (s)), "ADC" #n "Seq" #s, "ADC" #n "Seq" #s " ADC" #n "SS" #s}
#define AIN(channel, pin)   {channel, pin, CHIP_ANALOG}
#define ADC(n, base, irq) \
    {"ADC" #n, &adc, base, n, \
     {SEQUENCE(n, 0, irq), SEQUENCE(n, 1, irq), SEQUENCE(n, 2, irq), SEQUENCE(n, 3, irq)}, \
     {AIN(0, PE(3)), AIN(1, PE(2)), AIN(2, PE(1)), AIN(3, PE(0)), AIN(4, PD(3)), AIN(5, PD(2)), \
      AIN(6, PD(1)), AIN(7, PD(0)), AIN(8, PE(5)), AIN(9, PE(4)), AIN(10, PB(4)), AIN(11, PB(5))}}
#define PULSES(n, g, irq) {IRQ(irq), "PWM" #n "Generator" #g, "PWM" #n "Generator" #g " PWM" #n "_" #g}

static const struct chip_block blocks[] = {
    {"SCB", &scb, 0xE000E000, .size = 0x1000},
    {"SysTick", &systick, 0xE000E010, 0, {{HW_SYSTICK, "SysTick"}}, .size = 0xF0},
    {"NVIC", &nvic, 0xE000E100, .size = 0xC00},
    {"MPU", &mpu, 0xE000ED90, .size = 0x30},
    {"DWT", &dwt, 0xE0001000},
    {"SYSCTL", &sysctl, 0x400FE000, 0, {{IRQ(28), "SysCtl", "SYSCTL SysCtl"}}},
    GPIO(A, 0x40004000, 0, 0), GPIO(B, 0x40005000, 1, 1), GPIO(C, 0x40006000, 2, 2),
    GPIO(D, 0x40007000, 3, 3), GPIO(E, 0x40024000, 4, 4), GPIO(F, 0x40025000, 5, 30),
    TIMER(0, 0x40030000, 19, {0, PB(6), 7}, {1, PB(7), 7}, {0, PF(0), 7}, {1, PF(1), 7}),
    TIMER(1, 0x40031000, 21, {0, PB(4), 7}, {1, PB(5), 7}, {0, PF(2), 7}, {1, PF(3), 7}),
    TIMER(2, 0x40032000, 23, {0, PB(0), 7}, {1, PB(1), 7}, {0, PF(4), 7}),
    TIMER(3, 0x40033000, 35, {0, PB(2), 7}, {1, PB(3), 7}),
    TIMER(4, 0x40034000, 70, {0, PC(0), 7}, {1, PC(1), 7}),
    TIMER(5, 0x40035000, 92, {0, PC(2), 7}, {1, PC(3), 7}),
    WIDE_TIMER(0, 0x40036000, 94, PC(4)), WIDE_TIMER(1, 0x40037000, 96, PC(6)),
    WIDE_TIMER(2, 0x4004C000, 98, PD(0)), WIDE_TIMER(3, 0x4004D000, 100, PD(2)),
    WIDE_TIMER(4, 0x4004E000, 102, PD(4)), WIDE_TIMER(5, 0x4004F000, 104, PD(6)),
    {"UART0", &uart, 0x4000C000, 0, {{IRQ(5), "UART0"}}, {{UART_RX, PA(0), 1}, {UART_TX, PA(1), 1}}},
    {"UART1", &uart, 0x4000D000, 1, {{IRQ(6), "UART1"}},
     {{UART_RX, PB(0), 1}, {UART_TX, PB(1), 1}, {UART_RX, PC(4), 2}, {UART_TX, PC(5), 2},
      {UART_RTS, PC(4), 8}, {UART_CTS, PC(5), 8}, {UART_RTS, PF(0), 1}, {UART_CTS, PF(1), 1}}},
    {"UART2", &uart, 0x4000E000, 2, {{IRQ(33), "UART2"}}, {{UART_RX, PD(6), 1}, {UART_TX, PD(7), 1}}},
    {"UART3", &uart, 0x4000F000, 3, {{IRQ(59), "UART3"}}, {{UART_RX, PC(6), 1}, {UART_TX, PC(7), 1}}},
    {"UART4", &uart, 0x40010000, 4, {{IRQ(60), "UART4"}}, {{UART_RX, PC(4), 1}, {UART_TX, PC(5), 1}}},
    {"UART5", &uart, 0x40011000, 5, {{IRQ(61), "UART5"}}, {{UART_RX, PE(4), 1}, {UART_TX, PE(5), 1}}},
    {"UART6", &uart, 0x40012000, 6, {{IRQ(62), "UART6"}}, {{UART_RX, PD(4), 1}, {UART_TX, PD(5), 1}}},
    {"UART7", &uart, 0x40013000, 7, {{IRQ(63), "UART7"}}, {{UART_RX, PE(0), 1}, {UART_TX, PE(1), 1}}},
    ADC(0, 0x40038000, 14),
    ADC(1, 0x40039000, 48),
    {"SSI0", &ssi, 0x40008000, 0, {{IRQ(7), "SSI0"}},
     {{SSI_CLK, PA(2), 2}, {SSI_FSS, PA(3), 2}, {SSI_RX, PA(4), 2}, {SSI_TX, PA(5), 2}}},
    {"SSI1", &ssi, 0x40009000, 1, {{IRQ(34), "SSI1"}},
     {{SSI_CLK, PD(0), 2}, {SSI_FSS, PD(1), 2}, {SSI_RX, PD(2), 2}, {SSI_TX, PD(3), 2},
      {SSI_CLK, PF(2), 2}, {SSI_FSS, PF(3), 2}, {SSI_RX, PF(0), 2}, {SSI_TX, PF(1), 2}}},
    {"SSI2", &ssi, 0x4000A000, 2, {{IRQ(57), "SSI2"}},
     {{SSI_CLK, PB(4), 2}, {SSI_FSS, PB(5), 2}, {SSI_RX, PB(6), 2}, {SSI_TX, PB(7), 2}}},
    {"SSI3", &ssi, 0x4000B000, 3, {{IRQ(58), "SSI3"}},
     {{SSI_CLK, PD(0), 1}, {SSI_FSS, PD(1), 1}, {SSI_RX, PD(2), 1}, {SSI_TX, PD(3), 1}}},
    {"I2C0", &i2c, 0x40020000, 0, {{IRQ(8), "I2C0"}}, {{I2C_SCL, PB(2), 3}, {I2C_SDA, PB(3), 3}}},
    {"I2C1", &i2c, 0x40021000, 1, {{IRQ(37), "I2C1"}}, {{I2C_SCL, PA(6), 3}, {I2C_SDA, PA(7), 3}}},
    {"I2C2", &i2c, 0x40022000, 2, {{IRQ(68), "I2C2"}}, {{I2C_SCL, PE(4), 3}, {I2C_SDA, PE(5), 3}}},
    {"I2C3", &i2c, 0x40023000, 3, {{IRQ(69), "I2C3"}}, {{I2C_SCL, PD(0), 3}, {I2C_SDA, PD(1), 3}}},
    {"PWM0", &pwm, 0x40028000, 0,
     {PULSES(0, 0, 10), PULSES(0, 1, 11), PULSES(0, 2, 12), PULSES(0, 3, 45),
      {IRQ(9), "PWM0Fault", "PMW0_FAULT PWM0Fault PWM0_FAULT"}}, /* PMW is Keil's spelling */
     {{0, PB(6), 4}, {1, PB(7), 4}, {2, PB(4), 4}, {3, PB(5), 4}, {4, PE(4), 4}, {5, PE(5), 4},
      {6, PC(4), 4}, {7, PC(5), 4}, {6, PD(0), 4}, {7, PD(1), 4},
      {PWM_FAULT, PD(2), 4}, {PWM_FAULT, PD(6), 4}, {PWM_FAULT, PF(2), 4}}},
    {"PWM1", &pwm, 0x40029000, 1,
     {PULSES(1, 0, 134), PULSES(1, 1, 135), PULSES(1, 2, 136), PULSES(1, 3, 137),
      {IRQ(138), "PWM1Fault", "PWM1Fault PWM1_FAULT"}},
     {{0, PD(0), 5}, {1, PD(1), 5}, {2, PA(6), 5}, {3, PA(7), 5}, {2, PE(4), 5}, {3, PE(5), 5},
      {4, PF(0), 5}, {5, PF(1), 5}, {6, PF(2), 5}, {7, PF(3), 5}, {PWM_FAULT, PF(4), 5}}},
    {"QEI0", &qei, 0x4002C000, 0, {{IRQ(13), "QEI0", "Quadrature0 QEI0"}},
     {{QEI_A, PD(6), 6}, {QEI_B, PD(7), 6}, {QEI_INDEX, PD(3), 6},
      {QEI_A, PF(0), 6}, {QEI_B, PF(1), 6}, {QEI_INDEX, PF(4), 6}}},
    {"QEI1", &qei, 0x4002D000, 1, {{IRQ(38), "QEI1", "Quadrature1 QEI1"}},
     {{QEI_A, PC(5), 6}, {QEI_B, PC(6), 6}, {QEI_INDEX, PC(4), 6}}},
    {"WATCHDOG0", &watchdog, 0x40000000, 0, {{IRQ(18), "Watchdog", "WDT WDT0 WATCHDOG WATCHDOG0"}}},
    {"WATCHDOG1", &watchdog, 0x40001000, 1, {{IRQ(18), "Watchdog", "WDT WDT0 WATCHDOG WATCHDOG0"}}},
    {"EEPROM", &eeprom, 0x400AF000},
    {"FLASH", &flash, 0x400FD000, 0, {{IRQ(29), "FlashCtl", "FlashCtl FLASH FLASH_CTRL"}}},
    {"UDMA", &udma, 0x400FF000, 0, {{IRQ(46), "UDMA", "UDMA uDMA"}, {IRQ(47), "UDMAError", "UDMAERR"}}},
    {"COMP", &comparator, 0x4003C000, 0,
     {{IRQ(25), "Comparator0", "COMP0 Comp0"}, {IRQ(26), "Comparator1", "COMP1 Comp1"}},
     {AIN(0, PC(7)), AIN(1, PC(6)), AIN(2, PC(4)), AIN(3, PC(5)), {4, PF(0), 9}, {5, PF(1), 9}}},
    {"CAN0", &can, 0x40040000, 0, {{IRQ(39), "CAN0"}}},
    {"CAN1", &can, 0x40041000, 1, {{IRQ(40), "CAN1"}}},
    {"USB0", &usb, 0x40050000, 0, {{IRQ(44), "USB0"}}},
    {"HIB", &hibernation, 0x400FC000, 0, {{IRQ(43), "Hibernate", "Hibernate HIBERNATE HIB"}}},
    {"SYSEXC", &sysexc, 0x400F9000, 0, {{IRQ(106), "FPU", "FPU SYSEXC"}}},
};
/* clang-format on */

const struct chip tm4c123 = {
    .blocks = blocks,
    .block_count = sizeof blocks / sizeof blocks[0],
    .pin_counts = (const uint8_t[]){8, 8, 8, 8, 6, 5},
    .reset_ticks_per_cycle = TM4C123_PIOSC_TICKS,
    .slow_bus_end = 0x40050000,
    .aperture_register = "GPIOHBCTL",
    .counts_per_volt = 4096 / 3.3,
};
