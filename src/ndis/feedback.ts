// What a fuzzer can learn of the code that a driver runs. It changes nothing that the driver does.

/**
 * A feature is a number that stands for one thing that the driver's code can do during a step. It is the same in every
 * process that loads the same file. Its top two bits are its kind, and the other 30 are its source's to give out.
 */
export const FEATURE_KIND = {
  /** An edge, or a block where edges cannot be seen, was run. */
  code: 0,
  /** It was run about so many times in one step. */
  count: 1,
  /** The operands of a comparison came so close. */
  closeness: 2,
  /** The oracle was in such a state. */
  state: 3,
} as const;

export function kindOfFeature(feature: number): number {
  return feature >>> 30;
}

/** Two operands that differed. */
export interface Comparison {
  /** Tells the places in the code apart. */
  readonly point: number;
  /** Both have the same length, up to 32 bytes. An integer has its lowest byte first. */
  readonly left: Uint8Array;
  readonly right: Uint8Array;
  /** `constant`: `right` is written in the code. `memory`: they are bytes, as `memcmp` takes them. */
  readonly kind: 'constant' | 'variable' | 'memory';
  /** They have never been equal at this point. */
  readonly isOpen: boolean;
}

export interface Feedback {
  /** The features since the last call that are neither known nor taken before. It is called after every step. */
  takeFeatures(): readonly number[];
  /** Those that another process has taken. */
  know(features: readonly number[]): void;
  /** Constants of 8 or more that the code first run since the last call compares with, cut to 48 bits. */
  takeConstants(): readonly number[];
  /** What the driver compares during `work`, which is one step: each pair once, and only a few for a point. */
  comparisonsIn(work: () => void): readonly Comparison[];
}
