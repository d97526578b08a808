/* OID dispatch, and the checks that every request buffer needs. */
#include "miniport.h"

/* NDIS itself answers the queries that read the filters, the queues and the capabilities back. */
#define OIDS(X) \
    X(OID_GEN_CURRENT_PACKET_FILTER, .Set = SetPacketFilter) \
    X(OID_GEN_CURRENT_LOOKAHEAD, .Set = SetLookahead) \
    X(OID_GEN_MAXIMUM_TOTAL_SIZE, .Query = QueryTotalSize) \
    X(OID_GEN_VLAN_ID, .Query = QueryVlanId, .Set = SetVlanId) \
    X(OID_802_3_MULTICAST_LIST, .Set = SetMulticastList) \
    X(OID_PNP_QUERY_POWER, .Query = QueryPower) \
    X(OID_PNP_SET_POWER, .Set = SetPower) \
    X(OID_RECEIVE_FILTER_ALLOCATE_QUEUE, .Method = AllocateQueue, .Vmq = TRUE) \
    X(OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE, .Method = CompleteAllocation, .Vmq = TRUE) \
    X(OID_RECEIVE_FILTER_QUEUE_PARAMETERS, .Set = SetQueueParameters, .Vmq = TRUE) \
    X(OID_RECEIVE_FILTER_FREE_QUEUE, .Set = FreeQueue, .Vmq = TRUE) \
    X(OID_RECEIVE_FILTER_SET_FILTER, .Method = SetFilter, .Vmq = TRUE) \
    X(OID_RECEIVE_FILTER_CLEAR_FILTER, .Set = ClearFilter, .Vmq = TRUE)

#define LIST_OID(oid, ...) oid,
NDIS_OID SupportedOids[] = {OIDS(LIST_OID)};
const ULONG SupportedOidsLength = sizeof SupportedOids;

typedef struct HANDLERS {
    OID_HANDLER *Query;
    OID_HANDLER *Set;
    OID_HANDLER *Method;
    BOOLEAN Vmq; /* refused while VMQ is off */
} HANDLERS;

#define LIST_HANDLERS(oid, ...) {__VA_ARGS__},
static const HANDLERS Handlers[] = {OIDS(LIST_HANDLERS)};

static HANDLERS FindHandlers(const ADAPTER *Adapter, NDIS_OID Oid)
{
    for (ULONG i = 0; i < ARRAYSIZE(Handlers); i++) {
        if (SupportedOids[i] == Oid && (Adapter->VmqEnabled || !Handlers[i].Vmq))
            return Handlers[i];
    }
    return (HANDLERS){0};
}

static NDIS_STATUS Call(OID_HANDLER *Handler, ADAPTER *Adapter, REQUEST *Request)
{
    return Handler != NULL ? Handler(Adapter, Request) : NDIS_STATUS_NOT_SUPPORTED;
}

static NDIS_STATUS HandleQuery(ADAPTER *Adapter, PNDIS_OID_REQUEST Original)
{
    struct _QUERY *query = &Original->DATA.QUERY_INFORMATION;
    REQUEST request = {
        .Original = Original, .Buffer = query->InformationBuffer, .Length = query->InformationBufferLength};
    NDIS_STATUS status = Call(FindHandlers(Adapter, query->Oid).Query, Adapter, &request);

    query->BytesWritten = request.BytesUsed;
    query->BytesNeeded = request.BytesNeeded;
    return status;
}

static NDIS_STATUS HandleSet(ADAPTER *Adapter, PNDIS_OID_REQUEST Original)
{
    struct _SET *set = &Original->DATA.SET_INFORMATION;
    REQUEST request = {.Original = Original, .Buffer = set->InformationBuffer, .Length = set->InformationBufferLength};
    NDIS_STATUS status = Call(FindHandlers(Adapter, set->Oid).Set, Adapter, &request);

    /* A pending request may have been completed already, and then it is no longer ours to touch. */
    if (status != NDIS_STATUS_PENDING) {
        set->BytesRead = request.BytesUsed;
        set->BytesNeeded = request.BytesNeeded;
    }
    return status;
}

/* Each of these methods returns its input, in place. */
static NDIS_STATUS HandleMethod(ADAPTER *Adapter, PNDIS_OID_REQUEST Original)
{
    struct _METHOD *method = &Original->DATA.METHOD_INFORMATION;
    REQUEST request = {.Original = Original, .Buffer = method->InformationBuffer, .Length = method->InputBufferLength};
    NDIS_STATUS status = Call(FindHandlers(Adapter, method->Oid).Method, Adapter, &request);

    method->BytesRead = request.BytesUsed;
    method->BytesNeeded = request.BytesNeeded;
    method->BytesWritten = status == NDIS_STATUS_SUCCESS ? min(request.BytesUsed, method->OutputBufferLength) : 0;
    return status;
}

NDIS_STATUS HandleRequest(NDIS_HANDLE Context, PNDIS_OID_REQUEST Request)
{
    ADAPTER *adapter = Context;

    if (adapter->Removed)
        return NDIS_STATUS_NOT_ACCEPTED;
    switch (Request->RequestType) {
    case NdisRequestQueryInformation:
    case NdisRequestQueryStatistics:
        return HandleQuery(adapter, Request);
    case NdisRequestSetInformation:
        return HandleSet(adapter, Request);
    case NdisRequestMethod:
        return HandleMethod(adapter, Request);
    default:
        return NDIS_STATUS_NOT_SUPPORTED;
    }
}

NDIS_STATUS RequireBytes(REQUEST *Request, ULONG Length)
{
    if (Request->Length < Length) {
        Request->BytesNeeded = Length;
        return NDIS_STATUS_INVALID_LENGTH;
    }
    Request->BytesUsed = Length;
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
    if (Offset < Request->BytesUsed || Stride < Size || end > MAXULONG)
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
