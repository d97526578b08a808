// What a run exercised, for its closing table.
import { usualMaxOf } from '../frames/parse.js';
import { ATTRIBUTE_RULES } from '../model/attributes.js';
import { blameMiss, blameStray, eventsSoFar } from '../model/blame.js';
import { keywordRules } from '../model/opening.js';
import { SHORT_BUFFER_RULES } from '../model/reply.js';
import type { AdapterState } from '../model/state.js';
import { blameLoss } from '../model/steering.js';
import { silenceRule } from '../model/traffic.js';
import { STATUS } from '../ndis/constants.js';
import type { FieldName } from '../ndis/fields.js';
import type { Operator } from '../ndis/filter.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Played } from '../runner/playback.js';
import type { PlainStep, RequestStep } from '../scenario/scenario.js';

/** Working out the rules at stake costs fifty times as much as judging a frame, so it is done for one in this many. */
export const FRAME_SAMPLE = 251;

export interface Exercised {
  /** Steps at which each rule could have been broken: every request, and a sample of the frames. */
  readonly rules: Partial<Record<RuleId, number>>;
  /** Tests in filters that the driver accepted. */
  readonly fields: Partial<Record<FieldName, Partial<Record<Operator, number>>>>;
}

function bump<Key extends string>(counts: Partial<Record<Key, number>>, key: Key, by = 1): void {
  counts[key] = (counts[key] ?? 0) + by;
}

export function addExercised(total: Exercised, part: Exercised): void {
  for (const [rule, count] of Object.entries(part.rules)) bump(total.rules, rule as RuleId, count);
  for (const [field, operators] of Object.entries(part.fields)) {
    for (const [operator, count] of Object.entries(operators))
      bump((total.fields[field as FieldName] ??= {}), operator as Operator, count);
  }
}

type AtStake = (RuleId | false | undefined)[];

function rulesOfFrame({ allowance, verdict }: Played, state: AdapterState): AtStake {
  const { sure, unready, arrival, admitted, foreign, mayCollide, dropBy } = allowance!;
  const coalescing = state.mode.interface === 'coalescing';
  const place = (unready ?? state.filters.at(-1))?.filter.place ?? 0;
  const delivered: AtStake =
    verdict.own.length === 0
      ? []
      : ['INDICATION-INTACT', 'INDICATION-ONCE', 'INDICATION-FILTER-ID', arrival.frame.tag !== 'none' && 'VLAN-INFO'];
  if (state.isStopped) return [dropBy];
  const isLarge = arrival.frame.bytes.length > usualMaxOf(arrival.frame);
  const always: AtStake = [
    (admitted || !state.tagging) && dropBy,
    mayCollide && 'OPEN-MULTICAST-HASH',
    ...delivered,
    ...eventsSoFar(state),
    isLarge && !dropBy && 'FRAME-WITHIN-MTU',
  ];
  if (state.tagging) {
    const tagRules: AtStake =
      arrival.frame.tag === 'dot1q' && delivered.length > 0 ? state.tagging.adviceOn(arrival.frame) : [];
    const rejection = foreign ? 'VLAN-FOREIGN-REJECTED' : 'PACKET-FILTER-REJECTS';
    const isOver = arrival.frame.bytes.length > state.totalSize;
    return [
      ...(admitted ? blameLoss(state, arrival.frame).rules : ([rejection] as const)),
      ...tagRules,
      isOver && 'FRAME-OVER-TOTAL-SIZE',
      ...always,
    ];
  }
  if (sure) return [...blameMiss(state, sure, arrival).rules, allowance!.removalOn(sure.filter.place), ...always];
  const rejection = coalescing && state.multicastList.length > 0 ? 'COALESCE-MULTICAST-LIST' : 'PACKET-FILTER-REJECTS';
  const byDefault = admitted ? (coalescing ? 'COALESCE-OTHER-FRAME' : 'DEFAULT-QUEUE') : rejection;
  return [...blameStray(state, place, arrival).rules, byDefault, ...always];
}

function rulesOfStep(step: PlainStep, played: Played, state: AdapterState): AtStake {
  const { verdict, skip } = played;
  switch (step.kind) {
    case 'request':
      return rulesOfRequest(step, played, state);
    case 'advance':
      if (!verdict.released.length || state.mode.interface !== 'coalescing') return [];
      return [
        'COALESCE-TIMER',
        'COALESCE-RELEASE',
        verdict.released.length > 1 ? 'COALESCE-ORDER' : 'COALESCE-LONE-FRAME',
      ];
    case 'burst': {
      const isShort = verdict.own.length < step.specs.length * step.times;
      if (state.paused) return ['PAUSE-STOPS-RECEIVE'];
      return ['BURST-STEERED', verdict.own.length > 1 && 'BURST-ORDER', isShort && 'BURST-DRAINED'];
    }
    case 'open':
      return [
        ...(skip ? [] : keywordRules(step.keywords ?? {}, state.mode)),
        step.failAllocation !== undefined && 'ALLOCATION-FAILURE',
      ];
    case 'hardware':
      return [!skip && 'CAPS-HARDWARE'];
    case 'attributes':
      return [...ATTRIBUTE_RULES];
    default:
      return [];
  }
}

function rulesOfRequest(step: RequestStep, { duty, verdict, reply }: Played, state: AdapterState): AtStake {
  const released = verdict.released.length > 0 && state.mode.interface === 'coalescing';
  if (step.malformed)
    return [
      typeof step.malformed === 'object' && step.malformed.length !== undefined && SHORT_BUFFER_RULES[step.action.kind],
      step.malformed === 'pastLimit' ? duty!.rule : 'MALFORMED-REQUEST',
    ];
  const { kind } = step.action;
  if (state.tagging) return [duty!.rule, step.failAllocation !== undefined && 'ALLOCATION-FAILURE'];
  return [
    duty!.rule,
    kind === 'freeQueue' && 'QUEUE-DMA-STOPPED',
    kind === 'clearFilter' && (released ? 'COALESCE-CLEAR' : 'QUEUE-DMA-STOPPED-EARLY'),
    kind === 'power' && state.mode.interface === 'coalescing' && 'COALESCE-COUNT-CLEARED',
    reply!.vf && 'VF-ID',
    step.failAllocation !== undefined && 'ALLOCATION-FAILURE',
  ];
}

export class Tally implements Exercised {
  readonly rules: Exercised['rules'] = {};
  readonly fields: Exercised['fields'] = {};
  frames = 0;
  requests = 0;

  count(step: PlainStep, played: Played, state: AdapterState): void {
    if (step.kind === 'burst') this.frames += step.specs.length * step.times;
    if (step.kind === 'receive') {
      // Few frames meet a stopped adapter, too few for a sample.
      const silence = silenceRule(state);
      if (silence) bump(this.rules, silence);
      if (++this.frames % FRAME_SAMPLE !== 0) return;
    }
    const rules = step.kind === 'receive' ? rulesOfFrame(played, state) : rulesOfStep(step, played, state);
    for (let at = 0; at < rules.length; at++) {
      const rule = rules[at];
      if (rule && rules.indexOf(rule) === at) bump(this.rules, rule);
    }
    if (step.kind !== 'request') return;
    this.requests++;
    if (step.action.kind !== 'setFilter' || step.malformed || played.reply!.status !== STATUS.SUCCESS) return;
    for (const { field, operator } of step.action.filter.tests) bump((this.fields[field.name] ??= {}), operator);
  }
}
