import { buildFrame, buildPassingFrame, type FrameSpec } from '../../frames/build.js';
import type { Oracle } from '../../model/oracle.js';
import type { Action, AdapterState } from '../../model/state.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import type { Field } from '../../ndis/fields.js';
import type { Filter } from '../../ndis/filter.js';
import { flipBit } from '../../ndis/notation.js';
import type { PlainStep, RepeatStep } from '../../scenario/scenario.js';
import type { Random } from '../random.js';
import type { Move } from './moves.js';
import type { Mix } from './mix.js';
import { fieldValue, groupAddress, hintedValue, unicastAddress } from './values.js';

const REMEMBERED = 6;

/** What a move works with: the adapter's present state, and a way to play the next step at once. */
export class Player {
  readonly state: AdapterState;
  readonly capabilities: Capabilities;
  readonly coalescing: boolean;
  readonly isBasic: boolean;
  /** How many frames have gone the wrong way. */
  strays = 0;
  /** What the scenario draws from, for a move that has others go on inside it. */
  moves: readonly Move[] = [];
  /** Filters that were lately set, replaced, refused or cleared, oldest first. */
  private readonly recent: Filter[] = [];

  constructor(
    readonly oracle: Oracle,
    readonly mix: Mix,
    readonly play: (step: PlainStep | RepeatStep) => void,
  ) {
    this.state = oracle.state;
    this.capabilities = oracle.capabilities;
    this.coalescing = oracle.coalescing !== undefined;
    this.isBasic = oracle.state.mode.interface === 'basic';
  }

  /** Whether a frame would be judged in full. Where none is, many of them only cost time. */
  get isReceiving(): boolean {
    const { paused, holding, linkDown } = this.state;
    return !paused && !holding && !linkDown;
  }

  ask(action: Action): void {
    this.play({ kind: 'request', action });
  }

  receive(spec: FrameSpec): void {
    // Only a coalescing adapter has frames in hand after the step.
    this.play({
      kind: 'receive',
      frame: this.coalescing ? buildFrame(spec) : buildPassingFrame(spec),
      spec,
      redirected: undefined,
    });
  }

  remember(filter: Filter): void {
    if (this.recent.push(filter) > REMEMBERED) this.recent.shift();
  }

  liveFilter(random: Random): Filter | undefined {
    return random.pickAny(this.state.filters)?.filter;
  }

  /** A live filter, or one that was in force not long ago. */
  recentFilter(random: Random): Filter | undefined {
    return (random.percent(70) ? this.liveFilter(random) : undefined) ?? random.pickAny(this.recent);
  }

  /** A value for a field of a filter or a frame. */
  valueFor(random: Random, field: Field): number {
    const { hints } = this.mix;
    return (
      (hints.length > 0 && random.percent(25) ? hintedValue(random, field, random.pick(hints)) : undefined) ??
      fieldValue(random, field)
    );
  }

  /** A destination that the packet filter has an opinion about. */
  anyDestination(random: Random): number {
    const listed = random.percent(40) ? random.pickAny(this.state.multicastList) : undefined;
    if (listed !== undefined) return random.percent(60) ? listed : flipBit(listed, random.below(48));
    const { basic } = this.capabilities;
    if (basic && random.percent(5)) return basic.permanentAddress;
    const roll = random.below(10);
    if (roll < 4) return roll < 3 ? this.capabilities.address : flipBit(this.capabilities.address, random.below(48));
    return roll < 7 ? groupAddress(random) : unicastAddress(random);
  }
}
