// What a target may offer beyond requests and single frames: the optional part of native/include/ndis_conform.h.

/** Each feature's bit, and what a target without it lacks. */
export const FEATURES = {
  burst: [0x001, 'bursts'],
  hold: [0x002, 'holding packets back'],
  pause: [0x004, 'pause and restart'],
  sleep: [0x008, 'sleep under this interface'],
  link: [0x010, 'a link that can go down'],
  surpriseRemoval: [0x020, 'surprise removal'],
  allocationFailure: [0x040, 'failing an allocation'],
  vfs: [0x080, 'virtual functions'],
  vfFrames: [0x100, 'showing the frames of a VF'],
  keywords: [0x200, "a vector's keywords"],
  offloadStatus: [0x400, 'the offload status indication'],
  realTime: [0x800, 'a device with a clock of its own'],
  noFrames: [0x1000, 'an adapter that frames cannot reach'],
} as const;

export type Feature = keyof typeof FEATURES;
export const FEATURE_NAMES = Object.keys(FEATURES) as Feature[];

export function featureBits(names: readonly Feature[]): number {
  return names.reduce((bits, name) => bits | FEATURES[name][0], 0);
}

/** @param features Undefined for a target that declares nothing. */
export function hasFeature({ features = 0 }: { readonly features?: number }, name: Feature): boolean {
  return (features & FEATURES[name][0]) !== 0;
}

export const NO_FRAMES =
  'frames have no way into the driver, so only its requests are judged; a device model gives them one';

export const REAL_TIME =
  "packet coalescing judges when each frame is indicated, and the device does not keep the suite's virtual time";

/** The reason to skip a vector that needs a feature. */
export function lacking(name: Feature): string {
  return `the target does not offer ${FEATURES[name][1]}`;
}

export const CONTROL = {
  pause: 1,
  restart: 2,
  link: 3,
  surpriseRemoval: 4,
  holdPackets: 5,
  returnPackets: 6,
  failAllocation: 7,
} as const;
export type ControlName = keyof typeof CONTROL;

export const MAX_BURST = 1024;

/** By their numbers in the ABI. */
export const RETURN_ORDERS = ['inOrder', 'reversed', 'shuffled', 'byQueue'] as const;
export type ReturnOrder = (typeof RETURN_ORDERS)[number];

/** Something that happens to an adapter and is no OID request. */
export type LifeEvent =
  | { readonly kind: 'reset' | 'pause' | 'restart' | 'surpriseRemoval' | 'holdPackets' }
  | { readonly kind: 'link'; readonly up: boolean }
  | { readonly kind: 'returnPackets'; readonly order: ReturnOrder };

export function isLifeEvent(action: { readonly kind: string }): action is LifeEvent {
  return action.kind === 'reset' || action.kind in CONTROL;
}

/** The standard keywords that turn something on or off. */
export const SWITCH_KEYWORDS = [
  '*VMQ',
  '*SRIOV',
  '*PacketCoalescing',
  '*VMQVlanFiltering',
  '*VMQLookaheadSplit',
] as const;
export type SwitchKeyword = (typeof SWITCH_KEYWORDS)[number];

/** The standard keywords that take a number, with the least and the most. */
export const NUMBER_KEYWORDS = {
  '*PriorityVLANTag': [0, 3],
  VlanID: [0, 4094],
  '*JumboPacket': [1514, 16128],
} as const;
export type NumberKeyword = keyof typeof NUMBER_KEYWORDS;

/** The keywords that a vector can set. Only those whose meaning the rules know. */
export type Keywords = Readonly<Partial<Record<SwitchKeyword | NumberKeyword | 'NetworkAddress', number>>>;

/** How an adapter is opened, beyond its mode. */
export interface Opening {
  readonly keywords?: Keywords;
  /** The number of the allocation that fails, from 1. */
  readonly failAllocation?: number;
  /** False if the packet filter is left as the driver starts with it. */
  readonly promiscuous?: boolean;
}

/** As the registry holds them. */
export function keywordTexts(keywords: Keywords = {}): [name: string, value: string][] {
  return Object.entries(keywords).map(([name, value]) => [
    name,
    name === 'NetworkAddress' ? value.toString(16).toUpperCase().padStart(12, '0') : String(value),
  ]);
}
