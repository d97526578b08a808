/*
 * The NDIS 6.30 structures and constants that the example needs, as x64 Windows lays them out.
 * A driver that is built with the WDK gets them from ndis.h instead.
 */
#ifndef EXAMPLE_NDIS_TYPES_H
#define EXAMPLE_NDIS_TYPES_H

#include <stddef.h>
#include <stdint.h>

#define SIZEOF_THROUGH(type, member) ((uint16_t)(offsetof(type, member) + sizeof(((type *)0)->member)))

/* Statuses and OIDs */

typedef uint32_t NDIS_STATUS;

#define NDIS_STATUS_SUCCESS 0x00000000u
#define NDIS_STATUS_PENDING 0x00000103u
#define NDIS_STATUS_NOT_ACCEPTED 0x00010003u
#define NDIS_STATUS_LINK_STATE 0x40010017u
#define NDIS_STATUS_TASK_OFFLOAD_CURRENT_CONFIG 0x40020006u
#define NDIS_STATUS_RECEIVE_QUEUE_STATE 0x4002000Du
#define NDIS_STATUS_FAILURE 0xC0000001u
#define NDIS_STATUS_INVALID_PARAMETER 0xC000000Du
#define NDIS_STATUS_RESOURCES 0xC000009Au
#define NDIS_STATUS_NOT_SUPPORTED 0xC00000BBu
#define NDIS_STATUS_MULTICAST_FULL 0xC0010009u
#define NDIS_STATUS_INVALID_LENGTH 0xC0010014u
#define NDIS_STATUS_FILE_NOT_FOUND 0xC001001Bu

#define OID_GEN_CURRENT_PACKET_FILTER 0x0001010Eu
#define OID_GEN_MAXIMUM_TOTAL_SIZE 0x00010111u
#define OID_RECEIVE_FILTER_ALLOCATE_QUEUE 0x00010223u
#define OID_RECEIVE_FILTER_FREE_QUEUE 0x00010224u
#define OID_RECEIVE_FILTER_QUEUE_PARAMETERS 0x00010226u
#define OID_RECEIVE_FILTER_SET_FILTER 0x00010227u
#define OID_RECEIVE_FILTER_CLEAR_FILTER 0x00010228u
#define OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE 0x0001022Bu
#define OID_RECEIVE_FILTER_MOVE_FILTER 0x00010230u
#define OID_PACKET_COALESCING_FILTER_MATCH_COUNT 0x00010235u
#define OID_NIC_SWITCH_CREATE_SWITCH 0x00010237u
#define OID_NIC_SWITCH_DELETE_SWITCH 0x00010239u
#define OID_NIC_SWITCH_CREATE_VPORT 0x00010241u
#define OID_NIC_SWITCH_VPORT_PARAMETERS 0x00010242u
#define OID_NIC_SWITCH_DELETE_VPORT 0x00010244u
#define OID_NIC_SWITCH_ALLOCATE_VF 0x00010245u
#define OID_NIC_SWITCH_FREE_VF 0x00010246u
#define OID_SRIOV_RESET_VF 0x00010255u
#define OID_802_3_MULTICAST_LIST 0x01010103u
#define OID_TCP_OFFLOAD_PARAMETERS 0xFC01020Cu
#define OID_PNP_SET_POWER 0xFD010101u

/* Common parts */

#define NDIS_OBJECT_TYPE_DEFAULT 0x80u

typedef struct {
    uint8_t Type;
    uint8_t Revision;
    uint16_t Size;
} NDIS_OBJECT_HEADER;

typedef struct {
    uint16_t Length;
    uint16_t String[257];
} NDIS_IF_COUNTED_STRING;

typedef struct {
    uint64_t Mask;
    uint16_t Group;
    uint16_t Reserved[3];
} GROUP_AFFINITY;

/* Filters */

enum { NdisReceiveFilterTypeVMQueue = 1, NdisReceiveFilterTypePacketCoalescing };
enum { NdisReceiveFilterTestEqual = 1, NdisReceiveFilterTestMaskEqual, NdisReceiveFilterTestNotEqual };
enum { NdisFrameHeaderMac = 1, NdisFrameHeaderArp, NdisFrameHeaderIPv4, NdisFrameHeaderIPv6, NdisFrameHeaderUdp };
enum {
    NdisMacHeaderFieldDestinationAddress = 1,
    NdisMacHeaderFieldSourceAddress,
    NdisMacHeaderFieldProtocol,
    NdisMacHeaderFieldVlanId,
    NdisMacHeaderFieldPriority,
    NdisMacHeaderFieldPacketType
};
enum { NdisARPHeaderFieldOperation = 1, NdisARPHeaderFieldSPA, NdisARPHeaderFieldTPA };
enum { NdisIPv4HeaderFieldProtocol = 1 };
enum { NdisIPv6HeaderFieldProtocol = 1 };
enum { NdisUdpHeaderFieldDestinationPort = 1 };

#define NDIS_RECEIVE_FILTER_FIELD_MAC_HEADER_VLAN_UNTAGGED_OR_ZERO 0x1u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t FrameHeader;
    uint32_t ReceiveFilterTest;
    union {
        uint32_t MacHeaderField;
        uint32_t ArpHeaderField;
        uint32_t IPv4HeaderField;
        uint32_t IPv6HeaderField;
        uint32_t UdpHeaderField;
    } HeaderField;
    union {
        uint8_t FieldByteValue;
        uint16_t FieldShortValue;
        uint32_t FieldLongValue;
        uint64_t FieldLong64Value;
        uint8_t FieldByteArrayValue[16];
    } FieldValue;
    union {
        uint8_t ResultByteValue;
        uint16_t ResultShortValue;
        uint32_t ResultLongValue;
        uint64_t ResultLong64Value;
        uint8_t ResultByteArrayValue[16];
    } ResultValue;
} NDIS_RECEIVE_FILTER_FIELD_PARAMETERS;

#define NDIS_RECEIVE_FILTER_PACKET_ENCAPSULATION_GRE 0x2u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t FilterType;
    uint32_t QueueId;
    uint32_t FilterId;
    uint32_t FieldParametersArrayOffset;
    uint32_t FieldParametersArrayNumElements;
    uint32_t FieldParametersArrayElementSize;
    uint32_t RequestedFilterIdBitCount;
    uint32_t MaxCoalescingDelay;
    uint32_t VPortId;
} NDIS_RECEIVE_FILTER_PARAMETERS;

#define NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_1 \
    SIZEOF_THROUGH(NDIS_RECEIVE_FILTER_PARAMETERS, RequestedFilterIdBitCount)
#define NDIS_SIZEOF_RECEIVE_FILTER_PARAMETERS_REVISION_2 SIZEOF_THROUGH(NDIS_RECEIVE_FILTER_PARAMETERS, VPortId)

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t QueueId;
    uint32_t FilterId;
} NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t FilterId;
    uint32_t SourceQueueId;
    uint32_t SourceVPortId;
    uint32_t DestQueueId;
    uint32_t DestVPortId;
} NDIS_RECEIVE_FILTER_MOVE_FILTER_PARAMETERS;

/* Queues */

#define NDIS_DEFAULT_RECEIVE_QUEUE_ID 0u

enum { NdisReceiveQueueTypeVMQueue = 1 };
enum { NdisReceiveQueueOperationalStateDmaStopped = 3 };

#define NDIS_RECEIVE_QUEUE_PARAMETERS_LOOKAHEAD_SPLIT_REQUIRED 0x00000002u
#define NDIS_RECEIVE_QUEUE_PARAMETERS_PROCESSOR_AFFINITY_CHANGED 0x00020000u
#define NDIS_RECEIVE_QUEUE_PARAMETERS_SUGGESTED_RECV_BUFFER_NUMBERS_CHANGED 0x00040000u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t QueueType;
    uint32_t QueueId;
    uint32_t QueueGroupId;
    GROUP_AFFINITY ProcessorAffinity;
    uint32_t NumSuggestedReceiveBuffers;
    uint32_t MSIXTableEntry;
    uint32_t LookaheadSize;
    NDIS_IF_COUNTED_STRING VmName;
    NDIS_IF_COUNTED_STRING QueueName;
    uint32_t PortId;
    uint32_t InterruptCoalescingDomainId;
} NDIS_RECEIVE_QUEUE_PARAMETERS;

#define NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_1 SIZEOF_THROUGH(NDIS_RECEIVE_QUEUE_PARAMETERS, QueueName)
#define NDIS_SIZEOF_RECEIVE_QUEUE_PARAMETERS_REVISION_2 \
    SIZEOF_THROUGH(NDIS_RECEIVE_QUEUE_PARAMETERS, InterruptCoalescingDomainId)

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t QueueId;
} NDIS_RECEIVE_QUEUE_FREE_PARAMETERS;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t FirstElementOffset;
    uint32_t NumElements;
    uint32_t ElementSize;
} NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t QueueId;
    NDIS_STATUS CompletionStatus;
} NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t QueueId;
    uint32_t QueueState;
} NDIS_RECEIVE_QUEUE_STATE;

/* The NIC switch */

#define NDIS_DEFAULT_SWITCH_ID 0u
#define NDIS_DEFAULT_VPORT_ID 0u
#define NDIS_PF_FUNCTION_ID 0xFFFFu

enum { NdisNicSwitchTypeExternal = 1 };
enum { NdisNicSwitchVPortStateActivated = 1, NdisNicSwitchVPortStateDeactivated };

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t SwitchType;
    uint32_t SwitchId;
    NDIS_IF_COUNTED_STRING SwitchFriendlyName;
    uint32_t NumVFs;
    uint32_t NdisReserved1;
    uint32_t NdisReserved2;
    uint32_t NdisReserved3;
} NDIS_NIC_SWITCH_PARAMETERS;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t SwitchId;
} NDIS_NIC_SWITCH_DELETE_SWITCH_PARAMETERS;

#define NDIS_NIC_SWITCH_VPORT_PARAMS_STATE_CHANGED 0x00080000u
#define NDIS_NIC_SWITCH_VPORT_PARAMS_PROCESSOR_AFFINITY_CHANGED 0x00100000u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t SwitchId;
    uint32_t VPortId;
    NDIS_IF_COUNTED_STRING VPortName;
    uint16_t AttachedFunctionId;
    uint32_t NumQueuePairs;
    uint32_t InterruptModeration;
    uint32_t VPortState;
    GROUP_AFFINITY ProcessorAffinity;
    uint32_t LookaheadSize;
} NDIS_NIC_SWITCH_VPORT_PARAMETERS;

#define NDIS_SIZEOF_NIC_SWITCH_VPORT_PARAMETERS_REVISION_1 \
    SIZEOF_THROUGH(NDIS_NIC_SWITCH_VPORT_PARAMETERS, LookaheadSize)

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t VPortId;
} NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS;

/* Virtual functions */

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t SwitchId;
    NDIS_IF_COUNTED_STRING VMName;
    NDIS_IF_COUNTED_STRING VMFriendlyName;
    NDIS_IF_COUNTED_STRING NicName;
    uint16_t MacAddressLength;
    uint8_t PermanentMacAddress[32];
    uint8_t CurrentMacAddress[32];
    uint16_t VFId;
    uint32_t RequestorId;
} NDIS_NIC_SWITCH_VF_PARAMETERS;

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint16_t VFId;
} NDIS_NIC_SWITCH_FREE_VF_PARAMETERS;

#define NDIS_SIZEOF_NIC_SWITCH_FREE_VF_PARAMETERS_REVISION_1 SIZEOF_THROUGH(NDIS_NIC_SWITCH_FREE_VF_PARAMETERS, VFId)

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint16_t VFId;
} NDIS_SRIOV_RESET_VF_PARAMETERS;

/* The link */

enum { MediaConnectStateConnected = 1, MediaConnectStateDisconnected };
enum { MediaDuplexStateFull = 2 };

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t MediaConnectState;
    uint32_t MediaDuplexState;
    uint64_t XmitLinkSpeed;
    uint64_t RcvLinkSpeed;
    uint32_t PauseFunctions;
    uint32_t AutoNegotiationFlags;
} NDIS_LINK_STATE;

/* Adapter settings */

#define NDIS_PACKET_TYPE_DIRECTED 0x01u
#define NDIS_PACKET_TYPE_MULTICAST 0x02u
#define NDIS_PACKET_TYPE_ALL_MULTICAST 0x04u
#define NDIS_PACKET_TYPE_BROADCAST 0x08u
#define NDIS_PACKET_TYPE_PROMISCUOUS 0x20u

#define NDIS_MAC_OPTION_8021P_PRIORITY 0x040u
#define NDIS_MAC_OPTION_8021Q_VLAN 0x200u

enum { NdisDeviceStateD0 = 1, NdisDeviceStateD1, NdisDeviceStateD2, NdisDeviceStateD3 };

#define NDIS_OFFLOAD_PARAMETERS_REVISION_3 3u
#define NDIS_OFFLOAD_SET_NO_CHANGE 0u
#define NDIS_OFFLOAD_SET_ON 1u
#define NDIS_OFFLOAD_SET_OFF 2u
#define NDIS_ENCAPSULATION_TYPE_GRE_MAC 0x1u
#define NDIS_ENCAPSULATION_TYPE_VXLAN 0x2u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint8_t IPv4Checksum;
    uint8_t TCPIPv4Checksum;
    uint8_t UDPIPv4Checksum;
    uint8_t TCPIPv6Checksum;
    uint8_t UDPIPv6Checksum;
    uint8_t LsoV1;
    uint8_t IPsecV1;
    uint8_t LsoV2IPv4;
    uint8_t LsoV2IPv6;
    uint8_t TcpConnectionIPv4;
    uint8_t TcpConnectionIPv6;
    uint32_t Flags;
    uint8_t IPsecV2;
    uint8_t IPsecV2IPv4;
    uint8_t RscIPv4;
    uint8_t RscIPv6;
    uint8_t EncapsulatedPacketTaskOffload;
    uint8_t EncapsulationTypes;
} NDIS_OFFLOAD_PARAMETERS;

#define NDIS_SIZEOF_OFFLOAD_PARAMETERS_REVISION_3 SIZEOF_THROUGH(NDIS_OFFLOAD_PARAMETERS, EncapsulationTypes)

#define NDIS_OBJECT_TYPE_OFFLOAD 0xA7u

/* The first word of each encapsulation holds bit fields. VmqSupported is these four bits of it. */
#define ENCAPSULATION_VMQ_SUPPORTED(flags) ((uint32_t)(flags) << 16)

/* The members from EncapsulatedPacketTaskOffloadVxlan on came with NDIS 6.50. */
typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t OtherOffloads[36]; /* from Checksum to Rsc */
    struct {
        uint32_t Supported;
        uint32_t MaxHeaderSizeSupported;
    } EncapsulatedPacketTaskOffloadGre;
    struct {
        uint32_t Supported;
        uint32_t MaxHeaderSizeSupported;
        uint16_t VxlanUDPPortNumber;
        uint16_t VxlanUDPPortNumberConfigurable;
        uint32_t Reserved[2];
    } EncapsulatedPacketTaskOffloadVxlan;
    uint8_t EncapsulationTypes;
} NDIS_OFFLOAD;

#define NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_3 SIZEOF_THROUGH(NDIS_OFFLOAD, EncapsulatedPacketTaskOffloadGre)
#define NDIS_SIZEOF_NDIS_OFFLOAD_REVISION_4 SIZEOF_THROUGH(NDIS_OFFLOAD, EncapsulationTypes)

/* Capabilities */

#define NDIS_RECEIVE_FILTER_VMQ_FILTERS_ENABLED 0x1u
#define NDIS_RECEIVE_FILTER_PACKET_COALESCING_FILTERS_ENABLED 0x2u

#define NDIS_RECEIVE_FILTER_VM_QUEUES_ENABLED 0x1u

#define NDIS_RECEIVE_FILTER_MSI_X_SUPPORTED 0x001u
#define NDIS_RECEIVE_FILTER_VM_QUEUE_SUPPORTED 0x002u
#define NDIS_RECEIVE_FILTER_LOOKAHEAD_SPLIT_SUPPORTED 0x004u
#define NDIS_RECEIVE_FILTER_DYNAMIC_PROCESSOR_AFFINITY_CHANGE_SUPPORTED 0x008u
#define NDIS_RECEIVE_FILTER_INTERRUPT_VECTOR_COALESCING_SUPPORTED 0x010u
#define NDIS_RECEIVE_FILTER_PACKET_COALESCING_SUPPORTED_ON_DEFAULT_QUEUE 0x100u

#define NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_EQUAL_SUPPORTED 0x1u
#define NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_MASK_EQUAL_SUPPORTED 0x2u
#define NDIS_RECEIVE_FILTER_TEST_HEADER_FIELD_NOT_EQUAL_SUPPORTED 0x4u

#define NDIS_RECEIVE_FILTER_MAC_HEADER_SUPPORTED 0x01u
#define NDIS_RECEIVE_FILTER_IPV4_HEADER_SUPPORTED 0x02u
#define NDIS_RECEIVE_FILTER_IPV6_HEADER_SUPPORTED 0x04u
#define NDIS_RECEIVE_FILTER_ARP_HEADER_SUPPORTED 0x08u
#define NDIS_RECEIVE_FILTER_UDP_HEADER_SUPPORTED 0x10u

#define NDIS_RECEIVE_FILTER_MAC_HEADER_DEST_ADDR_SUPPORTED 0x01u
#define NDIS_RECEIVE_FILTER_MAC_HEADER_SOURCE_ADDR_SUPPORTED 0x02u
#define NDIS_RECEIVE_FILTER_MAC_HEADER_PROTOCOL_SUPPORTED 0x04u
#define NDIS_RECEIVE_FILTER_MAC_HEADER_VLAN_ID_SUPPORTED 0x08u
#define NDIS_RECEIVE_FILTER_MAC_HEADER_PRIORITY_SUPPORTED 0x10u
#define NDIS_RECEIVE_FILTER_MAC_HEADER_PACKET_TYPE_SUPPORTED 0x20u

#define NDIS_RECEIVE_FILTER_ARP_HEADER_OPERATION_SUPPORTED 0x1u
#define NDIS_RECEIVE_FILTER_ARP_HEADER_SPA_SUPPORTED 0x2u
#define NDIS_RECEIVE_FILTER_ARP_HEADER_TPA_SUPPORTED 0x4u
#define NDIS_RECEIVE_FILTER_IPV4_HEADER_PROTOCOL_SUPPORTED 0x1u
#define NDIS_RECEIVE_FILTER_IPV6_HEADER_PROTOCOL_SUPPORTED 0x1u
#define NDIS_RECEIVE_FILTER_UDP_HEADER_DEST_PORT_SUPPORTED 0x1u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t EnabledFilterTypes;
    uint32_t EnabledQueueTypes;
    uint32_t NumQueues;
    uint32_t SupportedQueueProperties;
    uint32_t SupportedFilterTests;
    uint32_t SupportedHeaders;
    uint32_t SupportedMacHeaderFields;
    uint32_t MaxMacHeaderFilters;
    uint32_t MaxQueueGroups;
    uint32_t MaxQueuesPerQueueGroup;
    uint32_t MinLookaheadSplitSize;
    uint32_t MaxLookaheadSplitSize;
    uint32_t SupportedARPHeaderFields;
    uint32_t SupportedIPv4HeaderFields;
    uint32_t SupportedIPv6HeaderFields;
    uint32_t SupportedUdpHeaderFields;
    uint32_t MaxFieldTestsPerPacketCoalescingFilter;
    uint32_t MaxPacketCoalescingFilters;
    uint32_t NdisReserved;
} NDIS_RECEIVE_FILTER_CAPABILITIES;

#define NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_1 \
    SIZEOF_THROUGH(NDIS_RECEIVE_FILTER_CAPABILITIES, MaxLookaheadSplitSize)
#define NDIS_SIZEOF_RECEIVE_FILTER_CAPABILITIES_REVISION_2 \
    SIZEOF_THROUGH(NDIS_RECEIVE_FILTER_CAPABILITIES, NdisReserved)

#define NDIS_NIC_SWITCH_CAPS_VLAN_SUPPORTED 0x01u
#define NDIS_NIC_SWITCH_CAPS_SINGLE_VPORT_POOL 0x10u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t NdisReserved1;
    uint32_t NumTotalMacAddresses;
    uint32_t NumMacAddressesPerPort;
    uint32_t NumVlansPerPort;
    uint32_t NdisReserved2;
    uint32_t NdisReserved3;
    uint32_t NicSwitchCapabilities;
    uint32_t MaxNumSwitches;
    uint32_t MaxNumVPorts;
    uint32_t NdisReserved4;
    uint32_t MaxNumVFs;
    uint32_t MaxNumQueuePairs;
    uint32_t NdisReserved5;
    uint32_t NdisReserved6;
    uint32_t NdisReserved7;
    uint32_t MaxNumQueuePairsPerNonDefaultVPort;
    uint32_t NdisReserved8;
    uint32_t NdisReserved9;
    uint32_t NdisReserved10;
    uint32_t NdisReserved11;
    uint32_t NdisReserved12;
    uint32_t MaxNumMacAddresses;
    uint32_t NdisReserved13;
    uint32_t NdisReserved14;
    uint32_t NdisReserved15;
    uint32_t NdisReserved16;
    uint32_t NdisReserved17;
} NDIS_NIC_SWITCH_CAPABILITIES;

#define NDIS_SRIOV_CAPS_SRIOV_SUPPORTED 0x1u
#define NDIS_SRIOV_CAPS_PF_MINIPORT 0x2u

typedef struct {
    NDIS_OBJECT_HEADER Header;
    uint32_t Flags;
    uint32_t SriovCapabilities;
} NDIS_SRIOV_CAPABILITIES;

#define NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV4 0x1u
#define NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV4 0x2u
#define NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_INNER_IPV6 0x4u
#define NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD_OUTER_IPV6 0x8u

#endif
