#include "life.h"

#include "coalescing.h"
#include "ring.h"

#define LINK_SPEED 10000000000ull

uint32_t ndc_features(ndc_adapter *adapter)
{
    (void)adapter;
    return NDC_FEATURE_BURST | NDC_FEATURE_HOLD | NDC_FEATURE_PAUSE | NDC_FEATURE_SLEEP | NDC_FEATURE_LINK |
           NDC_FEATURE_SURPRISE_REMOVAL | NDC_FEATURE_ALLOCATION_FAILURE | NDC_FEATURE_VFS | NDC_FEATURE_VF_FRAMES |
           NDC_FEATURE_KEYWORDS | NDC_FEATURE_OFFLOAD_STATUS;
}

void life_report_link(ndc_adapter *adapter)
{
    life_state *life = &adapter->life;
    NDIS_LINK_STATE state = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof state},
        .MediaConnectState = life->cable_out ? MediaConnectStateDisconnected : MediaConnectStateConnected,
        .MediaDuplexState = MediaDuplexStateFull,
        .XmitLinkSpeed = LINK_SPEED,
        .RcvLinkSpeed = LINK_SPEED,
    };

    if (adapter->low_power || life->cable_out == life->cable_out_reported)
        return;
    life->cable_out_reported = life->cable_out;
    coalescing_flush(adapter);
    ndc_indicate_status(adapter->events, NDIS_STATUS_LINK_STATE, &state, sizeof state);
}

/* A paused adapter indicates nothing, so the frames in its coalescing buffer are lost. */
static void pause_adapter(ndc_adapter *adapter)
{
    adapter->life.paused = true;
    coalescing_flush(adapter);
    ring_refill_all(adapter);
}

ndc_status ndc_control(ndc_adapter *adapter, uint32_t control, uint32_t argument)
{
    switch (control) {
    case NDC_CONTROL_PAUSE:
        pause_adapter(adapter);
        break;
    case NDC_CONTROL_RESTART:
        adapter->life.paused = false;
        break;
    case NDC_CONTROL_LINK:
        adapter->life.cable_out = argument == 0;
        life_report_link(adapter);
        break;
    case NDC_CONTROL_SURPRISE_REMOVAL:
        adapter->life.removed = true;
        pause_adapter(adapter);
        break;
    case NDC_CONTROL_HOLD_PACKETS:
        adapter->life.packets_stay_out = true;
        break;
    case NDC_CONTROL_RETURN_PACKETS:
        adapter->life.packets_stay_out = false;
        ring_refill_all(adapter);
        break;
    case NDC_CONTROL_FAIL_ALLOCATION:
        adapter->memory.countdown = argument;
        break;
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
    return NDIS_STATUS_SUCCESS;
}

/* No buffer comes back until the last frame has arrived. How many DPCs then indicate them does not show in the ABI. */
void ndc_receive_burst(ndc_adapter *adapter, const ndc_frame *frames, uint32_t count, uint32_t throttle)
{
    bool held_by_ndis = adapter->life.packets_stay_out;

    (void)throttle;
    adapter->life.packets_stay_out = true;
    for (uint32_t i = 0; i < count; i++)
        ndc_receive(adapter, frames[i].data, frames[i].length);
    adapter->life.packets_stay_out = held_by_ndis;
    if (!held_by_ndis)
        ring_refill_all(adapter);
}
