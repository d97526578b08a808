export const NDIS_VERSIONS = ['6.20', '6.30'] as const;
export type NdisVersion = (typeof NDIS_VERSIONS)[number];

/** The three NDIS interfaces that use receive filters, and what every Ethernet miniport does without them. */
export const INTERFACES = ['vmq', 'sriov', 'coalescing', 'basic'] as const;
export type InterfaceName = (typeof INTERFACES)[number];
export type FilterInterface = Exclude<InterfaceName, 'basic'>;

/** Whether an interface's filters send frames to queues or VPorts. */
export function steers(name: InterfaceName): name is 'vmq' | 'sriov' {
  return name === 'vmq' || name === 'sriov';
}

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
  { ndis: '6.30', interface: 'basic' },
  { ndis: '6.20', interface: 'vmq' },
  { ndis: '6.20', interface: 'basic' },
];

export function isMode({ ndis, interface: name }: Mode): boolean {
  return MODES.some((mode) => mode.ndis === ndis && mode.interface === name);
}

export function modeName(mode: Mode): string {
  return `${mode.interface} at NDIS ${mode.ndis}`;
}
