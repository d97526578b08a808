/* OID dispatch, and the checks that every request buffer needs. */
#include "miniport.h"

/* NDIS itself answers the queries that read these settings, filters, queues and capabilities back. */
#define OIDS(X)                                                                            \
    X(OID_GEN_CURRENT_PACKET_FILTER, NdisRequestSetInformation, SetPacketFilter)           \
    X(OID_GEN_CURRENT_LOOKAHEAD, NdisRequestSetInformation, SetLookahead)                  \
    X(OID_802_3_MULTICAST_LIST, NdisRequestSetInformation, SetMulticastList)               \
    X(OID_TCP_OFFLOAD_PARAMETERS, NdisRequestSetInformation, SetOffload)                   \
    X(OID_PNP_SET_POWER, NdisRequestSetInformation, SetPower)                              \
    X(OID_RECEIVE_FILTER_ALLOCATE_QUEUE, NdisRequestMethod, AllocateQueue)                 \
    X(OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE, NdisRequestMethod, CompleteAllocation) \
    X(OID_RECEIVE_FILTER_QUEUE_PARAMETERS, NdisRequestSetInformation, SetQueueParameters)  \
    X(OID_RECEIVE_FILTER_FREE_QUEUE, NdisRequestSetInformation, FreeQueue)                 \
    X(OID_NIC_SWITCH_CREATE_SWITCH, NdisRequestMethod, CreateSwitch)                       \
    X(OID_NIC_SWITCH_DELETE_SWITCH, NdisRequestSetInformation, DeleteSwitch)               \
    X(OID_NIC_SWITCH_CREATE_VPORT, NdisRequestMethod, CreateVPort)                         \
    X(OID_NIC_SWITCH_VPORT_PARAMETERS, NdisRequestSetInformation, SetVPortParameters)      \
    X(OID_NIC_SWITCH_DELETE_VPORT, NdisRequestSetInformation, DeleteVPort)                 \
    X(OID_NIC_SWITCH_ALLOCATE_VF, NdisRequestMethod, AllocateVf)                           \
    X(OID_SRIOV_RESET_VF, NdisRequestSetInformation, ResetVf)                              \
    X(OID_NIC_SWITCH_FREE_VF, NdisRequestSetInformation, FreeVf)                           \
    X(OID_RECEIVE_FILTER_MOVE_FILTER, NdisRequestSetInformation, MoveFilter)               \
    X(OID_RECEIVE_FILTER_SET_FILTER, NdisRequestMethod, SetFilter)                         \
    X(OID_RECEIVE_FILTER_CLEAR_FILTER, NdisRequestSetInformation, ClearFilter)

#define LIST_OID(oid, type, handler) oid,
NDIS_OID SupportedOids[] = {OIDS(LIST_OID) OID_PNP_QUERY_POWER, OID_PACKET_COALESCING_FILTER_MATCH_COUNT,
                            OID_GEN_MAXIMUM_TOTAL_SIZE};
const ULONG SupportedOidsLength = sizeof SupportedOids;

/* The receive filters' OIDs are numbered together. */
static BOOLEAN IsSwitchedOff(const ADAPTER *Adapter, NDIS_OID Oid)
{
    return Oid >= OID_RECEIVE_FILTER_ALLOCATE_QUEUE && Oid <= OID_RECEIVE_FILTER_MOVE_FILTER && !Adapter->VmqEnabled &&
           !Adapter->SriovEnabled && !Adapter->CoalescingEnabled;
}

static NDIS_STATUS Dispatch(ADAPTER *Adapter, NDIS_OID Oid, REQUEST *Request)
{
#define CALL_HANDLER(oid, type, handler) \
    case oid:                            \
        return Request->Original->RequestType == type ? handler(Adapter, Request) : NDIS_STATUS_NOT_SUPPORTED;

    if (IsSwitchedOff(Adapter, Oid))
        return NDIS_STATUS_NOT_SUPPORTED;
    switch (Oid) {
        OIDS(CALL_HANDLER)
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

static NDIS_STATUS HandleSet(ADAPTER *Adapter, PNDIS_OID_REQUEST Original)
{
    struct _SET *set = &Original->DATA.SET_INFORMATION;
    REQUEST request = {.Original = Original, .Buffer = set->InformationBuffer, .Length = set->InformationBufferLength};
    NDIS_STATUS status = Dispatch(Adapter, set->Oid, &request);

    /* A pending request may have been completed already, and then it is no longer ours to touch. */
    if (status != NDIS_STATUS_PENDING) {
        set->BytesRead = request.BytesRead;
        set->BytesNeeded = request.BytesNeeded;
    }
    return status;
}

/* Each of these methods returns its input, in place. */
static NDIS_STATUS HandleMethod(ADAPTER *Adapter, PNDIS_OID_REQUEST Original)
{
    struct _METHOD *method = &Original->DATA.METHOD_INFORMATION;
    REQUEST request = {.Original = Original, .Buffer = method->InformationBuffer, .Length = method->InputBufferLength};
    NDIS_STATUS status = Dispatch(Adapter, method->Oid, &request);

    method->BytesRead = request.BytesRead;
    method->BytesNeeded = request.BytesNeeded;
    method->BytesWritten = status == NDIS_STATUS_SUCCESS ? min(request.BytesRead, method->OutputBufferLength) : 0;
    return status;
}

NDIS_STATUS HandleRequest(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    PAGED_CODE();
    if (((ADAPTER *)Context)->Removed)
        return NDIS_STATUS_NOT_ACCEPTED;
    if (Request->RequestType == NdisRequestSetInformation)
        return HandleSet(Context, Request);
    if (Request->RequestType == NdisRequestMethod)
        return HandleMethod(Context, Request);
    if (Request->DATA.QUERY_INFORMATION.Oid == OID_PACKET_COALESCING_FILTER_MATCH_COUNT)
        return QueryMatchCount(Context, &Request->DATA.QUERY_INFORMATION);
    if (Request->DATA.QUERY_INFORMATION.Oid == OID_GEN_MAXIMUM_TOTAL_SIZE)
        return QueryTotalSize(Context, &Request->DATA.QUERY_INFORMATION);
    return Request->DATA.QUERY_INFORMATION.Oid == OID_PNP_QUERY_POWER ? NDIS_STATUS_SUCCESS : NDIS_STATUS_NOT_SUPPORTED;
}

NDIS_STATUS RequireBytes(REQUEST *Request, ULONG Length)
{
    if (Request->Length < Length) {
        Request->BytesNeeded = Length;
        return NDIS_STATUS_INVALID_LENGTH;
    }
    Request->BytesRead = Length;
    return NDIS_STATUS_SUCCESS;
}

/* A later revision only appends members, so any revision will do that has the ones that the driver reads. */
static BOOLEAN IsObject(const UCHAR *Bytes, ULONG Size)
{
    NDIS_OBJECT_HEADER header;

    NdisMoveMemory(&header, Bytes, sizeof header);
    return header.Type == NDIS_OBJECT_TYPE_DEFAULT && header.Revision != 0 && header.Size >= Size;
}

NDIS_STATUS RequireObject(REQUEST *Request, ULONG Size)
{
    NDIS_STATUS status = RequireBytes(Request, Size);

    if (status != NDIS_STATUS_SUCCESS)
        return status;
    if (!IsObject(Request->Buffer, Size))
        return NDIS_STATUS_INVALID_PARAMETER;
    return RequireBytes(Request, ((PNDIS_OBJECT_HEADER)Request->Buffer)->Size);
}

NDIS_STATUS RequireObjectArray(REQUEST *Request, ULONG Offset, ULONG Count, ULONG Stride, ULONG Size)
{
    /* In 64 bits, so that a huge offset, count or stride cannot wrap around. */
    ULONG64 end = Offset + (ULONG64)Count * Stride;

    if (Count == 0)
        return NDIS_STATUS_SUCCESS;
    if (Offset < Request->BytesRead || Stride < Size || end > MAXULONG)
        return NDIS_STATUS_INVALID_PARAMETER;

    NDIS_STATUS status = RequireBytes(Request, (ULONG)end);
    for (ULONG i = 0; i < Count && status == NDIS_STATUS_SUCCESS; i++) {
        if (!IsObject(Request->Buffer + Offset + i * Stride, Size))
            status = NDIS_STATUS_INVALID_PARAMETER;
    }
    return status;
}

VOID IndicateStatus(ADAPTER *Adapter, NDIS_STATUS Code, PVOID Buffer, ULONG Length)
{
    NDIS_STATUS_INDICATION indication = {
        HEADER(NDIS_OBJECT_TYPE_STATUS_INDICATION, NDIS_STATUS_INDICATION_REVISION_1,
               NDIS_SIZEOF_STATUS_INDICATION_REVISION_1),
        .SourceHandle = Adapter->Handle,
        .StatusCode = Code,
        .StatusBuffer = Buffer,
        .StatusBufferSize = Length,
    };

    NdisMIndicateStatusEx(Adapter->Handle, &indication);
}
