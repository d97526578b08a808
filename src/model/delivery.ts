// Whether an indication is a given frame, and what became of that frame's tag.
import { ETHER_TYPE, MIN_FRAME, read16 } from '../frames/ethernet.js';
import type { ParsedFrame } from '../frames/parse.js';
import type { Indication } from '../ndis/adapter.js';
import type { RuleId } from '../rules/catalogue.js';
import type { Violation } from './violation.js';

/** An indication that has been recognised as a frame that was received. */
export interface Delivery {
  readonly indication: Indication;
  readonly frame: ParsedFrame;
  /** `kept` also for a frame that had no tag. */
  readonly tag: 'kept' | 'removed';
  /** The tag's id and priority arrived unaltered, and none were invented. */
  readonly infoIntact: boolean;
}

/** The halves of a tag that may be 0 in the 802.1Q info. */
export interface OptionalInfo {
  readonly id: boolean;
  readonly priority: boolean;
}

/** From this length on, a call into Node is faster than a loop. */
const LONG = 256;

function sameRange(a: Uint8Array, inA: number, b: Uint8Array, inB: number, length: number): boolean {
  return Buffer.compare(a.subarray(inA, inA + length), b.subarray(inB, inB + length)) === 0;
}

/** Compares, leaving out the four bytes at `gap` if that is not 0, and allowing padding to the minimum length. */
function sameBytes(frame: Uint8Array, indicated: Uint8Array, gap: number): boolean {
  const length = gap ? frame.length - 4 : frame.length;
  if (indicated.length !== length && (indicated.length < length || indicated.length > MIN_FRAME)) return false;
  const split = gap || length;
  if (length > LONG)
    return sameRange(frame, 0, indicated, 0, split) && sameRange(frame, split + 4, indicated, split, length - split);
  for (let at = 0; at < split; at++) if (frame[at] !== indicated[at]) return false;
  for (let at = split; at < length; at++) if (frame[at + 4] !== indicated[at]) return false;
  return true;
}

function infoIs({ vlanId, priority }: Indication, control: number, optional?: OptionalInfo): boolean {
  return (
    (vlanId === (control & 0xfff) || (vlanId === 0 && optional?.id === true)) &&
    (priority === control >> 13 || (priority === 0 && optional?.priority === true))
  );
}

export function recognise(frame: ParsedFrame, indication: Indication, optional?: OptionalInfo): Delivery | undefined {
  const { bytes } = frame;
  const tagged = frame.tag !== 'none' && bytes.length >= 16;
  // Behind a foreign tag, an adapter may take the 0x8100 tag for the one to remove.
  const second = frame.tag === 'foreign' && bytes.length >= 20 && read16(bytes, 16) === ETHER_TYPE.tag;
  const outerInfo = tagged && infoIs(indication, read16(bytes, 14), optional);
  const secondInfo = second && infoIs(indication, read16(bytes, 18), optional);
  const removed = tagged && sameBytes(bytes, indication.frame, 12);
  if (removed && outerInfo) return { indication, frame, tag: 'removed', infoIntact: true };
  if (sameBytes(bytes, indication.frame, 0)) {
    const infoIntact = outerInfo || secondInfo || infoIs(indication, 0) || (frame.tag === 'cut' && !tagged);
    return { indication, frame, tag: 'kept', infoIntact };
  }
  if (second && sameBytes(bytes, indication.frame, 16))
    return { indication, frame, tag: 'removed', infoIntact: secondInfo };
  return removed ? { indication, frame, tag: 'removed', infoIntact: false } : undefined;
}

export function describeInfo({ vlanId, priority }: { vlanId: number; priority: number }): string {
  return vlanId === 0 && priority === 0 ? 'no 802.1Q info' : `802.1Q info ${vlanId}/${priority}`;
}

export function describeTag({ indication, frame, tag }: Delivery): string {
  if (frame.tag === 'none') return describeInfo(indication);
  return `${tag === 'removed' ? 'tag removed' : 'tag still in the data'}, ${describeInfo(indication)}`;
}

/** Checks what an indication carries beside its place. */
export function checkDelivery(delivery: Delivery, removal: RuleId | undefined, violations: Violation[]): void {
  const { indication, frame } = delivery;
  if (!delivery.infoIntact || (removal && delivery.tag !== 'removed')) {
    const control = read16(frame.bytes, 14);
    const moved = `tag removed, ${describeInfo({ vlanId: control & 0xfff, priority: control >> 13 })}`;
    const rules: Violation['rules'] = !removal
      ? ['VLAN-INFO']
      : delivery.tag === 'kept'
        ? [removal]
        : ['VLAN-INFO', removal];
    const expected = frame.tag === 'none' ? 'no 802.1Q info' : removal ? moved : `${moved}; or tag still in the data`;
    violations.push({ rules, aspect: 'tag', expected, actual: describeTag(delivery), frame: frame.bytes });
  }
  if (indication.filterId !== 0) {
    violations.push({
      rules: ['INDICATION-FILTER-ID'],
      aspect: 'filterId',
      expected: 'filter id 0',
      actual: `filter id ${indication.filterId}`,
    });
  }
}

/** An indication that is no frame the adapter could have been holding. */
export function alien(indication: Indication, expectedFrame: Uint8Array | undefined): Violation {
  const indicated = indication.frame;
  if (!expectedFrame) {
    return {
      rules: ['INDICATION-INTACT'],
      aspect: 'integrity',
      expected: 'no indication',
      actual: `an indication of ${indicated.length} bytes`,
      indicated,
    };
  }
  return {
    rules: ['INDICATION-INTACT'],
    aspect: 'integrity',
    expected: `the frame's ${expectedFrame.length} bytes, unchanged but for its tag`,
    actual: `an altered frame of ${indicated.length} bytes`,
    frame: expectedFrame,
    indicated,
  };
}
