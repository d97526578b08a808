// Random filters, within what the driver advertises.
import { ETHER_TYPE, IP_PROTOCOL } from '../../frames/ethernet.js';
import { FIELD, type Field, type FieldName } from '../../ndis/fields.js';
import { equalTest, type FieldTest, type Filter } from '../../ndis/filter.js';
import { and48, flipBit } from '../../ndis/notation.js';
import type { Random } from '../random.js';
import type { Player } from './player.js';
import { fieldValue, groupAddress, maskFor, unicastAddress } from './values.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];
export const PLAIN_DELAY = 10;
export const DELAYS = [0, 1, 2, 10, 50, 100, 255, 256, 1000, 65535, 65536, 100_000];

function destinationFor(random: Random, player: Player): number {
  const other = random.percent(player.mix.sharing)
    ? player.recentFilter(random)?.tests.find((test) => test.field === DESTINATION)
    : undefined;
  if (other) return random.percent(50) ? other.value : flipBit(other.value, random.below(40));
  if (random.percent(10)) return player.capabilities.address;
  return random.percent(player.coalescing ? 30 : player.mix.oddFilters)
    ? groupAddress(random)
    : player.valueFor(random, DESTINATION);
}

export function testOn(
  random: Random,
  player: Player,
  field: Field,
  value = player.valueFor(random, field),
): FieldTest {
  const operator = random.percent(player.mix.richTests) ? random.pick(player.capabilities.operators) : 'equal';
  if (operator !== 'mask') return { field, operator, value, result: 0, untaggedOrZero: false };
  const mask = maskFor(random, field);
  // Now and then a result with bits outside the mask, which nothing can match.
  return {
    field,
    operator,
    value: mask,
    result: random.percent(5) ? value : and48(value, mask),
    untaggedOrZero: false,
  };
}

/** Tests above the MAC addresses, each header announced by the one before it unless the mix is odd. */
function protocolTests(random: Random, player: Player): FieldTest[] {
  const tests: FieldTest[] = [];
  const announce = (name: FieldName, value: number): unknown =>
    random.percent(3 * player.mix.oddFilters) || tests.push(equalTest(FIELD[name], value));
  const add = (name: FieldName): unknown => tests.push(testOn(random, player, FIELD[name]));
  const family = random.pick(['none', 'type', 'arp', 'ipv4', 'ipv6', 'ipv4', 'ipv6'] as const);
  if (family === 'type') add('mac.protocol');
  if (family === 'none' || family === 'type') return tests;
  announce('mac.protocol', ETHER_TYPE[family]);
  if (family === 'arp') {
    const chosen = random.between(1, 7);
    for (const [bit, name] of (['arp.operation', 'arp.spa', 'arp.tpa'] as const).entries())
      if (chosen & (1 << bit)) add(name);
  } else if (random.percent(35)) add(`${family}.protocol`);
  else {
    announce(`${family}.protocol`, IP_PROTOCOL.udp);
    add('udp.destinationPort');
  }
  return tests;
}

function withVlanCondition(random: Random, player: Player, tests: FieldTest[], rich: boolean): FieldTest[] {
  const { mix, capabilities } = player;
  if (random.percent(player.coalescing ? 65 : mix.macOnly)) return tests;
  const odd = random.percent(mix.oddFilters);
  const byId = capabilities.fields.includes(VLAN_ID) && random.percent(mix.tags + 10);
  const [first] = tests;
  if ((!byId || (odd && random.percent(40))) && first!.field.name.startsWith('mac.'))
    tests[0] = { ...first!, untaggedOrZero: true };
  if (!byId) return tests;
  const shared = random.percent(mix.sharing)
    ? player.recentFilter(random)?.tests.find((test) => test.field === VLAN_ID)?.value
    : undefined;
  const id = odd ? random.pick([0, 4095, 4096, 4196, 65535]) : (shared ?? player.valueFor(random, VLAN_ID));
  return tests.toSpliced(
    random.percent(15) ? 0 : 1,
    0,
    rich ? testOn(random, player, VLAN_ID, id) : equalTest(VLAN_ID, id),
  );
}

function testsFor(random: Random, player: Player): FieldTest[] {
  const { capabilities, mix } = player;
  const plain = (): FieldTest[] => [equalTest(DESTINATION, destinationFor(random, player))];
  if (!random.percent(player.coalescing ? 85 : mix.richFilters))
    return withVlanCondition(random, player, plain(), false);
  // Now and then every field of the MAC header, to reach the number of tests that the driver advertises.
  const eachMacField = random.percent(10) ? 100 : 18;
  const drawn = [
    ...(random.percent(capabilities.mode.ndis === '6.20' ? 90 : 55)
      ? [testOn(random, player, DESTINATION, destinationFor(random, player))]
      : []),
    ...(['mac.source', 'mac.priority', 'mac.packetType'] as const)
      .filter(() => random.percent(eachMacField))
      .map((name) => testOn(random, player, FIELD[name])),
    ...protocolTests(random, player),
  ].filter((test) => capabilities.fields.includes(test.field));
  const tests = withVlanCondition(random, player, drawn.length > 0 ? drawn : plain(), true);
  // A driver's own bound on the number of tests is reached only by repeating some.
  if (random.percent(mix.oddFilters))
    for (let more = random.below(14); more > 0; more--) tests.push(random.pick(tests));
  return tests.slice(0, Math.max(1, capabilities.testsPerFilter + (random.percent(mix.oddFilters) ? 1 : 0)));
}

/** A driver that keeps one value for each field lets a second test of it replace the first. */
function withRepeatedField(random: Random, player: Player, tests: FieldTest[]): FieldTest[] {
  if (!random.percent(player.mix.repeatedFields) || tests.length >= player.capabilities.testsPerFilter) return tests;
  const index = random.percent(50) ? tests.length - 1 : random.below(tests.length);
  const { field } = tests[index]!;
  // Only two exclusions can both matter, and still let something through.
  const excludes = random.percent(50) && player.capabilities.operators.includes('notEqual');
  const again = excludes
    ? { ...equalTest(field, player.valueFor(random, field)), operator: 'notEqual' as const }
    : testOn(random, player, field);
  const first =
    excludes && tests[index]!.operator === 'equal' ? { ...tests[index]!, operator: again.operator } : tests[index]!;
  return tests.with(index, first).toSpliced(random.pick([index + 1, tests.length]), 0, again);
}

export function randomFilter(random: Random, player: Player, id: number, place: number): Filter {
  const unusual = random.percent(player.mix.oddLayout) ? random.between(1, 4) : 0;
  return {
    id,
    place,
    tests: withRepeatedField(random, player, testsFor(random, player)),
    delay: player.coalescing ? (random.percent(50) ? random.pick(DELAYS) : random.between(1, 500)) : 0,
    gre: (player.state.nvgre || player.state.vxlan) && random.percent(50),
    arrayOffset: unusual & 1 ? 8 * random.between(6, 40) : undefined,
    elementSize: unusual & 2 ? 8 * random.between(7, 16) : undefined,
    junk: unusual === 4,
  };
}

/** Of the kind that every driver takes. */
export function plainFilter(random: Random, player: Player, id: number, place: number): Filter {
  const { capabilities, coalescing } = player;
  const vlan =
    !coalescing && capabilities.fields.includes(VLAN_ID) && random.percent(50) && fieldValue(random, VLAN_ID);
  const address = equalTest(DESTINATION, unicastAddress(random), !vlan);
  const tests = vlan ? [address, equalTest(VLAN_ID, vlan)] : [address];
  return { id, place, tests, delay: coalescing ? PLAIN_DELAY : 0, gre: false };
}

/** With one bit of one value changed. */
export function siblingOf(random: Random, filter: Filter): Filter {
  const index = random.percent(50) ? filter.tests.length - 1 : random.below(filter.tests.length);
  const test = filter.tests[index]!;
  const key = test.operator === 'mask' ? 'result' : 'value';
  return {
    ...filter,
    tests: filter.tests.with(index, { ...test, [key]: flipBit(test[key], random.below(test.field.bits)) }),
  };
}
