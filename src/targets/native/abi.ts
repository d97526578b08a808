// Offsets and values of native/include/ndis_conform.h on a 64-bit system. A test has the C compiler confirm them.

export const ABI_LAYOUTS = {
  ndc_open_params: {
    sizeof: 40,
    size: 0,
    ndis_version: 4,
    interface_kind: 8,
    events: 16,
    keywords: 24,
    failing_allocation: 32,
  },
  ndc_frame: { sizeof: 16, data: 0, length: 8 },
  ndc_events: { sizeof: 24, capacity: 0, used: 4, overflowed: 8, records: 16 },
  ndc_request: {
    sizeof: 40,
    size: 0,
    type: 4,
    oid: 8,
    input_length: 12,
    output_length: 16,
    bytes_read: 20,
    bytes_written: 24,
    bytes_needed: 28,
    buffer: 32,
  },
  ndc_receive_info: { sizeof: 16, queue_id: 0, vport_id: 4, filter_id: 8, vlan_id: 12, priority: 14 },
} as const;

export const ABI_NDIS = { '6.20': 0x0614, '6.30': 0x061e } as const;
export const ABI_INTERFACE = { vmq: 1, sriov: 2, coalescing: 3, basic: 4 } as const;
export const ABI_EVENT = {
  receive: 1,
  status: 2,
  complete: 3,
  violation: 4,
  limit: 5,
  noMemory: 6,
  noWayIn: 7,
} as const;
