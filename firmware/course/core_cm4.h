/* CMSIS's view of the Cortex-M4, for a project whose copy lies in a pack of Keil's. */
#ifndef CORE_CM4_H
#define CORE_CM4_H

#include "cmsis_gcc.h"

#define __I   volatile const
#define __O   volatile
#define __IO  volatile
#define __IM  volatile const
#define __OM  volatile
#define __IOM volatile

#define __CORTEX_M 4U
#ifndef __NVIC_PRIO_BITS
#define __NVIC_PRIO_BITS 3
#define __FPU_PRESENT    1
#define __MPU_PRESENT    1
#endif
#ifdef __ARM_FP
#define __FPU_USED 1
#else
#define __FPU_USED 0
#endif

typedef struct {
    volatile uint32_t CTRL, LOAD, VAL, CALIB;
} SysTick_Type;

/* Version 6 of CMSIS renamed the priority registers. */
typedef struct {
    volatile uint32_t ISER[32], ICER[32], ISPR[32], ICPR[32], IABR[64];
    __extension__ union {
        volatile uint8_t IP[240], IPR[240];
    };
    uint32_t RESERVED[644];
    volatile uint32_t STIR;
} NVIC_Type;

typedef struct {
    volatile uint32_t CPUID, ICSR, VTOR, AIRCR, SCR, CCR;
    __extension__ union {
        volatile uint8_t SHP[12], SHPR[12];
    };
    volatile uint32_t SHCSR, CFSR, HFSR, DFSR, MMFAR, BFAR, AFSR, RESERVED[18], CPACR;
} SCB_Type;

typedef struct {
    volatile uint32_t TYPE, CTRL, RNR, RBAR, RASR;
} MPU_Type;

typedef struct {
    volatile uint32_t RESERVED, FPCCR, FPCAR, FPDSCR;
} FPU_Type;

typedef struct {
    volatile uint32_t CTRL, CYCCNT;
} DWT_Type;

typedef struct {
    volatile uint32_t DHCSR, DCRSR, DCRDR, DEMCR;
} CoreDebug_Type;

typedef struct {
    volatile uint32_t RESERVED, ICTR, ACTLR;
} SCnSCB_Type;

#define SCnSCB    ((SCnSCB_Type *)0xE000E000)
#define DWT       ((DWT_Type *)0xE0001000)
#define SysTick   ((SysTick_Type *)0xE000E010)
#define NVIC      ((NVIC_Type *)0xE000E100)
#define SCB       ((SCB_Type *)0xE000ED00)
#define MPU       ((MPU_Type *)0xE000ED90)
#define CoreDebug ((CoreDebug_Type *)0xE000EDF0)
#define FPU       ((FPU_Type *)0xE000EF30)

#define SysTick_CTRL_ENABLE_Pos    0U
#define SysTick_CTRL_ENABLE_Msk    0x00000001U
#define SysTick_CTRL_TICKINT_Pos   1U
#define SysTick_CTRL_TICKINT_Msk   0x00000002U
#define SysTick_CTRL_CLKSOURCE_Pos 2U
#define SysTick_CTRL_CLKSOURCE_Msk 0x00000004U
#define SysTick_CTRL_COUNTFLAG_Pos 16U
#define SysTick_CTRL_COUNTFLAG_Msk 0x00010000U

#define SysTick_LOAD_RELOAD_Pos 0U
#define SysTick_LOAD_RELOAD_Msk 0x00FFFFFFU

#define SysTick_VAL_CURRENT_Pos 0U
#define SysTick_VAL_CURRENT_Msk 0x00FFFFFFU

#define SCB_ICSR_VECTACTIVE_Pos  0U
#define SCB_ICSR_VECTACTIVE_Msk  0x000001FFU
#define SCB_ICSR_RETTOBASE_Pos   11U
#define SCB_ICSR_RETTOBASE_Msk   0x00000800U
#define SCB_ICSR_VECTPENDING_Pos 12U
#define SCB_ICSR_VECTPENDING_Msk 0x001FF000U
#define SCB_ICSR_ISRPENDING_Pos  22U
#define SCB_ICSR_ISRPENDING_Msk  0x00400000U
#define SCB_ICSR_PENDSTCLR_Pos   25U
#define SCB_ICSR_PENDSTCLR_Msk   0x02000000U
#define SCB_ICSR_PENDSTSET_Pos   26U
#define SCB_ICSR_PENDSTSET_Msk   0x04000000U
#define SCB_ICSR_PENDSVCLR_Pos   27U
#define SCB_ICSR_PENDSVCLR_Msk   0x08000000U
#define SCB_ICSR_PENDSVSET_Pos   28U
#define SCB_ICSR_PENDSVSET_Msk   0x10000000U
#define SCB_ICSR_NMIPENDSET_Pos  31U
#define SCB_ICSR_NMIPENDSET_Msk  0x80000000U

#define SCB_VTOR_TBLOFF_Pos 7U
#define SCB_VTOR_TBLOFF_Msk 0xFFFFFF80U

#define SCB_AIRCR_SYSRESETREQ_Pos 2U
#define SCB_AIRCR_SYSRESETREQ_Msk 0x00000004U
#define SCB_AIRCR_PRIGROUP_Pos    8U
#define SCB_AIRCR_PRIGROUP_Msk    0x00000700U
#define SCB_AIRCR_VECTKEY_Pos     16U
#define SCB_AIRCR_VECTKEY_Msk     0xFFFF0000U

#define SCB_SCR_SLEEPONEXIT_Pos 1U
#define SCB_SCR_SLEEPONEXIT_Msk 0x00000002U
#define SCB_SCR_SLEEPDEEP_Pos   2U
#define SCB_SCR_SLEEPDEEP_Msk   0x00000004U
#define SCB_SCR_SEVONPEND_Pos   4U
#define SCB_SCR_SEVONPEND_Msk   0x00000010U

#define SCB_CCR_NONBASETHRDENA_Pos 0U
#define SCB_CCR_NONBASETHRDENA_Msk 0x00000001U
#define SCB_CCR_USERSETMPEND_Pos   1U
#define SCB_CCR_USERSETMPEND_Msk   0x00000002U
#define SCB_CCR_UNALIGN_TRP_Pos    3U
#define SCB_CCR_UNALIGN_TRP_Msk    0x00000008U
#define SCB_CCR_DIV_0_TRP_Pos      4U
#define SCB_CCR_DIV_0_TRP_Msk      0x00000010U
#define SCB_CCR_STKALIGN_Pos       9U
#define SCB_CCR_STKALIGN_Msk       0x00000200U

#define SCB_SHCSR_MEMFAULTENA_Pos 16U
#define SCB_SHCSR_MEMFAULTENA_Msk 0x00010000U
#define SCB_SHCSR_BUSFAULTENA_Pos 17U
#define SCB_SHCSR_BUSFAULTENA_Msk 0x00020000U
#define SCB_SHCSR_USGFAULTENA_Pos 18U
#define SCB_SHCSR_USGFAULTENA_Msk 0x00040000U

#define FPU_FPCCR_LSPACT_Pos 0U
#define FPU_FPCCR_LSPACT_Msk 0x00000001U
#define FPU_FPCCR_LSPEN_Pos  30U
#define FPU_FPCCR_LSPEN_Msk  0x40000000U
#define FPU_FPCCR_ASPEN_Pos  31U
#define FPU_FPCCR_ASPEN_Msk  0x80000000U

#define MPU_CTRL_ENABLE_Pos     0U
#define MPU_CTRL_ENABLE_Msk     0x00000001U
#define MPU_CTRL_HFNMIENA_Pos   1U
#define MPU_CTRL_HFNMIENA_Msk   0x00000002U
#define MPU_CTRL_PRIVDEFENA_Pos 2U
#define MPU_CTRL_PRIVDEFENA_Msk 0x00000004U

#define MPU_RBAR_REGION_Pos 0U
#define MPU_RBAR_REGION_Msk 0x0000000FU
#define MPU_RBAR_VALID_Pos  4U
#define MPU_RBAR_VALID_Msk  0x00000010U
#define MPU_RBAR_ADDR_Pos   5U
#define MPU_RBAR_ADDR_Msk   0xFFFFFFE0U

#define MPU_RASR_ENABLE_Pos 0U
#define MPU_RASR_ENABLE_Msk 0x00000001U
#define MPU_RASR_SIZE_Pos   1U
#define MPU_RASR_SIZE_Msk   0x0000003EU
#define MPU_RASR_SRD_Pos    8U
#define MPU_RASR_SRD_Msk    0x0000FF00U
#define MPU_RASR_B_Pos      16U
#define MPU_RASR_B_Msk      0x00010000U
#define MPU_RASR_C_Pos      17U
#define MPU_RASR_C_Msk      0x00020000U
#define MPU_RASR_S_Pos      18U
#define MPU_RASR_S_Msk      0x00040000U
#define MPU_RASR_TEX_Pos    19U
#define MPU_RASR_TEX_Msk    0x00380000U
#define MPU_RASR_AP_Pos     24U
#define MPU_RASR_AP_Msk     0x07000000U
#define MPU_RASR_XN_Pos     28U
#define MPU_RASR_XN_Msk     0x10000000U

#define SCB_CFSR_IACCVIOL_Pos       0U
#define SCB_CFSR_IACCVIOL_Msk       0x00000001U
#define SCB_CFSR_DACCVIOL_Pos       1U
#define SCB_CFSR_DACCVIOL_Msk       0x00000002U
#define SCB_CFSR_MMARVALID_Pos      7U
#define SCB_CFSR_MMARVALID_Msk      0x00000080U
#define SCB_CFSR_PRECISERR_Pos      9U
#define SCB_CFSR_PRECISERR_Msk      0x00000200U
#define SCB_CFSR_IMPRECISERR_Pos    10U
#define SCB_CFSR_IMPRECISERR_Msk    0x00000400U
#define SCB_CFSR_BFARVALID_Pos      15U
#define SCB_CFSR_BFARVALID_Msk      0x00008000U
#define SCB_CFSR_UNDEFINSTR_Pos     16U
#define SCB_CFSR_UNDEFINSTR_Msk     0x00010000U
#define SCB_CFSR_INVSTATE_Pos       17U
#define SCB_CFSR_INVSTATE_Msk       0x00020000U
#define SCB_CFSR_INVPC_Pos          18U
#define SCB_CFSR_INVPC_Msk          0x00040000U
#define SCB_CFSR_NOCP_Pos           19U
#define SCB_CFSR_NOCP_Msk           0x00080000U
#define SCB_CFSR_UNALIGNED_Pos      24U
#define SCB_CFSR_UNALIGNED_Msk      0x01000000U
#define SCB_CFSR_DIVBYZERO_Pos      25U
#define SCB_CFSR_DIVBYZERO_Msk      0x02000000U
#define SCB_HFSR_FORCED_Pos         30U
#define SCB_HFSR_FORCED_Msk         0x40000000U
#define SCnSCB_ACTLR_DISDEFWBUF_Pos 1U
#define SCnSCB_ACTLR_DISDEFWBUF_Msk 0x00000002U

#define CONTROL_nPRIV_Pos 0U
#define CONTROL_nPRIV_Msk 0x00000001U
#define CONTROL_SPSEL_Pos 1U
#define CONTROL_SPSEL_Msk 0x00000002U
#define CONTROL_FPCA_Pos  2U
#define CONTROL_FPCA_Msk  0x00000004U
#define xPSR_T_Pos        24U
#define xPSR_T_Msk        0x01000000U

#define EXC_RETURN_HANDLER    0xFFFFFFF1U
#define EXC_RETURN_THREAD_MSP 0xFFFFFFF9U
#define EXC_RETURN_THREAD_PSP 0xFFFFFFFDU

#define DWT_CTRL_CYCCNTENA_Pos 0U
#define DWT_CTRL_CYCCNTENA_Msk 0x00000001U

#define CoreDebug_DEMCR_TRCENA_Pos 24U
#define CoreDebug_DEMCR_TRCENA_Msk 0x01000000U

#define CMSIS_AIRCR_KEY (0x05FAU << SCB_AIRCR_VECTKEY_Pos)

/* The core's own exceptions have negative numbers, and no bit in these registers. */
#define CMSIS_IRQ_WRITER(name, REGISTER)                                                           \
    __STATIC_INLINE void name(int irq)                                                             \
    {                                                                                              \
        if (irq >= 0) {                                                                            \
            NVIC->REGISTER[irq >> 5] = 1U << (irq & 31);                                           \
        }                                                                                          \
    }
#define CMSIS_IRQ_READER(name, REGISTER)                                                           \
    __STATIC_INLINE uint32_t name(int irq)                                                         \
    {                                                                                              \
        return irq >= 0 ? NVIC->REGISTER[irq >> 5] >> (irq & 31) & 1 : 0;                          \
    }

CMSIS_IRQ_WRITER(NVIC_EnableIRQ, ISER)
CMSIS_IRQ_WRITER(NVIC_DisableIRQ, ICER)
CMSIS_IRQ_WRITER(NVIC_SetPendingIRQ, ISPR)
CMSIS_IRQ_WRITER(NVIC_ClearPendingIRQ, ICPR)
CMSIS_IRQ_READER(NVIC_GetEnableIRQ, ISER)
CMSIS_IRQ_READER(NVIC_GetPendingIRQ, ISPR)
CMSIS_IRQ_READER(NVIC_GetActive, IABR)

#define CMSIS_PRIORITY(irq) (*((irq) < 0 ? &SCB->SHP[(irq) + 12] : &NVIC->IP[irq]))

__STATIC_INLINE void NVIC_SetPriority(int irq, uint32_t priority)
{
    CMSIS_PRIORITY(irq) = (uint8_t)(priority << (8 - __NVIC_PRIO_BITS));
}

__STATIC_INLINE uint32_t NVIC_GetPriority(int irq)
{
    return (uint32_t)CMSIS_PRIORITY(irq) >> (8 - __NVIC_PRIO_BITS);
}

__STATIC_INLINE void NVIC_SetPriorityGrouping(uint32_t grouping)
{
    SCB->AIRCR = CMSIS_AIRCR_KEY | (grouping & 7) << SCB_AIRCR_PRIGROUP_Pos;
}

__STATIC_INLINE uint32_t NVIC_GetPriorityGrouping(void)
{
    return (SCB->AIRCR & SCB_AIRCR_PRIGROUP_Msk) >> SCB_AIRCR_PRIGROUP_Pos;
}

__STATIC_INLINE void NVIC_SystemReset(void)
{
    SCB->AIRCR =
        CMSIS_AIRCR_KEY | (SCB->AIRCR & SCB_AIRCR_PRIGROUP_Msk) | SCB_AIRCR_SYSRESETREQ_Msk;
    for (;;) {
    }
}

__STATIC_INLINE void NVIC_SetVector(int irq, uint32_t handler)
{
    ((volatile uint32_t *)(uintptr_t)SCB->VTOR)[16 + irq] = handler;
}

/* With no debugger to enable the trace port, the character goes nowhere. */
__STATIC_INLINE uint32_t ITM_SendChar(uint32_t character)
{
    return character;
}

#define __NVIC_SystemReset     NVIC_SystemReset
#define __NVIC_EnableIRQ       NVIC_EnableIRQ
#define __NVIC_DisableIRQ      NVIC_DisableIRQ
#define __NVIC_SetPendingIRQ   NVIC_SetPendingIRQ
#define __NVIC_ClearPendingIRQ NVIC_ClearPendingIRQ
#define __NVIC_SetPriority     NVIC_SetPriority
#define __NVIC_GetPriority     NVIC_GetPriority

__STATIC_INLINE uint32_t SysTick_Config(uint32_t cycles)
{
    if (cycles - 1 > SysTick_LOAD_RELOAD_Msk) {
        return 1;
    }
    NVIC_SetPriority(-1, 7);
    SysTick->LOAD = cycles - 1;
    SysTick->VAL = 0;
    SysTick->CTRL = SysTick_CTRL_CLKSOURCE_Msk | SysTick_CTRL_TICKINT_Msk | SysTick_CTRL_ENABLE_Msk;
    return 0;
}

#endif
