import { MAX_FRAME } from '../../frames/ethernet.js';
import type { Adapter, AdapterEvent, Inspector, OidRequest, Target } from '../../ndis/adapter.js';
import { REQUEST_TYPE, STATUS } from '../../ndis/constants.js';
import { CONTROL, featureBits, keywordTexts, MAX_BURST, type Opening } from '../../ndis/features.js';
import type { Feedback } from '../../ndis/feedback.js';
import { alignUp } from '../../ndis/layout.js';
import type { Mode } from '../../ndis/versions.js';
import type { Code } from '../breakpoints/code.js';
import { breakpointFeedback } from '../breakpoints/feedback.js';
import { codeOfLibrary } from '../breakpoints/library.js';
import type { Lifeline } from '../qemu/attach.js';
import { ABI_INTERFACE, ABI_LAYOUTS, ABI_NDIS } from './abi.js';
import { instrumentedFeedback } from './coverage.js';
import { EventBuffer } from './events.js';
import { attach, type Attachments } from './hosted.js';
import { loadLibrary, type Library } from './library.js';
import { guardedRegion, type Region } from './system.js';

const PARAMS = ABI_LAYOUTS.ndc_open_params;
const REQUEST = ABI_LAYOUTS.ndc_request;
const FRAME = ABI_LAYOUTS.ndc_frame;
const NEED_CONTROL = featureBits(['hold', 'pause', 'link', 'surpriseRemoval', 'allocationFailure']);
const MAX_REQUEST = 2 ** 19;
const CAPABILITIES_ROOM = 1024;

/** A driver in a shared library. It runs in the calling process, which a crash takes down; see isolation/. */
export class NativeTarget implements Target {
  inspector: Inspector | undefined;
  private readonly library: Library;
  private readonly events = new EventBuffer();
  /** Arguments that are passed by pointer, and results. */
  private readonly argument = guardedRegion(CAPABILITIES_ROOM);
  private readonly result = guardedRegion(8);
  private readonly request = guardedRegion(REQUEST.sizeof);
  private readonly requestWords = new Uint32Array(this.request.bytes.buffer, 0, REQUEST.sizeof / 4);
  private readonly requestBuffer = guardedRegion(MAX_REQUEST);
  private readonly requestBytes = new Uint8Array(this.requestBuffer.bytes.buffer);
  private readonly requestBytesAt = Number(this.requestBuffer.address);
  private readonly frame = guardedRegion(MAX_FRAME);
  /** A list of `ndc_frame`, and then the frames. Pages that no burst has reached cost nothing. */
  private burstRoom: Region | undefined;
  private pending: OidRequest | undefined;
  private code: () => Code | undefined;
  private breakpoints: { readonly feedback: Feedback | undefined } | undefined;

  constructor(path: string) {
    this.library = loadLibrary(path);
    this.code = () => codeOfLibrary(this.library.handle, path);
  }

  static async with(path: string, attachments: Attachments, lifeline?: Lifeline): Promise<NativeTarget> {
    const target = new NativeTarget(path);
    const hosted = await attach(target.library.handle, path, attachments, lifeline);
    target.inspector = hosted?.inspector;
    if (hosted?.code) target.code = hosted.code;
    return target;
  }

  open(mode: Mode, { keywords, failAllocation = 0 }: Opening = {}): Adapter | number {
    const { library, argument, result, frame } = this;
    // A library that is older than an interface may take its number for any other.
    if (mode.interface === 'basic' && !(library.furtherInterfaces & (1 << ABI_INTERFACE.basic)))
      return STATUS.NOT_SUPPORTED;
    argument.bytes.fill(0, 0, PARAMS.sizeof);
    argument.bytes.writeUInt32LE(PARAMS.sizeof, PARAMS.size);
    argument.bytes.writeUInt32LE(ABI_NDIS[mode.ndis], PARAMS.ndis_version);
    argument.bytes.writeUInt32LE(ABI_INTERFACE[mode.interface], PARAMS.interface_kind);
    argument.bytes.writeBigUInt64LE(this.events.address, PARAMS.events);
    argument.bytes.write(
      `${keywordTexts(keywords)
        .map((pair) => `${pair.join('=')}\0`)
        .join('')}\0`,
      PARAMS.sizeof,
    );
    argument.bytes.writeBigUInt64LE(argument.address + BigInt(PARAMS.sizeof), PARAMS.keywords);
    argument.bytes.writeUInt32LE(failAllocation, PARAMS.failing_allocation);
    result.bytes.fill(0, 0, 8);
    // As in a receive ring, earlier frames linger behind a short one; but none from another scenario.
    frame.bytes.fill(0, 0, 2048);
    this.pending = undefined;
    const status = library.open(argument.address, result.address);
    if (status !== STATUS.SUCCESS) return status;
    const handle = result.bytes.readBigUInt64LE();
    // A feature is no use without its export.
    const uncallable = (library.control ? 0 : NEED_CONTROL) | (library.burst ? 0 : featureBits(['burst']));
    return {
      features: library.features && library.features(handle) & ~uncallable,
      capabilities: (kind) => {
        argument.bytes.fill(0, 0, CAPABILITIES_ROOM);
        const length = library.capabilities(handle, kind, argument.address, CAPABILITIES_ROOM);
        return Buffer.from(argument.bytes.subarray(0, Math.min(length, CAPABILITIES_ROOM)));
      },
      request: (request) => this.send(handle, request),
      receive: (bytes, guarded) => {
        const start = guarded ? frame.bytes.length - bytes.length : 0;
        frame.bytes.set(bytes, start);
        library.receive(handle, guarded ? frame.address + BigInt(start) : frame.address, bytes.length);
      },
      advance: (milliseconds) => library.advance(handle, milliseconds),
      reset: () => {
        result.bytes.fill(0, 0, 8);
        return { status: library.reset(handle, result.address), addressingReset: result.bytes.readUInt32LE() !== 0 };
      },
      control: (control, value) => library.control!(handle, CONTROL[control], value),
      burst: (frames, throttle) => library.burst!(handle, this.layOut(frames), frames.length, throttle),
      close: () => library.close(handle),
    };
  }

  feedback(): Feedback | undefined {
    return instrumentedFeedback(this.library.handle) ?? this.breakpointFeedback();
  }

  takeEvents(): readonly AdapterEvent[] {
    const events = this.events.drain();
    if (this.pending && events.some((event) => event.kind === 'complete')) this.collect(this.pending);
    return events;
  }

  private breakpointFeedback(): Feedback | undefined {
    return (this.breakpoints ??= { feedback: breakpointFeedback(this.code) }).feedback;
  }

  private layOut(frames: readonly Uint8Array[]): bigint {
    const { address, bytes } = (this.burstRoom ??= guardedRegion(MAX_BURST * (FRAME.sizeof + MAX_FRAME + 1)));
    let free = frames.length * FRAME.sizeof;
    for (const [index, frame] of frames.entries()) {
      bytes.fill(0, index * FRAME.sizeof, (index + 1) * FRAME.sizeof);
      bytes.writeBigUInt64LE(address + BigInt(free), index * FRAME.sizeof + FRAME.data);
      bytes.writeUInt32LE(frame.length, index * FRAME.sizeof + FRAME.length);
      bytes.set(frame, free);
      free = alignUp(free + frame.length, 8);
    }
    return address;
  }

  /** Where a buffer goes so that it ends as near to the guard page as its alignment allows. */
  private startOf({ buffer }: OidRequest): number {
    return this.requestBytes.length - alignUp(buffer.length, 8);
  }

  private send(handle: bigint, request: OidRequest): number {
    const { type, oid, buffer } = request;
    const { requestWords: words, requestBytes } = this;
    const start = this.startOf(request);
    // In numbers, which hold any address and cost less than BigInts do.
    const pointer = this.requestBytesAt + start;
    requestBytes.fill(0, Math.max(start, requestBytes.length - 8));
    requestBytes.set(buffer, start);
    words.fill(0);
    words[REQUEST.size / 4] = REQUEST.sizeof;
    words[REQUEST.type / 4] = type;
    words[REQUEST.oid / 4] = oid;
    words[REQUEST.input_length / 4] = type === REQUEST_TYPE.query ? 0 : buffer.length;
    words[REQUEST.output_length / 4] = type === REQUEST_TYPE.set ? 0 : buffer.length;
    words[REQUEST.buffer / 4] = pointer;
    words[REQUEST.buffer / 4 + 1] = pointer / 2 ** 32;
    const status = this.library.request(handle, this.request.address);
    if (status === STATUS.PENDING) this.pending = request;
    else this.collect(request);
    return status;
  }

  private collect(request: OidRequest): void {
    const { requestWords: words } = this;
    const start = this.startOf(request);
    if (request.type !== REQUEST_TYPE.set)
      request.buffer.set(this.requestBytes.subarray(start, start + request.buffer.length));
    request.bytesRead = words[REQUEST.bytes_read / 4]!;
    request.bytesWritten = words[REQUEST.bytes_written / 4]!;
    request.bytesNeeded = words[REQUEST.bytes_needed / 4]!;
    this.pending = undefined;
  }
}
