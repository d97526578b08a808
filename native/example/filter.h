/* The filter table, and how a filter matches a frame. Depends on nothing of NDIS. */
#ifndef EXAMPLE_FILTER_H
#define EXAMPLE_FILTER_H

#include "frame.h"

#define FILTER_SLOTS 32u
#define FILTER_MAX_TESTS 12u

typedef enum { FILTER_EQUAL, FILTER_MASK_EQUAL, FILTER_NOT_EQUAL } filter_comparison;

typedef struct {
    frame_field field;
    filter_comparison comparison;
    uint64_t value;  /* the mask, under FILTER_MASK_EQUAL */
    uint64_t result; /* used by FILTER_MASK_EQUAL only */
} filter_test;

typedef struct {
    uint32_t id; /* 0 marks a free slot */
    uint32_t queue_id;
    uint32_t vport_id;
    uint32_t coalescing_delay; /* milliseconds */
    bool untagged_or_zero;     /* match no frame that has a nonzero VLAN id */
    bool inner;                /* test the frame inside an NVGRE frame */
    uint32_t test_count;       /* at least 1 */
    filter_test tests[FILTER_MAX_TESTS];
} receive_filter;

/* Zeroed memory is an empty table. A filter keeps its slot until it is cleared. */
typedef struct {
    receive_filter slots[FILTER_SLOTS];
} filter_table;

/* Return NULL if no filter has that id. */
receive_filter *filter_find(filter_table *table, uint32_t id);

/* Return NULL if the first `limit` slots are all taken. */
receive_filter *filter_free_slot(filter_table *table, uint32_t limit);

void filter_clear(receive_filter *filter);

bool filter_any_on(const filter_table *table, uint32_t queue_id, uint32_t vport_id);

/* A free slot matches nothing. */
bool filter_matches(const receive_filter *filter, const parsed_frame *frame);

#endif
