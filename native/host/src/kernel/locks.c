/*
 * Spin locks. While one is held the IRQL keeps everything else from running, so a lock that is found taken was
 * taken by the same processor, which would spin for ever.
 */
#include "nh_kernel.h"

enum { FREE, HELD };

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

VOID NTAPI KeInitializeSpinLock(PKSPIN_LOCK Lock)
{
    *Lock = FREE;
}

VOID NTAPI KeAcquireSpinLock(PKSPIN_LOCK Lock, PKIRQL OldIrql)
{
    take(Lock);
    KeRaiseIrql(DISPATCH_LEVEL, OldIrql);
}

VOID NTAPI KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql)
{
    give(Lock);
    KeLowerIrql(NewIrql);
}

VOID NTAPI KeAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    nh_require_dispatch("a spin lock function for DISPATCH_LEVEL");
    take(Lock);
}

VOID NTAPI KeReleaseSpinLockFromDpcLevel(PKSPIN_LOCK Lock)
{
    give(Lock);
}

BOOLEAN NTAPI KeTryToAcquireSpinLockAtDpcLevel(PKSPIN_LOCK Lock)
{
    if (*Lock != FREE)
        return FALSE;
    KeAcquireSpinLockAtDpcLevel(Lock);
    return TRUE;
}

VOID NTAPI KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    Handle->Lock = Lock;
    KeAcquireSpinLock(Lock, &Handle->OldIrql);
}
