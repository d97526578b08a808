/* The life of a VM queue: allocate, complete the allocation, change parameters, free. */
#include "miniport.h"

QUEUE *FindQueue(ADAPTER *Adapter, ULONG Id)
{
    return Id < NIC_POOLS && Adapter->Queues[Id].State != QueueAbsent ? &Adapter->Queues[Id] : NULL;
}

NDIS_STATUS AllocateQueue(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_RECEIVE_QUEUE_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (parameters->QueueType != NdisReceiveQueueTypeVMQueue || parameters->QueueId >= NIC_POOLS ||
        FindQueue(Adapter, parameters->QueueId) != NULL)
        return NDIS_STATUS_INVALID_PARAMETER;
    Adapter->Queues[parameters->QueueId].State = QueueAllocated;
    SetProcessor(&Adapter->Queues[parameters->QueueId], &parameters->ProcessorAffinity);
    parameters->MSIXTableEntry = parameters->QueueId;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS CompleteAllocation(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY array = (PVOID)Request->Buffer;
    NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS element;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY_REVISION_1);

    if (status == NDIS_STATUS_SUCCESS) {
        status = RequireObjectArray(Request, array->FirstElementOffset, array->NumElements, array->ElementSize,
                                    sizeof element);
    }
    if (status != NDIS_STATUS_SUCCESS)
        return status;
    for (ULONG i = 0; i < array->NumElements; i++) {
        NdisMoveMemory(&element, Request->Buffer + array->FirstElementOffset + i * array->ElementSize, sizeof element);
        if (FindQueue(Adapter, element.QueueId) == NULL)
            return NDIS_STATUS_INVALID_PARAMETER;
    }
    for (ULONG i = 0; i < array->NumElements; i++) {
        PUCHAR place = Request->Buffer + array->FirstElementOffset + i * array->ElementSize;

        NdisMoveMemory(&element, place, sizeof element);
        QUEUE *queue = &Adapter->Queues[element.QueueId];
        element.CompletionStatus = queue->State == QueueReady ? NDIS_STATUS_SUCCESS : RingOpen(Adapter, queue);
        NdisMoveMemory(place, &element, sizeof element);
    }
    return NDIS_STATUS_SUCCESS;
}

/* A member counts only if its changed flag is set. The buffer count and the name are of no use to this driver. */
NDIS_STATUS SetQueueParameters(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_RECEIVE_QUEUE_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_1);

    if (status == NDIS_STATUS_SUCCESS && FindQueue(Adapter, parameters->QueueId) == NULL)
        return NDIS_STATUS_INVALID_PARAMETER;
    if (status == NDIS_STATUS_SUCCESS && parameters->Flags & NDIS_RECEIVE_QUEUE_PARAMETERS_PROCESSOR_AFFINITY_CHANGED)
        SetProcessor(&Adapter->Queues[parameters->QueueId], &parameters->ProcessorAffinity);
    return status;
}

static VOID StopDma(ADAPTER *Adapter, QUEUE *Queue)
{
    NDIS_RECEIVE_QUEUE_STATE state = {
        DEFAULT_HEADER(NDIS_RECEIVE_QUEUE_STATE_REVISION_1, NDIS_SIZEOF_NDIS_RECEIVE_QUEUE_STATE_REVISION_1),
        .QueueId = Queue->Id,
        .QueueState = NdisReceiveQueueOperationalStateDmaStopped,
    };

    NdisAcquireSpinLock(&Adapter->Lock);
    Queue->State = QueueFreeing;
    RingStop(Adapter, Queue);
    NdisReleaseSpinLock(&Adapter->Lock);
    IndicateStatus(Adapter, NDIS_STATUS_RECEIVE_QUEUE_STATE, &state, sizeof state);
}

static VOID ReleaseQueue(ADAPTER *Adapter, QUEUE *Queue)
{
    RingFree(Adapter, Queue);
    Queue->State = QueueAbsent;
}

/* While NDIS holds frames of the queue the request stays pending, and ReturnFrames has it finished. */
NDIS_STATUS FreeQueue(ADAPTER *Adapter, REQUEST *Request)
{
    PNDIS_RECEIVE_QUEUE_FREE_PARAMETERS parameters = (PVOID)Request->Buffer;
    NDIS_STATUS status = RequireObject(Request, NDIS_SIZEOF_RECEIVE_QUEUE_FREE_PARAMETERS_REVISION_1);

    if (status != NDIS_STATUS_SUCCESS)
        return status;

    QUEUE *queue = FindQueue(Adapter, parameters->QueueId);
    if (queue == NULL || queue->Id == NDIS_DEFAULT_RECEIVE_QUEUE_ID || QueueHasFilter(Adapter, queue))
        return NDIS_STATUS_INVALID_PARAMETER;
    StopDma(Adapter, queue);

    NdisAcquireSpinLock(&Adapter->Lock);
    BOOLEAN pending = queue->IndicatedCount != 0;
    if (pending) {
        Request->Original->DATA.SET_INFORMATION.BytesRead = Request->BytesUsed;
        Adapter->FreeRequest = Request->Original;
        Adapter->FreeingQueue = queue;
    }
    NdisReleaseSpinLock(&Adapter->Lock);
    if (pending)
        return NDIS_STATUS_PENDING;
    ReleaseQueue(Adapter, queue);
    return NDIS_STATUS_SUCCESS;
}

VOID FinishFreeQueue(PVOID Context, NDIS_HANDLE WorkItem)
{
    ADAPTER *adapter = Context;

    UNREFERENCED_PARAMETER(WorkItem);
    ReleaseQueue(adapter, adapter->FreeingQueue);
    adapter->FreeingQueue = NULL;
    NdisMOidRequestComplete(adapter->Handle, adapter->FreeRequest, NDIS_STATUS_SUCCESS);
}
