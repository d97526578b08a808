/** An Ethernet frame from a capture, without its checksum trailer. */
export interface CapturedFrame {
  readonly bytes: Uint8Array;
  /** Its length on the wire: more than that of `bytes` if the capture kept only the start. */
  readonly originalLength: number;
  /** Nanoseconds since 1970. */
  readonly timestamp: bigint;
}

export const LINK_TYPE_ETHERNET = 1;
export const NANOSECONDS = 1_000_000_000n;

/** The most that libpcap and Wireshark capture of an Ethernet frame. */
export const MAX_CAPTURED = 262_144;

/** Copies a frame out of the reader's buffer, leaving out as much of the checksum trailer as was captured. */
export function capturedFrame(data: Uint8Array, wireLength: number, trailer: number, timestamp: bigint): CapturedFrame {
  // Some tools that rewrite frames leave the wire length too small.
  const originalLength = Math.max(0, Math.max(wireLength, data.length) - trailer);
  return { bytes: new Uint8Array(data.subarray(0, originalLength)), originalLength, timestamp };
}

export function notEthernet(linkType: number): string {
  return `the link type is ${linkType}, and only Ethernet (${LINK_TYPE_ETHERNET}) can be read`;
}

export function tooLong(captured: number): string {
  return `a frame claims ${captured} bytes, and the limit is ${MAX_CAPTURED}`;
}
