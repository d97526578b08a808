import { describeFrame } from '../frames/describe.js';
import { vlansInUse } from '../model/acceptance.js';
import { matchApartFromVlan, NO } from '../model/match.js';
import type { AdapterState } from '../model/state.js';
import { describeTest, type Filter } from '../ndis/filter.js';
import type { NdisVersion } from '../ndis/versions.js';
import { isAdvice, type RuleId } from '../rules/catalogue.js';
import type { PlainStep } from '../scenario/scenario.js';
import { actionKeys, isRobustness, type Vector } from '../vectors/format.js';
import type { Mismatch } from './expectation.js';
import type { Played } from './playback.js';
import type { Attempt, Failure } from './result.js';

const MAX_FILTERS_SHOWN = 4;

const NOTES: Partial<Record<RuleId, string>> = {
  'VLAN-ID-BYTE-ORDER':
    "Microsoft's sample driver netvmini also reads the VLAN id in host order, and what Hyper-V sends is not public, so check on a real host " +
    'before you change the driver. To keep host order, put "vlanIdByteOrder": "host" in ndis-conform.json. All other tests use the order that the driver does.',
};
const ROBUSTNESS_NOTE =
  'This is robustness, not conformance: NDIS would have stopped the input. Only the suite robustness has such vectors.';
const NO_RULE_NOTE = "The rules allow what the driver did; only the vector's own expectation does not.";

function noteOn(rule: RuleId, robustness = false): string | undefined {
  return NOTES[rule] ?? (robustness ? ROBUSTNESS_NOTE : undefined);
}

function vlanTableNote({ aspect, filter }: Mismatch, scene: Scene | undefined): string | undefined {
  const duty = aspect === 'status' ? scene?.played.duty : undefined;
  const inUse =
    filter && duty?.answer === 'accept' && duty.rule !== 'FILTER-MODIFY-ACCEPTED'
      ? vlansInUse(scene!.state, filter)
      : undefined;
  return inUse === undefined
    ? undefined
    : `The filter needs one more entry than the ${inUse} in use, if the adapter has a VLAN table. ` +
        `Where that table is full, declare its size as "distinctVlans" in ndis-conform.json, and the refusal is permitted.`;
}

/** The rule that the vector is about, if that is a suspect; otherwise the likeliest. A warning stays a warning. */
export function chooseRule(suspects: readonly RuleId[], { rules }: Pick<Vector, 'rules'>): RuleId {
  const likeliest = suspects[0]!;
  return rules.find((rule) => suspects.includes(rule) && (isAdvice(rule) || !isAdvice(likeliest))) ?? likeliest;
}

/**
 * A failure that also happens with plainer steps, which leave these suspects.
 * @param robustness Those steps too send what NDIS would stop.
 */
export function reblamed(failure: Failure, suspects: readonly RuleId[], vector: Vector, robustness: boolean): Attempt {
  const rule = chooseRule(suspects, vector);
  const insteadOf = rule === failure.rule ? undefined : failure.rule!;
  const why = insteadOf && `The same happens with plainer steps, so this is not put down to ${insteadOf}.`;
  const own = failure.note === noteOn(failure.rule!, failure.robustness) ? noteOn(rule, robustness) : failure.note;
  const note = [why, own].filter(Boolean).join(' ') || undefined;
  return {
    verdict: isAdvice(rule) ? 'warn' : 'fail',
    failure: { ...failure, rule, insteadOf, robustness: robustness || undefined, note },
  };
}

export function describeFilter(filter: Filter, state: AdapterState): string {
  const place =
    state.mode.interface === 'coalescing' ? `up to ${filter.delay} ms` : `${state.placeWord} ${filter.place}`;
  return `${place}: ${filter.gre ? 'in NVGRE, ' : ''}${filter.tests.map(describeTest).join(' and ')}`;
}

/** Where in a vector something went wrong. */
export function positionIn(
  vector: Vector,
  ndis: NdisVersion,
  step: number,
): Pick<Failure, 'ndis' | 'step' | 'action' | 'line' | 'robustness'> {
  const json = vector.steps[step - 1];
  const action = json ? actionKeys(json)[0]! : step === 0 ? 'open' : 'close';
  const robustness = isRobustness({ ...vector, steps: vector.steps.slice(0, step) }) || undefined;
  return { ndis, step, action, line: vector.stepLines[step - 1] ?? vector.line, robustness };
}

/** The step that was being played, and the state after it. */
export interface Scene {
  readonly step: PlainStep;
  readonly played: Played;
  readonly state: AdapterState;
}

function filtersInPlay(mismatch: Mismatch, { step, played, state }: Scene): Failure['filters'] {
  const arrival = played.allowance?.arrival;
  const live = arrival ? state.filters.filter((candidate) => matchApartFromVlan(candidate, arrival) !== NO) : [];
  const sent = step.kind === 'request' && step.action.kind === 'setFilter' ? step.action.filter : undefined;
  const filters = new Set(
    [mismatch.filter ?? sent, ...live.map(({ filter }) => filter)].filter((filter) => filter !== undefined),
  );
  return [...filters].slice(0, MAX_FILTERS_SHOWN).map((filter) => {
    const gone = filter !== sent && step.kind === 'receive' && state.find(filter.id)?.filter !== filter;
    return { id: filter.id, text: `${describeFilter(filter, state)}${gone ? ' (not in force)' : ''}` };
  });
}

/** The frame at fault is the step's own, or one that was held. */
function indicationOf(frame: Uint8Array, { played: { verdict } }: Scene): Uint8Array | undefined {
  const own = verdict.own.find((delivery) => Buffer.compare(delivery.frame.bytes, frame) === 0);
  return (own ?? verdict.released.find((delivery) => delivery.frame.bytes === frame))?.indication.frame;
}

export function failedAttempt(
  rule: RuleId | null,
  position: ReturnType<typeof positionIn>,
  mismatch: Mismatch,
  scene?: Scene,
): Attempt {
  const hex = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
  const frame = mismatch.frame ?? (scene?.step.kind === 'receive' ? scene.step.frame : undefined);
  const indicated = mismatch.indicated ?? (frame && scene && indicationOf(frame, scene));
  const failure: Failure = {
    rule,
    ...position,
    when: mismatch.when,
    expected: mismatch.expected,
    actual: mismatch.actual,
    filters: scene ? filtersInPlay(mismatch, scene) : [],
    frame: frame && { text: describeFrame(frame), hex: hex(frame) },
    indicated: indicated && hex(indicated),
    note: rule ? (vlanTableNote(mismatch, scene) ?? noteOn(rule, position.robustness)) : NO_RULE_NOTE,
  };
  return { verdict: rule && isAdvice(rule) ? 'warn' : 'fail', failure };
}

/** Adds to what a failure says of when it happened. */
export function withCircumstance(attempt: Attempt, text: string | undefined): Attempt {
  const { failure } = attempt;
  return failure && text
    ? { ...attempt, failure: { ...failure, when: failure.when ? `${text}; ${failure.when}` : text } }
    : attempt;
}
