#include "ring.h"

#include <stdlib.h>

#define FEWEST_BUFFERS 16u
#define MOST_BUFFERS 64u

static receive_ring *find_ring(const ndc_adapter *adapter, uint32_t id)
{
    return id < RING_COUNT ? adapter->rings[id] : NULL;
}

bool ring_open(ndc_adapter *adapter, uint32_t id)
{
    receive_ring *ring = allocator_get(&adapter->memory, sizeof *ring, "a receive ring");

    if (ring == NULL)
        return false;
    ring->buffer_count = FEWEST_BUFFERS;
    adapter->rings[id] = ring;
    return true;
}

void ring_close(ndc_adapter *adapter, uint32_t id)
{
    free(adapter->rings[id]);
    adapter->rings[id] = NULL;
}

void ring_resize(ndc_adapter *adapter, uint32_t id, uint32_t suggested)
{
    receive_ring *ring = find_ring(adapter, id);

    if (ring != NULL)
        ring->buffer_count = suggested < MOST_BUFFERS ? FEWEST_BUFFERS : MOST_BUFFERS;
}

bool ring_take_buffer(ndc_adapter *adapter, uint32_t id)
{
    receive_ring *ring = find_ring(adapter, id);

    /* A VPort on a VF has no ring here: its buffers are the guest's. */
    if (ring == NULL)
        return true;
    if (ring->buffers_out >= ring->buffer_count)
        return false;
    if (adapter->life.packets_stay_out)
        ring->buffers_out++;
    return true;
}

void ring_refill_all(ndc_adapter *adapter)
{
    for (uint32_t id = 0; id < RING_COUNT; id++) {
        if (adapter->rings[id] != NULL)
            adapter->rings[id]->buffers_out = 0;
    }
}
