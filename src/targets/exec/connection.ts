import { MessageChannel, receiveMessageOnPort, Worker, type MessagePort } from 'node:worker_threads';
import { SetupError } from '../../files/errors.js';
import { packagePath } from '../../files/package.js';
import { FEATURE_NAMES, featureBits } from '../../ndis/features.js';
import type { Program } from './command.js';
import { FURTHER_INTERFACES, PROTOCOL_VERSION, type CallName, type Reply } from './protocol.js';
import type { Heard, RelayData, Said } from './relay.js';
import { parseReply, quote } from './reply.js';

const ORPHAN_CHECK_MS = 1000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Whoever watches the program for crashes and hangs. */
export interface Supervisor {
  /** The program has replied, so it is not hung. */
  replied(): void;
  describeExit(code: number | null, signal: string | null): string;
  /** The error to throw for a program that ended after `hello`. */
  crash(how: string): Error;
}

/**
 * Calls into a program and blocks until it replies, while a thread works the pipes.
 * Only `hello` has a time limit here. The program lasts as long as this process; see isolation/.
 */
export class Connection {
  /** As `Adapter.features`. */
  readonly features: number | undefined;
  /** Those that the program has asked to be opened for. */
  readonly furtherInterfaces: readonly string[];
  private readonly bell = new Int32Array(new SharedArrayBuffer(4));
  private readonly port: MessagePort;
  private readonly parent = process.ppid;
  private id = 0;
  /** Thrown again by every later call, so that closing the adapter cannot hide it. */
  private failure: Error | undefined;

  constructor(
    private readonly program: Program,
    private readonly supervisor: Supervisor,
  ) {
    const { port1, port2 } = new MessageChannel();
    const workerData: RelayData = { program, port: port2, bell: this.bell };
    new Worker(packagePath('dist/targets/exec/relay.js'), { workerData, transferList: [port2] }).unref();
    this.port = port1;
    const known = { features: FEATURE_NAMES, furtherInterfaces: FURTHER_INTERFACES };
    const { features, furtherInterfaces } = this.call('hello', { version: PROTOCOL_VERSION, ...known });
    this.furtherInterfaces = furtherInterfaces ?? [];
    this.features = features ? featureBits(FEATURE_NAMES.filter((name) => features.includes(name))) : undefined;
  }

  /** @param room The length of the open request's buffer. */
  call<Call extends CallName>(call: Call, parameters: object, room?: number): Reply<Call> {
    if (this.failure) throw this.failure;
    const { name, helloMs } = this.program;
    const id = ++this.id;
    const patienceMs = call === 'hello' ? Math.min(helloMs, LONGEST_TIMER_MS) : undefined;
    try {
      const heard = this.say({ text: JSON.stringify({ id, call, ...parameters }), patienceMs });
      if (heard.kind !== 'line') throw this.errorFor(heard, call);
      this.supervisor.replied();
      return parseReply(heard.line, { name, call, id, room });
    } catch (error) {
      throw (this.failure = error as Error);
    }
  }

  private say(said: Said): Heard {
    Atomics.store(this.bell, 0, 0);
    this.port.postMessage(said);
    // The ring for one answer can arrive during the wait for the next, so only the value counts.
    while (Atomics.load(this.bell, 0) === 0) {
      const timedOut = Atomics.wait(this.bell, 0, 0, ORPHAN_CHECK_MS) === 'timed-out';
      // Not every system ends a child with its parent, and a blocked thread hears of no disconnection.
      if (timedOut && process.ppid !== this.parent) process.exit();
    }
    return receiveMessageOnPort(this.port)!.message as Heard;
  }

  private errorFor(heard: Exclude<Heard, { kind: 'line' }>, call: CallName): Error {
    const { name, helloMs } = this.program;
    if (heard.kind === 'unstarted') return new SetupError(`cannot start ${name}: ${heard.reason}`);
    const rest = heard.rest ? `\n${quote(heard.rest)} (with no line feed)` : '';
    if (heard.kind === 'silence')
      return new SetupError(
        `${name} did not reply to "hello" within ${helloMs / 1000} s. It has to end each reply with a line feed and flush its output; if it is slow to start, raise --timeout${rest}`,
      );
    if (heard.kind === 'closed')
      return call === 'hello'
        ? new SetupError(`${name} closed its ${heard.stream} before it replied to "hello"${rest}`)
        : this.supervisor.crash(`the program closed its ${heard.stream}`);
    const how = this.supervisor.describeExit(heard.code, heard.signal);
    if (call !== 'hello') return this.supervisor.crash(how);
    return new SetupError(
      `${name} ended before it replied to "hello": ${heard.signal ? how : exitCode(heard.code!)}${rest}`,
    );
  }
}

/** Windows has its reasons, such as a missing DLL, in codes that are known in hex. */
function exitCode(code: number): string {
  return `exit code ${code >>> 0 > 0xffff ? `0x${(code >>> 0).toString(16)}` : code}`;
}
