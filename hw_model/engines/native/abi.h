/* The contract between instrumented code and the native engine.
 *
 * Everything lies at a fixed address below 2 GiB. Instrumented code can then name it in one
 * instruction, and a program can keep a code address in an int32_t, as the course's kernels do. */
#ifndef HW_MODEL_ENGINES_NATIVE_ABI_H
#define HW_MODEL_ENGINES_NATIVE_ABI_H

#include <stdint.h>

#define NATIVE_STACKS_BASE   0x18000000U
#define NATIVE_STACKS_END    0x20000000U /* then SRAM, for what the program puts there by address */
#define NATIVE_PROGRAM_BASE  0x20010000U /* within the reach of SRAM's bit-band aliases */
#define NATIVE_PROGRAM_END   0x22000000U
#define NATIVE_EXCHANGE_BASE 0x2FFF0000U

#define NATIVE_GAP_BYTES 64U /* between two variables, so that an index past an array shows */

/* One byte for each word below NATIVE_PROGRAM_END. Not 0: the word is watched, or starts a
 * function that is probed. Two of its bits are for one kind of access alone. */
#define NATIVE_SHADOW_BASE   0x30000000U
#define NATIVE_SHADOW_SIZE   (NATIVE_PROGRAM_END / 4)
#define NATIVE_SHADOW_LOADS  1U
#define NATIVE_SHADOW_STORES 2U

/* The eight bytes before every function, which starts at a multiple of eight. */
#define NATIVE_FUNCTION_MARK 0xCCCC0B0FCCCC0B0FULL

/* Calls of these names go to the engine, under the C calling convention. */
enum native_service {
    NATIVE_LOCK,
    NATIVE_UNLOCK,
    NATIVE_ACTIVE_EXCEPTION,
    NATIVE_LOAD_EXCLUSIVE,
    NATIVE_STORE_EXCLUSIVE,
    NATIVE_LOAD_EXCLUSIVE_POINTER,
    NATIVE_STORE_EXCLUSIVE_POINTER,
    NATIVE_CLEAR_EXCLUSIVE,
    NATIVE_SERVICE,
    NATIVE_RUN_SERVICE,
    NATIVE_WAIT,
    NATIVE_BURN,
    NATIVE_SWITCH,
    NATIVE_START,
    NATIVE_SERVICE_COUNT
};

struct native_exchange {
    /* Code subtracts its cycles as it goes, and calls the engine once this is negative. */
    int64_t budget;

    /* An access to a word at or past this index goes to the engine, whatever the shadow says. */
    uint64_t shadowed_words;

    /* Functions subtract their ARM frames. Negative, the stack has a new high-water mark. */
    int32_t stack_room;

    uint32_t request;  /* for `trap`; see NATIVE_REQUEST */
    uint64_t constant; /* what the ARM build passes in R2 and R3, for the forms that say so */

    int64_t fetch_debt;     /* the code's own: cycles that the next branch may yet charge */
    uint64_t flash_wait;    /* what a jump into flash or a read of it costs at the present clock */
    uint64_t constants_end; /* where the program's variables begin */

    void (*access)(uintptr_t address, uint32_t description); /* before a load or a store */
    void (*trap)(void);                  /* keeps every register but R11 and the flags */
    void (*enter)(void), (*leave)(void); /* at a function's start and end. R11: the function */
    void (*services[NATIVE_SERVICE_COUNT])(void);
};

/* The description of an access: its size, the cycles of its instruction, and these flags. */
enum {
    NATIVE_WRITES = 1,
    NATIVE_RANGE = 2,        /* of bytes that need not be aligned, such as those of a bit-field */
    NATIVE_BEFORE_STORE = 4, /* the store that was announced last has not happened yet */
    NATIVE_CYCLES_SHIFT = 3,
    NATIVE_CYCLES_MAX = 31,
    NATIVE_IN_PARTS = 256, /* the board moves it word by word, and can be interrupted between */
    NATIVE_SINGLE = 512,   /* this and the next two are those of struct arm_access */
    NATIVE_OVERLAPS_PREVIOUS = 1024,
    NATIVE_OVERLAPS_NEXT = 2048,
    NATIVE_ALIGNED = 4096, /* on the board, wherever it lies here */
    NATIVE_SIZE_SHIFT = 13,
};

enum native_trap {
    NATIVE_POLL,    /* the budget ran out in a loop, or the frame has grown; or form: enum
                       native_check */
    NATIVE_DIVIDE,  /* does the work of DIV. R11: the divisor; form: enum native_divide */
    NATIVE_HELPER,  /* before an instruction that is a call of libgcc on the board. R11: its source
                       operand; form: enum native_helper; xmm: its other operand */
    NATIVE_LIBRARY, /* before a call into the C library; form: enum native_signature; xmm: enum
                       native_effect */
    NATIVE_INLINE,  /* an ARM instruction in the user's C; form: enum native_inline; xmm: enum
 native_special */
    NATIVE_FIELD, /* before a store to a bit-field. R11: its address; form: its size; xmm: 1 if the
                     load before it is yet to come too */
    NATIVE_BY_VALUE, /* before a move of part of a call's argument or result. R11: its address;
                        form: the base-2 logarithm of its size; xmm: 1 for a store */
};

enum { NATIVE_REPEATED = 8 }; /* in that form: the move is made RCX times */

enum native_check {
    NATIVE_NO_CHECK,
    NATIVE_UNALIGNED, /* RDI is no multiple of 4, and the board moves several words there at once */

    /* Steps of a call's arguments that the board takes in another order; see order.c. R11 has the
     * step's rank on the board, these flags, and the size of a load, whose address is in RDI. */
    NATIVE_ORDER_LOAD,
    NATIVE_ORDER_CALL,
    NATIVE_ORDER_RETURN,
};
enum {
    NATIVE_ORDER_SIZE_MASK = 31,
    NATIVE_ORDER_FIRST = 32,
    NATIVE_ORDER_LAST = 64,
    NATIVE_ORDER_RANK_SHIFT = 7
};

/* MRS and MSR pass their value in `constant`. */
enum native_inline { NATIVE_MRS, NATIVE_MSR, NATIVE_WFI };
enum native_special {
    NATIVE_PRIMASK,
    NATIVE_FAULTMASK,
    NATIVE_BASEPRI,
    NATIVE_BASEPRI_MAX,
    NATIVE_IPSR
};

/* A divide's form is the base-2 logarithm of its size in bytes, and this bit. */
enum native_divide { NATIVE_DIVIDE_SIGNED = 4 };

enum native_helper {
    NATIVE_UNARY,
    NATIVE_BINARY_FLOAT,
    NATIVE_BINARY_DOUBLE,
    NATIVE_RECIPROCAL,   /* the host divides 64 bits by `constant` with a multiplication by RAX */
    NATIVE_TO_INTEGER,   /* unary. `constant` names the board's conversion, and gets its result */
    NATIVE_FLOAT_TO_ANY, /* unary, where the board's conversion is one of several */
    NATIVE_DOUBLE_TO_ANY,
};

enum native_signature {
    NATIVE_WORDS, /* integers and pointers */
    NATIVE_LONG_LONG,
    NATIVE_FLOATS,
    NATIVE_DOUBLES,
    NATIVE_FLOAT_AND_WORD,
    NATIVE_DOUBLE_AND_WORD,
    NATIVE_SIZED,          /* the third is `constant`: a sizeof may be larger on the host */
    NATIVE_RETURNS_STRUCT, /* the board passes the result's address first */
    NATIVE_SET_JUMP,
    NATIVE_LONG_JUMP,
    NATIVE_IMPORT, /* the ARM routine does the work itself. R11: a struct native_import */
};

/* A routine of the image's C library. Its prototype has a letter for the result and one for each
 * argument: w a word, s a string that is only read, L 64 bits, f a float, d a double, c a complex
 * float, R a structure as the result, * any number of words, and v a va_list of them. Its name
 * follows the prototype.
 *
 * A program that has the board's 4-byte pointers has the word `native_imports`, their number. */
struct native_import {
    uint32_t routine;
    char prototype[];
};

/* What a library call does to memory that others may share. */
enum native_effect {
    NATIVE_NO_EFFECT,
    NATIVE_COPIES,
    NATIVE_COPIES_STRING,
    NATIVE_FILLS,
    NATIVE_READS_STRINGS,
    NATIVE_SCANS
};

/* `routine` is the address of the ARM code that does the same work, which the engine times with
 * the same operands. NATIVE_NO_ROUTINE adds no cost; NATIVE_INSTRUCTION is a hardware divide. */
enum { NATIVE_NO_ROUTINE = 0, NATIVE_INSTRUCTION = 2 };
#define NATIVE_REQUEST(trap, form, xmm, routine)                                                   \
    ((trap) | (form) << 3 | (xmm) << 7 | (routine) << 11)
#define NATIVE_REQUEST_TRAP(request)    ((request) & 7)
#define NATIVE_REQUEST_FORM(request)    ((request) >> 3 & 15)
#define NATIVE_REQUEST_XMM(request)     ((request) >> 7 & 15)
#define NATIVE_REQUEST_ROUTINE(request) ((request) >> 11 & 0x3FFFF)
#define NATIVE_REQUEST_TWICE            0x20000000U /* the routine is called twice */
#define NATIVE_REQUEST_BEFORE_STORE     0x40000000U

/* The program's symbol `native_boot` stands for the ARM build's startup code. */
struct native_boot {
    uint32_t cycles;      /* from reset to the first constructor, or else to main */
    uint32_t stack_bytes; /* in use by then */
    uint32_t arm_main;    /* that function in the image */
};

#endif
