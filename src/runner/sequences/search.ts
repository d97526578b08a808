// Plays every sequence, in blocks that share an adapter: opening one costs more than a sequence does.
import { isHarmless, isWarning, type Violation } from '../../model/violation.js';
import type { Target } from '../../ndis/adapter.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import { STATUS } from '../../ndis/constants.js';
import { hasFeature } from '../../ndis/features.js';
import type { Mode } from '../../ndis/versions.js';
import { unmetNeed } from '../../scenario/fit.js';
import type { RequestStep } from '../../scenario/scenario.js';
import { compileStep } from '../../vectors/compile.js';
import type { StepJson } from '../../vectors/format.js';
import { failureToStart, withPlayback, type Conventions, type Playback } from '../playback.js';
import type { Covered } from '../result.js';
import { Alphabet, DEFAULT_DEPTH, PROBES, type Change, type Shape } from './alphabet.js';
import { Prober } from './prober.js';

const BLOCK = 128;

const RESET: StepJson[] = [{ reset: true }];
const SLEEP: StepJson[] = [{ power: 'D3' }, { power: 'D0' }];
const PROBE_STEPS = PROBES.map(({ json }) => json);

/** Steps that should show a failure again, the shortest first: its sequence alone, and all that its adapter played. */
export interface Lead {
  readonly violation: Violation;
  readonly atClosing: boolean;
  readonly candidates: StepJson[][];
}

export interface Outcome {
  readonly covered: Covered;
  readonly lead?: Lead;
  /** What the adapter lacks for even the shortest sequence. */
  readonly unmet?: string;
}

/** A sequence as the steps of a vector, with the probes, the reset and the sleep, and the clearing of what is left. */
function stepsOf(sequence: readonly Change[], sleep: boolean): StepJson[] {
  const left = new Map(sequence.map(({ id, shape }) => [id, shape]));
  return [
    ...[...sequence.map(({ json }) => [json]), RESET, ...(sleep ? [SLEEP] : [])].flatMap((steps) => [
      ...steps,
      ...PROBE_STEPS,
    ]),
    ...[...left].flatMap(([id, shape]) => (shape ? { clearFilter: id } : [])),
  ];
}

function maySleep(capabilities: Capabilities): boolean {
  return capabilities.features === undefined || hasFeature(capabilities, 'sleep');
}

function* blocksOf(sequences: Iterable<readonly Change[]>): Generator<(readonly Change[])[]> {
  let block: (readonly Change[])[] = [];
  for (const sequence of sequences) {
    if (block.push(sequence) < BLOCK) continue;
    yield block;
    block = [];
  }
  if (block.length > 0) yield block;
}

/** For a driver that died in a block, from 0: each of its sequences alone, and then all of them on one adapter. */
export function candidatesIn(capabilities: Capabilities, depth: number, number: number): StepJson[][] {
  const alphabet = new Alphabet(capabilities);
  let index = 0;
  for (const block of blocksOf(alphabet.sequences(depth))) {
    if (index++ < number) continue;
    const each = block.map((sequence) => stepsOf(sequence, maySleep(capabilities)));
    return [...each, each.flat()].map((steps) => [...alphabet.setUp, ...steps]);
  }
  return [];
}

/** Lets a caller see that the search is alive. */
export interface Pulse {
  /** From 0. */
  block(number: number): void;
  sequence(): void;
}

class Search {
  lead: Lead | undefined;
  covered: Covered;
  /** A failure has left the adapter's state unknown. After a lesser one, the search looks for worse. */
  over = false;
  private block: readonly (readonly Change[])[] = [];
  private current = 0;
  private closing = false;
  private readonly setUp: StepJson[];
  private readonly compiled = new Map<StepJson, RequestStep>();
  private readonly prober = new Prober((violation) => this.passes(violation));

  constructor(
    private readonly alphabet: Alphabet,
    sleep: boolean,
    private readonly pulse: Pulse,
  ) {
    this.setUp = alphabet.setUp;
    this.covered = { depth: 0, sequences: 0, sleep };
  }

  play(playback: Playback, block: readonly (readonly Change[])[]): void {
    Object.assign(this, { block, current: -1, closing: true });
    if (!playback.start().every((violation) => this.passes(violation))) return;
    this.closing = false;
    if (!this.setUp.every((json) => this.request(playback, json) !== undefined)) return;
    for (const sequence of block) {
      this.current++;
      this.pulse.sequence();
      if (!this.playSequence(playback, sequence)) return;
      if (!this.lead)
        this.covered = { ...this.covered, depth: sequence.length - 1, sequences: this.covered.sequences + 1 };
    }
    this.closing = true;
    playback.finish().every((violation) => this.passes(violation));
  }

  /** Warnings have vectors of their own. Says whether the search goes on. */
  passes(violation: Violation): boolean {
    if (isWarning(violation)) return true;
    const harmless = isHarmless(violation);
    if (!this.lead || !harmless) {
      const played = this.block.slice(0, this.current + 1).map((sequence) => stepsOf(sequence, this.covered.sleep));
      const candidates = [played.at(-1) ?? [], played.flat()].map((steps) => [...this.setUp, ...steps]);
      this.lead = { violation, atClosing: this.closing, candidates };
    }
    this.over = !harmless;
    return harmless;
  }

  private playSequence(playback: Playback, sequence: readonly Change[]): boolean {
    const { prober } = this;
    const live: (Shape | undefined)[] = [];
    const change = ({ id, shape, json }: Change): boolean => {
      const done = this.request(playback, json);
      if (done) live[id] = shape && this.shapeOf(playback, id, shape, json, live[id]);
      return done !== undefined;
    };
    const probedAfter = (steps: StepJson[]): boolean =>
      steps.every((json) => this.request(playback, json) !== undefined) && prober.probe(playback, live);
    for (const each of sequence) if (!change(each) || !prober.probe(playback, live)) return false;
    if (!probedAfter(RESET) || (this.covered.sleep && !probedAfter(SLEEP))) return false;
    return live.every((shape, id) => !shape || change(this.alphabet.clear(id)));
  }

  /** After a refusal, a filter may not be what the sequence takes it for. A move keeps its tests, and a modification its place. */
  private shapeOf({ state }: Playback, id: number, shape: Shape, json: StepJson, before: Shape | undefined): Shape {
    const { place } = state.find(id)!.filter;
    return json.moveFilter ? { ...before!, place } : place === shape.place ? shape : { ...shape, place };
  }

  /** Whether the request was carried out; undefined if the search is over. */
  private request(playback: Playback, json: StepJson): boolean | undefined {
    const step = this.compiled.get(json) ?? this.compiled.set(json, compileStep(json, 0) as RequestStep).get(json)!;
    const played = playback.play(step);
    if (!played) return false;
    if (played.skip) this.covered = { ...this.covered, sleep: false };
    if (!played.verdict.violations.every((violation) => this.passes(violation))) return undefined;
    return played.reply!.status === STATUS.SUCCESS;
  }
}

/** @param capabilities Those of an adapter in that mode. */
export function searchSequences(
  target: Target,
  capabilities: Capabilities,
  conventions: Conventions,
  pulse: Pulse,
): Outcome {
  const { depth = DEFAULT_DEPTH } = conventions;
  const mode: Mode = { ndis: capabilities.mode.ndis, interface: capabilities.mode.interface };
  const alphabet = new Alphabet(capabilities);
  const search = new Search(alphabet, maySleep(capabilities), pulse);
  const [first] = alphabet.sequences(1);
  const unmet = first ? unmetNeed([compileStep(first[0]!.json, 0)], capabilities) : 'the driver advertises no filter';
  if (unmet) return { covered: search.covered, unmet };
  let number = 0;
  for (const block of blocksOf(alphabet.sequences(depth))) {
    pulse.block(number++);
    const status = withPlayback(target, mode, conventions, (playback) => (search.play(playback, block), playback));
    if (typeof status === 'number') search.passes(failureToStart(status));
    if (search.over) break;
  }
  const { covered, lead } = search;
  return { covered: lead ? covered : { ...covered, depth }, lead };
}
