/* Allocations that the runner can make fail. */
#ifndef EXAMPLE_ALLOCATOR_H
#define EXAMPLE_ALLOCATOR_H

#include <stdbool.h>

#include "ndis_conform.h"

typedef struct {
    ndc_events *events;
    uint32_t countdown; /* the allocation that brings it to 0 fails */
} allocator;

/* Count an allocation, and tell whether it is the one to fail. `site` names it in reports. */
bool allocator_refuses(allocator *memory, const char *site);

/* Zeroed memory to pass to free, or NULL. */
void *allocator_get(allocator *memory, size_t size, const char *site);

#endif
