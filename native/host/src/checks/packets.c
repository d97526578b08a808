/*
 * The indicated packets that NDIS owns. Most go back as soon as the driver's call has ended. The last of each queue or
 * VPort is held back, as a virtual machine would hold it, to see whether freeing the queue waits for it. The runner can
 * have them all held.
 */
#include "nh_checks.h"

#define MOST_LAST_PACKETS 16
/* More than any ring has. A driver that allocates each packet anew never runs dry. */
#define MOST_HELD 16384
/* In frames from the wire. A driver whose queues share a ring must not run dry for the sake of one packet. */
#define LONGEST_HOLD 8

static nh_packets held; /* the oldest first */
static nh_return_policy policy;
/* The request that is open, and whether it had to be given the held packets. */
static nh_change open_change;
static bool released_for_change;

/* A packet that NDIS owns has this file's address in a member that is NDIS's own. */
#define MARK(list) ((list)->NdisReserved[0])

bool nh_owns_packet(PNET_BUFFER_LIST list)
{
    return MARK(list) == &held;
}

static uint64_t digest_of(const uint8_t *data, ULONG length)
{
    uint64_t digest = 0, word;
    ULONG at = 0;

    for (; at + sizeof word <= length; at += sizeof word) {
        memcpy(&word, data + at, sizeof word);
        digest = digest * 0x100000001B3u + word;
    }
    for (; at < length; at++)
        digest = digest * 0x100000001B3u + data[at];
    return digest;
}

void nh_give_up_packet(const nh_packet *packet)
{
    if (!nh_owns_packet(packet->list))
        nh_fatal(RULE_OWNERSHIP, "a NET_BUFFER_LIST was overwritten before it was returned");
    if (digest_of(packet->data, packet->length) != packet->digest)
        nh_fatal(RULE_OWNERSHIP,
                 "%s: the data of a packet indicated here was overwritten, by the driver or by DMA, before it was "
                 "returned",
                 nh_place(packet->site));
    MARK(packet->list) = NULL;
}

static void release(size_t index)
{
    nh_return_alone(held.at[index]);
    memmove(held.at + index, held.at + index + 1, (--held.count - index) * sizeof *held.at);
}

static size_t index_of(ULONG place)
{
    size_t index = 0;

    while (index < held.count && held.at[index].place != place)
        index++;
    return index;
}

static bool holds_packet_of(ULONG place)
{
    return index_of(place) < held.count;
}

static void make_room_for_last(ULONG place)
{
    if (holds_packet_of(place))
        release(index_of(place));
    else if (held.count == MOST_LAST_PACKETS)
        release(0);
}

void nh_take_packet(PNET_BUFFER_LIST list, NDIS_HANDLE owner, bool may_hold)
{
    nh_packet packet = {
        .list = list,
        .owner = owner,
        .site = nh.site,
        .mdl = list->FirstNetBuffer->CurrentMdl,
        .place = NET_BUFFER_LIST_RECEIVE_QUEUE_ID(list),
    };

    packet.data = nh_first_piece(list->FirstNetBuffer, &packet.length);
    packet.digest = digest_of(packet.data, packet.length);
    MARK(list) = &held;
    if (may_hold && policy == HOLD_ALL) {
        if (held.count == MOST_HELD)
            nh_release_packets();
        nh_append_packet(&held, packet);
    } else if (may_hold && policy == HOLD_LAST && packet.place != 0 && !nh_has_been_short()) {
        make_room_for_last(packet.place);
        nh_append_packet(&held, packet);
    } else if (policy == HOLD_NONE) {
        nh_return_in_chain(packet);
    } else {
        nh_return_alone(packet);
    }
}

nh_return_policy nh_policy(void)
{
    return policy;
}

void nh_set_policy(nh_return_policy wanted, ULONG way)
{
    nh_return_all(&held, way);
    policy = wanted;
}

bool nh_holds_packets(void)
{
    return held.count > 0;
}

void nh_age_packets(void)
{
    if (policy != HOLD_LAST)
        return;
    for (size_t i = 0; i < held.count; i++)
        held.at[i].age++;
    while (held.count && held.at[0].age > LONGEST_HOLD)
        release(0);
}

bool nh_release_packets(void)
{
    bool any = held.count > 0;

    if (policy == HOLD_ALL)
        nh_return_all(&held, NDC_RETURN_IN_ORDER);
    while (held.count)
        release(0);
    released_for_change |= any;
    return any;
}

void nh_begin_change(const nh_change *change)
{
    open_change = *change;
    released_for_change = false;
}

/* The queue or VPort that the open request takes down; 0 for none. */
static ULONG place_being_freed(void)
{
    bool frees = open_change.oid == OID_RECEIVE_FILTER_FREE_QUEUE || open_change.oid == OID_NIC_SWITCH_DELETE_VPORT;

    return frees ? open_change.id : 0;
}

void nh_check_completion(NDIS_STATUS status)
{
    if (status == NDIS_STATUS_SUCCESS && place_being_freed() && holds_packet_of(place_being_freed()))
        nh_fatal(RULE_FREE_WAITS, "the request succeeded while a packet of that %s had not been returned",
                 open_change.oid == OID_RECEIVE_FILTER_FREE_QUEUE ? "queue" : "VPort");
    if (nh_is_sleep(&open_change) && released_for_change)
        nh_violation(RULE_SLEEP_NO_WAIT,
                     "OID_PNP_SET_POWER for a low power state was completed only after the packets had been returned");
    open_change = (nh_change){0};
}

void nh_check_pause_completion(void)
{
    if (held.count)
        nh_fatal(RULE_PAUSE_WAITS, "%s: the pause was completed while a packet indicated here had not been returned",
                 nh_place(held.at[0].site));
}

static void check_not_among(const nh_packets *packets, const nh_block *block)
{
    for (size_t i = packets->first; i < packets->count; i++) {
        const nh_packet *packet = &packets->at[i];
        const char *part = packet->list == (void *)block->data                 ? "NET_BUFFER_LIST"
                           : nh_within(packet->data, block->data, block->size) ? "memory"
                           : packet->mdl == (void *)block->data                ? "MDL"
                                                                               : NULL;

        if (part)
            nh_fatal(place_being_freed() ? RULE_FREE_WAITS : RULE_OWNERSHIP,
                     "%s: frees the %s of a packet that has not been returned", nh_site(), part);
    }
}

void nh_check_not_in_use(const nh_block *block)
{
    check_not_among(&held, block);
    check_not_among(nh_due_packets(), block);
}
