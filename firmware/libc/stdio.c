/* The standard functions, as covers over fputc, fgetc and Format_Print. */
#include <stdint.h>
#include <stdio.h>

#include "format.h"

int vfprintf(FILE *stream, const char *format, va_list arguments)
{
    struct format_output output = {.stream = stream};
    return Format_Print(&output, format, arguments);
}

int vsnprintf(char *buffer, size_t size, const char *format, va_list arguments)
{
    struct format_output output = {.buffer = buffer, .room = size == 0 ? 0 : size - 1};
    int length = Format_Print(&output, format, arguments);
    if (size != 0) {
        *output.buffer = '\0';
    }
    return length;
}

int vprintf(const char *format, va_list arguments)
{
    return vfprintf(stdout, format, arguments);
}

int vsprintf(char *buffer, const char *format, va_list arguments)
{
    return vsnprintf(buffer, INT32_MAX, format, arguments);
}

int printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vfprintf(stdout, format, arguments);
    va_end(arguments);
    return length;
}

int fprintf(FILE *stream, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vfprintf(stream, format, arguments);
    va_end(arguments);
    return length;
}

int sprintf(char *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(buffer, INT32_MAX, format, arguments);
    va_end(arguments);
    return length;
}

int snprintf(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

int putc(int character, FILE *stream)
{
    return fputc(character, stream);
}

int putchar(int character)
{
    return fputc(character, stdout);
}

int fputs(const char *text, FILE *stream)
{
    while (*text) {
        fputc(*text++, stream);
    }
    return 0;
}

int puts(const char *text)
{
    fputs(text, stdout);
    return fputc('\n', stdout);
}

size_t fwrite(const void *items, size_t size, size_t count, FILE *stream)
{
    const unsigned char *bytes = items;
    for (size_t i = 0; i < size * count; i++) {
        fputc(bytes[i], stream);
    }
    return count;
}

int fflush(FILE *stream)
{
    (void)stream;
    return 0;
}

/* NOLINTBEGIN(readability-non-const-parameter): the types are the standard's */
int setvbuf(FILE *stream, char *buffer, int mode, size_t size)
{
    (void)stream, (void)buffer, (void)mode, (void)size;
    return 0;
}

void setbuf(FILE *stream, char *buffer)
{
    (void)stream, (void)buffer;
}
/* NOLINTEND(readability-non-const-parameter) */

int getc(FILE *stream)
{
    return fgetc(stream);
}

int getchar(void)
{
    return fgetc(stdin);
}

/* A terminal's Enter key sends a carriage return, so that ends a line too. */
char *fgets(char *line, int size, FILE *stream)
{
    if (size < 1) {
        return NULL;
    }
    int length = 0;
    for (char last = '\0'; length < size - 1 && last != '\n' && last != '\r';) {
        last = (char)fgetc(stream);
        line[length++] = last;
    }
    line[length] = '\0';
    return line;
}
