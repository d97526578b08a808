// Feedback on what a driver's code does not show: which step met which state of the oracle.
import type { Allowance } from '../../model/allowance.js';
import type { AdapterState } from '../../model/state.js';
import { STATUS } from '../../ndis/constants.js';
import { FEATURE_KIND, kindOfFeature } from '../../ndis/feedback.js';
import { OPERATORS } from '../../ndis/filter.js';
import type { Played } from '../../runner/playback.js';
import type { PlainStep, RequestStep } from '../../scenario/scenario.js';

const SLOTS = 1 << 16;
const FIRST_FEATURE = FEATURE_KIND.state * 2 ** 30;

const numbers = new Map<string | undefined, number>();

/** The same in every process. */
function numberOf(word: string | undefined): number {
  let number = numbers.get(word);
  if (number === undefined)
    numbers.set(word, (number = Buffer.from(word ?? '').reduce((hash, byte) => mixed(hash, byte), 0)));
  return number;
}

function mixed(hash: number, part: number): number {
  return (Math.imul(hash ^ part, 0x9e3779b1) >>> 8) ^ (hash >>> 3);
}

/** None, one, several, or as many as the driver allows. */
function fullness(count: number, limit: number): number {
  return count > 0 && count >= limit ? 3 : Math.min(count, 2);
}

function eventsOf({ paused, holding, linkDown, lowPower, nvgre, vxlan }: AdapterState): number {
  return +paused | (+holding << 1) | (+linkDown << 2) | (+lowPower << 3) | (+(nvgre || vxlan) << 4);
}

function fateOf({ candidates, sure, unready, admitted, group, arrival }: Allowance): number {
  const place = sure ? Math.min(sure.filter.place, 1) + 1 : 0;
  return (
    place |
    (+(candidates.length > 1) << 2) |
    (+!!unready << 3) |
    (+admitted << 4) |
    (+group << 5) |
    (+!!arrival.inner << 6)
  );
}

export class OracleStates {
  /** Of the adapter at hand. */
  limits = { filters: 0, placesAtMost: 0 };
  private readonly seen = new Uint8Array(SLOTS);
  private found: number[] = [];
  private setup = 0;
  private lastRequest = 0;

  know(features: readonly number[]): void {
    for (const feature of features) if (kindOfFeature(feature) === FEATURE_KIND.state) this.seen[feature % SLOTS] = 1;
  }

  begin(setup: number): void {
    [this.setup, this.lastRequest] = [setup, 0];
  }

  /** The features that this step shows for the first time. */
  take(step: PlainStep, played: Played, state: AdapterState): readonly number[] {
    if (this.found.length > 0) this.found = [];
    if (step.kind === 'request') this.ofRequest(step, played, state);
    else if (played.allowance) this.note(1, fateOf(played.allowance), numberOf(played.allowance.arrival.frame.tag));
    else this.note(2, numberOf(step.kind), Math.min(played.verdict.released.length, 2) + 4 * eventsOf(state));
    return this.found;
  }

  private ofRequest({ action }: RequestStep, { reply, verdict }: Played, state: AdapterState): void {
    const { filters, placesAtMost } = this.limits;
    const request = numberOf(action.kind) + Number(reply?.status !== STATUS.SUCCESS);
    this.note(3, request, fullness(state.filters.length, filters) + 4 * Number(verdict.released.length > 0));
    this.note(4, request, fullness(state.places.size, placesAtMost));
    this.note(5, request, eventsOf(state));
    this.note(6, request, this.lastRequest);
    this.lastRequest = request;
    if (action.kind !== 'setFilter') return;
    this.note(7, request, action.filter.tests.length);
    for (const { field, operator } of action.filter.tests) this.note(8, field.index, OPERATORS[operator].code);
  }

  private note(aspect: number, first: number, second: number): void {
    const slot = mixed(mixed(mixed(this.setup + 1, aspect), first), second) % SLOTS;
    if (this.seen[slot]) return;
    this.seen[slot] = 1;
    this.found.push(FIRST_FEATURE + slot);
  }
}
