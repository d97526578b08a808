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

VOID NTAPI RtlInitAnsiString(PANSI_STRING String, PCSZ Text);
VOID NTAPI RtlInitUnicodeString(PUNICODE_STRING String, PCWSTR Text);
#define RtlInitString RtlInitAnsiString
#define RtlInitEmptyUnicodeString(string, buffer, size) ((void)(*(string) = (UNICODE_STRING){0, size, buffer}))
VOID NTAPI RtlCopyUnicodeString(PUNICODE_STRING To, PCUNICODE_STRING From);
LONG NTAPI RtlCompareUnicodeString(PCUNICODE_STRING Left, PCUNICODE_STRING Right, BOOLEAN IgnoreCase);
#define RtlEqualUnicodeString(left, right, ignoreCase) (RtlCompareUnicodeString(left, right, ignoreCase) == 0)
NTSTATUS NTAPI RtlAnsiStringToUnicodeString(PUNICODE_STRING To, PCANSI_STRING From, BOOLEAN Allocate);
NTSTATUS NTAPI RtlUnicodeStringToAnsiString(PANSI_STRING To, PCUNICODE_STRING From, BOOLEAN Allocate);
NTSTATUS NTAPI RtlUnicodeStringToInteger(PCUNICODE_STRING String, ULONG Base, PULONG Value);
NTSTATUS NTAPI RtlAppendUnicodeStringToString(PUNICODE_STRING To, PCUNICODE_STRING From);
NTSTATUS NTAPI RtlAppendUnicodeToString(PUNICODE_STRING To, PCWSTR From);
VOID NTAPI RtlFreeUnicodeString(PUNICODE_STRING String);
VOID NTAPI RtlFreeAnsiString(PANSI_STRING String);

/* Outside Windows the C library's wide characters have 32 bits, so no call may reach its functions of these names. */
#ifndef _WIN32
#define wcslen ndc_wcslen
#define wcscmp ndc_wcscmp
#define wcsncmp ndc_wcsncmp
#define wcscpy ndc_wcscpy
#define wcsncpy ndc_wcsncpy
#define wcscat ndc_wcscat
#define wcschr ndc_wcschr
#define wcsstr ndc_wcsstr
#define swprintf ndc_swprintf
#endif
size_t NTAPI ndc_wcslen(PCWSTR text);
int NTAPI ndc_wcscmp(PCWSTR left, PCWSTR right);
int NTAPI ndc_wcsncmp(PCWSTR left, PCWSTR right, size_t count);
PWSTR NTAPI ndc_wcscpy(PWSTR to, PCWSTR from);

typedef struct _RTL_OSVERSIONINFOW {
    ULONG dwOSVersionInfoSize;
    ULONG dwMajorVersion;
    ULONG dwMinorVersion;
    ULONG dwBuildNumber;
    ULONG dwPlatformId;
    WCHAR szCSDVersion[128];
} RTL_OSVERSIONINFOW, *PRTL_OSVERSIONINFOW;

NTSTATUS NTAPI RtlGetVersion(PRTL_OSVERSIONINFOW Version);
