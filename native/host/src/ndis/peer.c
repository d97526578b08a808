/* The wire of a software miniport: a second adapter of the same driver sends each frame. */
#include "nh_ndis.h"

#include <stdio.h>

#define HEADER_LENGTH 14
#define TAG_OFFSET 12
#define TAG_LENGTH 4
#define SHORTEST_FRAME 60
#define USUAL_LONGEST_FRAME 1514
#define DROP_ELIGIBLE 0x1000
#define VLAN_ID_MASK 0x0FFF

/* The MDL and the data follow. */
typedef struct packet {
    NET_BUFFER_LIST list;
    PVOID later_info[NH_LATER_INFO];
    NET_BUFFER buffer;
} packet;

/* The basic interface is for any miniport, whatever its second adapter can do, so there only the vector is given up. */
NH_PRINTF(1) static void give_up(const char *format, ...)
{
    char text[200];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (nh_ndis.tested.interface_kind != NDC_INTERFACE_BASIC)
        nh_limit("%s", text);
    ndc_report_no_way_in(nh.events, text);
}

/* It starts with the first frame, since many vectors send none. */
static void start_peer(void)
{
    NDIS_STATUS status;

    nh.spares_allocations = true;
    /* Some drivers make up an address from the tick count. */
    nh_wait(NULL, 2 * KeQueryTimeIncrement());
    status = nh_initialize(&nh_ndis.peer, 0);
    if (status == NDIS_STATUS_SUCCESS)
        status = nh_restart(&nh_ndis.peer);
    if (status != NDIS_STATUS_SUCCESS)
        give_up("the second adapter, which would send the frames, does not start (status 0x%08X); name a device "
                "model with --device",
                (ULONG)status);
    nh_await_link(&nh_ndis.peer);
    nh_await_link(&nh_ndis.tested);
    nh.spares_allocations = false;
}

/* `tag` is the control information of a tag that is to travel beside the data and not in it; 0 for none. */
static void send(const uint8_t *frame, uint32_t length, USHORT tag)
{
    ULONG cut = tag ? TAG_LENGTH : 0, backfill = nh_ndis.peer.general.DataBackFillSize;
    ULONG size = backfill + length - cut;
    packet *sent = nh_new(KIND_HOST, sizeof *sent + NH_MDL_ROOM(size) + size);
    PUCHAR bytes = (PUCHAR)(sent + 1) + NH_MDL_ROOM(size);

    memcpy(bytes + backfill, frame, TAG_OFFSET);
    memcpy(bytes + backfill + TAG_OFFSET, frame + TAG_OFFSET + cut, length - TAG_OFFSET - cut);
    nh_set_chain(&sent->buffer, nh_describe(sent + 1, bytes, size), backfill, length - cut);
    sent->list.FirstNetBuffer = &sent->buffer;
    sent->list.SourceHandle = &nh_ndis.peer;
    NDIS_SET_NET_BUFFER_LIST_VLAN_ID(&sent->list, tag & VLAN_ID_MASK);
    NDIS_SET_NET_BUFFER_LIST_PRIORITY(&sent->list, tag >> 13);
    NH_CALL(PASSIVE_LEVEL, "MiniportSendNetBufferLists",
            nh_ndis.miniport.SendNetBufferListsHandler(nh_ndis.peer.context, &sent->list, NDIS_DEFAULT_PORT_NUMBER, 0));
}

static bool peer_can_insert(USHORT tag)
{
    ULONG needed = tag & VLAN_ID_MASK ? NDIS_MAC_OPTION_8021Q_VLAN : NDIS_MAC_OPTION_8021P_PRIORITY;

    return tag != 0 && nh_ndis.peer.general.MacOptions & needed;
}

void nh_send_from_peer(const uint8_t *frame, uint32_t length)
{
    bool tagged;
    USHORT tag;
    ULONG longest;
    /* The longest untagged frame that has to arrive. */
    ULONG due = max(nh_ndis.tested.general.MtuSize + HEADER_LENGTH, USUAL_LONGEST_FRAME);

    /* The sender would pad it, and so alter it. */
    if (length < SHORTEST_FRAME)
        return;
    if (!nh_ndis.peer.installed)
        start_peer();
    if (!nh_ndis.peer.running)
        return;
    tagged = frame[TAG_OFFSET] == 0x81 && frame[TAG_OFFSET + 1] == 0x00;
    tag = tagged ? (USHORT)(frame[TAG_OFFSET + 2] << 8 | frame[TAG_OFFSET + 3]) : 0;
    longest = nh_ndis.peer.general.MtuSize + HEADER_LENGTH;

    if (length <= longest)
        send(frame, length, 0);
    else if (length > due + (tagged ? TAG_LENGTH : 0u) || tag & DROP_ELIGIBLE)
        return; /* any adapter may drop it */
    else if (length - TAG_LENGTH <= longest && peer_can_insert(tag))
        send(frame, length, tag); /* NDIS never sends more than the MTU, so a full frame's tag has to be inserted */
    else
        give_up("the second adapter cannot send this frame of %u bytes as it is", length);
}

VOID NTAPI NdisMSendNetBufferListsComplete(NDIS_HANDLE Adapter, PNET_BUFFER_LIST Lists, ULONG Flags)
{
    (void)Adapter, (void)Flags;
    nh_require_at_most(DISPATCH_LEVEL, __func__);
    for (PNET_BUFFER_LIST list = Lists, next; list; list = next) {
        const nh_block *block = nh_block_at(list);

        if (!block || block->kind != KIND_HOST || block->size < sizeof(packet))
            nh_fatal(RULE_OWNERSHIP, "%s: completes a send that is not pending", nh_site());
        next = list->Next;
        nh_forget_retreats(&((packet *)list)->buffer);
        nh_free(KIND_HOST, list);
    }
}

bool nh_peer_reaches_tested(void)
{
    ULONG filter = NDIS_PACKET_TYPE_DIRECTED | NDIS_PACKET_TYPE_BROADCAST;
    /* From the peer's address, with the EtherType for local experiments. */
    uint8_t frame[SHORTEST_FRAME] = {0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x02,
                                     0x4E, 0x44, 0x43, 0x00, 0x02, 0x88, 0xB5};

    nh_set(OID_GEN_CURRENT_PACKET_FILTER, &filter, sizeof filter);
    nh_receive(frame, sizeof frame);
    if (nh_frames_indicated)
        return true;
    memcpy(frame, nh_ndis.tested.general.CurrentMacAddress, ETH_LENGTH_OF_ADDRESS);
    nh_receive(frame, sizeof frame);
    return nh_frames_indicated > 0;
}
