/* Queues, VPorts, VFs and power. A queue or VPort gets its ring at once, and needs no filter. */
#include "life.h"

#define VF_ID 5

static NDIS_STATUS AllocateQueue(PNDIS_RECEIVE_QUEUE_PARAMETERS Queue)
{
    Nic.Rings[Queue->QueueId].Processors = (ULONG)Queue->ProcessorAffinity.Mask;
    Nic.Rings[Queue->QueueId].Lookahead = Queue->LookaheadSize;
    return OpenRing(Queue->QueueId, Has("has large rings") ? 0x1000000 : 0);
}

static NDIS_STATUS CreateVPort(PNDIS_NIC_SWITCH_VPORT_PARAMETERS VPort)
{
    Nic.Rings[VPort->VPortId].Processors = (ULONG)VPort->ProcessorAffinity.Mask;
    if (VPort->AttachedFunctionId != NDIS_PF_FUNCTION_ID && !Has("receives for a VF"))
        return NDIS_STATUS_SUCCESS;
    return OpenRing(VPort->VPortId, 0);
}

static VOID SetAffinity(ULONG Id, const GROUP_AFFINITY *Affinity)
{
    if (!Has("keeps its processor"))
        Nic.Rings[Id].Processors = (ULONG)Affinity->Mask;
}

static NDIS_STATUS EnableVfs(USHORT Count)
{
    NDIS_STATUS status = NdisMEnableVirtualization(Nic.Handle, Count, FALSE, FALSE, Count != 0);
    USHORT words[9];

    NdisMGetBusData(Nic.Handle, PCI_WHICHSPACE_CONFIG, SRIOV_CAPABILITY, words, sizeof words);
    TELL("VF Enable %u, NumVFs %u", words[4] & 1, words[8]);
    return status;
}

static VOID AllocateVf(PNDIS_NIC_SWITCH_VF_PARAMETERS Vf)
{
    USHORT segment, command = 0;
    UCHAR bus, function;

    Vf->VFId = VF_ID;
    NdisMGetVirtualFunctionLocation(Nic.Handle, Vf->VFId, &segment, &bus, &function);
    Vf->RequestorId = NDIS_MAKE_RID(segment, bus, function);
    NdisMSetVirtualFunctionBusData(Nic.Handle, Vf->VFId, &(USHORT){PCI_ENABLE_BUS_MASTER}, 4, sizeof command);
    NdisMGetVirtualFunctionBusData(Nic.Handle, Vf->VFId, &command, 4, sizeof command);
    TELL("RID 0x%X, command %u", Vf->RequestorId, command);
}

static VOID FinishSleep(PVOID Request, NDIS_HANDLE Item)
{
    NdisFreeIoWorkItem(Item);
    NdisMSleep(1000000);
    while (Nic.Out && Has("pends its sleep for packets"))
        NdisMSleep(1000);
    NdisMOidRequestComplete(Nic.Handle, Request, NDIS_STATUS_SUCCESS);
}

static NDIS_STATUS SetPower(PNDIS_OID_REQUEST Request, NDIS_DEVICE_POWER_STATE State)
{
    TELL("to D%u in D%u", State - NdisDeviceStateD0, READ(REG_POWER));
    Nic.Asleep = State != NdisDeviceStateD0;
    if (!Nic.Asleep) {
        RefillRings();
        return NDIS_STATUS_SUCCESS;
    }
    if (Has("pends its sleep") || Has("pends its sleep for packets")) {
        NdisQueueIoWorkItem(NdisAllocateIoWorkItem(Nic.Handle), FinishSleep, Request);
        return NDIS_STATUS_PENDING;
    }
    if (Has("takes a second to sleep"))
        NdisMSleep(1000000);
    while (Nic.Out && Has("waits to sleep"))
        NdisMSleep(1000);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS Request(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    union {
        NDIS_RECEIVE_QUEUE_PARAMETERS Queue;
        NDIS_RECEIVE_QUEUE_FREE_PARAMETERS Free; /* or a VPort's */
        NDIS_NIC_SWITCH_PARAMETERS Switch;
        NDIS_NIC_SWITCH_VPORT_PARAMETERS VPort;
        NDIS_NIC_SWITCH_VF_PARAMETERS Vf;
        NDIS_SRIOV_RESET_VF_PARAMETERS ResetVf;
        NDIS_NIC_SWITCH_FREE_VF_PARAMETERS FreeVf;
        NDIS_DEVICE_POWER_STATE Power;
    } *given = Request->DATA.SET_INFORMATION.InformationBuffer;

    UNREFERENCED_PARAMETER(Context);
    if (Nic.Removed)
        return TELL("refuses"), NDIS_STATUS_NOT_ACCEPTED;
    switch (Request->DATA.Oid) {
    case OID_RECEIVE_FILTER_ALLOCATE_QUEUE:
        return AllocateQueue(&given->Queue);
    case OID_NIC_SWITCH_CREATE_VPORT:
        return CreateVPort(&given->VPort);
    case OID_NIC_SWITCH_CREATE_SWITCH:
        return EnableVfs((USHORT)given->Switch.NumVFs);
    case OID_NIC_SWITCH_DELETE_SWITCH:
        return EnableVfs(0);
    case OID_RECEIVE_FILTER_QUEUE_PARAMETERS:
        SetAffinity(given->Queue.QueueId, &given->Queue.ProcessorAffinity);
        break;
    case OID_NIC_SWITCH_VPORT_PARAMETERS:
        SetAffinity(given->VPort.VPortId, &given->VPort.ProcessorAffinity);
        break;
    case OID_NIC_SWITCH_DELETE_VPORT:
        TELL("deletes VPort %u", given->Free.QueueId);
        CloseRing(given->Free.QueueId);
        break;
    case OID_RECEIVE_FILTER_FREE_QUEUE:
        CloseRing(given->Free.QueueId);
        break;
    case OID_NIC_SWITCH_ALLOCATE_VF:
        AllocateVf(&given->Vf);
        break;
    case OID_SRIOV_RESET_VF:
        TELL("resets VF %u", given->ResetVf.VFId);
        break;
    case OID_NIC_SWITCH_FREE_VF:
        TELL("frees VF %u", given->FreeVf.VFId);
        break;
    case OID_PNP_SET_POWER:
        return SetPower(Request, given->Power);
    }
    return NDIS_STATUS_SUCCESS;
}
