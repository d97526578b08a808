import { buildFrame, type FrameSpec } from '../../frames/build.js';
import type { Oracle } from '../../model/oracle.js';
import type { Action, AdapterState } from '../../model/state.js';
import type { Capabilities } from '../../ndis/capabilities.js';
import { FIELD, type Field } from '../../ndis/fields.js';
import type { Filter } from '../../ndis/filter.js';
import { flipBit } from '../../ndis/notation.js';
import type { PlainStep, RepeatStep } from '../../scenario/scenario.js';
import type { Random } from '../random.js';
import type { Move } from './moves.js';
import type { Mix } from './mix.js';
import { fieldValue, groupAddress, constantAs, unicastAddress } from './values.js';

const REMEMBERED = 6;

/** Where a scenario's steps go. */
export interface Timeline {
  /** False once no further step would be played. */
  readonly goesOn: boolean;
  /** Plays a step at once, unless no vector could have it here. */
  play(step: PlainStep | RepeatStep): void;
  /** The steps that are played during `work`. */
  during(work: () => void): PlainStep[];
  /** For steps that leave the adapter as they found it, so that the corpus can do without them. */
  aside(work: () => void): void;
}

/** What a move works with: the adapter's present state, and a way to play the next step at once. */
export class Player {
  readonly state: AdapterState;
  readonly capabilities: Capabilities;
  readonly coalescing: boolean;
  readonly isBasic: boolean;
  /** What the scenario draws from, for a move that has others go on inside it. */
  moves: readonly Move[] = [];
  /** Filters that were lately set, replaced, refused or cleared, oldest first. */
  private readonly recent: Filter[] = [];

  constructor(
    readonly oracle: Oracle,
    readonly mix: Mix,
    readonly timeline: Timeline,
  ) {
    this.state = oracle.state;
    this.capabilities = oracle.capabilities;
    this.coalescing = oracle.coalescing !== undefined;
    this.isBasic = oracle.state.mode.interface === 'basic';
  }

  get hasFilters(): boolean {
    const { enabled, filters, fields, operators } = this.capabilities;
    return enabled && filters > 0 && fields.includes(FIELD['mac.destination']) && operators.includes('equal');
  }

  /** Whether a frame would be judged in full. Where none is, many of them only cost time. */
  get isReceiving(): boolean {
    const { paused, holding, linkDown } = this.state;
    return !paused && !holding && !linkDown;
  }

  play(step: PlainStep | RepeatStep): void {
    if (step.kind === 'request') this.noteFilterOf(step.action);
    this.timeline.play(step);
  }

  ask(action: Action): void {
    this.play({ kind: 'request', action });
  }

  receive(spec: FrameSpec): void {
    this.play({ kind: 'receive', frame: buildFrame(spec), spec });
  }

  /** Often the last one that anything was done to, so that several things happen to one. */
  liveFilter(random: Random): Filter | undefined {
    return (random.percent(40) ? this.lastFilter : undefined) ?? random.pickAny(this.state.filters)?.filter;
  }

  /** The last one that anything was done to, if it is still in force. */
  get lastFilter(): Filter | undefined {
    const last = this.recent.at(-1);
    return last && this.state.find(last.id)?.filter;
  }

  /** A live filter, or one that was in force not long ago. */
  recentFilter(random: Random): Filter | undefined {
    return (random.percent(70) ? this.liveFilter(random) : undefined) ?? random.pickAny(this.recent);
  }

  /** A value for a field of a filter or a frame. */
  valueFor(random: Random, field: Field): number {
    const { constants } = this.mix;
    return (
      (constants.length > 0 && random.percent(20) ? constantAs(random, field, random.pick(constants)) : undefined) ??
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

  private noteFilterOf(action: Action): void {
    if (action.kind !== 'setFilter' && action.kind !== 'clearFilter' && action.kind !== 'moveFilter') return;
    const old = this.state.find(action.kind === 'setFilter' ? action.filter.id : action.id);
    if (old) this.recent.push(old.filter);
    if (action.kind === 'setFilter') this.recent.push(action.filter);
    while (this.recent.length > REMEMBERED) this.recent.shift();
  }
}
