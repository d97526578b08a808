/* Physical addresses. Every block is physically contiguous. */
#include "nh_kernel.h"

#define FIRST_ADDRESS 0x10000000
/* All memory appears here once more, at its virtual address, so that an MDL's page numbers cost no search. */
#define WINDOW (1ull << 48)

typedef struct region {
    uint64_t address;
    const nh_block *block; /* null once it is freed */
} region;

/* In the order of their addresses, which are never used twice: DMA into freed memory cannot go unnoticed. */
static region *regions;
static size_t region_count, region_room;
static uint64_t next_address = FIRST_ADDRESS;

static uint64_t physical_of(nh_block *block)
{
    if (block->physical)
        return block->physical;
    if (region_count == region_room) {
        region *old = regions;

        region_room = max(2 * region_room, 64);
        regions = nh_new(KIND_HOST, region_room * sizeof *regions);
        if (old) {
            memcpy(regions, old, region_count * sizeof *regions);
            nh_free(KIND_HOST, old);
        }
    }
    block->physical = next_address + BYTE_OFFSET(block->data);
    next_address = ROUND_TO_PAGES(block->physical + block->size) + PAGE_SIZE;
    regions[region_count++] = (region){block->physical, block};
    return block->physical;
}

/* The last region that starts at or below the address. */
static region *region_at(uint64_t address)
{
    size_t low = 0, high = region_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (regions[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low ? &regions[low - 1] : NULL;
}

void nh_forget_physical(const nh_block *block)
{
    region_at(block->physical)->block = NULL;
}

PFN_NUMBER nh_page_number(const void *address)
{
    return (WINDOW + (uintptr_t)address) >> PAGE_SHIFT;
}

/* The fault may be the driver's or the model's, so it is nobody's failure. */
void *nh_memory_at(uint64_t address, uint32_t length)
{
    nh_block *windowed = address >= WINDOW ? nh_block_around((void *)(address - WINDOW)) : NULL;
    const region *found;

    if (windowed)
        address = physical_of(windowed) + (address - WINDOW - (uintptr_t)windowed->data);
    found = region_at(address);
    if (found && !found->block)
        nh_limit("the device model's DMA reaches memory that the driver has freed");
    if (!found || address - found->address > found->block->size ||
        length > found->block->size - (address - found->address))
        nh_limit("the device model's DMA reaches outside the memory that the driver has for it");
    return found->block->data + (address - found->address);
}

PHYSICAL_ADDRESS NTAPI MmGetPhysicalAddress(PVOID Address)
{
    nh_block *block = nh_block_at(Address);

    if (!block && !(block = nh_block_around(Address)))
        nh_limit("%s: in the NDIS host, only allocated memory has a physical address", nh_site());
    return (PHYSICAL_ADDRESS){.QuadPart = (LONGLONG)(physical_of(block) + (size_t)((PUCHAR)Address - block->data))};
}

/* Physical addresses start low and rise, so a driver's bounds hold unless they are most unusual. */
static void *allocate_contiguous(size_t length, PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest,
                                 PHYSICAL_ADDRESS boundary)
{
    void *memory = nh_allocate(KIND_CONTIGUOUS, length, PAGE_SIZE, 0);
    uint64_t start, span = (uint64_t)boundary.QuadPart;

    nh_require_at_most(DISPATCH_LEVEL, "an allocator of contiguous memory");
    if (!memory)
        return NULL;
    next_address = ROUND_TO_PAGES(max(next_address, (uint64_t)lowest.QuadPart));
    if (span && next_address / span != (next_address + length - 1) / span)
        next_address += span - next_address % span;
    start = physical_of(nh_block_at(memory));
    if (start + length - 1 > (uint64_t)highest.QuadPart)
        nh_limit("%s: the NDIS host has no physical memory at so low an address", nh_site());
    return memory;
}

PVOID NTAPI MmAllocateContiguousMemory(SIZE_T Length, PHYSICAL_ADDRESS Highest)
{
    const PHYSICAL_ADDRESS none = {.QuadPart = 0};

    return allocate_contiguous(Length, none, Highest, none);
}

PVOID NTAPI MmAllocateContiguousMemorySpecifyCache(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                                   PHYSICAL_ADDRESS Boundary, MEMORY_CACHING_TYPE Caching)
{
    (void)Caching;
    return allocate_contiguous(Length, Lowest, Highest, Boundary);
}

PVOID NTAPI MmAllocateContiguousMemorySpecifyCacheNode(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                                       PHYSICAL_ADDRESS Boundary, MEMORY_CACHING_TYPE Caching,
                                                       NODE_REQUIREMENT Node)
{
    (void)Caching, (void)Node;
    return allocate_contiguous(Length, Lowest, Highest, Boundary);
}

PVOID NTAPI MmAllocateContiguousNodeMemory(SIZE_T Length, PHYSICAL_ADDRESS Lowest, PHYSICAL_ADDRESS Highest,
                                           PHYSICAL_ADDRESS Boundary, ULONG Protection, NODE_REQUIREMENT Node)
{
    (void)Protection, (void)Node;
    return allocate_contiguous(Length, Lowest, Highest, Boundary);
}

VOID NTAPI MmFreeContiguousMemory(PVOID Memory)
{
    nh_free(KIND_CONTIGUOUS, Memory);
}

VOID NTAPI MmFreeContiguousMemorySpecifyCache(PVOID Memory, SIZE_T Length, MEMORY_CACHING_TYPE Caching)
{
    (void)Length, (void)Caching;
    MmFreeContiguousMemory(Memory);
}

PVOID NTAPI MmAllocateNonCachedMemory(SIZE_T Length)
{
    return MmAllocateContiguousMemory(Length, (PHYSICAL_ADDRESS){.QuadPart = -1});
}

VOID NTAPI MmFreeNonCachedMemory(PVOID Memory, SIZE_T Length)
{
    (void)Length;
    MmFreeContiguousMemory(Memory);
}
