/* Arithmetic and conversions that report overflow. A result that overflowed has all bits set. */
#pragma once

#include "ntstatus.h"

#define NDC_CHECKED(name, type, operation) \
    static inline NTSTATUS name(type left, type right, type *result) \
    { \
        if (!__builtin_##operation##_overflow(left, right, result)) \
            return STATUS_SUCCESS; \
        *result = (type) - 1; \
        return STATUS_INTEGER_OVERFLOW; \
    }
#define NDC_ARITHMETIC(name, type) \
    NDC_CHECKED(Rtl##name##Add, type, add) \
    NDC_CHECKED(Rtl##name##Sub, type, sub) NDC_CHECKED(Rtl##name##Mult, type, mul)
#define NDC_CONVERSION(name, from, to) \
    static inline NTSTATUS Rtl##name(from value, to *result) \
    { \
        if (!__builtin_add_overflow(value, 0, result)) \
            return STATUS_SUCCESS; \
        *result = (to) - 1; \
        return STATUS_INTEGER_OVERFLOW; \
    }

/* clang-format off */
NDC_ARITHMETIC(UInt8, UINT8)
NDC_ARITHMETIC(UShort, USHORT)
NDC_ARITHMETIC(UInt16, UINT16)
NDC_ARITHMETIC(UInt, UINT)
NDC_ARITHMETIC(UInt32, UINT32)
NDC_ARITHMETIC(ULong, ULONG)
NDC_ARITHMETIC(DWord, DWORD)
NDC_ARITHMETIC(Long, LONG)
NDC_ARITHMETIC(ULongLong, ULONGLONG)
NDC_ARITHMETIC(UInt64, UINT64)
NDC_ARITHMETIC(ULongPtr, ULONG_PTR)
NDC_ARITHMETIC(SizeT, size_t)
NDC_ARITHMETIC(SIZET, SIZE_T)
NDC_CONVERSION(ULongToUChar, ULONG, UCHAR)
NDC_CONVERSION(ULongToUShort, ULONG, USHORT)
NDC_CONVERSION(ULongToLong, ULONG, LONG)
NDC_CONVERSION(LongToULong, LONG, ULONG)
NDC_CONVERSION(ULongLongToULong, ULONGLONG, ULONG)
NDC_CONVERSION(ULongPtrToULong, ULONG_PTR, ULONG)
NDC_CONVERSION(SizeTToULong, size_t, ULONG)
NDC_CONVERSION(SizeTToUShort, size_t, USHORT)
NDC_CONVERSION(SIZETToULong, SIZE_T, ULONG)
/* clang-format on */
