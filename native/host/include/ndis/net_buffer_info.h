/* What travels beside the data in a NET_BUFFER_LIST. */
#pragma once

typedef struct _NDIS_NET_BUFFER_LIST_8021Q_INFO {
    union {
        struct {
            UINT32 UserPriority : 3;
            UINT32 CanonicalFormatId : 1;
            UINT32 VlanId : 12;
            UINT32 Reserved : 16;
        } TagHeader;
        struct {
            UINT32 UserPriority : 3;
            UINT32 CanonicalFormatId : 1;
            UINT32 VlanId : 12;
            UINT32 WMMInfo : 4;
            UINT32 Reserved : 12;
        } WLanTagHeader;
        PVOID Value;
    };
} NDIS_NET_BUFFER_LIST_8021Q_INFO, *PNDIS_NET_BUFFER_LIST_8021Q_INFO;

#define NDC_NBL_TAG(nbl) \
    (((PNDIS_NET_BUFFER_LIST_8021Q_INFO)&NET_BUFFER_LIST_INFO(nbl, Ieee8021QNetBufferListInfo))->TagHeader)
#define NDIS_GET_NET_BUFFER_LIST_VLAN_ID(nbl) (NDC_NBL_TAG(nbl).VlanId)
#define NDIS_SET_NET_BUFFER_LIST_VLAN_ID(nbl, id) (NDC_NBL_TAG(nbl).VlanId = (id))
#define NDIS_GET_NET_BUFFER_LIST_PRIORITY(nbl) (NDC_NBL_TAG(nbl).UserPriority)
#define NDIS_SET_NET_BUFFER_LIST_PRIORITY(nbl, priority) (NDC_NBL_TAG(nbl).UserPriority = (priority))

typedef struct _NDIS_NET_BUFFER_LIST_FILTERING_INFO {
    union {
        struct {
            USHORT FilterId;
            union {
                USHORT QueueId; /* where NDIS 6.20 has it */
                union {
                    USHORT QueueId;
                    USHORT VPortId;
                } QueueVPortInfo;
            };
        } FilteringInfo;
        PVOID Value;
    };
} NDIS_NET_BUFFER_LIST_FILTERING_INFO, *PNDIS_NET_BUFFER_LIST_FILTERING_INFO;

#define NDC_NBL_FILTERING(nbl) \
    (((PNDIS_NET_BUFFER_LIST_FILTERING_INFO)&NET_BUFFER_LIST_INFO(nbl, NetBufferListFilteringInfo))->FilteringInfo)
#define NET_BUFFER_LIST_RECEIVE_FILTER_ID(nbl) (NDC_NBL_FILTERING(nbl).FilterId)
#define NET_BUFFER_LIST_RECEIVE_QUEUE_ID(nbl) (NDC_NBL_FILTERING(nbl).QueueVPortInfo.QueueId)
#define NET_BUFFER_LIST_RECEIVE_FILTER_VPORT_ID(nbl) (NDC_NBL_FILTERING(nbl).QueueVPortInfo.VPortId)

typedef struct _NDIS_TCP_IP_CHECKSUM_NET_BUFFER_LIST_INFO {
    union {
        struct {
            ULONG IsIPv4 : 1;
            ULONG IsIPv6 : 1;
            ULONG TcpChecksum : 1;
            ULONG UdpChecksum : 1;
            ULONG IpHeaderChecksum : 1;
            ULONG Reserved : 11;
            ULONG TcpHeaderOffset : 10;
        } Transmit;
        struct {
            ULONG TcpChecksumFailed : 1;
            ULONG UdpChecksumFailed : 1;
            ULONG IpChecksumFailed : 1;
            ULONG TcpChecksumSucceeded : 1;
            ULONG UdpChecksumSucceeded : 1;
            ULONG IpChecksumSucceeded : 1;
            ULONG Loopback : 1;
            ULONG TcpChecksumValueInvalid : 1;
            ULONG IpChecksumValueInvalid : 1;
        } Receive;
        PVOID Value;
    };
} NDIS_TCP_IP_CHECKSUM_NET_BUFFER_LIST_INFO, *PNDIS_TCP_IP_CHECKSUM_NET_BUFFER_LIST_INFO;

#define NDIS_TCP_LARGE_SEND_OFFLOAD_V1_TYPE 0
#define NDIS_TCP_LARGE_SEND_OFFLOAD_V2_TYPE 1
#define NDIS_TCP_LARGE_SEND_OFFLOAD_IPv4 0
#define NDIS_TCP_LARGE_SEND_OFFLOAD_IPv6 1
typedef struct _NDIS_TCP_LARGE_SEND_OFFLOAD_NET_BUFFER_LIST_INFO {
    union {
        struct {
            ULONG Unused : 30;
            ULONG Type : 1;
            ULONG Reserved2 : 1;
        } Transmit;
        struct {
            ULONG MSS : 20;
            ULONG TcpHeaderOffset : 10;
            ULONG Type : 1;
            ULONG Reserved2 : 1;
        } LsoV1Transmit;
        struct {
            ULONG TcpPayload : 30;
            ULONG Type : 1;
            ULONG Reserved2 : 1;
        } LsoV1TransmitComplete;
        struct {
            ULONG MSS : 20;
            ULONG TcpHeaderOffset : 10;
            ULONG Type : 1;
            ULONG IPVersion : 1;
        } LsoV2Transmit;
        struct {
            ULONG Reserved : 30;
            ULONG Type : 1;
            ULONG Reserved2 : 1;
        } LsoV2TransmitComplete;
        PVOID Value;
    };
} NDIS_TCP_LARGE_SEND_OFFLOAD_NET_BUFFER_LIST_INFO, *PNDIS_TCP_LARGE_SEND_OFFLOAD_NET_BUFFER_LIST_INFO;

typedef struct _NDIS_TCP_SEND_OFFLOADS_SUPPLEMENTAL_NET_BUFFER_LIST_INFO {
    union {
        struct {
            ULONG IsEncapsulatedPacket : 1;
            ULONG EncapsulatedPacketOffsetsValid : 1;
            ULONG InnerFrameOffset : 8;
            ULONG TransportIpHeaderRelativeOffset : 6;
            ULONG TcpHeaderRelativeOffset : 10;
            ULONG IsInnerIPv6 : 1;
            ULONG TcpOptionsPresent : 1;
            ULONG Reserved : 4;
        } EncapsulatedPacketOffsets;
        PVOID Value;
    };
} NDIS_TCP_SEND_OFFLOADS_SUPPLEMENTAL_NET_BUFFER_LIST_INFO, *PNDIS_TCP_SEND_OFFLOADS_SUPPLEMENTAL_NET_BUFFER_LIST_INFO;

#if NDIS_SUPPORT_NDIS683
#define NDIS_UDP_SEGMENTATION_OFFLOAD_IPV4 0
#define NDIS_UDP_SEGMENTATION_OFFLOAD_IPV6 1
typedef struct _NDIS_UDP_SEGMENTATION_OFFLOAD_NET_BUFFER_LIST_INFO {
    union {
        struct {
            ULONG MSS : 20;
            ULONG UdpHeaderOffset : 10;
            ULONG Reserved : 1;
            ULONG IPVersion : 1;
        } Transmit;
        PVOID Value;
    };
} NDIS_UDP_SEGMENTATION_OFFLOAD_NET_BUFFER_LIST_INFO, *PNDIS_UDP_SEGMENTATION_OFFLOAD_NET_BUFFER_LIST_INFO;
#endif

typedef union _NDIS_RSC_NBL_INFO {
    struct {
        USHORT CoalescedSegCount;
        USHORT DupAckCount;
    } Info;
    PVOID Value;
} NDIS_RSC_NBL_INFO, *PNDIS_RSC_NBL_INFO;

#define NET_BUFFER_LIST_COALESCED_SEG_COUNT(nbl) \
    (((PNDIS_RSC_NBL_INFO)&NET_BUFFER_LIST_INFO(nbl, TcpRecvSegCoalesceInfo))->Info.CoalescedSegCount)
#define NET_BUFFER_LIST_DUP_ACK_COUNT(nbl) \
    (((PNDIS_RSC_NBL_INFO)&NET_BUFFER_LIST_INFO(nbl, TcpRecvSegCoalesceInfo))->Info.DupAckCount)

#define NDC_NBL_BITS(nbl, id) (*(PULONG_PTR)&NET_BUFFER_LIST_INFO(nbl, id))
#define NDC_NBL_SET_HASH_INFO(nbl, mask, value) \
    (NDC_NBL_BITS(nbl, NetBufferListHashInfo) = \
         (NDC_NBL_BITS(nbl, NetBufferListHashInfo) & ~(mask)) | ((value) & (mask)))
#define NET_BUFFER_LIST_GET_HASH_VALUE(nbl) ((ULONG)NDC_NBL_BITS(nbl, NetBufferListHashValue))
#define NET_BUFFER_LIST_SET_HASH_VALUE(nbl, value) (NDC_NBL_BITS(nbl, NetBufferListHashValue) = (ULONG)(value))
#define NET_BUFFER_LIST_GET_HASH_TYPE(nbl) ((ULONG)NDC_NBL_BITS(nbl, NetBufferListHashInfo) & NDIS_HASH_TYPE_MASK)
#define NET_BUFFER_LIST_SET_HASH_TYPE(nbl, type) NDC_NBL_SET_HASH_INFO(nbl, NDIS_HASH_TYPE_MASK, type)
#define NET_BUFFER_LIST_GET_HASH_FUNCTION(nbl) \
    ((ULONG)NDC_NBL_BITS(nbl, NetBufferListHashInfo) & NDIS_HASH_FUNCTION_MASK)
#define NET_BUFFER_LIST_SET_HASH_FUNCTION(nbl, function) NDC_NBL_SET_HASH_INFO(nbl, NDIS_HASH_FUNCTION_MASK, function)
#define NDIS_GET_NET_BUFFER_LIST_CANCEL_ID(nbl) NET_BUFFER_LIST_INFO(nbl, NetBufferListCancelId)
#define NDIS_SET_NET_BUFFER_LIST_CANCEL_ID(nbl, id) (NET_BUFFER_LIST_INFO(nbl, NetBufferListCancelId) = (id))
#define NdisSetNetBufferListProtocolId(nbl, id) (*(PUCHAR)&NET_BUFFER_LIST_INFO(nbl, NetBufferListProtocolId) = (id))
UCHAR NTAPI NdisGetNetBufferListProtocolId(PNET_BUFFER_LIST List);
VOID NTAPI NdisCopySendNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From);
VOID NTAPI NdisCopyReceiveNetBufferListInfo(PNET_BUFFER_LIST To, const NET_BUFFER_LIST *From);
UCHAR NTAPI NdisGeneratePartialCancelId(VOID);

#if NDIS_SUPPORT_NDIS682
typedef struct _NET_BUFFER_LIST_TIMESTAMP {
    ULONG64 Timestamp;
} NET_BUFFER_LIST_TIMESTAMP, *PNET_BUFFER_LIST_TIMESTAMP;

/* No page says which slot holds it, and only these three look. */
#define NdisGetNblTimestampInfo(nbl, stamp) ((stamp)->Timestamp = NDC_NBL_BITS(nbl, NetBufferListInfoReserved3))
#define NdisSetNblTimestampInfo(nbl, stamp) (NDC_NBL_BITS(nbl, NetBufferListInfoReserved3) = (stamp)->Timestamp)
#define NdisCopyNblTimestampInfo(to, from) \
    (NDC_NBL_BITS(to, NetBufferListInfoReserved3) = NDC_NBL_BITS(from, NetBufferListInfoReserved3))
#endif
