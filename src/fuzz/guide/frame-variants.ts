// Frames that differ from a given one in a few bytes, in a field or in their length.
import { buildFrame, DEFAULT_DESTINATION, DEFAULT_SOURCE, type FrameSpec } from '../../frames/build.js';
import { longestFrame, MAX_FRAME, MIN_FRAME, read16 } from '../../frames/ethernet.js';
import { ABSENT, parseFrame } from '../../frames/parse.js';
import { FIELD, FIELDS, swapBytes, type Field } from '../../ndis/fields.js';
import { anyLength, sendable, withField } from '../generate/frames.js';
import { freeSpans, patched } from '../generate/noise.js';
import type { Player } from '../generate/player.js';
import type { Random } from '../random.js';
import { bytesOf, numberOf, placesFor, type Hint } from './hints.js';

/** Behind this a frame is its filling, in which each byte comes again and again. */
const SEARCHED = 300;
/** A zero stands in many places. */
const MAX_PLACES = 24;
/** Up to the ports behind an IPv6 header and a tag. */
const HEADERS = 62;
/** Chance soon closes a smaller one. */
const LEAST_GAP = 256;
const MAX_PATCHES = 24;
const NOTABLE_BYTES = [0, 1, 0x7f, 0x80, 0xff];

function withAddressBytes(spec: FrameSpec, offset: number, bytes: readonly number[]): FrameSpec {
  const both = [...bytesOf(spec.destination ?? DEFAULT_DESTINATION, 6), ...bytesOf(spec.source ?? DEFAULT_SOURCE, 6)];
  both.splice(offset, bytes.length, ...bytes);
  return { ...spec, destination: numberOf(both.slice(0, 6)), source: numberOf(both.slice(6)) };
}

/**
 * Undefined where the rules might misjudge the result. They know a frame that is well formed, and one that is so
 * plainly not that an adapter may drop it; but not what it makes of a wrong UDP length, say.
 */
export function withBytes(spec: FrameSpec, offset: number, bytes: readonly number[]): FrameSpec | undefined {
  const end = offset + bytes.length;
  if (end <= 12) return withAddressBytes(spec, offset, bytes);
  if (offset < 12 || (spec.overwrite?.length ?? 0) >= MAX_PATCHES) return undefined;
  const result = patched(spec, offset, Uint8Array.from(bytes));
  if (freeSpans(spec).some(([from, to]) => from <= offset && end <= to)) return result;
  const [before, after] = [parseFrame(buildFrame(spec)), parseFrame(buildFrame(result))];
  const isSpoilt = !before.odd && after.odd && (after.open | after.doubtful) !== 0 && offset >= before.linkEnd;
  return isSpoilt ? result : undefined;
}

function withLength(spec: FrameSpec, length: number, mtu: number): FrameSpec | undefined {
  if (length < 0 || length > Math.min(longestFrame(mtu, true) + 1, MAX_FRAME)) return undefined;
  return length < MIN_FRAME ? { ...spec, cut: length } : sendable({ ...spec, cut: undefined, length }, mtu);
}

/** What a value of a field may have to be, going by a hint. */
export function hintedValues(hint: Hint, value: number, field: Pick<Field, 'width' | 'bits'>): number[] {
  const bytes = bytesOf(value, field.width);
  const values = placesFor(hint, bytes).map(([at, wanted]) => numberOf(bytes.toSpliced(at, wanted.length, ...wanted)));
  // A bound is passed one beyond its constant.
  if (hint.kind === 'constant' && value === numberOf(hint.seen))
    values.push(numberOf(hint.wanted) + 1, numberOf(hint.wanted) - 1);
  return values.filter((each) => each >= 0 && each < 2 ** field.bits);
}

/** A frame that a hint may apply to. */
export class HintedFrame {
  private readonly values: readonly number[];

  constructor(
    private readonly spec: FrameSpec,
    private readonly bytes: Uint8Array,
    private readonly mtu: number,
  ) {
    this.values = parseFrame(bytes).values;
  }

  fits(hint: Hint): boolean {
    const isShifted = Math.abs(hint.gap ?? 0) >= LEAST_GAP;
    return (
      isShifted ||
      this.placesFor(hint).length > 0 ||
      this.lengthsFor(hint).length > 0 ||
      this.fieldsFor(hint).length > 0
    );
  }

  variants(random: Random, hint: Hint): FrameSpec[] {
    const { spec, mtu } = this;
    const [fields, places] = [this.fieldsFor(hint), this.placesFor(hint)];
    const first = places.length > MAX_PLACES ? random.below(places.length - MAX_PLACES + 1) : 0;
    const isFound = fields.length > 0 || (places.length > 0 && hint.seen.length > 1);
    return [
      ...fields.map(([field, value]) => sendable(withField(random, spec, field, value), mtu)),
      ...this.lengthsFor(hint).map((length) => withLength(spec, length, mtu)),
      ...places.slice(first, first + MAX_PLACES).map(([at, wanted]) => withBytes(spec, at, wanted)),
      ...(isFound ? [] : this.shifted(hint)),
    ].filter((variant) => variant !== undefined);
  }

  /** With all the constants at once that have only one place, for a condition whose parts have no branches between them. */
  combined(hints: readonly Hint[]): FrameSpec | undefined {
    const places = hints
      .filter(({ gap }) => gap !== undefined)
      .map((hint) => this.placesFor(hint))
      .filter(({ length }) => length === 1);
    return places.length < 2
      ? undefined
      : places.reduce((spec, [place]) => withBytes(spec, ...place!) ?? spec, this.spec);
  }

  /** Each word of the headers, moved by the gap. */
  private shifted({ gap = 0 }: Hint): (FrameSpec | undefined)[] {
    const { spec, bytes } = this;
    const offsets = Array.from(
      { length: Math.abs(gap) < LEAST_GAP ? 0 : (Math.min(bytes.length, HEADERS) - 12) >> 1 },
      (_, word) => 12 + 2 * word,
    );
    return offsets.map((at) => withBytes(spec, at, bytesOf((read16(bytes, at) + gap) & 0xffff, 2)));
  }

  private placesFor(hint: Hint): ReturnType<typeof placesFor> {
    return placesFor(hint, this.bytes, Math.min(this.bytes.length, SEARCHED));
  }

  /** The addresses are found among the bytes. A tunnel's fields are not free to change. */
  private fieldsFor(hint: Hint): [Field, number][] {
    const fields = (this.spec.nvgre ?? this.spec.vxlan) ? [FIELD['mac.vlanId'], FIELD['mac.priority']] : FIELDS;
    const seen = numberOf(hint.seen);
    const changes: [Field, number][] = [];
    for (const field of fields) {
      const value = this.values[field.index]!;
      if (value === ABSENT || field.width === 6 || field.notation === 'packetType') continue;
      if (value === seen || field.width === 4 || swapBytes(value, field.width) === seen)
        for (const each of hintedValues(hint, value, field)) changes.push([field, each]);
    }
    return changes;
  }

  /** What was compared may be the length less some headers, or its remainder. */
  private lengthsFor({ seen, wanted, kind }: Hint): number[] {
    const { length } = this.bytes;
    const [from, to] = [numberOf(seen), numberOf(wanted)];
    if (kind === 'memory' || from > length || (kind === 'variable' && from !== length) || to > MAX_FRAME) return [];
    const moved = length + to - from;
    return length - from <= 62 && to > 8 ? [moved, moved + 1, moved - 1] : from > 0 ? [moved] : [];
  }
}

/** A random change to a frame, if one can be made. */
export function mutatedFrame(
  random: Random,
  player: Player,
  spec: FrameSpec,
  bytes: Uint8Array,
): FrameSpec | undefined {
  const { mtu } = player.capabilities;
  const constant = random.percent(30) ? random.pickAny(player.mix.constants) : undefined;
  const way = random.below(10);
  if (way < 2) return withLength(spec, constant ?? anyLength(random, mtu, spec), mtu);
  if (way < 4 && !spec.nvgre && !spec.vxlan) {
    const field = random.pick(FIELDS);
    return sendable(withField(random, spec, field, player.valueFor(random, field)), mtu);
  }
  const offset = random.below(Math.min(bytes.length, random.percent(80) ? 80 : bytes.length));
  if (constant !== undefined) {
    const wanted = bytesOf(constant, Math.ceil(Math.log2(constant + 1) / 8));
    return offset + wanted.length > bytes.length
      ? undefined
      : withBytes(spec, offset, random.percent(50) ? wanted : wanted.reverse());
  }
  const byte = random.pick([bytes[offset]! ^ (1 << random.below(8)), random.bits(8), random.pick(NOTABLE_BYTES)]);
  return bytes.length === 0 ? undefined : withBytes(spec, offset, [byte]);
}
