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

/* These two return an int, since a char is unsigned on some machines. */
static inline int RtlFindLeastSignificantBit(ULONGLONG set)
{
    return set ? __builtin_ctzll(set) : -1;
}

static inline int RtlFindMostSignificantBit(ULONGLONG set)
{
    return set ? 63 - __builtin_clzll(set) : -1;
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
#define RtlUshortByteSwap _byteswap_ushort
#define RtlUlongByteSwap _byteswap_ulong
#define RtlUlonglongByteSwap _byteswap_uint64
