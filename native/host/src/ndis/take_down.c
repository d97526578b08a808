/* Before a halt, NDIS wakes the adapter and takes down the filters, queues, VPorts and switch that are left. */
#include "nh_ndis.h"

static NDIS_OID undoing(NDIS_OID made_by)
{
    switch (made_by) {
    case OID_RECEIVE_FILTER_SET_FILTER:
        return OID_RECEIVE_FILTER_CLEAR_FILTER;
    case OID_RECEIVE_FILTER_ALLOCATE_QUEUE:
        return OID_RECEIVE_FILTER_FREE_QUEUE;
    case OID_NIC_SWITCH_CREATE_VPORT:
        return OID_NIC_SWITCH_DELETE_VPORT;
    default:
        return OID_NIC_SWITCH_DELETE_SWITCH;
    }
}

static NDIS_STATUS send(const nh_change *change)
{
    NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS filter = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof filter}, 0, change->queue, change->id};
    /* Deleting a VPort or a switch has the same layout. */
    NDIS_RECEIVE_QUEUE_FREE_PARAMETERS other = {{NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof other}, 0, change->id};

    return change->oid == OID_RECEIVE_FILTER_CLEAR_FILTER ? nh_set(change->oid, &filter, sizeof filter)
                                                          : nh_set(change->oid, &other, sizeof other);
}

bool nh_take_down(void)
{
    NDIS_DEVICE_POWER_STATE full = NdisDeviceStateD0;
    bool succeeded = !nh_ndis.tested.low_power || nh_set(OID_PNP_SET_POWER, &full, sizeof full) == NDIS_STATUS_SUCCESS;

    for (nh_change change; nh_first_in_ledger(&change);) {
        change.oid = undoing(change.oid);
        succeeded &= send(&change) == NDIS_STATUS_SUCCESS;
        /* Also after a refusal, so that it is asked for once. */
        nh_record(&change);
    }
    return succeeded;
}
