/* Standard input and output on UART0, with no set-up call, no buffer and no heap. Every function is
 * re-entrant, and the characters of two callers mix unless they take turns by themselves. Define
 * fputc or fgetc to use another device. There are no files. */
#ifndef LIBC_STDIO_H
#define LIBC_STDIO_H

#include <stdarg.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Keil's name for the type, which programs that define fputc often complete. */
typedef struct __FILE FILE;

#define EOF    (-1)
#define stdin  ((FILE *)1)
#define stdout ((FILE *)2)
#define stderr ((FILE *)3)

#define LIBC_FORMAT(text, first) __attribute__((format(printf, text, first)))

/* All of C's conversions but %a, %n, wide text and the flag # on floats. %e and %g are good to 14
 * digits, and %f turns into %e from 1e19. The precision of all three is at most 18. */
int printf(const char *format, ...) LIBC_FORMAT(1, 2);
int fprintf(FILE *stream, const char *format, ...) LIBC_FORMAT(2, 3);
int sprintf(char *buffer, const char *format, ...) LIBC_FORMAT(2, 3);
int snprintf(char *buffer, size_t size, const char *format, ...) LIBC_FORMAT(3, 4);
int vprintf(const char *format, va_list arguments);
int vfprintf(FILE *stream, const char *format, va_list arguments);
int vsprintf(char *buffer, const char *format, va_list arguments);
int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments);

int fputc(int character, FILE *stream);
int putc(int character, FILE *stream);
int putchar(int character);
int fputs(const char *text, FILE *stream);
int puts(const char *text);
size_t fwrite(const void *items, size_t size, size_t count, FILE *stream);
int fflush(FILE *stream);

/* There is no buffer to choose. */
#define _IOFBF 0
#define _IOLBF 1
#define _IONBF 2
int setvbuf(FILE *stream, char *buffer, int mode, size_t size);
void setbuf(FILE *stream, char *buffer);

int fgetc(FILE *stream);
int getc(FILE *stream);
int getchar(void);
char *fgets(char *line, int size, FILE *stream);

/* Each call reads one line, of up to 79 characters, and drops what the format leaves of it. */
int scanf(const char *format, ...);

/* These come from the C library, which cannot scan numbers of 64 bits. */
int sscanf(const char *text, const char *format, ...);
int vsscanf(const char *text, const char *format, va_list arguments);

#ifdef __cplusplus
}
#endif

#endif
