// The NDIS structures that cross the driver boundary, with the members they have up to NDIS 6.89.
import { Layout } from './layout.js';

export const FIELD_PARAMETERS = new Layout(
  'NDIS_RECEIVE_FILTER_FIELD_PARAMETERS',
  {
    Flags: 'u32',
    FrameHeader: 'u32',
    ReceiveFilterTest: 'u32',
    HeaderField: 'u32',
    FieldValue: 'value',
    ResultValue: 'value',
  },
  { 1: 'ResultValue', 2: 'ResultValue' },
);

export const FILTER_PARAMETERS = new Layout(
  'NDIS_RECEIVE_FILTER_PARAMETERS',
  {
    Flags: 'u32',
    FilterType: 'u32',
    QueueId: 'u32',
    FilterId: 'u32',
    FieldParametersArrayOffset: 'u32',
    FieldParametersArrayNumElements: 'u32',
    FieldParametersArrayElementSize: 'u32',
    RequestedFilterIdBitCount: 'u32',
    MaxCoalescingDelay: 'u32',
    VPortId: 'u32',
  },
  { 1: 'RequestedFilterIdBitCount', 2: 'VPortId' },
);

export const CLEAR_PARAMETERS = new Layout(
  'NDIS_RECEIVE_FILTER_CLEAR_PARAMETERS',
  { Flags: 'u32', QueueId: 'u32', FilterId: 'u32' },
  { 1: 'FilterId' },
);

export const MOVE_PARAMETERS = new Layout(
  'NDIS_RECEIVE_FILTER_MOVE_FILTER_PARAMETERS',
  { FilterId: 'u32', SourceQueueId: 'u32', SourceVPortId: 'u32', DestQueueId: 'u32', DestVPortId: 'u32' },
  { 1: 'DestVPortId' },
);

export const QUEUE_PARAMETERS = new Layout(
  'NDIS_RECEIVE_QUEUE_PARAMETERS',
  {
    Flags: 'u32',
    QueueType: 'u32',
    QueueId: 'u32',
    QueueGroupId: 'u32',
    ProcessorAffinity: 'affinity',
    NumSuggestedReceiveBuffers: 'u32',
    MSIXTableEntry: 'u32',
    LookaheadSize: 'u32',
    VmName: 'name',
    QueueName: 'name',
    PortId: 'u32',
    InterruptCoalescingDomainId: 'u32',
    QosSqId: 'u32',
  },
  { 1: 'QueueName', 2: 'InterruptCoalescingDomainId', 3: 'QosSqId' },
  { 3: '6.50' },
);

export const FREE_PARAMETERS = new Layout(
  'NDIS_RECEIVE_QUEUE_FREE_PARAMETERS',
  { Flags: 'u32', QueueId: 'u32' },
  { 1: 'QueueId' },
);

export const COMPLETE_ARRAY = new Layout(
  'NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_ARRAY',
  { Flags: 'u32', FirstElementOffset: 'u32', NumElements: 'u32', ElementSize: 'u32' },
  { 1: 'ElementSize' },
);

export const COMPLETE_PARAMETERS = new Layout(
  'NDIS_RECEIVE_QUEUE_ALLOCATION_COMPLETE_PARAMETERS',
  { Flags: 'u32', QueueId: 'u32', CompletionStatus: 'u32' },
  { 1: 'CompletionStatus' },
);

export const QUEUE_STATE = new Layout(
  'NDIS_RECEIVE_QUEUE_STATE',
  { Flags: 'u32', QueueId: 'u32', QueueState: 'u32' },
  { 1: 'QueueState' },
);

export const SWITCH_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_PARAMETERS',
  {
    Flags: 'u32',
    SwitchType: 'u32',
    SwitchId: 'u32',
    SwitchFriendlyName: 'name',
    NumVFs: 'u32',
    NdisReserved1: 'u32',
    NdisReserved2: 'u32',
    NdisReserved3: 'u32',
    NumQueuePairsForDefaultVPort: 'u32',
  },
  { 1: 'NdisReserved3', 2: 'NumQueuePairsForDefaultVPort' },
  { 2: '6.60' },
);

export const DELETE_SWITCH_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_DELETE_SWITCH_PARAMETERS',
  { Flags: 'u32', SwitchId: 'u32' },
  { 1: 'SwitchId' },
);

export const VPORT_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_VPORT_PARAMETERS',
  {
    Flags: 'u32',
    SwitchId: 'u32',
    VPortId: 'u32',
    VPortName: 'name',
    AttachedFunctionId: 'u16',
    NumQueuePairs: 'u32',
    InterruptModeration: 'u32',
    VPortState: 'u32',
    ProcessorAffinity: 'affinity',
    LookaheadSize: 'u32',
    NdkParams: 'ndkParameters',
    QosSqId: 'u32',
  },
  { 1: 'LookaheadSize', 2: 'QosSqId' },
  { 2: '6.50' },
);

export const DELETE_VPORT_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_DELETE_VPORT_PARAMETERS',
  { Flags: 'u32', VPortId: 'u32' },
  { 1: 'VPortId' },
);

export const VF_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_VF_PARAMETERS',
  {
    Flags: 'u32',
    SwitchId: 'u32',
    VMName: 'name',
    VMFriendlyName: 'name',
    NicName: 'name',
    MacAddressLength: 'u16',
    PermanentMacAddress: 'physicalAddress',
    CurrentMacAddress: 'physicalAddress',
    VFId: 'u16',
    RequestorId: 'u32',
  },
  { 1: 'RequestorId' },
);

export const FREE_VF_PARAMETERS = new Layout(
  'NDIS_NIC_SWITCH_FREE_VF_PARAMETERS',
  { Flags: 'u32', VFId: 'u16' },
  { 1: 'VFId' },
);

export const RESET_VF_PARAMETERS = new Layout('NDIS_SRIOV_RESET_VF_PARAMETERS', { VFId: 'u16' }, { 1: 'VFId' });

export const SRIOV_CAPABILITIES = new Layout(
  'NDIS_SRIOV_CAPABILITIES',
  { Flags: 'u32', SriovCapabilities: 'u32' },
  { 1: 'SriovCapabilities' },
);

export const OFFLOAD_PARAMETERS = new Layout(
  'NDIS_OFFLOAD_PARAMETERS',
  {
    IPv4Checksum: 'u8',
    TCPIPv4Checksum: 'u8',
    UDPIPv4Checksum: 'u8',
    TCPIPv6Checksum: 'u8',
    UDPIPv6Checksum: 'u8',
    LsoV1: 'u8',
    IPsecV1: 'u8',
    LsoV2IPv4: 'u8',
    LsoV2IPv6: 'u8',
    TcpConnectionIPv4: 'u8',
    TcpConnectionIPv6: 'u8',
    Flags: 'u32',
    IPsecV2: 'u8',
    IPsecV2IPv4: 'u8',
    RscIPv4: 'u8',
    RscIPv6: 'u8',
    EncapsulatedPacketTaskOffload: 'u8',
    EncapsulationTypes: 'u8',
    EncapsulationProtocolParameters: 'u32',
    UdpSegmentation: 'u8Pair',
  },
  { 3: 'EncapsulationTypes', 4: 'EncapsulationProtocolParameters', 5: 'UdpSegmentation' },
  { 4: '6.50', 5: '6.83' },
);

export const FILTER_CAPABILITIES = new Layout(
  'NDIS_RECEIVE_FILTER_CAPABILITIES',
  {
    Flags: 'u32',
    EnabledFilterTypes: 'u32',
    EnabledQueueTypes: 'u32',
    NumQueues: 'u32',
    SupportedQueueProperties: 'u32',
    SupportedFilterTests: 'u32',
    SupportedHeaders: 'u32',
    SupportedMacHeaderFields: 'u32',
    MaxMacHeaderFilters: 'u32',
    MaxQueueGroups: 'u32',
    MaxQueuesPerQueueGroup: 'u32',
    MinLookaheadSplitSize: 'u32',
    MaxLookaheadSplitSize: 'u32',
    SupportedARPHeaderFields: 'u32',
    SupportedIPv4HeaderFields: 'u32',
    SupportedIPv6HeaderFields: 'u32',
    SupportedUdpHeaderFields: 'u32',
    MaxFieldTestsPerPacketCoalescingFilter: 'u32',
    MaxPacketCoalescingFilters: 'u32',
    NdisReserved: 'u32',
  },
  { 1: 'MaxLookaheadSplitSize', 2: 'NdisReserved' },
);

export const SWITCH_CAPABILITIES = new Layout(
  'NDIS_NIC_SWITCH_CAPABILITIES',
  {
    Flags: 'u32',
    NdisReserved1: 'u32',
    NumTotalMacAddresses: 'u32',
    NumMacAddressesPerPort: 'u32',
    NumVlansPerPort: 'u32',
    NdisReserved2: 'u32',
    NdisReserved3: 'u32',
    NicSwitchCapabilities: 'u32',
    MaxNumSwitches: 'u32',
    MaxNumVPorts: 'u32',
    NdisReserved4: 'u32',
    MaxNumVFs: 'u32',
    MaxNumQueuePairs: 'u32',
    NdisReserved5: 'u32',
    NdisReserved6: 'u32',
    NdisReserved7: 'u32',
    MaxNumQueuePairsPerNonDefaultVPort: 'u32',
    NdisReserved8: 'u32',
    NdisReserved9: 'u32',
    NdisReserved10: 'u32',
    NdisReserved11: 'u32',
    NdisReserved12: 'u32',
    MaxNumMacAddresses: 'u32',
    NdisReserved13: 'u32',
    NdisReserved14: 'u32',
    NdisReserved15: 'u32',
    NdisReserved16: 'u32',
    NdisReserved17: 'u32',
    MaxNumRssCapableNonDefaultPFVPorts: 'u32',
    NumberOfIndirectionTableEntriesForDefaultVPort: 'u32',
    NumberOfIndirectionTableEntriesPerNonDefaultPFVPort: 'u32',
    MaxNumQueuePairsForDefaultVPort: 'u32',
  },
  { 1: 'NdisReserved3', 2: 'NdisReserved17', 3: 'MaxNumQueuePairsForDefaultVPort' },
  { 3: '6.60' },
);
