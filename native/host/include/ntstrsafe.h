/* Bounded string functions. Cch counts characters and Cb bytes. */
#pragma once

#include "wdm.h"

#define NTSTRSAFE_MAX_CCH 2147483647

NTSTATUS NTAPI RtlStringCchLengthA(PCSTR Text, size_t Room, size_t *Length);
NTSTATUS NTAPI RtlStringCchLengthW(PCWSTR Text, size_t Room, size_t *Length);
NTSTATUS NTAPI RtlStringCbLengthW(PCWSTR Text, size_t Room, size_t *Length);
NTSTATUS NTAPI RtlStringCchCatA(PSTR To, size_t Room, PCSTR From);
NTSTATUS NTAPI RtlStringCchCatW(PWSTR To, size_t Room, PCWSTR From);
NTSTATUS NTAPI RtlStringCchVPrintfA(PSTR To, size_t Room, PCSTR Format, ndc_va_list Arguments);
NTSTATUS NTAPI RtlStringCchVPrintfW(PWSTR To, size_t Room, PCWSTR Format, ndc_va_list Arguments);
NTSTATUS NTAPI RtlStringCchPrintfA(PSTR To, size_t Room, PCSTR Format, ...);
NTSTATUS NTAPI RtlStringCchPrintfW(PWSTR To, size_t Room, PCWSTR Format, ...);
#define RtlStringCchCopyA(to, room, from) RtlStringCchPrintfA(to, room, "%s", from)
#define RtlStringCchCopyW(to, room, from) RtlStringCchPrintfW(to, room, L"%s", from)

#define RtlStringCbLengthA RtlStringCchLengthA
#define RtlStringCbCopyA RtlStringCchCopyA
#define RtlStringCbCatA RtlStringCchCatA
#define RtlStringCbPrintfA RtlStringCchPrintfA
#define RtlStringCbVPrintfA RtlStringCchVPrintfA
#define RtlStringCbCopyW(to, room, from) RtlStringCchCopyW(to, (room) / sizeof(WCHAR), from)
#define RtlStringCbCatW(to, room, from) RtlStringCchCatW(to, (room) / sizeof(WCHAR), from)
#define RtlStringCbPrintfW(to, room, ...) RtlStringCchPrintfW(to, (room) / sizeof(WCHAR), __VA_ARGS__)
#define RtlStringCbVPrintfW(to, room, ...) RtlStringCchVPrintfW(to, (room) / sizeof(WCHAR), __VA_ARGS__)
