/* The kernel's printf, in which a long has 32 bits and a wide character 16. */
#include "nh_kernel.h"

#include <stdio.h>

typedef struct conversion {
    char flags[8];
    int width;
    int precision; /* negative if there is none */
    char size;     /* 'h', 'l', 'w', 'H' for 8 bits, 'L' for 64, or 0 */
    char letter;
} conversion;

static WCHAR unit_at(const void *text, size_t index, bool wide)
{
    return wide ? ((PCWCH)text)[index] : ((PCUCHAR)text)[index];
}

static void store(nh_text *text, size_t index, WCHAR unit)
{
    if (text->wide)
        ((PWCH)text->to)[index] = unit;
    else
        ((PUCHAR)text->to)[index] = unit > 0xFF ? '?' : (UCHAR)unit;
}

static void put(nh_text *text, WCHAR unit)
{
    if (text->length < text->room)
        store(text, text->length, unit);
    text->length++;
}

static size_t length_within(const void *text, size_t room, bool wide)
{
    size_t length = 0;

    while (length < room && unit_at(text, length, wide))
        length++;
    return length;
}

static void put_padded(nh_text *text, const conversion *how, const void *string, size_t length, bool wide)
{
    size_t width = (size_t)(how->width < 0 ? -how->width : how->width);
    bool left = how->width < 0 || strchr(how->flags, '-');

    for (size_t i = length; !left && i < width; i++)
        put(text, ' ');
    for (size_t i = 0; i < length; i++)
        put(text, unit_at(string, i, wide));
    for (size_t i = length; left && i < width; i++)
        put(text, ' ');
}

static void put_string(nh_text *text, const conversion *how, const void *string, size_t room, bool wide)
{
    put_padded(text, how, string, length_within(string, min(room, (size_t)how->precision), wide), wide);
}

static void put_number(nh_text *text, const conversion *how, ndc_va_list *arguments)
{
    bool is_signed = how->letter == 'd' || how->letter == 'i', is_pointer = how->letter == 'p';
    long long value;
    char format[24], digits[128];

    if (how->size == 'L' || is_pointer)
        value = va_arg(*arguments, long long);
    else if (how->size == 'H')
        value = is_signed ? (signed char)va_arg(*arguments, int) : (UCHAR)va_arg(*arguments, int);
    else if (how->size == 'h')
        value = is_signed ? (SHORT)va_arg(*arguments, int) : (USHORT)va_arg(*arguments, int);
    else
        value = is_signed ? (long long)va_arg(*arguments, int) : (long long)va_arg(*arguments, unsigned);
    snprintf(format, sizeof format, "%%%s*.*ll%c", how->flags, is_pointer ? 'X' : how->letter);
    snprintf(digits, sizeof digits, format, how->width, is_pointer ? 16 : how->precision, value);
    for (const char *digit = digits; *digit; digit++)
        put(text, (WCHAR)*digit);
}

static void convert(nh_text *text, const conversion *how, ndc_va_list *arguments)
{
    bool capital = how->letter == 'S' || how->letter == 'C';
    bool wide = how->size == 'l' || how->size == 'w' || (how->size != 'h' && text->wide != capital);

    if (how->letter == 's' || how->letter == 'S') {
        const void *string = va_arg(*arguments, const void *);

        put_string(text, how, string ? string : "(null)", SIZE_MAX, string && wide);
    } else if (how->letter == 'Z') {
        const STRING *string = va_arg(*arguments, const STRING *);

        wide = how->size == 'w' || how->size == 'l';
        if (string && string->Buffer)
            put_string(text, how, string->Buffer, string->Length >> wide, wide);
    } else if (how->letter == 'c' || how->letter == 'C') {
        put_padded(text, how, &(WCHAR){(WCHAR)va_arg(*arguments, int) & (wide ? 0xFFFF : 0xFF)}, 1, true);
    } else if (how->letter && strchr("diuxXop", how->letter)) {
        put_number(text, how, arguments);
    } else if (how->letter) {
        put(text, (UCHAR)how->letter);
    }
}

#define NEXT unit_at(format, *at, wide)

static int read_count(const void *format, size_t *at, bool wide, ndc_va_list *arguments)
{
    int count = 0;

    if (NEXT == '*') {
        ++*at;
        return va_arg(*arguments, int);
    }
    for (; NEXT >= '0' && NEXT <= '9'; ++*at)
        count = count * 10 + (NEXT - '0');
    return count;
}

static conversion read_conversion(const void *format, size_t *at, bool wide, ndc_va_list *arguments)
{
    conversion how = {.precision = -1};

    for (size_t count = 0; NEXT && NEXT < 0x80 && strchr("-+ #0", NEXT); ++*at)
        if (count + 1 < sizeof how.flags)
            how.flags[count++] = (char)NEXT;
    how.width = read_count(format, at, wide, arguments);
    if (NEXT == '.') {
        ++*at;
        how.precision = read_count(format, at, wide, arguments);
    }
    while (NEXT && NEXT < 0x80 && strchr("hlwzjtI", NEXT)) {
        char size = (char)NEXT;

        ++*at;
        if (size == 'I')
            how.size = read_count(format, at, wide, arguments) == 32 ? 0 : 'L';
        else if (size == 'h' && how.size == 'h')
            how.size = 'H';
        else
            how.size = strchr("zjt", size) || (size == 'l' && how.size == 'l') ? 'L' : size;
    }
    how.letter = (char)NEXT;
    *at += NEXT != 0;
    return how;
}

void nh_format(nh_text *text, const void *format, ndc_va_list arguments)
{
    ndc_va_list rest;
    size_t at = 0;

    ndc_va_copy(rest, arguments);
    for (WCHAR unit; (unit = unit_at(format, at++, text->wide));) {
        if (unit == '%') {
            conversion how = read_conversion(format, &at, text->wide, &rest);

            convert(text, &how, &rest);
        } else {
            put(text, unit);
        }
    }
    ndc_va_end(rest);
}
