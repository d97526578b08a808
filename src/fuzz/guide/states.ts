// Feedback on what a driver's code does not show: which step met which state of the oracle.
import { IP_PROTOCOL } from '../../frames/ethernet.js';
import { ABSENT, type ParsedFrame } from '../../frames/parse.js';
import { FIELD } from '../../ndis/fields.js';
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

const { index: ARP } = FIELD['arp.operation'];
const { index: IPV4 } = FIELD['ipv4.protocol'];
const { index: IPV6 } = FIELD['ipv6.protocol'];

/** None, ARP, or either IP with UDP, TCP or something else. */
function headersOf({ values }: ParsedFrame): number {
  const protocol = Math.max(values[IPV4]!, values[IPV6]!);
  if (protocol === ABSENT) return Number(values[ARP] !== ABSENT);
  return (values[IPV4] === ABSENT ? 5 : 2) + (protocol === IP_PROTOCOL.udp ? 1 : protocol === IP_PROTOCOL.tcp ? 2 : 0);
}

export class OracleStates {
  /** Of the adapter at hand. */
  limits = { filters: 0, placesAtMost: 0 };
  private readonly seen = new Uint8Array(SLOTS);
  /** Equal for steps that are alike: frames by their headers and their filter, and requests by their tests. Of the last one. */
  shape = 0;
  private found: number[] = [];
  private setup = 0;
  private isCoalescing = false;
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
    this.isCoalescing = state.mode.interface === 'coalescing';
    if (step.kind === 'request') this.ofRequest(step, played, state);
    else if (played.allowance) this.ofFrame(played.allowance);
    else this.note(2, numberOf(step.kind), Math.min(played.verdict.released.length, 2) + 4 * eventsOf(state));
    return this.found;
  }

  private ofFrame(allowance: Allowance): void {
    const { sure, arrival } = allowance;
    const headers = headersOf(arrival.frame) + 8 * Number(arrival.inner !== undefined);
    const last = sure?.filter.tests.at(-1);
    this.note(1, fateOf(allowance), Number(arrival.frame.tag !== 'none'));
    this.note(9, headers, Number(sure !== undefined));
    if (last) this.note(10, last.field.index, OPERATORS[last.operator].code);
    this.shape = headers + 16 * (last ? 1 + last.field.index : 0) + 256 * Number(this.isCoalescing);
  }

  private ofRequest({ action }: RequestStep, { reply, verdict }: Played, state: AdapterState): void {
    const { filters, placesAtMost } = this.limits;
    const request = numberOf(action.kind) + Number(reply?.status !== STATUS.SUCCESS);
    this.note(3, request, fullness(state.filters.length, filters) + 4 * Number(verdict.released.length > 0));
    this.note(4, request, fullness(state.places.size, placesAtMost));
    this.note(5, request, eventsOf(state));
    this.note(6, request, this.lastRequest);
    this.lastRequest = this.shape = request;
    if (action.kind !== 'setFilter') return;
    this.note(7, request, action.filter.tests.length);
    for (const { field, operator } of action.filter.tests) {
      this.note(8, field.index, OPERATORS[operator].code);
      if (operator !== 'equal' || field.width !== 6) this.shape = 4 * field.index + OPERATORS[operator].code;
    }
  }

  private note(aspect: number, first: number, second: number): void {
    const slot = mixed(mixed(mixed(this.setup + 1, aspect), first), second) % SLOTS;
    if (this.seen[slot]) return;
    this.seen[slot] = 1;
    this.found.push(FIRST_FEATURE + slot);
  }
}
