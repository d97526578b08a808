/* Packet coalescing. The device holds the frames and counts them; filters.c gives it each filter's delay. */
#include "miniport.h"

static VOID AddCoalescing(PNDIS_RECEIVE_FILTER_CAPABILITIES Filters)
{
    Filters->EnabledFilterTypes |= NDIS_RECEIVE_FILTER_PACKET_COALESCING_FILTERS_ENABLED;
    Filters->SupportedQueueProperties |= NDIS_RECEIVE_FILTER_PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE;
    Filters->MaxFieldTestsPerPacketCoalescingFilter = NIC_FILTER_TESTS;
    Filters->MaxPacketCoalescingFilters = NIC_FILTERS;
}

VOID AdvertiseCoalescing(const ADAPTER *Adapter, PNDIS_MINIPORT_ADAPTER_HARDWARE_ASSIST_ATTRIBUTES Attributes,
                         PNDIS_RECEIVE_FILTER_CAPABILITIES Filters)
{
    AddCoalescing(Attributes->HardwareReceiveFilterCapabilities);
    if (!Adapter->CoalescingEnabled)
        return;
    Filters->EnabledFilterTypes = 0;
    Filters->EnabledQueueTypes = 0;
    Filters->NumQueues = 0;
    Filters->SupportedQueueProperties = 0;
    AddCoalescing(Filters);
    Attributes->CurrentReceiveFilterCapabilities = Filters;
}

/* A reset and a wake have to clear the count, and both reset the device. */
NDIS_STATUS QueryMatchCount(ADAPTER *Adapter, struct _QUERY *Query)
{
    if (!Adapter->CoalescingEnabled)
        return NDIS_STATUS_NOT_SUPPORTED;
    if (Query->InformationBufferLength < sizeof(ULONG64)) {
        Query->BytesNeeded = sizeof(ULONG64);
        return NDIS_STATUS_INVALID_LENGTH;
    }
    *(PULONG64)Query->InformationBuffer = READ_NIC(Adapter, REG_MATCH_COUNT);
    Query->BytesWritten = sizeof(ULONG64);
    return NDIS_STATUS_SUCCESS;
}
