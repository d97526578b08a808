/**
 * Each choice that the rules leave to a driver, as a switch of the model target. The first option is the default:
 * accept a filter whenever that is permitted, and prefer the default queue to dropping a frame.
 */
export const CHOICES = {
  macOnlyFilter: ['accept', 'refuse'],
  otherFilters: ['accept', 'refuse'],
  groupAddressFilter: ['accept', 'refuse'],
  overlap: ['first', 'last', 'refuse'],
  flagWithVlan: ['both', 'flagOnly', 'vlanOnly', 'refuse'],
  flagAwayFromAddress: ['apply', 'ignore', 'refuse'],
  vlanWithoutAddress: ['anyAddress', 'never', 'refuse'],
  vlanIdZero: ['literal', 'untaggedToo', 'anyVlan', 'refuse'],
  vlanIdTooLarge: ['literal', 'low12Bits', 'refuse'],
  pastLimit: ['refuse', 'accept'],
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
  severalDelays: ['shortest', 'longest'],
  bufferFull: ['releaseAll', 'holdNewest'],
  buffer: ['large', 'twoFrames'],
  releaseOnRequest: ['no', 'yes'],
  releaseOnDrop: ['no', 'yes'],
  heldAtReset: ['discard', 'release', 'keep'],
  heldAtSleep: ['keep', 'release'],
  capabilities: ['all', 'minimal'],
} as const;

export type Choices = { readonly [Name in keyof typeof CHOICES]: (typeof CHOICES)[Name][number] };

export function withDefaults(choices: Partial<Choices>): Choices {
  const defaults = Object.fromEntries(Object.entries(CHOICES).map(([name, options]) => [name, options[0]]));
  return { ...defaults, ...choices } as Choices;
}

/** How many frames the model holds without releasing them. */
export function bufferFrames(choices: Partial<Choices>): number {
  return choices.buffer === 'twoFrames' ? 2 : 64;
}
