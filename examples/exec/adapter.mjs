// A minimal VMQ and basic adapter for NDIS 6.20 and 6.30, in the protocol of docs/exec.md. It needs only Node:
//
//     ndis-conform run --target "exec:node adapter.mjs"
//
// Numbers in brackets are offsets into NDIS's structures, which are little-endian but for the values of a test.
import { createInterface } from 'node:readline';

const [SUCCESS, PENDING, RECEIVE_QUEUE_STATE, LINK_STATE] = [0, 0x103, 0x4002000d, 0x40010017];
const [INVALID_PARAMETER, RESOURCES, NOT_SUPPORTED] = [0xc000000d, 0xc000009a, 0xc00000bb];
const [MULTICAST_FULL, INVALID_LENGTH] = [0xc0010009, 0xc0010014];

const PERMANENT_ADDRESS = '020000000001';
const [MAX_QUEUES, MAX_FILTERS, MAX_MULTICAST] = [4, 16, 8];
/** With the MAC header and without a tag. */
const LONGEST_FRAME = 1514;

let adapter;
/** What the adapter has raised during this call. */
let events;

/** An NDIS structure in hex: its object header, then 32-bit members. */
function structure(revision, size, members) {
  const bytes = Buffer.alloc(size);
  bytes.set([0x80, revision, size]);
  members.forEach((value, index) => bytes.writeUInt32LE(value, 4 + 4 * index));
  return bytes.toString('hex');
}

function filterCapabilities(vlanFiltering) {
  const is630 = adapter.ndis === '6.30';
  return structure(is630 ? 2 : 1, is630 ? 84 : 56, [
    0, // Flags
    1, // EnabledFilterTypes: VMQ
    1, // EnabledQueueTypes: VM queues
    MAX_QUEUES,
    is630 ? 0x1b : 0x03, // SupportedQueueProperties: MSI-X, VM queue; affinity change, vector coalescing
    1, // SupportedFilterTests: Equal
    1, // SupportedHeaders: MAC
    vlanFiltering ? 9 : 1, // SupportedMacHeaderFields: destination; VLAN id
    MAX_FILTERS,
  ]);
}

const isEnabled = (keyword) => adapter.keywords[keyword] !== '0';
const hasVmq = () => adapter.kind === 'vmq' && isEnabled('*VMQ');

/** *PriorityVLANTag has a bit for each half of the tag. */
const [TAG_PRIORITY, TAG_VLAN] = [1, 2];
const tagHalves = () => Number(adapter.keywords['*PriorityVLANTag'] ?? 3);
const configuredVlan = () => Number(adapter.keywords.VlanID ?? 0);

const CAPABILITIES = {
  receiveFilter: () => (hasVmq() ? filterCapabilities(isEnabled('*VMQVlanFiltering')) : ''),
  hardwareReceiveFilter: () => filterCapabilities(true),
  adapter() {
    const info = Buffer.alloc(20);
    info.write(adapter.address, 'hex');
    info.writeUInt32LE(MAX_MULTICAST, 8);
    return info.toString('hex');
  },
  basic() {
    const [PRIORITY_OPTION, VLAN_OPTION] = [0x40, 0x200];
    const info = Buffer.alloc(20);
    info.write(PERMANENT_ADDRESS, 'hex');
    // The VLAN option may not be advertised without the other.
    info.writeUInt32LE((tagHalves() ? PRIORITY_OPTION : 0) | (tagHalves() & TAG_VLAN ? VLAN_OPTION : 0), 8);
    info.writeUInt32LE(tagHalves(), 12);
    info.writeUInt32LE(configuredVlan(), 16);
    return info.toString('hex');
  },
};

function setFilter(data) {
  // QueueId [12], FilterId [16], and the offset [20], count [24] and element size [28] of the tests.
  const [queue, id, offset, count, size] = [12, 16, 20, 24, 28].map((at) => data.readUInt32LE(at));
  if (queue !== 0 && !adapter.queues.has(queue)) return INVALID_PARAMETER;
  if (data.readUInt32LE(4) !== 0 || data.readUInt32LE(8) !== 1) return NOT_SUPPORTED; // Flags, FilterType
  const filter = { queue };
  for (let index = 0; index < count; index++) {
    // Flags [4], FrameHeader [8], ReceiveFilterTest [12], HeaderField [16], FieldValue [24].
    const test = data.subarray(offset + index * size);
    const [flags, header, operator, field] = [4, 8, 12, 16].map((at) => test.readUInt32LE(at));
    if (test.length < 56) return INVALID_LENGTH;
    if (header !== 1 || operator !== 1) return NOT_SUPPORTED;
    if (field === 1 && !filter.destination) filter.destination = test.toString('hex', 24, 30);
    else if (field === 4 && filter.vlanId === undefined) filter.vlanId = test.readUInt16BE(24);
    else return NOT_SUPPORTED;
    if (flags & 1) filter.untaggedOrZero = true;
  }
  // An address with either the flag or a VLAN id is all that a driver has to accept.
  const { destination, untaggedOrZero, vlanId } = filter;
  if (!destination || !(untaggedOrZero ? vlanId === undefined : vlanId >= 1 && vlanId <= 4094)) return NOT_SUPPORTED;
  if (!adapter.filters.has(id) && adapter.filters.size === MAX_FILTERS) return RESOURCES;
  adapter.filters.set(id, { queue, destination, vlanId: vlanId ?? 0 });
  return SUCCESS;
}

function allocateQueue(data) {
  const id = data.readUInt32LE(12);
  if (id === 0 || adapter.queues.has(id)) return INVALID_PARAMETER;
  if (adapter.queues.size === MAX_QUEUES) return RESOURCES;
  adapter.queues.set(id, { running: false });
  return SUCCESS;
}

function completeAllocation(data) {
  // FirstElementOffset [8], NumElements [12], ElementSize [16]; in each element QueueId [8], CompletionStatus [12].
  const [offset, count, size] = [8, 12, 16].map((at) => data.readUInt32LE(at));
  if (size < 16 || offset + count * size > data.length) return INVALID_LENGTH;
  for (let at = offset; at < offset + count * size; at += size) {
    const queue = adapter.queues.get(data.readUInt32LE(at + 8));
    if (queue) queue.running = true;
    data.writeUInt32LE(queue ? SUCCESS : INVALID_PARAMETER, at + 12);
  }
  return SUCCESS;
}

/** Hardware needs a moment to stop a queue's DMA, so this request completes when the clock next moves. */
function freeQueue(data) {
  const id = data.readUInt32LE(8);
  if (!adapter.queues.delete(id)) return INVALID_PARAMETER;
  const DMA_STOPPED = 3;
  adapter.later.push(
    { kind: 'status', code: RECEIVE_QUEUE_STATE, data: structure(1, 16, [0, id, DMA_STOPPED]) },
    { kind: 'complete', status: SUCCESS, bytesRead: data.length },
  );
  return PENDING;
}

function setPacketFilter(data) {
  adapter.packetFilter = data.readUInt32LE(0);
  return SUCCESS;
}

function setMulticastList(data) {
  if (data.length % 6 !== 0) return INVALID_LENGTH;
  if (data.length / 6 > MAX_MULTICAST) return MULTICAST_FULL;
  adapter.multicastList = data.toString('hex').match(/.{12}/g) ?? [];
  return SUCCESS;
}

function queryTotalSize(data) {
  data.writeUInt32LE(LONGEST_FRAME);
  return SUCCESS;
}

function setPower(data) {
  adapter.asleep = data.readUInt32LE(0) !== 1;
  reportLink();
  return SUCCESS;
}

const clearFilter = (data) => (adapter.filters.delete(data.readUInt32LE(12)) ? SUCCESS : INVALID_PARAMETER);
const changeQueue = (data) => {
  const id = data.readUInt32LE(12);
  return id === 0 || adapter.queues.has(id) ? SUCCESS : INVALID_PARAMETER;
};

const OIDS = {
  0x0001010e: setPacketFilter, // OID_GEN_CURRENT_PACKET_FILTER
  0x01010103: setMulticastList, // OID_802_3_MULTICAST_LIST
  0x00010111: queryTotalSize, // OID_GEN_MAXIMUM_TOTAL_SIZE
  0xfd010101: setPower, // OID_PNP_SET_POWER
};

const VMQ_OIDS = {
  0x00010223: allocateQueue, // OID_RECEIVE_FILTER_ALLOCATE_QUEUE
  0x00010224: freeQueue, // OID_RECEIVE_FILTER_FREE_QUEUE
  0x00010226: changeQueue, // OID_RECEIVE_FILTER_QUEUE_PARAMETERS
  0x00010227: setFilter, // OID_RECEIVE_FILTER_SET_FILTER
  0x00010228: clearFilter, // OID_RECEIVE_FILTER_CLEAR_FILTER
  0x0001022b: completeAllocation, // OID_RECEIVE_FILTER_QUEUE_ALLOCATION_COMPLETE
};

function packetFilterAdmits(destination, vlanId) {
  const [DIRECTED, MULTICAST, ALL_MULTICAST, BROADCAST, PROMISCUOUS] = [1, 2, 4, 8, 0x20];
  const has = (bits) => (adapter.packetFilter & (bits | PROMISCUOUS)) !== 0;
  if (tagHalves() & TAG_VLAN && configuredVlan() !== 0 && vlanId !== configuredVlan()) return has(0);
  if (destination === 'ffffffffffff') return has(BROADCAST);
  if (parseInt(destination[1], 16) % 2 === 0) return has(destination === adapter.address ? DIRECTED : 0);
  return has(adapter.multicastList.includes(destination) ? MULTICAST | ALL_MULTICAST : ALL_MULTICAST);
}

function receive(frame) {
  if (frame.length < 18 || adapter.paused || adapter.asleep) return;
  const destination = frame.toString('hex', 0, 6);
  const tagged = frame.readUInt16BE(12) === 0x8100;
  if (frame.length > LONGEST_FRAME + (tagged ? 4 : 0)) return;
  const tag = tagged ? frame.readUInt16BE(14) : 0;
  const [vlanId, priority] = [tag & 0xfff, tag >> 13];
  const match = [...adapter.filters.values()].find(
    (filter) =>
      filter.destination === destination &&
      filter.vlanId === vlanId &&
      (filter.queue === 0 || adapter.queues.get(filter.queue)?.running),
  );
  if (!match && !packetFilterAdmits(destination, vlanId)) return;
  // The tag moves out of the frame and into the 802.1Q info.
  const bare = tagged ? Buffer.concat([frame.subarray(0, 12), frame.subarray(16)]) : frame;
  const info = { vlanId: tagHalves() & TAG_VLAN ? vlanId : 0, priority: tagHalves() & TAG_PRIORITY ? priority : 0 };
  events.push({ kind: 'receive', frame: bare.toString('hex'), queue: match?.queue ?? 0, ...info });
}

/** A change during a sleep is reported at the wake. */
function reportLink() {
  if (adapter.asleep || adapter.linkUp === adapter.reportedUp) return;
  adapter.reportedUp = adapter.linkUp;
  // MediaConnectState, full duplex, and 1 Gbit/s each way in 64 bits.
  const data = structure(1, 40, [adapter.linkUp ? 1 : 2, 2, 0, 1e9, 0, 1e9, 0]);
  events.push({ kind: 'status', code: LINK_STATE, data });
}

const CONTROLS = {
  pause: () => void (adapter.paused = true),
  restart: () => void (adapter.paused = false),
  link(up) {
    adapter.linkUp = up === 1;
    reportLink();
  },
};

/** NDIS does not check NetworkAddress, so a group address or zero may come. */
const isStationAddress = (text) => /^(?!0+$)[\da-f][02468ace][\da-f]{10}$/i.test(text);

/** Each returns its reply's own keys, if it has any. */
const CALLS = {
  hello: () => ({
    version: 1,
    features: ['burst', 'pause', 'sleep', 'link', 'keywords'],
    furtherInterfaces: ['basic'],
  }),
  open({ ndis, interface: kind, keywords = {} }) {
    if (kind !== 'vmq' && kind !== 'basic') return { status: NOT_SUPPORTED };
    adapter = { ndis, queues: new Map(), filters: new Map(), packetFilter: 0, multicastList: [], later: [] };
    const address = isStationAddress(keywords.NetworkAddress) ? keywords.NetworkAddress : PERMANENT_ADDRESS;
    Object.assign(adapter, { kind, keywords, address: address.toLowerCase(), linkUp: true, reportedUp: true });
    // A later version here, such as 6.85, gets that version's structures.
    return { status: SUCCESS, declares: '6.30' };
  },
  capabilities: ({ kind }) => ({ data: CAPABILITIES[kind]?.() ?? '' }),
  request({ type, oid, data }) {
    const buffer = Buffer.from(data, 'hex');
    const handler = OIDS[oid] ?? (hasVmq() ? VMQ_OIDS[oid] : undefined);
    // The one query has a 32-bit answer.
    const counts = type === 'query' ? { bytesWritten: 4 } : { bytesRead: buffer.length };
    try {
      return handler ? { status: handler(buffer), data: buffer.toString('hex'), ...counts } : { status: NOT_SUPPORTED };
    } catch (error) {
      // Buffer checks every read, and each handler reads before it changes anything.
      if (error instanceof RangeError) return { status: INVALID_LENGTH };
      throw error;
    }
  },
  receive: ({ frame }) => receive(Buffer.from(frame, 'hex')),
  burst: ({ frames }) => frames.forEach((frame) => receive(Buffer.from(frame, 'hex'))),
  control: ({ control, argument }) => CONTROLS[control](argument),
  advance: () => void events.push(...adapter.later.splice(0)),
  reset: () => ({ status: SUCCESS }),
  close: () => void (adapter = undefined),
};

for await (const line of createInterface({ input: process.stdin })) {
  const message = JSON.parse(line);
  events = [];
  const result = CALLS[message.call] ? CALLS[message.call](message) : { error: `unknown call ${message.call}` };
  console.log(JSON.stringify({ id: message.id, ...result, events }));
}
