/* Bounded string functions, which Windows does not export. Cch counts characters and Cb bytes. */
#pragma once

#include "wdm.h"
#ifdef _MSC_VER
#include <stdio.h>
#endif

#define NTSTRSAFE_MAX_CCH 2147483647
#define NTSTRSAFE_UNICODE_STRING_MAX_CCH 32767
#define STRSAFE_IGNORE_NULLS 0x100
#define STRSAFE_FILL_BEHIND_NULL 0x200
#define STRSAFE_NULL_ON_FAILURE 0x800
#define STRSAFE_NO_TRUNCATION 0x1000
typedef PSTR NTSTRSAFE_PSTR;
typedef PCSTR NTSTRSAFE_PCSTR;
typedef PWSTR NTSTRSAFE_PWSTR;
typedef PCWSTR NTSTRSAFE_PCWSTR;

/* Not inline, which a variadic function cannot be. */
#define NDC_STRING_FUNCTION static __attribute__((unused)) NTSTATUS NTAPI

#define NDC_PASS_ARGUMENTS(call) \
    { \
        ndc_va_list arguments; \
        NTSTATUS status; \
        ndc_va_start(arguments, format); \
        status = call; \
        ndc_va_end(arguments); \
        return status; \
    }

/* The functions for one type of character, and for sizes that count `unit` for each. */
#define NDC_STRING_FUNCTIONS(Size, Kind, type, unit, print) \
    NDC_STRING_FUNCTION RtlString##Size##Length##Kind(const type *text, size_t room, size_t *length) \
    { \
        size_t count = 0; \
        while (text && count < room / (unit) && text[count]) \
            count++; \
        if (length) \
            *length = count < room / (unit) ? count * (unit) : 0; \
        return text && count < room / (unit) ? STATUS_SUCCESS : STATUS_INVALID_PARAMETER; \
    } \
    NDC_STRING_FUNCTION RtlString##Size##CopyN##Kind(type *to, size_t room, const type *from, size_t most) \
    { \
        size_t count = 0; \
        if (room / (unit)-1 >= NTSTRSAFE_MAX_CCH) \
            return STATUS_INVALID_PARAMETER; \
        for (; count < most / (unit) && from[count] && count + 1 < room / (unit); count++) \
            to[count] = from[count]; \
        to[count] = 0; \
        return count < most / (unit) && from[count] ? STATUS_BUFFER_OVERFLOW : STATUS_SUCCESS; \
    } \
    NDC_STRING_FUNCTION RtlString##Size##Copy##Kind(type *to, size_t room, const type *from) \
    { \
        return RtlString##Size##CopyN##Kind(to, room, from, (size_t)-1); \
    } \
    NDC_STRING_FUNCTION RtlString##Size##CatN##Kind(type *to, size_t room, const type *from, size_t most) \
    { \
        size_t used; \
        NTSTATUS status = RtlString##Size##Length##Kind(to, room, &used); \
        return NT_SUCCESS(status) ? RtlString##Size##CopyN##Kind(to + used / (unit), room - used, from, most) \
                                  : status; \
    } \
    NDC_STRING_FUNCTION RtlString##Size##Cat##Kind(type *to, size_t room, const type *from) \
    { \
        return RtlString##Size##CatN##Kind(to, room, from, (size_t)-1); \
    } \
    NDC_STRING_FUNCTION RtlString##Size##VPrintfEx##Kind(type *to, size_t room, type **end, size_t *left, ULONG flags, \
                                                         const type *format, ndc_va_list arguments) \
    { \
        size_t most = room / (unit)-1, count; \
        int printed; \
        if (most >= NTSTRSAFE_MAX_CCH) \
            return STATUS_INVALID_PARAMETER; \
        printed = format ? print(to, most, format, arguments) : 0; \
        count = printed >= 0 ? (size_t)printed : flags & (STRSAFE_NULL_ON_FAILURE | STRSAFE_NO_TRUNCATION) ? 0 : most; \
        if (printed >= 0 && flags & STRSAFE_FILL_BEHIND_NULL) \
            RtlFillMemory(to + count, (most + 1 - count) * sizeof(type), (UCHAR)flags); \
        to[count] = 0; \
        if (end) \
            *end = to + count; \
        if (left) \
            *left = room - count * (unit); \
        return printed >= 0 ? STATUS_SUCCESS : STATUS_BUFFER_OVERFLOW; \
    } \
    NDC_STRING_FUNCTION RtlString##Size##VPrintf##Kind(type *to, size_t room, const type *format, \
                                                       ndc_va_list arguments) \
    { \
        return RtlString##Size##VPrintfEx##Kind(to, room, NULL, NULL, 0, format, arguments); \
    } \
    NDC_STRING_FUNCTION RtlString##Size##PrintfEx##Kind(type *to, size_t room, type **end, size_t *left, ULONG flags, \
                                                        const type *format, ...) \
        NDC_PASS_ARGUMENTS(RtlString##Size##VPrintfEx##Kind(to, room, end, left, flags, format, arguments)) \
            NDC_STRING_FUNCTION RtlString##Size##Printf##Kind(type *to, size_t room, const type *format, ...) \
                NDC_PASS_ARGUMENTS(RtlString##Size##VPrintf##Kind(to, room, format, arguments))

/* clang-format off */
NDC_STRING_FUNCTIONS(Cch, A, CHAR, 1, NDC_KERNELS(_vsnprintf))
NDC_STRING_FUNCTIONS(Cb, A, CHAR, 1, NDC_KERNELS(_vsnprintf))
NDC_STRING_FUNCTIONS(Cch, W, WCHAR, 1, NDC_KERNELS(_vsnwprintf))
NDC_STRING_FUNCTIONS(Cb, W, WCHAR, sizeof(WCHAR), NDC_KERNELS(_vsnwprintf))

NDC_STRING_FUNCTION RtlUnicodeStringVPrintf(PUNICODE_STRING to, PCWSTR format, ndc_va_list arguments)
{
    int room = to->MaximumLength / (int)sizeof(WCHAR);
    int printed = NDC_KERNELS(_vsnwprintf)(to->Buffer, (size_t)room, format, arguments);

    to->Length = (USHORT)((printed >= 0 ? printed : room) * (int)sizeof(WCHAR));
    return printed >= 0 ? STATUS_SUCCESS : STATUS_BUFFER_OVERFLOW;
}

NDC_STRING_FUNCTION RtlUnicodeStringPrintf(PUNICODE_STRING to, PCWSTR format, ...)
    NDC_PASS_ARGUMENTS(RtlUnicodeStringVPrintf(to, format, arguments))
/* clang-format on */

#define RtlUnicodeStringInit RtlInitUnicodeStringEx
#define RtlUnicodeStringCopy(to, from) RtlUnicodeStringPrintf(to, L"%wZ", from)
#define RtlUnicodeStringCopyString(to, from) RtlUnicodeStringPrintf(to, L"%s", from)
#define RtlUnicodeStringCat(to, from) RtlUnicodeStringPrintf(to, L"%wZ%wZ", to, from)
#define RtlUnicodeStringCatString(to, from) RtlUnicodeStringPrintf(to, L"%wZ%s", to, from)
#define RtlStringCchCopyUnicodeString(to, room, from) RtlStringCchPrintfW(to, room, L"%wZ", from)
#define RtlStringCbCopyUnicodeString(to, room, from) RtlStringCbPrintfW(to, room, L"%wZ", from)
