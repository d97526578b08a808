/* NDIS's locks, events and sleeps, most of which are the kernel's under another name. */
#include "nh_ndis.h"

enum { READING = 1, WRITING };

VOID NTAPI NdisAllocateSpinLock(PNDIS_SPIN_LOCK Lock)
{
    *Lock = (NDIS_SPIN_LOCK){0};
}

/* A spin lock owns nothing, and drivers free locks that they never came to initialize. */
VOID NTAPI NdisFreeSpinLock(PNDIS_SPIN_LOCK Lock)
{
    (void)Lock;
}

VOID NTAPI NdisAcquireSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeAcquireSpinLock(&Lock->SpinLock, &Lock->OldIrql);
}

VOID NTAPI NdisReleaseSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeReleaseSpinLock(&Lock->SpinLock, Lock->OldIrql);
}

VOID NTAPI NdisDprAcquireSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeAcquireSpinLockAtDpcLevel(&Lock->SpinLock);
    Lock->OldIrql = nh.irql;
}

VOID NTAPI NdisDprReleaseSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeReleaseSpinLockFromDpcLevel(&Lock->SpinLock);
}

PNDIS_RW_LOCK_EX NTAPI NdisAllocateRWLock(NDIS_HANDLE Handle)
{
    (void)Handle;
    return nh_runs_short(0) ? NULL : nh_new(KIND_RW_LOCK, sizeof(NDIS_RW_LOCK_EX));
}

VOID NTAPI NdisFreeRWLock(PNDIS_RW_LOCK_EX Lock)
{
    nh_free(KIND_RW_LOCK, Lock);
}

static void enter(PLOCK_STATE_EX state, UCHAR mode, UCHAR flags)
{
    if (flags & NDIS_RWL_AT_DISPATCH_LEVEL)
        nh_require_dispatch("a lock function with NDIS_RWL_AT_DISPATCH_LEVEL");
    state->LockState = mode;
    KeRaiseIrql(DISPATCH_LEVEL, &state->OldIrql);
}

VOID NTAPI NdisAcquireRWLockRead(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    enter(State, READING, Flags);
    Lock->Readers++;
}

/* The lock may be taken recursively, but a reader cannot become a writer. */
VOID NTAPI NdisAcquireRWLockWrite(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    if (Lock->Readers && !Lock->Writers)
        nh_fatal(RULE_LOCK, "%s: acquires a lock for writing while it holds it for reading", nh_site());
    enter(State, WRITING, Flags);
    Lock->Writers++;
}

static void leave(ULONG *holders, KIRQL irql)
{
    if (*holders == 0)
        nh_fatal(RULE_LOCK, "%s: releases a reader-writer lock that it does not hold", nh_site());
    --*holders;
    KeLowerIrql(irql);
    nh_count_poll();
}

VOID NTAPI NdisReleaseRWLock(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State)
{
    leave(State->LockState == WRITING ? &Lock->Writers : &Lock->Readers, State->OldIrql);
}

VOID NTAPI NdisInitializeReadWriteLock(PNDIS_RW_LOCK Lock)
{
    memset(Lock, 0, sizeof *Lock);
}

/* Its page does not forbid a reader to become a writer, so only the holders are counted. */
VOID NTAPI NdisAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State)
{
    State->LockState = Write ? WRITING : READING;
    KeRaiseIrql(DISPATCH_LEVEL, &State->OldIrql);
    Lock->RefCount[0].RefCount++;
}

VOID NTAPI NdisDprAcquireReadWriteLock(PNDIS_RW_LOCK Lock, BOOLEAN Write, PLOCK_STATE State)
{
    nh_require_dispatch(__func__);
    NdisAcquireReadWriteLock(Lock, Write, State);
}

VOID NTAPI NdisReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State)
{
    leave(&Lock->RefCount[0].RefCount, State->OldIrql);
}

VOID NTAPI NdisDprReleaseReadWriteLock(PNDIS_RW_LOCK Lock, PLOCK_STATE State)
{
    (void)State;
    leave(&Lock->RefCount[0].RefCount, nh.irql);
}

VOID NTAPI NdisInitializeEvent(PNDIS_EVENT Event)
{
    KeInitializeEvent(&Event->Event, NotificationEvent, FALSE);
}

VOID NTAPI NdisSetEvent(PNDIS_EVENT Event)
{
    KeSetEvent(&Event->Event, IO_NO_INCREMENT, FALSE);
}

VOID NTAPI NdisResetEvent(PNDIS_EVENT Event)
{
    KeResetEvent(&Event->Event);
}

BOOLEAN NTAPI NdisWaitEvent(PNDIS_EVENT Event, UINT Milliseconds)
{
    LARGE_INTEGER timeout = {.QuadPart = -(LONGLONG)(Milliseconds * MILLISECOND)};

    return KeWaitForSingleObject(&Event->Event, Executive, KernelMode, FALSE, Milliseconds ? &timeout : NULL) ==
           STATUS_SUCCESS;
}

VOID NTAPI NdisMSleep(ULONG Microseconds)
{
    KeDelayExecutionThread(KernelMode, FALSE, &(LARGE_INTEGER){.QuadPart = -(LONGLONG)(Microseconds * MICROSECOND)});
}
