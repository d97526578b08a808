import type { Version } from '../../ndis/later-versions.js';
import type { RuleId } from '../../rules/catalogue.js';
import type { Declared } from '../../model/oracle.js';

/**
 * Each choice that the rules leave to a driver, as a switch of the model target. The first option is the default:
 * accept a filter whenever that is permitted, and prefer the default queue to dropping a frame.
 */
export const CHOICES = {
  macOnlyFilter: ['accept', 'refuse'],
  otherFilters: ['accept', 'refuse'],
  groupAddressFilter: ['accept', 'refuse'],
  overlap: ['first', 'last', 'refuse', 'copyToVPorts'],
  flagWithVlan: ['both', 'flagOnly', 'vlanOnly', 'refuse'],
  flagAwayFromAddress: ['apply', 'ignore', 'refuse'],
  vlanWithoutAddress: ['anyAddress', 'never', 'refuse'],
  vlanIdZero: ['literal', 'untaggedToo', 'anyVlan', 'refuse'],
  vlanIdTooLarge: ['literal', 'low12Bits', 'refuse'],
  pastLimit: ['refuse', 'accept'],
  sparePlace: ['no', 'yes'],
  vlanTable: ['large', 'twoIds'],
  resetStatus: ['success', 'softErrors'],
  vportPool: ['single', 'reservedRefused', 'reservedLent'],
  failureStatus: ['invalidParameter', 'failure', 'notSupported'],
  completion: ['atOnce', 'pending', 'pendingForAWhile'],
  byteCounts: ['whole', 'zero'],
  addressingReset: ['no', 'yes'],
  optionalTag: ['remove', 'keep', 'keepAndReport'],
  padding: ['none', 'to60'],
  notRunning: ['default', 'drop'],
  vlanMiss: ['default', 'drop'],
  sriovNoMatch: ['default', 'drop'],
  groupFrames: ['filter', 'packetFilterFirst', 'defaultOnly', 'copyToMatching', 'copyToAll'],
  undirected: ['filterWins', 'drop'],
  absentNotEqual: ['fail', 'pass'],
  untaggedVlanFields: ['absent', 'zero'],
  encapsulation: ['parse', 'stop'],
  udpBehindOptions: ['match', 'fail', 'drop'],
  ipv6Protocol: ['first', 'last'],
  oddFrames: ['indicate', 'drop'],
  greFilterOnPlainFrame: ['never', 'outer'],
  plainFilterOnNvgre: ['outer', 'inner'],
  greVlan: ['outer', 'inner'],
  shorterDelay: ['shorten', 'keep'],
  zeroDelay: ['nextTick', 'atOnce'],
  severalDelays: ['shortest', 'longest'],
  bufferFull: ['releaseAll', 'holdNewest'],
  buffer: ['large', 'twoFrames'],
  releaseOnRequest: ['no', 'yes'],
  releaseOnDrop: ['no', 'yes'],
  heldAtReset: ['discard', 'release', 'keep'],
  heldAtSleep: ['keep', 'release'],
  capabilities: ['all', 'minimal'],
  modify: ['accept', 'refuse'],
  secondSwitch: ['accept', 'refuse'],
  nvgreSetting: ['accept', 'refuse'],
  shortBuffer: ['invalidLength', 'tooShort'],
  sriovMacHeader: ['advertised', 'implied'],
  releaseOrder: ['arrival', 'backwards'],
  loneFrame: ['hold', 'roundedDown', 'nextTick'],
  features: ['all', 'undeclared', 'undeclaredAndLacking'],
  ring: ['large', 'eightBuffers', 'eightInAll'],
  waitingFrames: ['drop', 'keep', 'keepAndSteerLate'],
  recovery: ['atOnce', 'atNextFrame'],
  orphanedFrames: ['drop', 'default'],
  ringService: ['arrival', 'ringByRing'],
  linkWhileStopped: ['reportedOnResuming', 'missed'],
  heldAtPause: ['release', 'discard', 'keep'],
  noMemory: ['refuse', 'cope', 'makeDo'],
  vfFrames: ['shown', 'unseen', 'lostAfterReset', 'shownWhilePaused'],
  vfIds: ['lowest', 'highest'],
  networkAddress: ['adopt', 'ignore'],
  mtu: ['9000', '1500', '1400'],
  unflaggedMembers: ['ignore', 'refuse'],
  burstOrder: ['arrival', 'backwards'],
  longBurst: ['drain', 'strand'],
  multicastFilter: ['perfect', 'hash'],
  tagging: ['byKeywords', 'priorityOnly'],
  unaskedVlans: ['indicate', 'drop'],
  basicLacks: ['nothing', 'promiscuous', 'totalSize', 'frames'],
  declares: ['nothing', '6.40', '6.50', '6.60', '6.80', '6.83', '6.89'],
} as const;

/** The choices whose other options go against advice: they earn a warning by this rule, and never a failure. */
export const ILL_ADVISED: Partial<Record<keyof typeof CHOICES, RuleId>> = {
  modify: 'FILTER-MODIFY-ACCEPTED',
  secondSwitch: 'SWITCH-RECREATE',
  nvgreSetting: 'NVGRE-OFFLOAD-STATE',
  shortBuffer: 'SHORT-BUFFER-ADVISED',
  sriovMacHeader: 'CAPS-SRIOV-MAC-HEADER',
  releaseOrder: 'COALESCE-ORDER',
  loneFrame: 'COALESCE-LONE-FRAME',
  burstOrder: 'BURST-ORDER',
  longBurst: 'BURST-DRAINED',
};

export type Choices = { readonly [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };

export function withDefaults(choices: Partial<Choices>): Choices {
  const defaults = Object.fromEntries(Object.entries(CHOICES).map(([name, options]) => [name, options[0]]));
  return { ...defaults, ...choices } as Choices;
}

/** The version after 6.30 that the model registers. */
export function laterVersion({ declares }: Choices): Version | undefined {
  return declares === 'nothing' ? undefined : declares;
}

/** How many frames the model holds without releasing them. */
export function bufferFrames(choices: Partial<Choices>): number {
  return choices.buffer === 'twoFrames' ? 2 : 64;
}

/** How many receive buffers a ring has. */
export function ringSize({ ring }: Choices): number {
  return ring === 'large' ? 64 : 8;
}

/** What the model's vendor would put into the config. */
export function declaredBy(choices: Partial<Choices>): Declared {
  return {
    coalescingBuffer: { frames: bufferFrames(choices) },
    distinctVlans: choices.vlanTable === 'twoIds' ? 2 : undefined,
  };
}
