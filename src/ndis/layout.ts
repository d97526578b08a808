import { OBJECT_TYPE_DEFAULT } from './constants.js';
import type { NdisVersion } from './versions.js';

/** Size and alignment on 64-bit Windows. `name` is a counted string of up to 256 UTF-16 units. */
const TYPES = {
  u8: [1, 1],
  u16: [2, 2],
  u32: [4, 4],
  affinity: [16, 8],
  value: [16, 8],
  name: [516, 2],
} as const;

export type MemberType = keyof typeof TYPES;

export interface Member {
  readonly offset: number;
  readonly size: number;
  readonly type: MemberType;
}

const HEADER = { 'Header.Type': 'u8', 'Header.Revision': 'u8', 'Header.Size': 'u16' } as const;

/** A versioned NDIS structure: an NDIS_OBJECT_HEADER, then members at their natural alignment. */
export class Layout<Name extends string = string> {
  readonly members = new Map<string, Member>();
  /** `sizeof` with every member up to NDIS 6.30, trailing padding included. */
  readonly size: number;
  private readonly revisions: number[];

  /** @param lastMembers The last member of each revision, by revision number. */
  constructor(
    readonly name: string,
    members: Record<Name, MemberType>,
    private readonly lastMembers: Record<number, NoInfer<Name>>,
  ) {
    let end = 0;
    let alignment = 1;
    for (const [member, type] of Object.entries<MemberType>({ ...HEADER, ...members })) {
      const [size, align] = TYPES[type];
      const offset = alignUp(end, align);
      this.members.set(member, { offset, size, type });
      end = offset + size;
      alignment = Math.max(alignment, align);
    }
    this.size = alignUp(end, alignment);
    this.revisions = Object.keys(lastMembers).map(Number);
  }

  get latestRevision(): number {
    return this.revisionAt('6.30');
  }

  /** The revision that a version of NDIS sends: at 6.20 the first that is described here, at 6.30 the last. */
  revisionAt(ndis: NdisVersion): number {
    return this.revisions.at(ndis === '6.20' ? 0 : -1)!;
  }

  offsetOf(member: Name): number {
    return this.members.get(member)!.offset;
  }

  /** What Header.Size holds: the size through the revision's last member. */
  revisionSize(revision: number): number {
    const last = this.members.get(this.lastMembers[revision]!)!;
    return last.offset + last.size;
  }

  /** Writes the header and the given members. Those that the revision lacks are left out. */
  write(buffer: Buffer, at: number, revision: number, values: Partial<Record<Name, number | string>>): void {
    const size = this.revisionSize(revision);
    buffer[at] = OBJECT_TYPE_DEFAULT;
    buffer[at + 1] = revision;
    buffer.writeUInt16LE(size, at + 2);
    for (const name in values) {
      const value = values[name];
      if (value !== undefined && this.offsetOf(name) < size) this.set(buffer, at, name, value);
    }
  }

  /** Overwrites one member: a name with text, anything else with an integer in its first bytes. */
  set(buffer: Buffer, at: number, name: string, value: number | string): void {
    const { offset, size } = this.members.get(name)!;
    if (typeof value === 'string') {
      buffer.writeUInt16LE(buffer.write(value, at + offset + 2, size - 4, 'utf16le'), at + offset);
    } else {
      for (let i = 0; i < size && i < 4; i++) buffer[at + offset + i] = value >>> (8 * i);
    }
  }

  /** Reads an integer member; 0 if it lies past the end of the buffer. */
  read(buffer: Buffer, name: Name | keyof typeof HEADER, at = 0): number {
    const { offset, size } = this.members.get(name)!;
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
