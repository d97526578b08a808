/*
 * The indicated packets that NDIS owns. Most go back as soon as the driver's call has ended. The last of each queue or
 * VPort is held back, as a virtual machine would hold it, to see whether freeing the queue waits for it.
 */
#include "nh_checks.h"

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

/* The two adapters. A packet that NDIS owns is marked with the address of its entry here. */
static NDIS_HANDLE owners[2];
/* The open request, if it takes down a queue or a VPort. */
static nh_change freeing;

/* The packets that are on their way back, linked through a member that is NDIS's own. */
static PNET_BUFFER_LIST first_due, last_due;
#define MARK(list) ((list)->NdisReserved[0])
#define NEXT_DUE(list) ((list)->NdisReserved[1])

bool nh_owns_packet(PNET_BUFFER_LIST list)
{
    return nh_within(MARK(list), owners, sizeof owners);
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

static bool holds_packet_of(ULONG place)
{
    return index_of(place) < held_count;
}

void nh_take_packet(PNET_BUFFER_LIST list, NDIS_HANDLE owner, ULONG place)
{
    MARK(list) = &owners[owners[0] && owners[0] != owner];
    *(NDIS_HANDLE *)MARK(list) = owner;
    if (place == 0) {
        make_due(list);
        return;
    }
    if (holds_packet_of(place))
        release(index_of(place));
    else if (held_count == MOST_HELD)
        release(0);
    held[held_count++] = (held_packet){list, nh_first_byte(list->FirstNetBuffer), place, 0};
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

PNET_BUFFER_LIST nh_next_due_packet(NDIS_HANDLE *owner)
{
    PNET_BUFFER_LIST list = first_due;

    if (!list)
        return NULL;
    if (!nh_owns_packet(list))
        nh_fatal(RULE_OWNERSHIP, "a NET_BUFFER_LIST was overwritten before it was returned");
    *owner = *(NDIS_HANDLE *)MARK(list);
    first_due = NEXT_DUE(list);
    MARK(list) = list->Next = NULL;
    return list;
}

void nh_begin_change(const nh_change *change)
{
    bool frees = change->oid == OID_RECEIVE_FILTER_FREE_QUEUE || change->oid == OID_NIC_SWITCH_DELETE_VPORT;

    freeing = frees ? *change : (nh_change){0};
}

void nh_check_completion(NDIS_STATUS status)
{
    if (status == NDIS_STATUS_SUCCESS && freeing.id && holds_packet_of(freeing.id))
        nh_fatal(RULE_FREE_WAITS, "the request succeeded while a packet of that %s had not been returned",
                 freeing.oid == OID_RECEIVE_FILTER_FREE_QUEUE ? "queue" : "VPort");
    freeing = (nh_change){0};
}

void nh_check_not_in_use(const nh_block *block)
{
    bool in_use = block->kind == KIND_LIST && nh_owns_packet((PNET_BUFFER_LIST)block->data);

    for (size_t i = 0; i < held_count; i++)
        in_use |= nh_within(held[i].data, block->data, block->size);
    if (in_use)
        nh_fatal(freeing.id ? RULE_FREE_WAITS : RULE_OWNERSHIP,
                 "%s: frees the %s of a packet that has not been returned", nh_site(),
                 block->kind == KIND_LIST ? "NET_BUFFER_LIST" : "memory");
}
