/* Bitmaps. */
#include "nh_kernel.h"

#define NOT_FOUND MAXULONG

VOID NTAPI RtlInitializeBitMap(PRTL_BITMAP Map, PULONG Buffer, ULONG Size)
{
    *Map = (RTL_BITMAP){Size, Buffer};
}

/* By the byte, since drivers also make bitmaps over less than a ULONG. */
BOOLEAN NTAPI RtlTestBit(PRTL_BITMAP Map, ULONG Bit)
{
    return ((PUCHAR)Map->Buffer)[Bit / 8] >> Bit % 8 & 1;
}

static void fill(PRTL_BITMAP map, ULONG start, ULONG count, bool value)
{
    for (ULONG bit = start; bit - start < count; bit++)
        ((PUCHAR)map->Buffer)[bit / 8] ^= (UCHAR)((RtlTestBit(map, bit) != value) << bit % 8);
}

/* How many bits in a row have the value, up to `most`. */
static ULONG run_length(PRTL_BITMAP map, ULONG start, ULONG most, bool value)
{
    ULONG length = 0;

    while (length < most && start + length < map->SizeOfBitMap && RtlTestBit(map, start + length) == value)
        length++;
    return length;
}

/* Looks from the hint to the end, and then from the start. */
static ULONG find(PRTL_BITMAP map, ULONG count, ULONG hint, bool value)
{
    for (ULONG tried = 0, start = hint; tried < map->SizeOfBitMap; tried++, start++) {
        if (start >= map->SizeOfBitMap)
            start = 0;
        if (run_length(map, start, count, value) == count)
            return start;
    }
    return NOT_FOUND;
}

static ULONG find_and_flip(PRTL_BITMAP map, ULONG count, ULONG hint, bool value)
{
    ULONG start = find(map, count, hint, value);

    if (start != NOT_FOUND)
        fill(map, start, count, !value);
    return start;
}

VOID NTAPI RtlSetBit(PRTL_BITMAP Map, ULONG Bit)
{
    fill(Map, Bit, 1, true);
}

VOID NTAPI RtlSetBits(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    fill(Map, Start, Count, true);
}

VOID NTAPI RtlSetAllBits(PRTL_BITMAP Map)
{
    RtlFillMemory(Map->Buffer, ALIGN_UP_BY(Map->SizeOfBitMap, 32) / 8, 0xFF);
}

BOOLEAN NTAPI RtlAreBitsSet(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    return Count && run_length(Map, Start, Count, true) == Count;
}

ULONG NTAPI RtlFindSetBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return find(Map, Count, Hint, true);
}

ULONG NTAPI RtlFindSetBitsAndClear(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return find_and_flip(Map, Count, Hint, true);
}

VOID NTAPI RtlClearBit(PRTL_BITMAP Map, ULONG Bit)
{
    fill(Map, Bit, 1, false);
}

VOID NTAPI RtlClearBits(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    fill(Map, Start, Count, false);
}

VOID NTAPI RtlClearAllBits(PRTL_BITMAP Map)
{
    RtlFillMemory(Map->Buffer, ALIGN_UP_BY(Map->SizeOfBitMap, 32) / 8, 0);
}

BOOLEAN NTAPI RtlAreBitsClear(PRTL_BITMAP Map, ULONG Start, ULONG Count)
{
    return Count && run_length(Map, Start, Count, false) == Count;
}

ULONG NTAPI RtlFindClearBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return find(Map, Count, Hint, false);
}

ULONG NTAPI RtlFindClearBitsAndSet(PRTL_BITMAP Map, ULONG Count, ULONG Hint)
{
    return find_and_flip(Map, Count, Hint, false);
}

ULONG NTAPI RtlNumberOfSetBits(PRTL_BITMAP Map)
{
    ULONG count = 0;

    for (ULONG bit = 0; bit < Map->SizeOfBitMap; bit++)
        count += RtlTestBit(Map, bit);
    return count;
}

ULONG NTAPI RtlNumberOfClearBits(PRTL_BITMAP Map)
{
    return Map->SizeOfBitMap - RtlNumberOfSetBits(Map);
}

ULONG NTAPI RtlFindNextForwardRunClear(PRTL_BITMAP Map, ULONG From, PULONG Start)
{
    *Start = From + run_length(Map, From, MAXULONG, true);
    return run_length(Map, *Start, MAXULONG, false);
}

ULONG NTAPI RtlFindFirstRunClear(PRTL_BITMAP Map, PULONG Start)
{
    return RtlFindNextForwardRunClear(Map, 0, Start);
}

/* Our headers have these three inline, and Windows exports them. */
CCHAR NTAPI ndc_RtlFindLeastSignificantBit(ULONGLONG Set)
{
    return (CCHAR)RtlFindLeastSignificantBit(Set);
}

CCHAR NTAPI ndc_RtlFindMostSignificantBit(ULONGLONG Set)
{
    return (CCHAR)RtlFindMostSignificantBit(Set);
}

ULONG NTAPI ndc_RtlNumberOfSetBitsUlongPtr(ULONG_PTR Set)
{
    return RtlNumberOfSetBitsUlongPtr(Set);
}
