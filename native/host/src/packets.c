/*
 * The indicated packets that NDIS owns. Most go back as soon as the driver's call has ended. The last of each queue or
 * VPort is held back, as a virtual machine would hold it, to see whether freeing the queue waits for it.
 */
#include "host.h"

#define MOST_HELD 16
/* In frames from the wire. A driver whose queues share a ring must not run dry for the sake of one packet. */
#define LONGEST_HOLD 8

typedef struct held_packet {
    PNET_BUFFER_LIST list;
    const void *data;
    ULONG place;
    ULONG age;
} held_packet;

static held_packet held[MOST_HELD]; /* the oldest first */
static size_t held_count;

/* The packets that are on their way back, linked through a member that is NDIS's own. */
static PNET_BUFFER_LIST first_due, last_due;
#define OWNER(list) ((list)->NdisReserved[0])
#define NEXT_DUE(list) ((list)->NdisReserved[1])

bool nh_owns_packet(PNET_BUFFER_LIST list)
{
    return OWNER(list) == &nh.tested || OWNER(list) == &nh.peer;
}

static void make_due(PNET_BUFFER_LIST list)
{
    NEXT_DUE(list) = NULL;
    if (first_due)
        NEXT_DUE(last_due) = list;
    else
        first_due = list;
    last_due = list;
}

static void release(size_t index)
{
    make_due(held[index].list);
    memmove(held + index, held + index + 1, (--held_count - index) * sizeof *held);
}

static size_t index_of(ULONG place)
{
    size_t index = 0;

    while (index < held_count && held[index].place != place)
        index++;
    return index;
}

bool nh_holds_packet_of(ULONG place)
{
    return index_of(place) < held_count;
}

void nh_take_packet(nh_adapter *adapter, PNET_BUFFER_LIST list, ULONG place)
{
    OWNER(list) = adapter;
    if (adapter != &nh.tested || !adapter->running || place == 0) {
        make_due(list);
        return;
    }
    if (nh_holds_packet_of(place))
        release(index_of(place));
    else if (held_count == MOST_HELD)
        release(0);
    held[held_count++] = (held_packet){list, NdisGetDataBuffer(list->FirstNetBuffer, 1, NULL, 1, 0), place, 0};
}

void nh_age_packets(void)
{
    for (size_t i = 0; i < held_count; i++)
        held[i].age++;
    while (held_count && held[0].age > LONGEST_HOLD)
        release(0);
}

bool nh_release_packets(void)
{
    bool any = held_count > 0;

    while (held_count)
        release(0);
    return any;
}

bool nh_return_packet(void)
{
    PNET_BUFFER_LIST list = first_due;
    const nh_adapter *adapter;

    if (!list)
        return false;
    if (!nh_owns_packet(list))
        nh_fatal(RULE_OWNERSHIP, "a NET_BUFFER_LIST was overwritten before it was returned");
    adapter = OWNER(list);
    first_due = NEXT_DUE(list);
    OWNER(list) = list->Next = NULL;
    NH_CALL(DISPATCH_LEVEL, "MiniportReturnNetBufferLists",
            nh.miniport.ReturnNetBufferListsHandler(adapter->context, list, NDIS_RETURN_FLAGS_DISPATCH_LEVEL));
    return true;
}

void nh_check_not_in_use(const nh_block *block)
{
    bool in_use = block->kind == KIND_LIST && nh_owns_packet((PNET_BUFFER_LIST)block->data);

    for (size_t i = 0; i < held_count; i++)
        in_use |= nh_within(held[i].data, block->data, block->size);
    if (in_use)
        nh_fatal(nh_place_being_freed() ? RULE_FREE_WAITS : RULE_OWNERSHIP,
                 "%s: frees the %s of a packet that has not been returned", nh_site(),
                 block->kind == KIND_LIST ? "NET_BUFFER_LIST" : "memory");
}
