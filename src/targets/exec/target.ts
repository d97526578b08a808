import {
  NDIS_VERSION_KIND,
  type Adapter,
  type AdapterEvent,
  type OidRequest,
  type Target,
} from '../../ndis/adapter.js';
import { REQUEST_TYPE, STATUS } from '../../ndis/constants.js';
import { keywordTexts, type Opening } from '../../ndis/features.js';
import { encodeVersion } from '../../ndis/later-versions.js';
import type { Mode } from '../../ndis/versions.js';
import type { Connection } from './connection.js';
import {
  BASIC_CAPABILITY_NAMES,
  CAPABILITY_NAMES,
  FURTHER_INTERFACES,
  type CallName,
  type Outcome,
  type Reply,
  type WireEvent,
} from './protocol.js';

const bytesOf = (hex: string | null | undefined): Buffer => Buffer.from(hex ?? '', 'hex');
const hexOf = (bytes: Uint8Array): string => Buffer.from(bytes).toString('hex');
const nameIn = (table: Record<string, number>, value: number): string | undefined =>
  Object.keys(table).find((name) => table[name] === value);

/** A driver in another program, behind the protocol of docs/exec.md. */
export class ExecTarget implements Target {
  private events: AdapterEvent[] = [];
  /** The request that has not completed. */
  private pending: OidRequest | undefined;

  constructor(
    private readonly connection: Pick<Connection, 'call'> & Partial<Pick<Connection, 'features' | 'furtherInterfaces'>>,
  ) {}

  open(mode: Mode, { keywords, failAllocation }: Opening = {}): Adapter | number {
    if (FURTHER_INTERFACES.includes(mode.interface) && !this.connection.furtherInterfaces?.includes(mode.interface))
      return STATUS.NOT_SUPPORTED;
    this.pending = undefined;
    const opened = this.call('open', {
      ndis: mode.ndis,
      interface: mode.interface,
      keywords: keywords && Object.fromEntries(keywordTexts(keywords)),
      failAllocation,
    });
    if (opened.status !== STATUS.SUCCESS) return opened.status >>> 0;
    return {
      features: this.connection.features,
      capabilities: (kind) => {
        if (kind === NDIS_VERSION_KIND) return encodeVersion(opened.declares);
        const name = nameIn(mode.interface === 'basic' ? BASIC_CAPABILITY_NAMES : CAPABILITY_NAMES, kind);
        return bytesOf(name && this.call('capabilities', { kind: name }).data);
      },
      request: (request) => this.send(request),
      receive: (frame) => void this.call('receive', { frame: hexOf(frame) }),
      advance: (milliseconds) => void this.call('advance', { milliseconds }),
      reset: () => {
        const { status, addressingReset } = this.call('reset');
        return { status: status >>> 0, addressingReset: addressingReset ?? false };
      },
      control: (control, argument) => (this.call('control', { control, argument }).status ?? 0) >>> 0,
      burst: (frames, throttle) => void this.call('burst', { frames: frames.map(hexOf), throttle }),
      close: () => void this.call('close'),
    };
  }

  takeEvents(): readonly AdapterEvent[] {
    return this.events.splice(0);
  }

  private call<Call extends CallName>(call: Call, parameters: object = {}): Reply<Call> {
    const reply = this.connection.call(call, parameters, this.pending?.buffer.length);
    for (const event of reply.events ?? []) this.events.push(this.accept(event));
    return reply;
  }

  private send(request: OidRequest): number {
    const { type, oid, buffer } = request;
    this.pending = request;
    const reply = this.call('request', { type: nameIn(REQUEST_TYPE, type), oid, data: hexOf(buffer) });
    return reply.status === STATUS.PENDING ? STATUS.PENDING : this.finish(reply, request);
  }

  private finish({ status, data, bytesRead, bytesWritten, bytesNeeded }: Outcome, request = this.pending): number {
    this.pending = undefined;
    if (request) {
      bytesOf(data).copy(request.buffer);
      request.bytesRead = bytesRead ?? 0;
      request.bytesWritten = bytesWritten ?? 0;
      request.bytesNeeded = bytesNeeded ?? 0;
    }
    return status >>> 0;
  }

  private accept(event: WireEvent): AdapterEvent {
    switch (event.kind) {
      case 'receive':
        return {
          kind: 'receive',
          frame: bytesOf(event.frame),
          queue: event.queue ?? 0,
          vport: event.vport ?? 0,
          filterId: event.filterId ?? 0,
          vlanId: event.vlanId ?? 0,
          priority: event.priority ?? 0,
        };
      case 'status':
        return { kind: 'status', code: event.code >>> 0, buffer: bytesOf(event.data) };
      case 'complete':
        return { kind: 'complete', status: this.finish(event) };
      case 'noMemory':
        return { kind: 'noMemory', site: event.site ?? '' };
      case 'limit':
        return { kind: 'limit', text: event.text, ...(event.skips && { skips: true }) };
    }
  }
}
