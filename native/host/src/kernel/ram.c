/*
 * Blocks in memory that is shared with a device in another process. Each has its pages to itself, between pages that
 * nothing should touch, and what it leaves of them is filled like a guard.
 */
#include "nh_kernel.h"

const nh_shared_ram *nh_ram;

static uint8_t *end_of(const nh_block *block)
{
    return block->data + block->size;
}

static uint64_t pages_of(const nh_block *block)
{
    return block->physical - block->lead;
}

static size_t span_of(const nh_block *block)
{
    return block->lead + block->size + block->trail;
}

bool nh_put_in_ram(nh_block *block, size_t alignment, nh_bounds bounds)
{
    /* Rings and buffers come in whole pages by the thousand, and guards would triple their cost. */
    size_t guard = block->kind == KIND_SHARED || block->kind == KIND_CONTIGUOUS ? 0 : BLOCK_GUARD_LENGTH;
    size_t lead = ALIGN_UP_BY(guard, alignment), span = ROUND_TO_PAGES(max(lead + block->size + guard, 1));
    uint64_t start = nh_find_room(span, bounds);

    if (start + span > USUAL_PHYSICAL_END || !nh_ram->claim(start, span))
        return false;
    block->is_in_ram = true;
    block->lead = (uint32_t)lead;
    block->trail = (uint32_t)(span - lead - block->size);
    block->data = nh_ram->start + start + lead;
    nh_place_at(block, start + lead);
    ASAN_UNPOISON_MEMORY_REGION(block->data - lead, span);
    return true;
}

void nh_take_from_ram(const nh_block *block)
{
    nh_ram->release(pages_of(block), span_of(block));
    ASAN_POISON_MEMORY_REGION(block->data, block->size);
}

static bool is_guard(const uint8_t *bytes, size_t length)
{
    bool intact;

    ASAN_UNPOISON_MEMORY_REGION(bytes, length);
    intact = length == 0 || (bytes[0] == BLOCK_GUARD_BYTE && memcmp(bytes, bytes + 1, length - 1) == 0);
    ASAN_POISON_MEMORY_REGION(bytes, length);
    return intact;
}

bool nh_guards_are_intact(const nh_block *block, size_t reach)
{
    size_t lead = min(block->lead, reach);

    return is_guard(block->data - lead, lead) && is_guard(end_of(block), min(block->trail, reach));
}

void nh_check_against_dma(const nh_block *block, size_t reach)
{
    if (block->is_in_ram && block->is_known_to_device && !nh_guards_are_intact(block, reach))
        nh_limit("%s: the device's DMA, or else the driver, writes outside the memory allocated here",
                 nh_place(block->site));
}

void nh_check_touched_page(uint64_t page)
{
    bool was_freed;
    const nh_block *block = nh_block_on_page(page, &was_freed);

    if (was_freed)
        nh_limit("the device's DMA, or else the driver, reaches memory that the driver has freed");
    if (!block)
        nh_limit("the device's DMA, or else the driver, reaches outside the memory that the driver has for it, at "
                 "the page 0x%llx",
                 (unsigned long long)page);
}
