/* A pool's descriptor ring and its buffers. */
#include <stdlib.h>

#include "driver.h"

bool ring_create(ndc_adapter *adapter, uint32_t pool)
{
    receive_ring *ring = &adapter->pools[pool].ring;
    uint32_t *countdown = &adapter->failing_allocation;
    size_t buffer_size = pool_max_frame(adapter);

    memset(ring, 0, sizeof *ring);
    ring->descriptors = allocate(adapter->events, countdown, RING_SIZE * sizeof(descriptor), "a ring's descriptors");
    if (ring->descriptors == NULL)
        return false;
    ring->memory = allocate(adapter->events, countdown, RING_SIZE * buffer_size, "a ring's buffers");
    if (ring->memory == NULL) {
        free(ring->descriptors);
        return false;
    }
    for (uint32_t i = 0; i < RING_SIZE; i++)
        ring->spare[ring->spare_count++] = ring->memory + i * buffer_size;
    return true;
}

/* The packets that are held come back while the driver waits here. */
void ring_destroy(ndc_adapter *adapter, uint32_t pool)
{
    receive_ring *ring = &adapter->pools[pool].ring;

    ring->held_count = 0;
    free(ring->memory);
    free(ring->descriptors);
}

/* One descriptor stays empty, since the hardware takes a head that equals the tail for no room. */
void ring_refill(ndc_adapter *adapter, uint32_t pool)
{
    receive_ring *ring = &adapter->pools[pool].ring;

    while (ring->spare_count != 0 && (ring->next_to_post + 1) % RING_SIZE != ring->next_to_clean) {
        ring->descriptors[ring->next_to_post].buffer = ring->spare[--ring->spare_count];
        ring->next_to_post = (ring->next_to_post + 1) % RING_SIZE;
    }
    device_write(&adapter->chip, REG_RING_TAIL(pool), ring->next_to_post);
}

/* Brings the ring in step with hardware that starts from descriptor 0. */
void ring_start(ndc_adapter *adapter, uint32_t pool)
{
    receive_ring *ring = &adapter->pools[pool].ring;

    for (uint32_t at = ring->next_to_clean; at != ring->next_to_post; at = (at + 1) % RING_SIZE)
        ring->spare[ring->spare_count++] = ring->descriptors[at].buffer;
    memset(ring->descriptors, 0, RING_SIZE * sizeof(descriptor));
    ring->next_to_clean = 0;
    ring->next_to_post = 0;
    device_write64(&adapter->chip, REG_RING_BASE(pool), (uintptr_t)ring->descriptors);
    device_write(&adapter->chip, REG_RING_HEAD(pool), 0);
    ring_refill(adapter, pool);
}

void rings_take_back(ndc_adapter *adapter, bool newest_first)
{
    for (uint32_t pool = 0; pool < POOLS; pool++) {
        receive_ring *ring = &adapter->pools[pool].ring;

        if (ring->held_count == 0)
            continue;
        for (uint32_t i = 0; i < ring->held_count; i++)
            ring->spare[ring->spare_count++] = ring->held[newest_first ? ring->held_count - 1 - i : i];
        ring->held_count = 0;
        ring_refill(adapter, pool);
    }
}
