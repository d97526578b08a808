/* Pool memory, lookaside lists and MDLs. */
#include "nh_kernel.h"

/* Not zero, so that a driver which relies on fresh memory's contents fails the same way every time. */
#define JUNK 0xA5

static void *allocate(size_t length, bool cache_aligned)
{
    size_t alignment = cache_aligned ? SYSTEM_CACHE_ALIGNMENT_SIZE : MEMORY_ALLOCATION_ALIGNMENT;

    nh_require_at_most(DISPATCH_LEVEL, "a pool allocator");
    return nh_allocate(KIND_POOL, length, length >= PAGE_SIZE ? PAGE_SIZE : alignment, JUNK);
}

PVOID NTAPI ExAllocatePoolWithTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag)
{
    (void)Tag;
    return allocate(Length, Type & NonPagedPoolCacheAligned);
}

PVOID NTAPI ExAllocatePool2(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag)
{
    void *memory = allocate(Length, Flags & POOL_FLAG_CACHE_ALIGNED);

    (void)Tag;
    if (memory && !(Flags & POOL_FLAG_UNINITIALIZED))
        memset(memory, 0, Length);
    return memory;
}

VOID NTAPI ExFreePool(PVOID Memory)
{
    nh_free(KIND_POOL, Memory);
}

/* A lookaside list keeps nothing back, so that a leaked entry and a use after its free can be seen. */
VOID NTAPI ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
                                           PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth)
{
    (void)Flags, (void)Depth;
    *List = (NPAGED_LOOKASIDE_LIST){Allocate ? Allocate : ExAllocatePoolWithTag, Free ? Free : ExFreePool, Size, Tag};
}

VOID NTAPI ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    (void)List;
}

PVOID NTAPI ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List)
{
    return List->Allocate(NonPagedPool, List->Size, List->Tag);
}

VOID NTAPI ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PVOID Entry)
{
    List->Free(Entry);
}

VOID NTAPI MmInitializeMdl(PMDL Mdl, PVOID Address, SIZE_T Length)
{
    *Mdl = (MDL){.Size = sizeof *Mdl,
                 .StartVa = PAGE_ALIGN(Address),
                 .ByteCount = (ULONG)Length,
                 .ByteOffset = BYTE_OFFSET(Address)};
}

VOID NTAPI MmBuildMdlForNonPagedPool(PMDL Mdl)
{
    Mdl->MappedSystemVa = MmGetMdlVirtualAddress(Mdl);
    Mdl->MdlFlags |= MDL_SOURCE_IS_NONPAGED_POOL;
}

PVOID NTAPI MmGetSystemAddressForMdl(PMDL Mdl)
{
    bool mapped = Mdl->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL);

    return mapped ? Mdl->MappedSystemVa : MmGetMdlVirtualAddress(Mdl);
}

PMDL NTAPI IoAllocateMdl(PVOID Address, ULONG Length, BOOLEAN Secondary, BOOLEAN ChargeQuota, PIRP Irp)
{
    PMDL mdl = nh_new(KIND_MDL, sizeof *mdl);

    (void)Secondary, (void)ChargeQuota, (void)Irp;
    MmInitializeMdl(mdl, Address, Length);
    return mdl;
}

VOID NTAPI IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Address, ULONG Length)
{
    PMDL next = Target->Next;
    ULONG skipped = (ULONG)((PUCHAR)Address - (PUCHAR)MmGetMdlVirtualAddress(Source));

    MmInitializeMdl(Target, Address, Length ? Length : Source->ByteCount - skipped);
    MmBuildMdlForNonPagedPool(Target);
    Target->MdlFlags |= MDL_PARTIAL;
    Target->Next = next;
}

VOID NTAPI IoFreeMdl(PMDL Mdl)
{
    nh_free(KIND_MDL, Mdl);
}
