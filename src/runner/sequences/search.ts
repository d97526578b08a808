// Plays every sequence, in blocks that share an adapter: opening one costs more than a sequence does.
import type { AdapterState } from '../../model/state.js';
import { isHarmless, isWarning, type Violation } from '../../model/violation.js';
import type { Target } from '../../ndis/adapter.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import { hasFeature } from '../../ndis/features.js';
import type { Mode } from '../../ndis/versions.js';
import { unmetNeed } from '../../scenario/fit.js';
import { ask } from '../../scenario/scenario.js';
import type { StepJson } from '../../vectors/format.js';
import { failureToStart, withPlayback, type Conventions, type Playback } from '../playback.js';
import type { Covered } from '../result.js';
import { Alphabet, askOf, DEFAULT_DEPTH, PROBES, type Ask, type Change, type Shape } from './alphabet.js';
import { Referee } from './referee.js';

const BLOCK = 128;

const RESET = askOf({ reset: true });
const SLEEP = askOf({ power: 'D3' });
const WAKE = askOf({ power: 'D0' });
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
    ...[...sequence.map(({ json }) => [json]), [RESET.json], ...(sleep ? [[SLEEP.json, WAKE.json]] : [])].flatMap(
      (steps) => [...steps, ...PROBE_STEPS],
    ),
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

/** After a refusal, a filter may not be what the sequence took it for. A move keeps its tests, and a modification its place. */
function shapeAfter({ id, shape, json }: Change, before: Shape | undefined, state: AdapterState): Shape | undefined {
  return shape && { ...(json.moveFilter ? before! : shape), place: state.find(id)!.filter.place };
}

class Search {
  lead: Lead | undefined;
  /** A failure has left the adapter's state unknown. After a lesser one, the search looks for worse. */
  over = false;
  /** Those that passed before the first failure, and the length of the last. */
  private passed = 0;
  private length = 1;
  /** The sequences that this adapter has begun. */
  private begun: (readonly Change[])[] = [];
  private atStep = false;
  private readonly setUp: readonly Ask[];
  private readonly referee = new Referee((violation) => this.passes(violation));

  constructor(
    private readonly alphabet: Alphabet,
    private sleep: boolean,
    private readonly pulse: Pulse,
  ) {
    this.setUp = alphabet.setUp.map((json) => askOf(json));
  }

  /** @param depth That which was asked for. */
  covered(depth: number): Covered {
    return { depth: this.lead ? this.length - 1 : depth, sequences: this.passed, sleep: this.sleep };
  }

  play(playback: Playback, block: readonly (readonly Change[])[]): void {
    const { referee } = this;
    this.begun = [];
    if (!playback.start().every((violation) => this.passes(violation))) return;
    this.atStep = true;
    if (this.setUp.some((each) => referee.request(playback, each) === 'over')) return;
    for (const sequence of block) {
      this.pulse.sequence();
      this.begun.push(sequence);
      if (!this.lead) this.length = sequence.length;
      referee.startSequence();
      if (!this.playSequence(playback, sequence)) return;
      referee.endSequence();
      if (!this.lead) this.passed++;
    }
    this.atStep = false;
    playback.finish().every((violation) => this.passes(violation));
  }

  /** Warnings have vectors of their own. Says whether the search goes on. */
  passes(violation: Violation): boolean {
    if (isWarning(violation)) return true;
    const harmless = isHarmless(violation);
    if (!this.lead || !harmless) {
      const played = this.begun.map((sequence) => stepsOf(sequence, this.sleep));
      const candidates = [played.at(-1) ?? [], played.flat()].map((steps) => [...this.alphabet.setUp, ...steps]);
      this.lead = { violation, atClosing: !this.atStep, candidates };
    }
    this.over = !harmless;
    return harmless;
  }

  private playSequence(playback: Playback, sequence: readonly Change[]): boolean {
    const { referee } = this;
    const live: (Shape | undefined)[] = [];
    let asPlanned = true;
    for (const change of sequence) {
      const answer = referee.request(playback, change);
      if (answer === 'done')
        live[change.id] = asPlanned ? change.shape : shapeAfter(change, live[change.id], playback.state);
      asPlanned &&= answer === 'done';
      if (answer === 'over' || !referee.probe(playback, live)) return false;
    }
    if (referee.request(playback, RESET) === 'over' || !referee.probe(playback, live)) return false;
    if (this.sleep && !this.sleepAndProbe(playback, live)) return false;
    return live.every((shape, id) => !shape || referee.request(playback, this.alphabet.clear(id, shape)) !== 'over');
  }

  private sleepAndProbe(playback: Playback, live: readonly (Shape | undefined)[]): boolean {
    const { referee } = this;
    const answer = referee.request(playback, SLEEP);
    if (answer === 'lacking') this.sleep = false;
    if (answer !== 'done') return answer !== 'over';
    return referee.request(playback, WAKE) !== 'over' && referee.probe(playback, live);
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
  const unmet = first ? unmetNeed([ask(first[0]!.action)], capabilities) : 'the driver advertises no filter';
  if (unmet) return { covered: search.covered(0), unmet };
  let number = 0;
  for (const block of blocksOf(alphabet.sequences(depth))) {
    pulse.block(number++);
    const status = withPlayback(target, mode, conventions, (playback) => (search.play(playback, block), playback));
    if (typeof status === 'number') search.passes(failureToStart(status));
    if (search.over) break;
  }
  return { covered: search.covered(depth), lead: search.lead };
}
