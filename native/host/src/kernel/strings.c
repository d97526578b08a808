/* Counted and wide strings. The ANSI code page is Latin-1. */
#include "nh_kernel.h"

SIZE_T NTAPI RtlCompareMemory(const void *Left, const void *Right, SIZE_T Length)
{
    SIZE_T same = 0;

    while (same < Length && ((PCUCHAR)Left)[same] == ((PCUCHAR)Right)[same])
        same++;
    return same;
}

size_t NTAPI ndc_wcslen(PCWSTR text)
{
    size_t length = 0;

    while (text[length])
        length++;
    return length;
}

int NTAPI ndc_wcsncmp(PCWSTR left, PCWSTR right, size_t count)
{
    for (; count && *left && *left == *right; count--)
        left++, right++;
    return count ? *left - *right : 0;
}

int NTAPI ndc_wcscmp(PCWSTR left, PCWSTR right)
{
    return ndc_wcsncmp(left, right, SIZE_MAX);
}

PWSTR NTAPI ndc_wcscpy(PWSTR to, PCWSTR from)
{
    return memmove(to, from, (ndc_wcslen(from) + 1) * sizeof *from);
}

VOID NTAPI RtlInitAnsiString(PANSI_STRING String, PCSZ Text)
{
    USHORT length = Text ? (USHORT)strlen(Text) : 0;

    *String = (ANSI_STRING){length, Text ? length + 1 : 0, (PCHAR)Text};
}

VOID NTAPI RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Text)
{
    USHORT length = Text ? (USHORT)(ndc_wcslen(Text) * sizeof *Text) : 0;

    *String = (UNICODE_STRING){length, Text ? length + sizeof *Text : 0, (PWCH)Text};
}

static void append(PUNICODE_STRING to, PCWCH from, USHORT length)
{
    if (length)
        memmove((PUCHAR)to->Buffer + to->Length, from, length);
    to->Length += length;
    if (to->Length + sizeof(WCHAR) <= to->MaximumLength)
        to->Buffer[to->Length / sizeof(WCHAR)] = 0;
}

VOID NTAPI RtlCopyUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From)
{
    USHORT length = From ? min(From->Length, To->MaximumLength) : 0;

    To->Length = 0;
    if (From)
        append(To, From->Buffer, length);
}

NTSTATUS NTAPI RtlAppendUnicodeStringToString(PUNICODE_STRING To, PCUNICODE_STRING From)
{
    if (To->Length + From->Length > To->MaximumLength)
        return STATUS_BUFFER_TOO_SMALL;
    append(To, From->Buffer, From->Length);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlAppendUnicodeToString(PUNICODE_STRING To, PCWSTR From)
{
    UNICODE_STRING from;

    RtlInitUnicodeString(&from, From);
    return RtlAppendUnicodeStringToString(To, &from);
}

static int upper(WCHAR unit)
{
    return unit >= 'a' && unit <= 'z' ? unit - 'a' + 'A' : unit;
}

LONG NTAPI RtlCompareUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase)
{
    for (size_t i = 0; i < min(Left->Length, Right->Length) / sizeof(WCHAR); i++) {
        WCHAR left = Left->Buffer[i], right = Right->Buffer[i];
        LONG difference = IgnoreCase ? upper(left) - upper(right) : left - right;

        if (difference)
            return difference;
    }
    return Left->Length - Right->Length;
}

NTSTATUS NTAPI RtlAnsiStringToUnicodeString(PUNICODE_STRING To, PCANSI_STRING From, BOOLEAN Allocate)
{
    size_t room = (From->Length + 1) * sizeof(WCHAR);

    if (room > MAXUSHORT)
        return STATUS_INVALID_PARAMETER;
    if (Allocate)
        *To = (UNICODE_STRING){0, (USHORT)room, nh_new(KIND_POOL, room)};
    if (To->MaximumLength < room)
        return STATUS_BUFFER_OVERFLOW;
    for (size_t i = 0; i < From->Length; i++)
        To->Buffer[i] = (UCHAR)From->Buffer[i];
    To->Buffer[From->Length] = 0;
    To->Length = (USHORT)(room - sizeof(WCHAR));
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlUnicodeStringToAnsiString(PANSI_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    USHORT wanted = From->Length / sizeof(WCHAR);

    if (Allocate)
        *To = (ANSI_STRING){0, wanted + 1, nh_new(KIND_POOL, wanted + 1)};
    if (To->MaximumLength == 0)
        return STATUS_BUFFER_OVERFLOW;
    To->Length = min(wanted, To->MaximumLength - 1);
    for (size_t i = 0; i < To->Length; i++)
        To->Buffer[i] = From->Buffer[i] > 0xFF ? '?' : (CHAR)From->Buffer[i];
    To->Buffer[To->Length] = 0;
    return To->Length == wanted ? STATUS_SUCCESS : STATUS_BUFFER_OVERFLOW;
}

VOID NTAPI RtlFreeUnicodeString(PUNICODE_STRING String)
{
    if (String->Buffer)
        ExFreePool(String->Buffer);
    *String = (UNICODE_STRING){0};
}

VOID NTAPI RtlFreeAnsiString(PANSI_STRING String)
{
    if (String->Buffer)
        ExFreePool(String->Buffer);
    *String = (ANSI_STRING){0};
}

NTSTATUS NTAPI RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value)
{
    PCWCH at = String->Buffer, end = at + String->Length / sizeof(WCHAR);
    bool negative;

    while (at < end && *at <= ' ')
        at++;
    negative = at < end && *at == '-';
    if (at < end && (*at == '-' || *at == '+'))
        at++;
    if (Base == 0 && end - at >= 2 && at[0] == '0') {
        Base = at[1] == 'x' ? 16 : at[1] == 'o' ? 8 : at[1] == 'b' ? 2 : 0;
        at += Base ? 2 : 0;
    }
    Base = Base ? Base : 10;
    for (*Value = 0; at < end; at++) {
        ULONG digit = *at <= '9' ? (ULONG)(*at - '0') : upper(*at) >= 'A' ? (ULONG)(upper(*at) - 'A' + 10) : Base;

        if (digit >= Base)
            break;
        *Value = *Value * Base + digit;
    }
    if (negative)
        *Value = -*Value;
    return STATUS_SUCCESS;
}
