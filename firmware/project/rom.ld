/* The chip's ROM, as ticklab builds it from the user's TivaWare. Its functions have no variables. */
MEMORY
{
    ROM (rx) : ORIGIN = 0x01000000, LENGTH = 64K
}

SECTIONS
{
    .text : {
        . += 0x10;
        KEEP(*(.tables))
        *(.text .text.* .rodata .rodata.* .data .data.* .bss .bss.*)
    } > ROM

    /DISCARD/ : { *(.ARM.exidx .ARM.exidx.*) }
}
