/* The TM4C123GH6PM's memory.
 *
 * The threads' stacks come first in RAM, so that an overflow runs away from the variables. Main's
 * stack comes down from the top, and the heap grows up to meet the least that main is promised.
 *
 * A section whose name is a C identifier is not matched here, so that the linker still gives it
 * __start_NAME and __stop_NAME. The linker puts it right after .text, .bss or .data, whichever it
 * resembles. That is why the ranges which startup.c clears and copies end in the section after. */
MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw)   : ORIGIN = 0x20000000, LENGTH = 32K
}

ENTRY(Reset_Handler)

MAIN_STACK_BYTES = 1K;

SECTIONS
{
    .text : {
        KEEP(*(.vectors))
        *(.text .text.*)
        *(.rodata .rodata.*)
        . = ALIGN(4);
        __init_array_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT(.init_array.*)))
        KEEP(*(.init_array))
        __init_array_end = .;
    } > FLASH

    .ARM.exidx : {
        __exidx_start = .;
        *(.ARM.exidx .ARM.exidx.*)
        __exidx_end = .;
    } > FLASH

    /* TivaWare's IntRegister() fills this table itself. It is aligned to 1 KiB, so it comes first. */
    .vtable (NOLOAD) : { *(vtable .vtable) } > RAM

    .stacks (NOLOAD) : ALIGN(8) { *(.bss.stacks) } > RAM

    .bss (NOLOAD) : ALIGN(4) {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
    } > RAM

    /* Keeps its contents through a reset, and holds anything at power-on. */
    .noinit (NOLOAD) : ALIGN(4) {
        __bss_end = .;
        *(.noinit .noinit.*)
    } > RAM

    .data : ALIGN(4) {
        __data_start = .;
        *(.data .data.*)
        INPUT_SECTION_FLAGS(SHF_ALLOC & SHF_WRITE) *(.*)
        BYTE(0) /* an empty section would not align what follows it in flash */
        . = ALIGN(8);
    } > RAM AT > FLASH
    __data_load = LOADADDR(.data);

    .data_end : ALIGN_WITH_INPUT { __data_end = ALIGN(4); } > RAM AT > FLASH
    ASSERT(LOADADDR(.data_end) - __data_load == ADDR(.data_end) - __data_start,
           "an aligned section cannot be initialised; start its name with a dot")

    /* Only claims the room, so that a program which leaves none does not link. */
    .main_stack (NOLOAD) : ALIGN(8) { . += MAIN_STACK_BYTES; } > RAM AT > RAM

    __stack_top = ORIGIN(RAM) + LENGTH(RAM);
    Heap_Start = ADDR(.main_stack);
    Heap_End = __stack_top - MAIN_STACK_BYTES;
}
