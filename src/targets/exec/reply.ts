import { SetupError } from '../../files/errors.js';
import { exactValidator, type Mistake } from '../../files/schema.js';
import type { Line } from './lines.js';
import { MAX_LINE_BYTES, PROTOCOL_VERSION, schemaOf, type CallName, type Reply } from './protocol.js';

const QUOTED = 200;

/** A call, with what it takes to judge its reply. */
export interface Question<Call extends CallName = CallName> {
  /** The target's name. */
  readonly name: string;
  readonly call: Call;
  readonly id: number;
  /** The length of the buffer of the request that is open, if one is. */
  readonly room?: number;
}

export function quote({ number, text }: Line): string {
  return `  line ${number}: ${text.length > QUOTED ? `${text.slice(0, QUOTED)}...` : text}`;
}

const validators = new Map<string, ReturnType<typeof exactValidator>>();

function misfit(call: CallName | 'error', value: object): string | undefined {
  if (!validators.has(call)) validators.set(call, exactValidator(schemaOf(`${call}Reply`)));
  let mistake: Mistake | undefined;
  try {
    mistake = validators.get(call)!(value);
  } catch (error) {
    // Quoting the value ran out of stack.
    if (error instanceof RangeError) return 'it is nested too deeply';
    throw error;
  }
  return mistake && (mistake.path.length > 0 ? `${mistake.path.join('.')}: ${mistake.cause}` : mistake.cause);
}

function overrun(reply: Reply<'request'>, { call, room = Infinity }: Question): string | undefined {
  const outcomes = [
    ...(call === 'request' ? [reply] : []),
    ...(reply.events ?? []).filter((e) => e.kind === 'complete'),
  ];
  const length = outcomes.map(({ data }) => (data?.length ?? 0) / 2).find((bytes) => bytes > room);
  return length === undefined ? undefined : `"data" has ${length} bytes, and the request's buffer has ${room}`;
}

function objectIn(text: string): Record<string, unknown> | string {
  try {
    const value: unknown = JSON.parse(text);
    const isObject = typeof value === 'object' && value !== null && !Array.isArray(value);
    return isObject ? (value as Record<string, unknown>) : 'it is not a JSON object';
  } catch {
    return text.includes('\0') ? 'it is not JSON in UTF-8' : 'it is not JSON; anything but replies belongs on stderr';
  }
}

/** Throws a {@link SetupError} that quotes the line, unless it is a valid reply to the call. */
export function parseReply<Call extends CallName>(line: Line, question: Question<Call>): Reply<Call> {
  const { name, call, id } = question;
  const refusal = (text: string): SetupError => new SetupError(`${name} ${text}\n${quote(line)}`);
  const bad = (cause: string): SetupError => refusal(`sent a bad reply to "${call}": ${cause}`);

  if (line.tooLong) throw bad(`it is longer than the limit of ${MAX_LINE_BYTES / 2 ** 20} MiB for a line`);
  const value = objectIn(line.text);
  if (typeof value === 'string') throw bad(value);
  // Before the shape, which another version may have changed.
  if (call === 'hello' && typeof value.version === 'number' && value.version !== PROTOCOL_VERSION)
    throw refusal(
      `speaks version ${value.version} of the protocol, and this release of ndis-conform speaks version ${PROTOCOL_VERSION}`,
    );
  if (typeof value.id === 'number' && value.id !== id)
    throw bad(`it has id ${value.id}, and the call has id ${id}; each call gets one reply`);
  if (value.call === call) throw bad('it is the call itself, sent back');
  const gaveUp = (value.error ?? '') !== '';
  const mistake = misfit(gaveUp ? 'error' : call, value);
  if (mistake) throw bad(mistake);
  if (gaveUp) throw refusal(`gave up at "${call}": ${value.error as string}`);
  const tooMuch = overrun(value as unknown as Reply<'request'>, question);
  if (tooMuch) throw bad(tooMuch);
  return value as unknown as Reply<Call>;
}
