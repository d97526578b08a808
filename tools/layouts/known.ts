// Where mingw-w64 is wrong or out of date.

export interface KnownDifference {
  readonly reason: string;
  /** Our value for each subject, as the check prints it. Any other value still fails. */
  readonly ours: Readonly<Record<string, string>>;
}

/** These tell which version a unit is compiled for, and nothing about Windows. */
export const VERSION_SWITCHES =
  /^(NTDDI_VERSION|_WIN32_WINNT|NDIS_MINIPORT_MINOR_VERSION|NDIS_SUPPORT_\w+|NDIS_LEGACY_\w+)$/;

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
      NdisDevicePnPEventMaximum: '0x7',
    },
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
];
