/*
 * Spin locks and reader-writer locks. While one is held the IRQL keeps everything else from running, so a lock that
 * is found taken was taken by the same processor, which would spin for ever.
 */
#include "host.h"

enum { FREE, HELD };
enum { READING = 1, WRITING };

static void take(PKSPIN_LOCK lock)
{
    if (*lock != FREE)
        nh_fatal(RULE_LOCK, "%s: acquires a spin lock that %s", nh_site(),
                 *lock == HELD ? "it already holds" : "was not initialized");
    *lock = HELD;
}

static void give(PKSPIN_LOCK lock)
{
    if (*lock != HELD)
        nh_fatal(RULE_LOCK, "%s: releases a spin lock that it does not hold", nh_site());
    *lock = FREE;
}

VOID KeInitializeSpinLock(PKSPIN_LOCK Lock)
{
    *Lock = FREE;
}

VOID KeAcquireSpinLock(PKSPIN_LOCK Lock, PKIRQL OldIrql)
{
    take(Lock);
    KeRaiseIrql(DISPATCH_LEVEL, OldIrql);
}

VOID KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql)
{
    give(Lock);
    KeLowerIrql(NewIrql);
}

VOID KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    nh_require_dispatch("a spin lock function for DISPATCH_LEVEL");
    take(Lock);
}

VOID KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock)
{
    give(Lock);
}

BOOLEAN KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    if (*Lock != FREE)
        return FALSE;
    KeAcquireSpinLockAtDpcLevel(Lock);
    return TRUE;
}

VOID KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    Handle->Lock = Lock;
    KeAcquireSpinLock(Lock, &Handle->OldIrql);
}

VOID NdisAllocateSpinLock(PNDIS_SPIN_LOCK Lock)
{
    *Lock = (NDIS_SPIN_LOCK){FREE, PASSIVE_LEVEL};
}

/* A spin lock owns nothing, and drivers free locks that they never came to initialize. */
VOID NdisFreeSpinLock(PNDIS_SPIN_LOCK Lock)
{
    (void)Lock;
}

VOID NdisAcquireSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeAcquireSpinLock(&Lock->SpinLock, &Lock->OldIrql);
}

VOID NdisReleaseSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeReleaseSpinLock(&Lock->SpinLock, Lock->OldIrql);
}

VOID NdisDprAcquireSpinLock(PNDIS_SPIN_LOCK Lock)
{
    KeAcquireSpinLockAtDpcLevel(&Lock->SpinLock);
    Lock->OldIrql = nh.irql;
}

VOID NdisDprReleaseSpinLock(PNDIS_SPIN_LOCK Lock)
{
    give(&Lock->SpinLock);
}

PNDIS_RW_LOCK_EX NdisAllocateRWLock(NDIS_HANDLE Handle)
{
    (void)Handle;
    return nh_new(KIND_RW_LOCK, sizeof(NDIS_RW_LOCK_EX));
}

VOID NdisFreeRWLock(PNDIS_RW_LOCK_EX Lock)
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

VOID NdisAcquireRWLockRead(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    enter(State, READING, Flags);
    Lock->Readers++;
}

/* The lock may be taken recursively, but a reader cannot become a writer. */
VOID NdisAcquireRWLockWrite(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State, UCHAR Flags)
{
    if (Lock->Readers && !Lock->Writers)
        nh_fatal(RULE_LOCK, "%s: acquires a lock for writing while it holds it for reading", nh_site());
    enter(State, WRITING, Flags);
    Lock->Writers++;
}

VOID NdisReleaseRWLock(PNDIS_RW_LOCK_EX Lock, PLOCK_STATE_EX State)
{
    ULONG *holders = State->LockState == WRITING ? &Lock->Writers : &Lock->Readers;

    if (*holders == 0)
        nh_fatal(RULE_LOCK, "%s: releases a reader-writer lock that it does not hold", nh_site());
    --*holders;
    KeLowerIrql(State->OldIrql);
}
