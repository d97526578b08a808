/* Counted strings. The ANSI code page is Latin-1. */
#include "nh_kernel.h"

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

VOID NTAPI RtlInitString(PSTRING String, PCSZ Text)
{
    RtlInitAnsiString(String, Text);
}

NTSTATUS NTAPI RtlInitAnsiStringEx(PANSI_STRING String, PCSZ Text)
{
    RtlInitAnsiString(String, Text);
    return Text && strlen(Text) >= MAXUSHORT ? STATUS_NAME_TOO_LONG : STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlInitUnicodeStringEx(PUNICODE_STRING String, PCWSTR Text)
{
    RtlInitUnicodeString(String, Text);
    return Text && ndc_wcslen(Text) >= MAXSHORT ? STATUS_NAME_TOO_LONG : STATUS_SUCCESS;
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

VOID NTAPI RtlCopyString(PSTRING To, const STRING *From)
{
    To->Length = From ? min(From->Length, To->MaximumLength) : 0;
    if (From)
        RtlMoveMemory(To->Buffer, From->Buffer, To->Length);
}

NTSTATUS NTAPI RtlDuplicateUnicodeString(ULONG Flags, PCUNICODE_STRING From, PUNICODE_STRING To)
{
    USHORT room = From->Length + (Flags & RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE ? sizeof(WCHAR) : 0);
    UNICODE_STRING copy = {0};

    if (From->Length || Flags & RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING) {
        if (nh_runs_short(0))
            return STATUS_NO_MEMORY;
        copy = (UNICODE_STRING){0, room, nh_new(KIND_POOL, room)};
    }
    RtlCopyUnicodeString(&copy, From);
    *To = copy;
    return STATUS_SUCCESS;
}

BOOLEAN NTAPI RtlCreateUnicodeString(PUNICODE_STRING String, PCWSTR Text)
{
    UNICODE_STRING given;

    RtlInitUnicodeString(&given, Text);
    return NT_SUCCESS(RtlDuplicateUnicodeString(RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE |
                                                    RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING,
                                                &given, String));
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

LONG NTAPI RtlCompareUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase)
{
    for (size_t i = 0; i < min(Left->Length, Right->Length) / sizeof(WCHAR); i++) {
        WCHAR left = Left->Buffer[i], right = Right->Buffer[i];
        LONG difference = IgnoreCase ? nh_upper(left) - nh_upper(right) : left - right;

        if (difference)
            return difference;
    }
    return Left->Length - Right->Length;
}

BOOLEAN NTAPI RtlEqualUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase)
{
    return RtlCompareUnicodeString(Left, Right, IgnoreCase) == 0;
}

BOOLEAN NTAPI RtlPrefixUnicodeString(PCUNICODE_STRING Prefix, PCUNICODE_STRING String, BOOLEAN IgnoreCase)
{
    UNICODE_STRING start = {min(Prefix->Length, String->Length), String->MaximumLength, String->Buffer};

    return RtlEqualUnicodeString(Prefix, &start, IgnoreCase);
}

LONG NTAPI RtlCompareString(const STRING *Left, const STRING *Right, BOOLEAN IgnoreCase)
{
    for (size_t i = 0; i < min(Left->Length, Right->Length); i++) {
        UCHAR left = (UCHAR)Left->Buffer[i], right = (UCHAR)Right->Buffer[i];
        LONG difference = IgnoreCase ? nh_upper(left) - nh_upper(right) : left - right;

        if (difference)
            return difference;
    }
    return Left->Length - Right->Length;
}

BOOLEAN NTAPI RtlEqualString(const STRING *Left, const STRING *Right, BOOLEAN IgnoreCase)
{
    return RtlCompareString(Left, Right, IgnoreCase) == 0;
}

CHAR NTAPI RtlUpperChar(CHAR Letter)
{
    return (CHAR)nh_upper(Letter);
}

WCHAR NTAPI RtlUpcaseUnicodeChar(WCHAR Letter)
{
    return (WCHAR)nh_upper(Letter);
}

WCHAR NTAPI RtlDowncaseUnicodeChar(WCHAR Letter)
{
    return (WCHAR)nh_lower(Letter);
}

NTSTATUS NTAPI RtlUpcaseUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    if (Allocate && !NT_SUCCESS(RtlDuplicateUnicodeString(0, From, To)))
        return STATUS_NO_MEMORY;
    if (To->MaximumLength < From->Length)
        return STATUS_BUFFER_OVERFLOW;
    for (size_t i = 0; i < From->Length / sizeof(WCHAR); i++)
        To->Buffer[i] = RtlUpcaseUnicodeChar(From->Buffer[i]);
    To->Length = From->Length;
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlMultiByteToUnicodeN(PWCH To, ULONG Room, PULONG Written, PCCH From, ULONG Length)
{
    ULONG count = min(Room / (ULONG)sizeof(WCHAR), Length);

    for (ULONG i = 0; i < count; i++)
        To[i] = (UCHAR)From[i];
    if (Written)
        *Written = count * sizeof(WCHAR);
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlUnicodeToMultiByteN(PCHAR To, ULONG Room, PULONG Written, PCWCH From, ULONG Length)
{
    ULONG count = min(Room, Length / (ULONG)sizeof(WCHAR));

    for (ULONG i = 0; i < count; i++)
        To[i] = From[i] > 0xFF ? '?' : (CHAR)From[i];
    if (Written)
        *Written = count;
    return STATUS_SUCCESS;
}

ULONG NTAPI RtlxAnsiStringToUnicodeSize(PCANSI_STRING String)
{
    return (String->Length + 1) * sizeof(WCHAR);
}

ULONG NTAPI RtlxUnicodeStringToAnsiSize(PCUNICODE_STRING String)
{
    return String->Length / sizeof(WCHAR) + 1;
}

/* The size macros of the WDK read it. */
NH_DATA BOOLEAN NlsMbCodePageTag = FALSE;

NTSTATUS NTAPI RtlAnsiStringToUnicodeString(PUNICODE_STRING To, PCANSI_STRING From, BOOLEAN Allocate)
{
    size_t room = (From->Length + 1) * sizeof(WCHAR);

    if (room > MAXUSHORT)
        return STATUS_INVALID_PARAMETER;
    if (Allocate && nh_runs_short(0))
        return STATUS_NO_MEMORY;
    if (Allocate)
        *To = (UNICODE_STRING){0, (USHORT)room, nh_new(KIND_POOL, room)};
    if (To->MaximumLength < room)
        return STATUS_BUFFER_OVERFLOW;
    RtlMultiByteToUnicodeN(To->Buffer, To->MaximumLength, NULL, From->Buffer, From->Length);
    To->Buffer[From->Length] = 0;
    To->Length = (USHORT)(room - sizeof(WCHAR));
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI RtlUnicodeStringToAnsiString(PANSI_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate)
{
    USHORT wanted = From->Length / sizeof(WCHAR);

    if (Allocate && nh_runs_short(0))
        return STATUS_NO_MEMORY;
    if (Allocate)
        *To = (ANSI_STRING){0, wanted + 1, nh_new(KIND_POOL, wanted + 1)};
    if (To->MaximumLength == 0)
        return STATUS_BUFFER_OVERFLOW;
    To->Length = min(wanted, To->MaximumLength - 1);
    RtlUnicodeToMultiByteN(To->Buffer, To->Length, NULL, From->Buffer, From->Length);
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
