// A constant that the driver compares with may be meant for any field, and only matter where a filter has it too.
import { ETHER_TYPE, IP_PROTOCOL } from '../../frames/ethernet.js';
import { FIELD, swapBytes, type Field } from '../../ndis/fields.js';
import { equalTest, type FieldTest } from '../../ndis/filter.js';
import { and48 } from '../../ndis/notation.js';
import { bringUp } from '../../scenario/filler.js';
import type { Random } from '../random.js';
import { PLAIN_DELAY } from './filters.js';
import { clear, countMatches, probe, runTimer, set } from './moves.js';
import { flipEachBitOf } from './near-misses.js';
import type { Player } from './player.js';
import { unicastAddress } from './values.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];
const MAX_DELAY = 2 ** 24;

/** The usual filter with a test in it, less what the driver does not advertise. */
function testsAround(random: Random, { capabilities }: Player, test: FieldTest): FieldTest[] {
  const { field } = test;
  const header = field.name.slice(0, field.name.indexOf('.'));
  const family = header === 'udp' ? random.pick(['ipv4', 'ipv6'] as const) : (header as 'arp' | 'ipv4' | 'ipv6');
  const address = field === DESTINATION ? test : equalTest(DESTINATION, unicastAddress(random));
  const tests = [
    { ...address, untaggedOrZero: field !== VLAN_ID },
    ...(header === 'mac' ? [] : [equalTest(FIELD['mac.protocol'], ETHER_TYPE[family])]),
    ...(header === 'udp' && family !== 'arp' ? [equalTest(FIELD[`${family}.protocol`], IP_PROTOCOL.udp)] : []),
    ...(field === DESTINATION ? [] : [test]),
  ];
  return tests
    .filter((each) => capabilities.fields.includes(each.field))
    .slice(0, Math.max(1, capabilities.testsPerFilter));
}

/** In both byte orders, in the narrowest fields that hold it. */
function valuesFor(field: Field, constant: number): number[] {
  const width = Math.ceil(Math.log2(constant + 1) / 8);
  if (field.width < width || field.width > width + 1) return [];
  return [...new Set([constant, swapBytes(constant, field.width)])].filter((value) => value < 2 ** field.bits);
}

/** Whether its ones all come before its zeros. */
function isPrefixMask(value: number, { bits }: Field): boolean {
  return Number.isInteger(Math.log2(2 ** bits - value));
}

export function tryConstant(random: Random, player: Player, constant: number): void {
  const { state, capabilities, coalescing } = player;
  if (state.mode.interface === 'sriov') player.ask({ kind: 'createSwitch' });
  if (!coalescing && capabilities.places > 0) for (const action of bringUp(state, 1)) player.ask(action);
  const tryOut = (test: FieldTest, delay = coalescing ? PLAIN_DELAY : 0): void =>
    player.timeline.aside(() => {
      const filter = set(player, {
        id: 1,
        place: state.places.size,
        tests: testsAround(random, player, test),
        delay,
        gre: false,
      });
      probe(random, player, filter, 1);
      if (test.operator === 'mask') flipEachBitOf(random, player, filter, test);
      if (delay === constant) runTimer(random, player);
      if (coalescing) countMatches(random, player);
      clear(player, filter);
    });
  for (const field of capabilities.fields)
    for (const value of valuesFor(field, constant)) {
      tryOut(equalTest(field, value));
      if (capabilities.operators.includes('mask') && isPrefixMask(value, field))
        tryOut({ ...equalTest(field, value), operator: 'mask', result: and48(unicastAddress(random), value) });
    }
  if (coalescing && constant < MAX_DELAY) tryOut(equalTest(DESTINATION, unicastAddress(random)), constant);
}
