/* Pool memory, lookaside lists and MDLs. */
#pragma once

#undef PAGE_SIZE
#define PAGE_SIZE 0x1000
#define PAGE_SHIFT 12
#define ALIGN_DOWN_BY(length, alignment) ((ULONG_PTR)(length) & ~((ULONG_PTR)(alignment)-1))
#define ALIGN_UP_BY(length, alignment) ALIGN_DOWN_BY((ULONG_PTR)(length) + (alignment)-1, alignment)
#define ALIGN_DOWN_POINTER_BY(address, alignment) ((PVOID)ALIGN_DOWN_BY(address, alignment))
#define ALIGN_UP_POINTER_BY(address, alignment) ((PVOID)ALIGN_UP_BY(address, alignment))
#define ALIGN_DOWN(length, type) ALIGN_DOWN_BY(length, sizeof(type))
#define ALIGN_UP(length, type) ALIGN_UP_BY(length, sizeof(type))
#define ALIGN_DOWN_POINTER(address, type) ALIGN_DOWN_POINTER_BY(address, sizeof(type))
#define ALIGN_UP_POINTER(address, type) ALIGN_UP_POINTER_BY(address, sizeof(type))
#define PAGE_ALIGN(address) ALIGN_DOWN_POINTER_BY(address, PAGE_SIZE)
#define ROUND_TO_PAGES(size) ALIGN_UP_BY(size, PAGE_SIZE)
#define BYTE_OFFSET(address) ((ULONG)((ULONG_PTR)(address) % PAGE_SIZE))
#define BYTES_TO_PAGES(size) ((ULONG)(ROUND_TO_PAGES(size) / PAGE_SIZE))
#define ADDRESS_AND_SIZE_TO_SPAN_PAGES(address, size) BYTES_TO_PAGES(BYTE_OFFSET(address) + (ULONG_PTR)(size))

typedef enum _POOL_TYPE {
    NonPagedPool,
    NonPagedPoolExecute = 0,
    PagedPool,
    NonPagedPoolCacheAligned = 4,
    PagedPoolCacheAligned,
    NonPagedPoolNx = 512,
    NonPagedPoolNxCacheAligned = 516
} POOL_TYPE,
    *PPOOL_TYPE;

typedef enum _EX_POOL_PRIORITY {
    LowPoolPriority = 0,
    NormalPoolPriority = 16,
    HighPoolPriority = 32
} EX_POOL_PRIORITY,
    *PEX_POOL_PRIORITY;

typedef enum _MM_PAGE_PRIORITY {
    LowPagePriority = 0,
    NormalPagePriority = 16,
    HighPagePriority = 32
} MM_PAGE_PRIORITY,
    *PMM_PAGE_PRIORITY;

typedef enum _MEMORY_CACHING_TYPE { MmNonCached, MmCached, MmWriteCombined } MEMORY_CACHING_TYPE, *PMEMORY_CACHING_TYPE;

typedef ULONG NODE_REQUIREMENT;
typedef ULONG64 POOL_FLAGS;
#define POOL_FLAG_UNINITIALIZED 0x2
#define POOL_FLAG_CACHE_ALIGNED 0x8
#define POOL_FLAG_NON_PAGED 0x40
#define POOL_FLAG_PAGED 0x100
#define POOL_NX_ALLOCATION 512
#define MM_ANY_NODE_OK 0x80000000
#define MdlMappingNoWrite 0x80000000
#define MdlMappingNoExecute 0x40000000
#define DrvRtPoolNxOptIn 1
/* It chooses between executable and other pool, which are the same here. */
#define ExInitializeDriverRuntime(flags) ((void)(flags))

PVOID NTAPI ExAllocatePoolWithTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag);
PVOID NTAPI ExAllocatePool2(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag);
VOID NTAPI ExFreePool(PVOID Memory);
#define ExAllocatePool(type, length) ExAllocatePoolWithTag(type, length, 0)
#define ExAllocatePoolWithTagPriority(type, length, tag, priority) ExAllocatePoolWithTag(type, length, tag)
#define ExAllocatePoolUninitialized ExAllocatePoolWithTag
#define ExAllocatePoolZero(type, length, tag) ExAllocatePool2((type)&4 ? POOL_FLAG_CACHE_ALIGNED : 0, length, tag)
#define ExFreePoolWithTag(memory, tag) ((void)(tag), ExFreePool(memory))
PHYSICAL_ADDRESS NTAPI MmGetPhysicalAddress(PVOID Address);

typedef PVOID NTAPI ALLOCATE_FUNCTION(POOL_TYPE Type, SIZE_T Length, ULONG Tag);
typedef ALLOCATE_FUNCTION *PALLOCATE_FUNCTION;
typedef VOID NTAPI FREE_FUNCTION(PVOID Memory);
typedef FREE_FUNCTION *PFREE_FUNCTION;
typedef struct _NPAGED_LOOKASIDE_LIST {
    PALLOCATE_FUNCTION Allocate;
    PFREE_FUNCTION Free;
    SIZE_T Size;
    ULONG Tag;
} NPAGED_LOOKASIDE_LIST, *PNPAGED_LOOKASIDE_LIST;

VOID NTAPI ExInitializeNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PALLOCATE_FUNCTION Allocate,
                                           PFREE_FUNCTION Free, ULONG Flags, SIZE_T Size, ULONG Tag, USHORT Depth);
VOID NTAPI ExDeleteNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List);
PVOID NTAPI ExAllocateFromNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List);
VOID NTAPI ExFreeToNPagedLookasideList(PNPAGED_LOOKASIDE_LIST List, PVOID Entry);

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
#define MmGetMdlByteCount(mdl) ((mdl)->ByteCount)
#define MmGetMdlByteOffset(mdl) ((mdl)->ByteOffset)
#define MmGetMdlBaseVa(mdl) ((mdl)->StartVa)
#define MmGetMdlVirtualAddress(mdl) ((PVOID)((ULONG_PTR)(mdl)->StartVa + (mdl)->ByteOffset))
#define MmGetSystemAddressForMdlSafe(mdl, priority) ((void)(priority), MmGetSystemAddressForMdl(mdl))
PVOID NTAPI MmGetSystemAddressForMdl(PMDL Mdl);
VOID NTAPI MmInitializeMdl(PMDL Mdl, PVOID Address, SIZE_T Length);
VOID NTAPI MmBuildMdlForNonPagedPool(PMDL Mdl);
struct _IRP;
PMDL NTAPI IoAllocateMdl(PVOID Address, ULONG Length, BOOLEAN Secondary, BOOLEAN ChargeQuota, struct _IRP *Irp);
VOID NTAPI IoBuildPartialMdl(PMDL Source, PMDL Target, PVOID Address, ULONG Length);
VOID NTAPI IoFreeMdl(PMDL Mdl);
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
