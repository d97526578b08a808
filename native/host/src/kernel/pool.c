/* Pool memory. */
#include "nh_kernel.h"

/* Not zero, so that a driver which relies on fresh memory's contents fails the same way every time. */
#define JUNK 0xA5
/* With these, Windows stops or raises an exception where it would have returned null. */
#define NEVER_NULL (NonPagedPoolMustSucceed | POOL_RAISE_IF_ALLOCATION_FAILURE)

static void *allocate(size_t length, bool cache_aligned, bool zeroed, bool may_fail)
{
    size_t alignment = cache_aligned ? SYSTEM_CACHE_ALIGNMENT_SIZE : MEMORY_ALLOCATION_ALIGNMENT;
    void *memory;

    nh_require_at_most(DISPATCH_LEVEL, "a pool allocator");
    if (may_fail && nh_runs_short(length))
        return NULL;
    /* A block that fits into a page never lies across two. */
    while (alignment < min(length, PAGE_SIZE))
        alignment *= 2;
    memory = nh_allocate(KIND_POOL, length, alignment, JUNK);
    return memory && zeroed ? memset(memory, 0, length) : memory;
}

PVOID NTAPI ExAllocatePool(POOL_TYPE Type, SIZE_T Length)
{
    return allocate(Length, Type & NonPagedPoolCacheAligned, Type & POOL_ZERO_ALLOCATION, !(Type & NEVER_NULL));
}

PVOID NTAPI ExAllocatePoolWithTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag)
{
    (void)Tag;
    return ExAllocatePool(Type, Length);
}

PVOID NTAPI ExAllocatePoolWithQuotaTag(POOL_TYPE Type, SIZE_T Length, ULONG Tag)
{
    return ExAllocatePoolWithTag(
        Type & POOL_QUOTA_FAIL_INSTEAD_OF_RAISE ? Type : Type | POOL_RAISE_IF_ALLOCATION_FAILURE, Length, Tag);
}

PVOID NTAPI ExAllocatePoolWithTagPriority(POOL_TYPE Type, SIZE_T Length, ULONG Tag, EX_POOL_PRIORITY Priority)
{
    (void)Priority;
    return ExAllocatePoolWithTag(Type, Length, Tag);
}

PVOID NTAPI ExAllocatePool2(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag)
{
    (void)Tag;
    return allocate(Length, Flags & POOL_FLAG_CACHE_ALIGNED, !(Flags & POOL_FLAG_UNINITIALIZED),
                    !(Flags & POOL_FLAG_RAISE_ON_FAILURE));
}

PVOID NTAPI ExAllocatePool3(POOL_FLAGS Flags, SIZE_T Length, ULONG Tag, const void *Parameters, ULONG Count)
{
    (void)Parameters, (void)Count;
    return ExAllocatePool2(Flags, Length, Tag);
}

VOID NTAPI ExFreePool(PVOID Memory)
{
    nh_free(KIND_POOL, Memory);
}

VOID NTAPI ExFreePoolWithTag(PVOID Memory, ULONG Tag)
{
    (void)Tag;
    ExFreePool(Memory);
}
