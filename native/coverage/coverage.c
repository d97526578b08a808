/*
 * Linked into libraries that `ndis-conform build` makes. The compiler calls these hooks from the driver's
 * code (-fsanitize-coverage=trace-pc,trace-cmp), and the fuzzer reads the result through the exports at the end.
 * src/ndis/feedback.ts says what a feature is.
 */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "ndis_conform.h"

#define SLOTS 65536u
#define MAX_FEATURES 65536u
#define MAX_CONSTANTS 2048u
#define MAX_COMPARISONS 512u
#define MAX_OPERAND 32u
/* A loop over a table would otherwise fill the log. */
#define COMPARISONS_OF_A_POINT 4u
#define CASES_OF_A_SWITCH 32u
#define MAX_SILENCED 16384u

enum { FEATURE_CODE, FEATURE_COUNT, FEATURE_CLOSENESS };
enum { KIND_CONSTANT, KIND_VARIABLE, KIND_MEMORY };

/* The closeness of equal operands. It is 0 at a point that has not been reached, and 1 for operands far apart. */
#define EQUAL 255u

typedef struct {
    uint32_t point;
    uint8_t kind, length, is_open, unused;
    uint8_t left[MAX_OPERAND], right[MAX_OPERAND];
} comparison;

typedef struct {
    uint8_t *call;
    int32_t distance;
} silenced_call;

typedef struct {
    int started;
    uint32_t previous_block, edge_count, feature_count, constant_count, comparison_count, silenced_count;
    comparison *log;
    /* By edge: how often it was run in this step, and a bit for each class of such counts that it has had. */
    uint16_t runs[SLOTS], classes[SLOTS];
    /* Those that were run in this step. */
    uint16_t edges[SLOTS];
    /* By point. */
    uint8_t closeness[SLOTS], calls[SLOTS];
    uint32_t features[MAX_FEATURES];
    uint64_t constants[MAX_CONSTANTS];
    silenced_call silenced[MAX_SILENCED];
} feedback;

/* On the heap, since the NDIS host puts a library's static data back whenever it opens an adapter. */
static feedback *state;

/* The priority puts it before a driver's constructors. A sanitizer's come earlier still, and call the hooks too. */
__attribute__((constructor(101))) static void allocate(void)
{
    if (!(state = calloc(1, sizeof *state)))
        abort();
}

#if defined(__linux__) && defined(__x86_64__)
#include <sys/mman.h>

#define CALL_LENGTH 5

/* Where the system forbids writing to code, it stays as it is. */
static int rewrite(uint8_t *call, const uint8_t code[CALL_LENGTH])
{
    static int forbidden;
    uint8_t *page = (uint8_t *)((uintptr_t)call & ~(uintptr_t)4095);
    size_t length = (size_t)(call + CALL_LENGTH - page);

    if (forbidden || (forbidden = mprotect(page, length, PROT_READ | PROT_WRITE | PROT_EXEC) != 0))
        return 0;
    memcpy(call, code, CALL_LENGTH);
    mprotect(page, length, PROT_READ | PROT_EXEC);
    return 1;
}

/* Unless it is fuzzed, a driver gains nothing from the calls in its inner loops. So they give way to a no-op. */
__attribute__((noinline)) static void silence(uint8_t *after_call, void (*hook)(void))
{
    static const uint8_t nothing[CALL_LENGTH] = {0x0F, 0x1F, 0x44, 0x00, 0x00};
    silenced_call entry = {after_call - CALL_LENGTH, 0};

    memcpy(&entry.distance, entry.call + 1, sizeof entry.distance);
    if (entry.call[0] != 0xE8 || (uintptr_t)(after_call + entry.distance) != (uintptr_t)hook)
        return;
    if (state->silenced_count < MAX_SILENCED && rewrite(entry.call, nothing))
        state->silenced[state->silenced_count++ % MAX_SILENCED] = entry;
}

static void restore_calls(void)
{
    for (uint32_t i = 0; i < state->silenced_count && i < MAX_SILENCED; i++) {
        uint8_t code[CALL_LENGTH] = {0xE8};

        memcpy(code + 1, &state->silenced[i].distance, sizeof(int32_t));
        rewrite(state->silenced[i].call, code);
    }
}
#else
#define silence(after_call, hook) ((void)(hook))
#define restore_calls() ((void)0)
#endif

/* Relative to this library, so that where it is loaded makes no difference. No two calls lie within four bytes. */
static inline uint32_t point_of(const void *after_call)
{
    return (uint32_t)(((uintptr_t)after_call - (uintptr_t)&state) / 4 % SLOTS);
}

static inline int is_started(void)
{
    return state && state->started;
}

/* Declares `point`, and leaves the hook unless the fuzzer has started. */
#define ENTER(hook)                                                                                                    \
    uint32_t point = point_of(__builtin_return_address(0));                                                            \
    if (!is_started()) {                                                                                               \
        if (state && ++state->calls[point] == 0)                                                                       \
            silence(__builtin_return_address(0), (void (*)(void))(hook));                                              \
        return;                                                                                                        \
    }

static void add_feature(uint32_t kind, uint32_t level, uint32_t slot)
{
    uint32_t at = state->feature_count;

    if (at < MAX_FEATURES)
        state->features[at] = kind << 30 | level << 16 | slot, state->feature_count = at + 1;
}

static void add_constant(uint64_t value)
{
    uint32_t at = state->constant_count;

    /* Chance finds the small ones soon enough. */
    if (value >= 8 && at < MAX_CONSTANTS)
        state->constants[at] = value, state->constant_count = at + 1;
}

void __sanitizer_cov_trace_pc(void)
{
    ENTER(__sanitizer_cov_trace_pc)
    uint32_t edge = point ^ state->previous_block;

    state->previous_block = point * 40503u % SLOTS;
    if (state->runs[edge]++ == 0)
        state->edges[state->edge_count++ % SLOTS] = (uint16_t)edge;
}

__attribute__((noinline)) static void come_closer(uint32_t point, uint32_t closeness)
{
    state->closeness[point] = (uint8_t)closeness;
    add_feature(FEATURE_CLOSENESS, closeness, point);
}

__attribute__((noinline)) static void log_comparison(uint32_t point, uint8_t kind, const void *left, const void *right,
                                                     size_t length)
{
    comparison entry = {point, kind, (uint8_t)length, state->closeness[point] != EQUAL, 0, {0}, {0}};
    uint32_t count = state->comparison_count, of_point = 0;

    memcpy(entry.left, left, length);
    memcpy(entry.right, right, length);
    if (count >= MAX_COMPARISONS || memcmp(left, right, length) == 0)
        return;
    for (uint32_t i = 0; i < count; i++) {
        const comparison *other = &state->log[i];

        if (other->point == point &&
            (++of_point == COMPARISONS_OF_A_POINT || memcmp(other->left, entry.left, 2 * MAX_OPERAND) == 0))
            return;
    }
    state->log[count] = entry;
    state->comparison_count = count + 1;
}

__attribute__((noinline)) static void log_integers(uint32_t point, uint8_t kind, uint64_t left, uint64_t right, size_t size)
{
    log_comparison(point, kind, &left, &right, size);
}

/* Each halving of the distance counts. An address is never near, wherever it lies. */
static inline void compare_with_constant(uint32_t point, uint64_t value, uint64_t constant, size_t size)
{
    uint64_t distance = value > constant ? value - constant : constant - value;
    uint32_t closeness = distance >> 12 ? 1 : EQUAL - 31 + (uint32_t)__builtin_clz(2 * (uint32_t)distance + 1);

    if (closeness > state->closeness[point]) {
        if (state->closeness[point] == 0)
            add_constant(constant);
        come_closer(point, closeness);
    }
    if (state->log)
        log_integers(point, KIND_CONSTANT, value, constant, size);
}

static inline void compare_variables(uint32_t point, uint64_t left, uint64_t right, size_t size)
{
    if (state->closeness[point] != EQUAL && left == right)
        come_closer(point, EQUAL);
    if (state->log)
        log_integers(point, KIND_VARIABLE, left, right, size);
}

#define INTEGER_HOOKS(size, type)                                                                                      \
    void __sanitizer_cov_trace_const_cmp##size(type constant, type value)                                              \
    {                                                                                                                  \
        ENTER(__sanitizer_cov_trace_const_cmp##size)                                                                   \
        compare_with_constant(point, value, constant, size);                                                           \
    }                                                                                                                  \
    void __sanitizer_cov_trace_cmp##size(type left, type right)                                                        \
    {                                                                                                                  \
        ENTER(__sanitizer_cov_trace_cmp##size)                                                                         \
        compare_variables(point, left, right, size);                                                                   \
    }

INTEGER_HOOKS(1, uint8_t)
INTEGER_HOOKS(2, uint16_t)
INTEGER_HOOKS(4, uint32_t)
INTEGER_HOOKS(8, uint64_t)

void __sanitizer_cov_trace_cmpf(float left, float right)
{
    (void)left, (void)right;
}

void __sanitizer_cov_trace_cmpd(double left, double right)
{
    (void)left, (void)right;
}

/* The table has the number of cases, their width in bits, and then the cases. Each counts as a point of its own. */
void __sanitizer_cov_trace_switch(uint64_t value, void *table)
{
    ENTER(__sanitizer_cov_trace_switch)
    const uint64_t *cases = table;

    if (state->closeness[point] == 0) {
        for (uint64_t i = 0; i < cases[0]; i++)
            add_constant(cases[2 + i]);
        come_closer(point, 1);
    }
    for (uint32_t i = 0; state->log && i < cases[0] && i < CASES_OF_A_SWITCH; i++)
        log_integers((point + (i + 1) * 40503u) % SLOTS, KIND_CONSTANT, value, cases[2 + i], 8);
}

/* Returns how many bytes are equal from the start. */
static size_t compare_memory(uint32_t point, const uint8_t *left, const uint8_t *right, size_t length)
{
    size_t same = 0;

    while (same < length && left[same] == right[same])
        same++;
    if (!is_started() || length == 0)
        return same;
    uint32_t closeness = same == length ? EQUAL : EQUAL - MAX_OPERAND - 1 + (same < MAX_OPERAND ? same : MAX_OPERAND);
    size_t from = same - same % MAX_OPERAND;

    if (closeness > state->closeness[point])
        come_closer(point, closeness);
    if (state->log && same < length)
        log_comparison(point, KIND_MEMORY, left + from, right + from, length - from < MAX_OPERAND ? length - from : MAX_OPERAND);
    return same;
}

/* A driver may bring a memcmp of its own. */
#ifdef _WIN32
#define REPLACEABLE
#else
#define REPLACEABLE __attribute__((weak))
#endif

/* `build` has the driver call this and the next by a macro. Both call the real memcmp, which a sanitizer checks. */
REPLACEABLE int __sanitizer_cov_memcmp(const void *left, const void *right, size_t length)
{
    int order = memcmp(left, right, length);

    if (is_started())
        compare_memory(point_of(__builtin_return_address(0)), left, right, length);
    return order;
}

REPLACEABLE size_t __sanitizer_cov_RtlCompareMemory(const void *left, const void *right, size_t length)
{
    size_t same = compare_memory(point_of(__builtin_return_address(0)), left, right, length);
    volatile int checked = length > 0 && memcmp(left, right, same < length ? same + 1 : length);

    (void)checked;
    return same;
}

NDC_EXPORT void ndc_feedback_start(void)
{
    restore_calls();
    state->started = 1;
}

/* Counts up to 8 are told apart, and from there each power of two. */
static uint32_t class_of(uint32_t runs)
{
    uint32_t class = runs <= 8 ? runs - 1 : 36 - (uint32_t)__builtin_clz(runs - 1);

    return class < 15 ? class : 15;
}

/* Ends a step. Lists the features that are new, of which there are at most MAX_FEATURES. */
NDC_EXPORT uint32_t ndc_feedback_features(uint32_t *features)
{
    uint32_t count;

    for (uint32_t i = 0; i < state->edge_count && i < SLOTS; i++) {
        uint32_t edge = state->edges[i], class = class_of(state->runs[edge]), known = state->classes[edge];

        state->runs[edge] = 0;
        if (known >> class & 1)
            continue;
        state->classes[edge] = (uint16_t)(known | 1u << class);
        add_feature(known ? FEATURE_COUNT : FEATURE_CODE, class, edge);
    }
    count = state->feature_count;
    memcpy(features, state->features, count * sizeof *features);
    state->edge_count = state->feature_count = state->previous_block = 0;
    return count;
}

NDC_EXPORT void ndc_feedback_know(const uint32_t *features, uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t kind = features[i] >> 30, level = features[i] >> 16 & 0x3FFF, slot = features[i] % SLOTS;

        if (kind == FEATURE_CODE || kind == FEATURE_COUNT)
            state->classes[slot] |= (uint16_t)(1u << level % 16);
        else if (kind == FEATURE_CLOSENESS && level > state->closeness[slot])
            state->closeness[slot] = (uint8_t)level;
    }
}

/* Lists the constants met for the first time since the last call, of which there are at most MAX_CONSTANTS. */
NDC_EXPORT uint32_t ndc_feedback_constants(uint64_t *values)
{
    uint32_t count = state->constant_count;

    memcpy(values, state->constants, count * sizeof *values);
    state->constant_count = 0;
    return count;
}

/* Logs up to MAX_COMPARISONS from here on, or none with a null pointer. Returns how many the log before has. */
NDC_EXPORT uint32_t ndc_feedback_log(comparison *log)
{
    uint32_t count = state->comparison_count;

    state->comparison_count = 0;
    state->log = log;
    return count;
}
