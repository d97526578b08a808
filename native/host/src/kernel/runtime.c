/* The kernel's C runtime: memory, characters, numbers and sorting. */
#include "nh_kernel.h"

#include <stdlib.h>

typedef int NTAPI comparison(const void *left, const void *right);

void *NTAPI ndc_memmove(void *to, const void *from, size_t length)
{
    RtlMoveMemory(to, from, length);
    return to;
}

/* The kernel's is safe for areas that overlap, and drivers rely on that. */
void *NTAPI ndc_memcpy(void *to, const void *from, size_t length)
{
    return ndc_memmove(to, from, length);
}

void *NTAPI ndc_memset(void *to, int byte, size_t length)
{
    RtlFillMemory(to, length, byte);
    return to;
}

int NTAPI ndc_memcmp(const void *left, const void *right, size_t length)
{
    return length ? memcmp(left, right, length) : 0;
}

void *NTAPI ndc_memchr(const void *data, int byte, size_t length)
{
    return length ? memchr(data, byte, length) : NULL;
}

int NTAPI ndc_memmove_s(void *to, size_t room, const void *from, size_t length)
{
    RtlMoveMemory(to, from, length <= room ? length : 0);
    return length <= room ? 0 : RUNTIME_RANGE_ERROR;
}

int NTAPI ndc_memcpy_s(void *to, size_t room, const void *from, size_t length)
{
    RtlFillMemory(to, length <= room ? 0 : room, 0);
    return ndc_memmove_s(to, room, from, length);
}

VOID NTAPI ndc_RtlCopyMemory(PVOID To, const void *From, SIZE_T Length)
{
    RtlMoveMemory(To, From, Length);
}

VOID NTAPI ndc_RtlMoveMemory(PVOID To, const void *From, SIZE_T Length)
{
    RtlMoveMemory(To, From, Length);
}

VOID NTAPI RtlCopyMemoryNonTemporal(PVOID To, const void *From, SIZE_T Length)
{
    RtlMoveMemory(To, From, Length);
}

VOID NTAPI ndc_RtlFillMemory(PVOID To, SIZE_T Length, UCHAR Fill)
{
    RtlFillMemory(To, Length, Fill);
}

VOID NTAPI ndc_RtlZeroMemory(PVOID To, SIZE_T Length)
{
    RtlZeroMemory(To, Length);
}

VOID NTAPI RtlPrefetchMemoryNonTemporal(PVOID Memory, SIZE_T Length)
{
    (void)Memory, (void)Length;
}

SIZE_T NTAPI RtlCompareMemory(const void *Left, const void *Right, SIZE_T Length)
{
    SIZE_T same = 0;

    while (same < Length && ((PCUCHAR)Left)[same] == ((PCUCHAR)Right)[same])
        same++;
    return same;
}

int NTAPI ndc_isdigit(int unit)
{
    return unit >= '0' && unit <= '9';
}

int NTAPI ndc_islower(int unit)
{
    return unit >= 'a' && unit <= 'z';
}

int NTAPI ndc_isupper(int unit)
{
    return unit >= 'A' && unit <= 'Z';
}

int NTAPI ndc_isprint(int unit)
{
    return unit >= ' ' && unit <= '~';
}

int NTAPI ndc_isspace(int unit)
{
    return unit == ' ' || (unit >= '\t' && unit <= '\r');
}

int NTAPI ndc_isxdigit(int unit)
{
    return ndc_isdigit(unit) || (nh_upper(unit) >= 'A' && nh_upper(unit) <= 'F');
}

int NTAPI ndc_toupper(int unit)
{
    return nh_upper(unit);
}

int NTAPI ndc_tolower(int unit)
{
    return nh_lower(unit);
}

WCHAR NTAPI ndc_towupper(WCHAR unit)
{
    return (WCHAR)nh_upper(unit);
}

WCHAR NTAPI ndc_towlower(WCHAR unit)
{
    return (WCHAR)nh_lower(unit);
}

int NTAPI ndc_atoi(const char *text)
{
    return (int)strtoll(text, NULL, 10);
}

LONG NTAPI ndc_atol(const char *text)
{
    return ndc_atoi(text);
}

LONGLONG NTAPI ndc__atoi64(const char *text)
{
    return strtoll(text, NULL, 10);
}

int NTAPI ndc_abs(int value)
{
    return value < 0 ? -value : value;
}

LONG NTAPI ndc_labs(LONG value)
{
    return ndc_abs(value);
}

char *NTAPI ndc__itoa(int value, char *to, int base)
{
    bool negative = base == 10 && value < 0;
    ULONG rest = negative ? -(ULONG)value : (ULONG)value;
    char digits[34] = "", *first = digits + sizeof digits - 1;

    do
        *--first = "0123456789abcdefghijklmnopqrstuvwxyz"[rest % (ULONG)base];
    while (rest /= (ULONG)base);
    if (negative)
        *--first = '-';
    return strcpy(to, first);
}

WCHAR *NTAPI ndc__itow(int value, WCHAR *to, int base)
{
    ndc_swprintf(to, L"%S", ndc__itoa(value, (char[34]){0}, base));
    return to;
}

/* By insertion, so that equal items end in the same order with any C library. */
void NTAPI ndc_qsort(void *items, size_t count, size_t size, comparison *compare)
{
    for (size_t sorted = 1; sorted < count; sorted++) {
        for (PUCHAR at = (PUCHAR)items + sorted * size; at != items && compare(at - size, at) > 0; at -= size) {
            for (PUCHAR low = at - size; low < at; low++) {
                UCHAR kept = *low;

                *low = low[size];
                low[size] = kept;
            }
        }
    }
}

void *NTAPI ndc_bsearch(const void *key, const void *items, size_t count, size_t size, comparison *compare)
{
    for (size_t low = 0, high = count; low < high;) {
        size_t middle = (low + high) / 2;
        int order = compare(key, (PUCHAR)items + middle * size);

        if (order == 0)
            return (PUCHAR)items + middle * size;
        if (order < 0)
            high = middle;
        else
            low = middle + 1;
    }
    return NULL;
}

void NTAPI ndc__purecall(void)
{
    nh_fatal(RULE_BUG_CHECK, "%s: calls a pure virtual function", nh_site());
}

/* Every driver with a __try imports this. Only an exception would lead to it. */
int NTAPI ndc___C_specific_handler(void)
{
    nh_limit("the driver handles an exception, and the NDIS host raises none");
}
