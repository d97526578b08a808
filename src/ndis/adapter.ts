// The boundary between NDIS and a miniport: the TypeScript twin of native/include/ndis_conform.h.
import type { ControlName, Opening } from './features.js';
import type { Feedback } from './feedback.js';
import type { Mode } from './versions.js';

export interface OidRequest {
  readonly type: number;
  readonly oid: number;
  /** The information buffer. The driver's answer to a query or a method shows here once the request is complete. */
  readonly buffer: Buffer;
  bytesRead: number;
  bytesWritten: number;
  bytesNeeded: number;
}

export interface Indication {
  readonly kind: 'receive';
  readonly frame: Uint8Array;
  readonly queue: number;
  readonly vport: number;
  readonly filterId: number;
  /** The 802.1Q info; both 0 if there is none. */
  readonly vlanId: number;
  readonly priority: number;
}

export type AdapterEvent =
  | Indication
  | { readonly kind: 'status'; readonly code: number; readonly buffer: Buffer }
  | { readonly kind: 'complete'; readonly status: number }
  /** The code that hosts the driver saw it break a rule. */
  | { readonly kind: 'violation'; readonly rule: string; readonly text: string }
  /** An allocation failed because the runner asked for that. */
  | { readonly kind: 'noMemory'; readonly site: string }
  /** The code that hosts the driver cannot go on, through no fault of the driver. With `skips`, for one frame's sake. */
  | { readonly kind: 'limit'; readonly text: string; readonly skips?: boolean };

export const CAPABILITY_KIND = { receiveFilter: 1, nicSwitch: 2, adapter: 3 } as const;
/** A further kind, which only the driver ABI has. */
export const PACKET_FILTERS_KIND = 4;
/** The version that the driver registers. An exec target gives it in its reply to `open`. */
export const NDIS_VERSION_KIND = 5;
/** `ndc_basic_info`, asked for under the basic interface only. */
export const BASIC_KIND = 11;

/** These are asked only of an adapter that declares its features. */
export const FURTHER_KIND = { mtu: 6, hardwareReceiveFilter: 7, hardwareNicSwitch: 8, sriov: 9, vxlan: 10 } as const;

export interface Adapter {
  /** Bits of `FEATURES`; undefined if it declares none, not even that it has none. */
  readonly features?: number;
  /** The bytes of one {@link CAPABILITY_KIND}; empty if the adapter lacks it. */
  capabilities(kind: number): Buffer;
  /** Returns an NDIS status, which may be pending. */
  request(request: OidRequest): number;
  /** @param guarded Asks that reading past the frame's end fault, where the target can arrange that. */
  receive(frame: Uint8Array, guarded?: boolean): void;
  advance(milliseconds: number): void;
  reset(): { status: number; addressingReset: boolean };
  /** This and the next are called only as the features allow. Returns an NDIS status. */
  control(control: ControlName, argument: number): number;
  /** @param throttle 0 for none. */
  burst(frames: readonly Uint8Array[], throttle: number): void;
  close(): void;
}

/** The same adapter with some of its calls replaced. */
export function withCalls(adapter: Adapter, calls: Partial<Adapter>): Adapter {
  return {
    features: adapter.features,
    capabilities: adapter.capabilities.bind(adapter),
    request: adapter.request.bind(adapter),
    receive: adapter.receive.bind(adapter),
    advance: adapter.advance.bind(adapter),
    reset: adapter.reset.bind(adapter),
    control: adapter.control.bind(adapter),
    burst: adapter.burst.bind(adapter),
    close: adapter.close.bind(adapter),
    ...calls,
  };
}

/** A look inside, which only a miniport in the NDIS host allows. */
export interface Inspector {
  readonly missingImports: readonly string[];
  /** During `work`, an open takes the driver at any version and with any interfaces, and the host says what it does. */
  observe(takeNote: (topic: string, text: string) => void, work: () => void): void;
}

/** Anything that can be tested. It is handed bytes, as a driver is. */
export interface Target {
  readonly inspector?: Inspector;
  /** Starts watching the driver's code, between adapters. Undefined if that cannot be done. Only a fuzzer asks, once. */
  feedback?(): Feedback | undefined;
  /** Returns a fresh adapter, or the status with which the driver declined. */
  open(mode: Mode, opening?: Opening): Adapter | number;
  /**
   * Hands over what the driver has raised since the last call, also while opening and closing.
   * The bytes of an indication last only until the adapter is next called.
   */
  takeEvents(): readonly AdapterEvent[];
}
