/*
 * Linked into libraries that `ndis-conform build` makes. The compiler calls these hooks from the driver's
 * code (-fsanitize-coverage=trace-pc,trace-cmp), and the fuzzer reads the result through the two exports.
 */
#include <stdint.h>
#include <string.h>

#include "ndis_conform.h"

#define POINTS 16384
#define CONSTANTS 2048

static uint8_t taken[POINTS];
static uint8_t calls[POINTS];
static uint64_t constants[CONSTANTS];

#if defined(__linux__) && defined(__x86_64__)
#include <sys/mman.h>

/*
 * The fuzzer wants only the first visit to a place, and the calls in a driver's inner loops would
 * take most of its time. So a call that keeps coming is overwritten with an instruction that does
 * nothing. Where the system forbids writing to code, the call stays.
 */
static void silence(uint8_t *after_call, void (*hook)(void))
{
    static const uint8_t nothing[5] = {0x0F, 0x1F, 0x44, 0x00, 0x00};
    static int forbidden;
    uint8_t *call = after_call - sizeof nothing;
    uint8_t *page = (uint8_t *)((uintptr_t)call & ~(uintptr_t)4095);
    int32_t distance;

    memcpy(&distance, call + 1, sizeof distance);
    if (forbidden || call[0] != 0xE8 || (uintptr_t)(after_call + distance) != (uintptr_t)hook)
        return;
    forbidden = mprotect(page, (size_t)(after_call - page), PROT_READ | PROT_WRITE | PROT_EXEC) != 0;
    if (forbidden)
        return;
    memcpy(call, nothing, sizeof nothing);
    mprotect(page, (size_t)(after_call - page), PROT_READ | PROT_EXEC);
}
#else
#define silence(after_call, hook) ((void)(hook))
#endif

/* Returns the number of the place that called a hook. */
static inline uint32_t visit(uint8_t *after_call, void (*hook)(void))
{
    /* Relative to this library, so that where it is loaded makes no difference. */
    uint32_t point = (uint32_t)((uintptr_t)after_call - (uintptr_t)taken) * 0x9E3779B1u >> 18;

    if (++calls[point] == 0)
        silence(after_call, hook);
    return point;
}

#define VISIT(hook) visit(__builtin_return_address(0), (void (*)(void))(hook))

void __sanitizer_cov_trace_pc(void)
{
    taken[VISIT(__sanitizer_cov_trace_pc)] = 1;
}

/* Two slots for each value; a value that finds both in use is not noted. */
static inline void note(uint64_t value)
{
    uint64_t *slot = &constants[(value * 0x9E3779B97F4A7C15u >> 54) * 2];

    /* Chance finds the small ones soon enough. */
    if (value < 256 || slot[0] == value)
        return;
    if (slot[0] == 0)
        slot[0] = value;
    else if (slot[1] == 0)
        slot[1] = value;
}

/* What the driver compares with a constant is worth trying. Comparisons of two variables teach nothing. */
#define COMPARISON_HOOKS(bytes, type)                                                                                  \
    void __sanitizer_cov_trace_const_cmp##bytes(type constant, type other)                                             \
    {                                                                                                                  \
        (void)other;                                                                                                   \
        VISIT(__sanitizer_cov_trace_const_cmp##bytes);                                                                 \
        note(constant);                                                                                                \
    }                                                                                                                  \
    IGNORED_HOOK(cmp##bytes, type)
#define IGNORED_HOOK(name, type)                                                                                       \
    void __sanitizer_cov_trace_##name(type left, type right)                                                           \
    {                                                                                                                  \
        VISIT(__sanitizer_cov_trace_##name);                                                                           \
        (void)left;                                                                                                    \
        (void)right;                                                                                                   \
    }

COMPARISON_HOOKS(1, uint8_t)
COMPARISON_HOOKS(2, uint16_t)
COMPARISON_HOOKS(4, uint32_t)
COMPARISON_HOOKS(8, uint64_t)
IGNORED_HOOK(cmpf, float)
IGNORED_HOOK(cmpd, double)

/* cases[0] is the number of cases, which follow from cases[2]. */
void __sanitizer_cov_trace_switch(uint64_t value, void *table)
{
    const uint64_t *cases = table;

    (void)value;
    VISIT(__sanitizer_cov_trace_switch);
    for (uint64_t i = 0; i < cases[0]; i++)
        note(cases[2 + i]);
}

/*
 * Lists the points (basic blocks, by a hash of their address) reached since the last call, and
 * forgets them. `points` has room for 16384.
 */
NDC_EXPORT uint32_t ndc_coverage_points(uint16_t *points)
{
    uint32_t count = 0;

    for (uint32_t start = 0; start < POINTS; start += 8) {
        uint64_t any;

        memcpy(&any, taken + start, 8);
        for (uint32_t point = start; any != 0 && point < start + 8; point++)
            if (taken[point])
                points[count++] = (uint16_t)point;
    }
    memset(taken, 0, sizeof taken);
    return count;
}

/* Lists the constants met since the last call, and forgets them. `values` has room for 2048. */
NDC_EXPORT uint32_t ndc_coverage_constants(uint64_t *values)
{
    uint32_t count = 0;

    for (uint32_t slot = 0; slot < CONSTANTS; slot++)
        if (constants[slot] != 0)
            values[count++] = constants[slot];
    memset(constants, 0, sizeof constants);
    return count;
}
