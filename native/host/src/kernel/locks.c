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

KIRQL NTAPI KeAcquireSpinLockRaiseToDpc(PKSPIN_LOCK Lock)
{
    take(Lock);
    return KfRaiseIrql(DISPATCH_LEVEL);
}

VOID NTAPI KeReleaseSpinLock(PKSPIN_LOCK Lock, KIRQL NewIrql)
{
    give(Lock);
    KeLowerIrql(NewIrql);
    nh_count_poll();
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

BOOLEAN NTAPI KeTestSpinLock(PKSPIN_LOCK Lock)
{
    return *Lock == FREE;
}

KIRQL NTAPI KeAcquireSpinLockForDpc(PKSPIN_LOCK Lock)
{
    return KeAcquireSpinLockRaiseToDpc(Lock);
}

VOID NTAPI KeReleaseSpinLockForDpc(PKSPIN_LOCK Lock, KIRQL NewIrql)
{
    KeReleaseSpinLock(Lock, NewIrql);
}

VOID NTAPI KeAcquireInStackQueuedSpinLock(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    Handle->LockQueue.Lock = Lock;
    KeAcquireSpinLock(Lock, &Handle->OldIrql);
}

VOID NTAPI KeReleaseInStackQueuedSpinLock(PKLOCK_QUEUE_HANDLE Handle)
{
    KeReleaseSpinLock(Handle->LockQueue.Lock, Handle->OldIrql);
}

VOID NTAPI KeAcquireInStackQueuedSpinLockAtDpcLevel(PKSPIN_LOCK Lock, PKLOCK_QUEUE_HANDLE Handle)
{
    Handle->LockQueue.Lock = Lock;
    KeAcquireSpinLockAtDpcLevel(Lock);
}

VOID NTAPI KeReleaseInStackQueuedSpinLockFromDpcLevel(PKLOCK_QUEUE_HANDLE Handle)
{
    give(Handle->LockQueue.Lock);
}

/* An EX_SPIN_LOCK is the number of its readers, or this. */
#define EXCLUSIVE INT32_MIN

static void take_ex(PEX_SPIN_LOCK lock, bool exclusive)
{
    if (exclusive ? *lock != 0 : *lock < 0)
        nh_fatal(RULE_LOCK, "%s: acquires a spin lock that it already holds, or that was not initialized", nh_site());
    *lock = exclusive ? EXCLUSIVE : *lock + 1;
}

static void give_ex(PEX_SPIN_LOCK lock, bool exclusive)
{
    if (exclusive ? *lock != EXCLUSIVE : *lock <= 0)
        nh_fatal(RULE_LOCK, "%s: releases a spin lock that it does not hold", nh_site());
    *lock = exclusive ? 0 : *lock - 1;
}

KIRQL NTAPI ExAcquireSpinLockExclusive(PEX_SPIN_LOCK Lock)
{
    take_ex(Lock, true);
    return KfRaiseIrql(DISPATCH_LEVEL);
}

VOID NTAPI ExReleaseSpinLockExclusive(PEX_SPIN_LOCK Lock, KIRQL NewIrql)
{
    give_ex(Lock, true);
    KeLowerIrql(NewIrql);
}

VOID NTAPI ExAcquireSpinLockExclusiveAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    nh_require_dispatch("a spin lock function for DISPATCH_LEVEL");
    take_ex(Lock, true);
}

VOID NTAPI ExReleaseSpinLockExclusiveFromDpcLevel(PEX_SPIN_LOCK Lock)
{
    give_ex(Lock, true);
}

KIRQL NTAPI ExAcquireSpinLockShared(PEX_SPIN_LOCK Lock)
{
    take_ex(Lock, false);
    return KfRaiseIrql(DISPATCH_LEVEL);
}

VOID NTAPI ExReleaseSpinLockShared(PEX_SPIN_LOCK Lock, KIRQL NewIrql)
{
    give_ex(Lock, false);
    KeLowerIrql(NewIrql);
}

VOID NTAPI ExAcquireSpinLockSharedAtDpcLevel(PEX_SPIN_LOCK Lock)
{
    nh_require_dispatch("a spin lock function for DISPATCH_LEVEL");
    take_ex(Lock, false);
}

VOID NTAPI ExReleaseSpinLockSharedFromDpcLevel(PEX_SPIN_LOCK Lock)
{
    give_ex(Lock, false);
}

LOGICAL NTAPI ExTryConvertSharedSpinLockExclusive(PEX_SPIN_LOCK Lock)
{
    return InterlockedCompareExchange(Lock, EXCLUSIVE, 1) == 1;
}
