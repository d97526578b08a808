/* Memory, strings and time. */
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

VOID NTAPI NdisFreeMemoryWithTag(PVOID Memory, ULONG Tag)
{
    (void)Tag;
    ExFreePool(Memory);
}

ULONG NTAPI NdisGetSharedDataAlignment(VOID)
{
    return SYSTEM_CACHE_ALIGNMENT_SIZE;
}

PNDIS_GENERIC_OBJECT NTAPI NdisAllocateGenericObject(PDRIVER_OBJECT DriverObject, ULONG Tag, USHORT Size)
{
    PNDIS_GENERIC_OBJECT object;

    (void)Tag;
    if (nh_runs_short(0))
        return NULL;
    object = nh_new(KIND_POOL, sizeof *object + Size);
    object->DriverObject = DriverObject;
    return object;
}

VOID NTAPI NdisFreeGenericObject(PNDIS_GENERIC_OBJECT Object)
{
    ExFreePool(Object);
}

PMDL NTAPI NdisAllocateMdl(NDIS_HANDLE Handle, PVOID Address, UINT Length)
{
    PMDL mdl = IoAllocateMdl(Address, Length, FALSE, FALSE, NULL);

    (void)Handle;
    if (mdl)
        MmBuildMdlForNonPagedPool(mdl);
    return mdl;
}

VOID NTAPI NdisFreeMdl(PMDL Mdl)
{
    IoFreeMdl(Mdl);
}

/* Its page names no way to fail. */
VOID NTAPI NdisInitializeString(PNDIS_STRING String, PUCHAR Text)
{
    *String = nh_widen((PCSZ)Text, Text ? strlen((PCSZ)Text) : 0);
    nh_block_at(String->Buffer)->kind = KIND_POOL;
}

VOID NTAPI NdisGetSystemUpTimeEx(PLARGE_INTEGER Milliseconds)
{
    Milliseconds->QuadPart = (LONGLONG)(nh_read_clock() / MILLISECOND);
}

VOID NTAPI NdisGetSystemUpTime(PULONG Milliseconds)
{
    *Milliseconds = (ULONG)(nh_read_clock() / MILLISECOND);
}
