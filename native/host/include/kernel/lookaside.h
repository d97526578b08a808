/* Lookaside lists. */
#pragma once

struct _LOOKASIDE_LIST_EX;
typedef PVOID NTAPI ALLOCATE_FUNCTION(POOL_TYPE Type, SIZE_T Length, ULONG Tag);
typedef ALLOCATE_FUNCTION *PALLOCATE_FUNCTION;
typedef VOID NTAPI FREE_FUNCTION(PVOID Memory);
typedef FREE_FUNCTION *PFREE_FUNCTION;
typedef PVOID NTAPI ALLOCATE_FUNCTION_EX(POOL_TYPE Type, SIZE_T Length, ULONG Tag, struct _LOOKASIDE_LIST_EX *List);
typedef ALLOCATE_FUNCTION_EX *PALLOCATE_FUNCTION_EX;
typedef VOID NTAPI FREE_FUNCTION_EX(PVOID Memory, struct _LOOKASIDE_LIST_EX *List);
typedef FREE_FUNCTION_EX *PFREE_FUNCTION_EX;

#define GENERAL_LOOKASIDE_LAYOUT \
    SLIST_HEADER ListHead; \
    USHORT Depth; \
    USHORT MaximumDepth; \
    ULONG TotalAllocates; \
    ULONG AllocateMisses; \
    ULONG TotalFrees; \
    ULONG FreeMisses; \
    POOL_TYPE Type; \
    ULONG Tag; \
    ULONG Size; \
    union { \
        PALLOCATE_FUNCTION_EX AllocateEx; \
        PALLOCATE_FUNCTION Allocate; \
    }; \
    union { \
        PFREE_FUNCTION_EX FreeEx; \
        PFREE_FUNCTION Free; \
    }; \
    LIST_ENTRY ListEntry; \
    ULONG LastTotalAllocates; \
    ULONG LastAllocateMisses; \
    ULONG Future[2];

typedef struct _GENERAL_LOOKASIDE_POOL {
    GENERAL_LOOKASIDE_LAYOUT
} GENERAL_LOOKASIDE_POOL, *PGENERAL_LOOKASIDE_POOL;

typedef struct _LOOKASIDE_LIST_EX {
    GENERAL_LOOKASIDE_POOL L;
} LOOKASIDE_LIST_EX, *PLOOKASIDE_LIST_EX;

typedef struct DECLSPEC_CACHEALIGN _GENERAL_LOOKASIDE {
    GENERAL_LOOKASIDE_LAYOUT
} GENERAL_LOOKASIDE, *PGENERAL_LOOKASIDE;

typedef struct _NPAGED_LOOKASIDE_LIST {
    GENERAL_LOOKASIDE L;
} NPAGED_LOOKASIDE_LIST, *PNPAGED_LOOKASIDE_LIST, PAGED_LOOKASIDE_LIST, *PPAGED_LOOKASIDE_LIST;

#define EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL 1
#define EX_LOOKASIDE_LIST_EX_FLAGS_FAIL_NO_RAISE 2
VOID NTAPI ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
                                           PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth);
VOID NTAPI ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate, PFREE_FUNCTION Free,
                                          ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth);
NTSTATUS NTAPI ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX List, PALLOCATE_FUNCTION_EX Allocate,
                                           PFREE_FUNCTION_EX Free, POOL_TYPE Type, ULONG Flags, SIZE_T Size, ULONG Tag,
                                           USHORT Depth);
VOID NTAPI ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List);
VOID NTAPI ExDeletePagedLookasideList(PPAGED_LOOKASIDE_LIST List);
VOID NTAPI ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List);
VOID NTAPI ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List);

#ifdef _MSC_VER
#define NDC_LOOKASIDE(name, type, allocate, free) \
    static inline PVOID ExAllocateFrom##name(type list) \
    { \
        PVOID entry = ExpInterlockedPopEntrySList(&list->L.ListHead); \
        return entry ? entry : list->L.allocate; \
    } \
    static inline VOID ExFreeTo##name(type list, PVOID entry) \
    { \
        if (ExQueryDepthSList(&list->L.ListHead) < list->L.Depth) \
            ExpInterlockedPushEntrySList(&list->L.ListHead, (PSLIST_ENTRY)entry); \
        else \
            list->L.free; \
    }
/* clang-format off */
NDC_LOOKASIDE(NPagedLookasideList, PNPAGED_LOOKASIDE_LIST, Allocate(list->L.Type, list->L.Size, list->L.Tag), Free(entry))
NDC_LOOKASIDE(PagedLookasideList, PPAGED_LOOKASIDE_LIST, Allocate(list->L.Type, list->L.Size, list->L.Tag), Free(entry))
NDC_LOOKASIDE(LookasideListEx, PLOOKASIDE_LIST_EX, AllocateEx(list->L.Type, list->L.Size, list->L.Tag, list),
              FreeEx(entry, list))
/* clang-format on */
#else
PVOID NTAPI ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List);
PVOID NTAPI ExAllocateFromPagedLookasideList(PPAGED_LOOKASIDE_LIST List);
PVOID NTAPI ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List);
VOID NTAPI ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PVOID Entry);
VOID NTAPI ExFreeToPagedLookasideList(PPAGED_LOOKASIDE_LIST List, PVOID Entry);
VOID NTAPI ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, PVOID Entry);
#endif
