/* MDLs. All memory is resident, and has one address. */
#include "nh_kernel.h"

SIZE_T NTAPI MmSizeOfMdl(PVOID Address, SIZE_T Length)
{
    return sizeof(MDL) + ADDRESS_AND_SIZE_TO_SPAN_PAGES(Address, Length) * sizeof(PFN_NUMBER);
}

/* Size says how many there is room for. */
static void number_pages(PMDL mdl)
{
    size_t size = min(MmSizeOfMdl(MmGetMdlVirtualAddress(mdl), mdl->ByteCount), (USHORT)mdl->Size);

    for (size_t i = 0; sizeof *mdl + (i + 1) * sizeof(PFN_NUMBER) <= size; i++)
        MmGetMdlPfnArray(mdl)[i] = nh_page_number(mdl->StartVa) + i;
}

static PMDL new_mdl(nh_kind kind, void *address, size_t length)
{
    PMDL mdl = nh_new(kind, MmSizeOfMdl(address, length));

    MmInitializeMdl(mdl, address, length);
    return mdl;
}

PMDL NTAPI IoAllocateMdl(PVOID Address, ULONG Length, BOOLEAN Secondary, BOOLEAN ChargeQuota, PIRP Irp)
{
    PMDL mdl;

    (void)ChargeQuota;
    if (nh_runs_short(0))
        return NULL;
    mdl = new_mdl(KIND_MDL, Address, Length);
    if (Irp) {
        PMDL *link = &Irp->MdlAddress;

        while (Secondary && *link)
            link = &(*link)->Next;
        *link = mdl;
    }
    return mdl;
}

VOID NTAPI IoFreeMdl(PMDL Mdl)
{
    nh_free(KIND_MDL, Mdl);
}

VOID NTAPI MmBuildMdlForNonPagedPool(PMDL Mdl)
{
    Mdl->MappedSystemVa = MmGetMdlVirtualAddress(Mdl);
    Mdl->MdlFlags |= MDL_SOURCE_IS_NONPAGED_POOL;
    number_pages(Mdl);
}

VOID NTAPI IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Address, ULONG Length)
{
    ULONG skipped = (ULONG)((ULONG_PTR)Address - (ULONG_PTR)MmGetMdlVirtualAddress(Source));

    Target->StartVa = PAGE_ALIGN(Address);
    Target->ByteOffset = BYTE_OFFSET(Address);
    Target->ByteCount = Length ? Length : Source->ByteCount - skipped;
    Target->MdlFlags = MDL_PARTIAL;
    MmBuildMdlForNonPagedPool(Target);
}

VOID NTAPI MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE Mode, LOCK_OPERATION Operation)
{
    (void)Mode, (void)Operation;
    Mdl->MdlFlags |= MDL_PAGES_LOCKED;
    number_pages(Mdl);
}

VOID NTAPI MmUnlockPages(PMDL Mdl)
{
    Mdl->MdlFlags &= ~(MDL_PAGES_LOCKED | MDL_MAPPED_TO_SYSTEM_VA);
}

PVOID NTAPI MmMapLockedPages(PMDL Mdl, KPROCESSOR_MODE Mode)
{
    if (!Mdl->StartVa && Mdl->ByteCount)
        nh_limit("%s: maps an MDL that has no virtual address, which the NDIS host cannot do", nh_site());
    if (Mode == KernelMode) {
        Mdl->MappedSystemVa = MmGetMdlVirtualAddress(Mdl);
        Mdl->MdlFlags |= MDL_MAPPED_TO_SYSTEM_VA;
    }
    return MmGetMdlVirtualAddress(Mdl);
}

PVOID NTAPI MmMapLockedPagesSpecifyCache(PMDL Mdl, KPROCESSOR_MODE Mode, MEMORY_CACHING_TYPE Caching, PVOID Wanted,
                                         ULONG BugCheckOnFailure, ULONG Priority)
{
    (void)Caching, (void)Wanted, (void)BugCheckOnFailure, (void)Priority;
    return MmMapLockedPages(Mdl, Mode);
}

VOID NTAPI MmUnmapLockedPages(PVOID Address, PMDL Mdl)
{
    (void)Address;
    Mdl->MdlFlags &= ~MDL_MAPPED_TO_SYSTEM_VA;
}

NTSTATUS NTAPI MmProtectMdlSystemAddress(PMDL Mdl, ULONG Protection)
{
    (void)Mdl, (void)Protection;
    return STATUS_SUCCESS;
}

/* The driver frees the MDL as pool memory. */
PMDL NTAPI MmAllocatePagesForMdl(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                 SIZE_T Length)
{
    size_t size = ROUND_TO_PAGES(Length);
    void *pages =
        MmAllocateContiguousMemorySpecifyCache(size, Lowest, Highest, (PHYSICAL_ADDRESS){.QuadPart = 0}, MmCached);
    PFN_NUMBER first;
    PMDL mdl;

    (void)Skip;
    if (!pages)
        return NULL;
    mdl = new_mdl(KIND_POOL, memset(pages, 0, size), Length);
    mdl->MdlFlags = MDL_PAGES_LOCKED;
    first = (PFN_NUMBER)MmGetPhysicalAddress(pages).QuadPart >> PAGE_SHIFT;
    for (size_t i = 0; i < size / PAGE_SIZE; i++)
        MmGetMdlPfnArray(mdl)[i] = first + i;
    return mdl;
}

PMDL NTAPI MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                   SIZE_T Length, MEMORY_CACHING_TYPE Caching, ULONG Flags)
{
    (void)Caching, (void)Flags;
    return MmAllocatePagesForMdl(Lowest, Highest, Skip, Length);
}

PMDL NTAPI MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                       SIZE_T Length, MEMORY_CACHING_TYPE Caching, ULONG Node, ULONG Flags)
{
    (void)Node;
    return MmAllocatePagesForMdlEx(Lowest, Highest, Skip, Length, Caching, Flags);
}

VOID NTAPI MmFreePagesFromMdl(PMDL Mdl)
{
    MmFreeContiguousMemory(Mdl->StartVa);
}

/* DMA is coherent. */
VOID NTAPI ndc_KeFlushIoBuffers(PMDL Mdl, BOOLEAN Read, BOOLEAN Dma)
{
    (void)Mdl, (void)Read, (void)Dma;
}
