/* What NDIS remembers of the requests that succeeded: to judge indications, and to take everything down. */
#include "nh_checks.h"

typedef struct entry {
    struct entry *next;
    nh_change made_by;
} entry;

static entry *filters, *queues, *vports, *switches;

/* A malformed request can be too short for a member. */
static ULONG member_at(const ndc_request *request, size_t offset)
{
    ULONG value = 0;

    if (offset + sizeof value <= request->input_length)
        memcpy(&value, request->buffer + offset, sizeof value);
    return value;
}

#define MEMBER(type, name) member_at(request, offsetof(type, name))

nh_change nh_change_in(const ndc_request *request)
{
    nh_change change = {.oid = request->oid};

    switch (request->type == NDC_REQUEST_QUERY ? 0 : request->oid) {
    case OID_RECEIVE_FILTER_SET_FILTER:
        change.id = MEMBER(NDIS_RECEIVE_FILTER_PARAMETERS, FilterId);
        change.queue = MEMBER(NDIS_RECEIVE_FILTER_PARAMETERS, QueueId);
        break;
    case OID_RECEIVE_FILTER_CLEAR_FILTER:
        change.id = MEMBER(NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS, FilterId);
        break;
    case OID_RECEIVE_FILTER_ALLOCATE_QUEUE:
    case OID_RECEIVE_FILTER_QUEUE_PARAMETERS:
        change.id = MEMBER(NDIS_RECEIVE_QUEUE_PARAMETERS, QueueId);
        change.flags = MEMBER(NDIS_RECEIVE_QUEUE_PARAMETERS, Flags);
        break;
    case OID_RECEIVE_FILTER_FREE_QUEUE:
        change.id = MEMBER(NDIS_RECEIVE_QUEUE_FREE_PARAMETERS, QueueId);
        break;
    case OID_NIC_SWITCH_CREATE_VPORT:
        change.id = MEMBER(NDIS_NIC_SWITCH_VPORT_PARAMETERS, VPortId);
        break;
    case OID_NIC_SWITCH_DELETE_VPORT:
        change.id = MEMBER(NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS, VPortId);
        break;
    case OID_NIC_SWITCH_CREATE_SWITCH:
    case OID_NIC_SWITCH_DELETE_SWITCH:
        break;
    case OID_PNP_SET_POWER:
        change.id = member_at(request, 0);
        change.oid = change.id >= NdisDeviceStateD0 && change.id <= NdisDeviceStateD3 ? change.oid : 0;
        break;
    default:
        change.oid = 0;
    }
    return change;
}

static entry **link_to(entry **list, ULONG id)
{
    while (*list && (*list)->made_by.id != id)
        list = &(*list)->next;
    return list;
}

static void add(entry **list, const nh_change *change)
{
    entry **link = link_to(list, change->id);

    if (!*link)
        *link = nh_new(KIND_HOST, sizeof **link);
    (*link)->made_by = *change;
}

static void drop(entry **list, ULONG id)
{
    entry **link = link_to(list, id);
    entry *found = *link;

    if (found) {
        *link = found->next;
        nh_free(KIND_HOST, found);
    }
}

void nh_record(const nh_change *change)
{
    switch (change->oid) {
    case OID_RECEIVE_FILTER_SET_FILTER:
        add(&filters, change);
        break;
    case OID_RECEIVE_FILTER_CLEAR_FILTER:
        drop(&filters, change->id);
        break;
    case OID_RECEIVE_FILTER_ALLOCATE_QUEUE:
        add(&queues, change);
        break;
    case OID_RECEIVE_FILTER_QUEUE_PARAMETERS:
        /* The pages tie the duty to the flag at allocation, so a change can only lift it. */
        if (change->flags & NDIS_RECEIVE_QUEUE_PARAMETERS_FLAGS_CHANGED && *link_to(&queues, change->id))
            (*link_to(&queues, change->id))->made_by.flags &= change->flags;
        break;
    case OID_RECEIVE_FILTER_FREE_QUEUE:
        drop(&queues, change->id);
        break;
    case OID_NIC_SWITCH_CREATE_VPORT:
        add(&vports, change);
        break;
    case OID_NIC_SWITCH_DELETE_VPORT:
        drop(&vports, change->id);
        break;
    case OID_NIC_SWITCH_CREATE_SWITCH:
        add(&switches, change);
        break;
    case OID_NIC_SWITCH_DELETE_SWITCH:
        drop(&switches, change->id);
        break;
    }
}

bool nh_is_allocated_queue(ULONG queue)
{
    return queue != NDIS_DEFAULT_RECEIVE_QUEUE_ID && *link_to(&queues, queue);
}

bool nh_wants_own_indications(ULONG queue)
{
    const entry *found = *link_to(&queues, queue);

    return found && found->made_by.flags & NDIS_RECEIVE_QUEUE_PARAMETERS_PER_QUEUE_RECEIVE_INDICATION;
}

bool nh_first_in_ledger(nh_change *made_by)
{
    entry **lists[] = {&filters, &queues, &vports, &switches};

    for (size_t i = 0; i < RTL_NUMBER_OF(lists); i++) {
        if (*lists[i]) {
            *made_by = (*lists[i])->made_by;
            return true;
        }
    }
    return false;
}
