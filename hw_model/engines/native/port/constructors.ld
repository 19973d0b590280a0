/* Keeps the program's constructors and destructors from the dynamic loader, which would run them
 * outside the simulation. The engine calls the constructors after reset, as the board's startup
 * code does. Destructors never run, since a program on the board never ends. */
SECTIONS
{
    .constructors : ALIGN(8) {
        Native_Constructors = .;
        KEEP(*(.preinit_array))
        KEEP(*(SORT_BY_INIT_PRIORITY(.init_array.*)))
        KEEP(*(.init_array))
        QUAD(0)
    }
    /DISCARD/ : { *(.fini_array .fini_array.* .ctors .ctors.* .dtors .dtors.*) }
}
INSERT BEFORE .data;
