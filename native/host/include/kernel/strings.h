/* Bytes and strings. */
#pragma once

/* Windows allows a null pointer with a length of 0, and the C library does not. */
static inline VOID RtlMoveMemory(PVOID to, const void *from, SIZE_T length)
{
    if (length)
        memmove(to, from, length);
}

static inline VOID RtlFillMemory(PVOID to, SIZE_T length, int fill)
{
    if (length)
        memset(to, fill, length);
}

static inline BOOLEAN RtlEqualMemory(const void *left, const void *right, SIZE_T length)
{
    return length == 0 || memcmp(left, right, length) == 0;
}

#define RtlZeroMemory(to, length) RtlFillMemory((PVOID)(to), length, 0)
#define RtlCopyMemory RtlMoveMemory
#define RtlCopyBytes RtlMoveMemory
#define RtlSecureZeroMemory RtlZeroMemory
SIZE_T NTAPI RtlCompareMemory(const void *Left, const void *Right, SIZE_T Length);

typedef STRING OEM_STRING, *POEM_STRING;

static inline VOID RtlInitEmptyAnsiString(PANSI_STRING string, PCHAR buffer, USHORT size)
{
    string->Length = 0;
    string->MaximumLength = size;
    string->Buffer = buffer;
}

static inline VOID RtlInitEmptyUnicodeString(PUNICODE_STRING string, PWCHAR buffer, USHORT size)
{
    string->Length = 0;
    string->MaximumLength = size;
    string->Buffer = buffer;
}

VOID NTAPI RtlInitString(PSTRING String, PCSZ Text);
VOID NTAPI RtlInitAnsiString(PANSI_STRING String, PCSZ Text);
VOID NTAPI RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Text);
NTSTATUS NTAPI RtlInitAnsiStringEx(PANSI_STRING String, PCSZ Text);
NTSTATUS NTAPI RtlInitUnicodeStringEx(PUNICODE_STRING String, PCWSTR Text);
BOOLEAN NTAPI RtlCreateUnicodeString(PUNICODE_STRING String, PCWSTR Text);
#define RTL_DUPLICATE_UNICODE_STRING_NULL_TERMINATE 1
#define RTL_DUPLICATE_UNICODE_STRING_ALLOCATE_NULL_STRING 2
NTSTATUS NTAPI RtlDuplicateUnicodeString(ULONG Flags, PCUNICODE_STRING From, PUNICODE_STRING To);
VOID NTAPI RtlCopyString(PSTRING To, const STRING *From);
VOID NTAPI RtlCopyUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From);
NTSTATUS NTAPI RtlAppendUnicodeStringToString(PUNICODE_STRING To, PCUNICODE_STRING From);
NTSTATUS NTAPI RtlAppendUnicodeToString(PUNICODE_STRING To, PCWSTR From);
VOID NTAPI RtlFreeUnicodeString(PUNICODE_STRING String);
VOID NTAPI RtlFreeAnsiString(PANSI_STRING String);

LONG NTAPI RtlCompareString(const STRING *Left, const STRING *Right, BOOLEAN IgnoreCase);
LONG NTAPI RtlCompareUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase);
BOOLEAN NTAPI RtlEqualString(const STRING *Left, const STRING *Right, BOOLEAN IgnoreCase);
BOOLEAN NTAPI RtlEqualUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase);
BOOLEAN NTAPI RtlPrefixUnicodeString(PCUNICODE_STRING Prefix, PCUNICODE_STRING String, BOOLEAN IgnoreCase);
CHAR NTAPI RtlUpperChar(CHAR Letter);
WCHAR NTAPI RtlUpcaseUnicodeChar(WCHAR Letter);
WCHAR NTAPI RtlDowncaseUnicodeChar(WCHAR Letter);
NTSTATUS NTAPI RtlUpcaseUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate);

NTSTATUS NTAPI RtlAnsiStringToUnicodeString(PUNICODE_STRING To, PCANSI_STRING From, BOOLEAN Allocate);
NTSTATUS NTAPI RtlUnicodeStringToAnsiString(PANSI_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate);
ULONG NTAPI RtlxAnsiStringToUnicodeSize(PCANSI_STRING String);
ULONG NTAPI RtlxUnicodeStringToAnsiSize(PCUNICODE_STRING String);
#define RtlAnsiStringToUnicodeSize RtlxAnsiStringToUnicodeSize
#define RtlUnicodeStringToAnsiSize RtlxUnicodeStringToAnsiSize
NTSTATUS NTAPI RtlMultiByteToUnicodeN(PWCH To, ULONG Room, PULONG Written, PCCH From, ULONG Length);
NTSTATUS NTAPI RtlUnicodeToMultiByteN(PCHAR To, ULONG Room, PULONG Written, PCWCH From, ULONG Length);
NTSTATUS NTAPI RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value);
NTSTATUS NTAPI RtlCharToInteger(PCSZ Text, ULONG Base, PULONG Value);
NTSTATUS NTAPI RtlIntegerToUnicodeString(ULONG Value, ULONG Base, PUNICODE_STRING String);
NTSTATUS NTAPI RtlInt64ToUnicodeString(ULONGLONG Value, ULONG Base, PUNICODE_STRING String);
NTSTATUS NTAPI RtlStringFromGUID(REFGUID Guid, PUNICODE_STRING String);
NTSTATUS NTAPI RtlGUIDFromString(PCUNICODE_STRING String, GUID *Guid);
