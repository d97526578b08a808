// One adapter that stays open while captured frames are played to it, in the driver's process.
import type { Mend } from '../frames/mend/mend.js';
import type { Allowance } from '../model/allowance.js';
import { placeOf } from '../model/verdict.js';
import { isHarmless, isWarning, type Violation } from '../model/violation.js';
import type { AdapterEvent, Indication, Target } from '../ndis/adapter.js';
import { whyNoFrames } from '../ndis/capabilities.js';
import { statusName } from '../ndis/constants.js';
import type { Mode } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';
import { Filler } from '../scenario/filler.js';
import { withIdsInRange } from '../scenario/fit.js';
import type { AdvanceStep, ReceiveStep } from '../scenario/scenario.js';
import { compileFor, openingOf } from '../vectors/compile.js';
import { decompileStep } from '../vectors/decompile.js';
import type { StepJson } from '../vectors/format.js';
import { HostLimit } from './exchange.js';
import { failedAttempt, type Scene } from './failure.js';
import { Playback, type Conventions, type Played } from './playback.js';
import { lossHiddenBy, openMatchesOf } from './replay-openness.js';
import type { Attempt, VerdictName } from './result.js';

export interface Bench {
  readonly mode: Mode;
  readonly conventions: Conventions;
  /** Requests that have already been judged as a vector. */
  readonly setUp: readonly StepJson[];
}

/** A captured frame on its way to the driver. */
export interface Arriving {
  /** From 1, as Wireshark counts. */
  readonly frame: number;
  /** Milliseconds since the frame before. */
  readonly gap: number;
  /** In base64; absent for a frame that cannot be judged. */
  readonly bytes?: string;
  readonly reason?: string;
  readonly mended?: readonly Mend[];
  /** An IPv4, TCP or UDP checksum is wrong, so an adapter that checks it may drop the frame. */
  readonly badChecksum?: true;
}

/** What became of a captured frame. */
export interface Fate {
  readonly frame: number;
  /** Null if it was not indicated. Of several copies, the first. */
  queue: number | null;
  vport: number | null;
  /** The filter that matches it by the rules. */
  filter: number | null;
  /** The filters that only may match it, or whose queue or VPort is not ready. */
  openMatches?: readonly number[];
  verdict: VerdictName;
  rule?: RuleId;
  reason?: string;
  /** It was played, and would have passed whether indicated or lost. `reason` is the open rule. */
  cannotFail?: true;
  /** How the frame that was played differs from the captured one. */
  readonly mended?: readonly Mend[];
}

/** A failure in full, with the steps after the set-up that led to it. */
export interface Incident extends Attempt {
  readonly frame: number;
  readonly mended?: readonly Mend[];
  readonly steps: StepJson[];
}

export interface Progress {
  /** In the order of arrival, up to the first frame that the adapter may still be holding. */
  readonly fates: Fate[];
  readonly incidents: Incident[];
}

export const INCIDENTS_PER_RULE = 3;

/** Time is moved on once this many frames are waiting, so that memory stays flat where a capture's clock stands still. */
const MAX_WAITING = 1024;

function isIndication(event: AdapterEvent): event is Indication {
  return event.kind === 'receive';
}

/** `attempt.failure` of a frame has no step or line of its own. */
export function framePosition({ ndis }: Mode, action: string): Parameters<typeof failedAttempt>[1] {
  return { ndis, step: 0, action, line: 0 };
}

export class Replayer {
  private playback: Playback | undefined;
  private events: readonly AdapterEvent[] = [];
  private longestDelay = 0;
  /** The frames and the steps since the adapter last held nothing. */
  private readonly waiting = new Map<Uint8Array | Fate, Fate>();
  /** For those of them whose loss would not show, the open rule. */
  private readonly excuses = new Map<Fate, RuleId>();
  private episode: (ReceiveStep | AdvanceStep)[] = [];
  private latest: Fate | undefined;
  private progress: Progress = { fates: [], incidents: [] };
  private readonly told = new Map<RuleId, number>();

  /** @param before Told which frame the driver is about to be called for, and 0 between frames. */
  constructor(
    private readonly target: Target,
    private readonly bench: Bench,
    private readonly before: (frame: number) => void,
  ) {}

  /** @param last Lets the adapter release what it holds, so that every frame's fate is known. */
  play(frames: readonly Arriving[], last: boolean): Progress {
    for (const arriving of frames) this.arrive(arriving);
    if (last) this.drain();
    const { progress } = this;
    this.progress = { fates: [], incidents: [] };
    return progress;
  }

  /** Takes the adapter down. Returns what its host has to say against that. */
  finish(): Attempt | undefined {
    this.before(0);
    try {
      const [violation] = this.playback?.finish() ?? [];
      return violation && failedAttempt(violation.rules[0], framePosition(this.bench.mode, 'close'), violation);
    } catch (error) {
      if (error instanceof HostLimit) return { verdict: 'error', reason: error.message };
      throw error;
    } finally {
      this.playback?.abandon();
    }
  }

  private open(): Playback {
    const { target, bench } = this;
    const opening = openingOf(bench.setUp[0]);
    const adapter = target.open(bench.mode, { keywords: opening?.keywords });
    if (typeof adapter === 'number') throw new HostLimit(`the adapter did not open again: ${statusName(adapter)}`);
    // An indication that the oracle does not recognise as the frame still went to some queue.
    const tapped: Target = { open: (mode) => target.open(mode), takeEvents: () => (this.events = target.takeEvents()) };
    const playback = (this.playback = new Playback(tapped, adapter, bench.mode, bench.conventions));
    const { capabilities, state } = playback;
    const filler = new Filler(state, capabilities, bench.conventions.distinctVlans);
    const noFrames = whyNoFrames(capabilities);
    if (noFrames) throw new HostLimit(noFrames);
    playback.start(opening);
    const compiled = bench.setUp.map((json) => compileFor(json, capabilities));
    for (const step of withIdsInRange(compiled, capabilities)) {
      for (const plain of filler.plain(step)) {
        this.before(this.latest!.frame);
        playback.play(plain);
      }
    }
    if (playback.oracle.lost) throw new HostLimit('a request of the set-up did not complete this time');
    this.longestDelay = state.filters.reduce((most, { filter }) => Math.max(most, filter.delay), 0);
    return playback;
  }

  private arrive({ frame, gap, bytes, reason, mended, badChecksum }: Arriving): void {
    if (this.waiting.size >= MAX_WAITING) this.drain();
    const fate: Fate = { frame, queue: null, vport: null, filter: null, verdict: 'pass', ...(mended && { mended }) };
    if (bytes === undefined) {
      this.waiting.set(fate, Object.assign(fate, { verdict: 'skip', reason }));
      return this.settle();
    }
    this.latest = fate;
    // Past the longest delay nothing is left to wait for, and a day's pause would only cost time.
    if (gap > 0 && this.playback?.oracle.coalescing)
      this.step({ kind: 'advance', milliseconds: Math.min(gap, this.longestDelay) }, fate);
    const data = new Uint8Array(Buffer.from(bytes, 'base64'));
    this.waiting.set(data, fate);
    this.step({ kind: 'receive', frame: data }, fate, badChecksum);
  }

  private drain(): void {
    if (this.playback?.oracle.coalescing?.held.length)
      this.step({ kind: 'advance', milliseconds: this.longestDelay }, this.latest!);
    this.settle(true);
  }

  private step(step: ReceiveStep | AdvanceStep, current: Fate, mayDrop = false): void {
    this.before(current.frame);
    try {
      const playback = this.playback ?? this.open();
      const { coalescing } = playback.oracle;
      const oldest = coalescing?.held.find(({ optional }) => !optional)?.frame.bytes;
      this.episode.push(step);
      const played = mayDrop && step.kind === 'receive' ? this.offer(playback, step.frame) : playback.play(step)!;
      const { own, released, violations } = played.verdict;
      for (const { frame, indication } of released) this.place(this.waiting.get(frame.bytes), indication);
      if (played.allowance) {
        const indication = own[0]?.indication ?? (coalescing ? undefined : this.events.find(isIndication));
        this.place(current, indication);
        current.filter = this.filterOf(played.allowance, indication);
        const openMatches = openMatchesOf(played.allowance, playback.state);
        if (openMatches.length > 0) current.openMatches = openMatches;
        const excuse = lossHiddenBy(played.allowance, playback.state);
        if (excuse) this.excuses.set(current, excuse);
      }
      const violation = violations.find((each) => !isWarning(each)) ?? violations[0];
      if (violation) {
        const about = violation.frame ?? (step.kind === 'advance' ? oldest : undefined);
        const fate = (about && this.waiting.get(about)) ?? current;
        this.blame(fate, { frame: about, ...violation }, { step, played, state: playback.state });
        // What the adapter holds is now unknown, and judging on would accuse it of the consequences.
        if (coalescing && !violations.every(isHarmless)) this.abandon();
      }
    } catch (error) {
      if (!(error instanceof HostLimit)) throw error;
      Object.assign(current, { verdict: 'error', reason: error.message });
      this.abandon();
    }
    this.settle();
  }

  /** Plays a frame that may be dropped for damage which the oracle does not look for. */
  private offer(playback: Playback, frame: Uint8Array): Played {
    const { oracle } = playback;
    const allowance = oracle.allowance(frame);
    allowance.dropBy = 'OPEN-ODD-FRAMES';
    return { allowance, verdict: oracle.judgeReceive(allowance, playback.offer(frame)) };
  }

  private place(fate: Fate | undefined, indication: Indication | undefined): void {
    if (fate && indication) [fate.queue, fate.vport] = [indication.queue, indication.vport];
  }

  /** Where several filters match, the one that the driver went by. */
  private filterOf({ sure, candidates }: Allowance, indication: Indication | undefined): number | null {
    const place = indication ? placeOf(indication, this.bench.mode.interface) : 0;
    const followed = place !== 0 && sure?.filter.place !== place;
    return (
      ((followed ? candidates.find(({ filter }) => filter.place === place) : undefined) ?? sure)?.filter.id ?? null
    );
  }

  private blame(fate: Fate, violation: Violation, scene: Scene): void {
    const [rule] = violation.rules;
    if (fate.verdict === 'fail') return;
    const attempt = failedAttempt(rule, framePosition(this.bench.mode, scene.step.kind), violation, scene);
    [fate.verdict, fate.rule] = [attempt.verdict, rule];
    const told = this.told.get(rule) ?? 0;
    if (told >= INCIDENTS_PER_RULE) return;
    this.told.set(rule, told + 1);
    const steps = this.episode.map((step) => decompileStep(step, this.playback!.capabilities));
    this.progress.incidents.push({ ...attempt, frame: fate.frame, mended: fate.mended, steps });
  }

  /** The next frame gets a fresh adapter. */
  private abandon(): void {
    for (const fate of this.waiting.values()) {
      if (fate.verdict === 'pass' && fate.queue === null)
        [fate.verdict, fate.reason] = ['skip', "perhaps still held when another frame's failure ended the adapter"];
    }
    this.playback?.abandon();
    this.playback = undefined;
  }

  /** Hands on the fates that are known, in order. */
  private settle(all = false): void {
    const oldest = all ? undefined : this.playback?.oracle.coalescing?.held[0]?.frame.bytes;
    for (const [key, fate] of this.waiting) {
      if (key === oldest) break;
      const reason = this.excuses.get(fate);
      if (reason && fate.verdict === 'pass') Object.assign(fate, { verdict: 'skip', reason, cannotFail: true });
      this.excuses.delete(fate);
      this.progress.fates.push(fate);
      this.waiting.delete(key);
    }
    if (!oldest) this.episode = [];
    else if (this.episode.length > 4 * MAX_WAITING) this.episode.splice(0, MAX_WAITING);
  }
}
