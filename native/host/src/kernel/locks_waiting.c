/* The locks that a thread waits for: fast mutexes, push locks and resources. */
#include "nh_kernel.h"

static void require_held(bool held, const char *lock)
{
    if (!held)
        nh_fatal(RULE_LOCK, "%s: releases %s that it does not hold", nh_site(), lock);
}

VOID NTAPI ExAcquireFastMutexUnsafe(PFAST_MUTEX Mutex)
{
    nh_require_waitable();
    while (!(Mutex->Count & FM_LOCK_BIT))
        nh_await_wake(Mutex);
    Mutex->Count = 0;
    Mutex->Owner = KeGetCurrentThread();
}

VOID NTAPI ExReleaseFastMutexUnsafe(PFAST_MUTEX Mutex)
{
    require_held(!(Mutex->Count & FM_LOCK_BIT), "a mutex");
    Mutex->Count = FM_LOCK_BIT;
    Mutex->Owner = NULL;
    nh_wake(Mutex);
}

VOID NTAPI ExAcquireFastMutex(PFAST_MUTEX Mutex)
{
    ExAcquireFastMutexUnsafe(Mutex);
    Mutex->OldIrql = KfRaiseIrql(APC_LEVEL);
}

BOOLEAN NTAPI ExTryToAcquireFastMutex(PFAST_MUTEX Mutex)
{
    if (!(Mutex->Count & FM_LOCK_BIT))
        return FALSE;
    ExAcquireFastMutex(Mutex);
    return TRUE;
}

VOID NTAPI ExReleaseFastMutex(PFAST_MUTEX Mutex)
{
    ExReleaseFastMutexUnsafe(Mutex);
    KeLowerIrql((KIRQL)Mutex->OldIrql);
}

/* Since Windows 8 a guarded mutex is a fast one. */
VOID NTAPI KeInitializeGuardedMutex(PKGUARDED_MUTEX Mutex)
{
    ExInitializeFastMutex(Mutex);
}

VOID NTAPI KeAcquireGuardedMutex(PKGUARDED_MUTEX Mutex)
{
    ExAcquireFastMutex(Mutex);
}

BOOLEAN NTAPI KeTryToAcquireGuardedMutex(PKGUARDED_MUTEX Mutex)
{
    return ExTryToAcquireFastMutex(Mutex);
}

VOID NTAPI KeReleaseGuardedMutex(PKGUARDED_MUTEX Mutex)
{
    ExReleaseFastMutex(Mutex);
}

/* A push lock is the number of its readers, or this. */
#define EXCLUSIVE MAXULONG_PTR

VOID NTAPI ExInitializePushLock(PEX_PUSH_LOCK Lock)
{
    *Lock = 0;
}

VOID NTAPI ExAcquirePushLockExclusiveEx(PEX_PUSH_LOCK Lock, ULONG Flags)
{
    (void)Flags;
    while (*Lock)
        nh_await_wake(Lock);
    *Lock = EXCLUSIVE;
}

VOID NTAPI ExAcquirePushLockSharedEx(PEX_PUSH_LOCK Lock, ULONG Flags)
{
    (void)Flags;
    while (*Lock == EXCLUSIVE)
        nh_await_wake(Lock);
    ++*Lock;
}

VOID NTAPI ExReleasePushLockEx(PEX_PUSH_LOCK Lock, ULONG Flags)
{
    (void)Flags;
    require_held(*Lock, "a push lock");
    *Lock = *Lock == EXCLUSIVE ? 0 : *Lock - 1;
    nh_wake(Lock);
}

VOID NTAPI ExReleasePushLockExclusiveEx(PEX_PUSH_LOCK Lock, ULONG Flags)
{
    ExReleasePushLockEx(Lock, Flags);
}

VOID NTAPI ExReleasePushLockSharedEx(PEX_PUSH_LOCK Lock, ULONG Flags)
{
    ExReleasePushLockEx(Lock, Flags);
}

/* A resource's OwnerTable has an entry for each time that it is held, ActiveEntries in all. This is in its Flag. */
#define HELD_EXCLUSIVELY 0x80
#define MOST_HOLDS 64

NTSTATUS NTAPI ExInitializeResourceLite(PERESOURCE Resource)
{
    *Resource = (ERESOURCE){.OwnerTable = nh_new(KIND_HOST, MOST_HOLDS * sizeof(OWNER_ENTRY))};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ExReinitializeResourceLite(PERESOURCE Resource)
{
    *Resource = (ERESOURCE){.OwnerTable = Resource->OwnerTable};
    return STATUS_SUCCESS;
}

NTSTATUS NTAPI ExDeleteResourceLite(PERESOURCE Resource)
{
    nh_free(KIND_HOST, InterlockedExchangePointer(&Resource->OwnerTable, NULL));
    return STATUS_SUCCESS;
}

ULONG NTAPI ExIsResourceAcquiredSharedLite(PERESOURCE Resource)
{
    ULONG holds = 0;

    for (ULONG i = 0; i < Resource->ActiveEntries; i++)
        holds += Resource->OwnerTable[i].OwnerThread == (ERESOURCE_THREAD)KeGetCurrentThread();
    return holds;
}

BOOLEAN NTAPI ExIsResourceAcquiredExclusiveLite(PERESOURCE Resource)
{
    return Resource->Flag & HELD_EXCLUSIVELY && ExIsResourceAcquiredSharedLite(Resource);
}

static BOOLEAN acquire(PERESOURCE resource, USHORT mode, BOOLEAN may_wait)
{
    while (resource->ActiveEntries && (mode | resource->Flag) && !ExIsResourceAcquiredExclusiveLite(resource)) {
        if (!may_wait)
            return FALSE;
        nh_await_wake(resource);
    }
    if (resource->ActiveEntries == MOST_HOLDS)
        nh_limit("the NDIS host lets a resource be held no more than %d times", MOST_HOLDS);
    resource->Flag |= mode;
    resource->OwnerTable[resource->ActiveEntries++].OwnerThread = (ERESOURCE_THREAD)KeGetCurrentThread();
    return TRUE;
}

BOOLEAN NTAPI ExAcquireResourceExclusiveLite(PERESOURCE Resource, BOOLEAN Wait)
{
    return acquire(Resource, HELD_EXCLUSIVELY, Wait);
}

BOOLEAN NTAPI ExAcquireResourceSharedLite(PERESOURCE Resource, BOOLEAN Wait)
{
    return acquire(Resource, 0, Wait);
}

VOID NTAPI ExConvertExclusiveToSharedLite(PERESOURCE Resource)
{
    Resource->Flag = 0;
    nh_wake(Resource);
}

VOID NTAPI ExReleaseResourceLite(PERESOURCE Resource)
{
    POWNER_ENTRY hold = Resource->OwnerTable;

    require_held(ExIsResourceAcquiredSharedLite(Resource), "a resource");
    while (hold->OwnerThread != (ERESOURCE_THREAD)KeGetCurrentThread())
        hold++;
    *hold = Resource->OwnerTable[--Resource->ActiveEntries];
    if (Resource->ActiveEntries == 0)
        ExConvertExclusiveToSharedLite(Resource);
}

PVOID NTAPI ExEnterCriticalRegionAndAcquireResourceExclusive(PERESOURCE Resource)
{
    KeEnterCriticalRegion();
    ExAcquireResourceExclusiveLite(Resource, TRUE);
    return NULL;
}

PVOID NTAPI ExEnterCriticalRegionAndAcquireResourceShared(PERESOURCE Resource)
{
    KeEnterCriticalRegion();
    ExAcquireResourceSharedLite(Resource, TRUE);
    return NULL;
}

VOID NTAPI ExReleaseResourceAndLeaveCriticalRegion(PERESOURCE Resource)
{
    ExReleaseResourceLite(Resource);
    KeLeaveCriticalRegion();
}
