// Random filters, within what the driver advertises.
import { ETHER_TYPE, IP_PROTOCOL } from '../frames/ethernet.js';
import { FIELD, type Field, type FieldName } from '../ndis/fields.js';
import { equalTest, type FieldTest, type Filter } from '../ndis/filter.js';
import { and48, flipBit } from '../ndis/notation.js';
import type { Dice } from './dice.js';
import type { Stage } from './stage.js';
import { groupAddress, maskFor, unicastAddress } from './values.js';

const DESTINATION = FIELD['mac.destination'];
const VLAN_ID = FIELD['mac.vlanId'];
const DELAYS = [0, 1, 2, 10, 50, 100, 255, 256, 1000, 65535, 65536, 100_000];

function destinationFor(dice: Dice, stage: Stage): number {
  const other = dice.percent(stage.style.sharing)
    ? stage.recentFilter(dice)?.tests.find((test) => test.field === DESTINATION)
    : undefined;
  if (other) return dice.percent(50) ? other.value : flipBit(other.value, dice.below(40));
  if (dice.percent(4)) return stage.capabilities.address;
  return dice.percent(stage.coalescing ? 30 : stage.style.oddFilters)
    ? groupAddress(dice)
    : stage.valueFor(dice, DESTINATION);
}

function testOn(dice: Dice, stage: Stage, field: Field, value = stage.valueFor(dice, field)): FieldTest {
  const operator = dice.percent(stage.style.richTests) ? dice.pick(stage.capabilities.operators) : 'equal';
  if (operator !== 'mask') return { field, operator, value, result: 0, untaggedOrZero: false };
  const mask = maskFor(dice, field);
  // Now and then a result with bits outside the mask, which nothing can match.
  return { field, operator, value: mask, result: dice.percent(5) ? value : and48(value, mask), untaggedOrZero: false };
}

/** Tests above the MAC addresses, each header announced by the one before it unless the style is odd. */
function protocolTests(dice: Dice, stage: Stage): FieldTest[] {
  const tests: FieldTest[] = [];
  const announce = (name: FieldName, value: number): unknown =>
    dice.percent(3 * stage.style.oddFilters) || tests.push(equalTest(FIELD[name], value));
  const add = (name: FieldName): unknown => tests.push(testOn(dice, stage, FIELD[name]));
  const family = dice.pick(['none', 'type', 'arp', 'ipv4', 'ipv6', 'ipv4', 'ipv6'] as const);
  if (family === 'type') add('mac.protocol');
  if (family === 'none' || family === 'type') return tests;
  announce('mac.protocol', ETHER_TYPE[family]);
  if (family === 'arp') {
    const chosen = dice.between(1, 7);
    for (const [bit, name] of (['arp.operation', 'arp.spa', 'arp.tpa'] as const).entries())
      if (chosen & (1 << bit)) add(name);
  } else if (dice.percent(35)) add(`${family}.protocol`);
  else {
    announce(`${family}.protocol`, IP_PROTOCOL.udp);
    add('udp.destinationPort');
  }
  return tests;
}

function withVlanCondition(dice: Dice, stage: Stage, tests: FieldTest[], rich: boolean): FieldTest[] {
  const { style, capabilities } = stage;
  if (dice.percent(stage.coalescing ? 65 : style.macOnly)) return tests;
  const odd = dice.percent(style.oddFilters);
  const byId = capabilities.fields.includes(VLAN_ID) && dice.percent(style.tags + 10);
  const [first] = tests;
  if ((!byId || (odd && dice.percent(40))) && first!.field.name.startsWith('mac.'))
    tests[0] = { ...first!, untaggedOrZero: true };
  if (!byId) return tests;
  const shared = dice.percent(style.sharing)
    ? stage.recentFilter(dice)?.tests.find((test) => test.field === VLAN_ID)?.value
    : undefined;
  const id = odd ? dice.pick([0, 4095, 4096, 4196, 65535]) : (shared ?? stage.valueFor(dice, VLAN_ID));
  return tests.toSpliced(dice.percent(15) ? 0 : 1, 0, rich ? testOn(dice, stage, VLAN_ID, id) : equalTest(VLAN_ID, id));
}

function testsFor(dice: Dice, stage: Stage): FieldTest[] {
  const { capabilities, style } = stage;
  const plain = (): FieldTest[] => [equalTest(DESTINATION, destinationFor(dice, stage))];
  if (!dice.percent(stage.coalescing ? 85 : style.richFilters)) return withVlanCondition(dice, stage, plain(), false);
  // Now and then every field of the MAC header, to reach the number of tests that the driver advertises.
  const eachMacField = dice.percent(10) ? 100 : 18;
  const drawn = [
    ...(dice.percent(capabilities.mode.ndis === '6.20' ? 90 : 55)
      ? [testOn(dice, stage, DESTINATION, destinationFor(dice, stage))]
      : []),
    ...(['mac.source', 'mac.priority', 'mac.packetType'] as const)
      .filter(() => dice.percent(eachMacField))
      .map((name) => testOn(dice, stage, FIELD[name])),
    ...protocolTests(dice, stage),
  ].filter((test) => capabilities.fields.includes(test.field));
  const tests = withVlanCondition(dice, stage, drawn.length > 0 ? drawn : plain(), true);
  // A driver's own bound on the number of tests is reached only by repeating some.
  if (dice.percent(style.oddFilters)) for (let more = dice.below(14); more > 0; more--) tests.push(dice.pick(tests));
  return tests.slice(0, Math.max(1, capabilities.testsPerFilter + (dice.percent(style.oddFilters) ? 1 : 0)));
}

/** A driver that keeps one value for each field lets a second test of it replace the first. */
function withRepeatedField(dice: Dice, stage: Stage, tests: FieldTest[]): FieldTest[] {
  if (!dice.percent(stage.style.repeatedFields) || tests.length >= stage.capabilities.testsPerFilter) return tests;
  const index = dice.below(tests.length);
  return tests.toSpliced(dice.pick([index + 1, tests.length]), 0, testOn(dice, stage, tests[index]!.field));
}

/** The usual filter that tests a field for a value, less what the driver does not advertise. */
export function testsAround(dice: Dice, stage: Stage, field: Field, value: number): FieldTest[] {
  const { fields, testsPerFilter } = stage.capabilities;
  const family = field.name.startsWith('arp.') ? 'arp' : dice.pick(['ipv4', 'ipv6'] as const);
  const address = equalTest(DESTINATION, field === DESTINATION ? value : unicastAddress(dice), field !== VLAN_ID);
  const tests = [
    address,
    ...(field.name.startsWith('mac.') ? [] : [equalTest(FIELD['mac.protocol'], ETHER_TYPE[family])]),
    ...(field.name.startsWith('udp.') && family !== 'arp'
      ? [equalTest(FIELD[`${family}.protocol`], IP_PROTOCOL.udp)]
      : []),
    ...(field === DESTINATION ? [] : [equalTest(field, value)]),
  ];
  return tests.filter((test) => fields.includes(test.field)).slice(0, Math.max(1, testsPerFilter));
}

export function randomFilter(dice: Dice, stage: Stage, id: number, place: number): Filter {
  const unusual = dice.percent(stage.style.oddLayout) ? dice.between(1, 4) : 0;
  return {
    id,
    place,
    tests: withRepeatedField(dice, stage, testsFor(dice, stage)),
    delay: stage.coalescing ? (dice.percent(50) ? dice.pick(DELAYS) : dice.between(1, 500)) : 0,
    gre: (stage.state.nvgre || stage.state.vxlan) && dice.percent(50),
    arrayOffset: unusual & 1 ? 8 * dice.between(6, 40) : undefined,
    elementSize: unusual & 2 ? 8 * dice.between(7, 16) : undefined,
    junk: unusual === 4,
  };
}
