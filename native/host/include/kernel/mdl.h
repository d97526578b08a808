/* MDLs and scatter/gather lists. */
#pragma once

typedef ULONG_PTR PFN_NUMBER, *PPFN_NUMBER;
typedef ULONG PFN_COUNT;
typedef enum _LOCK_OPERATION { IoReadAccess, IoWriteAccess, IoModifyAccess } LOCK_OPERATION;

/* The numbers of its pages follow it. */
typedef struct _MDL {
    struct _MDL *Next;
    CSHORT Size;
    CSHORT MdlFlags;
    struct _EPROCESS *Process;
    PVOID MappedSystemVa;
    PVOID StartVa;
    ULONG ByteCount;
    ULONG ByteOffset;
} MDL, *PMDL;

#define MDL_MAPPED_TO_SYSTEM_VA 0x00000001
#define MDL_PAGES_LOCKED 0x00000002
#define MDL_SOURCE_IS_NONPAGED_POOL 0x00000004
#define MDL_ALLOCATED_FIXED_SIZE 0x00000008
#define MDL_PARTIAL 0x00000010
#define MDL_PARTIAL_HAS_BEEN_MAPPED 0x00000020
#define MDL_WRITE_OPERATION 0x00000080
#define MDL_MAPPING_CAN_FAIL 0x00002000
#define MM_DONT_ZERO_ALLOCATION 0x1
#define MM_ALLOCATE_FULLY_REQUIRED 0x4
#define MM_ALLOCATE_REQUIRE_CONTIGUOUS_CHUNKS 0x20
#define MmGetMdlPfnArray(mdl) ((PPFN_NUMBER)((mdl) + 1))
#define MmGetMdlByteCount(mdl) ((mdl)->ByteCount)
#define MmGetMdlByteOffset(mdl) ((mdl)->ByteOffset)
#define MmGetMdlBaseVa(mdl) ((mdl)->StartVa)
#define MmGetMdlVirtualAddress(mdl) ((PVOID)((ULONG_PTR)(mdl)->StartVa + (mdl)->ByteOffset))
SIZE_T NTAPI MmSizeOfMdl(PVOID Address, SIZE_T Length);
VOID NTAPI MmBuildMdlForNonPagedPool(PMDL Mdl);
struct _IRP;
PMDL NTAPI IoAllocateMdl(PVOID Address, ULONG Length, BOOLEAN Secondary, BOOLEAN ChargeQuota, struct _IRP *Irp);
VOID NTAPI IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Address, ULONG Length);
VOID NTAPI IoFreeMdl(PMDL Mdl);
VOID NTAPI MmProbeAndLockPages(PMDL Mdl, KPROCESSOR_MODE Mode, LOCK_OPERATION Operation);
VOID NTAPI MmUnlockPages(PMDL Mdl);
PVOID NTAPI MmMapLockedPages(PMDL Mdl, KPROCESSOR_MODE Mode);
PVOID NTAPI MmMapLockedPagesSpecifyCache(PMDL Mdl, KPROCESSOR_MODE Mode, MEMORY_CACHING_TYPE Caching, PVOID Wanted,
                                         ULONG BugCheckOnFailure, ULONG Priority);
VOID NTAPI MmUnmapLockedPages(PVOID Address, PMDL Mdl);
NTSTATUS NTAPI MmProtectMdlSystemAddress(PMDL Mdl, ULONG Protection);
PMDL NTAPI MmAllocatePagesForMdl(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                 SIZE_T Length);
PMDL NTAPI MmAllocatePagesForMdlEx(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                   SIZE_T Length, MEMORY_CACHING_TYPE Caching, ULONG Flags);
PMDL NTAPI MmAllocateNodePagesForMdlEx(PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest, PHYSICAL_ADDRESS Skip,
                                       SIZE_T Length, MEMORY_CACHING_TYPE Caching, ULONG Node, ULONG Flags);
VOID NTAPI MmFreePagesFromMdl(PMDL Mdl);

static inline VOID MmInitializeMdl(PMDL mdl, PVOID address, SIZE_T length)
{
    mdl->Next = NULL;
    mdl->Size = (CSHORT)(sizeof *mdl + sizeof(PFN_NUMBER) * ADDRESS_AND_SIZE_TO_SPAN_PAGES(address, length));
    mdl->MdlFlags = 0;
    mdl->StartVa = PAGE_ALIGN(address);
    mdl->ByteOffset = BYTE_OFFSET(address);
    mdl->ByteCount = (ULONG)length;
}

static inline PVOID MmGetSystemAddressForMdlSafe(PMDL mdl, ULONG priority)
{
    if (mdl->MdlFlags & (MDL_MAPPED_TO_SYSTEM_VA | MDL_SOURCE_IS_NONPAGED_POOL))
        return mdl->MappedSystemVa;
    return MmMapLockedPagesSpecifyCache(mdl, KernelMode, MmCached, NULL, FALSE, priority);
}

#define MmGetSystemAddressForMdl(mdl) MmGetSystemAddressForMdlSafe(mdl, NormalPagePriority)
/* A partial MDL shares the mapping of its source. */
#define MmPrepareMdlForReuse(mdl) ((void)(mdl))
/* DMA is coherent. */
#define KeFlushIoBuffers(mdl, read, dma) ((void)(mdl))

typedef struct _SCATTER_GATHER_ELEMENT {
    PHYSICAL_ADDRESS Address;
    ULONG Length;
    ULONG_PTR Reserved;
} SCATTER_GATHER_ELEMENT, *PSCATTER_GATHER_ELEMENT;

typedef struct _SCATTER_GATHER_LIST {
    ULONG NumberOfElements;
    ULONG_PTR Reserved;
    SCATTER_GATHER_ELEMENT Elements[];
} SCATTER_GATHER_LIST, *PSCATTER_GATHER_LIST;
