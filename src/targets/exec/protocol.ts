// The messages of docs/exec.md, as types and as the published schema. Within a version they only gain optional keys.
import { BOOLEAN, DRAFT, integer, oneOfWords, TEXT, when, type Schema } from '../../files/schema.js';
import { BASIC_KIND, CAPABILITY_KIND, FURTHER_KIND, PACKET_FILTERS_KIND } from '../../ndis/adapter.js';
import { REQUEST_TYPE } from '../../ndis/constants.js';
import { CONTROL } from '../../ndis/features.js';
import { INTERFACES, NDIS_VERSIONS, type InterfaceName } from '../../ndis/versions.js';

export const PROTOCOL_VERSION = 1;
export const MAX_LINE_BYTES = 16 * 2 ** 20;
export const CAPABILITY_NAMES = { ...CAPABILITY_KIND, ...FURTHER_KIND };
/** A program is opened for one of these only if it names it in its reply to `hello`. */
export const FURTHER_INTERFACES: readonly InterfaceName[] = ['basic'];
/** What an adapter is asked for under the basic interface. */
export const BASIC_CAPABILITY_NAMES = { ...CAPABILITY_NAMES, packetFilters: PACKET_FILTERS_KIND, basic: BASIC_KIND };
const MAX_HEX_DIGITS = 2 ** 20;

/** Many languages write an absent value as null. */
type Optional<T> = { readonly [Key in keyof T]?: T[Key] | null };

/** How a request ended. */
export type Outcome = { readonly status: number } & Optional<{
  data: string;
  bytesRead: number;
  bytesWritten: number;
  bytesNeeded: number;
}>;

export type WireEvent =
  | ({ readonly kind: 'receive'; readonly frame: string } & Optional<
      Record<'queue' | 'vport' | 'filterId' | 'vlanId' | 'priority', number>
    >)
  | ({ readonly kind: 'status'; readonly code: number } & Optional<{ data: string }>)
  | ({ readonly kind: 'complete' } & Outcome)
  | ({ readonly kind: 'noMemory' } & Optional<{ site: string }>)
  | ({ readonly kind: 'limit'; readonly text: string } & Optional<{ skips: boolean }>);

interface Results {
  hello: { readonly version: number } & Optional<{ features: string[]; furtherInterfaces: string[] }>;
  open: { readonly status: number } & Optional<{ declares: string }>;
  capabilities: { readonly data: string };
  request: Outcome;
  receive: object;
  advance: object;
  reset: { readonly status: number } & Optional<{ addressingReset: boolean }>;
  control: Optional<{ status: number }>;
  burst: object;
  close: object;
}

export type CallName = keyof Results;
export type Reply<Call extends CallName> = Results[Call] & { readonly id: number } & Optional<{ events: WireEvent[] }>;

type Keys = Record<string, Schema>;

const orNull = (schema: Schema): Schema => ({ ...schema, type: [schema.type, 'null'] });
const definition = (name: string): Schema => ({ $ref: `#/definitions/${name}` });

/** Any other key is allowed, which is what lets either side be newer than the other. */
function message(required: Keys, optional: Keys = {}): Schema {
  const nullable = Object.entries(optional).map(([key, schema]) => [key, orNull(schema)] as const);
  return {
    type: 'object',
    required: Object.keys(required),
    properties: { ...required, ...Object.fromEntries(nullable) },
  };
}

/** One of several messages, told apart by the word under `key`. */
function variants(key: string, cases: Keys, common: Keys = {}): Schema {
  const branches = Object.entries(cases).map(([word, schema]) => when(message({ [key]: { const: word } }), schema));
  return { allOf: [message({ ...common, [key]: oneOfWords(Object.keys(cases)) }), ...branches] };
}

const U32 = integer(0, 2 ** 32 - 1);
const ID = integer(1, Number.MAX_SAFE_INTEGER);
const STATUS: Schema = { ...integer(-(2 ** 31), 2 ** 32 - 1), title: 'an NDIS status as a 32-bit number' };
const HEX: Schema = {
  type: 'string',
  maxLength: MAX_HEX_DIGITS,
  pattern: '^(?:[0-9a-fA-F]{2})*$',
  title: `pairs of hex digits, for at most ${MAX_HEX_DIGITS / 2 / 1024} KiB`,
};
const VERSION: Schema = {
  type: 'string',
  pattern: '^(?:[67]\\.[0-9]{2}|6\\.[01])$',
  title: 'an NDIS version as text, such as "6.85"',
};
const OUTCOME: Keys = { data: HEX, bytesRead: U32, bytesWritten: U32, bytesNeeded: U32 };

const EVENT = variants('kind', {
  receive: message(
    { frame: HEX },
    { queue: U32, vport: U32, filterId: U32, vlanId: integer(0, 0xffff), priority: integer(0, 0xff) },
  ),
  status: message({ code: STATUS }, { data: HEX }),
  complete: message({ status: STATUS }, OUTCOME),
  noMemory: message({}, { site: TEXT }),
  limit: message({ text: TEXT }, { skips: BOOLEAN }),
});
const EVENTS: Schema = { type: 'array', items: definition('event'), title: 'a list of events' };

const reply = (required: Keys = {}, optional: Keys = {}): Schema =>
  message({ id: ID, ...required }, { events: EVENTS, ...optional });

/** Either side may name one that the other does not know. */
const OFFERS: Keys = {
  features: { type: 'array', items: TEXT, title: 'a list of the names of features' },
  furtherInterfaces: { type: 'array', items: TEXT, title: 'a list of the names of interfaces' },
};

const CALLS: Record<CallName, [parameters: Keys, reply: Schema, optional?: Keys]> = {
  hello: [{ version: U32 }, reply({ version: U32 }, OFFERS), OFFERS],
  open: [
    { ndis: oneOfWords(NDIS_VERSIONS), interface: oneOfWords(INTERFACES) },
    reply({ status: STATUS }, { declares: VERSION }),
    { keywords: { type: 'object', additionalProperties: TEXT }, failAllocation: U32 },
  ],
  capabilities: [{ kind: oneOfWords(Object.keys(BASIC_CAPABILITY_NAMES)) }, reply({ data: HEX })],
  request: [{ type: oneOfWords(Object.keys(REQUEST_TYPE)), oid: U32, data: HEX }, reply({ status: STATUS }, OUTCOME)],
  // Were the events optional here, a misspelt key would read as a driver that drops every frame.
  receive: [{ frame: HEX }, reply({ events: EVENTS })],
  advance: [{ milliseconds: U32 }, reply()],
  reset: [{}, reply({ status: STATUS }, { addressingReset: BOOLEAN })],
  control: [{ control: oneOfWords(Object.keys(CONTROL)), argument: U32 }, reply({}, { status: STATUS })],
  burst: [{ frames: { type: 'array', items: HEX }, throttle: U32 }, reply({ events: EVENTS })],
  close: [{}, reply()],
};

const calls = Object.entries(CALLS);
const replies: Keys = {
  ...Object.fromEntries(calls.map(([name, [, schema]]) => [`${name}Reply`, schema])),
  errorReply: message({ id: ID, error: TEXT }),
};
const definitions: Keys = {
  call: variants(
    'call',
    Object.fromEntries(calls.map(([name, [keys, , optional]]) => [name, message(keys, optional)])),
    { id: ID },
  ),
  ...replies,
  event: EVENT,
};

export const EXEC_SCHEMA: Schema = {
  $schema: DRAFT,
  description: `One line of the ndis-conform exec protocol, version ${PROTOCOL_VERSION}. The reply to a call NAME has to fit the definition NAMEReply, or errorReply.`,
  anyOf: ['call', ...Object.keys(replies)].map(definition),
  definitions,
};

/** One definition of {@link EXEC_SCHEMA}, as a schema of its own. */
export function schemaOf(name: 'call' | `${CallName | 'error'}Reply`): Schema {
  return { ...definitions[name], definitions };
}
