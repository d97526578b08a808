/*
 * Breakpoints in a driver's code. src/targets/breakpoints decodes it, says where they go, and reads what they note.
 * This is a library of its own, so that it is no part of the code that it watches, nor of the data that a host restores.
 */
#include "operands.h"

#include <stdlib.h>

#define INT3 0xCC
#define MOST_WATCHES 0xFFFF
#define COPY_LENGTH 32
/* In one step: for a comparison, and for all. */
#define MOST_HITS 16
#define MOST_DIFFERENCES 4
#define MOST_TRAPS 2048

enum {
    OURS = 1,     /* has had a breakpoint, which a thread may have hit just before it went */
    BLOCK = 2,    /* has one because its block has not run */
    WATCH = 4,    /* has one for its comparison */
    RELEASED = 8, /* never gets one again */
    ARMED = BLOCK | WATCH,
};

/* There is one for each byte of the image. */
typedef struct place {
    uint8_t original, state;
    uint16_t watch;
} place;

typedef struct watch {
    bp_comparison comparison;
    uint32_t offset;
    bool has_copy, was_equal;
    uint8_t hits, differences;
    const bp_pair *noted[MOST_DIFFERENCES];
} watch;

typedef struct span {
    uint32_t start, end;
} span;

typedef struct image {
    struct image *next;
    uint8_t *base;
    uint32_t size, span_count, watch_count, traps, pair_count;
    span *spans;
    place *places;
    /* A count, and then the blocks in the order in which they first ran. */
    uint32_t *reached;
    watch *watches;
    /* A comparison that is to trap again keeps its breakpoint, and runs here. */
    uint8_t (*copies)[COPY_LENGTH];
    bp_pair pairs[MOST_TRAPS];
} image;

static image *images;
static bool locked;

/* The driver may have threads. */
static void lock(void)
{
    while (__atomic_test_and_set(&locked, __ATOMIC_ACQUIRE))
        bp_yield();
}

static void unlock(void)
{
    __atomic_clear(&locked, __ATOMIC_RELEASE);
}

/* Code is writable only while the driver waits, so that a stray write of its own still crashes. */
static bool set_writable(image *code, bool writable)
{
    bool done = true;

    for (const span *part = code->spans; part < code->spans + code->span_count; part++)
        done &= bp_set_writable(code->base + part->start, part->end - part->start, writable);
    return done;
}

static void arm(image *code, uint32_t offset, uint8_t reason)
{
    place *at = &code->places[offset];

    if (at->state & RELEASED)
        return;
    if (!(at->state & ARMED))
        at->original = code->base[offset];
    at->state |= OURS | reason;
    code->base[offset] = INT3;
}

static void disarm(image *code, uint32_t offset, uint8_t reasons)
{
    place *at = &code->places[offset];

    if (at->state & ARMED && !(at->state & ARMED & ~reasons))
        code->base[offset] = at->original;
    at->state &= (uint8_t)~reasons;
}

static void disarm_one(image *code, uint32_t offset, uint8_t reasons)
{
    /* One page is quicker, but splits a mapping, and a process may have only so many. */
    if (bp_set_writable(code->base + offset, 1, true)) {
        disarm(code, offset, reasons);
        bp_set_writable(code->base + offset, 1, false);
    } else {
        set_writable(code, true);
        disarm(code, offset, reasons);
        set_writable(code, false);
    }
}

static void disarm_watches(image *code)
{
    set_writable(code, true);
    for (uint32_t i = 0; i < code->watch_count; i++)
        disarm(code, code->watches[i].offset, WATCH);
    set_writable(code, false);
}

static bool is_noted(const watch *watched, const bp_pair *pair)
{
    for (uint8_t i = 0; i < watched->differences; i++)
        if (bp_same_pair(pair, watched->noted[i]))
            return true;
    return false;
}

/* Returns whether it is to trap again. Where an operand cannot be read, the instruction has to fault in its own place. */
static bool note_operands(image *code, watch *watched, const bp_registers *registers)
{
    bp_pair *pair = &code->pairs[code->pair_count];

    if (!bp_read_pair(&watched->comparison, registers, pair))
        return false;
    pair->offset = watched->offset;
    if (pair->length == 0) {
        code->pair_count += !watched->was_equal;
        watched->was_equal = true;
    } else if (!is_noted(watched, pair)) {
        code->pair_count++;
        watched->noted[watched->differences++] = pair;
    }
    return watched->has_copy && ++watched->hits < MOST_HITS && watched->differences < MOST_DIFFERENCES;
}

static uintptr_t serve(image *code, uint32_t offset, const bp_registers *registers)
{
    place *at = &code->places[offset];
    uint8_t spent = at->state & ARMED;

    if (at->state & BLOCK) {
        code->reached[code->reached[0] + 1] = offset;
        __atomic_add_fetch(code->reached, 1, __ATOMIC_RELEASE);
    }
    if (at->state & WATCH) {
        if (note_operands(code, &code->watches[at->watch], registers))
            spent &= BLOCK;
        if (++code->traps == MOST_TRAPS)
            disarm_watches(code);
    }
    if (spent)
        disarm_one(code, offset, spent);
    return (uintptr_t)(at->state & WATCH ? code->copies[at->watch] : code->base + offset);
}

static uintptr_t claim(uintptr_t instruction, const bp_registers *registers)
{
    uintptr_t next = 0;

    lock();
    for (image *code = images; code && !next; code = code->next) {
        uintptr_t offset = instruction - (uintptr_t)code->base;
        uint8_t state = offset < code->size ? code->places[offset].state : 0;

        if (state & ARMED || (state & OURS && code->base[offset] != INT3))
            next = serve(code, (uint32_t)offset, registers);
    }
    unlock();
    return next;
}

/*
 * `spans` are in order, and lie in pages that are readable and executable and no more. `reached` has room for a count
 * and every block, and is never freed. Null if the system does not allow breakpoints.
 */
EXPORT image *ndc_breakpoints_open(uint8_t *base, const span *spans, uint32_t span_count, uint32_t *reached)
{
    image *code = calloc(1, sizeof *code);
    bool writable;

    if (!code)
        return NULL;
    code->base = base;
    code->size = spans[span_count - 1].end;
    code->reached = reached;
    code->spans = calloc(span_count, sizeof *spans);
    code->places = calloc(code->size, sizeof *code->places);
    code->watches = calloc(MOST_WATCHES, sizeof *code->watches);
    code->copies = bp_allocate_code(MOST_WATCHES * COPY_LENGTH);
    if (!code->spans || !code->places || !code->watches || !code->copies)
        return NULL;
    for (; code->span_count < span_count; code->span_count++)
        code->spans[code->span_count] = spans[code->span_count];
    writable = set_writable(code, true);
    if (!set_writable(code, false) || !writable || (!images && !bp_catch(claim)))
        return NULL;
    lock();
    code->next = images;
    images = code;
    unlock();
    return code;
}

/* A block is armed only once. */
EXPORT void ndc_breakpoints_set_blocks(image *code, const uint32_t *offsets, uint32_t count, bool armed)
{
    lock();
    if (set_writable(code, true))
        for (uint32_t i = 0; i < count; i++)
            (armed ? arm : disarm)(code, offsets[i], BLOCK);
    set_writable(code, false);
    unlock();
}

/* Gives these bytes back for good, to one who rewrites them or depends on them. */
EXPORT void ndc_breakpoints_release(image *code, uint32_t start, uint32_t end)
{
    lock();
    for (uint32_t offset = start; offset < end && offset < code->size; offset++) {
        if (code->places[offset].state & ARMED)
            disarm_one(code, offset, ARMED);
        code->places[offset].state = RELEASED;
    }
    unlock();
}

/* `copy` does what the instruction does, at any address, and goes on after it. Without one it traps once in a step. */
EXPORT void ndc_breakpoints_watch(image *code, uint32_t offset, const bp_comparison *comparison, const uint8_t *copy,
                                  uint32_t copy_length)
{
    uint32_t index = code->watch_count;

    if (index == MOST_WATCHES || copy_length > COPY_LENGTH)
        return;
    lock();
    code->watches[index] = (watch){.comparison = *comparison, .offset = offset, .has_copy = copy_length > 0};
    for (uint32_t i = 0; i < copy_length; i++)
        code->copies[index][i] = copy[i];
    code->places[offset].watch = (uint16_t)index;
    code->watch_count++;
    unlock();
}

EXPORT void ndc_breakpoints_begin_step(image *code)
{
    lock();
    code->traps = code->pair_count = 0;
    if (set_writable(code, true)) {
        for (watch *watched = code->watches; watched < code->watches + code->watch_count; watched++) {
            watched->hits = watched->differences = 0;
            arm(code, watched->offset, WATCH);
        }
    }
    set_writable(code, false);
    unlock();
}

/* Returns how many pairs there are. An equal pair is noted only the first time that its comparison has one. */
EXPORT uint32_t ndc_breakpoints_end_step(image *code)
{
    lock();
    disarm_watches(code);
    unlock();
    return code->pair_count;
}

EXPORT const bp_pair *ndc_breakpoints_pairs(image *code)
{
    return code->pairs;
}
