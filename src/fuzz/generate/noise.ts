// The bytes of a frame that no rule looks at. A driver may look all the same.
import { DEFAULT_SOURCE, type FrameSpec, type Patch } from '../../frames/build.js';
import { TAG_LENGTH } from '../../frames/ethernet.js';
import { FIELD } from '../../ndis/fields.js';
import type { Filter } from '../../ndis/filter.js';
import { alignUp } from '../../ndis/layout.js';
import { Random } from '../random.js';
import { unicastAddress } from './values.js';

/** From the first offset up to the second. */
export type Span = readonly [start: number, end: number];

const DONT_FRAGMENT = Uint8Array.of(0x40);
const POOL = ((random) => new Uint8Array(4096).map(() => random.next()))(new Random(1));
const PAYLOADS = [20, 26, 46, 46, 64, 120];

function someBytes(random: Random, length: number): Uint8Array {
  const start = random.below(POOL.length - length);
  return POOL.subarray(start, start + length);
}

/** Where the header behind the EtherType begins. */
function networkAt({ tags, snap }: FrameSpec): number {
  return 14 + TAG_LENGTH * (tags?.length ?? 0) + (snap ? 8 : 0);
}

/** Where any bytes at all leave the frame well formed, and of the same kind. The last span has no end. */
export function freeSpans(spec: FrameSpec | Uint8Array, start = 0): Span[] {
  const spans: Span[] = [[start, start + 12]];
  if (spec instanceof Uint8Array) return spans;
  const { arp, ipv4, ipv6, udp, nvgre, vxlan } = spec;
  let at = start + networkAt(spec);
  const header = (length: number, ...free: Span[]): void => {
    for (const [from, to] of free) spans.push([at + from, at + to]);
    at += length;
  };
  if (arp) header(28, [8, 28]);
  if (ipv4) header(20 + alignUp(ipv4.options?.length ?? 0, 4), [1, 2], [4, 6], [8, 9], [12, 20]);
  if (ipv6) {
    const { extensions = [], fragmentOffset } = ipv6;
    header(
      40 + 8 * (extensions.length + Number(!!fragmentOffset && !extensions.includes('fragment'))),
      [1, 4],
      [7, 40],
    );
  }
  if (nvgre) header(8, [4, 8]);
  else if (vxlan) header(16, [0, 2], [12, 15]);
  else if (udp) header(8, [0, 2]);
  else if (spec.tcp) header(20, [0, 12], [13, 16], [18, 20]);
  const tunnel = nvgre ?? vxlan;
  return [...spans, ...(tunnel ? freeSpans(tunnel.inner, at) : [[at, Infinity] as const])];
}

/** A copy with these bytes at an offset. An earlier patch that they touch gives way, but for its other bytes. */
export function patched(spec: FrameSpec, offset: number, bytes: Uint8Array): FrameSpec {
  const end = offset + bytes.length;
  const rest = (spec.overwrite ?? []).flatMap(([at, old]): Patch[] => [
    [at, old.subarray(0, Math.max(0, offset - at))],
    [Math.max(at, end), old.subarray(Math.max(0, end - at))],
  ]);
  const overwrite = [...rest, [offset, bytes] as const].filter(([, { length }]) => length > 0);
  return { ...spec, overwrite: overwrite.sort(([a], [b]) => a - b) };
}

/** A copy with random bytes wherever no rule looks and nothing has been put yet, so that a value says where it is from. */
export function noisy(random: Random, spec: FrameSpec, leavesSource: boolean): FrameSpec {
  const { ipv4, ipv6, udp, tcp, source = DEFAULT_SOURCE } = spec;
  const at = networkAt(spec);
  let overwrite: Patch[] | undefined;
  if (ipv6)
    overwrite = [
      [at + 1, someBytes(random, 3)],
      [at + 7, someBytes(random, 33)],
    ];
  else if (ipv4) {
    overwrite = [
      [at + 1, someBytes(random, 1)],
      [at + 4, someBytes(random, 2)],
      [at + 8, someBytes(random, 1)],
    ];
    if (!ipv4.moreFragments && !ipv4.fragmentOffset && random.percent(50))
      overwrite.splice(2, 0, [at + 6, DONT_FRAGMENT]);
  }
  return {
    ...spec,
    source: leavesSource || source !== DEFAULT_SOURCE ? source : unicastAddress(random),
    ipv4: ipv4 && { ...ipv4, source: ipv4.source ?? random.bits(32), destination: ipv4.destination ?? random.bits(32) },
    udp: udp && { sourcePort: udp.sourcePort ?? random.bits(16), destinationPort: udp.destinationPort },
    tcp: tcp && {
      sourcePort: tcp.sourcePort ?? random.bits(16),
      destinationPort: tcp.destinationPort ?? random.bits(16),
      flags: tcp.flags ?? random.bits(8),
    },
    payload: spec.payload ?? ((spec.nvgre ?? spec.vxlan) ? undefined : someBytes(random, random.pick(PAYLOADS))),
    overwrite: spec.overwrite ?? overwrite,
  };
}

/** Makes a frame like those on a wire. It still fares as before with the filter. */
export function likeTraffic(
  random: Random,
  spec: FrameSpec,
  { tests }: Pick<Filter, 'tests'> = { tests: [] },
): FrameSpec {
  const isBare = !spec.arp && !spec.ipv4 && !spec.ipv6 && !spec.etherType;
  if (isBare && tests.every(({ field }) => field.width === 6 || field === FIELD['mac.vlanId'])) {
    if (random.percent(65)) spec.ipv4 = {};
    else spec.ipv6 = {};
    if (random.percent(50)) spec.udp = { destinationPort: random.bits(16) };
    else spec.tcp = {};
  }
  return noisy(
    random,
    spec,
    tests.some(({ field }) => field === FIELD['mac.source']),
  );
}
