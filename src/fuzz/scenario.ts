// Plays one plan against a target, in this process.
import { limitPassed } from '../model/acceptance.js';
import type { AdapterState } from '../model/state.js';
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import type { Mode } from '../ndis/versions.js';
import { HostLimit } from '../runner/exchange.js';
import { failureToStart, withPlayback, type Conventions, type Playback, type Played } from '../runner/playback.js';
import { unmetNeed } from '../scenario/fit.js';
import type { PlainStep, RequestStep } from '../scenario/scenario.js';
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
  /** It is known to refuse a queue or VPort past its limit, so a scenario can ask for one to see what a refusal costs. */
  readonly guardsLimit?: boolean;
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

export function arenaOf(arenas: readonly Arena[], plan: Plan): Arena {
  return arenas[plan.mode % arenas.length]!;
}

/** A move's request as it is played, if it is. What is left out here could not stand in a vector. */
function vetted(step: RequestStep, playback: Playback, { robustness, guardsLimit }: Arena): RequestStep | undefined {
  const limit = !step.malformed && limitPassed(playback.state, playback.capabilities, step.action);
  if (limit && !robustness && !(guardsLimit && limit !== 'MULTICAST-LIMIT')) return undefined;
  const marked: RequestStep = limit ? { ...step, malformed: 'pastLimit' } : step;
  return playback.lets(marked) && !unmetNeed([marked], playback.capabilities) ? marked : undefined;
}

function perform(playback: Playback, arena: Arena, plan: Plan, listener: Listener, maxSteps: number): void {
  const { capabilities, oracle } = playback;
  let steps = 0;
  let over = false;
  const shortfall = playback.shortfall();
  if (shortfall) return listener.violated(shortfall, steps, true);
  for (const violation of playback.start()) listener.violated(violation, steps, true);
  const stage = new Stage(oracle, new Style(plan.style, plan.hints, plan.sweep), (wanted) => {
    if (over || steps >= maxSteps) return;
    const step = wanted.kind === 'request' ? vetted(wanted, playback, arena) : wanted;
    if (!step) return;
    steps++;
    listener.before?.(step, capabilities);
    const played = playback.play(step)!;
    listener.after(step, played, playback.state);
    if (played.verdict.violations.length === 0) return;
    for (const violation of worthReporting(played.verdict.violations)) {
      listener.violated(violation, steps, false);
      if (violation.aspect === 'place') stage.strays++;
      over ||= !playback.goesOnAfter(violation, step);
    }
  });
  if (plan.moves.length === 0) {
    stage.play({ kind: 'capabilities', query: 'capabilities' });
    if (arena.mode.interface === 'sriov') stage.play({ kind: 'capabilities', query: 'switchCapabilities' });
    return listener.closing?.();
  }
  const moves = movesFor(stage, arena.robustness);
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

/** Returns the limit of the driver's host that ended the scenario, if one did. */
export function playPlan(
  target: Target,
  arena: Arena,
  plan: Plan,
  listener: Listener,
  maxSteps = MAX_SCENARIO_STEPS,
): string | undefined {
  try {
    const opened = withPlayback(target, arena.mode, arena.conventions, (playback) => {
      perform(playback, arena, plan, listener, maxSteps);
      return playback;
    });
    if (typeof opened === 'number') listener.violated(failureToStart(opened), 0, true);
    return undefined;
  } catch (error) {
    if (error instanceof HostLimit) return error.message;
    throw error;
  }
}
