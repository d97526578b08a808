/* Memory, strings, time and logging. */
#include "nh_ndis.h"

PVOID NTAPI NdisAllocateMemoryWithTagPriority(NDIS_HANDLE Handle, UINT Length, ULONG Tag, EX_POOL_PRIORITY Priority)
{
    (void)Handle, (void)Priority;
    return ExAllocatePoolWithTag(NonPagedPool, Length, Tag);
}

NDIS_STATUS NTAPI NdisAllocateMemoryWithTag(PVOID *Memory, UINT Length, ULONG Tag)
{
    *Memory = ExAllocatePoolWithTag(NonPagedPool, Length, Tag);
    return *Memory ? NDIS_STATUS_SUCCESS : NDIS_STATUS_FAILURE;
}

VOID NTAPI NdisFreeMemory(PVOID Memory, UINT Length, UINT Flags)
{
    (void)Length, (void)Flags;
    ExFreePool(Memory);
}

VOID NTAPI NdisFreeMemoryWithTagPriority(NDIS_HANDLE Handle, PVOID Memory, ULONG Tag)
{
    (void)Handle, (void)Tag;
    ExFreePool(Memory);
}

PMDL NTAPI NdisAllocateMdl(NDIS_HANDLE Handle, PVOID Address, UINT Length)
{
    PMDL mdl = IoAllocateMdl(Address, Length, FALSE, FALSE, NULL);

    (void)Handle;
    MmBuildMdlForNonPagedPool(mdl);
    return mdl;
}

VOID NTAPI NdisInitializeString(PNDIS_STRING String, PUCHAR Text)
{
    ANSI_STRING text;

    RtlInitAnsiString(&text, (PCSZ)Text);
    RtlAnsiStringToUnicodeString(String, &text, TRUE);
}

VOID NTAPI NdisGetSystemUpTimeEx(PLARGE_INTEGER Milliseconds)
{
    Milliseconds->QuadPart = (LONGLONG)(nh.now / MILLISECOND);
}

VOID NTAPI NdisWriteErrorLogEntry(NDIS_HANDLE Adapter, NDIS_ERROR_CODE Code, ULONG Count, ...)
{
    (void)Adapter, (void)Count;
    DbgPrint("error log entry 0x%08X\n", Code);
}

NDIS_STATUS NTAPI NdisWriteEventLogEntry(PVOID Log, NDIS_STATUS Code, ULONG Unique, USHORT StringCount, PVOID Strings,
                                         ULONG DataSize, PVOID Data)
{
    (void)Log, (void)StringCount, (void)Strings, (void)DataSize, (void)Data;
    DbgPrint("event log entry 0x%08X (%u)\n", Code, Unique);
    return NDIS_STATUS_SUCCESS;
}
