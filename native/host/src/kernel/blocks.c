/* Every allocation, the driver's and the host's own, so that a leak can be named and an unwind loses nothing. */
#include "nh_kernel.h"

#include <stdlib.h>

#define BUCKET_BITS 10
#define MOST_AT_ONCE (512u << 20)
#define MOST_IN_ALL (2048ull << 20)

/* On both sides of the data. It catches a small overrun even without a sanitizer. */
static const uint8_t GUARD[16] = {0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD,
                                  0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD, 0xFD};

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

void *nh_allocate(nh_kind kind, size_t size, size_t alignment, int fill)
{
    nh_block *block;
    uint8_t *data, *end;
    size_t room = sizeof *block + alignment + size + 2 * sizeof GUARD;

    if (size > MOST_AT_ONCE || total + size > MOST_IN_ALL || !(block = malloc(room)))
        return NULL;
    data = ALIGN_UP_POINTER_BY((uint8_t *)(block + 1) + sizeof GUARD, alignment);
    end = (uint8_t *)block + room;
    *block = (nh_block){.data = data, .size = size, .kind = kind, .site = nh.site};
    *link_to(data) = block;
    InsertTailList(&blocks, &block->link);
    total += size;
    memset(data, fill, min(size, FILLED_LENGTH));
    memcpy(data - sizeof GUARD, GUARD, sizeof GUARD);
    memcpy(data + size, GUARD, sizeof GUARD);
    ASAN_POISON_MEMORY_REGION(block + 1, (size_t)(data - (uint8_t *)(block + 1)));
    ASAN_POISON_MEMORY_REGION(data + size, (size_t)(end - (data + size)));
    (void)end;
    return data;
}

void *nh_new(nh_kind kind, size_t size)
{
    uint8_t *data = nh_allocate(kind, size, MEMORY_ALLOCATION_ALIGNMENT, 0);

    if (!data)
        nh_limit("the NDIS host is out of memory");
    if (size > FILLED_LENGTH)
        memset(data + FILLED_LENGTH, 0, size - FILLED_LENGTH);
    return data;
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

static bool guard_is_intact(const uint8_t *guard)
{
    ASAN_UNPOISON_MEMORY_REGION(guard, sizeof GUARD);
    return memcmp(guard, GUARD, sizeof GUARD) == 0;
}

void nh_free(nh_kind kind, void *data)
{
    nh_block **link = link_to(nh_checked(kind, data));
    nh_block *block = *link;

    if (!guard_is_intact(block->data - sizeof GUARD) || !guard_is_intact(block->data + block->size))
        nh_fatal(RULE_MEMORY, "%s: %s allocated here was written outside its bounds", nh_place(block->site),
                 NAMES[kind]);
    if (nh_timer_within(data, block->size) || nh_dpc_within(data, block->size))
        nh_fatal(RULE_MEMORY, "%s: frees memory that holds a set timer or a queued DPC", nh_site());
    nh_hooks.check_not_in_use(block);
    if (block->physical)
        nh_forget_physical(block);
    *link = block->next_in_bucket;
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
    last_around = NULL;
}
