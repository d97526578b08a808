/* The packets that are on their way back to the driver, and the chains in which they go. */
#include "nh_checks.h"

#define LONGEST_SHUFFLED_CHAIN 5

static nh_packets due;

void nh_append_packet(nh_packets *packets, nh_packet packet)
{
    if (packets->count == packets->room) {
        nh_packet *old = packets->at;

        packets->room = max(2 * packets->room, 16);
        packets->at = nh_new(KIND_HOST, packets->room * sizeof packet);
        if (old) {
            memcpy(packets->at, old, packets->count * sizeof packet);
            nh_free(KIND_HOST, old);
        }
    }
    packets->at[packets->count++] = packet;
}

const nh_packets *nh_due_packets(void)
{
    return &due;
}

void nh_return_alone(nh_packet packet)
{
    packet.joins_previous = false;
    nh_append_packet(&due, packet);
}

/* The pages leave open whether a queue with indications of its own gets returns of its own, so it does. */
static bool may_follow(const nh_packet *previous, const nh_packet *packet)
{
    return previous->owner == packet->owner &&
           (previous->place == packet->place ||
            !(nh_wants_own_indications(previous->place) || nh_wants_own_indications(packet->place)));
}

void nh_return_in_chain(nh_packet packet)
{
    packet.joins_previous = due.count > due.first && may_follow(&due.at[due.count - 1], &packet);
    nh_append_packet(&due, packet);
}

static void return_reversed(const nh_packets *packets)
{
    for (size_t left = packets->count; left > 0; left--) {
        packets->at[left - 1].at_passive_level = true;
        nh_return_in_chain(packets->at[left - 1]);
    }
}

/* The same order in every run. The chains have one packet, then two and so on, and take turns at the two IRQLs. */
static void return_shuffled(const nh_packets *packets)
{
    uint32_t state = 1, chains = 0, room = 0;

    for (size_t left = packets->count; left > 0; left--, room--) {
        nh_packet *drawn, packet;
        bool starts_chain = room == 0;

        state = state * 1664525 + 1013904223;
        drawn = &packets->at[(state >> 8) % left];
        packet = *drawn;
        *drawn = packets->at[left - 1];
        if (starts_chain)
            room = chains++ % LONGEST_SHUFFLED_CHAIN + 1;
        packet.at_passive_level = chains % 2;
        (starts_chain ? nh_return_alone : nh_return_in_chain)(packet);
    }
}

static void return_by_queue(const nh_packets *packets)
{
    for (size_t left = packets->count, kept; left > 0; left = kept) {
        ULONG place = packets->at[0].place;

        kept = 0;
        for (size_t i = 0; i < left; i++) {
            nh_packet packet = packets->at[i];

            packet.is_sorted = true;
            if (packet.place != place)
                packets->at[kept++] = packet;
            else
                (i == 0 ? nh_return_alone : nh_return_in_chain)(packet);
        }
    }
}

void nh_return_all(nh_packets *packets, ULONG way)
{
    if (way == NDC_RETURN_REVERSED)
        return_reversed(packets);
    else if (way == NDC_RETURN_SHUFFLED)
        return_shuffled(packets);
    else if (way == NDC_RETURN_BY_QUEUE)
        return_by_queue(packets);
    else
        for (size_t i = 0; i < packets->count; i++)
            nh_return_in_chain(packets->at[i]);
    packets->count = 0;
}

bool nh_next_due_chain(nh_packet *head)
{
    PNET_BUFFER_LIST *link = &head->list;

    if (due.count == 0)
        return false;
    *head = due.at[due.first];
    do {
        const nh_packet *packet = &due.at[due.first++];

        nh_give_up_packet(packet);
        *link = packet->list;
        link = &packet->list->Next;
    } while (due.first < due.count && due.at[due.first].joins_previous);
    *link = NULL;
    if (due.first == due.count)
        due.first = due.count = 0;
    return true;
}
