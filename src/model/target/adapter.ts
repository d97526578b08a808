import { parseFrame } from '../../frames/parse.js';
import type { Adapter, AdapterEvent, Indication, OidRequest } from '../../ndis/adapter.js';
import { readCapabilities, type Capabilities } from '../../ndis/capabilities.js';
import { MEDIA_CONNECT_STATE, OID, QUEUE_STATE_DMA_STOPPED, REQUEST_TYPE, STATUS } from '../../ndis/constants.js';
import { BadRequest, batchOffsets, decodeRequest } from '../../ndis/decode.js';
import type { ControlName, Keywords } from '../../ndis/features.js';
import type { Filter } from '../../ndis/filter.js';
import type { DeclaredMode } from '../../ndis/later-versions.js';
import { MATCH_COUNT_SIZE, type Request } from '../../ndis/requests.js';
import { COMPLETE_PARAMETERS, QUEUE_STATE, VF_PARAMETERS } from '../../ndis/structures.js';
import { objection } from '../objection.js';
import { MEDIA_CONNECT_STATE_AT } from '../reply.js';
import { AdapterState } from '../state.js';
import { advertised, featuresOf } from './advertised.js';
import { bufferFrames, type Choices } from './choices.js';
import { Memory } from './memory.js';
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
  private readonly memory: Memory;
  private readonly limits: Capabilities;
  private held: { indication: Indication; filterIds: number[] }[] = [];
  private timer = Infinity;
  private matchCount = 0;
  private pending: { status: number; wait: number } | undefined;

  constructor(
    private readonly mode: DeclaredMode,
    private readonly choices: Choices,
    private readonly raise: (event: AdapterEvent) => void,
    private readonly keywords?: Keywords,
  ) {
    this.features = featuresOf(choices);
    this.state = new AdapterState(mode);
    this.memory = new Memory(choices, raise);
    this.rings = new Rings(this.state, choices, (bytes) => this.steer(bytes).indications, raise);
    this.limits = readCapabilities(this, mode);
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
    const { state, choices } = this;
    if (this.memory.runsOut('a frame')) return;
    if (this.mode.interface !== 'coalescing') return this.rings.take([bytes]);
    const { indications, matches } = this.steer(bytes);
    const [indication] = indications;
    if (state.paused) {
      if (indication && choices.waitingFrames !== 'drop') this.held.push({ indication, filterIds: [] });
      return;
    }
    if (!indication || matches.length === 0) {
      if (indication || (choices.releaseOnDrop === 'yes' && !state.lowPower)) this.release(indications);
      return;
    }
    this.matchCount++;
    const full = this.held.length >= bufferFrames(choices);
    if (full && choices.bufferFull === 'holdNewest') this.release();
    const delay = (choices.severalDelays === 'shortest' ? Math.min : Math.max)(
      ...matches.map((filter) => filter.delay),
    );
    if (this.held.length === 0 || (delay < this.timer && choices.shorterDelay === 'shorten')) this.timer = delay;
    this.held.push({ indication, filterIds: matches.map((filter) => filter.id) });
    const atOnce =
      (this.timer === 0 && choices.zeroDelay === 'atOnce') ||
      (this.held.length === 1 && delay < 1000 && choices.loneFrame === 'roundedDown');
    if (atOnce || (full && choices.bufferFull === 'releaseAll')) this.release();
  }

  burst(frames: readonly Uint8Array[]): void {
    this.rings.take(frames);
  }

  control(control: ControlName, argument: number): number {
    const { state, choices } = this;
    if (control === 'failAllocation') this.memory.failing = argument;
    else if (control === 'restart' && this.memory.runsOut('a restart')) return STATUS.RESOURCES;
    else if (control === 'link') {
      const buffer = Buffer.alloc(MEDIA_CONNECT_STATE_AT + 4);
      buffer.writeUInt32LE(MEDIA_CONNECT_STATE[argument ? 'up' : 'down'], MEDIA_CONNECT_STATE_AT);
      this.raise({ kind: 'status', code: STATUS.LINK_STATE, buffer });
    } else if (control === 'returnPackets') {
      state.holding = false;
      this.rings.refill();
    } else {
      if (control === 'pause' && choices.heldAtPause === 'discard') this.held = [];
      if (control === 'pause' && choices.heldAtPause !== 'keep') this.release();
      state.apply({ kind: control });
      if (control === 'restart') this.release();
      this.rings.resume();
    }
    return STATUS.SUCCESS;
  }

  advance(milliseconds: number): void {
    this.timer -= milliseconds;
    const early = this.held.length === 1 && this.choices.loneFrame === 'nextTick';
    if ((this.timer <= 0 || early) && !this.state.lowPower) this.release();
    if (!this.pending || (this.pending.wait -= milliseconds) > 0) return;
    this.raise({ kind: 'complete', status: this.pending.status });
    this.pending = undefined;
  }

  reset(): { status: number; addressingReset: boolean } {
    const { heldAtReset, addressingReset, resetStatus } = this.choices;
    if (this.memory.runsOut('a reset')) return { status: STATUS.RESOURCES, addressingReset: false };
    if (heldAtReset === 'discard') this.held = [];
    if (heldAtReset !== 'keep') this.release();
    this.matchCount = 0;
    if (addressingReset === 'yes')
      Object.assign(this.state, { packetFilter: 0, multicastList: [], nvgre: false, vxlan: false });
    return {
      status: resetStatus === 'success' ? STATUS.SUCCESS : STATUS.SOFT_ERRORS,
      addressingReset: addressingReset === 'yes',
    };
  }

  close(): void {
    this.held = [];
  }

  private steer(bytes: Uint8Array): { indications: Indication[]; matches: readonly Filter[] } {
    const { state, choices } = this;
    const frame = parseFrame(bytes);
    const { places, matches } = route(state, frame, this.limits.address, choices);
    const shown = places.filter((place) => isShown(state, place, choices));
    return { indications: shown.map((place) => indicationOf(state, frame, place, matches, choices)), matches };
  }

  /** The model's name for a VF is its VFId plus 1. */
  private nextVf(): Request {
    const free = [...Array(this.limits.numVfs).keys()].filter((vfId) => !this.state.vfs.has(vfId + 1));
    const vfId = free.at(this.choices.vfIds === 'lowest' ? 0 : -1)!;
    return { kind: 'allocateVf', vf: vfId + 1, vfId };
  }

  /** @param own The indications of the frame that causes the release. */
  private release(own: readonly Indication[] = []): void {
    if (this.state.paused) return;
    const indications = [...this.held.splice(0).map(({ indication }) => indication), ...own];
    (this.choices.releaseOrder === 'arrival' ? indications : indications.reverse()).forEach(this.raise);
    this.timer = Infinity;
  }

  private answer(raw: OidRequest): number {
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
    if (misplaced || objection(state, request)) return STATUS.INVALID_PARAMETER;
    if (refuses(request, state, this.limits, choices)) return FAILURE[choices.failureStatus];
    if (this.memory.runsOut('a request')) return STATUS.RESOURCES;
    if (request.kind === 'allocateVf') request = this.nextVf();
    this.carryOut(request, raw);
    state.apply(request);
    return STATUS.SUCCESS;
  }

  private carryOut(request: Request, raw: OidRequest): void {
    const { choices } = this;
    if (request.kind === 'matchCount') {
      raw.buffer.writeBigUInt64LE(BigInt(this.matchCount));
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
    if (raw.oid === OID.TCP_OFFLOAD_PARAMETERS)
      this.raise({ kind: 'status', code: STATUS.TASK_OFFLOAD_CURRENT_CONFIG, buffer: Buffer.alloc(0) });
    if (request.kind === 'freeQueue') {
      const buffer = Buffer.alloc(QUEUE_STATE.size);
      QUEUE_STATE.write(buffer, 0, 1, { QueueId: request.id, QueueState: QUEUE_STATE_DMA_STOPPED });
      this.raise({ kind: 'status', code: STATUS.RECEIVE_QUEUE_STATE, buffer });
    }
    if (request.kind === 'power' && request.state === 'D0') {
      this.held = [];
      this.matchCount = 0;
    }
    const clearsHeld =
      request.kind === 'clearFilter' && this.held.some(({ filterIds }) => filterIds.includes(request.id));
    if (
      clearsHeld ||
      choices.releaseOnRequest === 'yes' ||
      (request.kind === 'power' && choices.heldAtSleep === 'release')
    )
      this.release();
  }
}
