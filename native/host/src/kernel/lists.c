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

PSLIST_ENTRY NTAPI InterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry)
{
    Entry->Next = Head->First;
    Head->First = Entry;
    Head->Depth++;
    return Entry->Next;
}

PSLIST_ENTRY NTAPI InterlockedPopEntrySList(PSLIST_HEADER Head)
{
    PSLIST_ENTRY first = Head->First;

    if (first) {
        Head->First = first->Next;
        Head->Depth--;
    }
    return first;
}

PSLIST_ENTRY NTAPI InterlockedFlushSList(PSLIST_HEADER Head)
{
    PSLIST_ENTRY first = Head->First;

    InitializeSListHead(Head);
    return first;
}
