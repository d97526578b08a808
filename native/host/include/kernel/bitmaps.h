/* Bitmaps. */
#pragma once

typedef struct _RTL_BITMAP {
    ULONG SizeOfBitMap;
    PULONG Buffer;
} RTL_BITMAP, *PRTL_BITMAP;

VOID NTAPI RtlInitializeBitMap(PRTL_BITMAP Map, PULONG Buffer, ULONG Size);
BOOLEAN NTAPI RtlTestBit(PRTL_BITMAP Map, ULONG Bit);
#define RtlCheckBit RtlTestBit
VOID NTAPI RtlSetBit(PRTL_BITMAP Map, ULONG Bit);
VOID NTAPI RtlClearBit(PRTL_BITMAP Map, ULONG Bit);
VOID NTAPI RtlSetBits(PRTL_BITMAP Map, ULONG Start, ULONG Count);
VOID NTAPI RtlClearBits(PRTL_BITMAP Map, ULONG Start, ULONG Count);
VOID NTAPI RtlSetAllBits(PRTL_BITMAP Map);
VOID NTAPI RtlClearAllBits(PRTL_BITMAP Map);
BOOLEAN NTAPI RtlAreBitsSet(PRTL_BITMAP Map, ULONG Start, ULONG Count);
BOOLEAN NTAPI RtlAreBitsClear(PRTL_BITMAP Map, ULONG Start, ULONG Count);
ULONG NTAPI RtlNumberOfSetBits(PRTL_BITMAP Map);
ULONG NTAPI RtlNumberOfClearBits(PRTL_BITMAP Map);
ULONG NTAPI RtlFindSetBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint);
ULONG NTAPI RtlFindClearBits(PRTL_BITMAP Map, ULONG Count, ULONG Hint);
ULONG NTAPI RtlFindSetBitsAndClear(PRTL_BITMAP Map, ULONG Count, ULONG Hint);
ULONG NTAPI RtlFindClearBitsAndSet(PRTL_BITMAP Map, ULONG Count, ULONG Hint);
ULONG NTAPI RtlFindFirstRunClear(PRTL_BITMAP Map, PULONG Start);
ULONG NTAPI RtlFindNextForwardRunClear(PRTL_BITMAP Map, ULONG From, PULONG Start);
