// One bug breaks the rule of whatever field a filter happens to test. Restating a finding with the plainest tests that
// still send its last frame the same wrong way brings such findings to one form, and so under one rule.
import { buildFrame, DEFAULT_DESTINATION } from '../../frames/build.js';
import { ABSENT, parseFrame } from '../../frames/parse.js';
import { FIELD, type FieldName } from '../../ndis/fields.js';
import { formatMac, formatValue } from '../../ndis/notation.js';
import type { FilterJson, FrameDescription, StepJson, TestJson, Written } from '../../vectors/format.js';
import { frameFromJson } from '../../vectors/frame-json.js';
import { MANY_STEPS, shrink, type Check } from './shrink.js';

/** A queue, its filter, its start and a frame. */
const FEWEST_STEPS = 4;
const STRANGER = '02:00:00:00:00:ee';

function isPlain({ field, equal }: TestJson): boolean {
  return field === 'mac.destination' && equal !== undefined;
}

function valueIn(frame: FrameDescription, name: FieldName): Written | undefined {
  const value = parseFrame(buildFrame(frameFromJson(frame, 0))).get(FIELD[name]);
  return value === ABSENT ? undefined : formatValue(FIELD[name], value);
}

/** The steps with one filter, or one test in it, made an Equal test: of the destination, or else of its own field. */
function* restatements(steps: StepJson[], index: number): Generator<StepJson[]> {
  const [step, last] = [steps[index]!, steps.at(-1)!];
  const [filter, frame] = [step.setFilter, last.receive];
  if (!filter || typeof frame !== 'object') return;
  const destination = frame.destination ?? formatMac(DEFAULT_DESTINATION);
  const restated = (changes: Partial<FilterJson>): StepJson[] =>
    steps.with(index, { ...step, setFilter: { ...filter, ...changes } });
  const hit: TestJson = { field: 'mac.destination', equal: destination };
  if (filter.gre || !filter.fields.every(isPlain)) {
    const plain = restated({ gre: undefined, fields: [{ ...hit, untaggedOrZero: true }] });
    yield plain.with(-1, { ...last, receive: { destination } });
    yield plain;
    if (frame.vlan) yield restated({ gre: undefined, fields: [hit] });
  }
  for (const [place, test] of filter.fields.entries()) {
    const { field, untaggedOrZero } = test;
    const plainer: TestJson[] = isPlain(test) ? [] : [hit, { ...hit, equal: STRANGER }];
    const value = test.equal === undefined ? valueIn(frame, field) : undefined;
    for (const other of value === undefined ? plainer : [...plainer, { field, equal: value }])
      yield restated({ fields: filter.fields.with(place, { ...other, untaggedOrZero }) });
  }
}

/** @param check Holds a candidate to the outcome of the last frame, and not to a rule. */
export async function generalise(start: StepJson[], check: Check, shouldStop: () => boolean): Promise<StepJson[]> {
  if (start.length > MANY_STEPS) return start;
  let best = start;
  for (let index = best.length - 1; index >= 0; index = Math.min(index, best.length) - 1) {
    for (const candidate of restatements(best, index)) {
      const shown = shouldStop() ? undefined : await check(candidate);
      if (!shown) continue;
      best = shown;
      break;
    }
  }
  // Steps that only kept a rule among the suspects can go now, too.
  return best === start && start.length <= FEWEST_STEPS ? start : shrink(best, check, shouldStop);
}
