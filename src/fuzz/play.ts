// Plays one scenario against a target, in this process.
import type { AdapterState } from '../model/state.js';
import type { Violation } from '../model/violation.js';
import type { Target } from '../ndis/adapter.js';
import type { Capabilities } from '../ndis/capabilities.js';
import { PACKET_FILTER } from '../ndis/constants.js';
import { hasFeature, type Opening } from '../ndis/features.js';
import { HostLimit, NoWayIn } from '../runner/exchange.js';
import { failureToStart, mayDecline, withPlayback, type Playback, type Played } from '../runner/playback.js';
import { roundOf } from '../scenario/rounds.js';
import { bringsFrames, type OpenStep, type PlainStep, type RepeatStep } from '../scenario/scenario.js';
import type { Mix } from './generate/mix.js';
import { perhapsStarved } from './generate/opening.js';
import { Player, type Timeline } from './generate/player.js';
import { movesFor } from './generate/repertoire.js';
import type { Random } from './random.js';
import type { Setup } from './setups.js';
import { worthReporting } from './symptom.js';
import { vetted } from './vetting.js';

/** A scenario that cannot be shrunk is saved whole, so it has to stay within the limits of a vector file. */
export const MAX_SCENARIO_STEPS = 5000;

/** The oracle's work on a frame grows with those that may still come, and a `repeat` could pile up any number. */
const MAX_UNDECIDED = 160;

/** A step of a scenario, as its vector would have it. */
export type FuzzStep = PlainStep | RepeatStep;

/** A scenario before it meets the driver. Its moves follow the adapter's capabilities and state. */
export interface Script {
  readonly random: Random;
  readonly mix: Mix;
  readonly opening?: OpenStep;
  /** Without it, only the adapter's claims are checked. */
  readonly run?: (player: Player) => void;
}

export interface Listener {
  /** The capabilities are not known before an `open`. */
  before?(step: FuzzStep, capabilities?: Capabilities): void;
  /** Has to do `work`, which plays a round of a `repeat`. They count from 1. */
  round?(number: number, times: number, work: () => void): void;
  /** Called for each step of each round of a `repeat`. */
  after(step: PlainStep, played: Played, state: AdapterState): void;
  /** Has to do the work of {@link Timeline.aside}. */
  aside?(work: () => void): void;
  /** The last step is over, and the adapter is about to be taken down. */
  closing?(): void;
  /** The last step that was offered to `before` showed the violation, unless that came at opening or closing. */
  violated(violation: Violation, atClosing: boolean): void;
}

/** One scenario on an adapter that is open. */
class Run implements Timeline {
  private readonly player: Player;
  private readonly starving: number;
  private steps = 0;
  private last: PlainStep | undefined;
  private noted: PlainStep[] | undefined;
  /** The oracle and the driver no longer agree, or no vector could go on from here. */
  private over = false;
  /** NDIS has given up on the adapter, and only takes it down. */
  private givenUp = false;
  /** The adapter cannot start in promiscuous mode, and `run` would skip a vector whose frames count on that. */
  private awaitsPacketFilter: boolean;

  constructor(
    private readonly playback: Playback,
    private readonly setup: Setup,
    private readonly script: Script,
    private readonly listener: Listener,
  ) {
    this.starving = hasFeature(playback.capabilities, 'allocationFailure') ? script.mix.starving : 0;
    const isPromiscuous = (playback.capabilities.packetFilters & PACKET_FILTER.promiscuous) !== 0;
    this.awaitsPacketFilter = !isPromiscuous && script.opening?.promiscuous !== false;
    this.player = new Player(playback.oracle, script.mix, this);
    this.player.moves = movesFor(this.player, setup.robustness);
  }

  get goesOn(): boolean {
    return !this.over && !this.givenUp && !this.playback.state.removed && this.steps < MAX_SCENARIO_STEPS;
  }

  /** The listener has been told of the opening already. */
  go(): void {
    const { playback, listener, player } = this;
    const { opening, run } = this.script;
    const shortfall = playback.shortfall();
    if (shortfall) return listener.violated(shortfall, true);
    for (const violation of playback.start(opening)) listener.violated(violation, true);
    if (opening) this.judge(opening);
    this.steps = opening ? 1 : 0;
    if (!run || opening?.keywords) this.checkClaims(!run);
    // Keywords or a lack of memory may have left an adapter without filters.
    if (!opening || player.isBasic || player.hasFilters) run?.(player);
    listener.closing?.();
    if (run && !this.over) for (const violation of playback.finish()) listener.violated(violation, true);
  }

  play(wanted: FuzzStep): void {
    if (!this.goesOn) return;
    if (this.awaitsPacketFilter && (wanted.kind === 'repeat' || bringsFrames(wanted))) return;
    if (wanted.kind === 'repeat') return this.repeat(wanted);
    let step = vetted(wanted, this.last, this.playback, this.setup);
    if (!step) return;
    if (this.starving > 0) step = perhapsStarved(this.script.random, step, this.starving);
    if (step.kind === 'request' && step.action.kind === 'setPacketFilter' && !step.malformed)
      this.awaitsPacketFilter = false;
    this.steps++;
    this.noted?.push(step);
    this.listener.before?.(step, this.playback.capabilities);
    this.judge(step);
  }

  during(work: () => void): PlainStep[] {
    const steps = (this.noted = []);
    work();
    this.noted = undefined;
    return steps;
  }

  aside(work: () => void): void {
    if (this.listener.aside) this.listener.aside(work);
    else work();
  }

  /** @param all Also those that no keyword changes. */
  private checkClaims(all: boolean): void {
    const { player } = this;
    if (player.isBasic) return this.play({ kind: 'attributes' });
    if (all) this.play({ kind: 'capabilities', query: 'capabilities' });
    if (all && player.state.mode.interface === 'sriov')
      this.play({ kind: 'capabilities', query: 'switchCapabilities' });
    if (player.capabilities.features !== undefined) this.play({ kind: 'hardware' });
  }

  /** The scenario ends at a step that cannot be played again, and at any violation, as that would come in every round. */
  private repeat(repeat: RepeatStep): void {
    const { playback, listener } = this;
    const { capabilities } = playback;
    if (!playback.framesArrive && repeat.steps.some(bringsFrames)) return;
    this.steps++;
    listener.before?.(repeat, capabilities);
    let round = 0;
    const work = (): void => {
      for (const step of roundOf(repeat, round, capabilities)) {
        // After two rounds the state has come round, and the steps have been seen to follow themselves.
        const isSound = round > 1 || vetted(step, this.last, playback, this.setup) === step;
        if (this.goesOn && (!isSound || this.judge(step)?.verdict.violations.length !== 0)) this.over = true;
      }
      this.over ||= playback.oracle.undecidedFrames > MAX_UNDECIDED;
    };
    for (; round < repeat.times && this.goesOn; round++)
      if (listener.round) listener.round(round + 1, repeat.times, work);
      else work();
  }

  private judge(step: PlainStep): Played | undefined {
    const { playback, listener } = this;
    const played = playback.play(step);
    if (!played) return undefined;
    this.last = step;
    listener.after(step, played, playback.state);
    if (step.kind === 'open' && played.skip) this.over = true;
    if (step.kind === 'request' && played.starved) this.givenUp = true;
    if (played.verdict.violations.length === 0) return played;
    for (const violation of worthReporting(played.verdict.violations)) {
      listener.violated(violation, false);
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
export function playScenario(target: Target, setup: Setup, script: Script, listener: Listener): string | undefined {
  const { opening } = script;
  let seenByHost: Violation | undefined;
  if (opening) listener.before?.(opening);
  try {
    const opened = withPlayback(
      target,
      setup.mode,
      setup.conventions,
      (playback) => {
        new Run(playback, setup, script, listener).go();
        return playback;
      },
      { opening, declined: (violation) => (seenByHost = violation) },
    );
    const fault = typeof opened === 'number' && faultInDeclining(opened, opening, seenByHost);
    if (fault) listener.violated(fault, true);
    return undefined;
  } catch (error) {
    if (error instanceof NoWayIn) return undefined;
    if (error instanceof HostLimit) return error.message;
    throw error;
  }
}
