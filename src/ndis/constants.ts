export const OID = {
  GEN_CURRENT_PACKET_FILTER: 0x0001010e,
  GEN_MAXIMUM_TOTAL_SIZE: 0x00010111,
  '802_3_MULTICAST_LIST': 0x01010103,
  RECEIVE_FILTER_ALLOCATE_QUEUE: 0x00010223,
  RECEIVE_FILTER_FREE_QUEUE: 0x00010224,
  RECEIVE_FILTER_QUEUE_PARAMETERS: 0x00010226,
  RECEIVE_FILTER_SET_FILTER: 0x00010227,
  RECEIVE_FILTER_CLEAR_FILTER: 0x00010228,
  RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE: 0x0001022b,
  RECEIVE_FILTER_MOVE_FILTER: 0x00010230,
  PACKET_COALESCING_FILTER_MATCH_COUNT: 0x00010235,
  NIC_SWITCH_CREATE_SWITCH: 0x00010237,
  NIC_SWITCH_DELETE_SWITCH: 0x00010239,
  NIC_SWITCH_CREATE_VPORT: 0x00010241,
  NIC_SWITCH_VPORT_PARAMETERS: 0x00010242,
  NIC_SWITCH_DELETE_VPORT: 0x00010244,
  NIC_SWITCH_ALLOCATE_VF: 0x00010245,
  NIC_SWITCH_FREE_VF: 0x00010246,
  SRIOV_RESET_VF: 0x00010255,
  TCP_OFFLOAD_PARAMETERS: 0xfc01020c,
  PNP_SET_POWER: 0xfd010101,
} as const;

/** The first of 256 general OIDs that no version of NDIS defines. A vendor's own OIDs start with 0xff. */
export const UNASSIGNED_OIDS = 0x00017f00;

/** Values of NDIS_REQUEST_TYPE. */
export const REQUEST_TYPE = { query: 0, set: 1, method: 12 } as const;
export type RequestTypeName = keyof typeof REQUEST_TYPE;

export const STATUS = {
  SUCCESS: 0,
  PENDING: 0x00000103,
  NOT_ACCEPTED: 0x00010003,
  LINK_STATE: 0x40010017,
  TASK_OFFLOAD_CURRENT_CONFIG: 0x40020006,
  RECEIVE_QUEUE_STATE: 0x4002000d,
  SOFT_ERRORS: 0x80010003,
  FAILURE: 0xc0000001,
  INVALID_PARAMETER: 0xc000000d,
  RESOURCES: 0xc000009a,
  NOT_SUPPORTED: 0xc00000bb,
  MULTICAST_FULL: 0xc0010009,
  INVALID_LENGTH: 0xc0010014,
  INVALID_DATA: 0xc0010015,
  BUFFER_TOO_SHORT: 0xc0010016,
  INVALID_OID: 0xc0010017,
} as const;

export function statusName(status: number): string {
  const known = Object.entries(STATUS).find(([, value]) => value === status);
  return known ? `NDIS_STATUS_${known[0]}` : `status 0x${status.toString(16).padStart(8, '0')}`;
}

/** The bits of OID_GEN_CURRENT_PACKET_FILTER. */
export const PACKET_FILTER = { directed: 1, multicast: 2, allMulticast: 4, broadcast: 8, promiscuous: 0x20 } as const;
export type PacketFilterName = keyof typeof PACKET_FILTER;

/** Values of NDIS_MAC_PACKET_TYPE. */
export const PACKET_TYPE = { unicast: 1, multicast: 2, broadcast: 3 } as const;

/** Values of NDIS_DEVICE_POWER_STATE. */
export const POWER_STATE = { D0: 1, D1: 2, D2: 3, D3: 4 } as const;
export type PowerState = keyof typeof POWER_STATE;

/** The bits of VmqSupported in NDIS_ENCAPSULATED_PACKET_TASK_OFFLOAD. VXLAN has the same. */
export const NVGRE = { innerIpv4: 1, outerIpv4: 2, innerIpv6: 4, outerIpv6: 8 } as const;

export const OBJECT_TYPE_DEFAULT = 0x80;
export const FILTER_TYPE = { vmQueue: 1, coalescing: 2 } as const;
export const FILTER_FLAG_GRE = 2;
export const FIELD_FLAG_UNTAGGED_OR_ZERO = 1;
export const QUEUE_TYPE_VM = 1;
export const QUEUE_STATE_DMA_STOPPED = 3;
export const QUEUE_FLAG = {
  perQueueIndication: 1,
  lookahead: 2,
  processor: 0x20000,
  buffers: 0x40000,
  name: 0x80000,
} as const;
export const SWITCH_TYPE_EXTERNAL = 1;
export const PF_FUNCTION_ID = 0xffff;
export const INVALID_VF_ID = 0xffff;
export const INVALID_REQUESTOR_ID = 0xffffffff;
export const SRIOV_CAPS = { supported: 1, pfMiniport: 2 } as const;
export const MEDIA_CONNECT_STATE = { up: 1, down: 2 } as const;
export const VPORT_STATE = { activated: 1, deactivated: 2 } as const;
export const VPORT_FLAG = { name: 0x20000, state: 0x80000, processor: 0x100000 } as const;
export const VPORT_MODERATION_ADAPTIVE = 1;
/** NDIS_OFFLOAD at revision 3, and the byte whose low half is NVGRE's VmqSupported. */
export const OFFLOAD = { size: 156, greVmqAt: 150 } as const;
export const OFFLOAD_SET = { unchanged: 0, on: 1, off: 2 } as const;
export const ENCAPSULATION_GRE_MAC = 1;
export const ENCAPSULATION_VXLAN = 2;
