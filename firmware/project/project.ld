/* For a project that has its own startup code and no linker script for gcc. It stands in for Keil's
 * scatter file and TI's command file, and defines the symbols that startup files expect.
 *
 * Main's stack lies at the top of RAM, with all that is free below it, because gcc's frames are
 * often larger than those for which the project chose its size. If the program uses RAM by number,
 * CLAIMED_RAM is the lowest such address, and the stack lies below that if there is room. Unless
 * the program USES_HEAP it then lies close to the variables, as it does with Keil's or TI's linker.
 *
 * sim/input/project/placement.c sets those two, and the project's OWN_ settings. */
RAM_START = DEFINED(OWN_RAM_START) ? OWN_RAM_START : 0x20000000;

MEMORY
{
    FLASH (rx) : ORIGIN = 0x00000000, LENGTH = 256K
    RAM (rw)   : ORIGIN = RAM_START, LENGTH = 0x20008000 - RAM_START
}

MAIN_STACK_BYTES = MAX(1K, DEFINED(OWN_STACK_BYTES) ? OWN_STACK_BYTES : 0);

SECTIONS
{
    .text : {
        KEEP(*(.vectors .resetVecs .intvecs .isr_vector .isr_vectors .vector_table .nvic_table RESET))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
        __preinit_array_start = .;
        __preinit_array_end = .;
        __init_array_start = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT(.init_array.*)))
        KEEP(*(.init_array))
        __init_array_end = .;
        __fini_array_start = .;
        __fini_array_end = .;
    } > FLASH

    .ARM.exidx : {
        __exidx_start = .;
        *(.ARM.exidx .ARM.exidx.*)
        __exidx_end = .;
    } > FLASH

    .constants : { INPUT_SECTION_FLAGS(SHF_ALLOC & !SHF_WRITE) *(*) . = ALIGN(4); } > FLASH

    /* TivaWare's copy of the vector table, which programs expect at the start of RAM. */
    .vtable (NOLOAD) : { *(.vtable vtable) } > RAM

    .bss (NOLOAD) : ALIGN(4) {
        __bss_start = .;
        *(.bss .bss.* COMMON)
        . = ALIGN(8);
        __bss_end = .;
    } > RAM

    __least_top = __bss_end + SIZEOF(.data) + SIZEOF(.heap) + MAX(SIZEOF(.stack), 512);
    __near_top = (ABSOLUTE(__least_top) + MAIN_STACK_BYTES + 4K) & ~7;
    __claimed = !DEFINED(CLAIMED_RAM) ? 0 : USES_HEAP ? CLAIMED_RAM : MIN(CLAIMED_RAM, __near_top);
    __stack_top = ABSOLUTE(__claimed) >= ABSOLUTE(__least_top) ? __claimed : ORIGIN(RAM) + LENGTH(RAM);
    .stack (__stack_top - SIZEOF(.stack)) & ~7 (NOLOAD) : { *(.stack) }

    /* The room that Keil's startup file keeps for the heap is the first part of ours. */
    .heap (__bss_end + SIZEOF(.data) + 7) & ~7 (NOLOAD) : { *(.heap) }

    .data __bss_end : {
        __data_start = .;
        INPUT_SECTION_FLAGS(SHF_ALLOC & SHF_WRITE) *(*)
        . = ALIGN(8);
        __data_end = .;
    } > RAM AT > FLASH
    __data_load = LOADADDR(.data);

    /* Only claims the room, so that a program which leaves none does not link. */
    .free __data_end + SIZEOF(.heap) (NOLOAD) : { . += MAX(SIZEOF(.stack), 256); } > RAM AT > RAM

    Heap_Start = __data_end;
    Heap_End = MAX(Heap_Start, __stack_top - MAX(SIZEOF(.stack), MAIN_STACK_BYTES));
}

PROVIDE(end = __data_end);
PROVIDE(_etext = __data_load);   PROVIDE(__etext = __data_load);
PROVIDE(_ldata = __data_load);   PROVIDE(_sidata = __data_load);   PROVIDE(__data_load__ = __data_load);
PROVIDE(_data = __data_start);   PROVIDE(_sdata = __data_start);   PROVIDE(__data_start__ = __data_start);
PROVIDE(_edata = __data_end);    PROVIDE(__data_end__ = __data_end);
PROVIDE(_bss = __bss_start);     PROVIDE(_sbss = __bss_start);     PROVIDE(__bss_start__ = __bss_start);
PROVIDE(_ebss = __bss_end);      PROVIDE(__bss_end__ = __bss_end);
PROVIDE(__STACK_TOP = __stack_top);  PROVIDE(__STACK_END = __stack_top);
PROVIDE(__StackTop = __stack_top);   PROVIDE(_estack = __stack_top);
PROVIDE(__STACK_SIZE = ABSOLUTE(__stack_top) - ABSOLUTE(Heap_End));
PROVIDE(__stack_end__ = __stack_top); PROVIDE(__stack = Heap_End);
PROVIDE("Image$$ARM_LIB_STACK$$ZI$$Limit" = __stack_top);
PROVIDE("Image$$ARM_LIB_STACK$$ZI$$Base" = Heap_End);
PROVIDE("Image$$ARM_LIB_STACKHEAP$$ZI$$Limit" = __stack_top);
PROVIDE("Image$$ARM_LIB_HEAP$$ZI$$Base" = Heap_Start);
PROVIDE("Image$$ARM_LIB_HEAP$$ZI$$Limit" = Heap_End);
