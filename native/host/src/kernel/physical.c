/* Physical addresses. Every block is physically contiguous. */
#include "nh_kernel.h"

#define FIRST_ADDRESS 0x10000000
#define LEAST_WORTH_REUSING 0x10000000
/* All memory appears here once more, at its virtual address, so that an MDL's page numbers cost no search. */
#define WINDOW (1ull << 48)

typedef struct region {
    uint64_t address;
    uint64_t end;    /* of the spare page that follows it */
    nh_block *block; /* null once it is freed */
} region;

/* In the order of their addresses, which are used again as late as can be, so that DMA into freed memory is noticed. */
static region *regions;
static size_t region_count, region_room;
static uint64_t next_address = FIRST_ADDRESS, freed;

/* The number of regions that start at or below the address. */
static size_t count_up_to(uint64_t address)
{
    size_t low = 0, high = region_count;

    while (low < high) {
        size_t middle = (low + high) / 2;

        if (regions[middle].address <= address)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static region *region_at(uint64_t address)
{
    size_t count = count_up_to(address);

    return count ? &regions[count - 1] : NULL;
}

static void start_over(void)
{
    size_t kept = 0;

    for (size_t i = 0; i < region_count; i++)
        if (regions[i].block)
            regions[kept++] = regions[i];
    region_count = kept;
    next_address = FIRST_ADDRESS;
    freed = 0;
}

uint64_t nh_find_room(uint64_t size, nh_bounds bounds)
{
    uint64_t span = bounds.span;

    if (next_address + size > USUAL_PHYSICAL_END && freed >= LEAST_WORTH_REUSING)
        start_over();
    for (uint64_t start = max(next_address, ROUND_TO_PAGES(bounds.lowest));;) {
        const region *last;

        if (span && start / span != (start + size - 1) / span)
            start += span - start % span;
        last = region_at(ROUND_TO_PAGES(start + size) + PAGE_SIZE - 1);
        if (!last || last->end <= start)
            return start;
        start = last->end;
    }
}

void nh_place_at(nh_block *block, uint64_t address)
{
    /* In shared RAM the guards are a part of the region. */
    uint64_t start = address - (block->is_in_ram ? block->lead : 0);
    size_t at = count_up_to(start);

    if (region_count == region_room) {
        region *old = regions;

        region_room = max(2 * region_room, 64);
        regions = nh_new(KIND_HOST, region_room * sizeof *regions);
        if (old) {
            memcpy(regions, old, region_count * sizeof *regions);
            nh_free(KIND_HOST, old);
        }
    }
    block->physical = address;
    next_address = ROUND_TO_PAGES(address + block->size + (block->is_in_ram ? block->trail : 0)) + PAGE_SIZE;
    memmove(regions + at + 1, regions + at, (region_count++ - at) * sizeof *regions);
    regions[at] = (region){start, next_address, block};
}

static uint64_t physical_within(nh_block *block, nh_bounds bounds)
{
    size_t offset = BYTE_OFFSET(block->data);

    if (nh_ram && !block->is_in_ram)
        nh_limit("%s: QEMU's device reaches only pool, contiguous and shared memory, and the data of packets",
                 nh_site());
    if (!block->physical)
        nh_place_at(block, nh_find_room(offset + block->size, bounds) + offset);
    block->is_known_to_device = true;
    return block->physical;
}

static uint64_t physical_of(nh_block *block)
{
    return physical_within(block, (nh_bounds){0});
}

const nh_block *nh_block_on_page(uint64_t page, bool *was_freed)
{
    const region *found = region_at(page);
    bool is_inside = found && page < found->end - PAGE_SIZE;

    *was_freed = is_inside && !found->block;
    return is_inside ? found->block : NULL;
}

void nh_check_guards_in_ram(void)
{
    for (size_t i = 0; i < region_count; i++)
        if (regions[i].block)
            nh_check_against_dma(regions[i].block, BLOCK_GUARD_LENGTH);
}

void nh_forget_physical(const nh_block *block)
{
    region *found = region_at(block->physical);

    found->block = NULL;
    freed += found->end - found->address;
}

PFN_NUMBER nh_page_number(const void *address)
{
    uint64_t physical = nh_ram ? (uintptr_t)address - (uintptr_t)nh_ram->start : USUAL_PHYSICAL_END;
    const region *found = physical < USUAL_PHYSICAL_END ? region_at(physical) : NULL;

    if (found && found->block)
        found->block->is_known_to_device = true;
    return (found ? physical : WINDOW + (uintptr_t)address) >> PAGE_SHIFT;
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

/* Physical addresses are low, so a driver's bounds hold unless they are most unusual. */
static void *allocate_contiguous(size_t length, PHYSICAL_ADDRESS lowest, PHYSICAL_ADDRESS highest,
                                 PHYSICAL_ADDRESS boundary)
{
    nh_bounds bounds = {(uint64_t)lowest.QuadPart, (uint64_t)boundary.QuadPart};
    void *memory = nh_runs_short(length) ? NULL : nh_allocate_within(length, bounds);
    uint64_t start;

    nh_require_at_most(DISPATCH_LEVEL, "an allocator of contiguous memory");
    if (!memory)
        return NULL;
    start = physical_within(nh_block_at(memory), bounds);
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
