/* What the drivers above know an adapter by, and what it tells them. */
#pragma once

typedef enum _NET_PNP_EVENT_CODE {
    NetEventSetPower,
    NetEventQueryPower,
    NetEventQueryRemoveDevice,
    NetEventCancelRemoveDevice,
    NetEventReconfigure,
    NetEventBindList,
    NetEventBindsComplete,
    NetEventPnPCapabilities,
    NetEventPause,
    NetEventRestart,
    NetEventPortActivation,
    NetEventPortDeactivation,
    NetEventIMReEnableDevice
} NET_PNP_EVENT_CODE, *PNET_PNP_EVENT_CODE;

typedef struct _NET_PNP_EVENT {
    NET_PNP_EVENT_CODE NetEvent;
    PVOID Buffer;
    ULONG BufferLength;
    ULONG_PTR NdisReserved[4];
    ULONG_PTR TransportReserved[4];
    ULONG_PTR TdiReserved[4];
    ULONG_PTR TdiClientReserved[4];
} NET_PNP_EVENT, *PNET_PNP_EVENT;

typedef struct _NET_PNP_EVENT_NOTIFICATION {
    NDIS_OBJECT_HEADER Header;
    NDIS_PORT_NUMBER PortNumber;
    NET_PNP_EVENT NetPnPEvent;
    ULONG Flags;
#if NDIS_SUPPORT_NDIS650
    NDIS_NIC_SWITCH_ID SwitchId;
    NDIS_NIC_SWITCH_VPORT_ID VPortId;
#endif
} NET_PNP_EVENT_NOTIFICATION, *PNET_PNP_EVENT_NOTIFICATION;
#define NET_PNP_EVENT_NOTIFICATION_REVISION_1 1
#define NDIS_SIZEOF_NET_PNP_EVENT_NOTIFICATION_REVISION_1 \
    RTL_SIZEOF_THROUGH_FIELD(NET_PNP_EVENT_NOTIFICATION, NetPnPEvent)
#if NDIS_SUPPORT_NDIS650
#define NET_EVENT_FLAGS_VPORT_ID_VALID 0x00000002
#define NET_PNP_EVENT_NOTIFICATION_REVISION_2 2
#define NDIS_SIZEOF_NET_PNP_EVENT_NOTIFICATION_REVISION_2 RTL_SIZEOF_THROUGH_FIELD(NET_PNP_EVENT_NOTIFICATION, VPortId)
#endif

NDIS_STATUS NTAPI NdisMNetPnPEvent(NDIS_HANDLE Adapter, PNET_PNP_EVENT_NOTIFICATION Notification);
NDIS_STATUS NTAPI NdisMAllocatePort(NDIS_HANDLE Adapter, PNDIS_PORT_CHARACTERISTICS Characteristics);
NDIS_STATUS NTAPI NdisMFreePort(NDIS_HANDLE Adapter, NDIS_PORT_NUMBER Port);

#define NDIS_MAKE_NET_LUID(luid, type, index) \
    ((luid)->Value = 0, (luid)->Info.IfType = (type), (void)((luid)->Info.NetLuidIndex = (index)))
NDIS_STATUS NTAPI NdisIfGetInterfaceIndexFromNetLuid(NET_LUID Luid, PNET_IFINDEX Index);
NDIS_STATUS NTAPI NdisIfGetNetLuidFromInterfaceIndex(NET_IFINDEX Index, PNET_LUID Luid);
NDIS_STATUS NTAPI NdisIfAllocateNetLuidIndex(NET_IFTYPE Type, PUINT32 Index);
NDIS_STATUS NTAPI NdisIfFreeNetLuidIndex(NET_IFTYPE Type, UINT32 Index);
