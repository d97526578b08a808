/* Makes one of the driver's allocations fail, when the runner asks for that. */
#include "nh_kernel.h"

/* Of allocations that repeat one call, these count, and then each power of two. */
#define FIRST_REPEATS 8
#define MOST_CALLS 256

/* The depth of the stack and the size tell apart the callers of a driver's own allocator. */
typedef struct call {
    const char *site;
    const void *depth;
    size_t size;
    ULONG repeats;
} call;

static call calls[MOST_CALLS];
static size_t call_count;
static ULONG countdown;
static bool has_failed, has_ever_failed;

void nh_fail_allocation(ULONG which)
{
    countdown = which;
    call_count = 0;
    has_failed = false;
}

bool nh_allocation_has_failed(void)
{
    return has_failed;
}

bool nh_has_been_short(void)
{
    return has_ever_failed;
}

/* The last entry stands for all calls that find no room. */
static call *entry_for(call made)
{
    for (call *known = calls; known < calls + call_count; known++)
        if (known->site == made.site && known->depth == made.depth && known->size == made.size)
            return known;
    if (call_count < MOST_CALLS)
        calls[call_count++] = made;
    return &calls[call_count - 1];
}

bool nh_runs_short(size_t size)
{
    ULONG repeats;

    if (countdown == 0 || nh.spares_allocations)
        return false;
    repeats = ++entry_for((call){nh.site, __builtin_frame_address(0), size, 0})->repeats;
    if ((repeats > FIRST_REPEATS && repeats & (repeats - 1)) || --countdown > 0)
        return false;
    has_failed = has_ever_failed = true;
    if (nh.events)
        ndc_report_no_memory(nh.events, nh_site());
    return true;
}
