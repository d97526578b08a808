/* The interlocked lists. Nothing interrupts these functions, so their locks are not taken. */
#include "nh_kernel.h"

PLIST_ENTRY NTAPI ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    PLIST_ENTRY first = IsListEmpty(Head) ? NULL : Head->Flink;

    (void)Lock;
    InsertHeadList(Head, Entry);
    return first;
}

PLIST_ENTRY NTAPI ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    PLIST_ENTRY last = IsListEmpty(Head) ? NULL : Head->Blink;

    (void)Lock;
    InsertTailList(Head, Entry);
    return last;
}

PLIST_ENTRY NTAPI ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock)
{
    (void)Lock;
    return IsListEmpty(Head) ? NULL : RemoveHeadList(Head);
}

PSINGLE_LIST_ENTRY NTAPI ExInterlockedPushEntryList(PSINGLE_LIST_ENTRY Head, PSINGLE_LIST_ENTRY Entry, PKSPIN_LOCK Lock)
{
    (void)Lock;
    PushEntryList(Head, Entry);
    return Entry->Next;
}

PSINGLE_LIST_ENTRY NTAPI ExInterlockedPopEntryList(PSINGLE_LIST_ENTRY Head, PKSPIN_LOCK Lock)
{
    (void)Lock;
    return PopEntryList(Head);
}

ULONG NTAPI ExInterlockedAddUlong(PULONG Sum, ULONG Value, PKSPIN_LOCK Lock)
{
    (void)Lock;
    return (*Sum += Value) - Value;
}

LARGE_INTEGER NTAPI ExInterlockedAddLargeInteger(PLARGE_INTEGER Sum, LARGE_INTEGER Value, PKSPIN_LOCK Lock)
{
    (void)Lock;
    return (LARGE_INTEGER){.QuadPart = InterlockedExchangeAdd64(&Sum->QuadPart, Value.QuadPart)};
}

VOID NTAPI InitializeSListHead(PSLIST_HEADER Head)
{
    Head->Alignment = Head->Region = 0;
}

PSLIST_ENTRY NTAPI FirstEntrySList(PSLIST_HEADER Head)
{
    return (PSLIST_ENTRY)Head->Region;
}

USHORT NTAPI ExQueryDepthSList(PSLIST_HEADER Head)
{
    return Head->HeaderX64.Depth;
}

PSLIST_ENTRY NTAPI ExpInterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
    Entry->Next = FirstEntrySList(Head);
    Head->Region = (ULONG_PTR)Entry;
    Head->HeaderX64.Depth++;
    return Entry->Next;
}

PSLIST_ENTRY NTAPI ExpInterlockedPopEntrySList(PSLIST_HEADER Head)
{
    PSLIST_ENTRY first = FirstEntrySList(Head);

    if (first) {
        Head->Region = (ULONG_PTR)first->Next;
        Head->HeaderX64.Depth--;
    }
    return first;
}

PSLIST_ENTRY NTAPI ExpInterlockedFlushSList(PSLIST_HEADER Head)
{
    PSLIST_ENTRY first = FirstEntrySList(Head);

    InitializeSListHead(Head);
    return first;
}
