/* The kernel's C runtime: strings that end in a zero. */
#include "nh_kernel.h"

bool nh_starts_with(const char *text, const char *prefix)
{
    for (; *prefix; text++, prefix++)
        if (*text != *prefix && nh_lower(*text) != nh_lower(*prefix))
            return false;
    return true;
}

bool nh_same_name(const char *one, const char *other)
{
    return nh_starts_with(one, other) && !one[strlen(other)];
}

/* Each of these serves both widths: `unit` is the size of a character. */
static int at(const void *text, size_t index, size_t unit)
{
    return unit == 1 ? ((PCUCHAR)text)[index] : ((PCWCH)text)[index];
}

static size_t length_of(const void *text, size_t most, size_t unit)
{
    size_t length = 0;

    while (length < most && at(text, length, unit))
        length++;
    return length;
}

static void *end_of(void *text, size_t unit)
{
    return (PUCHAR)text + length_of(text, SIZE_MAX, unit) * unit;
}

static int compare(const void *left, const void *right, size_t most, bool ignore_case, size_t unit)
{
    for (size_t i = 0; i < most; i++) {
        int one = at(left, i, unit), other = at(right, i, unit);
        int difference = ignore_case ? nh_lower(one) - nh_lower(other) : one - other;

        if (difference || !one)
            return difference;
    }
    return 0;
}

static void *copy(void *to, const void *from, size_t most, size_t unit)
{
    size_t size = length_of(from, most, unit) * unit;

    RtlMoveMemory(to, from, size);
    memset((PUCHAR)to + size, 0, unit);
    return to;
}

static void *copy_and_pad(void *to, const void *from, size_t count, size_t unit)
{
    size_t size = length_of(from, count, unit) * unit;

    RtlMoveMemory(to, from, size);
    RtlZeroMemory((PUCHAR)to + size, count * unit - size);
    return to;
}

/* Copies behind the `kept` characters. What does not fit empties the string, unless `most` is RUNTIME_TRUNCATE. */
static int copy_safely(void *to, size_t room, size_t kept, const void *from, size_t most, size_t unit)
{
    size_t length;

    if (!to || !from || kept >= room)
        return RUNTIME_INVALID;
    length = length_of(from, min(most, room - kept), unit);
    if (kept + length == room && most != RUNTIME_TRUNCATE) {
        memset(to, 0, unit);
        return RUNTIME_RANGE_ERROR;
    }
    copy((PUCHAR)to + kept * unit, from, min(length, room - kept - 1), unit);
    return kept + length == room ? RUNTIME_TRUNCATED : 0;
}

size_t NTAPI ndc_strlen(const char *text)
{
    return length_of(text, SIZE_MAX, 1);
}

size_t NTAPI ndc_strnlen(const char *text, size_t most)
{
    return length_of(text, most, 1);
}

int NTAPI ndc_strcmp(const char *left, const char *right)
{
    return compare(left, right, SIZE_MAX, false, 1);
}

int NTAPI ndc_strncmp(const char *left, const char *right, size_t most)
{
    return compare(left, right, most, false, 1);
}

int NTAPI ndc__stricmp(const char *left, const char *right)
{
    return compare(left, right, SIZE_MAX, true, 1);
}

int NTAPI ndc__strnicmp(const char *left, const char *right, size_t most)
{
    return compare(left, right, most, true, 1);
}

char *NTAPI ndc_strcpy(char *to, const char *from)
{
    return copy(to, from, SIZE_MAX, 1);
}

char *NTAPI ndc_strncpy(char *to, const char *from, size_t count)
{
    return copy_and_pad(to, from, count, 1);
}

char *NTAPI ndc_strncat(char *to, const char *from, size_t most)
{
    copy(end_of(to, 1), from, most, 1);
    return to;
}

char *NTAPI ndc_strcat(char *to, const char *from)
{
    return ndc_strncat(to, from, SIZE_MAX);
}

int NTAPI ndc_strncpy_s(char *to, size_t room, const char *from, size_t most)
{
    return copy_safely(to, room, 0, from, most, 1);
}

int NTAPI ndc_strcpy_s(char *to, size_t room, const char *from)
{
    return ndc_strncpy_s(to, room, from, room);
}

int NTAPI ndc_strncat_s(char *to, size_t room, const char *from, size_t most)
{
    return copy_safely(to, room, ndc_strnlen(to, room), from, most, 1);
}

int NTAPI ndc_strcat_s(char *to, size_t room, const char *from)
{
    return ndc_strncat_s(to, room, from, room);
}

char *NTAPI ndc__strupr(char *text)
{
    for (char *unit = text; *unit; unit++)
        *unit = (char)nh_upper(*unit);
    return text;
}

char *NTAPI ndc__strlwr(char *text)
{
    for (char *unit = text; *unit; unit++)
        *unit = (char)nh_lower(*unit);
    return text;
}

char *NTAPI ndc_strchr(const char *text, int unit)
{
    return strchr(text, unit);
}

char *NTAPI ndc_strrchr(const char *text, int unit)
{
    return strrchr(text, unit);
}

char *NTAPI ndc_strstr(const char *text, const char *part)
{
    return strstr(text, part);
}

size_t NTAPI ndc_strspn(const char *text, const char *units)
{
    return strspn(text, units);
}

char *NTAPI ndc_strtok_s(char *text, const char *separators, char **rest)
{
    char *start = text ? text : *rest, *end;

    start += strspn(start, separators);
    end = start + strcspn(start, separators);
    *rest = *end ? end + 1 : end;
    *end = 0;
    return *start ? start : NULL;
}

size_t NTAPI ndc_wcslen(const WCHAR *text)
{
    return length_of(text, SIZE_MAX, sizeof(WCHAR));
}

size_t NTAPI ndc_wcsnlen(const WCHAR *text, size_t most)
{
    return length_of(text, most, sizeof(WCHAR));
}

int NTAPI ndc_wcscmp(const WCHAR *left, const WCHAR *right)
{
    return compare(left, right, SIZE_MAX, false, sizeof(WCHAR));
}

int NTAPI ndc_wcsncmp(const WCHAR *left, const WCHAR *right, size_t most)
{
    return compare(left, right, most, false, sizeof(WCHAR));
}

int NTAPI ndc__wcsicmp(const WCHAR *left, const WCHAR *right)
{
    return compare(left, right, SIZE_MAX, true, sizeof(WCHAR));
}

int NTAPI ndc__wcsnicmp(const WCHAR *left, const WCHAR *right, size_t most)
{
    return compare(left, right, most, true, sizeof(WCHAR));
}

WCHAR *NTAPI ndc_wcscpy(WCHAR *to, const WCHAR *from)
{
    return copy(to, from, SIZE_MAX, sizeof(WCHAR));
}

WCHAR *NTAPI ndc_wcsncpy(WCHAR *to, const WCHAR *from, size_t count)
{
    return copy_and_pad(to, from, count, sizeof(WCHAR));
}

WCHAR *NTAPI ndc_wcsncat(WCHAR *to, const WCHAR *from, size_t most)
{
    copy(end_of(to, sizeof(WCHAR)), from, most, sizeof(WCHAR));
    return to;
}

WCHAR *NTAPI ndc_wcscat(WCHAR *to, const WCHAR *from)
{
    return ndc_wcsncat(to, from, SIZE_MAX);
}

int NTAPI ndc_wcsncpy_s(WCHAR *to, size_t room, const WCHAR *from, size_t most)
{
    return copy_safely(to, room, 0, from, most, sizeof(WCHAR));
}

int NTAPI ndc_wcscpy_s(WCHAR *to, size_t room, const WCHAR *from)
{
    return ndc_wcsncpy_s(to, room, from, room);
}

int NTAPI ndc_wcsncat_s(WCHAR *to, size_t room, const WCHAR *from, size_t most)
{
    return copy_safely(to, room, ndc_wcsnlen(to, room), from, most, sizeof(WCHAR));
}

int NTAPI ndc_wcscat_s(WCHAR *to, size_t room, const WCHAR *from)
{
    return ndc_wcsncat_s(to, room, from, room);
}

WCHAR *NTAPI ndc__wcsupr(WCHAR *text)
{
    for (WCHAR *unit = text; *unit; unit++)
        *unit = (WCHAR)nh_upper(*unit);
    return text;
}

WCHAR *NTAPI ndc__wcslwr(WCHAR *text)
{
    for (WCHAR *unit = text; *unit; unit++)
        *unit = (WCHAR)nh_lower(*unit);
    return text;
}

WCHAR *NTAPI ndc_wcschr(const WCHAR *text, WCHAR unit)
{
    while (*text && *text != unit)
        text++;
    return *text == unit ? (PWSTR)text : NULL;
}

WCHAR *NTAPI ndc_wcsrchr(const WCHAR *text, WCHAR unit)
{
    PWSTR last = end_of((PWSTR)text, sizeof *text);

    while (last > text && *last != unit)
        last--;
    return *last == unit ? last : NULL;
}

WCHAR *NTAPI ndc_wcsstr(const WCHAR *text, const WCHAR *part)
{
    while (ndc_wcsncmp(text, part, ndc_wcslen(part)) != 0)
        if (!*text++)
            return NULL;
    return (PWSTR)text;
}
