/* Before a halt, NDIS wakes the adapter and takes down the filters, queues, VPorts, VFs and switch that are left. */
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
    case OID_NIC_SWITCH_ALLOCATE_VF:
        return OID_NIC_SWITCH_FREE_VF;
    default:
        return OID_NIC_SWITCH_DELETE_SWITCH;
    }
}

bool nh_takes_down(NDIS_OID oid)
{
    return oid == OID_RECEIVE_FILTER_CLEAR_FILTER || oid == OID_RECEIVE_FILTER_FREE_QUEUE ||
           oid == OID_NIC_SWITCH_DELETE_VPORT || oid == OID_NIC_SWITCH_FREE_VF || oid == OID_NIC_SWITCH_DELETE_SWITCH;
}

/* It is freed whatever comes of its reset. */
static NDIS_STATUS free_vf(NDIS_SRIOV_FUNCTION_ID id)
{
    NDIS_SRIOV_RESET_VF_PARAMETERS reset = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_SRIOV_RESET_VF_PARAMETERS_REVISION_1}, id};
    NDIS_NIC_SWITCH_FREE_VF_PARAMETERS parameters = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, NDIS_SIZEOF_NIC_SWITCH_FREE_VF_PARAMETERS_REVISION_1}, 0, id};

    nh_set(OID_SRIOV_RESET_VF, &reset, sizeof reset);
    return nh_set(OID_NIC_SWITCH_FREE_VF, &parameters, sizeof parameters);
}

static NDIS_STATUS send(const nh_change *change)
{
    NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS filter = {
        {NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof filter}, 0, change->queue, change->id};
    /* Deleting a VPort or a switch has the same layout. */
    NDIS_RECEIVE_QUEUE_FREE_PARAMETERS other = {{NDIS_OBJECT_TYPE_DEFAULT, 1, sizeof other}, 0, change->id};

    if (change->oid == OID_NIC_SWITCH_FREE_VF)
        return free_vf((NDIS_SRIOV_FUNCTION_ID)change->id);
    return change->oid == OID_RECEIVE_FILTER_CLEAR_FILTER ? nh_set(change->oid, &filter, sizeof filter)
                                                          : nh_set(change->oid, &other, sizeof other);
}

bool nh_can_take_down(void)
{
    return nh_ndis.tested.interface_kind != NDC_INTERFACE_BASIC || !nh_first_in_ledger(&(nh_change){0});
}

bool nh_take_down(void)
{
    NDIS_DEVICE_POWER_STATE full = NdisDeviceStateD0;
    bool succeeded = !nh_ndis.tested.low_power || nh_set(OID_PNP_SET_POWER, &full, sizeof full) == NDIS_STATUS_SUCCESS;

    for (nh_change change; nh_first_in_ledger(&change);) {
        /* Each request has its own allowance of waiting. */
        nh_begin_call();
        change.oid = undoing(change.oid);
        succeeded &= send(&change) == NDIS_STATUS_SUCCESS;
        /* Also after a refusal, so that it is asked for once. */
        nh_record(&change);
    }
    return succeeded;
}
