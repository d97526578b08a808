// Checks frame parsing and capture reading against Wireshark's tshark, which only ever reads files here.
// It covers every frame of the shipped vectors, and the captures in ../shared/captures if that folder exists.
// Usage: tshark [MORE CAPTURES...]
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { packagePath } from '#dist/files/package.js';
import type { CapturedFrame } from '#dist/frames/capture/frame.js';
import { readCapture } from '#dist/frames/capture/read.js';
import { formatPcap } from '#dist/frames/capture/write.js';
import { ABSENT, parseFrame, type ParsedFrame } from '#dist/frames/parse.js';
import { PACKET_TYPE } from '#dist/ndis/constants.js';
import { FIELDS, type Field, type FieldName } from '#dist/ndis/fields.js';
import { formatValue, parseValue } from '#dist/ndis/notation.js';
import { compileStep } from '#dist/vectors/compile.js';
import { selectVectors } from '#dist/vectors/select.js';

const COLUMNS = [
  'frame.protocols',
  'frame.time_epoch',
  'frame.len',
  'frame.cap_len',
  'eth.dst',
  'eth.dst.ig',
  'eth.src',
  'eth.type',
  'llc.type',
  'vlan.id',
  'vlan.priority',
  'vlan.etype',
  'ieee8021ad.id',
  'ieee8021ad.priority',
  'ieee8021ah.etype',
  'arp.opcode',
  'arp.src.proto_ipv4',
  'arp.dst.proto_ipv4',
  'ip.proto',
  'ipv6.nxt',
  'udp.dstport',
];
const ADAPTER_ADDRESS = 0x0200_0000_00fe;

/** Every occurrence of a column in one frame, from the outside in. */
type Dissection = (column: string) => string[];

const scratch = mkdtempSync(join(tmpdir(), 'ndis-conform-tshark-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

function dissect(path: string): Dissection[] {
  const options = ['-n', '-o', 'ip.defragment:FALSE', '-o', 'ipv6.defragment:FALSE', '-T', 'fields'];
  const output = execFileSync('tshark', ['-r', path, ...options, ...COLUMNS.flatMap((column) => ['-e', column])], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
    stdio: 'pipe',
    // The user's own preferences would change what is dissected.
    env: { ...process.env, WIRESHARK_CONFIG_DIR: scratch },
  });
  return output
    .split(/\r?\n/)
    .slice(0, -1)
    .map((line) => line.split('\t'))
    .map((cells) => (column) => cells[COLUMNS.indexOf(column)]!.split(',').filter(Boolean));
}

/** The fields of the outermost headers. tshark also reports those inside tunnels and ICMP errors. */
function fieldsOf(all: Dissection): Record<FieldName, string | undefined> {
  const stack = all('frame.protocols')[0]!.replaceAll(':ethertype', '');
  const [, link = '', network, udp] =
    /^eth((?::vlan|:ieee8021ad)*(?::llc)?)(?::(arp|ipv6|ip)\b(?::ipv6\.\w+|(?<!:ip):ah)*(:udp\b)?)?/.exec(stack) ?? [];
  const first = (column: string, applies = true): string | undefined => (applies ? all(column)[0] : undefined);
  const layers = link.split(':').slice(1);
  const [outer, last] = [layers[0], layers.at(-1)];
  const tagged = outer !== undefined && outer !== 'llc';
  const typeColumn = { vlan: 'vlan.etype', ieee8021ad: 'ieee8021ah.etype', llc: 'llc.type' }[last!] ?? 'eth.type';
  const destination = first('eth.dst');
  const group = destination === 'ff:ff:ff:ff:ff:ff' ? PACKET_TYPE.broadcast : PACKET_TYPE.multicast;
  const protocol = all(typeColumn)[Math.max(0, layers.filter((layer) => layer === last).length - 1)];
  // tshark also calls RARP "arp".
  const isArp = network === 'arp' && protocol !== '0x8035';
  return {
    'mac.destination': destination,
    'mac.source': first('eth.src'),
    'mac.protocol': protocol,
    'mac.vlanId': tagged ? first(`${outer}.id`) : undefined,
    'mac.priority': tagged ? first(`${outer}.priority`) : undefined,
    'mac.packetType': destination && String(/^(1|True)$/.test(first('eth.dst.ig')!) ? group : PACKET_TYPE.unicast),
    'arp.operation': first('arp.opcode', isArp),
    'arp.spa': first('arp.src.proto_ipv4', isArp),
    'arp.tpa': first('arp.dst.proto_ipv4', isArp),
    'ipv4.protocol': first('ip.proto', network === 'ip'),
    'ipv6.protocol': first('ipv6.nxt', network === 'ipv6'),
    'udp.destinationPort': first('udp.dstport', udp !== undefined),
  };
}

/** The open rule under which an adapter may read a field as tshark does. */
function excuse(frame: ParsedFrame, field: Field, theirs: number): string | undefined {
  const bit = 1 << field.index;
  const what = theirs === ABSENT ? `tshark finds no ${field.name}` : `tshark reads another ${field.name}`;
  if (!(frame.open & bit) && !(frame.doubtful & bit && theirs === ABSENT)) return undefined;
  if (frame.cut) return `OPEN-ODD-FRAMES, cut: ${what}`;
  if (frame.odd) return `OPEN-ODD-FRAMES, malformed: ${what}`;
  if (frame.tag === 'foreign') return `OPEN-ENCAPSULATION, foreign tag: ${what}`;
  return field.name === 'mac.protocol' && theirs === ABSENT
    ? `OPEN-ENCAPSULATION, a vendor's SNAP: ${what}`
    : undefined;
}

const totals = { frames: 0, present: 0, absent: 0, disagreements: 0 };
const exceptions = new Map<string, number>();

function disagree(label: string, what: string, ours: unknown, theirs: unknown): void {
  totals.disagreements++;
  console.log(`${label}: ${what} is ${String(ours)} here and ${String(theirs)} in tshark`);
}

function compareFields(label: string, { bytes }: CapturedFrame, dissection: Dissection): void {
  const frame = parseFrame(bytes);
  const written = fieldsOf(dissection);
  for (const field of FIELDS) {
    const text = written[field.name];
    const [ours, theirs] = [frame.get(field), text === undefined ? ABSENT : parseValue(field, text)];
    const show = (value: number): string | number => (value === ABSENT ? 'absent' : formatValue(field, value));
    const reason = excuse(frame, field, theirs);
    if (ours === theirs) totals[ours === ABSENT ? 'absent' : 'present']++;
    else if (reason) exceptions.set(reason, (exceptions.get(reason) ?? 0) + 1);
    else
      disagree(
        `${label} (${Buffer.from(bytes.subarray(0, 80)).toString('hex')})`,
        field.name,
        show(ours),
        show(theirs),
      );
  }
}

function compareRecord(label: string, frame: CapturedFrame, all: Dissection): void {
  const time = all('frame.time_epoch')[0];
  const ours = `${frame.bytes.length}/${frame.originalLength}`;
  const theirs = `${all('frame.cap_len')[0]}/${all('frame.len')[0]}`;
  if (ours !== theirs) disagree(label, 'the length', ours, theirs);
  // A simple packet block has no time.
  if (time && BigInt(time.replace('.', '')) !== frame.timestamp) disagree(label, 'the time', frame.timestamp, time);
}

function compareFile(path: string, labelOf: (index: number) => string): void {
  const [frames, dissections] = [[...readCapture(path)], dissect(path)];
  console.log(`${String(frames.length).padStart(6)} frames  ${basename(path)}`);
  if (frames.length !== dissections.length) return disagree(path, 'the count', frames.length, dissections.length);
  totals.frames += frames.length;
  frames.forEach((frame, index) => {
    compareRecord(labelOf(index), frame, dissections[index]!);
    compareFields(labelOf(index), frame, dissections[index]!);
  });
}

/** Each distinct frame of the shipped vectors, with a place where it stands. */
function vectorFrames(): { label: string; bytes: Uint8Array }[] {
  const all = selectVectors().flatMap(({ id, steps }) =>
    steps.flatMap((json, index) => {
      const step = compileStep(json, ADAPTER_ADDRESS);
      return step.kind === 'receive' ? { label: `${id} step ${index + 1}`, bytes: step.frame } : [];
    }),
  );
  return [...new Map(all.map((frame) => [Buffer.from(frame.bytes).toString('hex'), frame])).values()];
}

const shipped = vectorFrames();
const written = join(scratch, 'vectors.pcap');
writeFileSync(
  written,
  formatPcap(
    shipped.map(({ bytes }, i) => ({ bytes, originalLength: bytes.length, timestamp: BigInt(i) * 1_000_000_007n })),
  ),
);
compareFile(written, (index) => shipped[index]!.label);

const folder = packagePath('../shared/captures');
const found = existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : [];
for (const path of [...found, ...process.argv.slice(2)]) compareFile(path, (index) => `${path} frame ${index + 1}`);

console.log('\nDifferences that an open rule permits:');
for (const [reason, count] of [...exceptions].sort(([a], [b]) => a.localeCompare(b)))
  console.log(`${String(count).padStart(6)}  ${reason}`);
const excused = [...exceptions.values()].reduce((sum, count) => sum + count, 0);
console.log(
  `\n${totals.frames} frames, ${totals.frames * FIELDS.length} fields: ${totals.present} equal values, ` +
    `${totals.absent} absent in both, ${excused} permitted differences, ${totals.disagreements} disagreements`,
);
process.exitCode = totals.disagreements === 0 ? 0 : 1;
