/* Keeps the program's constructors and destructors from the dynamic loader, which would run them
 * outside the simulation. The engine calls the constructors after reset, as the board's startup
 * code does. Destructors never run, since a program on the board never ends.
 *
 * It also marks out the variables that no startup code sets. */
SECTIONS
{
    .constructors : ALIGN(8) {
        Native_Constructors = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
        KEEP(*(.init_array))
        QUAD(0)
    }
    .noinit : ALIGN(8) {
        Native_NoinitStart = .;
        *(.noinit .noinit.*)
        . = ALIGN(8);
        Native_NoinitEnd = .;
    }
    /DISCARD/ : { *(.fini_array .fini_array.* .ctors .ctors.* .dtors .dtors.*) }
}
INSERT BEFORE .data;
