import type { Filter } from '../ndis/filter.js';
import { isAdvice, type RuleId } from '../rules/catalogue.js';

/** The part of an outcome that is wrong. A vector's `expect` picks the parts it checks; `integrity` always counts. */
export type Aspect =
  | 'integrity'
  | 'status'
  | 'bytesNeeded'
  | 'byteCount'
  | 'queueState'
  | 'dmaStopped'
  | 'place'
  | 'tag'
  | 'filterId'
  | 'statusIndication'
  | 'release'
  | 'value';

export interface Violation {
  /** The rules that could explain it, likeliest first. One observation often cannot tell them apart. */
  readonly rules: readonly [RuleId, ...RuleId[]];
  readonly aspect: Aspect;
  readonly expected: string;
  readonly actual: string;
  /** The filter at the heart of it. */
  readonly filter?: Filter;
  /** The frame in question, where that is not the step's own. */
  readonly frame?: Uint8Array;
  /** The bytes of an indication that should have been the frame. */
  readonly indicated?: Uint8Array;
  /** The member of a structure that is in question. */
  readonly member?: string;
  /** The `file:line` of the driver that its host named. */
  readonly site?: string;
  /** Which part of the step it is about. */
  readonly when?: string;
  /** The oracle went along with it, and can judge the steps that follow. */
  readonly followed?: boolean;
}

/** Faults in these leave the state as the oracle has it. */
const HARMLESS: readonly Aspect[] = [
  'tag',
  'filterId',
  'dmaStopped',
  'bytesNeeded',
  'byteCount',
  'queueState',
  'statusIndication',
];

/** Whether the oracle and the driver still agree about the adapter's state. */
export function isHarmless({ aspect, followed }: Violation): boolean {
  return followed === true || HARMLESS.includes(aspect);
}

export function isWarning({ rules }: { readonly rules: readonly RuleId[] }): boolean {
  return isAdvice(rules[0]!);
}

export type Blame = Pick<Violation, 'rules' | 'filter'>;
