// Plays one plan against a target, in this process.
import { limitPassed } from '../model/acceptance.js';
import type { AdapterState } from '../model/state.js';
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { hasFeature, type Opening } from '../ndis/features.js';
import { FIELD } from '../ndis/fields.js';
import type { Mode } from '../ndis/versions.js';
import { HostLimit, NoWayIn } from '../runner/exchange.js';
import {
  failureToStart,
  mayDecline,
  withPlayback,
  type Conventions,
  type Playback,
  type Played,
} from '../runner/playback.js';
import { unmetNeed } from '../scenario/fit.js';
import { roundOf } from '../scenario/rounds.js';
import {
  bringsFrames,
  type OpenStep,
  type PlainStep,
  type RepeatStep,
  type RequestStep,
} from '../scenario/scenario.js';
import { cycle } from './generate/cycles.js';
import { Random } from './random.js';
import { ending } from './generate/life.js';
import { firstMove } from './generate/moves.js';
import { openingFor, perhapsStarved } from './generate/opening.js';
import { MAX_SCENARIO_STEPS, type Plan } from './plan.js';
import { movesFor } from './generate/repertoire.js';
import { Player } from './generate/player.js';
import { Mix } from './generate/mix.js';
import { worthReporting } from './symptom.js';

/** A mode to fuzz in, with what is known about the driver there. */
export interface Setup {
  readonly mode: Mode;
  readonly conventions: Conventions;
  /** As `Adapter.features`, which has to be known before an adapter is opened in an unusual way. */
  readonly features?: number;
  /** Also send what NDIS would stop. */
  readonly robustness?: boolean;
  /** It is known to refuse a queue or VPort past its limit, so a scenario can ask for one to see what a refusal costs. */
  readonly guardsLimit?: boolean;
}

/** A step and its frame are reused for the next, so a listener copies what it wants to keep. */
export interface Listener {
  /** The capabilities are not known before an `open`. */
  before?(step: PlainStep | RepeatStep, capabilities?: Capabilities): void;
  /** Called for each step of each round of a `repeat`. */
  after(step: PlainStep, played: Played, state: AdapterState): void;
  /** The last step is over, and the adapter is about to be taken down. */
  closing?(): void;
  /** @param steps How many have been offered to `before`. The last one showed the violation, unless that came at closing. */
  violated(violation: Violation, steps: number, atClosing: boolean): void;
}

/** The basic interface has far fewer states than the others, and beside them gets one scenario in this many. */
const BASIC_SHARE = 7;

export function setupOf(setups: readonly Setup[], plan: Plan): Setup {
  const wantsBasic = plan.mode % BASIC_SHARE === BASIC_SHARE - 1;
  const wanted = setups.filter(({ mode }) => (mode.interface === 'basic') === wantsBasic);
  const among = wanted.length > 0 ? wanted : setups;
  return among[plan.mode % among.length]!;
}

/** A move's request as it is played, if it is. What is left out here could not stand in a vector. */
function vetted(step: RequestStep, playback: Playback, { robustness, guardsLimit }: Setup): RequestStep | undefined {
  const limit = !step.malformed && limitPassed(playback.state, playback.capabilities, step.action);
  if (limit && !robustness && !(guardsLimit && limit !== 'MULTICAST-LIMIT')) return undefined;
  const marked: RequestStep = limit ? { ...step, malformed: 'pastLimit' } : step;
  return playback.lets(marked) && !unmetNeed([marked], playback.capabilities) ? marked : undefined;
}

/** Keywords or a lack of memory may have left an adapter without. */
function hasFilters({ enabled, filters, fields, operators }: Capabilities): boolean {
  return enabled && filters > 0 && fields.includes(FIELD['mac.destination']) && operators.includes('equal');
}

/** One scenario on an adapter that is open. */
class Performance {
  private readonly player: Player;
  private steps = 0;
  /** The oracle and the driver no longer agree, or no vector could go on from here. */
  private over = false;
  /** NDIS has given up on the adapter, and only takes it down. */
  private givenUp = false;

  /** @param fate Decides what no move does. */
  constructor(
    private readonly playback: Playback,
    private readonly setup: Setup,
    mix: Mix,
    private readonly fate: Random,
    private readonly listener: Listener,
    private readonly maxSteps: number,
  ) {
    const starving = hasFeature(playback.capabilities, 'allocationFailure') ? mix.starving : 0;
    this.player = new Player(playback.oracle, mix, (step) =>
      step.kind === 'repeat' ? this.repeat(step) : this.offer(step, starving),
    );
    this.player.moves = movesFor(this.player, setup.robustness);
  }

  /** @param opening The listener has been told of it already. */
  run(seeds: readonly number[], opening: OpenStep | undefined): void {
    const { playback, listener, player } = this;
    this.steps = opening ? 1 : 0;
    const shortfall = playback.shortfall();
    if (shortfall) return listener.violated(shortfall, this.steps, true);
    for (const violation of playback.start(opening)) listener.violated(violation, this.steps, true);
    if (opening) this.play(opening);
    if (seeds.length === 0 || opening?.keywords) this.checkClaims(seeds.length === 0);
    if (seeds.length > 0 && (!opening || player.isBasic || hasFilters(player.capabilities))) this.makeMoves(seeds);
    listener.closing?.();
    if (this.over || seeds.length === 0) return;
    for (const violation of playback.finish()) listener.violated(violation, this.steps, true);
  }

  private get goesOn(): boolean {
    return !this.over && !this.givenUp && this.steps < this.maxSteps;
  }

  /** @param all Also those that no keyword changes. */
  private checkClaims(all: boolean): void {
    const { player } = this;
    if (player.isBasic) return player.play({ kind: 'attributes' });
    if (all) player.play({ kind: 'capabilities', query: 'capabilities' });
    if (all && player.state.mode.interface === 'sriov')
      player.play({ kind: 'capabilities', query: 'switchCapabilities' });
    if (player.capabilities.features !== undefined) player.play({ kind: 'hardware' });
  }

  private makeMoves(seeds: readonly number[]): void {
    const { player, fate } = this;
    const cycleAt = player.mix.cycles ? fate.between(1, seeds.length - 1) : -1;
    for (const [index, seed] of seeds.entries()) {
      const random = new Random(seed);
      (index === 0 ? firstMove : index === cycleAt ? cycle : random.pick(player.moves))(random, player);
      if (!this.goesOn) return;
    }
    // What was wrongly held or counted shows only when it is asked for.
    if (player.coalescing) player.ask({ kind: 'matchCount' });
    if (player.mix.lifeMask !== 0 && fate.percent(50)) ending(fate, player);
  }

  private offer(wanted: PlainStep, starving: number): void {
    const { playback } = this;
    if (!this.goesOn || (bringsFrames(wanted) && !playback.framesArrive)) return;
    let step = wanted.kind === 'request' ? vetted(wanted, playback, this.setup) : wanted;
    if (!step) return;
    if (starving > 0) step = perhapsStarved(this.fate, step, starving);
    this.steps++;
    this.listener.before?.(step, playback.capabilities);
    this.play(step);
  }

  private repeat(wanted: RepeatStep): void {
    const { capabilities, framesArrive } = this.playback;
    if (!this.goesOn) return;
    const repeat = framesArrive ? wanted : { ...wanted, steps: wanted.steps.filter((step) => !bringsFrames(step)) };
    this.steps++;
    this.listener.before?.(repeat, capabilities);
    // One violation is enough, as the same would come in every round.
    for (let round = 0; round < repeat.times && !this.over; round++)
      for (const step of roundOf(repeat, round, capabilities))
        if (!this.over && this.play(step)?.verdict.violations.length) this.over = true;
  }

  private play(step: PlainStep): Played | undefined {
    const { playback, listener } = this;
    const played = playback.play(step);
    if (!played) return undefined;
    listener.after(step, played, playback.state);
    if (step.kind === 'open' && played.skip) this.over = true;
    if (step.kind === 'request' && played.starved) this.givenUp = true;
    if (played.verdict.violations.length === 0) return played;
    for (const violation of worthReporting(played.verdict.violations)) {
      listener.violated(violation, this.steps, false);
      if (violation.aspect === 'place') this.player.strays++;
      this.over ||= !playback.goesOnAfter(violation, step);
    }
    return played;
  }
}

/** What is wrong with a driver that declined to open. With other keywords than the usual ones, it may. */
export function faultInDeclining(status: number, opening?: Opening, seenByHost?: Violation): Violation | undefined {
  return seenByHost ?? (mayDecline(status, opening) ? undefined : failureToStart(status));
}

/** Returns the limit of the driver's host that ended the scenario, if one did. */
export function playPlan(
  target: Target,
  setup: Setup,
  plan: Plan,
  listener: Listener,
  maxSteps = MAX_SCENARIO_STEPS,
): string | undefined {
  const mix = new Mix(plan.style, plan.hints, plan.sweep);
  const fate = new Random(mix.fate);
  const opening = plan.moves.length === 0 ? undefined : openingFor(fate, setup.mode.interface, setup);
  let seenByHost: Violation | undefined;
  if (opening) listener.before?.(opening);
  try {
    const opened = withPlayback(
      target,
      setup.mode,
      setup.conventions,
      (playback) => {
        new Performance(playback, setup, mix, fate, listener, maxSteps).run(plan.moves, opening);
        return playback;
      },
      { opening, declined: (violation) => (seenByHost = violation) },
    );
    const fault = typeof opened === 'number' && faultInDeclining(opened, opening, seenByHost);
    if (fault) listener.violated(fault, opening ? 1 : 0, true);
    return undefined;
  } catch (error) {
    if (error instanceof NoWayIn) return undefined;
    if (error instanceof HostLimit) return error.message;
    throw error;
  }
}
