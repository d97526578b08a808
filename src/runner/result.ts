import type { InterfaceName, NdisVersion } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';
import type { VectorJson } from '../vectors/format.js';
import type { Doubt } from './plainer.js';
import type { Lead } from './sequences/search.js';

/** `warn`: a `should` rule was broken. `error`: the driver's host could not go on, so nothing is known. */
export type VerdictName = 'pass' | 'fail' | 'warn' | 'skip' | 'error';

export interface Failure {
  /** Null where the rules allow what the driver did, and only the vector's own `expect` does not. */
  readonly rule: RuleId | null;
  readonly ndis: NdisVersion;
  /** From 1; 0 while the adapter opens, and one past the last step while it closes. */
  readonly step: number;
  /** The step's key in the vector, or `open` or `close`. */
  readonly action: string;
  readonly line: number;
  /** The round, the frame of a burst, or the allocation that failed. */
  readonly when?: string;
  readonly expected: string;
  readonly actual: string;
  /** The filters that bear on it, described. */
  readonly filters: readonly { readonly id: number; readonly text: string }[];
  readonly frame?: { readonly text: string; readonly hex: string };
  /** The bytes that were indicated in the frame's place, in hex. */
  readonly indicated?: string;
  /** It came after input that NDIS would stop, so it says nothing against the driver's conformance. */
  readonly robustness?: boolean;
  /** The rule that the vector's own steps suggested, before the same thing happened with plainer ones. */
  readonly insteadOf?: RuleId;
  /** The `should` rule that the vector had already broken. */
  readonly afterWarning?: RuleId;
  readonly note?: string;
}

/** How far the search of `everySequence` got without a failure. */
export interface Covered {
  /** Every sequence of up to this many changes passed. */
  readonly depth: number;
  readonly sequences: number;
  /** Each was also followed by a sleep. */
  readonly sleep: boolean;
}

/** What became of one vector. */
export interface Result {
  readonly id: string;
  readonly title: string;
  readonly file: string;
  readonly line: number;
  readonly interface: InterfaceName;
  readonly rules: readonly RuleId[];
  readonly verdict: VerdictName;
  /** The versions at which it ran to a verdict. */
  readonly ndis: readonly NdisVersion[];
  /** A frame was judged against a filter that the driver had accepted. */
  readonly exercised?: boolean;
  /** Why it was skipped, or what the host could not do. */
  readonly reason?: string;
  readonly failure?: Failure;
  readonly covered?: Covered;
  /** The sequence that failed, as a vector of its own. */
  readonly found?: VectorJson;
  /** What the driver printed, for a vector that did not pass. */
  readonly output?: string;
  readonly seconds: number;
  /** For what no vector reproduces: where it is, and the command that plays it again, without the target. */
  readonly place?: string;
  readonly rerun?: readonly string[];
  /** The baseline's reason, for a known failure. */
  readonly known?: string;
  /** Why the baseline could not have known of this failure. */
  readonly novelty?: string;
}

/** What became of one vector at one version. */
export interface Attempt extends Pick<
  Result,
  'verdict' | 'reason' | 'failure' | 'output' | 'exercised' | 'covered' | 'found'
> {
  readonly doubt?: Doubt;
  readonly lead?: Lead;
}

export function needsAttention({ verdict }: Attempt): boolean {
  return verdict !== 'pass' && verdict !== 'skip';
}
