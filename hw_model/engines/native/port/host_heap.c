/* What the linker script provides on the board. A program with the board's pointers gets a heap of
 * the image's size from the build. One with the host's, which are twice as wide, gets twice the
 * chip's SRAM. */
#if __SIZEOF_POINTER__ == 8
__asm__(".pushsection .bss\n"
        ".p2align 4\n"
        ".globl Heap_Start, Heap_End\n"
        "Heap_Start:\n"
        ".zero 65536\n"
        "Heap_End:\n"
        ".popsection");
#endif
