import {
  BOOLEAN,
  DRAFT,
  FORMAT_1,
  integer,
  list,
  object,
  oneOfWords,
  TEXT,
  when,
  type Schema,
} from '../files/schema.js';
import { IPV6_EXTENSION, MAX_FRAME } from '../frames/ethernet.js';
import { CAPABILITY_LAYOUTS } from '../model/capability-checks.js';
import { CAPABILITY_FLAGS } from '../ndis/capability-flags.js';
import { PACKET_FILTER, PACKET_TYPE, POWER_STATE, REQUEST_TYPE } from '../ndis/constants.js';
import { MAX_BURST, NUMBER_KEYWORDS, RETURN_ORDERS, SWITCH_KEYWORDS } from '../ndis/features.js';
import { FIELDS, type Field } from '../ndis/fields.js';
import { MALFORMATION_WORDS } from '../ndis/requests.js';
import { QUEUE_STATE } from '../ndis/structures.js';
import { INTERFACES, NDIS_VERSIONS } from '../ndis/versions.js';
import { RULES } from '../rules/catalogue.js';
import { FILLABLE, STATUS_WORDS, VARIABLES } from '../scenario/scenario.js';
import { ADAPTER, MTU_LENGTHS, PERMANENT, type ActionKey } from './format.js';
import { spelt } from './spellings.js';

export const MAX_STEPS = 100_000;
export const MAX_TESTS = 256;
export const MAX_LIST = 4096;
const MAX_ROUNDS = 1_000_000;

const U32 = 0xffffffff;
const ref = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const keysOf = (table: object): Schema => oneOfWords(Object.keys(table));
const described = (description: string, schema: Schema): Schema => ({ description, allOf: [schema] });

/** A number of so many hex digits, written either way. */
function unsigned(digits: number, words: string[] = []): Schema {
  const maximum = 16 ** digits - 1;
  const title = `${words.map((word) => `"${word}", `).join('')}a number from 0 to ${maximum}, or hex such as "0x${'1f'.padStart(digits, '0')}"`;
  const pattern = `^(${[`0[xX]0*[0-9a-fA-F]{1,${digits}}`, ...words].join('|')})$`;
  return {
    type: ['integer', 'string'],
    minimum: 0,
    maximum,
    pattern,
    title,
    ...(words.length > 0 && { examples: words }),
  };
}

function wordOr(words: string[], least: number, most: number): Schema {
  const title = `a whole number from ${least} to ${most}, or ${words.map((word) => `"${word}"`).join(' or ')}`;
  return when({ enum: words }, oneOfWords(words), { ...integer(least, most), title });
}

const MAC = '([0-9a-fA-F]{2}[:.-]?){5}[0-9a-fA-F]{2}';
const OCTET = '(25[0-5]|2[0-4][0-9]|1[0-9][0-9]|[1-9]?[0-9])';
const ID = ref('id');
const PLACE = integer(0, U32);
const TRUE: Schema = { const: true, title: 'true' };
const FRAGMENT_OFFSET: Schema = { ...integer(0, 65528), multipleOf: 8, title: 'a multiple of 8, up to 65528' };

function valueSchema(field: Field, inMask: boolean): Schema {
  if (field.notation === 'mac') return ref(inMask ? 'mac' : 'macOrAdapter');
  if (field.notation === 'ip') return ref('ip');
  return ref(field.notation === 'packetType' ? 'packetType' : field.width === 1 ? 'byte' : 'short');
}

const TEST: Schema = {
  ...object(
    {
      field: spelt('field', oneOfWords(FIELDS.map(({ name }) => name))),
      equal: true,
      notEqual: true,
      mask: true,
      result: true,
      untaggedOrZero: BOOLEAN,
    },
    ['field'],
  ),
  dependencies: { mask: ['result'], result: ['mask'] },
  allOf: FIELDS.map((field) => {
    const [value, mask] = [valueSchema(field, false), valueSchema(field, true)];
    const isField = { required: ['field'], properties: { field: { const: field.name } } };
    return when(isField, { properties: { equal: value, notEqual: value, mask, result: mask } });
  }),
};

const FILTER = object(
  {
    id: ID,
    queue: PLACE,
    vport: PLACE,
    maxCoalescingDelay: integer(0, U32),
    gre: BOOLEAN,
    arrayOffset: { ...integer(48, 4096), multipleOf: 8, title: 'a multiple of 8, from 48 to 4096' },
    elementSize: { ...integer(56, 1024), multipleOf: 8, title: 'a multiple of 8, from 56 to 1024' },
    junk: BOOLEAN,
    fields: list(ref('test'), 1, MAX_TESTS),
  },
  ['id', 'fields'],
);

const FRAME = object({
  destination: when({ const: PERMANENT }, oneOfWords([PERMANENT]), ref('macOrAdapter')),
  source: ref('macOrAdapter'),
  vlan: when({ type: 'array' }, list(ref('tag'), 0, 16), ref('tag')),
  etherType: ref('short'),
  snap: BOOLEAN,
  arp: object({ operation: ref('short'), spa: ref('ip'), tpa: ref('ip') }),
  ipv4: object({
    protocol: ref('byte'),
    source: ref('ip'),
    destination: ref('ip'),
    options: ref('hex'),
    fragmentOffset: FRAGMENT_OFFSET,
    moreFragments: BOOLEAN,
  }),
  ipv6: object({
    protocol: ref('byte'),
    extensions: list(keysOf(IPV6_EXTENSION), 0, 64),
    fragmentOffset: FRAGMENT_OFFSET,
  }),
  udp: object({ sourcePort: ref('short'), destinationPort: ref('short') }),
  tcp: object({ sourcePort: ref('short'), destinationPort: ref('short'), flags: ref('byte') }),
  nvgre: object({ vsid: unsigned(6), inner: ref('frame') }, ['inner']),
  vxlan: object({ vni: unsigned(6), inner: ref('frame') }, ['inner']),
  payload: ref('hex'),
  length: wordOr(Object.keys(MTU_LENGTHS), 0, MAX_FRAME),
  cut: integer(0, MAX_FRAME),
  overwrite: { type: 'object', additionalProperties: ref('hex') },
});

const RELEASE = {
  released: integer(0, U32),
  tag: oneOfWords(['removed', 'kept', 'either']),
  vlanInfo: object({ id: unsigned(3), priority: integer(0, 7) }),
  filterId: integer(0, U32),
};

function anyOfOr(outcome: Schema): Schema {
  return when({ type: 'object', required: ['anyOf'] }, object({ anyOf: list(outcome, 1, MAX_LIST) }), outcome);
}

function memberConditions(query: keyof typeof CAPABILITY_LAYOUTS): Schema {
  const names = [...CAPABILITY_LAYOUTS[query].members.keys()];
  return anyOfOr(object(Object.fromEntries(names.map((name) => [name, ref('condition')]))));
}

const BOUND = spelt('capabilityMember', { type: ['integer', 'string'], title: 'a number or the name of a member' });
const FLAG_LIST = list(spelt('flag', { ...keysOf(CAPABILITY_FLAGS), title: 'the name of a capability flag' }));

const PROCESSOR = integer(0, 31);
const NAME: Schema = { ...TEXT, maxLength: 256, title: 'text of up to 256 characters' };

const REQUESTS = {
  allocateQueue: described(
    'Allocate a queue',
    when(
      { type: 'object' },
      object({ id: ID, perQueueIndication: BOOLEAN, lookahead: integer(1, MAX_FRAME) }, ['id']),
      ID,
    ),
  ),
  completeAllocation: described('Complete the allocation of these queues', {
    // With the type in plain view, Ajv finds a repeat by hashing and not by comparing every pair.
    ...list(integer(1, U32), 1, MAX_LIST),
    uniqueItems: true,
  }),
  queueParameters: described(
    "Change a queue's parameters",
    object({ id: ID, processor: PROCESSOR, buffers: integer(0, U32), name: NAME }, ['id']),
  ),
  freeQueue: described('Free a queue', ID),
  setFilter: described('Set a filter, or modify the one with this id', FILTER),
  clearFilter: described('Clear a filter', ID),
  moveFilter: described('Move a filter to another VPort', object({ id: ID, to: PLACE }, ['id', 'to'])),
  createSwitch: described('Create the default NIC switch', TRUE),
  deleteSwitch: described('Delete the default NIC switch', TRUE),
  createVPort: described(
    'Create a deactivated VPort on the PF, or an activated one on a VF',
    when({ type: 'object' }, object({ id: ID, vf: ID }, ['id']), ID),
  ),
  activateVPort: described('Activate a VPort', ID),
  vportParameters: described(
    "Change a VPort's parameters",
    object({ id: ID, processor: PROCESSOR, name: NAME }, ['id']),
  ),
  deleteVPort: described('Delete a VPort', ID),
  allocateVf: described('Allocate a VF, and call it by this number', ID),
  resetVf: described('Reset a VF', ID),
  freeVf: described('Free a VF', ID),
  setPacketFilter: described('Replace the packet filter', list(spelt('packetFilter', keysOf(PACKET_FILTER)))),
  setMulticastList: described('Replace the multicast list', list(ref('mac'), 0, MAX_LIST)),
  power: described('Change the device power state', spelt('power', keysOf(POWER_STATE))),
  enableNvgre: described(
    'Turn the NVGRE offload on or off, or leave it as it is',
    when({ type: 'boolean' }, BOOLEAN, { ...oneOfWords(['unchanged']), title: 'true, false or "unchanged"' }),
  ),
  enableVxlan: described('Turn the VXLAN offload on', TRUE),
  unknownRequest: described(
    'Send a request that the driver does not know',
    object({ oid: unsigned(8), type: keysOf(REQUEST_TYPE), length: integer(0, 0xffff) }, ['oid', 'type']),
  ),
  reset: described('Reset the adapter', TRUE),
  pause: described('Pause the adapter', TRUE),
  restart: described('Restart the paused adapter', TRUE),
  link: described('Pull the cable, or plug it in', oneOfWords(['down', 'up'])),
  surpriseRemoval: described('The device vanishes', TRUE),
  holdPackets: described('Stop returning indicated packets', TRUE),
  returnPackets: described('Return the packets that are held', oneOfWords(RETURN_ORDERS)),
};

const ACTIONS: Record<ActionKey, Schema> = {
  open: described(
    'How the adapter is opened',
    object({
      keywords: object({
        NetworkAddress: ref('mac'),
        ...Object.fromEntries(SWITCH_KEYWORDS.map((name) => [name, integer(0, 1)])),
        ...Object.fromEntries(
          Object.entries(NUMBER_KEYWORDS).map(([name, [least, most]]) => [name, integer(least, most)]),
        ),
      }),
      promiscuous: BOOLEAN,
    }),
  ),
  ...REQUESTS,
  burst: described(
    'Frames arrive before the driver gets to run',
    object({ frames: list(ref('frame'), 1, MAX_BURST), times: integer(1, MAX_BURST), throttle: integer(1, U32 - 1) }, [
      'frames',
    ]),
  ),
  receive: described('A frame arrives from the wire', ref('frame')),
  advance: described('The virtual clock moves on by so many milliseconds', integer(0, U32)),
  query: oneOfWords(['matchCount', 'hardwareCapabilities', 'attributes', ...Object.keys(CAPABILITY_LAYOUTS)]),
  fill: described('Reach an advertised limit', oneOfWords(FILLABLE)),
  exceed: described('Ask for one more than advertised', oneOfWords(['queues', 'vports', 'filters'])),
  probeFilled: described('Send a hit and a near miss for each filled filter', TRUE),
  unfill: described('Undo fill and exceed', TRUE),
  repeat: described(
    'Play steps again and again',
    object(
      { times: integer(1, MAX_ROUNDS), vary: list(oneOfWords(VARIABLES)), steps: list(ref('step'), 1, MAX_LIST) },
      ['times', 'steps'],
    ),
  ),
  everySequence: described('Play every short sequence of changes to the filters', TRUE),
};

const expecting = (schema: Schema): Schema => ({ properties: { expect: schema } });
const querying = (query: string): Schema => ({ properties: { query: { const: query } } });

const STEP: Schema = {
  ...object({
    ...ACTIONS,
    expect: true,
    malformed: when(
      { type: 'string' },
      oneOfWords(MALFORMATION_WORDS),
      object({
        length: integer(0, U32),
        set: { type: 'object', propertyNames: spelt('requestMember', {}), additionalProperties: unsigned(8) },
      }),
    ),
    guarded: BOOLEAN,
    junk: BOOLEAN,
    failAllocation: wordOr(['each'], 1, U32),
    note: TEXT,
  }),
  dependencies: {
    guarded: ['receive'],
    ...Object.fromEntries(Object.keys(REQUESTS).map((key) => [key, expecting(ref('reply'))])),
    receive: expecting(anyOfOr(ref('outcome'))),
    advance: expecting(anyOfOr(object(RELEASE))),
    query: {
      allOf: [
        when(querying('matchCount'), expecting(when({ type: ['number', 'array'] }, ref('range'), ref('reply')))),
        when(querying('capabilities'), expecting(memberConditions('capabilities'))),
        when(querying('switchCapabilities'), expecting(memberConditions('switchCapabilities'))),
      ],
    },
  },
};

const VECTOR_KEYS = {
  id: { type: 'string', pattern: '^[^\\u0000-\\u001f]{1,512}$', title: 'an id of up to 512 characters, on one line' },
  title: TEXT,
  note: TEXT,
  ndis: list(oneOfWords(NDIS_VERSIONS), 1),
  interface: oneOfWords(INTERFACES),
  rules: list({ ...oneOfWords(RULES.map(({ id }) => id)), title: 'the id of a rule' }),
};
const REQUIRED = ['id', 'interface', 'steps'];

const definitions: Record<string, Schema> = {
  id: integer(1, U32),
  byte: unsigned(2),
  short: unsigned(4),
  packetType: spelt('packetType', unsigned(2, Object.keys(PACKET_TYPE))),
  mac: { type: 'string', pattern: `^${MAC}$`, title: 'a MAC address such as "02:00:00:00:00:0a"' },
  macOrAdapter: spelt('adapter', {
    type: 'string',
    pattern: `^(${MAC}|${ADAPTER})$`,
    title: `a MAC address such as "02:00:00:00:00:0a", or "${ADAPTER}"`,
  }),
  ip: { type: 'string', pattern: `^(${OCTET}\\.){3}${OCTET}$`, title: 'an IPv4 address such as "192.0.2.7"' },
  hex: spelt('hex', {
    type: 'string',
    pattern: '^[\\s:-]*([0-9a-fA-F]{2}[\\s:-]*)*$',
    maxLength: 4 * MAX_FRAME,
    title: `pairs of hex digits, for up to ${MAX_FRAME} bytes`,
  }),
  range: when({ type: 'array' }, list(integer(0, Number.MAX_SAFE_INTEGER), 2, 2), integer(0, Number.MAX_SAFE_INTEGER)),
  byteCount: when({ type: ['number', 'array'] }, ref('range'), oneOfWords(['withinBuffer'])),
  test: TEST,
  tag: object({ id: unsigned(3), priority: integer(0, 7), dei: BOOLEAN, tpid: ref('short') }),
  frame: when({ type: 'string' }, ref('hex'), FRAME),
  outcome: when(
    { type: 'string' },
    oneOfWords(['dropped', 'held']),
    object({ queue: PLACE, vport: PLACE, ...RELEASE }),
  ),
  reply: when(
    { type: 'string' },
    spelt('status', oneOfWords(STATUS_WORDS)),
    object({
      status: spelt('status', oneOfWords(STATUS_WORDS)),
      bytesNeeded: ref('range'),
      bytesRead: ref('byteCount'),
      bytesWritten: ref('byteCount'),
      dmaStopped: BOOLEAN,
      queueState: object(Object.fromEntries([...QUEUE_STATE.members.keys()].map((name) => [name, integer(0, U32)]))),
      offloadStatus: TRUE,
      released: RELEASE.released,
    }),
  ),
  condition: when(
    { type: 'number' },
    integer(0, U32),
    object({ has: FLAG_LIST, lacks: FLAG_LIST, atLeast: BOUND, above: BOUND }),
  ),
  step: STEP,
  vector: object({ ...VECTOR_KEYS, steps: list(ref('step'), 1, MAX_STEPS) }, REQUIRED),
};

/** A vector with a table, before its rows are filled in: any value may still be a `$name`. */
export const TABLE_SCHEMA = object(
  {
    ...VECTOR_KEYS,
    ndis: true,
    interface: true,
    rules: true,
    cases: {
      type: 'object',
      minProperties: 1,
      additionalProperties: { type: 'object' },
      title: 'an object of rows, each an object of values',
    },
    steps: true,
  },
  REQUIRED,
);

const hasTable: Schema = { type: 'object', required: ['cases'] };

function fileOf(vector: Schema): Schema {
  return object({ $schema: TEXT, format: FORMAT_1, note: TEXT, vectors: list(vector) }, ['format', 'vectors']);
}

/** The parts that the loader checks one by one, so that it can report a mistake in each vector. */
export const ENVELOPE_SCHEMA = fileOf({ type: 'object' });
export const VECTOR_SCHEMA: Schema = { ...ref('vector'), definitions };

/** The whole, for editors. */
export const VECTOR_FILE_SCHEMA: Schema = {
  $schema: DRAFT,
  title: 'ndis-conform vectors',
  ...fileOf(when(hasTable, TABLE_SCHEMA, ref('vector'))),
  definitions,
};
