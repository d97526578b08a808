// The fuzzer goes by the oracle and `run` by the vectors, so the two have to draw the same line. At each step of each
// short vector this puts every other outcome in place of the model's, and compares their verdicts on it.
import { withoutTag } from '#dist/frames/ethernet.js';
import type { ParsedFrame } from '#dist/frames/parse.js';
import { declaredBy } from '#dist/targets/model/choices.js';
import { ModelTarget } from '#dist/targets/model/model.js';
import { withCalls, type Adapter, type AdapterEvent, type Indication, type Target } from '#dist/ndis/adapter.js';
import { STATUS } from '#dist/ndis/constants.js';
import { isLifeEvent } from '#dist/ndis/features.js';
import { FIELD } from '#dist/ndis/fields.js';
import type { NdisVersion } from '#dist/ndis/versions.js';
import type { Playback, Played } from '#dist/runner/playback.js';
import { runVector } from '#dist/runner/run-vector.js';
import type { PlainStep } from '#dist/scenario/scenario.js';
import type { Vector } from '#dist/vectors/format.js';
import { selectVectors } from '#dist/vectors/select.js';

/** What the driver does at one step. What is left out is as the model has it. */
interface Outcome {
  readonly name: string;
  readonly indications?: readonly Indication[];
  readonly status?: number;
  readonly count?: number;
}

const TAG_FORMS = ['removed', 'kept', 'kept and reported'] as const;

const EXPECTED = [
  // The oracle takes each filter alone; this vector adds that an adapter reads one frame in one way for both.
  'coalescing/ip/ipv6-first-or-last at 6.30, step 5: only the oracle allows a count of 0',
  // The frame is within the model's MTU, and beyond that of most drivers.
  'vmq/odd-frames/matching at 6.20, step 6: only the vector allows dropped, tag removed',
  'vmq/odd-frames/matching at 6.30, step 6: only the vector allows dropped, tag removed',
  // These are about the place that must not get the frame, and forgive a packet filter that lets too much pass.
  ...[5, 7].map(
    (step) => `sriov/addressing/not-started at 6.30, step ${step}: only the vector allows vport 0, tag removed`,
  ),
  ...['6.20, step 4', '6.20, step 6', '6.30, step 4', '6.30, step 6'].map(
    (where) => `vmq/addressing/not-started at ${where}: only the vector allows queue 0, tag removed`,
  ),
  // With 802.1Q off, admitting a frame, removing its tag and reporting none each have a vector that forgives the others.
  ...['6.20', '6.30'].flatMap((ndis) => {
    const laxer = (id: string, steps: number[], form: string): string[] =>
      steps.map((step) => `basic/tags/${id} at ${ndis}, step ${step}: only the vector allows queue 0, tag ${form}`);
    return [
      ...laxer('promiscuous/off', [4, 5, 6, 7, 8], 'removed'),
      ...laxer('removed/off', [3, 4, 6], 'removed'),
      ...laxer('no-info', [3, 4, 5], 'kept'),
    ];
  }),
];

function indicationOf(frame: ParsedFrame, where: Partial<Indication>, form: (typeof TAG_FORMS)[number]): Indication {
  const tagged = frame.tag === 'dot1q';
  const [vlanId, priority] =
    tagged && form !== 'kept' ? [frame.get(FIELD['mac.vlanId']), frame.get(FIELD['mac.priority'])] : [0, 0];
  const bytes = tagged && form === 'removed' ? withoutTag(frame.bytes) : frame.bytes;
  return { kind: 'receive', frame: bytes, queue: 0, vport: 0, filterId: 0, vlanId, priority, ...where };
}

/** A vector checks only the keys that it names, so a tag is varied only where it says what becomes of one. */
function outcomesOf(
  step: PlainStep,
  played: Played,
  { state, oracle }: Playback,
  held: readonly ParsedFrame[],
): Outcome[] {
  const namesTag = /"tag":"(removed|kept)"|"vlanInfo"/.test(JSON.stringify(step.expect ?? {}));
  const forms = namesTag ? TAG_FORMS : (['removed'] as const);
  const releases = [
    { name: 'none released', indications: [] },
    ...(held.length === 0 ? [] : forms).map((form) => ({
      name: `all released, tags ${form}`,
      indications: held.map((frame) => indicationOf(frame, {}, form)),
    })),
  ];
  if (step.kind === 'advance') return releases;
  if (step.kind !== 'request' && step.kind !== 'receive') return [];
  // Of the events, only a reset has a status that can be put in the model's place.
  if (step.kind === 'request' && isLifeEvent(step.action) && step.action.kind !== 'reset') return [];
  if (step.kind === 'request') {
    const { count } = played.reply!;
    const counts =
      step.action.kind === 'matchCount' && !step.malformed ? [count - 1, count + 1].filter((n) => n >= 0) : [];
    return [
      { name: 'success', status: STATUS.SUCCESS },
      { name: 'a refusal', status: STATUS.FAILURE },
      ...counts.map((other) => ({ name: `a count of ${other}`, count: other })),
      ...(step.expect?.released === undefined ? [] : releases),
    ];
  }
  const { frame } = played.allowance!.arrival;
  if (oracle.coalescing) {
    const counted = step.expect?.every((outcome) =>
      typeof outcome !== 'object' ? outcome === 'held' : outcome.released !== undefined,
    );
    return releases.flatMap(({ name, indications }) => [
      ...(counted || indications.length === 0 ? [{ name: `not indicated, ${name}`, indications }] : []),
      ...(counted || indications.length === held.length ? forms : []).map((form) => ({
        name: `indicated${namesTag ? `, tag ${form}` : ''}, ${name}`,
        indications: [...indications, indicationOf(frame, {}, form)],
      })),
    ]);
  }
  const key = state.mode.interface === 'sriov' ? 'vport' : 'queue';
  const places = [0, ...state.places.keys()].slice(0, 4);
  const sets = [
    [],
    ...places.flatMap((first, i) => [[first], ...places.slice(i + 1).map((second) => [first, second])]),
  ];
  const namesBoth = key === 'vport' && JSON.stringify(step.expect).includes('"queue"');
  const queueIds = (namesBoth ? places : []).flatMap((vport) =>
    [1, 2].map((queue) => ({
      name: `vport ${vport}, queue ${queue}`,
      indications: [indicationOf(frame, { vport, queue }, 'removed')],
    })),
  );
  const steered = sets.flatMap((set) =>
    (set.length === 1 ? forms : (['removed'] as const)).map((form) => ({
      name: `${set.length === 0 ? 'dropped' : `${key} ${set.join(' and ')}`}, tag ${form}`,
      indications: set.map((place) => indicationOf(frame, { [key]: place }, form)),
    })),
  );
  return [...steered, ...queueIds];
}

/** The model, but for the first exchange after `arm`. */
class Swapped implements Target {
  private armed: Outcome | undefined;

  constructor(private readonly model: Target) {}

  arm(outcome: Outcome): void {
    this.armed = outcome;
  }

  open(...mode: Parameters<Target['open']>): Adapter {
    const adapter = this.model.open(...mode) as Adapter;
    return withCalls(adapter, {
      reset: () => ({ ...adapter.reset(), ...(this.armed?.status !== undefined && { status: this.armed.status }) }),
      request: (request) => {
        const status = adapter.request(request);
        if (this.armed?.count !== undefined) request.buffer.writeBigUInt64LE(BigInt(this.armed.count));
        return this.armed?.status ?? status;
      },
    });
  }

  takeEvents(): readonly AdapterEvent[] {
    const [events, indications] = [this.model.takeEvents(), this.armed?.indications];
    this.armed = undefined;
    return indications ? [...events.filter(({ kind }) => kind !== 'receive'), ...indications] : events;
  }
}

/** Who allows the outcome at this step, if only one of the two does. */
function loneAllower(vector: Vector, ndis: NdisVersion, number: number, outcome: Outcome): string | undefined {
  const target = new Swapped(new ModelTarget(ndis));
  let byOracle = false;
  const { failure } = runVector(target, { ...vector, steps: vector.steps.slice(0, number) }, ndis, declaredBy({}), {
    before(step) {
      if (step === number) target.arm(outcome);
    },
    after(step, _, played) {
      if (step === number) byOracle = played!.verdict.violations.length === 0;
    },
  });
  const byVector = failure?.step !== number;
  return byOracle === byVector ? undefined : byOracle ? 'the oracle' : 'the vector';
}

const differences: string[] = [];
let compared = 0;
// A step whose allocation fails is more than one exchange. The long vectors leave their cycles to the rules alone.
const hasFixedSteps = ({ steps }: Vector): boolean => !steps.some((step) => step.failAllocation);
for (const vector of selectVectors([], { short: true }).filter(hasFixedSteps)) {
  for (const ndis of vector.ndis) {
    const cases: [number, Outcome][] = [];
    let held: ParsedFrame[] = [];
    runVector(new ModelTarget(ndis), vector, ndis, declaredBy({}), {
      after(number, step, played, playback) {
        // The rules alone judge a frame without an `expect`, and all that a limit step stands for.
        const { expect, fill, exceed, probeFilled, unfill, repeat } = vector.steps[number - 1]!;
        const written =
          (step.kind === 'request' || expect !== undefined) && !(fill ?? exceed ?? probeFilled ?? unfill ?? repeat);
        if (played && written && !playback.oracle.lost)
          for (const outcome of outcomesOf(step, played, playback, held)) cases.push([number, outcome]);
        held = playback.oracle.coalescing?.held.filter(({ optional }) => !optional).map(({ frame }) => frame) ?? [];
      },
    });
    compared += cases.length;
    for (const [number, outcome] of cases) {
      const who = loneAllower(vector, ndis, number, outcome);
      if (who) differences.push(`${vector.id} at ${ndis}, step ${number}: only ${who} allows ${outcome.name}`);
    }
  }
}

const surprises = [
  ...differences.filter((line) => !EXPECTED.includes(line)),
  ...EXPECTED.filter((line) => !differences.includes(line)).map((line) => `no longer so: ${line}`),
];
for (const line of surprises) console.log(line);
console.log(`${compared} outcomes compared: ${surprises.length} disagreements, and ${EXPECTED.length} that are meant`);
process.exitCode = surprises.length === 0 ? 0 : 1;
