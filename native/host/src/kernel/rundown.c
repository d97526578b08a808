/* Rundown protection and remove locks, which keep an object until its users are done. */
#include "nh_kernel.h"

/* The parts of an EX_RUNDOWN_REF's Count. */
#define RUNNING_DOWN 1
#define ONE_USER 2

VOID NTAPI ExInitializeRundownProtection(PEX_RUNDOWN_REF Reference)
{
    Reference->Count = 0;
}

VOID NTAPI ExReInitializeRundownProtection(PEX_RUNDOWN_REF Reference)
{
    Reference->Count = 0;
}

BOOLEAN NTAPI ExAcquireRundownProtectionEx(PEX_RUNDOWN_REF Reference, ULONG Count)
{
    if (Reference->Count & RUNNING_DOWN)
        return FALSE;
    Reference->Count += (ULONG_PTR)Count * ONE_USER;
    return TRUE;
}

BOOLEAN NTAPI ExAcquireRundownProtection(PEX_RUNDOWN_REF Reference)
{
    return ExAcquireRundownProtectionEx(Reference, 1);
}

VOID NTAPI ExReleaseRundownProtectionEx(PEX_RUNDOWN_REF Reference, ULONG Count)
{
    Reference->Count -= (ULONG_PTR)Count * ONE_USER;
    nh_wake(Reference);
}

VOID NTAPI ExReleaseRundownProtection(PEX_RUNDOWN_REF Reference)
{
    ExReleaseRundownProtectionEx(Reference, 1);
}

VOID NTAPI ExWaitForRundownProtectionRelease(PEX_RUNDOWN_REF Reference)
{
    for (Reference->Count |= RUNNING_DOWN; Reference->Count != RUNNING_DOWN;)
        nh_await_wake(Reference);
}

VOID NTAPI ExRundownCompleted(PEX_RUNDOWN_REF Reference)
{
    Reference->Count = RUNNING_DOWN;
}

/* The kind that Windows spreads over the processors is opaque, and here the same as the other. */
SIZE_T NTAPI ExSizeOfRundownProtectionCacheAware(VOID)
{
    return sizeof(EX_RUNDOWN_REF);
}

PEX_RUNDOWN_REF NTAPI ExAllocateCacheAwareRundownProtection(POOL_TYPE Type, ULONG Tag)
{
    return ExAllocatePoolZero(Type, sizeof(EX_RUNDOWN_REF), Tag);
}

VOID NTAPI ExFreeCacheAwareRundownProtection(PEX_RUNDOWN_REF Reference)
{
    ExFreePool(Reference);
}

VOID NTAPI ExInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF Reference, SIZE_T Size)
{
    (void)Size;
    ExInitializeRundownProtection(Reference);
}

VOID NTAPI ExReInitializeRundownProtectionCacheAware(PEX_RUNDOWN_REF Reference)
{
    ExReInitializeRundownProtection(Reference);
}

BOOLEAN NTAPI ExAcquireRundownProtectionCacheAware(PEX_RUNDOWN_REF Reference)
{
    return ExAcquireRundownProtection(Reference);
}

BOOLEAN NTAPI ExAcquireRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF Reference, ULONG Count)
{
    return ExAcquireRundownProtectionEx(Reference, Count);
}

VOID NTAPI ExReleaseRundownProtectionCacheAware(PEX_RUNDOWN_REF Reference)
{
    ExReleaseRundownProtection(Reference);
}

VOID NTAPI ExReleaseRundownProtectionCacheAwareEx(PEX_RUNDOWN_REF Reference, ULONG Count)
{
    ExReleaseRundownProtectionEx(Reference, Count);
}

VOID NTAPI ExWaitForRundownProtectionReleaseCacheAware(PEX_RUNDOWN_REF Reference)
{
    ExWaitForRundownProtectionRelease(Reference);
}

VOID NTAPI ExRundownCompletedCacheAware(PEX_RUNDOWN_REF Reference)
{
    ExRundownCompleted(Reference);
}

VOID NTAPI IoInitializeRemoveLockEx(PIO_REMOVE_LOCK Lock, ULONG Tag, ULONG Minutes, ULONG Most, ULONG Size)
{
    (void)Tag, (void)Minutes, (void)Most, (void)Size;
    Lock->Common.Removed = FALSE;
    Lock->Common.IoCount = 1;
    KeInitializeEvent(&Lock->Common.RemoveEvent, SynchronizationEvent, FALSE);
}

NTSTATUS NTAPI IoAcquireRemoveLockEx(PIO_REMOVE_LOCK Lock, PVOID Tag, PCSTR File, ULONG Line, ULONG Size)
{
    (void)Tag, (void)File, (void)Line, (void)Size;
    if (Lock->Common.Removed)
        return STATUS_DELETE_PENDING;
    Lock->Common.IoCount++;
    return STATUS_SUCCESS;
}

VOID NTAPI IoReleaseRemoveLockEx(PIO_REMOVE_LOCK Lock, PVOID Tag, ULONG Size)
{
    (void)Tag, (void)Size;
    if (--Lock->Common.IoCount == 0)
        KeSetEvent(&Lock->Common.RemoveEvent, IO_NO_INCREMENT, FALSE);
}

VOID NTAPI IoReleaseRemoveLockAndWaitEx(PIO_REMOVE_LOCK Lock, PVOID Tag, ULONG Size)
{
    (void)Tag, (void)Size;
    Lock->Common.Removed = TRUE;
    /* The caller's own hold, and the one that the lock starts with. */
    Lock->Common.IoCount -= 2;
    if (Lock->Common.IoCount > 0)
        KeWaitForSingleObject(&Lock->Common.RemoveEvent, Executive, KernelMode, FALSE, NULL);
}
