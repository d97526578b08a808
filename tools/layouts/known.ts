// Where mingw-w64 is wrong or out of date.

export interface KnownDifference {
  readonly reason: string;
  /** Our value for each subject, as the check prints it. Any other value still fails. */
  readonly ours: Readonly<Record<string, string>>;
}

/** These tell which version a unit is compiled for, and nothing about Windows. */
export const VERSION_SWITCHES =
  /^(NTDDI_VERSION|_WIN32_WINNT|WINVER|NDIS_MINIPORT_MINOR_VERSION|NDIS_SUPPORT_\w+|NDIS_LEGACY_\w+)$/;

export const KNOWN_DIFFERENCES: readonly KnownDifference[] = [
  {
    reason: 'The DDI page of SCATTER_GATHER_LIST ends it with an array of no length, where mingw-w64 has one element.',
    ours: { SCATTER_GATHER_LIST: '16 bytes, aligned to 8', 'SCATTER_GATHER_LIST.Elements': '0 bytes at 16' },
  },
  {
    reason: 'mingw-w64 leaves out the events before and between these, which windows-rs has and numbers as we do.',
    ours: {
      NdisDevicePnPEventSurpriseRemoved: '0x2',
      NdisDevicePnPEventPowerProfileChanged: '0x5',
    },
  },
  {
    reason: 'It also counts NdisDevicePnPEventFilterListChanged, which neither mingw-w64 nor windows-rs has.',
    ours: { NdisDevicePnPEventMaximum: '0x7' },
  },
  {
    reason: 'mingw-w64 ends at NDIS 6.30, and these have gained members since, as their DDI pages list them.',
    ours: {
      NDIS_OFFLOAD: '216 bytes, aligned to 4',
      NDIS_OFFLOAD_PARAMETERS: '36 bytes, aligned to 4',
      NDIS_NIC_SWITCH_CAPABILITIES: '132 bytes, aligned to 4',
      NDIS_NIC_SWITCH_PARAMETERS: '552 bytes, aligned to 4',
      NDIS_NIC_SWITCH_VPORT_PARAMETERS: '752 bytes, aligned to 8',
      NDIS_RECEIVE_SCALE_PARAMETERS: '44 bytes, aligned to 4',
    },
  },
  {
    reason: 'mingw-w64 lacks the policy, group and processors of an interrupt, which windows-rs has as we do.',
    ours: {
      'IO_RESOURCE_DESCRIPTOR.u.Interrupt': '24 bytes at 8',
      'IO_RESOURCE_LIST.Descriptors[0].u.Interrupt': '24 bytes at 16',
      'IO_RESOURCE_REQUIREMENTS_LIST.List[0].Descriptors[0].u.Interrupt': '24 bytes at 48',
    },
  },
  {
    reason: 'Windows aligns a device object as it does an allocation, and mingw-w64 does not. The members agree.',
    ours: { DEVICE_OBJECT: '336 bytes, aligned to 16' },
  },
  {
    reason: 'windows-rs has this value.',
    ours: { PCI_BUS_INTERFACE_STANDARD_VERSION: '0x2' },
  },
  {
    reason: "The kernel's swprintf takes no size, and mingw-w64 declares the standard one.",
    ours: { 'swprintf()': '(8, 8, ...) -> 4' },
  },
];
