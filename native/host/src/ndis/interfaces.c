/* An adapter's names among the machine's interfaces, its ports, and its events for the drivers above. */
#include "nh_ndis.h"

#include <netioapi.h>

NET_IFINDEX nh_index_of(const nh_adapter *adapter)
{
    return adapter == &nh_ndis.peer ? 2 : 1;
}

NET_LUID nh_luid_of(const nh_adapter *adapter)
{
    return (NET_LUID){.Info = {.NetLuidIndex = nh_index_of(adapter), .IfType = IF_TYPE_ETHERNET_CSMACD}};
}

static const nh_adapter *adapter_at(ULONG64 index)
{
    const nh_adapter *adapter = index == nh_index_of(&nh_ndis.peer) ? &nh_ndis.peer : &nh_ndis.tested;

    return nh_index_of(adapter) == index ? adapter : NULL;
}

NDIS_STATUS NTAPI NdisIfGetInterfaceIndexFromNetLuid(NET_LUID Luid, PNET_IFINDEX Index)
{
    const nh_adapter *adapter = adapter_at(Luid.Info.NetLuidIndex);

    if (!adapter || nh_luid_of(adapter).Value != Luid.Value)
        return NDIS_STATUS_INTERFACE_NOT_FOUND;
    *Index = nh_index_of(adapter);
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisIfGetNetLuidFromInterfaceIndex(NET_IFINDEX Index, PNET_LUID Luid)
{
    if (!adapter_at(Index))
        return NDIS_STATUS_INTERFACE_NOT_FOUND;
    *Luid = nh_luid_of(adapter_at(Index));
    return NDIS_STATUS_SUCCESS;
}

NETIO_STATUS NTAPI ConvertInterfaceLuidToIndex(const NET_LUID *Luid, PNET_IFINDEX Index)
{
    *Index = 0;
    return NdisIfGetInterfaceIndexFromNetLuid(*Luid, Index) == NDIS_STATUS_SUCCESS ? STATUS_SUCCESS
                                                                                   : STATUS_INVALID_PARAMETER;
}

NETIO_STATUS NTAPI ConvertInterfaceIndexToLuid(NET_IFINDEX Index, PNET_LUID Luid)
{
    Luid->Value = 0;
    return NdisIfGetNetLuidFromInterfaceIndex(Index, Luid) == NDIS_STATUS_SUCCESS ? STATUS_SUCCESS
                                                                                  : STATUS_INVALID_PARAMETER;
}

NDIS_STATUS NTAPI NdisIfAllocateNetLuidIndex(NET_IFTYPE Type, PUINT32 Index)
{
    static UINT32 allocated;

    (void)Type;
    *Index = nh_index_of(&nh_ndis.peer) + ++allocated;
    return NDIS_STATUS_SUCCESS;
}

/* An index outlasts a restart of Windows, so one that is not freed is no leak. */
NDIS_STATUS NTAPI NdisIfFreeNetLuidIndex(NET_IFTYPE Type, UINT32 Index)
{
    (void)Type, (void)Index;
    return NDIS_STATUS_SUCCESS;
}

/* The host sends its requests and frames to the default port, so another is only a number. */
NDIS_STATUS NTAPI NdisMAllocatePort(NDIS_HANDLE Adapter, PNDIS_PORT_CHARACTERISTICS Characteristics)
{
    if (nh_runs_short(0))
        return NDIS_STATUS_RESOURCES;
    Characteristics->PortNumber = ++nh_adapter_of(Adapter)->last_port;
    return NDIS_STATUS_SUCCESS;
}

NDIS_STATUS NTAPI NdisMFreePort(NDIS_HANDLE Adapter, NDIS_PORT_NUMBER Port)
{
    bool allocated = Port != NDIS_DEFAULT_PORT_NUMBER && Port <= nh_adapter_of(Adapter)->last_port;

    return allocated ? NDIS_STATUS_SUCCESS : NDIS_STATUS_INVALID_PORT;
}

/* No driver above can object to an event. The later ones are for NDIS itself, such as to keep the adapter paused. */
NDIS_STATUS NTAPI NdisMNetPnPEvent(NDIS_HANDLE Adapter, PNET_PNP_EVENT_NOTIFICATION Notification)
{
    nh_adapter_of(Adapter);
    if (Notification->NetPnPEvent.NetEvent > NetEventIMReEnableDevice)
        nh_limit("%s: the NDIS host does not act on network event %d", nh_site(), Notification->NetPnPEvent.NetEvent);
    return NDIS_STATUS_SUCCESS;
}
