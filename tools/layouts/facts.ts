// What a type means to machine code, in words that can be compared between compilers.
import type { Entry } from './dwarf.js';

export const KINDS = ['constant', 'type', 'member', 'signature'] as const;
export type Kind = (typeof KINDS)[number];

export interface Fact {
  readonly kind: Kind;
  /** A name, or a path such as `IRP.Tail.Overlay`. A signature's ends in `()`. */
  readonly subject: string;
  readonly value: string;
}

export function isRecord(type: Entry | undefined): boolean {
  return type?.tag === 'structure_type' || type?.tag === 'union_type';
}

function sizeOf(type: Entry | undefined): number {
  if (!type) return 0;
  if (type.tag === 'pointer_type') return 8;
  if (type.tag !== 'array_type') return type.number('byte_size') ?? 0;
  const lengths = type.children.map((range) => range.number('count') ?? (range.number('upper_bound') ?? -1) + 1);
  return lengths.reduce((product, length) => product * length, sizeOf(type.type));
}

/** The widths of the parameters and the result, if the type is a function or points to one. */
function* signature(subject: string, type: Entry | undefined): Generator<Fact> {
  const target = type?.tag === 'pointer_type' ? type.type : type;
  if (target?.tag !== 'subroutine_type' || !target.attributes.has('prototyped')) return;
  const widths = target.children.map((each) => (each.tag === 'formal_parameter' ? sizeOf(each.type) : '...'));
  yield { kind: 'signature', subject: `${subject}()`, value: `(${widths.join(', ')}) -> ${sizeOf(target.type)}` };
}

/** The members at every depth. An array's first element stands for the rest. */
function* members(path: string, outer: Entry | undefined, base: number): Generator<Fact> {
  if (outer?.tag === 'array_type') yield* members(`${path}[0]`, outer.type, base);
  if (!isRecord(outer)) return;
  for (const member of outer!.children.filter(({ tag }) => tag === 'member')) {
    const { name, type } = member;
    const offset = base + (member.number('data_member_location') ?? 0);
    const subject = name ? `${path}.${name}` : path;
    if (name) {
      const bits = member.number('bit_size');
      const first = offset * 8 + (member.number('data_bit_offset') ?? 0);
      const value = bits ? `${bits} bits at bit ${first}` : `${sizeOf(type)} bytes at ${offset}`;
      yield { kind: 'member', subject, value };
      yield* signature(subject, type);
    }
    yield* members(subject, type, offset);
  }
}

/** Everything about a name that has this type. A function or an incomplete type has no alignment, and no size. */
export function* typeFacts(name: string, type: Entry | undefined, alignment: number | undefined): Generator<Fact> {
  if (alignment && sizeOf(type) > 0)
    yield { kind: 'type', subject: name, value: `${sizeOf(type)} bytes, aligned to ${alignment}` };
  yield* signature(name, type);
  yield* members(name, type, 0);
}
