/* A frame's way from the wire to the driver, and from the driver's indication to the runner. */
#include "nh_ndis.h"

/* Enough for interrupt moderation, and for a driver that polls. */
#define HORIZON (100 * MILLISECOND)

LONG nh_frames_indicated;

void nh_receive(const uint8_t *frame, uint32_t length)
{
    /* A frame to a group can be indicated on several queues, each in its own time. */
    bool single = length > 0 && !ETH_IS_MULTICAST(frame);

    if (!nh_ndis.tested.low_power)
        nh_await_link(&nh_ndis.tested);
    nh_age_packets();
    nh_settle();
    nh_frames_indicated = 0;
    if (nh_device)
        nh_device->receive(frame, length);
    else
        nh_send_from_peer(frame, length);
    nh_run_short_timers(single ? &nh_frames_indicated : NULL, HORIZON);
}

static void report_frame(PNET_BUFFER_LIST list, PNET_BUFFER buffer)
{
    ULONG length = buffer->DataLength;
    const void *frame = NdisGetDataBuffer(buffer, length, NULL, 1, 0);
    void *gathered = frame ? NULL : nh_new(KIND_HOST, length);
    ndc_receive_info info = {
        .filter_id = NET_BUFFER_LIST_RECEIVE_FILTER_ID(list),
        .vlan_id = NDIS_GET_NET_BUFFER_LIST_VLAN_ID(list),
        .priority = NDIS_GET_NET_BUFFER_LIST_PRIORITY(list),
    };

    /* The two ids share their storage. */
    *(nh_ndis.tested.interface_kind == NDC_INTERFACE_SRIOV ? &info.vport_id : &info.queue_id) =
        NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list);
    if (gathered)
        nh_read_buffer(buffer, 0, gathered, length);
    if (nh.events)
        ndc_indicate_receive(nh.events, &info, frame ? frame : gathered, length);
    if (gathered)
        nh_free(KIND_HOST, gathered);
    nh_frames_indicated++;
}

ULONG nh_indicate(nh_adapter *adapter, PNET_BUFFER_LIST lists, ULONG flags)
{
    ULONG count = nh_check_chain(lists, flags, nh_ndis.miniport.ReturnNetBufferListsHandler != NULL);

    if (adapter->interface_kind == NDC_INTERFACE_VMQ)
        nh_check_queues(lists, flags);
    for (PNET_BUFFER_LIST list = lists, next; list; list = next) {
        bool may_hold = adapter == &nh_ndis.tested && adapter->running;

        next = list->Next;
        for (PNET_BUFFER buffer = list->FirstNetBuffer; buffer && adapter == &nh_ndis.tested; buffer = buffer->Next)
            report_frame(list, buffer);
        if (!(flags & NDIS_RECEIVE_FLAGS_RESOURCES))
            nh_take_packet(list, adapter, may_hold ? NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list) : 0);
    }
    return count;
}

VOID NTAPI NdisMIndicateReceiveNetBufferLists(NDIS_HANDLE Adapter, PNET_BUFFER_LIST Lists, NDIS_PORT_NUMBER Port,
                                              ULONG Count, ULONG Flags)
{
    (void)Port;
    nh_require_at_most(DISPATCH_LEVEL, __func__);
    if (Flags & NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL)
        nh_require_dispatch("NdisMIndicateReceiveNetBufferLists with NDIS_RECEIVE_FLAGS_DISPATCH_LEVEL");
    if (nh_indicate(nh_adapter_of(Adapter), Lists, Flags) != Count)
        nh_violation(RULE_WELL_FORMED, "%s: NumberOfNetBufferLists is not the length of the chain", nh_site());
}

bool nh_return_packet(void)
{
    NDIS_HANDLE owner;
    PNET_BUFFER_LIST list = nh_next_due_packet(&owner);

    if (!list)
        return false;
    NH_CALL(DISPATCH_LEVEL, "MiniportReturnNetBufferLists",
            nh_ndis.miniport.ReturnNetBufferListsHandler(((nh_adapter *)owner)->context, list,
                                                         NDIS_RETURN_FLAGS_DISPATCH_LEVEL));
    return true;
}
