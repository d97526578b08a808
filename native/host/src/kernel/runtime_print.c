/* The kernel's C runtime: sprintf and its relatives. */
#include "nh_kernel.h"

#define PASS_ARGUMENTS(call) \
    ndc_va_list arguments; \
    int result; \
    ndc_va_start(arguments, format); \
    result = call; \
    ndc_va_end(arguments); \
    return result

static void terminate(void *to, size_t length, bool wide)
{
    memset((PUCHAR)to + (length << wide), 0, (size_t)1 << wide);
}

/* Returns -1 if the text was cut. One that just fits gets no terminator. */
static int print(void *to, size_t room, bool wide, const void *format, ndc_va_list arguments)
{
    nh_text text = {to, room, wide, 0};

    nh_format(&text, format, arguments);
    if (text.length < room)
        terminate(to, text.length, wide);
    return text.length <= room || !to ? (int)text.length : -1;
}

/* A text that does not fit is dropped, unless `most` asks for it to be cut. */
static int print_safely(void *to, size_t room, size_t most, bool wide, const void *format, ndc_va_list arguments)
{
    size_t fitting = min(most, room - 1);
    int length;

    if (!to || room == 0)
        return -1;
    length = print(to, fitting, wide, format, arguments);
    terminate(to, length >= 0 ? (size_t)length : most < room || most == RUNTIME_TRUNCATE ? fitting : 0, wide);
    return length;
}

int NTAPI ndc_vsprintf(char *to, const char *format, ndc_va_list arguments)
{
    return print(to, SIZE_MAX, false, format, arguments);
}

int NTAPI ndc_sprintf(char *to, const char *format, ...)
{
    PASS_ARGUMENTS(print(to, SIZE_MAX, false, format, arguments));
}

int NTAPI ndc__vsnprintf(char *to, size_t room, const char *format, ndc_va_list arguments)
{
    return print(to, room, false, format, arguments);
}

int NTAPI ndc__snprintf(char *to, size_t room, const char *format, ...)
{
    PASS_ARGUMENTS(print(to, room, false, format, arguments));
}

int NTAPI ndc_vsprintf_s(char *to, size_t room, const char *format, ndc_va_list arguments)
{
    return print_safely(to, room, room, false, format, arguments);
}

int NTAPI ndc_sprintf_s(char *to, size_t room, const char *format, ...)
{
    PASS_ARGUMENTS(print_safely(to, room, room, false, format, arguments));
}

int NTAPI ndc__vsnprintf_s(char *to, size_t room, size_t most, const char *format, ndc_va_list arguments)
{
    return print_safely(to, room, most, false, format, arguments);
}

int NTAPI ndc__snprintf_s(char *to, size_t room, size_t most, const char *format, ...)
{
    PASS_ARGUMENTS(print_safely(to, room, most, false, format, arguments));
}

int NTAPI ndc__vswprintf(WCHAR *to, const WCHAR *format, ndc_va_list arguments)
{
    return print(to, SIZE_MAX, true, format, arguments);
}

int NTAPI ndc_swprintf(WCHAR *to, const WCHAR *format, ...)
{
    PASS_ARGUMENTS(print(to, SIZE_MAX, true, format, arguments));
}

int NTAPI ndc__vsnwprintf(WCHAR *to, size_t room, const WCHAR *format, ndc_va_list arguments)
{
    return print(to, room, true, format, arguments);
}

int NTAPI ndc__snwprintf(WCHAR *to, size_t room, const WCHAR *format, ...)
{
    PASS_ARGUMENTS(print(to, room, true, format, arguments));
}

int NTAPI ndc_vswprintf_s(WCHAR *to, size_t room, const WCHAR *format, ndc_va_list arguments)
{
    return print_safely(to, room, room, true, format, arguments);
}

int NTAPI ndc_swprintf_s(WCHAR *to, size_t room, const WCHAR *format, ...)
{
    PASS_ARGUMENTS(print_safely(to, room, room, true, format, arguments));
}

int NTAPI ndc__vsnwprintf_s(WCHAR *to, size_t room, size_t most, const WCHAR *format, ndc_va_list arguments)
{
    return print_safely(to, room, most, true, format, arguments);
}

int NTAPI ndc__snwprintf_s(WCHAR *to, size_t room, size_t most, const WCHAR *format, ...)
{
    PASS_ARGUMENTS(print_safely(to, room, most, true, format, arguments));
}

int NTAPI ndc__swprintf(WCHAR *to, const WCHAR *format, ...)
{
    PASS_ARGUMENTS(print(to, SIZE_MAX, true, format, arguments));
}

size_t NTAPI ndc_mbstowcs(WCHAR *to, const char *from, size_t most)
{
    int length = ndc__snwprintf(to, to ? most : 0, L"%S", from);

    return length < 0 ? most : (size_t)length;
}

size_t NTAPI ndc_wcstombs(char *to, const WCHAR *from, size_t most)
{
    int length = ndc__snprintf(to, to ? most : 0, "%S", from);

    return length < 0 ? most : (size_t)length;
}
