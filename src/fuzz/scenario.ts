// Plays one plan against a target, in this process.
import { belongsTo } from '../model/objection.js';
import type { AdapterState } from '../model/state.js';
import type { Aspect, Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Mode } from '../ndis/versions.js';
import { HostLimit } from '../runner/exchange.js';
import { withPlayback, type Conventions, type Playback, type Played } from '../runner/playback.js';
import type { PlainStep } from '../scenario/scenario.js';
import { Dice } from './dice.js';
import { opening } from './moves.js';
import { MAX_SCENARIO_STEPS, type Plan } from './plan.js';
import { movesFor } from './repertoire.js';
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
  /** The last step is over, and the adapter is about to be taken down. */
  closing?(): void;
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

function perform(
  playback: Playback,
  { mode, robustness }: Arena,
  plan: Plan,
  listener: Listener,
  maxSteps: number,
): void {
  const { capabilities, oracle } = playback;
  let steps = 0;
  let over = false;
  for (const violation of playback.start()) listener.violated(violation, steps, true);
  const stage = new Stage(oracle, new Style(plan.style, plan.hints, plan.sweep), (step) => {
    if (over || steps >= maxSteps) return;
    // A request of another interface never reaches the driver, and no vector may hold it.
    if (step.kind === 'request' && !belongsTo(step.action.kind, mode.interface)) return;
    steps++;
    listener.before?.(step, capabilities);
    const played = playback.play(step);
    if (!played) return;
    listener.after(step, played, playback.state);
    if (played.verdict.violations.length === 0) return;
    for (const violation of worthReporting(played.verdict.violations)) {
      listener.violated(violation, steps, false);
      if (violation.aspect === 'place') stage.strays++;
      over ||= endsScenario(violation, step, stage.coalescing);
    }
  });
  if (plan.moves.length === 0) {
    stage.play({ kind: 'capabilities', query: 'capabilities' });
    if (mode.interface === 'sriov') stage.play({ kind: 'capabilities', query: 'switchCapabilities' });
    return listener.closing?.();
  }
  const moves = movesFor(stage, robustness);
  for (const [index, seed] of plan.moves.entries()) {
    const dice = new Dice(seed);
    (index === 0 ? opening : dice.pick(moves))(dice, stage);
    if (over || steps >= maxSteps) break;
  }
  // What was wrongly held or counted shows only when it is asked for.
  if (stage.coalescing) stage.ask({ kind: 'matchCount' });
  listener.closing?.();
  if (!over) for (const violation of playback.finish()) listener.violated(violation, steps, true);
}

export interface Ending {
  readonly opened: boolean;
  /** The limit of the driver's host that ended the scenario. */
  readonly limit?: string;
}

export function playPlan(
  target: Target,
  arena: Arena,
  plan: Plan,
  listener: Listener,
  maxSteps = MAX_SCENARIO_STEPS,
): Ending {
  let opened = false;
  try {
    withPlayback(target, arena.mode, arena.conventions, (playback) => {
      opened = true;
      perform(playback, arena, plan, listener, maxSteps);
      return playback;
    });
    return { opened };
  } catch (error) {
    if (error instanceof HostLimit) return { opened, limit: error.message };
    throw error;
  }
}
