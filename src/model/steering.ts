// Judges where a frame went under every interface but coalescing.
import { TAG_LENGTH } from '../frames/ethernet.js';
import { usualMaxOf, type ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import { PACKET_FILTER } from '../ndis/constants.js';
import { FIELD } from '../ndis/fields.js';
import type { InterfaceName } from '../ndis/versions.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Allowance } from './allowance.js';
import { blameMiss, blameStray, eventsSoFar } from './blame.js';
import { alien, checkDelivery, type Delivery } from './delivery.js';
import type { AdapterState } from './state.js';
import { placeOf, type Verdict } from './verdict.js';
import type { Blame, Violation } from './violation.js';

export function describeAllowed(state: AdapterState, allowance: Allowance): string {
  const places = allowance.places.map((place) => `${state.placeWord} ${place}`);
  return [...places, ...(allowance.mayDrop ? ['dropped'] : [])].join(' or ');
}

/** The rule by which a frame is indicated, if the packet filter asks for it and no filter claims it. */
function ruleOfAdmission({ packetFilter, tagging }: AdapterState, frame?: ParsedFrame): RuleId {
  const promiscuous = packetFilter & PACKET_FILTER.promiscuous;
  if (!tagging) return promiscuous ? 'DEFAULT-QUEUE' : 'PACKET-FILTER-ADMITS';
  if (frame?.tag !== 'dot1q') return 'PACKET-FILTER-ADMITS';
  if (promiscuous) return 'VLAN-PROMISCUOUS';
  return frame.get(FIELD['mac.vlanId']) === 0 ? 'PRIORITY-TAG-ADMITTED' : 'VLAN-CONFIGURED';
}

/** A frame that the packet filter asks for, and that no filter claims, was lost. */
export function blameLoss(state: AdapterState, frame?: ParsedFrame): Blame {
  const isLarge = frame && frame.bytes.length > usualMaxOf(frame);
  const wasCleared = state.history.some(({ rule }) => rule === 'FILTER-CLEAR');
  const first = ruleOfAdmission(state, frame);
  return {
    rules: [
      isLarge ? 'FRAME-WITHIN-MTU' : first,
      ...eventsSoFar(state),
      ...(wasCleared ? (['FILTER-CLEAR'] as const) : []),
      'PACKET-FILTER-ADMITS',
      state.tagging ? first : 'DEFAULT-QUEUE',
    ],
  };
}

function blamePlace(state: AdapterState, allowance: Allowance, place: number | undefined): Blame {
  const { sure, arrival } = allowance;
  if (place) return blameStray(state, place, arrival);
  if (place === 0 && allowance.foreign) return { rules: ['VLAN-FOREIGN-REJECTED'] };
  if (place === 0 && allowance.mayFallBack) return { rules: ['PACKET-FILTER-REJECTS'] };
  return sure ? blameMiss(state, sure, arrival) : blameLoss(state, arrival.frame);
}

function wrongPlace(state: AdapterState, allowance: Allowance, place: number | undefined): Violation {
  const actual = place === undefined ? 'dropped' : `${state.placeWord} ${place}`;
  return {
    ...blamePlace(state, allowance, place),
    aspect: 'place',
    expected: describeAllowed(state, allowance),
    actual,
  };
}

function areCopies(allowance: Allowance, places: readonly number[]): boolean {
  return new Set(places).size === places.length && places.every((place) => allowance.allowsCopyOn(place));
}

/** Whether a frame that has had these indications may have a further one. */
export function hasRoom(
  allowance: Allowance,
  seen: readonly Indication[],
  further: Indication,
  name: InterfaceName,
): boolean {
  if (seen.length === 0) return true;
  return (
    allowance.allowsCopyOn(placeOf(further, name)) &&
    areCopies(
      allowance,
      [...seen, further].map((each) => placeOf(each, name)),
    )
  );
}

/** Whether an indication is the frame, on a place and with a tag that the rules allow. */
export function suits(allowance: Allowance, indication: Indication, name: InterfaceName): boolean {
  const place = placeOf(indication, name);
  const delivery = allowance.allows(place) ? allowance.recognise(indication) : undefined;
  return delivery?.infoIntact === true && (delivery.tag === 'removed' || !allowance.removalOn(place));
}

function checkLength({ totalSize }: AdapterState, { indication, frame, tag }: Delivery, violations: Violation[]): void {
  const { length } = indication.frame;
  if (length - (frame.tag !== 'none' && tag === 'kept' ? TAG_LENGTH : 0) <= totalSize) return;
  violations.push({
    rules: ['FRAME-OVER-TOTAL-SIZE'],
    aspect: 'integrity',
    expected: `dropped, as it is longer than ${totalSize} bytes`,
    actual: `an indication of ${length} bytes`,
  });
}

export function judgeSteering(
  state: AdapterState,
  allowance: Allowance,
  indications: readonly Indication[],
  verdict: Verdict,
): void {
  const { frame } = allowance.arrival;
  const { violations } = verdict;
  let { own } = verdict;
  const name = state.mode.interface;
  for (const indication of indications) {
    const delivery = allowance.recognise(indication);
    if (!delivery) {
      violations.push(alien(indication, frame.bytes));
      continue;
    }
    const place = placeOf(indication, name);
    if (own.length > 0 && !areCopies(allowance, [...own.map((other) => placeOf(other.indication, name)), place])) {
      const actual = `on ${state.placeWord} ${placeOf(own[0]!.indication, name)}, and again on ${state.placeWord} ${place}`;
      violations.push({ rules: ['INDICATION-ONCE'], aspect: 'integrity', expected: 'one indication', actual });
    }
    // A literal, since pushing onto an empty list sets aside room for many.
    own = verdict.own = own.length === 0 ? [delivery] : [...own, delivery];
    const allowed = allowance.allows(place);
    if (!allowed) violations.push(wrongPlace(state, allowance, place));
    else if (name === 'sriov' && indication.queue !== 0) {
      violations.push({
        rules: ['VPORT-ID'],
        aspect: 'place',
        expected: 'queue id 0',
        actual: `queue id ${indication.queue}`,
      });
    }
    checkDelivery(delivery, allowed ? allowance.removalOn(place) : undefined, violations);
    state.tagging?.checkAdvice(delivery, violations);
    checkLength(state, delivery, violations);
    if (allowance.mayCollide && place === 0)
      verdict.tolerated = { ...wrongPlace(state, allowance, 0), expected: 'dropped' };
  }
  const lost =
    indications.length === 0
      ? !allowance.mayDrop
      : allowance.needsDefaultCopy && own.length > 0 && !own.some((copy) => copy.indication.queue === 0);
  if (lost) violations.push(wrongPlace(state, allowance, undefined));
}
