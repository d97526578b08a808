export const NDIS_VERSIONS = ['6.20', '6.30'] as const;
export type NdisVersion = (typeof NDIS_VERSIONS)[number];

/** The three NDIS interfaces that use receive filters. */
export const INTERFACES = ['vmq', 'sriov', 'coalescing'] as const;
export type InterfaceName = (typeof INTERFACES)[number];

/** What an adapter is opened as. */
export interface Mode {
  readonly ndis: NdisVersion;
  readonly interface: InterfaceName;
}

/** Every mode that exists: SR-IOV and packet coalescing arrived with 6.30. */
export const MODES: readonly Mode[] = [
  { ndis: '6.30', interface: 'vmq' },
  { ndis: '6.30', interface: 'sriov' },
  { ndis: '6.30', interface: 'coalescing' },
  { ndis: '6.20', interface: 'vmq' },
];

export function modeName(mode: Mode): string {
  return `${mode.interface} at NDIS ${mode.ndis}`;
}
