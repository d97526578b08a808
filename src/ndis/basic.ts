// `ndc_basic_info` of the driver ABI: what an adapter says of itself under the basic interface.

/** The bits of MacOptions that are about 802.1Q. */
export const MAC_OPTION = { priority: 0x40, vlan: 0x200 } as const;

/** The bits of *PriorityVLANTag. */
export const TAG_HALF = { priority: 1, vlan: 2 } as const;

/** What the two keywords are unless a vector or the user sets them. */
export const USUAL_TAGGING = { '*PriorityVLANTag': 3, VlanID: 0 } as const;
export type TaggingKeyword = keyof typeof USUAL_TAGGING;
export const TAGGING_KEYWORDS = Object.keys(USUAL_TAGGING) as TaggingKeyword[];

export interface BasicInfo {
  readonly permanentAddress: number;
  readonly macOptions: number;
  /** The value of each keyword that the driver read while it started. */
  readonly read: Readonly<Partial<Record<TaggingKeyword, number>>>;
}

const SIZE = 20;
const UNREAD = 0xffffffff;

export function encodeBasicInfo({ permanentAddress, macOptions, read }: BasicInfo): Buffer {
  const bytes = Buffer.alloc(SIZE);
  bytes.writeUIntBE(permanentAddress, 0, 6);
  bytes.writeUInt32LE(macOptions, 8);
  TAGGING_KEYWORDS.forEach((name, i) => bytes.writeUInt32LE(read[name] ?? UNREAD, 12 + 4 * i));
  return bytes;
}

/** Undefined for an adapter that does not tell. */
export function decodeBasicInfo(bytes: Buffer): BasicInfo | undefined {
  if (bytes.length < SIZE) return undefined;
  const values = TAGGING_KEYWORDS.map((name, i) => [name, bytes.readUInt32LE(12 + 4 * i)] as const);
  return {
    permanentAddress: bytes.readUIntBE(0, 6),
    macOptions: bytes.readUInt32LE(8),
    read: Object.fromEntries(values.filter(([, value]) => value !== UNREAD)),
  };
}
