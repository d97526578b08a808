// Plays one plan against a target, in this process.
import { belongsTo } from '../model/objection.js';
import type { AdapterState } from '../model/state.js';
import type { Aspect, Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Mode } from '../ndis/versions.js';
import { withPlayback, type Conventions, type Playback, type Played } from '../runner/playback.js';
import type { PlainStep } from '../scenario/scenario.js';
import { Dice } from './dice.js';
import { opening } from './moves.js';
import { movesFor } from './repertoire.js';
import type { Plan } from './plan.js';
import { Stage } from './stage.js';
import { Style } from './style.js';
import { worthReporting } from './symptom.js';

/** A mode to fuzz in, with what is known about the driver there. */
export interface Arena {
  readonly mode: Mode;
  readonly conventions: Conventions;
  /** Also send what NDIS would stop. */
  readonly robustness?: boolean;
}

/** A step and its frame are reused for the next, so a listener copies what it wants to keep. */
export interface Listener {
  before?(step: PlainStep, capabilities: Capabilities): void;
  after(step: PlainStep, played: Played, state: AdapterState): void;
  /** @param steps How many have been offered to `before`. The last one showed the violation, unless that came at closing. */
  violated(violation: Violation, steps: number, atClosing: boolean): void;
}

/** Faults of these kinds leave the oracle and the driver agreed about the state, so a scenario can go on after them. */
const HARMLESS: readonly Aspect[] = ['tag', 'filterId', 'dmaStopped', 'bytesNeeded'];

export function endsScenario({ aspect }: Violation, step: PlainStep, coalescing: boolean): boolean {
  if (HARMLESS.includes(aspect) || step.kind === 'capabilities') return false;
  return coalescing || step.kind !== 'receive';
}

export function arenaOf(arenas: readonly Arena[], plan: Plan): Arena {
  return arenas[plan.mode % arenas.length]!;
}

function perform(playback: Playback, { mode, robustness }: Arena, plan: Plan, listener: Listener): void {
  const { capabilities, oracle } = playback;
  let steps = 0;
  let over = false;
  for (const violation of playback.start()) listener.violated(violation, steps, true);
  const stage = new Stage(oracle, new Style(plan.style, plan.hints, plan.sweep), (step) => {
    // A request of another interface never reaches the driver, and no vector may hold it.
    if (over || (step.kind === 'request' && !belongsTo(step.action.kind, mode.interface))) return;
    steps++;
    listener.before?.(step, capabilities);
    const played = playback.play(step);
    if (!played) return;
    listener.after(step, played, playback.state);
    if (played.verdict.violations.length === 0) return;
    for (const violation of worthReporting(played.verdict.violations)) {
      listener.violated(violation, steps, false);
      over ||= endsScenario(violation, step, stage.coalescing);
    }
  });
  const moves = movesFor(stage, robustness);
  for (const [index, seed] of plan.moves.entries()) {
    const dice = new Dice(seed);
    (index === 0 ? opening : dice.pick(moves))(dice, stage);
    if (over) return;
  }
  // What was wrongly held or counted shows only when it is asked for.
  if (stage.coalescing) stage.ask({ kind: 'matchCount' });
  if (!over) for (const violation of playback.finish()) listener.violated(violation, steps, true);
}

/** Returns the status if the adapter did not open. */
export function playPlan(target: Target, arena: Arena, plan: Plan, listener: Listener): number | undefined {
  const outcome = withPlayback(target, arena.mode, arena.conventions, (playback) => {
    perform(playback, arena, plan, listener);
    return playback;
  });
  return typeof outcome === 'number' ? outcome : undefined;
}
