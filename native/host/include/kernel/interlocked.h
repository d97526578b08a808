/* Interlocked operations and bit scans. */
#pragma once

#define NDC_INTERLOCKED(suffix, type) \
    static inline type InterlockedAdd##suffix(type volatile *target, type value) \
    { \
        return __atomic_add_fetch(target, value, __ATOMIC_RELAXED); \
    } \
    static inline type InterlockedIncrement##suffix(type volatile *target) \
    { \
        return InterlockedAdd##suffix(target, 1); \
    } \
    static inline type InterlockedDecrement##suffix(type volatile *target) \
    { \
        return InterlockedAdd##suffix(target, -1); \
    } \
    static inline type InterlockedExchangeAdd##suffix(type volatile *target, type value) \
    { \
        return __atomic_fetch_add(target, value, __ATOMIC_RELAXED); \
    } \
    static inline type InterlockedExchange##suffix(type volatile *target, type value) \
    { \
        return __atomic_exchange_n(target, value, __ATOMIC_RELAXED); \
    } \
    static inline type InterlockedCompareExchange##suffix(type volatile *target, type value, type expected) \
    { \
        return __sync_val_compare_and_swap(target, expected, value); \
    } \
    static inline type InterlockedAnd##suffix(type volatile *target, type value) \
    { \
        return __atomic_fetch_and(target, value, __ATOMIC_RELAXED); \
    } \
    static inline type InterlockedOr##suffix(type volatile *target, type value) \
    { \
        return __atomic_fetch_or(target, value, __ATOMIC_RELAXED); \
    } \
    static inline type InterlockedXor##suffix(type volatile *target, type value) \
    { \
        return __atomic_fetch_xor(target, value, __ATOMIC_RELAXED); \
    }

/* clang-format off */
NDC_INTERLOCKED(, LONG)
NDC_INTERLOCKED(16, SHORT)
NDC_INTERLOCKED(64, LONG64)
/* clang-format on */

#define InterlockedExchangePointer(target, value) \
    __atomic_exchange_n((PVOID volatile *)(target), (PVOID)(value), __ATOMIC_RELAXED)
#define InterlockedCompareExchangePointer(target, value, expected) \
    __sync_val_compare_and_swap((PVOID volatile *)(target), (PVOID)(expected), (PVOID)(value))
#define NDC_READ(source) __atomic_load_n(source, __ATOMIC_ACQUIRE)
#define NDC_WRITE(target, value) __atomic_store_n(target, value, __ATOMIC_RELEASE)
#define ReadNoFence NDC_READ
#define ReadAcquire NDC_READ
#define ReadNoFence64 NDC_READ
#define ReadAcquire64 NDC_READ
#define ReadULongNoFence NDC_READ
#define ReadULongAcquire NDC_READ
#define ReadULong64NoFence NDC_READ
#define ReadULong64Acquire NDC_READ
#define ReadBooleanNoFence NDC_READ
#define ReadBooleanAcquire NDC_READ
#define ReadPointerNoFence NDC_READ
#define ReadPointerAcquire NDC_READ
#define WriteNoFence NDC_WRITE
#define WriteRelease NDC_WRITE
#define WriteNoFence64 NDC_WRITE
#define WriteRelease64 NDC_WRITE
#define WriteULongNoFence NDC_WRITE
#define WriteULongRelease NDC_WRITE
#define WriteULong64NoFence NDC_WRITE
#define WriteULong64Release NDC_WRITE
#define WriteBooleanNoFence NDC_WRITE
#define WriteBooleanRelease NDC_WRITE
#define WritePointerNoFence NDC_WRITE
#define WritePointerRelease NDC_WRITE
#define ExInterlockedAddLargeStatistic(target, value) ((void)InterlockedAdd64(&(target)->QuadPart, (ULONG)(value)))
#define KeMemoryBarrier _ReadWriteBarrier
#define KeMemoryBarrierWithoutFence _ReadWriteBarrier
#define MemoryBarrier _ReadWriteBarrier

static inline BOOLEAN InterlockedBitTestAndSet(LONG volatile *base, LONG bit)
{
    return (ULONG)InterlockedOr(base + (bit >> 5), (LONG)(1u << (bit & 31))) >> (bit & 31) & 1;
}

static inline BOOLEAN InterlockedBitTestAndReset(LONG volatile *base, LONG bit)
{
    return (ULONG)InterlockedAnd(base + (bit >> 5), (LONG) ~(1u << (bit & 31))) >> (bit & 31) & 1;
}

/* These two return no CCHAR, since a char is unsigned on some machines. */
static inline INT8 RtlFindLeastSignificantBit(ULONGLONG set)
{
    return (INT8)(set ? __builtin_ctzll(set) : -1);
}

static inline INT8 RtlFindMostSignificantBit(ULONGLONG set)
{
    return (INT8)(set ? 63 - __builtin_clzll(set) : -1);
}

static inline BOOLEAN BitScanForward64(PULONG index, ULONG64 set)
{
    *index = (ULONG)RtlFindLeastSignificantBit(set);
    return set != 0;
}

static inline BOOLEAN BitScanReverse64(PULONG index, ULONG64 set)
{
    *index = (ULONG)RtlFindMostSignificantBit(set);
    return set != 0;
}

#define BitScanForward(index, set) BitScanForward64(index, (ULONG)(set))
#define BitScanReverse(index, set) BitScanReverse64(index, (ULONG)(set))
#define RtlNumberOfSetBitsUlongPtr(set) ((ULONG)__builtin_popcountll(set))
#ifndef _MSC_VER
#define _BitScanForward BitScanForward
#define _BitScanReverse BitScanReverse
#define _BitScanForward64 BitScanForward64
#define _BitScanReverse64 BitScanReverse64
#define _InterlockedIncrement InterlockedIncrement
#define _InterlockedDecrement InterlockedDecrement
#define _InterlockedExchange InterlockedExchange
#define _InterlockedCompareExchange InterlockedCompareExchange
#define _InterlockedAnd InterlockedAnd
#define _InterlockedOr InterlockedOr
#endif
#define RtlUshortByteSwap _byteswap_ushort
#define RtlUlongByteSwap _byteswap_ulong
#define RtlUlonglongByteSwap _byteswap_uint64
