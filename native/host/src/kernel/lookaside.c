/*
 * Lookaside lists. With a depth of 0 a list keeps nothing back, even where the driver has its functions inline, so that
 * a leaked entry and a use after its free can be seen.
 */
#include "nh_kernel.h"

/* The defaults are imports, so that a driver's inline call of one is noted as its own. They suit both signatures. */
static void *default_allocate, *default_free;

static void initialize(void *list, void *allocate, void *free, POOL_TYPE type, size_t size, ULONG tag)
{
    if (!default_allocate) {
        default_allocate = nh_find_import("ExAllocatePoolWithTag");
        default_free = nh_find_import("ExFreePool");
    }
    *(PGENERAL_LOOKASIDE_POOL)list = (GENERAL_LOOKASIDE_POOL){
        .Type = type,
        .Tag = tag,
        .Size = (ULONG)size,
        .Allocate = allocate ? allocate : default_allocate,
        .Free = free ? free : default_free,
    };
}

VOID NTAPI ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
                                           PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth)
{
    (void)Depth;
    initialize(&List->L, Allocate, Free, NonPagedPool | Flags, Size, Tag);
}

VOID NTAPI ExInitializePagedLookasideList(PPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate, PFREE_FUNCTION Free,
                                          ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth)
{
    (void)Depth;
    initialize(&List->L, Allocate, Free, PagedPool | Flags, Size, Tag);
}

NTSTATUS NTAPI ExInitializeLookasideListEx(PLOOKASIDE_LIST_EX List, PALLOCATE_FUNCTION_EX Allocate,
                                           PFREE_FUNCTION_EX Free, POOL_TYPE Type, ULONG Flags, SIZE_T Size, ULONG Tag,
                                           USHORT Depth)
{
    (void)Depth;
    if (Flags & EX_LOOKASIDE_LIST_EX_FLAGS_RAISE_ON_FAIL)
        Type |= POOL_RAISE_IF_ALLOCATION_FAILURE;
    initialize(&List->L, Allocate, Free, Type, Size, Tag);
    return STATUS_SUCCESS;
}

PVOID NTAPI ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    PALLOCATE_FUNCTION allocate = List->L.Allocate == default_allocate ? ExAllocatePoolWithTag : List->L.Allocate;

    return allocate(List->L.Type, List->L.Size, List->L.Tag);
}

VOID NTAPI ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PVOID Entry)
{
    (List->L.Free == default_free ? ExFreePool : List->L.Free)(Entry);
}

PVOID NTAPI ExAllocateFromPagedLookasideList(PPAGED_LOOKASIDE_LIST List)
{
    return ExAllocateFromNPagedLookasideList(List);
}

VOID NTAPI ExFreeToPagedLookasideList(PPAGED_LOOKASIDE_LIST List, PVOID Entry)
{
    ExFreeToNPagedLookasideList(List, Entry);
}

PVOID NTAPI ExAllocateFromLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    if (List->L.Allocate == default_allocate)
        return ExAllocatePool(List->L.Type, List->L.Size);
    return List->L.AllocateEx(List->L.Type, List->L.Size, List->L.Tag, List);
}

VOID NTAPI ExFreeToLookasideListEx(PLOOKASIDE_LIST_EX List, PVOID Entry)
{
    if (List->L.Free == default_free)
        ExFreePool(Entry);
    else
        List->L.FreeEx(Entry, List);
}

VOID NTAPI ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    (void)List;
}

VOID NTAPI ExDeletePagedLookasideList(PPAGED_LOOKASIDE_LIST List)
{
    (void)List;
}

VOID NTAPI ExDeleteLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    (void)List;
}

VOID NTAPI ExFlushLookasideListEx(PLOOKASIDE_LIST_EX List)
{
    (void)List;
}
