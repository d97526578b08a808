// A driver may register a version after 6.30. It is judged by the 6.30 rules, and sent the structures of its own.
import { steers, type Mode } from './versions.js';

/** An NDIS version such as `6.85`. The minor number has two digits, so that versions compare as text. */
export type Version = `6.${number}`;

export const NEWEST_VERSION: Version = '6.89';

/** What reports add to such a version. */
export const HOW_JUDGED = 'judged by the 6.30 filter contract';

/** A mode, with what the driver says of itself once it is open. */
export interface DeclaredMode extends Mode {
  /** The version that the driver registers, if that is later than 6.30. */
  readonly declares?: Version;
  /** The same if it is before 6.20, which only the basic interface takes. */
  readonly earlier?: Version;
}

/** The version whose structures the driver is sent. */
export function versionOf({ ndis, declares }: DeclaredMode): Version {
  return declares ?? ndis;
}

/** The answer to `NDIS_VERSION_KIND` for a version written as `major.minor`; empty for none. */
export function encodeVersion(version?: string | null): Buffer {
  if (!version) return Buffer.alloc(0);
  const [major, minor] = version.split('.').map(Number);
  return Buffer.of(minor!, major!, 0, 0);
}

/** Bytes that are no version declare nothing, as a driver may answer a kind that it does not know with anything. */
export function decodeVersion(bytes: Buffer): Version | undefined {
  const code = bytes.length === 4 ? bytes.readUInt32LE() : 0;
  const [major, minor] = [code >>> 8, code & 0xff];
  if (major === 7 || (major === 6 && minor > 89)) return NEWEST_VERSION;
  return major === 6 && minor >= 40 ? `6.${minor}` : undefined;
}

export function decodeEarlierVersion(bytes: Buffer): Version | undefined {
  const code = bytes.length === 4 ? bytes.readUInt32LE() : 0;
  return code === 0x0600 ? '6.0' : code === 0x0601 ? '6.1' : undefined;
}

/** Whether a filter's GRE flag stands for any encapsulation, and so for VXLAN too. */
export function mayParseVxlan(mode: DeclaredMode): boolean {
  return versionOf(mode) >= '6.50' && steers(mode.interface);
}
