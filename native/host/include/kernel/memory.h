/* Pool and contiguous memory. */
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
    NonPagedPoolMustSucceed,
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
#define POOL_FLAG_USE_QUOTA 0x1
#define POOL_FLAG_UNINITIALIZED 0x2
#define POOL_FLAG_CACHE_ALIGNED 0x8
#define POOL_FLAG_RAISE_ON_FAILURE 0x20
#define POOL_FLAG_NON_PAGED 0x40
#define POOL_FLAG_NON_PAGED_EXECUTE 0x80
#define POOL_FLAG_PAGED 0x100
#define POOL_QUOTA_FAIL_INSTEAD_OF_RAISE 8
#define POOL_RAISE_IF_ALLOCATION_FAILURE 16
#define POOL_NX_ALLOCATION 512
#define POOL_ZERO_ALLOCATION 1024
#define PAGE_READONLY 0x02
#define PAGE_READWRITE 0x04
#define PAGE_NOCACHE 0x200
#define PAGE_WRITECOMBINE 0x400
#define MM_ANY_NODE_OK 0x80000000
#define MdlMappingNoWrite 0x80000000
#define MdlMappingNoExecute 0x40000000
#define DrvRtPoolNxOptIn 1
/* It chooses between executable and other pool, which are the same here. */
#define ExInitializeDriverRuntime(flags) ((void)(flags))

PVOID NTAPI ExAllocatePoolWithTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag);
PVOID NTAPI ExAllocatePool2(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag);
PVOID NTAPI ExAllocatePool3(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag, const void *Parameters, ULONG Count);
PVOID NTAPI ExAllocatePool(POOL_TYPE Type, SIZE_T Length);
PVOID NTAPI ExAllocatePoolWithTagPriority(POOL_TYPE Type, SIZE_T Length, ULONG Tag, EX_POOL_PRIORITY Priority);
PVOID NTAPI ExAllocatePoolWithQuotaTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag);
#define ExAllocatePoolUninitialized ExAllocatePoolWithTag
#define ExAllocatePoolZero(type, length, tag) \
    ExAllocatePoolWithTag((POOL_TYPE)((type) | POOL_ZERO_ALLOCATION), length, tag)
VOID NTAPI ExFreePool(PVOID Memory);
VOID NTAPI ExFreePoolWithTag(PVOID Memory, ULONG Tag);

PVOID NTAPI MmAllocateContiguousMemory(SIZE_T Length, PHYSICAL_ADDRESS Highest);
PVOID NTAPI MmAllocateContiguousMemorySpecifyCache(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                                   PHYSICAL_ADDRESS Boundary, MEMORY_CACHING_TYPE Caching);
PVOID NTAPI MmAllocateContiguousMemorySpecifyCacheNode(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                                       PHYSICAL_ADDRESS Boundary, MEMORY_CACHING_TYPE Caching,
                                                       NODE_REQUIREMENT Node);
PVOID NTAPI MmAllocateContiguousNodeMemory(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                           PHYSICAL_ADDRESS Boundary, ULONG Protection, NODE_REQUIREMENT Node);
VOID NTAPI MmFreeContiguousMemory(PVOID Memory);
VOID NTAPI MmFreeContiguousMemorySpecifyCache(PVOID Memory, SIZE_T Length, MEMORY_CACHING_TYPE Caching);
PVOID NTAPI MmAllocateNonCachedMemory(SIZE_T Length);
VOID NTAPI MmFreeNonCachedMemory(PVOID Memory, SIZE_T Length);
PHYSICAL_ADDRESS NTAPI MmGetPhysicalAddress(PVOID Address);

BOOLEAN NTAPI MmIsAddressValid(PVOID Address);
VOID NTAPI ProbeForRead(const volatile VOID *Address, SIZE_T Length, ULONG Alignment);
VOID NTAPI ProbeForWrite(volatile VOID *Address, SIZE_T Length, ULONG Alignment);
PVOID NTAPI MmLockPagableDataSection(PVOID Address);
#define MmLockPagableCodeSection(address) MmLockPagableDataSection((PVOID)(address))
VOID NTAPI MmLockPagableSectionByHandle(PVOID Section);
VOID NTAPI MmUnlockPagableImageSection(PVOID Section);
