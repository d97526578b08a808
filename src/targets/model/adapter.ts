import { longestFrame } from '../../frames/ethernet.js';
import { parseFrame } from '../../frames/parse.js';
import type { Adapter, AdapterEvent, OidRequest } from '../../ndis/adapter.js';
import { readCapabilities, type Capabilities } from '../../ndis/capabilities.js';
import {
  MEDIA_CONNECT_STATE,
  OFFLOAD,
  OID,
  QUEUE_STATE_DMA_STOPPED,
  REQUEST_TYPE,
  STATUS,
} from '../../ndis/constants.js';
import { BadRequest, batchOffsets, decodeRequest } from '../../ndis/decode.js';
import type { ControlName, Keywords } from '../../ndis/features.js';
import type { DeclaredMode } from '../../ndis/later-versions.js';
import { MATCH_COUNT_SIZE, type Request } from '../../ndis/requests.js';
import { COMPLETE_PARAMETERS, QUEUE_STATE, VF_PARAMETERS } from '../../ndis/structures.js';
import { MEDIA_CONNECT_STATE_AT } from '../../model/link.js';
import { isUnadvertised, objection } from '../../model/objection.js';
import { AdapterState } from '../../model/state.js';
import { advertised, featuresOf } from './advertised.js';
import { withEnabledInfo } from './basic.js';
import type { Choices } from './choices.js';
import { Coalescer, type Steered } from './coalescer.js';
import type { Memory } from './memory.js';
import { refuses } from './refusals.js';
import { Rings } from './rings.js';
import { indicationOf, isShown, route } from './routing.js';

const FAILURE = {
  invalidParameter: STATUS.INVALID_PARAMETER,
  failure: STATUS.FAILURE,
  notSupported: STATUS.NOT_SUPPORTED,
};
const A_WHILE = 3;

/** A conforming adapter that works from the request bytes, as a driver does. */
export class ModelAdapter implements Adapter {
  readonly features: number | undefined;
  private readonly state: AdapterState;
  private readonly rings: Rings;
  private readonly coalescer: Coalescer;
  readonly limits: Capabilities;
  private reportedDown = false;
  private pending: { status: number; wait: number } | undefined;

  /** @param limits Those of an adapter just like this one, which saves working them out. */
  constructor(
    private readonly mode: DeclaredMode,
    private readonly choices: Choices,
    private readonly raise: (event: AdapterEvent) => void,
    private readonly memory: Memory,
    private readonly keywords?: Keywords,
    limits?: Capabilities,
  ) {
    this.features = featuresOf(choices, mode);
    this.state = new AdapterState(mode);
    this.rings = new Rings(this.state, choices, memory, (bytes) => this.steer(bytes).indications, raise);
    this.coalescer = new Coalescer(this.state, choices, (bytes) => this.steer(bytes), raise);
    this.limits = limits ?? readCapabilities(this, mode);
  }

  capabilities(kind: number): Buffer {
    return advertised(kind, this.mode, this.choices, this.keywords);
  }

  request(request: OidRequest): number {
    const status = this.answer(request);
    if (this.choices.completion === 'atOnce') return status;
    this.pending = { status, wait: this.choices.completion === 'pending' ? 0 : A_WHILE };
    return STATUS.PENDING;
  }

  receive(bytes: Uint8Array): void {
    const coalescing = this.mode.interface === 'coalescing';
    if (this.memory.runsOut('a frame')) (coalescing ? this.coalescer : this.rings).putOff(bytes);
    else if (coalescing) this.coalescer.take(bytes);
    else this.rings.take([bytes]);
  }

  burst(frames: readonly Uint8Array[]): void {
    this.rings.take(frames);
  }

  control(control: ControlName, argument: number): number {
    const { state, choices, coalescer } = this;
    if (control === 'failAllocation') this.memory.failing = argument;
    else if (control === 'restart' && this.memory.runsOut('a restart')) return STATUS.RESOURCES;
    else if (control === 'link') {
      state.linkDown = argument === 0;
      this.reportLink();
    } else {
      if (control === 'pause' && choices.heldAtPause === 'discard') coalescer.discard();
      if (control === 'pause' && choices.heldAtPause !== 'keep') coalescer.release();
      state.apply(control === 'returnPackets' ? { kind: control, order: 'inOrder' } : { kind: control });
      if (control === 'returnPackets' || control === 'pause') this.rings.takeBack();
      if (control === 'restart') coalescer.restart();
      this.resume();
    }
    return STATUS.SUCCESS;
  }

  advance(milliseconds: number): void {
    this.coalescer.advance(milliseconds);
    if (!this.pending || (this.pending.wait -= milliseconds) > 0) return;
    this.raise({ kind: 'complete', status: this.pending.status });
    this.pending = undefined;
  }

  reset(): { status: number; addressingReset: boolean } {
    const { heldAtReset, addressingReset, resetStatus } = this.choices;
    if (this.memory.runsOut('a reset')) return { status: STATUS.RESOURCES, addressingReset: false };
    if (heldAtReset === 'discard') this.coalescer.discard();
    if (heldAtReset !== 'keep') this.coalescer.release();
    this.coalescer.matchCount = 0;
    if (addressingReset === 'yes')
      Object.assign(this.state, { packetFilter: 0, multicastList: [], nvgre: false, vxlan: false });
    return {
      status: resetStatus === 'success' ? STATUS.SUCCESS : STATUS.SOFT_ERRORS,
      addressingReset: addressingReset === 'yes',
    };
  }

  close(): void {
    this.coalescer.discard();
  }

  private resume(): void {
    this.rings.resume();
    if (this.choices.linkWhileStopped === 'reportedOnResuming') this.reportLink();
  }

  private reportLink(): void {
    const { isStopped, linkDown } = this.state;
    if (isStopped || linkDown === this.reportedDown) return;
    this.reportedDown = linkDown;
    const buffer = Buffer.alloc(MEDIA_CONNECT_STATE_AT + 4);
    buffer.writeUInt32LE(MEDIA_CONNECT_STATE[linkDown ? 'down' : 'up'], MEDIA_CONNECT_STATE_AT);
    this.raise({ kind: 'status', code: STATUS.LINK_STATE, buffer });
  }

  private steer(bytes: Uint8Array): Steered {
    const { state, choices } = this;
    const frame = parseFrame(bytes);
    const { places, matches } = route(state, frame, this.limits, choices);
    const shown = places.filter((place) => isShown(state, place, choices));
    const indications = shown.map((place) => indicationOf(state, frame, place, matches, choices));
    const { basic } = this.limits;
    return { indications: basic ? indications.map((each) => withEnabledInfo(each, basic)) : indications, matches };
  }

  /** The model's name for a VF is its VFId plus 1. */
  private nextVf(): Request {
    const free = [...Array(this.limits.numVfs).keys()].filter((vfId) => !this.state.vfs.has(vfId + 1));
    const vfId = free.at(this.choices.vfIds === 'lowest' ? 0 : -1)!;
    return { kind: 'allocateVf', vf: vfId + 1, vfId };
  }

  private answer(raw: OidRequest): number {
    const isSizeQuery = raw.oid === OID.GEN_MAXIMUM_TOTAL_SIZE && raw.type === REQUEST_TYPE.query;
    if (isSizeQuery && this.limits.basic && this.choices.basicLacks !== 'totalSize' && raw.buffer.length >= 4) {
      raw.bytesWritten = raw.buffer.writeUInt32LE(longestFrame(this.limits.mtu, false));
      return STATUS.SUCCESS;
    }
    let request: Request;
    try {
      request = decodeRequest(raw, this.mode);
    } catch (error) {
      if (!(error instanceof BadRequest)) throw error;
      raw.bytesNeeded = error.bytesNeeded;
      const advised = raw.oid === OID.NIC_SWITCH_CREATE_VPORT || raw.oid === OID.PACKET_COALESCING_FILTER_MATCH_COUNT;
      if (advised && this.choices.shortBuffer === 'tooShort') return STATUS.BUFFER_TOO_SHORT;
      return error.status === STATUS.NOT_SUPPORTED ? FAILURE[this.choices.failureStatus] : error.status;
    }
    const { state, choices } = this;
    const misplaced =
      (request.kind === 'moveFilter' || (request.kind === 'clearFilter' && this.mode.interface === 'vmq')) &&
      state.find(request.id)?.filter.place !== request.place;
    if (state.removed) return STATUS.NOT_ACCEPTED;
    if (isUnadvertised(request.kind, this.mode.interface)) return FAILURE[choices.failureStatus];
    if (misplaced || objection(state, request)) return STATUS.INVALID_PARAMETER;
    if (refuses(request, state, this.limits, choices)) return FAILURE[choices.failureStatus];
    if (this.memory.runsOut('a request')) return STATUS.RESOURCES;
    if (request.kind === 'allocateVf') request = this.nextVf();
    this.carryOut(request, raw);
    state.apply(request);
    if (raw.oid === OID.TCP_OFFLOAD_PARAMETERS) this.indicateOffloads();
    this.rings.disown();
    if (request.kind === 'power' || choices.releaseOnRequest === 'yes') this.resume();
    return STATUS.SUCCESS;
  }

  private indicateOffloads(): void {
    const buffer = Buffer.alloc(OFFLOAD.size);
    buffer[OFFLOAD.greVmqAt] = this.state.nvgre ? this.limits.nvgre : 0;
    this.raise({ kind: 'status', code: STATUS.TASK_OFFLOAD_CURRENT_CONFIG, buffer });
  }

  private carryOut(request: Request, raw: OidRequest): void {
    const { choices, coalescer } = this;
    if (request.kind === 'matchCount') {
      raw.buffer.writeBigUInt64LE(BigInt(coalescer.matchCount));
      raw.bytesWritten = MATCH_COUNT_SIZE;
    } else if (choices.byteCounts === 'whole') {
      raw.bytesRead = raw.buffer.length;
      if (raw.type === REQUEST_TYPE.method) raw.bytesWritten = raw.buffer.length;
    }
    if (request.kind === 'completeAllocation') {
      for (const at of batchOffsets(raw.buffer, this.mode))
        COMPLETE_PARAMETERS.set(raw.buffer, at, 'CompletionStatus', STATUS.SUCCESS);
    }
    if (request.kind === 'allocateVf') {
      VF_PARAMETERS.set(raw.buffer, 0, 'VFId', request.vfId!);
      VF_PARAMETERS.set(raw.buffer, 0, 'RequestorId', request.vf);
    }
    if (request.kind === 'freeQueue') {
      const buffer = Buffer.alloc(QUEUE_STATE.size);
      QUEUE_STATE.write(buffer, 0, 1, { QueueId: request.id, QueueState: QUEUE_STATE_DMA_STOPPED });
      this.raise({ kind: 'status', code: STATUS.RECEIVE_QUEUE_STATE, buffer });
    }
    if (request.kind === 'power' && request.state === 'D0') {
      coalescer.discard();
      coalescer.matchCount = 0;
    }
    const clearsHeld = request.kind === 'clearFilter' && coalescer.holdsFor(request.id);
    if (
      clearsHeld ||
      choices.releaseOnRequest === 'yes' ||
      (request.kind === 'power' && choices.heldAtSleep === 'release')
    )
      coalescer.release();
  }
}
