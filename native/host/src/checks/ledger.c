/* What NDIS remembers of the requests that succeeded: to judge indications, and to take everything down. */
#include "nh_checks.h"

typedef struct entry {
    struct entry *next;
    nh_change made_by;
} entry;

static entry *filters, *queues, *vports, *vfs, *switches;

/* A malformed request can be too short for a member. */
static ULONGLONG member_at(const ndc_request *request, size_t offset, size_t size)
{
    ULONGLONG value = 0;

    if (offset + size <= request->input_length)
        memcpy(&value, request->buffer + offset, size);
    return value;
}

#define MEMBER(type, name) member_at(request, offsetof(type, name), RTL_FIELD_SIZE(type, name))
#define AFFINITY(type) (MEMBER(type, ProcessorAffinity.Group) == 0 ? MEMBER(type, ProcessorAffinity.Mask) : 0)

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
        change.lookahead = MEMBER(NDIS_RECEIVE_QUEUE_PARAMETERS, LookaheadSize);
        change.affinity = AFFINITY(NDIS_RECEIVE_QUEUE_PARAMETERS);
        break;
    case OID_RECEIVE_FILTER_FREE_QUEUE:
        change.id = MEMBER(NDIS_RECEIVE_QUEUE_FREE_PARAMETERS, QueueId);
        break;
    case OID_NIC_SWITCH_CREATE_VPORT:
    case OID_NIC_SWITCH_VPORT_PARAMETERS:
        change.id = MEMBER(NDIS_NIC_SWITCH_VPORT_PARAMETERS, VPortId);
        change.flags = MEMBER(NDIS_NIC_SWITCH_VPORT_PARAMETERS, Flags);
        change.affinity = AFFINITY(NDIS_NIC_SWITCH_VPORT_PARAMETERS);
        change.on_vf = request->input_length >= NDIS_SIZEOF_NIC_SWITCH_VPORT_PARAMETERS_REVISION_1 &&
                       MEMBER(NDIS_NIC_SWITCH_VPORT_PARAMETERS, AttachedFunctionId) != NDIS_PF_FUNCTION_ID;
        break;
    case OID_NIC_SWITCH_ALLOCATE_VF:
        change.id = MEMBER(NDIS_NIC_SWITCH_VF_PARAMETERS, VFId);
        break;
    case OID_NIC_SWITCH_FREE_VF:
        change.id = MEMBER(NDIS_NIC_SWITCH_FREE_VF_PARAMETERS, VFId);
        break;
    case OID_NIC_SWITCH_DELETE_VPORT:
        change.id = MEMBER(NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS, VPortId);
        break;
    case OID_NIC_SWITCH_CREATE_SWITCH:
    case OID_NIC_SWITCH_DELETE_SWITCH:
        break;
    case OID_PNP_SET_POWER:
        change.id = member_at(request, 0, sizeof(NDIS_DEVICE_POWER_STATE));
        change.oid = change.id >= NdisDeviceStateD0 && change.id <= NdisDeviceStateD3 ? change.oid : 0;
        break;
    default:
        change.oid = 0;
    }
    return change;
}

bool nh_is_sleep(const nh_change *change)
{
    return change->oid == OID_PNP_SET_POWER && change->id != NdisDeviceStateD0;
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

static void change_queue(entry *queue, const nh_change *change)
{
    /* The pages tie the duties to the flags at allocation, so a change can only lift them. */
    if (queue && change->flags & NDIS_RECEIVE_QUEUE_PARAMETERS_FLAGS_CHANGED)
        queue->made_by.flags &= change->flags;
    if (queue && change->flags & NDIS_RECEIVE_QUEUE_PARAMETERS_PROCESSOR_AFFINITY_CHANGED)
        queue->made_by.affinity = change->affinity;
}

static void change_vport(entry *vport, const nh_change *change)
{
    if (vport && change->flags & NDIS_NIC_SWITCH_VPORT_PARAMS_PROCESSOR_AFFINITY_CHANGED)
        vport->made_by.affinity = change->affinity;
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
        change_queue(*link_to(&queues, change->id), change);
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
    case OID_NIC_SWITCH_VPORT_PARAMETERS:
        change_vport(*link_to(&vports, change->id), change);
        break;
    case OID_NIC_SWITCH_ALLOCATE_VF:
        add(&vfs, change);
        break;
    case OID_NIC_SWITCH_FREE_VF:
        drop(&vfs, change->id);
        break;
    case OID_NIC_SWITCH_CREATE_SWITCH:
        add(&switches, change);
        break;
    case OID_NIC_SWITCH_DELETE_SWITCH:
        drop(&switches, change->id);
        break;
    }
}

const nh_change *nh_find_place(ULONG id)
{
    const entry *found = id ? *link_to(queues ? &queues : &vports, id) : NULL;

    return found ? &found->made_by : NULL;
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
    entry **lists[] = {&filters, &queues, &vports, &vfs, &switches};

    for (size_t i = 0; i < RTL_NUMBER_OF(lists); i++) {
        if (*lists[i]) {
            *made_by = (*lists[i])->made_by;
            return true;
        }
    }
    return false;
}
