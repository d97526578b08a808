/* A frame's way from the wire to the driver, and from the driver's indication to the runner. */
#include "nh_ndis.h"

/* Enough for interrupt moderation, and for a driver that polls. */
#define HORIZON (100 * MILLISECOND)
/* A driver that still finds frames after so many horizons makes them up. */
#define MOST_BURST_ROUNDS 2048

LONG nh_frames_indicated;
bool nh_has_lent_packets;

static void put_on_wire(const uint8_t *frame, uint32_t length)
{
    if (nh_device)
        nh_device->receive(frame, length);
    else
        nh_send_from_peer(frame, length);
}

void nh_receive(const uint8_t *frame, uint32_t length)
{
    /* A frame to a group can be indicated on several queues, each in its own time. */
    bool single = length > 0 && !ETH_IS_MULTICAST(frame);

    if (!nh_ndis.tested.low_power) {
        nh_await_link(&nh_ndis.tested);
        nh_age_packets();
    }
    nh_settle();
    nh_frames_indicated = 0;
    put_on_wire(frame, length);
    nh_glance_at_device();
    nh_run_short_timers(single ? &nh_frames_indicated : NULL, HORIZON);
}

void nh_begin_with_all_buffers(nh_return_policy policy)
{
    nh_release_packets();
    /* A driver may refill its ring by a timer. */
    nh_run_short_timers(NULL, HORIZON);
    nh_set_policy(policy, NDC_RETURN_IN_ORDER);
    nh_settle();
}

void nh_receive_burst(const ndc_frame *frames, uint32_t count, uint32_t throttle)
{
    bool holds_all = nh_policy() == HOLD_ALL;

    if (!nh_ndis.tested.low_power)
        nh_await_link(&nh_ndis.tested);
    if (!holds_all)
        nh_begin_with_all_buffers(HOLD_NONE);
    /* Before 6.20, the argument of a DPC that carries it is reserved. */
    nh_throttle = nh_ndis_version() < NDC_NDIS_620 ? 0 : throttle;
    for (uint32_t i = 0; i < count; i++)
        put_on_wire(frames[i].data, frames[i].length);
    for (int round = 0; round < MOST_BURST_ROUNDS && (round == 0 || nh_frames_indicated); round++) {
        nh_frames_indicated = 0;
        nh_pass_time(HORIZON);
    }
    nh_throttle = 0;
    if (holds_all)
        return;
    nh_set_policy(HOLD_LAST, NDC_RETURN_IN_ORDER);
    /* The ring may have run dry. */
    nh_let_recover();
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
    bool is_tested = adapter == &nh_ndis.tested;

    if (adapter->interface_kind == NDC_INTERFACE_VMQ)
        nh_check_queues(lists, flags);
    for (PNET_BUFFER_LIST list = lists; list; list = list->Next) {
        if (is_tested) {
            nh_check_source(list, adapter);
            nh_check_place(list, flags);
            nh_lists_in_dpc++;
        }
        for (PNET_BUFFER buffer = list->FirstNetBuffer; buffer && is_tested; buffer = buffer->Next)
            report_frame(list, buffer);
        if (flags & NDIS_RECEIVE_FLAGS_RESOURCES)
            nh_has_lent_packets = true;
        else
            nh_take_packet(list, adapter, is_tested && adapter->running);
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
    nh_packet head;
    const nh_adapter *adapter;
    ULONG flags;

    if (!nh_next_due_chain(&head))
        return false;
    adapter = head.owner;
    flags = head.at_passive_level ? 0 : NDIS_RETURN_FLAGS_DISPATCH_LEVEL;
    if (head.is_sorted && adapter->interface_kind == NDC_INTERFACE_VMQ)
        flags |= NDIS_RETURN_FLAGS_SINGLE_QUEUE;
    NH_CALL(head.at_passive_level ? PASSIVE_LEVEL : DISPATCH_LEVEL, "MiniportReturnNetBufferLists",
            nh_ndis.miniport.ReturnNetBufferListsHandler(adapter->context, head.list, flags));
    return true;
}
