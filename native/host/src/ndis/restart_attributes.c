/* The attributes that go with a restart. The driver may change, replace or add to them, and NDIS frees what results. */
#include "nh_ndis.h"

PNDIS_RESTART_ATTRIBUTES nh_new_restart_attributes(nh_adapter *adapter)
{
    const NDIS_MINIPORT_ADAPTER_GENERAL_ATTRIBUTES *from = &adapter->general;
    NDIS_RESTART_GENERAL_ATTRIBUTES general = {
        .Header = {NDIS_OBJECT_TYPE_RESTART_GENERAL_ATTRIBUTES, 2, NDIS_SIZEOF_RESTART_GENERAL_ATTRIBUTES_REVISION_2},
        .MtuSize = from->MtuSize,
        .MaxXmitLinkSpeed = from->MaxXmitLinkSpeed,
        .MaxRcvLinkSpeed = from->MaxRcvLinkSpeed,
        .LookaheadSize = from->LookaheadSize,
        .MacOptions = from->MacOptions,
        .SupportedPacketFilters = from->SupportedPacketFilters,
        .MaxMulticastListSize = from->MaxMulticastListSize,
        .AccessType = from->AccessType,
        .ConnectionType = from->ConnectionType,
        .SupportedStatistics = from->SupportedStatistics,
        .DataBackFillSize = from->DataBackFillSize,
        .ContextBackFillSize = from->ContextBackFillSize,
        .SupportedOidListLength = from->SupportedOidListLength,
        .SupportedOidList = adapter->supported_oids,
        .RecvScaleCapabilities = &adapter->scaling,
    };
    PNDIS_RESTART_ATTRIBUTES entry = nh_new(KIND_POOL, offsetof(NDIS_RESTART_ATTRIBUTES, Data) + sizeof general);

    if (nh_ndis_version() < NDC_NDIS_620) {
        general.Header.Revision = 1;
        general.Header.Size = NDIS_SIZEOF_RESTART_GENERAL_ATTRIBUTES_REVISION_1;
    }
    entry->Oid = OID_GEN_MINIPORT_RESTART_ATTRIBUTES;
    entry->DataLength = sizeof general;
    memcpy((PUCHAR)entry + offsetof(NDIS_RESTART_ATTRIBUTES, Data), &general, sizeof general);
    return entry;
}

void nh_free_restart_attributes(PNDIS_RESTART_ATTRIBUTES list)
{
    for (PNDIS_RESTART_ATTRIBUTES entry = list, next; entry; entry = next) {
        next = ((PNDIS_RESTART_ATTRIBUTES)nh_checked(KIND_POOL, entry))->Next;
        nh_free(KIND_POOL, entry);
    }
}
