/* Every allocation, the driver's and the host's own, so that a leak can be named and an unwind loses nothing. */
#include "nh_kernel.h"

#include <stdlib.h>

#define BUCKET_BITS 10
#define MOST_AT_ONCE (512u << 20)
#define MOST_IN_ALL (2048ull << 20)

static const char *const NAMES[] = {
    [KIND_HOST] = "an object of NDIS",
    [KIND_OBJECT] = "an object of the kernel",
    [KIND_HANDLE] = "a handle",
    [KIND_KEY_HANDLE] = "a handle of a registry key",
    [KIND_POOL] = "pool memory",
    [KIND_CONTIGUOUS] = "contiguous memory",
    [KIND_IRP] = "an IRP",
    [KIND_MDL] = "an MDL",
    [KIND_LIST] = "a NET_BUFFER_LIST",
    [KIND_LIST_CONTEXT] = "a NET_BUFFER_LIST context",
    [KIND_LIST_POOL] = "a NET_BUFFER_LIST pool",
    [KIND_BUFFER] = "a NET_BUFFER",
    [KIND_BUFFER_POOL] = "a NET_BUFFER pool",
    [KIND_RW_LOCK] = "a reader-writer lock",
    [KIND_TIMER] = "a timer",
    [KIND_WORK_ITEM] = "a work item",
    [KIND_KEY] = "a configuration handle",
    [KIND_DEVICE] = "a control device",
    [KIND_SG_LIST] = "a scatter/gather list",
    [KIND_POLL] = "a poll object",
    [KIND_SHARED] = "shared memory",
    [KIND_DMA] = "a DMA registration",
    [KIND_INTERRUPT] = "an interrupt",
    [KIND_MAPPING] = "a register mapping",
    [KIND_PORTS] = "a port range",
};

static LIST_ENTRY blocks = {&blocks, &blocks}; /* oldest first */
static nh_block *buckets[1 << BUCKET_BITS];
static size_t total;
/* A driver cuts thousands of buffers from one block, and asks about each. */
static nh_block *last_around;

#define EACH_BLOCK(block) \
    for (nh_block *block = (nh_block *)blocks.Flink; (LIST_ENTRY *)block != &blocks; \
         block = (nh_block *)block->link.Flink)

/* The link that points to the block with this data, or else the null link at the end of its bucket. */
static nh_block **link_to(const void *data)
{
    nh_block **link = &buckets[(uintptr_t)data * 0x9E3779B97F4A7C15u >> (64 - BUCKET_BITS)];

    while (*link && (*link)->data != data)
        link = &(*link)->next_in_bucket;
    return link;
}

/* `bounds` is null for a block that no device has any business with. */
static void *allocate(nh_kind kind, size_t size, size_t alignment, int fill, const nh_bounds *bounds)
{
    bool in_ram = nh_ram && bounds;
    nh_block *block;
    uint8_t *data;
    size_t room = sizeof *block + (in_ram ? 0 : alignment + size + 2 * BLOCK_GUARD_LENGTH);

    if (size > MOST_AT_ONCE || total + size > MOST_IN_ALL || !(block = malloc(room)))
        return NULL;
    *block = (nh_block){
        .size = size, .kind = kind, .site = nh.site, .lead = BLOCK_GUARD_LENGTH, .trail = BLOCK_GUARD_LENGTH};
    if (!in_ram) {
        block->data = ALIGN_UP_POINTER_BY((uint8_t *)(block + 1) + BLOCK_GUARD_LENGTH, alignment);
    } else if (!nh_put_in_ram(block, alignment, *bounds)) {
        free(block);
        return NULL;
    }
    data = block->data;
    *link_to(data) = block;
    InsertTailList(&blocks, &block->link);
    total += size;
    if (fill || !in_ram)
        memset(data, fill, min(size, FILLED_LENGTH));
    memset(data - block->lead, BLOCK_GUARD_BYTE, block->lead);
    memset(data + size, BLOCK_GUARD_BYTE, block->trail);
    ASAN_POISON_MEMORY_REGION(block + 1, room - sizeof *block);
    ASAN_POISON_MEMORY_REGION(data - block->lead, block->lead + size + block->trail);
    ASAN_UNPOISON_MEMORY_REGION(data, size);
    return data;
}

void *nh_allocate(nh_kind kind, size_t size, size_t alignment, int fill)
{
    return allocate(kind, size, alignment, fill, kind == KIND_POOL || kind == KIND_SHARED ? &(nh_bounds){0} : NULL);
}

void *nh_allocate_within(size_t size, nh_bounds bounds)
{
    return allocate(KIND_CONTIGUOUS, size, PAGE_SIZE, 0, &bounds);
}

void *nh_new_for_data(nh_kind kind, size_t size, bool has_data)
{
    uint8_t *data = allocate(kind, size, MEMORY_ALLOCATION_ALIGNMENT, 0, has_data ? &(nh_bounds){0} : NULL);

    if (!data)
        nh_limit("the NDIS host is out of memory");
    if (size > FILLED_LENGTH)
        memset(data + FILLED_LENGTH, 0, size - FILLED_LENGTH);
    return data;
}

void *nh_new(nh_kind kind, size_t size)
{
    return nh_new_for_data(kind, size, false);
}

nh_block *nh_block_at(const void *data)
{
    return *link_to(data);
}

nh_block *nh_block_around(const void *address)
{
    if (last_around && nh_within(address, last_around->data, last_around->size))
        return last_around;
    EACH_BLOCK(block)
    {
        if (nh_within(address, block->data, block->size))
            return last_around = block;
    }
    return NULL;
}

void *nh_checked(nh_kind kind, void *data)
{
    const nh_block *block = nh_block_at(data);

    if (!block)
        nh_fatal(RULE_MEMORY, "%s: passes %s that was freed or never allocated", nh_site(), NAMES[kind]);
    if (block->kind != kind)
        nh_fatal(RULE_MEMORY, "%s: passes %s in place of %s", nh_site(), NAMES[block->kind], NAMES[kind]);
    return data;
}

void nh_free(nh_kind kind, void *data)
{
    nh_block *block = nh_block_at(nh_checked(kind, data));

    /* What the device was told before the free, it does before the free. */
    if (block->is_in_ram && block->is_known_to_device)
        nh_ram->await();
    if (!nh_guards_are_intact(block, SIZE_MAX)) {
        nh_check_against_dma(block, SIZE_MAX);
        nh_fatal(RULE_MEMORY, "%s: %s allocated here was written outside its bounds", nh_place(block->site),
                 NAMES[kind]);
    }
    if (nh_timer_within(data, block->size) || nh_dpc_within(data, block->size))
        nh_fatal(RULE_MEMORY, "%s: frees memory that holds a set timer or a queued DPC", nh_site());
    nh_hooks.check_not_in_use(block);
    if (block->physical)
        nh_forget_physical(block);
    if (block->is_in_ram)
        nh_take_from_ram(block);
    *link_to(data) = block->next_in_bucket;
    RemoveEntryList(&block->link);
    total -= block->size;
    if (block == last_around)
        last_around = NULL;
    free(block);
}

void nh_report_leaks(nh_rule rule, nh_kind first, const char *moment)
{
    const nh_block *oldest = NULL;
    unsigned count = 0;

    EACH_BLOCK(block)
    {
        if (block->kind >= first && count++ == 0)
            oldest = block;
    }
    if (oldest)
        nh_violation(rule, "%s: %s allocated here is not freed after %s (%u left in all)", nh_place(oldest->site),
                     NAMES[oldest->kind], moment, count);
}

void nh_free_everything(void)
{
    nh_free_stacks();
    while (!IsListEmpty(&blocks))
        free(RemoveHeadList(&blocks));
    memset(buckets, 0, sizeof buckets);
    if (nh_ram)
        nh_ram->release_all();
    last_around = NULL;
}
