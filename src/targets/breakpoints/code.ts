// Loaded x64 code, as its file describes it. Every place is an offset from `base`.
import { createRequire } from 'node:module';
import type * as Iced from 'iced-x86';

export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Code {
  readonly base: bigint;
  /** As it lies in memory, with no patch and no breakpoint. */
  readonly bytes: Buffer;
  /** Where breakpoints may go: in order, and in pages that are readable and executable and no more. */
  readonly spans: readonly Span[];
  /** Each surely starts with an instruction. One of unknown length is empty. */
  readonly functions: readonly Span[];
  /** Functions in the spans that are not the driver's. */
  readonly foreign: ReadonlySet<number>;
  /** Functions such as memcmp, and the slots that hold their addresses. */
  readonly comparers: ReadonlySet<number>;
  readonly convention: 'windows' | 'systemV';
  /** Has `yieldBytes` told of all bytes that something else rewrites or depends on: so far, and from now on. */
  readonly onPatch?: (yieldBytes: (span: Span) => void) => void;
}

/** What the file of a library or a driver says of itself. */
export interface Layout extends Pick<Code, 'bytes' | 'spans' | 'functions'> {
  /** Its functions, and the slots of those that it imports. */
  readonly names: readonly Name[];
}

export interface Name {
  readonly name: string;
  readonly offset: number;
  readonly kind: 'export' | 'import' | 'local';
}

const COMPARER = /^(_*(ndc_)?memcmp|bcmp|__memcmpeq|RtlCompareMemory|RtlEqualMemory)$/;

export function comparersAmong(names: readonly Name[]): Set<number> {
  return new Set(names.filter(({ name }) => COMPARER.test(name)).map(({ offset }) => offset));
}

let loaded: typeof Iced | undefined;

/** It takes a while to load, and most runs never need it. */
export function loadIced(): typeof Iced {
  return (loaded ??= createRequire(import.meta.url)('iced-x86') as typeof Iced);
}
