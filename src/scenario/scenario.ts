// The one scenario type. Vectors and fuzzer findings are both run as these steps.
import type { FrameSpec } from '../frames/build.js';
import type { CapabilityQuery, Condition } from '../model/capability-checks.js';
import type { Action } from '../model/state.js';
import type { Opening } from '../ndis/features.js';
import type { Malformation } from '../ndis/requests.js';

/** A number, or the least and the most. */
export type Range = number | [number, number];

export const STATUS_WORDS = ['success', 'failure', 'any', 'invalidLength', 'invalidParameter', 'notSupported'] as const;
export type StatusWord = (typeof STATUS_WORDS)[number];

/** `withinBuffer` stands for 0 to the length of the request's buffer. */
export type ByteCount = Range | 'withinBuffer';

export interface ReplyExpectation {
  readonly status?: StatusWord;
  readonly bytesNeeded?: Range;
  readonly bytesRead?: ByteCount;
  readonly bytesWritten?: ByteCount;
  readonly dmaStopped?: boolean;
  /** Members of each NDIS_RECEIVE_QUEUE_STATE that is indicated. */
  readonly queueState?: Readonly<Record<string, number>>;
  readonly offloadStatus?: true;
  readonly released?: number;
  /** The answer to a match count query. */
  readonly count?: Range;
}

export interface IndicationExpectation {
  readonly queue?: number;
  readonly vport?: number;
  readonly tag?: 'removed' | 'kept' | 'either';
  readonly vlanInfo?: { readonly id?: number; readonly priority?: number };
  readonly filterId?: number;
  readonly released?: number;
}

export type Outcome = 'dropped' | 'held' | IndicationExpectation;

export interface RequestStep {
  readonly kind: 'request';
  readonly action: Action;
  readonly malformed?: Malformation;
  /** The number of the allocation that fails during the step, from 1. */
  readonly failAllocation?: number;
  readonly expect?: ReplyExpectation;
}

export interface ReceiveStep {
  readonly kind: 'receive';
  readonly frame: Uint8Array;
  /** What the frame was built from, if it was. */
  readonly spec?: FrameSpec;
  readonly guarded?: boolean;
  readonly failAllocation?: number;
  /** Any one of these passes. */
  readonly expect?: readonly Outcome[];
}

export interface BurstStep {
  readonly kind: 'burst';
  /** As they are written. */
  readonly specs: readonly (FrameSpec | Uint8Array)[];
  readonly times: number;
  /** 0 for none. */
  readonly throttle: number;
  readonly expect?: undefined;
}

/** Says how the adapter was opened. Playing it judges what came of that. */
export interface OpenStep extends Opening {
  readonly kind: 'open';
  readonly expect?: undefined;
}

/** Compares the hardware capabilities with the current ones. */
export interface HardwareStep {
  readonly kind: 'hardware';
  readonly expect?: undefined;
}

/** Judges the general attributes, and asks how long an indication may be. */
export interface AttributesStep {
  readonly kind: 'attributes';
  readonly expect?: undefined;
}

export interface AdvanceStep {
  readonly kind: 'advance';
  readonly milliseconds: number;
  readonly expect?: readonly Outcome[];
}

export interface CapabilitiesStep {
  readonly kind: 'capabilities';
  readonly query: CapabilityQuery;
  /** Any one of these sets of conditions, by member, passes. */
  readonly expect?: readonly Readonly<Record<string, Condition>>[];
}

/** A step that is one exchange with the adapter. */
export type PlainStep =
  RequestStep | ReceiveStep | BurstStep | AdvanceStep | CapabilitiesStep | HardwareStep | AttributesStep | OpenStep;

export const FILLABLE = ['queues', 'vports', 'vfs', 'filters', 'vlans', 'multicastList'] as const;

/** A step that stands for as many plain ones as the driver's limits call for. */
export type LimitStep =
  | { readonly kind: 'fill'; readonly what: (typeof FILLABLE)[number] }
  | { readonly kind: 'exceed'; readonly what: 'queues' | 'vports' | 'filters' }
  | { readonly kind: 'probeFilled' }
  | { readonly kind: 'unfill' };

export const VARIABLES = ['address', 'vlan', 'length'] as const;
export type Variable = (typeof VARIABLES)[number];

export interface RepeatStep {
  readonly kind: 'repeat';
  readonly times: number;
  readonly vary: readonly Variable[];
  readonly steps: readonly PlainStep[];
}

export type Step = PlainStep | LimitStep | RepeatStep | { readonly kind: 'everySequence' };

export function isLimitStep(step: Step): step is LimitStep {
  return step.kind === 'fill' || step.kind === 'exceed' || step.kind === 'probeFilled' || step.kind === 'unfill';
}

export function isPlain(step: Step): step is PlainStep {
  return !isLimitStep(step) && step.kind !== 'repeat' && step.kind !== 'everySequence';
}

export function bringsFrames(step: Step): step is ReceiveStep | BurstStep {
  return step.kind === 'receive' || step.kind === 'burst';
}

/** With each `repeat` as its first round. */
export function flattened(steps: readonly Step[]): Exclude<Step, RepeatStep>[] {
  return steps.flatMap((step): readonly Exclude<Step, RepeatStep>[] => (step.kind === 'repeat' ? step.steps : [step]));
}

/** A request that the rules alone judge. */
export function ask(action: Action): RequestStep {
  return { kind: 'request', action, expect: { status: 'any' } };
}
