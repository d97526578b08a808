/* The NIC switch, its VPorts and its VFs. VPort n is the device's queue n, and has a ring only if it is on the PF. */
#include "miniport.h"

static NDIS_SRIOV_CAPABILITIES SriovCapabilities = {
    DEFAULT_HEADER(NDIS_SRIOV_CAPABILITIES_REVISION_1, NDIS_SIZEOF_SRIOV_CAPABILITIES_REVISION_1),
    .SriovCapabilities = NDIS_SRIOV_CAPS_SRIOV_SUPPORTED | NDIS_SRIOV_CAPS_PF_MINIPORT,
};

static NDIS_NIC_SWITCH_CAPABILITIES SwitchCapabilities = {
    DEFAULT_HEADER(NDIS_NIC_SWITCH_CAPABILITIES_REVISION_2, NDIS_SIZEOF_NIC_SWITCH_CAPABILITIES_REVISION_2),
    .NicSwitchCapabilities = NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED | NDIS_NIC_SWITCH_CAPS_SINGLE_VPORT_POOL,
    .MaxNumSwitches = 1,
    .MaxNumVPorts = NIC_QUEUES,
    .MaxNumVFs = NIC_VFS,
    .MaxNumQueuePairs = NIC_QUEUES,
    .MaxNumQueuePairsPerNonDefaultVPort = 1,
    .MaxNumMacAddresses = NIC_FILTERS,
};

VOID AdvertiseSriov(const ADAPTER *Adapter, PNDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES Attributes,
                    PNDIS_RECEIVE_FILTER_CAPABILITIES Filters, PNDIS_NIC_SWITCH_CAPABILITIES Switch)
{
    Attributes->HardwareSriovCapabilities = &SriovCapabilities;
    Attributes->HardwareNicSwitchCapabilities = &SwitchCapabilities;
    if (!Adapter->SriovEnabled)
        return;
    Filters->EnabledQueueTypes = 0;
    Filters->NumQueues = 0;
    *Switch = SwitchCapabilities;
    if (!Adapter->VlanFiltering)
        Switch->NicSwitchCapabilities &= ~NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED;
    Attributes->CurrentSriovCapabilities = &SriovCapabilities;
    Attributes->CurrentReceiveFilterCapabilities = Filters;
    Attributes->CurrentNicSwitchCapabilities = Switch;
}

NDIS_STATUS CreateSwitch(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_NIC_SWITCH_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!Adapter->SriovEnabled)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (Adapter->SwitchExists || parameters->SwitchId != NDIS_DEFAULT_SWITCH_ID ||
        parameters->SwitchType != NdisNicSwitchTypeExternal || parameters->NumVFs > NIC_VFS)
        return NDIS_STATUS_INVALID_PARAMETER;
    status = NdisMEnableVirtualization(Adapter->Handle, (USHORT)parameters->NumVFs, FALSE, FALSE, TRUE);
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    Adapter->SwitchExists = TRUE;
    Adapter->VfCount = parameters->NumVFs;
    return NDIS_STATUS_SUCCESS;
}

/* Also for a halt, since the request to delete the switch is not accepted after a surprise removal. */
VOID DisableVirtualization(ADAPTER *Adapter)
{
    if (Adapter->SwitchExists)
        NdisMEnableVirtualization(Adapter->Handle, 0, FALSE, FALSE, FALSE);
    Adapter->SwitchExists = FALSE;
}

/* For a request that needs the switch. */
static NDIS_STATUS RequireSwitchObject(const ADAPTER *Adapter, REQUEST *Request, ULONG Size)
{
    NDIS_STATUS status = RequireObject(Request, Size);

    if (status != NDIS_STATUS_SUCCESS || Adapter->SwitchExists)
        return status;
    return Adapter->SriovEnabled ? NDIS_STATUS_INVALID_PARAMETER : NDIS_STATUS_NOT_SUPPORTED;
}

static BOOLEAN IsVf(const ADAPTER *Adapter, ULONG Id)
{
    return Id < NIC_VFS && Adapter->VfAllocated[Id];
}

static BOOLEAN VfHasVPort(const ADAPTER *Adapter, ULONG Id)
{
    for (ULONG vport = 1; vport < NIC_QUEUES; vport++) {
        if (Adapter->Queues[vport].Function == Id + 1)
            return TRUE;
    }
    return FALSE;
}

NDIS_STATUS DeleteSwitch(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_DELETE_SWITCH_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status =
        RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_DELETE_SWITCH_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (parameters->SwitchId != NDIS_DEFAULT_SWITCH_ID)
        return NDIS_STATUS_FILE_NOT_FOUND;
    for (ULONG id = 0; id < NIC_QUEUES; id++) {
        if (IsVf(Adapter, id) || (id != NDIS_DEFAULT_VPORT_ID && FindQueue(Adapter, id) != NULL))
            return NDIS_STATUS_FAILURE;
    }
    /* The default VPort goes with the switch, and so does any filter that is left on it. */
    ClearAllFilters(Adapter);
    DisableVirtualization(Adapter);
    return NDIS_STATUS_SUCCESS;
}

static VOID Attach(ADAPTER *Adapter, QUEUE *VPort, ULONG Function)
{
    NdisAcquireSpinLock(&Adapter->Lock);
    VPort->Function = Function;
    WRITE_NIC(Adapter, REG_RING_FUNCTION(VPort->Id), Function);
    NdisReleaseSpinLock(&Adapter->Lock);
}

NDIS_STATUS CreateVPort(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_VPORT_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_VPORT_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    ULONG function = parameters->AttachedFunctionId;
    BOOLEAN onVf = function != NDIS_PF_FUNCTION_ID;
    if (parameters->SwitchId != NDIS_DEFAULT_SWITCH_ID || parameters->NumQueuePairs != 1 ||
        parameters->VPortId >= NIC_QUEUES || FindQueue(Adapter, parameters->VPortId) != NULL)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (onVf && (!IsVf(Adapter, function) || VfHasVPort(Adapter, function)))
        return NDIS_STATUS_INVALID_PARAMETER;

    /* One on a VF works from now on. One on the PF waits to be activated. */
    QUEUE *vport = &Adapter->Queues[parameters->VPortId];
    vport->State = QueueAllocated;
    if (onVf)
        Attach(Adapter, vport, function + 1);
    else
        SetProcessor(vport, &parameters->ProcessorAffinity);
    return NDIS_STATUS_SUCCESS;
}

/* A member counts only if its changed flag is set. */
NDIS_STATUS SetVPortParameters(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_VPORT_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_VPORT_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    QUEUE *vport = FindQueue(Adapter, parameters->VPortId);
    BOOLEAN activate = (parameters->Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED) != 0;
    /* NDIS has no way back from the activated state. */
    if (vport == NULL || (activate && parameters->VPortState != NdisNicSwitchVPortStateActivated))
        return NDIS_STATUS_INVALID_PARAMETER;
    if (activate && vport->State == QueueAllocated && vport->Function == 0)
        status = RingOpen(Adapter, vport);
    if (status == NDIS_STATUS_SUCCESS && parameters->Flags & NDIS_NIC_SWITCH_VPORT_PARAMS_PROCESSOR_AFFINITY_CHANGED)
        SetProcessor(vport, &parameters->ProcessorAffinity);
    return status;
}

C_ASSERT(FIELD_OFFSET(NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS, VPortId) ==
         FIELD_OFFSET(NDIS_RECEIVE_QUEUE_FREE_PARAMETERS, QueueId));

/* This has the layout of the request to free a queue, and the same duty to wait for packets. A VF's VPort has none out.
 */
NDIS_STATUS DeleteVPort(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status =
        RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_DELETE_VPORT_PARAMETERS_REVISION_1);

    if (status == NDIS_STATUS_SUCCESS)
        status = FreeQueue(Adapter, Request);
    if (status == NDIS_STATUS_SUCCESS)
        Attach(Adapter, &Adapter->Queues[parameters->VPortId], 0);
    return status;
}

NDIS_STATUS AllocateVf(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_VF_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_VF_PARAMETERS_REVISION_1);
    NDIS_SRIOV_FUNCTION_ID id = 0;
    USHORT segment;
    UCHAR bus, function;

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (parameters->SwitchId != NDIS_DEFAULT_SWITCH_ID)
        return NDIS_STATUS_INVALID_PARAMETER;
    while (IsVf(Adapter, id))
        id++;
    if (id >= Adapter->VfCount)
        return NDIS_STATUS_FAILURE;
    NdisMGetVirtualFunctionLocation(Adapter->Handle, id, &segment, &bus, &function);
    Adapter->VfAllocated[id] = TRUE;
    parameters->VFId = id;
    parameters->RequestorId = NDIS_MAKE_RID(segment, bus, function);
    return NDIS_STATUS_SUCCESS;
}

/* A VF of this device has no state but its ring, which the guest's driver sets up anew. */
NDIS_STATUS ResetVf(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_SRIOV_RESET_VF_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_SRIOV_RESET_VF_PARAMETERS_REVISION_1);

    if (status == NDIS_STATUS_SUCCESS && !IsVf(Adapter, parameters->VFId))
        return NDIS_STATUS_INVALID_PARAMETER;
    return status;
}

NDIS_STATUS FreeVf(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_NIC_SWITCH_FREE_VF_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireSwitchObject(Adapter, Request, NDIS_SIZEOF_NIC_SWITCH_FREE_VF_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!IsVf(Adapter, parameters->VFId) || VfHasVPort(Adapter, parameters->VFId))
        return NDIS_STATUS_FILE_NOT_FOUND;
    Adapter->VfAllocated[parameters->VFId] = FALSE;
    return NDIS_STATUS_SUCCESS;
}
