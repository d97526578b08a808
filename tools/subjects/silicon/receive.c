/* The deferred procedure that empties the rings. It also plays the guest's driver for the ring of a VF. */
#include "driver.h"

#define PRIORITY_SHIFT 13u

/* False if the frame is not wanted after all. */
static bool indicate(ndc_adapter *adapter, const pool_state *state, const descriptor *slot)
{
    ndc_receive_info info = {0};

    if ((slot->status & DESCRIPTOR_HASHED) && !multicast_listed(adapter, mac_value(slot->buffer)))
        return false;
    if (adapter->config.sriov)
        info.vport_id = state->id;
    else
        info.queue_id = state->id;
    if (slot->status & DESCRIPTOR_STRIPPED) {
        info.vlan_id = slot->tag & VLAN_ID_MASK;
        info.priority = (uint8_t)(slot->tag >> PRIORITY_SHIFT);
    }
    ndc_indicate_receive(adapter->events, &info, slot->buffer, slot->length);
    return true;
}

/* Returns what is left of the budget. */
static uint32_t clean_ring(ndc_adapter *adapter, uint32_t pool, uint32_t budget)
{
    pool_state *state = &adapter->pools[pool];
    receive_ring *ring = &state->ring;

    while (budget != 0 && (ring->descriptors[ring->next_to_clean].status & DESCRIPTOR_DONE)) {
        descriptor *slot = &ring->descriptors[ring->next_to_clean];

        if (indicate(adapter, state, slot) && adapter->holding && state->function == NDIS_PF_FUNCTION_ID)
            ring->held[ring->held_count++] = slot->buffer;
        else
            ring->spare[ring->spare_count++] = slot->buffer;
        slot->status = 0;
        ring->next_to_clean = (ring->next_to_clean + 1) % RING_SIZE;
        budget--;
    }
    ring_refill(adapter, pool);
    return budget;
}

/* A pool that uses up the budget may have more, so it keeps its bit for the next call. */
static void run_dpc(ndc_adapter *adapter, uint32_t budget)
{
    for (uint32_t pool = 0; pool < POOLS && budget != 0; pool++) {
        if (!(adapter->pools_with_work & POOL_BIT(pool)))
            continue;
        budget = clean_ring(adapter, pool, budget);
        if (budget != 0)
            adapter->pools_with_work &= ~POOL_BIT(pool);
    }
}

static void interrupt(ndc_adapter *adapter, uint32_t throttle)
{
    adapter->pools_with_work |= device_read64(&adapter->chip, REG_CAUSE);
    while (adapter->pools_with_work != 0)
        run_dpc(adapter, throttle != 0 ? throttle : UINT32_MAX);
}

void ndc_receive(ndc_adapter *adapter, const uint8_t *frame, uint32_t length)
{
    device_receive(&adapter->chip, frame, length);
    interrupt(adapter, 0);
}

void ndc_receive_burst(ndc_adapter *adapter, const ndc_frame *frames, uint32_t count, uint32_t throttle)
{
    for (uint32_t i = 0; i < count; i++) {
        if (device_receive(&adapter->chip, frames[i].data, frames[i].length))
            continue;
        /* Flow control holds the wire while the driver makes room. If it can make none, the frame is lost. */
        interrupt(adapter, throttle);
        device_receive(&adapter->chip, frames[i].data, frames[i].length);
    }
    interrupt(adapter, throttle);
}
