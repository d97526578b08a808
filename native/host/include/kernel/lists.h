/* Linked lists. With one thread, the interlocked forms need no lock. */
#pragma once

static inline VOID InitializeListHead(PLIST_ENTRY head)
{
    head->Flink = head->Blink = head;
}

static inline BOOLEAN IsListEmpty(const LIST_ENTRY *head)
{
    return head->Flink == head;
}

static inline BOOLEAN RemoveEntryList(PLIST_ENTRY entry)
{
    PLIST_ENTRY before = entry->Blink, after = entry->Flink;

    before->Flink = after;
    after->Blink = before;
    return before == after;
}

static inline PLIST_ENTRY RemoveHeadList(PLIST_ENTRY head)
{
    PLIST_ENTRY first = head->Flink;

    RemoveEntryList(first);
    return first;
}

static inline PLIST_ENTRY RemoveTailList(PLIST_ENTRY head)
{
    return RemoveHeadList(head->Blink->Blink);
}

static inline VOID InsertHeadList(PLIST_ENTRY head, PLIST_ENTRY entry)
{
    *entry = (LIST_ENTRY){head->Flink, head};
    head->Flink->Blink = entry;
    head->Flink = entry;
}

static inline VOID InsertTailList(PLIST_ENTRY head, PLIST_ENTRY entry)
{
    InsertHeadList(head->Blink, entry);
}

static inline VOID AppendTailList(PLIST_ENTRY head, PLIST_ENTRY ring)
{
    PLIST_ENTRY last = head->Blink;

    head->Blink = ring->Blink;
    head->Blink->Flink = head;
    last->Flink = ring;
    ring->Blink = last;
}

static inline VOID PushEntryList(PSINGLE_LIST_ENTRY head, PSINGLE_LIST_ENTRY entry)
{
    entry->Next = head->Next;
    head->Next = entry;
}

static inline PSINGLE_LIST_ENTRY PopEntryList(PSINGLE_LIST_ENTRY head)
{
    PSINGLE_LIST_ENTRY first = head->Next;

    if (first)
        head->Next = first->Next;
    return first;
}

typedef ULONG_PTR KSPIN_LOCK, *PKSPIN_LOCK;
PLIST_ENTRY NTAPI ExInterlockedInsertHeadList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock);
PLIST_ENTRY NTAPI ExInterlockedInsertTailList(PLIST_ENTRY Head, PLIST_ENTRY Entry, PKSPIN_LOCK Lock);
PLIST_ENTRY NTAPI ExInterlockedRemoveHeadList(PLIST_ENTRY Head, PKSPIN_LOCK Lock);

typedef struct _SLIST_ENTRY {
    struct _SLIST_ENTRY *Next;
} SLIST_ENTRY, *PSLIST_ENTRY;

typedef union _SLIST_HEADER {
    struct {
        PSLIST_ENTRY First;
        USHORT Depth;
    };
    struct {
        ULONGLONG Alignment;
        ULONGLONG Region;
    };
} SLIST_HEADER, *PSLIST_HEADER;

PSLIST_ENTRY NTAPI InterlockedPushEntrySList(PSLIST_HEADER Head, PSLIST_ENTRY Entry);
PSLIST_ENTRY NTAPI InterlockedPopEntrySList(PSLIST_HEADER Head);
PSLIST_ENTRY NTAPI InterlockedFlushSList(PSLIST_HEADER Head);
#define InitializeSListHead(head) ((void)memset(head, 0, sizeof(SLIST_HEADER)))
#define ExQueryDepthSList(head) ((head)->Depth)
#define ExInterlockedPushEntrySList(head, entry, lock) InterlockedPushEntrySList(head, entry)
#define ExInterlockedPopEntrySList(head, lock) InterlockedPopEntrySList(head)
#define ExInitializeSListHead InitializeSListHead
#define ExInterlockedFlushSList InterlockedFlushSList
