/* A name is taken if the generated file's headers declare it, if the compiler knows it as a
 * built-in function, or if code that is linked with the program may refer to it. */
#include "sim/input/scenario/c_names.h"

#include <ctype.h>
#include <fnmatch.h>
#include <string.h>

#include "sim/support/memory.h"
#include "sim/support/text.h"

static const char keywords[] =
    " alignas alignof asm auto bool break case char const constexpr continue default do double "
    "else enum extern false float for goto if inline int long nullptr register restrict return "
    "short signed sizeof static static_assert struct switch thread_local true typedef typeof union "
    "unsigned void volatile while ";

static const char library_names[] =
    " abort abs alloca assert atexit atof atoi atol bcmp bcopy bsearch bzero calloc dcgettext "
    "dgettext div end environ errno etext edata execl execle execlp execv execve execvp exit "
    "fflush ffs ffsl ffsll fgetc fgets fork fputc fputs fread free fwrite getc getchar gettext "
    "imaxabs index isalnum isalpha isascii isblank iscntrl isdigit isgraph islower isprint ispunct "
    "isspace isupper isxdigit labs linux llabs main malloc memchr memcmp memcpy memmove mempcpy "
    "memset offsetof putc putchar puts qsort rand realloc rindex srand stderr stdin stdout stpcpy "
    "stpncpy strcasecmp strcat strchr strcmp strcpy strcspn strdup strfmon strftime strlen "
    "strncasecmp strncat strncmp strncpy strndup strnlen strpbrk strrchr strspn strstr toascii "
    "tolower toupper unix BS CR DEL EOF ESC FILE LF NDEBUG NULL SP DisableInterrupts "
    "EnableInterrupts EndCritical StartCritical StartOS WaitForInterrupt Clock_Delay1ms RunPt "
    "Scheduler Vectors AddIndexFifo AddPointerFifo STCTRL STRELOAD STCURRENT INTCTRL "
    "SYSPRI1 SYSPRI2 SYSPRI3 SYSHNDCTRL FAULTSTAT HFAULTSTAT MMADDR FAULTADDR ";

/* Each also exists with an f or an l at the end. */
static const char maths_names[] =
    " acos acosh asin asinh atan atan2 atanh cabs carg cbrt ccos ceil cexp cimag clog conj "
    "copysign cos cosh cpow cproj creal csin csqrt ctan drem erf erfc exp exp10 exp2 expm1 fabs "
    "fdim finite floor fma fmax fmin fmod frexp gamma hypot ilogb isinf isnan j0 j1 jn ldexp "
    "lgamma llrint llround log log10 log1p log2 logb lrint lround modf nan nearbyint nextafter pow "
    "pow10 remainder remquo rint round scalb scalbn signbit significand sin sincos sinh sqrt tan "
    "tanh tgamma trunc y0 y1 yn ";

/* A last underscore is kept for locals that have to make way for one of the user's names. */
static const char *const patterns[] = {
    "*_",      "_*",        "OS_*",    "BSP_*",   "Port_*", "Profile_*", "PROFILE*",
    "UART0_*", "Chip_*",    "TExaS_*", "LCD_*",   "*_H",    "*Handler",  "*printf",
    "*scanf",  "*int*_t",   "size_t",  "wchar_t", "*_MAX",  "*_MIN",     "*INT*_C",
    "*_WIDTH", "ptrdiff_t", "va_*",    "isw*",    "tow*er", "Kernel_*",  "max_align_t",
};

bool c_name_is_valid(const char *name)
{
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    return *name && !isdigit((unsigned char)*name) && !name[strspn(name, letters)];
}

bool c_name_is_keyword(const char *name)
{
    return text_lists(keywords, name, strlen(name));
}

bool c_name_is_taken(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(patterns); i++) {
        if (fnmatch(patterns[i], name, 0) == 0) {
            return true;
        }
    }
    size_t length = strlen(name);
    return c_name_is_keyword(name) || text_lists(library_names, name, length) ||
           text_lists(maths_names, name, length) ||
           (strchr("fl", name[length - 1]) && text_lists(maths_names, name, length - 1));
}
