/* What can happen to the adapter under test besides requests and frames, and which of it NDIS would do to this one. */
#include "nh_ndis.h"

/* NDIS halts any other adapter for a sleep, and initializes it anew. */
static bool survives_sleep(const nh_adapter *adapter)
{
    return adapter->general.PowerManagementCapabilitiesEx || adapter->general.PowerManagementCapabilities ||
           adapter->registration.AttributeFlags & NDIS_MINIPORT_ATTRIBUTES_NO_HALT_ON_SUSPEND;
}

uint32_t nh_features(void)
{
    const nh_adapter *adapter = &nh_ndis.tested;
    uint32_t features = NDC_FEATURE_BURST | NDC_FEATURE_PAUSE | NDC_FEATURE_ALLOCATION_FAILURE | NDC_FEATURE_KEYWORDS |
                        NDC_FEATURE_OFFLOAD_STATUS;

    if (nh_ndis.miniport.ReturnNetBufferListsHandler)
        features |= NDC_FEATURE_HOLD;
    if (survives_sleep(adapter))
        features |= NDC_FEATURE_SLEEP;
    if (nh_device_has_link())
        features |= NDC_FEATURE_LINK;
    if (nh_bridge)
        features |= NDC_FEATURE_REAL_TIME;
    if (nh_ndis.miniport.DevicePnPEventNotifyHandler)
        features |= NDC_FEATURE_SURPRISE_REMOVAL;
    if (adapter->interface_kind == NDC_INTERFACE_SRIOV && nh_vf_count(adapter) > 0)
        features |= NDC_FEATURE_VFS;
    return features;
}

static NDIS_STATUS restart(nh_adapter *adapter)
{
    NDIS_STATUS status = adapter->running ? NDIS_STATUS_SUCCESS : nh_restart(adapter);

    adapter->stays_paused = status != NDIS_STATUS_SUCCESS;
    nh_let_recover();
    return status;
}

static void set_link(nh_adapter *adapter, bool up)
{
    nh_set_device_link(up);
    nh_let_recover();
    if (!adapter->low_power && adapter->link_down == up)
        nh_let_recover();
}

static void remove_by_surprise(nh_adapter *adapter)
{
    NET_DEVICE_PNP_EVENT event = {
        .Header = {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_NET_DEVICE_PNP_EVENT_REVISION_1},
        .DevicePnPEvent = NdisDevicePnPEventSurpriseRemoved,
    };

    adapter->removed = adapter->stays_paused = true;
    nh_pull_device();
    if (nh_ndis.miniport.DevicePnPEventNotifyHandler)
        NH_CALL(PASSIVE_LEVEL, "MiniportDevicePnPEventNotify",
                nh_ndis.miniport.DevicePnPEventNotifyHandler(adapter->context, &event));
    nh_settle();
    nh_pause(adapter, NDIS_PAUSE_MINIPORT_DEVICE_REMOVE);
}

/* A driver may try again by a timer. Under coalescing the runner would not expect time to pass here. */
static void fail_allocation(ULONG which)
{
    bool was_short = nh_allocation_has_failed();

    nh_fail_allocation(0);
    if (was_short && !nh.runner_owns_clock && !nh_request_is_open())
        nh_let_recover();
    nh_fail_allocation(which);
}

NDIS_STATUS nh_control(uint32_t control, uint32_t argument)
{
    nh_adapter *adapter = &nh_ndis.tested;

    switch (control) {
    case NDC_CONTROL_PAUSE:
        adapter->stays_paused = true;
        nh_pause(adapter, NDIS_PAUSE_BIND_PROTOCOL);
        break;
    case NDC_CONTROL_RESTART:
        return restart(adapter);
    case NDC_CONTROL_LINK:
        set_link(adapter, argument != 0);
        break;
    case NDC_CONTROL_SURPRISE_REMOVAL:
        remove_by_surprise(adapter);
        break;
    case NDC_CONTROL_HOLD_PACKETS:
        if (nh_policy() != HOLD_ALL)
            nh_begin_with_all_buffers(HOLD_ALL);
        break;
    case NDC_CONTROL_RETURN_PACKETS:
        nh_set_policy(HOLD_LAST, argument);
        nh_let_recover();
        break;
    case NDC_CONTROL_FAIL_ALLOCATION:
        fail_allocation(argument);
        break;
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
    return NDIS_STATUS_SUCCESS;
}
