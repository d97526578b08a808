import { parseFrame } from '../../frames/parse.js';
import type { Adapter, AdapterEvent, Indication, OidRequest } from '../../ndis/adapter.js';
import { readCapabilities, type Capabilities } from '../../ndis/capabilities.js';
import { OID, QUEUE_STATE_DMA_STOPPED, REQUEST_TYPE, STATUS } from '../../ndis/constants.js';
import { BadRequest, batchOffsets, decodeRequest } from '../../ndis/decode.js';
import type { DeclaredMode } from '../../ndis/later-versions.js';
import { MATCH_COUNT_SIZE, type Request } from '../../ndis/requests.js';
import { COMPLETE_PARAMETERS, QUEUE_STATE } from '../../ndis/structures.js';
import { objection } from '../objection.js';
import { AdapterState } from '../state.js';
import { advertised } from './advertised.js';
import { bufferFrames, type Choices } from './choices.js';
import { refuses } from './refusals.js';
import { indicationOf, route } from './routing.js';

const FAILURE = {
  invalidParameter: STATUS.INVALID_PARAMETER,
  failure: STATUS.FAILURE,
  notSupported: STATUS.NOT_SUPPORTED,
};
const A_WHILE = 3;

/** A conforming adapter that works from the request bytes, as a driver does. */
export class ModelAdapter implements Adapter {
  private readonly state: AdapterState;
  private readonly limits: Capabilities;
  private held: { indication: Indication; filterIds: number[] }[] = [];
  private timer = Infinity;
  private matchCount = 0;
  private pending: { status: number; wait: number } | undefined;

  constructor(
    private readonly mode: DeclaredMode,
    private readonly choices: Choices,
    private readonly raise: (event: AdapterEvent) => void,
  ) {
    this.state = new AdapterState(mode);
    this.limits = readCapabilities(this, mode);
  }

  capabilities(kind: number): Buffer {
    return advertised(kind, this.mode, this.choices);
  }

  request(request: OidRequest): number {
    const status = this.answer(request);
    if (this.choices.completion === 'atOnce') return status;
    this.pending = { status, wait: this.choices.completion === 'pending' ? 0 : A_WHILE };
    return STATUS.PENDING;
  }

  receive(bytes: Uint8Array): void {
    const { state, choices } = this;
    const frame = parseFrame(bytes);
    const { places, matches } = route(state, frame, this.limits.address, choices);
    const indications = places.map((place) => indicationOf(state, frame, place, matches, choices));
    const [indication] = indications;
    if (this.mode.interface !== 'coalescing' || !indication || matches.length === 0) {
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
    if (heldAtReset === 'discard') this.held = [];
    if (heldAtReset !== 'keep') this.release();
    this.matchCount = 0;
    if (addressingReset === 'yes') Object.assign(this.state, { packetFilter: 0, multicastList: [], nvgre: false });
    return {
      status: resetStatus === 'success' ? STATUS.SUCCESS : STATUS.SOFT_ERRORS,
      addressingReset: addressingReset === 'yes',
    };
  }

  close(): void {
    this.held = [];
  }

  /** @param own The indications of the frame that causes the release. */
  private release(own: readonly Indication[] = []): void {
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
    if (misplaced || objection(state, request)) return STATUS.INVALID_PARAMETER;
    if (refuses(request, state, this.limits, choices)) return FAILURE[choices.failureStatus];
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
