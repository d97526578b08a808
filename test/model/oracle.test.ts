// The oracle alone, fed outcomes by hand: what it must allow, and what it must not.
import { describe, expect, it } from 'vitest';
import { buildFrame } from '../../src/frames/build.js';
import { withoutTag } from '../../src/frames/ethernet.js';
import { Oracle } from '../../src/model/oracle.js';
import { ModelTarget } from '../../src/targets/model/model.js';
import { readCapabilities } from '../../src/ndis/capabilities.js';
import { compileStep } from '../../src/vectors/compile.js';

const A = '02:00:00:00:00:0a';
const to = { field: 'mac.destination', equal: A };
const flagged = { ...to, untaggedOrZero: true };
const vlan100 = { field: 'mac.vlanId', equal: 100 };

function oracleAfter(name, steps, { ndis = '6.30', buffer, distinctVlans } = {}) {
  const mode = { ndis, interface: name };
  const oracle = new Oracle(readCapabilities(new ModelTarget(ndis).open(mode), mode), {
    coalescingBuffer: buffer,
    distinctVlans,
  });
  for (const json of [{ setPacketFilter: ['promiscuous'] }, ...steps]) oracle.state.apply(compileStep(json, 0).action);
  return oracle;
}

const onQueue1 = (fields) => [
  { allocateQueue: 1 },
  { setFilter: { id: 1, queue: 1, fields } },
  { completeAllocation: [1] },
];
const frameOf = (json) => compileStep({ receive: { destination: A, ...json } }, 0).frame;
const indication = (frame, more = {}) => ({
  kind: 'receive',
  frame,
  queue: 0,
  vport: 0,
  filterId: 0,
  vlanId: 0,
  priority: 0,
  ...more,
});
const broken = (verdict) => verdict.violations.map(({ rules }) => rules[0]);

describe('where a frame may go under VMQ', () => {
  const udp53 = { field: 'udp.destinationPort', equal: 53 };
  const udp = { udp: { destinationPort: 53 } };
  it.each([
    ['a hit', [flagged], {}, [1], false],
    ['another address', [flagged], { destination: '02:00:00:00:00:0b' }, [0], false],
    ['a priority tag under the flag', [flagged], { vlan: { id: 0, priority: 5 } }, [1], false],
    ['a VLAN under the flag', [flagged], { vlan: { id: 7 } }, [0], true],
    ['an untagged frame for a VLAN filter', [to, vlan100], {}, [0], true],
    ['an 0x88a8 tag', [to, vlan100], { vlan: { id: 100, tpid: '0x88a8' } }, [1, 0], true],
    ['0x8137, which is no tag', [flagged], { vlan: { id: 100, tpid: '0x8137' } }, [1], false],
    ['NotEqual on an absent header', [{ field: 'arp.tpa', notEqual: '192.0.2.1' }], {}, [1, 0], false],
    ['UDP behind options', [udp53], { ipv4: { options: '01010101' }, ...udp }, [1, 0], true],
    ['a later fragment', [udp53], { ipv4: { fragmentOffset: 8 }, ...udp }, [0], false],
    ['a port past the end', [udp53], { ipv4: {}, ...udp, cut: 37 }, [0], true],
    ['broadcast', [flagged], { destination: 'ff:ff:ff:ff:ff:ff' }, [1, 0], false],
  ])('%s', (_, fields, frame, places, mayDrop) => {
    const allowance = oracleAfter('vmq', onQueue1(fields)).allowance(frameOf(frame));
    expect([allowance.places, allowance.mayDrop]).toEqual([places, mayDrop]);
  });
});

it.each([
  ['the wrong IPv4 version', 'ipv4', 0xf5],
  ['a short IPv4 header length', 'ipv4', 0x44],
  ['the wrong IPv6 version', 'ipv6', 0xf0],
])('behind %s, an inner frame may be found or not', (_, family, firstByte) => {
  const steps = [{ enableNvgre: true }, ...onQueue1([flagged])];
  steps[2].setFilter.gre = true;
  const inner = { destination: A, ipv4: {} };
  const frame = frameOf({ destination: '02:00:00:00:00:0b', [family]: {}, nvgre: { inner } });
  const oracle = oracleAfter('vmq', steps);
  expect(oracle.allowance(frame).places).toEqual([1]);
  frame[14] = firstByte;
  expect(oracle.allowance(frame).places).toEqual([1, 0]);
});

describe('tags', () => {
  const frame = frameOf({ vlan: { id: 100, priority: 3 } });
  const info = { queue: 1, vlanId: 100, priority: 3 };
  it.each([
    ['removed and reported', '6.30', [indication(withoutTag(frame), info)], []],
    ['removed and padded', '6.30', [indication(Buffer.concat([withoutTag(frame)], 60), info)], []],
    ['padded past 60 bytes', '6.30', [indication(Buffer.concat([withoutTag(frame)], 61), info)], ['INDICATION-INTACT']],
    ['left in at 6.30', '6.30', [indication(frame, info)], ['VLAN-TAG-REMOVED']],
    ['left in at 6.20', '6.20', [indication(frame, { queue: 1 })], []],
    ['removed and lost', '6.20', [indication(withoutTag(frame), { queue: 1 })], ['VLAN-INFO']],
    ['indicated twice', '6.20', [indication(frame, info), indication(frame, info)], ['INDICATION-ONCE']],
  ])('%s', (_, ndis, events, rules) => {
    const oracle = oracleAfter('vmq', onQueue1([to, vlan100]), { ndis });
    expect(broken(oracle.judgeReceive(oracle.allowance(frame), events))).toEqual(rules);
  });
});

describe('coalescing', () => {
  const [a, b, other] = [frameOf({}), frameOf({ length: 70 }), buildFrame({})];
  const tagged = frameOf({ vlan: { id: 0, priority: 7 } });

  /** A timeline of [frame or milliseconds, ...frames indicated]; returns the rules broken along it. */
  function play(timeline, buffer, { delay = 50, count } = {}) {
    const oracle = oracleAfter('coalescing', [{ setFilter: { id: 1, maxCoalescingDelay: delay, fields: [flagged] } }], {
      buffer,
    });
    return timeline.flatMap(([input, ...seen]) => {
      const events = seen.map((frame) => indication(frame));
      return broken(
        typeof input === 'number'
          ? oracle.judgeAdvance(input, events)
          : oracle.judgeReceive(oracle.allowance(input), events, () => count),
      );
    });
  }

  it.each([
    ['released on time', [[a], [49], [1, a]], []],
    ['released late', [[a], [50]], ['COALESCE-TIMER']],
    ['a lone frame released early', [[a], [49, a]], ['COALESCE-LONE-FRAME']],
    ['two released early', [[a], [b], [49, a, b]], ['COALESCE-HOLD']],
    ['one of two lost', [[a], [b], [50, a]], ['COALESCE-RELEASE']],
    ['a restarted timer', [[a], [30], [b], [20]], ['COALESCE-TIMER']],
    ['never held', [[a, a]], ['COALESCE-HOLD']],
    ['out of order', [[a], [b], [50, b, a]], ['COALESCE-ORDER']],
    ['overtaken', [[a], [other, other, a]], ['COALESCE-ORDER']],
    [
      'a runt that may be held takes the place of a frame that overtook',
      [[a.subarray(0, 12)], [b], [b], [a, a, b, b], [other, other]],
      [],
    ],
    [
      'a padded runt, released out of order, passes for the newest frame',
      [[a.subarray(0, 33)], [b], [a, b, a], [other, a, other]],
      [],
    ],
    ['left behind', [[a], [other, other]], ['COALESCE-OTHER-FRAME']],
    ['a full buffer releases the newest too', [[a], [b], [a, a, b, a], [50]], []],
    ['a full buffer holds the newest, which equals the oldest', [[a], [b], [a, a, b], [50, a]], []],
    [
      'a full buffer holds the newest, which equals the last but for its tag',
      [[b], [a], [tagged, b, a], [50, tagged]],
      [],
    ],
  ])('%s', (_, timeline, rules) => expect(play(timeline, { frames: 2 })).toEqual(rules));

  it('allows an early release of several frames while the size of the buffer is not declared', () => {
    expect(play([[a], [b, a, b], [a], [b], [1, a, b]], undefined)).toEqual([]);
  });

  it.each([undefined, { frames: 1 }, { bytes: 60 }])(
    'warns of a lone frame released early with the buffer %j',
    (buffer) => {
      expect(play([[b], [1, b]], buffer)).toEqual(['COALESCE-LONE-FRAME']);
    },
  );

  it.each([
    [0, undefined, []],
    [50, 1, ['COALESCE-LONE-FRAME']],
    [50, 0, ['COALESCE-HOLD']],
    [1000, 1, ['COALESCE-HOLD']],
  ])('judges a frame that is indicated at once, by a delay of %d and a count of %s', (delay, count, rules) => {
    expect(play([[a, a]], { frames: 2 }, { delay, count })).toEqual(rules);
  });
});

describe('a frame that matches on two places', () => {
  const frame = frameOf({});
  const upUnder = {
    vmq: (id) => [
      { allocateQueue: id },
      { setFilter: { id, queue: id, fields: [flagged] } },
      { completeAllocation: [id] },
    ],
    sriov: (id) => [{ createVPort: id }, { setFilter: { id, vport: id, fields: [flagged] } }, { activateVPort: id }],
  };
  it.each([
    ['vmq', [1, 2], ['INDICATION-ONCE']],
    ['sriov', [1, 2], []],
    ['sriov', [2], []],
    ['sriov', [1, 1], ['INDICATION-ONCE']],
    ['sriov', [1, 0], ['INDICATION-ONCE']],
  ])('under %s, indicated on %j', (name, places, rules) => {
    const oracle = oracleAfter(name, [1, 2].flatMap(upUnder[name]));
    const events = places.map((place) => indication(frame, { [name === 'vmq' ? 'queue' : 'vport']: place }));
    expect(broken(oracle.judgeReceive(oracle.allowance(frame), events)).slice(0, 1)).toEqual(rules);
  });
});

it.each([
  [undefined, 300, 'accept'],
  [3, 300, 'accept'],
  [2, 300, 'either'],
  [2, 200, 'accept'],
])('with distinctVlans %s and two VLANs in use, a filter on VLAN %d has the duty %s', (distinctVlans, vlan, answer) => {
  const on = (id, equal) => ({
    setFilter: {
      id,
      fields: [
        { ...to, equal: `02:00:00:00:00:0${id}` },
        { ...vlan100, equal },
      ],
    },
  });
  const oracle = oracleAfter('vmq', [on(1, 100), on(2, 200)], { distinctVlans });
  expect(oracle.duty(compileStep(on(3, vlan), 0).action).answer).toBe(answer);
});

it('takes no VLAN table entry for granted from a filter with two VLAN tests', () => {
  const on = (id, ...ids) => ({
    setFilter: {
      id,
      fields: [{ ...to, equal: `02:00:00:00:00:0${id}` }, ...ids.map((equal) => ({ ...vlan100, equal }))],
    },
  });
  const oracle = oracleAfter('vmq', [on(1, 100), on(2, 200, 300)], { distinctVlans: 2 });
  const answers = [100, 300].map((vlan) => oracle.duty(compileStep(on(3, vlan), 0).action).answer);
  expect(answers).toEqual(['accept', 'either']);
});
