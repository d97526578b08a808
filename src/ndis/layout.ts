import { OBJECT_TYPE_DEFAULT } from './constants.js';
import type { Version } from './later-versions.js';

/** Size and alignment on 64-bit Windows. `name` is a counted string of up to 256 UTF-16 units. */
const TYPES = {
  u8: [1, 1],
  u16: [2, 2],
  u32: [4, 4],
  affinity: [16, 8],
  value: [16, 8],
  name: [516, 2],
  u8Pair: [2, 1],
  physicalAddress: [32, 1],
  ndkParameters: [168, 8],
} as const;

export type MemberType = keyof typeof TYPES;

export interface Member {
  readonly offset: number;
  readonly size: number;
  readonly type: MemberType;
}

const HEADER = { 'Header.Type': 'u8', 'Header.Revision': 'u8', 'Header.Size': 'u16' } as const;

/** Byte by byte, which for so few is faster than a call into Node. */
function put(buffer: Buffer, start: number, { offset, size }: Member, value: number | string): void {
  const at = start + offset;
  if (typeof value === 'number') {
    for (let i = 0; i < size && i < 4; i++) buffer[at + i] = value >>> (8 * i);
    return;
  }
  const length = Math.min(2 * value.length, size - 4);
  for (let i = -2; i < length; i += 2) {
    const unit = i < 0 ? length : value.charCodeAt(i / 2);
    buffer[at + i + 2] = unit;
    buffer[at + i + 3] = unit >> 8;
  }
}

/** A versioned NDIS structure: an NDIS_OBJECT_HEADER, then members at their natural alignment. */
export class Layout<Name extends string = string> {
  /** The members that it has at NDIS 6.30. */
  readonly members: ReadonlyMap<string, Member>;
  /** `sizeof` at NDIS 6.30. */
  readonly size: number;
  readonly revisions: readonly number[];
  private readonly everyMember = new Map<string, Member>();
  private readonly alignment: number;
  /** These spare each request a search. */
  private readonly revisionSizes: number[] = [];
  private readonly byVersion = new Map<Version, { revision: number; members: ReadonlyMap<string, Member> }>();

  /**
   * @param lastMembers The last member of each revision, by revision number.
   * @param since The version that brought each revision after NDIS 6.30.
   */
  constructor(
    readonly name: string,
    members: Record<Name, MemberType>,
    lastMembers: Record<number, NoInfer<Name>>,
    readonly since: Readonly<Record<number, Version>> = {},
  ) {
    let end = 0;
    let alignment = 1;
    for (const [member, type] of Object.entries<MemberType>({ ...HEADER, ...members })) {
      const [size, align] = TYPES[type];
      const offset = alignUp(end, align);
      this.everyMember.set(member, { offset, size, type });
      end = offset + size;
      alignment = Math.max(alignment, align);
    }
    this.alignment = alignment;
    this.revisions = Object.keys(lastMembers).map(Number);
    for (const revision of this.revisions) {
      const last = this.everyMember.get(lastMembers[revision]!)!;
      this.revisionSizes[revision] = last.offset + last.size;
    }
    this.members = this.membersAt('6.30');
    this.size = this.sizeAt('6.30');
  }

  /** The revision that a version of NDIS sends; at 6.20, the first that is described here. */
  revisionAt(version: Version): number {
    return version === '6.20' ? this.revisions[0]! : this.declaredAt(version).revision;
  }

  /** `sizeof` in the headers of a version, trailing padding included. */
  sizeAt(version: Version): number {
    return alignUp(this.revisionSize(this.declaredAt(version).revision), this.alignment);
  }

  /** The members in the headers of a version. */
  membersAt(version: Version): ReadonlyMap<string, Member> {
    return this.declaredAt(version).members;
  }

  /** The last revision in the headers of a version. A 6.20 driver is taken to be built with those of 6.30. */
  private declaredAt(version: Version): { revision: number; members: ReadonlyMap<string, Member> } {
    let declared = this.byVersion.get(version);
    if (declared) return declared;
    const revision = this.revisions.findLast((each) => (this.since[each] ?? version) <= version)!;
    const end = this.revisionSize(revision);
    declared = { revision, members: new Map([...this.everyMember].filter(([, { offset }]) => offset < end)) };
    this.byVersion.set(version, declared);
    return declared;
  }

  offsetOf(member: Name): number {
    return this.everyMember.get(member)!.offset;
  }

  /** What Header.Size holds: the size through the revision's last member. */
  revisionSize(revision: number): number {
    return this.revisionSizes[revision]!;
  }

  /** Writes the header and the given members. Those that the revision lacks are left out. */
  write(buffer: Buffer, at: number, revision: number, values: Partial<Record<Name, number | string>>): void {
    const size = this.revisionSize(revision);
    buffer[at] = OBJECT_TYPE_DEFAULT;
    buffer[at + 1] = revision;
    buffer[at + 2] = size;
    buffer[at + 3] = size >> 8;
    for (const name in values) {
      const value = values[name];
      if (value === undefined) continue;
      const member = this.everyMember.get(name)!;
      if (member.offset < size) put(buffer, at, member, value);
    }
  }

  /** Overwrites one member: a name with text, anything else with an integer in its first bytes. */
  set(buffer: Buffer, at: number, name: string, value: number | string): void {
    put(buffer, at, this.everyMember.get(name)!, value);
  }

  /** Reads an integer member; 0 if it lies past the end of the buffer. */
  read(buffer: Buffer, name: Name | keyof typeof HEADER, at = 0): number {
    const { offset, size } = this.everyMember.get(name)!;
    return at + offset + size > buffer.length ? 0 : buffer.readUIntLE(at + offset, Math.min(size, 4));
  }

  readText(buffer: Buffer, name: Name): string {
    const start = this.offsetOf(name) + 2;
    return buffer.toString('utf16le', start, start + buffer.readUInt16LE(start - 2));
  }
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}
